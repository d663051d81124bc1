//! Finite automata with cycles, for regular languages that never end.
//!
//! An [`Nfa`] becomes a [`Dfa`] by the *subset construction*, and that is made minimal by
//! *Hopcroft's partition refinement*. The invariant of a [`Dfa`]: state 0 is the start, and each
//! state's arcs have rising labels. A missing arc rejects.
//!
//! ```text
//! a* a    0 -a-> 0, 1     subsets    {0} -a-> {0 1} -a-> {0 1}     {0 1} accepts
//! ```
//!
//! There can be exponentially many subsets, so all work is counted. Refinement takes `m log n` steps.

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Label;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::ids::OrderedSet;
use crate::model::limits::Limit;

/// A state owns lists of its own, so it takes the memory of several arcs.
const STEPS_PER_STATE: usize = 4;

/// A subset is only a list of numbers, so this many members count as one arc.
const MEMBERS_PER_STEP: usize = 4;

/// The work done so far, which counts against the limit on automata.
pub(crate) struct Work {
    done: usize,
    budget: Budget,
}

impl Work {
    pub fn new(budget: &Budget) -> Self {
        Self { done: 0, budget: budget.clone() }
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.done = self.done.saturating_add(steps);
        self.budget.check(Limit::Automaton, self.done)
    }
}

#[derive(Clone, Default)]
struct Node {
    accepting: bool,
    arcs: Vec<(Label, usize)>,
}

/// An automaton under construction, in which a label may lead to several states.
#[derive(Default)]
pub(super) struct Nfa {
    nodes: Vec<Node>,
    /// For each state, those that it reaches without reading.
    skips: Vec<Vec<usize>>,
}

impl Nfa {
    pub fn state(&mut self, work: &mut Work) -> Result<usize> {
        work.spend(STEPS_PER_STATE)?;
        self.nodes.push(Node::default());
        self.skips.push(Vec::new());
        Ok(self.nodes.len() - 1)
    }

    pub fn skip(&mut self, from: usize, to: usize) {
        self.skips[from].push(to);
    }

    /// A state from which `label` leads to `to`.
    pub fn before(&mut self, label: Label, to: usize, work: &mut Work) -> Result<usize> {
        let from = self.state(work)?;
        self.nodes[from].arcs.push((label, to));
        Ok(from)
    }

    /// A state from which the strings of `part` lead to `to`.
    pub fn before_copy(&mut self, part: &Dfa, to: usize, work: &mut Work) -> Result<usize> {
        let offset = self.nodes.len();
        for node in &part.nodes {
            work.spend(node.arcs.len())?;
            let copy = self.state(work)?;
            self.nodes[copy].arcs.extend(node.arcs.iter().map(|&(label, target)| (label, offset + target)));
            if node.accepting {
                self.skip(copy, to);
            }
        }
        Ok(offset)
    }

    /// The minimal automaton of the paths from `start` to `end`.
    pub fn minimal(mut self, start: usize, end: usize, work: &mut Work) -> Result<Dfa> {
        self.nodes[end].accepting = true;
        let mut seen = vec![false; self.nodes.len()];
        let mut subsets = OrderedSet::from_iter([self.closure(vec![start], &mut seen, work)?]);
        // Many arcs have the same targets, whose closure can be far larger than they are.
        let mut by_targets: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        let mut nodes = Vec::new();
        while let Some(subset) = subsets.get_index(nodes.len()) {
            let mut node = Node { accepting: subset.contains(&end), arcs: Vec::new() };
            let all = subset.iter().flat_map(|&state| &self.nodes[state].arcs).sorted_unstable().dedup().collect_vec();
            work.spend(STEPS_PER_STATE + all.len() / MEMBERS_PER_STEP)?;
            for same_label in all.chunk_by(|a, b| a.0 == b.0) {
                work.spend(1)?;
                let targets = same_label.iter().map(|arc| arc.1).collect_vec();
                let target = match by_targets.get(&targets) {
                    Some(&known) => known,
                    None => {
                        let (target, _) = subsets.insert_full(self.closure(targets.clone(), &mut seen, work)?);
                        by_targets.insert(targets, target);
                        target
                    }
                };
                node.arcs.push((same_label[0].0, target));
            }
            nodes.push(node);
        }
        Ok(Dfa { nodes }.minimized())
    }

    /// The states that read or accept among those that `stack` reaches without reading. `seen` is left all false.
    fn closure(&self, mut stack: Vec<usize>, seen: &mut [bool], work: &mut Work) -> Result<Vec<usize>> {
        let (mut reached, mut visits) = (Vec::new(), 0);
        while let Some(state) = stack.pop() {
            visits += 1;
            if !std::mem::replace(&mut seen[state], true) {
                reached.push(state);
                stack.extend(&self.skips[state]);
            }
        }
        reached.iter().for_each(|&state| seen[state] = false);
        work.spend(1 + visits / MEMBERS_PER_STEP)?;
        reached.retain(|&state| self.nodes[state].accepting || !self.nodes[state].arcs.is_empty());
        reached.sort_unstable();
        Ok(reached)
    }
}

/// A deterministic automaton over characters.
pub(crate) struct Dfa {
    nodes: Vec<Node>,
}

impl Dfa {
    fn step(&self, state: usize, label: Label) -> Option<usize> {
        let arcs = &self.nodes[state].arcs;
        arcs.binary_search_by_key(&label, |arc| arc.0).ok().map(|at| arcs[at].1)
    }

    fn minimized(self) -> Self {
        let mut incoming = vec![Vec::new(); self.nodes.len()];
        for (from, node) in self.nodes.iter().enumerate() {
            node.arcs.iter().for_each(|&(label, to)| incoming[to].push((label, from)));
        }
        let mut partition = Partition::whole(self.nodes.len());
        partition.split(self.nodes.iter().positions(|node| node.accepting));
        // Arcs may be missing, so both first blocks must serve as splitters. Later, the smaller half is enough.
        let mut splitter = 0;
        while let Some(range) = partition.blocks.get(splitter) {
            let members = partition.states[range.clone()].iter();
            let arcs = members.flat_map(|&state| &incoming[state]).sorted_unstable().collect_vec();
            for same_label in arcs.chunk_by(|a, b| a.0 == b.0) {
                partition.split(same_label.iter().map(|arc| arc.1));
            }
            splitter += 1;
        }
        let mut blocks = OrderedSet::from_iter([partition.block_of[0]]);
        let mut nodes = Vec::new();
        while let Some(&block) = blocks.get_index(nodes.len()) {
            let mut node = self.nodes[partition.states[partition.blocks[block].start]].clone();
            node.arcs.iter_mut().for_each(|arc| arc.1 = blocks.insert_full(partition.block_of[arc.1]).0);
            nodes.push(node);
        }
        Self { nodes }
    }

    /// Takes the leading `join` off each string but the empty one. See [`spelled`](super::spelled).
    pub(super) fn without_leading(self, join: &str) -> Self {
        let rest = join.chars().try_fold(0, |state, letter| self.step(state, letter.into()));
        let mut start = rest.map(|state| self.nodes[state].clone()).unwrap_or_default();
        start.accepting |= self.nodes[0].accepting;
        let mut nodes = std::iter::once(start).chain(self.nodes).collect_vec();
        nodes.iter_mut().flat_map(|node| &mut node.arcs).for_each(|arc| arc.1 += 1);
        Self { nodes }
    }

    /// The first of the shortest strings that this has and `other` lacks, by a breadth-first walk of their product.
    pub fn shortest_difference(&self, other: &Self, work: &mut Work) -> Result<Option<String>> {
        type Pair = (usize, Option<usize>);
        let start: Pair = (0, Some(0));
        let mut came_from: FxHashMap<Pair, Option<(Pair, Label)>> = FxHashMap::from_iter([(start, None)]);
        let mut queue = VecDeque::from([start]);
        while let Some(pair @ (ours, theirs)) = queue.pop_front() {
            if self.nodes[ours].accepting && !theirs.is_some_and(|state| other.nodes[state].accepting) {
                let path = std::iter::successors(came_from[&pair], |(before, _)| came_from[before]);
                let backwards = path.filter_map(|(_, label)| char::from_u32(label)).collect_vec();
                return Ok(Some(backwards.into_iter().rev().collect()));
            }
            work.spend(STEPS_PER_STATE + self.nodes[ours].arcs.len())?;
            for &(label, target) in &self.nodes[ours].arcs {
                let next = (target, theirs.and_then(|state| other.step(state, label)));
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some((pair, label))
                });
            }
        }
        Ok(None)
    }
}

/// Blocks of states. Each is a range of `states`, so that a split costs only as much as its marked part.
struct Partition {
    states: Vec<usize>,
    place: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Range<usize>>,
}

impl Partition {
    fn whole(count: usize) -> Self {
        let all = (0..count).collect_vec();
        Self { states: all.clone(), place: all, block_of: vec![0; count], blocks: Vec::from_iter(Some(0..count)) }
    }

    /// Parts each block into the `marked` states, which are distinct, and the rest. The smaller half is the new block.
    fn split(&mut self, marked: impl Iterator<Item = usize>) {
        let marked = marked.map(|state| (self.block_of[state], state)).sorted_unstable().collect_vec();
        for same_block in marked.chunk_by(|a, b| a.0 == b.0) {
            let block = same_block[0].0;
            let Range { start, end } = self.blocks[block];
            let middle = start + same_block.len();
            if middle == end {
                continue;
            }
            for (front, &(_, state)) in (start..).zip(same_block) {
                let (from, displaced) = (self.place[state], self.states[front]);
                self.states.swap(front, from);
                (self.place[displaced], self.place[state]) = (from, front);
            }
            let (smaller, larger) = if middle - start <= end - middle {
                (start..middle, middle..end)
            } else {
                (middle..end, start..middle)
            };
            self.states[smaller.clone()].iter().for_each(|&state| self.block_of[state] = self.blocks.len());
            self.blocks[block] = larger;
            self.blocks.push(smaller);
        }
    }
}
