//! Turns groups, options and repeats into plain rules, without recursion.
//!
//! ```text
//! <a> = x [y] z+;        a -> "x" a_opt a_rep      a_opt -> "y" | ""      a_rep -> "z" | "z" a_rep
//! ```

use super::imports::Modules;
use super::{Bracket, Definition, Token, faulty};
use crate::model::error::{Diagnostic, Result, Span};
use crate::model::grammar::{Rule, Symbol};
use crate::model::ids::Nt;
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;
use crate::notation::Format;
use crate::notation::input::builder::Builder;

/// The inside of one pair of brackets.
#[derive(Default)]
struct Group {
    alternatives: Vec<Vec<Symbol>>,
    current: Vec<Symbol>,
    /// Where the last element of `current` begins, if there is one.
    last: Option<usize>,
}

impl Group {
    fn push(&mut self, element: impl IntoIterator<Item = Symbol>) {
        self.last = Some(self.current.len());
        self.current.extend(element);
    }

    /// Ends an alternative. The speech notations have `NULL` for an empty one.
    fn end(&mut self, may_be_empty: bool, span: &Span) -> Result<()> {
        if self.last.take().is_none() && !may_be_empty {
            return Err(faulty("an alternative is empty", span, "write the special rule NULL for the empty string"));
        }
        self.alternatives.push(std::mem::take(&mut self.current));
        Ok(())
    }
}

struct Lowering<'a> {
    builder: &'a mut Builder,
    stem: &'a str,
}

pub(super) fn lower(
    definition: &Definition,
    module: usize,
    modules: &Modules,
    format: Format,
    builder: &mut Builder,
    limits: Limits,
) -> Result<()> {
    let mut lowering = Lowering { builder, stem: &definition.name };
    let mut outer: Vec<(Group, Bracket, &Span)> = Vec::new();
    let mut group = Group::default();
    // Each repeat of a repeat is one more level, as if it stood in brackets.
    let mut stacked = 0;
    for (token, span) in &definition.tokens {
        stacked = if matches!(token, Token::Repeat { .. }) { stacked + 1 } else { 0 };
        limits.check(Limit::Nesting, stacked).map_err(|error| error.at(span.clone()))?;
        match *token {
            Token::Word(ref word) => group.push(lowering.builder.terminal(word)),
            Token::Rule(ref reference) => group.push([modules.resolve(module, reference, span, lowering.builder)?]),
            Token::Null => group.push([]),
            Token::Void => group.push([lowering.helper("void", Vec::new())?]),
            Token::Garbage => {
                let message = Diagnostic::error("$GARBAGE matches any speech, so it has no exact language");
                let message = message.at(span.clone()).help("list the words that may stand here");
                group.push([lowering.builder.refused_if_used(message)?]);
            }
            Token::Bar => group.end(format == Format::Bnf, span)?,
            Token::Open(bracket) => {
                outer.push((std::mem::take(&mut group), bracket, span));
                limits.check(Limit::Nesting, outer.len()).map_err(|error| error.at(span.clone()))?;
            }
            Token::Close(bracket) => {
                let Some((around, ..)) = outer.pop().filter(|(_, opened, _)| *opened == bracket) else {
                    return Err(faulty("this bracket closes nothing", span, "open it first, or put it in quotes"));
                };
                group.end(format == Format::Bnf || format == Format::Srgs && group.alternatives.is_empty(), span)?;
                let inside = std::mem::replace(&mut group, around).alternatives;
                group.push(lowering.closed(bracket, inside)?);
            }
            Token::Repeat { least, most } => {
                let last = group.last.ok_or_else(|| {
                    faulty("there is nothing here to repeat", span, "put it in quotes if it is a word")
                })?;
                let element = group.current.split_off(last);
                let repeated = limits
                    .check(Limit::Repeat, most.unwrap_or(least))
                    .and_then(|()| lowering.repeat(element, least, most));
                group.push(repeated.map_err(|error| error.at(span.clone()))?);
            }
        }
    }
    if let Some((_, _, span)) = outer.pop() {
        return Err(faulty("this bracket is never closed", span, "close it before the end of the rule"));
    }
    group.end(format == Format::Bnf, definition.tokens.last().map_or(&definition.span, |(_, span)| span))?;
    lowering.define(modules.own(module, &definition.name), group.alternatives)
}

impl Lowering<'_> {
    fn define(&mut self, lhs: Nt, alternatives: Vec<Vec<Symbol>>) -> Result<()> {
        alternatives.into_iter().try_for_each(|rhs| self.builder.add(Rule::new(lhs, rhs, Term::Nothing)))
    }

    fn fresh(&mut self, role: &str) -> Nt {
        let stem: String = self.stem.chars().take(60).collect();
        self.builder.grammar.names.fresh(&format!("{stem}_{role}"))
    }

    fn helper(&mut self, role: &str, alternatives: Vec<Vec<Symbol>>) -> Result<Symbol> {
        let nt = self.fresh(role);
        self.define(nt, alternatives).map(|()| Symbol::Nt(nt))
    }

    fn closed(&mut self, bracket: Bracket, mut inside: Vec<Vec<Symbol>>) -> Result<Vec<Symbol>> {
        if bracket == Bracket::Optional {
            inside.push(Vec::new());
            return Ok(vec![self.helper("opt", inside)?]);
        }
        let group = if inside.len() == 1 { inside.swap_remove(0) } else { vec![self.helper("alt", inside)?] };
        if bracket == Bracket::Repeated { self.repeat(group, 0, None) } else { Ok(group) }
    }

    fn repeat(&mut self, element: Vec<Symbol>, least: usize, most: Option<usize>) -> Result<Vec<Symbol>> {
        let once = match element[..] {
            [] => return Ok(element),
            [symbol] => symbol,
            _ => self.helper("seq", vec![element])?,
        };
        self.builder.grow(least)?;
        let Some(most) = most else {
            let more = self.fresh("rep");
            let end = if least == 0 { Vec::new() } else { vec![once] };
            self.define(more, vec![end, vec![once, Symbol::Nt(more)]])?;
            return Ok(std::iter::repeat_n(once, least.saturating_sub(1)).chain([Symbol::Nt(more)]).collect());
        };
        let mut rest = None;
        for _ in least..most {
            rest = Some(self.helper("opt", vec![std::iter::once(once).chain(rest).collect(), Vec::new()])?);
        }
        Ok(std::iter::repeat_n(once, least).chain(rest).collect())
    }
}
