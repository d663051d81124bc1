//! Factors a long list of rules along its minimal automaton, before the search refines it.
//!
//! ```text
//! A -> "a" "x" | "a" "y" | "b" "x" | "b" "y" | …        A -> F L      F -> "a" | "b" | …      L -> "x" | "y" | …
//! ```
//!
//! A move of the search takes time quadratic in the length of a list, and this pass about linear.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::search::pieces_of;
use crate::language::automaton::{Automata, Label};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Nt, OrderedMap, OrderedSet, State, ids};
use crate::model::meaning::Term;

/// A shorter list is left to the search, which does better on it.
const LONG: usize = 2_000;

/// With `cuts`, terminals may be parted. An automaton knows no meanings, so with meanings it does nothing.
pub(crate) fn factor_long_lists(grammar: &mut Grammar, cuts: bool, budget: &Budget) {
    if grammar.has_meanings() {
        return;
    }
    let lengths = grammar.by_lhs().iter().map(Vec::len).collect_vec();
    for lhs in ids::<Nt>(lengths.len()).filter(|&lhs| lengths[lhs] > LONG) {
        let Some(list) = List::of(grammar, lhs, cuts, budget) else { continue };
        // A list with little in common gains nothing that the search would not find.
        if let Some(rules) = list.rules(lhs, grammar, lengths[lhs] / 2) {
            grammar.rules.retain(|rule| rule.lhs != lhs);
            grammar.rules.extend(rules);
        }
    }
}

/// The right sides of one non-terminal, as an automaton whose labels are places in `symbols`.
struct List {
    automata: Automata,
    root: State,
    symbols: OrderedSet<Symbol>,
}

impl List {
    fn of(grammar: &mut Grammar, lhs: Nt, cuts: bool, budget: &Budget) -> Option<Self> {
        let (mut automata, mut symbols, mut bodies) = (Automata::new(budget), OrderedSet::default(), Vec::new());
        for rule in grammar.rules.iter().filter(|rule| rule.lhs == lhs) {
            let mut labels = Vec::new();
            for &symbol in &rule.rhs {
                let mut push = |symbol| labels.push(symbols.insert_full(symbol).0 as Label);
                match symbol {
                    Symbol::Terminal(terminal) if cuts => {
                        let text = grammar.terminals[terminal].to_owned();
                        for piece in pieces_of(&text, &grammar.join) {
                            push(Symbol::Terminal(grammar.terminals.intern(piece)));
                        }
                    }
                    _ => push(symbol),
                }
            }
            bodies.push(automata.prefixed(&labels, Automata::epsilon()).ok()?);
        }
        Some(Self { root: automata.union(bodies).ok()?, automata, symbols })
    }

    /// The labels that lead from `state` to each other state.
    fn edges(&self, state: State) -> OrderedMap<State, Vec<Label>> {
        let mut edges: OrderedMap<State, Vec<Label>> = OrderedMap::default();
        self.automata.arcs(state).iter().for_each(|&(label, target)| edges.entry(target).or_default().push(label));
        edges
    }

    /// Rules with the same language, unless they are more than `most`.
    ///
    /// A state becomes a non-terminal if several edges enter it and several strings leave it.
    fn rules(&self, lhs: Nt, grammar: &mut Grammar, most: usize) -> Option<Vec<Rule>> {
        let (mut entering, mut branches) = (FxHashMap::<State, usize>::default(), FxHashMap::default());
        for state in self.automata.reachable(self.root) {
            let arcs = self.automata.arcs(state);
            let forks = arcs.len() + usize::from(self.automata.accepts(state)) > 1;
            branches.insert(state, forks || arcs.iter().any(|(_, target)| branches[target]));
            self.edges(state).into_keys().for_each(|target| *entering.entry(target).or_default() += 1);
        }
        let (mut of_state, mut of_labels) = (FxHashMap::default(), FxHashMap::default());
        let mut rules = Vec::new();
        // Each entry goes on with `body` shortened to a length and given one more symbol.
        let (mut todo, mut body) = (Vec::new(), Vec::new());
        let mut waiting = vec![(lhs, self.root)];
        while let Some((lhs, first)) = waiting.pop() {
            todo.push((first, 0, None));
            while let Some((state, length, symbol)) = todo.pop().filter(|_| rules.len() <= most) {
                body.truncate(length);
                body.extend(symbol);
                if state != first && branches[&state] && entering[&state] > 1 {
                    let rest = *of_state.entry(state).or_insert_with(|| {
                        let rest = grammar.names.fresh("part");
                        waiting.push((rest, state));
                        rest
                    });
                    rules.push(Rule::new(lhs, [&body[..], &[Symbol::Nt(rest)]].concat(), Term::Nothing));
                    continue;
                }
                rules.extend(self.automata.accepts(state).then(|| Rule::new(lhs, body.clone(), Term::Nothing)));
                for (target, labels) in self.edges(state).into_iter().rev() {
                    let mut symbols = labels.iter().map(|&label| self.symbols[label as usize]).collect_vec();
                    if symbols.len() > 1 && (branches[&target] || !body.is_empty()) {
                        let class = *of_labels.entry(labels).or_insert_with(|| {
                            let class = grammar.names.fresh("part");
                            rules.extend(symbols.iter().map(|&symbol| Rule::new(class, vec![symbol], Term::Nothing)));
                            class
                        });
                        symbols = vec![Symbol::Nt(class)];
                    }
                    todo.extend(symbols.into_iter().rev().map(|symbol| (target, body.len(), Some(symbol))));
                }
            }
        }
        (rules.len() <= most).then_some(rules)
    }
}
