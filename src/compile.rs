//! The driver: grammar in, verified lexicon out.

mod compiled;
mod explain;
mod gate;
mod given;
pub(crate) mod learned;
mod legend;
mod movement;
mod variant;

use std::borrow::Cow;

use crate::language::recover;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, ErrorKind, Result};
use crate::model::grammar::Grammar;
use crate::model::lexicon::Kind;
use crate::model::limits::Limit;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::{self, Candidate, LinkCount, Origin, Stage};
use crate::passes::{self, Built, Pass};
use crate::verify::Waypoint;
pub use compiled::Compiled;
use explain::Explanation;
use gate::{Gate, first_proved};

/// A grammar that unfolding gives has at most so many rules, where movers can do without it.
const MOST_UNFOLDED: usize = 50_000;

/// The context-free grammar to compile, and the one that it was tidied from if it was recovered.
type Source<'a> = (Cow<'a, Grammar>, Option<Grammar>);

fn source<'a>(content: &'a Content, options: &CompileOptions, budget: &Budget) -> Result<Option<Source<'a>>> {
    let recovered = match content {
        Content::Grammar { grammar, .. } if learned::is_wanted(content, options) => {
            return Ok(Some((Cow::Owned(learned::learn(grammar, options, budget)?.grammar), None)));
        }
        Content::Grammar { grammar, .. } => return Ok(Some((Cow::Borrowed(grammar), None))),
        Content::Tuples { grammar, .. } => recover::of_tuples(grammar, budget)?,
        Content::Lexicon(lexicon) if options.mend => Some(recover::mended(lexicon, budget)?),
        Content::Lexicon(lexicon) if options.level == Level::Og => {
            recover::if_context_free(lexicon, budget)?.map(|real| given::own_analysis(lexicon, real, budget))
        }
        Content::Lexicon(lexicon) => recover::if_context_free(lexicon, budget)?,
    };
    Ok(recovered.map(|recovered| (Cow::Owned(recovered.tidied), Some(recovered.found))))
}

pub(crate) fn compile(content: &Content, options: &CompileOptions, budget: &Budget) -> Result<Compiled> {
    let compiled = with_five_rules(content, options, budget)?;
    match options.variant {
        Some(variant) => variant::of(&compiled, variant, content, options),
        None => Ok(compiled),
    }
}

/// Tuples and other kinds of movement may be unfolded to a context-free grammar, or spelled with movers. The smaller wins.
fn with_five_rules(content: &Content, options: &CompileOptions, budget: &Budget) -> Result<Compiled> {
    let has_tuples = match content {
        Content::Grammar { .. } => false,
        Content::Tuples { .. } => true,
        Content::Lexicon(lexicon) => lexicon.has_further_rules() && !options.mend,
    };
    let for_unfolding = if has_tuples { &budget.at_most(Limit::Rules, MOST_UNFOLDED) } else { budget };
    let unfolded = match source(content, options, for_unfolding) {
        Ok(Some(source)) => context_free(source, content, options, budget)?,
        Err(error) if !has_tuples || error.kind() != ErrorKind::Limit => return Err(error),
        _ => return movement::compile(content, options, budget),
    };
    if !has_tuples || options.level < Level::Og {
        return Ok(unfolded);
    }
    let rank =
        |own: &Compiled| (!own.is_proved(), !own.notes.is_empty(), Objective::of(options).cost(own.lexicon.size()));
    Ok(std::cmp::min_by_key(unfolded, movement::compile(content, options, budget)?, rank))
}

fn context_free(
    (grammar, found): Source<'_>,
    content: &Content,
    options: &CompileOptions,
    budget: &Budget,
) -> Result<Compiled> {
    let mut explanation = Explanation::new(options);
    let (mut candidates, links) = candidates(&grammar, options, budget, &mut explanation)?;
    // Waypoints start from the tidied grammar. A proof without any undoes the tidying by itself.
    for candidate in candidates.iter_mut().filter(|candidate| found.is_some() && !candidate.waypoints.is_empty()) {
        candidate.waypoints.insert(0, Waypoint { grammar: grammar.clone().into_owned(), anchors: Vec::new() });
    }
    let gate = Gate {
        source: found.as_ref().unwrap_or(&grammar),
        is_users: found.is_none(),
        portable: !options.is_unrestricted(),
        level: options.level,
        budget: budget.clone(),
    };
    let (number, mut compiled) = cheapest_proved(candidates, &gate, Objective::of(options))?;
    compiled.steps = explanation.steps_to(number);
    if let Content::Lexicon(given) = content
        && options.level >= Level::Og
        && given.is_basic()
    {
        compiled = given::no_larger(compiled, given, &gate, options);
    }
    compiled.notes.extend(learned::note_on_joining(content, options));
    compiled.links = links;
    compiled.mended = options.mend && matches!(content, Content::Lexicon(_));
    Ok(compiled)
}

/// The candidate to return, with its number. A larger lexicon that is proved comes before a smaller one that is not.
fn cheapest_proved(candidates: Vec<Candidate>, gate: &Gate<'_>, objective: Objective) -> Result<(usize, Compiled)> {
    let mut ranked: Vec<_> = candidates.into_iter().enumerate().collect();
    ranked.sort_by_cached_key(|(_, candidate)| objective.cost(candidate.built.lexicon.size()));
    let results = ranked.into_iter().map(|(number, candidate)| gate.pass(candidate).map(|compiled| (number, compiled)));
    first_proved(results, |(_, compiled)| compiled.is_proved()).expect("there is always a candidate")
}

/// The lexica to verify: the optimizer's, and then the paper's form unless it cannot win. At `-Og`, also the count of links.
fn candidates(
    grammar: &Grammar,
    options: &CompileOptions,
    budget: &Budget,
    explanation: &mut Explanation<'_>,
) -> Result<(Vec<Candidate>, Option<LinkCount>)> {
    let order = |sets: &[Vec<u32>]| options.order(sets);
    let watch = &mut |stage: Stage<'_>| explanation.watch(stage);
    let (mut candidates, links) = match options.level {
        Level::O0 | Level::O1 => (Vec::new(), None),
        Level::Og => {
            optimize::keep_analysis(grammar, options, &order, watch).map(|(own, links)| (vec![own], Some(links)))?
        }
        Level::O2 | Level::O3 => (optimize::optimize(grammar, options, &order, budget, watch)?, None),
    };

    // The paper's form is solved for only if its lower bound leaves it a chance.
    let lean = options.level > Level::O0;
    let mut could_win = true;
    if !candidates.is_empty() || explanation.needs_papers_form() {
        let unsolved = passes::construct(grammar, lean, &mgc_solver::order_without_search, &mut |_, _| {})?;
        explanation.note_papers_form("the paper's form", &unsolved.lexicon);
        let (objective, fewest) = (Objective::of(options), fewest_items(&unsolved));
        could_win = candidates.iter().all(|rival| objective.could_match(fewest, rival.built.lexicon.size()));
    }
    if could_win || explanation.needs_papers_form() {
        let built = passes::construct(grammar, lean, &order, &mut |_, _| {})?;
        explanation.note_papers_form("order", &built.lexicon);
        candidates.push(Candidate { built, waypoints: Vec::new(), origin: Origin::Construction });
    }

    // A search that ended early might have won, so whichever candidate wins says so.
    let cut_short = candidates.iter().any(|candidate| candidate.built.cut_short);
    candidates.iter_mut().for_each(|candidate| candidate.built.cut_short = cut_short);
    Ok((candidates, links))
}

/// No order of its licensees gives the paper's form fewer items.
fn fewest_items(Built { lexicon, lower_bound, .. }: &Built) -> usize {
    lexicon.item_count() - lexicon.count_of(Kind::Select) - lexicon.count_of(Kind::Remove) + lower_bound
}

/// The IR after one pass, as text. It is not verified.
pub(crate) fn dump(content: &Content, options: &CompileOptions, budget: &Budget, wanted: Pass) -> Result<String> {
    let (grammar, _) = source(content, options, budget)?.ok_or_else(recover::not_context_free)?;
    let order = |sets: &[Vec<u32>]| options.order(sets);
    if wanted == Pass::Optimize {
        let last = match options.level {
            Level::O0 | Level::O1 => {
                return Err(Diagnostic::error("the pass `optimize` runs only at -Og, -O2 and -O3").into());
            }
            Level::Og => Some(optimize::keep_analysis(&grammar, options, &order, &mut |_| Ok(()))?.0),
            Level::O2 | Level::O3 => optimize::optimize(&grammar, options, &order, budget, &mut |_| Ok(()))?.pop(),
        };
        let last = last.and_then(|mut last| last.waypoints.pop());
        return Ok(last.map_or_else(|| grammar.to_string(), |waypoint| waypoint.grammar.to_string()));
    }
    let mut text = String::new();
    passes::construct(&grammar, options.level > Level::O0, &order, &mut |pass, ir| {
        if pass == wanted {
            text = ir.to_string();
        }
    })?;
    Ok(text)
}
