//! Sets of numbers as sorted runs, and how a divisor splits them into quotients and remainders.

use itertools::Itertools;

use crate::model::ids::OrderedMap;

/// A first and a last number.
pub(super) type Run = (u64, u64);

/// Runs that neither touch nor overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Numbers(Vec<Run>);

impl Numbers {
    pub fn between(low: u64, high: u64) -> Self {
        Self::from_runs([(low, high)])
    }

    pub fn from_runs(runs: impl IntoIterator<Item = Run>) -> Self {
        let sorted = runs.into_iter().filter(|(low, high)| low <= high).sorted_unstable();
        Self(sorted.coalesce(|a, b| if b.0 <= a.1 + 1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }).collect())
    }

    pub fn runs(&self) -> &[Run] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn count(&self) -> u64 {
        self.0.iter().map(|(low, high)| high - low + 1).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = u64> + Clone {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    pub fn within(&self, low: u64, high: u64) -> Self {
        Self::from_runs(self.0.iter().map(|run| (run.0.max(low), run.1.min(high))))
    }

    /// Pairs of quotients and remainders. Every number is in just one pair's product.
    pub fn divided(&self, divisor: u64) -> Vec<(Self, Self)> {
        let mut partly: OrderedMap<u64, Vec<Run>> = OrderedMap::default();
        let mut pairs = Vec::new();
        for &(low, high) in &self.0 {
            let (first, last) = (low / divisor, high / divisor);
            for quotient in [first, last] {
                let base = quotient * divisor;
                partly.entry(quotient).or_default().push((low.max(base) - base, (high - base).min(divisor - 1)));
            }
            if first + 1 < last {
                pairs.push((Self::between(first + 1, last - 1), Self::between(0, divisor - 1)));
            }
        }
        pairs.extend(
            partly.into_iter().map(|(quotient, rest)| (Self::between(quotient, quotient), Self::from_runs(rest))),
        );
        merged(pairs)
    }
}

/// Joins the pairs that have the same remainders.
pub(super) fn merged(pairs: impl IntoIterator<Item = (Numbers, Numbers)>) -> Vec<(Numbers, Numbers)> {
    let mut by_remainders: OrderedMap<Numbers, Vec<Run>> = OrderedMap::default();
    for (quotients, remainders) in pairs.into_iter().filter(|(_, remainders)| !remainders.is_empty()) {
        by_remainders.entry(remainders).or_default().extend(quotients.0);
    }
    let pairs = by_remainders.into_iter().map(|(remainders, quotients)| (Numbers::from_runs(quotients), remainders));
    pairs
        .sorted_by_key(|(quotients, remainders)| (quotients.0.first().copied(), remainders.0.first().copied()))
        .collect()
}
