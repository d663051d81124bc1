//! Compares the derivation trees of two lexica.
//!
//! Merge, move and adjunction use categories only to say what fits. So a tree whose nodes are items without their
//! categories settles a string, its meaning, and whether it is well formed. The trees of a lexicon are a regular tree
//! language. Equality of those is decided by the *subset construction*: each tree has a set of categories in either
//! lexicon, and the sets are found bottom-up, one argument at a time. A link that changes nothing is no node.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::language::items::{Items, has_specifier};
use crate::model::budget::Budget;
use crate::model::graph;
use crate::model::ids::{Category, Id, OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Way};
use crate::model::limits::Limit;
use crate::model::meaning::Term;

/// The sets that may be made for each state. Real lexica need about one.
const SETS_PER_STATE: usize = 50;

#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Item(&'a str, Vec<Feature>, &'a Term),
    /// The side, and the licensees of the adjunct and of the host.
    Adjunction(bool, &'a [Feature], &'a [Feature]),
}

/// Both lexica as one automaton. A state is a category, or a node that waits for an argument.
#[derive(Default)]
struct Automaton<'a> {
    leaves: OrderedMap<Label<'a>, Vec<usize>>,
    /// For each state that waits: the category that it takes, and the state after that.
    next: Vec<Option<(usize, usize)>>,
    /// For each state, those that links lead to.
    links: Vec<Vec<usize>>,
}

pub(super) fn equal(first: &Items, second: &Items, budget: &Budget) -> bool {
    let mut automaton = Automaton::default();
    let starts = [first, second].map(|items| automaton.add(items));
    let budget = budget.at_most(Limit::States, SETS_PER_STATE * automaton.next.len());
    let mut sets: OrderedSet<Vec<usize>> =
        automaton.leaves.values().map(|states| automaton.closed(states.clone())).collect();
    // By category: the sets so far that wait for it, and those that have it.
    let mut filed: FxHashMap<usize, [Vec<usize>; 2]> = FxHashMap::default();
    let mut number = 0;
    while let Some(set) = sets.get_index(number) {
        if set.contains(&starts[0]) != set.contains(&starts[1]) || budget.check(Limit::States, sets.len()).is_err() {
            return false;
        }
        let mut pairs = OrderedSet::default();
        for &state in set {
            match automaton.next[state] {
                Some((category, _)) => {
                    let [waiting, having] = filed.entry(category).or_default();
                    waiting.push(number);
                    pairs.extend(having.iter().map(|&argument| (number, argument)));
                }
                None => {
                    let [waiting, having] = filed.entry(state).or_default();
                    having.push(number);
                    pairs.extend(waiting.iter().map(|&node| (node, number)));
                }
            }
        }
        for (node, argument) in pairs {
            let steps = sets[node].iter().filter_map(|&state| automaton.next[state]);
            let reached =
                steps.filter(|(category, _)| sets[argument].binary_search(category).is_ok()).map(|step| step.1);
            sets.insert(automaton.closed(reached.collect()));
        }
        number += 1;
    }
    true
}

impl<'a> Automaton<'a> {
    /// Returns the state of the start category.
    fn add(&mut self, items: &'a Items) -> usize {
        let offset = self.next.len();
        self.next.resize(offset + items.category_count, None);
        self.links.resize(self.next.len(), Vec::new());
        let (state, facts) = (|category: Category| offset + category.index(), Facts::of(items));
        for item in &items.items {
            match item.link(items.meanings).filter(|&link| facts.is_idle(link, item.category())) {
                Some((below, _)) => self.links[state(below)].push(state(item.category())),
                None => {
                    let features = item.features.iter().map(|feature| feature.map_category(|_| Category::default()));
                    let arguments = item.features.iter().filter_map(|feature| feature.selector()).map(state);
                    self.add_node(
                        Label::Item(&item.exponent, features.collect(), &item.meaning),
                        arguments,
                        state(item.category()),
                    );
                }
            }
        }
        for rule in &items.adjunctions {
            let arguments = [rule.adjunct_category(), rule.host_category()].map(state);
            self.add_node(
                Label::Adjunction(rule.on_the_left, &rule.adjunct[1..], &rule.host[1..]),
                arguments.into_iter(),
                arguments[1],
            );
        }
        self.links.resize(self.next.len(), Vec::new());
        state(items.start)
    }

    fn add_node(&mut self, label: Label<'a>, arguments: impl DoubleEndedIterator<Item = usize>, mut state: usize) {
        for argument in arguments.rev() {
            self.next.push(Some((argument, state)));
            state = self.next.len() - 1;
        }
        self.leaves.entry(label).or_default().push(state);
    }

    /// The states with all that links lead to, sorted.
    fn closed(&self, states: Vec<usize>) -> Vec<usize> {
        let (mut all, mut place) = (OrderedSet::from_iter(states), 0);
        while let Some(&state) = all.get_index(place) {
            all.extend(&self.links[state]);
            place += 1;
        }
        all.into_iter().sorted_unstable().collect()
    }
}

/// For each category, what its phrases may have, also by way of links, and what is done with them.
struct Facts {
    has_licensees: Vec<bool>,
    has_specifier: Vec<bool>,
    movable: Vec<bool>,
    in_adjunction: Vec<bool>,
    /// Whether anything is done with it but to raise its head.
    is_taken_whole: Vec<bool>,
}

impl Facts {
    fn of(items: &Items) -> Self {
        let count = items.category_count;
        let (mut wider, mut in_adjunction) = (vec![Vec::new(); count], vec![false; count]);
        let (mut with_licensees, mut with_specifier) = (Vec::new(), Vec::new());
        for rule in &items.adjunctions {
            (in_adjunction[rule.adjunct_category()], in_adjunction[rule.host_category()]) = (true, true);
            if rule.on_the_left {
                with_specifier.push(rule.host_category().index());
            }
        }
        let mut is_taken_whole = in_adjunction.clone();
        is_taken_whole[items.start] = true;
        for item in &items.items {
            let category = item.category().index();
            if let Some((below, _)) = item.link(items.meanings) {
                wider[below].push(category);
            }
            if item.has_licensees() {
                with_licensees.push(category);
            }
            if has_specifier(&item.features) {
                with_specifier.push(category);
            }
            for &feature in &item.features {
                if let Feature::Directed(selected, way) = feature {
                    is_taken_whole[selected] |= !matches!(way, Way::RaiseLeft | Way::RaiseRight);
                }
            }
        }
        let [has_licensees, has_specifier] =
            [with_licensees, with_specifier].map(|roots| graph::reachable(&wider, roots));
        Self { has_licensees, has_specifier, movable: items.movable(), in_adjunction, is_taken_whole }
    }

    /// Whether the phrase below a link to `wide` would do the same in its place.
    fn is_idle(&self, (narrow, way): (Category, Way), wide: Category) -> bool {
        match way {
            // The link hides the head, and makes a mover of a phrase with licensees.
            Way::Left | Way::Right => !(self.movable[wide] || self.has_licensees[narrow] && self.in_adjunction[wide]),
            // It puts the head before the specifier, and leaves it behind if the rest moves. Raising does that anyway.
            _ => !self.is_taken_whole[wide] || !self.has_specifier[narrow] && !self.has_licensees[narrow],
        }
    }
}
