//! A set of links, and the paths along them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::lattice::{Lattice, Node, Pair};

#[derive(Clone, Default)]
pub struct Network(BTreeSet<Pair>);

impl Network {
    pub fn of(links: impl IntoIterator<Item = Pair>) -> Self {
        Self(links.into_iter().collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn links(&self) -> impl Iterator<Item = Pair> {
        self.0.iter().copied()
    }

    pub fn contains(&self, link: Pair) -> bool {
        self.0.contains(&link)
    }

    pub fn insert(&mut self, link: Pair) {
        self.0.insert(link);
    }

    pub fn remove(&mut self, link: Pair) {
        self.0.remove(&link);
    }

    /// The categories that `node` is linked to.
    pub fn above(&self, node: Node) -> impl Iterator<Item = Node> {
        self.0.range((node, 0)..(node + 1, 0)).map(|link| link.1)
    }

    /// The links of some path from one category to another.
    pub fn path(&self, (from, to): Pair, lattice: &Lattice) -> Option<Vec<Pair>> {
        let (mut came_from, mut stack) = (FxHashMap::default(), vec![from]);
        while let Some(node) = stack.pop() {
            if self.contains((node, to)) {
                let back = |&(narrow, _): &Pair| came_from.get(&narrow).map(|&before| (before, narrow));
                return Some(std::iter::successors(Some((node, to)), back).collect());
            }
            for next in self.above(node) {
                if !came_from.contains_key(&next) && lattice.contains(to, next) {
                    came_from.insert(next, node);
                    stack.push(next);
                }
            }
        }
        None
    }
}
