//! Counting, listing and sampling the strings of a language.

pub(crate) mod by_length;
pub(crate) mod by_meaning;
mod ranges;

use std::ops::ControlFlow;

use num_bigint::BigUint;
use rand::{Rng, RngCore, SeedableRng};
use rand_pcg::Pcg64;

use crate::language::automaton::Automata;
use crate::language::derive::Language;
use crate::language::derive::mcfg::Mcfg;
use crate::language::sentences::Sentences;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::ids::State;
use by_length::ByLength;

/// The most nodes of a random derivation that may lead further down than is needed, and the most tries for one string.
const MOST_FREE: usize = 60;
const MOST_FAILURES: usize = 100_000;

/// Takes each string, and says whether to go on.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&str) -> ControlFlow<()>;

/// The strings of a language, or those of at most `max_length` characters.
pub(crate) struct Generator<'a> {
    language: &'a Language<'a>,
    max_length: Option<usize>,
    automata: Automata,
}

impl<'a> Generator<'a> {
    pub fn new(language: &'a Language<'a>, max_length: Option<usize>, budget: &Budget) -> Self {
        Self { language, max_length, automata: Automata::new(budget) }
    }

    fn whole_if_finite(&mut self) -> Result<Option<State>> {
        let Some(grammar) = self.language.grammar() else { return Ok(None) };
        match (self.automata.strings_of(grammar)?, self.max_length) {
            (Some(all), Some(most)) => self.automata.up_to(all, most).map(Some),
            (all, _) => Ok(all),
        }
    }

    /// Automata that share out the strings between them, unless there are infinitely many.
    fn parts(&mut self) -> Result<Option<Vec<State>>> {
        if let Some(whole) = self.whole_if_finite()? {
            return Ok(Some(vec![whole]));
        }
        let mut by_length = ByLength::new(self.language);
        self.max_length.map(|most| (0..=most).map(|_| by_length.next(&mut self.automata)).collect()).transpose()
    }

    /// The number of distinct strings, or `None` for infinitely many.
    pub fn count(&mut self) -> Result<Option<BigUint>> {
        self.parts()?.map(|parts| parts.into_iter().map(|part| self.automata.count(part)).sum()).transpose()
    }

    /// Visits the strings, shortest first and then by code point.
    pub fn list(&mut self, visit: Visitor<'_>) -> Result<()> {
        if let Some(whole) = self.whole_if_finite()? {
            return self.automata.list(whole, visit).map(drop);
        }
        let mut by_length = ByLength::new(self.language);
        for _ in 0..=self.max_length.unwrap_or(usize::MAX) {
            let strings = by_length.next(&mut self.automata)?;
            if self.automata.list(strings, visit)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// Visits strings drawn independently, each distinct string being equally likely.
    pub fn sample(&mut self, seed: u64, visit: Visitor<'_>) -> Result<()> {
        let Some(parts) = self.parts()? else {
            let message = Diagnostic::error("an infinite language has no uniform sample");
            return Err(message.help("bound it with --max-length").into());
        };
        let whole = self.automata.union(parts)?;
        let counts = self.automata.counts(whole)?;
        let mut random = Pcg64::seed_from_u64(seed);
        while whole != Automata::nothing()
            && visit(&self.automata.nth(whole, &counts, below(&counts[&whole], &mut random))).is_continue()
        {}
        Ok(())
    }

    /// Visits the strings of random derivations. A string with few choices in it comes more often than one with many.
    pub fn derive(&self, seed: u64, budget: &Budget, visit: Visitor<'_>) -> Result<()> {
        let mcfg = match self.language {
            Language::ContextFree(grammar) => Mcfg::of_grammar(grammar),
            Language::General(grammar) => Mcfg::of_tuples(grammar),
        };
        let (sentences, mut random) = (Sentences::of(&mcfg), Pcg64::seed_from_u64(seed));
        let mut failures = 0;
        while failures < MOST_FAILURES {
            budget.check_stop()?;
            let free = random.random_range(0..=MOST_FREE);
            let drawn = sentences.random(&mut random, free);
            match drawn.filter(|text| self.max_length.is_none_or(|most| text.chars().count() <= most)) {
                Some(text) if visit(&text).is_break() => return Ok(()),
                Some(_) => failures = 0,
                None => failures += 1,
            }
        }
        let message = Diagnostic::error(format!("{MOST_FAILURES} random derivations in a row were too long"));
        Err(Error::limit(message.help("raise --max-length, or list the shortest strings with --limit")))
    }
}

/// A number below `bound`, by drawing as many bits as it has until one fits.
fn below(bound: &BigUint, random: &mut Pcg64) -> BigUint {
    let words = bound.bits().div_ceil(32);
    loop {
        let drawn = BigUint::new((0..words).map(|_| random.next_u32()).collect()) >> (words * 32 - bound.bits());
        if drawn < *bound {
            return drawn;
        }
    }
}
