//! Runs the library's work on a thread of its own, so that Python goes on and sees Ctrl-C.
//!
//! An exception during the wait stops the work, and reaches the caller only once its threads have ended.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::errors::raised;

/// How long Ctrl-C and a report of progress may wait.
const PATIENCE: Duration = Duration::from_millis(50);
/// The stack of the command's main thread, for which the limits are chosen.
const STACK: usize = 8 << 20;

/// Set when the work is to stop.
pub type Stop = Arc<AtomicBool>;

/// The work done and its total, if they changed since they were last reported.
#[derive(Clone, Default)]
pub struct Progress(Arc<Mutex<Option<(u64, u64)>>>);

impl Progress {
    pub fn tell(&self, done: u64, total: u64) {
        if let Ok(mut progress) = self.0.lock() {
            *progress = Some((done, total));
        }
    }

    fn report(&self, callback: Option<&Bound<'_, PyAny>>) -> PyResult<()> {
        let news = self.0.lock().ok().and_then(|mut progress| progress.take());
        if let (Some(callback), Some(news)) = (callback, news) {
            callback.call1(news)?;
        }
        Ok(())
    }
}

pub fn spawn(work: impl FnOnce() + Send + 'static) -> std::io::Result<JoinHandle<()>> {
    thread::Builder::new().stack_size(STACK).spawn(work)
}

fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>) -> Result<T, RecvTimeoutError> {
    py.detach(move || receiver.recv_timeout(PATIENCE))
}

/// The next value. `between` runs with the GIL, now and then. A sender that is gone has panicked.
pub fn receive<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, between: impl Fn() -> PyResult<()>) -> PyResult<T> {
    loop {
        match wait(py, receiver) {
            Ok(value) => return between().map(|()| value),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| between())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("the work broke off; this is a bug in mgc"));
            }
        }
    }
}

/// For work that uses one thread.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Stop) -> mgc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Stop::default();
    let shared = stop.clone();
    finish(py, move || work(shared), || Ok(()), || stop.store(true, Ordering::SeqCst))
}

/// For a search. It gets threads of its own, since a shared pool would not survive a fork of the process.
/// `callback` is called on the waiting thread, with the work done and its total.
pub fn search<T: Send + 'static>(
    py: Python<'_>,
    callback: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(Stop, Progress) -> mgc::Result<T> + Send + 'static,
) -> PyResult<T> {
    let mut threads = Vec::new();
    let builder = rayon::ThreadPoolBuilder::new().spawn_handler(|thread| {
        threads.push(spawn(|| thread.run())?);
        Ok(())
    });
    let pool = builder.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (stop, progress) = (Stop::default(), Progress::default());
    let shared = (stop.clone(), progress.clone());
    let in_pool = move || {
        let result = pool.install(|| work(shared.0, shared.1));
        // A pool that is dropped tells its threads to end, but does not wait for them.
        drop(pool);
        threads.into_iter().for_each(|thread| drop(thread.join()));
        result
    };
    finish(py, in_pool, || progress.report(callback), || stop.store(true, Ordering::SeqCst))
}

/// The stop of a parser or a compiled lexicon, which keeps the flag that it was made with.
///
/// The flag is cleared after a stop, so that the object stays usable. Other Python threads may be using the object
/// meanwhile. Their work is stopped too, and is done again.
#[derive(Clone)]
pub struct SharedStop {
    flag: Stop,
    times_cleared: Arc<AtomicU64>,
}

impl SharedStop {
    pub fn new(flag: Stop) -> Self {
        Self { flag, times_cleared: Arc::default() }
    }

    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl Fn() -> mgc::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let given_up = Stop::default();
        let (Self { flag, times_cleared }, is_given_up) = (self.clone(), given_up.clone());
        let until_undisturbed = move || {
            loop {
                let before = times_cleared.load(Ordering::SeqCst);
                let result = work();
                let was_stopped = flag.load(Ordering::SeqCst) || times_cleared.load(Ordering::SeqCst) != before;
                if !was_stopped || is_given_up.load(Ordering::SeqCst) {
                    return result;
                }
                thread::sleep(PATIENCE);
            }
        };
        let stop = || {
            given_up.store(true, Ordering::SeqCst);
            self.flag.store(true, Ordering::SeqCst);
        };
        let result = finish(py, until_undisturbed, || Ok(()), stop);
        if given_up.load(Ordering::SeqCst) {
            self.times_cleared.fetch_add(1, Ordering::SeqCst);
            self.flag.store(false, Ordering::SeqCst);
        }
        result
    }
}

fn finish<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> mgc::Result<T> + Send + 'static,
    between: impl Fn() -> PyResult<()>,
    stop: impl FnOnce(),
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let thread = spawn(move || drop(sender.send(work())))?;
    let received = receive(py, &mut receiver, between);
    if received.is_err() {
        stop();
        // Reading cannot be stopped, and a pipe may never end, so a second Ctrl-C gives up the wait.
        while matches!(wait(py, &mut receiver), Err(RecvTimeoutError::Timeout)) {
            py.check_signals()?;
        }
    }
    // A panic has already become the error of `receive`.
    drop(py.detach(|| thread.join()));
    received?.map_err(|error| raised(py, &error))
}
