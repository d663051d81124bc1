//! Learning a grammar from a document that is a list.

use super::Document;
use crate::compile::learned;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result};
use crate::model::text::quote;
use crate::optimize::learn;
use crate::optimize::options::CompileOptions;

impl Document {
    /// For a table, or a grammar whose rules have only terminals: a grammar that takes the texts apart, and is proved
    /// to have the same strings and meanings. Its [warnings](Self::warnings) are notes on the rows that break a pattern.
    pub fn learn(&self) -> Result<Self> {
        let (list, rows) = match &*self.content {
            Content::Grammar { grammar, rows, .. } if learn::is_list(grammar) => (grammar, rows),
            _ => {
                let message = Diagnostic::error(format!("{} is no table or list of texts", self.name));
                return Err(message.help("list its strings first, with `mgc convert --to table`").into());
            }
        };
        let options = CompileOptions { interrupt: self.budget.abort.clone(), ..CompileOptions::default() };
        let learn::Learned { grammar, irregular } = learned::learn(list, &options, &self.budget)?;
        let note = |(row, predicted): (usize, String)| {
            let (text, meaning) = (quote(&list.spell(&list.rules[row].rhs)), &list.rules[row].meaning);
            let message = format!("{meaning} is {text}, where the pattern predicts {}", quote(&predicted));
            Diagnostic::note(message).at(rows.as_ref().map(|rows| rows[row].clone()))
        };
        Ok(Self {
            name: self.name.clone(),
            warnings: irregular.into_iter().map(note).collect(),
            content: Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: None }.into(),
            layout: self.layout.clone(),
            files: self.files.clone(),
            budget: self.budget.clone(),
            published: None,
        })
    }
}
