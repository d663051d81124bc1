//! A safe answer without the lattice: a transitive reduction, with its bicliques replaced by stars.
//!
//! ```text
//! a -> x, y, z      b -> x, y, z        a -> n      b -> n      n -> x, y, z
//! ```
//!
//! Every demand has a path after every step, so the work may stop anywhere.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::{Lattice, Node, Pair};
use super::network::Network;
use crate::budget::Budget;

/// The steps that one look-up in a network counts for.
const LOOK_UP: usize = 16;

pub fn network(lattice: &mut Lattice, demands: &[Pair], budget: &mut Budget<'_>) -> Network {
    let mut network = reduced(lattice, demands, budget);
    while budget.remains() && share_links(&mut network, lattice, budget) {}
    drop_needless(&mut network, lattice, demands, budget);
    network
}

/// Links each home and each set to the narrowest sets above it.
fn reduced(lattice: &Lattice, demands: &[Pair], budget: &mut Budget<'_>) -> Network {
    let mut network = Network::default();
    for &node in lattice.homes.iter().map(|(_, home)| home).chain(&lattice.of_set).unique() {
        let mut reached = FxHashSet::default();
        for set in lattice.sets_above(node) {
            if !reached.contains(&set) {
                network.insert((node, set));
                if !budget.spend(4 * lattice.depth(set)) {
                    return Network::of(demands.iter().copied());
                }
                reached.extend(lattice.sets_above(set));
            }
        }
    }
    network
}

/// Lets each category share links with those that have most of its targets. Returns whether that saved any.
fn share_links(network: &mut Network, lattice: &mut Lattice, budget: &mut Budget<'_>) -> bool {
    let before = network.len();
    let below: FxHashMap<Node, Vec<Node>> = network
        .links()
        .map(|(narrow, wide)| (wide, narrow))
        .into_grouping_map()
        .collect::<Vec<_>>()
        .into_iter()
        .collect();
    for node in network.links().map(|link| link.0).dedup().collect_vec() {
        let own = network.above(node).collect_vec();
        let mut shared: FxHashMap<Node, Vec<Node>> = FxHashMap::default();
        for (wide, others) in own.iter().filter(|_| own.len() > 1).filter_map(|&wide| Some((wide, below.get(&wide)?))) {
            if !budget.spend(LOOK_UP * others.len()) {
                return false;
            }
            for &other in others.iter().filter(|&&other| other != node && network.contains((other, wide))) {
                shared.entry(other).or_default().push(wide);
            }
        }
        let Some(targets) =
            shared.values().filter(|targets| targets.len() > 1).max_by_key(|&targets| (targets.len(), targets))
        else {
            continue;
        };
        let sharing = shared.iter().filter(|(_, own)| targets.iter().all(|target| own.contains(target)));
        let sources = sharing.map(|(&other, _)| other).chain([node]).collect_vec();
        let hub = lattice.meet(targets);
        let star = sources.iter().map(|&source| (source, hub)).chain(targets.iter().map(|&target| (hub, target)));
        let star = star.filter(|(narrow, wide)| narrow != wide).collect_vec();
        let replaced = itertools::iproduct!(&sources, targets).map(|(&source, &target)| (source, target));
        let replaced = replaced.filter(|&(source, target)| source != hub && target != hub).collect_vec();
        if star.iter().filter(|&&link| !network.contains(link)).count() < replaced.len() {
            replaced.into_iter().for_each(|link| network.remove(link));
            star.into_iter().for_each(|link| network.insert(link));
        }
    }
    network.len() < before
}

/// Drops each link whose demands all have another path.
fn drop_needless(network: &mut Network, lattice: &Lattice, demands: &[Pair], budget: &mut Budget<'_>) {
    let mut users: FxHashMap<Pair, Vec<Pair>> = FxHashMap::default();
    let mut route = |network: &Network, demand: Pair| {
        budget.spend(8 * LOOK_UP * lattice.depth(demand.0)).then(|| network.path(demand, lattice)).flatten()
    };
    for &demand in demands {
        let Some(path) = route(network, demand) else { return };
        path.into_iter().for_each(|link| users.entry(link).or_default().push(demand));
    }
    for link in network.links().collect_vec() {
        network.remove(link);
        let own = users.remove(&link).unwrap_or_default();
        let Some(paths) = own.iter().map(|&demand| route(network, demand)).collect::<Option<Vec<_>>>() else {
            network.insert(link);
            continue;
        };
        for (demand, path) in own.into_iter().zip(paths) {
            path.into_iter().for_each(|link| users.entry(link).or_default().push(demand));
        }
    }
}
