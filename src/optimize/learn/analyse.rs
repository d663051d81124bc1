//! Takes the rows apart, and then their parts, until only words are left.

use super::affixes::Affixes;
use super::arithmetic;
use super::pool::{Analysis, Letter, Pool, Value};
use crate::model::budget::Budget;
use crate::model::error::Result;

/// The most rounds. Each works on the parts that the one before made, so this bounds the depth of an analysis.
const ROUNDS: usize = 40;

pub(super) fn analyse(pool: &mut Pool<'_>, is_sign: &dyn Fn(Letter) -> bool, budget: &Budget) -> Result<()> {
    let mut done = 0;
    for _ in 0..ROUNDS {
        let (affixes, known) = (Affixes::of(pool), pool.phrases.len());
        for phrase in done..known {
            budget.check_stop()?;
            // In a sum, a new stem would hide the parts, which have stems of their own.
            let is_round = matches!(pool.phrases[phrase].value, Value::Number(number) if number % 10 == 0);
            if pool.is_row(phrase) || !affixes.strip(pool, phrase, is_round, is_sign) {
                arithmetic::split(pool, phrase);
            }
        }
        if done == known {
            // All bound forms are known now, and show the stems of the words that are left.
            for phrase in 0..known {
                if matches!(pool.phrases[phrase].analysis, Analysis::Word) {
                    affixes.strip(pool, phrase, true, is_sign);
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
