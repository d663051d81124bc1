//! Takes the rows apart, and then their parts, until only words are left.

use super::affixes::Affixes;
use super::alike::{self, Models};
use super::bases::Bases;
use super::pool::{Analysis, Pool, Value};
use super::template::Filled;
use super::{arguments, arithmetic};
use crate::model::budget::Budget;
use crate::model::error::Result;

/// The most rounds. Each works on the parts that the one before made, so this bounds the depth of an analysis.
const ROUNDS: usize = 40;

/// Returns the template of each phrase that is no word.
pub(super) fn analyse(pool: &mut Pool<'_>, bases: &Bases, budget: &Budget) -> Result<Vec<Option<Filled>>> {
    analyse_from(0, pool, bases, budget)?;
    let done = pool.phrases.len();
    arguments::align(pool);
    if pool.phrases.len() > done {
        analyse_from(done, pool, bases, budget)?;
    }
    Ok((0..pool.phrases.len()).map(|phrase| Filled::of(pool, phrase)).collect())
}

fn analyse_from(mut done: usize, pool: &mut Pool<'_>, bases: &Bases, budget: &Budget) -> Result<()> {
    for _ in 0..ROUNDS {
        let (affixes, known) = (Affixes::of(pool), pool.phrases.len());
        let mut products = Vec::new();
        for phrase in done..known {
            budget.check_stop()?;
            // In a sum, a new stem would hide the parts, which have stems of their own.
            let is_round = matches!(pool.phrases[phrase].value, Value::Number(number) if number % 10 == 0);
            if !pool.is_row(phrase) && affixes.strip(pool, phrase, is_round) {
                continue;
            }
            match alike::hidden_factor(pool, phrase, bases) {
                Some(reading) => products.push((phrase, reading)),
                None => arithmetic::split(pool, phrase, bases),
            }
        }
        let models = Models::of(pool, known);
        for (phrase, reading) in products {
            budget.check_stop()?;
            if !models.split_product(pool, phrase, reading) {
                arithmetic::split(pool, phrase, bases);
            }
        }
        Models::of(pool, known).move_lone_cuts(pool, done..known, bases);
        if done == known {
            // All bound forms are known now, and show the stems of the words that are left.
            for phrase in 0..known {
                if matches!(pool.phrases[phrase].analysis, Analysis::Word) {
                    affixes.strip(pool, phrase, true);
                }
            }
            if pool.phrases.len() == known {
                break;
            }
        }
        done = known;
    }
    Ok(())
}
