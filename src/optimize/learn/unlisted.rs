//! Adds the sums of an [`Outline`] to the pool, each as one phrase that stands for all its numerals.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::classes::Class;
use super::extend::{Member, Outline};
use super::pool::{Analysis, End, Letter, Operation, Phrase, PhraseId, Pool, Span, Value};
use super::template::{Filled, Kind, Template};

/// `listed` has the phrase of each of the outline's, and `texts` the letters in each sum.
/// Returns the phrases of the whole language, and the members of the phrases that stand for groups.
pub(super) fn add(
    outline: &Outline,
    listed: &[PhraseId],
    texts: Vec<[Vec<Letter>; 3]>,
    pool: &mut Pool<'_>,
    filled: &mut Vec<Option<Filled>>,
) -> (Class, FxHashMap<PhraseId, Class>) {
    let (first_group, first_sum) = (pool.phrases.len(), pool.phrases.len() + outline.groups.len());
    let class = |members: &[Member]| -> Class {
        let phrase = |member: &Member| match *member {
            Member::Listed(place) => listed[place],
            Member::Sum(place) => first_sum + place,
        };
        members.iter().map(phrase).sorted().dedup().collect()
    };
    let unlisted = |value, analysis| Phrase { value: Value::Number(value), text: &[], analysis };
    pool.phrases.extend(outline.groups.iter().map(|_| unlisted(0, Analysis::Word)));
    filled.resize(first_sum, None);
    let mut spans = FxHashMap::default();
    for (sum, texts) in outline.sums.iter().zip(texts) {
        let (high, low) = (listed[sum.high], first_group + sum.lows);
        let lows = *spans.entry(sum.lows).or_insert_with(|| pool.span(&class(&outline.groups[sum.lows])));
        let span = pool.span(&[high]).zip(lows).map(|(high, lows)| lows.plus(high.least));
        let (operation, high_end) = (Operation::Sum(sum.base), if sum.is_low_first { End::Back } else { End::Front });
        pool.unlisted.extend(span.map(|span| (pool.phrases.len(), span)));
        pool.phrases.push(unlisted(
            span.map_or(0, |span: Span| span.greatest),
            Analysis::Compound { operation, high, low, high_end },
        ));
        let (first, second) = if sum.is_low_first { (low, high) } else { (high, low) };
        let template = Template { kind: Kind::Compound { operation, high_end }, texts };
        filled.push(Some(Filled { template, first, second: Some(second) }));
    }
    let groups = outline.groups.iter().enumerate().map(|(place, members)| (first_group + place, class(members)));
    (class(&outline.top), groups.collect())
}
