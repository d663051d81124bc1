//! The fewest links: a directed Steiner network in the concept lattice of some sets.
//!
//! Each member lies in one category, its *home*. A link passes all that a category holds on to
//! another. Each set must be what some category holds in the end.
//!
//! ```text
//! {a b x}  {a b y}  {a b}        {a b} -> {a b x}      {a b} -> {a b y}
//! ```
//!
//! A category is known by its *intent*, the sets that contain it. Only intersections of the homes'
//! intents need be categories, and a link leads from an intent to a smaller one. [`greedy`] gives a
//! safe answer at once. [`parts`] splits the demands into independent parts and bounds each, and
//! [`program`] closes the gaps that are left.

mod greedy;
mod lattice;
mod network;
mod parts;
mod program;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::Options;
use crate::budget::Budget;
use crate::consistency::{self, Inconsistent};
use lattice::Lattice;
use network::Network;

/// The steps for each of the greedy answer, the listing of the lattice, and the integer programs.
const STEPS: u64 = 600_000_000;

/// Categories and links that make up the given sets, and how far from the optimum they can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Links {
    /// Each member with the category that it lies in, by rising member. Categories are numbered from zero.
    pub homes: Vec<(u32, usize)>,
    /// For each set, in input order, the category that holds just its members. Equal sets have the same.
    pub categories: Vec<usize>,
    /// From the narrow category to the wide one. They form no cycle.
    pub links: Vec<(usize, usize)>,
    /// No choice of categories needs fewer links, as long as each member has one home.
    pub lower_bound: usize,
    /// Whether the deadline or the interrupt stopped the search with a gap left.
    pub cut_short: bool,
}

impl Links {
    /// Whether it is proved that no choice of categories needs fewer links.
    pub fn is_optimal(&self) -> bool {
        self.links.len() == self.lower_bound
    }

    /// Checks the bound against the cost. Call it before adding either to those of other results.
    ///
    /// # Errors
    ///
    /// If the lower bound exceeds the number of links, in the whole or in an independent part of it.
    pub fn check(&self) -> Result<(), Inconsistent> {
        consistency::check(self.links.len(), self.lower_bound)
    }
}

/// Searches for the fewest links that build all the sets, if each member lies in one category.
///
/// Sets may be empty, repeated or unsorted. Without a deadline or an interrupt, the result depends on the input alone.
///
/// ```
/// let sets = [vec![1, 2, 3], vec![1, 2, 4], vec![1, 2]];
/// let found = mgc_solver::link(&sets, &mgc_solver::Options::default());
///
/// let [first, second, shared] = found.categories[..] else { panic!() };
/// assert_eq!(found.links, [(shared, first), (shared, second)]);
/// assert!(found.is_optimal());
/// ```
pub fn link(sets: &[Vec<u32>], options: &Options) -> Links {
    let mut lattice = Lattice::of(sets);
    let budgets = &mut [(); 3].map(|()| Budget::new(STEPS, options));
    let [for_greedy, for_listing, for_programs] = budgets;
    let demands = lattice.demands(for_greedy);
    let safe = greedy::network(&mut lattice, &demands, for_greedy);
    let split = parts::split(&mut lattice, &demands, for_listing);

    let mut network = Network::of(split.forced.iter().copied());
    let mut lower_bound = split.forced.len();
    let mut excess = 0;
    for part in &split.parts {
        let (links, bound) = program::solve(part, &safe, for_programs);
        excess += bound.saturating_sub(links.len());
        links.into_iter().for_each(|link| network.insert(link));
        lower_bound += bound;
    }
    for &demand in &split.unlisted {
        if network.path(demand, &lattice).is_none() {
            safe.path(demand, &lattice).into_iter().flatten().for_each(|link| network.insert(link));
        }
    }
    if network.len() >= safe.len() {
        network = safe;
    }
    // Whatever the categories, a demand needs a link out of its home and one into its set.
    let (homes, wanted) = (demands.iter().map(|demand| demand.0), demands.iter().map(|demand| demand.1));
    let lower_bound = lower_bound.max(homes.unique().count()).max(wanted.unique().count());
    let lower_bound = consistency::carried(network.len(), lower_bound, excess);
    let cut_short = lower_bound < network.len() && budgets.iter().any(Budget::stopped);
    numbered(&lattice, &network, lower_bound, cut_short)
}

/// Numbers the categories that are in use.
fn numbered(lattice: &Lattice, network: &Network, lower_bound: usize, cut_short: bool) -> Links {
    let mut numbers = FxHashMap::default();
    let mut number = |node| {
        let next = numbers.len();
        *numbers.entry(node).or_insert(next)
    };
    let categories = lattice.of_set.iter().map(|&node| number(node)).collect();
    let homes = lattice.homes.iter().map(|&(member, node)| (member, number(node))).collect();
    let links = network.links().map(|(narrow, wide)| (number(narrow), number(wide))).sorted().collect();
    Links { homes, categories, links, lower_bound, cut_short }
}
