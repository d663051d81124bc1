//! Spells a grammar as items, with links, licensees, markers or ladders.

pub(super) mod classes;
pub(super) mod emit;
pub(super) mod ladders;
pub(super) mod shapes;
