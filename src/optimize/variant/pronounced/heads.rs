//! Gives each rule a terminal to be its head: the last symbol, or the one before a last non-terminal.
//!
//! It is Greibach's normal form from the right, by Paull's algorithm. A rule without a head gives way to the rules
//! of its last non-terminal, and a recursion on the right is first turned round:
//!
//! ```text
//! A -> B A | "a"        A -> "a" | A_front "a"        A_front -> B | A_front B
//! ```
//!
//! The grammar must have no empty rule.

use itertools::Itertools;

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::simplify::inline_slot;
use crate::model::grammar::{Rule, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Nt, OrderedSet};
use crate::model::limits::Limit;
use crate::model::meaning::{self, Term};

/// The rules of each non-terminal that the start reaches.
pub(super) struct Headed {
    pub rules: Vec<Vec<Rule>>,
    /// For each new non-terminal, the one whose recursion it turns round.
    pub fronts: Vec<Nt>,
    /// The rules that were made on the way.
    pub work: usize,
}

/// The last non-terminal of a rule that has no head.
fn headless(rule: &Rule) -> Option<Nt> {
    match rule.rhs[..] {
        [Symbol::Nt(last)] | [.., Symbol::Nt(_), Symbol::Nt(last)] => Some(last),
        _ => None,
    }
}

impl Headed {
    pub fn of(source: &[Rule], count: usize, start: Nt, budget: &Budget) -> Result<Self> {
        let mut headed = Self { rules: vec![Vec::new(); count], fronts: Vec::new(), work: source.len() };
        source.iter().for_each(|rule| headed.rules[rule.lhs].push(rule.clone()));
        let components = Components::of(&headed.successors());
        let mut done = vec![false; count];
        for nt in components.bottom_up().map(Nt::new) {
            headed.expand(nt, &done, budget)?;
            headed.turn_recursion(nt)?;
            done[nt] = true;
        }
        let order = components.bottom_up().rev().chain(count..headed.rules.len()).map(Nt::new).collect_vec();
        let done = vec![true; headed.rules.len()];
        order.into_iter().try_for_each(|nt| headed.expand(nt, &done, budget))?;
        let reached = graph::reachable(&headed.successors(), [start.index()]);
        headed.rules.iter_mut().zip(reached).filter(|(_, is_reached)| !is_reached).for_each(|(rules, _)| rules.clear());
        Ok(headed)
    }

    fn successors(&self) -> Vec<Vec<usize>> {
        self.rules.iter().map(|rules| rules.iter().flat_map(Rule::slots).map(Id::index).collect()).collect()
    }

    /// Replaces rules without a head until they have one, or end in a non-terminal that is not done.
    fn expand(&mut self, nt: Nt, done: &[bool], budget: &Budget) -> Result<()> {
        let is_done = |nt: Nt| done.get(nt.index()) == Some(&true);
        let (mut todo, mut kept) = (self.rules[nt].iter().rev().cloned().collect_vec(), OrderedSet::default());
        while let Some(rule) = todo.pop() {
            let Some(last) = headless(&rule).filter(|&last| is_done(last)) else {
                kept.insert(rule);
                continue;
            };
            // The non-terminal before the last serves too, if it has fewer rules and all end in text.
            let ends_in_text = |rule: &Rule| matches!(rule.rhs.last(), Some(Symbol::Terminal(_)));
            let is_better =
                |&own: &Nt| self.rules[own].len() < self.rules[last].len() && self.rules[own].iter().all(ends_in_text);
            let before = rule.slots().rev().nth(1).filter(is_better);
            let slot = rule.slots().count() - 1 - usize::from(before.is_some());
            for inner in self.rules[before.unwrap_or(last)].iter().rev() {
                self.work += 1 + rule.rhs.len() / 16;
                budget.check(Limit::Rules, self.work)?;
                todo.push(inline_slot(&rule, slot, inner)?);
            }
        }
        self.rules[nt] = kept.into_iter().collect();
        Ok(())
    }

    /// The new non-terminal means the function that its rules would have applied to the last phrase.
    fn turn_recursion(&mut self, nt: Nt) -> Result<()> {
        let (mut rounds, ends): (Vec<Rule>, Vec<Rule>) =
            std::mem::take(&mut self.rules[nt]).into_iter().partition(|rule| headless(rule) == Some(nt));
        let meanings = rounds.iter().chain(&ends).any(|rule| !rule.meaning.is_nothing());
        // A cycle that adds no text but changes the meaning gives a string endlessly many.
        if rounds.iter().any(|rule| rule.rhs.len() == 1 && rule.linked(meanings).is_none()) {
            return Err(meaning::too_large());
        }
        rounds.retain(|rule| rule.rhs.len() > 1);
        self.rules[nt].clone_from(&ends);
        if rounds.is_empty() {
            return Ok(());
        }
        let front = Nt::new(self.rules.len());
        let behind_front = |rule: &Rule| -> Result<Rule> {
            let meaning = Term::passed_on(meanings).apply(&rule.meaning.renumber(|slot| slot + 1)?)?;
            Ok(Rule::new(rule.lhs, [&[Symbol::Nt(front)], &rule.rhs[..]].concat(), meaning))
        };
        let without_last = |rule: &Rule| -> Result<Rule> {
            let meaning = rule.meaning.abstracted(&[Some(rule.slots().count() - 1)])?;
            Ok(Rule::new(front, rule.rhs[..rule.rhs.len() - 1].to_vec(), meaning))
        };
        for rule in &ends {
            self.rules[nt].push(behind_front(rule)?);
        }
        let own =
            rounds.iter().flat_map(|rule| [without_last(rule), behind_front(rule).and_then(|own| without_last(&own))]);
        self.rules.push(own.try_collect()?);
        self.fronts.push(nt);
        Ok(())
    }
}
