//! Runs the library's work on a thread of its own, so that Python goes on and Ctrl-C ends the wait at once.
//!
//! A search stops when it is given up. Other work runs on until it ends or meets a limit, and its result is dropped.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

/// How long Ctrl-C and a report of progress may wait.
const PATIENCE: Duration = Duration::from_millis(50);
/// The stack of the command's main thread, for which the limits are chosen.
const STACK: usize = 8 << 20;

/// What the work and the waiting thread share.
#[derive(Clone, Default)]
pub struct Watch {
    pub stop: Arc<AtomicBool>,
    /// The work done and its total, if they changed since they were last reported.
    progress: Arc<Mutex<Option<(u64, u64)>>>,
}

impl Watch {
    pub fn tell(&self, done: u64, total: u64) {
        if let Ok(mut progress) = self.progress.lock() {
            *progress = Some((done, total));
        }
    }

    fn report(&self, callback: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let news = self.progress.lock().ok().and_then(|mut progress| progress.take());
        callback.zip(news).map_or(Ok(()), |(callback, news)| callback.call1(news).map(drop))
    }
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    Ok(std::thread::Builder::new().stack_size(STACK).spawn(work).map(drop)?)
}

/// The next value. `between` runs with the GIL, now and then. A sender that is gone has panicked.
pub fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, between: impl Fn() -> PyResult<()>) -> PyResult<T> {
    loop {
        let receiver = &mut *receiver;
        let received = py.detach(move || receiver.recv_timeout(PATIENCE));
        match received {
            Ok(value) => return between().map(|()| value),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| between())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work broke off; this is a bug in mgc"));
            }
        }
    }
}

/// For work that uses one thread.
pub fn run<T: Send + 'static>(py: Python<'_>, work: impl FnOnce() -> mgc::Result<T> + Send + 'static) -> PyResult<T> {
    finish(py, work, || Ok(()))
}

/// For a search. It gets threads of its own, since a shared pool would not survive a fork of the process.
/// `progress` is called on the waiting thread, with the work done and its total.
pub fn watched<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(Watch) -> mgc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let watch = Watch::default();
    let shared = watch.clone();
    let result = finish(py, move || pool.install(|| work(shared)), || watch.report(progress));
    watch.stop.store(true, Ordering::Relaxed);
    result
}

fn finish<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> mgc::Result<T> + Send + 'static,
    between: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    spawn(move || drop(sender.send(work())))?;
    receive(py, &mut receiver, between)?.map_err(|error| raised(py, &error))
}
