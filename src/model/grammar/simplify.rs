//! Inlining, for grammars that a machine wrote and a person will read.

use super::{Grammar, Rule, Symbol};
use crate::model::error::Result;
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt};
use crate::model::meaning::Term;

/// The rule with `inner` in the place of its non-terminal number `slot`.
pub(crate) fn inline_slot(rule: &Rule, slot: usize, inner: &Rule) -> Result<Rule> {
    let mut places = rule.rhs.iter().enumerate().filter(|(_, symbol)| symbol.nt().is_some());
    let (at, _) = places.nth(slot).expect("the rule has this slot");
    Ok(Rule {
        rhs: [&rule.rhs[..at], &inner.rhs, &rule.rhs[at + 1..]].concat(),
        meaning: rule.meaning.inline(slot, &inner.meaning, inner.slots().count())?,
        ..*rule
    })
}

/// Replaces each non-terminal that has a single rule by that rule's word, where `wanted` says so.
/// `wanted` sees the rule after the inlining below it. The grammar must be trimmed.
pub(crate) fn inline_lone_rules(grammar: &mut Grammar, wanted: impl Fn(&Rule) -> bool) -> Result<()> {
    let mut lone: Vec<Option<Rule>> =
        grammar.by_lhs().iter().map(|rules| if let [rule] = rules[..] { Some(rule.clone()) } else { None }).collect();
    // A cycle of lone rules derives nothing, so in a trimmed grammar this graph has none.
    let below: Vec<Vec<usize>> =
        lone.iter().map(|rule| rule.iter().flat_map(Rule::slots).map(Id::index).collect()).collect();
    for nt in Components::of(&below).bottom_up() {
        if let Some(rule) = lone[nt].take() {
            lone[nt] = Some(expand(rule, &lone)?).filter(&wanted);
        }
    }
    let rules = std::mem::take(&mut grammar.rules);
    grammar.rules = rules.into_iter().map(|rule| expand(rule, &lone)).collect::<Result<_>>()?;
    if let Some(Rule { rhs, meaning, .. }) = &lone[grammar.start]
        && let [Symbol::Nt(below)] = rhs[..]
        && (*meaning == Term::Slot(0) || !grammar.has_meanings())
    {
        grammar.start = below;
    }
    grammar.trim();
    grammar.dedupe();
    Ok(())
}

fn expand(mut rule: Rule, lone: &[Option<Rule>]) -> Result<Rule> {
    let slots: Vec<Nt> = rule.slots().collect();
    for (slot, nt) in slots.into_iter().enumerate().rev() {
        if let Some(inner) = &lone[nt] {
            rule = inline_slot(&rule, slot, inner)?;
        }
    }
    Ok(rule)
}
