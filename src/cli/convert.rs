//! `mgc convert`

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::destination::Destination;
use super::input::Input;
use super::output;
use crate::{Diagnostic, Format, Level, Result};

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
    arguments.to.check_writable()?;
    let document = arguments.input.open(&arguments.file)?;
    let options = arguments.destination.options(arguments.to);
    let written = if document.lexicon().is_some() || !arguments.to.needs_lexicon() {
        document.export(&options)?
    } else {
        arguments.destination.spare(&arguments.file)?;
        output::say(Diagnostic::note(format!(
            "{} is a notation for lexica, so the grammar is compiled at -O0",
            arguments.to
        )));
        document.compile(&Level::O0.into())?.export(&options)?
    };
    arguments.destination.deliver(&written).map(|()| Status::Yes)
}
