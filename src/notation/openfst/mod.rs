//! The `openfst` notation: automata in OpenFst's text format.

mod lines;
mod read;
mod write;

pub(super) use lines::is_automaton;
pub(super) use read::read;
pub(super) use write::write;
