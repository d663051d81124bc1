//! Solves one piece, a budget at a time.
//!
//! The relaxation of the whole model raises the bound, guides the annealing and prunes flows. If a
//! gap remains when it stalls, the search asks whether any solution meets the bound, a question
//! that prunes far more. A "no" raises the bound by one. The time is exponential at worst.

use std::cmp::max_by_key;

use itertools::{Either, Itertools};

use super::branch::{self, Branch};
use super::flow::Model;
use super::graph::{Graph, Open};
use super::toggle::{Annealer, Reach};
use crate::Options;
use crate::budget::{self, Budget};
use crate::random::Random;

/// No more branches are made while the waiting ones hold more flows than this.
const MAX_WAITING_FLOWS: usize = 2_000_000;

/// The steps that each of two lanes takes before the branches are dealt out again.
const SLICE: u64 = 1 << 21;

/// The heat for annealing the best solution, and for polishing a rounded one.
const WARM: f64 = 0.05;
const COOL: f64 = 0.005;

/// Branches that are searched apart from the others.
struct Lane<'a> {
    waiting: Vec<Branch>,
    found: Option<Open>,
    budget: Budget<'a>,
}

pub struct Piece {
    pub graph: Graph,
    pub best: Open,
    pub cost: usize,
    pub lower_bound: usize,
    reach: Reach,
    /// Holds every solution that is cheaper than `best`.
    root: Branch,
    root_runs: usize,
    /// If there are any, they hold every solution that costs `lower_bound`.
    waiting: Vec<Branch>,
    random: Random,
    /// Steps taken beyond the earlier budgets. A run of the relaxation can be longer than a round.
    debt: u64,
}

impl Piece {
    /// Returns `None` if the flow model is too large for the budget.
    pub fn new(graph: Graph, budget: &mut Budget) -> Option<Self> {
        let root = Branch::new(Model::new(&graph, budget)?);
        let best = root.model.round();
        Some(Self {
            cost: graph.cost(&best),
            best,
            lower_bound: root.lower_bound(),
            reach: Reach::new(&graph, budget)?,
            graph,
            root,
            root_runs: 0,
            waiting: Vec::new(),
            random: Random::new(0),
            debt: 0,
        })
    }

    pub fn is_solved(&self) -> bool {
        self.lower_bound >= self.cost
    }

    /// A measure of how much work the piece needs.
    pub fn weight(&self) -> usize {
        if self.is_solved() { 0 } else { self.graph.arcs.len() + self.root.model.flows.len() }
    }

    pub fn advance(&mut self, steps: u64, options: &Options) {
        let mut budget = Budget::new(steps.saturating_sub(self.debt), options);
        if budget.remains() {
            self.search(&mut budget);
        }
        self.debt = (self.debt + budget.spent()).saturating_sub(steps);
    }

    fn search(&mut self, budget: &mut Budget) {
        let (heat, steps) = match self.root_runs {
            0 => (COOL, budget.left().min(16 * self.weight() as u64)),
            _ => (WARM, budget.left() / 5),
        };
        self.anneal(self.best.clone(), None, heat, steps, budget);
        while !self.is_solved() && budget.remains() {
            let held: usize = self.waiting.iter().map(|b| b.model.flows.len()).sum();
            if self.root.stalls < 3 {
                self.tighten_root(budget);
            } else if held <= MAX_WAITING_FLOWS {
                self.explore(budget);
            } else {
                self.anneal(self.best.clone(), None, WARM, budget.left(), budget);
            }
        }
    }

    /// Takes `open` unless it is worse, so that the search drifts among equal solutions.
    fn offer(&mut self, open: Open) {
        let cost = self.graph.cost(&open);
        if cost <= self.cost {
            (self.best, self.cost) = (open, cost);
        }
    }

    fn anneal(&mut self, start: Open, reach: Option<Reach>, heat: f64, steps: u64, budget: &mut Budget) {
        let annealer = Annealer::new(&self.graph, reach.as_ref().unwrap_or(&self.reach), start);
        let mut fork = budget.fork(steps);
        let found = annealer.run(self.lower_bound, heat, &mut self.random, &mut fork);
        budget.absorb(&fork);
        self.offer(found);
    }

    fn tighten_root(&mut self, budget: &mut Budget) {
        self.root_runs += 1;
        let iterations = 32 * self.root_runs.min(8);
        self.root.tighten(iterations, self.lower_bound, self.cost - 1, budget);
        // The root bounds only the solutions that are cheaper than the best, so a bound past the cost says there are none.
        self.lower_bound = self.root.lower_bound().min(self.cost).max(self.lower_bound);
        if !self.is_solved() {
            let start = self.root.model.round();
            let reach = self.reach.among(&(self.root.model.support() | &start), budget);
            let steps = iterations * self.root.model.flows.len() / 4;
            self.anneal(start, Some(reach), COOL, steps as u64, budget);
        }
    }

    /// Deals the waiting branches to two lanes, and runs each for a slice of the budget. The lanes
    /// are the same however many threads there are.
    fn explore(&mut self, budget: &mut Budget) {
        if self.waiting.is_empty() {
            self.waiting.push(self.root.clone());
        }
        let deal = |(index, branch)| match index % 2 {
            0 => Either::Left(branch),
            _ => Either::Right(branch),
        };
        let dealt: (Vec<_>, Vec<_>) = self.waiting.drain(..).enumerate().partition_map(deal);
        let steps = budget.left().min(SLICE);
        let mut lanes = [dealt.0, dealt.1].map(|waiting| Lane { waiting, found: None, budget: budget.fork(steps) });
        let flows = |lane: &Lane| lane.waiting.iter().map(|b| 1 + b.model.flows.len()).sum();
        budget::for_each(&mut lanes, flows, |Lane { waiting, found, budget }| {
            *found = branch::explore(&self.graph, waiting, self.lower_bound, budget);
        });
        let [first, second] = lanes;
        // The lanes run side by side, so only the longer one counts.
        budget.absorb(max_by_key(&first.budget, &second.budget, |lane| (lane.stopped(), lane.spent())));

        self.waiting.extend(first.waiting.into_iter().interleave(second.waiting));
        if let Some(found) = first.found.or(second.found) {
            self.offer(found);
        } else if self.waiting.is_empty() {
            self.lower_bound += 1;
        }
    }
}
