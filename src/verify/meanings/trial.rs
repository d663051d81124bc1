//! Compares meanings string by string, by parsing. It finds witnesses, and proves only a small finite language.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::Meanings;
use crate::language::derive::Language;
use crate::language::generate::Generator;
use crate::language::parser::Parser;
use crate::model::budget::Budget;
use crate::model::error::{Error, Result};
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::OrderedSet;
use crate::model::limits::Limit;

/// A finite language of up to so many strings is tried whole. Of any other, so many of the shortest are.
const SMALL: usize = 20_000;
const SHORTEST: usize = 300;
/// The most rules of one grammar that get a string of their own, and the most bytes in one.
const MOST_RULES: usize = 500;
const LONGEST: usize = 400;
/// The trial ends once so many strings have run into a limit, which is slow.
const MOST_FAILURES: usize = 3;
/// The limits for one string, and for listing.
const STATES: usize = 200_000;
const AUTOMATON: usize = 4_000_000;

pub(super) struct Trial {
    parsers: [Parser<'static>; 2],
    budget: Budget,
}

impl Trial {
    pub fn new(sides: [&Language<'_>; 2], budget: &Budget) -> Self {
        let budget = &budget.at_most(Limit::States, STATES).at_most(Limit::Automaton, AUTOMATON);
        let parser = |side: &Language<'_>| match side {
            Language::ContextFree(grammar) => Parser::of_grammar(grammar, budget),
            Language::General(grammar) => Parser::of_tuples(grammar, budget),
        };
        Self { parsers: sides.map(parser), budget: budget.clone() }
    }

    /// The verdict, if the two give this string different meanings.
    pub fn difference(&self, string: &str) -> Result<Option<Meanings>> {
        let (first, second) = (self.parsers[0].parse(string)?.meanings()?, self.parsers[1].parse(string)?.meanings()?);
        Ok((first != second).then(|| Meanings::Different { string: string.to_owned(), first, second }))
    }

    pub fn run(&self, sides: [&Language<'_>; 2]) -> Meanings {
        let (strings, is_all) = self.strings(sides);
        let (mut agreed, mut failures) = (0, Vec::<Error>::new());
        for string in &strings {
            match self.difference(string) {
                Ok(Some(different)) => return different,
                Ok(None) => agreed += 1,
                Err(error) => failures.push(error),
            }
            if failures.len() == MOST_FAILURES {
                break;
            }
        }
        if is_all && agreed == strings.len() { Meanings::Proved } else { Meanings::unproved(agreed, failures.first()) }
    }

    /// The strings to try, the shortest first, and whether there are no others.
    fn strings(&self, sides: [&Language<'_>; 2]) -> (OrderedSet<String>, bool) {
        let mut generator = Generator::new(sides[0], None, &self.budget);
        let is_small = matches!(generator.count(), Ok(Some(count)) if count <= SMALL.into());
        let mut strings = OrderedSet::default();
        let listed = generator.list(&mut |string| {
            strings.insert(string.to_owned());
            if is_small || strings.len() < SHORTEST { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if is_small && listed.is_ok() {
            return (strings, true);
        }
        let mut others: Vec<String> =
            sides.iter().filter_map(|side| side.grammar()).flat_map(one_for_each_rule).collect();
        others.sort_by_key(String::len);
        strings.extend(others);
        (strings, false)
    }
}

/// For each rule, a short string whose derivation uses it.
fn one_for_each_rule(grammar: &Grammar) -> Vec<String> {
    // All texts have the joining text in front.
    let spell = |symbols: &[Symbol], texts: &[Option<String>]| {
        let mut text = String::new();
        for symbol in symbols {
            match *symbol {
                Symbol::Terminal(terminal) => text.extend([&grammar.join, &grammar.terminals[terminal]]),
                Symbol::Nt(nt) => text += texts[nt].as_ref()?,
            }
        }
        Some(text).filter(|text| text.len() <= LONGEST)
    };
    let mut users: Vec<Vec<&Rule>> = vec![Vec::new(); grammar.names.len()];
    grammar.rules.iter().for_each(|rule| rule.slots().for_each(|nt| users[nt].push(rule)));
    let (mut texts, mut waiting) = (vec![None; users.len()], VecDeque::from_iter(&grammar.rules));
    while let Some(rule) = waiting.pop_front() {
        if texts[rule.lhs].is_none()
            && let Some(text) = spell(&rule.rhs, &texts)
        {
            texts[rule.lhs] = Some(text);
            waiting.extend(&users[rule.lhs]);
        }
    }
    let (by_lhs, mut strings) = (grammar.by_lhs(), Vec::new());
    let mut seen = vec![false; users.len()];
    let mut contexts = VecDeque::from([(grammar.start, String::new(), String::new())]);
    while let Some((nt, before, after)) = contexts.pop_front().filter(|_| strings.len() < MOST_RULES) {
        if std::mem::replace(&mut seen[nt], true) || before.len() + after.len() > LONGEST {
            continue;
        }
        for rule in by_lhs[nt].iter().take(MOST_RULES) {
            let Some(own) = spell(&rule.rhs, &texts) else { continue };
            strings.push(format!("{before}{own}{after}").strip_prefix(&grammar.join).unwrap_or_default().to_owned());
            for (at, below) in rule.rhs.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.nt()?))) {
                let [left, right] =
                    [&rule.rhs[..at], &rule.rhs[at + 1..]].map(|part| spell(part, &texts).unwrap_or_default());
                contexts.push_back((below, format!("{before}{left}"), right + &after));
            }
        }
    }
    strings
}
