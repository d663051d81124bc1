//! The `brackets` notation.

mod read;
mod write;

pub(super) use read::{detect, is_item, read};
pub(super) use write::write;
