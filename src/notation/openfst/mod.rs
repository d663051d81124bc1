//! The `openfst` notation.

mod write;

pub(super) use write::write;
