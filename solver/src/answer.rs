//! The best safe order of one family so far, and the best lower bound.
//!
//! Every search hands its result to [`Answer::offer`], which checks it in integers at the cost of
//! sorting it. A search that fails or stops early therefore cannot spoil the answer.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::bound;
use crate::family::{Family, Path};

pub struct Answer {
    paths: Vec<Path>,
    cost: usize,
    lower_bound: usize,
}

impl Answer {
    /// Sorts each path and swaps its first two members. First pairs then descend and all other
    /// pairs ascend, so the order is safe.
    pub fn by_frequency(family: &Family) -> Self {
        let mut paths = family.sets.clone();
        paths.iter_mut().for_each(|path| path.swap(0, 1));
        Self { cost: cost(&paths), paths, lower_bound: bound::by_new_members(family) }
    }

    /// Takes `paths` if they are safe and better.
    pub fn offer(&mut self, paths: Vec<Path>) {
        let cost = cost(&paths);
        if cost < self.cost && is_safe(&paths) {
            (self.paths, self.cost) = (paths, cost);
        }
    }

    /// A bound above the cost is kept, so that the result shows the contradiction.
    pub fn raise_bound(&mut self, bound: usize) {
        self.lower_bound = self.lower_bound.max(bound);
    }

    /// Whether the search is over. Only [`Order`](crate::Order) says whether the result may be called optimal.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound >= self.cost
    }

    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }
}

/// The number of nodes at depth two or more in the trie of `paths`.
fn cost(paths: &[Path]) -> usize {
    let mut previous: &[_] = &[];
    let mut nodes = 0;
    for path in paths.iter().sorted_unstable() {
        let shared = path.iter().zip(previous).take_while(|(a, b)| a == b);
        nodes += path.len() - shared.count().max(1);
        previous = path;
    }
    nodes
}

fn is_safe(paths: &[Path]) -> bool {
    let first: FxHashSet<&[_]> = paths.iter().map(|path| &path[..2]).collect();
    let mut inner = paths.iter().flat_map(|path| path[1..].windows(2));
    inner.all(|pair| !first.contains(pair))
}
