//! Takes off affixes that mean nothing: linking words, spaces and endings.
//!
//! Two phrases of one value that begin or end alike share a stem. What is left over is an affix if it is
//! left over for several values: `und` in `undzwanzig` and `unddreißig`, beside `zwanzig` and `dreißig`.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::pool::{Analysis, End, Letter, PhraseId, Pool};

/// The values that an affix must be seen with: beside a stem that is a phrase already, and beside a new one.
const VALUES_IF_KNOWN: usize = 3;
const VALUES_IF_NEW: usize = 5;
/// A row of so many letters is not inside another phrase of its value by chance.
const UNMISTAKABLE: usize = 3;
/// A single letter is left over by chance more often, and needs so many values more.
const FOR_ONE_LETTER: usize = 3;
const SHORTEST_STEM: usize = 2;

pub(super) struct Affixes<'a> {
    /// The number of values that each is seen with.
    values: FxHashMap<(End, &'a [Letter]), usize>,
}

/// The lengths of the stems at one end of a phrase that others of its value have, the longest first.
fn stems(pool: &Pool<'_>, phrase: PhraseId, end: End) -> impl Iterator<Item = usize> {
    let own = &pool.phrases[phrase];
    let others = pool.meaning(own.value).iter().filter(|&&other| other != phrase);
    let shared = others.map(|&other| end.shared(own.text, pool.phrases[other].text));
    shared.filter(|length| (SHORTEST_STEM..own.text.len()).contains(length)).sorted().rev().dedup()
}

impl<'a> Affixes<'a> {
    pub fn of(pool: &Pool<'a>) -> Self {
        let uses = pool.uses();
        let common = (0..uses.len()).filter(|&phrase| pool.is_row(phrase) || uses[phrase] > 0);
        let seen = itertools::iproduct!(common, End::BOTH).flat_map(|(phrase, end)| {
            let own = &pool.phrases[phrase];
            stems(pool, phrase, end).map(move |length| ((end.other(), end.split(own.text, length).1), own.value))
        });
        let mut values = FxHashMap::default();
        seen.unique().for_each(|(affix, _)| *values.entry(affix).or_default() += 1);
        Self { values }
    }

    /// Gives a phrase an analysis as a stem and an affix, if there is evidence. Without `new_stems`, the stem must
    /// be a row, or the affix a word of its own.
    pub fn strip(&self, pool: &mut Pool<'a>, phrase: PhraseId, new_stems: bool) -> bool {
        let (value, text) = (pool.phrases[phrase].value, pool.phrases[phrase].text);
        let mut found = Vec::new();
        for end in End::BOTH {
            let signs = text.len()
                - (0..text.len())
                    .take_while(|&count| {
                        end.other().split(text, count + 1).0.iter().all(|&letter| pool.is_sign(letter))
                    })
                    .count();
            let is_border = |length: usize| {
                let cut = if end == End::Front { length } else { text.len() - length };
                pool.is_between_words(text, cut)
            };
            let borders = (1..text.len()).filter(|&length| is_border(length));
            for length in stems(pool, phrase, end).chain(borders) {
                let (stem, affix) = end.split(text, length);
                let (known, values) =
                    (pool.find(value, stem), self.values.get(&(end.other(), affix)).copied().unwrap_or(0));
                let values = values.saturating_sub(if affix.len() == 1 { FOR_ONE_LETTER } else { 0 });
                let is_row = known.is_some_and(|known| pool.is_row(known));
                let is_affix = length >= signs
                    || is_border(length) && values >= VALUES_IF_KNOWN
                    || is_row && (values >= VALUES_IF_KNOWN || length >= UNMISTAKABLE)
                    || new_stems && values >= if known.is_some() { VALUES_IF_KNOWN } else { VALUES_IF_NEW };
                if is_affix && pool.may_mean(stem, value) && !pool.is_numeral(affix) {
                    found.push(((is_row, length), end));
                }
            }
        }
        let Some(((_, length), end)) = found.into_iter().max() else { return false };
        let (stem, affix) = end.split(text, length);
        pool.phrases[phrase].analysis =
            Analysis::Affixed { stem: pool.intern(value, stem), factor: 1, affix, affix_end: end.other() };
        true
    }
}
