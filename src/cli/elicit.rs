//! `mgc elicit`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::input::Input;
use super::output::counted;
use super::{Status, output};
use crate::{Diagnostic, Question, Result};

/// About as many as one asks a speaker at a sitting.
const USUAL_LIMIT: usize = 40;

#[derive(Args)]
pub(super) struct Arguments {
    /// The numerals so far. Without them, a questionnaire for an unknown language is printed
    #[arg(value_name = "TABLE")]
    pub file: Option<PathBuf>,
    /// Print at most K numbers [default: 40 for a table]
    #[arg(long, value_name = "K")]
    limit: Option<usize>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let last = arguments.input.extend.ok_or_else(|| {
        Diagnostic::error("no last number is named").help("say how far the numerals should go, as in --extend 999")
    })?;
    let (questions, limit) = match &arguments.file {
        Some(path) => (arguments.input.open(path)?.elicit(last)?, arguments.limit.unwrap_or(USUAL_LIMIT)),
        None => (Question::first(last), arguments.limit.unwrap_or(usize::MAX)),
    };
    let line = |Question { number, predicted, .. }: &Question| match predicted {
        Some(text) => format!("{number}\t{text}\n"),
        None => format!("{number}\n"),
    };
    arguments.input.strict.deliver(arguments.output.as_deref(), &questions.iter().take(limit).map(line).join(""))?;
    if questions.is_empty() {
        output::say("nothing is in doubt: each kind of number has a row, and the analyses that were tried agree");
    } else if questions.len() > limit {
        let more = counted(questions.len() - limit, "more number");
        output::say(
            Diagnostic::note(format!("{more} in doubt")).help("add the answers and ask again, or raise --limit"),
        );
    }
    Ok(Status::Yes)
}
