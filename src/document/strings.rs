//! The strings of a document: all of them, or those of some length or meaning.

use std::borrow::Cow;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Document;
use crate::language::derive::Language;
use crate::language::find::Finder;
use crate::language::generate::Generator;
use crate::language::generate::by_meaning::ByMeaning;
use crate::language::parser::Parser;
use crate::language::recover;
use crate::language::values::Values;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, ErrorKind, Result};
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::meaning::Term;
use crate::notation::rows;

/// Which strings to take. By default, all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Only those of at most this many characters.
    pub max_length: Option<usize>,
    /// Only those with this meaning: a number, a term such as `time(9, 30)`, or a time or a date as in a table.
    pub value: Option<String>,
}

/// Some strings of a language, not yet listed.
pub struct Strings<'a> {
    language: Language<'a>,
    max_length: Option<usize>,
    budget: Budget,
    warnings: Vec<Diagnostic>,
}

/// A language that is asked for the strings of one meaning after another.
pub struct ByValue<'a> {
    document: &'a Document,
    grammar: Option<ByMeaning<'a>>,
    max_length: Option<usize>,
}

impl ByValue<'_> {
    /// The strings with this meaning, which is written as for [`Selection::value`].
    pub fn strings(&self, value: &str) -> Result<Strings<'static>> {
        let (document, max_length, mut warnings) = (self.document, self.max_length, Vec::new());
        let meaning = rows::read_value("the value", value, &mut |warning| warnings.push(warning))?;
        let budget = &document.budget;
        let restricted = match &self.grammar {
            Some(grammar) => grammar.restrict(&meaning, max_length, budget)?,
            None => document.with_meaning(&(&document.content.tuples(budget)?).into(), &meaning, max_length)?,
        };
        let language = Language::ContextFree(Cow::Owned(restricted));
        Ok(Strings { language, max_length, budget: budget.clone(), warnings })
    }
}

impl Document {
    /// Prepares to count, list or sample strings. A value is solved for, without listing the other strings.
    pub fn strings(&self, selection: &Selection) -> Result<Strings<'_>> {
        let (max_length, budget) = (selection.max_length, &self.budget);
        let Some(value) = &selection.value else {
            return Ok(Strings {
                language: self.language(false)?,
                max_length,
                budget: budget.clone(),
                warnings: Vec::new(),
            });
        };
        self.by_value(max_length)?.strings(value)
    }

    /// Prepares to find the strings of many meanings, each of at most `max_length` characters.
    pub fn by_value(&self, max_length: Option<usize>) -> Result<ByValue<'_>> {
        self.require_meanings()?;
        let grammar = recover::of_content(&self.content, &self.budget)?;
        Ok(ByValue { document: self, grammar: grammar.map(|own| ByMeaning::new(own, &self.budget)), max_length })
    }

    /// Prepares to give the meanings of many strings. Those of numerals and times are added up without parsing.
    pub fn evaluator(&self) -> Result<Evaluator<'_>> {
        let language = if self.has_meanings() { self.language(true).ok() } else { None };
        let values = language.as_ref().and_then(|language| Values::of(language.grammar()?, &self.budget));
        Ok(Evaluator { values, parser: self.parser()? })
    }

    /// Prepares to find its strings in running text.
    pub fn finder(&self, ignore_case: bool) -> Result<Finder<'_>> {
        Finder::new(&self.content, ignore_case, &self.budget)
    }

    fn require_meanings(&self) -> Result<()> {
        if self.has_meanings() {
            return Ok(());
        }
        let message = Diagnostic::error(format!("{} has no meanings", self.name));
        Err(message.help("give rules or items a meaning with `=>`").into())
    }

    /// Without a context-free grammar, each string is tried.
    fn with_meaning(&self, language: &Language<'_>, meaning: &Term, max_length: Option<usize>) -> Result<Grammar> {
        if max_length.is_none() {
            let message = Diagnostic::error("without a context-free grammar, a value is looked for string by string");
            return Err(message.help("bound the search with --max-length").into());
        }
        let (parser, wanted, mut list, mut failure) = (self.parser()?, meaning.to_string(), Grammar::default(), None);
        list.start = list.names.intern("S");
        Generator::new(language, max_length, &self.budget).list(&mut |text| {
            match parser.parse(text).and_then(|parse| parse.meanings()) {
                Ok(meanings) if meanings.contains(&wanted) => {
                    let rhs = Vec::from_iter((!text.is_empty()).then(|| Symbol::Terminal(list.terminals.intern(text))));
                    list.rules.push(Rule::new(list.start, rhs, meaning.clone()));
                }
                Ok(_) => {}
                Err(error) => failure = Some(error),
            }
            if failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        failure.map_or(Ok(list), Err)
    }
}

impl Strings<'_> {
    fn generator(&self) -> Generator<'_> {
        Generator::new(&self.language, self.max_length, &self.budget)
    }

    /// Doubts about how the value was read, such as `2.500` as 2500.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Whether there would be no string even without a bound on the length.
    pub fn is_empty_at_any_length(&self) -> bool {
        self.language.grammar().is_some_and(|grammar| grammar.rules.is_empty())
    }

    /// The number of distinct strings, or `None` if there are infinitely many.
    pub fn count(&self) -> Result<Option<BigUint>> {
        self.generator().count()
    }

    /// Visits the strings, shortest first and then by code point, until `visit` breaks off.
    pub fn list(&self, mut visit: impl FnMut(&str) -> ControlFlow<()>) -> Result<()> {
        self.generator().list(&mut visit)
    }

    /// Visits strings drawn with replacement, each equally likely, until `visit` breaks off. They must be finitely many.
    pub fn sample(&self, seed: u64, mut visit: impl FnMut(&str) -> ControlFlow<()>) -> Result<()> {
        self.generator().sample(seed, &mut visit)
    }

    /// As [`sample`](Self::sample) where that can be done. Otherwise it calls `warn`, and visits the strings of random
    /// derivations, which are not equally likely.
    pub fn draw(
        &self,
        seed: u64,
        warn: impl FnOnce(Diagnostic),
        mut visit: impl FnMut(&str) -> ControlFlow<()>,
    ) -> Result<()> {
        let why = match self.sample(seed, &mut visit).map_err(|error| (error.kind(), error)) {
            Err((ErrorKind::Input, _)) => "an infinite language has no uniform sample",
            Err((ErrorKind::Limit, _)) => "the strings are too many to count for a uniform sample",
            other => return other.map_err(|(_, error)| error),
        };
        warn(Diagnostic::note(format!("{why}, so derivations are drawn, and some strings are likelier than others")));
        self.generator().derive(seed, &self.budget, &mut visit)
    }
}

/// Gives the meanings of many strings, and is quickest if they come in the order in which they are listed.
pub struct Evaluator<'a> {
    values: Option<Values>,
    parser: Parser<'a>,
}

impl Evaluator<'_> {
    /// The same as [`Parse::meanings`](crate::Parse::meanings).
    pub fn meanings(&mut self, text: &str) -> Result<Vec<String>> {
        match self.values.as_mut().and_then(|values| values.meanings(text)) {
            Some(meanings) => Ok(meanings),
            None if self.parser.has_meanings() => self.parser.parse(text)?.meanings(),
            None => Ok(Vec::new()),
        }
    }
}
