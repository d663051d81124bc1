//! Counting and listing strings. A thread lists ahead of its reader by a bounded amount, and ends with it.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::JoinHandle;

use mgc::Selection;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::document::Document;
use crate::errors::raised;
use crate::work::{Stop, receive, run, spawn};

/// The most strings that are handed over at once. The first batch has one, and each next is twice as large.
const BATCH: usize = 4_096;

/// Strings in one buffer, and where each ends.
#[derive(Default)]
struct Batch {
    text: String,
    ends: Vec<usize>,
}

impl Batch {
    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }
}

/// The last batch is empty.
type Event = mgc::Result<Batch>;

#[pyclass(module = "mgc._core")]
pub struct Stream {
    /// It is dropped before the lister, whose thread may be waiting to send.
    receiver: Mutex<Receiver<Event>>,
    note: Arc<OnceLock<String>>,
    _lister: Lister,
}

/// The thread that lists. Dropping this stops it and waits for its end.
struct Lister {
    stop: Stop,
    thread: Option<JoinHandle<()>>,
    process: u32,
}

impl Drop for Lister {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::SeqCst);
        match self.thread.take() {
            Some(thread) if self.process == std::process::id() => drop(thread.join()),
            // A forked process has the handle, but not the thread.
            inherited => std::mem::forget(inherited),
        }
    }
}

fn selection(max_length: Option<usize>, value: Option<String>) -> Selection {
    let mut selection = Selection::default();
    (selection.max_length, selection.value) = (max_length, value);
    selection
}

#[pymethods]
impl Stream {
    /// With a seed, the strings are drawn at random without end. With `meanings`, each string is followed by an entry
    /// that has its meanings, a line for each.
    #[new]
    fn new(
        document: &Document,
        max_length: Option<usize>,
        value: Option<String>,
        seed: Option<u64>,
        meanings: bool,
    ) -> PyResult<Self> {
        let (stop, (sender, receiver)) = (Stop::default(), mpsc::sync_channel(1));
        let document = document.0.stopped_by(stop.clone());
        let note = Arc::new(OnceLock::new());
        let noted = note.clone();
        let thread = spawn(move || {
            let (mut batch, mut size, mut failure) = (Batch::default(), 1, Ok(()));
            let mut list = || {
                let strings = document.strings(&selection(max_length, value.clone()))?;
                let mut evaluator = if meanings { Some(document.evaluator()?) } else { None };
                let visit = |text: &str| {
                    match evaluator.as_mut().map(|evaluator| evaluator.meanings(text)) {
                        Some(Ok(meanings)) => [text, &meanings.join("\n")].into_iter().for_each(|own| batch.push(own)),
                        Some(Err(error)) => {
                            failure = Err(error);
                            return ControlFlow::Break(());
                        }
                        None => batch.push(text),
                    }
                    if batch.ends.len() < size {
                        return ControlFlow::Continue(());
                    }
                    size = BATCH.min(2 * size);
                    sender.send(Ok(std::mem::take(&mut batch))).map_or(ControlFlow::Break(()), ControlFlow::Continue)
                };
                match seed {
                    Some(seed) => strings.draw(seed, |own| drop(noted.set(own.message().to_owned())), visit),
                    None => strings.list(visit),
                }
            };
            let listed = list().and(failure);
            if !batch.ends.is_empty() {
                drop(sender.send(Ok(batch)));
            }
            drop(sender.send(listed.map(|()| Batch::default())));
        })?;
        let lister = Lister { stop, thread: Some(thread), process: std::process::id() };
        Ok(Self { receiver: Mutex::new(receiver), note, _lister: lister })
    }

    /// Why the strings so far were not drawn uniformly, if they were not.
    fn note(&self) -> Option<&str> {
        self.note.get().map(String::as_str)
    }

    fn next_batch<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let receiver = self.receiver.get_mut().unwrap_or_else(std::sync::PoisonError::into_inner);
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
        let count = run(py, move |stop| document.stopped_by(stop).strings(&selection(max_length, value))?.count())?;
        Ok(count.map(|count| count.to_string()))
    }
}
