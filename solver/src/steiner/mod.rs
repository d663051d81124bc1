//! The smallest trie, safe or not, as a Steiner arborescence over the intersections of the sets.
//!
//! Its cost is a lower bound for every safe order, and its shape is where the search for one
//! starts. [`lattice`] lists the nodes, [`graph`] cuts them into pieces, and [`piece`] solves each.

mod branch;
mod dual;
mod flow;
mod graph;
mod lattice;
mod piece;
mod program;
mod relax;
mod toggle;

use self::graph::Graph;
use self::lattice::Lattice;
use self::piece::Piece;
use crate::Options;
use crate::budget::{self, Budget};
use crate::family::{Family, Path};

pub struct Steiner {
    lattice: Lattice,
    pieces: Vec<Piece>,
    /// The cost of the terminals that are in no piece.
    fixed_cost: usize,
}

impl Steiner {
    /// Returns `None` if the lattice or its flow model is too large for the budget.
    pub fn new(family: &Family, budget: &mut Budget) -> Option<Self> {
        let lattice = Lattice::new(family, budget)?;
        let pieces =
            (Graph::pieces(&lattice).into_iter()).map(|graph| Piece::new(graph, budget)).collect::<Option<_>>()?;
        let fixed_cost = (0..lattice.terminals)
            .filter(|&terminal| lattice.nodes[terminal].covers.is_empty())
            .map(|terminal| lattice.drop_to_floor(terminal))
            .sum();
        Some(Self { lattice, pieces, fixed_cost })
    }

    /// The cost of the best trie so far.
    pub fn cost(&self) -> usize {
        self.fixed_cost + self.pieces.iter().map(|piece| piece.cost).sum::<usize>()
    }

    pub fn lower_bound(&self) -> usize {
        self.fixed_cost + self.pieces.iter().map(|piece| piece.lower_bound).sum::<usize>()
    }

    /// By how much the pieces' bounds exceed their costs, which is zero unless one is wrong.
    pub fn excess(&self) -> usize {
        self.pieces.iter().map(|piece| piece.lower_bound.saturating_sub(piece.cost)).sum()
    }

    pub fn is_solved(&self) -> bool {
        self.pieces.iter().all(Piece::is_solved)
    }

    /// Shares `steps` among the unsolved pieces.
    pub fn advance(&mut self, steps: u64, options: &Options) {
        let whole = self.pieces.iter().map(Piece::weight).sum();
        budget::for_each(&mut self.pieces, Piece::weight, |piece| {
            piece.advance(budget::share(steps, piece.weight(), whole), options);
        });
    }

    /// The paths of the best trie so far. They need not be safe.
    pub fn paths(&self) -> Vec<Path> {
        let nodes = &self.lattice.nodes;
        let mut parents: Vec<Option<usize>> = nodes.iter().map(|node| node.floor).collect();
        for Piece { graph, best, .. } in &self.pieces {
            for (node, parent) in graph.nodes.iter().zip(graph.parents(best)) {
                if let Some(parent) = parent {
                    parents[node.origin] = Some(graph.nodes[parent].origin);
                }
            }
        }
        let path = |terminal: usize| {
            let mut path = Path::new();
            for node in std::iter::successors(Some(terminal), |&node| parents[node]) {
                let inner = parents[node].map_or(&[][..], |parent| &nodes[parent].set);
                let mut inner = inner.iter().rev().peekable();
                let added = nodes[node].set.iter().rev();
                path.extend(added.filter(|member| inner.next_if_eq(member).is_none()));
            }
            path.reverse();
            path
        };
        (0..self.lattice.terminals).map(path).collect()
    }
}

#[cfg(test)]
mod tests;
