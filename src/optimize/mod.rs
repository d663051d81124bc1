//! `-O2` and `-O3`: restructure the grammar, then spell it with as few items as possible.
//!
//! The grammar steps keep the language by construction, recursion included. They leave the
//! verifier waypoints from which it can prove that for itself.

pub(crate) mod options;
mod restructure;
mod spell;

use std::fmt;

use clap::ValueEnum;

use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::limits::Limits;
use crate::optimize::options::{CompileOptions, Level};
use crate::passes::{Built, Orderer};
use crate::verify::Waypoint;
use restructure::anchors::Anchors;
use restructure::search::{self, Budget};
use restructure::{links, lists, merge, names, rescale};
use spell::{classes, emit, ladders, shapes};

/// An optimization that can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Optimization {
    /// Order licensees for the fewest select adapters
    Order,
    /// Let one item select several phrases on its left
    Wide,
    /// Merge non-terminals with equal languages
    Merge,
    /// Give words that several non-terminals share one linked category
    Links,
    /// Give fillers that several contexts share a non-terminal
    Factor,
    /// Put rules in the place of their non-terminal
    Inline,
    /// Cut terminals into shared pieces, at -O3
    Cut,
    /// Use ordered licensees where they are cheaper than links
    Licensees,
    /// Use markers where they are cheaper than links
    Markers,
    /// Let one remove adapter do the work of many links, at the price of more features
    Ladders,
    /// Move phrases to the left, where that saves the shared empty item
    Movers,
}

impl fmt::Display for Optimization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}

/// A lexicon, and the grammars on the way to it.
pub(crate) struct Candidate {
    pub built: Built,
    pub waypoints: Vec<Waypoint>,
    /// Each step's name, and the items that were needed after it. Empty unless asked for.
    pub steps: Vec<(&'static str, usize)>,
}

/// The lexica worth verifying: the one from the search, and the one from before it.
pub(crate) fn optimize(
    source: &Grammar,
    options: &CompileOptions,
    order: Orderer<'_>,
    limits: Limits,
) -> Result<Vec<Candidate>> {
    let mut trail = Trail { options, order, steps: Vec::new() };
    let mut grammar = source.clone();
    grammar.rules.iter_mut().for_each(|rule| rule.category = None);
    grammar.dedupe();
    trail.note("wide", &grammar)?;
    if options.uses(Optimization::Merge) {
        merge::same_rules(&mut grammar);
    }
    let merged = grammar.clone();
    let mut anchors = Anchors::choose(&grammar, limits);
    if let Some(anchors) = anchors.as_ref().filter(|_| options.uses(Optimization::Merge)) {
        merge::same_language(&mut grammar, anchors);
    }
    trail.note("merge", &grammar)?;
    let mut linked = merged.clone();
    if options.uses(Optimization::Links) {
        links::share_words(&mut linked);
        links::share_words(&mut grammar);
        trail.note("links", &grammar)?;
    }
    let mut candidates = vec![trail.candidate(&linked)?];
    let Some(anchors) = &mut anchors else { return Ok(candidates) };

    let cuts = options.level == Level::O3 && options.uses(Optimization::Cut);
    for (step, cut) in [("factor, inline", false), ("cut", true)].into_iter().take(1 + usize::from(cuts)) {
        if options.uses(Optimization::Factor) && options.effort > 0 && !options.must_stop() {
            lists::factor_long_lists(&mut grammar, cut, limits);
        }
        let budget = Budget::new(&grammar, cut, options);
        grammar = search::search(&grammar, &anchors.roots, &budget);
        rescale::restore_meanings(&mut grammar, source, anchors);
        trail.note(step, &grammar)?;
        let named = Waypoint { grammar: names::rename(&grammar, anchors), anchors: anchors.names(&grammar) };
        let mut candidate = trail.candidate(&named.grammar)?;
        candidate.built.cut_short |= budget.was_cut_short();
        candidate.waypoints = vec![Waypoint { grammar: merged.clone(), anchors: Vec::new() }, named];
        candidates.push(candidate);
    }
    Ok(candidates)
}

/// Counts the items after each step, for `--explain`.
struct Trail<'a> {
    options: &'a CompileOptions,
    order: Orderer<'a>,
    steps: Vec<(&'static str, usize)>,
}

impl Trail<'_> {
    fn note(&mut self, step: &'static str, grammar: &Grammar) -> Result<()> {
        if self.options.explain {
            let plan = shapes::plan(grammar, self.options.uses(Optimization::Wide))?;
            self.steps.push((step, emit::emit(&plan, false)?.items.len()));
        }
        Ok(())
    }

    fn candidate(&self, grammar: &Grammar) -> Result<Candidate> {
        let options = self.options;
        let linked = shapes::plan(grammar, options.uses(Optimization::Wide))?;
        let mut best: Option<Candidate> = None;
        // Ladders join categories of all strata, which the licensees of a class must keep apart,
        // so a plan has one or the other.
        let laddered = options.uses(Optimization::Ladders).then(|| ladders::with_ladders(&linked)).flatten();
        let plans = [
            ("ladders", laddered),
            ("licensees, markers", classes::with_licensees(&linked, options, self.order)),
            ("licensees, markers", Some(linked)),
        ];
        for (step, plan) in plans.into_iter().filter_map(|(step, plan)| Some((step, plan?))) {
            let lexicon = emit::emit(&plan, options.uses(Optimization::Movers))?;
            let mut steps = self.steps.clone();
            if options.explain {
                steps.extend([(step, emit::emit(&plan, false)?.items.len()), ("movers", lexicon.items.len())]);
            }
            let built = Built { lexicon, lower_bound: plan.lower_bound, cut_short: plan.cut_short, notes: Vec::new() };
            if best.as_ref().is_none_or(|best| built.lexicon.size() < best.built.lexicon.size()) {
                best = Some(Candidate { built, waypoints: Vec::new(), steps });
            }
        }
        Ok(best.expect("the plan with links alone is always there"))
    }
}
