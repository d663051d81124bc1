//! The JSON lexicon.

mod read;
mod write;

pub(super) use read::{detect, read};
pub(super) use write::write;
