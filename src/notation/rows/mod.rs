//! The `table` notation: rows of a meaning and a text, as spreadsheets save them.
//!
//! | module | job |
//! |---|---|
//! | [`cells`], [`typed`], [`workbook`] | Make a sheet of rows from text, from typed cells, or from a workbook |
//! | [`head`], [`columns`] | Find the header, and tell the columns apart |
//! | [`values`], [`dates`], [`cldf`], [`forms`] | Read the meanings and the texts, each column as a whole |
//! | [`list`] | Make the rows of one language the rules of a list |
//!
//! Each line and cell is used, or a message names it. A guess that could change strings or meanings is a warning.

mod cells;
pub(super) mod cldf;
mod columns;
mod dates;
mod english;
mod forms;
mod head;
mod list;
pub(super) mod typed;
mod values;
pub(super) mod workbook;
mod write;

use std::path::Path;
use std::sync::Arc;

use super::input::{ReadOptions, Reading};
use crate::model::Content;
use crate::model::error::{Result, SourceFile};
pub(super) use cells::Sheet;
pub use dates::DateOrder;
pub(super) use list::Table;
pub use typed::Cell;
pub(crate) use values::read_value;
pub(super) use write::write;

/// A file of fewer lines is not taken for a list of texts unless it is said to be one.
const FEWEST_TEXTS: usize = 3;
/// What the rules or items of other notations have.
const MARKS: [&str; 4] = ["->", "→", "<-", "::"];

/// Whether the name of a file says that it is a table.
pub(super) fn is_named_so(path: Option<&Path>) -> bool {
    let ending = path.and_then(Path::extension).unwrap_or_default();
    ["csv", "tsv"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// Whether it begins as the tables that mgc writes do.
pub(super) fn is_own(file: &SourceFile) -> bool {
    cells::own_delimiter(&file.text).is_some()
}

/// Whether half its lines have the marks of another notation.
pub(super) fn has_marks(file: &SourceFile) -> bool {
    let lines = file.text.lines().filter(|line| !line.trim().is_empty()).take(cells::SAMPLE);
    2 * lines.clone().filter(|line| MARKS.iter().any(|mark| line.contains(mark))).count() >= lines.count()
}

/// Whether it has no such marks, and either a header or in most rows a meaning and a text.
pub(super) fn has_rows(file: &SourceFile) -> bool {
    !has_marks(file) && (cells::with_meanings(file).is_some() || cells::with_header(&file.text).is_some())
}

/// Whether it has nothing but words, and so cannot be a grammar with a slip in it.
pub(super) fn has_only_words(file: &SourceFile) -> bool {
    let is_wordy = |letter: char| !letter.is_ascii_punctuation() && !"→⇒–—−".contains(letter) || "-'".contains(letter);
    let lines = file.text.lines().filter(|line| !line.trim().is_empty());
    lines.count() >= FEWEST_TEXTS && file.text.chars().all(is_wordy)
}

/// The languages that a table names, in the order of their first rows.
pub(crate) fn languages(file: &Arc<SourceFile>, options: &ReadOptions) -> Vec<String> {
    let sheet = has_rows(file).then(|| Sheet::of(file).ok()).flatten();
    let table = sheet.and_then(|sheet| Table::of(sheet, &mut Reading::new(options, None)).ok());
    table.iter().flat_map(Table::languages).map(str::to_owned).collect()
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    Table::of(Sheet::of(file)?, reading)?.read(reading)
}
