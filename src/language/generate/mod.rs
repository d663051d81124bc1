//! Counting, listing and sampling the strings of a language.

pub(crate) mod by_length;
pub(crate) mod by_meaning;
mod ranges;

use std::ops::ControlFlow;

use num_bigint::BigUint;
use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64;

use crate::language::automaton::Automata;
use crate::language::derive::Language;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::ids::State;
use by_length::ByLength;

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
