//! The `table` notation: rows of a meaning and a text, as spreadsheets save them.
//!
//! The text is cut into [`cells`], the [`columns`] are told apart by their content and their header, and
//! each row becomes one rule of a list. No row is dropped or taken for a header without a message.

mod cells;
mod columns;
mod values;
mod write;

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::input::builder::Builder;
use super::input::{ReadOptions, Reading, decode};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile, counted, nearest};
use crate::model::grammar::Rule;
use crate::model::meaning::Term;
use crate::model::text::quote;
use cells::{Row, Sheet};
use columns::Columns;
use values::Numbers;
pub(super) use write::write;

/// The start symbol of the list.
const START: &str = "S";
/// The most languages that a message names.
const MOST_NAMED: usize = 8;
/// A file of fewer lines is not taken for a list of texts unless it is said to be one.
const FEWEST_TEXTS: usize = 3;

/// Whether the name of a file says that it is a table.
pub(super) fn is_named_so(path: Option<&Path>) -> bool {
    let ending = path.and_then(Path::extension).unwrap_or_default();
    ["csv", "tsv"].iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// Whether most rows have a meaning and a text.
pub(super) fn has_rows(file: &Arc<SourceFile>) -> bool {
    cells::with_meanings(file).is_some()
}

/// Whether it has nothing but words, and so cannot be a grammar with a slip in it.
pub(super) fn has_only_words(file: &SourceFile) -> bool {
    let is_wordy = |letter: char| !letter.is_ascii_punctuation() && !"→⇒–—−".contains(letter) || "-'".contains(letter);
    let lines = file.text.lines().filter(|line| !line.trim().is_empty());
    lines.count() >= FEWEST_TEXTS && file.text.chars().all(is_wordy)
}

/// The languages that a table names, in the order of their first rows.
pub(crate) fn languages(file: &Arc<SourceFile>, options: &ReadOptions) -> Vec<String> {
    let Some(sheet) = has_rows(file).then(|| Sheet::of(file).ok()).flatten() else { return Vec::new() };
    let Ok(columns) = Columns::of(&sheet, options, &mut |_| {}) else { return Vec::new() };
    named_languages(&sheet, &columns).into_iter().map(str::to_owned).collect()
}

fn named_languages<'a>(sheet: &'a Sheet, columns: &Columns) -> Vec<&'a str> {
    let names = columns.body(sheet).filter_map(|row| Some(row.cell(columns.language?)));
    names.filter(|name| !name.is_empty()).unique().collect()
}

/// The language whose rows to take, if the table has several.
fn chosen_language(sheet: &Sheet, columns: &Columns, options: &ReadOptions) -> Result<Option<String>> {
    let (names, file) = (named_languages(sheet, columns), &sheet.file.name);
    let more = if names.len() > MOST_NAMED { ", …" } else { "" };
    let listed = format!("{}{more}", names.iter().take(MOST_NAMED).map(|name| format!("`{name}`")).join(", "));
    match options.language.as_deref().map(decode::normalized) {
        None if names.len() <= 1 => Ok(None),
        None => {
            let message = Diagnostic::error(format!("{file} holds {}", counted(names.len(), "language")));
            Err(message.help(format!("choose one with --language, or give the file to `mgc compare`: {listed}")).into())
        }
        Some(name) if names.contains(&name.as_str()) => Ok(Some(name)),
        Some(name) => {
            let help = match nearest(&name, names.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if names.is_empty() => "no column of it has that name in a cell".to_owned(),
                None => format!("its languages are {listed}"),
            };
            Err(Diagnostic::error(format!("{file} has no rows of the language `{name}`")).help(help).into())
        }
    }
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (sheet, options) = (Sheet::of(file)?, reading.options);
    let columns = Columns::of(&sheet, options, &mut |note| reading.report(note))?;
    let language = chosen_language(&sheet, &columns, options)?;
    let mut rows = columns.body(&sheet).collect_vec();
    if let Some((column, name)) = columns.language.zip(language) {
        for row in rows.iter().filter(|row| row.cell(column).is_empty()) {
            reading.report(Diagnostic::warning("this row names no language, and is left out").at(sheet.span(row)));
        }
        rows.retain(|row| row.cell(column) == name);
    }
    let numbers = Numbers::of(rows.iter().filter_map(|row| Some(row.cell(columns.meaning?))));

    let mut builder = Builder::new("", options.limits);
    let start = builder.grammar.names.intern(START);
    let (mut seen, mut places) = (FxHashSet::default(), Vec::new());
    for row in rows {
        let entry = entry(&sheet, row, &columns, numbers, &mut |doubt| reading.report(doubt));
        let Some((text, meaning)) = reading.recover(entry)?.flatten() else { continue };
        let meaning = if options.drop_meanings { Term::Nothing } else { meaning };
        if seen.insert((text, meaning.clone())) {
            let rhs = Vec::from_iter(builder.terminal(text));
            builder.add(Rule::new(start, rhs, meaning))?;
            places.push(sheet.span(row));
        }
    }
    if places.is_empty() {
        reading.report(Diagnostic::error(format!("{} has no row with a text", file.name)));
    }
    let mut content = builder.finish(None, file, reading)?;
    if let Content::Grammar { rows, .. } = &mut content {
        *rows = Some(places);
    }
    Ok(content)
}

/// The text and the meaning of a row, unless it has no text.
fn entry<'a>(
    sheet: &Sheet,
    row: &'a Row,
    columns: &Columns,
    numbers: Numbers,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<Option<(&'a str, Term)>> {
    let (text, place) = (row.cell(columns.text), |column| sheet.span_of(row, column));
    if text.is_empty() {
        warn(Diagnostic::warning("this row has no text, and is left out").at(sheet.span(row)));
        return Ok(None);
    }
    if text.contains('\n') {
        let message = Diagnostic::error("this text runs over several lines").at(sheet.span(row));
        return Err(message.help("give each form a row of its own").into());
    }
    if row.width() > columns.width && sheet.delimiter == Some(',') {
        let help = "put a number or a text that has a comma in double quotes";
        let message = format!("this row has {}, and most have {}", counted(row.width(), "cell"), columns.width);
        if row.cells.windows(2).any(|pair| values::is_cut_number(&pair[0], &pair[1])) {
            return Err(Diagnostic::error(message).at(sheet.span(row)).help(help).into());
        }
        warn(Diagnostic::warning(format!("{message}, so its text is {}", quote(text))).at(sheet.span(row)).help(help));
    }
    let Some(column) = columns.meaning else { return Ok(Some((values::unguarded(text), Term::Nothing))) };
    let meaning = numbers.meaning(row.cell(column), &mut |doubt| warn(doubt.at(place(column))));
    Ok(Some((values::unguarded(text), meaning.map_err(|error| error.at(place(column)))?)))
}
