//! A Python module for Stabler's top-down beam parser: `g = [(['zig'], [('sel', 'c1'), ('cat', 'c2')])]`.

mod read;
mod write;

use crate::model::lexicon::Sign;
pub(super) use read::{fits, read};
pub(super) use write::write;

const KINDS: [(&str, Sign); 4] =
    [("sel", Sign::Selector), ("pos", Sign::Licensor), ("cat", Sign::Category), ("neg", Sign::Licensee)];
