//! The flags that say where a written grammar or lexicon goes, and in what form.

use std::path::{Path, PathBuf};

use super::output::{Staged, is_replaced, say};
use super::strict::Strict;
use crate::{Diagnostic, Format, Result, WriteOptions, Written};

#[derive(clap::Args)]
pub(super) struct Destination {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// For openfst: where the symbol table goes [default: the output path with .syms added]
    #[arg(long, value_name = "PATH")]
    symbols: Option<PathBuf>,
    /// Write exponents as tokens without white space. mgtdb and directional imply it
    #[arg(long)]
    tokens: bool,
    /// For cfg: write only what NLTK loads, without meanings, categories and the joining text
    #[arg(long)]
    nltk: bool,
}

impl Destination {
    pub fn options(&self, format: Format) -> WriteOptions {
        let mut options = WriteOptions::from(format);
        options.tokens = self.tokens;
        options.nltk = self.nltk;
        options.commas = self.output.as_deref().and_then(Path::extension).is_some_and(|ending| ending == "csv");
        options
    }

    /// The notation that the file's ending stands for, if mgc writes it.
    pub fn format_of_ending(&self) -> Option<Format> {
        self.output.as_ref().and_then(Format::of_ending).filter(|format| format.check_writable().is_ok())
    }

    /// Where the results go under this `--to`.
    pub fn paths(&self, to: Option<Format>) -> Vec<PathBuf> {
        let symbols = if to == Some(Format::Openfst) { self.symbols_path() } else { self.symbols.clone() };
        self.output.iter().cloned().chain(symbols).collect()
    }

    fn symbols_path(&self) -> Option<PathBuf> {
        self.symbols.clone().or_else(|| {
            let mut path = self.output.clone().filter(|path| is_replaced(path))?;
            path.as_mut_os_string().push(".syms");
            Some(path)
        })
    }

    pub fn deliver(&self, written: &Written, strict: &Strict) -> Result<()> {
        written.notes.iter().for_each(say);
        if strict.withholds(self.output.as_deref()) || strict.withholds(self.symbols.as_deref()) {
            return Ok(());
        }
        let text = Staged::new(self.output.as_deref(), &written.text)?;
        let Some(table) = &written.symbols else { return text.commit() };
        let Some(path) = self.symbols_path() else {
            say(Diagnostic::note("no symbol table is written").help("name a file for it with --symbols, or use -o"));
            return text.commit();
        };
        let mut both = [Staged::new(Some(&path), table)?, text];
        // What can still fail goes first.
        both.sort_by_key(Staged::is_file);
        both.into_iter().try_for_each(Staged::commit)?;
        say(format!("the symbol table is in {}", path.display()));
        Ok(())
    }
}

/// Says that the ending of `-o` chose another format than the `usual` one.
pub(super) fn note_ending(chosen: &str, usual: &str) {
    say(Diagnostic::note(format!("the ending of -o chooses {chosen}")).help(format!("for {usual}, pass --to {usual}")));
}
