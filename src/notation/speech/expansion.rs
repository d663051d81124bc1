//! Turns groups, options and repeats into plain rules, without recursion.
//!
//! ```text
//! <a> = x [y] z+;        a -> "x" a_opt a_rep      a_opt -> "y" | ""      a_rep -> "z" | "z" a_rep
//! ```

use rustc_hash::FxHashMap;

use super::difference::Difference;
use super::imports::Modules;
use super::letters::Letters;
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
    /// What stood before a `-`, until the element behind it is complete.
    minuend: Option<(Nt, Span)>,
}

impl Group {
    fn push(&mut self, element: impl IntoIterator<Item = Symbol>) {
        self.last = Some(self.current.len());
        self.current.extend(element);
    }

    /// Takes the last element off, for an operator.
    fn pop(&mut self, span: &Span) -> Result<Vec<Symbol>> {
        let last = self.last.take();
        let last = last
            .ok_or_else(|| faulty("nothing stands before this operator", span, "put it in quotes if it is a word"))?;
        Ok(self.current.split_off(last))
    }

    /// Ends an alternative. Only BNF may leave one empty, and SRGS a whole group.
    fn end(&mut self, format: Format, closes_group: bool, span: &Span) -> Result<()> {
        if let Some((_, minus)) = &self.minuend {
            return Err(faulty("nothing stands behind this operator", minus, "put it in quotes if it is a word"));
        }
        let may_be_empty =
            format == Format::Bnf || format == Format::Srgs && closes_group && self.alternatives.is_empty();
        if self.last.take().is_none() && !may_be_empty {
            let empty = if format == Format::Abnf { "\"\"" } else { "the special rule NULL" };
            return Err(faulty("an alternative is empty", span, &format!("write {empty} for the empty string")));
        }
        self.alternatives.push(std::mem::take(&mut self.current));
        Ok(())
    }
}

pub(super) struct Lowering<'a> {
    builder: &'a mut Builder,
    modules: &'a Modules,
    format: Format,
    limits: Limits,
    /// The name of the rule being lowered.
    stem: &'a str,
    classes: FxHashMap<&'a Letters, Symbol>,
    /// Non-terminals that can get their rules only once all others have theirs.
    pub differences: Vec<Difference>,
}

impl<'a> Lowering<'a> {
    pub fn new(builder: &'a mut Builder, modules: &'a Modules, format: Format, limits: Limits) -> Self {
        Self { builder, modules, format, limits, stem: "", classes: FxHashMap::default(), differences: Vec::new() }
    }

    pub fn lower(&mut self, definition: &'a Definition, module: usize) -> Result<()> {
        self.stem = &definition.name;
        let Self { modules, format, limits, .. } = *self;
        let mut outer: Vec<(Group, Bracket, &Span)> = Vec::new();
        let mut group = Group::default();
        // Each repeat of a repeat is one more level, as if it stood in brackets.
        let mut stacked = 0;
        for (token, span) in &definition.tokens {
            stacked = if matches!(token, Token::Repeat { .. }) { stacked + 1 } else { 0 };
            limits.check(Limit::Nesting, stacked).map_err(|error| error.at(span.clone()))?;
            if stacked == 0 {
                self.subtract(&mut group)?;
            }
            match *token {
                Token::Word(ref word) => group.push(self.builder.terminal(word)),
                Token::Rule(ref reference) => group.push([modules.resolve(module, reference, span, self.builder)?]),
                Token::Null => group.push([]),
                Token::Void => group.push([self.helper("void", Vec::new())?]),
                Token::Inexact { why, help } => {
                    group.push([self.builder.refused_if_used(Diagnostic::error(why).at(span.clone()).help(help))?]);
                }
                Token::Letters(ref letters) => group.push([self.class(letters, span)?]),
                Token::Except => group.minuend = Some((self.operand(group.pop(span)?)?, span.clone())),
                Token::Bar => group.end(format, false, span)?,
                Token::Open(bracket) => {
                    outer.push((std::mem::take(&mut group), bracket, span));
                    limits.check(Limit::Nesting, outer.len()).map_err(|error| error.at(span.clone()))?;
                }
                Token::Close(bracket) => {
                    let Some((around, ..)) = outer.pop().filter(|(_, opened, _)| *opened == bracket) else {
                        return Err(faulty("this bracket closes nothing", span, "open it first, or put it in quotes"));
                    };
                    group.end(format, true, span)?;
                    let inside = std::mem::replace(&mut group, around).alternatives;
                    group.push(self.closed(bracket, inside)?);
                }
                Token::Repeat { least, most } => {
                    let element = group.pop(span)?;
                    let repeated = limits
                        .check(Limit::Repeat, most.unwrap_or(least))
                        .and_then(|()| self.repeat(element, least, most));
                    group.push(repeated.map_err(|error| error.at(span.clone()))?);
                }
            }
        }
        if let Some((_, _, span)) = outer.pop() {
            return Err(faulty("this bracket is never closed", span, "close it before the end of the rule"));
        }
        self.subtract(&mut group)?;
        group.end(format, false, definition.tokens.last().map_or(&definition.span, |(_, span)| span))?;
        self.define(modules.own(module, &definition.name), group.alternatives)
    }

    /// Makes one element of `A - B`, once `B` is complete.
    fn subtract(&mut self, group: &mut Group) -> Result<()> {
        if let Some((kept, span)) = group.minuend.take_if(|_| group.last.is_some()) {
            let (dropped, result) = (self.operand(group.pop(&span)?)?, self.fresh("except"));
            self.differences.push(Difference { result, kept, dropped, span });
            group.push([Symbol::Nt(result)]);
        }
        Ok(())
    }

    fn operand(&mut self, element: Vec<Symbol>) -> Result<Nt> {
        let nt = self.fresh("operand");
        self.define(nt, vec![element]).map(|()| nt)
    }

    fn class(&mut self, letters: &'a Letters, span: &Span) -> Result<Symbol> {
        if let Some(&known) = self.classes.get(letters) {
            return Ok(known);
        }
        letters.check(self.limits).map_err(|error| error.at(span.clone()))?;
        let nt = self.builder.grammar.names.fresh(&letters.name());
        let words = letters.iter().map(|letter| Vec::from_iter(self.builder.terminal(&letter.to_string()))).collect();
        self.classes.insert(letters, Symbol::Nt(nt));
        self.define(nt, words).map(|()| Symbol::Nt(nt))
    }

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
