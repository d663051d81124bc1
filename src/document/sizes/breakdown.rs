//! What the items of a numeral lexicon are spent on, in a typologist's words.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

use crate::model::ids::OrderedMap;
use crate::model::lexicon::{Item, Kind, Lexicon};
use crate::model::meaning::Term;
use crate::model::text::is_sign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The first item for a number below the base: `three`.
    Simple,
    /// A further one: `thir`.
    SimpleForm,
    /// The first item that means a base, adds it or multiplies by it: `ten`.
    Base,
    /// A further one: `teen`, `ty`.
    BaseForm,
    /// A greater number that is stored whole: `eleven`.
    Irregular,
    /// Any other item that combines phrases: `and`, `-`.
    Construction,
    /// An item that has neither text nor meaning.
    Link,
    /// A word that means no number.
    Other,
}

impl Purpose {
    /// Each with its key in JSON, its name in a chart, and its colour there. Second forms are a lighter shade.
    pub const ALL: [(Self, &str, &str, &str); 8] = [
        (Self::Simple, "simple", "simple numerals", "#0072b2"),
        (Self::SimpleForm, "simple_forms", "their second forms", "#9ccbe6"),
        (Self::Base, "bases", "bases", "#007a59"),
        (Self::BaseForm, "base_forms", "their second forms", "#94d6bd"),
        (Self::Irregular, "irregular", "irregular wholes", "#d55e00"),
        (Self::Construction, "constructions", "constructions", "#f0c23c"),
        (Self::Link, "links", "links", "#8c8c8c"),
        (Self::Other, "other", "other words", "#cc79a7"),
    ];
}

/// The numbers that the rules of a grammar multiply by.
pub(super) fn factors<'a>(meanings: impl Iterator<Item = &'a Term>) -> Vec<u64> {
    let factors = meanings.filter_map(|meaning| meaning.factor_and_addend()?.0.to_u64()).filter(|&factor| factor > 1);
    factors.collect::<BTreeSet<_>>().into_iter().collect()
}

/// The counts by their keys. They add up to the items.
pub(super) fn count(lexicon: &Lexicon, bases: &[u64]) -> OrderedMap<&'static str, usize> {
    let mut seen = FxHashSet::default();
    let mut purposes: Vec<Purpose> =
        lexicon.items.iter().zip(lexicon.kinds()).map(|(item, kind)| purpose(item, kind, bases, &mut seen)).collect();
    purposes.resize(lexicon.item_count(), Purpose::Construction);
    let count = |purpose| purposes.iter().filter(|&&own| own == purpose).count();
    Purpose::ALL.into_iter().map(|(purpose, key, ..)| (key, count(purpose))).collect()
}

/// `seen` has the numbers that have an item already.
fn purpose(item: &Item, kind: Kind, bases: &[u64], seen: &mut FxHashSet<u64>) -> Purpose {
    let is_silent = item.exponent.chars().all(is_sign);
    if kind != Kind::Word || item.passes_on() {
        return Purpose::Link;
    }
    // An item may take the empty word first, and ignore it.
    let mut meaning = &item.meaning;
    while let Term::Lambda(body) = meaning {
        meaning = body;
    }
    let operand = || {
        let (factor, addend) = meaning.factor_and_addend()?;
        [factor, addend].iter().filter_map(ToPrimitive::to_u64).find(|number| bases.contains(number))
    };
    // Five builds the units, and is no limit to them.
    let first_base = bases.iter().copied().find(|&base| base > 5).or(bases.first().copied()).unwrap_or(u64::MAX);
    match meaning.natural().or_else(operand).filter(|_| !is_silent) {
        Some(base) if bases.contains(&base) && seen.insert(base) => Purpose::Base,
        Some(base) if bases.contains(&base) => Purpose::BaseForm,
        Some(number) if number >= first_base => Purpose::Irregular,
        Some(number) if seen.insert(number) => Purpose::Simple,
        Some(_) => Purpose::SimpleForm,
        None if is_silent || item.selectors().next().is_some() => Purpose::Construction,
        None => Purpose::Other,
    }
}
