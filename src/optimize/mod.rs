//! `-O2` and `-O3`: restructure the grammar, then spell it with as few items as possible.
//!
//! The grammar steps keep the language by construction, recursion included. They leave the
//! verifier waypoints from which it can prove that for itself.

pub(crate) mod objective;
pub(crate) mod options;
mod restructure;
pub(crate) mod spell;

use std::fmt;

use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::limits::Limits;
use crate::optimize::options::{CompileOptions, Level};
use crate::passes::{Built, Orderer};
use crate::verify::Waypoint;
use restructure::anchors::Anchors;
use restructure::search::{self, Budget};
use restructure::{links, lists, merge, names, rescale};
use spell::Spelling;

/// An optimization that can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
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
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A lexicon, and the grammars on the way to it.
pub(crate) struct Candidate {
    pub built: Built,
    pub waypoints: Vec<Waypoint>,
}

/// What the optimizer shows to whoever watches it.
pub(crate) enum Stage<'a> {
    /// The grammar after the step with this name.
    Restructured(&'static str, &'a Grammar),
    /// The spelling of the next candidate.
    Spelled(&'a Spelling),
}

/// The lexica worth verifying: the one from before the search, and one from each search.
pub(crate) fn optimize(
    source: &Grammar,
    options: &CompileOptions,
    order: Orderer<'_>,
    limits: Limits,
    watch: &mut dyn FnMut(Stage<'_>) -> Result<()>,
) -> Result<Vec<Candidate>> {
    let mut grammar = source.clone();
    grammar.rules.iter_mut().for_each(|rule| rule.category = None);
    grammar.dedupe();
    watch(Stage::Restructured("wide", &grammar))?;

    if options.uses(Optimization::Merge) {
        merge::same_rules(&mut grammar);
    }
    let merged = grammar.clone();
    let anchors = Anchors::choose(&grammar, limits);
    if options.uses(Optimization::Merge)
        && let Some(anchors) = &anchors
    {
        merge::same_language(&mut grammar, anchors);
    }
    watch(Stage::Restructured("merge", &grammar))?;

    let mut linked = merged.clone();
    if options.uses(Optimization::Links) {
        links::share_words(&mut linked);
        links::share_words(&mut grammar);
        watch(Stage::Restructured("links", &grammar))?;
    }
    let spelling = spell::cheapest(&linked, options, order)?;
    watch(Stage::Spelled(&spelling))?;
    let mut candidates = vec![Candidate { built: built(spelling), waypoints: Vec::new() }];
    let Some(mut anchors) = anchors else { return Ok(candidates) };

    let mut searches = vec![("factor, inline", false)];
    if options.level == Level::O3 && options.uses(Optimization::Cut) {
        searches.push(("cut", true));
    }
    for (step, cuts) in searches {
        if options.uses(Optimization::Factor) && options.effort > 0 && !options.must_stop() {
            lists::factor_long_lists(&mut grammar, cuts, limits);
        }
        let budget = Budget::new(&grammar, cuts, options);
        grammar = search::search(&grammar, &anchors.roots, &budget);
        rescale::restore_meanings(&mut grammar, source, &anchors);
        watch(Stage::Restructured(step, &grammar))?;

        let named = Waypoint { grammar: names::rename(&grammar, &mut anchors), anchors: anchors.names(&grammar) };
        let spelling = spell::cheapest(&named.grammar, options, order)?;
        watch(Stage::Spelled(&spelling))?;
        let mut built = built(spelling);
        built.cut_short |= budget.was_cut_short();
        let waypoints = vec![Waypoint { grammar: merged.clone(), anchors: Vec::new() }, named];
        candidates.push(Candidate { built, waypoints });
    }
    Ok(candidates)
}

fn built(Spelling { plan, lexicon, .. }: Spelling) -> Built {
    Built { lexicon, lower_bound: plan.lower_bound, cut_short: plan.cut_short, notes: Vec::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A grammar in the `cfg` notation.
    pub fn grammar(text: &str) -> Grammar {
        let document = crate::Document::from_text(text, &Default::default()).unwrap();
        document.grammar().unwrap().into_owned()
    }

    #[test]
    fn a_watcher_sees_each_step_and_each_candidate() {
        let options = CompileOptions { effort: 0, ..Level::O3.into() };
        let mut seen = Vec::new();
        let mut watch = |stage: Stage<'_>| {
            seen.push(match stage {
                Stage::Restructured(step, _) => step,
                Stage::Spelled(_) => "spelled",
            });
            Ok(())
        };
        let source = grammar("S -> \"a\" | \"b\"");
        let candidates = optimize(&source, &options, &mgc_solver::order_without_search, Limits::default(), &mut watch);
        assert_eq!(candidates.unwrap().len(), 3);
        assert_eq!(seen, ["wide", "merge", "links", "spelled", "factor, inline", "spelled", "cut", "spelled"]);
    }
}
