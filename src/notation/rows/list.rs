//! Makes the rows of one language the rules of a list.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{Row, Sheet};
use super::cldf::{self, Concept, DataSet};
use super::columns::Columns;
use super::values::{self, Numbers};
use super::{forms, head};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, counted, nearest};
use crate::model::grammar::Rule;
use crate::model::ids::OrderedMap;
use crate::model::meaning::Term;
use crate::model::text::quote;
use crate::notation::input::builder::Builder;
use crate::notation::input::{Reading, decode};

/// The start symbol of the list.
const START: &str = "S";
/// The most languages that a message names.
const MOST_NAMED: usize = 8;

/// A sheet whose columns and languages are known.
pub(crate) struct Table {
    sheet: Sheet,
    columns: Columns,
    languages: Vec<Language>,
    /// For CLDF, what the keys in the column of meanings stand for.
    concepts: Option<FxHashMap<String, Concept>>,
}

struct Language {
    /// Empty if the table names none.
    name: String,
    /// What its rows call it.
    id: String,
    rows: Vec<usize>,
    text: usize,
}

impl Table {
    pub fn of(mut sheet: Sheet, reading: &mut Reading<'_>) -> Result<Self> {
        let (options, path) = (reading.options, reading.path);
        let data_set = path.and_then(|path| Some(DataSet::in_folder(path.parent()?, options)));
        if let Some((set, path)) = data_set.as_ref().zip(path) {
            set.head_forms(&mut sheet, path);
        }
        let columns = Columns::of(&sheet, reading)?;
        let heading = |column: usize| columns.header.map_or("", |header| sheet.rows[header].cell(column));
        let keyed = columns.meaning.filter(|&column| head::key(heading(column)) == head::PARAMETER);
        let data_set = data_set.filter(|_| keyed.is_some());
        reading.imported.extend(data_set.iter().filter_map(|set| set.metadata_file.clone()));
        let names = data_set.as_ref().map(|set| set.names(reading)).transpose()?.unwrap_or_default();
        let concepts = keyed.filter(|_| options.meaning_column.is_none() && !options.drop_meanings).map(|column| {
            let keys = columns.body.iter().flat_map(|&row| cldf::keys(sheet.rows[row].cell(column)));
            cldf::concepts(&keys.filter(|key| !key.is_empty()).collect(), data_set.as_ref(), reading)
        });
        let concepts = concepts.transpose()?;
        let language = |id: &str, rows: Vec<usize>, text: usize| Language {
            name: names.get(id).map_or(id, String::as_str).to_owned(),
            id: id.to_owned(),
            rows,
            text,
        };
        let mut groups: OrderedMap<&str, Vec<usize>> = OrderedMap::default();
        for &row in &columns.body {
            groups.entry(columns.language.map_or("", |column| sheet.rows[row].cell(column))).or_default().push(row);
        }
        let languages = if let [text] = columns.texts[..] {
            let unnamed = groups.shift_remove("").unwrap_or_default();
            if groups.len() > 1 || !groups.is_empty() && options.language.is_some() {
                for row in unnamed {
                    let message = Diagnostic::warning("this row names no language, and is left out");
                    reading.report(message.at(sheet.span(&sheet.rows[row])));
                }
                groups.into_iter().map(|(id, rows)| language(id, rows, text)).collect()
            } else {
                vec![language(groups.first().map_or("", |(id, _)| id), columns.body.clone(), text)]
            }
        } else {
            let filled = |text: usize| {
                columns.body.iter().copied().filter(|&row| !sheet.rows[row].cell(text).is_empty()).collect()
            };
            columns.texts.iter().map(|&text| language(heading(text), filled(text), text)).collect()
        };
        Ok(Self { sheet, columns, languages, concepts })
    }

    /// The names of its languages, in the order of their first rows.
    pub fn languages(&self) -> impl Iterator<Item = &str> {
        self.languages.iter().map(|language| language.name.as_str()).filter(|name| !name.is_empty())
    }

    /// The only language, or the one that the options name.
    pub fn read(&self, reading: &mut Reading<'_>) -> Result<Content> {
        let (file, count) = (self.sheet.name(), self.languages.len());
        let more = if count > MOST_NAMED { ", …" } else { "" };
        let listed = format!("{}{more}", self.languages().take(MOST_NAMED).map(|name| format!("`{name}`")).join(", "));
        let Some(name) = reading.options.language.as_deref().map(decode::normalized) else {
            if count == 1 {
                return self.language(0, reading);
            }
            let message = Diagnostic::error(format!("{file} holds {}", counted(count, "language")));
            return Err(message
                .help(format!("choose one with --language, or give the file to `mgc compare`: {listed}"))
                .into());
        };
        let heads = |language: &Language| {
            self.columns.header.is_some_and(|header| self.sheet.rows[header].cell(language.text) == name)
        };
        let is_it =
            |language: &Language| [&language.name, &language.id].contains(&&name) || count == 1 && heads(language);
        let in_any_case =
            || self.languages.iter().positions(|it| it.name.to_lowercase() == name.to_lowercase()).exactly_one().ok();
        if let Some(number) = self.languages.iter().position(is_it).or_else(in_any_case) {
            return self.language(number, reading);
        }
        let help = match nearest(&name, self.languages()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if listed.is_empty() => "no column of it has that name in a cell".to_owned(),
            None => format!("its languages are {listed}"),
        };
        Err(Diagnostic::error(format!("{file} has no rows of the language `{name}`")).help(help).into())
    }

    /// The language at this place among its [`languages`](Self::languages).
    pub fn language(&self, number: usize, reading: &mut Reading<'_>) -> Result<Content> {
        let (sheet, language) = (&self.sheet, &self.languages[number]);
        let mut rows = language.rows.iter().map(|&row| &sheet.rows[row]).collect_vec();
        let headings = self.columns.header.iter().flat_map(|&header| &sheet.rows[header].cells);
        let status = headings.map(|cell| head::key(cell)).position(|key| key == head::STATUS);
        let is_guess = |row: &Row| status.is_some_and(|column| row.cell(column) == head::PREDICTED);
        self.heed_guesses(&mut rows, is_guess, reading);
        // Languages side by side share their column of meanings, gaps and all.
        let typed = if self.columns.texts.len() > 1 { &self.columns.body } else { &language.rows };
        let cells = typed.iter().filter_map(|&row| Some(sheet.rows[row].cell(self.columns.meaning?)));
        let numbers = Numbers::of(cells, reading.options.date_order);
        let is_number = |row: &&&Row| values::looks_like_meaning(row.cell(language.text));
        let are_texts_words = 2 * rows.iter().filter(is_number).count() < rows.len();
        let footer = self.footer(&rows, numbers);

        let mut builder = Builder::new("", reading.options.limits);
        let start = builder.grammar.names.intern(START);
        let (mut seen, mut places) = (FxHashSet::default(), Vec::new());
        for row in &rows[..footer] {
            let texts = self.texts(row, language.text, are_texts_words, reading);
            let Some(texts) = reading.recover(texts)?.filter(|texts| !texts.is_empty()) else { continue };
            let meanings = self.meanings(row, numbers, reading);
            for (text, meaning) in texts.into_iter().cartesian_product(reading.recover(meanings)?.unwrap_or_default()) {
                if seen.insert((text.clone(), meaning.clone())) {
                    reading.guesses.extend(is_guess(row).then(|| (text.clone(), meaning.clone())));
                    let rhs = Vec::from_iter(builder.terminal(&text));
                    builder.add(Rule::new(start, rhs, meaning))?;
                    places.push(sheet.span(row));
                }
            }
        }
        for row in &rows[footer..] {
            let message = Diagnostic::warning("this row below the last number has none, and is left out");
            reading.report(
                message.at(sheet.span(row)).help("if its meaning is a name, put an apostrophe in front of that"),
            );
        }
        if places.is_empty() && !reading.has_errors() {
            reading.report(Diagnostic::error(format!("{} has no row with a text", sheet.name())));
        }
        let mut content = builder.finish(None, &sheet.file, reading)?;
        if let Content::Grammar { rows, .. } = &mut content {
            *rows = Some(places);
        }
        Ok(content)
    }

    /// Rows that are marked as predicted are no evidence for further guesses.
    fn heed_guesses(&self, rows: &mut Vec<&Row>, is_guess: impl Fn(&Row) -> bool, reading: &mut Reading<'_>) {
        let guesses = rows.iter().filter(|row| is_guess(row)).count();
        let marked = format!("{} has {} marked as predicted", self.sheet.name(), counted(guesses, "row"));
        if guesses > 0 && reading.options.extend.is_some() {
            rows.retain(|row| !is_guess(row));
            reading.report(Diagnostic::note(format!("{marked}, which are predicted anew")));
        } else if guesses > 0 {
            let message = Diagnostic::note(format!("{marked}, which are taken as they stand, and may be wrong"));
            reading.report(message.help("remove the mark of each that a speaker has confirmed"));
        }
    }

    /// Where the rows begin that have words in a column of numbers, and nothing else below them.
    fn footer(&self, rows: &[&Row], numbers: Numbers) -> usize {
        let has_footer = numbers.is_numeric && self.concepts.is_none() && !self.sheet.is_own;
        let Some(column) = self.columns.meaning.filter(|_| has_footer) else { return rows.len() };
        let is_below = |row: &&&Row| {
            values::is_wordy(row.cell(column)) || row.cell(column).is_empty() && row.filled().count() == 1
        };
        rows.len() - rows.iter().rev().take_while(is_below).count()
    }

    fn texts(&self, row: &Row, column: usize, are_words: bool, reading: &mut Reading<'_>) -> Result<Vec<String>> {
        let (sheet, cell, width) = (&self.sheet, row.cell(column), self.columns.width);
        if cell.is_empty() {
            reading.report(Diagnostic::warning("this row has no text, and is left out").at(sheet.span(row)));
            return Ok(Vec::new());
        }
        if cell.contains('\n') {
            let message = Diagnostic::error("this text runs over several lines").at(sheet.span(row));
            return Err(message.help("give each form a row of its own").into());
        }
        if row.width() > width {
            let has_commas = sheet.delimiter == Some(',');
            let help = if has_commas {
                "put a number or a text that has a comma in double quotes"
            } else {
                "join the cells, or head the last column `note`"
            };
            let message = format!("this row has {}, and most have {width}", counted(row.width(), "cell"));
            if has_commas && row.cells.windows(2).any(|pair| values::is_cut_number(&pair[0], &pair[1])) {
                return Err(Diagnostic::error(message).at(sheet.span(row)).help(help).into());
            }
            reading.report(
                Diagnostic::warning(format!("{message}, so its text is {}", quote(cell)))
                    .at(sheet.span(row))
                    .help(help),
            );
        }
        let (texts, remark) = forms::read(cell, reading.options.variants, sheet.is_own);
        let stands_out = are_words && values::looks_like_meaning(cell) && !cell.starts_with('\'');
        let number = stands_out.then(|| {
            Diagnostic::warning(format!("{} is a number in a column of texts, and is read as a text", quote(cell)))
                .help("if it is one, put an apostrophe in front")
        });
        remark.or(number).into_iter().for_each(|message| reading.report(message.at(sheet.span_of(row, column))));
        Ok(texts)
    }

    fn meanings(&self, row: &Row, numbers: Numbers, reading: &mut Reading<'_>) -> Result<Vec<Term>> {
        let Some(column) = self.columns.meaning.filter(|_| !reading.options.drop_meanings) else {
            return Ok(vec![Term::Nothing]);
        };
        let (cell, place) = (row.cell(column), || self.sheet.span_of(row, column));
        if let Some(concepts) = self.concepts.as_ref().filter(|_| !cell.is_empty()) {
            let concepts = cldf::keys(cell).filter_map(|key| concepts.get(key)).collect_vec();
            concepts
                .iter()
                .filter_map(|concept| concept.doubt.clone())
                .for_each(|doubt| reading.report(doubt.at(place())));
            return Ok(concepts.iter().filter_map(|concept| concept.meaning.clone()).collect());
        }
        let meaning =
            numbers.meaning(cell, &mut |doubt| reading.report(doubt.at(place()))).map_err(|error| error.at(place()))?;
        if numbers.is_numeric && values::is_wordy(cell) {
            let message = Diagnostic::warning(format!("{} stands among numbers, and is read as a name", quote(cell)));
            reading.report(message.at(place()).help("if it is one, put an apostrophe in front"));
        }
        Ok(vec![meaning])
    }
}
