//! The flags that say where a written grammar or lexicon goes, and in what form.

use std::path::{Path, PathBuf};

use super::output::{Staged, say};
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

    /// Refuses to put a compiled lexicon in the place of its grammar.
    pub fn spare(&self, source: &Path) -> Result<()> {
        spare(source, self.output.as_deref())
    }

    /// The notation that the file's ending stands for, if mgc writes it. Since nobody asked for it by name,
    /// it may not replace the `source` by a grammar.
    pub fn format_of_ending(&self, source: &Path) -> Result<Option<Format>> {
        let format = self.output.as_ref().and_then(Format::of_ending).filter(|format| format.check_writable().is_ok());
        if format.is_some_and(|format| !format.needs_lexicon()) {
            self.spare(source)?;
        }
        Ok(format)
    }

    pub fn deliver(&self, written: &Written, strict: &Strict) -> Result<()> {
        written.notes.iter().for_each(say);
        if strict.withholds(self.output.as_deref()) || strict.withholds(self.symbols.as_deref()) {
            return Ok(());
        }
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

/// Fails if writing to `output` would replace `source`.
pub(super) fn spare(source: &Path, output: Option<&Path>) -> Result<()> {
    let target = output.and_then(|path| path.canonicalize().ok()).filter(|path| path.is_file());
    // Where the system has this link, it leads to the file that standard input was redirected from.
    let real = if source == Path::new("-") { Path::new("/dev/stdin") } else { source };
    if target.is_some() && target == real.canonicalize().ok() {
        let message = Diagnostic::error(format!("the output would replace the input {}", source.display()));
        return Err(message.help("give -o another path").into());
    }
    Ok(())
}

/// Says that the ending of `-o` chose another format than the `usual` one.
pub(super) fn note_ending(chosen: &str, usual: &str) {
    say(Diagnostic::note(format!("the ending of -o chooses {chosen}")).help(format!("for {usual}, pass --to {usual}")));
}
