//! Tells which column holds the meanings, which the texts, and which the languages.
//!
//! A flag decides first, then the content, and among columns of like content the header. What is still open is an error.

use itertools::Itertools;

use super::cells::{Row, Sheet};
use super::head::{self, CONCEPT, IDS, LANGUAGES, MEANINGS, PARAMETER, REMARKS, TEXTS, is_among, key};
use super::values::looks_like_meaning;
use crate::model::error::{Diagnostic, Error, Result, counted};
use crate::notation::input::{Reading, decode};

pub(super) struct Columns {
    pub meaning: Option<usize>,
    /// One, or one for each language.
    pub texts: Vec<usize>,
    pub language: Option<usize>,
    /// The cells that the header or most rows have.
    pub width: usize,
    pub header: Option<usize>,
    /// The rows below the header, without comments and repeated headers.
    pub body: Vec<usize>,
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
    pub fn of(sheet: &Sheet, reading: &mut Reading<'_>) -> Result<Self> {
        let options = reading.options;
        let (header, first) = head::find(sheet, options);
        let chooser = Chooser::new(sheet, header.map(|at| &sheet.rows[at]), &sheet.rows[first..]);
        let asked = |flag: &Option<String>| flag.as_deref().map(|name| chooser.asked(name)).transpose();
        let (asked_meaning, asked_text) = (asked(&options.meaning_column)?, asked(&options.text_column)?);
        if asked_meaning.is_some() && asked_meaning == asked_text {
            return Err(Diagnostic::error("--meaning-column and --text-column name the same column").into());
        }
        let language = chooser.language(options.language.as_deref(), &[asked_meaning, asked_text]);
        let meaning = match asked_meaning {
            None => chooser.meaning(&[asked_text, language], reading)?,
            asked => asked,
        };
        let texts = asked_text.map_or_else(|| chooser.texts(meaning, language), |text| Ok(vec![text]))?;
        let widths = chooser.body.iter().map(Row::width).counts();
        let usual = widths.into_iter().max_by_key(|&(width, count)| (count, width)).map_or(0, |(width, _)| width);
        let last = texts.iter().chain(&meaning).max().map_or(0, |last| last + 1);
        let width = usual.max(last).max(chooser.header.map_or(0, Row::width));
        let mut columns = Self { meaning, texts, language, width, header, body: Vec::new() };
        for (at, row) in sheet.rows.iter().enumerate().filter(|&(at, _)| Some(at) != header) {
            let aside = if at < first { Some(columns.title(row)) } else { columns.aside(sheet, row) };
            match aside {
                Some(message) => reading.report(message.at(sheet.span(row))),
                None => columns.body.push(at),
            }
        }
        let groups = chooser.groups(meaning, columns.texts[0]).filter(|_| language.is_none());
        if let Some(doubt) = groups.or_else(|| chooser.unread_texts(&columns).filter(|_| asked_text.is_none())) {
            reading.report(doubt);
        }
        reading.layout = Some(chooser.summary(&columns));
        Ok(columns)
    }

    /// What to say of a row above the others. It is plainly a title unless it could be one of them.
    fn title(&self, row: &Row) -> Diagnostic {
        let has_text = self.texts.iter().any(|&text| !row.cell(text).is_empty());
        let has_meaning = self.meaning.is_some_and(|meaning| looks_like_meaning(row.cell(meaning)));
        let is_lone = row.filled().nth(1).is_none();
        let is_known = self.header.is_some() && !has_meaning;
        if row.cell(0).starts_with('#') || !has_text || is_known || is_lone && row.cell(0).contains(' ') {
            return Diagnostic::note("this row is taken as a title");
        }
        Diagnostic::warning("this row is taken as a title, though it could be an entry")
            .help("put `# ` in front of a title, or pass `--header no` to read every row")
    }

    /// What to say of a row among the others that is not read.
    fn aside(&self, sheet: &Sheet, row: &Row) -> Option<Diagnostic> {
        let is_text_first = self.texts[0] == 0;
        if sheet.is_own {
            None
        } else if self.width > 1 && self.header.is_some_and(|header| sheet.rows[header].cells == row.cells) {
            Some(Diagnostic::note("this row repeats the header"))
        } else if !is_text_first && row.cell(0).starts_with("# ") {
            Some(Diagnostic::note("this row is taken as a comment"))
        } else {
            let message = Diagnostic::warning("this row is taken as a comment, and is left out");
            (is_text_first && row.cell(0).starts_with('#'))
                .then(|| message.help("put an apostrophe in front of a text that begins with `#`"))
        }
    }

    fn is_read(&self, column: usize) -> bool {
        [self.meaning, self.language].contains(&Some(column)) || self.texts.binary_search(&column).is_ok()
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

    fn is_headed(&self, column: usize, names: &str) -> bool {
        self.heading(column).is_some_and(|heading| is_among(names, &heading))
    }

    /// Whether its heading says that it holds neither meanings nor texts.
    fn is_remark(&self, column: usize) -> bool {
        self.heading(column)
            .is_some_and(|heading| heading.is_empty() || [REMARKS, IDS].iter().any(|names| is_among(names, &heading)))
    }

    fn is_text(&self, column: usize) -> bool {
        2 * self.profiles[column].meanings < self.profiles[column].filled
    }

    /// The column with the most telling of these headings.
    fn headed(&self, among: &[usize], names: &str) -> Option<usize> {
        let with = |name| among.iter().copied().filter(|&at| self.is_headed(at, name)).collect_vec();
        names.split(' ').map(with).find(|found| !found.is_empty())?.into_iter().exactly_one().ok()
    }

    fn language(&self, wanted: Option<&str>, taken: &[Option<usize>]) -> Option<usize> {
        let (free, wanted) = (self.free(taken), wanted.map(decode::normalized));
        let has_it = |&column: &usize| self.body.iter().any(|row| Some(row.cell(column)) == wanted.as_deref());
        let headed = self.headed(&free, LANGUAGES).filter(|&column| self.profiles[column].filled > 0);
        // Without a heading, only a column that repeats its cells can name languages.
        let repeats = |&column: &usize| 2 * self.profiles[column].distinct <= self.profiles[column].filled;
        headed.filter(has_it).or_else(|| free.iter().copied().filter(repeats).find(has_it)).or(headed)
    }

    fn meaning(&self, taken: &[Option<usize>], reading: &mut Reading<'_>) -> Result<Option<usize>> {
        let free = self.free(taken);
        if self.profiles.len() == 1 {
            return Ok(None);
        }
        if let Some(column) = self.headed(&free, "meaning").or_else(|| self.headed(&free, PARAMETER)) {
            return Ok(Some(column));
        }
        let is_numbers = |&column: &usize| {
            let meanings = self.profiles[column].meanings;
            2 * meanings >= self.body.len().max(1) || meanings > 0 && self.is_headed(column, MEANINGS)
        };
        let mut likely = free.iter().copied().filter(is_numbers).collect_vec();
        if let Some(column) = self.headed(&likely, MEANINGS).or_else(|| self.headed(&free, CONCEPT)) {
            return Ok(Some(column));
        }
        if !likely.iter().all(|&column| self.is_remark(column)) {
            likely.retain(|&column| !self.is_remark(column));
        }
        let varied = self.fullest(&likely, 2);
        let Some(column) = self.only(&varied, "meanings", "--meaning-column")? else { return Ok(None) };
        let counts_from = |first: usize| (first..).zip(self.body).all(|(at, row)| row.cell(column) == at.to_string());
        let is_unnamed = self.heading(column).as_deref() == Some("");
        let is_id = self.is_headed(column, IDS) || is_unnamed && counts_from(0);
        if (is_id || is_unnamed && counts_from(1)) && !reading.options.drop_meanings {
            let taken = if is_id { "so the texts have no meanings" } else { "but is taken as their meanings" };
            let message = format!("column {} may only number the rows, {taken}", self.described(column));
            let help = format!("settle it with `--meaning-column {}` or with --drop-meanings", column + 1);
            reading.report(Diagnostic::warning(message).help(help));
        }
        Ok((!is_id).then_some(column))
    }

    /// The column of texts, or one for each language.
    fn texts(&self, meaning: Option<usize>, language: Option<usize>) -> Result<Vec<usize>> {
        let mut likely = self.free(&[meaning, language]);
        likely.retain(|&column| self.profiles[column].filled > 0);
        if likely.iter().any(|&column| self.is_text(column)) {
            likely.retain(|&column| self.is_text(column));
        }
        if let Some(column) = self.headed(&likely, TEXTS) {
            return Ok(vec![column]);
        }
        if !likely.iter().all(|&column| self.is_remark(column)) {
            likely.retain(|&column| !self.is_remark(column));
        }
        let are_named = likely.iter().map(|&column| self.heading(column)).all_unique() && self.header.is_some();
        if are_named && meaning.is_some() && language.is_none() && self.fullest(&likely, 3).len() > 1 {
            return Ok(likely);
        }
        // A column that repeats a few values holds remarks. Without meanings beside it, that is less sure.
        let full = self.fullest(&likely, if meaning.is_some() { 2 } else { 3 });
        self.only(&full, "texts", "--text-column")?.map(|column| vec![column]).ok_or_else(|| {
            let message = Diagnostic::error(format!("{} has no column of texts", self.sheet.file.name));
            message.help("a row has a meaning and a text, parted by a tab, a comma or a semicolon").into()
        })
    }

    /// The columns that have more than one `part` of the most distinct cells.
    fn fullest(&self, among: &[usize], part: usize) -> Vec<usize> {
        let most = among.iter().map(|&column| self.profiles[column].distinct).max().unwrap_or(0);
        among.iter().copied().filter(|&column| part * self.profiles[column].distinct > most).collect()
    }

    /// The first of the columns, if all have the same cells.
    fn only(&self, likely: &[usize], what: &str, flag: &str) -> Result<Option<usize>> {
        if self.body.iter().all(|row| likely.iter().map(|&column| row.cell(column)).all_equal()) {
            return Ok(likely.first().copied());
        }
        Err(self.ambiguous(likely, what, flag))
    }

    fn unread<'b>(&'b self, columns: &'b Columns) -> impl Iterator<Item = usize> + 'b {
        (0..self.profiles.len()).filter(|&column| self.profiles[column].filled > 0 && !columns.is_read(column))
    }

    /// A warning if a column that is not read could hold texts too. In a published word list none does.
    fn unread_texts(&self, columns: &Columns) -> Option<Diagnostic> {
        let is_word_list =
            columns.meaning.is_some_and(|at| [PARAMETER, CONCEPT].iter().any(|name| self.is_headed(at, name)));
        let could = |&column: &usize| {
            let Profile { filled, distinct, .. } = self.profiles[column];
            let is_named = self.is_remark(column) && !self.is_headed(column, "");
            column < columns.width && self.is_text(column) && !is_named && (distinct > 1 || filled < self.body.len())
        };
        let column = self.unread(columns).find(could).filter(|_| !is_word_list)?;
        let message = format!("column {} is not read, though it could hold texts", self.described(column));
        let help =
            format!("settle it with `--text-column {}`, or head a column of comments `note`", columns.texts[0] + 1);
        Some(Diagnostic::warning(message).help(help))
    }

    /// The line that says how the table is read.
    fn summary(&self, columns: &Columns) -> String {
        let of = |what: &str, column: usize| format!("{what} in column {}", self.described(column));
        let texts = match columns.texts[..] {
            [text] => of("texts", text),
            _ => format!("a column for each of {} languages", columns.texts.len()),
        };
        let meanings = columns.meaning.map_or_else(|| "no meanings".to_owned(), |column| of("meanings", column));
        let roles =
            [meanings, texts].into_iter().chain(columns.language.map(|column| of("languages", column))).join(", ");
        let header = self.header.map(|row| format!(" below the header in line {}", self.sheet.span(row).line()));
        let unread = self.unread(columns).map(|column| self.described(column)).join(", ");
        let unread = if unread.is_empty() { unread } else { format!("; not read: column {unread}") };
        let rows = counted(columns.body.len(), "row");
        format!("{} is read as {rows}{}, with {roles}{unread}", self.sheet.file.name, header.unwrap_or_default())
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
