//! Gathers a reader's messages, so that one run reports all of a file's errors.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{ReadOptions, accents, decode};
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result, Severity, SourceFile, counted, nearest};
use crate::model::lexicon::{DEFAULT_START, Item, Lexicon};
use crate::model::meaning::Term;

/// The most errors, or warnings of one kind, that one file reports in full.
const MOST_REPORTED: usize = 100;

/// The most categories that are suggested as the start.
const MOST_SUGGESTED: usize = 5;

/// One reader's input, and the messages that it gathers.
pub(crate) struct Reading<'a> {
    pub options: &'a ReadOptions,
    /// Where the file lies, if it is one.
    pub path: Option<&'a Path>,
    /// The other files that went into the result.
    pub imported: Vec<PathBuf>,
    /// For a table, the line that says how it is read.
    pub layout: Option<String>,
    /// The rows of a table that are marked as predicted.
    pub guesses: Vec<(String, Term)>,
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    unreported: usize,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions, path: Option<&'a Path>) -> Self {
        Self {
            options,
            path,
            imported: Vec::new(),
            layout: None,
            guesses: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            unreported: 0,
        }
    }

    /// The text of a grammar or a lexicon. Doubts about it are kept as warnings.
    pub fn decode(&mut self, name: &str, bytes: &[u8]) -> Result<Arc<SourceFile>> {
        let (file, of_encoding) = decode::as_saved(name, bytes, self.options.encoding.as_deref())?;
        let (file, of_accents) = accents::normalize(file);
        of_encoding.into_iter().chain(of_accents).for_each(|doubt| self.report(doubt));
        Ok(file)
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The failure with all messages so far in front, since a guessed encoding may explain it.
    pub fn explained(&mut self, error: &Error) -> Error {
        Error::new(
            error.kind(),
            [&self.take_warnings(), &std::mem::take(&mut self.errors), error.diagnostics()].concat(),
        )
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        let list = if diagnostic.severity() == Severity::Error { &mut self.errors } else { &mut self.warnings };
        if list.len() < MOST_REPORTED { list.push(diagnostic) } else { self.unreported += 1 }
    }

    /// Keeps an input error for later, so that reading goes on. Any other failure ends it.
    pub fn recover<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error) if error.kind() == ErrorKind::Input => {
                error.diagnostics().iter().for_each(|diagnostic| self.report(diagnostic.clone()));
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        let mut warnings = std::mem::take(&mut self.warnings);
        if self.unreported > 0 {
            warnings.push(Diagnostic::note(format!(
                "{} not shown",
                counted(std::mem::take(&mut self.unreported), "more message")
            )));
        }
        warnings
    }

    /// Fails with everything gathered, if there was an error.
    pub fn finish(&mut self) -> Result<()> {
        if self.errors.is_empty() {
            return Ok(());
        }
        let mut all = self.take_warnings();
        self.errors.sort_by_key(Diagnostic::place);
        all.append(&mut self.errors);
        Err(Error::new(ErrorKind::Input, all))
    }

    /// Settles the start and the joining text of a lexicon that has been read.
    pub fn finish_lexicon(&mut self, mut lexicon: Lexicon, start: Option<&str>, file: &SourceFile) -> Result<Content> {
        self.finish()?;
        let name = self.options.start.as_deref().or(start).unwrap_or(DEFAULT_START);
        match lexicon.categories.get(name).or_else(|| lexicon.categories.get(&decode::normalized(name))) {
            Some(start) => lexicon.start = start,
            None => {
                let near = nearest(name, lexicon.categories.iter().map(|(_, name)| name));
                let help = near.map_or_else(|| likely_starts(&lexicon), |near| format!("did you mean `{near}`?"));
                self.report(
                    Diagnostic::error(format!("{} has no item of the start category `{name}`", file.name)).help(help),
                );
            }
        }
        if let Some(join) = &self.options.join {
            lexicon.join.clone_from(join);
        }
        lexicon.fuses_heads &= !lexicon.join.is_empty() && lexicon.movable_heads().contains(&true);
        if self.options.numbered_empty {
            let numbered = lexicon.items.iter_mut().filter(|item| super::is_numbered_empty(&item.exponent));
            numbered.for_each(|item| item.exponent.clear());
        }
        if self.options.drop_meanings {
            lexicon.items.iter_mut().for_each(|item| item.meaning = Term::Nothing);
        } else if lexicon.has_meanings() {
            let silent = lexicon.items.iter_mut().filter(|item| item.meaning.is_nothing() && item.kind().is_adapter());
            silent.for_each(|adapter| adapter.meaning = Term::identity());
        }
        self.finish().map(|()| Content::Lexicon(lexicon))
    }
}

/// Help for a missing start. It is most likely a category that no item of another category selects.
fn likely_starts(lexicon: &Lexicon) -> String {
    let selected: FxHashSet<_> = (lexicon.items.iter())
        .flat_map(|item| item.selectors().filter(|&selected| Some(selected) != item.category()))
        .collect();
    let all = lexicon.items.iter().filter_map(Item::category).unique().collect_vec();
    let tops = all.iter().copied().filter(|category| !selected.contains(category)).collect_vec();
    let (lead, likely) =
        if tops.is_empty() { ("the categories are", all) } else { ("no other category selects", tops) };
    let more = if likely.len() > MOST_SUGGESTED { ", …" } else { "" };
    let mut names = likely.iter().take(MOST_SUGGESTED).map(|&category| format!("`{}`", &lexicon.categories[category]));
    let advice = "name the start category with --start";
    if likely.is_empty() { advice.to_owned() } else { format!("{advice}; {lead} {}{more}", names.join(", ")) }
}
