//! Finds the mistakes in a lexicon.
//!
//! An error changes the language or kills an item. The same flaw is a warning where it does neither.

mod adapters;
mod items;
mod shortest_move;

use std::borrow::Cow;

use crate::language::derive::Language;
use crate::language::derive::states::States;
use crate::language::derive::tree::Tree;
use crate::language::intended;
use crate::language::parser::Parser;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::lexicon::Lexicon;
use crate::model::text::quoted;
use crate::verify::{self, Verdict};

/// What was found in a lexicon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The mistakes. An [error](crate::Severity::Error) among them changes the language or kills an item.
    pub findings: Vec<Diagnostic>,
    /// How the language compares with what the word items spell out, if they spell one out.
    pub verdict: Option<Verdict>,
    /// The derivation of a gained string.
    pub derivation: Option<Tree>,
}

pub(crate) fn check(lexicon: &Lexicon, budget: &Budget) -> Result<Checked> {
    let used = States::of(lexicon, budget)?.used_items();
    let (mut findings, meant) = shortest_move::check(lexicon, &used);
    findings.extend(items::check(lexicon, &used));
    let Some(intended) = intended::grammar(lexicon, &meant, budget)? else {
        return Ok(Checked { findings, verdict: None, derivation: None });
    };
    let verdict = verify::compare(
        &Language::of_lexicon(lexicon, false, budget)?,
        &Language::ContextFree(Cow::Owned(intended)),
        &[],
        budget,
    )?;
    let (gained, lost) = match &verdict {
        Verdict::Different { only_first, only_second, .. } => (only_first.as_deref(), only_second.as_deref()),
        _ => (None, None),
    };
    findings.extend(adapters::check(lexicon, gained.is_some(), lost.is_some(), budget)?);
    let mut derivation = None;
    if let Some(string) = gained {
        let message =
            format!("gained: the lexicon generates {}, which its word items do not spell out", quoted(string, '"'));
        findings.push(Diagnostic::error(message).help("`mgc compile --mend` builds the lexicon that was meant"));
        derivation = Parser::of_lexicon(lexicon, budget)?.parse(string)?.tree(false).ok().flatten();
    }
    if let Some(string) = lost {
        findings.push(Diagnostic::error(format!(
            "lost: the word items spell out {}, which the lexicon does not generate",
            quoted(string, '"')
        )));
    }
    if matches!(verdict, Verdict::Different { only_first: None, only_second: None, .. }) {
        findings.push(Diagnostic::error(
            "one of the language and what the word items spell out is finite, and the other is not",
        ));
    }
    Ok(Checked { findings, verdict: Some(verdict), derivation })
}
