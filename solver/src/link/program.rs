//! Solves one part as an integer program, by generating rows.
//!
//! There is a binary for each link. A *barrier* is a set of links with one on every path of some
//! demand, so one of them must be bought. By max-flow min-cut, all barriers together say the same
//! as a unit of flow for each demand, but few are ever needed. The program begins with some, asks for
//! an answer cheaper than the best in hand, and gains the barriers that this answer fails to cross.
//! Once there is no such answer, the one in hand is optimal.

use good_lp::{Expression, ProblemVariables, variable};
use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::lattice::Pair;
use super::network::Network;
use super::parts::Part;
use crate::backend::{Answer, Program};
use crate::budget::Budget;

/// The back end cannot be interrupted, so a program may have this many barriers at most.
const MOST_BARRIERS: usize = 1_500;

/// The best links found for the part, and a lower bound. `safe` meets all its demands.
pub fn solve(part: &Part, safe: &Network, budget: &mut Budget<'_>) -> (Vec<Pair>, usize) {
    let mut best = part.links.iter().map(|&link| safe.contains(link)).collect_vec();
    let mut barriers = part.disjoint_barriers();
    let mut bound = barriers.len();
    let arcs: usize = part.demands.iter().map(|demand| demand.arcs.len()).sum();
    let mut known: FxHashSet<Vec<usize>> = barriers.iter().cloned().collect();
    let mut tried = vec![false; part.links.len()];
    while bound < count(&best) {
        for demand in part.demands.iter().filter(|demand| !demand.is_met(&tried)) {
            barriers.extend(demand.barriers(&tried).into_iter().filter(|barrier| known.insert(barrier.clone())));
        }
        let entries: usize = barriers.iter().map(Vec::len).sum();
        if barriers.len() > MOST_BARRIERS || !budget.spend(arcs + 4 * entries * barriers.len()) {
            break;
        }
        let (links, program) = program(&barriers, count(&best) - 1);
        match program.solve(budget.time_left()) {
            Answer::Infeasible => bound = count(&best),
            Answer::Unknown => break,
            Answer::Bought(bought) => {
                tried.fill(false);
                links.into_iter().zip(bought).for_each(|(link, is_bought)| tried[link] = is_bought);
                if count(&tried) < count(&best) && part.demands.iter().all(|demand| demand.is_met(&tried)) {
                    best.clone_from(&tried);
                }
            }
        }
    }
    (best.iter().positions(|&is_bought| is_bought).map(|link| part.links[link]).collect(), bound)
}

fn count(bought: &[bool]) -> usize {
    bought.iter().filter(|&&is_bought| is_bought).count()
}

/// The links in any barrier, and the program that buys at most `most` of them.
fn program(barriers: &[Vec<usize>], most: usize) -> (Vec<usize>, Program) {
    let links = barriers.iter().flatten().copied().sorted_unstable().dedup().collect_vec();
    let mut variables = ProblemVariables::new();
    let bought = variables.add_vector(variable().binary(), links.len());
    let cost: Expression = bought.iter().sum();
    let crossed = |barrier: &Vec<usize>| {
        barrier.iter().map(|link| bought[links.partition_point(|other| other < link)]).sum::<Expression>().geq(1)
    };
    // The cost is an integer, and the margin keeps the cut clear of the back end's tolerances.
    let constraints = barriers.iter().map(crossed).chain([cost.clone().leq(most as f64 + 0.01)]).collect();
    (links, Program { variables, bought, cost, constraints })
}
