//! Puts rules in the place of non-terminals. That keeps the least solution of a grammar, and so its language.

use itertools::Itertools;

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedSet, ids};
use crate::model::limits::Limit;
use crate::model::tuples::{TupleGrammar, TupleRule};

/// Counts the rules that are made, since they can multiply. Long ones count as several.
pub(crate) struct Inliner {
    made: usize,
    limit: Limit,
    budget: Budget,
}

/// This many parts, or nodes of a meaning, count as one rule.
const PARTS_PER_RULE: usize = 16;

impl Inliner {
    pub fn new(budget: &Budget) -> Self {
        Self { made: 0, limit: Limit::Rules, budget: budget.clone() }
    }

    /// Each way to replace the arguments of a rule for which `choices` has rules.
    pub fn expanded<'a>(
        &mut self,
        rule: &TupleRule,
        choices: impl Fn(Nt) -> Option<&'a [TupleRule]>,
    ) -> Result<Vec<TupleRule>> {
        let mut forms = vec![rule.clone()];
        for (at, &nt) in rule.arguments.iter().enumerate().rev() {
            let Some(choices) = choices(nt) else { continue };
            for (outer, inner) in itertools::iproduct!(&std::mem::take(&mut forms), choices) {
                let form = outer.with_inlined(at, inner)?;
                self.made += 1 + (form.parts().count() + form.meaning.size()) / PARTS_PER_RULE;
                self.budget.check(self.limit, self.made)?;
                forms.push(form);
            }
        }
        forms.into_iter().map(TupleRule::in_order).collect()
    }
}

/// The cycles among the chosen non-terminals.
fn cycles(rules: &[TupleRule], chosen: &[bool]) -> Components {
    let mut successors = vec![Vec::new(); chosen.len()];
    for rule in rules.iter().filter(|rule| chosen[rule.lhs]) {
        successors[rule.lhs].extend(rule.arguments.iter().filter(|&&nt| chosen[nt]).map(|nt| nt.index()));
    }
    Components::of(&successors)
}

/// Whether a cycle of chosen non-terminals adds text, so that unfolding them would not end.
pub(crate) fn grows(rules: &[TupleRule], chosen: &[bool], is_heard: &[bool]) -> bool {
    let cycles = cycles(rules, chosen);
    rules.iter().filter(|rule| chosen[rule.lhs]).any(|rule| {
        let goes_round = rule.arguments.iter().any(|&nt| cycles.rank[nt] == cycles.rank[rule.lhs]);
        let heard = rule.arguments.iter().filter(|&&nt| is_heard[nt]).count();
        goes_round && (heard > 1 || heard == 1 && rule.has_text())
    })
}

/// The rules of the other non-terminals, with all the chosen ones inlined. A cycle of those is followed until it gives
/// nothing new, or the rules that are made pass `limit`.
pub(crate) fn unfolded(rules: &[TupleRule], chosen: &[bool], limit: Limit, budget: &Budget) -> Result<Vec<TupleRule>> {
    let (mut by_lhs, components) = (vec![Vec::new(); chosen.len()], cycles(rules, chosen));
    rules.iter().for_each(|rule| by_lhs[rule.lhs].push(rule));
    let (mut forms, mut inliner) = (vec![Vec::new(); chosen.len()], Inliner { limit, ..Inliner::new(budget) });
    let mut rules_of = |nt: usize, forms: &[Vec<TupleRule>]| -> Result<Vec<TupleRule>> {
        let expanded = by_lhs[nt].iter().map(|rule| inliner.expanded(rule, |nt| chosen[nt].then(|| &forms[nt][..])));
        expanded.flatten_ok().collect()
    };
    for (members, &is_cyclic) in components.members.iter().zip(&components.cyclic) {
        let mut changed = chosen[members[0]];
        while std::mem::take(&mut changed) {
            for &nt in members {
                let found: OrderedSet<TupleRule> = rules_of(nt, &forms)?.into_iter().collect();
                changed |= is_cyclic && found.len() > forms[nt].len();
                forms[nt] = found.into_iter().collect();
            }
        }
    }
    (0..chosen.len()).filter(|&nt| !chosen[nt]).map(|nt| rules_of(nt, &forms)).flatten_ok().collect()
}

/// Inlines the non-terminals that `wanted` picks, but not the start, nor a cycle of them.
pub(crate) fn acyclic(grammar: &TupleGrammar, wanted: impl Fn(Nt) -> bool, budget: &Budget) -> Result<TupleGrammar> {
    let mut chosen = ids::<Nt>(grammar.names.len()).map(|nt| nt != grammar.start && wanted(nt)).collect_vec();
    let cycles = cycles(&grammar.rules, &chosen);
    chosen.iter_mut().enumerate().for_each(|(nt, is_chosen)| *is_chosen &= !cycles.on_cycle(nt));
    Ok(grammar.with_rules(unfolded(&grammar.rules, &chosen, Limit::Rules, budget)?))
}

/// Inlines the non-terminals that have one rule.
pub(crate) fn lone(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    let by_lhs = grammar.by_lhs();
    acyclic(grammar, |nt| by_lhs[nt].len() == 1, budget)
}

/// Inlines the rules that derive nothing but empty rows, so that only the start has any left.
pub(crate) fn without_empty_rules(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    let (widths, mut inliner) = (grammar.widths(), Inliner::new(budget));
    let mut empty: Vec<Vec<TupleRule>> = vec![Vec::new(); widths.len()];
    let (by_lhs, components) = (grammar.by_lhs(), Components::of(&grammar.successors()));
    for (members, &is_cyclic) in components.members.iter().zip(&components.cyclic) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in members.iter().flat_map(|&nt| &by_lhs[nt]).filter(|rule| !rule.has_text()) {
                for form in inliner.expanded(rule, |nt| Some(&empty[nt][..]))? {
                    if !empty[rule.lhs].contains(&form) {
                        empty[rule.lhs].push(form);
                        changed = is_cyclic;
                    }
                }
            }
        }
    }
    let mut rules = Vec::new();
    // An argument that stays is replaced by a rule that hands it up.
    for (nt, choices) in empty.iter_mut().enumerate().filter(|(_, choices)| !choices.is_empty()) {
        choices.insert(0, TupleRule::link(Nt::new(nt), Nt::new(nt), widths[nt], true));
    }
    for rule in &grammar.rules {
        let forms = inliner.expanded(rule, |nt| Some(&empty[nt][..]).filter(|choices| !choices.is_empty()))?;
        rules.extend(forms.into_iter().filter(|form| form.lhs == grammar.start || form.parts().next().is_some()));
    }
    Ok(grammar.with_rules(rules))
}

#[cfg(test)]
mod tests {
    use super::super::tests::{grammar, rules};
    use super::*;

    #[test]
    fn inlining_follows_rows_and_meanings() {
        let source =
            grammar("S(y z x) <- A(x, y), B(z) => $1 - $2\nA('a' z, 'b') <- B(z) => 2 * $1\nB('c') => 1\nB('d') => 2");
        assert_eq!(
            rules(&lone(&source, &Budget::default()).unwrap())[0],
            r#"S("b" x "a" y) <- B(x), B(y) => 2*$2 - $1"#
        );
    }

    #[test]
    fn empty_rules_move_up_to_the_start() {
        let source = grammar("S(x y) <- A(x, y)\nA('a' x, 'a' y) <- A(x, y)\nA('', '')");
        let wanted = [r#"S(x1 x2) <- A(x1, x2)"#, r#"S("")"#, r#"A("a" x1, "a" x2) <- A(x1, x2)"#, r#"A("a", "a")"#];
        assert_eq!(rules(&without_empty_rules(&source, &Budget::default()).unwrap()), wanted);
    }
}
