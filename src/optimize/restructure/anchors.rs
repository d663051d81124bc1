//! Chooses the non-terminals whose languages the search must leave alone.
//!
//! The search takes an anchor as one opaque symbol. Anchors break every recursion, so the search sees
//! finite languages only, and the verifier can compare those one anchor at a time. In a large
//! grammar, more anchors keep each of them small.

use itertools::Itertools;

use crate::language::automaton::{self, Automata, FIRST_ANCHOR, Label};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt, State};
use crate::model::limits::Limit;

/// For each try, the size at which a non-terminal, written out, becomes an anchor, and the
/// automaton work allowed.
const TRIES: [(usize, usize); 3] = [(usize::MAX, 2_000_000), (50_000, 6_000_000), (2_000, 10_000_000)];

pub(crate) struct Anchors {
    /// Marks the anchors and the start symbol. Later non-terminals are none.
    pub roots: Vec<bool>,
    /// The language of each non-terminal of the grammar that the anchors were chosen for.
    pub languages: Vec<State>,
    /// Those non-terminals that had rules, by name.
    pub originals: Vec<(String, State)>,
    automata: Automata,
}

impl Anchors {
    /// `None` if even the smallest parts are too large to compare.
    pub fn choose(grammar: &Grammar, budget: &Budget) -> Option<Self> {
        let mut successors = grammar.successors();
        let mut breakers = graph::cycle_breakers(&successors, grammar.start.index());
        breakers[grammar.start] = true;
        successors.iter_mut().for_each(|below| below.retain(|&nt| !breakers[nt]));
        let (components, by_lhs) = (Components::of(&successors), grammar.by_lhs());
        TRIES.into_iter().find_map(|(most, work)| {
            let mut roots = breakers.clone();
            let mut sizes = vec![1_usize; roots.len()];
            for nt in components.bottom_up() {
                let size = by_lhs[nt].iter().flat_map(|rule| &rule.rhs).map(|symbol| match *symbol {
                    Symbol::Terminal(terminal) => grammar.terminals[terminal].len(),
                    Symbol::Nt(below) => sizes[below],
                });
                let size = size.fold(0, usize::saturating_add);
                roots[nt] |= size > most;
                sizes[nt] = if roots[nt] { 1 } else { size };
            }
            let automata = Automata::new(&budget.at_most(Limit::Automaton, work));
            let mut anchors = Self { roots, languages: Vec::new(), originals: Vec::new(), automata };
            anchors.languages = anchors.languages_of(grammar)?;
            let defined = grammar.names.iter().filter(|&(nt, _)| !by_lhs[nt].is_empty());
            anchors.originals = defined.map(|(nt, name)| (name.to_owned(), anchors.languages[nt])).collect();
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

    pub fn names(&self, grammar: &Grammar) -> Vec<String> {
        let kept = grammar.rules.iter().map(|rule| rule.lhs).filter(|&nt| self.is_root(nt)).unique();
        kept.map(|nt| grammar.names[nt].to_owned()).collect()
    }
}
