//! Counting and listing strings. A thread lists ahead of its reader by a bounded amount, and ends when that is gone.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use mgc::Selection;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::document::Document;
use crate::errors::raised;
use crate::work::{receive, run, spawn};

/// The most strings that are handed over at once. The first batch has one, and each next is twice as large.
const BATCH: usize = 4_096;

/// Strings in one buffer, and where each ends.
#[derive(Default)]
struct Batch {
    text: String,
    ends: Vec<usize>,
}

/// The last batch is empty.
type Event = mgc::Result<Batch>;

#[pyclass(module = "mgc._core")]
pub struct Stream(Mutex<Receiver<Event>>);

fn selection(max_length: Option<usize>, value: Option<String>) -> Selection {
    let mut selection = Selection::default();
    (selection.max_length, selection.value) = (max_length, value);
    selection
}

#[pymethods]
impl Stream {
    /// With a seed, the strings are drawn at random without end.
    #[new]
    fn new(document: &Document, max_length: Option<usize>, value: Option<String>, seed: Option<u64>) -> PyResult<Self> {
        let (document, (sender, receiver)) = (document.0.clone(), mpsc::sync_channel(1));
        spawn(move || {
            let (mut batch, mut size) = (Batch::default(), 1);
            let visit = |text: &str| {
                batch.text.push_str(text);
                batch.ends.push(batch.text.len());
                if batch.ends.len() < size {
                    return ControlFlow::Continue(());
                }
                size = BATCH.min(2 * size);
                sender.send(Ok(std::mem::take(&mut batch))).map_or(ControlFlow::Break(()), ControlFlow::Continue)
            };
            let listed = document.strings(&selection(max_length, value)).and_then(|strings| match seed {
                Some(seed) => strings.sample(seed, visit),
                None => strings.list(visit),
            });
            let last = (!batch.ends.is_empty()).then_some(Ok(batch));
            last.into_iter().chain([listed.map(|()| Batch::default())]).for_each(|event| drop(sender.send(event)));
        })?;
        Ok(Self(Mutex::new(receiver)))
    }

    fn next_batch<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let receiver = self.0.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
        let Batch { text, ends } = receive(py, receiver, || py.check_signals())?.map_err(|error| raised(py, &error))?;
        let mut start = 0;
        PyList::new(py, ends.into_iter().map(|end| &text[std::mem::replace(&mut start, end)..end]))
    }

    /// The number of strings in decimal, or `None` for infinitely many.
    #[staticmethod]
    fn count(
        py: Python<'_>,
        document: &Document,
        max_length: Option<usize>,
        value: Option<String>,
    ) -> PyResult<Option<String>> {
        let document = document.0.clone();
        run(py, move || Ok(document.strings(&selection(max_length, value))?.count()?.map(|count| count.to_string())))
    }
}
