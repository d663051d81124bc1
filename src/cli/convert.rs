//! `mgc convert`

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::destination::Destination;
use super::input::Input;
use super::output;
use crate::model::error::{Diagnostic, Result};
use crate::notation::format::Format;
use crate::notation::output as write;
use crate::optimize::options::Level;

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    file: PathBuf,
    /// The notation to write: cfg, plain, json, prolog, brackets, latex, mgtdb, directional or openfst
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    to: Format,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    write::check_writable(arguments.to)?;
    let document = arguments.input.open(&arguments.file)?;
    let written = if document.lexicon().is_some() || matches!(arguments.to, Format::Cfg | Format::Openfst) {
        write::document(&document, arguments.to)?
    } else {
        arguments.destination.spare(&arguments.file)?;
        output::say(Diagnostic::note(format!(
            "{} is a notation for lexica, so the grammar is compiled at -O0",
            arguments.to
        )));
        write::compiled(&document.compile(&Level::O0.into())?, arguments.to, document.limits)?
    };
    arguments.destination.deliver(&written).map(|()| Status::Yes)
}
