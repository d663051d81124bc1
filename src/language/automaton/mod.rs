//! Finite languages as minimal acyclic automata, all in one shared table.
//!
//! The method is *hash-consing*, as in binary decision diagrams: a state is built after its targets,
//! and is looked up in the table before it is added. The invariant: arcs are sorted by label, none
//! leads to the empty language, and no two states have the same arcs and acceptance. So two
//! languages are equal exactly if they are the same [`State`], and nothing is ever minimized.
//!
//! ```text
//! {ab}        2 = b -> 1      3 = a -> 2              1 is the language of the empty string
//! {cb}        2 is found      4 = c -> 2
//! {ab, cb}                    5 = a -> 2, c -> 2
//! ```
//!
//! A union or concatenation costs about the size of its result. Nothing here recurses, since a
//! path is as long as a string.
//!
//! A regular language that never ends has an automaton with cycles, outside this table: see [`Regular`].

mod cyclic;
mod linear;
mod of_grammar;
mod query;
mod regular;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::ids::{Id, State};
use crate::model::limits::Limit;

pub(crate) use cyclic::Work;
pub(crate) use of_grammar::{FIRST_ANCHOR, spelled};
pub(crate) use regular::Regular;

/// Ids and places of arcs have 32 bits, and half of that range leaves a margin past the last check.
const MOST_WORK: usize = u32::MAX as usize / 2;

/// A union only reads and sorts its operands' arcs, so this many count as one that is stored.
const READ_ARCS_PER_STEP: usize = 4;

/// A character, a terminal or a non-terminal taken as a letter, as the caller chooses.
pub(crate) type Label = u32;
pub(crate) type Arc = (Label, State);
type Operands = SmallVec<[State; 4]>;

struct Node {
    accepting: bool,
    first_arc: u32,
    arc_count: u32,
}

/// A state's targets always have smaller ids than it has.
pub(crate) struct Automata {
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    table: HashTable<State>,
    unions: FxHashMap<Operands, State>,
    concatenations: FxHashMap<(State, State), State>,
    work: usize,
    budget: Budget,
}

fn arcs_of<'a>(nodes: &[Node], arcs: &'a [Arc], state: State) -> (bool, &'a [Arc]) {
    let node = &nodes[state];
    (node.accepting, &arcs[node.first_arc as usize..][..node.arc_count as usize])
}

impl Automata {
    pub fn new(budget: &Budget) -> Self {
        let leaf = |accepting| Node { accepting, first_arc: 0, arc_count: 0 };
        Self {
            nodes: vec![leaf(false), leaf(true)],
            arcs: Vec::new(),
            table: HashTable::new(),
            unions: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            work: 0,
            budget: budget.at_most(Limit::Automaton, MOST_WORK),
        }
    }

    /// The language with no string.
    pub fn nothing() -> State {
        State::new(0)
    }

    /// The language of the empty string alone.
    pub fn epsilon() -> State {
        State::new(1)
    }

    pub fn accepts(&self, state: State) -> bool {
        self.nodes[state].accepting
    }

    /// The arcs that leave `state`, by rising label.
    pub fn arcs(&self, state: State) -> &[Arc] {
        arcs_of(&self.nodes, &self.arcs, state).1
    }

    /// What may follow `label` in `state`.
    pub fn step(&self, state: State, label: Label) -> State {
        let arcs = self.arcs(state);
        arcs.binary_search_by_key(&label, |arc| arc.0).map_or(Self::nothing(), |at| arcs[at].1)
    }

    /// Sets a new limit on the work, which includes what has been done.
    pub fn allow(&mut self, budget: &Budget) {
        self.budget = budget.clone();
    }

    /// Counts work against the limit on automata.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        self.budget.check(Limit::Automaton, self.work)
    }

    /// The one state with these arcs.
    fn state(&mut self, accepting: bool, out: &[Arc]) -> Result<State> {
        debug_assert!(out.is_sorted_by(|a, b| a.0 < b.0), "labels rise");
        debug_assert!(out.iter().all(|arc| arc.1 != Self::nothing() && arc.1.index() < self.nodes.len()));
        if out.is_empty() {
            return Ok(State::new(usize::from(accepting)));
        }
        self.spend(1 + out.len())?;
        let Self { nodes, arcs, table, .. } = self;
        let hash = FxBuildHasher.hash_one((accepting, out));
        if let Some(&known) = table.find(hash, |&state| arcs_of(nodes, arcs, state) == (accepting, out)) {
            return Ok(known);
        }
        let state = State::new(nodes.len());
        nodes.push(Node { accepting, first_arc: arcs.len() as u32, arc_count: out.len() as u32 });
        arcs.extend_from_slice(out);
        table.insert_unique(hash, state, |&state| FxBuildHasher.hash_one(arcs_of(nodes, arcs, state)));
        Ok(state)
    }

    /// `labels`, then any string of `tail`.
    pub fn prefixed(&mut self, labels: &[Label], tail: State) -> Result<State> {
        if tail == Self::nothing() {
            return Ok(tail);
        }
        labels.iter().rev().try_fold(tail, |tail, &label| self.state(false, &[(label, tail)]))
    }

    fn known_union(&self, operands: &Operands) -> Option<State> {
        match operands[..] {
            [] => Some(Self::nothing()),
            [only] => Some(only),
            _ => self.unions.get(operands).copied(),
        }
    }

    pub fn union(&mut self, operands: impl IntoIterator<Item = State>) -> Result<State> {
        let mut whole: Operands = operands.into_iter().filter(|&state| state != Self::nothing()).collect();
        whole.sort_unstable();
        whole.dedup();
        let mut stack = vec![whole.clone()];
        let (mut all, mut out): (Vec<Arc>, Vec<Arc>) = (Vec::new(), Vec::new());
        while let Some(operands) = stack.pop() {
            if self.known_union(&operands).is_some() {
                continue;
            }
            all.clear();
            all.extend(operands.iter().flat_map(|&state| self.arcs(state)));
            all.sort_unstable();
            all.dedup();
            self.spend(operands.len() + all.len() / READ_ARCS_PER_STEP)?;
            let accepting = operands.iter().any(|&state| self.accepts(state));
            stack.push(operands);
            let height = stack.len();
            out.clear();
            for same_label in all.chunk_by(|a, b| a.0 == b.0) {
                let targets: Operands = same_label.iter().map(|arc| arc.1).collect();
                match self.known_union(&targets) {
                    Some(target) => out.push((same_label[0].0, target)),
                    None => stack.push(targets),
                }
            }
            if stack.len() == height {
                let state = self.state(accepting, &out)?;
                self.unions.extend(stack.pop().map(|operands| (operands, state)));
            }
        }
        Ok(self.known_union(&whole).expect("the loop ends once the whole is known"))
    }

    fn known_concatenation(&self, front: State, back: State) -> Option<State> {
        match (front.index(), back.index()) {
            (0, _) | (_, 1) => Some(front),
            (1, _) | (_, 0) => Some(back),
            _ => self.concatenations.get(&(front, back)).copied(),
        }
    }

    pub fn concatenate(&mut self, front: State, back: State) -> Result<State> {
        let mut stack = vec![front];
        let mut out = Vec::new();
        while let Some(&state) = stack.last() {
            if self.known_concatenation(state, back).is_some() {
                stack.pop();
                continue;
            }
            let height = stack.len();
            out.clear();
            for &(label, target) in self.arcs(state) {
                match self.known_concatenation(target, back) {
                    Some(target) => out.push((label, target)),
                    None => stack.push(target),
                }
            }
            if stack.len() == height {
                let mut result = self.state(false, &out)?;
                if self.accepts(state) {
                    result = self.union([result, back])?;
                }
                self.concatenations.insert((state, back), result);
            }
        }
        Ok(self.known_concatenation(front, back).expect("the loop ends once the front is known"))
    }

    /// The strings of `ours` that `theirs` lacks.
    pub fn difference(&mut self, ours: State, theirs: State) -> Result<State> {
        let mut done: FxHashMap<(State, State), State> = FxHashMap::default();
        let mut stack = vec![(ours, theirs)];
        while let Some(&pair) = stack.last() {
            let result = if let Some(&known) = done.get(&pair) {
                known
            } else if pair.0 == pair.1 {
                Self::nothing()
            } else if pair.1 == Self::nothing() {
                pair.0
            } else {
                let pairs =
                    self.arcs(pair.0).iter().map(|&(label, target)| (label, (target, self.step(pair.1, label))));
                let (pairs, height) = (pairs.collect_vec(), stack.len());
                stack.extend(pairs.iter().map(|arc| arc.1).filter(|next| !done.contains_key(next)));
                if stack.len() > height {
                    continue;
                }
                let out = pairs.iter().map(|(label, next)| (*label, done[next])).filter(|arc| arc.1 != Self::nothing());
                self.spend(1)?;
                self.state(self.accepts(pair.0) && !self.accepts(pair.1), &out.collect_vec())?
            };
            done.insert(pair, result);
            stack.pop();
        }
        Ok(done[&(ours, theirs)])
    }

    /// Takes the leading `join` off each string but the empty one. See [`spelled`].
    pub fn without_leading(&mut self, join: &str, state: State) -> Result<State> {
        let rest = join.chars().fold(state, |state, letter| self.step(state, letter.into()));
        self.union([rest, State::new(usize::from(self.accepts(state)))])
    }

    /// The strings of `root` that have at most `most` labels.
    pub fn up_to(&mut self, root: State, most: usize) -> Result<State> {
        let mut longest: FxHashMap<State, usize> = FxHashMap::default();
        for state in self.reachable(root) {
            let below = self.arcs(state).iter().map(|arc| longest[&arc.1] + 1).max();
            longest.insert(state, below.unwrap_or(0));
        }
        let mut done: FxHashMap<(State, usize), State> = FxHashMap::default();
        let mut stack = vec![(root, most)];
        while let Some(&(state, room)) = stack.last() {
            let result = if done.contains_key(&(state, room)) {
                done[&(state, room)]
            } else if longest[&state] <= room {
                state
            } else if room == 0 {
                State::new(usize::from(self.accepts(state)))
            } else {
                let arcs = self.arcs(state);
                let height = stack.len();
                stack.extend(arcs.iter().map(|arc| (arc.1, room - 1)).filter(|key| !done.contains_key(key)));
                if stack.len() > height {
                    continue;
                }
                let shortened = arcs.iter().map(|&(label, target)| (label, done[&(target, room - 1)]));
                let out = shortened.filter(|arc| arc.1 != Self::nothing()).collect_vec();
                self.spend(1)?;
                self.state(self.accepts(state), &out)?
            };
            done.insert((state, room), result);
            stack.pop();
        }
        Ok(done[&(root, most)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::ops::ControlFlow;

    fn language(automata: &mut Automata, strings: &[&str]) -> State {
        let labels = |string: &&str| string.chars().map(Label::from).collect_vec();
        let each = strings.iter().map(|string| automata.prefixed(&labels(string), Automata::epsilon()).unwrap());
        let each = each.collect_vec();
        automata.union(each).unwrap()
    }

    fn with<const N: usize>(languages: [&[&str]; N]) -> (Automata, [State; N]) {
        let mut automata = Automata::new(&Budget::default());
        let states = languages.map(|strings| language(&mut automata, strings));
        (automata, states)
    }

    #[test]
    fn equal_languages_are_one_minimal_automaton() {
        let (automata, [one, same, other]) = with([&["ab", "cb"], &["cb", "ab", "cb"], &["ab", "cb", ""]]);
        assert!(one == same && one != other);
        assert_eq!(automata.reachable(one).len(), 3);
    }

    #[test]
    fn a_concatenation_counts_each_string_once() {
        let (mut automata, [front, back, whole]) = with([&["", "a"], &["b", "ab"], &["b", "ab", "aab"]]);
        assert_eq!(automata.concatenate(front, back).unwrap(), whole);
        assert_eq!(automata.count(whole).unwrap(), 3_u8.into());
        assert_eq!(automata.concatenate(front, Automata::nothing()).unwrap(), Automata::nothing());
        assert_eq!(automata.concatenate(Automata::epsilon(), back).unwrap(), back);
    }

    #[test]
    fn a_bound_on_length_leaves_no_dead_end() {
        let (mut automata, [all, short]) = with([&["a", "abc", "bcd", "cd"], &["a", "cd"]]);
        assert_eq!(automata.up_to(all, 2).unwrap(), short);
        assert_eq!(automata.up_to(all, 0).unwrap(), Automata::nothing());
    }

    #[test]
    fn strings_are_listed_by_length_and_numbered_by_code_point() {
        let (mut automata, [root]) = with([&["b", "ab", "", "a"]]);
        let mut listed = Vec::new();
        let mut visit = |string: &str| {
            listed.push(string.to_owned());
            ControlFlow::Continue(())
        };
        assert!(automata.list(root, &mut visit).unwrap().is_continue());
        assert_eq!(listed, ["", "a", "b", "ab"]);
        let counts = automata.counts(root).unwrap();
        assert_eq!([0_u8, 1, 2, 3].map(|index| automata.nth(root, &counts, index.into())), ["", "a", "ab", "b"]);
    }

    #[test]
    fn a_difference_is_the_first_of_the_shortest() {
        let (mut automata, [more, fewer]) = with([&["a", "aaa", "cb", "bb"], &["a"]]);
        assert_eq!(automata.shortest_difference(more, fewer).unwrap().as_deref(), Some("bb"));
        assert_eq!(automata.shortest_difference(fewer, more).unwrap(), None);
    }

    #[test]
    fn only_a_cycle_that_adds_text_makes_a_grammar_infinite() {
        let (mut automata, [expected]) = with([&["", "a b"]]);
        let mut strings_of = |text| {
            let document = crate::Document::from_text(text, &crate::ReadOptions::default()).unwrap();
            automata.strings_of(&document.grammar().unwrap()).unwrap()
        };
        assert_eq!(strings_of("S -> S E | 'a' 'b' | E\nE -> ''"), Some(expected));
        assert_eq!(strings_of("S -> S 'a' | 'b'"), None);
    }
}
