//! `mgc compile`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::Status;
use super::destination::{self, Destination};
use super::input::{self, Input};
use super::output;
use super::strict::Strict;
use crate::{CompileOptions, Compiled, Diagnostic, Format, Level, Objective, Optimization, Pass, Result, Variant};

#[derive(Args)]
pub(super) struct Arguments {
    /// The grammar or lexicon
    pub file: PathBuf,
    /// The level: how much may be changed to make the lexicon small
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", overrides_with = "level")]
    level: Level,
    /// The notation to write: plain, json, prolog, brackets, latex, mgtdb, directional, cfg, mcfg, table or openfst [default: by the ending of -o, or plain]
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    pub to: Option<Format>,
    #[command(flatten)]
    pub destination: Destination,
    /// Stop searching after this long, and verify the best lexicon so far
    #[arg(long, value_name = "SECONDS", value_parser = input::deadline)]
    time_limit: Option<Instant>,
    /// Print the grammar as it stands after a pass, instead of the lexicon. The paper's instructions may be named 1 to 8
    #[arg(long, value_name = "PASS")]
    dump_after: Option<Pass>,
    /// Show what each optimization saved
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    pub input: Input,
}

/// The flags that `compile` and `compare` share.
#[derive(Args)]
pub(super) struct Tuning {
    /// For a lexicon: take the language that its word items spell out, as if its adapters were faultless
    #[arg(long)]
    mend: bool,
    /// What -O2 and -O3 lower [default: items]
    #[arg(long, value_name = "MEASURE")]
    minimize: Option<Objective>,
    /// At -O2 and -O3: the smallest lexicon, even if other parsers lose strings of it and words lose their meanings
    #[arg(long)]
    unrestricted: bool,
    /// Build for another kind of Minimalist Grammar
    #[arg(long, value_name = "KIND")]
    variant: Option<Variant>,
    /// Search this many times as long [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=1_000_000))]
    effort: Option<u32>,
    /// Turn an optimization off
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    without: Vec<Optimization>,
}

impl Tuning {
    /// `options`, with what the flags say in place of their own.
    pub fn over(&self, mut options: CompileOptions) -> CompileOptions {
        options.mend |= self.mend;
        options.unrestricted |= self.unrestricted;
        options.minimize = self.minimize.unwrap_or(options.minimize);
        options.variant = self.variant.or(options.variant);
        options.effort = self.effort.unwrap_or(options.effort);
        if !self.without.is_empty() {
            options.without.clone_from(&self.without);
        }
        options
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let format = arguments.to.or(arguments.destination.format_of_ending()).unwrap_or(Format::Plain);
    let strict = &arguments.input.strict;
    format.check_writable()?;
    let document = arguments.input.open(&arguments.file)?;
    let (bar, started) = (output::progress_bar("searching {wide_bar} {percent:>3}%"), Instant::now());
    let shown = bar.clone();
    let progress = move |done, planned| {
        if started.elapsed() > Duration::from_secs(1) {
            shown.set_length(planned);
            shown.set_position(done);
        }
    };
    let mut options = arguments.tuning.over(arguments.level.into());
    if options.level < Level::O2 && (options.unrestricted || options.minimize != Objective::Items) {
        output::say(Diagnostic::warning(format!("--unrestricted and --minimize change nothing at -{}", options.level)));
    }
    options.explain = arguments.explain;
    (options.deadline, options.interrupt) = (arguments.time_limit, Some(input::interrupt_flag()));
    options.on_progress(progress);
    if let Some(pass) = arguments.dump_after {
        let text = document.dump_after(pass, &options);
        bar.finish_and_clear();
        return strict.deliver(arguments.destination.output.as_deref(), &text?).map(|()| Status::Yes);
    }
    let compiled = document.compile(&options);
    bar.finish_and_clear();
    let compiled = compiled?;
    strict.show(compiled.notes());
    heed_proof(&compiled, strict);
    if arguments.to.is_none() && format != Format::Plain {
        destination::note_ending(&format.to_string(), "plain");
    }
    arguments.destination.deliver(&compiled.export(&arguments.destination.options(format))?, strict)?;
    if arguments.explain {
        output::say(explanation(&compiled));
    }
    output::say(compiled.summary());
    if compiled.was_cut_short() {
        output::say(CUT_SHORT);
    }
    Ok(Status::Yes)
}

/// Takes note of a lexicon whose strings or meanings are not proved.
pub(super) fn heed_proof(compiled: &Compiled, strict: &Strict) {
    if !compiled.is_proved() {
        strict.doubt("the strings of the lexicon are not proved");
    } else if !compiled.meanings().are_equal() {
        strict.doubt("the meanings of the lexicon are not proved");
    }
}

pub(super) const CUT_SHORT: &str =
    "the search was cut short by the time limit or an interrupt, so another run may differ";

fn explanation(compiled: &Compiled) -> String {
    let mut text = format!("{:<20}{:>8}{:>8}\n", "after", "items", "saved");
    let mut before = None;
    for (step, items) in compiled.steps() {
        let saved = before.replace(items).map_or_else(String::new, |before| (before as i64 - items as i64).to_string());
        let (step, detail) = step.split_once(": ").unwrap_or((step, ""));
        text += &(format!("{step:<20}{items:>8}{saved:>8}  {detail}").trim_end().to_owned() + "\n");
    }
    text
}
