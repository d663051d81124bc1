//! What the package hands over to be read.

use std::path::PathBuf;

use mgc::{Document, ReadOptions};
use pyo3::prelude::*;

/// A text is a string, a path is alone in a tuple, and a table is a list of rows.
#[derive(FromPyObject)]
pub enum Source {
    Text(String),
    Path((PathBuf,)),
    Rows(Vec<Vec<Cell>>),
}

#[derive(FromPyObject)]
pub enum Cell {
    Text(String),
    Number(f64),
    /// `"time"` or `"date"`, and its three parts.
    Parts(String, u32, u32, u32),
}

impl From<Cell> for mgc::Cell {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Text(text) => Self::Text(text),
            Cell::Number(number) => Self::Number(number),
            Cell::Parts(kind, hour, minute, second) if kind == "time" => Self::Time(hour, minute, second),
            Cell::Parts(_, year, month, day) => Self::Date(year, month, day),
        }
    }
}

impl Source {
    pub fn read(self, each: bool, mut options: ReadOptions) -> mgc::Result<Vec<(Option<String>, Document)>> {
        if let Self::Text(_) = self {
            options.encoding = Some("utf-8".to_owned());
        }
        let read = |source: mgc::Source<'_>| {
            let all = if each {
                Document::read_each(source, &options)
            } else {
                vec![(None, Document::read(source, &options))]
            };
            all.into_iter().map(|(name, document)| Ok((name, document?))).collect()
        };
        match self {
            Self::Text(text) => read(mgc::Source::Bytes("<text>", text.as_bytes())),
            Self::Path((path,)) => read(mgc::Source::Path(&path)),
            Self::Rows(rows) => {
                let rows: Vec<Vec<mgc::Cell>> =
                    rows.into_iter().map(|row| row.into_iter().map(Into::into).collect()).collect();
                read(mgc::Source::Cells("<text>", &rows))
            }
        }
    }
}
