//! What one piece of work may spend: the [`Limits`] on its size, and the time until it is told to stop.
//!
//! Every loop that can blow up checks a limit, so that is also where it looks for a stop. A stop lasts. Code that
//! gives up on one method and tries the next therefore cannot swallow it: the next check fails too.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use web_time::Instant;

use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::limits::{Limit, Limits};

/// How long work may go on after the searches have ended, to spell and prove what they found.
const GRACE: Duration = Duration::from_millis(1_500);

#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    pub limits: Limits,
    /// Ends all work at once.
    pub abort: Option<Arc<AtomicBool>>,
    deadline: Option<Arc<Deadline>>,
}

/// When the searches end. An interrupt gives the time at which it is first seen.
#[derive(Debug)]
struct Deadline {
    at: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    interrupted_at: OnceLock<Instant>,
}

impl Deadline {
    fn is_past_grace(&self) -> bool {
        let is_past = |end: Instant| end.elapsed() > GRACE;
        self.at.is_some_and(is_past)
            || is_set(&self.interrupt) && is_past(*self.interrupted_at.get_or_init(Instant::now))
    }
}

fn is_set(flag: &Option<Arc<AtomicBool>>) -> bool {
    flag.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

impl From<Limits> for Budget {
    fn from(limits: Limits) -> Self {
        Self { limits, ..Self::default() }
    }
}

impl Budget {
    /// This budget, which also ends a little after the deadline or the interrupt.
    pub fn until(&self, at: Option<Instant>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        Self { deadline: Some(Arc::new(Deadline { at, interrupt, interrupted_at: OnceLock::new() })), ..self.clone() }
    }

    /// This budget for the work that must be done even after the deadline, so that there is a result.
    pub fn without_deadline(&self) -> Self {
        Self { deadline: None, ..self.clone() }
    }

    /// This budget with one limit no higher than `most`, for work that may be given up.
    pub fn at_most(&self, limit: Limit, most: usize) -> Self {
        Self { limits: self.limits.at_most(limit, most), ..self.clone() }
    }

    /// Fails if `amount` is past the limit, or the work is to stop.
    #[inline]
    pub fn check(&self, limit: Limit, amount: usize) -> Result<()> {
        self.limits.check(limit, amount)?;
        self.check_stop()
    }

    #[inline]
    pub fn check_stop(&self) -> Result<()> {
        if is_set(&self.abort) || self.deadline.as_ref().is_some_and(|deadline| deadline.is_past_grace()) {
            return Err(stopped());
        }
        Ok(())
    }
}

#[cold]
fn stopped() -> Error {
    let message = Diagnostic::error("stopped by the time limit or an interrupt, before there was an answer");
    Error::new(ErrorKind::Stopped, vec![message])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_goes_on_for_a_while_after_the_deadline_but_not_after_an_abort() {
        let kind =
            |budget: Budget| budget.at_most(Limit::Rules, 5).check(Limit::Rules, 1).map_err(|error| error.kind());
        let set = || Some(Arc::new(AtomicBool::new(true)));
        assert_eq!(kind(Budget::default().until(Some(Instant::now() + GRACE), set())), Ok(()));
        assert_eq!(kind(Budget::default().until(Some(Instant::now() - 2 * GRACE), None)), Err(ErrorKind::Stopped));
        assert_eq!(kind(Budget { abort: set(), ..Budget::default() }), Err(ErrorKind::Stopped));
    }
}
