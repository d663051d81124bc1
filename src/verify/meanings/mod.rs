//! Decides whether two languages with the same strings give each string the same meanings.
//!
//! Two proofs are tried: the rules match with their terms ([`structure`](super::structure)), or the relations between
//! strings and meanings are the same diagram ([`weighted`]). Where neither works, strings are parsed
//! one by one ([`trial`]). A difference is reported only once the parsers have confirmed it, and
//! work that fails never counts as agreement.

mod diagram;
mod trial;
mod weighted;

use std::fmt;

use itertools::Itertools;

use super::hints::{self, Hint};
use super::tuples;
use crate::language::derive::Language;
use crate::model::budget::Budget;
use crate::model::error::{Error, counted};
use crate::model::grammar::Grammar;
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt};
use crate::model::text::quote;
use trial::Trial;
use weighted::Outcome;

/// What is known of whether each string has the same meanings in two grammars or lexica.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meanings {
    /// Neither has any.
    Absent,
    /// Every string is proved to have the same.
    Proved,
    /// They differ.
    #[non_exhaustive]
    Different {
        /// A string whose meanings differ. It is a shortest one, unless only long strings of a large language differ.
        string: String,
        /// Its meanings in the first.
        first: Vec<String>,
        /// Its meanings in the second.
        second: Vec<String>,
    },
    /// No proof was found, and no difference either.
    #[non_exhaustive]
    Unproved {
        /// The number of strings that were tried, and had the same meanings.
        agreed: usize,
        /// Why the meanings of some string could not be worked out.
        failure: Option<String>,
    },
}

impl Meanings {
    pub(crate) fn unproved(agreed: usize, failure: Option<&Error>) -> Self {
        let failure = failure.and_then(|error| error.diagnostics().first()).map(|first| first.message().to_owned());
        Self::Unproved { agreed, failure }
    }

    /// Whether it is certain that no string's meanings differ.
    pub fn are_equal(&self) -> bool {
        matches!(self, Self::Absent | Self::Proved)
    }
}

/// What was found, as it stands behind `meanings:` in a summary.
impl fmt::Display for Meanings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed =
            |meanings: &[String]| if meanings.is_empty() { "nothing".to_owned() } else { meanings.join(" or ") };
        match self {
            Self::Absent => f.write_str("none"),
            Self::Proved => f.write_str("proved"),
            Self::Different { string, first, second } => {
                write!(f, "{} means {} in the first and {} in the second", quote(string), listed(first), listed(second))
            }
            Self::Unproved { agreed, failure } => {
                match agreed {
                    0 => f.write_str("not checked")?,
                    _ => write!(f, "no proof was found, but they agree on {}", counted(agreed, "string"))?,
                }
                failure.iter().try_for_each(|failure| write!(f, "; the comparison failed: {failure}"))
            }
        }
    }
}

/// The two must have the same strings.
pub(crate) fn compare(sides: [&Language<'_>; 2], hints: &[Hint], budget: &Budget) -> Meanings {
    if !sides.iter().any(|side| side.has_meanings()) {
        return Meanings::Absent;
    }
    let outcome = match sides.map(Language::grammar) {
        _ if hints::lead(sides, hints, true, budget) => Outcome::Equal,
        [Some(first), Some(second)] => without_hints(first, second, budget),
        _ if !hints.is_empty() && tuples::equal(&sides[0].tuples(), &sides[1].tuples(), true, budget) => Outcome::Equal,
        _ => Outcome::Unknown,
    };
    let suspect = match outcome {
        Outcome::Equal => return Meanings::Proved,
        Outcome::Differ(suspect) => suspect,
        Outcome::Unknown => None,
    };
    let trial = Trial::new(sides, budget);
    suspect.and_then(|string| trial.difference(&string).ok()?).unwrap_or_else(|| trial.run(sides))
}

/// `anchors` are names in both grammars.
pub(super) fn equal_by_anchors(grammars: [&Grammar; 2], anchors: &[String], budget: &Budget) -> bool {
    matches!(weighted::compare(grammars, anchors, budget), Outcome::Equal)
}

/// The pairs of a non-terminal of each grammar that are proved to have the same strings and meanings, if the anchors have.
pub(crate) fn same_phrases(
    grammars: [&Grammar; 2],
    anchors: &[String],
    pairs: Vec<[Nt; 2]>,
    budget: &Budget,
) -> Vec<[Nt; 2]> {
    weighted::in_either_direction(grammars, anchors, budget, |builder, sides| builder.same_phrases(sides, &pairs))
        .unwrap_or_default()
}

fn without_hints(first: &Grammar, second: &Grammar, budget: &Budget) -> Outcome {
    if !first.is_infinite() {
        return weighted::compare([first, second], &[], budget);
    }
    if shared_anchors(first, second).iter().any(|anchors| equal_by_anchors([first, second], anchors, budget)) {
        Outcome::Equal
    } else {
        Outcome::Unknown
    }
}

/// Likely anchors where there is no hint, since a compiled lexicon keeps the names of the grammar:
/// those that break the cycles of the first, of the second, and all on a cycle in both.
fn shared_anchors(first: &Grammar, second: &Grammar) -> [Vec<String>; 3] {
    let named = |grammar: &Grammar, chosen: &dyn Fn(usize) -> bool| {
        grammar.names.iter().filter(|(nt, _)| chosen(nt.index())).map(|(_, name)| name.to_owned()).collect_vec()
    };
    let [ours, theirs] = [first, second].map(|grammar| {
        let breakers = graph::cycle_breakers(&grammar.successors(), grammar.start.index());
        named(grammar, &|nt| breakers[nt])
    });
    let cycles = [first, second].map(|grammar| Components::of(&grammar.successors()));
    let mut in_both = named(first, &|nt| cycles[0].on_cycle(nt));
    in_both.retain(|name| second.names.get(name).is_some_and(|nt| cycles[1].on_cycle(nt.index())));
    [ours, theirs, in_both]
}
