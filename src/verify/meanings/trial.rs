//! Compares meanings string by string, by parsing. It finds witnesses, and proves only a small finite language.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::Meanings;
use crate::language::derive::Language;
use crate::language::generate::Generator;
use crate::language::parser::Parser;
use crate::language::sentences::Sentences;
use crate::model::budget::Budget;
use crate::model::error::{Error, Result};
use crate::model::ids::OrderedSet;
use crate::model::limits::Limit;

/// A finite language of up to so many strings is tried whole. Of any other, so many of the shortest are.
const SMALL: usize = 20_000;
const SHORTEST: usize = 300;
/// The most rules of one grammar that get a string of their own.
const MOST_RULES: usize = 500;
/// The trial ends once so many strings have run into a limit, which is slow.
const MOST_FAILURES: usize = 3;
/// The limits for one string, and for listing.
const STATES: usize = 200_000;
const AUTOMATON: usize = 4_000_000;

pub(super) struct Trial {
    parsers: [Parser<'static>; 2],
    budget: Budget,
}

impl Trial {
    pub fn new(sides: [&Language<'_>; 2], budget: &Budget) -> Self {
        let budget = &budget.at_most(Limit::States, STATES).at_most(Limit::Automaton, AUTOMATON);
        let parser = |side: &Language<'_>| match side {
            Language::ContextFree(grammar) => Parser::of_grammar(grammar, budget),
            Language::General(grammar) => Parser::of_tuples(grammar, budget),
        };
        Self { parsers: sides.map(parser), budget: budget.clone() }
    }

    /// The verdict, if the two give this string different meanings.
    pub fn difference(&self, string: &str) -> Result<Option<Meanings>> {
        let (first, second) = (self.parsers[0].parse(string)?.meanings()?, self.parsers[1].parse(string)?.meanings()?);
        Ok((first != second).then(|| Meanings::Different { string: string.to_owned(), first, second }))
    }

    pub fn run(&self, sides: [&Language<'_>; 2]) -> Meanings {
        let (strings, is_all) = self.strings(sides);
        let (mut agreed, mut failures) = (0, Vec::<Error>::new());
        for string in &strings {
            match self.difference(string) {
                Ok(Some(different)) => return different,
                Ok(None) => agreed += 1,
                Err(error) => failures.push(error),
            }
            if failures.len() == MOST_FAILURES {
                break;
            }
        }
        if is_all && agreed == strings.len() { Meanings::Proved } else { Meanings::unproved(agreed, failures.first()) }
    }

    /// The strings to try, the shortest first, and whether there are no others.
    fn strings(&self, sides: [&Language<'_>; 2]) -> (OrderedSet<String>, bool) {
        let mut generator = Generator::new(sides[0], None, &self.budget);
        let is_small = matches!(generator.count(), Ok(Some(count)) if count <= SMALL.into());
        let mut strings = OrderedSet::default();
        let listed = generator.list(&mut |string| {
            strings.insert(string.to_owned());
            if is_small || strings.len() < SHORTEST { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if is_small && listed.is_ok() {
            return (strings, true);
        }
        let sentences = self.parsers.each_ref().map(|parser| Sentences::of(parser.mcfg()));
        let others = sentences.iter().flat_map(|sentences| sentences.with_every_rule().take(MOST_RULES).flatten());
        strings.extend(others.sorted_by_key(String::len));
        (strings, false)
    }
}
