//! `mgc order`

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;
use indexmap::IndexSet;
use itertools::Itertools;

use super::answer::Answer;
use super::compile::CUT_SHORT;
use super::input::{self, Input};
use super::{Status, destination, output};
use crate::{Diagnostic, Result};

#[derive(Args)]
pub(super) struct Arguments {
    /// One set of licensees a line, parted by spaces
    pub file: PathBuf,
    #[command(flatten)]
    pub answer: Answer,
    /// Stop after this long, with the best order so far and the gap
    #[arg(long, value_name = "SECONDS", value_parser = input::deadline)]
    time_limit: Option<Instant>,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let file = arguments.input.text(&arguments.file)?;
    let mut names: IndexSet<&str> = IndexSet::new();
    let lines = file
        .as_str()
        .lines()
        .map(|line| line.split_whitespace().take_while(|word| !word.starts_with('#')).collect_vec())
        .filter(|words| !words.is_empty());
    let sets = lines.map(|words| words.iter().map(|name| names.insert_full(name).0 as u32).collect()).collect_vec();
    if let Some(name) = names.iter().find(|name| name.ends_with(',')) {
        let message = Diagnostic::warning(format!("the comma in `{name}` is part of the name"));
        arguments.input.strict.show(&[message.help("part licensees by spaces alone")]);
    }
    let mut options = mgc_solver::Options::default();
    (options.deadline, options.interrupt) = (arguments.time_limit, Some(input::interrupt_flag()));
    options.until_deadline = true;
    let order = mgc_solver::order(&sets, &options);
    order.check()?;
    let lists =
        order.lists.iter().map(|list| list.iter().map(|&member| names[member as usize]).collect_vec()).collect_vec();
    let text = if arguments.answer.is_json() {
        if arguments.answer.ending().is_some() {
            destination::note_ending("json", "plain");
        }
        let (count, bound) = (order.select_adapters, order.lower_bound);
        format!("{}\n", serde_json::json!({"lists": lists, "select_adapters": count, "lower_bound": bound}))
    } else {
        lists.iter().map(|list| list.join(" ") + "\n").collect()
    };
    arguments.input.strict.deliver(arguments.answer.path(), &text)?;
    output::say(against_bound(order.select_adapters, order.lower_bound));
    if order.cut_short {
        output::say(CUT_SHORT);
    }
    Ok(Status::Yes)
}

fn against_bound(count: usize, bound: usize) -> String {
    let verdict =
        if count == bound { "optimal".to_owned() } else { format!("a gap of {}", count.saturating_sub(bound)) };
    format!("select adapters: {count}, lower bound {bound} ({verdict})")
}
