//! Text that is neither a grammar nor a lexicon.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{ReadOptions, bytes_of, decode};
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::notation::rows;

/// Any text, such as strings to parse, decoded as a grammar would be: in NFC, with `\n` line ends.
#[derive(Clone, Debug)]
pub struct Text {
    pub(crate) file: Arc<SourceFile>,
    warning: Option<Diagnostic>,
}

impl Text {
    /// Reads a file. Of the options, only the files, the encoding and the limit on its size count.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::decode(&path.display().to_string(), &options.files.read(path, options.limits)?, options)
    }

    /// Reads a stream to its end. `name` is what messages call it.
    pub fn from_reader(name: &str, source: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::decode(name, &bytes_of(source, name, options.limits)?, options)
    }

    fn decode(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        decode::decode(name, bytes, options.encoding.as_deref()).map(|(file, warning)| Self { file, warning })
    }

    /// The decoded text.
    pub fn as_str(&self) -> &str {
        &self.file.text
    }

    /// If it is a table with a column of languages: their names, in the order of their first rows.
    pub fn languages(&self, options: &ReadOptions) -> Vec<String> {
        rows::languages(&self.file, options)
    }

    /// A warning if its encoding had to be guessed.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.warning.as_slice()
    }
}
