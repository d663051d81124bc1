//! The size of a lexicon.

/// The symbols that any lexicon is written with, in Ermolaeva's measure, beside its feature names.
const FIXED_SYMBOLS: usize = 26 + 7 + 1;

/// The counts from which every measure of a lexicon follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Size {
    /// The number of items.
    pub items: usize,
    /// The number of features in all items together.
    pub features: usize,
    /// The number of characters in all exponents together.
    pub letters: usize,
    /// The number of distinct feature names, without their signs.
    pub names: usize,
}

impl Size {
    /// The size in bits, after Ermolaeva: (letters + 2 × features + items) × log2(26 + 7 + names + 1).
    pub fn bits(&self) -> f64 {
        self.symbols() as f64 * (self.alphabet() as f64).log2()
    }

    /// With one more item, which has no new name.
    pub(crate) fn with(self, exponent: &str, features: usize) -> Self {
        let letters = self.letters + exponent.chars().count();
        Self { items: self.items + 1, features: self.features + features, letters, ..self }
    }

    /// The length of the lexicon, written out.
    pub(crate) fn symbols(&self) -> usize {
        self.letters + 2 * self.features + self.items
    }

    /// The number of distinct symbols that it may be written with.
    pub(crate) fn alphabet(&self) -> usize {
        FIXED_SYMBOLS + self.names
    }
}
