//! A lexicon's items, as programs outside the crate see them.

use super::{Feature, Item, Kind, Lexicon};

/// One item of a [`Lexicon`].
#[derive(Clone, Copy, Debug)]
pub struct LexicalItem<'a> {
    lexicon: &'a Lexicon,
    item: &'a Item,
    kind: Kind,
}

impl Lexicon {
    /// The items, in the order in which they are written.
    pub fn items(&self) -> impl Iterator<Item = LexicalItem<'_>> {
        self.items.iter().zip(self.kinds()).map(|(item, kind)| LexicalItem { lexicon: self, item, kind })
    }

    /// The name of the start category.
    pub fn start(&self) -> &str {
        &self.categories[self.start]
    }

    /// The text that stands between exponents.
    pub fn join(&self) -> &str {
        &self.join
    }
}

impl<'a> LexicalItem<'a> {
    /// What is pronounced. It may be empty.
    pub fn exponent(self) -> &'a str {
        &self.item.exponent
    }

    /// Each feature with its sign, as in `=c1`, `+zi`, `c2` and `-zi`.
    pub fn features(self) -> impl Iterator<Item = String> {
        self.item.features.iter().map(move |&feature| self.lexicon.signed(feature))
    }

    /// For each feature, the category or the licensee that it is or takes, as the [legend](Lexicon::legend) names it.
    pub fn counterparts(self) -> impl Iterator<Item = String> {
        let taken = |own: Feature| own.selector().map(Feature::Category).or(own.licensor().map(Feature::Licensee));
        self.item.features.iter().map(move |&own| self.lexicon.signed(taken(own).unwrap_or(own)))
    }

    /// What it is for.
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// Its meaning as text: a function of the phrases that it selects, in the order of its selectors.
    pub fn meaning(self) -> Option<String> {
        (!self.item.meaning.is_nothing()).then(|| self.item.meaning.to_string())
    }
}
