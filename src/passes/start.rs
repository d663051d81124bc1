//! Instruction 1: a new start rule `S0 -> S`, of the category `cFin`.
//!
//! Afterwards no rule uses the start symbol, and its category holds nothing else.

use crate::model::grammar::{Grammar, Rule};
use crate::model::lexicon::DEFAULT_START;

pub(super) fn add_start_rule(mut grammar: Grammar) -> Grammar {
    let start = grammar.names.fresh("S0");
    let category = Some(grammar.categories.fresh(DEFAULT_START));
    grammar.rules.insert(0, Rule { category, ..Rule::link(start, grammar.start, grammar.has_meanings()) });
    Grammar { start, ..grammar }
}
