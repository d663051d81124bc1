//! Grammars, lexica, meanings, sizes, ids, limits and diagnostics: data, and no search.

pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod extension;
pub(crate) mod grammar;
pub(crate) mod graph;
pub(crate) mod ids;
pub(crate) mod lexicon;
pub(crate) mod limits;
pub(crate) mod meaning;
pub(crate) mod size;
pub(crate) mod text;
pub(crate) mod tuples;

use grammar::Grammar;
use lexicon::Lexicon;
use tuples::TupleGrammar;

/// What a file holds.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Grammar {
        /// Trimmed, and not empty.
        grammar: Grammar,
        /// The rules that it had before trimming.
        written_rules: usize,
        /// For a table, the row of each rule, where it is from a file.
        rows: Option<Vec<error::Span>>,
    },
    /// Trimmed, not empty, and with a non-terminal of several rows.
    Tuples {
        grammar: TupleGrammar,
        written_rules: usize,
    },
    Lexicon(Lexicon),
}
