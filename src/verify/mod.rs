//! Decides whether two languages are equal. It sees grammars and lexica only, and trusts no
//! [hint](hints) at how they were made.
//!
//! Finite languages are compared as minimal automata. Equality is undecidable for recursive
//! grammars, so there it tries two sound proofs ([`structure`] and [`anchored`], with hints that are
//! given or that [`named`] finds). If those fail, two regular grammars are decided by their automata,
//! and any others are compared on all strings up to a length. Languages without a context-free grammar have the proof in [`tuples`].

mod anchored;
pub(crate) mod hints;
pub(crate) mod islands;
pub(crate) mod items;
pub(crate) mod lint;
pub(crate) mod meanings;
mod named;
pub(crate) mod portability;
pub(crate) mod sentences;
mod structure;
pub(crate) mod tuples;

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigUint;

use crate::language::automaton::{Automata, Regular, Work};
use crate::language::derive::Language;
use crate::language::generate::by_length::ByLength;
use crate::language::tuples::hoist;
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result, counted};
use crate::model::grammar::Grammar;
use crate::model::limits::{Limit, Limits};
use hints::Hint;
use meanings::Meanings;

/// Above this many rules the structure is tried before the automata, which cost more.
const MANY_RULES: usize = 2_000;
/// The work that a comparison up to a length may take, in automaton states and arcs.
const BOUNDED_WORK: usize = 8_000_000;
/// How many lengths it covers at most, counted from the first that has a string.
const BOUNDED_LENGTHS: usize = 200;

/// How two languages were shown to be equal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Both are finite and have the same minimal automaton.
    #[non_exhaustive]
    Automata {
        /// The number of strings in either.
        strings: BigUint,
    },
    /// Their rules match, recursion included.
    Structure,
    /// Both are regular and infinite, and their automata accept the same strings.
    Regular,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Automata { strings } => {
                write!(f, "the same minimal automaton, {}", counted(strings, "string"))
            }
            Self::Structure => f.write_str("their rules match, for strings of every length"),
            Self::Regular => f.write_str("the same finite automaton, for strings of every length"),
        }
    }
}

/// What is known of whether two languages are equal.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// They are proved equal.
    Equal(Proof),
    /// They differ.
    #[non_exhaustive]
    Different {
        /// A shortest string that only the first has.
        only_first: Option<String>,
        /// A shortest string that only the second has.
        only_second: Option<String>,
        /// If set, a missing witness means only that there is none of at most this many characters.
        searched_to: Option<usize>,
    },
    /// No proof was found, and no difference either.
    #[non_exhaustive]
    Undecided {
        /// They have the same strings of at most this many characters.
        equal_to: usize,
    },
}

/// Compares the strings and then the meanings.
pub(crate) fn with_meanings(sides: [&Language<'_>; 2], hints: &[Hint], budget: &Budget) -> Result<(Verdict, Meanings)> {
    // Where only the hints can prove the strings, they prove the meanings in the same pass.
    let are_finite = sides.iter().all(|side| side.grammar().is_some_and(|grammar| !grammar.is_infinite()));
    if !are_finite && sides[0].has_meanings() && hints::lead(sides, hints, true, budget) {
        return Ok((Verdict::Equal(Proof::Structure), Meanings::Proved));
    }
    let verdict = compare(sides[0], sides[1], hints, budget)?;
    let meanings = if matches!(verdict, Verdict::Different { .. }) {
        Meanings::Absent
    } else {
        meanings::compare(sides, hints, budget)
    };
    budget.check_stop().map(|()| (verdict, meanings))
}

pub(crate) fn compare(first: &Language<'_>, second: &Language<'_>, hints: &[Hint], budget: &Budget) -> Result<Verdict> {
    let proved = || hints::lead([first, second], hints, false, budget);
    let by_tuples = || tuples::equal(&first.tuples(), &second.tuples(), false, budget);
    let Some((a, b)) = first.grammar().zip(second.grammar()) else {
        if proved() || !hints.is_empty() && by_tuples() {
            return Ok(Verdict::Equal(Proof::Structure));
        }
        if let Some([first, second]) = hoisted([first, second], budget) {
            return compare(&first, &second, &[], budget);
        }
        let one_is_finite = first.grammar().or(second.grammar()).is_some_and(|grammar| !grammar.is_infinite());
        return up_to_a_length(first, second, one_is_finite, budget);
    };
    let (a_is_infinite, b_is_infinite) = (a.is_infinite(), b.is_infinite());
    if a_is_infinite || b_is_infinite {
        let guessed = || anchored::equal_by_guess(a, b, budget) || by_names(a, b, budget);
        if a_is_infinite == b_is_infinite && (proved() || guessed()) {
            return Ok(Verdict::Equal(Proof::Structure));
        }
        // Automata past the limit leave the shorter strings to be compared.
        if let Ok(Some(verdict)) = as_regular(a, b, budget) {
            return Ok(verdict);
        }
        return up_to_a_length(first, second, a_is_infinite != b_is_infinite, budget);
    }
    let large = a.rules.len().max(b.rules.len()) > MANY_RULES;
    if large && proved() {
        return Ok(Verdict::Equal(Proof::Structure));
    }
    match as_automata(a, b, budget) {
        Err(error) if error.kind() == ErrorKind::Limit && (!large && proved() || by_names(a, b, budget)) => {
            Ok(Verdict::Equal(Proof::Structure))
        }
        verdict => verdict,
    }
}

/// Both sides as context-free grammars, if one is, and the other only hands a mover up through its recursions.
fn hoisted<'a>(sides: [&'a Language<'_>; 2], budget: &Budget) -> Option<[Language<'a>; 2]> {
    sides[0].grammar().xor(sides[1].grammar())?;
    let [first, second] = sides.map(|side| match side {
        Language::ContextFree(grammar) => Some(Language::from(&**grammar)),
        Language::General(grammar) => {
            Some(Language::ContextFree(Cow::Owned(hoist::context_free(grammar, budget).ok()??)))
        }
    });
    Some([first?, second?])
}

/// Either grammar may be the one that the other was made from.
fn by_names(first: &Grammar, second: &Grammar, budget: &Budget) -> bool {
    named::equal(first, second, budget) || named::equal(second, first, budget)
}

/// The verdict on two grammars of which one at least is infinite, if both are seen to be regular.
fn as_regular(first: &Grammar, second: &Grammar, budget: &Budget) -> Result<Option<Verdict>> {
    let work = &mut Work::new(budget);
    let Some(a) = Regular::recognize(first, work)? else { return Ok(None) };
    let Some(b) = Regular::recognize(second, work)? else { return Ok(None) };
    let (a, b) = (a.automaton(work)?, b.automaton(work)?);
    Ok(Some(match (a.shortest_difference(&b, work)?, b.shortest_difference(&a, work)?) {
        (None, None) => Verdict::Equal(Proof::Regular),
        (only_first, only_second) => Verdict::Different { only_first, only_second, searched_to: None },
    }))
}

fn as_automata(first: &Grammar, second: &Grammar, budget: &Budget) -> Result<Verdict> {
    let mut automata = Automata::new(budget);
    let (a, b) = automata.strings_of(first)?.zip(automata.strings_of(second)?).expect("both languages are finite");
    if a == b {
        return Ok(Verdict::Equal(Proof::Automata { strings: automata.count(a)? }));
    }
    let (only_first, only_second) = (automata.shortest_difference(a, b)?, automata.shortest_difference(b, a)?);
    Ok(Verdict::Different { only_first, only_second, searched_to: None })
}

fn up_to_a_length(
    first: &Language<'_>,
    second: &Language<'_>,
    known_to_differ: bool,
    budget: &Budget,
) -> Result<Verdict> {
    // A raised limit raises this budget in step.
    let most = (budget.limits.automaton / Limits::default().automaton).max(1).saturating_mul(BOUNDED_WORK);
    let mut automata = Automata::new(&budget.at_most(Limit::Automaton, most));
    let (mut firsts, mut seconds) = (ByLength::new(first), ByLength::new(second));
    let (mut only_first, mut only_second) = (None, None);
    let (mut length, mut left) = (0, BOUNDED_LENGTHS);
    while left > 0 && (only_first.is_none() || only_second.is_none()) {
        let mut step = || -> Result<bool> {
            let (a, b) = (firsts.next(&mut automata)?, seconds.next(&mut automata)?);
            for (witness, ours, theirs) in [(&mut only_first, a, b), (&mut only_second, b, a)] {
                if witness.is_none() {
                    *witness = automata.shortest_difference(ours, theirs)?;
                }
            }
            Ok(a != Automata::nothing() || b != Automata::nothing())
        };
        let has_seen_strings = left < BOUNDED_LENGTHS;
        match step() {
            Ok(has_strings) if has_strings || has_seen_strings => left -= 1,
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::Limit && (has_seen_strings || known_to_differ) => break,
            // With no string seen, there is nothing to report but the limit.
            Err(error) => return Err(error),
        }
        length += 1;
    }
    let last = usize::saturating_sub(length, 1);
    Ok(if known_to_differ || only_first.is_some() || only_second.is_some() {
        Verdict::Different { only_first, only_second, searched_to: Some(last) }
    } else {
        Verdict::Undecided { equal_to: last }
    })
}
