//! The paper's five rules, and the shortest-move constraint.
//!
//! The rules are written once, for any kind of exponent: real text when a tree is drawn, and
//! recipes for text when feature states are searched.

use std::fmt;

use smallvec::SmallVec;

use crate::model::ids::{Category, Licensee};
use crate::model::lexicon::Feature;

/// What can be put side by side.
pub(crate) trait Exponent: Clone {
    fn then(&self, next: &Self) -> Self;
}

impl Exponent for () {
    fn then(&self, (): &Self) {}
}

impl<T: Copy, const N: usize> Exponent for SmallVec<[T; N]> {
    fn then(&self, next: &Self) -> Self {
        self.iter().chain(next).copied().collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Merge1,
    Merge2,
    Merge3,
    Move1,
    Move2,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Merge1 => "merge-1",
            Self::Merge2 => "merge-2",
            Self::Merge3 => "merge-3",
            Self::Move1 => "move-1",
            Self::Move2 => "move-2",
        })
    }
}

/// An exponent with the features that it has left. There is always at least one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain<'a, E> {
    pub exponent: E,
    pub features: &'a [Feature],
}

/// A head and the movers below it, which are sorted by their first licensee.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expression<'a, E> {
    pub head: Chain<'a, E>,
    pub movers: Vec<Chain<'a, E>>,
    /// Whether it is an item straight from the lexicon that has yet to select.
    pub lexical: bool,
}

impl<'a, E: Exponent> Expression<'a, E> {
    /// The features must be [well formed](crate::model::lexicon::Item::is_well_formed).
    pub fn item(exponent: E, features: &'a [Feature]) -> Self {
        let lexical = features[0].selector().is_some();
        Self { head: Chain { exponent, features }, movers: Vec::new(), lexical }
    }

    /// The head, then the movers.
    pub fn chains(&self) -> impl Iterator<Item = &Chain<'a, E>> {
        std::iter::once(&self.head).chain(&self.movers)
    }

    /// The same features with other exponents, given by each chain's place.
    pub fn with_exponents<F>(&self, exponent: impl Fn(usize) -> F) -> Expression<'a, F> {
        let chain =
            |(place, chain): (usize, &Chain<'a, E>)| Chain { exponent: exponent(place), features: chain.features };
        Expression {
            head: chain((0, &self.head)),
            movers: (1..).zip(&self.movers).map(chain).collect(),
            lexical: self.lexical,
        }
    }

    /// The category that the head has or will have.
    pub fn category(&self) -> Category {
        self.head.features.iter().find_map(|feature| feature.category()).expect("a well-formed item has a category")
    }

    /// Whether it has nothing left to select or check.
    pub fn is_phrase(&self) -> bool {
        self.head.features[0].category().is_some()
    }

    /// The licensees that could be checked right after this phrase is selected.
    pub fn foremost_licensees(&self) -> impl Iterator<Item = Licensee> {
        let movers = self.movers.iter().map(|mover| &mover.features[0]);
        self.head.features.get(1).into_iter().chain(movers).filter_map(|feature| feature.licensee())
    }

    /// Two movers with the same first licensee could never move again, so they end the derivation.
    fn add_mover(&mut self, mover: Chain<'a, E>) -> Option<()> {
        let place = self.movers.binary_search_by_key(&mover.features[0], |other| other.features[0]).err()?;
        self.movers.insert(place, mover);
        Some(())
    }

    pub fn merge(&self, mergee: &Self) -> Option<(Operation, Self)> {
        if mergee.head.features[0] != Feature::Category(self.head.features[0].selector()?) {
            return None;
        }
        let (ours, theirs) = (&self.head.exponent, &mergee.head.exponent);
        let (operation, exponent) = match &mergee.head.features[1..] {
            [] if self.lexical => (Operation::Merge1, ours.then(theirs)),
            [] => (Operation::Merge2, theirs.then(ours)),
            _ => (Operation::Merge3, ours.clone()),
        };
        let head = Chain { exponent, features: &self.head.features[1..] };
        let mut merged = Self { head, movers: self.movers.clone(), lexical: false };
        if operation == Operation::Merge3 {
            merged.add_mover(Chain { exponent: theirs.clone(), features: &mergee.head.features[1..] })?;
        }
        for mover in &mergee.movers {
            merged.add_mover(mover.clone())?;
        }
        Some((operation, merged))
    }

    /// Checks the licensor at the front of the head. After `None` the expression is spoilt.
    pub fn check_licensor(&mut self) -> Option<Operation> {
        let wanted = Feature::Licensee(self.head.features[0].licensor()?);
        let place = self.movers.iter().position(|mover| mover.features[0] == wanted)?;
        let mover = self.movers.remove(place);
        self.head.features = &self.head.features[1..];
        if mover.features.len() == 1 {
            self.head.exponent = mover.exponent.then(&self.head.exponent);
            return Some(Operation::Move1);
        }
        self.add_mover(Chain { features: &mover.features[1..], ..mover })?;
        Some(Operation::Move2)
    }

    /// A merge and all the moves that must follow it at once.
    pub fn merge_and_move(&self, mergee: &Self) -> Option<Self> {
        let (_, mut result) = self.merge(mergee)?;
        while result.head.features[0].licensor().is_some() {
            result.check_licensor()?;
        }
        Some(result)
    }
}
