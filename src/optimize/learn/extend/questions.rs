//! Chooses the numbers to ask a speaker for.
//!
//! Numbers that are built alike make a *kind*, and one answer serves for all of them. So it asks for one of each
//! kind that is left out, that analyses with other costs spell differently, or that no row is of.

use std::collections::{BTreeSet, HashMap};

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::patterns::Operation;
use super::speller::{Layer, MOST_LISTED, SMALL_BASE, Speller};
use super::text;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::optimize::learn::bases::{Bases, Forms, Parts};

/// The analyses that the first is compared with.
const RIVALS: u64 = 3;
/// Multiples by at most this factor are irregular in many languages, as are sums on a small base.
const SMALL_FACTOR: u64 = 10;
/// A layer that has so many rows and no pattern is asked for number by number.
const ENOUGH_ROWS: usize = 4;

/// A number, and the text that is predicted for it.
pub(crate) type Question = (u64, Option<String>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Alone(u64),
    /// The sums with this high part, by the base and the layer of their low part.
    After(u64, Option<u64>, Option<Layer>),
    /// Whether it is the first multiple or adds to that, and the layer of its factor or low part.
    Like(Layer, bool, Option<Layer>),
    /// The places of the patterns that two analyses use.
    Disputed(Layer, usize, Option<usize>),
}

fn kind(number: u64, speller: &Speller<'_>) -> Kind {
    let Some(layer) = speller.layer_of(number) else { return Kind::Alone(number) };
    match speller.bases.parts(number) {
        Parts::Product { factor, .. } if factor <= SMALL_FACTOR => Kind::Alone(number),
        Parts::Sum { .. } if speller.is_a_teen(number) => Kind::Alone(number),
        Parts::Sum { high, low } if layer.base <= SMALL_BASE => {
            Kind::After(high, speller.bases.below(low), speller.layer_of(low))
        }
        _ => Kind::Like(layer, number / layer.base == 1, speller.layer_of(speller.least_part(number))),
    }
}

/// The listed numbers and products, and sums in which each of them is a part.
fn candidates(speller: &Speller<'_>, last: u64) -> BTreeSet<u64> {
    let small = speller.listed_below();
    let mut all: BTreeSet<u64> = (1..small.min(last.saturating_add(1))).collect();
    for &base in speller.bases.chain.iter().filter(|&&base| (small..=last).contains(&base)) {
        let end = speller.bases.above(base).map_or(last, |next| last.min(next - 1));
        let highs = (1..MOST_LISTED.min(end / base + 1)).map(|factor| factor * base).collect_vec();
        let lows = all.range(..base).copied().collect_vec();
        let all_over = highs.iter().cycle().zip(lows.iter().cycle()).take(highs.len().max(lows.len()));
        let sums = highs.iter().take(2).cartesian_product(&lows).chain(all_over);
        all.extend(sums.map(|(high, low)| high.saturating_add(*low)).filter(|&sum| sum <= end));
        all.extend(highs);
    }
    all
}

pub(super) fn ask(forms: &Forms, bases: &Bases, last: u64, budget: &Budget) -> Result<Vec<Question>> {
    let speller = Speller::new(forms, bases, 0);
    let rivals = (1..=RIVALS).map(|seed| Speller::new(forms, bases, seed)).collect_vec();
    let attested: FxHashSet<Kind> = forms.keys().map(|&row| kind(row, &speller)).collect();
    let rows_in = forms.keys().filter_map(|&row| speller.layer_of(row)).counts();
    let (mut left_out, mut disputed, mut untested) = (Vec::new(), Vec::new(), Vec::new());
    let mut asked = FxHashSet::default();
    for number in candidates(&speller, last).into_iter().filter(|number| !forms.contains_key(number)) {
        budget.check_stop()?;
        let (own, layer) = (kind(number, &speller), speller.layer_of(number));
        let Some((layer, (place, predicted))) = layer.zip(speller.predict(number)) else {
            let has_failed =
                attested.contains(&own) || layer.is_some_and(|layer| is_irregular(layer, &speller, &rows_in));
            let has_parts =
                layer.is_none() || speller.cases(number).iter().any(|case| case.operation != Operation::Difference);
            if has_parts && (asked.insert(own) || has_failed) {
                left_out.push((number, None));
            }
            continue;
        };
        // A dispute about a part is settled by asking for the part.
        let has_same_parts = |rival: &&Speller<'_>| {
            let texts = |speller: &Speller<'_>| {
                speller.cases(number).into_iter().flat_map(|case| case.parts).map(|part| part.text).collect_vec()
            };
            texts(rival) == texts(&speller)
        };
        let mut others = rivals.iter().filter(has_same_parts).map(|rival| rival.predict(number));
        let other = others.find(|other| other.as_ref().is_none_or(|other| other.1 != predicted));
        if other.is_some_and(|other| asked.insert(Kind::Disputed(layer, place, other.map(|other| other.0)))) {
            asked.insert(own);
            disputed.push((number, Some(text(&predicted))));
        } else if !attested.contains(&own) && asked.insert(own) {
            untested.push((number, Some(text(&predicted))));
        }
    }
    Ok([left_out, disputed, untested].concat())
}

fn is_irregular(layer: Layer, speller: &Speller<'_>, rows_in: &HashMap<Layer, usize>) -> bool {
    rows_in.get(&layer).is_some_and(|&rows| rows >= ENOUGH_ROWS)
        && speller.patterns(layer).0.last().is_none_or(|default| !default.is_supported)
}

/// The numbers up to `last` for a language of which nothing is known, the most useful first.
pub(crate) fn questionnaire(last: u64) -> Vec<u64> {
    /// After the units: where agreement, linking words and elision tend to change.
    const LOWS: [u64; 14] = [1, 2, 3, 8, 10, 11, 12, 20, 21, 22, 35, 80, 81, 99];
    let powers = std::iter::successors(Some(10_u64), |power| power.checked_mul(10));
    let powers = powers.take_while(|&power| power <= last).collect_vec();
    let multiples = powers.iter().flat_map(|&power| (1..10).filter_map(move |factor| power.checked_mul(factor)));
    // A system in sixes, twelves or twenties shows by 45, and has its next bases at their powers.
    let first = (1..=45).chain(multiples).chain(46..100).chain([144, 216, 400, 1_296, 1_728, 8_000]);
    let mut all: Vec<u64> = first.collect();
    let mut lows = LOWS.to_vec();
    for &power in powers.iter().skip(1) {
        let factors = [1, 2].into_iter().cartesian_product(&lows).filter(|&(_, &low)| power <= 1_000 || low % 3 == 1);
        let factors = factors.chain((3..10).cycle().zip(lows.iter().rev().take(LOWS.len())));
        all.extend(factors.filter_map(|(factor, &low)| power.checked_mul(factor)?.checked_add(low)));
        let bases = powers.iter().filter(|base| base.ilog10() % 3 == 0).filter(|_| power == 100);
        let factors = (11..=25).chain((3..10).flat_map(|ten| [10 * ten + 1, 11 * ten]));
        let factors = factors.chain((1..10).cycle().zip(LOWS.iter().chain(&LOWS)).map(|(high, low)| 100 * high + low));
        let factors = factors.chain((2..10).map(|hundreds| 111 * hundreds - 54)).chain([102, 103, 111, 121]);
        all.extend(bases.cartesian_product(factors).filter_map(|(base, factor)| base.checked_mul(factor)));
        lows.extend(
            [(1, 0), (1, 1), (1, 21), (2, 0), (3, 45)]
                .map(|(factor, low)| power.saturating_mul(factor).saturating_add(low)),
        );
    }
    all.into_iter().filter(|&number| number <= last).unique().collect()
}
