//! Counts work in steps, so that results do not depend on the machine, and watches the clock.
//!
//! A step is about one pass through an innermost loop: a few nanoseconds.

use std::sync::atomic::Ordering;
use std::time::Duration;

use rayon::prelude::*;
use web_time::Instant;

use crate::Options;

/// Steps between two looks at the clock and the interrupt.
const POLL: u64 = 50_000;

/// The least weight, in members of sets or in flows, for which a thread is woken.
const WORTH_A_THREAD: usize = 1_000;

/// Whether the deadline has passed or the interrupt is set.
pub fn must_stop(options: &Options) -> bool {
    let interrupted = options.interrupt.as_ref();
    interrupted.is_some_and(|flag| flag.load(Ordering::Relaxed))
        || options.deadline.is_some_and(|at| Instant::now() >= at)
}

/// The steps that one search may take.
pub struct Budget<'a> {
    options: &'a Options,
    steps: u64,
    spent: u64,
    next_poll: u64,
    stopped: bool,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, options: &'a Options) -> Self {
        Self { options, steps, spent: 0, next_poll: POLL, stopped: must_stop(options) }
    }

    /// Records work, and tells whether there may be more.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.spent += steps as u64;
        if self.spent >= self.next_poll {
            self.next_poll = self.spent + POLL;
            self.stopped |= must_stop(self.options);
        }
        self.remains()
    }

    pub fn remains(&self) -> bool {
        self.spent < self.steps && !self.stopped
    }

    pub fn left(&self) -> u64 {
        self.steps.saturating_sub(self.spent)
    }

    /// This can exceed the budget, since work is recorded in lumps.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Whether the deadline or the interrupt has been seen.
    pub fn stopped(&self) -> bool {
        self.stopped
    }

    pub fn time_left(&self) -> Option<Duration> {
        let deadline = self.options.deadline?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// A separate budget with the same deadline and interrupt.
    pub fn fork(&self, steps: u64) -> Budget<'a> {
        Budget::new(steps, self.options)
    }

    /// Records the work of a fork.
    pub fn absorb(&mut self, fork: &Budget) {
        self.spent += fork.spent;
        self.stopped |= fork.stopped;
    }
}

/// The part of `steps` that falls to `part` of `whole`.
pub fn share(steps: u64, part: usize, whole: usize) -> u64 {
    (u128::from(steps) * part as u128 / whole.max(1) as u128) as u64
}

/// Works on every item that has any weight. Threads are used only if the items besides the heaviest
/// weigh enough to pay for waking them.
pub fn for_each<T: Send>(items: &mut [T], weight: impl Fn(&T) -> usize + Sync, work: impl Fn(&mut T) + Sync + Send) {
    let weights = || items.iter().map(&weight);
    if weights().sum::<usize>() - weights().max().unwrap_or(0) < WORTH_A_THREAD {
        items.iter_mut().filter(|item| weight(item) > 0).for_each(work);
    } else {
        items.par_iter_mut().filter(|item| weight(item) > 0).for_each(work);
    }
}
