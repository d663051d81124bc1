//! `mgc learn`

use std::path::PathBuf;

use clap::Args;

use super::input::Input;
use super::{Status, output};
use crate::{Format, Result};

#[derive(Args)]
pub(super) struct Arguments {
    /// The table: rows of a meaning and a text, as CSV or TSV, or texts alone
    #[arg(value_name = "TABLE")]
    pub file: PathBuf,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let learned = arguments.input.open(&arguments.file)?.learn()?;
    arguments.input.strict.deliver(arguments.output.as_deref(), &learned.write(Format::Cfg)?)?;
    if !learned.warnings().is_empty() {
        output::say("rows that break a pattern, as irregular words and typing slips do:");
    }
    for note in learned.warnings() {
        let place = note.line().map(|line| format!("{}:{line}: ", learned.name())).unwrap_or_default();
        output::say(format!("  {place}{}", note.message()));
    }
    let what = if learned.has_meanings() { "strings and meanings" } else { "strings" };
    output::say(match learned.extension() {
        Some(_) => {
            "proved: the grammar has every row with its meaning. `mgc elicit` says which guesses to check".to_owned()
        }
        None => format!("proved exact: the grammar has the table's {what}, and no others"),
    });
    Ok(Status::Yes)
}
