//! `mgc check`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::input::{self, Input};
use super::output::counted;
use super::{Status, output};
use crate::{Checked, Diagnostic, Document, Proof, Result, Severity, Verdict, quote};

#[derive(Args)]
pub(super) struct Arguments {
    /// A grammar or lexicon
    file: PathBuf,
    /// Another, to compare its language with the first
    #[arg(value_name = "FILE")]
    other: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    input::check_standard_input([&arguments.file].into_iter().chain(&arguments.other))?;
    let first = arguments.input.open(&arguments.file)?;
    let (lines, status) = match &arguments.other {
        Some(other) => compare(&first, &arguments.input.open(other)?)?,
        None => look_for_mistakes(&first)?,
    };
    output::deliver(None, &(lines.join("\n") + "\n")).map(|()| status)
}

fn size(document: &Document) -> String {
    match document.count() {
        Ok(Some(count)) => counted(count, "string"),
        Ok(None) => "infinitely many strings".to_owned(),
        Err(_) => "a language too large to count".to_owned(),
    }
}

fn compare(first: &Document, second: &Document) -> Result<(Vec<String>, Status)> {
    let verdict = first.compare(second)?;
    let size = |document| match &verdict {
        Verdict::Equal(Proof::Automata { strings, .. }) => counted(strings, "string"),
        _ => size(document),
    };
    let mut lines = [first, second].map(|document| format!("{}: {}", document.name(), size(document))).to_vec();
    let status = match verdict {
        Verdict::Equal(proof) => {
            lines.push(format!("proved equal: {proof}"));
            Status::Yes
        }
        Verdict::Different { only_first, only_second, searched_to, .. } => {
            let none = searched_to
                .map_or("nothing".to_owned(), |length| format!("nothing of up to {}", counted(length, "character")));
            lines.push("the languages differ".to_owned());
            for (document, witness) in [(first, only_first), (second, only_second)] {
                lines.push(format!(
                    "only in {}: {}",
                    document.name(),
                    witness.map_or(none.clone(), |witness| quote(&witness))
                ));
            }
            Status::No
        }
        Verdict::Undecided { equal_to, .. } => {
            lines.push(format!(
                "undecided: they agree on all strings of up to {}, but no proof was found",
                counted(equal_to, "character")
            ));
            Status::Limited
        }
        #[allow(unreachable_patterns, reason = "outside the library, `Verdict` may grow")]
        _ => Status::Limited,
    };
    Ok((lines, status))
}

fn look_for_mistakes(document: &Document) -> Result<(Vec<String>, Status)> {
    let Some(Checked { findings, verdict, derivation, .. }) = document.check()? else {
        // A rule that no derivation can use is to a grammar what a dead item is to a lexicon.
        let lost = document.warnings().iter().filter(|warning| warning.marks_dead_rules()).count();
        let verdict = if lost == 0 { "no mistakes" } else { "and rules that no derivation can use" };
        return Ok((
            vec![format!("{}: {}, {verdict}", document.name(), size(document))],
            if lost == 0 { Status::Yes } else { Status::No },
        ));
    };
    let count = |severity| findings.iter().filter(|finding| finding.severity() == severity).count();
    let mut lines = findings.iter().map(Diagnostic::to_string).collect_vec();
    lines.extend(
        derivation.map(|tree| format!("the gained string is derived like this:\n{}", tree.to_text().trim_end())),
    );
    lines.push(format!(
        "{}: {}, {}, {}",
        document.name(),
        size(document),
        counted(count(Severity::Error), "fault"),
        counted(count(Severity::Warning), "warning")
    ));
    lines.extend(match verdict {
        Some(Verdict::Equal(_)) => Some("it is proved to generate just what its word items spell out".to_owned()),
        Some(Verdict::Undecided { equal_to, .. }) => Some(format!(
            "it generates just what its word items spell out, as far as {}",
            counted(equal_to, "character")
        )),
        Some(_) => None,
        None => Some(
            "it moves phrases further than the paper's construction does, so its adapters were not checked".to_owned(),
        ),
    });
    Ok((lines, if count(Severity::Error) == 0 { Status::Yes } else { Status::No }))
}
