//! The JSON lexicon.

mod read;
mod write;

pub(super) use read::{detect, read};
pub(super) use write::write;

/// The legend has one text for a name. Where a category and a licensee share it, this parts their texts.
const AS_LICENSEE: &str = "; as a licensee: ";
