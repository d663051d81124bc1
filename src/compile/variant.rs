//! Turns a verified lexicon into one for another kind of Minimalist Grammar, and verifies that against it.

use itertools::Itertools;

use super::Compiled;
use super::gate::{first_proved, refuse_differences, rejected};
use super::legend::legend;
use crate::language::derive::states::States;
use crate::language::derive::{Language, context_free};
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result};
use crate::model::lexicon::{Feature, Lexicon};
use crate::optimize::Origin;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::variant::{Respelled, Variant, directional, pronounced};
use crate::verify::{self, Verdict};

/// A proof that fails is slow, so only the smallest candidates are tried.
const MOST_TRIED: usize = 3;

pub(super) fn of(
    compiled: &Compiled,
    variant: Variant,
    content: &Content,
    options: &CompileOptions,
) -> Result<Compiled> {
    let mut candidates = candidates(compiled, variant, content, options)?;
    candidates.sort_by_cached_key(|own| Objective::of(options).cost(own.lexicon.size()));
    let base = Language::of_lexicon(&compiled.lexicon, true, &compiled.budget)?;
    let tried = candidates.into_iter().dedup_by(|a, b| a.lexicon.size() == b.lexicon.size()).take(MOST_TRIED);
    let results = tried.map(|candidate| {
        if variant == Variant::NoEmpty && !is_pronounced(&candidate.lexicon) {
            return Err(rejected("it has an empty item"));
        }
        pass(compiled, &base, candidate, variant)
    });
    first_proved(results, |passed| passed.is_proved() || !compiled.is_proved()).unwrap_or_else(|| {
        let message =
            "no lexicon without empty items can be built where two pronounced parts go through a recursion apart";
        Err(Diagnostic::error(message).help("leave out --variant no-empty").into())
    })
}

fn is_pronounced(lexicon: &Lexicon) -> bool {
    lexicon.items.iter().all(|item| !item.exponent.is_empty())
}

fn candidates(
    compiled: &Compiled,
    variant: Variant,
    content: &Content,
    options: &CompileOptions,
) -> Result<Vec<Respelled>> {
    let (lexicon, budget) = (&compiled.lexicon, &compiled.budget);
    let grammar = recover::if_context_free(lexicon, budget)?.map(|recovered| recovered.tidied);
    let mut found = Vec::new();
    match (variant, &grammar) {
        (Variant::Directional, Some(grammar)) if options.level >= Level::Og => {
            let is_users =
                |name: &str| matches!(content, Content::Grammar { grammar, .. } if grammar.names.get(name).is_some());
            let is_free = |nt| options.level >= Level::O2 || !is_users(&grammar.names[nt]);
            found = directional::respelled(grammar, is_free, options, budget)?;
        }
        (Variant::NoEmpty, Some(grammar)) => {
            found = pronounced::respelled(grammar, options, budget)?;
            // The search for few items counts on links, so the user's own rules may be the better start.
            if let Content::Grammar { grammar, rows: None, .. } = content {
                found.extend(pronounced::respelled(grammar, options, budget).into_iter().flatten());
            }
        }
        _ => {}
    }
    let as_it_is = |lexicon: &Lexicon| Respelled { lexicon: lexicon.clone(), steps: Vec::new() };
    match (variant, content) {
        (Variant::Directional, _) => found.push(directional::with_sides(lexicon)?),
        (Variant::NoEmpty, Content::Lexicon(given)) if given.is_basic() && is_pronounced(given) && !options.mend => {
            found.push(as_it_is(given));
        }
        (Variant::NoEmpty, _) => found.extend(is_pronounced(lexicon).then(|| as_it_is(lexicon))),
    }
    Ok(found)
}

/// What is known of the result is the weaker of what is known of its two steps.
fn pass(compiled: &Compiled, base: &Language<'_>, candidate: Respelled, variant: Variant) -> Result<Compiled> {
    let (Respelled { mut lexicon, steps }, budget) = (candidate, &compiled.budget);
    if variant == Variant::Directional {
        for (category, name) in lexicon.categories.iter() {
            let old = compiled
                .lexicon
                .categories
                .get(name)
                .and_then(|old| compiled.lexicon.legend.get(&Feature::Category(old)));
            if let Some(text) = old.filter(|text| text.contains("what fills")) {
                lexicon.legend.entry(Feature::Category(category)).or_insert_with(|| text.clone());
            }
        }
    }
    let states = States::of(&lexicon, budget)?;
    let (verdict, meanings) =
        verify::tuples::compare([base, &Language::of_states(&states, true, budget)?], &steps, budget)?;
    refuse_differences(&verdict, &meanings)?;
    let verdict = match (&compiled.verdict, verdict) {
        (&Verdict::Undecided { equal_to: first }, Verdict::Undecided { equal_to }) => {
            Verdict::Undecided { equal_to: equal_to.min(first) }
        }
        (first, Verdict::Equal(_)) => first.clone(),
        (_, second) => second,
    };
    let meanings = if meanings.are_equal() { compiled.meanings.clone() } else { meanings };
    lexicon.legend = legend(&states, context_free::read_back(&states, true, budget)?.as_ref(), None, &Origin::Variant);
    let mut steps = compiled.steps.clone();
    steps.extend((!steps.is_empty()).then_some(("variant", lexicon.item_count())));
    Ok(Compiled {
        lexicon,
        verdict,
        meanings,
        steps,
        origin: Origin::Variant,
        links: None,
        lower_bound: 0,
        ..compiled.clone()
    })
}
