//! The ways to a lexicon with the paper's five rules. Each says when it applies, and offers what it makes to the gate.

use std::fmt::Display;

use std::sync::Arc;

use itertools::Itertools;

use super::gate::Gate;
use super::source::Source;
use crate::candidate::{Candidate, Origin};
use crate::language::derive::states::States;
use crate::language::{merge, recover};
use crate::model::Content;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::{Kind, Lexicon};
use crate::optimize::Vocabulary;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::{self, Optimization};
use crate::passes::{self, Pass};
use crate::verify::hints::Hint;

/// Up to so many rules, the fewest links cost little time, and are tried so that `-O2` is never larger than `-Og`.
const SMALL: usize = 300;
/// A small lexicon is polished if it has at most so many items more than the best, or one in so many.
const NEAR: usize = 8;
/// With more items, edits double the time, and save less than one item in a hundred.
const MOST_POLISHED: usize = 5_000;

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
    optimize::search(grammar, source.rows(), &source.options, &source.budget, &mut |candidate| {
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
    if source.is_only_edited()
        || source.grammar.is_some() && !(source.has_tuples() && source.options.level >= Level::Og)
    {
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
    let Some(given) = source.given().filter(|given| source.keeps_kinds() || is_wanted && given.is_basic()) else {
        return Ok(());
    };
    let budget = if gate.candidates().is_empty() { source.budget.without_deadline() } else { source.budget.clone() };
    let lexicon = States::of(given, &budget)?.lexicon_in_use();
    if lexicon.items.is_empty() {
        return Err(recover::empty_language());
    }
    let mut steps = vec![("given".to_owned(), given.item_count())];
    if lexicon.item_count() < given.item_count() {
        steps.push(("drop: what is repeated, or in no derivation".to_owned(), lexicon.item_count()));
    }
    let hints = if given.is_basic() { Vec::new() } else { vec![Hint::Lexicon(given.clone())] };
    gate.offer(Candidate { steps, ..Candidate::new(lexicon, Origin::Given, hints) })
}

/// Looks for movement in the source, which is then searched again, and in what each search has left.
pub(super) fn movement(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let Some(grammar) = source.grammar.as_ref().filter(|_| is_searched(source, Optimization::Movement)) else {
        return Ok(());
    };
    let searched =
        gate.candidates().iter().filter(|candidate| candidate.origin == Origin::Search).cloned().collect_vec();
    let vocabulary = grammar.has_meanings().then(|| Arc::new(Vocabulary::of(grammar, source.rows())));
    if grammar.rules.len() <= SMALL {
        let mut merged = grammar.without_categories();
        merge::same_rules(&mut merged);
        let lead = Candidate::new(Lexicon::default(), Origin::Search, vec![Hint::grammar(merged.clone())]);
        let offer = &mut |candidate| offer_from(grammar, source, candidate, gate);
        optimize::movement::find(&merged, vocabulary.as_ref(), &lead, true, &source.options, &source.budget, offer)?;
    }
    for lead in searched {
        if let Some(Hint::Grammar { grammar, .. }) = lead.hints.last() {
            optimize::movement::find(
                grammar,
                vocabulary.as_ref(),
                &lead,
                false,
                &source.options,
                &source.budget,
                &mut |candidate| gate.offer(candidate),
            )?;
        }
    }
    Ok(())
}

fn is_searched(source: &Source<'_>, optimization: Optimization) -> bool {
    source.options.level >= Level::O2 && source.options.effort > 0 && source.options.uses(optimization)
}

/// Edits the user's lexicon, and polishes those of the other producers that come near the best.
pub(super) fn edits(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let candidates = gate.candidates();
    let Some(fewest) = candidates.iter().map(|candidate| candidate.lexicon.item_count()).min() else { return Ok(()) };
    let last_movers = candidates.iter().rposition(|candidate| candidate.origin == Origin::Movers);
    let is_worth = |&(number, candidate): &(usize, &Candidate)| match candidate.origin {
        _ if !is_searched(source, Optimization::Edits) => false,
        Origin::Given => !source.options.mend,
        Origin::Construction => false,
        Origin::Movers if Some(number) != last_movers => false,
        _ if fewest > MOST_POLISHED => false,
        _ if fewest > SMALL => candidate.lexicon.item_count() == fewest,
        _ => candidate.lexicon.item_count() <= fewest + NEAR.max(fewest / NEAR),
    };
    for number in candidates.iter().enumerate().filter(is_worth).map(|(number, _)| number).collect_vec() {
        if let Some(edited) = optimize::edit::edited(&gate.candidates()[number], &source.options, &source.budget)? {
            gate.offer(edited)?;
        }
    }
    Ok(())
}
