//! Each task is a few calls of the library, whose results become JSON.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use mgc::{Diagnostic, Document, Format, Selection, SizeTable, Text, Verdict, WriteOptions};
use mgc::{Meanings, Result};
use serde_json::{Map, Value, json};

use crate::request::{self, Request, TABLE_FORMATS, Task};
use crate::{Session, options, report_progress};

/// The most that the page shows of each. Files that are saved have all.
const MOST_ITEMS: usize = 1_000;
const MOST_ROWS: usize = 1_000;
const MOST_STRINGS: usize = 100;
const MOST_QUESTIONS: usize = 40;
const MOST_DIFFERENCES: usize = 20;

pub struct Work<'a> {
    pub session: &'a mut Session,
    pub request: &'a Request,
    pub document: Document,
    pub messages: &'a mut Vec<Diagnostic>,
}

fn count(count: Option<mgc::BigUint>) -> String {
    count.map_or("infinitely many".to_owned(), |count| count.to_string())
}

impl Work<'_> {
    pub fn run(mut self) -> Result<Value> {
        match &self.request.task {
            Task::Lexicon => self.items(),
            Task::Write { format } => self.write(format),
            Task::Source => self.source(),
            Task::Sentence { text, fold } => self.sentence(text, *fold),
            Task::Find { text } => self.find(text),
            Task::Judgments { text } => {
                let judgments = Text::from_reader("the judgments", text.as_bytes(), &Default::default())?;
                Ok(json!(self.document.test(&judgments)?))
            }
            Task::Strings { value, seed } => self.strings(value.clone(), *seed),
            Task::Table => self.table(),
            Task::Compare { others, common, breakdown } => self.compare(others, *common, *breakdown),
            Task::Check { other: Some(other) } => self.check_against(other),
            Task::Check { other: None } => {
                let mistakes = self.document.mistakes()?;
                self.messages.extend_from_slice(&mistakes);
                let dead = self.document.warnings().iter().filter(|warning| warning.marks_dead_rules()).count();
                Ok(json!({"findings": mistakes.len() + dead}))
            }
        }
    }

    fn is_kept(&self) -> bool {
        self.request.compiling.keep && self.document.lexicon().is_some()
    }

    /// The lexicon to show, with the summary of one that was compiled.
    fn lexicon(&mut self) -> Result<(Document, Option<String>)> {
        if self.is_kept() {
            return Ok((self.document.clone(), None));
        }
        let compiled = self.session.compiled(&self.document, self.request)?;
        self.messages.extend_from_slice(compiled.notes());
        if compiled.was_cut_short() {
            self.messages
                .push(Diagnostic::note("the search was cut short by the time limit, so another run may differ"));
        }
        Ok((compiled.to_document(), Some(compiled.summary())))
    }

    fn items(&mut self) -> Result<Value> {
        let (document, summary) = self.lexicon()?;
        let lexicon = document.lexicon().expect("it was compiled, or is one");
        let item = |item: mgc::LexicalItem<'_>| {
            let features =
                item.features().zip(item.counterparts()).map(|(text, key)| json!({"text": text, "key": key}));
            json!({"exponent": item.exponent(), "features": features.collect::<Value>(), "meaning": item.meaning()})
        };
        let writable = Format::ALL.iter().filter(|format| format.check_writable().is_ok());
        Ok(json!({
            "summary": summary,
            "isGiven": self.document.lexicon().is_some(),
            "count": lexicon.item_count(),
            "features": lexicon.feature_count(),
            "bits": lexicon.bits().round(),
            "start": lexicon.start(),
            "items": lexicon.items().take(MOST_ITEMS).map(item).collect::<Value>(),
            "legend": lexicon.legend().collect::<Vec<_>>(),
            "formats": writable.map(ToString::to_string).collect::<Value>(),
        }))
    }

    fn write(&mut self, format: &str) -> Result<Value> {
        let options = WriteOptions::from(request::format(format)?);
        let written = if self.is_kept() {
            self.document.export(&options)?
        } else {
            self.session.compiled(&self.document, self.request)?.export(&options)?
        };
        self.messages.extend(written.notes);
        Ok(json!({"text": written.text, "symbols": written.symbols}))
    }

    fn source(&self) -> Result<Value> {
        let (format, ending) = match &self.document {
            table if table.layout().is_some() => (Format::Table, "tsv"),
            lexicon if lexicon.lexicon().is_some() => (Format::Plain, "mg"),
            _ => (Format::Cfg, "cfg"),
        };
        Ok(json!({"text": self.document.write(format)?, "ending": ending}))
    }

    fn sentence(&mut self, text: &str, fold: bool) -> Result<Value> {
        let source = self.document.clone();
        let parser = source.parser()?;
        let parse = parser.parse(text)?;
        if let Some(why) = parse.why()? {
            return Ok(json!({"why": why}));
        }
        let (lexicon, _) = self.lexicon()?;
        let by_lexicon = lexicon.parser()?;
        let derivations = by_lexicon.parse(text)?;
        let (derived, steps) = (derivations.derived_trees(fold, 1)?, derivations.trees(fold, 1)?);
        let derived = derived.first().map(|own| [own.to_text(), own.to_svg(), own.to_latex(), own.to_json()]);
        let steps = steps.first().map(|own| [own.to_text(), own.to_svg(), own.to_latex(), own.to_json()]);
        let drawn = |[text, svg, tex, json]: [String; 4]| json!({"text": text, "svg": svg, "tex": tex, "json": json});
        Ok(json!({
            "meanings": parse.meanings()?,
            "derivations": count(derivations.derivations()?),
            "derived": derived.map(drawn),
            "derivation": steps.map(drawn),
        }))
    }

    fn find(&self, text: &str) -> Result<Value> {
        let finder = self.document.finder(true)?;
        let found = |found: mgc::Match| json!({"text": text[found.bytes], "meanings": found.meanings});
        finder.find(text).take(MOST_STRINGS).map(|own| own.map(found)).collect()
    }

    fn strings(&mut self, value: Option<String>, seed: Option<u64>) -> Result<Value> {
        let mut selection = Selection::default();
        selection.value = value;
        let (strings, mut texts) = (self.document.strings(&selection)?, Vec::new());
        self.messages.extend_from_slice(strings.warnings());
        let keep = |text: &str| {
            texts.push(text.to_owned());
            if texts.len() < MOST_STRINGS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let listed = match seed {
            Some(seed) => strings.draw(seed, |note| self.messages.push(note), keep),
            None => strings.list(keep),
        };
        // The strings before a limit are still worth showing.
        self.messages.extend(listed.err().iter().flat_map(|error| error.diagnostics().to_vec()));
        let mut evaluator = self.document.evaluator()?;
        let row = |text: &String| Ok(json!({"text": text, "meanings": evaluator.meanings(text)?}));
        Ok(json!({"count": count(strings.count()?), "rows": texts.iter().map(row).collect::<Result<Value>>()?}))
    }

    fn table(&mut self) -> Result<Value> {
        let learned = self.document.learn()?;
        self.messages.extend_from_slice(learned.warnings());
        let extension = self.document.extension();
        let questions =
            extension.map(|extension| self.document.elicit(extension.last)).transpose()?.unwrap_or_default();
        let questions = questions.into_iter().take(MOST_QUESTIONS).map(|own| json!([own.number, own.predicted]));
        let mut options = WriteOptions::from(Format::Table);
        options.commas = true;
        let csv =
            self.document.export(&options).inspect_err(|error| self.messages.extend_from_slice(error.diagnostics()));
        let csv = csv.map(|written| written.text).unwrap_or_default();
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(csv.as_bytes());
        let rows = reader.records().flatten().take(MOST_ROWS + 1).map(|row| row.iter().collect::<Value>());
        Ok(json!({
            "grammar": learned.write(Format::Cfg)?,
            "extension": extension.map(ToString::to_string),
            "questions": questions.collect::<Value>(),
            "rows": rows.collect::<Value>(),
            "csv": csv,
        }))
    }

    /// Every language of the main file and of the `others`, but for files that belong to an earlier one.
    fn compare(&mut self, others: &[String], common: bool, breakdown: bool) -> Result<Value> {
        let Request { reading, compiling, .. } = self.request;
        let (mut documents, mut used) = (Vec::new(), Vec::<PathBuf>::new());
        for name in std::iter::once(&reading.main).chain(others) {
            if used.iter().any(|file| file == Path::new(name)) {
                continue;
            }
            for (language, document) in self.session.read_each(name, reading) {
                let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
                match document {
                    Ok(document) => {
                        used.extend_from_slice(document.files());
                        documents.push((language.unwrap_or(stem.into_owned()), document));
                    }
                    Err(error) => self.messages.extend_from_slice(error.diagnostics()),
                }
            }
        }
        self.messages.extend(Document::align(&mut documents, &[], common)?);
        let (mut options, mut rows) = (options(compiling)?, Vec::new());
        options.on_progress(|_, _| {});
        let sizes = if breakdown { Document::sizes_with_breakdown } else { Document::sizes };
        for (name, document) in &documents {
            let row = sizes(document, name, &[options.level], &options)?;
            if row.unproved().next().is_some() {
                self.messages.push(Diagnostic::note(format!("the lexicon of {name} is not proved exact")));
            }
            rows.push(row);
            report_progress(rows.len() as f64 / documents.len() as f64);
        }
        let table = SizeTable::new(rows, &[options.level], &options);
        let written = TABLE_FORMATS.map(|(name, format)| (name.to_owned(), table.write(format, false).into()));
        Ok(Map::from_iter(written).into())
    }

    fn check_against(&mut self, name: &str) -> Result<Value> {
        let mut all = self.session.read_each(name, &self.request.reading);
        let chosen = all.iter().position(|own| own.0 == self.request.language).unwrap_or(0);
        let (ours, theirs) = (&self.document, all.swap_remove(chosen).1?);
        let strings = ours.compare(&theirs)?;
        let meanings = match strings {
            Verdict::Different { .. } => None,
            _ => Some(ours.compare_meanings(&theirs)?),
        };
        let may_differ = !meanings.as_ref().is_some_and(Meanings::are_equal);
        let is_equal = matches!(strings, Verdict::Equal(_)) && !may_differ;
        let differences =
            if is_equal { None } else { Some(ours.differences(&theirs, MOST_DIFFERENCES, may_differ)?) };
        Ok(json!({"strings": strings, "meanings": meanings, "differences": differences}))
    }
}
