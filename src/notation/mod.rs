//! Grammars, lexica and trees as text: one module for each notation.

mod brackets;
mod cfg;
mod compact;
mod detect;
mod directional;
pub(crate) mod format;
pub(crate) mod input;
mod json;
pub(crate) mod latex;
mod mgtdb;
mod openfst;
pub(crate) mod output;
mod plain;
mod prolog;
mod rbnf;
mod speech;
pub(crate) mod tree;
mod tuples;
