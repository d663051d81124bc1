//! The limits that keep a hostile or mistaken input from taking all time or memory.

use crate::model::error::{Diagnostic, Error, Result};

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
    /// The field, what it counts, and its flag.
    #[inline]
    fn field(&mut self, limit: Limit) -> (&mut usize, &'static str, &'static str) {
        match limit {
            Limit::FileSize => (&mut self.file_size, "bytes in a file", "file-size"),
            Limit::Rules => (&mut self.rules, "rules", "rules"),
            Limit::Nesting => (&mut self.nesting, "levels of nesting", "nesting"),
            Limit::Repeat => (&mut self.repeat, "repeats", "repeat"),
            Limit::ImportDepth => (&mut self.import_depth, "levels of imports", "import-depth"),
            Limit::States => (&mut self.states, "feature states or chart entries", "states"),
            Limit::Automaton => (&mut self.automaton, "automaton states and arcs", "automaton"),
        }
    }

    /// Fails, naming the limit and its flag, if `amount` is past it.
    #[inline]
    pub(crate) fn check(mut self, limit: Limit, amount: usize) -> Result<()> {
        let (&mut most, what, flag) = self.field(limit);
        if amount <= most { Ok(()) } else { Err(exceeded(most, what, flag)) }
    }

    pub(super) fn at_most(mut self, limit: Limit, most: usize) -> Self {
        let (field, ..) = self.field(limit);
        *field = most.min(*field);
        self
    }
}

#[cold]
fn exceeded(most: usize, what: &str, flag: &str) -> Error {
    let message = Diagnostic::error(format!("stopped at the limit of {most} {what}"));
    Error::limit(message.help(format!("raise it with --max-{flag}")))
}
