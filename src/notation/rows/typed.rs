//! Cells whose types are known. Each is written in a form that can be read in one way only.

use std::sync::Arc;

use itertools::Itertools;

use super::cells::Sheet;
use crate::model::error::{Result, SourceFile};
use crate::model::limits::{Limit, Limits};
use crate::notation::input::decode;

/// Above it, a floating-point number may be rounded.
const LARGEST_EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// A cell of a table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// Any text. It is empty for a gap, and has the digits of an integer that is too large for a `Number`.
    Text(String),
    /// A number. Only a whole one is a meaning.
    Number(f64),
    /// The hour, the minute and the second.
    Time(u32, u32, u32),
    /// The year, the month and the day.
    Date(u32, u32, u32),
}

impl Cell {
    pub(super) fn shown(&self) -> String {
        match *self {
            Self::Text(ref text) => decode::normalized(text).replace('\r', "").replace('\0', "\u{fffd}"),
            Self::Number(number) if number.abs() > LARGEST_EXACT => format!("{number:E}"),
            Self::Number(number) if number.fract() == 0.0 => format!("{number}"),
            // With three places, it would read as a thousand.
            Self::Number(number) if format!("{number}") == format!("{number:.3}") => format!("{number:.4}"),
            Self::Number(number) => format!("{number}"),
            Self::Time(hour, minute, 0) => format!("{hour}:{minute:02}"),
            Self::Time(hour, minute, second) => format!("{hour}:{minute:02}:{second:02}"),
            Self::Date(year, month, day) => format!("{year:04}-{month:02}-{day:02}"),
        }
    }
}

/// The row and the column of a cell, from zero.
pub(super) type Place = (usize, usize);

/// A sheet whose lines are the rows, so that messages can show them.
pub(super) fn sheet(name: String, cells: impl IntoIterator<Item = (Place, String)>, limits: Limits) -> Result<Sheet> {
    let (mut text, mut at) = (String::new(), (0, 0));
    let cells = cells.into_iter().filter(|(_, cell)| !cell.is_empty()).sorted_by_key(|&(place, _)| place);
    for ((row, column), cell) in cells.dedup_by(|first, second| first.0 == second.0) {
        let (lines, tabs) = (row - at.0, if row > at.0 { column } else { column - at.1 });
        limits
            .check(Limit::FileSize, text.len().saturating_add(lines).saturating_add(tabs).saturating_add(cell.len()))?;
        text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n('\t', tabs)));
        text += &if cell.contains(['\t', '\n', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell };
        at = (row, column);
    }
    Sheet::parted_by(&Arc::new(SourceFile { name, text: text + "\n" }), Some('\t'))
}

pub(crate) fn of_rows(name: &str, rows: &[Vec<Cell>], limits: Limits) -> Result<Sheet> {
    let placed = |(row, cells): (usize, &Vec<Cell>)| {
        cells.iter().enumerate().map(|(column, cell)| ((row, column), cell.shown())).collect_vec()
    };
    sheet(name.to_owned(), rows.iter().enumerate().flat_map(placed), limits)
}
