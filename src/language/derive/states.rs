//! The feature states of a lexicon: every shape that an expression in a complete derivation can have.
//!
//! This is Michaelis's translation of a Minimalist Grammar to a multiple context-free grammar, done
//! bottom-up with a worklist. The shortest-move constraint allows one mover for each licensee, so
//! the states are finitely many. Each step is one merge with the moves that follow it, and becomes
//! one production:
//!
//! ```text
//! vier :: c1 -zi          A = c1 -zi          A("vier")
//! zig :: =c1 +zi c2       B = =c1 +zi c2      B("zig")
//!                         C = c2              C(y x) <- B(x) A(y)
//! ```
//!
//! The invariant: any two states that have left the worklist have been merged, if the result can be
//! of use. So no state has a licensor at its front. Indexes on the licensee that a selector needs
//! next keep the search from trying every selector with every phrase.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::checkable::Checkable;
use super::expression::Expression;
use super::mcfg::{Mcfg, Origin, Part, Production, Row};
use crate::model::error::Result;
use crate::model::ids::{Category, Id, Licensee, Names, Nt, OrderedSet};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::{Limit, Limits};

/// A merge that fails takes time but leaves nothing in memory, so this many tries count as one state.
const TRIES_PER_STATE: usize = 32;

/// An item with fewer features than this is charged only for its states. See [`work_if_long`].
const LONG_ITEM: usize = 1_000;

/// Each state of a long item hashes the features that are left. This many of them count as one state.
const FEATURES_PER_STATE: usize = 128;

/// Each selector of a long item may add a mover that later states copy. This many copies count as one state.
const MOVERS_PER_STATE: usize = 4;

/// Features without exponents.
pub(crate) type Shape<'a> = Expression<'a, ()>;

pub(crate) struct States<'a> {
    pub lexicon: &'a Lexicon,
    /// The shape of each of the grammar's non-terminals but its start, if the language is empty.
    pub shapes: Vec<Shape<'a>>,
    pub mcfg: Mcfg,
}

/// States that wait for a partner.
#[derive(Default)]
struct Waiting {
    /// By category and a licensee that the selector checks next, or that the phrase shows.
    by_licensee: FxHashMap<(Category, Licensee), Vec<Nt>>,
    /// By category and level: a selector's own, or the highest that a phrase can rise to.
    by_level: BTreeMap<(Category, usize), Vec<Nt>>,
}

struct Search<'a> {
    checkable: Checkable,
    shapes: OrderedSet<Shape<'a>>,
    productions: Vec<Production>,
    selectors: Waiting,
    phrases: Waiting,
}

impl<'a> States<'a> {
    pub fn of(lexicon: &'a Lexicon, limits: Limits) -> Result<Self> {
        limits.check(Limit::States, lexicon.items.iter().map(work_if_long).fold(0, usize::saturating_add))?;
        let mut search = Search {
            checkable: Checkable::of(lexicon),
            shapes: OrderedSet::default(),
            productions: Vec::new(),
            selectors: Waiting::default(),
            phrases: Waiting::default(),
        };
        let mut terminals = Names::default();
        for (index, item) in lexicon.items.iter().enumerate().filter(|(_, item)| item.is_well_formed()) {
            if let Some(lhs) = search.admit(Expression::item((), &item.features)) {
                let text = (!item.exponent.is_empty()).then(|| Part::Text(terminals.intern(&item.exponent)));
                let rows = smallvec![text.into_iter().collect()];
                search.productions.push(Production { lhs, arguments: smallvec![], rows, origin: Origin::Item(index) });
            }
        }
        let (mut next, mut tried) = (0, 0);
        while next < search.shapes.len() {
            for (selector, phrase) in search.pairs(Nt::new(next)) {
                search.combine(selector, phrase);
                tried += 1;
            }
            limits.check(Limit::States, search.shapes.len() + search.productions.len() + tried / TRIES_PER_STATE)?;
            next += 1;
        }
        let shapes: Vec<Shape<'a>> = search.shapes.into_iter().collect();
        let is_goal =
            |shape: &Shape<'_>| shape.movers.is_empty() && shape.head.features == [Feature::Category(lexicon.start)];
        let start = Nt::new(shapes.iter().position(is_goal).unwrap_or(shapes.len()));
        let mcfg = Mcfg::new(shapes.len() + 1, search.productions, start, terminals, &lexicon.join);
        Ok(Self { lexicon, shapes, mcfg })
    }

    /// Marks the items that take part in some complete derivation.
    pub fn used_items(&self) -> Vec<bool> {
        let mut used = vec![false; self.lexicon.items.len()];
        for production in &self.mcfg.productions {
            if let Origin::Item(index) = production.origin {
                used[index] = true;
            }
        }
        used
    }
}

/// Each state of an item holds the features that are left, so a very long item is as much work as many states.
fn work_if_long(item: &Item) -> usize {
    let length = item.features.len();
    if length < LONG_ITEM {
        return 0;
    }
    let hashing = length.saturating_mul(length / FEATURES_PER_STATE);
    let copying = item.selectors().count().saturating_mul(item.licensors().count() / MOVERS_PER_STATE);
    hashing + copying
}

impl<'a> Search<'a> {
    /// The state of a shape, unless it has a licensee that can never be checked.
    fn admit(&mut self, shape: Shape<'a>) -> Option<Nt> {
        if let Some(known) = self.shapes.get_index_of(&shape) {
            return Some(Nt::new(known));
        }
        debug_assert!(shape.head.features[0].licensor().is_none(), "moves follow their merge at once");
        if !self.checkable.can_complete(&shape) {
            return None;
        }
        Some(Nt::new(self.shapes.insert_full(shape).0))
    }

    /// Files a new state, and pairs it with the earlier ones that it may merge with.
    fn pairs(&mut self, state: Nt) -> Vec<(Nt, Nt)> {
        let shape = &self.shapes[state.index()];
        let mut partners: Vec<Nt> = Vec::new();
        let Some(selected) = shape.head.features[0].selector() else {
            let (category, ceiling) = (shape.category(), self.checkable.ceiling(shape));
            for licensee in shape.foremost_licensees() {
                self.phrases.by_licensee.entry((category, licensee)).or_default().push(state);
                partners.extend(self.selectors.by_licensee.get(&(category, licensee)).into_iter().flatten());
            }
            self.phrases.by_level.entry((category, ceiling)).or_default().push(state);
            partners
                .extend(self.selectors.by_level.range((category, 0)..=(category, ceiling)).flat_map(|entry| entry.1));
            return partners.into_iter().map(|selector| (selector, state)).collect();
        };
        let supplied = |licensee| shape.movers.iter().any(|mover| mover.features[0] == Feature::Licensee(licensee));
        if let Some(licensee) = shape.head.features[1].licensor().filter(|&licensee| !supplied(licensee)) {
            self.selectors.by_licensee.entry((selected, licensee)).or_default().push(state);
            partners.extend(self.phrases.by_licensee.get(&(selected, licensee)).into_iter().flatten());
        } else {
            let checks_later = shape.head.features.iter().any(|feature| feature.licensor().is_some());
            let level = if checks_later { 0 } else { self.checkable.level(shape.category()) };
            self.selectors.by_level.entry((selected, level)).or_default().push(state);
            partners.extend(
                self.phrases.by_level.range((selected, level)..=(selected, usize::MAX)).flat_map(|entry| entry.1),
            );
        }
        partners.into_iter().map(|phrase| (state, phrase)).collect()
    }

    /// Adds the production that merges the two, if they fit.
    fn combine(&mut self, selector: Nt, phrase: Nt) {
        let recipe = |state: Nt, argument: u32| {
            self.shapes[state.index()]
                .with_exponents(|row| -> Row { smallvec![Part::Row { argument, row: row as u32 }] })
        };
        let Some(result) = recipe(selector, 0).merge_and_move(&recipe(phrase, 1)) else { return };
        let Some(lhs) = self.admit(result.with_exponents(|_| ())) else { return };
        let rows = result.chains().map(|chain| chain.exponent.clone()).collect();
        self.productions.push(Production { lhs, arguments: smallvec![selector, phrase], rows, origin: Origin::Merge });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lexicon(text: &str) -> Lexicon {
        crate::Document::from_text(text, &crate::ReadOptions::default()).unwrap().lexicon().unwrap().clone()
    }

    #[test]
    fn a_merge_and_its_moves_are_one_production() {
        let lexicon = lexicon("%start c2\nvier :: c1 -zi\nzig :: =c1 +zi c2");
        let States { shapes, mcfg, .. } = States::of(&lexicon, Limits::default()).unwrap();
        assert_eq!((shapes.len(), mcfg.productions.len()), (3, 3));
        let merge = &mcfg.productions[mcfg.by_lhs[mcfg.start][0]];
        assert_eq!(merge.rows[0][..], [Part::Row { argument: 1, row: 0 }, Part::Row { argument: 0, row: 0 }]);
    }

    #[test]
    fn items_with_equal_features_share_a_state_even_in_a_recursion() {
        let lexicon = lexicon("%start s\na :: s\nb :: s\nc :: =s s\nd :: =s s");
        assert_eq!(States::of(&lexicon, Limits::default()).unwrap().shapes.len(), 2);
    }

    #[test]
    fn an_item_is_used_only_in_a_complete_derivation() {
        let lexicon = lexicon("%start s\na :: x\nb :: x -f\nc :: =x s\nd :: =x y");
        let states = States::of(&lexicon, Limits::default()).unwrap();
        assert_eq!(states.used_items(), [true, false, true, false]);
        assert!(states.shapes.iter().all(|shape| shape.foremost_licensees().next().is_none()), "nothing checks -f");
    }

    #[test]
    fn the_search_stops_at_the_limit() {
        let lexicon = lexicon("%start s\na :: x\nb :: =x s");
        let error = States::of(&lexicon, Limits { states: 3, ..Limits::default() }).err().unwrap();
        assert_eq!(error.kind(), crate::ErrorKind::Limit);
    }
}
