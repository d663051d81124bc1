//! Runs a property on seeded random cases, and shrinks the first that fails.
//!
//! As in Hypothesis, it is the list of random choices that shrinks, and the case is built anew from each smaller list.
//! So a generator needs no shrinker of its own, and a case may go on choosing after it has called mgc.
//! A generator shrinks well if low numbers and `false` make its simplest results.

use std::cell::{Cell, RefCell};
use std::ops::{Bound, RangeBounds};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

/// Enough choices to hold one random rule.
const LONGEST_CUT: usize = 24;
/// Some cases take seconds each, and a failure must still be reported soon.
const SHRINKING_TIME: Duration = Duration::from_secs(60);

enum Source {
    Seeded(Pcg64),
    Replayed(std::vec::IntoIter<usize>),
}

/// The choices of one case.
pub struct Random {
    source: Source,
    choices: Vec<usize>,
    inputs: Vec<String>,
}

impl Random {
    fn new(source: Source) -> Self {
        Self { source, choices: Vec::new(), inputs: Vec::new() }
    }

    fn choose(&mut self, highest: usize, draw: impl FnOnce(&mut Pcg64) -> usize) -> usize {
        let choice = match &mut self.source {
            Source::Seeded(generator) => draw(generator),
            Source::Replayed(choices) => choices.next().expect("a smaller case makes no more choices").min(highest),
        };
        self.choices.push(choice);
        choice
    }

    pub fn random_range(&mut self, range: impl RangeBounds<usize>) -> usize {
        let (lowest, highest) = match (range.start_bound(), range.end_bound()) {
            (Bound::Included(&start), Bound::Included(&end)) => (start, end),
            (Bound::Included(&start), Bound::Excluded(&end)) => (start, end - 1),
            _ => panic!("a range needs both ends"),
        };
        lowest + self.choose(highest - lowest, |generator| generator.random_range(0..=highest - lowest))
    }

    pub fn random_bool(&mut self, probability: f64) -> bool {
        if probability == 0.0 || probability == 1.0 {
            return probability == 1.0;
        }
        self.choose(1, |generator| generator.random_bool(probability).into()) == 1
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for place in 0..items.len() {
            items.swap(place, self.random_range(place..items.len()));
        }
    }

    /// Has an input printed if the case fails, even by a panic inside mgc.
    pub fn show_on_failure(&mut self, input: String) {
        self.inputs.push(input);
    }
}

struct Failure {
    choices: Vec<usize>,
    /// The file and line of the panic, which tell one failure from another.
    place: String,
    report: String,
}

thread_local! {
    static IS_SHRINKING: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Notes where each panic happens, and keeps the thousands that shrinking causes from being printed.
fn watch_panics() {
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            LAST_PANIC.set(panic.location().map(ToString::to_string).unwrap_or_default());
            if !IS_SHRINKING.get() {
                print(panic);
            }
        }));
    });
}

fn run(source: Source, case: &dyn Fn(&mut Random) -> usize) -> Result<usize, Failure> {
    let mut random = Random::new(source);
    panic::catch_unwind(AssertUnwindSafe(|| case(&mut random))).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        let inputs = random.inputs.iter().map(String::as_str).filter(|input| !message.contains(input));
        let report = [message].into_iter().chain(inputs).join("\n");
        Failure { choices: random.choices, place: LAST_PANIC.take(), report }
    })
}

/// Lists that lack a run of choices from `at` on, or have a lower one there.
/// A lower count leaves the choices for one of the things counted over, so a run after it may go too.
fn smaller(choices: &[usize], at: usize) -> impl Iterator<Item = Vec<usize>> {
    let lower = [0, choices[at] / 2, choices[at].saturating_sub(1)];
    let lower = lower.into_iter().dedup().filter(move |&choice| choice < choices[at]).map(Some);
    let cuts = 1..=LONGEST_CUT.min(choices.len() - at);
    itertools::iproduct!(cuts, lower.chain([None])).map(move |(cut, choice)| {
        let mut list = [&choices[..at], choice.as_slice(), &choices[at + cut..]].concat();
        list.resize(choices.len(), 0);
        list
    })
}

/// Takes any failure at the same place that has fewer choices, or as many and lower ones, until there is none.
fn shrink(found: Failure, case: &dyn Fn(&mut Random) -> usize) -> Failure {
    let replay = |choices: Vec<usize>| run(Source::Replayed(choices.into_iter()), case).err();
    // A panic on another thread leaves no place, so the failure is first repeated on this one.
    let Some(mut best) = replay(found.choices.clone()) else { return found };
    let deadline = Instant::now() + SHRINKING_TIME;
    loop {
        let before = best.choices.clone();
        let mut at = 0;
        while at < best.choices.len() && Instant::now() < deadline {
            let failures = smaller(&best.choices, at).take_while(|_| Instant::now() < deadline).filter_map(replay);
            let better = failures
                .filter(|failure| failure.place == best.place)
                .find(|failure| (failure.choices.len(), &failure.choices) < (best.choices.len(), &best.choices));
            match better {
                Some(failure) => best = failure,
                None => at += 1,
            }
        }
        if best.choices == before {
            return best;
        }
    }
}

type Case<'a> = dyn Fn(&mut Random, u64) -> usize + Sync + 'a;

/// The sum of what the cases return, or a report on the lowest seed that fails.
fn try_seeds(count: u64, case: &Case<'_>) -> Result<usize, String> {
    watch_panics();
    let sum = AtomicUsize::new(0);
    let failure_of = |seed| match run(Source::Seeded(Pcg64::seed_from_u64(seed)), &|random| case(random, seed)) {
        Ok(counted) => {
            sum.fetch_add(counted, Ordering::Relaxed);
            None
        }
        Err(failure) => Some((seed, failure)),
    };
    // With a pool of its own, a failure is reported under the test that it belongs to.
    let pool = ThreadPoolBuilder::new().build().unwrap();
    let Some((seed, found)) = pool.install(|| (0..count).into_par_iter().find_map_first(failure_of)) else {
        return Ok(sum.into_inner());
    };
    let one_thread = ThreadPoolBuilder::new().num_threads(1).start_handler(|_| IS_SHRINKING.set(true)).build().unwrap();
    let Failure { place, report, .. } = one_thread.install(|| shrink(found, &|random| case(random, seed)));
    Err(format!("seed {seed} fails at {place}. Shrunk:\n{report}"))
}

/// Runs a case for each seed, and returns the sum of what they return. `MGC_SEEDS` multiplies their number.
///
/// What a case derives from its seed stays as it is while the choices shrink.
#[track_caller]
pub fn for_seeds(count: u64, case: impl Fn(&mut Random, u64) -> usize + Sync) -> usize {
    let times: u64 = std::env::var("MGC_SEEDS").map_or(1, |times| times.parse().unwrap());
    match try_seeds(count * times, &case) {
        Ok(sum) => sum,
        Err(report) => panic!("{report}"),
    }
}

mod tests {
    use super::*;
    use crate::support::enumerate::Grammar;

    #[test]
    fn a_planted_failure_shrinks_to_a_small_grammar() {
        let most_rules = AtomicUsize::new(0);
        let planted = |random: &mut Random, _| {
            let grammar = Grammar::random(random, false, false);
            if grammar.enumerate(2).is_some_and(|strings| strings.contains_key("ca")) {
                most_rules.fetch_max(grammar.rules.len(), Ordering::Relaxed);
                panic!("planted");
            }
            0
        };
        let report = try_seeds(100, &planted).unwrap_err();
        assert!(most_rules.load(Ordering::Relaxed) > 10);
        assert!(report.contains("planted") && report.contains("'ca'"), "{report}");
        assert!(report.matches("->").count() <= 3, "{report}");
        assert_eq!(try_seeds(100, &planted), Err(report));
    }

    #[test]
    fn shrinking_keeps_to_the_failure_that_it_found() {
        let report = try_seeds(1, &|random, _| {
            let number = random.random_range(0..1_000_000);
            assert!(number < 10, "too high: {number}");
            panic!("another failure");
        });
        assert!(report.unwrap_err().ends_with("too high: 10"));
    }

    #[test]
    fn shrinking_ends_where_the_lowest_choices_would_loop_for_ever() {
        let report = try_seeds(1, &|random, _| {
            let tries = (1..).find(|_| random.random_bool(0.01)).unwrap();
            panic!("tries: {tries}");
        });
        assert!(report.unwrap_err().ends_with("tries: 1"));
    }
}
