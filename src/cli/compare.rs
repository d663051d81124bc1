//! `mgc compare`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use itertools::Itertools;
use rayon::prelude::*;

use super::compile::Tuning;
use super::input::{self, Input};
use super::{Status, destination, output};
use crate::{Baseline, CompileOptions, Diagnostic, Document, Error, Level, Result, SizeTable, Sizes, TableFormat};

#[derive(Args)]
pub(super) struct Arguments {
    /// Grammars, lexica and tables. Without any, the eight built-in corpora
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// How to print the sizes [default: by the ending of -o, or table]
    #[arg(long, value_name = "FORMAT")]
    to: Option<TableFormat>,
    /// Add arcs, items by kind, features and bits. CSV and JSON always have them
    #[arg(long)]
    full: bool,
    /// Measure each table on the meanings that all of them have
    #[arg(long)]
    common: bool,
    /// Give these rows no place in the comparison
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    leave_out: Vec<String>,
    /// Add what the items are spent on: simple numerals, bases, irregular wholes, constructions and links
    #[arg(long)]
    breakdown: bool,
    /// Compile at these levels only
    #[arg(
        short = 'O',
        long,
        value_name = "LEVEL",
        value_delimiter = ',',
        default_value = "0,1,g,2,3",
        hide_possible_values = true
    )]
    levels: Vec<Level>,
    /// Print what changed since this output of `--to json`, and exit with 1 if anything grew
    #[arg(long, value_name = "PATH", conflicts_with_all = ["to", "full"])]
    pub baseline: Option<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    pub input: Input,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status> {
    let baseline = arguments.baseline.as_ref().map(|path| Baseline::read(&arguments.input.text(path)?)).transpose()?;
    let levels = arguments.levels.iter().copied().sorted().dedup().collect_vec();
    let options = arguments.tuning.over(baseline.as_ref().map(Baseline::options).unwrap_or_default());
    let (mut documents, of_reading) = read_all(arguments);
    Document::align(&mut documents, &arguments.leave_out, arguments.common)?.iter().for_each(output::say);
    let (rows, of_measuring) = measure_all(&documents, arguments, &levels, &options);
    let mut status = of_reading.max(of_measuring);
    let table = SizeTable::new(rows, &levels, &options);
    let text = match baseline {
        Some(baseline) => {
            let changes = baseline.changes(&table)?;
            status = status.max(if changes.grew { Status::No } else { Status::Yes });
            if changes.strings_differ {
                arguments.input.strict.doubt("a count of strings has changed");
            }
            if changes.rows_differ {
                arguments.input.strict.doubt("a row is new or gone");
            }
            if changes.lines.is_empty() { "nothing changed\n".to_owned() } else { changes.lines.join("\n") + "\n" }
        }
        None => table.write(format(arguments), arguments.full),
    };
    if arguments.input.strict.withholds(arguments.output.as_deref()) {
        return output::deliver(None, &text).map(|()| status);
    }
    // A failed run leaves an existing file alone, so its rows go to standard output.
    let path = arguments.output.as_deref().filter(|path| status <= Status::No || !path.is_file());
    if path.is_none()
        && let Some(kept) = &arguments.output
    {
        output::say(Diagnostic::note(format!("{} is left as it was, since a file failed", kept.display())));
    }
    output::deliver(path, &text).map(|()| status)
}

fn format(arguments: &Arguments) -> TableFormat {
    if let Some(format) = arguments.to {
        return format;
    }
    let chosen = arguments.output.as_ref().and_then(TableFormat::of_ending);
    if let Some(value) = chosen.and_then(|format| format.to_possible_value()) {
        destination::note_ending(value.get_name(), "table");
    }
    chosen.unwrap_or(TableFormat::Table)
}

/// A file's name without its folder and ending.
fn short_name(path: &Path) -> String {
    let name = input::corpus_name(path).map_or(path, Path::new);
    let stem = name.file_stem().unwrap_or(path.as_os_str()).to_string_lossy();
    stem.trim_end_matches("-SpelloutRules").to_owned()
}

fn has_no_row(name: &str, error: &Error) -> Status {
    output::say(format!("{error}\n{}", Diagnostic::note(format!("{name} has no row"))));
    Status::from(error)
}

/// Each language that could be read, with the name of its row.
fn read_all(arguments: &Arguments) -> (Vec<(String, Document)>, Status) {
    let built_in =
        Document::corpus_names().map(|name| PathBuf::from(format!("{}{name}", Document::CORPUS_PREFIX))).collect_vec();
    let files = if arguments.files.is_empty() { &built_in } else { &arguments.files };
    let uses = files.iter().map(|path| short_name(path)).counts();
    let all: Vec<_> = files.par_iter().map(|path| arguments.input.read_each(path)).collect();
    let (mut documents, mut status, mut said) = (Vec::new(), Status::Yes, None);
    for (path, languages) in files.iter().zip(all) {
        let file = if uses[&short_name(path)] == 1 { short_name(path) } else { path.display().to_string() };
        for (language, document) in languages {
            let document = match document {
                Ok(document) => document,
                Err(error) => {
                    status = status.max(has_no_row(&language.unwrap_or(path.display().to_string()), &error));
                    continue;
                }
            };
            if let Some(layout) = document.layout().filter(|&layout| said.as_deref() != Some(layout)) {
                output::say(Diagnostic::note(layout));
                said = Some(layout.to_owned());
            }
            arguments.input.strict.show(document.warnings());
            let name = match language {
                Some(language) if files.len() == 1 => language,
                Some(language) => format!("{file}/{language}"),
                None => file.clone(),
            };
            documents.push((name, document));
        }
    }
    (documents, status)
}

fn measure_all(
    documents: &[(String, Document)],
    arguments: &Arguments,
    levels: &[Level],
    options: &CompileOptions,
) -> (Vec<Sizes>, Status) {
    let bar = output::progress_bar("comparing {wide_bar} {pos}/{len}");
    bar.set_length(documents.len() as u64);
    let sizes = if arguments.breakdown { Document::sizes_with_breakdown } else { Document::sizes };
    let measure = |(name, document): &(String, Document)| {
        let row = sizes(document, name, levels, options);
        bar.inc(1);
        row
    };
    let results: Vec<_> = documents.par_iter().with_max_len(1).map(measure).collect();
    bar.finish_and_clear();
    let (mut rows, mut status) = (Vec::new(), Status::Yes);
    for ((name, _), row) in documents.iter().zip(results) {
        match row {
            Ok(row) => {
                let unproved = row.unproved().map(|level| format!("-{level}")).join(", ");
                if !unproved.is_empty() {
                    let note = format!("the strings or meanings of {name} are not proved at {unproved}");
                    output::say(Diagnostic::note(note));
                    arguments.input.strict.doubt("a lexicon is not proved");
                }
                rows.push(row);
            }
            Err(error) => status = status.max(has_no_row(name, &error)),
        }
    }
    (rows, status)
}
