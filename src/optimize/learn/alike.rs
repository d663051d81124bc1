//! Cuts a phrase where others of its kind are cut.
//!
//! ```text
//! six|ty  seven|ty  nine|ty  eight|y  fo|rty        ->        eigh|ty  for|ty
//! пять| тысяч  шесть| тысяч  семь| тысяч           ->        двадцать одна| тысяча
//! ```

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;

use super::arithmetic::{Reading, Split, carry_out, rows_at, usual};
use super::bases::Bases;
use super::pool::{Analysis, End, Letter, PhraseId, Pool, Value};

/// A high part that so many phrases have is the model for the others.
const FEWEST_FOR_A_MODEL: usize = 3;
/// The most letters by which the word of a base may be longer than its model.
const LONGEST_ENDING: usize = 3;

/// What phrases share that are built alike: whether the high part is a factor, its value, and its end.
type Build = (bool, Value, End);

/// The build of a number, and the text of its high part.
fn cut<'a>(pool: &Pool<'a>, phrase: PhraseId) -> Option<(Build, &'a [Letter])> {
    match pool.phrases[phrase].analysis {
        Analysis::Compound { high, high_end, .. } if matches!(pool.phrases[phrase].value, Value::Number(_)) => {
            Some(((false, pool.phrases[high].value, high_end), pool.phrases[high].text))
        }
        Analysis::Affixed { factor: factor @ 2.., affix, affix_end, .. } => {
            Some(((true, Value::Number(factor), affix_end), affix))
        }
        _ => None,
    }
}

/// The reading of a product whose factor is compound, and stands in it in another form than its row.
pub(super) fn hidden_factor(pool: &Pool<'_>, phrase: PhraseId, bases: &Bases) -> Option<Reading> {
    let own = &pool.phrases[phrase];
    let reading @ Reading::Multiple { low, .. } = usual(own.value, bases)? else { return None };
    let is_plain = End::BOTH.iter().any(|&end| rows_at(pool, own.text, end, Value::Number(low)).next().is_some());
    (bases.below(low).is_some() && !is_plain).then_some(reading)
}

pub(super) struct Models<'a> {
    users: HashMap<(Build, &'a [Letter]), usize>,
    /// The commonest first.
    highs: HashMap<Build, Vec<&'a [Letter]>>,
}

impl<'a> Models<'a> {
    /// Those among the phrases before `end`.
    pub fn of(pool: &Pool<'a>, end: PhraseId) -> Self {
        let users = (0..end).filter_map(|phrase| cut(pool, phrase)).counts();
        let models = users.iter().filter(|(_, users)| **users >= FEWEST_FOR_A_MODEL);
        let models = models.sorted_by_key(|((_, high), users)| (Reverse(**users), *high)).map(|(model, _)| *model);
        Self { highs: models.into_group_map(), users }
    }

    /// Cuts a product where the word of its base begins, which may be inflected.
    pub fn split_product(&self, pool: &mut Pool<'a>, phrase: PhraseId, reading: Reading) -> bool {
        self.split(pool, phrase, reading, LONGEST_ENDING)
    }

    /// Moves a cut that no other phrase has to where the models have theirs.
    pub fn move_lone_cuts(&self, pool: &mut Pool<'a>, phrases: Range<PhraseId>, bases: &Bases) {
        for phrase in phrases {
            let is_lone = cut(pool, phrase).is_some_and(|own| self.users.get(&own) == Some(&1));
            if let Some(reading) = usual(pool.phrases[phrase].value, bases).filter(|_| is_lone) {
                self.split(pool, phrase, reading, 0);
            }
        }
    }

    /// The high part is a model, with an ending of at most so many letters.
    fn split(&self, pool: &mut Pool<'a>, phrase: PhraseId, reading: Reading, longest_ending: usize) -> bool {
        let (text, is_product) = (pool.phrases[phrase].text, matches!(reading, Reading::Multiple { .. }));
        for high_end in End::BOTH {
            let highs = self.highs.get(&(is_product, reading.values()[0], high_end)).into_iter().flatten();
            for (high, ending) in highs.cartesian_product(0..=longest_ending) {
                let low_length = text.len().saturating_sub(high.len() + ending);
                let split = Split { reading, high_end, low_length };
                let fits = low_length > 0 && high_end.shared(high_end.split(text, ending).1, high) == high.len();
                if fits && split.keeps_values(pool, text) {
                    carry_out(pool, phrase, split);
                    return true;
                }
            }
        }
        false
    }
}
