//! The result of compiling.

use std::sync::Arc;

use crate::candidate::{LinkCount, Origin, Step};
use crate::model::budget::Budget;
use crate::model::error::Diagnostic;
use crate::model::extension::Extension;
use crate::model::lexicon::{Kind, Lexicon};
use crate::optimize::options::Level;
use crate::verify::Verdict;
use crate::verify::meanings::Meanings;

/// A verified lexicon, and what is known of it.
#[derive(Clone, Debug)]
pub struct Compiled {
    pub(super) lexicon: Lexicon,
    pub(super) verdict: Verdict,
    pub(crate) fewest_select_adapters: Option<usize>,
    /// On how many sentences it agreed with the source, where they were parsed.
    pub(crate) sentences: usize,
    /// Whether its proof rests on a rewrite that the producer used too.
    pub(super) shares_rewrites: bool,
    pub(crate) cut_short: bool,
    pub(crate) notes: Vec<Diagnostic>,
    pub(super) meanings: Meanings,
    /// Whether its source is what a lexicon's word items spell out.
    pub(crate) mended: bool,
    /// For `--explain`: each step, and the items after it.
    pub(crate) steps: Vec<Step>,
    pub(crate) budget: Budget,
    pub(crate) origin: Origin,
    pub(crate) level: Level,
    /// At `-Og`.
    pub(crate) links: Option<LinkCount>,
    pub(crate) extension: Option<Arc<Extension>>,
}

impl Compiled {
    /// The lexicon.
    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    /// How it compares with the source. It is never [`Verdict::Different`].
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// Whether its language is proved equal to the source's.
    pub fn is_proved(&self) -> bool {
        matches!(self.verdict, Verdict::Equal(_))
    }

    /// Whether its strings, and whether its meanings, lack a proof. Less is better.
    pub(crate) fn doubts(&self) -> (bool, bool) {
        (!self.is_proved(), !self.meanings.are_equal())
    }

    /// How its meanings compare with the source's. It is never [`Meanings::Different`].
    pub fn meanings(&self) -> &Meanings {
        &self.meanings
    }

    /// The number of select adapters.
    pub fn select_adapters(&self) -> usize {
        self.lexicon.count_of(Kind::Select)
    }

    /// No safe order of its licensees needs fewer select adapters than this. Where the solver did not order them, it is the trivial bound, 0.
    pub fn lower_bound(&self) -> usize {
        self.fewest_select_adapters.unwrap_or(0)
    }

    /// Whether the deadline or an interrupt ended the search early, so that another run may differ.
    pub fn was_cut_short(&self) -> bool {
        self.cut_short
    }

    /// What the compiler did that the user may want to know of.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}
