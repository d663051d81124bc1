//! Questions to an automaton: how many strings, which ones, and which that another lacks.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use bitvec::vec::BitVec;
use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Automata, Label};
use crate::model::error::Result;
use crate::model::ids::State;

/// A long count takes the memory of several arcs: one for this many bits.
const COUNT_BITS_PER_STEP: usize = 128;

/// A length is stored as one bit, so a machine word of them counts as one arc.
const LENGTHS_PER_STEP: usize = 64;

/// A pair of states is stored twice: in the queue, and with the way to it.
const STEPS_PER_PAIR: usize = 2;

/// The lengths of a state's strings: bit `n` of `above` stands for `shortest + n`.
struct Lengths {
    shortest: usize,
    above: BitVec,
}

impl Lengths {
    fn contains(&self, length: usize) -> bool {
        length.checked_sub(self.shortest).and_then(|at| self.above.get(at)).is_some_and(|bit| *bit)
    }

    fn iter(&self) -> impl Iterator<Item = usize> + Clone {
        self.above.iter_ones().map(|at| at + self.shortest)
    }
}

fn letter(label: Label) -> char {
    char::from_u32(label).expect("strings are listed only from automata over characters")
}

impl Automata {
    /// The states that `root` reaches, each after its targets.
    pub fn reachable(&self, root: State) -> Vec<State> {
        let mut seen = FxHashSet::from_iter([root]);
        let mut states = vec![root];
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(self.arcs(state).iter().map(|arc| arc.1).filter(|&target| seen.insert(target)));
            next += 1;
        }
        states.sort_unstable();
        states
    }

    /// The number of strings of each state that `root` reaches.
    pub fn counts(&mut self, root: State) -> Result<FxHashMap<State, BigUint>> {
        let mut counts: FxHashMap<State, BigUint> = FxHashMap::default();
        for state in self.reachable(root) {
            let below: BigUint = self.arcs(state).iter().map(|arc| &counts[&arc.1]).sum();
            self.spend(below.bits() as usize / COUNT_BITS_PER_STEP)?;
            counts.insert(state, below + u8::from(self.accepts(state)));
        }
        Ok(counts)
    }

    pub fn count(&mut self, root: State) -> Result<BigUint> {
        Ok(self.counts(root)?.remove(&root).unwrap_or_default())
    }

    /// String number `index` of `root`, in the order of code points.
    pub fn nth(&self, root: State, counts: &FxHashMap<State, BigUint>, mut index: BigUint) -> String {
        let (mut state, mut text) = (root, String::new());
        loop {
            if self.accepts(state) {
                if index == BigUint::ZERO {
                    return text;
                }
                index -= 1_u8;
            }
            for &(label, target) in self.arcs(state) {
                if index < counts[&target] {
                    text.push(letter(label));
                    state = target;
                    break;
                }
                index -= &counts[&target];
            }
        }
    }

    /// Visits the strings of `root`, shortest first and then by code point.
    pub fn list(&mut self, root: State, visit: &mut dyn FnMut(&str) -> ControlFlow<()>) -> Result<ControlFlow<()>> {
        let mut lengths: FxHashMap<State, Lengths> = FxHashMap::default();
        for state in self.reachable(root) {
            let below = self.arcs(state).iter().flat_map(|arc| lengths[&arc.1].iter().map(|length| length + 1));
            let all: Vec<usize> = below.chain(self.accepts(state).then_some(0)).collect();
            let shortest = all.iter().copied().min().unwrap_or(0);
            let mut above = BitVec::repeat(false, all.iter().max().map_or(0, |longest| longest - shortest + 1));
            all.iter().for_each(|length| above.set(length - shortest, true));
            self.spend(all.len() / LENGTHS_PER_STEP)?;
            lengths.insert(state, Lengths { shortest, above });
        }
        for length in lengths[&root].iter() {
            let mut text = String::new();
            let mut path = vec![self.arcs(root).iter()];
            while let Some(room) = (length + 1).checked_sub(path.len())
                && let Some(arcs) = path.last_mut()
            {
                if room == 0 && visit(&text).is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                if let Some(&(label, target)) = arcs.find(|arc| room > 0 && lengths[&arc.1].contains(room - 1)) {
                    text.push(letter(label));
                    path.push(self.arcs(target).iter());
                } else {
                    text.pop();
                    path.pop();
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The first of the shortest strings that `ours` has and `theirs` lacks.
    pub fn shortest_difference(&mut self, ours: State, theirs: State) -> Result<Option<String>> {
        type Pair = (State, State);
        let mut came_from: FxHashMap<Pair, (Pair, Label)> = FxHashMap::default();
        let mut queue = VecDeque::from([(ours, theirs)]);
        while let Some(pair) = queue.pop_front() {
            if self.accepts(pair.0) && !self.accepts(pair.1) {
                let path = std::iter::successors(came_from.get(&pair), |(before, _)| came_from.get(before));
                let backwards: Vec<char> = path.map(|&(_, label)| letter(label)).collect();
                return Ok(Some(backwards.into_iter().rev().collect()));
            }
            self.spend(STEPS_PER_PAIR)?;
            for &(label, target) in self.arcs(pair.0) {
                let next = (target, self.step(pair.1, label));
                if next.0 != next.1 && !came_from.contains_key(&next) {
                    came_from.insert(next, (pair, label));
                    queue.push_back(next);
                }
            }
        }
        Ok(None)
    }
}
