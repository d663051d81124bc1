//! Whether the field's other parsers find every derivation of a lexicon.
//!
//! Top-down parsers after Stabler assume the specifier island constraint: what an item selects second
//! or later may move on itself, but holds no other mover. His Prolog parser also refuses an item that
//! has one licensee twice. Only the feature states of complete derivations count, so the test is exact.

use itertools::Itertools;

use crate::language::derive::mcfg::{Origin, Production};
use crate::language::derive::states::States;
use crate::model::lexicon::{Feature, Way};

/// What keeps a lexicon from being portable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// Some derivation moves a phrase out of a specifier.
    MoverInSpecifier,
    /// The item with this index has one licensee twice.
    RepeatedLicensee(usize),
}

/// Whether this production takes, as a specifier, a phrase with a mover inside.
pub(crate) fn breaks_island(states: &States<'_>, production: &Production) -> bool {
    let (Origin::Merge, &[selector, phrase]) = (production.origin, &production.arguments[..]) else { return false };
    let (selector, phrase) = (&states.shapes[selector], &states.shapes[phrase]);
    match selector.head.features[0] {
        // Goodale's crate passes movers down on the right only.
        Feature::Directed(_, Way::Right) => !selector.movers.is_empty(),
        Feature::Directed(_, Way::Left) => !phrase.movers.is_empty(),
        _ => !selector.lexical && !phrase.movers.is_empty(),
    }
}

/// The first obstacle, if there is any.
pub(crate) fn obstacle(states: &States<'_>) -> Option<Obstacle> {
    if states.mcfg.productions.iter().any(|production| breaks_island(states, production)) {
        return Some(Obstacle::MoverInSpecifier);
    }
    let mut items = states.lexicon.items.iter();
    items
        .position(|item| item.licensees().nth(1).is_some() && !item.licensees().all_unique())
        .map(Obstacle::RepeatedLicensee)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::budget::Budget;
    use crate::{Document, ReadOptions};

    fn obstacle_in(items: &str) -> Option<Obstacle> {
        let document = Document::from_text(&format!("%start s\n{items}"), &ReadOptions::default()).unwrap();
        obstacle(&States::of(document.lexicon().unwrap(), &Budget::default()).unwrap())
    }

    #[test]
    fn a_specifier_may_move_but_may_hold_no_mover() {
        assert_eq!(obstacle_in("a :: a\nb :: b -x\nw :: =a =b +x s"), None);
        assert_eq!(obstacle_in("a :: a\nb :: b -x\nc :: =b c\nw :: =c =a +x s"), None);
        assert_eq!(obstacle_in("a :: a\nb :: b -x\nc :: =b c\nw :: =a =c +x s"), Some(Obstacle::MoverInSpecifier));
    }

    #[test]
    fn a_licensee_may_not_stand_twice() {
        assert_eq!(obstacle_in("w :: =b +x +x s\nb :: b -x -x"), Some(Obstacle::RepeatedLicensee(1)));
    }
}
