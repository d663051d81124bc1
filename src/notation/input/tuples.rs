//! Gathers the rules of a multiple context-free grammar, and checks how they use their components.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Reading;
use super::builder::Builder;
use crate::language::tuples::rows;
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span, counted};
use crate::model::grammar::{Rule, Symbol};
use crate::model::ids::{Category, Id, Nt};
use crate::model::limits::Limits;
use crate::model::meaning::Term;
use crate::model::tuples::{Part, Row, TupleGrammar, TupleRule};

/// The most components of one non-terminal, and of those arguments of a rule that have several. Work on a rule is cubic in them.
const WIDEST: usize = 64;
const MOST_IN_RULE: usize = 128;

/// The builder of context-free grammars does the checks that they share. It gets each rule with just its
/// arguments, and with the number of its rows as its category.
pub(crate) struct TupleBuilder {
    pub builder: Builder,
    rows: Vec<(Vec<Row>, Span)>,
    /// The components of each non-terminal, and the place that first showed them.
    widths: FxHashMap<Nt, (usize, Span)>,
}

impl TupleBuilder {
    pub fn new(limits: Limits) -> Self {
        Self { builder: Builder::new(" ", limits), rows: Vec::new(), widths: FxHashMap::default() }
    }

    pub fn text(&mut self, text: &str) -> Option<Part> {
        (!text.is_empty()).then(|| Part::Text(self.builder.grammar.terminals.intern(text)))
    }

    /// Fails if the non-terminal has another number of components elsewhere.
    pub fn check_width(&mut self, nt: Nt, width: usize, span: &Span) -> Result<()> {
        let name = &self.builder.grammar.names[nt];
        let (known, first) = &*self.widths.entry(nt).or_insert_with(|| (width, span.clone()));
        let message = match width {
            _ if width != *known => {
                format!("`{name}` has {} here, and {known} on line {}", counted(width, "component"), first.line())
            }
            _ if width > WIDEST => return Err(too_wide(format!("`{name}` has more than {WIDEST} components"), span)),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(message).at(span.clone()).into())
    }

    pub fn add(
        &mut self,
        lhs: Nt,
        arguments: Vec<Symbol>,
        rows: Vec<Row>,
        meaning: Option<Term>,
        span: Span,
    ) -> Result<()> {
        self.check_width(lhs, rows.len(), &span)?;
        if !rows.iter().flatten().filter_map(|part| part.source()).all_unique() {
            let message = Diagnostic::error("this rule uses a component twice").at(span);
            return Err(message
                .help("no Minimalist Grammar copies; build both copies side by side, as two components")
                .into());
        }
        self.builder.grow(rows.iter().map(Row::len).sum())?;
        let rule = Rule { category: Some(Category::new(self.rows.len())), ..Rule::new(lhs, arguments, Term::Nothing) };
        self.rows.push((rows, span.clone()));
        match meaning {
            Some(meaning) => self.builder.add(Rule { meaning, ..rule }),
            None => self.builder.add_without_meaning(rule, span),
        }
    }

    /// A grammar in which no non-terminal needs several components is context-free.
    pub fn finish(
        self,
        start: Option<(&str, Option<Span>)>,
        file: &SourceFile,
        reading: &mut Reading<'_>,
    ) -> Result<Content> {
        let Content::Grammar { grammar, written_rules, .. } = self.builder.finish(start, file, reading)? else {
            unreachable!("the builder makes a grammar")
        };
        let mut rules = Vec::new();
        for rule in &grammar.rules {
            let (rows, span) = &self.rows[rule.category.expect("each rule has the number of its rows")];
            let arguments = rule.slots().collect_vec();
            let mut used = rows.iter().flatten().filter_map(|part| part.source());
            if let Some((argument, row)) = used.find(|&(argument, row)| row >= self.widths[&arguments[argument]].0) {
                let message =
                    format!("`{}` has no component {row}, counted from 0", &grammar.names[arguments[argument]]);
                reading.report(Diagnostic::error(message).at(span.clone()));
            }
            if arguments.iter().map(|nt| self.widths[nt].0).filter(|&width| width > 1).sum::<usize>() > MOST_IN_RULE {
                return Err(too_wide(format!("this rule joins more than {MOST_IN_RULE} components"), span));
            }
            if rule.lhs == grammar.start && rows.len() > 1 {
                let message =
                    format!("the start `{}` has {} components, and needs one", &grammar.names[rule.lhs], rows.len());
                let help = "add a rule that puts them together, and name its left side as the start";
                return Err(Diagnostic::error(message).at(span.clone()).help(help).into());
            }
            rules.push(TupleRule { lhs: rule.lhs, arguments, rows: rows.clone(), meaning: rule.meaning.clone() });
        }
        reading.finish()?;
        let (names, terminals, start, join) = (grammar.names, grammar.terminals, grammar.start, grammar.join);
        let grammar = rows::without_erased(
            &TupleGrammar { names, terminals, rules, start, join },
            &reading.options.limits.into(),
        )?;
        Ok(match grammar.padded().as_grammar()? {
            Some(grammar) => Content::Grammar { grammar, written_rules, rows: None },
            None => Content::Tuples { grammar, written_rules },
        })
    }
}

fn too_wide(message: String, span: &Span) -> Error {
    Error::limit(Diagnostic::error(message).at(span.clone()))
}
