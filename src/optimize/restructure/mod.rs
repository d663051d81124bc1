//! Changes the rules of a grammar, and keeps its strings and their meanings.

pub(super) mod anchors;
pub(super) mod inlining;
pub(super) mod links;
pub(super) mod lists;
pub(super) mod names;
pub(super) mod rescale;
pub(super) mod search;
pub(super) mod slots;
pub(super) mod vocabulary;
