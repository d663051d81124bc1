//! The `openfst` notation: automata in OpenFst's text format, which HFST and foma call AT&T's.

mod doubts;
mod fields;
mod flags;
mod lines;
mod read;
mod write;

pub(super) use lines::is_automaton;
pub(super) use read::read;
pub(super) use write::write;
