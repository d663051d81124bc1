//! Splits the demands into parts that can share no link, and bounds each part from below.
//!
//! A demand with no category between its ends forces its link. Forced links are free to all other demands.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lattice::{Lattice, Node, Pair};
use super::network::Network;
use crate::budget::Budget;

/// A link that a demand may use, between two of its categories by their places.
#[derive(Clone, Copy)]
pub struct Arc {
    pub from: usize,
    pub to: usize,
    /// Its place among the links of the part. A forced link has none.
    pub link: Option<usize>,
}

/// The ways to meet one demand: a path from the first of `size` categories to the last.
pub struct Routes {
    pub size: usize,
    /// Each leads to a later category, and they are sorted by where they begin.
    pub arcs: Vec<Arc>,
}

impl Routes {
    /// Marks the categories that the home reaches.
    fn reached(&self, bought: &[bool]) -> Vec<bool> {
        let mut reached = vec![false; self.size];
        reached[0] = true;
        for arc in &self.arcs {
            reached[arc.to] |= reached[arc.from] && arc.link.is_none_or(|link| bought[link]);
        }
        reached
    }

    /// Marks the categories that reach the set.
    fn reaching(&self, bought: &[bool]) -> Vec<bool> {
        let mut reaching = vec![false; self.size];
        reaching[self.size - 1] = true;
        for arc in self.arcs.iter().rev() {
            reaching[arc.from] |= reaching[arc.to] && arc.link.is_none_or(|link| bought[link]);
        }
        reaching
    }

    pub fn is_met(&self, bought: &[bool]) -> bool {
        self.reached(bought)[self.size - 1]
    }

    /// Two sets of links that each have one on every path, and none that is bought: those that
    /// leave what the home reaches, and those that enter what reaches the set.
    pub fn barriers(&self, bought: &[bool]) -> [Vec<usize>; 2] {
        let (reached, reaching) = (self.reached(bought), self.reaching(bought));
        let leaving = self.arcs.iter().filter(|arc| reached[arc.from] && !reached[arc.to]);
        let entering = self.arcs.iter().filter(|arc| !reaching[arc.from] && reaching[arc.to]);
        [leaving.filter_map(|arc| arc.link).collect(), entering.filter_map(|arc| arc.link).collect()]
    }
}

#[derive(Default)]
pub struct Part {
    pub links: Vec<Pair>,
    pub demands: Vec<Routes>,
}

impl Part {
    /// Barriers that share no link, found by dual ascent. Each costs a link of its own.
    pub fn disjoint_barriers(&self) -> Vec<Vec<usize>> {
        let (mut used, mut barriers) = (vec![false; self.links.len()], Vec::new());
        for demand in self.demands.iter().sorted_by_key(|demand| demand.arcs.len()) {
            while !demand.is_met(&used) {
                let [leaving, entering] = demand.barriers(&used);
                let smaller = if leaving.len() <= entering.len() { leaving } else { entering };
                smaller.iter().for_each(|&link| used[link] = true);
                barriers.push(smaller);
            }
        }
        barriers
    }
}

pub struct Split {
    pub forced: Vec<Pair>,
    /// The smallest first.
    pub parts: Vec<Part>,
    /// The demands with too many categories between their ends. Leaving them out keeps a bound true.
    pub unlisted: Vec<Pair>,
}

/// The most arcs of all demands together, which bounds the memory.
const MOST_ARCS: usize = 5_000_000;

pub fn split(lattice: &mut Lattice, demands: &[Pair], budget: &mut Budget<'_>) -> Split {
    let (mut forced, mut unlisted, mut open) = (Network::default(), Vec::new(), Vec::new());
    for &demand in demands.iter().sorted_by_key(|&&(home, set)| lattice.depth(home) - lattice.depth(set)).collect_vec()
    {
        match lattice.between(demand, budget) {
            None => unlisted.push(demand),
            Some(nodes) if nodes.len() == 2 => forced.insert(demand),
            Some(nodes) => open.push((demand, nodes)),
        }
    }
    let (mut listed, mut room) = (Vec::new(), MOST_ARCS);
    for (demand, nodes) in open.into_iter().filter(|(demand, _)| forced.path(*demand, lattice).is_none()) {
        if nodes.len().pow(2) > room || !budget.spend(nodes.len().pow(2) * lattice.depth(demand.0)) {
            unlisted.push(demand);
            continue;
        }
        let arcs = (0..nodes.len())
            .array_combinations()
            .map(|[from, to]| (from, to))
            .filter(|&(from, to)| lattice.contains(nodes[to], nodes[from]));
        let arcs = arcs.collect_vec();
        room -= arcs.len();
        listed.push(Listed { nodes, arcs });
    }
    let mut parts = grouped(&listed, &forced).into_iter().map(|group| part(&group, &forced)).collect_vec();
    parts.sort_by_key(|part| part.links.len());
    Split { forced: forced.links().collect(), parts, unlisted }
}

/// The categories of one demand, and each pair of their places that could be linked.
struct Listed {
    nodes: Vec<Node>,
    arcs: Vec<(usize, usize)>,
}

impl Listed {
    fn link(&self, (from, to): (usize, usize)) -> Pair {
        (self.nodes[from], self.nodes[to])
    }
}

/// Groups the demands that a chain of shared links connects, by union-find.
fn grouped<'a>(listed: &'a [Listed], forced: &Network) -> Vec<Vec<&'a Listed>> {
    fn root(parent: &mut [usize], mut demand: usize) -> usize {
        while parent[demand] != demand {
            parent[demand] = parent[parent[demand]];
            demand = parent[demand];
        }
        demand
    }
    let mut parent = (0..listed.len()).collect_vec();
    let mut first_user: FxHashMap<Pair, usize> = FxHashMap::default();
    for (index, demand) in listed.iter().enumerate() {
        for link in demand.arcs.iter().map(|&arc| demand.link(arc)).filter(|&link| !forced.contains(link)) {
            let other = root(&mut parent, *first_user.entry(link).or_insert(index));
            let own = root(&mut parent, index);
            parent[own] = other;
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Listed>> = BTreeMap::new();
    for (index, demand) in listed.iter().enumerate() {
        groups.entry(root(&mut parent, index)).or_default().push(demand);
    }
    groups.into_values().collect()
}

fn part(group: &[&Listed], forced: &Network) -> Part {
    let (mut part, mut places) = (Part::default(), FxHashMap::default());
    for demand in group {
        let arcs = demand.arcs.iter().map(|&(from, to)| {
            let link = Some(demand.link((from, to))).filter(|&link| !forced.contains(link)).map(|link| {
                *places.entry(link).or_insert_with(|| {
                    part.links.push(link);
                    part.links.len() - 1
                })
            });
            Arc { from, to, link }
        });
        let arcs = arcs.collect();
        part.demands.push(Routes { size: demand.nodes.len(), arcs });
    }
    part
}
