//! Runs the searches in rounds, each with twice the steps of the one before.
//!
//! A round makes the best trie smaller, raises the bound, and then makes the trie safe. So an easy
//! family ends after one short round, and a deadline loses at most the last, unfinished one. The
//! steps of a round are shared among the families that still have a gap.

use std::sync::OnceLock;
use std::time::Duration;

use web_time::Instant;

use crate::Options;
use crate::answer::Answer;
use crate::bound;
use crate::budget::{self, Budget, must_stop};
use crate::consistency;
use crate::family::Family;
use crate::regraft::Forest;
use crate::safe::{self, Repair};
use crate::steiner::Steiner;

/// The steps of each search in the first round.
const FIRST_ROUND: u64 = 1 << 19;

/// The number of rounds without a deadline.
const ROUNDS: u32 = 11;

/// The rounds that try to list the lattice, with their steps. The first try is short, so that a
/// dense family gets an answer early. The second one sets the limit on memory.
const LATTICE_TRIES: [(u32, u64); 2] = [(0, 1 << 24), (4, 1 << 28)];

/// Families up to this volume get few steps for safety, and never more than [`ROUNDS`] rounds for
/// it. Callers order very many of them, and a gap that safety forces can seldom be proved.
const SMALL: usize = 1_000;

/// How long after a stop the best trie may still be made safe.
const GRACE: Duration = Duration::from_millis(150);

/// Improves `answers`, and tells whether the deadline or the interrupt cut that short.
pub fn run(families: &[Family], answers: &mut [Answer], options: &Options) -> bool {
    let mut searches: Vec<Search> = (families.iter().zip(answers))
        .filter(|(_, answer)| !answer.is_optimal())
        .map(|(family, answer)| Search::new(family, answer))
        .collect();
    let grace = OnceLock::new();
    let mut number = 0;
    while !searches.is_empty() {
        let volume = searches.iter().map(|search| search.volume).sum();
        let round = Round { number, volume, options, grace: &grace };
        budget::for_each(&mut searches, |search| search.volume, |search| search.advance(&round));
        searches.retain(|search| !search.answer.is_optimal());
        if must_stop(options) {
            return !searches.is_empty();
        }
        number += 1;
        if number >= ROUNDS {
            searches.retain(|search| options.outlasts_steps() && !search.is_small_and_solved());
        }
    }
    false
}

struct Round<'a> {
    number: u32,
    /// The volume of all families that take part.
    volume: usize,
    options: &'a Options,
    /// The limit for the work after a stop, from when it was first needed.
    grace: &'a OnceLock<Options>,
}

impl Round<'_> {
    /// The steps of each search in this round, for a family of this volume.
    fn steps(&self, volume: usize) -> u64 {
        budget::share(FIRST_ROUND << self.number.min(24), volume, self.volume)
    }

    /// The limits for making a trie safe, which goes on for a moment after a stop.
    fn lenient_options(&self) -> &Options {
        if !must_stop(self.options) {
            return self.options;
        }
        self.grace.get_or_init(|| Options { deadline: Some(Instant::now() + GRACE), ..Options::default() })
    }
}

/// The state of all searches on one family.
struct Search<'a> {
    family: &'a Family,
    volume: usize,
    answer: &'a mut Answer,
    steiner: Option<Steiner>,
    forests: Vec<Forest>,
    repair: Option<Repair>,
    /// The cost that the trie under repair was thought to have.
    repairing: usize,
}

impl<'a> Search<'a> {
    fn new(family: &'a Family, answer: &'a mut Answer) -> Self {
        Self {
            family,
            volume: family.volume(),
            answer,
            steiner: None,
            forests: Vec::new(),
            repair: None,
            repairing: usize::MAX,
        }
    }

    fn advance(&mut self, round: &Round) {
        if !must_stop(round.options) {
            self.list_lattice(round);
            self.shrink(round);
        }
        self.make_safe(round);
    }

    /// Whether the smallest trie is known, so that only safety is in doubt.
    fn is_solved(&self) -> bool {
        self.steiner.as_ref().is_some_and(Steiner::is_solved)
    }

    fn is_small_and_solved(&self) -> bool {
        self.volume <= SMALL && self.is_solved()
    }

    fn list_lattice(&mut self, round: &Round) {
        let attempt = LATTICE_TRIES.iter().find(|(number, _)| *number == round.number);
        let Some(&(_, steps)) = attempt.filter(|_| self.steiner.is_none()) else { return };
        let budget = || Budget::new(budget::share(steps, self.volume, round.volume), round.options);
        self.steiner = Steiner::new(self.family, &mut budget());
        if self.steiner.is_none() {
            let added = bound::by_overlap(self.family, &mut budget());
            self.answer.raise_bound(added.iter().sum());
        }
    }

    /// Looks for a smaller trie, safe or not, and a higher bound.
    fn shrink(&mut self, round: &Round) {
        let mut steps = round.steps(self.volume);
        let mut forests = 2;
        if let Some(steiner) = &mut self.steiner {
            steiner.advance(steps, round.options);
            self.answer.raise_bound(consistency::carried(self.answer.cost(), steiner.lower_bound(), steiner.excess()));
            // Regrafting is the better search on dense families. Elsewhere it soon falls behind.
            let useful = match round.number {
                0..4 => false,
                4..7 => true,
                _ => self.forests.iter().any(|forest| forest.cost() <= steiner.cost()),
            };
            forests = usize::from(useful && !steiner.is_solved() && !self.answer.is_optimal());
            steps /= 4;
        }
        self.forests.truncate(forests);
        for seed in self.forests.len()..forests {
            self.forests.extend(Forest::new(self.family, seed as u64, round.options));
        }
        let anneal = |forest: &mut Forest| forest.advance(steps, round.options);
        budget::for_each(&mut self.forests, |_| self.volume, anneal);
    }

    fn make_safe(&mut self, round: &Round) {
        let options = round.lenient_options();
        if self.answer.is_optimal() || must_stop(options) {
            return;
        }
        let volume = self.volume as u64;
        let patience = if round.options.outlasts_steps() { 8 } else { 1 };
        let mut steps = round.steps(self.volume) / 2;
        if self.volume <= SMALL || !round.options.outlasts_steps() {
            steps = steps.min(patience * volume * volume.clamp(200, 5_000));
        }
        // Even the first round has steps for a few passes over the trie, within a limit.
        steps = steps.max((100 * volume).min(budget::share(1 << 26, self.volume, round.volume)));
        // A larger trie takes too long to build for that to be done in every round.
        if self.repair.is_none() || steps >= 50 * volume {
            self.choose_trie(round.number.into(), &mut Budget::new(steps, options));
        }
        if let Some(repair) = &mut self.repair {
            repair.advance(self.family, self.answer, &mut Budget::new(steps, options));
        }
        if self.is_solved() && !self.answer.is_optimal() {
            let steps = (patience << (9 + round.number.min(ROUNDS))).min(round.steps(self.volume));
            safe::exhaust(self.family, self.answer, &mut Budget::new(steps, round.options));
        }
    }

    /// Starts the repair anew if a trie is smaller by enough to be worth the work thrown away. For
    /// a small family a fresh start is the best way out of a dead end.
    fn choose_trie(&mut self, seed: u64, budget: &mut Budget) {
        let limit = match &self.repair {
            Some(_) if self.is_small_and_solved() => usize::MAX,
            Some(repair) if !self.is_solved() => {
                let lag = self.answer.cost().saturating_sub(repair.goal());
                self.repairing.saturating_sub(lag / 2)
            }
            _ => self.repairing,
        };
        let steiner = self.steiner.as_ref().filter(|steiner| steiner.cost() < limit);
        let limit = steiner.map_or(limit, Steiner::cost);
        let forest = self.forests.iter().min_by_key(|forest| forest.cost());
        let (paths, cost) = match (forest.filter(|forest| forest.cost() < limit), steiner) {
            (Some(forest), _) => (forest.paths(self.family), forest.cost()),
            (None, Some(steiner)) => (steiner.paths(), steiner.cost()),
            (None, None) => return,
        };
        self.repair = None; // Frees the old trie before the new one is built.
        self.repair = Repair::new(self.family, paths, seed, budget);
        self.repairing = cost;
    }
}
