//! How to compile: the level, and what may stop or shorten the search.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{cmp, fmt};

use web_time::Instant;

use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::variant::Variant;

/// How hard to make the lexicon small. In their order, `Og` stands between `O1` and `O2`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Level {
    /// The paper's eight instructions, with a safe licensee order and no search
    #[cfg_attr(feature = "cli", value(name = "0"))]
    O0,
    /// The paper's form, with the fewest select adapters and nothing unused
    #[cfg_attr(feature = "cli", value(name = "1"))]
    O1,
    /// The smallest readable lexicon that a search finds, without cutting a terminal
    #[default]
    #[cfg_attr(feature = "cli", value(name = "2"))]
    O2,
    /// As 2, and terminals may be cut into shared pieces
    #[cfg_attr(feature = "cli", value(name = "3"))]
    O3,
    /// The fewest items that keep the grammar's own phrases, names and meanings
    #[cfg_attr(feature = "cli", value(name = "g"))]
    Og,
}

impl Level {
    pub(crate) const ALL: [Self; 5] = [Self::O0, Self::O1, Self::Og, Self::O2, Self::O3];
}

impl Ord for Level {
    fn cmp(&self, other: &Self) -> cmp::Ordering {
        let place = |level| Self::ALL.iter().position(|own| own == level);
        place(self).cmp(&place(other))
    }
}

impl PartialOrd for Level {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

/// Is told the steps done and the steps planned in the current search.
#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(u64, u64) + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

/// How to compile.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompileOptions {
    /// How hard to make the lexicon small.
    pub level: Level,
    /// What `O2` and `O3` lower.
    pub minimize: Objective,
    /// For `O2` and `O3`: the smallest lexicon at any price. Other parsers may lose strings of it, and its
    /// words may lose their meanings, though every whole string keeps its own.
    pub unrestricted: bool,
    /// The kind of Minimalist Grammar to build, if not the paper's.
    pub variant: Option<Variant>,
    /// For a lexicon: take the language that its word items spell out, as if its adapters were faultless.
    pub mend: bool,
    /// Multiplies the steps of the search, which is also run with the lower efforts. The default is 1.
    pub effort: u32,
    /// The optimizations to leave out.
    pub without: Vec<Optimization>,
    /// When to stop searching and verify the best lexicon so far.
    pub deadline: Option<Instant>,
    /// Setting this has the same effect as reaching the deadline.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether to count the items after each optimization, for [`Compiled::steps`](crate::Compiled::steps).
    pub explain: bool,
    pub(crate) progress: Option<Progress>,
}

impl Default for CompileOptions {
    fn default() -> Self {
        Self {
            level: Level::default(),
            minimize: Objective::default(),
            unrestricted: false,
            variant: None,
            mend: false,
            effort: 1,
            without: Vec::new(),
            deadline: None,
            interrupt: None,
            explain: false,
            progress: None,
        }
    }
}

impl From<Level> for CompileOptions {
    fn from(level: Level) -> Self {
        Self { level, ..Self::default() }
    }
}

impl CompileOptions {
    /// Has `report` told the work done and its fixed total while the search runs, from any of its threads.
    pub fn on_progress(&mut self, report: impl Fn(u64, u64) + Send + Sync + 'static) {
        self.progress = Some(Progress(Arc::new(report)));
    }

    /// The options for one of several compiles with these `efforts`, which report one progress together.
    pub(crate) fn in_round(&self, efforts: &[u32], number: usize) -> Self {
        let sum = |efforts: &[u32]| efforts.iter().copied().map(u64::from).sum::<u64>();
        let (before, effort, all) = (sum(&efforts[..number]), efforts[number], sum(efforts));
        let progress = self.progress.clone().map(|Progress(report)| {
            Progress(Arc::new(move |done, total| report(before * total + u64::from(effort) * done, all * total)))
        });
        Self { effort, progress, ..self.clone() }
    }

    pub(crate) fn uses(&self, optimization: Optimization) -> bool {
        let is_offered = match optimization {
            Optimization::Ladders => self.is_unrestricted(),
            // Movers would put a licensee on many of the user's words, and save one item.
            Optimization::Movers => self.level != Level::Og,
            _ => true,
        };
        is_offered && !self.without.contains(&optimization)
    }

    /// Whether the lexicon need be neither portable nor readable.
    pub(crate) fn is_unrestricted(&self) -> bool {
        self.unrestricted && self.level >= Level::O2
    }

    pub(crate) fn must_stop(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(crate) fn order(&self, sets: &[Vec<u32>]) -> mgc_solver::Order {
        if self.level == Level::O0 || !self.uses(Optimization::Order) {
            return mgc_solver::order_without_search(sets);
        }
        mgc_solver::order(sets, &self.for_solver())
    }

    pub(crate) fn for_solver(&self) -> mgc_solver::Options {
        let mut options = mgc_solver::Options::default();
        (options.deadline, options.interrupt) = (self.deadline, self.interrupt.clone());
        options
    }
}
