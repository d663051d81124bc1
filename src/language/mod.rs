//! What a grammar or a lexicon generates: automata, derivations, parsing, listing and reading back.

pub(crate) mod anchors;
pub(crate) mod automaton;
pub(crate) mod derive;
pub(crate) mod find;
pub(crate) mod generate;
pub(crate) mod glance;
pub(crate) mod intended;
pub(crate) mod items;
pub(crate) mod linear;
pub(crate) mod listing;
pub(crate) mod merge;
pub(crate) mod parser;
pub(crate) mod recover;
pub(crate) mod rejection;
pub(crate) mod sentences;
pub(crate) mod tokens;
pub(crate) mod tuples;
pub(crate) mod values;
mod why;
