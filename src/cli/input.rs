//! The flags that every command shares, and opening its files.

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;
use clap::builder::BoolishValueParser;

use super::strict::Strict;
use super::{guard, output};
use crate::{DateOrder, Diagnostic, Document, Format, Limits, ReadOptions, Result, Source, Text};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct Input {
    /// The notation, if it should not be detected
    #[arg(long, value_name = "FORMAT", hide_possible_values = true)]
    from: Option<Format>,
    /// The start symbol, start category, public rule or rule set
    #[arg(long, value_name = "NAME")]
    start: Option<String>,
    /// The text between terminals
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    join: Option<String>,
    /// The encoding, such as windows-1250, if it should not be detected
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// For spell-out rules: the numbers, both ends included [default: 1..999999]
    #[arg(long, value_name = "LOW..HIGH", value_parser = range)]
    range: Option<RangeInclusive<u64>>,
    /// For spell-out rules: the locale of the plural forms [default: from the file name]
    #[arg(long, value_name = "NAME")]
    locale: Option<String>,
    /// For a table: the column of the meanings, by its heading or number
    #[arg(long, value_name = "COLUMN")]
    meaning_column: Option<String>,
    /// For a table: the column of the texts, by its heading or number
    #[arg(long, value_name = "COLUMN")]
    text_column: Option<String>,
    /// For a table of several languages: the one to take
    #[arg(long, value_name = "NAME")]
    language: Option<String>,
    /// For a workbook: the sheet to take
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// For a table: whether its first row is a header
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,
    /// For field notes: read `zwei / zwo` as two texts, `?` as a gap and `(?)` as a remark
    #[arg(long)]
    variants: bool,
    /// For a table: whether the day or the month comes first in 1/2/2024
    #[arg(long, value_name = "dmy|mdy", hide_possible_values = true)]
    date_order: Option<DateOrder>,
    /// For a table: continue its numerals from 1 to N. Without this, nothing is guessed
    #[arg(long, value_name = "N", value_parser = last_number)]
    pub extend: Option<u64>,
    /// For brackets: read the meanings behind the items
    #[arg(long)]
    read_meanings: bool,
    /// For a lexicon: read the exponents e1, e2 and so on as empty
    #[arg(long)]
    numbered_empty: bool,
    /// Leave all meanings out, which may allow a smaller lexicon
    #[arg(long)]
    drop_meanings: bool,
    #[command(flatten)]
    pub strict: Strict,
    #[command(flatten)]
    limits: LimitFlags,
    /// The files that the command will replace.
    #[arg(skip)]
    pub outputs: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
struct LimitFlags {
    /// Bytes in one file
    #[arg(long, value_name = "N", default_value_t = Limits::default().file_size, hide_short_help = true)]
    max_file_size: usize,
    /// Rules or items, after groups and repeats are spelled out
    #[arg(long, value_name = "N", default_value_t = Limits::default().rules, hide_short_help = true)]
    max_rules: usize,
    /// Depth of brackets, and of a drawn tree
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting, hide_short_help = true)]
    max_nesting: usize,
    /// The largest count in a repeat
    #[arg(long, value_name = "N", default_value_t = Limits::default().repeat, hide_short_help = true)]
    max_repeat: usize,
    /// Length of a chain of imports
    #[arg(long, value_name = "N", default_value_t = Limits::default().import_depth, hide_short_help = true)]
    max_import_depth: usize,
    /// Feature states of a lexicon, or entries in the parser's chart
    #[arg(long, value_name = "N", default_value_t = Limits::default().states, hide_short_help = true)]
    max_states: usize,
    /// States and arcs in the automata that stand for languages
    #[arg(long, value_name = "N", default_value_t = Limits::default().automaton, hide_short_help = true)]
    max_automaton: usize,
}

fn number(text: &str) -> Option<u64> {
    text.replace([',', '_'], "").trim().parse().ok()
}

fn last_number(text: &str) -> Result<u64, String> {
    number(text).filter(|&last| last > 0).ok_or_else(|| "give a whole number, 1 or more".to_owned())
}

fn range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let ends = text.split_once("..").and_then(|(low, high)| Some(number(low)?..=number(high.trim_start_matches('='))?));
    ends.filter(|ends| !ends.is_empty()).ok_or_else(|| "write it as in 1..999999, the smaller number first".to_owned())
}

impl Input {
    #[allow(clippy::field_reassign_with_default, reason = "outside the library, the fields cannot all be listed")]
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.from;
        options.start = self.start.clone();
        options.join = self.join.clone();
        options.encoding = self.encoding.clone();
        options.range = self.range.clone();
        options.locale = self.locale.clone();
        options.meaning_column = self.meaning_column.clone();
        options.text_column = self.text_column.clone();
        options.language = self.language.clone();
        options.sheet = self.sheet.clone();
        options.header = self.header;
        options.variants = self.variants;
        options.date_order = self.date_order;
        options.extend = self.extend;
        options.read_meanings = self.read_meanings;
        options.numbered_empty = self.numbered_empty;
        options.drop_meanings = self.drop_meanings;
        let (limits, flags) = (&mut options.limits, &self.limits);
        limits.file_size = flags.max_file_size;
        limits.rules = flags.max_rules;
        limits.nesting = flags.max_nesting;
        limits.repeat = flags.max_repeat;
        limits.import_depth = flags.max_import_depth;
        limits.states = flags.max_states;
        limits.automaton = flags.max_automaton;
        options
    }

    fn guarded(&self, document: Document) -> Result<Document> {
        document.files().iter().try_for_each(|file| guard::check_input(file, &self.outputs))?;
        Ok(document)
    }

    /// Reads a file, and leaves its warnings to the caller. A table gives a document for each language, with its name.
    pub fn read_each(&self, path: &Path) -> Vec<(Option<String>, Result<Document>)> {
        let options = &self.options();
        let all = match corpus_name(path) {
            Some(name) => vec![(None, Document::corpus(name, options))],
            None if path == Path::new("-") => match standard_input(options) {
                Ok(bytes) => Document::read_each(Source::Bytes(STANDARD_INPUT, &bytes), options),
                Err(error) => vec![(None, Err(error))],
            },
            None => Document::read_each(Source::Path(path), options),
        };
        all.into_iter().map(|(name, document)| (name, document.and_then(|document| self.guarded(document)))).collect()
    }

    /// Reads a grammar or lexicon, and shows its warnings.
    pub fn open(&self, path: &Path) -> Result<Document> {
        let options = &self.options();
        let document = match corpus_name(path) {
            Some(name) => Document::corpus(name, options),
            None if path == Path::new("-") => Document::from_reader(STANDARD_INPUT, std::io::stdin(), options),
            None => Document::open(path, options),
        };
        let document = self.guarded(document?)?;
        document.layout().into_iter().for_each(|layout| output::say(Diagnostic::note(layout)));
        self.strict.show(document.warnings());
        document.extension().into_iter().for_each(output::say);
        Ok(document)
    }

    /// Reads a file that is neither.
    pub fn text(&self, path: &Path) -> Result<Text> {
        let text = if path == Path::new("-") {
            Text::from_reader(STANDARD_INPUT, std::io::stdin(), &self.options())
        } else {
            Text::open(path, &self.options())
        };
        text.inspect(|text| self.strict.show(text.warnings()))
    }
}

const STANDARD_INPUT: &str = "<stdin>";

/// One byte more than the limit is enough to refuse it.
fn standard_input(options: &ReadOptions) -> Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), (options.limits.file_size as u64).saturating_add(1));
    let read = std::io::stdin().take(most).read_to_end(&mut bytes);
    read.map_err(|error| Diagnostic::error(format!("cannot read {STANDARD_INPUT}: {error}")))?;
    Ok(bytes)
}

pub(super) fn corpus_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix(Document::CORPUS_PREFIX)
}

/// The moment that lies so many seconds from now.
pub(super) fn deadline(text: &str) -> Result<Instant, String> {
    /// A longer time would overflow the clock.
    const MOST_SECONDS: f64 = 1e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => Ok(Instant::now() + Duration::from_secs_f64(seconds.min(MOST_SECONDS))),
        _ => Err("give a number of seconds, zero or more".to_owned()),
    }
}

/// A flag that the first Ctrl-C sets. The second ends the process.
pub(super) fn interrupt_flag() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let handled = flag.clone();
    // Without a handler Ctrl-C ends the process, which leaves no partial file either.
    let _ = ctrlc::set_handler(move || {
        if handled.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
        output::say("interrupted: finishing with the best result so far; Ctrl-C again quits");
    });
    flag
}
