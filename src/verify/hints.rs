//! Follows the way that a producer says it took. Each step is proved anew, so a false hint costs only the proof.

use std::borrow::Cow;

use super::{Verdict, anchored, items, meanings, structure, tuples};
use crate::language::derive::Language;
use crate::language::derive::states::States;
use crate::model::budget::Budget;
use crate::model::grammar::Grammar;
use crate::model::ids::{Id, Nt};
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limit;
use crate::model::tuples::TupleGrammar;

/// The states, and the automaton states and arcs, for a comparison of two small lexica.
const SMALL_WORK: usize = 300_000;

/// A grammar or a lexicon on the way from one language to another.
#[derive(Clone)]
pub(crate) enum Hint {
    Grammar {
        grammar: Grammar,
        /// Non-terminals said to have the same language here and in the grammar before.
        anchors: Vec<String>,
    },
    Tuples(TupleGrammar),
    /// A lexicon that is then edited. Only such hints may follow it.
    Lexicon(Lexicon),
    /// The context-free part below `root` becomes the last of these hints.
    Part {
        root: Nt,
        hints: Vec<Hint>,
    },
}

impl Hint {
    pub fn grammar(grammar: Grammar) -> Self {
        Self::Grammar { grammar, anchors: Vec::new() }
    }
}

/// Whether each step from `first` to `last` is proved to keep the strings, and with `meanings` their meanings too.
pub(super) fn lead([first, last]: [&Language<'_>; 2], hints: &[Hint], meanings: bool, budget: &Budget) -> bool {
    let mut reached = None;
    for hint in hints {
        let before = reached.as_ref().unwrap_or(first);
        let step = |after: Language<'_>, anchors: &[String]| is_step(before, &after, anchors, meanings, budget);
        reached = match hint {
            Hint::Grammar { grammar, anchors } => step(grammar.into(), anchors).then(|| grammar.into()),
            Hint::Tuples(grammar) => step(grammar.into(), &[]).then(|| grammar.into()),
            Hint::Lexicon(_) => None,
            Hint::Part { root, hints } => with_part(&before.tuples(), *root, hints, meanings, budget),
        };
        if reached.is_none() {
            return false;
        }
    }
    is_step(reached.as_ref().unwrap_or(first), last, &[], meanings, budget)
}

fn is_step(before: &Language<'_>, after: &Language<'_>, anchors: &[String], meanings: bool, budget: &Budget) -> bool {
    let by_tuples = || tuples::equal(&before.tuples(), &after.tuples(), meanings, budget);
    let Some((before, after)) = before.grammar().zip(after.grammar()) else {
        let by_hoisting = |sides: [Language<'_>; 2]| is_step(&sides[0], &sides[1], &[], meanings, budget);
        return super::hoisted([before, after], budget).is_some_and(by_hoisting) || by_tuples();
    };
    let by_anchors = || {
        if meanings {
            meanings::equal_by_anchors([before, after], anchors, budget)
        } else {
            anchored::equal(before, after, anchors, budget)
        }
    };
    !anchors.is_empty() && by_anchors() || structure::equal(before, after, meanings, budget)
}

/// The hints that lead to a lexicon, and the lexica from which it is then edited.
pub(crate) fn split_at_edits(hints: &[Hint]) -> (&[Hint], Vec<&Lexicon>) {
    fn lexicon(hint: &Hint) -> Option<&Lexicon> {
        if let Hint::Lexicon(lexicon) = hint { Some(lexicon) } else { None }
    }
    let first = hints.iter().position(|hint| lexicon(hint).is_some()).unwrap_or(hints.len());
    (&hints[..first], hints[first..].iter().filter_map(lexicon).collect())
}

/// Whether one lexicon is proved to have the strings and meanings of another, of which it may be an edit.
pub(crate) fn is_edit(before: &Lexicon, after: &Lexicon, budget: &Budget) -> bool {
    let in_use = || States::of(before, budget).map(|states| states.lexicon_in_use());
    items::equal_lexica(before, after, budget)
        || in_use().is_ok_and(|before| items::equal_lexica(&before, after, budget))
        || are_equal_by_states(before, after, budget)
}

/// Compares two small lexica as any two languages.
pub(crate) fn are_equal_by_states(first: &Lexicon, second: &Lexicon, budget: &Budget) -> bool {
    let budget = &budget.at_most(Limit::Automaton, SMALL_WORK).at_most(Limit::States, SMALL_WORK);
    let compared = || {
        let [first, second] = [first, second].map(|lexicon| Language::of_lexicon(lexicon, true, budget));
        super::with_meanings([&first?, &second?], &[], budget)
    };
    matches!(compared(), Ok((Verdict::Equal(_), meanings)) if meanings.are_equal())
}

/// The grammar with a new part below `root`, if that is proved equal to the old one.
fn with_part(
    before: &TupleGrammar,
    root: Nt,
    hints: &[Hint],
    meanings: bool,
    budget: &Budget,
) -> Option<Language<'static>> {
    let (Some(Hint::Grammar { grammar, .. }), Some(1)) = (hints.last(), before.widths().get(root.index())) else {
        return None;
    };
    let (old, mut new) = (before.part_below(root).ok()??, grammar.clone());
    new.trim();
    let sides = [&(&old).into(), &(&new).into()];
    let is_same = old.join == new.join
        && matches!(super::compare(sides[0], sides[1], hints, budget), Ok(Verdict::Equal(_)))
        && (!meanings || meanings::compare(sides, hints, budget).are_equal());
    is_same.then(|| Language::General(Cow::Owned(before.with_part(root, &new))))
}
