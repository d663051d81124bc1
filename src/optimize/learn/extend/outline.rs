//! The numerals up to some number, as the learner takes them: small numbers and products are listed, and each
//! product is added to whole groups of lower numerals.
//!
//! ```text
//! listed: 1 to 999, 1,000, 2,000, …       sum: "two thousand" " " and the group of 1 to 999
//! ```

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::condition::Part;
use super::patterns::Operation;
use super::speller::{Layer, MOST_LISTED, Speller};
use super::text;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::{OrderedMap, OrderedSet};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::optimize::learn::bases::Parts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Member {
    /// Its place among the phrases.
    Listed(usize),
    /// Its place among the sums.
    Sum(usize),
}

/// A listed phrase with each member of a group.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub high: usize,
    pub lows: usize,
    pub base: u64,
    pub is_low_first: bool,
    /// Before, between and behind the parts.
    pub texts: [String; 3],
}

#[derive(Default)]
pub(crate) struct Outline {
    /// Meanings and texts.
    pub phrases: OrderedSet<(Term, String)>,
    /// The phrases that are numerals by themselves. The others have lost letters at an end.
    pub free: BTreeSet<usize>,
    pub sums: OrderedSet<Sum>,
    /// The sums in a group have earlier groups.
    pub groups: OrderedSet<Vec<Member>>,
    /// The whole language.
    pub top: Vec<Member>,
}

/// Numerals that the patterns above them cannot tell apart.
#[derive(Clone)]
struct Alike {
    member: Member,
    /// The number, or for sums their high part.
    number: u64,
    part: Part,
    count: u64,
}

/// For each pattern that takes some of the lows: its place, their group, and how many numbers they are.
type Shares = Rc<[(usize, usize, u64)]>;

struct Builder<'a> {
    speller: &'a Speller<'a>,
    budget: &'a Budget,
    outline: Outline,
    /// Numbers that are listed although they are large: rows that no pattern gives, and their low parts.
    irregular: BTreeSet<u64>,
    up_to: FxHashMap<u64, Rc<[Alike]>>,
    /// By the base, the last low part, and which patterns take the high part.
    shares: FxHashMap<(u64, u64, Vec<bool>), Shares>,
}

impl Outline {
    /// It has all `rows`. Also says how many numbers from 1 to `last` it has.
    pub(super) fn of(speller: &Speller<'_>, rows: &Grammar, last: u64, budget: &Budget) -> Result<(Self, u64)> {
        let (outline, irregular) = (Self::default(), irregular(speller));
        let mut builder =
            Builder { speller, budget, outline, irregular, up_to: FxHashMap::default(), shares: FxHashMap::default() };
        let all = builder.up_to(last)?;
        let mut outline = builder.outline;
        outline.top = all.iter().map(|alike| alike.member).collect();
        for rule in &rows.rules {
            let own = rows.spell(&rule.rhs);
            let number = rule.meaning.natural().filter(|&number| number <= last);
            if number.and_then(|number| speller.forms.get(&number)).is_none_or(|first| text(first) != own) {
                let member = outline.add_free(rule.meaning.clone(), own);
                outline.top.push(member);
            }
        }
        Ok((outline, all.iter().map(|alike| alike.count).sum()))
    }

    fn add_free(&mut self, meaning: Term, text: String) -> Member {
        let (place, _) = self.phrases.insert_full((meaning, text));
        self.free.insert(place);
        Member::Listed(place)
    }
}

fn irregular(speller: &Speller<'_>) -> BTreeSet<u64> {
    let mut irregular = BTreeSet::new();
    for (&row, text) in speller.forms.range(speller.listed_below()..) {
        let is_counted = speller.bases.below(row).is_some_and(|base| row / base < MOST_LISTED);
        let is_product = matches!(speller.bases.parts(row), Parts::Product { .. });
        if is_counted && (is_product || speller.predict(row).is_some_and(|(_, predicted)| predicted == *text)) {
            continue;
        }
        irregular.insert(row);
        let mut number = row;
        while let Parts::Sum { low, .. } = speller.bases.parts(number)
            && low >= speller.listed_below()
            && matches!(speller.bases.parts(low), Parts::Sum { .. })
        {
            irregular.insert(low);
            number = low;
        }
    }
    irregular
}

impl Builder<'_> {
    fn listed(&mut self, number: u64) -> Option<Alike> {
        let part = self.speller.low_part(number)?;
        Some(Alike { member: self.outline.add_free(Term::int(number), text(&part.text)), number, part, count: 1 })
    }

    /// It recurses once for each base.
    fn up_to(&mut self, last: u64) -> Result<Rc<[Alike]>> {
        if let Some(known) = self.up_to.get(&last) {
            return Ok(known.clone());
        }
        let (speller, small) = (self.speller, self.speller.listed_below());
        let listed = (1..=last.min(small - 1)).chain(self.irregular.range(..=last).copied()).collect_vec();
        let mut all = listed.into_iter().filter_map(|number| self.listed(number)).collect_vec();
        for &base in speller.bases.chain.iter().filter(|&&base| (small..=last).contains(&base)) {
            let end = speller.bases.above(base).map_or(last, |next| last.min(next - 1));
            for high in (1..MOST_LISTED.min(end / base + 1)).map(|factor| factor * base) {
                if let Some(product) = self.listed(high) {
                    all.push(product);
                    self.add_sums(high, base, (base - 1).min(end - high), &mut all)?;
                }
                self.budget.check(Limit::Rules, all.len())?;
            }
        }
        Ok(self.up_to.entry(last).or_insert(all.into()).clone())
    }

    fn add_sums(&mut self, high: u64, base: u64, last: u64, all: &mut Vec<Alike>) -> Result<()> {
        let speller = self.speller;
        let (patterns, _) = speller.patterns(Layer { base, is_sum: true });
        let Some(part) = speller.high_part(high, base) else { return Ok(()) };
        let takes = patterns.iter().map(|own| own.operation == Operation::Sum && own.takes(0, &part, speller.bases));
        let key = (base, last, takes.collect_vec());
        let taken = self.irregular.range(high..=high + last).map(|row| row - high).collect_vec();
        let shares = match self.shares.get(&key).filter(|_| taken.is_empty()) {
            Some(known) => known.clone(),
            None => self.share_out(&key, &taken)?,
        };
        if taken.is_empty() {
            self.shares.insert(key, shares.clone());
        }
        for &(place, lows, count) in shares.iter() {
            let join = &patterns[place].join;
            let trimmed = text(join.trims[0].of(&part.text).unwrap_or_default());
            let sum = Sum {
                high: self.outline.phrases.insert_full((Term::int(high), trimmed)).0,
                lows,
                base,
                is_low_first: join.is_low_first,
                texts: join.texts.each_ref().map(|own| text(own)),
            };
            let part = Part { value: high + 1, text: part.text.clone(), head: Some(part.text.clone()) };
            all.push(Alike { member: Member::Sum(self.outline.sums.insert_full(sum).0), number: high, part, count });
        }
        Ok(())
    }

    /// Gives each low part, but for those that are `taken`, to the first pattern that is for it.
    fn share_out(&mut self, (base, last, takes_high): &(u64, u64, Vec<bool>), taken: &[u64]) -> Result<Shares> {
        let (bases, (patterns, reach)) =
            (self.speller.bases, self.speller.patterns(Layer { base: *base, is_sum: true }));
        let mut shares: OrderedMap<usize, (Vec<Member>, u64)> = OrderedMap::default();
        for low in self.up_to((*last).min(reach.saturating_sub(1)))?.iter() {
            let is_for = |&place: &usize| takes_high[place] && patterns[place].takes(1, &low.part, bases);
            let Some(place) = (0..patterns.len()).find(is_for).filter(|&place| patterns[place].is_supported) else {
                continue;
            };
            let member = match low.member {
                Member::Listed(_) if taken.binary_search(&low.number).is_ok() => continue,
                Member::Listed(_) => {
                    let trimmed = text(patterns[place].join.trims[1].of(&low.part.text).unwrap_or_default());
                    Member::Listed(self.outline.phrases.insert_full((Term::int(low.number), trimmed)).0)
                }
                sum => sum,
            };
            let (members, count) = shares.entry(place).or_default();
            members.push(member);
            *count += low.count;
        }
        let share = |(place, (members, count))| (place, self.outline.groups.insert_full(members).0, count);
        Ok(shares.into_iter().map(share).collect())
    }
}
