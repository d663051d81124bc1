//! Cuts a text into rows and cells, and finds the sign that parts them.

use std::ops::Range;
use std::sync::Arc;

use super::{head, values};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::text::{is_direction_mark, is_space};

/// In the order in which they win a tie.
const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];
/// What stands for a delimiter in a table of one column. No text has it.
const NO_DELIMITER: char = '\0';
/// The rows that the delimiter is judged by.
pub(super) const SAMPLE: usize = 200;

pub(super) struct Row {
    /// Without the space around them.
    pub cells: Vec<String>,
    range: Range<usize>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// Whether it is the line that Markdown draws below a header.
    fn is_rule(&self) -> bool {
        self.filled().all(|cell| cell.contains("--") && cell.chars().all(|sign| "-:+".contains(sign)))
    }

    /// Whether it has a meaning and another cell.
    pub fn is_entry(&self) -> bool {
        self.filled().nth(1).is_some() && self.filled().any(values::looks_like_meaning)
    }
}

/// The rows of a file that are not empty.
pub(crate) struct Sheet {
    pub(super) file: Arc<SourceFile>,
    pub(super) rows: Vec<Row>,
    /// `None` if white space parts a meaning from its text.
    pub(super) delimiter: Option<char>,
    /// Whether it has the header that mgc writes. No row of it is then left out for its looks.
    pub(super) is_own: bool,
}

/// The delimiter of a text that begins with the header that mgc writes.
pub(super) fn own_delimiter(text: &str) -> Option<char> {
    match text.split_once('\n')?.0 {
        "meaning\ttext" | "meaning\ttext\tstatus" => Some('\t'),
        "meaning,text" | "meaning,text,status" => Some(','),
        "text" => Some(NO_DELIMITER),
        _ => None,
    }
}

/// The delimiter that gives most rows a meaning and a text, if one does so for at least half.
pub(super) fn with_meanings(file: &SourceFile) -> Option<Option<char>> {
    let entries = |delimiter| {
        let sample: Vec<Row> = rows(&file.text, delimiter).take(SAMPLE).collect();
        let has_text = |row: &&Row| row.filled().any(|cell| !values::looks_like_meaning(cell));
        let entries = sample.iter().filter(|row| row.is_entry()).filter(has_text).count();
        let comments = sample.iter().filter(|row| row.cell(0).starts_with('#')).count();
        (entries > 0 && 2 * entries + comments >= sample.len()).then_some((entries, delimiter))
    };
    let best = DELIMITERS.into_iter().rev().map(Some).filter_map(entries).max_by_key(|&(entries, _)| entries);
    // HFST lists pairs as `1:yksi`. A time has a colon too, so that comes last.
    best.or_else(|| entries(None)).or_else(|| entries(Some(':'))).map(|(_, delimiter)| delimiter)
}

/// The delimiter that parts the first line into several known headings.
pub(super) fn with_header(text: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| rows(text, Some(delimiter)).next().is_some_and(|row| head::is_sure(&row)))
}

/// For rows without meanings: the delimiter that nearly all of them have.
fn in_most_rows(text: &str) -> Option<char> {
    DELIMITERS.into_iter().find(|&delimiter| {
        let widths: Vec<usize> = rows(text, Some(delimiter)).take(SAMPLE).map(|row| row.cells.len()).collect();
        10 * widths.iter().filter(|&&width| width > 1).count() >= 9 * widths.len()
    })
}

impl Sheet {
    pub fn of(file: &Arc<SourceFile>) -> Result<Self> {
        // In `2 Jan 2024,text`, a space would part a number from the rest too.
        let in_rows = || in_most_rows(&file.text);
        let by_meanings = || with_meanings(file).map(|found| found.or_else(in_rows));
        let named = own_delimiter(&file.text).or_else(|| with_header(&file.text));
        Self::parted_by(file, named.or_else(|| by_meanings().unwrap_or_else(|| in_rows().or(Some('\t')))))
    }

    /// The file's name, and for a workbook the sheet's.
    pub fn name(&self) -> &str {
        &self.file.name
    }

    pub(super) fn parted_by(file: &Arc<SourceFile>, delimiter: Option<char>) -> Result<Self> {
        let is_own = own_delimiter(&file.text).is_some();
        let mut sheet = Self { file: file.clone(), rows: rows(&file.text, delimiter).collect(), delimiter, is_own };
        if delimiter.is_none() {
            take_dashes_off(&mut sheet.rows);
        }
        // An open quote would swallow the rows below it.
        let swallows = |row: &&Row| {
            let text = file.text[row.range.clone()].trim_end();
            text.contains('\n') && text.matches('"').count() % 2 == 1
        };
        match sheet.rows.iter().find(swallows) {
            Some(row) => {
                let message = Diagnostic::error("a double quote in this row is not closed").at(sheet.span(row));
                Err(message.help("inside a quoted cell, write a double quote twice").into())
            }
            None => Ok(sheet),
        }
    }

    /// The first line of a row.
    pub(super) fn span(&self, row: &Row) -> Span {
        let text = &self.file.text[row.range.clone()];
        let start = row.range.end - text.trim_start_matches('\n').len();
        let length = self.file.text[start..row.range.end].lines().next().map_or(0, str::len);
        Span { file: self.file.clone(), range: start..start + length }
    }

    /// A cell, or its row if quoting has changed its text.
    pub(super) fn span_of(&self, row: &Row, column: usize) -> Span {
        let Span { file, range } = self.span(row);
        let mut found = range.start..range.start;
        for cell in (0..=column).map(|column| row.cell(column)) {
            match file.text[found.end..range.end].find(cell) {
                Some(at) => found = found.end + at..found.end + at + cell.len(),
                None => return Span { file, range },
            }
        }
        Span { file, range: if found.is_empty() { range } else { found } }
    }
}

fn trimmed(cell: &str) -> String {
    cell.trim_matches(|letter| is_space(letter) || is_direction_mark(letter) || letter == '\u{feff}').to_owned()
}

fn rows(text: &str, delimiter: Option<char>) -> impl Iterator<Item = Row> {
    // Excel names the delimiter in a line of its own.
    let skipped = text.split_inclusive('\n').next().filter(|line| line.starts_with("sep=")).map_or(0, str::len);
    let rows: Box<dyn Iterator<Item = Row> + '_> = match delimiter {
        Some(delimiter) => Box::new(records(text, skipped, delimiter)),
        None => Box::new(spaced_lines(text, skipped)),
    };
    rows.filter(move |row| row.width() > 0 && !(delimiter == Some('|') && row.is_rule()))
}

fn records(text: &str, from: usize, delimiter: char) -> impl Iterator<Item = Row> {
    let mut settings = csv::ReaderBuilder::new();
    settings.has_headers(false).flexible(true).delimiter(delimiter as u8);
    let (mut reader, mut record) = (settings.from_reader(&text.as_bytes()[from..]), csv::StringRecord::new());
    let mut start = from;
    std::iter::from_fn(move || {
        // Text in memory that is cut at ASCII signs cannot fail to be read.
        reader.read_record(&mut record).unwrap_or(false).then(|| {
            let end = (from + reader.position().byte() as usize).min(text.len());
            Row { cells: record.iter().map(cell).collect(), range: std::mem::replace(&mut start, end)..end }
        })
    })
}

/// People type a space behind the delimiter, and then the quotes are left on the cell.
fn cell(field: &str) -> String {
    let bare = trimmed(field);
    let inner = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| field.starts_with(' '));
    inner.map(trimmed).unwrap_or(bare)
}

/// In `1 - one` the dash parts the cells, if most rows have it.
fn take_dashes_off(rows: &mut [Row]) {
    let bare = |row: &Row| row.cell(1).strip_prefix(['-', '–', '—', '=', ':'])?.strip_prefix(' ').map(trimmed);
    if 2 * rows.iter().filter_map(bare).count() > rows.len() {
        for row in rows {
            row.cells[1] = bare(row).unwrap_or_else(|| row.cell(1).to_owned());
        }
    }
}

/// The length of the first word, with the groups of digits that go on with it in `1 000` and the `pm` of a time.
fn first_cell(line: &str) -> usize {
    let mut words = line.split([' ', '\t']);
    let first = words.next().unwrap_or_default();
    let is_front = first.len() <= 3 && values::is_digits(first);
    let goes_on = |word: &&str| {
        is_front && word.len() == 3 && values::is_digits(word) || first.contains(':') && ["AM", "PM"].contains(word)
    };
    first.len() + words.take_while(goes_on).map(|word| 1 + word.len()).sum::<usize>()
}

/// Lines such as `21 twenty one`.
fn spaced_lines(text: &str, from: usize) -> impl Iterator<Item = Row> {
    text[from..].split_inclusive('\n').scan(from, |start, line| {
        let whole = trimmed(line);
        let (first, rest) = whole.split_at(first_cell(&whole));
        let range = *start..*start + line.len();
        *start = range.end;
        Some(Row { cells: vec![trimmed(first), trimmed(rest)], range })
    })
}
