//! Finite languages as minimal acyclic automata, all in one shared table.
//!
//! Each state is stored once, so two languages are equal exactly if they are the same [`State`].
//! A union or concatenation costs about the size of its result. Nothing here recurses, since a
//! path is as long as a string.

mod of_grammar;
mod query;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::model::error::Result;
use crate::model::ids::{Id, State};
use crate::model::limits::{Limit, Limits};

pub(crate) use of_grammar::{FIRST_ANCHOR, spelled};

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
    limits: Limits,
}

fn arcs_of<'a>(nodes: &[Node], arcs: &'a [Arc], state: State) -> (bool, &'a [Arc]) {
    let node = &nodes[state];
    (node.accepting, &arcs[node.first_arc as usize..][..node.arc_count as usize])
}

impl Automata {
    pub fn new(limits: Limits) -> Self {
        let leaf = |accepting| Node { accepting, first_arc: 0, arc_count: 0 };
        Self {
            nodes: vec![leaf(false), leaf(true)],
            arcs: Vec::new(),
            table: HashTable::new(),
            unions: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            work: 0,
            limits: limits.with_automaton_at_most(u32::MAX as usize / 2),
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
    pub fn allow(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// Counts work against the limit on automata.
    pub fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        self.limits.check(Limit::Automaton, self.work)
    }

    fn state(&mut self, accepting: bool, out: &[Arc]) -> Result<State> {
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
            self.spend(operands.len() + all.len() / 4)?;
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
