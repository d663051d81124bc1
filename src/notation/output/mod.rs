//! What all writers share, and the one way to them.

mod names;
pub(crate) mod portability;

use std::borrow::Cow;

use super::Format;
use super::table::Writer;
use crate::language::{recover, tokens};
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::extension::Extension;
use crate::model::lexicon::{Lexicon, Signs};
use crate::model::meaning::Term;
use crate::model::text::quoted;
pub(super) use names::FeatureNames;

/// How to write a grammar or a lexicon.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The notation.
    pub format: Format,
    /// Whether exponents become [tokens](crate::Parse::tokens), joined by a space. `mgtdb` and `directional` imply it.
    pub tokens: bool,
    /// Whether commas part the cells of a table, in place of tabs.
    pub commas: bool,
    /// Whether `cfg` keeps to what NLTK loads, which has no meanings, categories or joining text.
    pub nltk: bool,
}

impl From<Format> for WriteOptions {
    fn from(format: Format) -> Self {
        Self { format, tokens: false, commas: false, nltk: false }
    }
}

/// A grammar or a lexicon as text, with what goes beside it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The text of the file.
    pub text: String,
    /// The symbol table of an OpenFst acceptor.
    pub symbols: Option<String>,
    /// What the notation could not hold, or what its reader must be told.
    pub notes: Vec<Diagnostic>,
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

/// What a writer gets beside the grammar or the lexicon.
pub(crate) struct Export<'a> {
    pub options: &'a WriteOptions,
    /// What the compiler knows of the lexicon, as the fields of the JSON report.
    pub report: &'a [(&'static str, serde_json::Value)],
    /// How the table that it comes from was continued.
    pub extension: Option<&'a Extension>,
    /// The rows that such a table marked as predicted when it was read.
    pub guesses: &'a [(String, Term)],
    pub budget: Budget,
}

/// `name` is what messages call the content.
pub(crate) fn write(name: &str, content: &Content, export: &Export<'_>) -> Result<Written> {
    let format = export.options.format;
    if export.options.nltk && format != Format::Cfg {
        return Err(Diagnostic::error(format!("--nltk is for cfg, and not for {format}")).help("pass --to cfg").into());
    }
    let mut written = if export.options.tokens || format.implies_tokens() {
        as_it_is(name, &in_tokens(content), export)?
    } else {
        as_it_is(name, content, export)?
    };
    if let (Some(extension), Format::Cfg | Format::Mcfg | Format::Plain) = (export.extension, format) {
        written.text += &format!("\n# Continued from a table: {}.\n", extension.caveat());
    }
    if let Content::Lexicon(lexicon) = content {
        if format.implies_tokens() && !export.options.tokens && !tokens::are_its_words(lexicon) {
            let message =
                Diagnostic::note("the exponents are written as tokens, which the parser takes parted by spaces");
            written.notes.push(message.help("`mgc parse --tokens` cuts a text into them"));
        }
        if format.is_for_other_parsers() {
            written.notes.extend(portability::doubt(lexicon, &export.budget));
        }
    }
    Ok(written)
}

fn in_tokens(content: &Content) -> Content {
    match content {
        Content::Lexicon(lexicon) => Content::Lexicon(tokens::lexicon(lexicon)),
        Content::Tuples { grammar, written_rules } => {
            Content::Tuples { grammar: tokens::tuples(grammar), written_rules: *written_rules }
        }
        Content::Grammar { grammar, written_rules, .. } => {
            Content::Grammar { grammar: tokens::grammar(grammar), written_rules: *written_rules, rows: None }
        }
    }
}

fn as_it_is(name: &str, content: &Content, export: &Export<'_>) -> Result<Written> {
    let format = export.options.format;
    match (format.writer()?, content) {
        (Writer::Grammar(write), _) => {
            write(recover::of_content(content, &export.budget)?.ok_or_else(recover::not_context_free)?.as_ref(), export)
        }
        (Writer::Tuples(write), Content::Lexicon(_)) => write(&recover::as_tuples(content, &export.budget)?, export),
        (Writer::Tuples(write), _) => write(&content.tuples(&export.budget)?, export),
        (Writer::Lexicon(write), Content::Lexicon(lexicon)) => write(lexicon, export),
        (Writer::Lexicon(_), _) => {
            let message = Diagnostic::error(format!("{name} is a grammar, and {format} is a notation for lexica"));
            Err(message.help("compile it first").into())
        }
    }
}

/// The lexicon for a notation that has the paper's features and `signs`, without sides that say nothing.
pub(super) fn within<'a>(
    lexicon: &'a Lexicon,
    format: Format,
    signs: &Signs,
    adjoins: bool,
) -> Result<Cow<'a, Lexicon>> {
    let mut lexicon = Cow::Borrowed(lexicon);
    if !lexicon.is_basic() {
        lexicon.to_mut().drop_needless_sides();
    }
    let lacking = lexicon.features().find(|&own| own.basic() != own && own.sign().on("", signs).is_none());
    let lacking = match lacking {
        Some(feature) => format!("the feature `{}`", lexicon.signed(feature)),
        None if lexicon.fuses_heads => "heads that make one word".to_owned(),
        None if !adjoins && !lexicon.adjunctions.is_empty() => "adjunction".to_owned(),
        None => return Ok(lexicon),
    };
    let help =
        "plain and json hold every lexicon, and `mgc compile` without --variant gives one that any notation holds";
    Err(Diagnostic::error(format!("the {format} notation has no way to write {lacking}")).help(help).into())
}

pub(super) fn unwritable(exponent: &str, format: Format, help: &str) -> Error {
    Diagnostic::error(format!("the exponent {} cannot be written in the {format} notation", quoted(exponent, '"')))
        .help(help)
        .into()
}
