//! What needs no single document: comparing sizes, ordering licensees, and the command.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use mgc::{Level, SizeTable};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;

use crate::document::Document;
use crate::errors::messages;
use crate::options::{self, named};
use crate::work::search;

#[pyclass(frozen, module = "mgc._core")]
pub struct Table(SizeTable);

#[pymethods]
impl Table {
    fn write(&self, format: &str, full: bool) -> PyResult<String> {
        Ok(self.0.write(named("format", format)?, full))
    }
}

/// The table, the names of the rows with a lexicon that is not proved, and the notes on what the tables cover.
#[pyfunction]
pub fn compare(
    py: Python<'_>,
    documents: Vec<(String, PyRef<'_, Document>)>,
    levels: Vec<String>,
    choices: (Vec<String>, bool, bool),
    options: &Bound<'_, PyDict>,
    callback: Option<&Bound<'_, PyAny>>,
) -> PyResult<(Table, Vec<String>, String)> {
    let (leave_out, common, breakdown) = choices;
    let documents: Vec<_> = documents.into_iter().map(|(name, document)| (name, document.0.clone())).collect();
    let mut levels: Vec<Level> = levels.iter().map(|level| named("level", level)).collect::<PyResult<_>>()?;
    levels.sort();
    levels.dedup();
    let mut options = options::for_compiling(options)?;
    search(py, callback, move |stop, progress| {
        options.interrupt = Some(stop.clone());
        let mut documents: Vec<_> =
            documents.into_iter().map(|(name, own)| (name, own.stopped_by(stop.clone()))).collect();
        let notes = mgc::Document::align(&mut documents, &leave_out, common)?;
        let sizes = if breakdown { mgc::Document::sizes_with_breakdown } else { mgc::Document::sizes };
        let done = AtomicU64::new(0);
        let rows = documents.par_iter().with_max_len(1).map(|(name, document)| {
            let row = sizes(document, name, &levels, &options);
            progress.tell(done.fetch_add(1, Ordering::Relaxed) + 1, documents.len() as u64);
            row
        });
        let rows = rows.collect::<mgc::Result<Vec<_>>>()?;
        let unproved = documents.iter().zip(&rows).filter(|(_, row)| row.unproved().next().is_some());
        let unproved = unproved.map(|((name, _), _)| name.clone()).collect();
        Ok((Table(SizeTable::new(rows, &levels, &options)), unproved, messages(&notes)))
    })
}

/// The lists, their select adapters, and the lower bound.
#[pyfunction]
pub fn order(py: Python<'_>, sets: Vec<Vec<u32>>, time_limit: Option<f64>) -> PyResult<(Vec<Vec<u32>>, usize, usize)> {
    let mut options = mgc_solver::Options::default();
    (options.deadline, options.until_deadline) = (options::deadline(time_limit)?, true);
    search(py, None, move |stop, _| {
        options.interrupt = Some(stop);
        let order = mgc_solver::order(&sets, &options);
        order.check()?;
        Ok((order.lists, order.select_adapters, order.lower_bound))
    })
}

#[pyfunction]
pub fn questionnaire(last: u64) -> Vec<u64> {
    mgc::Question::first(last).into_iter().map(|question| question.number).collect()
}

#[pyfunction]
pub fn corpora() -> Vec<&'static str> {
    mgc::Document::corpus_names().collect()
}

#[pyfunction]
pub fn format_of_ending(path: PathBuf) -> Option<String> {
    mgc::Format::of_ending(path).map(|format| format.to_string())
}

#[pyfunction]
pub fn quote(text: &str) -> String {
    mgc::quote(text)
}

/// Runs the command, and returns its exit status.
#[pyfunction]
pub fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| mgc::cli::main_with(arguments))
}
