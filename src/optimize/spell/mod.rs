//! Spells a grammar as items, with links, licensees, markers or ladders.

pub(crate) mod assembly;
mod classes;
pub(crate) mod emit;
pub(super) mod ladders;
pub(crate) mod shapes;

use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::meaning::Term;
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;
use shapes::{End, Plan};

/// A lexicon, and the plan that it was made from.
pub(crate) struct Spelling {
    pub plan: Plan,
    pub has_ladders: bool,
    pub lexicon: Lexicon,
}

/// Rules may share auxiliary items at their fronts or at their backs. A tie goes to the simpler meanings.
fn linked_plan(grammar: &Grammar, options: &CompileOptions) -> Result<Plan> {
    let wide = options.uses(Optimization::Wide);
    let from_back = shapes::plan(grammar, wide)?;
    // An unrestricted search counts on ladders, which follow the sides that the backs give.
    if options.is_unrestricted() || from_back.items.len() == grammar.rules.len() {
        return Ok(from_back);
    }
    let cost = |plan: &Plan| -> Result<_> {
        let size = emit::emit(plan, options.uses(Optimization::Movers))?.size();
        let functions = plan.items.iter().filter(|item| matches!(item.shape.meaning, Term::Lambda(_))).count();
        Ok((Objective::of(options).class_cost(size.items), functions, Objective::of(options).cost(size)))
    };
    let from_front = shapes::plan_from(End::Front, grammar, wide)?;
    Ok(if cost(&from_front)? < cost(&from_back)? { from_front } else { from_back })
}

/// The spelling that costs least. A tie goes to ladders, and then to licensees and markers.
pub(super) fn cheapest(grammar: &Grammar, options: &CompileOptions) -> Result<Spelling> {
    let linked = linked_plan(grammar, options)?;
    let objective = Objective::of(options);
    let spell = |plan: Plan, has_ladders: bool| -> Result<Spelling> {
        let mut lexicon = emit::emit(&plan, options.uses(Optimization::Movers))?;
        // Movers save an item where they are used, but add features.
        if objective != Objective::Items {
            lexicon = std::cmp::min_by_key(lexicon, emit::emit(&plan, false)?, |own| objective.cost(own.size()));
        }
        Ok(Spelling { lexicon, plan, has_ladders })
    };
    // Ladders join categories of all strata, which the licensees of a class must keep apart,
    // so a plan has one or the other.
    let mut spellings = Vec::new();
    if options.uses(Optimization::Ladders)
        && let Some(plan) = ladders::with_ladders(&linked)
    {
        spellings.push(spell(plan, true)?);
    }
    if let Some(plan) = classes::with_licensees(&linked, options)? {
        spellings.push(spell(plan, false)?);
    }
    spellings.push(spell(linked, false)?);
    let cheapest = spellings.into_iter().min_by_key(|spelling| objective.cost(spelling.lexicon.size()));
    Ok(cheapest.expect("the plan with links alone is always there"))
}
