//! The producer for other kinds of Minimalist Grammar. It starts from the lexicon that has passed the gate.

use itertools::Itertools;

use super::gate::{Gate, rejected};
use super::source::Source;
use crate::candidate::{Candidate, Origin};
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::Grammar;
use crate::model::lexicon::{Feature, Lexicon};
use crate::model::tuples::TupleGrammar;
use crate::optimize::objective::Objective;
use crate::optimize::options::Level;
use crate::optimize::variant::{Variant, directional, pronounced};
use crate::verify::hints::Hint;

/// A proof that fails is slow, so only the smallest lexica without empty items are offered.
const MOST_OFFERED: usize = 3;

pub(super) fn respell(source: &Source<'_>, gate: &mut Gate<'_>) -> Result<()> {
    let (Some(variant), Some(base)) = (source.options.variant, gate.base()) else { return Ok(()) };
    let recovered = recover::if_context_free(base, &source.budget.without_deadline())?;
    let grammar = recovered.as_ref().map(|recovered| &recovered.tidied);
    // Only the proof for tuples undoes inlining in a recursion.
    let recursive = recovered.iter().map(|recovered| &recovered.found).filter(|found| found.is_infinite());
    let hints = recursive.map(|found| Hint::Tuples(TupleGrammar::of_grammar(found))).collect_vec();
    let candidate = |lexicon: Lexicon| Candidate::new(lexicon, Origin::Variant, hints.clone());
    match variant {
        Variant::Directional => {
            gate.offer(candidate(directional::with_sides(base)?))?;
            with_sides(source, base, grammar, gate)
        }
        Variant::HeadMovement => Ok(()),
        Variant::NoEmpty => {
            let lexica = without_empty_items(source, base, grammar, gate)?;
            lexica.into_iter().try_for_each(|lexicon| gate.offer(candidate(lexicon)))
        }
    }
}

fn with_sides(source: &Source<'_>, base: &Lexicon, grammar: Option<&Grammar>, gate: &mut Gate<'_>) -> Result<()> {
    let Some(grammar) = grammar.filter(|_| source.options.level >= Level::Og) else { return Ok(()) };
    let is_users =
        |name: &str| matches!(source.content, Content::Grammar { grammar, .. } if grammar.names.get(name).is_some());
    let is_free = |nt| source.options.level >= Level::O2 || !is_users(&grammar.names[nt]);
    for mut candidate in directional::respelled(grammar, is_free, &source.options, gate.budget())? {
        let lexicon = &mut candidate.lexicon;
        for (category, name) in lexicon.categories.iter().filter(|(_, name)| is_users(name)) {
            let text = base.categories.get(name).and_then(|old| base.legend.get(&Feature::Category(old)));
            lexicon.legend.extend(text.map(|text| (Feature::Category(category), text.clone())));
        }
        gate.offer(candidate)?;
    }
    Ok(())
}

fn without_empty_items(
    source: &Source<'_>,
    base: &Lexicon,
    grammar: Option<&Grammar>,
    gate: &Gate<'_>,
) -> Result<Vec<Lexicon>> {
    let is_pronounced = |lexicon: &Lexicon| lexicon.items.iter().all(|item| !item.exponent.is_empty());
    let (options, mut found) = (&source.options, Vec::new());
    if let Some(grammar) = grammar {
        found = pronounced::respelled(grammar, options, gate.budget())?;
        // The search for few items counts on links, so the user's rules may be the better start.
        if let Content::Grammar { grammar, rows: None, .. } = source.content {
            found.extend(pronounced::respelled(grammar, options, gate.budget()).into_iter().flatten());
        }
    }
    if !found.iter().all(is_pronounced) {
        return Err(rejected("it has an empty item"));
    }
    let given = source.given().filter(|given| given.is_basic() && !options.mend);
    found.extend(given.into_iter().chain([base]).find(|lexicon| is_pronounced(lexicon)).cloned());
    if found.is_empty() {
        let message = "no lexicon without empty items can be built for a discontinuous constituent inside a recursion";
        return Err(Diagnostic::error(message).help("leave out --variant no-empty").into());
    }
    found.sort_by_cached_key(|lexicon| Objective::of(options).cost(lexicon.size()));
    Ok(found.into_iter().dedup_by(|a, b| a.size() == b.size()).take(MOST_OFFERED).collect())
}
