//! Inlines the non-terminals of a multiple context-free grammar, one at a time, wherever that lowers a cost.

use itertools::Itertools;

use crate::language::tuples::inline::Inliner;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt};
use crate::model::tuples::{TupleGrammar, TupleRule};

/// Inlining that makes so many more rules never pays, and is not tried.
const MOST_ADDED: usize = 4;
/// No rule grows past so many parts, which keeps items readable and the time linear.
const MOST_PARTS: usize = 24;

/// A non-terminal with one rule is inlined on a tie too. Only those that `is_free` picks are looked at.
pub(crate) fn where_cheaper(
    grammar: &TupleGrammar,
    is_free: impl Fn(Nt) -> bool,
    cost: impl Fn(&TupleRule) -> usize,
    budget: &Budget,
) -> Result<TupleGrammar> {
    let mut rules = grammar.rules.iter().cloned().map(Some).collect_vec();
    // By non-terminal, the places of its rules and of those that use it. Some are gone.
    let mut places = vec![[Vec::new(), Vec::new()]; grammar.names.len()];
    let file = |places: &mut [[Vec<usize>; 2]], at: usize, rule: &TupleRule| {
        places[rule.lhs][0].push(at);
        rule.arguments.iter().unique().for_each(|&nt| places[nt][1].push(at));
    };
    grammar.rules.iter().enumerate().for_each(|(at, rule)| file(&mut places, at, rule));
    for nt in Components::of(&grammar.successors()).bottom_up().map(Nt::new) {
        let [own, users] =
            places[nt].each_ref().map(|places| places.iter().filter_map(|&at| rules[at].clone()).collect_vec());
        let uses = users.iter().map(|user| user.arguments.iter().filter(|&&used| used == nt).count()).collect_vec();
        let multiplies = own.len() > 1
            && (uses.iter().any(|&uses| uses > 1) || (own.len() - 1) * users.len().saturating_sub(1) > MOST_ADDED);
        if nt == grammar.start || !is_free(nt) || multiplies || users.iter().any(|user| user.lhs == nt) {
            continue;
        }
        let mut inliner = Inliner::new(budget);
        let made = users.iter().map(|user| inliner.expanded(user, |used| (used == nt).then_some(&own[..])));
        let made: Vec<TupleRule> = made.flatten_ok().try_collect()?;
        let (before, after): (usize, usize) = (own.iter().chain(&users).map(&cost).sum(), made.iter().map(&cost).sum());
        if after < before + usize::from(own.len() == 1) && made.iter().all(|rule| rule.parts().count() <= MOST_PARTS) {
            places[nt].iter().flatten().for_each(|&at| rules[at] = None);
            for rule in made {
                file(&mut places, rules.len(), &rule);
                rules.push(Some(rule));
            }
        }
    }
    Ok(grammar.with_rules(rules.into_iter().flatten()))
}
