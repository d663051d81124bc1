//! Finds the bases of a numeral system from its rows: tens, twenties, sixes, myriads or lakhs.
//!
//! A chain of bases, each a multiple of the one before, says which numbers a numeral is made of: 345 is 3, 100, 40
//! and 5 by `10, 100`, and 17, 20 and 5 by `20`. A row *costs* the share of its letters that the rows of those numbers
//! leave unexplained. The cheapest chain is a shortest path over the candidates, in rising order.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::pool::Letter;

/// The first text of each number.
pub(super) type Forms = BTreeMap<u64, Vec<Letter>>;

/// The first base is at most this.
const LARGEST_FIRST: u64 = 20;
/// What a base costs, in rows. A power of ten, or a product of earlier bases, is expected: a new word there is a base.
const EXPECTED_BASE: f64 = -0.5;
const OTHER_BASE: f64 = 1.2;
/// What a letter costs that a part has and the whole lacks.
const MISSING_LETTER: f64 = 0.5;
/// A row that costs less is built on the base before it, and is no candidate.
const NEW_WORD: f64 = 0.3;
/// A row that costs more has its parts' letters by chance.
const UNRELATED: f64 = 0.6;
/// The most rows that vote on a base, and the most unexpected bases that are tried after it.
const MOST_VOTES: usize = 300;
const MOST_UNEXPECTED: usize = 6;
/// A longer text has no vote, since comparing two takes quadratic time.
pub(super) const LONGEST: usize = 300;

/// How a number is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parts {
    Word,
    Product { factor: u64, base: u64 },
    Sum { high: u64, low: u64 },
}

#[derive(Clone, Debug, Default)]
pub(super) struct Bases {
    /// Rising.
    pub chain: Vec<u64>,
    /// Round numbers that are sums, so that nothing is added to them: French 71 is not 70 + 1, since 70 is 60 + 10.
    sums: BTreeSet<u64>,
    /// Multiples of a lower base that are words, so that units are added to them: 30, in a system of twenties.
    words: BTreeSet<u64>,
}

impl Bases {
    pub fn of(forms: &Forms, is_sign: &dyn Fn(Letter) -> bool) -> Self {
        let bare = |text: &[Letter]| text.iter().copied().filter(|&letter| !is_sign(letter)).collect_vec();
        let voters = forms.iter().filter(|(number, text)| **number > 0 && text.len() <= LONGEST);
        let forms: Forms = voters.map(|(&number, text)| (number, bare(text))).collect();
        let mut bases = Self { chain: cheapest_chain(&forms), ..Self::default() };
        for (&number, text) in forms.range(..=LARGEST_FIRST * LARGEST_FIRST) {
            let Some(base) = bases.below(number).filter(|&base| base < number && base <= LARGEST_FIRST) else {
                continue;
            };
            let step = bases.step(base);
            if number % step != 0 {
                continue;
            }
            let high = bases.augend(number - 1, base);
            let parts = forms.get(&high).zip(forms.get(&(number - high)));
            match parts.is_some_and(|(high, low)| holds_most_of(text, &[high, low])) {
                true => bases.sums.insert(number),
                false => bases.words.insert(number),
            };
        }
        bases
    }

    /// The greatest base that is not above the number.
    pub fn below(&self, number: u64) -> Option<u64> {
        self.chain.iter().rev().copied().find(|&base| base <= number)
    }

    /// The least base above the number.
    pub fn above(&self, number: u64) -> Option<u64> {
        self.chain.iter().copied().find(|&base| base > number)
    }

    /// How far apart the numbers may be that others are added to. Among twenties, that is ten.
    pub fn step(&self, base: u64) -> u64 {
        self.below(base - 1).filter(|&lower| base == 2 * lower && base <= LARGEST_FIRST).unwrap_or(base)
    }

    fn augend(&self, number: u64, base: u64) -> u64 {
        let step = self.step(base);
        let mut high = number - number % step;
        while self.sums.contains(&high) || !high.is_multiple_of(base) && !self.words.contains(&high) {
            high -= step;
        }
        high
    }

    pub fn parts(&self, number: u64) -> Parts {
        let Some(base) = self.below(number) else { return Parts::Word };
        match self.augend(number, base) {
            high if high < number => Parts::Sum { high, low: number - high },
            _ if number.is_multiple_of(base) => Parts::Product { factor: number / base, base },
            _ => Parts::Word,
        }
    }
}

/// The chain is empty if no base explains anything.
fn cheapest_chain(forms: &Forms) -> Vec<u64> {
    // For each base, the cheapest chain that ends in it, with the cost of the rows below it.
    let mut open: BTreeMap<u64, (f64, Vec<u64>)> = BTreeMap::from([(1, (0.0, Vec::new()))]);
    let mut best = (f64::INFINITY, Vec::new());
    let votes = voters(forms);
    while let Some((base, (spent, chain))) = open.pop_first() {
        let bases = Bases { chain, ..Bases::default() };
        let costs = votes.range(base..).map(|&number| (number, cost(number, &bases, forms))).collect_vec();
        let up_to = |end: u64| spent + costs.iter().filter(|vote| vote.0 < end).map(|vote| vote.1).sum::<f64>();
        for (next, price) in candidates(&bases, forms) {
            // Ten is expected, but is no base below twenty if the numbers between them are words of their own.
            let between = costs.iter().filter(|vote| vote.0 > base && vote.0 < next).map(|vote| vote.1).collect_vec();
            if base > 1 && next == 2 * base && between.iter().all(|&cost| cost > UNRELATED) {
                continue;
            }
            let total = up_to(next) + price;
            if open.get(&next).is_none_or(|(known, _)| total < *known) {
                open.insert(next, (total, [&bases.chain[..], &[next]].concat()));
            }
        }
        if up_to(u64::MAX) < best.0 {
            best = (up_to(u64::MAX), bases.chain);
        }
    }
    best.1
}

/// Of a long table: the first rows, the roundest, and some from all over.
fn voters(forms: &Forms) -> BTreeSet<u64> {
    let share = MOST_VOTES / 3;
    if forms.len() <= 2 * MOST_VOTES {
        return forms.keys().copied().collect();
    }
    let is_round = |number: &&u64| number.is_multiple_of(10_u64.pow(number.ilog10()));
    // An odd stride that is no multiple of 3 or 5 meets every last digit in the usual bases.
    let stride = (forms.len() / (2 * share)..).find(|stride| [2, 3, 5].iter().all(|small| stride % small != 0));
    let numbers = || forms.keys();
    let spread = numbers().step_by(stride.unwrap_or(1));
    numbers().take(share).chain(numbers().filter(is_round)).chain(spread).copied().collect()
}

/// The numbers that may be the next base, each with its price.
fn candidates(bases: &Bases, forms: &Forms) -> Vec<(u64, f64)> {
    let base = bases.chain.last().copied().unwrap_or(1);
    let last = if base == 1 { LARGEST_FIRST } else { base.saturating_mul(base.max(100)) };
    let is_expected = |number: u64| number == 10_u64.pow(number.ilog10()) || bases.chain.contains(&(number / base));
    let is_built_on = |number: u64, text: &[Letter]| {
        let next = [number.saturating_add(1), number.saturating_add(2), number.saturating_mul(2)];
        next.iter().filter_map(|next| forms.get(next)).any(|next| holds_most_of(next, &[text]))
    };
    let multiples = forms.range(base..=last).filter(|&(&number, _)| number > base && number % base == 0);
    let (expected, others): (Vec<_>, Vec<_>) = multiples.partition(|&(&number, _)| is_expected(number));
    // Georgian 1,000 is "ten hundred", and only 2,000 shows that it is a base.
    let is_new = |number: u64| {
        [number, number.saturating_mul(2)]
            .iter()
            .any(|own| forms.contains_key(own) && cost(*own, bases, forms) >= NEW_WORD)
    };
    let others = others.into_iter().filter(|&(&number, text)| is_built_on(number, text) && is_new(number));
    let others = others.take(MOST_UNEXPECTED);
    let expected =
        expected.into_iter().filter(|&(&number, _)| is_new(number)).map(|(&number, _)| (number, EXPECTED_BASE));
    expected.chain(others.map(|(&number, _)| (number, OTHER_BASE))).collect()
}

/// From 0, for a row that is just its parts, to 1 for one that has nothing of them.
fn cost(number: u64, bases: &Bases, forms: &Forms) -> f64 {
    let text = &forms[&number];
    let mut pieces = Vec::new();
    if !bases.chain.contains(&number) {
        add_pieces(number, bases, forms, &mut pieces);
    }
    let shared: usize = shared_letters(text, &pieces).iter().sum();
    let missing = pieces.iter().map(|piece| piece.len()).sum::<usize>() - shared;
    (((text.len() - shared) as f64 + MISSING_LETTER * missing as f64) / text.len().max(1) as f64).min(1.0)
}

/// The rows that a number is made of. The word of a base is its row without the word for one.
fn add_pieces<'a>(number: u64, bases: &Bases, forms: &'a Forms, pieces: &mut Vec<&'a [Letter]>) {
    let parts = match bases.parts(number) {
        Parts::Word | Parts::Product { factor: 1, .. } => Vec::new(),
        Parts::Product { factor, base } => {
            let (word, one) = (&forms[&base][..], forms.get(&1).map_or(&[][..], Vec::as_slice));
            pieces.push(word.strip_prefix(one).or(word.strip_suffix(one)).unwrap_or(word));
            vec![factor]
        }
        Parts::Sum { high, low } => vec![high, low],
    };
    for part in parts {
        match forms.get(&part) {
            Some(text) => pieces.push(text),
            None => add_pieces(part, bases, forms, pieces),
        }
    }
}

fn holds_most_of(text: &[Letter], pieces: &[&[Letter]]) -> bool {
    shared_letters(text, pieces).iter().zip(pieces).all(|(shared, piece)| 5 * shared >= 3 * piece.len().max(1))
}

/// For each piece, the longest run of it in the text. A letter of the text serves one piece, and the longest go first.
fn shared_letters(text: &[Letter], pieces: &[&[Letter]]) -> Vec<usize> {
    let (mut free, mut shared) = (text.iter().copied().map(Some).collect_vec(), vec![0; pieces.len()]);
    for (place, piece) in pieces.iter().enumerate().sorted_by_key(|(_, piece)| std::cmp::Reverse(piece.len())) {
        let run = |(at, from): (usize, usize)| {
            (free[at..].iter().zip(&piece[from..]).take_while(|(free, letter)| **free == Some(**letter)).count(), at)
        };
        // Most pieces stand whole, which is far quicker to find.
        let whole = (0..text.len()).rev().map(|at| run((at, 0))).find(|&(length, _)| length == piece.len());
        let longest = || itertools::iproduct!(0..text.len(), 0..piece.len()).map(run).max();
        let (length, at) = whole.or_else(longest).unwrap_or((0, 0));
        // One letter of a longer word is there by chance.
        if length > 1 || piece.len() <= 2 {
            free[at..at + length].fill(None);
            shared[place] = length;
        }
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A system without exceptions, in which each number below the first base and each base is a word of its own.
    fn regular(chain: &[u64], numbers: impl Iterator<Item = u64>) -> Bases {
        fn spell(number: u64, bases: &Bases) -> Vec<Letter> {
            match bases.parts(number) {
                Parts::Word | Parts::Product { factor: 1, .. } => (0..4).map(|at| 4 * number as Letter + at).collect(),
                Parts::Product { factor, base } => [spell(factor, bases), spell(base, bases)].concat(),
                Parts::Sum { high, low } => [spell(high, bases), spell(low, bases)].concat(),
            }
        }
        let bases = Bases { chain: chain.to_vec(), ..Bases::default() };
        Bases::of(&numbers.map(|number| (number, spell(number, &bases))).collect(), &|_| false)
    }

    #[test]
    fn the_bases_of_a_regular_system_are_found() {
        for chain in [&[10, 100, 1_000][..], &[6, 36, 216, 1_296], &[12, 144, 1_728], &[5, 20, 400], &[10, 20, 100]] {
            assert_eq!(regular(chain, 1..3_000).chain, chain);
        }
        let lakhs = [10, 100, 1_000, 100_000];
        assert_eq!(regular(&lakhs, (1..=100).chain((1..300).map(|factor| 1_000 * factor))).chain, lakhs);
    }

    #[test]
    fn units_are_added_to_no_sum() {
        let bases = Bases { chain: vec![10, 100], sums: [70].into(), ..Bases::default() };
        assert_eq!([61, 71].map(|number| bases.parts(number)), [1, 11].map(|low| Parts::Sum { high: 60, low }));
    }
}
