//! Features: the paper's four kinds, and those of other kinds of Minimalist Grammar.

use crate::model::ids::{Category, Licensee};

/// Where a selector puts its phrase, if not where the paper's rules do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Way {
    Right,
    Left,
    /// The phrase goes right, and its head rises to the left of this one.
    RaiseLeft,
    RaiseRight,
    /// The phrase goes right, and this head hops down to the left of the phrase's.
    HopLeft,
    HopRight,
}

impl Way {
    pub fn hops(self) -> bool {
        matches!(self, Self::HopLeft | Self::HopRight)
    }

    /// For head movement: the selector's head and the phrase's, in the order in which they are heard.
    pub fn in_order<T>(self, own: T, selected: T) -> [T; 2] {
        if matches!(self, Self::RaiseLeft | Self::HopRight) { [selected, own] } else { [own, selected] }
    }
}

/// A feature without its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Selector,
    Licensor,
    Category,
    Licensee,
    Directed(Way),
    Covert,
}

/// How a notation writes signs: what stands before the name, and what behind it. The first that fits is read.
pub(crate) type Signs = [(&'static str, &'static str, Sign)];

/// The paper's signs.
pub(crate) const BASIC_SIGNS: &Signs =
    &[("=", "", Sign::Selector), ("+", "", Sign::Licensor), ("-", "", Sign::Licensee)];

/// The signs of `plain` and of JSON's version 2. Those for head movement are Stabler's.
pub(crate) const SIGNS: &Signs = &[
    ("=>", "", Sign::Directed(Way::RaiseLeft)),
    ("<==", "", Sign::Directed(Way::HopLeft)),
    ("=", "", Sign::Selector),
    ("+", "", Sign::Licensor),
    ("-", "", Sign::Licensee),
    ("−", "", Sign::Licensee),
    ("*", "", Sign::Covert),
    (">", "", Sign::Directed(Way::Right)),
    ("<", "", Sign::Directed(Way::Left)),
    ("", "<=", Sign::Directed(Way::RaiseRight)),
    ("", "==>", Sign::Directed(Way::HopRight)),
    ("", "", Sign::Category),
];

impl Sign {
    /// The name with this sign, if the notation has it.
    pub fn on(self, name: &str, signs: &Signs) -> Option<String> {
        signs.iter().find(|row| row.2 == self).map(|(before, behind, _)| [before, name, behind].concat())
    }

    /// The sign of a feature that is written without quotes, and its name.
    pub fn of<'a>(text: &'a str, signs: &Signs) -> (Self, &'a str) {
        let fitting = |&(before, behind, sign): &(&str, &str, Self)| {
            Some((sign, text.strip_prefix(before)?.strip_suffix(behind)?))
        };
        signs.iter().find_map(fitting).unwrap_or((Self::Category, text))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Feature {
    /// `=c`
    Selector(Category),
    /// `+x`
    Licensor(Licensee),
    /// `c`
    Category(Category),
    /// `-x`
    Licensee(Licensee),
    /// A selector that names its side, or moves a head.
    Directed(Category, Way),
    /// `*x` checks a licensee, and the mover is pronounced where it was.
    Covert(Licensee),
}

impl Feature {
    pub fn selector(self) -> Option<Category> {
        if let Self::Selector(category) | Self::Directed(category, _) = self { Some(category) } else { None }
    }

    pub fn licensor(self) -> Option<Licensee> {
        if let Self::Licensor(licensee) | Self::Covert(licensee) = self { Some(licensee) } else { None }
    }

    pub fn category(self) -> Option<Category> {
        if let Self::Category(category) = self { Some(category) } else { None }
    }

    pub fn licensee(self) -> Option<Licensee> {
        if let Self::Licensee(licensee) = self { Some(licensee) } else { None }
    }

    /// The same kind of feature for another category, if it has one.
    pub fn map_category(self, change: impl FnOnce(Category) -> Category) -> Self {
        match self {
            Self::Selector(category) => Self::Selector(change(category)),
            Self::Directed(category, way) => Self::Directed(change(category), way),
            Self::Category(category) => Self::Category(change(category)),
            other => other,
        }
    }

    pub fn name_in<'a>(
        self,
        categories: impl Fn(Category) -> &'a str,
        licensees: impl Fn(Licensee) -> &'a str,
    ) -> &'a str {
        match self {
            Self::Selector(category) | Self::Directed(category, _) | Self::Category(category) => categories(category),
            Self::Licensor(licensee) | Self::Covert(licensee) | Self::Licensee(licensee) => licensees(licensee),
        }
    }

    pub fn sign(self) -> Sign {
        match self {
            Self::Selector(_) => Sign::Selector,
            Self::Licensor(_) => Sign::Licensor,
            Self::Category(_) => Sign::Category,
            Self::Licensee(_) => Sign::Licensee,
            Self::Directed(_, way) => Sign::Directed(way),
            Self::Covert(_) => Sign::Covert,
        }
    }

    /// A name with this feature's sign, as `plain` writes it.
    pub fn signed(self, name: &str) -> String {
        self.sign().on(name, SIGNS).expect("`plain` has every sign")
    }

    /// The feature of the paper's that has the same partners.
    pub fn basic(self) -> Self {
        match self {
            Self::Directed(category, _) => Self::Selector(category),
            Self::Covert(licensee) => Self::Licensor(licensee),
            basic => basic,
        }
    }

    /// How it moves a head, if it does.
    pub fn head_movement(self) -> Option<Way> {
        match self {
            Self::Directed(_, Way::Left | Way::Right) => None,
            Self::Directed(_, way) => Some(way),
            _ => None,
        }
    }
}
