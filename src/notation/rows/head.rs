//! Knows the usual headings, and finds the header and the titles above the rows.

use itertools::Itertools;

use super::cells::{Row, Sheet};
use super::values::{begins_with_digit, looks_like_meaning};
use crate::notation::input::ReadOptions;

/// CLDF's key of a concept.
pub(super) const PARAMETER: &str = "parameterid";
/// LingPy's name of a concept.
pub(super) const CONCEPT: &str = "concept";

/// Headings in lower case and without signs, the most telling first.
pub(super) const MEANINGS: &str = "meaning parameterid value number numbers time date digits numeral num";
pub(super) const TEXTS: &str =
    "form forms text texts word words numberword numberwords string strings spelling name numeral numerals value ipa";
pub(super) const LANGUAGES: &str = "languageid language lang locale doculect variety glottocode";
/// Columns that count the rows.
pub(super) const IDS: &str = "id index row rowid unnamed0 cogid cognacy";
/// Columns that plainly hold neither meanings nor texts.
pub(super) const REMARKS: &str = "status no nr comment comments note notes remark remarks source sources reference speaker \
    page gloss translation segments tokens count frequency bemerkung bemerkungen anmerkung anmerkungen kommentar notiz \
    quelle commentaire commentaires remarque remarques nota notas comentario comentarios";
/// The column in which a continued table marks its guesses, and the mark.
pub(super) const STATUS: &str = "status";
pub(super) const PREDICTED: &str = "predicted";
/// A header stands within so many rows of the top.
const HEAD: usize = 20;

pub(super) fn key(heading: &str) -> String {
    heading.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub(super) fn is_among(names: &str, key: &str) -> bool {
    names.split(' ').any(|name| name == key)
}

fn is_known(heading: &str) -> bool {
    [MEANINGS, TEXTS, LANGUAGES, CONCEPT].iter().any(|names| is_among(names, &key(heading)))
}

/// Whether it has several known headings, and no meaning.
pub(super) fn is_sure(row: &Row) -> bool {
    row.filled().filter(|cell| is_known(cell)).count() > 1 && !row.filled().any(looks_like_meaning)
}

/// The place of the header, if there is one, and of the first row below it.
pub(super) fn find(sheet: &Sheet, options: &ReadOptions) -> (Option<usize>, usize) {
    let rows = &sheet.rows;
    match options.header.or(sheet.is_own.then_some(true)) {
        Some(true) if !rows.is_empty() => return (Some(0), 1),
        Some(_) => return (None, 0),
        None => {}
    }
    let flags = [&options.meaning_column, &options.text_column].into_iter().flatten();
    let asked = flags.filter(|flag| flag.parse::<usize>().is_err()).map(|flag| key(flag)).collect_vec();
    let is_wide = |row: &Row| row.filled().nth(1).is_some();
    let is_header = |row: &Row| {
        let names = |cell| if is_wide(row) { is_known(cell) } else { is_among(TEXTS, &key(cell)) };
        !row.filled().any(looks_like_meaning) && row.filled().any(|cell| names(cell) || asked.contains(&key(cell)))
    };
    let has_entries = 2 * rows.iter().filter(|row| row.is_entry()).count() >= rows.len().saturating_sub(HEAD);
    let Some(first) = rows.iter().position(Row::is_entry).filter(|_| has_entries) else {
        return if rows.first().is_some_and(is_header) { (Some(0), 1) } else { (None, 0) };
    };
    // A title may have a number in it, and then the header is the better guide.
    let mut top = rows.iter().take(HEAD.min(first + 3));
    let sure = top.position(is_sure);
    let above = &rows[..first];
    if let Some(header) = sure.or_else(|| above.iter().position(|row| is_wide(row) && is_header(row))) {
        return (Some(header), header + 1);
    }
    // What begins like a number is a row, though it may be a faulty one.
    let is_row =
        |row: &Row| row.filled().any(looks_like_meaning) || is_wide(row) && row.filled().any(begins_with_digit);
    let first = above.iter().position(is_row).unwrap_or(first);
    let is_corner_empty = |row: &Row| row.cell(0).is_empty() && row.filled().any(is_known);
    match rows[..first].iter().rposition(|row| is_wide(row) || is_corner_empty(row)) {
        Some(header) => (Some(header), header + 1),
        None => (None, first),
    }
}
