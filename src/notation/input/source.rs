//! From a file, bytes or cells to the reader that they are for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{ReadOptions, Reading, decode};
use crate::model::Content;
use crate::model::error::{Diagnostic, ErrorKind, Result, SourceFile, counted};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::notation::output::portability;
use crate::notation::rows::cldf::DataSet;
use crate::notation::rows::{Sheet, Table, typed, workbook};
use crate::notation::{Cell, Format, detect, directional, foreign};

/// What a [`Document`](crate::Document) is read from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Source<'a> {
    /// A file, or the folder of a CLDF data set.
    Path(&'a Path),
    /// What messages call them, and the bytes of a workbook or of text in any encoding.
    Bytes(&'a str, &'a [u8]),
    /// What messages call them, and the rows of a table.
    Cells(&'a str, &'a [Vec<Cell>]),
}

impl Source<'_> {
    pub(crate) fn name(self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Bytes(name, _) | Self::Cells(name, _) => name.to_owned(),
        }
    }
}

/// What was read, with the messages from reading it, and the files that it came from.
pub(crate) struct Outcome {
    pub content: Content,
    pub warnings: Vec<Diagnostic>,
    pub layout: Option<String>,
    pub guesses: Vec<(String, Term)>,
    pub files: Vec<PathBuf>,
}

/// A table may hold several languages, so it is handed back before it is read.
enum Opened {
    Content(Box<Content>),
    /// One for each sheet of a workbook, by its name.
    Sheets(Vec<(String, Sheet)>),
}

/// Calls `then` with what the source holds.
fn with_opened<T>(
    source: Source<'_>,
    options: &ReadOptions,
    then: impl FnOnce(Opened, &mut Reading<'_>) -> Result<T>,
) -> Result<T> {
    let options = &ReadOptions { join: options.join.as_deref().map(decode::normalized), ..options.clone() };
    let path = match source {
        Source::Path(path) => Some(DataSet::named_by(path, options).map_or_else(|| path.to_owned(), |set| set.forms())),
        _ => None,
    };
    let mut reading = Reading::new(options, path.as_deref());
    let opened = match (source, &path) {
        (Source::Cells(name, rows), _) => typed::of_rows(name, rows, options.limits).map(one_sheet),
        (Source::Bytes(name, bytes), _) => open(name, bytes, &mut reading),
        (Source::Path(given), path) => {
            let path = path.as_deref().unwrap_or(given);
            open(&path.display().to_string(), &options.files.read(path, options.limits)?, &mut reading)
        }
    };
    opened.and_then(|opened| then(opened, &mut reading)).map_err(|error| reading.explained(&error))
}

fn one_sheet(sheet: Sheet) -> Opened {
    Opened::Sheets(vec![(String::new(), sheet)])
}

fn outcome(content: Content, reading: &mut Reading<'_>) -> Outcome {
    let files = reading.path.map(Path::to_owned).into_iter().chain(reading.imported.iter().cloned()).collect();
    let guesses = std::mem::take(&mut reading.guesses);
    Outcome { content, warnings: reading.take_warnings(), layout: reading.layout.clone(), guesses, files }
}

pub(crate) fn read(source: Source<'_>, options: &ReadOptions) -> Result<Outcome> {
    with_opened(source, options, |opened, reading| {
        let content = match opened {
            Opened::Content(content) => *content,
            Opened::Sheets(mut sheets) if sheets.len() == 1 => Table::of(sheets.remove(0).1, reading)?.read(reading)?,
            Opened::Sheets(sheets) => {
                let message = Diagnostic::error(format!("{} holds {}", source.name(), counted(sheets.len(), "sheet")));
                let names = sheets.iter().map(|(name, _)| format!("`{name}`")).join(", ");
                return Err(message
                    .help(format!("choose one with --sheet, or give the file to `mgc compare`: {names}"))
                    .into());
            }
        };
        Ok(outcome(content, reading))
    })
}

/// Each language of each sheet, which has a name if there are several. A message that they share comes with the first.
pub(crate) fn read_each(source: Source<'_>, options: &ReadOptions) -> Result<Vec<(Option<String>, Result<Outcome>)>> {
    with_opened(source, options, |opened, reading| {
        let sheets = match opened {
            Opened::Content(content) => return Ok(vec![(None, Ok(outcome(*content, reading)))]),
            Opened::Sheets(sheets) => sheets,
        };
        let (mut all, mut said, has_sheets) = (Vec::new(), FxHashSet::default(), sheets.len() > 1);
        let mut finish = |name: Option<String>, content: Result<Content>, reading: &mut Reading<'_>| {
            let mut result =
                content.map(|content| outcome(content, reading)).map_err(|error| reading.explained(&error));
            if let Ok(Outcome { warnings, .. }) = &mut result {
                warnings.retain(|warning| {
                    warning.place().is_none_or(|place| said.insert((place, warning.message().to_owned())))
                });
            }
            all.push((name, result));
        };
        for (name, sheet) in sheets {
            let name = has_sheets.then_some(name);
            match Table::of(sheet, reading) {
                Ok(table) if table.languages().nth(1).is_some() && options.language.is_none() => {
                    for (number, language) in table.languages().enumerate() {
                        let name = name.iter().map(String::as_str).chain([language]).join("/");
                        finish(Some(name), table.language(number, reading), reading);
                    }
                }
                table => finish(name, table.and_then(|table| table.read(reading)), reading),
            }
        }
        Ok(all)
    })
}

fn open(name: &str, bytes: &[u8], reading: &mut Reading<'_>) -> Result<Opened> {
    reading.options.limits.check(Limit::FileSize, bytes.len())?;
    if reading.options.format.is_none_or(|format| format == Format::Table)
        && let Some(sheets) = workbook::sheets(name, bytes, reading)?
    {
        warn_of_idle_flags(Format::Table, name, reading);
        return Ok(Opened::Sheets(sheets));
    }
    decode::check_plain_text(name, bytes)?;
    let file = &reading.decode(name, bytes)?;
    if file.text.trim().is_empty() {
        return Err(Diagnostic::error(format!("{} is empty", file.name)).help("give a grammar or a lexicon").into());
    }
    if reading.options.sheet.is_some() {
        reading.report(Diagnostic::warning(format!("--sheet is for workbooks, and {name} is none")));
    }
    if let Some(format) = reading.options.format {
        return open_as(format, file, reading);
    }
    let opened = detect::detect(file, reading).and_then(|format| open_as(format, file, reading));
    if let Ok(Opened::Content(content)) = &opened
        && let Content::Lexicon(lexicon) = &**content
        && directional::likeness(&file.text) == directional::Likeness::Possible
    {
        directional::note_on_other_reading(file, lexicon, reading).into_iter().for_each(|note| reading.report(note));
    }
    opened.map_err(|error| match foreign::refusal(file).filter(|_| error.kind() == ErrorKind::Input) {
        // The messages of a reader that the file was not meant for would only mislead.
        Some(refusal) => {
            *reading = Reading::new(reading.options, reading.path);
            refusal
        }
        None => error,
    })
}

fn open_as(format: Format, file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Opened> {
    warn_of_idle_flags(format, &file.name, reading);
    if format == Format::Table {
        return Sheet::of(file).map(one_sheet);
    }
    let content = format.reader()?(file, reading)?;
    if let (Format::Mgtdb | Format::Directional, Content::Lexicon(lexicon)) = (format, &content)
        && let Some(warning) = portability::gain(lexicon, &reading.options.limits.into())
    {
        reading.report(warning);
    }
    Ok(Opened::Content(content.into()))
}

fn warn_of_idle_flags(format: Format, name: &str, reading: &mut Reading<'_>) {
    let options = reading.options;
    if format != Format::Rbnf && (options.range.is_some() || options.locale.is_some()) {
        reading.report(Diagnostic::warning(format!(
            "--range and --locale are for spell-out rules, and {name} is {format}"
        )));
    }
    let for_tables = [
        ("--meaning-column", options.meaning_column.is_some()),
        ("--text-column", options.text_column.is_some()),
        ("--language", options.language.is_some()),
        ("--header", options.header.is_some()),
        ("--variants", options.variants),
        ("--extend", options.extend.is_some()),
        ("--date-order", options.date_order.is_some()),
    ];
    for (flag, _) in for_tables.into_iter().filter(|&(_, is_given)| is_given && format != Format::Table) {
        reading.report(Diagnostic::warning(format!("{flag} is for tables, and {name} is {format}")));
    }
}
