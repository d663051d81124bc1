//! A proof of equality from non-terminals that two grammars share, the *anchors*.
//!
//! Take each anchor as a letter wherever it is used. If that breaks every recursion, each anchor has
//! a finite language over characters and such letters. If all anchors with one letter have the same,
//! in both grammars, then both solve the same equations, and so have the same least solution.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::automaton::{self, Automata, FIRST_ANCHOR, Label};
use crate::language::generate::by_length;
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt, OrderedSet, State, ids};
use crate::model::limits::Limit;

/// The work spent on guessing which non-terminals are alike, in automaton states and arcs.
const GUESSING_WORK: usize = 2_000_000;

/// A guess may be wrong, so its proof gets only one of this many shares of the limit on automata.
const SHARES_OF_LIMIT: usize = 8;

/// A grammar, and the letter of each non-terminal that is an anchor.
type Anchored<'a> = (&'a Grammar, Vec<Option<Label>>);

/// A non-terminal's strings of its first few lengths.
type Sample = Vec<(usize, State)>;

/// Whether the proof succeeds with these anchors, which are names in both grammars.
pub(super) fn equal(first: &Grammar, second: &Grammar, anchors: &[String], budget: &Budget) -> bool {
    let letters: FxHashMap<&str, Label> = anchors.iter().map(String::as_str).zip(FIRST_ANCHOR..).collect();
    let both = [first, second]
        .map(|grammar| (grammar, grammar.names.iter().map(|(_, name)| letters.get(name).copied()).collect()));
    holds(&both, budget)
}

/// Takes non-terminals with the same short strings to be alike, and tries the likely choices of anchors among those.
pub(super) fn equal_by_guess(first: &Grammar, second: &Grammar, budget: &Budget) -> bool {
    let grammars = [first, second];
    let samples = samples_of(grammars, budget);
    let choices = grammars.iter().zip(&samples).flat_map(|(grammar, samples)| {
        let successors = grammar.successors();
        let components = Components::of(&successors);
        let recursive = (0..successors.len()).map(|nt| components.on_cycle(nt)).collect();
        [graph::cycle_breakers(&successors, grammar.start.index()), recursive].map(|chosen: Vec<bool>| {
            chosen
                .iter()
                .positions(|&is| is)
                .chain([grammar.start.index()])
                .map(|nt| &samples[nt])
                .collect::<OrderedSet<_>>()
        })
    });
    choices.into_iter().any(|chosen| holds_for_samples(grammars, &samples, &chosen, budget))
}

/// Takes the `chosen` non-terminals of `first` as anchors, and with them all that have the same short strings.
pub(super) fn equal_by_samples(first: &Grammar, second: &Grammar, chosen: &[bool], budget: &Budget) -> bool {
    let samples = samples_of([first, second], budget);
    let chosen = chosen.iter().positions(|&is| is).map(|nt| &samples[0][nt]).collect();
    holds_for_samples([first, second], &samples, &chosen, budget)
}

fn samples_of(grammars: [&Grammar; 2], budget: &Budget) -> [Vec<Sample>; 2] {
    by_length::short_strings(grammars, &mut Automata::new(&budget.at_most(Limit::Automaton, GUESSING_WORK)))
}

fn holds_for_samples(
    grammars: [&Grammar; 2],
    samples: &[Vec<Sample>; 2],
    chosen: &OrderedSet<&Sample>,
    budget: &Budget,
) -> bool {
    let letter = |sample| chosen.get_index_of(&sample).map(|at| FIRST_ANCHOR + at as Label);
    let letters = [0, 1].map(|side| samples[side].iter().map(letter).collect_vec());
    let unlinked = [0, 1].map(|side| without_links_between_alike(grammars[side], &letters[side]));
    let [first, second] = letters;
    holds(
        &[(&unlinked[0], first), (&unlinked[1], second)],
        &budget.at_most(Limit::Automaton, budget.limits.automaton / SHARES_OF_LIMIT),
    )
}

/// Replaces each unit rule between two anchors of one letter by the rules that it leads to.
fn without_links_between_alike(grammar: &Grammar, letters: &[Option<Label>]) -> Grammar {
    let by_lhs = grammar.by_lhs();
    let mut rules = Vec::new();
    for lhs in ids::<Nt>(by_lhs.len()) {
        let (mut stack, mut seen) = (vec![lhs], FxHashSet::from_iter([lhs]));
        while let Some(nt) = stack.pop() {
            for &rule in &by_lhs[nt] {
                match rule.linked(false).filter(|&below| letters[lhs].is_some() && letters[below] == letters[lhs]) {
                    Some(below) if seen.insert(below) => stack.push(below),
                    Some(_) => {}
                    None => rules.push(Rule { lhs, ..rule.clone() }),
                }
            }
        }
    }
    let mut unlinked = grammar.with_rules(rules);
    unlinked.trim();
    unlinked
}

fn holds(both: &[Anchored<'_>; 2], budget: &Budget) -> bool {
    mismatches(both, &mut Automata::new(budget)).is_some_and(|pairs| pairs.is_empty())
}

/// The pairs of languages that the proof needs to be equal, and that are not. With no pair, it succeeds.
/// `None` if the joining texts differ, a recursion is left, or the limit is reached.
pub(super) fn mismatches(both: &[Anchored<'_>; 2], automata: &mut Automata) -> Option<Vec<[State; 2]>> {
    if both[0].0.join != both[1].0.join {
        return None;
    }
    // The two starts must agree as anchors of one letter do, and stand under no letter.
    let mut equations: FxHashMap<Option<Label>, State> = FxHashMap::default();
    let mut pairs = OrderedSet::default();
    for (grammar, letters) in both {
        let languages = automata.languages(grammar, &automaton::spelled(grammar), letters).ok()??;
        let mentioned = grammar.rules.iter().flat_map(|rule| rule.slots().chain([rule.lhs]));
        let anchors = mentioned.filter(|&nt| letters[nt].is_some()).map(|nt| (letters[nt], languages[nt]));
        for (letter, language) in anchors.chain([(None, languages[grammar.start])]) {
            let first = *equations.entry(letter).or_insert(language);
            if first != language {
                pairs.insert([first, language]);
            }
        }
    }
    Some(pairs.into_iter().collect())
}
