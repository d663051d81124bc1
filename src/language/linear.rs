//! Inlines slots until every meaning is linear in them: it may scale a slot, add it up, or put it inside a named term.
//!
//! ```text
//! N -> Unit Scale => $1 * $2        N -> Unit "hundred" => 100 * $1 | Unit "thousand" => 1000 * $1
//! ```
//!
//! Anchors stay wherever they are, since they are taken as variables. Each non-terminal keeps its strings and meanings.

use itertools::Itertools;

use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule, simplify};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedSet};
use crate::model::meaning::Term;

/// The most symbols and nodes of terms that inlining may make.
const MOST_INLINED: usize = 2_000_000;

/// What is known of a non-terminal that is no anchor, once its rules are linear.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// Whether all its meanings are sums, to which more can be added.
    is_arithmetic: bool,
    derivations: u64,
}

/// The rules of each non-terminal. `None` if they are too many, or the anchors leave a cycle of more than links.
pub(crate) fn rules(grammar: &Grammar, is_anchor: &dyn Fn(Nt) -> bool, budget: &Budget) -> Option<Vec<Vec<Rule>>> {
    let mut successors = grammar.successors();
    successors.iter_mut().for_each(|below| below.retain(|&nt| !is_anchor(Nt::new(nt))));
    let (components, by_lhs) = (Components::of(&successors), grammar.by_lhs());
    let (mut linear, mut facts) = (vec![Vec::new(); by_lhs.len()], vec![Facts::default(); by_lhs.len()]);
    let mut room = MOST_INLINED;
    for (rank, members) in components.members.iter().enumerate() {
        // The members of a cycle of links all have the rules that leave it.
        let is_inside = |nt: Nt| !is_anchor(nt) && components.rank[nt] == rank;
        let leaving =
            members.iter().flat_map(|&nt| &by_lhs[nt]).filter(|rule| !rule.linked(true).is_some_and(is_inside));
        let (mut waiting, mut done) = (leaving.map(|&rule| rule.clone()).collect_vec(), OrderedSet::default());
        while let Some(rule) = waiting.pop() {
            budget.check_stop().ok()?;
            let slots = rule.slots().collect_vec();
            if slots.iter().copied().any(is_inside) {
                return None;
            }
            let open = |slot: usize| (!is_anchor(slots[slot])).then(|| facts[slots[slot]]);
            let Some(slot) = awkward_slot(&rule.meaning, &open) else {
                done.insert(rule);
                continue;
            };
            for inner in &linear[slots[slot]] {
                let inlined = simplify::inline_slot(&rule, slot, inner).ok()?;
                room = room.checked_sub(inlined.rhs.len() + inlined.meaning.size())?;
                waiting.push(inlined);
            }
        }
        let of_slot = |nt: Nt| if is_anchor(nt) { Facts { is_arithmetic: true, derivations: 1 } } else { facts[nt] };
        let is_arithmetic = done.iter().all(|rule| match rule.meaning {
            Term::Slot(slot) => rule.slots().nth(slot).is_some_and(|nt| of_slot(nt).is_arithmetic),
            _ => matches!(rule.meaning, Term::Int(_) | Term::Sum(_)),
        });
        let of_rule = |rule: &Rule| rule.slots().map(|nt| of_slot(nt).derivations).fold(1, u64::saturating_mul);
        let derivations = done.iter().map(of_rule).fold(0, u64::saturating_add);
        room = room.checked_sub((members.len() - 1) * done.len())?;
        for &nt in members {
            (linear[nt], facts[nt]) = (done.iter().cloned().collect(), Facts { is_arithmetic, derivations });
        }
    }
    Some(linear)
}

/// A slot that is applied, multiplied by another, inside a summand, or added up without being a sum.
/// Of several, the one with the fewest derivations. `open` knows nothing of anchors.
fn awkward_slot(meaning: &Term, open: &dyn Fn(usize) -> Option<Facts>) -> Option<usize> {
    let mut awkward = Vec::new();
    meaning.any(&mut |term| {
        match term {
            Term::Apply(function, _) if matches!(**function, Term::Slot(_)) => awkward.extend(slots_in(function)),
            Term::Sum(sum) => {
                for factors in sum.keys() {
                    match factors[..] {
                        [Term::Slot(slot)] if open(slot).is_none_or(|facts| facts.is_arithmetic) => {}
                        _ => awkward.extend(factors.iter().flat_map(slots_in)),
                    }
                }
            }
            _ => {}
        }
        false
    });
    awkward.into_iter().filter_map(|slot| Some((open(slot)?.derivations, slot))).min().map(|(_, slot)| slot)
}

pub(crate) fn slots_in(term: &Term) -> Vec<usize> {
    let mut slots = Vec::new();
    term.any(&mut |part| {
        if let Term::Slot(slot) = part {
            slots.push(*slot);
        }
        false
    });
    slots
}
