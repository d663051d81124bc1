//! The driver: a source, the producers of candidates, and one gate that returns the best that is proved.

pub(crate) mod again;
mod gate;
pub(crate) mod learned;
mod legend;
mod producers;
mod source;
mod variant;

use std::sync::Arc;

use crate::language::recover;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::extension::Extension;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::variant::Variant;
use crate::passes::Pass;
use crate::verify::hints::Hint;
pub use gate::Compiled;
use gate::Gate;
use source::Source;

/// Offers any number of candidates, or none if the source or the options are not for it.
type Producer = fn(&Source<'_>, &mut Gate<'_>) -> Result<()>;

/// The first candidate should be quick to prove, since it stands in for the others once the time is up.
/// Between lexica of one size, the earlier producer wins.
const PRODUCERS: [Producer; 7] = [
    producers::fewest_links,
    producers::search,
    producers::construction,
    producers::movers,
    producers::given,
    producers::movement,
    producers::edits,
];

/// Up to this effort, each lower one is tried too. Above it, only those that double it.
const EVERY_EFFORT: u32 = 8;

/// A longer search may end worse than a shorter one. So the result is the best of all efforts up to the one asked for.
pub(crate) fn compile(
    content: &Content,
    extension: Option<&Arc<Extension>>,
    options: &CompileOptions,
    budget: &Budget,
) -> Result<Compiled> {
    if options.effort <= 1 || options.level < Level::O2 {
        return at_one_effort(content, extension, options, budget);
    }
    let next = |&effort: &u32| if effort < EVERY_EFFORT { Some(effort + 1) } else { effort.checked_mul(2) };
    let efforts: Vec<u32> =
        std::iter::successors(Some(1), next).take_while(|&effort| effort <= options.effort).collect();
    let round = |number: usize| at_one_effort(content, extension, &options.in_round(&efforts, number), budget);
    let rank = |compiled: &Compiled| (compiled.doubts(), Objective::of(options).cost(compiled.lexicon().size()));
    let mut best = round(0)?;
    for number in 1..efforts.len() {
        let next = if options.must_stop() { None } else { Some(round(number)) };
        match next {
            Some(Ok(compiled)) => best = std::cmp::min_by_key(best, compiled, rank),
            Some(Err(error)) if !options.must_stop() => return Err(error),
            _ => break,
        }
    }
    best.cut_short |= options.must_stop();
    Ok(best)
}

fn at_one_effort(
    content: &Content,
    extension: Option<&Arc<Extension>>,
    options: &CompileOptions,
    budget: &Budget,
) -> Result<Compiled> {
    let source = Source::of(content, extension, options, budget)?;
    let mut compiled = Gate::new(&source, None).best_of(&PRODUCERS)?;
    compiled.notes.extend(source.notes_on(compiled.lexicon()));
    if matches!(options.variant, Some(Variant::Directional | Variant::NoEmpty)) {
        compiled = Gate::new(&source, Some(&compiled)).best_of(&[variant::respell])?;
    }
    Ok(compiled)
}

/// The IR after one pass, as text. It is not verified.
pub(crate) fn dump(
    content: &Content,
    extension: Option<&Arc<Extension>>,
    options: &CompileOptions,
    budget: &Budget,
    wanted: Pass,
) -> Result<String> {
    let source = Source::of(content, extension, options, budget)?;
    let grammar = source.grammar.as_ref().ok_or_else(recover::not_context_free)?;
    let mut text = grammar.to_string();
    if wanted != Pass::Optimize {
        producers::construct(grammar, options, &mut |pass, ir| {
            if pass == wanted {
                text = ir.to_string();
            }
        })?;
        return Ok(text);
    }
    if options.level < Level::Og {
        return Err(Diagnostic::error("the pass `optimize` runs only at -Og, -O2 and -O3").into());
    }
    let mut gate = Gate::new(&source, None);
    gate.gather(&[producers::fewest_links, producers::search])?;
    match gate.candidates().last().and_then(|last| last.hints.last()) {
        Some(Hint::Grammar { grammar, .. }) => Ok(grammar.to_string()),
        _ => Ok(text),
    }
}
