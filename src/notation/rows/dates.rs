//! Dates as spreadsheets show them.

use itertools::Itertools;

use super::values::is_digits;

/// Which comes first in a date such as `1/2/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DateOrder {
    /// The day
    Dmy,
    /// The month
    Mdy,
}

/// A date as it is written.
#[derive(Clone, Copy)]
pub(super) struct Date {
    year: u32,
    /// The day and the month, in the order of the text.
    others: [u32; 2],
    /// The order that its signs or its numbers show.
    order: Option<DateOrder>,
    is_year_first: bool,
}

impl Date {
    /// Takes `2024-01-02`, `2.1.2024` and `1/2/2024`.
    pub fn of(text: &str) -> Option<Self> {
        let sign = text.chars().find(|sign| "-./".contains(*sign))?;
        let (first, second, third) = text.split(sign).map(str::trim).collect_tuple()?;
        let is_year_first = first.len() == 4;
        let [year, first, second] = if is_year_first { [first, second, third] } else { [third, first, second] };
        if year.len() != 4 || first.len() > 2 || second.len() > 2 || ![year, first, second].into_iter().all(is_digits) {
            return None;
        }
        let others = [first.parse().ok()?, second.parse().ok()?];
        let order = match others {
            [day, month] if day == month => None,
            [_, day] if day > 12 => Some(DateOrder::Mdy),
            [day, _] if day > 12 => Some(DateOrder::Dmy),
            _ => (sign == '.').then_some(DateOrder::Dmy),
        };
        Some(Self { year: year.parse().ok()?, others, order, is_year_first })
    }

    /// What it shows of the order in its column.
    pub fn order(self) -> Option<DateOrder> {
        self.order.filter(|_| !self.is_year_first)
    }

    /// The year, the month and the day, unless that takes an order and there is none.
    pub fn parts(self, order: Option<DateOrder>) -> Option<[u32; 3]> {
        let [first, second] = self.others;
        if self.is_year_first || first == second || order? == DateOrder::Mdy {
            return Some([self.year, first, second]);
        }
        Some([self.year, second, first])
    }
}
