//! How a multiple context-free grammar prints, which is the `mcfg` notation.

use std::fmt;

use itertools::Itertools;

use super::{Part, Row, TupleGrammar};
use crate::model::grammar::print::is_name;
use crate::model::ids::renamed;
use crate::model::text::quoted;

/// The variable for a row of an argument. The first arguments get a letter each.
fn variable(argument: usize, row: usize, width: usize) -> String {
    match ["x", "y", "z", "u", "v", "w"].get(argument) {
        Some(letter) if width == 1 => (*letter).to_owned(),
        Some(letter) => format!("{letter}{}", row + 1),
        None => format!("a{}_{}", argument + 1, row + 1),
    }
}

impl fmt::Display for TupleGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grammar = self.padded();
        // A line that begins with `startCategory(` shows Prolog.
        let names =
            renamed(&grammar.names, |name| is_name(name) && !name.contains(['<', '←']) && name != "startCategory");
        let (by_lhs, widths, meanings) = (grammar.by_lhs(), grammar.widths(), grammar.has_meanings());
        writeln!(f, "%start {}\n%join {}\n", names[grammar.start], quoted(&grammar.join, '"'))?;
        let order = std::iter::once(grammar.start).chain(grammar.rules.iter().map(|rule| rule.lhs)).unique();
        for rule in order.flat_map(|lhs| &by_lhs[lhs]) {
            let named = |argument: usize, row| variable(argument, row, widths[rule.arguments[argument]]);
            let part = |part: &Part| match *part {
                Part::Text(terminal) => quoted(&grammar.terminals[terminal], '"'),
                Part::Row { argument, row } => named(argument as usize, row as usize),
            };
            let row = |row: &Row| if row.is_empty() { "\"\"".to_owned() } else { row.iter().map(part).join(" ") };
            write!(f, "{}({})", names[rule.lhs], rule.rows.iter().map(row).join(", "))?;
            for (argument, &nt) in rule.arguments.iter().enumerate() {
                let variables = (0..widths[nt]).map(|row| named(argument, row)).join(", ");
                write!(f, "{} {}({variables})", if argument == 0 { " <-" } else { "," }, names[nt])?;
            }
            if meanings {
                write!(f, " => {}", rule.meaning)?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
