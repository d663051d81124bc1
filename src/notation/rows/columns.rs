//! Tells which column holds the meanings, which the texts, and which the languages.
//!
//! A flag decides first, then the content, and among columns of like content the header. What is still open is an error.

use itertools::Itertools;

use super::cells::{Row, Sheet};
use super::values::looks_like_meaning;
use crate::model::error::{Diagnostic, Error, Result, counted};
use crate::notation::input::{ReadOptions, decode};

/// Headings in lower case and without signs, the most telling first. CLDF has `Parameter_ID`, `Form` and `Language_ID`.
const MEANINGS: &[&str] = &["meaning", "parameterid", "value", "number", "numbers", "time", "digits", "numeral", "num"];
const TEXTS: &[&str] = &[
    "form",
    "forms",
    "text",
    "texts",
    "word",
    "words",
    "numberword",
    "numberwords",
    "string",
    "strings",
    "spelling",
    "name",
    "numeral",
    "numerals",
    "value",
];
const LANGUAGES: &[&str] = &["languageid", "language", "lang", "locale", "doculect", "variety", "glottocode"];
/// Columns that are none of the three.
const OTHERS: &[&str] = &[
    "",
    "id",
    "index",
    "row",
    "no",
    "nr",
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "source",
    "gloss",
    "segments",
    "count",
    "frequency",
];
/// A header stands within so many rows of the top.
const HEAD: usize = 20;

pub(super) struct Columns {
    pub meaning: Option<usize>,
    pub text: usize,
    pub language: Option<usize>,
    /// The cells that the header or most rows have.
    pub width: usize,
    header: Option<usize>,
    first: usize,
}

fn key(heading: &str) -> String {
    heading.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_known(heading: &str) -> bool {
    [MEANINGS, TEXTS, LANGUAGES].iter().any(|names| names.contains(&key(heading).as_str()))
}

/// The place of the header, if there is one, and of the first row below it.
fn head(rows: &[Row], options: &ReadOptions) -> (Option<usize>, usize) {
    let flags = [&options.meaning_column, &options.text_column].into_iter().flatten();
    let asked = flags.filter(|flag| flag.parse::<usize>().is_err()).map(|flag| key(flag)).collect_vec();
    let is_header = |row: &Row| {
        !row.filled().any(looks_like_meaning) && row.filled().any(|cell| is_known(cell) || asked.contains(&key(cell)))
    };
    let has_entries = 2 * rows.iter().filter(|row| row.is_entry()).count() >= rows.len().saturating_sub(HEAD);
    let Some(first) = rows.iter().position(Row::is_entry).filter(|_| has_entries) else {
        return if rows.first().is_some_and(is_header) { (Some(0), 1) } else { (None, 0) };
    };
    // A title may have a number in it, and then the header is the better guide.
    let is_wide = |row: &Row| row.filled().nth(1).is_some();
    let mut top = rows.iter().take(HEAD.min(first + 3));
    match top.position(|row| is_wide(row) && row.filled().filter(|cell| is_known(cell)).count() > 1 && is_header(row)) {
        Some(header) => (Some(header), header + 1),
        None => (rows[..first].iter().rposition(is_wide), first),
    }
}

/// What the cells of a column are like.
struct Profile {
    filled: usize,
    meanings: usize,
    distinct: usize,
}

struct Chooser<'a> {
    sheet: &'a Sheet,
    header: Option<&'a Row>,
    body: &'a [Row],
    profiles: Vec<Profile>,
}

impl Columns {
    pub fn of(sheet: &Sheet, options: &ReadOptions, report: &mut dyn FnMut(Diagnostic)) -> Result<Self> {
        let (header, first) = head(&sheet.rows, options);
        let chooser = Chooser::new(sheet, header.map(|at| &sheet.rows[at]), &sheet.rows[first..]);
        let asked = |flag: &Option<String>| flag.as_deref().map(|name| chooser.asked(name)).transpose();
        let (meaning, text) = (asked(&options.meaning_column)?, asked(&options.text_column)?);
        if meaning.is_some() && meaning == text {
            return Err(Diagnostic::error("--meaning-column and --text-column name the same column").into());
        }
        let language = chooser.language(options.language.as_deref(), &[meaning, text]);
        let meaning = meaning.map_or_else(|| chooser.meaning(&[text, language]), |asked| Ok(Some(asked)))?;
        let text = text.map_or_else(|| chooser.text(&[meaning, language]), Ok)?;
        if language.is_none() {
            chooser.groups(meaning, text).into_iter().for_each(&mut *report);
        }
        let above = sheet.rows[..first].iter().enumerate().filter(|(_, row)| !row.cell(0).starts_with('#'));
        for (at, row) in above.filter(|&(at, row)| Some(at) != header || !row.filled().any(is_known)) {
            let what = if Some(at) == header { "the header" } else { "a title" };
            report(Diagnostic::note(format!("this row is taken as {what}")).at(sheet.span(row)));
        }
        let widths = chooser.body.iter().map(Row::width).counts();
        let usual = widths.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(0, |(width, _)| width);
        Ok(Self { meaning, text, language, width: usual.max(chooser.header.map_or(0, Row::width)), header, first })
    }

    /// The rows below the header, without comments and repeated headers.
    pub fn body<'a>(&self, sheet: &'a Sheet) -> impl Iterator<Item = &'a Row> {
        let is_comment = |row: &Row| self.text != 0 && row.cell(0).starts_with("# ");
        let is_header = |row: &Row| self.header.is_some_and(|header| sheet.rows[header].cells == row.cells);
        sheet.rows[self.first..].iter().filter(move |row| !is_comment(row) && !is_header(row))
    }
}

impl<'a> Chooser<'a> {
    fn new(sheet: &'a Sheet, header: Option<&'a Row>, body: &'a [Row]) -> Self {
        let mut columns: Vec<Vec<&str>> = vec![Vec::new(); header.map_or(0, Row::width)];
        for row in body {
            columns.resize(columns.len().max(row.width()), Vec::new());
            let filled = row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
            filled.for_each(|(column, cell)| columns[column].push(cell));
        }
        let profile = |cells: &Vec<&str>| Profile {
            filled: cells.len(),
            meanings: cells.iter().filter(|cell| looks_like_meaning(cell)).count(),
            distinct: cells.iter().unique().count(),
        };
        Self { sheet, header, body, profiles: columns.iter().map(profile).collect() }
    }

    fn heading(&self, column: usize) -> Option<String> {
        self.header.map(|header| key(header.cell(column)))
    }

    fn described(&self, column: usize) -> String {
        let heading = self.header.map(|header| header.cell(column)).filter(|heading| !heading.is_empty());
        heading.map_or_else(|| (column + 1).to_string(), |heading| format!("{} (`{heading}`)", column + 1))
    }

    /// The column that a flag names, by its heading or its number.
    fn asked(&self, name: &str) -> Result<usize> {
        let (count, wanted) = (self.profiles.len(), key(&decode::normalized(name)));
        let numbered =
            name.parse::<usize>().ok().filter(|number| (1..=count).contains(number)).map(|number| number - 1);
        numbered.or_else(|| (0..count).find(|&column| self.heading(column).as_ref() == Some(&wanted))).ok_or_else(
            || {
                let all = (0..count).map(|column| self.described(column)).join(", ");
                let message = Diagnostic::error(format!("{} has no column `{name}`", self.sheet.file.name));
                message.help(format!("its columns are {all}")).into()
            },
        )
    }

    fn free(&self, taken: &[Option<usize>]) -> Vec<usize> {
        (0..self.profiles.len()).filter(|&column| !taken.contains(&Some(column))).collect()
    }

    /// The column with the most telling of these headings.
    fn headed(&self, among: &[usize], names: &[&str]) -> Option<usize> {
        let with =
            |name: &&str| among.iter().copied().filter(|&at| self.heading(at).as_deref() == Some(name)).collect_vec();
        names.iter().map(with).find(|found| !found.is_empty())?.into_iter().exactly_one().ok()
    }

    fn language(&self, wanted: Option<&str>, taken: &[Option<usize>]) -> Option<usize> {
        let (free, wanted) = (self.free(taken), wanted.map(decode::normalized));
        let has_it = |&column: &usize| self.body.iter().any(|row| Some(row.cell(column)) == wanted.as_deref());
        let headed = self.headed(&free, LANGUAGES).filter(|&column| self.profiles[column].filled > 0);
        // Without a heading, only a column that repeats its cells can name languages.
        let repeats = |&column: &usize| 2 * self.profiles[column].distinct <= self.profiles[column].filled;
        headed.filter(has_it).or_else(|| free.iter().copied().filter(repeats).find(has_it)).or(headed)
    }

    fn meaning(&self, taken: &[Option<usize>]) -> Result<Option<usize>> {
        let mut likely = self.free(taken);
        if let Some(column) = self.headed(&likely, &MEANINGS[..2]) {
            return Ok(Some(column));
        }
        likely.retain(|&column| 2 * self.profiles[column].meanings >= self.body.len().max(1));
        if self.profiles.len() == 1 {
            return Ok(None);
        }
        self.one_of(likely, MEANINGS, "meanings", "--meaning-column")
    }

    fn text(&self, taken: &[Option<usize>]) -> Result<usize> {
        let mut likely = self.free(taken);
        likely.retain(|&column| self.profiles[column].filled > 0);
        let is_text = |&column: &usize| 2 * self.profiles[column].meanings < self.profiles[column].filled;
        if likely.iter().any(is_text) {
            likely.retain(is_text);
        }
        self.one_of(likely, TEXTS, "texts", "--text-column")?.ok_or_else(|| {
            let message = Diagnostic::error(format!("{} has no column of texts", self.sheet.file.name));
            message.help("a row has a meaning and a text, parted by a tab, a comma or a semicolon").into()
        })
    }

    /// Narrows the columns down to one. Those that are mostly empty or repeat a few values are remarks.
    fn one_of(&self, mut likely: Vec<usize>, names: &[&str], what: &str, flag: &str) -> Result<Option<usize>> {
        if let Some(column) = self.headed(&likely, names) {
            return Ok(Some(column));
        }
        let most = likely.iter().map(|&column| self.profiles[column].distinct).max().unwrap_or(0);
        let is_other = |column| self.heading(column).is_some_and(|heading| OTHERS.contains(&heading.as_str()));
        if !likely.iter().all(|&column| is_other(column)) {
            likely.retain(|&column| !is_other(column));
        }
        if likely.len() > 1 {
            let varied =
                likely.iter().copied().filter(|&column| 2 * self.profiles[column].distinct > most).collect_vec();
            likely = if varied.is_empty() { likely } else { varied };
        }
        match likely[..] {
            [] => Ok(None),
            [first, ..] if likely.iter().all(|&at| self.body.iter().all(|row| row.cell(at) == row.cell(first))) => {
                Ok(Some(first))
            }
            _ => Err(self.ambiguous(&likely, what, flag)),
        }
    }

    fn ambiguous(&self, likely: &[usize], what: &str, flag: &str) -> Error {
        let columns = likely.iter().map(|&column| self.described(column)).join(" and ");
        let place = self.header.or(self.body.first()).map(|row| self.sheet.span(row));
        let message = Diagnostic::error(format!("the columns {columns} could each hold the {what}")).at(place);
        message.help(format!("choose one by its number or heading, as in `{flag} {}`", likely[0] + 1)).into()
    }

    /// A warning if some column parts the rows into groups that have the same meanings, as languages would.
    fn groups(&self, meaning: Option<usize>, text: usize) -> Option<Diagnostic> {
        let rows = self.body.len();
        meaning.filter(|&column| 3 * self.profiles[column].distinct <= 2 * rows)?;
        let is_grouping = |&column: &usize| {
            let own = &self.profiles[column];
            own.filled == rows && own.meanings == 0 && (2..=rows / 2).contains(&own.distinct)
        };
        let column = self.free(&[meaning, Some(text)]).into_iter().find(is_grouping)?;
        let groups = counted(self.profiles[column].distinct, "group");
        let message =
            format!("column {} parts the rows into {groups}, which are read as one language", self.described(column));
        Some(
            Diagnostic::warning(message)
                .help(format!("for one of them, pass `--language {}`", self.body[0].cell(column))),
        )
    }
}
