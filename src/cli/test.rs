//! `mgc test`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::Status;
use super::answer::Answer;
use super::input::Input;
use super::output::counted;
use crate::{Miss, Result, Tested};

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    pub file: PathBuf,
    /// One sentence a line. `*` marks a bad one, and a meaning may follow a tab
    pub judgments: PathBuf,
    #[command(flatten)]
    pub answer: Answer,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(Arguments { file, judgments: path, answer, input }: &Arguments) -> Result<Status> {
    let Tested { judgments, misses, .. } = input.open(file)?.test(&input.text(path)?)?;
    let shown = |Miss { line, message, evidence, .. }: &Miss| {
        let evidence = evidence.iter().flat_map(|evidence| evidence.lines()).map(|line| format!("  {line}\n"));
        format!("{}:{line}: {message}\n{}", path.display(), evidence.format(""))
    };
    let text = if answer.is_json() {
        json!({"format": "mgc-test", "version": 1, "judgments": judgments, "misses": misses}).to_string()
    } else {
        format!("{}{}, {} missed", misses.iter().map(shown).join(""), counted(judgments, "judgment"), misses.len())
    };
    input.strict.deliver(answer.path(), &(text + "\n"))?;
    Ok(if misses.is_empty() { Status::Yes } else { Status::No })
}
