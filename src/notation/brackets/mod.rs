//! The `brackets` notation.

mod read;
mod write;

pub(super) use read::{is_item, read};
pub(super) use write::write;
