//! What the page asks for.

use mgc::{Diagnostic, Files, Format, Level, ReadOptions, Result, TableFormat, Variant};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub reading: Reading,
    pub language: Option<String>,
    pub compiling: Compiling,
    pub task: Task,
}

#[derive(Clone, PartialEq, Deserialize)]
pub struct Reading {
    pub main: String,
    pub extend: Option<u64>,
    start: Option<String>,
    join: Option<String>,
}

#[derive(Clone, PartialEq, Deserialize)]
pub struct Compiling {
    level: String,
    pub variant: Option<Variant>,
    pub seconds: Option<u32>,
    /// Whether a lexicon is taken as it is written.
    pub keep: bool,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Task {
    Lexicon,
    Write {
        format: String,
    },
    /// The file in a notation that can be edited.
    Source,
    Sentence {
        text: String,
        fold: bool,
    },
    Find {
        text: String,
    },
    Judgments {
        text: String,
    },
    Strings {
        value: Option<String>,
        seed: Option<u64>,
    },
    Table,
    Compare {
        others: Vec<String>,
        common: bool,
        breakdown: bool,
    },
    Check {
        other: Option<String>,
    },
}

impl Reading {
    pub fn options(&self, files: Files) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.files, options.extend) = (files, self.extend);
        (options.start, options.join) = (self.start.clone(), self.join.clone());
        options
    }
}

impl Compiling {
    pub fn level(&self) -> Result<Level> {
        named([Level::O0, Level::O1, Level::Og, Level::O2, Level::O3], &format!("O{}", self.level))
    }
}

/// The writable notation with this name.
pub fn format(name: &str) -> Result<Format> {
    named(Format::ALL.iter().copied(), name)
}

pub const TABLE_FORMATS: [(&str, TableFormat); 6] = [
    ("text", TableFormat::Table),
    ("svg", TableFormat::Svg),
    ("csv", TableFormat::Csv),
    ("json", TableFormat::Json),
    ("md", TableFormat::Markdown),
    ("tex", TableFormat::Latex),
];

fn named<T: ToString>(all: impl IntoIterator<Item = T>, name: &str) -> Result<T> {
    let found = all.into_iter().find(|own| own.to_string() == name);
    found.ok_or_else(|| Diagnostic::error(format!("`{name}` is unknown")).into())
}
