//! CLDF data sets: where their tables lie, and what the keys in the table of forms stand for.

use std::path::{Component, Path, PathBuf};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::cells::{Row, Sheet};
use super::english;
use super::head::key;
use super::values::{self, Numbers};
use crate::model::error::{Diagnostic, Result};
use crate::model::ids::OrderedSet;
use crate::model::meaning::Term;
use crate::notation::input::{ReadOptions, Reading};

/// The tables that are read, each with its term in CLDF's ontology and its usual file.
const FORMS: [&str; 2] = ["#FormTable", "forms.csv"];
const PARAMETERS: [&str; 2] = ["#ParameterTable", "parameters.csv"];
const LANGUAGES: [&str; 2] = ["#LanguageTable", "languages.csv"];
/// The usual headings of the columns that are read, by their terms.
const HEADINGS: [[&str; 2]; 5] = [
    ["#id", "ID"],
    ["#name", "Name"],
    ["#form", "Form"],
    ["#languageReference", "Language_ID"],
    ["#parameterReference", "Parameter_ID"],
];

/// A folder with the files of a data set.
pub(crate) struct DataSet {
    folder: PathBuf,
    /// Null if it has none.
    metadata: Value,
    pub metadata_file: Option<PathBuf>,
}

impl DataSet {
    /// The data set that a folder or a metadata file stands for. A repository has it in the folder `cldf`.
    pub fn named_by(path: &Path, options: &ReadOptions) -> Option<Self> {
        if !options.files.is_folder(path) {
            return Self::described_by(path, options);
        }
        let mut sets = [path.to_owned(), path.join("cldf")].into_iter().map(|folder| Self::in_folder(&folder, options));
        sets.find(|set| options.files.is_file(&set.forms()))
    }

    pub(super) fn in_folder(folder: &Path, options: &ReadOptions) -> Self {
        let paths = options.files.entries(folder).into_iter();
        let mut described = paths.filter(|path| path.to_string_lossy().ends_with("metadata.json"));
        let bare = || Self { folder: folder.to_owned(), metadata: Value::Null, metadata_file: None };
        described.find_map(|path| Self::described_by(&path, options)).unwrap_or_else(bare)
    }

    fn described_by(path: &Path, options: &ReadOptions) -> Option<Self> {
        let is_json = path.extension().is_some_and(|ending| ending == "json") && options.files.is_file(path);
        let bytes = is_json.then(|| options.files.read(path, options.limits).ok())??;
        let metadata = serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)).ok()?;
        let set = Self { folder: path.parent()?.to_owned(), metadata, metadata_file: Some(path.to_owned()) };
        set.description(FORMS).is_some().then_some(set)
    }

    fn description(&self, [term, _]: [&str; 2]) -> Option<&Value> {
        let conforms = |table: &&Value| table["dc:conformsTo"].as_str().is_some_and(|url| url.ends_with(term));
        self.metadata["tables"].as_array()?.iter().find(conforms)
    }

    /// The metadata may name only files below its folder.
    fn path(&self, table: [&str; 2]) -> PathBuf {
        let is_below = |url: &&str| {
            Path::new(url).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        };
        self.folder.join(self.description(table).and_then(|it| it["url"].as_str()).filter(is_below).unwrap_or(table[1]))
    }

    pub fn forms(&self) -> PathBuf {
        self.path(FORMS)
    }

    /// Gives the columns of the forms their usual headings, if `path` is their file.
    pub(super) fn head_forms(&self, sheet: &mut Sheet, path: &Path) {
        if self.forms() == path {
            self.head(sheet, FORMS);
        }
    }

    fn head(&self, sheet: &mut Sheet, table: [&str; 2]) {
        let columns = self.description(table).and_then(|table| table["tableSchema"]["columns"].as_array());
        for cell in sheet.rows.iter_mut().take(1).flat_map(|header| &mut header.cells) {
            let column = columns.into_iter().flatten().find(|column| column["name"] == **cell);
            let url = column.and_then(|column| column["propertyUrl"].as_str()).unwrap_or_default();
            if let Some([_, usual]) = HEADINGS.iter().find(|[term, _]| url.ends_with(term)) {
                (*usual).clone_into(cell);
            }
        }
    }

    /// For each id in a table that is there, its cells under these headings. One that it lacks gives empty cells.
    fn look_up<const N: usize>(
        &self,
        table: [&str; 2],
        headings: [&str; N],
        reading: &mut Reading<'_>,
    ) -> Result<FxHashMap<String, [String; N]>> {
        let path = self.path(table);
        if !reading.options.files.is_file(&path) {
            return Ok(FxHashMap::default());
        }
        let file =
            reading.decode(&path.display().to_string(), &reading.options.files.read(&path, reading.options.limits)?)?;
        let mut sheet = Sheet::parted_by(&file, Some(if file.text.starts_with("ID\t") { '\t' } else { ',' }))?;
        reading.imported.push(path);
        self.head(&mut sheet, table);
        let column = |name: &str| sheet.rows.first()?.cells.iter().position(|cell| key(cell) == name);
        let id = column("id").ok_or_else(|| Diagnostic::error(format!("{} has no column `ID`", file.name)))?;
        let columns = headings.map(column);
        let cells = |row: &Row| columns.map(|column| column.map_or("", |column| row.cell(column)).to_owned());
        Ok(sheet.rows[1..].iter().map(|row| (row.cell(id).to_owned(), cells(row))).collect())
    }

    /// The names of the languages, by their ids. A name that several have is of no use.
    pub(super) fn names(&self, reading: &mut Reading<'_>) -> Result<FxHashMap<String, String>> {
        let names = self.look_up(LANGUAGES, ["name"], reading)?;
        let uses = names.values().counts();
        let useful = names.iter().filter(|(id, name)| {
            uses[name] == 1 && !name[0].is_empty() && (**id == name[0] || !names.contains_key(&name[0]))
        });
        Ok(useful.map(|(id, [name])| (id.clone(), name.clone())).collect())
    }
}

/// What a key stands for.
pub(super) struct Concept {
    /// `None` if its rows are left out.
    pub meaning: Option<Term>,
    /// What to say at each of its rows.
    pub doubt: Option<Diagnostic>,
}

/// The keys in a cell, which may have several.
pub(super) fn keys(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(';').map(str::trim)
}

/// What is known of a key.
struct Parameter<'a> {
    key: &'a str,
    /// A name, or the words of a key such as `1_one`.
    name: &'a str,
    /// From a column of numbers, or from a name that is one.
    stated: Option<Term>,
    /// The value of an English name.
    named: Option<Term>,
    /// What the key is or begins with.
    in_key: Option<Term>,
}

/// The number of each key. Where most keys have none, a name is a meaning too.
pub(super) fn concepts(
    keys: &OrderedSet<&str>,
    set: Option<&DataSet>,
    reading: &mut Reading<'_>,
) -> Result<FxHashMap<String, Concept>> {
    let headings = ["name", "concepticongloss", "number", "numbervalue", "value"];
    let listed = set.map(|set| set.look_up(PARAMETERS, headings, reading)).transpose()?.unwrap_or_default();
    let numbers = Numbers::of(keys.iter().copied(), reading.options.date_order);
    let number = |cell: &str| values::looks_like_meaning(cell).then(|| numbers.meaning(cell, &mut |_| {}).ok())?;
    let parameters = keys.iter().map(|&key| {
        let cells = listed.get(key).map_or([""; 5], |cells| cells.each_ref().map(String::as_str));
        let (front, slug) = key
            .split_once(['_', '-'])
            .filter(|(front, slug)| values::is_digits(front) && !values::begins_with_digit(slug))
            .unwrap_or((key, key));
        let names = [cells[0], cells[1], slug].into_iter().filter(|name| !name.is_empty());
        // A bare key such as `one` is a name of the user's own, and stays one.
        let named =
            names.clone().filter(|_| !cells[0].is_empty() || front != key).find_map(english::number).map(Term::int);
        let stated = cells[2..].iter().chain(&cells[..1]).copied().find_map(number);
        Parameter { key, name: names.clone().next().unwrap_or(key), stated, named, in_key: number(front) }
    });
    let parameters = parameters.collect_vec();
    let most =
        |test: fn(&Parameter<'_>) -> bool| 2 * parameters.iter().filter(|it| test(it)).count() > parameters.len();
    let (are_named, are_stated) = (most(|it| it.named.is_some()), most(|it| it.stated.is_some()));
    // Once a table of parameters names them, the numbers in keys only count its rows.
    let trusts_keys = !are_named && !are_stated && listed.is_empty();
    if trusts_keys && most(|it| it.in_key.is_some()) {
        let message = "`Parameter_ID` is a key, and no parameters.csv says what it stands for, so its numbers are taken as the meanings";
        reading.report(
            Diagnostic::warning(message).help("if they are the meanings, pass `--meaning-column Parameter_ID`"),
        );
    }
    let concept = |Parameter { key, name, stated, named, in_key }: Parameter<'_>| {
        let is_odd = are_named && named.is_none() && values::is_wordy(name);
        let number = stated.or(named).or(in_key.filter(|_| trusts_keys || are_named)).filter(|_| !is_odd);
        if number.is_some() || !are_named && !are_stated {
            return (key.to_owned(), Concept { meaning: number.or_else(|| Some(values::concept(name))), doubt: None });
        }
        let doubt =
            Diagnostic::warning(format!("`{key}` stands for \"{name}\", which is no number, so this row is left out"));
        (
            key.to_owned(),
            Concept {
                meaning: None,
                doubt: Some(doubt.help("to keep it, give it a number as its name in parameters.csv")),
            },
        )
    };
    Ok(parameters.into_iter().map(concept).collect())
}
