//! Writes the strings of a finite language with their meanings, in the order of the meanings.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::head::{PREDICTED, STATUS};
use super::values::{is_plain_term, is_wordy, needs_guard};
use crate::language::listing;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::Grammar;
use crate::model::meaning::Term;
use crate::model::text::{is_direction_mark, is_space, quote, survives_reading};
use crate::notation::output::{Export, Written};

/// A spreadsheet rounds a number of more digits.
const MOST_DIGITS: usize = 15;

pub(in crate::notation) fn write(grammar: &Grammar, export: &Export<'_>) -> Result<Written> {
    if grammar.is_infinite() {
        return Err(Diagnostic::error("the language is infinite, and a table holds only a finite one").into());
    }
    let pairs = listing::pairs(grammar, &export.budget)?;
    let delimiter = if export.options.commas { b',' } else { b'\t' };
    let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
    let skipped = usize::from(!grammar.has_meanings());
    let width = if export.extension.is_some() || !export.guesses.is_empty() { 3 } else { 2 };
    let mut put =
        |row: [String; 3]| writer.write_record(&row[skipped..width]).expect("memory takes rows of one length");
    put(["meaning", "text", STATUS].map(str::to_owned));
    let attested = export.extension.map(|extension| listing::pairs(&extension.rows, &export.budget)).transpose()?;
    let guesses: FxHashSet<_> = export.guesses.iter().collect();
    let are_words = pairs.iter().all(|(_, meaning)| is_wordy(&meaning.to_string()));
    for pair in pairs.iter().sorted_by_key(|(text, meaning)| (meaning, text)) {
        let is_guess = guesses.contains(pair) || attested.as_ref().is_some_and(|rows| !rows.contains(pair));
        let status = if is_guess { PREDICTED } else { "attested" };
        put([meaning_cell(&pair.1, are_words), text_cell(&pair.0)?, status.to_owned()]);
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned().into())
}

/// With `are_words`, no word stands out in its column.
fn meaning_cell(meaning: &Term, are_words: bool) -> String {
    let cell = meaning.to_string();
    let is_safe = match meaning {
        Term::Int(_) => cell.len() <= MOST_DIGITS,
        _ if is_wordy(&cell) => are_words && is_plain_term(&cell) && !needs_guard(&cell),
        _ => is_plain_term(&cell) && !cell.starts_with(|first: char| first.is_ascii_digit() || first == '-'),
    };
    if is_safe { cell } else { format!("'{cell}") }
}

fn text_cell(text: &str) -> Result<String> {
    let is_trimmed = |letter| is_space(letter) || is_direction_mark(letter);
    if text.is_empty()
        || text.trim_matches(is_trimmed) != text
        || text.contains(['\n', '\r'])
        || !survives_reading(text)
    {
        let message = Diagnostic::error(format!("the string {} cannot be written in a table", quote(text)));
        return Err(message
            .help("a cell is one line, and has no space at its ends; `mgc generate` lists any string")
            .into());
    }
    Ok(if needs_guard(text) { format!("'{text}") } else { text.to_owned() })
}
