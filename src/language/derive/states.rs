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
//!
//! Where heads that movement joins make one word, the text of such a head is part of the state. It becomes a terminal
//! only when it can grow no further.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;

use super::checkable::Checkable;
use super::expression::{Expression, Stays};
use super::mcfg::{Mcfg, Origin, Part, Production, Row};
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::ids::{Category, Id, Licensee, Names, Nt, OrderedSet, Terminal};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::Limit;

/// A merge that fails takes time but leaves nothing in memory, so this many tries count as one state.
const TRIES_PER_STATE: usize = 32;

/// An item with fewer features than this is charged only for its states. See [`work_if_long`].
const LONG_ITEM: usize = 1_000;

/// Each state of a long item hashes the features that are left. This many of them count as one state.
const FEATURES_PER_STATE: usize = 128;

/// Each selector of a long item may add a mover that later states copy. This many copies count as one state.
const MOVERS_PER_STATE: usize = 4;

/// The most steps in a row at which a mover may stay. Each choice among them is tried.
const MOST_CHOICES: usize = 12;

/// The most bytes in a word that head movement makes.
const LONGEST_WORD: usize = 400;

/// Features without exponents.
pub(crate) type Shape<'a> = Expression<'a, ()>;

pub(crate) struct States<'a> {
    pub lexicon: &'a Lexicon,
    /// The shape of each non-terminal but the last. That is the start if no single state is.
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
    lexicon: &'a Lexicon,
    checkable: Checkable,
    /// The licensees that some item checks covertly.
    covert: FxHashSet<Licensee>,
    /// Each shape, with the word that its head holds back.
    shapes: OrderedSet<(Shape<'a>, Option<Terminal>)>,
    terminals: Names<Terminal>,
    /// For each rule of adjunction, the adjuncts and the hosts so far.
    adjoinable: Vec<[Vec<Nt>; 2]>,
    productions: Vec<Production>,
    selectors: Waiting,
    phrases: Waiting,
}

impl<'a> States<'a> {
    pub fn of(lexicon: &'a Lexicon, budget: &Budget) -> Result<Self> {
        budget.check(Limit::States, lexicon.items.iter().map(work_if_long).fold(0, usize::saturating_add))?;
        let mut search = Search {
            lexicon,
            checkable: Checkable::of(lexicon),
            covert: lexicon
                .features()
                .filter(|own| matches!(own, Feature::Covert(_)))
                .filter_map(Feature::licensor)
                .collect(),
            terminals: Names::default(),
            adjoinable: vec![Default::default(); lexicon.adjunctions.len()],
            shapes: OrderedSet::default(),
            productions: Vec::new(),
            selectors: Waiting::default(),
            phrases: Waiting::default(),
        };
        let movable = lexicon.movable_heads();
        for (index, item) in lexicon.items.iter().enumerate().filter(|(_, item)| item.is_well_formed()) {
            let text = (!item.exponent.is_empty()).then(|| Part::Text(search.terminals.intern(&item.exponent)));
            let apart = item.category().is_some_and(|category| movable[category]);
            search.add(Expression::item(text.into_iter().collect(), &item.features, apart), &[], Origin::Item(index));
        }
        let (mut next, mut tried) = (0, 0);
        while next < search.shapes.len() {
            for (selector, phrase) in search.pairs(Nt::new(next)) {
                tried += search.combine(selector, phrase)?;
            }
            tried += search.adjoin(Nt::new(next));
            budget.check(Limit::States, search.shapes.len() + search.productions.len() + tried / TRIES_PER_STATE)?;
            next += 1;
        }
        let start = search.start();
        let shapes: Vec<Shape<'a>> = search.shapes.into_iter().map(|(shape, _)| shape).collect();
        let mcfg = Mcfg::new(shapes.len() + 1, search.productions, start, search.terminals, &lexicon.join);
        Ok(Self { lexicon, shapes, mcfg })
    }

    /// The lexicon without its dead items and rules, tidied.
    pub fn lexicon_in_use(&self) -> Lexicon {
        let (mut lexicon, mut used) = (self.lexicon.clone(), self.used_items().into_iter());
        lexicon.items.retain(|_| used.next() == Some(true));
        let adjoined: FxHashSet<Origin> = self.mcfg.productions.iter().map(|production| production.origin).collect();
        let rules = self
            .lexicon
            .adjunctions
            .iter()
            .enumerate()
            .filter(|(index, _)| adjoined.contains(&Origin::Adjunction(*index)));
        lexicon.adjunctions = rules.map(|(_, rule)| rule.clone()).collect::<OrderedSet<_>>().into_iter().collect();
        lexicon.tidy();
        lexicon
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
    fn admit(&mut self, state: (Shape<'a>, Option<Terminal>)) -> Option<Nt> {
        if let Some(known) = self.shapes.get_index_of(&state) {
            return Some(Nt::new(known));
        }
        let shape = &state.0;
        debug_assert!(shape.head.features[0].licensor().is_none(), "moves follow their merge at once");
        let mut unheard = shape.movers.iter().filter(|mover| mover.stays).flat_map(|mover| mover.features);
        if !self.checkable.can_complete(shape)
            || !unheard.all(|own| own.licensee().is_some_and(|own| self.covert.contains(&own)))
        {
            return None;
        }
        Some(Nt::new(self.shapes.insert_full(state).0))
    }

    /// Whether its head is a word that may still grow, and so belongs to the state and not to a row.
    fn holds_back<E>(&self, expression: &Expression<'_, E>) -> bool {
        self.lexicon.fuses_heads
            && (expression.sides.is_some() || expression.head.features[0].head_movement().is_some())
    }

    /// Adds the production that makes `result`, if that can be of use.
    fn add(&mut self, mut result: Expression<'a, Row>, arguments: &[Nt], origin: Origin) {
        let mut word = None;
        if self.holds_back(&result)
            && let [Part::Text(text)] = result.head.exponent[..]
        {
            result.head.exponent.clear();
            word = Some(text);
        }
        if let Some(lhs) = self.admit((result.with_exponents(|_| ()), word)) {
            self.productions.push(Production {
                lhs,
                arguments: arguments.into(),
                rows: result.rows().cloned().collect(),
                origin,
            });
        }
    }

    /// A state as an argument of a production. A head that is held back has its word in place of its row, which is empty.
    fn recipe(&self, state: Nt, argument: usize) -> Expression<'a, Row> {
        let (shape, word) = &self.shapes[state.index()];
        let mut recipe = shape.with_exponents(|row| -> Row { smallvec![Part::of(argument, row)] });
        if self.holds_back(shape) {
            recipe.head.exponent = word.map(Part::Text).into_iter().collect();
        }
        recipe
    }

    /// The state of the complete phrases, or a new non-terminal if they have parts to put together.
    fn start(&mut self) -> Nt {
        let goal = [Feature::Category(self.lexicon.start)];
        let whole = Nt::new(self.shapes.len());
        for state in (0..self.shapes.len()).map(Nt::new) {
            let shape = &self.shapes[state.index()].0;
            if !shape.movers.is_empty() || shape.head.features != goal {
                continue;
            }
            if shape.sides.is_none() {
                return state;
            }
            let rows = smallvec![self.recipe(state, 0).whole()];
            self.productions.push(Production { lhs: whole, arguments: smallvec![state], rows, origin: Origin::Whole });
        }
        whole
    }

    /// Files a new state as an adjunct and as a host, and joins it with the earlier ones. Returns the number of tries.
    fn adjoin(&mut self, state: Nt) -> usize {
        let (features, mut tries) = (self.shapes[state.index()].0.head.features, 0);
        for (index, rule) in self.lexicon.adjunctions.iter().enumerate() {
            let ([adjuncts, hosts], mut pairs) = (&mut self.adjoinable[index], Vec::new());
            if features == rule.adjunct {
                adjuncts.push(state);
                pairs.extend(hosts.iter().map(|&host| [state, host]));
            }
            if features.starts_with(&rule.host) {
                hosts.push(state);
                pairs.extend(adjuncts.iter().map(|&adjunct| [adjunct, state]));
            }
            tries += 1 + pairs.len();
            for pair in pairs {
                if let Some(result) = self.recipe(pair[1], 1).adjoin(&self.recipe(pair[0], 0), rule) {
                    self.add(result, &pair, Origin::Adjunction(index));
                }
            }
        }
        tries
    }

    /// Files a new state, and pairs it with the earlier ones that it may merge with.
    fn pairs(&mut self, state: Nt) -> Vec<(Nt, Nt)> {
        let shape = &self.shapes[state.index()].0;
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

    /// Adds the productions that merge the two, if they fit. Returns the number of tries.
    fn combine(&mut self, selector: Nt, phrase: Nt) -> Result<usize> {
        let (mut ours, mut theirs) = (self.recipe(selector, 0), self.recipe(phrase, 1));
        if let Some(way) = ours.head.features[0].head_movement().filter(|_| self.lexicon.fuses_heads) {
            let words = way.in_order(selector, phrase).map(|state| self.shapes[state.index()].1);
            let word: String = words.into_iter().flatten().map(|word| &self.terminals[word]).collect();
            if word.len() > LONGEST_WORD {
                let help = "if heads can be joined without end, pass --join \"\" and put the spaces in the exponents";
                return Err(beyond(format!("head movement makes a word of more than {LONGEST_WORD} bytes"), help));
            }
            ours.head.exponent =
                (!word.is_empty()).then(|| Part::Text(self.terminals.intern(&word))).into_iter().collect();
            theirs.head.exponent.clear();
        }
        let moves = ours.head.features[1..].iter().take_while(|feature| feature.licensor().is_some());
        let choices = if self.covert.is_empty() { 0 } else { 1 + moves.count() };
        if choices > MOST_CHOICES {
            let message = format!("with covert movement, fewer than {MOST_CHOICES} licensors may stand in a row");
            return Err(beyond(message, "let an empty item check some of them"));
        }
        let all: Stays = 1 << choices;
        for stays in 0..all {
            if let Some(result) = ours.merge_and_move(&theirs, stays) {
                self.add(
                    result,
                    &[selector, phrase],
                    if stays == 0 { Origin::Merge } else { Origin::CovertMerge(stays) },
                );
            }
        }
        Ok(all.into())
    }
}

fn beyond(message: String, help: &str) -> Error {
    Error::limit(Diagnostic::error(message).help(help))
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
        let States { shapes, mcfg, .. } = States::of(&lexicon, &Budget::default()).unwrap();
        assert_eq!((shapes.len(), mcfg.productions.len()), (3, 3));
        let merge = &mcfg.productions[mcfg.by_lhs[mcfg.start][0]];
        assert_eq!(merge.rows[0][..], [Part::Row { argument: 1, row: 0 }, Part::Row { argument: 0, row: 0 }]);
    }

    #[test]
    fn items_with_equal_features_share_a_state_even_in_a_recursion() {
        let lexicon = lexicon("%start s\na :: s\nb :: s\nc :: =s s\nd :: =s s");
        assert_eq!(States::of(&lexicon, &Budget::default()).unwrap().shapes.len(), 2);
    }

    #[test]
    fn an_item_is_used_only_in_a_complete_derivation() {
        let lexicon = lexicon("%start s\na :: x\nb :: x -f\nc :: =x s\nd :: =x y");
        let states = States::of(&lexicon, &Budget::default()).unwrap();
        assert_eq!(states.used_items(), [true, false, true, false]);
        assert!(states.shapes.iter().all(|shape| shape.foremost_licensees().next().is_none()), "nothing checks -f");
    }

    #[test]
    fn the_search_stops_at_the_limit() {
        let lexicon = lexicon("%start s\na :: x\nb :: =x s");
        let error = States::of(&lexicon, &Budget::default().at_most(Limit::States, 3)).err().unwrap();
        assert_eq!(error.kind(), crate::ErrorKind::Limit);
    }
}
