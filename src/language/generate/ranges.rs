//! Bounds on the integers that a meaning can come to.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::model::meaning::{Polynomial, Term};

/// The most ranges kept for one non-terminal.
const MOST_RANGES: usize = 24;

/// A round joins one pair for this many ranges: a share keeps the rounds few, and a small one the cover tight.
const RANGES_PER_JOIN: usize = 8;

/// The integers `low`, `low + step`, and so on up to `high`. A lone integer has the step zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Range {
    pub low: BigInt,
    pub high: BigInt,
    pub step: BigInt,
}

impl Range {
    pub fn only(value: BigInt) -> Self {
        Self { low: value.clone(), high: value, step: BigInt::zero() }
    }

    pub fn up_to(high: BigInt) -> Self {
        let step = if high.is_zero() { BigInt::zero() } else { BigInt::one() };
        Self { low: BigInt::zero(), high, step }
    }

    pub fn contains(&self, value: &BigInt) -> bool {
        self.low <= *value
            && *value <= self.high
            && (self.step.is_zero() || (value - &self.low).is_multiple_of(&self.step))
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: (&self.low).min(&other.low).clone(),
            high: (&self.high).max(&other.high).clone(),
            step: self.step.gcd(&other.step).gcd(&(&self.low - &other.low)),
        }
    }

    /// Two ranges that share out this one, which must hold several integers.
    pub fn halves(&self) -> [Self; 2] {
        let middle = &self.low + (&self.high - &self.low) / &self.step / 2_u8 * &self.step;
        [(self.low.clone(), middle.clone()), (middle + &self.step, self.high.clone())]
            .map(|(low, high)| if low == high { Self::only(low) } else { Self { low, high, step: self.step.clone() } })
    }

    fn plus(&self, other: &Self) -> Self {
        Self { low: &self.low + &other.low, high: &self.high + &other.high, step: self.step.gcd(&other.step) }
    }

    fn times(&self, other: &Self) -> Self {
        let corners = itertools::iproduct!([&self.low, &self.high], [&other.low, &other.high]).map(|(a, b)| a * b);
        let (low, high) = corners.minmax().into_option().expect("there are four corners");
        let step = (&self.low * &other.step).gcd(&(&other.low * &self.step)).gcd(&(&self.step * &other.step));
        Self { low, high, step }
    }

    /// What a polynomial comes to, or `None` if one of its factors is never an integer.
    pub fn of(sum: &Polynomial, slot: impl Fn(usize) -> Option<Self>) -> Option<Self> {
        sum.iter().try_fold(Self::only(BigInt::zero()), |total, (factors, coefficient)| {
            let product = factors.iter().try_fold(Self::only(coefficient.clone()), |product, factor| match factor {
                Term::Slot(number) => Some(product.times(&slot(*number)?)),
                _ => None,
            });
            Some(total.plus(&product?))
        })
    }
}

/// A few ranges that cover all of `ranges`, made by joining the neighbours that add the fewest integers.
pub(super) fn covering(mut ranges: Vec<Range>) -> Vec<Range> {
    ranges.sort();
    ranges.dedup();
    let size =
        |range: &Range| if range.step.is_zero() { BigInt::one() } else { (&range.high - &range.low) / &range.step + 1 };
    while ranges.len() > MOST_RANGES {
        let added = ranges.iter().tuple_windows().map(|(a, b)| size(&a.hull(b)) - size(a) - size(b));
        let cheapest = added.enumerate().sorted_by(|a, b| a.1.cmp(&b.1)).take(ranges.len().div_ceil(RANGES_PER_JOIN));
        for at in cheapest.map(|(at, _)| at).sorted().rev() {
            let next = ranges.remove(at + 1);
            ranges[at] = ranges[at].hull(&next);
        }
    }
    ranges
}
