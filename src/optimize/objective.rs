//! What the optimizer lowers. No other code weighs items against features.
//!
//! A [`Cost`] decides which of two results is kept. An *energy* only steers the search: it also
//! rewards steps towards a lower cost. Both are integers, so that every machine decides alike.

use crate::model::size::Size;
use crate::optimize::options::{CompileOptions, Level};

/// One item, in the unit of energies and temperatures.
pub(crate) const ITEM: i64 = 1_000;

/// The energy of a feature and of a token. They are small, so they break ties between drafts with as many items.
const FEATURE: i64 = 4;
const TOKEN: i64 = 3;
/// The shared empty item is saved only when the last conflict goes. So that the search sees that
/// coming, its energy starts at a part of an item and grows with each conflict, up to a whole one.
const EMPTY_ITEM: i64 = 500;
const CONFLICT: i64 = 150;
/// A link that a ladder replaces keeps a tenth of its energy, or useless ones would pile up.
const LADDER_CREDIT_PERCENT: i64 = 90;
/// The energies while polishing, when a feature weighs more and an item still outweighs dozens.
const POLISHED_ITEM: i64 = 2 * ITEM;
const POLISHED_FEATURE: i64 = 30;

/// The energy of a bit, which makes a short item weigh about as much under either objective.
const BIT: i64 = 20;
/// Bits are kept in fixed point, with so many binary places.
const PLACES: u32 = 12;

/// What to make small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// The number of items, and then of features
    #[default]
    Items,
    /// The description length in bits, and then the number of items
    Bits,
}

/// What an objective lowers first, and what breaks ties. Only costs of one objective can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(i64, i64);

/// What the search knows of the lexicon that its draft would give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Estimate {
    /// The items and features with links alone, and without the shared empty item.
    pub items: i64,
    pub features: i64,
    /// The characters in all exponents, and the categories. They are counted only for [`Objective::Bits`].
    pub letters: i64,
    pub names: i64,
    /// The length of all right sides together.
    pub tokens: i64,
    /// The non-terminals that are needed on both sides. With any, the lexicon needs the shared empty item.
    pub conflicts: i64,
    /// What ladders save, where an item is [`ITEM`], and the features that they add.
    pub ladder_saving: i64,
    pub ladder_features: i64,
}

impl Estimate {
    /// The items with links alone, the shared empty one included.
    pub fn linked_items(&self) -> i64 {
        self.items + i64::from(self.conflicts > 0)
    }

    /// The size if the shared empty item is used, which takes fewer bits than movers nearly everywhere.
    fn size(&self) -> Size {
        let [items, features, names] = [self.items, self.features, self.names].map(|count| count as usize + 1);
        Size { items, features, letters: self.letters as usize, names }
    }
}

/// [`Size::bits`] in fixed point. Squaring a number doubles its logarithm, and so shows the next binary place.
fn bits(size: Size) -> i64 {
    let alphabet = size.alphabet() as u64;
    let mut logarithm = u64::from(alphabet.ilog2());
    let mut rest = (alphabet << 30) >> logarithm;
    for _ in 0..PLACES {
        rest = (rest * rest) >> 30;
        let carry = rest >> 31;
        (logarithm, rest) = (2 * logarithm + carry, rest >> carry);
    }
    size.symbols() as i64 * logarithm as i64
}

impl Objective {
    /// The objective that the options ask for.
    pub(crate) fn of(options: &CompileOptions) -> Self {
        if options.level >= Level::O2 { options.minimize } else { Self::Items }
    }

    /// What a table of sizes calls the two parts of its cost.
    pub(crate) fn measures(self) -> [&'static str; 2] {
        match self {
            Self::Items => ["items", "features"],
            Self::Bits => ["bits", "items"],
        }
    }

    /// The cost of a lexicon.
    pub(crate) fn cost(self, size: Size) -> Cost {
        match self {
            Self::Items => Cost(ITEM * size.items as i64, size.features as i64),
            Self::Bits => Cost(bits(size), size.items as i64),
        }
    }

    /// The cost of a lexicon, without what only breaks ties.
    pub(crate) fn first_cost(self, size: Size) -> Cost {
        Cost(self.cost(size).0, 0)
    }

    /// The cost of one way to spell a class of words, of which only the items are counted.
    pub(crate) fn class_cost(self, items: usize) -> Cost {
        self.cost(Size { items, ..Size::default() })
    }

    /// Whether a lexicon with at least `fewest_items` might cost no more than `rival`.
    pub(crate) fn could_match(self, fewest_items: usize, rival: Size) -> bool {
        match self {
            Self::Items => fewest_items <= rival.items,
            Self::Bits => true,
        }
    }

    /// The cost of a draft.
    pub(crate) fn estimated_cost(self, draft: &Estimate) -> Cost {
        match self {
            Self::Items => {
                Cost(ITEM * draft.linked_items() - draft.ladder_saving, draft.features + draft.ladder_features)
            }
            Self::Bits => self.cost(draft.size()),
        }
    }

    /// What the search lowers, on the scale of [`ITEM`].
    pub(crate) fn energy(self, draft: &Estimate) -> i64 {
        match self {
            Self::Items => {
                let empty_item =
                    if draft.conflicts == 0 { 0 } else { (EMPTY_ITEM + CONFLICT * draft.conflicts).min(ITEM) };
                let linked = ITEM * draft.items + empty_item + FEATURE * draft.features + TOKEN * draft.tokens;
                linked - draft.ladder_saving * LADDER_CREDIT_PERCENT / 100 + draft.ladder_features
            }
            Self::Bits => (BIT * bits(draft.size())) >> PLACES,
        }
    }

    /// What the search lowers in its polishing round.
    pub(crate) fn polishing_energy(self, draft: &Estimate) -> i64 {
        match self {
            Self::Items => {
                let Cost(items, features) = self.estimated_cost(draft);
                POLISHED_ITEM / ITEM * items + POLISHED_FEATURE * features
            }
            Self::Bits => POLISHED_ITEM / ITEM * self.energy(draft),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_in_fixed_point_follow_the_formula() {
        for names in [0, 1, 29, 30, 31, 500, 100_000] {
            let size = Size { items: 40, features: 90, letters: 200, names };
            assert!((bits(size) as f64 / f64::from(1 << PLACES) - size.bits()).abs() < 0.2, "{size:?}");
        }
    }

    #[test]
    fn items_come_before_features() {
        let cost = |items, features| Objective::Items.cost(Size { items, features, ..Size::default() });
        assert!(cost(3, 5_000) < cost(4, 4));
        assert!(cost(3, 5) < cost(3, 6));
    }

    #[test]
    fn conflicts_raise_the_energy_up_to_one_item() {
        let energy = |conflicts| Objective::Items.energy(&Estimate { conflicts, ..Estimate::default() });
        assert!(energy(0) < energy(1) && energy(1) < energy(2));
        assert_eq!(energy(100), ITEM);
    }
}
