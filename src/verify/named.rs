//! Finds the hints for a proof by [anchors](super::anchored) from a grammar and its lexicon alone.
//!
//! A search starts from the grammar with its twins merged. It keeps the languages of the non-terminals
//! that break the recursions and of the very large ones, and the lexicon keeps their names. So this
//! module merges twins and picks such non-terminals as the search does, and looks for them in the
//! other grammar by name, or else by their short strings.
//!
//! ```text
//! S -> a S b | a T c      T -> S          merged:  S -> a S b | a S c       anchor: S
//! S -> a S E              E -> b | c      both give S the language {aSb, aSc}
//! ```
//!
//! The invariant: nothing found here is trusted. [`structure`] proves the merging, and [`anchored`]
//! the rest, so a wrong guess costs only the proof.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{anchored, structure};
use crate::language::automaton::{Automata, FIRST_ANCHOR, Label};
use crate::language::{anchors, merge};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule};
use crate::model::ids::{Id, Nt, State, ids};

/// How often anchors are given up and the rest tried again. Each round builds all automata anew.
const ROUNDS: usize = 4;

/// Whether a proof is found that takes `made` to be restructured from `source`.
pub(super) fn equal(source: &Grammar, made: &Grammar, budget: &Budget) -> bool {
    if source.join != made.join {
        return false;
    }
    let mut merged = source.without_categories();
    merge::same_rules(&mut merged);
    let choices = anchors::SIZES.into_iter().map(|most| anchors::choose(&merged, most, &[])).dedup().collect_vec();
    let proved = structure::equal(&merged, made, false, budget)
        || choices.iter().rev().any(|chosen| equal_by_names(&merged, made, chosen, &choices[0], budget))
        || anchored::equal_by_samples(&merged, made, &choices[0], budget);
    proved && structure::equal(source, &merged, false, budget)
}

/// Tries the `chosen` anchors. Licensees hide the links to an anchor, so those that are not `needed` may be given up.
fn equal_by_names(merged: &Grammar, made: &Grammar, chosen: &[bool], needed: &[bool], budget: &Budget) -> bool {
    let (mut chosen, in_class) = (chosen.to_vec(), in_classes(made));
    for (nt, name) in merged.names.iter().filter(|&(nt, _)| !needed[nt]) {
        chosen[nt] &= made.names.get(name).is_some_and(|twin| !in_class[twin]);
    }
    for _ in 0..ROUNDS {
        let (mut ours, mut theirs) = (vec![None; merged.names.len()], vec![None; made.names.len()]);
        for (nt, name) in merged.names.iter().filter(|&(nt, _)| chosen[nt]) {
            if let Some(twin) = made.names.get(name) {
                ours[nt] = Some(FIRST_ANCHOR + nt.index() as Label);
                theirs[twin] = ours[nt];
            }
        }
        let mut automata = Automata::new(budget);
        let Some(mismatches) = anchored::mismatches(&[(merged, ours), (made, theirs)], &mut automata) else {
            return false;
        };
        if mismatches.is_empty() {
            return true;
        }
        let before = chosen.clone();
        for pair in mismatches {
            let [ours, theirs] = pair.map(|language| anchors_in(&automata, language));
            let mut suspects = ours.difference(&theirs).filter(|&&nt| !needed[nt]).collect_vec();
            if suspects.is_empty() {
                suspects.extend(ours.union(&theirs).filter(|&&nt| !needed[nt]));
            }
            suspects.into_iter().for_each(|&nt| chosen[nt] = false);
        }
        if chosen == before {
            break;
        }
    }
    false
}

/// Marks the non-terminals of a lexicon whose category licensees have parted, and those that only wrap one of these.
fn in_classes(made: &Grammar) -> Vec<bool> {
    let by_lhs = made.by_lhs();
    let category = |rules: &Vec<&Rule>| rules.first().and_then(|rule| rule.category);
    let states = by_lhs.iter().filter_map(category).counts();
    // A non-terminal with no category gathers several states of one.
    let is_parted = |nt: Nt| category(&by_lhs[nt]).is_none_or(|category| states[&category] > 1);
    let is_silent = |nt: Nt| by_lhs[nt].iter().all(|rule| rule.rhs.is_empty());
    let wraps = |rule: &Rule| {
        let heard = rule.rhs.iter().filter(|symbol| !symbol.nt().is_some_and(is_silent));
        heard.exactly_one().is_ok_and(|symbol| symbol.nt().is_some_and(is_parted))
    };
    ids(by_lhs.len()).map(|nt: Nt| is_parted(nt) || matches!(by_lhs[nt][..], [only] if wraps(only))).collect()
}

/// The non-terminals whose letters occur in a language.
fn anchors_in(automata: &Automata, language: State) -> BTreeSet<usize> {
    let arcs = automata.reachable(language).into_iter().flat_map(|state| automata.arcs(state));
    arcs.filter_map(|arc| arc.0.checked_sub(FIRST_ANCHOR)).map(|nt| nt as usize).collect()
}
