//! What a lexicon loses in a parser that allows no mover inside a specifier.
//!
//! The merges that break the island are dropped from the feature states, and what is left is
//! compared with the whole. That is work beside the user's request, so its limits are low.

use super::portability::breaks_island;
use super::{Verdict, compare};
use crate::language::derive::Language;
use crate::language::derive::mcfg::Mcfg;
use crate::language::derive::states::States;
use crate::model::budget::Budget;
use crate::model::graph;
use crate::model::ids::{Id, Nt};
use crate::model::limits::Limit;

/// Feature states, and automaton states and arcs, that take about a second.
const MOST_STATES: usize = 1_000_000;
const MOST_AUTOMATON: usize = 2_000_000;

/// The strings that need a mover inside a specifier.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Loss {
    /// This is a shortest one.
    Shortest(String),
    /// Every string has another derivation.
    Nothing,
    /// None was found within the limits.
    Unknown,
}

/// The limits for a test that nobody asked for.
pub(crate) fn modest(budget: &Budget) -> Budget {
    budget.at_most(Limit::States, MOST_STATES).at_most(Limit::Automaton, MOST_AUTOMATON)
}

pub(crate) fn loss(states: States<'_>, budget: &Budget) -> Loss {
    let kept = States { lexicon: states.lexicon, shapes: states.shapes.clone(), mcfg: within_islands(&states) };
    let language = |states| Language::of_states(states, false, budget);
    let verdict = || compare(&language(&states)?, &language(&kept)?, &[], budget);
    match verdict() {
        Ok(Verdict::Different { only_first: Some(string), .. }) => Loss::Shortest(string),
        Ok(Verdict::Equal(_)) => Loss::Nothing,
        _ => Loss::Unknown,
    }
}

/// The productions that break no island, and still derive something.
fn within_islands(states: &States<'_>) -> Mcfg {
    let whole = &states.mcfg;
    let count = whole.by_lhs.len();
    let allowed = whole.productions.iter().filter(|production| !breaks_island(states, production));
    let needs =
        allowed.clone().map(|production| (production.lhs.index(), production.arguments.iter().map(|nt| nt.index())));
    let derives = graph::derivable(count, needs);
    let productions = allowed.filter(|production| production.arguments.iter().all(|&nt| derives[nt]));
    // The start of an empty language has no shape.
    let start = if derives[whole.start] { whole.start } else { Nt::new(states.shapes.len()) };
    Mcfg::new(count, productions.cloned().collect(), start, whole.terminals.clone(), &whole.join)
}
