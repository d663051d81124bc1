//! Grammars and lexica.

use std::sync::Arc;

use mgc::Written;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde_json::json;

use crate::errors::messages;
use crate::options::{self, Writing};
use crate::source::Source;
use crate::work::{SharedStop, run, search};

/// The text, the symbol table and the notes.
type Export = (String, Option<String>, String);
/// The exponent, the features, the kind and the meaning.
type Item = (String, Vec<String>, String, Option<String>);

fn export(Written { text, symbols, notes, .. }: Written) -> Export {
    (text, symbols, messages(&notes))
}

#[pyclass(frozen, module = "mgc._core")]
pub struct Document(pub Arc<mgc::Document>);

impl From<mgc::Document> for Document {
    fn from(document: mgc::Document) -> Self {
        Self(Arc::new(document))
    }
}

impl Document {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mgc::Document) -> mgc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let document = self.0.clone();
        run(py, move |stop| work(&document.stopped_by(stop)))
    }

    fn ask_with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        other: &Self,
        work: impl FnOnce(&mgc::Document, &mgc::Document) -> mgc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let (first, second) = (self.0.clone(), other.0.clone());
        run(py, move |stop| work(&first.stopped_by(stop.clone()), &second.stopped_by(stop)))
    }
}

#[pymethods]
impl Document {
    /// With `each`, a table gives a document for each language. Those of several have names.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        source: Source,
        each: bool,
        options: &Bound<'_, PyDict>,
    ) -> PyResult<Vec<(Option<String>, Self)>> {
        let options = options::for_reading(options)?;
        let all = run(py, move |_| source.read(each, options))?;
        Ok(all.into_iter().map(|(name, document)| (name, document.into())).collect())
    }

    #[staticmethod]
    fn corpus(py: Python<'_>, name: String, options: &Bound<'_, PyDict>) -> PyResult<Self> {
        let options = options::for_reading(options)?;
        run(py, move |_| mgc::Document::corpus(&name, &options)).map(Self::from)
    }

    fn layout(&self) -> Option<&str> {
        self.0.layout()
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn join(&self) -> &str {
        self.0.join()
    }

    /// What was found, as JSON.
    fn test(&self, py: Python<'_>, judgments: String) -> PyResult<String> {
        self.ask(py, move |document| {
            let mut options = mgc::ReadOptions::default();
            options.encoding = Some("utf-8".to_owned());
            let judgments = mgc::Text::from_reader("the judgments", judgments.as_bytes(), &options)?;
            Ok(json!(document.test(&judgments)?).to_string())
        })
    }

    /// As JSON.
    fn differences(&self, py: Python<'_>, other: &Self, most: usize, meanings: bool) -> PyResult<String> {
        self.ask_with(py, other, move |ours, theirs| Ok(json!(ours.differences(theirs, most, meanings)?).to_string()))
    }

    fn messages(&self) -> String {
        messages(self.0.warnings())
    }

    fn has_meanings(&self) -> bool {
        self.0.has_meanings()
    }

    /// The start, the joining text, the number of items and of features, and the bits, unless it is a grammar.
    fn outline(&self) -> Option<(&str, &str, usize, usize, f64)> {
        self.0.lexicon().map(|lexicon| {
            (lexicon.start(), lexicon.join(), lexicon.item_count(), lexicon.feature_count(), lexicon.bits())
        })
    }

    /// The lexicon in the `plain` notation, without the test of portability that an export makes.
    fn plain(&self) -> String {
        self.0.lexicon().map(ToString::to_string).unwrap_or_default()
    }

    fn items(&self) -> Vec<Item> {
        let items = self.0.lexicon().into_iter().flat_map(mgc::Lexicon::items);
        items
            .map(|item| {
                (item.exponent().to_owned(), item.features().collect(), item.kind().to_string(), item.meaning())
            })
            .collect()
    }

    fn legend(&self) -> Vec<(String, &str)> {
        self.0.lexicon().into_iter().flat_map(mgc::Lexicon::legend).collect()
    }

    fn learn(&self, py: Python<'_>) -> PyResult<Self> {
        let document = self.0.clone();
        search(py, None, move |stop, _| document.stopped_by(stop).learn()).map(Self::from)
    }

    fn extend(&self, py: Python<'_>, last: u64) -> PyResult<Self> {
        self.ask(py, move |document| document.extend(last)).map(Self::from)
    }

    fn elicit(&self, py: Python<'_>, last: u64) -> PyResult<Vec<(u64, Option<String>)>> {
        let questions = self.ask(py, move |document| document.elicit(last))?;
        Ok(questions.into_iter().map(|question| (question.number, question.predicted)).collect())
    }

    /// How it was continued, as JSON and in words.
    fn extension(&self) -> Option<(String, String)> {
        self.0.extension().map(|extension| (json!(extension).to_string(), extension.to_string()))
    }

    fn compile(
        &self,
        py: Python<'_>,
        options: &Bound<'_, PyDict>,
        callback: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<Compiled> {
        let (document, mut options) = (self.0.clone(), options::for_compiling(options)?);
        search(py, callback, move |stop, progress| {
            options.interrupt = Some(stop.clone());
            options.on_progress(move |done, total| progress.tell(done, total));
            let compiled = document.stopped_by(stop.clone()).compile(&options)?;
            Ok(Compiled(Arc::new(compiled), SharedStop::new(stop)))
        })
    }

    fn export(&self, py: Python<'_>, options: Writing) -> PyResult<Export> {
        let options = options::for_writing(options)?;
        self.ask(py, move |document| document.export(&options)).map(export)
    }

    fn mistakes(&self, py: Python<'_>) -> PyResult<String> {
        let dead = self.0.warnings().iter().filter(|warning| warning.marks_dead_rules()).cloned().collect::<Vec<_>>();
        self.ask(py, mgc::Document::mistakes).map(|found| messages(&[dead, found].concat()))
    }

    /// The verdict as JSON.
    fn compare(&self, py: Python<'_>, other: &Self) -> PyResult<String> {
        self.ask_with(py, other, mgc::Document::compare).map(|verdict| json!(verdict).to_string())
    }

    /// What was found, as JSON and in words.
    fn compare_meanings(&self, py: Python<'_>, other: &Self) -> PyResult<(String, String)> {
        let meanings = self.ask_with(py, other, mgc::Document::compare_meanings)?;
        Ok((json!(meanings).to_string(), meanings.to_string()))
    }
}

#[pyclass(frozen, module = "mgc._core")]
pub struct Compiled(Arc<mgc::Compiled>, SharedStop);

#[pymethods]
impl Compiled {
    fn document(&self) -> Document {
        self.0.to_document().into()
    }

    /// The summary, whether its strings and meanings are proved, and whether the search was cut short.
    fn report(&self) -> (String, bool, bool) {
        (self.0.summary(), self.0.is_proved() && self.0.meanings().are_equal(), self.0.was_cut_short())
    }

    fn messages(&self) -> String {
        messages(self.0.notes())
    }

    fn export(&self, py: Python<'_>, options: Writing) -> PyResult<Export> {
        let (compiled, options) = (self.0.clone(), options::for_writing(options)?);
        self.1.run(py, move || compiled.export(&options)).map(export)
    }
}
