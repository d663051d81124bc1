//! The `mgtdb` notation.

mod write;

pub(super) use write::write;
