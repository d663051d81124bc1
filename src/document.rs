//! A grammar or a lexicon that has been read, and what can be asked of it.

mod compiled;
pub(crate) mod corpora;
pub(crate) mod differences;
mod footing;
pub(crate) mod judgments;
pub(crate) mod learn;
mod serialize;
pub(crate) mod sizes;
pub(crate) mod strings;

use std::borrow::Cow;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use num_bigint::BigUint;
use rayon::prelude::*;

use crate::compile::{self, Compiled, again};
use crate::language::derive::Language;
use crate::language::parser::Parser;
use crate::language::recover;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, ErrorKind, Result};
use crate::model::extension::Extension;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::meaning::Term;
use crate::notation::Format;
use crate::notation::input::{self, Outcome, ReadOptions, Source};
use crate::notation::output::{self, Export, WriteOptions, Written};
use crate::optimize::options::CompileOptions;
use crate::passes::Pass;
use crate::verify::lint::{self, Checked};
use crate::verify::meanings::{self, Meanings};
use crate::verify::{self, Proof, Verdict};
use corpora::Published;
use strings::Selection;

/// A grammar or a lexicon, in any notation.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) name: String,
    pub(crate) content: Arc<Content>,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) layout: Option<String>,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) budget: Budget,
    /// For a built-in grammar, its sizes in the paper.
    pub(crate) published: Option<Published>,
    /// It stays with the lexicon of a table that was continued.
    pub(crate) extension: Option<Arc<Extension>>,
    /// The rows that its table marks as predicted.
    pub(crate) guesses: Arc<[(String, Term)]>,
}

impl From<Lexicon> for Document {
    fn from(lexicon: Lexicon) -> Self {
        Self {
            name: "the lexicon".to_owned(),
            content: Content::Lexicon(lexicon).into(),
            warnings: Vec::new(),
            layout: None,
            files: Vec::new(),
            budget: Budget::default(),
            published: None,
            extension: None,
            guesses: Arc::default(),
        }
    }
}

impl Document {
    /// What stands before the name of a built-in grammar where a file name is expected.
    pub const CORPUS_PREFIX: &str = "corpus:";

    /// Reads a file, and the files beside it that it imports.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::read(Source::Path(path.as_ref()), options)
    }

    /// Reads bytes in any encoding. `name` is what messages call them.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        Self::read(Source::Bytes(name, bytes), options)
    }

    /// Reads a stream to its end. `name` is what messages call it.
    pub fn from_reader(name: &str, source: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::from_bytes(name, &input::bytes_of(source, name, options.limits)?, options)
    }

    /// Reads any source.
    pub fn read(source: Source<'_>, options: &ReadOptions) -> Result<Self> {
        input::read(source, options).and_then(|outcome| Self::of(source, outcome, options))
    }

    /// Reads each language of a table, and each sheet of a workbook. Where there are several, each has its name.
    pub fn read_each(source: Source<'_>, options: &ReadOptions) -> Vec<(Option<String>, Result<Self>)> {
        let all = input::read_each(source, options).unwrap_or_else(|error| vec![(None, Err(error))]);
        all.into_par_iter()
            .map(|(name, read)| (name, read.and_then(|outcome| Self::of(source, outcome, options))))
            .collect()
    }

    fn of(
        source: Source<'_>,
        Outcome { content, warnings, layout, guesses, files }: Outcome,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (name, content, budget, guesses) = (source.name(), content.into(), options.limits.into(), guesses.into());
        let document =
            Self { name, content, warnings, layout, files, budget, published: None, extension: None, guesses };
        match options.extend {
            Some(last) if document.layout.is_some() => document.extend(last),
            _ => Ok(document),
        }
    }

    /// Reads text.
    pub fn from_text(text: &str, options: &ReadOptions) -> Result<Self> {
        Self::from_bytes(
            "<text>",
            text.as_bytes(),
            &ReadOptions { encoding: Some("utf-8".to_owned()), ..options.clone() },
        )
    }

    /// Reads one of the built-in grammars, such as `sorbian-clock`.
    pub fn corpus(name: &str, options: &ReadOptions) -> Result<Self> {
        let Some(corpus) = corpora::find(name) else {
            let names = Self::corpus_names().join(", ");
            return Err(Diagnostic::error(format!("there is no corpus `{name}`"))
                .help(format!("the corpora are {names}"))
                .into());
        };
        let document =
            Self::from_bytes(&format!("{}{}", Self::CORPUS_PREFIX, corpus.name), corpus.text.as_bytes(), options)?;
        Ok(Self { published: Some(corpus.published), ..document })
    }

    /// The names of the built-in grammars, in the order of the paper's table.
    pub fn corpus_names() -> impl Iterator<Item = &'static str> {
        corpora::CORPORA.iter().map(|corpus| corpus.name)
    }

    /// The same document, with which all work ends soon after `flag` is set, as [`Stopped`](crate::ErrorKind::Stopped).
    /// That holds for its parsers too. For a search that returns its best so far, see [`CompileOptions::interrupt`].
    pub fn stopped_by(&self, flag: Arc<AtomicBool>) -> Self {
        let mut document = self.clone();
        document.budget.abort = Some(flag);
        document
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The files that it was read from: the one that was [opened](Self::open), and then those that it imports.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// The warnings and notes from reading it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// For a table, one line that says which rows and columns were read, and as what.
    pub fn layout(&self) -> Option<&str> {
        self.layout.as_deref()
    }

    /// The lexicon, unless it is a grammar.
    pub fn lexicon(&self) -> Option<&Lexicon> {
        match &*self.content {
            Content::Lexicon(lexicon) => Some(lexicon),
            Content::Grammar { .. } | Content::Tuples { .. } => None,
        }
    }

    /// The text that stands between its terminals or exponents.
    pub fn join(&self) -> &str {
        match &*self.content {
            Content::Grammar { grammar, .. } => &grammar.join,
            Content::Tuples { grammar, .. } => &grammar.join,
            Content::Lexicon(lexicon) => &lexicon.join,
        }
    }

    /// Whether any rule or item has a meaning.
    pub fn has_meanings(&self) -> bool {
        match &*self.content {
            Content::Grammar { grammar, .. } => grammar.has_meanings(),
            Content::Tuples { grammar, .. } => grammar.has_meanings(),
            Content::Lexicon(lexicon) => lexicon.has_meanings(),
        }
    }

    /// Builds a lexicon with the same language and meanings, and verifies it. A table is [learned](Self::learn) first.
    pub fn compile(&self, options: &CompileOptions) -> Result<Compiled> {
        compile::compile(&self.content, self.extension.as_ref(), options, &self.budget)
    }

    /// The compiler's IR after one pass, as text. It is not verified, and its form may change.
    pub fn dump_after(&self, pass: Pass, options: &CompileOptions) -> Result<String> {
        compile::dump(&self.content, self.extension.as_ref(), options, &self.budget, pass)
    }

    /// Decides whether the two have the same strings. Meanings play no part.
    /// Where that stays open and one is a lexicon, the other is compiled, in case the lexicon was made from it.
    pub fn compare(&self, other: &Self) -> Result<Verdict> {
        let verdict = self.languages(other, false).and_then(|sides| match sides {
            Some([ours, theirs]) => verify::compare(&ours, &theirs, &[], &self.budget),
            None => Ok(Verdict::Equal(Proof::Structure)),
        });
        let is_open = verdict.as_ref().map_or_else(
            |error| error.kind() == ErrorKind::Limit,
            |verdict| matches!(verdict, Verdict::Undecided { .. }),
        );
        if is_open && again::proves(&self.content, &other.content, false, &self.budget)? {
            return Ok(Verdict::Equal(Proof::Structure));
        }
        verdict
    }

    /// Decides whether each string has the same meanings in both. They should first be [compared](Self::compare)
    /// for their strings: one that only one has may go unnoticed here.
    pub fn compare_meanings(&self, other: &Self) -> Result<Meanings> {
        let meanings = self.languages(other, true).map(|sides| match sides {
            Some(sides) => meanings::compare(sides.each_ref(), &[], &self.budget),
            None if self.has_meanings() => Meanings::Proved,
            None => Meanings::Absent,
        });
        let is_open = meanings.as_ref().map_or_else(
            |error| error.kind() == ErrorKind::Limit,
            |meanings| matches!(meanings, Meanings::Unproved { .. }),
        );
        if is_open && again::proves(&self.content, &other.content, true, &self.budget)? {
            return Ok(Meanings::Proved);
        }
        meanings
    }

    /// The mistakes in a lexicon. An [error](crate::Severity::Error) among them changes the
    /// language or kills an item. A grammar has none beyond its [warnings](Self::warnings).
    pub fn mistakes(&self) -> Result<Vec<Diagnostic>> {
        Ok(self.check()?.map_or_else(Vec::new, |checked| checked.findings))
    }

    /// For a lexicon, its [mistakes](Self::mistakes) with the evidence for them.
    pub fn check(&self) -> Result<Option<Checked>> {
        self.lexicon().map(|lexicon| lint::check(lexicon, &self.budget)).transpose()
    }

    /// Prepares to parse any number of strings.
    pub fn parser(&self) -> Result<Parser<'_>> {
        Parser::new(&self.content, &self.budget)
    }

    /// The number of distinct strings, or `None` if there are infinitely many.
    pub fn count(&self) -> Result<Option<BigUint>> {
        self.strings(&Selection::default())?.count()
    }

    /// Visits the strings of at most `max_length` characters, shortest first, until `visit` breaks off.
    pub fn generate(&self, max_length: Option<usize>, visit: impl FnMut(&str) -> ControlFlow<()>) -> Result<()> {
        self.strings(&Selection { max_length, ..Selection::default() })?.list(visit)
    }

    /// The text in another notation. A grammar must be compiled before it can be written as a lexicon.
    pub fn write(&self, format: Format) -> Result<String> {
        Ok(self.written(&format.into())?.text)
    }

    /// As [`write`](Self::write), with the notes and the symbol table that go with the text.
    /// If a lexicon that is not portable is written as a lexicon, a warning names a string that other parsers lose.
    pub fn export(&self, options: &WriteOptions) -> Result<Written> {
        let mut written = self.written(options)?;
        // The notations for other parsers have that warning wherever they are written.
        if options.format.needs_lexicon() && !options.format.is_for_other_parsers() {
            written.notes.extend(self.lexicon().and_then(|lexicon| output::portability::doubt(lexicon, &self.budget)));
        }
        Ok(written)
    }

    fn written(&self, options: &WriteOptions) -> Result<Written> {
        let (extension, budget) = (self.extension.as_deref(), self.budget.clone());
        output::write(
            &self.name,
            &self.content,
            &Export { options, report: &[], extension, guesses: &self.guesses, budget },
        )
    }

    pub(crate) fn language(&self, meanings: bool) -> Result<Language<'_>> {
        Language::of(&self.content, meanings, &self.budget)
    }

    /// The languages of both, or `None` if their tuples are too many to unfold, but are proved equal as they are.
    fn languages<'a>(&'a self, other: &'a Self, meanings: bool) -> Result<Option<[Language<'a>; 2]>> {
        let error = match self.language(meanings).and_then(|ours| Ok([ours, other.language(meanings)?])) {
            Ok(both) => return Ok(Some(both)),
            Err(error) => error,
        };
        let (ours, theirs) = (self.content.tuples(&self.budget)?, other.content.tuples(&self.budget)?);
        if verify::tuples::equal(&ours, &theirs, meanings, &self.budget) { Ok(None) } else { Err(error) }
    }

    /// The grammar itself, or the one recovered from a lexicon or from tuples.
    pub(crate) fn grammar(&self) -> Result<Cow<'_, Grammar>> {
        recover::of_content(&self.content, &self.budget)?.ok_or_else(recover::not_context_free)
    }
}
