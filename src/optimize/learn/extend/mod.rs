//! Continues the numerals of a table up to some number.
//!
//! | module | job |
//! |---|---|
//! | [`join`], [`condition`] | What a pattern is made of |
//! | [`patterns`] | Finds the patterns of the sums or the products on one base |
//! | [`speller`] | Spells a number by them |
//! | [`outline`] | All numbers up to the last, without listing them |
//! | [`questions`] | The numbers to ask a speaker for |

mod condition;
mod join;
mod outline;
mod patterns;
mod questions;
mod speller;

use std::ops::RangeInclusive;

use super::bases::{Bases, Forms, Parts};
use super::pool::Letter;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::extension::Extension;
use crate::model::grammar::Grammar;
use crate::model::text::is_sign;
pub(super) use outline::{Member, Outline};
pub(crate) use questions::{Question, questionnaire};
use speller::{Layer, Speller};

/// The most runs of left-out numbers that are kept, and the most numbers that are tried to find them.
const MOST_GAPS: usize = 24;
const MOST_TRIED: usize = 200_000;

/// Patterns go by code points, since a vowel sign may belong to the next part.
fn letters(text: &str) -> Vec<Letter> {
    text.chars().map(Letter::from).collect()
}

fn text(letters: &[Letter]) -> String {
    letters.iter().copied().filter_map(char::from_u32).collect()
}

fn forms_and_bases(list: &Grammar) -> (Forms, Bases) {
    let rows = list.rules.iter().rev().filter_map(|rule| Some((rule.meaning.natural()?, list.spell(&rule.rhs))));
    let forms: Forms = rows.filter(|row| row.0 > 0).map(|(number, text)| (number, letters(&text))).collect();
    let bases = Bases::of(&forms, &|letter| char::from_u32(letter).is_some_and(is_sign));
    (forms, bases)
}

/// The bases of the numerals in a [list](super::is_list).
pub(super) fn bases(list: &Grammar) -> Bases {
    forms_and_bases(list).1
}

/// A grammar for the numbers from 1 to `last` that the rows of a [list](super::is_list) and their patterns give.
/// With `every_row` it also has the rows that mean something else.
pub(crate) fn extend(list: &Grammar, last: u64, every_row: bool, budget: &Budget) -> Result<(Grammar, Extension)> {
    let (forms, bases) = forms_and_bases(list);
    let speller = Speller::new(&forms, &bases, 0);
    let is_within = |number: Option<u64>| number.is_some_and(|number| (1..=last).contains(&number));
    let mut rows = list.clone();
    rows.rules.retain(|rule| every_row || is_within(rule.meaning.natural()));
    let (outline, covered) = Outline::of(&speller, &rows, last, budget)?;
    let extension = Extension {
        last,
        attested: rows.rules.len(),
        predicted: covered - forms.range(..=last).count() as u64,
        left_out: last - covered,
        gaps: if covered < last {
            gaps(&speller, search_from(&speller, &rows, last, budget)?..=last, last - covered)
        } else {
            Vec::new()
        },
        unexplained: speller.unexplained(),
        numerals: forms.len(),
        from_the_others: speller.predicted_from_the_others(),
        bases: bases.chain.clone(),
        rows: list.clone(),
    };
    Ok((super::grammar_of(&outline, &bases, budget)?, extension))
}

/// A number shortly before the first that cannot be spelled, which is at most `last`.
fn search_from(speller: &Speller<'_>, rows: &Grammar, last: u64, budget: &Budget) -> Result<u64> {
    let (mut whole, mut broken) = (0, last);
    while broken - whole > MOST_TRIED as u64 / 10 {
        let middle = whole + (broken - whole) / 2;
        if Outline::of(speller, rows, middle, budget)?.1 == middle {
            whole = middle;
        } else {
            broken = middle;
        }
    }
    Ok(whole + 1)
}

/// The first runs of numbers that cannot be spelled, of which there are `count` in all.
fn gaps(speller: &Speller<'_>, within: RangeInclusive<u64>, mut count: u64) -> Vec<RangeInclusive<u64>> {
    let (mut number, last) = within.into_inner();
    let mut gaps: Vec<RangeInclusive<u64>> = Vec::new();
    for _ in 0..MOST_TRIED {
        if count == 0 || number > last {
            break;
        }
        if speller.spell(number).is_some() {
            number += 1;
            continue;
        }
        let next_row = speller.forms.range(number..).next().map_or(u64::MAX, |(&row, _)| row);
        let end = (next_chance(speller, number).min(next_row) - 1).min(last);
        count = count.saturating_sub(end - number + 1);
        match gaps.last_mut() {
            Some(gap) if *gap.end() == number - 1 => *gap = *gap.start()..=end,
            _ => gaps.push(number..=end),
        }
        if gaps.len() > MOST_GAPS {
            gaps.pop();
            break;
        }
        number = end + 1;
    }
    gaps
}

/// After a number that cannot be spelled, the next that the patterns might give.
fn next_chance(speller: &Speller<'_>, number: u64) -> u64 {
    let bases = speller.bases;
    let Some(base) = bases.below(number) else { return bases.above(number).unwrap_or(u64::MAX) };
    if number < speller.listed_below() {
        return number + 1;
    }
    let next_multiple = (number - number % base).saturating_add(base);
    let is_beyond = |is_sum, part| part >= speller.patterns(Layer { base, is_sum }).1;
    match bases.parts(number) {
        Parts::Product { factor, .. } if is_beyond(false, factor) => bases.above(number).unwrap_or(u64::MAX),
        Parts::Sum { low, .. } if !is_beyond(true, low) => number + 1,
        _ => next_multiple,
    }
}

/// The numbers up to `last` to ask for next, the most useful first.
pub(crate) fn questions(list: &Grammar, last: u64, budget: &Budget) -> Result<Vec<Question>> {
    let (forms, bases) = forms_and_bases(list);
    questions::ask(&forms, &bases, last, budget)
}
