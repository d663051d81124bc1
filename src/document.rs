//! A grammar or a lexicon that has been read, and what can be asked of it.

pub(crate) mod corpora;
pub(crate) mod sizes;

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use itertools::Itertools;
use num_bigint::BigUint;

use crate::compile::{self, Compiled};
use crate::language::derive::Language;
use crate::language::generate::Generator;
use crate::language::parser::Parser;
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limits;
use crate::notation::format::Format;
use crate::notation::input::{self, ReadOptions};
use crate::notation::output;
use crate::optimize::options::CompileOptions;
use crate::verify::lint;
use crate::verify::{self, Verdict};

/// A grammar or a lexicon, in any notation.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) name: String,
    pub(crate) content: Content,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) limits: Limits,
}

impl From<Lexicon> for Document {
    fn from(lexicon: Lexicon) -> Self {
        Self {
            name: "the lexicon".to_owned(),
            content: Content::Lexicon(lexicon),
            warnings: Vec::new(),
            limits: Limits::default(),
        }
    }
}

impl Document {
    /// Reads a file, and the files beside it that it imports.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        input::read(&path.display().to_string(), &input::bytes_at(path, options.limits)?, Some(path), options)
    }

    /// Reads bytes in any encoding. `name` is what messages call them.
    pub fn from_bytes(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        input::read(name, bytes, None, options)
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
            let names = corpora::CORPORA.iter().map(|corpus| corpus.name).join(", ");
            return Err(Diagnostic::error(format!("there is no corpus `{name}`"))
                .help(format!("the corpora are {names}"))
                .into());
        };
        Self::from_bytes(&format!("{}{}", corpora::PREFIX, corpus.name), corpus.text.as_bytes(), options)
    }

    /// The warnings and notes from reading it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The lexicon, unless it is a grammar.
    pub fn lexicon(&self) -> Option<&Lexicon> {
        match &self.content {
            Content::Lexicon(lexicon) => Some(lexicon),
            Content::Grammar { .. } => None,
        }
    }

    /// Builds a lexicon with the same language and meanings, and verifies it.
    pub fn compile(&self, options: &CompileOptions) -> Result<Compiled> {
        compile::compile(self, options)
    }

    /// Decides whether the two have the same strings. Meanings play no part.
    pub fn compare(&self, other: &Self) -> Result<Verdict> {
        let (ours, theirs) = (self.language(false)?, other.language(false)?);
        if ours.grammar().is_none()
            && self.lexicon().zip(other.lexicon()).is_some_and(|(a, b)| verify::same_items(a, b))
        {
            return Ok(Verdict::Equal(verify::Proof::Structure));
        }
        verify::compare(&ours, &theirs, &[], self.limits)
    }

    /// The mistakes in a lexicon. An [error](crate::Severity::Error) among them changes the
    /// language or kills an item. A grammar has none beyond its [warnings](Self::warnings).
    pub fn mistakes(&self) -> Result<Vec<Diagnostic>> {
        self.lexicon().map_or(Ok(Vec::new()), |lexicon| Ok(lint::check(lexicon, self.limits)?.findings))
    }

    /// Prepares to parse any number of strings.
    pub fn parser(&self) -> Result<Parser<'_>> {
        Parser::new(self)
    }

    /// The number of distinct strings, or `None` if there are infinitely many.
    pub fn count(&self) -> Result<Option<BigUint>> {
        Generator::new(&self.language(false)?, None, self.limits).count()
    }

    /// Visits the strings of at most `max_length` characters, shortest first, until `visit` breaks off.
    pub fn generate(&self, max_length: Option<usize>, mut visit: impl FnMut(&str) -> ControlFlow<()>) -> Result<()> {
        Generator::new(&self.language(false)?, max_length, self.limits).list(&mut visit)
    }

    /// The text in another notation. A grammar must be compiled before it can be written as a lexicon.
    pub fn write(&self, format: Format) -> Result<String> {
        Ok(output::document(self, format)?.text)
    }

    pub(crate) fn language(&self, meanings: bool) -> Result<Language<'_>> {
        match &self.content {
            Content::Grammar { grammar, .. } => Ok(Language::ContextFree(Cow::Borrowed(grammar))),
            Content::Lexicon(lexicon) => Language::of_lexicon(lexicon, meanings, self.limits),
        }
    }

    /// The grammar itself, or the one recovered from a lexicon.
    pub(crate) fn grammar(&self) -> Result<Cow<'_, Grammar>> {
        match &self.content {
            Content::Grammar { grammar, .. } => Ok(Cow::Borrowed(grammar)),
            Content::Lexicon(lexicon) => Ok(Cow::Owned(recover::real(lexicon, self.limits)?.tidied)),
        }
    }
}
