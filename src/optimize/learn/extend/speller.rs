//! Spells any number from the rows and their patterns, which are learned base by base, the products first.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::condition::Part;
use super::patterns::{self, Case, Evidence, Example, MOST_EXAMPLES, Operation, Pattern};
use crate::optimize::learn::bases::{Bases, Forms, LONGEST, Parts};
use crate::optimize::learn::pool::Letter;

/// The numbers below the greatest base up to this are listed one by one, and factors are less than it.
pub(super) const MOST_LISTED: u64 = 10_000;
/// Up to this base, a round number may be a sum or a word, which only a list can hold.
pub(super) const SMALL_BASE: u64 = 20;
/// To see which rows the others predict, they are hidden in at most so many turns.
const TURNS: usize = 24;

/// The sums, or the products, on one base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Layer {
    pub base: u64,
    pub is_sum: bool,
}

struct Learned {
    patterns: Vec<Pattern>,
    /// Factors and low parts are less than this: the base above the greatest that the patterns were seen with.
    reach: u64,
}

pub(super) struct Speller<'a> {
    pub forms: &'a Forms,
    pub bases: &'a Bases,
    layers: BTreeMap<Layer, Learned>,
    spelled: RefCell<FxHashMap<u64, Option<Rc<[Letter]>>>>,
}

impl<'a> Speller<'a> {
    /// A `seed` other than 0 gives another plausible analysis.
    pub fn new(forms: &'a Forms, bases: &'a Bases, seed: u64) -> Self {
        let mut speller = Self { forms, bases, layers: BTreeMap::new(), spelled: RefCell::default() };
        // Products are built on one another, so a second turn has parts that the first lacked.
        let turns = |layer: Layer| std::iter::repeat_n(layer, if layer.is_sum { 1 } else { 2 });
        for layer in speller.all_layers().into_iter().flat_map(turns) {
            let (numbers, examples) = speller.examples(layer);
            let (patterns, _) = speller.learn(layer, &examples, seed);
            let is_right = |&(_, example): &(&u64, &Example<'_>)| speller.is_right(&patterns, example);
            let greatest =
                numbers.iter().zip(&examples).filter(is_right).map(|(&number, _)| speller.least_part(number));
            let reach = greatest.max().map_or(0, |part| bases.above(part).unwrap_or(part.saturating_add(1)));
            speller.layers.insert(layer, Learned { patterns, reach });
            speller.spelled.get_mut().clear();
        }
        speller
    }

    fn all_layers(&self) -> Vec<Layer> {
        itertools::iproduct!(&self.bases.chain, [false, true]).map(|(&base, is_sum)| Layer { base, is_sum }).collect()
    }

    pub fn layer_of(&self, number: u64) -> Option<Layer> {
        let base = self.bases.below(number)?;
        match self.bases.parts(number) {
            Parts::Word => None,
            parts => Some(Layer { base, is_sum: matches!(parts, Parts::Sum { .. }) }),
        }
    }

    /// Whether it is less than twice the first base, or twice ten. Many languages have words of their own there.
    pub fn is_a_teen(&self, number: u64) -> bool {
        let is_first = |base: u64| self.bases.below(base - 1).is_none() || base == 10;
        self.bases.below(number).is_some_and(|base| is_first(base) && number - base < base)
    }

    /// The sums above the teens whose parts are known, and whose rows the patterns do not give.
    pub fn unexplained(&self) -> Vec<u64> {
        let is_sum = |number: u64| self.layer_of(number).is_some_and(|layer| layer.is_sum) && !self.is_a_teen(number);
        let rows = self.forms.iter().filter(|&(&number, _)| is_sum(number) && !self.cases(number).is_empty());
        rows.filter(|&(&number, text)| self.predict(number).is_none_or(|own| own.1 != *text))
            .map(|row| *row.0)
            .collect()
    }

    /// The factor of a product, or the low part of a sum.
    pub fn least_part(&self, number: u64) -> u64 {
        match self.bases.parts(number) {
            Parts::Word => number,
            Parts::Product { factor, .. } => factor,
            Parts::Sum { low, .. } => low,
        }
    }

    /// The numbers below this are listed, and of the greater ones the products.
    pub fn listed_below(&self) -> u64 {
        self.bases.below(MOST_LISTED).filter(|&base| base > SMALL_BASE).unwrap_or(MOST_LISTED)
    }

    /// The patterns of a layer, and the least factor or low part that they are not for.
    pub fn patterns(&self, layer: Layer) -> (&[Pattern], u64) {
        self.layers.get(&layer).map_or((&[], 0), |learned| (&learned.patterns, learned.reach))
    }

    pub fn spell(&self, number: u64) -> Option<Rc<[Letter]>> {
        if let Some(known) = self.spelled.borrow().get(&number) {
            return known.clone();
        }
        let text = match self.forms.get(&number) {
            Some(text) => Some(Rc::from(&text[..])),
            None => self.predict(number).map(|(_, text)| text.into()),
        };
        self.spelled.borrow_mut().insert(number, text.clone());
        text
    }

    /// What the patterns give, even for a row, with the place of the one that gives it.
    pub fn predict(&self, number: u64) -> Option<(usize, Vec<Letter>)> {
        let (patterns, reach) = self.patterns(self.layer_of(number)?);
        let is_too_large = self
            .bases
            .below(number)
            .is_some_and(|base| number / base >= MOST_LISTED || base <= SMALL_BASE && number >= MOST_LISTED);
        if self.least_part(number) >= reach || is_too_large {
            return None;
        }
        patterns::apply(patterns, &self.cases(number), self.bases).filter(|(_, text)| !text.is_empty())
    }

    /// A number as the high part of a sum on `base`.
    pub fn high_part(&self, high: u64, base: u64) -> Option<Part> {
        Some(Part { value: high / self.bases.step(base), text: self.spell(high)?, head: None })
    }

    /// A number as the low part of a sum. The sums that are not listed are all alike if their high parts are.
    pub fn low_part(&self, low: u64) -> Option<Part> {
        let text = self.spell(low)?;
        Some(match self.bases.parts(low) {
            Parts::Sum { high, .. } if low >= self.listed_below() => {
                Part { value: high + 1, head: Some(self.spell(high).unwrap_or(text.clone())), text }
            }
            _ => Part { value: low, text, head: None },
        })
    }

    /// The ways to take a number apart whose parts can be spelled.
    pub fn cases(&self, number: u64) -> Vec<Case> {
        let Some(base) = self.bases.below(number) else { return Vec::new() };
        let of_two = |operation, high, low| {
            Some(Case { operation, parts: vec![self.high_part(high, base)?, self.low_part(low)?] })
        };
        match self.bases.parts(number) {
            Parts::Word => Vec::new(),
            Parts::Product { factor, .. } => {
                let part = |value: u64, times: u64| Some(Part { value, text: self.spell(value * times)?, head: None });
                let product = part(factor, 1).map(|part| Case { operation: Operation::Product, parts: vec![part] });
                // Each word of a factor may agree with the base, so 213,000 is also tried as 200,000 and 13,000.
                let of_products = match self.bases.parts(factor) {
                    Parts::Sum { high, low } => part(high, base).zip(part(low, base)),
                    _ => None,
                };
                let sum =
                    of_products.map(|parts| Case { operation: Operation::Sum, parts: <[_; 2]>::from(parts).into() });
                product.into_iter().chain(sum).collect()
            }
            Parts::Sum { high, low } => {
                let step = self.bases.step(base);
                let short = step - number % step;
                let is_near = number < self.listed_below() && 2 * short <= step && self.bases.below(short).is_none();
                let difference = if is_near { of_two(Operation::Difference, number + short, short) } else { None };
                of_two(Operation::Sum, high, low).into_iter().chain(difference).collect()
            }
        }
    }

    /// The rows of a layer whose parts can be spelled, and their numbers.
    fn examples(&self, layer: Layer) -> (Vec<u64>, Vec<Example<'a>>) {
        let rows = self.forms.range(layer.base..self.bases.above(layer.base).unwrap_or(u64::MAX));
        let rows = rows.filter(|&(&number, text)| self.layer_of(number) == Some(layer) && text.len() <= LONGEST);
        let example = |(&number, text): (&u64, &'a Vec<Letter>)| {
            let stands_apart = if layer.is_sum { self.is_a_teen(number) } else { number == layer.base };
            (number, Example { text, cases: self.cases(number), stands_apart })
        };
        let is_short = |case: &Case| case.parts.iter().all(|part| part.text.len() <= LONGEST);
        rows.map(example).filter(|(_, own)| !own.cases.is_empty() && own.cases.iter().all(is_short)).unzip()
    }

    fn is_right(&self, patterns: &[Pattern], example: &Example<'_>) -> bool {
        patterns::apply(patterns, &example.cases, self.bases).is_some_and(|(_, text)| text == example.text)
    }

    /// The patterns, and the places of the examples that they rest on. Of too many examples it takes some from all
    /// over, and then adds those that it gets wrong.
    fn learn(&self, layer: Layer, examples: &[Example<'_>], seed: u64) -> (Vec<Pattern>, Vec<usize>) {
        let all = (0..examples.len()).collect_vec();
        let mut taken = if all.len() <= MOST_EXAMPLES { all.clone() } else { spread(&all, MOST_EXAMPLES / 2) };
        loop {
            let evidence = self.evidence(layer, examples, &taken, seed);
            let patterns = evidence.patterns(evidence.all);
            let is_missed = |place: &usize| !taken.contains(place) && !self.is_right(&patterns, &examples[*place]);
            let missed = all.iter().copied().filter(is_missed).collect_vec();
            let room = (MOST_EXAMPLES - taken.len()).min(MOST_EXAMPLES / 8);
            if missed.is_empty() || room == 0 {
                return (patterns, taken);
            }
            taken.extend(spread(&missed, room));
        }
    }

    fn evidence(&self, layer: Layer, examples: &[Example<'_>], taken: &[usize], seed: u64) -> Evidence {
        let taken = taken.iter().map(|&place| &examples[place]).collect_vec();
        Evidence::of(&taken, &self.forms[&layer.base], self.bases, seed)
    }

    /// How many rows get their text from patterns that were learned without them. The bases stay as they are.
    pub fn predicted_from_the_others(&self) -> usize {
        let of_layer = |layer: Layer| {
            let (_, examples) = self.examples(layer);
            let (patterns, taken) = self.learn(layer, &examples, 0);
            let unseen = (0..examples.len()).filter(|place| !taken.contains(place));
            let mut right = unseen.filter(|&place| self.is_right(&patterns, &examples[place])).count();
            let evidence = self.evidence(layer, &examples, &taken, 0);
            for turn in 0..TURNS.min(taken.len()) {
                let hidden = (turn..taken.len()).step_by(TURNS);
                let patterns = evidence.patterns(hidden.clone().fold(evidence.all, |seen, bit| seen & !(1 << bit)));
                right += hidden.filter(|&bit| self.is_right(&patterns, &examples[taken[bit]])).count();
            }
            right
        };
        self.all_layers().into_iter().map(of_layer).sum()
    }
}

/// At most `count` of the places, evenly apart but for a drift that keeps them from one last digit.
fn spread(places: &[usize], count: usize) -> Vec<usize> {
    if places.len() <= count {
        return places.to_vec();
    }
    let stride = places.len() / count;
    (0..count).map(|turn| places[turn * places.len() / count + turn * 7 % stride]).collect()
}
