//! Chooses the non-terminals whose languages the search must leave alone.
//!
//! The search takes an anchor as one opaque symbol. Anchors break every recursion, so the search sees
//! finite languages only, and the verifier can compare those one anchor at a time. In a large
//! grammar, more anchors keep each of them small.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::language::automaton::{self, Automata, FIRST_ANCHOR, Label};
use crate::language::{anchors, merge};
use crate::model::budget::Budget;
use crate::model::grammar::Grammar;
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, State, ids};
use crate::model::limits::Limit;

/// For each of the [sizes](anchors::SIZES), the automaton work allowed.
const WORK: [usize; 3] = [2_000_000, 6_000_000, 10_000_000];

pub(crate) struct Anchors {
    /// Marks the anchors and the start symbol. Later non-terminals are none.
    pub roots: Vec<bool>,
    /// The language of each non-terminal of the grammar that the anchors were chosen for.
    pub languages: Vec<State>,
    automata: Automata,
}

impl Anchors {
    /// `None` if even the smallest parts are too large to compare.
    pub fn choose(grammar: &Grammar, forced: &[bool], budget: &Budget) -> Option<Self> {
        anchors::SIZES.into_iter().zip(WORK).find_map(|(most, work)| {
            let roots = anchors::choose(grammar, most, forced);
            let automata = Automata::new(&budget.at_most(Limit::Automaton, work));
            let mut anchors = Self { roots, languages: Vec::new(), automata };
            anchors.languages = anchors.languages_of(grammar)?;
            anchors.automata.allow(&budget.at_most(Limit::Automaton, 4 * work));
            Some(anchors)
        })
    }

    pub fn is_root(&self, nt: Nt) -> bool {
        self.roots.get(nt.index()) == Some(&true)
    }

    /// The languages, over characters and anchors, in a grammar that gives the anchors the same ids.
    pub fn languages_of(&mut self, grammar: &Grammar) -> Option<Vec<State>> {
        let labels: Vec<Option<Label>> =
            (FIRST_ANCHOR..).zip(&self.roots).map(|(label, &is)| is.then_some(label)).collect();
        self.automata.languages(grammar, &automaton::spelled(grammar), &labels).ok()?
    }

    /// Merges the non-terminals with the same minimal automaton. That says nothing of meanings, so with meanings it does nothing.
    pub fn merge_same_languages(&self, grammar: &mut Grammar) {
        if grammar.has_meanings() {
            return;
        }
        let mut successors = grammar.successors();
        successors.iter_mut().for_each(|below| below.retain(|&nt| !self.roots[nt]));
        // The lowest of a class cannot depend on the others, so its rules can stand for all.
        let mut lowest: FxHashMap<State, Nt> = FxHashMap::default();
        let mut class: Vec<Nt> = ids(successors.len()).collect();
        for nt in Components::of(&successors).bottom_up().filter(|&nt| !self.roots[nt]) {
            class[nt] = *lowest.entry(self.languages[nt]).or_insert(Nt::new(nt));
        }
        grammar.rules.retain(|rule| class[rule.lhs] == rule.lhs);
        merge::replace(grammar, &class);
    }

    pub fn names(&self, grammar: &Grammar) -> Vec<String> {
        let kept = grammar.rules.iter().map(|rule| rule.lhs).filter(|&nt| self.is_root(nt)).unique();
        kept.map(|nt| grammar.names[nt].to_owned()).collect()
    }
}
