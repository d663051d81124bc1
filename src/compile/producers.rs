//! The ways to a lexicon with the paper's five rules. Each says when it applies, and offers what it makes to the gate.

use std::fmt::Display;

use super::gate::Gate;
use super::source::Source;
use crate::candidate::{Candidate, Origin};
use crate::language::derive::states::States;
use crate::language::recover;
use crate::model::Content;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Kind;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::{self, Optimization};
use crate::passes::{self, Pass};
use crate::verify::hints::Hint;

/// Up to so many rules, the fewest links cost little time, and are tried so that `-O2` is never larger than `-Og`.
const SMALL: usize = 300;

/// The optimizer's hints start from its grammar, which for a lexicon or tuples is not the user's.
fn offer_from(grammar: &Grammar, source: &Source<'_>, mut candidate: Candidate, gate: &mut Gate<'_>) -> Result<()> {
    if !matches!(source.content, Content::Grammar { .. }) && !candidate.hints.is_empty() {
        candidate.hints.insert(0, Hint::grammar(grammar.clone()));
    }
    gate.offer(candidate)
}

pub(super) fn fewest_links(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let (Some(grammar), options) = (&source.grammar, &source.options) else { return Ok(()) };
    let is_cheap = grammar.rules.len() <= SMALL && !options.is_unrestricted() && options.uses(Optimization::Links);
    if options.level == Level::Og || options.level >= Level::O2 && is_cheap {
        offer_from(grammar, source, optimize::fewest_links(grammar, options)?, gate)?;
    }
    Ok(())
}

pub(super) fn search(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let Some(grammar) = source.grammar.as_ref().filter(|_| source.options.level >= Level::O2) else { return Ok(()) };
    optimize::search(grammar, &source.options, &source.budget, &mut |candidate| {
        offer_from(grammar, source, candidate, gate)
    })
}

/// The paper's form. Its order is solved for only if its lower bound leaves it a chance, or `--explain` shows it.
pub(super) fn construction(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let (Some(grammar), options) = (&source.grammar, &source.options) else { return Ok(()) };
    let mut steps = Vec::new();
    if !gate.candidates().is_empty() || options.explain {
        let is_lean = options.level > Level::O0;
        let Candidate { lexicon, fewest_select_adapters, .. } =
            passes::construct(grammar, is_lean, &mgc_solver::order_without_search, &mut |_, _| {})?;
        let adapters = lexicon.count_of(Kind::Select) + lexicon.count_of(Kind::Remove);
        let fewest = lexicon.item_count() - adapters + fewest_select_adapters.unwrap_or_default();
        let could_match = |rival: &Candidate| Objective::of(options).could_match(fewest, rival.lexicon.size());
        if !options.explain && !gate.candidates().iter().all(could_match) {
            return Ok(());
        }
        steps.push(("the paper's form".to_owned(), lexicon.item_count()));
    }
    let candidate = construct(grammar, options, &mut |_, _| {})?;
    steps.push(("order".to_owned(), candidate.lexicon.item_count()));
    gate.offer(Candidate { steps, ..candidate })
}

/// `watch` sees the IR after each pass.
pub(super) fn construct(
    grammar: &Grammar,
    options: &CompileOptions,
    watch: &mut dyn FnMut(Pass, &dyn Display),
) -> Result<Candidate> {
    passes::construct(grammar, options.level > Level::O0, &|sets| options.order(sets), watch)
}

/// Spells each further component of a phrase as a mover.
pub(super) fn movers(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    if source.grammar.is_some() && !(source.has_tuples() && source.options.level >= Level::Og) {
        return Ok(());
    }
    let tuples = source.content.tuples(&source.budget.without_deadline())?;
    if tuples.rules.is_empty() {
        return Err(recover::empty_language());
    }
    optimize::movers::compile(&tuples, &source.options, &source.budget, &mut |candidate| gate.offer(candidate))
}

/// The user's lexicon without its dead items. `-O0` and `-O1` promise the paper's form wherever there is one.
pub(super) fn given(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let is_wanted = source.options.level >= Level::Og || source.grammar.is_none();
    let Some(given) = source.given().filter(|given| is_wanted && given.is_basic()) else { return Ok(()) };
    let lexicon = States::of(given, &source.budget)?.lexicon_in_use();
    let steps = vec![("given".to_owned(), lexicon.item_count())];
    gate.offer(Candidate { steps, ..Candidate::new(lexicon, Origin::Given, Vec::new()) })
}
