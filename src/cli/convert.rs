//! `mgc convert`

use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::compile::heed_proof;
use super::destination::Destination;
use super::input::Input;
use super::output;
use crate::{Diagnostic, Format, Level, Result};

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    pub file: PathBuf,
    /// The notation to write: cfg, mcfg, table, plain, json, prolog, brackets, latex, mgtdb, directional or openfst [default: by the ending of -o]
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    pub to: Option<Format>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let format = arguments.to.or(arguments.destination.format_of_ending()).ok_or_else(|| {
        Diagnostic::error("no notation to write is named")
            .help("pass --to FORMAT, or give -o a path with an ending such as .cfg, .mg or .json")
    })?;
    format.check_writable()?;
    let document = arguments.input.open(&arguments.file)?;
    let options = arguments.destination.options(format);
    let written = if document.lexicon().is_some() || !format.needs_lexicon() {
        document.export(&options)?
    } else {
        output::say(Diagnostic::note(format!("{format} is a notation for lexica, so the grammar is compiled at -O0")));
        let compiled = document.compile(&Level::O0.into())?;
        heed_proof(&compiled, &arguments.input.strict);
        compiled.export(&options)?
    };
    arguments.destination.deliver(&written, &arguments.input.strict).map(|()| Status::Yes)
}
