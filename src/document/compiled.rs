//! What is said of a compiled lexicon: its summary, and the report that is written with it.

use itertools::Itertools;
use serde_json::{Value, json};

use super::Document;
use crate::candidate::{LinkCount, Origin};
use crate::compile::Compiled;
use crate::model::error::{Result, counted};
use crate::model::lexicon::Kind;
use crate::notation::output::{self, Export, WriteOptions, Written};
use crate::optimize::options::Level;
use crate::verify::Verdict;
use crate::verify::meanings::Meanings;

impl Compiled {
    /// The lexicon as a document, under the limits of its source.
    pub fn to_document(&self) -> Document {
        Document { budget: self.budget.clone(), extension: self.extension.clone(), ..self.lexicon().clone().into() }
    }

    /// The lexicon as text. In JSON it comes with a report of what was proved.
    pub fn export(&self, options: &WriteOptions) -> Result<Written> {
        let Document { name, content, budget, .. } = self.to_document();
        output::write(
            &name,
            &content,
            &Export { options, report: &self.report(), extension: self.extension.as_deref(), guesses: &[], budget },
        )
    }

    /// With [`explain`](crate::CompileOptions::explain): each optimization's name, and the items after it.
    pub fn steps(&self) -> impl Iterator<Item = (&str, usize)> {
        self.steps.iter().map(|(step, items)| (step.as_str(), *items))
    }

    fn report(&self) -> Vec<(&'static str, Value)> {
        let verified = match self.verdict() {
            Verdict::Undecided { equal_to } => format!("checked up to {equal_to} characters"),
            _ => "proved".to_owned(),
        };
        let mut fields = vec![
            ("select_adapters", json!(self.select_adapters())),
            ("lower_bound", json!(self.lower_bound())),
            ("verified", json!(verified)),
            ("meanings", json!(self.meanings().to_string())),
        ];
        if !self.is_proved() {
            fields.push(("sentences", json!(self.sentences)));
        }
        if self.mended {
            fields.push(("mended", json!(true)));
        }
        if let Some(extension) = &self.extension {
            fields.extend([("attested", json!(extension.attested)), ("predicted", json!(extension.predicted))]);
        }
        if let Some(LinkCount { found, fewest }) = self.links {
            fields.push(("links", json!(found)));
            fields.extend(fewest.map(|fewest| ("links_lower_bound", json!(fewest))));
        }
        fields
    }

    /// What is known of how small it is.
    fn bounds(&self) -> Vec<String> {
        let mut lines = Vec::new();
        if let Some(LinkCount { found, fewest: Some(fewest) }) = self.links {
            let line = against_bound("links", found, fewest, "with one category for each word");
            let is_linked = matches!(self.origin, Origin::FewestLinks { .. })
                && Kind::ALL.iter().all(|&kind| !kind.is_adapter() || self.lexicon().count_of(kind) == 0);
            lines.push(if is_linked { line } else { format!("{line}; licensees replace some, which saves items") });
        }
        if let Some(fewest) = self.fewest_select_adapters.filter(|_| self.select_adapters() > 0) {
            lines.push(against_bound("select adapters", self.select_adapters(), fewest, "for these licensees"));
        }
        match self.origin {
            Origin::Given => lines.push("no smaller lexicon was found, so the given items are kept".to_owned()),
            _ if self.level >= Level::O2 => {
                lines.push("the smallest that the search found, which is no proved minimum".to_owned())
            }
            _ => {}
        }
        lines
    }

    /// A few lines for people: its size, and what was proved of it.
    pub fn summary(&self) -> String {
        let lexicon = self.lexicon();
        let kinds = Kind::ALL.iter().map(|&kind| (lexicon.count_of(kind), kind)).filter(|(count, _)| *count > 0);
        let kinds = kinds.map(|(count, kind)| format!("{count} {kind}")).join(", ");
        let mut lines = vec![format!(
            "{} ({kinds}), {}",
            counted(lexicon.item_count(), "item"),
            counted(lexicon.feature_count(), "feature")
        )];
        lines.extend(self.bounds());
        let of = match self.extension {
            Some(_) => " for the continued grammar",
            None if self.mended => " for the mended language, which the word items spell out",
            None => "",
        };
        lines.push(match self.verdict() {
            Verdict::Equal(proof) => format!("proved exact{of}: {proof}"),
            Verdict::Undecided { equal_to } => {
                let (length, sentences) = (counted(equal_to, "character"), counted(self.sentences, "sentence"));
                format!("no proof was found{of}: checked on all strings of up to {length}, and on {sentences} with every rule")
            }
            Verdict::Different { .. } => unreachable!("an inexact lexicon is never returned"),
        });
        match self.meanings() {
            Meanings::Absent => {}
            Meanings::Proved => lines.push("meanings: proved for every string".to_owned()),
            other => lines.push(format!("meanings: {other}")),
        }
        if let Some(extension) = &self.extension {
            lines.push(format!("no proof covers the guesses: {}", extension.caveat()));
        }
        lines.join("\n")
    }
}

/// `among` says which choices the bound holds for.
fn against_bound(what: &str, count: usize, bound: usize, among: &str) -> String {
    let verdict =
        if count == bound { format!("optimal {among}") } else { format!("a gap of {}", count.saturating_sub(bound)) };
    format!("{what}: {count}, lower bound {bound} ({verdict})")
}
