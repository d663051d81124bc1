//! Workbooks in `.xlsx`, `.xls` and `.ods`, as calamine reads them.

mod survey;

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Dimensions, Ods, Range, Reader, SheetType, Xls, Xlsx};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cells::{Row, Sheet};
use super::typed::{self, Cell, Place};
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::limits::{Limit, Limits};
use crate::notation::input::{Reading, decode};
use survey::Kind;

const SECONDS_A_DAY: f64 = 86_400.0;

/// The cells of one sheet that are not empty.
struct Grid {
    name: String,
    cells: FxHashMap<Place, String>,
}

/// Gathers the cells of all sheets, and counts them against the limit on a file's size.
struct Gathering<'a> {
    file: &'a str,
    grids: Vec<Grid>,
    size: usize,
    limits: Limits,
}

fn damaged(name: &str, cause: impl std::fmt::Display) -> Error {
    let message = Diagnostic::error(format!("{name} cannot be read as a workbook: {cause}"));
    message.help("save it again without a password, or as CSV").into()
}

/// The sheets to read, by name, if the bytes are a workbook. Those are the one that the options name, or all with a table.
pub(crate) fn sheets(name: &str, bytes: &[u8], reading: &mut Reading<'_>) -> Result<Option<Vec<(String, Sheet)>>> {
    let limits = reading.options.limits;
    let Some(kind) = survey::of(name, bytes, limits)? else { return Ok(None) };
    let mut gathering = Gathering { file: name, grids: Vec::new(), size: 0, limits };
    // calamine panics on some damaged files.
    let read = catch_unwind(AssertUnwindSafe(|| gathering.read(bytes, kind)));
    read.unwrap_or_else(|_| Err(damaged(name, "it is damaged")))?;
    let mut grids = gathering.grids;
    let listed = |grids: &[Grid]| grids.iter().map(|grid| format!("`{}`", grid.name)).join(", ");
    if let Some(wanted) = reading.options.sheet.as_deref().map(decode::normalized) {
        let missing = Diagnostic::error(format!("{name} has no sheet `{wanted}`"));
        let place = grids.iter().position(|grid| grid.name == wanted);
        let place = place.ok_or_else(|| missing.help(format!("its sheets are {}", listed(&grids))))?;
        grids = vec![grids.swap_remove(place)];
    }
    grids.retain(|grid| !grid.cells.is_empty());
    let sheet =
        |grid: Grid| Ok((grid.name.clone(), typed::sheet(format!("{name}[{}]", grid.name), grid.cells, limits)?));
    let sheets: Vec<(String, Sheet)> = grids.into_iter().map(sheet).collect::<Result<_>>()?;
    let is_table = |(_, sheet): &(String, Sheet)| {
        2 * sheet.rows.iter().filter(|row| Row::is_entry(row)).count() >= sheet.rows.len().max(1)
    };
    let (tables, others): (Vec<_>, Vec<_>) = sheets.into_iter().partition(is_table);
    if tables.is_empty() && others.is_empty() {
        return Err(Diagnostic::error(format!("{name} has no cells to read")).into());
    }
    if tables.is_empty() {
        return Ok(Some(others));
    }
    for (other, _) in others {
        let message = Diagnostic::note(format!(
            "the sheet `{other}` is not read, since few of its rows have a number and a text"
        ));
        reading.report(message.help("choose a sheet with --sheet"));
    }
    Ok(Some(tables))
}

impl Gathering<'_> {
    fn read(&mut self, bytes: &[u8], kind: Kind) -> Result<()> {
        let (bytes, file) = (Cursor::new(bytes), self.file);
        match kind {
            Kind::Xlsx => {
                let mut book = Xlsx::new(bytes).map_err(|error| damaged(file, error))?;
                let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
                for name in sheets.map(|sheet| sheet.name.clone()).collect_vec() {
                    self.read_sparse(&mut book, &name)?;
                    self.fill(&book.merge_cells_by_sheet_name(&name).map_err(|error| damaged(file, error))?)?;
                }
            }
            Kind::Xls => {
                let mut book = Xls::new(bytes).map_err(|error| damaged(file, error))?;
                for (name, range) in book.worksheets() {
                    self.read_dense(&name, &range)?;
                    self.fill(&book.merge_cells_by_sheet_name(&name).unwrap_or_default())?;
                }
            }
            Kind::Ods(merged) => {
                let mut book = Ods::new(bytes).map_err(|error| damaged(file, error))?;
                for (name, merged) in book.sheet_names().into_iter().zip(merged) {
                    self.read_dense(&name, &book.worksheet_range(&name).map_err(|error| damaged(file, error))?)?;
                    self.fill(&merged)?;
                }
            }
        }
        Ok(())
    }

    fn begin(&mut self, name: &str) {
        self.grids.push(Grid { name: decode::normalized(name), cells: FxHashMap::default() });
    }

    fn put(&mut self, (row, column): (u32, u32), text: String) -> Result<()> {
        if let Some(grid) = self.grids.last_mut().filter(|_| !text.trim().is_empty()) {
            self.size += text.len() + size_of::<Place>();
            grid.cells.insert((row as usize, column as usize), text);
        }
        self.limits.check(Limit::FileSize, self.size)
    }

    fn read_sparse(&mut self, book: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<()> {
        self.begin(name);
        let mut cells = book.worksheet_cells_reader(name).map_err(|error| damaged(self.file, error))?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|error| damaged(self.file, error))? {
            let data = Data::from(cell.value);
            if data == Data::Empty && cell.formula.is_some() {
                let (row, column) = (u64::from(cell.pos.0) + 1, u64::from(cell.pos.1) + 1);
                let message =
                    format!("the formula in row {row}, column {column} of {}[{name}] has no saved value", self.file);
                return Err(Diagnostic::error(message)
                    .help("open the workbook in a spreadsheet program, and save it")
                    .into());
            }
            self.put(cell.pos, typed_cell(&data).shown())?;
        }
        Ok(())
    }

    fn read_dense(&mut self, name: &str, range: &Range<Data>) -> Result<()> {
        self.begin(name);
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().try_for_each(|(row, column, data)| {
            self.put((top + row as u32, left + column as u32), typed_cell(data).shown())
        })
    }

    /// Gives each cell of a merged region its value. One that runs across from the first column is a title, and stays one cell.
    fn fill(&mut self, merged: &[Dimensions]) -> Result<()> {
        let first = self.grids.last().and_then(|grid| grid.cells.keys().map(|place| place.1).min());
        for &Dimensions { start, end } in merged {
            let place = (start.0 as usize, start.1 as usize);
            let is_title = Some(place.1) == first && end.1 > start.1;
            if let Some(text) = self.grids.last().and_then(|grid| grid.cells.get(&place)).filter(|_| !is_title).cloned()
            {
                (start.0..=end.0)
                    .cartesian_product(start.1..=end.1)
                    .try_for_each(|place| self.put(place, text.clone()))?;
            }
        }
        Ok(())
    }
}

fn typed_cell(data: &Data) -> Cell {
    let time = |seconds: f64| {
        let seconds = seconds.round() as u32;
        Cell::Time(seconds / 3_600, seconds / 60 % 60, seconds % 60)
    };
    match data {
        Data::Float(number) => Cell::Number(*number),
        Data::DateTime(moment) if moment.as_f64() >= 0.0 && (moment.is_duration() || moment.as_f64() <= 1.0) => {
            time(moment.as_f64() * SECONDS_A_DAY)
        }
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => Cell::Date(year.into(), month.into(), day.into()),
            (year, month, day, hour, minute, ..) => {
                Cell::Text(format!("{year}-{month:02}-{day:02} {hour}:{minute:02}"))
            }
        },
        Data::DateTimeIso(text) => Cell::Text(text.trim_end_matches("T00:00:00").to_owned()),
        // Such as `PT18H15M00S`.
        Data::DurationIso(text) => {
            let parts = text.strip_prefix("PT").into_iter().flat_map(|parts| parts.split_terminator(['H', 'M', 'S']));
            match parts.map(|part| part.parse::<f64>().ok()).collect_tuple() {
                Some((Some(hours), Some(minutes), Some(seconds))) => time(3_600.0 * hours + 60.0 * minutes + seconds),
                _ => Cell::Text(text.clone()),
            }
        }
        Data::Bool(truth) => Cell::Text(truth.to_string().to_uppercase()),
        other => Cell::Text(other.to_string()),
    }
}
