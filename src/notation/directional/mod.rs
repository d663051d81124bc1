//! The notation of the crate minimalist-grammar-parser: `zig::c1= +zi c2`.
//!
//! There `x=` attaches on the right and `=x` on the left. It has no comments, quoting or start.
//! A meaning may stand behind a second `::`, in a language that mgc does not read.

mod read;
mod write;

use crate::model::lexicon::{Sign, Signs, Way};
pub(super) use read::{Likeness, likeness, note_on_other_reading, read};
pub(super) use write::write;

const SIGNS: &Signs = &[
    ("=>", "", Sign::Directed(Way::RaiseLeft)),
    ("=", "", Sign::Directed(Way::Left)),
    ("+", "", Sign::Licensor),
    ("-", "", Sign::Licensee),
    ("", "<=", Sign::Directed(Way::RaiseRight)),
    ("", "=", Sign::Directed(Way::Right)),
    ("", "", Sign::Category),
];
