//! What an exception may depend on: the value of one part, or the letters at its ends.

use std::rc::Rc;

use crate::optimize::learn::bases::{Bases, Parts};
use crate::optimize::learn::pool::Letter;

/// A part of a numeral. For the high part of a sum, the value is its factor.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub value: u64,
    pub text: Rc<[Letter]>,
    /// For a low part that is not listed: the text of its own high part. It is known by that alone, and cannot be trimmed.
    pub head: Option<Rc<[Letter]>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Measure {
    Value,
    /// The unit or teen that it ends in, or else the base of its last multiple. Nouns agree with this.
    Last,
    Remainder(u64),
    /// How often it has this base, beside the greater ones.
    Digit(u64),
    /// 1 for a sum, and otherwise 0.
    IsSum,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Condition {
    /// Both ends are included.
    Between(Measure, u64, u64),
    Begins(Vec<Letter>),
    Ends(Vec<Letter>),
}

impl Measure {
    fn of(self, value: u64, bases: &Bases) -> u64 {
        match (self, bases.parts(value)) {
            (Self::Value, _) | (Self::Last, Parts::Word) => value,
            (Self::Last, _) if value < 2 * unit(bases) => value,
            (Self::Last, Parts::Sum { low, .. }) => self.of(low, bases),
            (Self::Last, Parts::Product { base, .. }) => base.max(2 * unit(bases)),
            (Self::Remainder(base), _) => value % base,
            (Self::Digit(base), _) => bases.above(base).map_or(value, |next| value % next) / base,
            (Self::IsSum, parts) => u64::from(matches!(parts, Parts::Sum { .. })),
        }
    }
}

/// The base that units are added to. Five only builds the units.
fn unit(bases: &Bases) -> u64 {
    if bases.chain.contains(&10) { 10 } else { bases.chain.first().copied().unwrap_or(1) }
}

impl Condition {
    pub fn holds(&self, part: &Part, bases: &Bases) -> bool {
        let text = part.head.as_ref().unwrap_or(&part.text);
        match self {
            Self::Between(measure, least, most) => (*least..=*most).contains(&measure.of(part.value, bases)),
            Self::Begins(letters) => text.starts_with(letters),
            Self::Ends(letters) => text.ends_with(letters),
        }
    }

    /// The conditions that a part suggests, each with its cost in rows. The costs are tuning values: of two
    /// conditions that fit the rows, the one that numerals depend on more often is the cheaper.
    pub fn suggested_by(part: &Part, is_low: bool, bases: &Bases) -> Vec<(Self, f64)> {
        let (unit, mut all) = (unit(bases), Vec::new());
        let mut is = |measure: Measure, cost: f64| {
            let own = measure.of(part.value, bases);
            all.push((Self::Between(measure, own, own), cost));
        };
        is(Measure::Value, if part.value <= 2 || bases.chain.contains(&part.value) { 0.9 } else { 2.5 });
        is(Measure::Last, 1.0);
        is(Measure::IsSum, 1.1);
        for &base in &bases.chain {
            is(Measure::Remainder(base), if base == unit { 1.2 } else { 1.3 });
            is(Measure::Digit(base), if base == unit { 1.3 } else { 1.1 });
        }
        let mut parted_at = |measure: Measure, least: u64, cost: f64| {
            all.push((Self::Between(measure, 0, least - 1), cost));
            all.push((Self::Between(measure, least, u64::MAX), cost));
        };
        for &base in &bases.chain {
            parted_at(Measure::Value, base, 0.8);
            parted_at(Measure::Value, base.saturating_add(1), 1.0);
            parted_at(Measure::Value, base.saturating_mul(2), 1.0);
            parted_at(Measure::Remainder(base), 1, 0.95);
        }
        let last_two = bases.above(2 * unit).map(Measure::Remainder);
        for (measure, least) in itertools::iproduct!(last_two, [unit, unit + 1, 2 * unit, 2 * unit + 1]) {
            parted_at(measure, least, 1.1);
        }
        // The dual, the paucal, the units and the teens.
        for (least, most) in [(1, 2), (2, 4), (3, 4), (3, unit), (1, unit - 1), (2, unit - 1), (unit + 1, 2 * unit - 1)]
        {
            all.push((Self::Between(Measure::Last, least, most), 1.15));
            all.extend(last_two.map(|measure| (Self::Between(measure, least, most), 1.2)));
        }
        // Most numerals have the high part first, so that its end meets the beginning of the low one.
        let (text, (front, back)) =
            (part.head.as_ref().unwrap_or(&part.text), if is_low { (1.25, 1.45) } else { (1.45, 1.25) });
        for (length, extra) in [(1, 0.0), (3, 0.1)] {
            let length = length.min(text.len());
            all.push((Self::Begins(text[..length].to_vec()), front + extra));
            all.push((Self::Ends(text[text.len() - length..].to_vec()), back + extra));
        }
        all
    }
}
