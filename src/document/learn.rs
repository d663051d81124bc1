//! What can be asked of a document that is a list: a grammar, its continuation, and the numbers to ask for next.

use itertools::Itertools;

use super::Document;
use crate::compile::learned;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, Span};
use crate::model::extension::Extension;
use crate::model::grammar::Grammar;
use crate::model::text::quote;
use crate::optimize::learn::{self, extend};
use crate::optimize::options::CompileOptions;

/// The greatest number that a table is continued to.
const LAST: u64 = i64::MAX as u64;

/// A number to ask a speaker for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Question {
    /// The number.
    pub number: u64,
    /// What the patterns predict for it.
    pub predicted: Option<String>,
}

impl Question {
    /// The questions up to `last` for a language of which nothing is known, the most useful first.
    pub fn first(last: u64) -> Vec<Self> {
        extend::questionnaire(last).into_iter().map(|number| Self { number, predicted: None }).collect()
    }
}

impl Document {
    /// The rows, if it is a table or a grammar whose rules have only terminals.
    pub(super) fn list(&self) -> Option<&Grammar> {
        match (&self.extension, &*self.content) {
            (Some(extension), Content::Grammar { .. }) => Some(&extension.rows),
            (None, Content::Grammar { grammar, .. }) if learn::is_list(grammar) => Some(grammar),
            _ => None,
        }
    }

    fn list_or_error(&self) -> Result<&Grammar> {
        self.list().ok_or_else(|| {
            let message = Diagnostic::error(format!("{} is no table or list of texts", self.name));
            message.help("list its strings first, with `mgc convert --to table`").into()
        })
    }

    /// The rows, which must have some numeral, to be continued to `last`.
    fn numerals(&self, last: u64) -> Result<&Grammar> {
        let list = self.list_or_error()?;
        if !(1..=LAST).contains(&last) {
            return Err(Diagnostic::error(format!("--extend takes a number from 1 to {LAST}")).into());
        }
        if !list.rules.iter().any(|rule| rule.meaning.natural().is_some_and(|number| number > 0)) {
            let message = Diagnostic::error(format!("{} has no row that means a number from 1 up", self.name));
            return Err(message.help("--extend continues numerals, and no times, dates or bare texts").into());
        }
        Ok(list)
    }

    /// For a table of numerals: a grammar that also has the numbers from 1 to `last` that the patterns of its rows
    /// predict. It is proved to have every row. The rest are guesses, which its [`extension`](Self::extension) counts.
    pub fn extend(&self, last: u64) -> Result<Self> {
        let (mut extended, list) = (self.extended(last, true)?, self.numerals(last)?);
        let texts = list.rules.iter().map(|rule| list.spell(&rule.rhs)).collect_vec();
        let is_capitalized = |text: &&String| text.starts_with(char::is_uppercase) && text.contains(char::is_lowercase);
        if 2 * texts.iter().filter(is_capitalized).count() > texts.len() {
            let message =
                format!("most rows of {} begin with a capital, which may hide a word inside another", self.name);
            extended.warnings.push(Diagnostic::warning(message).help("write the numerals in lower case"));
        }
        Ok(extended)
    }

    /// Without `every_row`, the rows outside 1 to `last` are only evidence.
    pub(super) fn extended(&self, last: u64, every_row: bool) -> Result<Self> {
        let (grammar, extension) = extend::extend(self.numerals(last)?, last, every_row, &self.budget)?;
        if grammar.rules.is_empty() {
            return Err(Diagnostic::error(format!("{} has no number from 1 to {last}", self.name)).into());
        }
        let content = Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: None };
        learned::check_rows(&content, &extension, every_row, &self.budget)?;
        Ok(Self { content: content.into(), extension: Some(extension.into()), ..self.clone() })
    }

    /// How it was continued, if it is a table that was, or the lexicon of one.
    pub fn extension(&self) -> Option<&Extension> {
        self.extension.as_deref()
    }

    /// For a table of numerals: the numbers up to `last` to ask a speaker for, the most useful first. They are those
    /// that no pattern gives, those on which plausible analyses disagree, and those of a kind that no row has tested.
    pub fn elicit(&self, last: u64) -> Result<Vec<Question>> {
        let questions = extend::questions(self.numerals(last)?, last, &self.budget)?;
        Ok(questions.into_iter().map(|(number, predicted)| Question { number, predicted }).collect())
    }

    /// For a table, or a grammar whose rules have only terminals: a grammar that takes the texts apart, and is proved
    /// to have the same strings and meanings. Its [warnings](Self::warnings) are notes on the rows that break a pattern.
    /// A table that was [continued](Self::extend) has that grammar already.
    pub fn learn(&self) -> Result<Self> {
        let list = self.list_or_error()?;
        if self.extension.is_some() {
            return Ok(Self { warnings: Vec::new(), ..self.clone() });
        }
        let rows: Option<&[Span]> =
            if let Content::Grammar { rows, .. } = &*self.content { rows.as_deref() } else { None };
        let options = CompileOptions { interrupt: self.budget.abort.clone(), ..CompileOptions::default() };
        let learn::Learned { grammar, irregular } = learned::learn(list, &options, &self.budget)?;
        let note = |(row, predicted): (usize, String)| {
            let (text, meaning) = (quote(&list.spell(&list.rules[row].rhs)), &list.rules[row].meaning);
            let message = format!("{meaning} is {text}, where the pattern predicts {}", quote(&predicted));
            Diagnostic::note(message).at(rows.and_then(|rows| rows.get(row)).cloned())
        };
        Ok(Self {
            warnings: irregular.into_iter().map(note).collect(),
            content: Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: None }.into(),
            published: None,
            ..self.clone()
        })
    }
}
