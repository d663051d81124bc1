//! The limits that keep a hostile or mistaken input from taking all time or memory.

use crate::model::error::{Diagnostic, Error, ErrorKind, Result};

/// Bounds on the size of an input and of the work that it causes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in one file.
    pub file_size: usize,
    /// Rules or items, after groups and repeats are spelled out.
    pub rules: usize,
    /// Depth of brackets in a grammar, and of a drawn tree.
    pub nesting: usize,
    /// The largest count in a repeat.
    pub repeat: usize,
    /// Length of a chain of imports.
    pub import_depth: usize,
    /// Feature states of a lexicon and the merges between them, or entries in a parser's chart.
    pub states: usize,
    /// States and arcs in the automata that stand for languages.
    pub automaton: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 32 << 20,
            rules: 1_000_000,
            nesting: 1_000,
            repeat: 10_000,
            import_depth: 32,
            states: 5_000_000,
            automaton: 20_000_000,
        }
    }
}

/// Names one field of [`Limits`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    FileSize,
    Rules,
    Nesting,
    Repeat,
    ImportDepth,
    States,
    Automaton,
}

impl Limits {
    /// Fails, naming the limit and its flag, if `amount` is past it.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, amount: usize) -> Result<()> {
        let (most, what, flag) = match limit {
            Limit::FileSize => (self.file_size, "bytes in a file", "file-size"),
            Limit::Rules => (self.rules, "rules", "rules"),
            Limit::Nesting => (self.nesting, "levels of nesting", "nesting"),
            Limit::Repeat => (self.repeat, "repeats", "repeat"),
            Limit::ImportDepth => (self.import_depth, "levels of imports", "import-depth"),
            Limit::States => (self.states, "feature states or chart entries", "states"),
            Limit::Automaton => (self.automaton, "automaton states and arcs", "automaton"),
        };
        if amount <= most { Ok(()) } else { Err(exceeded(most, what, flag)) }
    }

    /// These limits with a smaller one on automata, for work that may be given up.
    pub(crate) fn with_automaton_at_most(self, automaton: usize) -> Self {
        Self { automaton: self.automaton.min(automaton), ..self }
    }
}

#[cold]
fn exceeded(most: usize, what: &str, flag: &str) -> Error {
    let message = Diagnostic::error(format!("stopped at the limit of {most} {what}"));
    Error::new(ErrorKind::Limit, vec![message.help(format!("raise it with --max-{flag}"))])
}
