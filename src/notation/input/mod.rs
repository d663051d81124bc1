//! From bytes to a grammar or a lexicon: one way in for all text, then one reader for each notation.

mod accents;
pub(super) mod builder;
pub(super) mod cursor;
pub(crate) mod decode;
mod encoding;
pub(crate) mod expression;
pub(super) mod features;
mod files;
pub(super) mod legend;
pub(super) mod linear;
pub(super) mod quotes;
mod reading;
mod source;
mod text;
pub(super) mod tuples;
pub(super) mod xml;

use std::io::Read;
use std::ops::RangeInclusive;

use crate::model::error::{Diagnostic, Error, Result};
use crate::model::limits::{Limit, Limits};
use crate::notation::{DateOrder, Format};
pub use files::Files;
pub(super) use reading::Reading;
pub use source::Source;
pub(crate) use source::{Outcome, read, read_each};
pub use text::Text;

/// What to override in a file, and how much of it to take.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The notation. By default it is detected from the content.
    pub format: Option<Format>,
    /// The start symbol, start category, public rule or rule set.
    pub start: Option<String>,
    /// The text that stands between terminals.
    pub join: Option<String>,
    /// The label of an encoding, such as `windows-1250`.
    pub encoding: Option<String>,
    /// For spell-out rules, the numbers to spell. By default 1 to 999,999.
    pub range: Option<RangeInclusive<u64>>,
    /// For spell-out rules, the locale of their plural forms. By default it comes from the file name.
    pub locale: Option<String>,
    /// For a table, the column of the meanings, by its heading or its number from 1.
    pub meaning_column: Option<String>,
    /// For a table, the column of the texts.
    pub text_column: Option<String>,
    /// For a table of several [languages](Text::languages), the one to take.
    pub language: Option<String>,
    /// For a workbook, the sheet to take.
    pub sheet: Option<String>,
    /// For a table, whether its first row is a header. By default that is told from the cells.
    pub header: Option<bool>,
    /// For a table, whether a cell such as `zwei / zwo` holds variants, `?` is a gap, and `(?)` a remark.
    pub variants: bool,
    /// For a table, the order in dates such as `1/2/2024`. By default it is told from the column.
    pub date_order: Option<DateOrder>,
    /// For a table, the number to which its numerals are [continued](crate::Document::extend). By default nothing is guessed.
    pub extend: Option<u64>,
    /// For `brackets`, whether to read the meanings behind the items.
    pub read_meanings: bool,
    /// For a lexicon, whether the exponents `e1`, `e2` and so on are empty.
    pub numbered_empty: bool,
    /// Whether to leave all meanings out.
    pub drop_meanings: bool,
    /// Where paths lead.
    pub files: Files,
    /// The limits on reading, and on all later work with the document.
    pub limits: Limits,
}

/// `e1`, `e2` and so on, which some parsers need in place of empty exponents.
pub(super) fn is_numbered_empty(exponent: &str) -> bool {
    exponent
        .strip_prefix('e')
        .is_some_and(|number| !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Reads no more than the limit allows, so that a huge file or an endless stream is refused quickly.
pub(crate) fn bytes_of(source: impl Read, name: &str, limits: Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take((limits.file_size as u64).saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    limits.check(Limit::FileSize, bytes.len())?;
    Ok(bytes)
}

fn unreadable(name: &str, error: &std::io::Error) -> Error {
    Diagnostic::error(format!("cannot read {name}: {error}")).into()
}
