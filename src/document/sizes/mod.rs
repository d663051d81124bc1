//! The sizes of a language as a grammar, an acceptor and a lexicon at each level.

pub(crate) mod baseline;
mod breakdown;
mod chart;
mod stacks;
mod table;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use crate::document::Document;
use crate::document::corpora::Published;
use crate::language::automaton::Automata;
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{ErrorKind, Result};
use crate::model::ids::OrderedMap;
use crate::model::lexicon::{Kind, Lexicon};
use crate::optimize::learn;
use crate::optimize::options::{CompileOptions, Level};

use baseline::SavedOptions;

/// A saved table says which release made it, since another may choose other lexica.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// The size of one lexicon.
#[derive(Clone, Debug, Serialize)]
struct Measured {
    items: usize,
    kinds: BTreeMap<String, usize>,
    features: usize,
    bits: u64,
    /// What its items are spent on.
    #[serde(skip_serializing_if = "Option::is_none")]
    breakdown: Option<OrderedMap<&'static str, usize>>,
    /// Whether it was compiled, and its strings or meanings are not proved.
    #[serde(skip)]
    unproved: bool,
}

impl Measured {
    /// With `bases`, it has a breakdown.
    fn of(lexicon: &Lexicon, bases: Option<&[u64]>) -> Self {
        let kinds = Kind::ALL.iter().map(|&kind| (kind.to_string(), lexicon.count_of(kind))).collect();
        Self {
            items: lexicon.item_count(),
            kinds,
            features: lexicon.feature_count(),
            bits: lexicon.bits().round() as u64,
            breakdown: bases.map(|bases| breakdown::count(lexicon, bases)),
            unproved: false,
        }
    }
}

/// The sizes of one language: a row of a [`SizeTable`].
#[derive(Clone, Debug, Serialize)]
pub struct Sizes {
    name: String,
    /// In decimal, since counts pass 2^64, or `infinite`. It is missing if a limit stopped the count.
    strings: Option<String>,
    rules: Option<usize>,
    /// Of the minimal deterministic acceptor over the terminals, where the language is finite.
    states: Option<usize>,
    arcs: Option<usize>,
    /// The lexicon that was given, if it was one.
    given: Option<Measured>,
    /// By level, as in `O2`.
    levels: OrderedMap<String, Measured>,
    published: Option<Published>,
    /// With a breakdown, the values of the bases.
    #[serde(skip_serializing_if = "Option::is_none")]
    bases: Option<Vec<u64>>,
    /// For a table that was continued, the numbers whose strings are guesses.
    #[serde(skip_serializing_if = "Option::is_none")]
    predicted: Option<u64>,
    /// Whether its lexica rest on a learned grammar.
    #[serde(skip)]
    is_learned: bool,
}

impl Sizes {
    /// The levels at which the strings or the meanings of its lexicon are not proved.
    pub fn unproved(&self) -> impl Iterator<Item = Level> {
        Level::ALL.into_iter().filter(|&level| self.at(level).is_some_and(|lexicon| lexicon.unproved))
    }

    fn at(&self, level: Level) -> Option<&Measured> {
        self.levels.get(&level.to_string())
    }
}

impl Document {
    /// Measures its language, and compiles it at each of `levels`. `name` heads the row.
    pub fn sizes(&self, name: &str, levels: &[Level], options: &CompileOptions) -> Result<Sizes> {
        measure(name.to_owned(), self, None, levels, options)
    }

    /// As [`sizes`](Self::sizes), with the bases of its numerals and what the items of each lexicon are spent on.
    pub fn sizes_with_breakdown(&self, name: &str, levels: &[Level], options: &CompileOptions) -> Result<Sizes> {
        let bases = match (self.extension(), self.list(), &*self.content) {
            (Some(extension), ..) => extension.bases.iter().copied().filter(|&base| base <= extension.last).collect(),
            (_, Some(list), _) => learn::bases_of(list),
            (.., Content::Grammar { grammar, .. }) => breakdown::factors(grammar.rules.iter().map(|own| &own.meaning)),
            (.., Content::Tuples { grammar, .. }) => breakdown::factors(grammar.rules.iter().map(|own| &own.meaning)),
            (.., Content::Lexicon(lexicon)) => breakdown::factors(lexicon.items.iter().map(|own| &own.meaning)),
        };
        measure(name.to_owned(), self, Some(bases), levels, options)
    }
}

/// The sizes of several languages side by side.
#[derive(Clone, Debug)]
pub struct SizeTable {
    rows: Vec<Sizes>,
    levels: Vec<Level>,
    options: SavedOptions,
}

/// How to print a [`SizeTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TableFormat {
    /// Aligned text
    Table,
    /// For a spreadsheet
    Csv,
    /// For programs, and as a baseline
    Json,
    /// A Markdown table
    Markdown,
    /// A LaTeX document
    Latex,
    /// A chart of the items
    Svg,
}

impl TableFormat {
    /// The format that the ending of a file's name stands for.
    pub fn of_ending(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()? {
            "csv" => Some(Self::Csv),
            "json" => Some(Self::Json),
            "md" => Some(Self::Markdown),
            "tex" => Some(Self::Latex),
            "svg" => Some(Self::Svg),
            _ => None,
        }
    }
}

impl SizeTable {
    /// A table with a column for each of `levels`. It records the `options` that the rows were measured with.
    pub fn new(rows: Vec<Sizes>, levels: &[Level], options: &CompileOptions) -> Self {
        Self { rows, levels: levels.to_vec(), options: SavedOptions::of(options) }
    }

    fn json(&self) -> serde_json::Value {
        serde_json::json!({"format": "mgc-sizes", "version": 1, "release": RELEASE, "options": self.options, "rows": self.rows})
    }

    /// The table as text. `full` adds arcs, items by kind, features and bits, which CSV and JSON always have.
    pub fn write(&self, format: TableFormat, full: bool) -> String {
        let cells = |full| table::Table::new(&self.rows, &self.levels, full);
        match format {
            TableFormat::Table => cells(full).text(),
            TableFormat::Csv => cells(true).csv(),
            TableFormat::Json => format!("{:#}\n", self.json()),
            TableFormat::Markdown => cells(full).markdown(),
            TableFormat::Latex => cells(full).latex(),
            TableFormat::Svg => match self.levels.last().filter(|_| self.rows.iter().any(|row| row.bases.is_some())) {
                Some(&level) => stacks::svg(&self.rows, level),
                None => chart::svg(&self.rows),
            },
        }
    }
}

/// A measure that is too large to take is left out, and the others are still given.
fn unless_limited<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })
}

fn measure(
    name: String,
    document: &Document,
    bases: Option<Vec<u64>>,
    levels: &[Level],
    options: &CompileOptions,
) -> Result<Sizes> {
    let given = document.lexicon().map(|lexicon| Measured::of(lexicon, bases.as_deref()));
    let grammar = match document.lexicon().filter(|_| options.mend) {
        Some(lexicon) => Some(Cow::Owned(recover::mended(lexicon, &document.budget)?.tidied)),
        None if document.language(false)?.grammar().is_none() => None,
        None => Some(document.grammar()?),
    };
    let mut automata = Automata::new(&document.budget);
    let all = grammar.as_ref().map_or(Ok(None), |grammar| automata.strings_of(grammar));
    let strings = all.and_then(|all| all.map(|all| automata.count(all)).transpose());
    let strings = unless_limited(strings)?.map(|count| count.map_or("infinite".to_owned(), |count| count.to_string()));
    let mut automata = Automata::new(&document.budget);
    let acceptor = grammar.as_ref().map_or(Ok(None), |grammar| automata.acceptor_of(grammar));
    let states = unless_limited(acceptor)?.flatten().map(|root| automata.reachable(root));
    let compiled = levels.par_iter().map(|&level| {
        let compiled = document.compile(&CompileOptions { level, ..options.clone() })?;
        let unproved = compiled.doubts() != (false, false);
        Ok((level.to_string(), Measured { unproved, ..Measured::of(compiled.lexicon(), bases.as_deref()) }))
    });
    Ok(Sizes {
        name,
        strings,
        rules: match *document.content {
            Content::Grammar { written_rules, .. } | Content::Tuples { written_rules, .. } => Some(written_rules),
            Content::Lexicon(_) => grammar.map(|grammar| grammar.rules.len()),
        },
        arcs: states.as_ref().map(|states| states.iter().map(|&state| automata.arcs(state).len()).sum()),
        states: states.map(|states| states.len()),
        given,
        levels: compiled.collect::<Result<Vec<_>>>()?.into_iter().collect(),
        published: document.published,
        predicted: document.extension().map(|extension| extension.predicted),
        is_learned: document.list().is_some(),
        bases,
    })
}
