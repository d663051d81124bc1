//! `mgc compile`

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use itertools::Itertools;

use super::Status;
use super::destination::Destination;
use super::input::{self, Input};
use super::output;
use crate::compile::{self, Compiled};
use crate::model::error::{Result, counted};
use crate::model::lexicon::Kind;
use crate::notation::format::Format;
use crate::notation::output as write;
use crate::optimize::Optimization;
use crate::optimize::options::{CompileOptions, Level, Progress};
use crate::passes::Pass;
use crate::verify::Verdict;

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    file: PathBuf,
    /// How hard to make the lexicon small
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", overrides_with = "level")]
    level: Level,
    /// The notation to write: plain, json, prolog, brackets, latex, mgtdb, directional, cfg or openfst [default: plain]
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    to: Option<Format>,
    #[command(flatten)]
    destination: Destination,
    /// Stop searching after this long, and verify the best lexicon so far
    #[arg(long, value_name = "SECONDS", value_parser = input::deadline)]
    time_limit: Option<Instant>,
    /// Print the IR after a pass instead of the lexicon. The instructions may be named 1 to 8
    #[arg(long, value_name = "PASS")]
    dump_after: Option<Pass>,
    /// Show what each optimization saved
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    input: Input,
}

/// The flags that `compile` and `compare` share.
#[derive(Args)]
pub(super) struct Tuning {
    /// For a lexicon: take the language that its word items spell out, as if its adapters were faultless
    #[arg(long)]
    mend: bool,
    /// Search this many times as long
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(0..=1_000_000))]
    effort: u32,
    /// Turn an optimization off
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    without: Vec<Optimization>,
}

impl Tuning {
    pub fn options(&self) -> CompileOptions {
        CompileOptions {
            mend: self.mend,
            effort: self.effort,
            without: self.without.clone(),
            ..CompileOptions::default()
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let format = arguments.to.unwrap_or(Format::Plain);
    write::check_writable(format)?;
    let document = arguments.input.open(&arguments.file)?;
    if document.lexicon().is_none() {
        arguments.destination.spare(&arguments.file)?;
    }
    let (bar, started) = (output::progress_bar("searching {wide_bar} {percent:>3}%"), Instant::now());
    let shown = bar.clone();
    let progress = move |done, planned| {
        if started.elapsed() > Duration::from_secs(1) {
            shown.set_length(planned);
            shown.set_position(done);
        }
    };
    let options = CompileOptions {
        level: arguments.level,
        deadline: arguments.time_limit,
        interrupt: Some(input::interrupt_flag()),
        explain: arguments.explain,
        progress: Some(Progress(Arc::new(progress))),
        ..arguments.tuning.options()
    };
    if let Some(pass) = arguments.dump_after {
        let text = compile::dump(&document, &options, pass);
        bar.finish_and_clear();
        return output::deliver(arguments.destination.output.as_deref(), &text?).map(|()| Status::Yes);
    }
    let compiled = document.compile(&options);
    bar.finish_and_clear();
    let compiled = compiled?;
    compiled.notes().iter().for_each(output::say);
    if arguments.to.is_none() {
        arguments.destination.check_ending();
    }
    arguments.destination.deliver(&write::compiled(&compiled, format, document.limits)?)?;
    if arguments.explain {
        output::say(explanation(&compiled));
    }
    output::say(summary(&compiled));
    Ok(Status::Yes)
}

/// The count against its bound. `mgc order` prints the same line.
pub(super) fn against_bound(count: usize, bound: usize) -> String {
    let verdict =
        if count == bound { "optimal".to_owned() } else { format!("a gap of {}", count.saturating_sub(bound)) };
    format!("select adapters: {count}, lower bound {bound} ({verdict})")
}

pub(super) const CUT_SHORT: &str =
    "the search was cut short by the time limit or an interrupt, so another run may differ";

fn summary(compiled: &Compiled) -> String {
    let lexicon = compiled.lexicon();
    let kinds = Kind::ALL.map(|kind| (lexicon.count_of(kind), kind)).into_iter().filter(|(count, _)| *count > 0);
    let kinds = kinds.map(|(count, kind)| format!("{count} {kind}")).join(", ");
    let mut lines = vec![
        format!("{} ({kinds}), {}", counted(lexicon.item_count(), "item"), counted(lexicon.feature_count(), "feature")),
        against_bound(compiled.select_adapters(), compiled.lower_bound()),
        match compiled.verdict() {
            Verdict::Equal(proof) => format!("proved exact: {proof}"),
            Verdict::Undecided { equal_to } => {
                format!("no proof was found: checked on all strings of up to {}", counted(equal_to, "character"))
            }
            Verdict::Different { .. } => unreachable!("an inexact lexicon is never returned"),
        },
    ];
    lines.extend(
        (compiled.meanings_checked > 0)
            .then(|| format!("meanings agree on a sample of {}", counted(compiled.meanings_checked, "string"))),
    );
    lines.extend(compiled.was_cut_short().then(|| CUT_SHORT.to_owned()));
    lines.join("\n")
}

fn explanation(compiled: &Compiled) -> String {
    let mut text = format!("{:<20}{:>8}{:>8}\n", "after", "items", "saved");
    let mut before = None;
    for &(step, items) in &compiled.steps {
        let saved = before.replace(items).map_or_else(String::new, |before| (before as i64 - items as i64).to_string());
        text += &(format!("{step:<20}{items:>8}{saved:>8}").trim_end().to_owned() + "\n");
    }
    text
}
