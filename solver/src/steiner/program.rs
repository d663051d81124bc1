//! Closes the gap that pruning leaves, by solving the flow model as an integer program.

use std::time::Duration;

use good_lp::{Expression, ProblemVariables, variable};
use itertools::Itertools;

use super::flow::Model;
use super::graph::Open;
use crate::backend::{Answer, Program};

pub enum Outcome {
    /// The caller checks the cost of this in integers.
    Found(Open),
    /// No solution is that cheap.
    Refuted,
    Unknown,
}

/// Looks for a solution of `model` that costs `target` or less.
pub fn solve(model: &Model, target: usize, time: Option<Duration>) -> Outcome {
    match program(model, target).solve(time) {
        Answer::Bought(bought) => {
            let mut open = model.sources();
            for (link, _) in model.links.iter().zip(bought).filter(|&(_, is_bought)| is_bought) {
                open.set(link.arc.tail as usize, true);
            }
            Outcome::Found(open)
        }
        Answer::Infeasible => Outcome::Refuted,
        Answer::Unknown => Outcome::Unknown,
    }
}

fn program(model: &Model, target: usize) -> Program {
    let mut variables = ProblemVariables::new();
    let bought = variables.add_vector(variable().binary(), model.links.len());
    let costs = model.links.iter().map(|link| f64::from(link.arc.cost));
    let cost: Expression = costs.zip(&bought).map(|(cost, &x)| cost * x).sum();
    // Costs are integers, and the margin keeps the cut clear of the back end's tolerances.
    let mut constraints = vec![cost.clone().leq(target as f64 + 0.01)];

    let users = model.flows.iter().counts_by(|flow| flow.link);
    let mut outflows = vec![Expression::default(); model.slots.len()];
    for flow in &model.flows {
        let mut amount = bought[flow.link as usize];
        if users[&flow.link] > 1 {
            amount = variables.add(variable().min(0));
            constraints.push((amount - bought[flow.link as usize]).leq(0));
        }
        outflows[flow.tail as usize] += amount;
        outflows[flow.head as usize] -= amount;
    }
    for (outflow, slot) in outflows.into_iter().zip(&model.slots).skip(1) {
        constraints.push(outflow.eq(f64::from(slot.source)));
    }
    Program { variables, bought, cost, constraints }
}
