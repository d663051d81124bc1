//! Items, their features, and what their shape says of them.

use std::fmt;

use itertools::Itertools;

use super::Feature;
use crate::model::error::Span;
use crate::model::ids::{Category, Licensee};
use crate::model::meaning::Term;

/// What an item is for. It follows from the item's shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Any item that is none of the others, pronounced or not.
    Word,
    /// `ε :: =c +x c` takes a licensee off.
    Remove,
    /// `ε :: =c +x +y c -x` keeps one licensee and takes the rest off.
    Select,
    /// `ε :: =narrow wide` lets one category, or one list of licensees, stand for another.
    Link,
    /// `ε :: =c +x c -m -mx` records on an empty head that a word had a licensee.
    Marker,
}

impl Kind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Word, Self::Remove, Self::Select, Self::Link, Self::Marker];

    pub(crate) fn is_adapter(self) -> bool {
        matches!(self, Self::Remove | Self::Select | Self::Marker)
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Word => "word",
            Self::Remove => "remove",
            Self::Select => "select",
            Self::Link => "link",
            Self::Marker => "marker",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub exponent: String,
    pub features: Vec<Feature>,
    /// A function of the selected phrases' meanings, in the order of the selectors.
    pub meaning: Term,
    pub span: Option<Span>,
}

impl Item {
    pub fn new(exponent: String, features: Vec<Feature>, meaning: Term) -> Self {
        Self { exponent, features, meaning, span: None }
    }

    /// The adapter `ε :: =category +checked… category -kept…`.
    pub fn adapter(category: Category, checked: &[Licensee], kept: &[Licensee], meanings: bool) -> Self {
        let features = itertools::chain!(
            [Feature::Selector(category)],
            checked.iter().copied().map(Feature::Licensor),
            [Feature::Category(category)],
            kept.iter().copied().map(Feature::Licensee),
        );
        Self::new(String::new(), features.collect(), if meanings { Term::identity() } else { Term::Nothing })
    }

    pub fn category(&self) -> Option<Category> {
        self.features.iter().find_map(|feature| feature.category())
    }

    pub fn selectors(&self) -> impl Iterator<Item = Category> {
        self.features.iter().filter_map(|feature| feature.selector())
    }

    pub fn licensors(&self) -> impl Iterator<Item = Licensee> {
        self.features.iter().filter_map(|feature| feature.licensor())
    }

    pub fn licensees(&self) -> impl Iterator<Item = Licensee> {
        self.features.iter().filter_map(|feature| feature.licensee())
    }

    /// Whether it has selectors and licensors, then one category, then licensees. Only the first
    /// selector may move a head. No other item can be used.
    pub fn is_well_formed(&self) -> bool {
        let mut rest =
            self.features.iter().skip_while(|f| matches!(f.basic(), Feature::Selector(_) | Feature::Licensor(_)));
        matches!(rest.next(), Some(Feature::Category(_)))
            && rest.all(|feature| matches!(feature, Feature::Licensee(_)))
            && self.features[0].licensor().is_none()
            && self.features[1..].iter().all(|feature| feature.head_movement().is_none())
    }

    /// Whether it adds neither text nor meaning.
    pub fn passes_on(&self) -> bool {
        self.exponent.is_empty() && (self.meaning.is_nothing() || self.meaning == Term::identity())
    }

    /// The kind that its own shape suggests. Only [`Lexicon::kinds`](super::Lexicon::kinds) can tell every link from a marker.
    pub fn kind(&self) -> Kind {
        let Some(selected) = self.selectors().exactly_one().ok().filter(|_| self.passes_on() && self.is_well_formed())
        else {
            return Kind::Word;
        };
        if self.features[0].head_movement().is_some() {
            return Kind::Word;
        }
        match (self.category() == Some(selected), self.licensors().count(), self.licensees().count()) {
            (false, 0, _) => Kind::Link,
            (true, 1, 0) => Kind::Remove,
            (true, 1.., 1) if self.licensors().next() == self.licensees().next() => Kind::Select,
            (true, 1, 2) => Kind::Marker,
            (true, 1.., 1..) => Kind::Link,
            _ => Kind::Word,
        }
    }
}

/// Lets a phrase stand beside another, which keeps its features.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Adjunction {
    /// A category and licensees: all that the adjunct has left. They are used up.
    pub adjunct: Vec<Feature>,
    /// A category, and the licensees that the host must begin with.
    pub host: Vec<Feature>,
    pub on_the_left: bool,
}

impl Adjunction {
    pub fn adjunct_category(&self) -> Category {
        self.adjunct[0].category().expect("readers take only well-formed rules")
    }

    pub fn host_category(&self) -> Category {
        self.host[0].category().expect("readers take only well-formed rules")
    }

    /// Whether each side is one category and then licensees.
    pub fn is_well_formed(&self) -> bool {
        [&self.adjunct, &self.host].iter().all(|side| {
            matches!(side[..], [Feature::Category(_), ..]) && side[1..].iter().all(|own| own.licensee().is_some())
        })
    }
}
