//! What is known of a numeral system that was continued beyond its table.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use super::error::counted;
use super::grammar::Grammar;
use super::text::listed;

/// How a table was [continued](crate::ReadOptions::extend). It displays as a few lines for people.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Extension {
    /// It was continued from 1 to this number.
    pub last: u64,
    /// The rows of the table that the language has.
    pub attested: usize,
    /// The numbers whose texts are guesses.
    pub predicted: u64,
    /// The numbers that no pattern supports.
    pub left_out: u64,
    /// The first runs of those.
    pub gaps: Vec<RangeInclusive<u64>>,
    /// The numbers that have a row.
    pub numerals: usize,
    /// How many of them the other rows would have predicted.
    pub from_the_others: usize,
    /// The bases that were found, rising.
    pub bases: Vec<u64>,
    /// The sums whose rows follow no pattern.
    #[serde(skip)]
    pub(crate) unexplained: Vec<u64>,
    /// The table.
    #[serde(skip)]
    pub(crate) rows: Grammar,
}

/// Runs of numbers, as in `1 to 20, 30`.
pub(crate) fn runs(runs: &[RangeInclusive<u64>]) -> String {
    let run = |run: &RangeInclusive<u64>| match run.clone().into_inner() {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first} to {last}"),
    };
    runs.iter().map(run).join(", ")
}

impl Extension {
    /// What must be said wherever its language is called exact.
    pub(crate) fn caveat(&self) -> String {
        format!("{} attested, and {} predicted, which may be wrong", counted(self.attested, "string"), self.predicted)
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "continued to {}: {}", self.last, self.caveat())?;
        write!(
            f,
            "\nthe other rows would have predicted {} of {}",
            self.from_the_others,
            counted(self.numerals, "row")
        )?;
        if !self.bases.is_empty() {
            write!(f, "\nbases: {}", self.bases.iter().join(", "))?;
        }
        if !self.unexplained.is_empty() {
            write!(
                f,
                "\nrows that follow no pattern, and may be irregular or mistyped: {}",
                listed(&self.unexplained)
            )?;
        }
        if self.left_out > 0 {
            let shown: u64 = self.gaps.iter().map(|gap| gap.end() - gap.start() + 1).sum();
            let more = if shown < self.left_out { ", …" } else { "" };
            let count = counted(self.left_out, "number");
            write!(f, "\n{count} left out, which no pattern supports: {}{more}", runs(&self.gaps))?;
        }
        Ok(())
    }
}
