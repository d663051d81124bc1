//! `mgc generate`

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;

use super::Status;
use super::input::Input;
use super::output::{self, Stream};
use crate::document::Document;
use crate::language::derive::Language;
use crate::language::generate::{Generator, by_meaning};
use crate::model::error::{Diagnostic, Result, counted};
use crate::notation::input::{decode, expression};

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
    /// Print N strings drawn uniformly, with replacement
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// The seed for --random
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Take only the strings with this meaning: a number, or a term such as 'time(9, 30)'
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    value: Option<String>,
    /// Take only the strings of at most N characters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let document = arguments.input.open(&arguments.file)?;
    let language = arguments
        .value
        .as_ref()
        .map_or_else(|| document.language(false), |value| with_meaning(&document, value, arguments.max_length))?;
    if arguments.value.is_none() && language.grammar().is_some_and(|grammar| grammar.rules.is_empty()) {
        output::say(Diagnostic::warning("the language is empty").help("`mgc check` shows which items are dead"));
    }
    let mut generator = Generator::new(&language, arguments.max_length, document.limits);
    if arguments.count {
        let count = generator.count()?.map_or("infinite".to_owned(), |count| count.to_string());
        return output::deliver(None, &format!("{count}\n")).map(|()| Status::Yes);
    }
    let most = arguments.limit.or(arguments.random);
    let (mut stream, mut printed) = (Stream::new(), 0_u64);
    let mut print = |string: &str| {
        stream.write(format_args!("{string}\n"))?;
        printed += 1;
        // An infinite language may be slow to give more, so the first strings are not held back.
        if printed < 1_000 {
            stream.flush()?;
        }
        if Some(printed) == most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    match (most, arguments.random) {
        (Some(0), _) => return Ok(Status::Yes),
        (_, Some(_)) => generator.sample(arguments.seed, &mut print)?,
        (_, None) => generator.list(&mut print)?,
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
    Ok(Status::Yes)
}

fn with_meaning<'a>(document: &Document, value: &str, max_length: Option<usize>) -> Result<Language<'a>> {
    let meaning = expression::read_alone("--value", &decode::normalized(value))?;
    let grammar = document.grammar()?;
    if !grammar.has_meanings() {
        return Err(Diagnostic::error(format!("{} has no meanings", document.name))
            .help("give rules or items a meaning with `=>`")
            .into());
    }
    Ok(Language::ContextFree(Cow::Owned(by_meaning::restrict(&grammar, &meaning, max_length, document.limits)?)))
}
