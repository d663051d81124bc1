//! `-Og`, `-O2` and `-O3`: restructure the grammar, then spell it as cheaply as possible.
//!
//! The grammar steps keep the language by construction, recursion included. They leave the
//! verifier waypoints from which it can prove that for itself.

pub(crate) mod learn;
pub(crate) mod movers;
pub(crate) mod objective;
pub(crate) mod options;
mod restructure;
pub(crate) mod spell;
pub(crate) mod variant;

use std::fmt;
use std::sync::Arc;

use crate::language::merge;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::optimize::options::{CompileOptions, Level};
use crate::passes::{Built, Orderer};
use crate::verify::Waypoint;
use restructure::anchors::Anchors;
use restructure::search::{self, Schedule};
pub(crate) use restructure::slots::LinkCount;
use restructure::vocabulary::Vocabulary;
use restructure::{links, lists, names, rescale, slots};
use spell::Spelling;

/// An optimization that can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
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
    /// With --unrestricted: let one remove adapter do the work of many links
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
    pub origin: Origin,
}

/// How a lexicon came about, which says what its names stand for and what is known of its size.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// It is the lexicon that was to be compiled.
    Given,
    /// The paper's construction made it. A licensee with a non-terminal's name has its words.
    Construction,
    /// The search made it. Any feature with a non-terminal's name has its strings.
    Search,
    /// `-Og` made it. As after the search, and each list names slots that share the first one's category.
    FewestLinks { same_slots: Vec<Vec<String>> },
    /// It spells a multiple context-free grammar.
    Movers,
    /// It was made from another lexicon, for another kind of Minimalist Grammar.
    Variant,
}

/// The candidate of `-Og`, and the links that it needs before licensees and markers replace any.
pub(crate) fn keep_analysis(
    source: &Grammar,
    options: &CompileOptions,
    order: Orderer<'_>,
    watch: &mut dyn FnMut(Stage<'_>) -> Result<()>,
) -> Result<(Candidate, LinkCount)> {
    watch(Stage::Restructured("wide", source))?;
    let slots::Linked { grammar, count, cut_short, fault, same_slots } = slots::with_fewest_links(source, options);
    watch(Stage::Restructured("links", &grammar))?;
    let spelling = spell::cheapest(&grammar, options, order)?;
    watch(Stage::Spelled(&spelling))?;
    let mut built = built(spelling);
    built.cut_short |= cut_short;
    built.fault = built.fault.or(fault);
    let waypoints = vec![Waypoint { grammar, anchors: Vec::new() }];
    Ok((Candidate { built, waypoints, origin: Origin::FewestLinks { same_slots } }, count))
}

/// What the optimizer shows to whoever watches it.
pub(crate) enum Stage<'a> {
    /// The grammar after the step with this name.
    Restructured(&'static str, &'a Grammar),
    /// The spelling of the next candidate.
    Spelled(&'a Spelling),
}

/// Up to so many rules, the fewest links cost little time, and are tried so that `-O2` is never larger than `-Og`.
const SMALL: usize = 300;

/// The lexica worth verifying: that of `-Og`, the one from before the search, and one from each search.
pub(crate) fn optimize(
    source: &Grammar,
    options: &CompileOptions,
    order: Orderer<'_>,
    budget: &Budget,
    watch: &mut dyn FnMut(Stage<'_>) -> Result<()>,
) -> Result<Vec<Candidate>> {
    let mut candidates = Vec::new();
    if source.rules.len() <= SMALL && !options.is_unrestricted() && options.uses(Optimization::Links) {
        let only_spelling = &mut |stage: Stage<'_>| if let Stage::Spelled(_) = stage { watch(stage) } else { Ok(()) };
        candidates.push(keep_analysis(source, options, order, only_spelling)?.0);
    }
    let mut grammar = source.without_categories();
    watch(Stage::Restructured("wide", &grammar))?;

    if options.uses(Optimization::Merge) {
        merge::same_rules(&mut grammar);
    }
    let merged = grammar.clone();
    let anchors = Anchors::choose(&grammar, budget);
    if options.uses(Optimization::Merge)
        && let Some(anchors) = &anchors
    {
        anchors.merge_same_languages(&mut grammar);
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
    candidates.push(Candidate { built: built(spelling), waypoints: Vec::new(), origin: Origin::Search });
    let Some(mut anchors) = anchors else { return Ok(candidates) };

    let mut searches = vec![("factor, inline", false)];
    if options.level == Level::O3 && options.uses(Optimization::Cut) {
        searches.push(("cut", true));
    }
    let vocabulary = (source.has_meanings() && !options.is_unrestricted()).then(|| Arc::new(Vocabulary::of(source)));
    let cutting: Vec<bool> = searches.iter().map(|&(_, cuts)| cuts).collect();
    for (number, (step, cuts)) in searches.into_iter().enumerate() {
        if options.uses(Optimization::Factor) && options.effort > 0 && !options.must_stop() {
            lists::factor_long_lists(&mut grammar, cuts, budget);
        }
        let schedule = Schedule::new(&grammar, cuts, options).among(&cutting, number);
        grammar = search::search(&grammar, &anchors.roots, vocabulary.as_ref(), &schedule);
        if options.is_unrestricted() {
            rescale::restore_meanings(&mut grammar, source, &anchors);
        }
        watch(Stage::Restructured(step, &grammar))?;

        let named =
            Waypoint { grammar: names::after_search(&grammar, source, &mut anchors), anchors: anchors.names(&grammar) };
        let spelling = spell::cheapest(&named.grammar, options, order)?;
        watch(Stage::Spelled(&spelling))?;
        let mut built = built(spelling);
        built.cut_short |= schedule.was_cut_short();
        let waypoints = vec![Waypoint { grammar: merged.clone(), anchors: Vec::new() }, named];
        candidates.push(Candidate { built, waypoints, origin: Origin::Search });
    }
    Ok(candidates)
}

fn built(Spelling { plan, lexicon, .. }: Spelling) -> Built {
    Built { lexicon, lower_bound: plan.lower_bound, cut_short: plan.cut_short, fault: plan.fault, notes: Vec::new() }
}

#[cfg(test)]
pub(crate) mod tests {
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
        let candidates = optimize(&source, &options, &mgc_solver::order_without_search, &Budget::default(), &mut watch);
        assert_eq!(candidates.unwrap().len(), 4);
        assert_eq!(
            seen,
            ["spelled", "wide", "merge", "links", "spelled", "factor, inline", "spelled", "cut", "spelled"]
        );
    }
}
