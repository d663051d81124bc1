//! EBNF's exceptions, `A - B`. Context-free languages are not closed under them, so both sides must be finite.

use itertools::Itertools;

use super::faulty;
use crate::language::listing;
use crate::model::error::{Result, Span};
use crate::model::grammar::{Grammar, Rule};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt};
use crate::model::meaning::Term;
use crate::notation::input::Reading;
use crate::notation::input::builder::Builder;

/// `result` has the strings of `kept` that are not those of `dropped`.
pub(super) struct Difference {
    pub result: Nt,
    pub kept: Nt,
    pub dropped: Nt,
    pub span: Span,
}

/// Gives each result a rule for each of its strings, the inner exceptions first.
pub(super) fn settle(mut differences: Vec<Difference>, builder: &mut Builder, reading: &Reading<'_>) -> Result<()> {
    if differences.is_empty() {
        return Ok(());
    }
    let mut successors = builder.grammar.successors();
    for Difference { result, kept, dropped, .. } in &differences {
        successors[*result].extend([kept.index(), dropped.index()]);
    }
    let components = Components::of(&successors);
    let mut places = vec![0; successors.len()];
    components.bottom_up().enumerate().for_each(|(place, nt)| places[nt] = place);
    differences.sort_by_key(|difference| places[difference.result]);
    for Difference { result, kept, dropped, span } in differences {
        let side = |start: Nt| {
            let join = reading.options.join.clone().unwrap_or_default();
            let mut side = Grammar { start, join, ..builder.grammar.clone() };
            side.trim();
            if components.on_cycle(result.index()) || side.is_infinite() {
                let help = "write the rule without `-`, by listing what may stand here";
                return Err(faulty("mgc reads an exception only between finite languages", &span, help));
            }
            listing::pairs(&side, &reading.options.limits.into())
        };
        let (kept, dropped) = (side(kept)?, side(dropped)?);
        // `"0" - "9"` is meant as a range.
        if kept.is_disjoint(&dropped) {
            let help = "a range is written as in `[0-9]`, and a hyphen that is text stands in quotes";
            return Err(faulty("this exception takes nothing away", &span, help));
        }
        builder.grow(builder.grammar.rules.len())?;
        for (text, _) in kept.difference(&dropped).sorted() {
            let rhs = Vec::from_iter(builder.terminal(text));
            builder.add(Rule::new(result, rhs, Term::Nothing))?;
        }
        // A name that only an exception uses is used all the same.
        builder.excuse(result, &successors[result]);
    }
    Ok(())
}
