//! The strings of any language, one length after another, each length as an automaton. Lengths count characters.

mod phrases;
mod tuples;

use crate::language::automaton::Automata;
use crate::language::derive::Language;
use crate::model::error::Result;
use crate::model::ids::State;
use phrases::Phrases;
use tuples::Tuples;

pub(crate) use phrases::short_strings;

pub(crate) struct ByLength<'a> {
    tables: Tables,
    join: &'a str,
    /// The length of the next strings, and the next length in the tables, which count a leading join.
    length: usize,
    round: usize,
}

enum Tables {
    Phrases(Phrases),
    Tuples(Tuples),
}

impl<'a> ByLength<'a> {
    pub fn new(language: &'a Language<'_>) -> Self {
        let (tables, join) = match language {
            Language::ContextFree(grammar) => (Tables::Phrases(Phrases::new(grammar)), &grammar.join),
            Language::General(grammar) => (Tables::Tuples(Tuples::new(grammar)), &grammar.join),
        };
        Self { tables, join, length: 0, round: 0 }
    }

    /// The strings of length 0 on the first call, then of length 1, and so on.
    pub fn next(&mut self, automata: &mut Automata) -> Result<State> {
        let wanted = if self.length == 0 { 0 } else { self.length + self.join.chars().count() };
        let mut strings = Automata::nothing();
        while self.round <= wanted {
            strings = match &mut self.tables {
                Tables::Phrases(tables) => tables.round(self.round, automata)?,
                Tables::Tuples(tables) => tables.round(self.round, automata)?,
            };
            self.round += 1;
        }
        self.length += 1;
        automata.without_leading(self.join, strings)
    }
}
