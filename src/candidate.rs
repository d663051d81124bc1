//! What every producer hands to the gate: a lexicon that has yet to be verified.

use crate::model::error::{Diagnostic, Result};
use crate::model::lexicon::Lexicon;
use crate::verify::hints::Hint;

/// Takes each candidate as soon as it is made.
pub(crate) type Offer<'a> = &'a mut dyn FnMut(Candidate) -> Result<()>;

/// For `--explain`: what was done, and the items after it.
pub(crate) type Step = (String, usize);

#[derive(Clone)]
pub(crate) struct Candidate {
    pub lexicon: Lexicon,
    pub origin: Origin,
    /// The way from the source to the lexicon.
    pub hints: Vec<Hint>,
    /// No safe order of its licensees needs fewer select adapters than this, if the solver ordered them.
    pub fewest_select_adapters: Option<usize>,
    /// Whether the deadline or an interrupt ended a search for it.
    pub cut_short: bool,
    pub notes: Vec<Diagnostic>,
    pub steps: Vec<Step>,
}

impl Candidate {
    pub fn new(lexicon: Lexicon, origin: Origin, hints: Vec<Hint>) -> Self {
        let (notes, steps) = Default::default();
        Self { lexicon, origin, hints, fewest_select_adapters: None, cut_short: false, notes, steps }
    }
}

/// How a lexicon came about, which says what its names stand for and what is known of its size.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    /// It is the lexicon that was to be compiled.
    Given,
    /// Edits made it of that lexicon.
    Edited,
    /// The paper's construction made it. A licensee with a non-terminal's name has its words.
    Construction,
    /// The search made it. Any feature with a non-terminal's name has its strings.
    Search,
    /// `-Og` made it. As after the search, and each list names slots that share the first one's category.
    FewestLinks { same_slots: Vec<Vec<String>>, links: LinkCount },
    /// It spells a multiple context-free grammar.
    Movers,
    /// It was made from another lexicon, for another kind of Minimalist Grammar.
    Variant,
}

/// How many links the slots need, if each word is in one category.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LinkCount {
    pub found: usize,
    /// No other categories need fewer. It is not known where the slots are too large to list.
    pub fewest: Option<usize>,
}
