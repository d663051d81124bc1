//! Grammars, lexica and trees as text: one writer for each notation.

mod names;

use super::{brackets, directional, json, latex, mgtdb, openfst, prolog};
use crate::compile::Compiled;
use crate::document::Document;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limits;
use crate::model::text::quoted;
use crate::notation::format::Format;
pub(super) use names::FeatureNames;

#[derive(Default)]
pub(crate) struct Written {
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

pub(crate) fn check_writable(format: Format) -> Result<()> {
    match format {
        Format::Compact | Format::Tuples | Format::Jsgf | Format::Srgs | Format::Bnf | Format::Rbnf => {
            Err(Diagnostic::error(format!("mgc reads the {format} notation but does not write it"))
                .help("a grammar is written as cfg")
                .into())
        }
        _ => Ok(()),
    }
}

pub(crate) fn document(document: &Document, format: Format) -> Result<Written> {
    check_writable(format)?;
    match (format, document.lexicon()) {
        (Format::Cfg, _) => Ok(document.grammar()?.to_string().into()),
        (Format::Openfst, _) => openfst::write(&*document.grammar()?, document.limits),
        (_, Some(own)) => lexicon(own, format, None),
        (_, None) => {
            let message =
                Diagnostic::error(format!("{} is a grammar, and {format} is a notation for lexica", document.name));
            Err(message.help("compile it first").into())
        }
    }
}

pub(crate) fn compiled(compiled: &Compiled, format: Format, limits: Limits) -> Result<Written> {
    match format {
        Format::Json => lexicon(compiled.lexicon(), format, Some(compiled)),
        _ => document(&Document { limits, ..compiled.lexicon().clone().into() }, format),
    }
}

fn lexicon(lexicon: &Lexicon, format: Format, report: Option<&Compiled>) -> Result<Written> {
    match format {
        Format::Json => Ok(json::write(lexicon, report).into()),
        Format::Prolog => Ok(prolog::write(lexicon).into()),
        Format::Brackets => brackets::write(lexicon),
        Format::Latex => Ok(latex::lexicon(lexicon).into()),
        Format::Mgtdb => Ok(mgtdb::write(lexicon).into()),
        Format::Directional => directional::write(lexicon),
        _ => Ok(lexicon.to_string().into()),
    }
}

pub(super) fn unwritable(exponent: &str, format: Format, help: &str) -> Error {
    Diagnostic::error(format!("the exponent {} cannot be written in the {format} notation", quoted(exponent, '"')))
        .help(help)
        .into()
}
