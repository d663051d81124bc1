//! `mgc check`

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::{Value, json};

use super::answer::{Answer, count_text};
use super::input::Input;
use super::output::counted;
use super::strict::Strict;
use super::{Status, output};
use crate::{BigUint, Checked, Diagnostic, Differences, Document, Meanings, Proof, Result, Severity, Verdict, quote};

#[derive(Args)]
pub(super) struct Arguments {
    /// A grammar or lexicon
    pub file: PathBuf,
    /// Another, to compare its language with the first
    #[arg(value_name = "FILE")]
    pub other: Option<PathBuf>,
    /// Also decide whether each string has the same meanings in both
    #[arg(long, requires = "other", conflicts_with = "drop_meanings")]
    meanings: bool,
    /// List up to N strings that only one has, and with --meanings whose meanings differ
    #[arg(long, value_name = "N", requires = "other")]
    list: Option<usize>,
    #[command(flatten)]
    pub answer: Answer,
    #[command(flatten)]
    pub input: Input,
}

/// What was found, for people and for programs.
struct Report {
    lines: Vec<String>,
    json: Value,
    status: Status,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let Arguments { answer, input, .. } = arguments;
    let first = input.open(&arguments.file)?;
    let Report { lines, json, status } = match &arguments.other {
        Some(other) => compare([&first, &input.open(other)?], arguments)?,
        None => look_for_mistakes(&first, &input.strict)?,
    };
    let text = if answer.is_json() { json.to_string() } else { lines.join("\n") };
    input.strict.deliver(answer.path(), &(text + "\n")).map(|()| status)
}

/// A document's name with its count of strings.
fn describe(document: &Document, count: &Result<Option<BigUint>>) -> (String, Value) {
    let size = match count {
        Ok(Some(count)) => counted(count, "string"),
        Ok(None) => "infinitely many strings".to_owned(),
        Err(_) => "a language too large to count".to_owned(),
    };
    let json = json!({
        "name": document.name(),
        "strings": count.as_ref().ok().map(|count| count_text(count.as_ref())),
        "warnings": document.warnings(),
    });
    (format!("{}: {size}", document.name()), json)
}

fn compare(documents: [&Document; 2], arguments: &Arguments) -> Result<Report> {
    let [first, second] = documents;
    let strict = &arguments.input.strict;
    let verdict = first.compare(second)?;
    let (mut lines, files): (Vec<_>, Vec<_>) = documents
        .into_iter()
        .map(|document| match &verdict {
            Verdict::Equal(Proof::Automata { strings, .. }) => describe(document, &Ok(Some(strings.clone()))),
            _ => describe(document, &document.count()),
        })
        .unzip();
    lines.extend(verdict_lines(&verdict, documents));
    let strings_differ = matches!(verdict, Verdict::Different { .. });
    let meanings = if !first.has_meanings() && !second.has_meanings() {
        Some(Meanings::Absent)
    } else if arguments.meanings && !strings_differ {
        Some(first.compare_meanings(second)?)
    } else {
        None
    };
    if arguments.meanings && (meanings.is_some() || arguments.list.is_none()) {
        lines.extend(meanings_lines(meanings.as_ref(), documents));
    } else if meanings.is_none() && !arguments.meanings {
        output::say(Diagnostic::note("meanings were not compared").help("pass --meanings for that"));
    }
    let status = match (&verdict, &meanings) {
        (Verdict::Different { .. }, _) | (_, Some(Meanings::Different { .. })) => Status::No,
        (Verdict::Equal(_), _) if meanings.as_ref().is_none_or(Meanings::are_equal) => Status::Yes,
        _ => strict.unproved(),
    };
    let meanings_may_differ = meanings.as_ref().is_none_or(|meanings| !meanings.are_equal());
    let mut json = json!({
        "format": "mgc-check",
        "version": 1,
        "files": files,
        "strings": verdict,
        "meanings": meanings.map_or(json!({"result": "not compared"}), |meanings| json!(meanings)),
    });
    if let Some(most) = arguments.list.filter(|_| status != Status::Yes) {
        let differences = first.differences(second, most, arguments.meanings && meanings_may_differ)?;
        lines.extend(difference_lines(&differences, documents));
        json["differences"] = json!(differences);
    }
    Ok(Report { lines, json, status })
}

/// As in a diff from the first to the second.
fn difference_lines(differences: &Differences, [first, second]: [&Document; 2]) -> impl Iterator<Item = String> {
    let Differences { only_first, only_second, meanings, is_all, .. } = differences;
    let heading = format!(
        "- only in {}, + only in {}{}",
        first.name(),
        second.name(),
        if meanings.is_empty() { "" } else { ", ~ other meanings" }
    );
    let listed = |meanings: &[String]| if meanings.is_empty() { "nothing".to_owned() } else { meanings.join(" or ") };
    let changed = move |(text, old, new): &(String, Vec<String>, Vec<String>)| {
        format!("~ {}: {} -> {}", quote(text), listed(old), listed(new))
    };
    itertools::chain!(
        [heading],
        only_first.iter().map(|text| format!("- {}", quote(text))),
        only_second.iter().map(|text| format!("+ {}", quote(text))),
        meanings.iter().map(changed),
        [if *is_all { "there are no others" } else { "there may be more" }.to_owned()],
    )
}

fn verdict_lines(verdict: &Verdict, [first, second]: [&Document; 2]) -> Vec<String> {
    match verdict {
        Verdict::Equal(proof) => vec![format!("proved equal: {proof}")],
        Verdict::Different { only_first, only_second, searched_to, .. } => {
            let none = searched_to
                .map_or("nothing".to_owned(), |length| format!("nothing of up to {}", counted(length, "character")));
            let only = |document: &Document, witness: &Option<String>| {
                format!("only in {}: {}", document.name(), witness.as_deref().map_or(none.clone(), quote))
            };
            vec!["the languages differ".to_owned(), only(first, only_first), only(second, only_second)]
        }
        Verdict::Undecided { equal_to, .. } => vec![format!(
            "undecided: they agree on all strings of up to {}, but no proof was found",
            counted(equal_to, "character")
        )],
        #[allow(unreachable_patterns, reason = "outside the library, `Verdict` may grow")]
        _ => Vec::new(),
    }
}

fn meanings_lines(meanings: Option<&Meanings>, documents: [&Document; 2]) -> Vec<String> {
    match meanings {
        None => vec!["meanings were not compared, since the strings differ".to_owned()],
        Some(Meanings::Absent) => vec!["meanings: neither has any".to_owned()],
        Some(Meanings::Proved) => vec!["meanings: proved equal for every string".to_owned()],
        Some(Meanings::Different { string, first, second, .. }) => {
            let means = |document: &Document, meanings: &[String]| {
                let listed = if meanings.is_empty() { "nothing".to_owned() } else { meanings.join(" or ") };
                format!("in {}: {} means {listed}", document.name(), quote(string))
            };
            vec!["the meanings differ".to_owned(), means(documents[0], first), means(documents[1], second)]
        }
        Some(other) => vec![format!("meanings undecided: {other}")],
    }
}

fn look_for_mistakes(document: &Document, strict: &Strict) -> Result<Report> {
    let checked = document.check()?;
    let count = document.count();
    let (heading, file) = describe(document, &count);
    let mut json = json!({"format": "mgc-check", "version": 1, "files": [file]});
    let Some(Checked { findings, verdict, derivation, .. }) = checked else {
        // A rule that no derivation can use is to a grammar what a dead item is to a lexicon.
        let lost = document.warnings().iter().filter(|warning| warning.marks_dead_rules()).collect_vec();
        json["faults"] = json!(lost.len());
        json["findings"] = json!(lost);
        let (verdict, status) = if lost.is_empty() {
            ("no mistakes", Status::Yes)
        } else {
            ("and rules that no derivation can use", Status::No)
        };
        return Ok(Report { lines: vec![format!("{heading}, {verdict}")], json, status });
    };
    strict.heed(&findings);
    let [faults, warnings] = [Severity::Error, Severity::Warning]
        .map(|severity| findings.iter().filter(|finding| finding.severity() == severity).count());
    let derivation = derivation.map(|tree| tree.to_text());
    let is_empty = count.is_ok_and(|count| count == Some(BigUint::ZERO));
    // That no strings equal no strings is nothing to call proved.
    let verdict = verdict.filter(|verdict| !is_empty || matches!(verdict, Verdict::Different { .. }));
    json["faults"] = json!(faults);
    json["findings"] = json!(findings);
    json["strings"] = json!(verdict);
    json["derivation"] = json!(derivation);

    let mut lines = findings.iter().map(Diagnostic::to_string).collect_vec();
    lines.extend(derivation.map(|tree| format!("the gained string is derived like this:\n{}", tree.trim_end())));
    lines.push(format!("{heading}, {}, {}", counted(faults, "fault"), counted(warnings, "warning")));
    lines.extend(match verdict {
        Some(Verdict::Equal(_)) => Some("it is proved to generate just what its word items spell out".to_owned()),
        Some(Verdict::Undecided { equal_to, .. }) => {
            strict.doubt("the result is not proved");
            Some(format!(
                "it generates just what its word items spell out, as far as {}",
                counted(equal_to, "character")
            ))
        }
        Some(_) => None,
        None if is_empty => Some("no derivation is complete".to_owned()),
        None => Some(
            "it moves phrases further than the paper's construction does, so its adapters were not checked".to_owned(),
        ),
    });
    Ok(Report { lines, json, status: if faults == 0 { Status::Yes } else { Status::No } })
}
