//! The producers that start from a context-free grammar: the fewest links, and the search.

use std::sync::Arc;

use super::Optimization;
use super::options::{CompileOptions, Level};
use super::restructure::anchors::Anchors;
use super::restructure::search::{self, Schedule};
use super::restructure::vocabulary::Vocabulary;
use super::restructure::{links, lists, names, rescale, slots};
use super::spell::emit::emit;
use super::spell::{self, Spelling, shapes};
use crate::candidate::{Candidate, Offer, Origin, Step};
use crate::language::merge;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::verify::hints::Hint;

/// Spells grammars. For `--explain` it counts the items after each step on the way.
struct Speller<'a> {
    options: &'a CompileOptions,
    steps: Vec<Step>,
}

impl Speller<'_> {
    fn note(&mut self, step: &str, grammar: &Grammar) -> Result<()> {
        if self.options.explain {
            let plan = shapes::plan(grammar, self.options.uses(Optimization::Wide))?;
            self.steps.push((step.to_owned(), emit(&plan, false)?.item_count()));
        }
        Ok(())
    }

    fn spell(&self, grammar: &Grammar, origin: Origin) -> Result<Candidate> {
        let Spelling { plan, has_ladders, lexicon } = spell::cheapest(grammar, self.options)?;
        let mut steps = self.steps.clone();
        if self.options.explain {
            let step = if has_ladders { "ladders" } else { "licensees, markers" };
            steps.push((step.to_owned(), emit(&plan, false)?.item_count()));
            steps.push(("movers".to_owned(), lexicon.item_count()));
        }
        let (fewest_select_adapters, cut_short) = (Some(plan.lower_bound), plan.cut_short);
        Ok(Candidate { fewest_select_adapters, cut_short, steps, ..Candidate::new(lexicon, origin, Vec::new()) })
    }
}

/// The candidate of `-Og`.
pub(crate) fn fewest_links(source: &Grammar, options: &CompileOptions) -> Result<Candidate> {
    let mut speller = Speller { options, steps: Vec::new() };
    speller.note("wide", source)?;
    let slots::Linked { grammar, count, cut_short, same_slots } = slots::with_fewest_links(source, options)?;
    speller.note("links", &grammar)?;
    let mut candidate = speller.spell(&grammar, Origin::FewestLinks { same_slots, links: count })?;
    candidate.cut_short |= cut_short;
    candidate.hints.push(Hint::grammar(grammar));
    Ok(candidate)
}

/// Offers the lexicon from before the search, and then one from each search. `rows` is the source's table.
pub(crate) fn search(
    source: &Grammar,
    rows: Option<&Grammar>,
    options: &CompileOptions,
    budget: &Budget,
    offer: Offer<'_>,
) -> Result<()> {
    let mut speller = Speller { options, steps: Vec::new() };
    let mut merged = source.without_categories();
    speller.note("wide", &merged)?;
    if options.uses(Optimization::Merge) {
        merge::same_rules(&mut merged);
    }
    speller.note("merge", &merged)?;
    let share_words = |mut grammar: Grammar| {
        if options.uses(Optimization::Links) {
            links::share_words(&mut grammar);
        }
        grammar
    };
    let linked = share_words(merged.clone());
    speller.note("links", &linked)?;
    offer(speller.spell(&linked, Origin::Search)?)?;

    let Some(mut anchors) = Anchors::choose(&merged, &[], budget) else { return budget.check_stop() };
    let mut grammar = merged.clone();
    if options.uses(Optimization::Merge) {
        anchors.merge_same_languages(&mut grammar);
    }
    grammar = share_words(grammar);
    let cutting: &[bool] =
        if options.level == Level::O3 && options.uses(Optimization::Cut) { &[false, true] } else { &[false] };
    let vocabulary =
        (source.has_meanings() && !options.is_unrestricted()).then(|| Arc::new(Vocabulary::of(source, rows)));
    for (number, &cuts) in cutting.iter().enumerate() {
        if options.uses(Optimization::Factor) && options.effort > 0 && !options.must_stop() {
            lists::factor_long_lists(&mut grammar, cuts, budget);
        }
        let schedule = Schedule::new(&grammar, cuts, options).among(cutting, number);
        grammar = search::search(&grammar, &anchors.roots, vocabulary.as_ref(), &schedule);
        if options.is_unrestricted() {
            rescale::restore_meanings(&mut grammar, source, &anchors);
        }
        speller.note(if cuts { "cut" } else { "factor, inline" }, &grammar)?;

        let named = names::after_search(&grammar, &merged, &mut anchors, budget);
        let mut candidate = speller.spell(&named, Origin::Search)?;
        candidate.cut_short |= schedule.was_cut_short();
        let last = Hint::Grammar { grammar: named, anchors: anchors.names(&grammar) };
        offer(Candidate { hints: vec![Hint::grammar(merged.clone()), last], ..candidate })?;
    }
    Ok(())
}

/// The way to the grammar that the search ends with. It is empty if the grammar is too large to search.
pub(crate) fn searched(source: &Grammar, options: &CompileOptions, budget: &Budget) -> Result<Vec<Hint>> {
    let mut hints = Vec::new();
    search(source, None, options, budget, &mut |candidate| {
        hints = candidate.hints;
        Ok(())
    })?;
    Ok(hints)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::grammar;

    #[test]
    fn each_candidate_has_the_steps_that_led_to_it() {
        let (options, mut seen) = (CompileOptions { effort: 0, explain: true, ..Level::O3.into() }, Vec::new());
        let mut offer = |candidate: Candidate| {
            seen.push(candidate.steps[candidate.steps.len() - 3].0.clone());
            Ok(())
        };
        search(&grammar("S -> 'a' | 'b'"), None, &options, &Budget::default(), &mut offer).unwrap();
        assert_eq!(seen, ["links", "factor, inline", "cut"]);
    }
}
