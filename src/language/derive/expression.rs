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
        debug_assert!(mover.features[0].licensee().is_some(), "a mover has only licensees left");
        self.movers.insert(place, mover);
        debug_assert!(self.movers.is_sorted_by(|a, b| a.features[0] < b.features[0]));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::lexicon::Lexicon;

    type Text<'a> = Expression<'a, SmallVec<[u8; 8]>>;

    fn lexicon(items: &str) -> Lexicon {
        let document = crate::Document::from_text(&format!("%start s\n{items}"), &crate::ReadOptions::default());
        document.unwrap().lexicon().unwrap().clone()
    }

    fn items<const N: usize>(lexicon: &Lexicon) -> [Text<'_>; N] {
        std::array::from_fn(|at| Text::item(lexicon.items[at].exponent.bytes().collect(), &lexicon.items[at].features))
    }

    fn chains(expression: &Text<'_>) -> Vec<String> {
        expression.chains().map(|chain| String::from_utf8(chain.exponent.to_vec()).unwrap()).collect()
    }

    #[test]
    fn the_first_phrase_goes_right_and_later_ones_left() {
        let lexicon = lexicon("h :: =x =y s\na :: x\nb :: y");
        let [head, a, b] = items(&lexicon);
        assert!(head.merge(&b).is_none() && a.merge(&b).is_none());
        let (first, partial) = head.merge(&a).unwrap();
        let (second, whole) = partial.merge(&b).unwrap();
        assert_eq!([first, second], [Operation::Merge1, Operation::Merge2]);
        assert_eq!(chains(&whole), ["bha"]);
        assert!(whole.is_phrase() && !partial.is_phrase());
    }

    #[test]
    fn a_mover_lands_with_its_last_licensee() {
        let lexicon = lexicon("h :: =x +f +g s\na :: x -f -g");
        let [head, a] = items(&lexicon);
        let (operation, mut merged) = head.merge(&a).unwrap();
        assert_eq!(operation, Operation::Merge3);
        assert_eq!(merged.check_licensor(), Some(Operation::Move2));
        assert_eq!(chains(&merged), ["h", "a"]);
        assert_eq!(merged.check_licensor(), Some(Operation::Move1));
        assert_eq!(chains(&merged), ["ah"]);
        assert_eq!(head.merge_and_move(&a), Some(merged));
    }

    #[test]
    fn licensees_are_checked_in_their_order() {
        let lexicon = lexicon("h :: =x +g +f s\na :: x -f -g");
        let [head, a] = items(&lexicon);
        assert!(head.merge(&a).is_some() && head.merge_and_move(&a).is_none());
    }

    #[test]
    fn two_movers_never_show_the_same_licensee() {
        let lexicon = lexicon("h :: =x =x s\na :: x -f\nb :: x -g");
        let [head, a, b] = items(&lexicon);
        let after = |first, second| head.merge_and_move(first).unwrap().merge_and_move(second);
        assert!(after(&a, &a).is_none());
        assert_eq!(after(&a, &b).unwrap(), after(&b, &a).unwrap());
    }
}
