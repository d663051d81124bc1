//! The flags that say where a written grammar or lexicon goes, and in what form.

use std::path::{Path, PathBuf};

use super::output::{Staged, say};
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
}

impl Destination {
    pub fn options(&self, format: Format) -> WriteOptions {
        let mut options = WriteOptions::from(format);
        options.tokens = self.tokens;
        options
    }

    /// Refuses to put a compiled lexicon in the place of its grammar.
    pub fn spare(&self, source: &Path) -> Result<()> {
        let target = self.output.as_ref().and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
        if target.is_some() && target == source.canonicalize().ok() {
            let message = Diagnostic::error(format!("the output would replace the input {}", source.display()));
            return Err(message.help("give -o another path").into());
        }
        Ok(())
    }

    /// Warns if the file's ending promises another notation than `plain`, since it chooses none.
    pub fn check_ending(&self) {
        let promised = self.output.as_ref().and_then(Format::of_ending);
        let Some(promised) = promised.filter(|&format| format != Format::Plain && format.check_writable().is_ok())
        else {
            return;
        };
        let message = Diagnostic::warning("the plain notation is written, whatever the file's ending");
        say(message.help(format!("for {promised}, pass --to {promised}")));
    }

    pub fn deliver(&self, written: &Written) -> Result<()> {
        written.notes.iter().for_each(say);
        let text = Staged::new(self.output.as_deref(), &written.text)?;
        let Some(table) = &written.symbols else { return text.commit() };
        let beside = self.output.clone().filter(|_| text.is_file()).map(|mut path| {
            path.as_mut_os_string().push(".syms");
            path
        });
        let Some(path) = self.symbols.as_ref().or(beside.as_ref()) else {
            say(Diagnostic::note("no symbol table is written").help("name a file for it with --symbols, or use -o"));
            return text.commit();
        };
        let mut both = [Staged::new(Some(path), table)?, text];
        // What can still fail goes first.
        both.sort_by_key(Staged::is_file);
        both.into_iter().try_for_each(Staged::commit)?;
        say(format!("the symbol table is in {}", path.display()));
        Ok(())
    }
}
