//! What is said of a compiled lexicon: its summary, and the report that is written with it.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Document;
use crate::compile::Compiled;
use crate::model::error::{Result, counted};
use crate::model::lexicon::Kind;
use crate::notation::output::{self, Export, WriteOptions, Written};
use crate::verify::Verdict;

impl Compiled {
    /// The lexicon as a document, under the limits of its source.
    pub fn to_document(&self) -> Document {
        Document { limits: self.limits, ..self.lexicon().clone().into() }
    }

    /// The lexicon as text. In JSON it comes with a report of what was proved.
    pub fn export(&self, options: &WriteOptions) -> Result<Written> {
        let Document { name, content, limits, .. } = self.to_document();
        output::write(&name, &content, &Export { options, report: &self.report(), limits })
    }

    /// With [`explain`](crate::CompileOptions::explain): each optimization's name, and the items after it.
    pub fn steps(&self) -> impl Iterator<Item = (&str, usize)> {
        self.steps.iter().copied()
    }

    fn report(&self) -> Vec<(&'static str, Value)> {
        let verified = match self.verdict() {
            Verdict::Undecided { equal_to } => format!("checked up to {equal_to} characters"),
            _ => "proved".to_owned(),
        };
        vec![
            ("select_adapters", json!(self.select_adapters())),
            ("lower_bound", json!(self.lower_bound())),
            ("verified", json!(verified)),
        ]
    }

    /// A few lines for people: its size, and what was proved of it.
    pub fn summary(&self) -> String {
        let lexicon = self.lexicon();
        let kinds = Kind::ALL.iter().map(|&kind| (lexicon.count_of(kind), kind)).filter(|(count, _)| *count > 0);
        let kinds = kinds.map(|(count, kind)| format!("{count} {kind}")).join(", ");
        let mut lines = vec![
            format!(
                "{} ({kinds}), {}",
                counted(lexicon.item_count(), "item"),
                counted(lexicon.feature_count(), "feature")
            ),
            against_bound(self.select_adapters(), self.lower_bound()),
            match self.verdict() {
                Verdict::Equal(proof) => format!("proved exact: {proof}"),
                Verdict::Undecided { equal_to } => {
                    format!("no proof was found: checked on all strings of up to {}", counted(equal_to, "character"))
                }
                Verdict::Different { .. } => unreachable!("an inexact lexicon is never returned"),
            },
        ];
        lines.extend(
            (self.meanings_checked > 0)
                .then(|| format!("meanings agree on a sample of {}", counted(self.meanings_checked, "string"))),
        );
        lines.join("\n")
    }
}

fn against_bound(count: usize, bound: usize) -> String {
    let verdict =
        if count == bound { "optimal".to_owned() } else { format!("a gap of {}", count.saturating_sub(bound)) };
    format!("select adapters: {count}, lower bound {bound} ({verdict})")
}
