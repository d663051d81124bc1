//! Grammars, lexica and trees as text: one module for each notation, and one [`table`] that lists them.

mod brackets;
mod ccpc;
mod cfg;
mod compact;
mod derived;
mod detect;
mod directional;
mod ermolaeva;
mod fcfg;
mod foreign;
pub(crate) mod input;
mod json;
pub(crate) mod latex;
mod mcfg;
mod mgtdb;
mod nltk;
mod openfst;
pub(crate) mod output;
mod plain;
mod prolog;
mod rbnf;
pub(crate) mod rows;
mod speech;
mod table;
mod tree;
mod tuples;

pub use rows::{Cell, DateOrder};
pub use table::Format;
