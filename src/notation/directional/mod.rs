//! The `directional` notation.

mod write;

pub(super) use write::write;
