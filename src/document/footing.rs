//! Puts tables on the same meanings, so that their sizes can be compared.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;
use rayon::prelude::*;

use super::Document;
use crate::language::listing;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, counted, nearest};
use crate::model::extension::runs;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::meaning::Term;

/// The most runs of numbers that a note shows.
const MOST_RUNS: usize = 6;

/// The meanings of a table.
#[derive(Clone, PartialEq, Eq)]
struct Coverage {
    count: u64,
    /// Of a continued table with many gaps, only the first.
    numbers: Vec<RangeInclusive<u64>>,
    others: BTreeSet<Term>,
}

impl Coverage {
    fn of<'a>(meanings: impl Iterator<Item = &'a Term>) -> Self {
        let (numbers, others): (BTreeSet<_>, BTreeSet<_>) = meanings.partition(|meaning| meaning.natural().is_some());
        let singles = numbers.iter().filter_map(|number| number.natural()).map(|number| number..=number);
        let joined = singles.coalesce(|run, next| match run.end() + 1 == *next.start() {
            true => Ok(*run.start()..=*next.end()),
            false => Err((run, next)),
        });
        let count = (numbers.len() + others.len()) as u64;
        Self { count, numbers: joined.collect(), others: others.into_iter().cloned().collect() }
    }

    fn of_table(document: &Document) -> Option<Self> {
        let list = document.list().filter(|list| list.has_meanings())?;
        let Some(extension) = document.extension() else {
            return Some(Self::of(list.rules.iter().map(|rule| &rule.meaning)));
        };
        let starts = [1].into_iter().chain(extension.gaps.iter().map(|gap| gap.end() + 1));
        let ends = extension.gaps.iter().map(|gap| gap.start() - 1).chain([extension.last]);
        let numbers = starts.zip(ends).map(|(start, end)| start..=end).filter(|run| !run.is_empty()).collect();
        Some(Self { count: extension.last - extension.left_out, numbers, others: BTreeSet::new() })
    }

    fn describe(&self) -> String {
        let more = if self.numbers.len() > MOST_RUNS || !self.others.is_empty() { ", …" } else { "" };
        match &self.numbers[..self.numbers.len().min(MOST_RUNS)] {
            [] => counted(self.count, "meaning"),
            first => format!("{} ({}{more})", counted(self.count, "meaning"), runs(first)),
        }
    }
}

impl Document {
    /// Prepares named documents to be [measured](Self::sizes) side by side, but for those to `leave_out`. A table that was
    /// [continued](Self::extend) keeps only the numbers from 1 to its last. With `common`, each table keeps only the
    /// meanings that all of them have. The notes say what they then cover, and where that differs.
    pub fn align(documents: &mut Vec<(String, Self)>, leave_out: &[String], common: bool) -> Result<Vec<Diagnostic>> {
        let names = || documents.iter().map(|(name, _)| name.as_str());
        if let Some(unknown) = leave_out.iter().find(|&name| !names().contains(name.as_str())) {
            let help = nearest(unknown, names())
                .map_or("name it as its row does".to_owned(), |near| format!("did you mean `{near}`?"));
            return Err(Diagnostic::error(format!("there is no row `{unknown}` to leave out")).help(help).into());
        }
        documents.retain(|(name, _)| !leave_out.contains(name));
        documents.par_iter_mut().try_for_each(|(_, document)| document.keep_to_range())?;
        let mut notes = Vec::new();
        if common {
            let others = documents.iter().filter(|(_, own)| Coverage::of_table(own).is_none()).map(|(name, _)| name);
            let whole = |name| Diagnostic::note(format!("{name} is no table with meanings, and is measured whole"));
            notes.extend(others.map(whole));
        }
        let covered = |(name, document): &(String, Self)| Some((Coverage::of_table(document)?, name.clone()));
        let tables = documents.iter().filter_map(covered).collect_vec();
        let is_exact = |(_, own): &(String, Self)| own.extension().is_none_or(|extension| extension.left_out == 0);
        if tables.iter().map(|table| &table.0).all_equal() && (!common || documents.iter().all(is_exact)) {
            return Ok(notes);
        }
        if common {
            let guessed = documents.iter().any(|(_, own)| own.extension().is_some_and(|own| own.predicted > 0));
            let caveat = if guessed { ", counting predicted forms, which may be wrong" } else { "" };
            let shared = keep_common(documents)?.describe();
            notes.push(Diagnostic::note(format!(
                "each table is measured on the {shared} that all of them have{caveat}"
            )));
            notes.extend(note_on_short_tables(&tables));
            return Ok(notes);
        }
        let fewest = tables.iter().min_by_key(|table| table.0.count).expect("some differ");
        let most = tables.iter().filter(|table| table.0 != fewest.0).max_by_key(|table| table.0.count);
        let ends = [fewest].into_iter().chain(most).map(|(own, name)| format!("{name} has {}", own.describe()));
        let message = "the tables cover different meanings, so their sizes say little of the languages";
        let help = "--common measures them on the meanings that all have, and --extend N continues numerals to N";
        notes.push(Diagnostic::note(format!("{message}: {}", ends.format(", and "))).help(help));
        Ok(notes)
    }

    fn keep_to_range(&mut self) -> Result<()> {
        let Some((list, last)) = self.list().zip(self.extension().map(|extension| extension.last)) else {
            return Ok(());
        };
        if list.rules.iter().any(|rule| rule.meaning.natural().is_none_or(|number| !(1..=last).contains(&number))) {
            *self = self.extended(last, false)?;
        }
        Ok(())
    }
}

/// Names the tables that have less than half as many meanings as the middle one, since they decide what is common.
fn note_on_short_tables(tables: &[(Coverage, String)]) -> Option<Diagnostic> {
    let middle = tables.iter().map(|table| table.0.count).sorted().nth(tables.len() / 2)?;
    let short = tables.iter().filter(|table| 2 * table.0.count < middle).map(|table| &table.1).collect_vec();
    let message = format!(
        "the comparison may cover more without {}: most others have over twice the meanings",
        short.iter().join(", ")
    );
    (!short.is_empty()).then(|| Diagnostic::note(message).help("--leave-out takes the names of rows"))
}

fn keep_common(documents: &mut [(String, Document)]) -> Result<Coverage> {
    let mut tables = Vec::new();
    for (name, document) in documents.iter_mut().filter(|(_, own)| Coverage::of_table(own).is_some()) {
        let pairs = listing::pairs(document.grammar()?.as_ref(), &document.budget)?;
        tables.push((name, document, pairs.into_iter().map(|(text, meaning)| (meaning, text)).sorted().collect_vec()));
    }
    let mut shared: Option<BTreeSet<Term>> = None;
    for (name, _, rows) in &tables {
        let own = rows.iter().map(|row| &row.0).filter(|own| shared.as_ref().is_none_or(|all| all.contains(own)));
        let own = own.cloned().collect();
        if shared.insert(own).is_empty() {
            return Err(Diagnostic::error(format!("{name} has none of the meanings that the tables before it share"))
                .help("leave it out, or compare without --common")
                .into());
        }
    }
    let shared = shared.unwrap_or_default();
    for (_, document, rows) in tables {
        let mut grammar = Grammar::default();
        grammar.start = grammar.names.intern("S");
        for (meaning, text) in rows.into_iter().filter(|row| shared.contains(&row.0)) {
            let word = vec![Symbol::Terminal(grammar.terminals.intern(&text))];
            grammar.rules.push(Rule::new(grammar.start, word, meaning));
        }
        let content = Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: Some(Vec::new()) };
        (document.content, document.extension) = (content.into(), None);
    }
    Ok(Coverage::of(shared.iter()))
}
