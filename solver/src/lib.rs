//! Orders the members of sets so that the lists share as many suffixes as possible.
//!
//! Read from the back, the lists form a trie. Each of its nodes at depth two or more is one
//! *select adapter*. An order is *safe* if no two members stand as the last two of one list and, in
//! the same order, side by side at a non-final place in any list. [`order`] looks for the safe
//! order with the fewest select adapters, which is NP-hard, and reports a lower bound with it.
//!
//! ```
//! use mgc_solver::{Options, is_safe, order};
//!
//! let sets = [vec![1, 2, 3], vec![2, 3, 4], vec![3, 2]];
//! let found = order(&sets, &Options::default());
//!
//! assert!(found.lists[0].ends_with(&found.lists[2]));
//! assert!(found.lists[1].ends_with(&found.lists[2]));
//! assert_eq!(found.select_adapters, 3);
//! assert!(found.is_optimal() && is_safe(&found.lists));
//! ```
//!
//! [`link`] solves a second problem on sets: it builds them from categories with the fewest links.
//!
//! # Features
//!
//! `highs` solves the integer programs with HiGHS in place of the pure-Rust back end.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod answer;
mod backend;
mod bound;
mod budget;
mod consistency;
mod family;
mod link;
mod random;
mod regraft;
mod safe;
mod search;
mod steiner;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use web_time::Instant;

use crate::answer::Answer;
pub use crate::consistency::Inconsistent;
use crate::family::Input;
pub use crate::link::{Links, link};

/// When [`order`] or [`link`] must stop. By default it stops after a fixed number of steps.
///
/// ```
/// use std::time::{Duration, Instant};
///
/// let mut options = mgc_solver::Options::default();
/// options.deadline = Some(Instant::now() + Duration::from_secs(10));
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Stops the search at this time.
    pub deadline: Option<Instant>,
    /// Lets the deadline replace the step budget: the search goes on until then while a gap
    /// remains, unless the input is small and only safety keeps the gap open.
    pub until_deadline: bool,
    /// Stops the search once it is set to `true`.
    pub interrupt: Option<Arc<AtomicBool>>,
}

impl Options {
    fn outlasts_steps(&self) -> bool {
        self.until_deadline && self.deadline.is_some()
    }
}

/// A safe order, and how far from the optimum it can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Order {
    /// One list for each set, in input order. Equal sets have equal lists.
    pub lists: Vec<Vec<u32>>,
    /// The number of distinct suffixes of `lists` that have two or more members.
    pub select_adapters: usize,
    /// No safe order has fewer select adapters than this.
    pub lower_bound: usize,
    /// Whether the deadline or the interrupt stopped the search.
    pub cut_short: bool,
}

impl Order {
    /// Whether it is proved that no safe order has fewer select adapters.
    pub fn is_optimal(&self) -> bool {
        self.select_adapters == self.lower_bound
    }

    /// Checks the bound against the cost. Call it before adding either to those of other results.
    ///
    /// # Errors
    ///
    /// If the lower bound exceeds the number of select adapters, in the whole or in an independent part of it.
    pub fn check(&self) -> Result<(), Inconsistent> {
        consistency::check(self.select_adapters, self.lower_bound)
    }
}

/// Searches for the safe order with the fewest select adapters.
///
/// Sets may be empty, repeated or unsorted, and a repeated member counts once. The result is never
/// worse than that of [`order_without_search`]. Without a deadline or an interrupt it depends on
/// the sets alone. Large inputs use the current rayon pool.
pub fn order(sets: &[Vec<u32>], options: &Options) -> Order {
    let input = Input::new(sets);
    let mut answers = input.families.iter().map(Answer::by_frequency).collect_vec();
    let cut_short = search::run(&input.families, &mut answers, options);
    assemble(&input, &answers, cut_short)
}

/// Puts frequent members last, and swaps the last two of each list to make the order safe.
///
/// It takes the time of sorting the input. The lower bound is true but weak.
pub fn order_without_search(sets: &[Vec<u32>]) -> Order {
    let input = Input::new(sets);
    let answers = input.families.iter().map(Answer::by_frequency);
    assemble(&input, &answers.collect_vec(), false)
}

/// Whether no two members stand as the last two of one list and, in the same order, side by side
/// at a non-final place in any list.
///
/// ```
/// assert!(!mgc_solver::is_safe(&[vec![1, 2, 3], vec![1, 2]]));
/// assert!(mgc_solver::is_safe(&[vec![1, 2, 3], vec![2, 1]]));
/// ```
pub fn is_safe(lists: &[Vec<u32>]) -> bool {
    let last_pairs: FxHashSet<&[u32]> = lists.iter().filter_map(|list| list.windows(2).next_back()).collect();
    lists.iter().flat_map(|list| list.windows(2).rev().skip(1)).all(|pair| !last_pairs.contains(pair))
}

fn assemble(input: &Input, answers: &[Answer], cut_short: bool) -> Order {
    let select_adapters = answers.iter().map(Answer::cost).sum();
    let excess = answers.iter().map(|answer| answer.lower_bound().saturating_sub(answer.cost())).sum();
    Order {
        lists: input.lists(|family, set| &answers[family].paths()[set]),
        select_adapters,
        lower_bound: consistency::carried(select_adapters, answers.iter().map(Answer::lower_bound).sum(), excess),
        cut_short,
    }
}
