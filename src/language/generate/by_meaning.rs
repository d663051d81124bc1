//! The part of a grammar whose strings have one given meaning, found without listing the language.
//!
//! It works top-down. To get 14 from `Tens -> Unit "zehn" => $1 + 10`, it solves for `$1` within the
//! bounds known for `Unit`, halving ranges until they hold one integer, and asks `Unit` for 4.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use super::Generator;
use super::ranges::{Range, covering};
use crate::language::derive::Language;
use crate::language::parser::Parser;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::grammar::{Grammar, Rule, Symbol, simplify};
use crate::model::graph::Components;
use crate::model::ids::{Id, Names, Nt, OrderedSet};
use crate::model::limits::Limit;
use crate::model::meaning::{Polynomial, Term, too_large};

/// The longest bound of a range. Each product can double the length, so nested rules would fill memory.
const MOST_BITS: u64 = 1 << 16;

/// Trying a box of ranges takes arithmetic on long integers, so it counts as several states.
const STEPS_PER_BOX: usize = 4;

/// The values that some slots must have.
type Wanted = BTreeMap<usize, Term>;

/// A grammar that is asked for the strings of one meaning after another.
pub(crate) struct ByMeaning<'a> {
    grammar: Cow<'a, Grammar>,
    first_order: Result<Grammar>,
}

impl<'a> ByMeaning<'a> {
    pub fn new(grammar: Cow<'a, Grammar>, budget: &Budget) -> Self {
        Self { first_order: first_order(&grammar, budget), grammar }
    }

    /// The grammar of the strings that mean `meaning`.
    ///
    /// Where the meanings cannot be solved for, the strings up to `max_length` are parsed one by one.
    pub fn restrict(&self, meaning: &Term, max_length: Option<usize>, budget: &Budget) -> Result<Grammar> {
        let solved = self.first_order.as_ref().map_err(Error::clone).and_then(|own| by_solving(own, meaning, budget));
        if solved.is_err() && max_length.is_some() {
            by_parsing(&self.grammar, meaning, max_length, budget)
        } else {
            solved
        }
    }
}

fn by_parsing(grammar: &Grammar, meaning: &Term, max_length: Option<usize>, budget: &Budget) -> Result<Grammar> {
    let (parser, wanted) = (Parser::of_grammar(grammar, budget), meaning.to_string());
    let mut found = Grammar::default();
    found.start = found.names.intern("S");
    let (mut work, mut outcome) = (0, Ok(()));
    let mut keep = |string: &str| -> Result<()> {
        work += 1 + string.len();
        budget.check(Limit::States, work)?;
        if parser.parse(string)?.meanings()?.contains(&wanted) {
            let text = (!string.is_empty()).then(|| Symbol::Terminal(found.terminals.intern(string)));
            found.rules.push(Rule::new(found.start, Vec::from_iter(text), Term::Nothing));
        }
        Ok(())
    };
    Generator::new(&Language::ContextFree(Cow::Borrowed(grammar)), max_length, budget).list(&mut |string| {
        outcome = keep(string);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    outcome.map(|()| found)
}

fn by_solving(grammar: &Grammar, meaning: &Term, budget: &Budget) -> Result<Grammar> {
    let mut solver = Solver { ranges: ranges(grammar, meaning)?, work: 0, budget: budget.clone() };
    let by_lhs = grammar.by_lhs();
    let mut goals: OrderedSet<(Nt, Option<Term>)> = OrderedSet::from_iter([(grammar.start, Some(meaning.clone()))]);
    let mut rules = Vec::new();
    let mut next = 0;
    while let Some((nt, target)) = goals.get_index(next).cloned() {
        for rule in &by_lhs[nt] {
            for wanted in solver.solve(rule, target.as_ref())? {
                let mut slots = 0..;
                let mut goal =
                    |nt| Nt::new(goals.insert_full((nt, slots.next().and_then(|slot| wanted.get(&slot).cloned()))).0);
                let rhs: Vec<Symbol> = rule.rhs.iter().map(|symbol| symbol.map_nt(&mut goal)).collect();
                rules.push(Rule::new(Nt::new(next), rhs, Term::Nothing));
            }
        }
        next += 1;
    }
    let mut names = Names::default();
    for (nt, _) in &goals {
        names.fresh(&grammar.names[*nt]);
    }
    let mut restricted = Grammar { names, start: Nt::new(0), ..grammar.with_rules(rules) };
    restricted.trim();
    Ok(restricted)
}

fn unsupported(why: &str) -> Error {
    let help = "with --max-length, the strings up to that length are tried one by one";
    Error::limit(Diagnostic::error(format!("cannot search by value: {why}")).help(help))
}

/// Inlines the slots whose meanings are applied as functions, until none is.
fn first_order(grammar: &Grammar, budget: &Budget) -> Result<Grammar> {
    let applied = |rule: &Rule| {
        let mut found = None;
        rule.meaning.any(&mut |term| {
            if let Term::Apply(function, _) = term
                && let Term::Slot(slot) = **function
            {
                found = Some(slot);
            }
            found.is_some()
        });
        found
    };
    let by_lhs = grammar.by_lhs();
    let components = Components::of(&grammar.successors());
    let mut rules: OrderedSet<Rule> = grammar.rules.iter().cloned().collect();
    let (mut next, mut work) = (0, 0);
    while let Some(rule) = rules.get_index(next).cloned() {
        if let Some(slot) = applied(&rule) {
            if rule.slots().nth(slot).is_some_and(|nt| components.on_cycle(nt.index()) && by_lhs[nt].len() > 1) {
                return Err(unsupported("a recursive non-terminal has functions for meanings"));
            }
            for inner in rule.slots().nth(slot).iter().flat_map(|&nt| &by_lhs[nt]) {
                work += rule.rhs.len() + rule.meaning.size();
                budget.check(Limit::States, work)?;
                rules.insert(simplify::inline_slot(&rule, slot, inner)?);
            }
        }
        next += 1;
    }
    let mut result = grammar.with_rules(rules.into_iter().filter(|rule| applied(rule).is_none()).collect());
    result.trim();
    Ok(result)
}

/// For each non-terminal, ranges that hold every integer that it can mean in a string with `meaning`.
fn ranges(grammar: &Grammar, meaning: &Term) -> Result<Vec<Vec<Range>>> {
    let components = Components::of(&grammar.successors());
    let by_lhs = grammar.by_lhs();
    let mut ranges: Vec<Vec<Range>> = vec![Vec::new(); grammar.names.len()];
    for (rank, members) in components.members.iter().enumerate() {
        let rules = members.iter().flat_map(|&nt| &by_lhs[nt]);
        let feeds_back = |rule: &Rule| {
            let slots = rule.slots().collect_vec();
            rule.meaning.uses(|slot| components.rank[slots[slot]] == rank)
        };
        let counts = |rule: &&Rule| matches!(rule.meaning, Term::Sum(_)) && feeds_back(rule);
        let found = if rules.clone().any(counts) {
            vec![Range::up_to(bound_for_recursion(grammar, meaning)?)]
        } else {
            let of_rule = |rule: &&Rule| {
                let slots = rule.slots().collect_vec();
                match rule.meaning {
                    Term::Slot(slot) => ranges[slots[slot]].clone(),
                    _ => Vec::from_iter(Range::of(&rule.meaning.polynomial(), |slot| hull(&ranges[slots[slot]]))),
                }
            };
            covering(rules.flat_map(of_rule).collect())
        };
        if found.iter().any(|range| range.high.bits().max(range.low.bits()) > MOST_BITS) {
            return Err(too_large());
        }
        members.iter().for_each(|&nt| ranges[nt].clone_from(&found));
    }
    Ok(ranges)
}

fn hull(ranges: &[Range]) -> Option<Range> {
    ranges.iter().cloned().reduce(|hull, range| hull.hull(&range))
}

/// Where nothing is negative and no two slots are multiplied, no part means more than the whole.
fn bound_for_recursion(grammar: &Grammar, meaning: &Term) -> Result<BigInt> {
    let mut shrinks = |term: &Term| match term {
        Term::Int(value) => value.is_negative(),
        Term::Sum(sum) => sum.iter().any(|(factors, coefficient)| factors.len() > 1 || coefficient.is_negative()),
        _ => false,
    };
    if grammar.rules.iter().any(|rule| rule.meaning.any(&mut shrinks)) {
        return Err(unsupported(
            "the grammar is recursive and subtracts or multiplies meanings, so its parts have no bound",
        ));
    }
    let mut largest = BigInt::ZERO;
    meaning.any(&mut |term| {
        if let Term::Int(value) = term {
            largest = value.max(&largest).clone();
        }
        false
    });
    Ok(largest)
}

/// Matches a rule's meaning with a target, leaving the arithmetic as equations.
fn unify(meaning: &Term, target: &Term, wanted: &mut Wanted, equations: &mut Vec<(Polynomial, BigInt)>) -> bool {
    match (meaning, target) {
        (Term::Slot(slot), _) => wanted.entry(*slot).or_insert_with(|| target.clone()) == target,
        (Term::Sum(sum), Term::Int(value)) => {
            equations.push((sum.clone(), value.clone()));
            true
        }
        (Term::Named(name, arguments), Term::Named(other, targets))
            if name == other && arguments.len() == targets.len() =>
        {
            arguments.iter().zip(targets).all(|(argument, target)| unify(argument, target, wanted, equations))
        }
        _ => meaning == target,
    }
}

struct Solver {
    ranges: Vec<Vec<Range>>,
    work: usize,
    budget: Budget,
}

impl Solver {
    /// Every choice of values for its slots, within their bounds, that gives the rule the target meaning.
    fn solve(&mut self, rule: &Rule, target: Option<&Term>) -> Result<OrderedSet<Wanted>> {
        self.work += 1;
        let (mut wanted, mut equations) = (Wanted::new(), Vec::new());
        let mut solutions = OrderedSet::default();
        if target.is_some_and(|target| !unify(&rule.meaning, target, &mut wanted, &mut equations)) {
            return Ok(solutions);
        }
        let in_equations =
            |slot| equations.iter().any(|(sum, _)| sum.keys().flatten().any(|factor| *factor == Term::Slot(slot)));
        let mut first: BTreeMap<usize, Vec<Range>> = BTreeMap::new();
        for (slot, nt) in rule.slots().enumerate() {
            match wanted.get(&slot) {
                Some(Term::Int(value)) if self.ranges[nt].iter().any(|range| range.contains(value)) => {
                    first.insert(slot, vec![Range::only(value.clone())]);
                }
                Some(Term::Int(_)) => return Ok(solutions),
                None if in_equations(slot) => drop(first.insert(slot, self.ranges[nt].clone())),
                _ => {}
            }
        }
        let mut boxes = vec![first];
        while let Some(choices) = boxes.pop() {
            self.work += STEPS_PER_BOX;
            self.budget.check(Limit::States, self.work)?;
            let hulls: BTreeMap<usize, Range> =
                choices.iter().filter_map(|(&slot, ranges)| Some((slot, hull(ranges)?))).collect();
            let holds = |(sum, value): &(Polynomial, BigInt)| {
                Range::of(sum, |slot| hulls.get(&slot).cloned()).is_some_and(|range| range.contains(value))
            };
            if !equations.iter().all(holds) {
                continue;
            }
            let sway = |&(&slot, range): &(&usize, &Range)| {
                let summands = equations
                    .iter()
                    .flat_map(|(sum, _)| sum)
                    .filter(|(factors, _)| factors.contains(&Term::Slot(slot)));
                summands.map(|(_, coefficient)| coefficient.abs()).sum::<BigInt>() * (&range.high - &range.low)
            };
            let Some((&slot, _)) = hulls.iter().filter(|(_, range)| range.low != range.high).max_by_key(sway) else {
                let values = hulls.into_iter().map(|(slot, range)| (slot, Term::Int(range.low)));
                solutions.insert(wanted.clone().into_iter().chain(values).collect());
                continue;
            };
            let halves = match &choices[&slot][..] {
                [range] => range.halves().map(|half| vec![half]),
                ranges => [ranges[..ranges.len() / 2].to_vec(), ranges[ranges.len() / 2..].to_vec()],
            };
            boxes.extend(halves.map(|half| choices.clone().into_iter().chain([(slot, half)]).collect()));
        }
        Ok(solutions)
    }
}
