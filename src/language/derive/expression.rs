//! The paper's five rules, the shortest-move constraint, and the rules that other kinds of Minimalist Grammar add.
//!
//! Head movement and adjunction are Stabler's: a phrase whose head may move keeps its specifier, head and
//! complement apart. A mover that is checked covertly is pronounced at its last overt place. Since that is not known
//! when it gets there, it either travels on or *stays*: it is pronounced, and may then be checked only covertly.
//!
//! The rules are written once, for any kind of exponent: real text when a tree is drawn, and
//! recipes for text when feature states are searched.

use std::fmt;

use smallvec::SmallVec;

use crate::model::ids::{Category, Licensee};
use crate::model::lexicon::{Adjunction, Feature, Way};

/// What can be put side by side.
pub(crate) trait Exponent: Clone + Default {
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
    Raise,
    Hop,
    Adjoin,
    CovertMove,
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Merge1 => "merge-1",
            Self::Merge2 => "merge-2",
            Self::Merge3 => "merge-3",
            Self::Move1 => "move-1",
            Self::Move2 => "move-2",
            Self::Raise => "head movement",
            Self::Hop => "affix hopping",
            Self::Adjoin => "adjoin",
            Self::CovertMove => "covert move",
        })
    }
}

/// An exponent with the features that it has left. There is always at least one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain<'a, E> {
    pub exponent: E,
    pub features: &'a [Feature],
    /// For a mover: whether it has been pronounced already.
    pub stays: bool,
}

/// A head and the movers below it, which are sorted by their first licensee.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expression<'a, E> {
    pub head: Chain<'a, E>,
    pub movers: Vec<Chain<'a, E>>,
    /// Whether it is an item straight from the lexicon that has yet to select.
    pub lexical: bool,
    /// The specifier and the complement, if they are kept apart from the head.
    pub sides: Option<[E; 2]>,
}

impl<'a, E: Exponent> Expression<'a, E> {
    /// The features must be [well formed](crate::model::lexicon::Item::is_well_formed).
    /// `apart` says whether a head of its category may move.
    pub fn item(exponent: E, features: &'a [Feature], apart: bool) -> Self {
        let (lexical, sides) = (features[0].selector().is_some(), apart.then(Default::default));
        Self { head: Chain { exponent, features, stays: false }, movers: Vec::new(), lexical, sides }
    }

    /// The exponents of the head and the movers, and then the specifier and the complement if they are apart.
    pub fn rows(&self) -> impl Iterator<Item = &E> {
        self.chains().map(|chain| &chain.exponent).chain(self.sides.iter().flatten())
    }

    /// The head with its specifier and complement.
    pub fn whole(&self) -> E {
        match &self.sides {
            Some([left, right]) => left.then(&self.head.exponent).then(right),
            None => self.head.exponent.clone(),
        }
    }

    fn put_left(&mut self, text: &E) {
        let own = self.sides.as_mut().map_or(&mut self.head.exponent, |[left, _]| left);
        *own = text.then(own);
    }

    fn put_right(&mut self, text: &E) {
        let own = self.sides.as_mut().map_or(&mut self.head.exponent, |[_, right]| right);
        *own = own.then(text);
    }

    /// The head, then the movers.
    pub fn chains(&self) -> impl Iterator<Item = &Chain<'a, E>> {
        std::iter::once(&self.head).chain(&self.movers)
    }

    /// The same features with other exponents, given by their places among the [rows](Self::rows).
    pub fn with_exponents<F>(&self, exponent: impl Fn(usize) -> F) -> Expression<'a, F> {
        let chain = |(place, chain): (usize, &Chain<'a, E>)| Chain {
            exponent: exponent(place),
            features: chain.features,
            stays: chain.stays,
        };
        Expression {
            head: chain((0, &self.head)),
            movers: (1..).zip(&self.movers).map(chain).collect(),
            lexical: self.lexical,
            sides: self.sides.as_ref().map(|_| [1, 2].map(|side| exponent(self.movers.len() + side))),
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

    /// With `stays`, a phrase that has licensees left is pronounced here.
    pub fn merge(&self, mergee: &Self, stays: bool) -> Option<(Operation, Self)> {
        let (selector, licensees) = (self.head.features[0], &mergee.head.features[1..]);
        if mergee.head.features[0] != Feature::Category(selector.selector()?) || stays && licensees.is_empty() {
            return None;
        }
        let mut merged = self.clone();
        (merged.head.features, merged.lexical) = (&self.head.features[1..], false);
        let way = match selector {
            Feature::Directed(_, way) => way,
            _ if self.lexical => Way::Right,
            _ => Way::Left,
        };
        let (operation, mut phrase) = match way {
            Way::Left | Way::Right if !licensees.is_empty() => (Operation::Merge3, mergee.whole()),
            Way::Right => (Operation::Merge1, mergee.whole()),
            Way::Left => (Operation::Merge2, mergee.whole()),
            _ => merged.join_heads(mergee, way),
        };
        if licensees.is_empty() || stays {
            let phrase = std::mem::take(&mut phrase);
            if way == Way::Left { merged.put_left(&phrase) } else { merged.put_right(&phrase) }
        }
        if !licensees.is_empty() {
            merged.add_mover(Chain { exponent: phrase, features: licensees, stays })?;
        }
        merged.with_movers_of(mergee).map(|merged| (operation, merged))
    }

    /// Moves one head to the other, and returns what the selected phrase then is.
    fn join_heads(&mut self, mergee: &Self, way: Way) -> (Operation, E) {
        let [left, right] = mergee.sides.as_ref().expect("a phrase whose head may move keeps its parts apart");
        let heads = way.in_order(&self.head.exponent, &mergee.head.exponent);
        let heads = heads[0].then(heads[1]);
        if matches!(way, Way::RaiseLeft | Way::RaiseRight) {
            self.head.exponent = heads;
            return (Operation::Raise, left.then(right));
        }
        self.head.exponent = E::default();
        (Operation::Hop, left.then(&heads).then(right))
    }

    fn with_movers_of(mut self, other: &Self) -> Option<Self> {
        other.movers.iter().try_for_each(|mover| self.add_mover(mover.clone())).map(|()| self)
    }

    /// This phrase with an adjunct. Both must have the features that the rule asks for.
    pub fn adjoin(&self, adjunct: &Self, rule: &Adjunction) -> Option<Self> {
        debug_assert!(self.head.features.starts_with(&rule.host) && adjunct.head.features == rule.adjunct);
        let mut joined = self.clone();
        if rule.on_the_left {
            joined.put_left(&adjunct.whole())
        } else {
            joined.put_right(&adjunct.whole())
        }
        joined.with_movers_of(adjunct)
    }

    /// Checks the licensor at the front of the head. With `stays`, a mover that has licensees left is pronounced here.
    /// After `None` the expression is spoilt.
    pub fn check_licensor(&mut self, stays: bool) -> Option<Operation> {
        let licensor = self.head.features[0];
        let wanted = Feature::Licensee(licensor.licensor()?);
        let place = self.movers.iter().position(|mover| mover.features[0] == wanted)?;
        let mut mover = self.movers.remove(place);
        (self.head.features, mover.features) = (&self.head.features[1..], &mover.features[1..]);
        let is_last = mover.features.is_empty();
        let operation = match licensor {
            Feature::Covert(_) if stays || is_last && !mover.stays => return None,
            Feature::Covert(_) => Operation::CovertMove,
            _ if mover.stays || stays && is_last => return None,
            _ if is_last => Operation::Move1,
            _ => Operation::Move2,
        };
        if operation == Operation::Move1 || stays {
            self.put_left(&std::mem::take(&mut mover.exponent));
            mover.stays = true;
        }
        if !is_last {
            self.add_mover(mover)?;
        }
        Some(operation)
    }

    /// A merge and all the moves that must follow it at once. The bits of `stays`, from the lowest, are for each of those steps.
    pub fn merge_and_move(&self, mergee: &Self, mut stays: Stays) -> Option<Self> {
        let (_, mut result) = self.merge(mergee, stays & 1 == 1)?;
        while result.head.features[0].licensor().is_some() {
            stays >>= 1;
            result.check_licensor(stays & 1 == 1)?;
        }
        Some(result)
    }
}

/// For a merge and the moves behind it, whether the mover stays at each.
pub(crate) type Stays = u16;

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
        std::array::from_fn(|at| {
            Text::item(lexicon.items[at].exponent.bytes().collect(), &lexicon.items[at].features, false)
        })
    }

    fn chains(expression: &Text<'_>) -> Vec<String> {
        expression.chains().map(|chain| String::from_utf8(chain.exponent.to_vec()).unwrap()).collect()
    }

    #[test]
    fn the_first_phrase_goes_right_and_later_ones_left() {
        let lexicon = lexicon("h :: =x =y s\na :: x\nb :: y");
        let [head, a, b] = items(&lexicon);
        assert!(head.merge(&b, false).is_none() && a.merge(&b, false).is_none());
        let (first, partial) = head.merge(&a, false).unwrap();
        let (second, whole) = partial.merge(&b, false).unwrap();
        assert_eq!([first, second], [Operation::Merge1, Operation::Merge2]);
        assert_eq!(chains(&whole), ["bha"]);
        assert!(whole.is_phrase() && !partial.is_phrase());
    }

    #[test]
    fn a_mover_lands_with_its_last_licensee() {
        let lexicon = lexicon("h :: =x +f +g s\na :: x -f -g");
        let [head, a] = items(&lexicon);
        let (operation, mut merged) = head.merge(&a, false).unwrap();
        assert_eq!(operation, Operation::Merge3);
        assert_eq!(merged.check_licensor(false), Some(Operation::Move2));
        assert_eq!(chains(&merged), ["h", "a"]);
        assert_eq!(merged.check_licensor(false), Some(Operation::Move1));
        assert_eq!(chains(&merged), ["ah"]);
        assert_eq!(head.merge_and_move(&a, 0), Some(merged));
    }

    #[test]
    fn licensees_are_checked_in_their_order() {
        let lexicon = lexicon("h :: =x +g +f s\na :: x -f -g");
        let [head, a] = items(&lexicon);
        assert!(head.merge(&a, false).is_some() && head.merge_and_move(&a, 0).is_none());
    }

    #[test]
    fn two_movers_never_show_the_same_licensee() {
        let lexicon = lexicon("h :: =x =x s\na :: x -f\nb :: x -g");
        let [head, a, b] = items(&lexicon);
        let after = |first, second| head.merge_and_move(first, 0).unwrap().merge_and_move(second, 0);
        assert!(after(&a, &a).is_none());
        assert_eq!(after(&a, &b).unwrap(), after(&b, &a).unwrap());
    }
}
