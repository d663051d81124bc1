//! The size table as aligned text, CSV, JSON, Markdown and LaTeX.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::breakdown::Purpose;
use super::{Measured, Sizes};
use crate::model::lexicon::Kind;
use crate::notation::latex;
use crate::optimize::options::Level;

const PUBLISHED: &str = "paper: as published by Maier, Kuhn, Beisegel, Huber-Liebl and Wolff.";

/// A heading for each column, then the cells of each row. A missing value is empty.
pub(super) struct Table {
    lines: Vec<Vec<String>>,
    has_published: bool,
}

impl Table {
    /// The narrow table has items alone. The `full` one adds kinds, features and bits at each level.
    pub fn new(rows: &[Sizes], levels: &[Level], full: bool) -> Self {
        let mut lines = vec![Vec::new(); rows.len() + 1];
        let mut column = |heading: String, cell: &dyn Fn(&Sizes) -> Option<String>, always: bool| {
            let cells = rows.iter().map(cell).collect_vec();
            if always || cells.iter().any(Option::is_some) {
                let cells = std::iter::once(heading).chain(cells.into_iter().map(Option::unwrap_or_default));
                lines.iter_mut().zip(cells).for_each(|(line, cell)| line.push(cell));
            }
        };
        let text = |value: Option<usize>| value.map(|value| value.to_string());
        column("language".into(), &|row| Some(row.name.clone()), true);
        column("strings".into(), &|row| row.strings.clone(), true);
        column("predicted".into(), &|row| row.predicted.map(|count| count.to_string()), false);
        column("base values".into(), &|row| row.bases.as_ref().map(|bases| bases.iter().join(" ")), false);
        column("rules".into(), &|row| text(row.rules), true);
        column("states".into(), &|row| text(row.states), full);
        if full {
            column("arcs".into(), &|row| text(row.arcs), true);
        }
        for level in std::iter::once(None).chain(levels.iter().copied().map(Some)) {
            let name = level.map_or("given".to_owned(), |level| level.to_string());
            let size =
                |row: &Sizes| -> Option<Measured> { level.map_or(row.given.as_ref(), |level| row.at(level)).cloned() };
            column(name.clone(), &|row| text(size(row).map(|size| size.items)), level.is_some());
            // The narrow table breaks down only its last lexicon, which is the one that the chart shows.
            for (purpose, key, ..) in Purpose::ALL.into_iter().filter(|_| full || level.as_ref() == levels.last()) {
                let count = |row: &Sizes| size(row)?.breakdown.map(|counts| counts[key]);
                let heading = if full { format!("{name} {key}") } else { key.replace('_', " ") };
                if purpose != Purpose::Other || rows.iter().any(|row| count(row) > Some(0)) {
                    column(heading, &|row| text(count(row)), false);
                }
            }
            if full {
                for kind in Kind::ALL {
                    column(
                        format!("{name} {kind}"),
                        &|row| text(size(row).map(|size| size.kinds[&kind.to_string()])),
                        false,
                    );
                }
                column(format!("{name} features"), &|row| text(size(row).map(|size| size.features)), false);
                column(format!("{name} bits"), &|row| size(row).map(|size| size.bits.to_string()), false);
            }
        }
        column("paper MG".into(), &|row| text(row.published.map(|published| published.mg)), false);
        if full {
            column("paper FST".into(), &|row| text(row.published.and_then(|published| published.fst)), false);
            column("paper CFG".into(), &|row| text(row.published.map(|published| published.cfg)), false);
        }
        Self { lines, has_published: rows.iter().any(|row| row.published.is_some()) }
    }

    fn cells(&self, escape: impl Fn(&str) -> String) -> Vec<Vec<String>> {
        let shown =
            |cell: &String| if cell.is_empty() { "-".to_owned() } else { escape(&cell.replace(char::is_control, " ")) };
        let cells = self.lines.iter().map(|line| line.iter().map(shown).collect_vec()).collect_vec();
        let widths = (0..cells[0].len())
            .map(|column| cells.iter().map(|line| line[column].width()).max().unwrap_or(0))
            .collect_vec();
        let padded = |(column, cell): (usize, String)| {
            let room = " ".repeat(widths[column] - cell.width());
            if column == 0 { cell + &room } else { room + &cell }
        };
        cells.into_iter().map(|line| line.into_iter().enumerate().map(padded).collect()).collect()
    }

    fn footnote(&self, prefix: &str) -> String {
        if self.has_published { format!("\n{prefix}{PUBLISHED}\n") } else { String::new() }
    }

    pub fn text(&self) -> String {
        self.cells(str::to_owned).iter().map(|line| line.join("  ") + "\n").join("") + &self.footnote("")
    }

    pub fn markdown(&self) -> String {
        let escape = |cell: &str| {
            cell.chars()
                .flat_map(|letter| "\\|*`<>[]&~".contains(letter).then_some('\\').into_iter().chain([letter]))
                .collect()
        };
        let mut lines = self.cells(escape);
        let rule = |(column, heading): (usize, &String)| {
            "-".repeat(heading.width().max(2) - 1) + if column == 0 { "-" } else { ":" }
        };
        lines.insert(1, lines[0].iter().enumerate().map(rule).collect());
        lines.iter().map(|line| format!("| {} |\n", line.join(" | "))).join("") + &self.footnote("")
    }

    pub fn latex(&self) -> String {
        let lines = self.cells(latex::escape).iter().map(|line| line.join(" & ") + " \\\\\n").collect_vec();
        let columns = self.lines[0].len();
        let note = if self.has_published {
            format!("\\multicolumn{{{columns}}}{{l}}{{\\footnotesize {PUBLISHED}}}\n")
        } else {
            String::new()
        };
        let body = format!(
            "\\begin{{tabular}}{{l{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n{note}\\end{{tabular}}\n",
            "r".repeat(columns - 1),
            lines[0],
            lines[1..].join("")
        );
        latex::document("[border=6pt]{standalone}", "booktabs", &body)
    }

    pub fn csv(&self) -> String {
        // A spreadsheet would run a cell that begins like a formula.
        let harmless = |cell: &String| {
            if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { format!("'{cell}") } else { cell.clone() }
        };
        let heading =
            self.lines[0].iter().map(|heading| heading.replace("paper", "published").replace(' ', "_")).collect_vec();
        let mut writer = csv::Writer::from_writer(Vec::new());
        for line in std::iter::once(&heading).chain(&self.lines[1..]) {
            writer.write_record(line.iter().map(harmless)).expect("the rows are equally long, and memory takes them");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }
}
