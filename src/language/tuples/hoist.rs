//! Takes a mover out of a recursion that only hands it up, and so finds a context-free grammar where unfolding would not end.
//!
//! Each non-terminal of the recursion gets one copy for each phrase that may move:
//!
//! ```text
//! S(m x) <- VP(x, m)                                S -> He VP/He
//! VP("often" x, m) <- VP(x, m)                      VP/He -> "often" VP/He
//! VP("sees himself", m) <- He(m)                    VP/He -> "sees himself"
//! ```

use itertools::Itertools;

use super::{inline, rows};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::{Part, TupleGrammar};

/// The row of a state that holds its one mover.
const MOVER: usize = 1;

/// The name of the copy of a non-terminal for one mover.
pub(crate) fn name_of_copy(phrase: &str, mover: &str) -> String {
    format!("{phrase}/{mover}")
}

/// `None` if a mover grows on its way, has company, or adds to the meaning where it is selected.
pub(crate) fn context_free(source: &TupleGrammar, budget: &Budget) -> Result<Option<Grammar>> {
    if source.widths().iter().any(|&width| width > MOVER + 1) {
        return Ok(None);
    }
    let mut grammar = with_only_recursions_wide(&rows::without_silent(source)?, budget)?;
    let widths = grammar.widths();
    let mut movers = OrderedSet::default();
    for rule in grammar.rules.iter().filter(|rule| rule.rows.len() > MOVER) {
        match rule.rows[MOVER][..] {
            [Part::Row { argument, .. }] if widths[rule.arguments[argument as usize]] == 1 => {
                movers.insert(rule.arguments[argument as usize]);
            }
            [part] if part.source().is_some_and(|(_, row)| row == MOVER) => {}
            _ => return Ok(None),
        }
    }
    let (mut copies, mut rules) = (OrderedMap::default(), Vec::new());
    let mut copy = |nt: Nt, mover: Nt| {
        let name = || name_of_copy(&source.names[nt], &source.names[mover]);
        *copies.entry((nt, mover)).or_insert_with(|| grammar.names.fresh(&name()))
    };
    for rule in &grammar.rules {
        let wide = rule.arguments.iter().positions(|&nt| widths[nt] > MOVER).collect_vec();
        for chosen in wide.iter().map(|_| movers.iter().copied()).multi_cartesian_product() {
            let mut rule = rule.clone();
            for (&argument, mover) in wide.iter().zip(chosen) {
                let moved = rule.rows.iter_mut().flatten().filter(|part| **part == Part::of(argument, MOVER));
                moved.for_each(|part| *part = Part::of(rule.arguments.len(), 0));
                rule.arguments[argument] = copy(rule.arguments[argument], mover);
                rule.arguments.push(mover);
            }
            if let Some((argument, _)) = rule.rows.get(MOVER).and_then(|row| row[0].source()) {
                if rule.meaning.uses(|slot| slot == argument) {
                    return Ok(None);
                }
                rule.lhs = copy(rule.lhs, rule.arguments[argument]);
                rule.rows.truncate(MOVER);
            }
            rules.push(rule);
            budget.check(Limit::Rules, rules.len())?;
        }
    }
    grammar.with_rules(rules).as_grammar()
}

/// Inlines what has a mover but is on no cycle, and what is applied as a function, since only that shows whether a meaning is used.
fn with_only_recursions_wide(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    let (widths, mut successors) = (grammar.widths(), grammar.successors());
    successors.iter_mut().for_each(|below| below.retain(|&nt| widths[nt] > MOVER));
    let (cycles, mut is_applied) = (Components::of(&successors), vec![false; widths.len()]);
    for rule in &grammar.rules {
        if let Term::Apply(function, _) = &rule.meaning
            && let Term::Slot(slot) = **function
        {
            is_applied[rule.arguments[slot]] = true;
        }
    }
    inline::acyclic(grammar, |nt| is_applied[nt] || widths[nt] > MOVER && !cycles.on_cycle(nt.index()), budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar;

    const REFLEXIVE: &str = "S(m x) <- V(x, m)\nV('often' x, m) <- V(x, m)\nV('himself', m) <- He(m)\nHe('he')";

    fn hoisted(text: &str) -> Option<String> {
        context_free(&grammar(text), &Budget::default()).unwrap().map(|grammar| grammar.to_string())
    }

    #[test]
    fn a_mover_that_is_only_handed_up_is_taken_out() {
        assert!(hoisted(REFLEXIVE).unwrap().contains("S -> He V/He\nV/He -> \"often\" V/He\n      | \"himself\""));
    }

    #[test]
    fn one_that_grows_or_means_something_stays() {
        assert_eq!(hoisted(&REFLEXIVE.replace("'often' x, m", "'often' x, 'a' m")), None);
        assert_eq!(
            hoisted(&REFLEXIVE.replace("He('he')", "He('he') => 1").replace("<- He(m)", "<- He(m) => $1")),
            None
        );
    }
}
