//! `mgc generate`

use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;

use super::answer::count_text;
use super::input::Input;
use super::output::{self, Stream, counted};
use super::{Status, lines};
use crate::{Diagnostic, Result, Selection};

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    file: PathBuf,
    /// Print only the number of distinct strings, or `infinite`
    #[arg(long, conflicts_with_all = ["limit", "random"])]
    count: bool,
    /// Print only the N shortest strings
    #[arg(long, value_name = "N", conflicts_with = "random")]
    limit: Option<u64>,
    /// Print N random strings, with replacement: uniformly where that can be done, and otherwise by derivations
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// The seed for --random
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Take only the strings with this meaning: a number, a time such as 7:30, a date, or a term
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    value: Option<String>,
    /// Read a meaning from each line of standard input, and print its strings on one line, parted by tabs
    #[arg(long, conflicts_with_all = ["count", "random", "value", "meanings"])]
    values: bool,
    /// Take only the strings of at most N characters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print the meanings of each string behind it, parted by tabs
    #[arg(long, conflicts_with = "count")]
    meanings: bool,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    if arguments.values {
        return spell_values(arguments);
    }
    let document = arguments.input.open(&arguments.file)?;
    let mut selection = Selection::default();
    (selection.max_length, selection.value) = (arguments.max_length, arguments.value.clone());
    let strings = document.strings(&selection)?;
    arguments.input.strict.show(strings.warnings());
    if arguments.value.is_none() && strings.is_empty_at_any_length() {
        let message = Diagnostic::warning("the language is empty").help("`mgc check` shows which items are dead");
        arguments.input.strict.show(&[message]);
    }
    if arguments.count {
        let count = count_text(strings.count()?.as_ref());
        return output::deliver(None, &format!("{count}\n")).map(|()| Status::Yes);
    }
    let most = arguments.limit.or(arguments.random);
    let (mut stream, mut printed) = (Stream::new(), 0_u64);
    if arguments.meanings && !document.has_meanings() {
        output::say(Diagnostic::note(format!("{} has no meanings", document.name())));
    }
    let mut evaluator = if arguments.meanings { Some(document.evaluator()?) } else { None };
    let mut status = Status::Yes;
    let mut print = |string: &str| {
        stream.write(string)?;
        match evaluator.as_mut().map(|evaluator| evaluator.meanings(string)) {
            Some(Ok(meanings)) => {
                meanings.iter().flat_map(|meaning| ["\t", meaning]).try_for_each(|own| stream.write(own))?
            }
            Some(Err(error)) => {
                output::say(&error);
                status = status.max(Status::from(&error));
            }
            None => {}
        }
        stream.write("\n")?;
        printed += 1;
        // An infinite language may be slow to give more, so the first strings are not held back.
        if printed < 1_000 {
            stream.flush()?;
        }
        if Some(printed) == most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    match (most, arguments.random) {
        (Some(0), _) => return Ok(Status::Yes),
        (_, Some(_)) => strings.draw(arguments.seed, output::say, &mut print)?,
        (_, None) => strings.list(&mut print)?,
    }
    let is_open = stream.flush().is_continue();
    stream.finish()?;
    if let Some(value) = arguments.value.as_ref().filter(|_| printed == 0 && is_open) {
        output::say(format!("no string means {value}"));
        return Ok(Status::No);
    }
    if let Some(length) = arguments.max_length.filter(|_| printed == 0 && is_open) {
        output::say(Diagnostic::note(format!("no string has at most {}", counted(length, "character"))));
    }
    Ok(status)
}

/// Each line gets a line, which is empty if its meaning has no string or is faulty.
fn spell_values(arguments: &Arguments) -> Result<Status> {
    lines::check_free(&arguments.file, "values")?;
    let document = arguments.input.open(&arguments.file)?;
    let by_value = document.by_value(arguments.max_length)?;
    let strings_of = |value: &str| -> Result<Vec<String>> {
        let (strings, mut all) = (by_value.strings(value)?, Vec::new());
        arguments.input.strict.show(strings.warnings());
        if arguments.limit.is_none() && strings.count()?.is_none() {
            let message = Diagnostic::error(format!("infinitely many strings mean {value}"));
            return Err(message.help("bound them with --limit or --max-length").into());
        }
        let is_full = |all: &[String]| Some(all.len() as u64) == arguments.limit;
        strings.list(|string| {
            if !is_full(&all) {
                all.push(string.to_owned());
            }
            if is_full(&all) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(all)
    };
    let (mut stream, mut status, mut number) = (Stream::new(), Status::Yes, 0);
    lines::each_line(&arguments.input, |value| {
        number += 1;
        let strings = match strings_of(value) {
            _ if value.trim().is_empty() => Vec::new(),
            Ok(strings) if strings.is_empty() => {
                output::say(format!("line {number}: no string means {}", value.trim()));
                status = status.max(Status::No);
                strings
            }
            Ok(strings) => strings,
            Err(error) => {
                output::say(format!("line {number}: {error}"));
                status = status.max(Status::from(&error));
                Vec::new()
            }
        };
        let _ = stream.write(&(strings.join("\t") + "\n"));
        Ok(stream.flush())
    })?;
    stream.finish().map(|()| status)
}
