//! Writes the classes as a grammar, with names that say which numbers they cover.
//!
//! | name | its meanings |
//! |---|---|
//! | `Below100` | Every number from 1 to 99 |
//! | `From3to9`, `Tens20to90` | Every number, or every multiple, between these |
//! | `Some3to9` | Some numbers, of which these are the least and the greatest |
//! | `N20` | This number |
//!
//! A class with forms that stand only inside other words also says where: `Below10_before_und`.

use itertools::Itertools;

use super::Table;
use super::classes::{Alternative, Classes};
use super::pool::{Analysis, End, Letter, Operation, PhraseId, Pool, Span, Value};
use super::template::{Kind, Template};
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol, simplify};
use crate::model::ids::{Id, Nt};
use crate::model::meaning::Term;
use crate::optimize::restructure::names::name_part;

/// A multiple of this or more is written where it is used: `Unit "hundred" Below100 => 100 * $1 + $2`.
const WRITTEN_OUT: u64 = 100;
const MULTIPLES: [(u64, &str); 8] = [
    (1_000_000, "Millions"),
    (100_000, "Lakhs"),
    (10_000, "Myriads"),
    (1_000, "Thousands"),
    (100, "Hundreds"),
    (20, "Twenties"),
    (12, "Dozens"),
    (10, "Tens"),
];

struct Writer<'a> {
    table: &'a Table,
    pool: &'a Pool<'a>,
    classes: &'a Classes<'a>,
    grammar: Grammar,
}

pub(super) fn grammar(table: &Table, pool: &Pool<'_>, classes: &Classes<'_>) -> Result<Grammar> {
    let mut writer =
        Writer { table, pool, classes, grammar: Grammar { join: table.join.clone(), ..Grammar::default() } };
    let largest = |place: usize| classes.members[place].iter().map(|&phrase| pool.phrases[phrase].value).max();
    let largest = (0..classes.members.len()).map(largest).collect_vec();
    // The large classes come first, and in each the rules for small numbers.
    for place in (0..largest.len()).sorted_by_key(|&place| (place != 0, std::cmp::Reverse(largest[place]))) {
        let rank = |alternative: &&Alternative<'_>| match alternative {
            Alternative::Word(phrase) => (1, Some(pool.phrases[*phrase].value)),
            Alternative::Link(other) => (0, largest[*other]),
            Alternative::Block(..) => (2, None),
        };
        for alternative in classes.alternatives[place].iter().sorted_by_key(rank) {
            let (rhs, meaning) = writer.right_side(alternative)?;
            writer.grammar.rules.push(Rule::new(Nt::new(place), rhs, meaning));
        }
    }
    writer.name_classes();
    let mut grammar = writer.grammar;
    grammar.trim();
    simplify::inline_lone_rules(&mut grammar, |rule| {
        let multiples = if let Term::Sum(sum) = &rule.meaning { sum.values().collect_vec() } else { Vec::new() };
        rule.slots().count() == 1 && matches!(multiples[..], [factor] if *factor >= WRITTEN_OUT.into())
    })?;
    Ok(grammar)
}

impl Writer<'_> {
    fn terminal(&mut self, text: &[Letter]) -> Option<Symbol> {
        (!text.is_empty()).then(|| Symbol::Terminal(self.grammar.terminals.intern(&self.table.spell(text))))
    }

    /// The word that is all of a class.
    fn lone_word(&self, class: usize) -> Option<PhraseId> {
        let &[phrase] = &self.classes.members[class][..] else { return None };
        matches!(self.pool.phrases[phrase].analysis, Analysis::Word).then_some(phrase)
    }

    fn right_side(&mut self, alternative: &Alternative<'_>) -> Result<(Vec<Symbol>, Term)> {
        match *alternative {
            Alternative::Link(other) => Ok((vec![Symbol::Nt(Nt::new(other))], Term::Slot(0))),
            Alternative::Word(phrase) => {
                let own = &self.pool.phrases[phrase];
                Ok((Vec::from_iter(self.terminal(own.text)), self.table.term(own.value)))
            }
            Alternative::Block(template, ref slots) => self.block(template, slots),
        }
    }

    /// A lone word is written in its place, unless it would then run into other text or leave no slot.
    fn block(&mut self, Template { kind, texts }: &Template, slots: &[usize]) -> Result<(Vec<Symbol>, Term)> {
        let is_apart =
            |place: usize| texts[place..=place + 1].iter().flatten().all(|&letter| self.pool.is_sign(letter));
        let high = usize::from(matches!(kind, Kind::Compound { high_end: End::Back, .. }));
        let places = if slots.len() == 2 { vec![high, 1 - high] } else { Vec::new() };
        let lone = places.into_iter().filter_map(|place| Some((place, self.lone_word(slots[place])?)));
        let is_silent = |phrase: PhraseId| self.pool.phrases[phrase].text.is_empty();
        let written = lone.filter(|&(place, phrase)| is_apart(place) || is_silent(phrase));
        let written = written.min_by_key(|&(_, phrase)| !is_silent(phrase));
        let (mut rhs, mut values, mut text) = (Vec::new(), Vec::new(), texts[0].clone());
        for (place, &class) in slots.iter().enumerate() {
            match written {
                Some((at, phrase)) if at == place => {
                    text.extend(self.pool.phrases[phrase].text);
                    values.push(self.table.term(self.pool.phrases[phrase].value));
                }
                _ => {
                    values.push(Term::Slot(rhs.iter().filter_map(|symbol: &Symbol| symbol.nt()).count()));
                    rhs.extend(self.terminal(&std::mem::take(&mut text)));
                    rhs.push(Symbol::Nt(Nt::new(class)));
                }
            }
            text.extend(&texts[place + 1]);
        }
        rhs.extend(self.terminal(&text));
        let meaning = match *kind {
            Kind::Affixed { factor } => values[0].times(&Term::int(factor))?,
            Kind::Compound { operation: Operation::Sum(_), .. } => values[0].plus(1, &values[1]),
            Kind::Compound { operation: Operation::Difference, .. } => values[high].plus(-1, &values[1 - high]),
            Kind::Compound { operation: Operation::Pair(name, shifts), .. } => {
                let arguments = [high, 1 - high].into_iter().zip(shifts);
                let arguments = arguments.map(|(place, shift)| values[place].plus(1, &Term::int(shift)));
                Term::Named(self.table.names[name].clone(), arguments.collect())
            }
        };
        Ok((rhs, meaning))
    }

    fn name_classes(&mut self) {
        let mut contexts = vec![None; self.classes.members.len()];
        for rule in &self.grammar.rules {
            let word = |symbol: Option<&Symbol>| {
                symbol.map(|symbol| name_part(&self.grammar.spell(&[*symbol]))).filter(|word| !word.is_empty())
            };
            for (at, nt) in rule.rhs.iter().enumerate().filter_map(|(at, symbol)| Some((at, symbol.nt()?))) {
                let before = word(rule.rhs.get(at + 1)).map(|word| format!("_before_{word}"));
                let after = || word(rule.rhs[..at].last()).map(|word| format!("_after_{word}"));
                contexts[nt] = contexts[nt].take().or(before).or_else(after);
            }
        }
        let are_numbers =
            self.pool.phrases[..self.pool.row_count].iter().all(|row| matches!(row.value, Value::Number(_)));
        self.grammar.names.fresh(if are_numbers { "Numeral" } else { "Phrase" });
        for (place, context) in contexts.into_iter().enumerate().skip(1) {
            let members = &self.classes.members[place];
            let is_free = |phrase: &PhraseId| self.pool.is_row(*phrase) || self.pool.unlisted.contains_key(phrase);
            let name = match coverage(self.pool.span(members)) {
                // A class that is not written must not take a good name.
                _ if self.classes.alternatives[place].is_empty() => "unused".to_owned(),
                name if members.iter().all(is_free) && self.grammar.names.get(&name).is_none() => name,
                name if members.iter().all(is_free) => name + &context.unwrap_or_default(),
                name => name + &context.unwrap_or_else(|| "_bound".to_owned()),
            };
            self.grammar.names.fresh(&name);
        }
    }
}

fn coverage(span: Option<Span>) -> String {
    let Some(Span { least: low, greatest: high, count, divisor }) = span else { return "Part".to_owned() };
    let has_all = |step: u64| divisor % step == 0 && count == (high - low) / step + 1;
    match MULTIPLES.iter().find(|(step, _)| has_all(*step)) {
        _ if low == high => format!("N{low}"),
        _ if has_all(1) && low == 1 && high % 10 == 9 => format!("Below{}", high + 1),
        _ if has_all(1) => format!("From{low}to{high}"),
        Some((_, name)) => format!("{name}{low}to{high}"),
        None => format!("Some{low}to{high}"),
    }
}
