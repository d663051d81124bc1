//! `--strict`: what is otherwise only a doubt makes the run fail.

use std::path::Path;
use std::sync::OnceLock;

use super::Status;
use super::output::{self, say};
use crate::{Diagnostic, Result, Severity};

#[derive(clap::Args)]
pub(super) struct Strict {
    /// Exit with 1 on a warning about the input or an unproved result, and write no file
    #[arg(long)]
    strict: bool,
    /// The first reason to fail.
    #[arg(skip)]
    reason: OnceLock<&'static str>,
}

impl Strict {
    pub fn doubt(&self, reason: &'static str) {
        if self.strict {
            self.reason.get_or_init(|| reason);
        }
    }

    /// Takes note of messages about the input.
    pub fn heed(&self, messages: &[Diagnostic]) {
        if messages.iter().any(|message| message.severity() == Severity::Warning) {
            self.doubt("there is a warning about the input");
        }
    }

    /// Shows messages about the input, and takes note of them.
    pub fn show(&self, messages: &[Diagnostic]) {
        messages.iter().for_each(say);
        self.heed(messages);
    }

    /// Takes note of a result without a proof, and gives the status that stands for it.
    pub fn unproved(&self) -> Status {
        self.doubt("the result is not proved");
        if self.strict { Status::No } else { Status::Limited }
    }

    /// Whether the run fails, so that the file at `path` must not be written. A note then says so.
    pub fn withholds(&self, path: Option<&Path>) -> bool {
        let Some(path) = path.filter(|path| self.reason.get().is_some() && *path != Path::new("-")) else {
            return false;
        };
        say(Diagnostic::note(format!("{} is not written", path.display())));
        true
    }

    pub fn deliver(&self, path: Option<&Path>, text: &str) -> Result<()> {
        if self.withholds(path) { Ok(()) } else { output::deliver(path, text) }
    }

    /// The status of the whole run.
    pub fn settle(&self, status: Status) -> Status {
        let Some(reason) = self.reason.get() else { return status };
        say(Diagnostic::error(format!("{reason}, and --strict is given")));
        status.max(Status::No)
    }
}
