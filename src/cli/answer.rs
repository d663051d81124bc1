//! The flags that say where the answer of `check`, `parse` or `order` goes, and in what form.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use crate::BigUint;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// Lines of text
    Plain,
    /// One JSON object a line
    Json,
}

#[derive(Args)]
pub(super) struct Answer {
    /// How to print the result [default: by the ending of -o, or plain]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Form>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

impl Answer {
    /// The file to write, unless the answer goes to standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// The ending of the file, if it is left to choose the form.
    pub fn ending(&self) -> Option<&str> {
        if self.to.is_some() { None } else { self.path()?.extension()?.to_str() }
    }

    pub fn is_json(&self) -> bool {
        self.to == Some(Form::Json) || matches!(self.ending(), Some("json" | "jsonl"))
    }
}

/// A count in decimal, or `infinite`. It is text even in JSON, since counts pass 2^64.
pub(super) fn count_text(count: Option<&BigUint>) -> String {
    count.map_or("infinite".to_owned(), BigUint::to_string)
}
