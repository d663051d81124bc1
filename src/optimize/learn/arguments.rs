//! Gives a word in a time or a date the number that it has elsewhere in the table.
//!
//! Czech `čtvrt na dvě` is 1:15, and a split gives `dvě` the hour, 1. Most rows have it for 2. So it means 2 here too,
//! and the rule takes 1 away. A word that stands in no other kind of row, as `jednu` does, follows its neighbours.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::pool::{Analysis, Letter, Operation, PhraseId, Pool, Value};

/// The votes of a row, and of a full hour, which names its number outright.
const A_ROW: usize = 12;
const FULL_HOUR: usize = 100 * A_ROW;

/// One of the two parts of a row.
struct Argument<'a> {
    row: PhraseId,
    place: usize,
    /// Without affixes.
    word: &'a [Letter],
    /// The word of the other part.
    beside: &'a [Letter],
    value: i64,
    weight: usize,
}

fn stem<'a>(pool: &Pool<'a>, mut phrase: PhraseId) -> &'a [Letter] {
    while let Analysis::Affixed { stem, factor: 1, .. } = pool.phrases[phrase].analysis {
        phrase = stem;
    }
    pool.phrases[phrase].text
}

/// For each key, the value with the most weight, and of equal ones the nearest to zero.
fn usual<K: std::hash::Hash + Eq>(votes: impl Iterator<Item = (K, i64, usize)>) -> FxHashMap<K, i64> {
    let mut weights: FxHashMap<K, FxHashMap<i64, usize>> = FxHashMap::default();
    for (key, value, weight) in votes {
        *weights.entry(key).or_default().entry(value).or_default() += weight;
    }
    let heaviest = |own: FxHashMap<i64, usize>| {
        own.into_iter().max_by_key(|&(value, weight)| (weight, Reverse(value.abs()), value)).map_or(0, |best| best.0)
    };
    weights.into_iter().map(|(key, own)| (key, heaviest(own))).collect()
}

/// The number that each word mostly stands for. A word among others has a share of the vote.
fn numbers_of<'a>(
    pool: &Pool<'a>,
    arguments: &[Argument<'a>],
    value: impl Fn(&Argument<'a>) -> i64,
) -> FxHashMap<&'a [Letter], i64> {
    let votes = |own: &Argument<'a>| {
        let words = own.word.split(|&letter| pool.is_sign(letter)).filter(|word| word.len() < own.word.len());
        let (words, value) = (words.collect_vec(), value(own));
        let share = own.weight / words.len().max(1);
        words.into_iter().map(move |word| (word, value, share)).chain([(own.word, value, own.weight)])
    };
    usual(arguments.iter().flat_map(votes))
}

/// The parts that get another number are new phrases, which have yet to be analysed.
pub(super) fn align(pool: &mut Pool<'_>) {
    let mut arguments = Vec::new();
    for row in 0..pool.row_count {
        let own = &pool.phrases[row];
        if let (Value::Pair(_, first, second), Analysis::Compound { high, low, .. }) = (own.value, own.analysis) {
            let (words, values) = ([high, low].map(|part| stem(pool, part)), [first as i64, second as i64]);
            let weight = if second == 0 { FULL_HOUR } else { A_ROW };
            let argument = |place: usize| Argument {
                row,
                place,
                word: words[place],
                beside: words[1 - place],
                value: values[place],
                weight,
            };
            arguments.extend([0, 1].map(argument).into_iter().filter(|argument| !argument.word.is_empty()));
        }
    }
    let numbers = numbers_of(pool, &arguments, |own| own.value);
    let shifts = usual(arguments.iter().map(|own| ((own.place, own.beside), own.value - numbers[own.word], 1)));
    let unshifted = |own: &Argument<'_>| own.value.saturating_sub(shifts[&(own.place, own.beside)]).max(0);
    let numbers = numbers_of(pool, &arguments, unshifted);
    for own in arguments.iter().filter(|own| own.value != numbers[own.word]).collect_vec() {
        let Analysis::Compound { operation: Operation::Pair(name, mut shifts), high, low, high_end } =
            pool.phrases[own.row].analysis
        else {
            continue;
        };
        let mut parts = [high, low];
        parts[own.place] = pool.intern(Value::Number(numbers[own.word] as u64), pool.phrases[parts[own.place]].text);
        shifts[own.place] = own.value - numbers[own.word];
        pool.phrases[own.row].analysis =
            Analysis::Compound { operation: Operation::Pair(name, shifts), high: parts[0], low: parts[1], high_end };
    }
}
