//! Finds the patterns of the sums, or of the products, on one base: a decision list, by greedy covering.
//!
//! The join that explains the most rows is the default. Each further pattern is an exception to those before it, with
//! at most two conditions, and breaks no row that was right.
//!
//! ```text
//! factor "н" -> "на тысяча"   if it ends in 1        factor " тысячи"   if it ends in 2 to 4        factor " тысяч"
//! ```

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::condition::{Condition, Part};
use super::join::Join;
use crate::optimize::learn::bases::Bases;
use crate::optimize::learn::pool::Letter;

/// A set of examples, a bit for each.
type Set = u128;
pub(super) const MOST_EXAMPLES: usize = Set::BITS as usize;

// Costs in rows, as those of the conditions.
const A_LETTER: f64 = 0.02;
const A_WRONG_ROW: f64 = 0.1;
/// What a pattern gains by a row that is right without it.
const A_ROW_AGAIN: f64 = 0.03;
/// What a join saves that has the word of the base in it.
const HAS_THE_BASE: f64 = 0.1;
/// What the cost of a condition is multiplied by in a rival analysis.
const SHAKE: std::ops::Range<f64> = 0.3..1.7;
/// A pattern of one row counts only where so many of all rows follow patterns of several.
const REGULAR_PERCENT: u32 = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operation {
    Product,
    Sum,
    Difference,
}

/// One way to take a number apart: its high part or factor, and its low part.
#[derive(Clone, Debug)]
pub(super) struct Case {
    pub operation: Operation,
    pub parts: Vec<Part>,
}

pub(super) struct Example<'a> {
    pub text: &'a [Letter],
    pub cases: Vec<Case>,
    /// Whether it is where languages are irregular, as in the teens. It then says little about the rest.
    pub stands_apart: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Pattern {
    pub operation: Operation,
    pub join: Join,
    /// Each with the place of its part.
    conditions: Vec<(usize, Condition)>,
    /// Whether the rows bear it out. If not, the numbers that it is for are left out.
    pub is_supported: bool,
}

impl Pattern {
    /// Whether the part at this place is one that it is for.
    pub fn takes(&self, place: usize, part: &Part, bases: &Bases) -> bool {
        let trim = &self.join.trims[place];
        let can_trim = if part.head.is_some() { trim.len() == 0 } else { trim.of(&part.text).is_some() };
        can_trim && self.conditions.iter().all(|(own, condition)| *own != place || condition.holds(part, bases))
    }

    fn is_for(&self, case: &Case, bases: &Bases) -> bool {
        self.operation == case.operation && case.parts.iter().enumerate().all(|(at, part)| self.takes(at, part, bases))
    }
}

impl Case {
    fn texts(&self) -> [&[Letter]; 2] {
        [&self.parts[0].text, self.parts.get(1).map_or(&[], |low| &low.text)]
    }
}

/// The place of the first pattern that is for one of the cases, and its text. `None` if it has no support.
pub(super) fn apply(patterns: &[Pattern], cases: &[Case], bases: &Bases) -> Option<(usize, Vec<Letter>)> {
    let mut all = itertools::iproduct!(patterns.iter().enumerate(), cases);
    let ((place, pattern), case) = all.find(|((_, pattern), case)| pattern.is_for(case, bases))?;
    if pattern.is_supported { Some((place, pattern.join.apply(case.texts())?)) } else { None }
}

/// A join, with the examples that it gets right and wrong.
struct Tried {
    bare: Pattern,
    right: Set,
    wrong: Set,
    cost: f64,
    has_the_base: bool,
}

/// A condition on one part, with the examples that meet it.
#[derive(Clone)]
struct Test {
    condition: (usize, Condition),
    holds: Set,
    cost: f64,
}

/// A join under some conditions.
struct Choice<'a> {
    tried: &'a Tried,
    tests: Vec<&'a Test>,
    holds: Set,
    gain: f64,
}

/// All that is worked out once for some examples.
pub(super) struct Evidence {
    joins: Vec<Tried>,
    tests: BTreeMap<Operation, Vec<Test>>,
    /// The examples that stand apart, and those that keep less than half of their parts.
    apart: Set,
    opaque: Set,
    pub all: Set,
}

fn set_of(members: impl Iterator<Item = bool>) -> Set {
    members.positions(|is_in| is_in).fold(0, |set, place| set | 1 << place)
}

fn count(set: Set) -> f64 {
    set.count_ones().into()
}

impl Evidence {
    /// `base` is the row of the base. A `seed` other than 0 shakes the costs, which gives another plausible analysis.
    pub fn of(examples: &[&Example<'_>], base: &[Letter], bases: &Bases, seed: u64) -> Self {
        let case_of = |operation| {
            examples.iter().map(move |example| example.cases.iter().find(|case| case.operation == operation))
        };
        let joins_of = |example: &Example<'_>| {
            let of_case = |case: &Case| {
                let (joins, operation) = (Join::all(case.texts(), example.text), case.operation);
                let letters: usize = case.texts().iter().map(|text| text.len()).sum();
                joins.into_iter().map(move |join| (2 * join.lost() > letters, operation, join))
            };
            example.cases.iter().flat_map(of_case).collect_vec()
        };
        let suggested = examples.iter().map(|example| joins_of(example)).collect_vec();
        let opaque = set_of(suggested.iter().map(|joins| joins.iter().all(|join| join.0)));
        let tried = |(operation, join): (Operation, Join)| {
            let bare = Pattern { operation, join, conditions: Vec::new(), is_supported: true };
            let made = case_of(operation)
                .map(|case| bare.join.apply(case.filter(|case| bare.is_for(case, bases))?.texts()))
                .collect_vec();
            let right = set_of(made.iter().zip(examples).map(|(made, own)| made.as_deref() == Some(own.text)));
            let holds_base = |text: &Vec<Letter>| text.windows(base.len().max(1)).any(|inside| inside == base);
            let has_the_base = operation == Operation::Product && bare.join.texts.iter().any(holds_base);
            let letters = A_LETTER * (bare.join.lost() + bare.join.added()) as f64;
            let cost = if has_the_base { letters - HAS_THE_BASE } else { letters };
            Tried { right, wrong: set_of(made.iter().map(Option::is_some)) & !right, cost, has_the_base, bare }
        };
        let joins = suggested.into_iter().flatten().map(|(_, operation, join)| (operation, join)).sorted().dedup();
        let joins = joins.map(tried).collect_vec();

        let tests_of = |operation| {
            let parts = case_of(operation).flatten().flat_map(|case| case.parts.iter().enumerate());
            let suggested = parts.flat_map(|(place, part)| {
                Condition::suggested_by(part, place == 1, bases).into_iter().map(move |own| ((place, own.0), own.1))
            });
            let mut random = Pcg64::seed_from_u64(seed);
            let distinct =
                suggested.sorted_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))).dedup_by(|a, b| a.0 == b.0);
            let shaken = distinct.map(|(condition, cost)| match seed {
                0 => (cost, condition),
                _ => (cost * random.random_range(SHAKE), condition),
            });
            let cheapest_first = shaken.sorted_by(|a, b| a.0.total_cmp(&b.0));
            let test = |(cost, condition): (f64, (usize, Condition))| {
                let meets = |case: &Case| condition.1.holds(&case.parts[condition.0], bases);
                Test { holds: set_of(case_of(operation).map(|case| case.is_some_and(meets))), condition, cost }
            };
            (operation, cheapest_first.map(test).unique_by(|test| test.holds).collect())
        };
        Self {
            tests: joins.iter().map(|tried| tried.bare.operation).dedup().map(tests_of).collect(),
            joins,
            apart: set_of(examples.iter().map(|example| example.stands_apart)),
            opaque,
            all: set_of(examples.iter().map(|_| true)),
        }
    }

    /// The patterns that the `seen` examples give, the exceptions first.
    pub fn patterns(&self, seen: Set) -> Vec<Pattern> {
        let (mut chosen, mut right) = (Vec::new(), 0);
        while let Some(choice) = self.best(seen, right) {
            right |= choice.holds & choice.tried.right & seen;
            chosen.push(choice);
        }
        chosen.reverse();
        let mut left = seen;
        let mut rows_of = |choice: &Choice<'_>| {
            let taken = left & choice.holds & (choice.tried.right | choice.tried.wrong);
            left &= !taken;
            taken & choice.tried.right
        };
        let chosen = chosen.iter().map(|choice| (choice, rows_of(choice))).collect_vec();
        let telling = if seen & !self.apart == 0 { seen } else { seen & !self.apart };
        let regular = chosen.iter().filter(|(_, rows)| rows.count_ones() > 1).fold(0, |all, (_, rows)| all | rows);
        let is_regular = 100 * (regular & telling).count_ones() >= REGULAR_PERCENT * telling.count_ones();
        let pattern = |&(choice, rows): &(&Choice<'_>, Set)| {
            let Choice { tried, tests, .. } = choice;
            let is_lone = rows.count_ones() <= 1;
            // A row that stands apart, or has little of its parts, is a word of its own, and shows no pattern.
            if is_lone && rows & telling & !self.opaque == 0 {
                return None;
            }
            let is_plain = tried.bare.join.lost() == 0 && (tried.has_the_base || telling & !rows == 0);
            let is_sure = !is_lone && choice.holds & tried.wrong & telling == 0;
            let conditions = tests.iter().map(|test| test.condition.clone()).collect();
            Some(Pattern { conditions, is_supported: is_regular || is_plain || is_sure, ..tried.bare.clone() })
        };
        chosen.iter().filter_map(pattern).collect()
    }

    /// The pattern that gains most, and breaks none of the rows that are `right`.
    fn best(&self, seen: Set, right: Set) -> Option<Choice<'_>> {
        let weight = |set: Set| count(set) - count(set & self.apart) / 2.0;
        let mut best: Option<Choice<'_>> = None;
        let open = seen & !right;
        for tried in self.joins.iter().sorted_by_key(|tried| Reverse((tried.right & open).count_ones())) {
            let (won, wrong) = (tried.right & open, tried.wrong & seen);
            let (broken, to_beat) = (wrong & right, best.as_ref().map_or(f64::MIN, |best| best.gain));
            if won == 0 || count(won) + HAS_THE_BASE <= to_beat {
                break;
            }
            let offer = |tests: &[&'_ Test], holds: Set| {
                let cost = tried.cost + tests.iter().map(|test| test.cost).sum::<f64>();
                // The default may be wrong at no cost, since exceptions follow.
                let risk = if right == 0 { 0.0 } else { A_WRONG_ROW * count(holds & wrong) };
                weight(holds & won) - cost - risk + A_ROW_AGAIN * count(holds & tried.right & right)
            };
            let mut options = Vec::new();
            // One row shows an exception, and not how far it goes.
            if broken == 0 && (right == 0 || won.count_ones() > 1) {
                options.push((offer(&[], Set::MAX), vec![], Set::MAX));
            }
            if right != 0 {
                let useful = self.tests[&tried.bare.operation].iter().filter(|test| test.holds & won != 0);
                let (enough, halves): (Vec<_>, Vec<_>) = useful.partition(|test| test.holds & broken == 0);
                options.extend(enough.into_iter().map(|test| (offer(&[test], test.holds), vec![test], test.holds)));
                let mut to_beat = options.iter().map(|option| option.0).fold(to_beat, f64::max);
                let halves = halves.into_iter().filter(|test| weight(test.holds & won) - test.cost > to_beat);
                for [first, second] in halves.collect_vec().into_iter().array_combinations() {
                    let holds = first.holds & second.holds;
                    if holds & broken == 0 && holds & won != 0 && offer(&[first, second], holds) > to_beat {
                        to_beat = offer(&[first, second], holds);
                        options.push((to_beat, vec![first, second], holds));
                    }
                }
            }
            for (gain, tests, holds) in options {
                if best.as_ref().is_none_or(|best| gain > best.gain) {
                    best = Some(Choice { tried, tests, holds, gain });
                }
            }
        }
        best
    }
}
