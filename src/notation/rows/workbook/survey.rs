//! Tells the kind of a workbook, and refuses one that would fill the memory.
//!
//! calamine unpacks without a limit. For `.xls` and `.ods` it also keeps each cell between a sheet's first and its last.

use std::io::{Cursor, Read};
use std::sync::Arc;

use calamine::Dimensions;
use roxmltree::Node;
use rustc_hash::FxHashSet;

use super::damaged;
use crate::model::error::{Diagnostic, Error, Result, SourceFile};
use crate::model::limits::{Limit, Limits};
use crate::notation::input::xml::Xml;

/// A cell that calamine keeps counts as so many bytes of a file. It takes about ten times as many of memory.
const BYTES_A_CELL: usize = 8;

pub(super) enum Kind {
    Xlsx,
    Xls,
    /// With the merged regions of each sheet, which calamine does not give.
    Ods(Vec<Vec<Dimensions>>),
}

/// `None` if it is no workbook.
pub(super) fn of(name: &str, bytes: &[u8], limits: Limits) -> Result<Option<Kind>> {
    match bytes {
        [b'P', b'K', 3, 4, ..] => archive(name, bytes, limits),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => compound_file(name, bytes, limits),
        _ => Ok(None),
    }
}

fn check(name: &str, size: usize, what: &str, limits: Limits) -> Result<()> {
    if size <= limits.file_size {
        return Ok(());
    }
    let message = Diagnostic::error(format!("{name} {what} than the limit of {} bytes allows", limits.file_size));
    Err(Error::limit(message.help("save the table alone as CSV, or raise the limit with --max-file-size")))
}

fn check_cells(name: &str, cells: usize, limits: Limits) -> Result<()> {
    check(name, cells.saturating_mul(BYTES_A_CELL), "spans more cells", limits)
}

fn archive(name: &str, bytes: &[u8], limits: Limits) -> Result<Option<Kind>> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(None) };
    let is_xlsx = archive.index_for_name("xl/workbook.xml").is_some();
    let content = archive.index_for_name("content.xml").filter(|_| !is_xlsx);
    if !is_xlsx && content.is_none() {
        return Ok(None);
    }
    let (mut size, mut kind) = (0, is_xlsx.then_some(Kind::Xlsx));
    for number in 0..archive.len() {
        // The sizes that an archive states need not be true.
        let (mut part, most) = (Vec::new(), (limits.file_size - size) as u64);
        let entry = archive.by_index(number).map_err(|error| damaged(name, error))?;
        entry.take(most.saturating_add(1)).read_to_end(&mut part).map_err(|error| damaged(name, error))?;
        size += part.len();
        check(name, size, "unpacks to more", limits)?;
        let text = String::from_utf8_lossy(&part);
        let mut counts =
            text.split("uniqueCount").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1)?.parse::<usize>().ok());
        if is_xlsx && counts.any(|count| count > text.len()) {
            return Err(damaged(name, "it claims more texts than it has"));
        }
        if Some(number) == content && text.contains("<office:spreadsheet") {
            kind = Some(Kind::Ods(open_document(name, text.into_owned(), limits)?));
        }
    }
    Ok(kind)
}

/// Counts the cells that repeats stand for, and finds the merged regions.
fn open_document(name: &str, text: String, limits: Limits) -> Result<Vec<Vec<Dimensions>>> {
    let file = Arc::new(SourceFile { name: name.to_owned(), text });
    let xml = Xml::parse(&file, limits).map_err(|_| damaged(name, "its XML is damaged"))?;
    let is = |node: &Node<'_, '_>, tag: &str| node.tag_name().name() == tag;
    let count = |node: Node<'_, '_>, attribute: &str| {
        let found = node.attributes().find(|found| found.name() == attribute);
        found.and_then(|found| found.value().parse::<usize>().ok()).unwrap_or(1).max(1)
    };
    let (mut cells, mut letters, mut merged) = (0usize, 0usize, Vec::new());
    for table in xml.root().descendants().filter(|node| is(node, "table")) {
        let (mut at, mut lines, mut last, mut regions) = (0usize, 0, (0, 0), Vec::new());
        for row in table.descendants().filter(|node| is(node, "table-row")) {
            let (rows, mut column) = (count(row, "number-rows-repeated"), 0usize);
            for cell in row.children().filter(Node::is_element) {
                let columns = count(cell, "number-columns-repeated");
                let has_value =
                    cell.attributes().any(|found| found.name().contains("value") || found.name() == "formula");
                if has_value {
                    last = (at.saturating_add(rows), last.1.max(column.saturating_add(columns)));
                    let spaces = cell.descendants().map(|node| count(node, "c") - 1).fold(0, usize::saturating_add);
                    let copies = rows.saturating_mul(columns);
                    letters = letters.saturating_add(cell.range().len().saturating_add(spaces).saturating_mul(copies));
                    let spans = ["number-rows-spanned", "number-columns-spanned"].map(|span| count(cell, span) - 1);
                    let (start, end) = (
                        (at as u32, column as u32),
                        (at.saturating_add(spans[0]) as u32, column.saturating_add(spans[1]) as u32),
                    );
                    regions.extend((start != end).then_some(Dimensions { start, end }));
                }
                column = column.saturating_add(columns);
            }
            (at, lines) = (at.saturating_add(rows), lines + 1);
        }
        cells = cells.saturating_add(last.0.max(lines).saturating_mul(last.1));
        check_cells(name, cells, limits)?;
        limits.check(Limit::FileSize, letters / 2)?;
        merged.push(regions);
    }
    Ok(merged)
}

/// Walks the records of an `.xls` file, each of which has its kind and its length in front.
fn compound_file(name: &str, bytes: &[u8], limits: Limits) -> Result<Option<Kind>> {
    const PLACE_OF_SHEET: u16 = 0x0085;
    const DIMENSIONS: u16 = 0x0200;
    const SEVERAL_NUMBERS: u16 = 0x00bd;
    /// Those that begin with a row and a column.
    const CELLS: [u16; 8] = [0x0006, SEVERAL_NUMBERS, 0x00d6, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];

    let Ok(mut file) = cfb::CompoundFile::open(Cursor::new(bytes)) else { return Ok(None) };
    let Some(stream) = ["Workbook", "Book"].into_iter().find_map(|path| file.open_stream(path).ok()) else {
        return Ok(None);
    };
    let mut records = Vec::new();
    stream.take(bytes.len() as u64).read_to_end(&mut records).map_err(|error| damaged(name, error))?;
    let (mut rest, mut cells, mut last) = (&records[..], 0usize, (0usize, 0usize));
    let mut sheets = FxHashSet::default();
    while let [a, b, c, d, after @ ..] = rest {
        if sheets.remove(&(records.len() - rest.len())) {
            (cells, last) = (cells.saturating_add(last.0.saturating_mul(last.1)), (0, 0));
        }
        let (kind, length) = (u16::from_le_bytes([*a, *b]), usize::from(u16::from_le_bytes([*c, *d])));
        let Some((data, after)) = after.split_at_checked(length) else { break };
        let number = |at: usize, width: usize| {
            data.iter().skip(at).take(width).rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
        };
        let width = if length == 10 { 2 } else { 4 };
        let (first_row, end_row, end_column) = (number(0, width), number(width, width), number(2 * width + 2, 2));
        let is_reversed = kind == DIMENSIONS && end_row > 0 && end_column > 0 && first_row > end_row;
        if is_reversed || kind == PLACE_OF_SHEET && !sheets.insert(number(0, 4)) {
            return Err(damaged(name, "it is damaged"));
        }
        let (rows, columns) = match kind {
            DIMENSIONS => (end_row, end_column),
            SEVERAL_NUMBERS => (number(0, 2) + 1, number(2, 2) + length / 6),
            _ if CELLS.contains(&kind) => (number(0, 2) + 1, number(2, 2) + 1),
            _ => (0, 0),
        };
        (rest, last) = (after, (last.0.max(rows), last.1.max(columns)));
        check_cells(name, cells.saturating_add(last.0.saturating_mul(last.1)), limits)?;
    }
    // calamine would read such a sheet from a place that was not surveyed.
    if !sheets.is_empty() {
        return Err(damaged(name, "a sheet is not where the file says"));
    }
    Ok(Some(Kind::Xls))
}
