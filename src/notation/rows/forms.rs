//! The texts in a cell of field notes, which may also hold doubts and variants.

use itertools::Itertools;

use super::values::unguarded;
use crate::model::error::Diagnostic;
use crate::model::text::quote;

/// What people and programs write where they have no form.
const GAPS: [&str; 7] = ["-", "–", "—", "NA", "N/A", "n/a", "NaN"];
const DOUBT: &str = "(?)";

fn is_gap(cell: &str) -> bool {
    let is_error = cell == "#N/A" || cell.starts_with('#') && cell.ends_with(['!', '?']);
    !cell.is_empty() && cell.chars().all(|sign| sign == '?') || GAPS.contains(&cell) || is_error
}

/// A question mark right behind a letter may be a glottal stop.
fn is_doubted(cell: &str) -> bool {
    cell.contains(DOUBT) || cell.ends_with(" ?") && cell.split(' ').count() == 2
}

fn variants(cell: &str) -> Vec<&str> {
    cell.split('/').flat_map(|part| part.split(" ~ ")).map(str::trim).collect()
}

fn has_variants(cell: &str) -> bool {
    let variants = variants(cell);
    variants.len() > 1 && !variants.contains(&"")
}

/// Whether it would not be read as one text without a message.
pub(super) fn has_remark(cell: &str) -> bool {
    is_gap(cell) || is_doubted(cell) || has_variants(cell)
}

/// The texts of a cell, and what to say about it. `splits` is `--variants`, and with `keeps_all` nothing is taken off.
pub(super) fn read(cell: &str, splits: bool, keeps_all: bool) -> (Vec<String>, Option<Diagnostic>) {
    if unguarded(cell) != cell || !has_remark(cell) {
        return (vec![unguarded(cell).to_owned()], None);
    }
    let sure = if is_doubted(cell) {
        cell.replace(DOUBT, " ").trim_end_matches('?').split_whitespace().join(" ")
    } else {
        cell.to_owned()
    };
    let texts = if keeps_all && !splits {
        vec![cell.to_owned()]
    } else if is_gap(cell) || sure.is_empty() {
        Vec::new()
    } else if splits && has_variants(&sure) {
        variants(&sure).into_iter().map(str::to_owned).collect()
    } else {
        vec![sure]
    };
    let message = match &texts[..] {
        [] => format!("{} marks a gap, and is left out", quote(cell)),
        [text] if text == cell => format!("{} looks like a field note, but is read as one text", quote(cell)),
        _ => format!("{} is read as {}", quote(cell), texts.iter().map(|text| quote(text)).join(" and ")),
    };
    let help = "--variants takes gaps, doubts and variants as such; an apostrophe in front keeps a cell as it is";
    (texts, Some(if splits { Diagnostic::note(message) } else { Diagnostic::warning(message).help(help) }))
}
