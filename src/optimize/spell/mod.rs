//! Spells a grammar as items, with links, licensees, markers or ladders.

mod classes;
pub(crate) mod emit;
pub(super) mod ladders;
pub(crate) mod shapes;

use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;
use crate::passes::Orderer;
use shapes::Plan;

/// A lexicon, and the plan that it was made from.
pub(crate) struct Spelling {
    pub plan: Plan,
    pub has_ladders: bool,
    pub lexicon: Lexicon,
}

/// The spelling that costs least. A tie goes to ladders, and then to licensees and markers.
pub(super) fn cheapest(grammar: &Grammar, options: &CompileOptions, order: Orderer<'_>) -> Result<Spelling> {
    let linked = shapes::plan(grammar, options.uses(Optimization::Wide))?;
    let spell = |plan: Plan, has_ladders: bool| -> Result<Spelling> {
        Ok(Spelling { lexicon: emit::emit(&plan, options.uses(Optimization::Movers))?, plan, has_ladders })
    };
    // Ladders join categories of all strata, which the licensees of a class must keep apart,
    // so a plan has one or the other.
    let mut spellings = Vec::new();
    if options.uses(Optimization::Ladders)
        && let Some(plan) = ladders::with_ladders(&linked)
    {
        spellings.push(spell(plan, true)?);
    }
    if let Some(plan) = classes::with_licensees(&linked, options, order) {
        spellings.push(spell(plan, false)?);
    }
    spellings.push(spell(linked, false)?);
    let objective = Objective::of(options);
    let cheapest = spellings.into_iter().min_by_key(|spelling| objective.cost(spelling.lexicon.size()));
    Ok(cheapest.expect("the plan with links alone is always there"))
}
