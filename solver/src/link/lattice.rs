//! The categories that can be of use, each stored once under its intent.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Budget;

/// A category.
pub type Node = usize;
/// From a narrow category to a wider one: a link, or the demand for a path of links.
pub type Pair = (Node, Node);

/// The most categories above one home that are listed. Their number can double with each set.
const MOST_ABOVE: usize = 300;

#[derive(Default)]
pub struct Lattice {
    /// For each category the distinct sets that contain it, sorted.
    intents: Vec<Vec<u32>>,
    nodes: FxHashMap<Vec<u32>, Node>,
    /// Each member with its home. The homes are the first nodes.
    pub homes: Vec<(u32, Node)>,
    home_count: usize,
    /// The category of each set of the input, and of each distinct set.
    pub of_set: Vec<Node>,
    of_distinct: Vec<Node>,
    /// For each distinct set, the homes in it.
    homes_in: Vec<Vec<Node>>,
}

/// The numbers that two sorted lists share.
fn common(first: &[u32], second: &[u32]) -> Vec<u32> {
    let (short, long) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    short.iter().copied().filter(|set| long.binary_search(set).is_ok()).collect()
}

impl Lattice {
    pub fn of(sets: &[Vec<u32>]) -> Self {
        let mut distinct: FxHashMap<Vec<u32>, usize> = FxHashMap::default();
        let mut intents: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        let mut places = Vec::new();
        for set in sets {
            let next = distinct.len();
            let members = set.iter().copied().sorted_unstable().dedup().collect();
            places.push(*distinct.entry(members).or_insert_with_key(|members| {
                members.iter().for_each(|&member| intents.entry(member).or_default().push(next as u32));
                next
            }));
        }
        let mut lattice = Self { homes_in: vec![Vec::new(); distinct.len()], ..Self::default() };
        lattice.homes = intents.into_iter().map(|(member, intent)| (member, lattice.node(intent))).collect();
        lattice.home_count = lattice.intents.len();
        for (home, intent) in lattice.intents.iter().enumerate() {
            intent.iter().for_each(|&set| lattice.homes_in[set as usize].push(home));
        }
        lattice.of_distinct = (0..distinct.len() as u32).map(|set| lattice.within(&[set])).collect();
        lattice.of_set = places.into_iter().map(|place| lattice.of_distinct[place]).collect();
        lattice
    }

    fn node(&mut self, intent: Vec<u32>) -> Node {
        *self.nodes.entry(intent).or_insert_with_key(|intent| {
            self.intents.push(intent.clone());
            self.intents.len() - 1
        })
    }

    /// The intersection of some sets.
    fn within(&mut self, sets: &[u32]) -> Node {
        let rarest = sets.iter().map(|&set| &self.homes_in[set as usize]).min_by_key(|homes| homes.len());
        let intents = rarest.into_iter().flatten().map(|&home| &self.intents[home]);
        let mut inside = intents.filter(|intent| sets.iter().all(|set| intent.binary_search(set).is_ok()));
        let first = inside.next().map_or(sets, Vec::as_slice).to_vec();
        self.node(inside.fold(first, |shared, intent| common(&shared, intent)))
    }

    /// The widest category within all of `nodes`.
    pub fn meet(&mut self, nodes: &[Node]) -> Node {
        self.within(
            &nodes.iter().flat_map(|&node| &self.intents[node]).copied().sorted_unstable().dedup().collect_vec(),
        )
    }

    /// The number of sets that contain it. It falls along every link.
    pub fn depth(&self, node: Node) -> usize {
        self.intents[node].len()
    }

    /// Whether `wide` holds all that `narrow` does.
    pub fn contains(&self, wide: Node, narrow: Node) -> bool {
        let (wide, narrow) = (&self.intents[wide], &self.intents[narrow]);
        wide.len() <= narrow.len() && wide.iter().all(|set| narrow.binary_search(set).is_ok())
    }

    /// The categories of the sets that contain `node`, other than itself, narrowest first.
    pub fn sets_above(&self, node: Node) -> Vec<Node> {
        let sets = self.intents[node].iter().map(|&set| self.of_distinct[set as usize]);
        sets.filter(|&set| set != node).sorted_by_key(|&set| std::cmp::Reverse(self.depth(set))).collect()
    }

    /// Each home with each set that it must reach. A demand that follows from two others is left out:
    /// that is so where a category that is both a set and a home lies between.
    pub fn demands(&self, budget: &mut Budget<'_>) -> Vec<Pair> {
        let mut demands = Vec::new();
        let mut implied_for = vec![usize::MAX; self.intents.len()];
        for home in 0..self.home_count {
            for set in self.sets_above(home) {
                if implied_for[set] == home {
                    continue;
                }
                demands.push((home, set));
                if set < self.home_count && budget.spend(self.depth(set)) {
                    self.intents[set].iter().for_each(|&above| implied_for[self.of_distinct[above as usize]] = home);
                }
            }
        }
        demands
    }

    /// Every category from `home` up to the category of a set, narrowest first, unless they are too many.
    pub fn between(&mut self, (home, set): Pair, budget: &mut Budget<'_>) -> Option<Vec<Node>> {
        let own = self.intents[home].clone();
        let distinct = self.intents[set].iter().find(|&&above| self.of_distinct[above as usize] == set)?;
        let neighbours = &self.homes_in[*distinct as usize];
        if !budget.spend(4 * neighbours.len() * own.len()) {
            return None;
        }
        let overlaps = neighbours.iter().map(|&other| common(&own, &self.intents[other])).unique().collect_vec();
        let (mut found, mut seen) = (vec![own.clone()], FxHashSet::from_iter([own]));
        for overlap in overlaps {
            if found.len() > MOST_ABOVE || !budget.spend(8 * found.len() * overlap.len()) {
                return None;
            }
            for known in 0..found.len() {
                let shared = common(&found[known], &overlap);
                if seen.insert(shared.clone()) {
                    found.push(shared);
                }
            }
        }
        found.sort_by_key(|intent| std::cmp::Reverse(intent.len()));
        Some(found.into_iter().map(|intent| self.node(intent)).collect())
    }
}
