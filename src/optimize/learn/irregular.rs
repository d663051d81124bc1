//! Finds the rows that break an otherwise regular pattern: irregular words, or typing slips.
//!
//! A pattern is a template with the usual form of each value in each slot. It predicts a text for every
//! pair of its values. If most predictions are rows, then the rows that differ from theirs are listed.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pool::{Analysis, End, Letter, Operation, PhraseId, Pool, Value};
use super::template::{Filled, Kind, Template};
use crate::model::ids::OrderedMap;

/// A pattern is regular if so many of its predictions are right, and so large a share of them.
const FEWEST_RIGHT: usize = 4;
const RIGHT_PERCENT: usize = 60;
/// A pattern of more cells than this for each of its rows is too sparse to be tried.
const CELLS_PER_ROW: usize = 4;
/// A gap in a run of values is filled only in a run of at most so many.
const LONGEST_RUN: u64 = 20;
/// A bound form that stands in so many rows, and differs in so few letters, shows what a row might have been.
const USES_OF_A_MODEL: usize = 3;
const MOST_SLIPPED: usize = 2;

/// A number with its text in one slot.
type Form<'a> = (u64, &'a [Letter]);

/// The rows by rising number, each with the text that is predicted for it.
pub(super) fn find(pool: &Pool<'_>, filled: &[Option<Filled>]) -> BTreeMap<PhraseId, Vec<Letter>> {
    let mut by_template: OrderedMap<&Template, Vec<&Filled>> = OrderedMap::default();
    for own in filled[..pool.row_count].iter().flatten() {
        by_template.entry(&own.template).or_default().push(own);
    }
    let (mut regular, mut broken) = (FxHashSet::default(), BTreeMap::new());
    let has_pattern_of_its_own = |row: PhraseId, other: &Template| {
        filled[row]
            .as_ref()
            .is_some_and(|own| own.template != *other && by_template[&own.template].len() >= FEWEST_RIGHT)
    };
    for (&template, cells) in by_template.iter().sorted_by_key(|(_, cells)| std::cmp::Reverse(cells.len())) {
        let predictions = predictions(pool, template, cells);
        let (right, wrong): (Vec<_>, Vec<_>) = predictions
            .into_iter()
            .partition(|(value, text)| pool.find(*value, text).is_some_and(|phrase| pool.is_row(phrase)));
        if right.len() >= FEWEST_RIGHT && 100 * right.len() >= RIGHT_PERCENT * (right.len() + wrong.len()) {
            regular.extend(right.into_iter().map(|(value, _)| value));
            for (value, text) in wrong {
                let row = pool.meaning(value)[0];
                if !has_pattern_of_its_own(row, template) {
                    broken.entry(row).or_insert(text);
                }
            }
        }
    }
    broken.retain(|&row, _| !regular.contains(&pool.phrases[row].value));
    for (row, text) in unlike_their_compounds(pool).filter(|(row, _)| !regular.contains(&pool.phrases[*row].value)) {
        broken.insert(row, text);
    }
    broken
}

/// The text that a pattern gives each value that has a row.
fn predictions(pool: &Pool<'_>, Template { kind, texts }: &Template, cells: &[&Filled]) -> Vec<(Value, Vec<Letter>)> {
    let firsts = usual_forms(pool, cells.iter().map(|cell| cell.first));
    let mut seconds = usual_forms(pool, cells.iter().filter_map(|cell| cell.second));
    if seconds.is_empty() {
        seconds.push((0, &[]));
    }
    if firsts.len() * seconds.len() > CELLS_PER_ROW * cells.len() {
        return Vec::new();
    }
    let predict = |(&(first, front), &(second, back)): (&Form<'_>, &Form<'_>)| {
        let value = match *kind {
            Kind::Affixed { factor: 1 } => return None,
            Kind::Affixed { factor } => Value::Number(first.checked_mul(factor)?),
            Kind::Compound { operation, high_end } => {
                let (high, low) = if high_end == End::Front { (first, second) } else { (second, first) };
                match operation {
                    Operation::Sum(_) => Value::Number(high.checked_add(low)?),
                    Operation::Difference => Value::Number(high.checked_sub(low)?),
                    Operation::Pair(name, [first, second]) => {
                        Value::Pair(name, high.checked_add_signed(first)?, low.checked_add_signed(second)?)
                    }
                }
            }
        };
        pool.rows_meaning(value).next().map(|_| (value, [&texts[0], front, &texts[1], back, &texts[2]].concat()))
    };
    itertools::iproduct!(&firsts, &seconds).filter_map(predict).collect()
}

/// The form that each number mostly has in a slot. Where no form recurs, that is its row.
fn usual_forms<'a>(pool: &Pool<'a>, fillers: impl Iterator<Item = PhraseId>) -> Vec<Form<'a>> {
    let mut counts: FxHashMap<PhraseId, usize> = FxHashMap::default();
    fillers.for_each(|filler| *counts.entry(filler).or_default() += 1);
    let mut forms: BTreeMap<u64, &[Letter]> = BTreeMap::new();
    for (filler, count) in counts.into_iter().sorted_by_key(|&(filler, count)| (count, std::cmp::Reverse(filler))) {
        let phrase = &pool.phrases[filler];
        if let Value::Number(number) = phrase.value {
            forms.insert(
                number,
                pool.rows_meaning(phrase.value)
                    .next()
                    .filter(|_| count == 1 && !pool.is_row(filler))
                    .unwrap_or(phrase.text),
            );
        }
    }
    if let Some((&low, &high)) = forms
        .keys()
        .next()
        .zip(forms.keys().next_back())
        .filter(|(low, high)| *high - *low < LONGEST_RUN && 2 * forms.len() as u64 > *high - *low)
    {
        for (number, row) in
            (low..high).filter_map(|number| Some((number, pool.rows_meaning(Value::Number(number)).next()?)))
        {
            forms.entry(number).or_insert(row);
        }
    }
    forms.into_iter().collect()
}

/// Rows that no other row contains, though many contain nearly the same for their value.
fn unlike_their_compounds<'a>(pool: &'a Pool<'a>) -> impl Iterator<Item = (PhraseId, Vec<Letter>)> {
    let uses = pool.uses();
    (0..pool.row_count).filter_map(move |row| {
        let own = &pool.phrases[row];
        let is_near = |&&other: &&PhraseId| {
            let text = pool.phrases[other].text;
            let (front, back) = (End::Front.shared(own.text, text), End::Back.shared(own.text, text));
            let longer = own.text.len().max(text.len());
            // A form that only adds or drops an affix is inflected, which is no slip.
            front.max(back) < own.text.len().min(text.len())
                && !matches!(pool.phrases[other].analysis, Analysis::Affixed { factor: 1, .. })
                && longer.saturating_sub(front + back) <= MOST_SLIPPED.min(longer / 3)
        };
        let models = pool
            .meaning(own.value)
            .iter()
            .filter(|&&other| uses[row] == 1 && !pool.is_row(other) && uses[other] >= USES_OF_A_MODEL);
        models.filter(is_near).max_by_key(|&&other| uses[other]).map(|&model| (row, pool.phrases[model].text.to_vec()))
    })
}
