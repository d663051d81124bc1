//! The strings of a document: all of them, or those of some length or meaning.

use std::borrow::Cow;
use std::ops::ControlFlow;

use num_bigint::BigUint;

use super::Document;
use crate::language::derive::Language;
use crate::language::generate::{Generator, by_meaning};
use crate::language::recover;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::meaning::Term;
use crate::notation::input::{decode, expression};

/// Which strings to take. By default, all.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Only those of at most this many characters.
    pub max_length: Option<usize>,
    /// Only those with this meaning: a number, or a term such as `time(9, 30)`.
    pub value: Option<String>,
}

/// Some strings of a language, not yet listed.
pub struct Strings<'a> {
    language: Language<'a>,
    max_length: Option<usize>,
    budget: Budget,
}

impl Document {
    /// Prepares to count, list or sample strings. A value is solved for, without listing the other strings.
    pub fn strings(&self, selection: &Selection) -> Result<Strings<'_>> {
        let (max_length, budget) = (selection.max_length, &self.budget);
        let Some(value) = &selection.value else {
            return Ok(Strings { language: self.language(false)?, max_length, budget: budget.clone() });
        };
        let meaning = expression::read_alone("--value", &decode::normalized(value))?;
        if !self.has_meanings() {
            let message = Diagnostic::error(format!("{} has no meanings", self.name));
            return Err(message.help("give rules or items a meaning with `=>`").into());
        }
        let restricted = match recover::of_content(&self.content, budget)? {
            Some(grammar) => by_meaning::restrict(&grammar, &meaning, max_length, budget)?,
            None => self.with_meaning(&(&self.content.tuples(budget)?).into(), &meaning, max_length)?,
        };
        Ok(Strings { language: Language::ContextFree(Cow::Owned(restricted)), max_length, budget: budget.clone() })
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
}
