//! Lexica for other kinds of Minimalist Grammar, made from a compiled one.

pub(crate) mod directional;
pub(crate) mod pronounced;

/// Another kind of Minimalist Grammar to compile to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Variant {
    /// Selectors name their side, so word order needs no mover or empty item
    Directional,
    /// No item has an empty exponent
    NoEmpty,
    /// Heads may be raised, and a lexicon keeps its other kinds of feature. -O3 finds stems and affixes
    HeadMovement,
}
