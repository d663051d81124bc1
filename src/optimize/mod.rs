//! `-Og`, `-O2` and `-O3`: restructure the grammar, then spell it as cheaply as possible.
//!
//! The grammar steps keep the language by construction, recursion included. They leave the
//! verifier hints from which it can prove that for itself.

mod blocks;
pub(crate) mod edit;
pub(crate) mod learn;
pub(crate) mod movement;
pub(crate) mod movers;
pub(crate) mod objective;
pub(crate) mod options;
mod producers;
mod restructure;
pub(crate) mod spell;
pub(crate) mod variant;

pub(crate) use restructure::vocabulary::Vocabulary;

use std::fmt;

pub(crate) use producers::{fewest_links, search, searched};

/// An optimization that can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Optimization {
    /// Order licensees for the fewest select adapters
    Order,
    /// Let one item select several phrases on its left
    Wide,
    /// Merge non-terminals with equal languages
    Merge,
    /// Give words that several non-terminals share one linked category
    Links,
    /// Make a non-terminal of the phrases that occur in the same surroundings
    Factor,
    /// Put rules in the place of their non-terminal
    Inline,
    /// Cut terminals into shared pieces, at -O3
    Cut,
    /// Use ordered licensees where they are cheaper than links
    Licensees,
    /// Mark words with pairs of licensees, where that is cheaper than links
    Markers,
    /// With --unrestricted: let one remove adapter do the work of many links
    Ladders,
    /// Move phrases to the left, where that saves the shared empty item
    Movers,
    /// Make one phrase with a mover of parts that agree at a distance
    Movement,
    /// Edit the items of a lexicon
    Edits,
}

impl fmt::Display for Optimization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[cfg(test)]
pub(crate) mod tests {
    /// A grammar in the `cfg` notation.
    pub fn grammar(text: &str) -> crate::model::grammar::Grammar {
        let document = crate::Document::from_text(text, &Default::default()).unwrap();
        document.grammar().unwrap().into_owned()
    }
}
