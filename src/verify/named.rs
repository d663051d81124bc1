//! Finds the hints for a proof by [anchors](super::anchored) from a grammar and its lexicon alone.
//!
//! A search starts from the grammar with its twins merged. It keeps the languages of the non-terminals
//! that break the recursions and of the very large ones, and the lexicon keeps their names. So this
//! module merges twins by *partition refinement*, picks such non-terminals, and looks for them in the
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
use rustc_hash::FxHashMap;

use super::{anchored, structure};
use crate::language::automaton::{Automata, FIRST_ANCHOR, Label};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt, State, ids};

/// For each try, the written-out size past which a non-terminal is an anchor. These are the sizes that a search tries.
const ANCHOR_SIZES: [usize; 3] = [usize::MAX, 50_000, 2_000];
/// The most rule comparisons in one refinement.
const REFINING_WORK: usize = 20_000_000;
/// Merging ends with a round that removes at most one rule in so many, as it does before a search.
const NEGLIGIBLE: usize = 500;
/// How often anchors are given up and the rest tried again. Each round builds all automata anew.
const ROUNDS: usize = 4;

/// Whether a proof is found that takes `made` to be restructured from `source`.
pub(super) fn equal(source: &Grammar, made: &Grammar, budget: &Budget) -> bool {
    if source.join != made.join {
        return false;
    }
    let merged = with_twins_merged(source);
    let choices = ANCHOR_SIZES.into_iter().map(|most| anchors(&merged, most)).dedup().collect_vec();
    let proved = structure::equal(&merged, made, budget)
        || choices.iter().rev().any(|chosen| equal_by_names(&merged, made, chosen, &choices[0], budget))
        || anchored::equal_by_samples(&merged, made, &choices[0], budget);
    proved && structure::equal(source, &merged, budget)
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

/// Marks the start, non-terminals that break every recursion, and those that are larger than `most` when written out.
fn anchors(grammar: &Grammar, most: usize) -> Vec<bool> {
    let (mut successors, by_lhs) = (grammar.successors(), grammar.by_lhs());
    let mut chosen = graph::cycle_breakers(&successors, grammar.start.index());
    chosen[grammar.start] = true;
    successors.iter_mut().for_each(|below| below.retain(|&nt| !chosen[nt]));
    let mut sizes = vec![1_usize; chosen.len()];
    for nt in Components::of(&successors).bottom_up() {
        let parts = by_lhs[nt].iter().flat_map(|rule| &rule.rhs).map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => grammar.terminals[terminal].len(),
            Symbol::Nt(below) => sizes[below],
        });
        let size = parts.fold(0, usize::saturating_add);
        chosen[nt] |= size > most;
        sizes[nt] = if chosen[nt] { 1 } else { size };
    }
    chosen
}

/// The grammar with one non-terminal for each cycle of links, each chain of aliases, and each set with matching rules.
fn with_twins_merged(source: &Grammar) -> Grammar {
    let mut grammar = source.clone();
    grammar.rules.iter_mut().for_each(|rule| rule.category = None);
    grammar.dedupe();
    loop {
        let before = grammar.rules.len();
        for classes in [by_links, by_rules] {
            let (class, meanings) = (classes(&grammar), grammar.has_meanings());
            for rule in &mut grammar.rules {
                rule.lhs = class[rule.lhs];
                rule.rhs.iter_mut().for_each(|symbol| *symbol = symbol.map_nt(|nt| class[nt]));
            }
            grammar.start = class[grammar.start];
            grammar.rules.retain(|rule| rule.linked(meanings) != Some(rule.lhs));
            grammar.trim();
            grammar.dedupe();
        }
        if grammar.rules.len() + before / NEGLIGIBLE >= before {
            return grammar;
        }
    }
}

fn by_links(grammar: &Grammar) -> Vec<Nt> {
    let (meanings, by_lhs) = (grammar.has_meanings(), grammar.by_lhs());
    let links = |rules: &Vec<&Rule>| rules.iter().filter_map(|rule| rule.linked(meanings)).map(Id::index).collect();
    let below: Vec<Vec<usize>> = by_lhs.iter().map(links).collect();
    let mut class: Vec<Nt> = ids(by_lhs.len()).collect();
    for members in Components::of(&below).members {
        let first = members.iter().copied().min().unwrap_or_default();
        let kept = match (&members[..], &by_lhs[first][..], &below[first][..]) {
            ([_], [_], &[aliased]) => class[aliased],
            _ => Nt::new(first),
        };
        members.into_iter().for_each(|nt| class[nt] = kept);
    }
    class
}

fn by_rules(grammar: &Grammar) -> Vec<Nt> {
    let (successors, by_lhs) = (grammar.successors(), grammar.by_lhs());
    let words = |nt: usize, class: &[Nt]| {
        let renamed = |rule: &Rule| rule.rhs.iter().map(|symbol| symbol.map_nt(|nt| class[nt])).collect_vec();
        by_lhs[nt].iter().map(|rule| (renamed(rule), &rule.meaning)).sorted_unstable().dedup().collect_vec()
    };
    let components = Components::of(&successors);
    let mut finite: Vec<Nt> = ids(by_lhs.len()).collect();
    let mut recursive = vec![false; by_lhs.len()];
    let mut known = FxHashMap::default();
    for nt in components.bottom_up() {
        recursive[nt] = components.on_cycle(nt) || successors[nt].iter().any(|&below| recursive[below]);
        if !recursive[nt] {
            finite[nt] = *known.entry(words(nt, &finite)).or_insert(Nt::new(nt));
        }
    }
    let open = recursive.iter().positions(|&is| is).collect_vec();
    let mut class = finite.clone();
    open.iter().for_each(|&nt| class[nt] = Nt::new(open[0]));
    let round: usize = open.iter().map(|&nt| by_lhs[nt].len()).sum();
    for _ in 0..REFINING_WORK / round.max(1) {
        let (mut known, mut refined) = (FxHashMap::default(), class.clone());
        for &nt in &open {
            refined[nt] = *known.entry((class[nt], words(nt, &class))).or_insert(Nt::new(nt));
        }
        if std::mem::replace(&mut class, refined) == class {
            return class;
        }
    }
    finite
}
