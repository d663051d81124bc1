//! The `prolog` notation.

mod read;
mod write;

pub(super) use read::{detect, read};
pub(super) use write::write;

use crate::model::lexicon::{Sign, Signs, Way};

const SIGNS: &Signs = &[
    ("=>", "", Sign::Directed(Way::RaiseLeft)),
    ("<==", "", Sign::Directed(Way::HopLeft)),
    ("=", "", Sign::Selector),
    ("+", "", Sign::Licensor),
    ("-", "", Sign::Licensee),
    ("", "<=", Sign::Directed(Way::RaiseRight)),
    ("", "==>", Sign::Directed(Way::HopRight)),
    ("", "", Sign::Category),
];
