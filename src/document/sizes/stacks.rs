//! The breakdown as an SVG chart: a stacked bar for each language, from the smallest lexicon to the largest.
//!
//! A long list runs on in further columns, each with its own axis, so that the chart stays about as high as a page.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::breakdown::Purpose;
use super::chart::{axis_step, label, opening};
use super::{Measured, Sizes};
use crate::optimize::options::Level;

const MOST_IN_A_COLUMN: usize = 66;
const PLOT_WIDTH: f64 = 320.0;
const PITCH: f64 = 16.0;
const TOP: f64 = 84.0;
const LETTER: f64 = 6.8;
const KEY_WIDTH: f64 = 150.0;

/// The chart for one level.
pub(super) fn svg(rows: &[Sizes], level: Level) -> String {
    let bars = rows.iter().filter_map(|row| Some((row, row.at(level)?))).sorted_by_key(|(_, size)| size.items);
    let bars: Vec<(&Sizes, &Measured)> = bars.collect();
    let caption = |(row, size): (&Sizes, &Measured)| match row.bases.as_deref() {
        None | Some([]) => size.items.to_string(),
        Some(bases) => format!("{} ({})", size.items, bases.iter().join(", ")),
    };
    let most = bars.last().map_or(1, |(_, size)| size.items.max(1));
    let scale = |items: usize| PLOT_WIDTH * items as f64 / most as f64;
    let names = 20.0 + LETTER * bars.iter().map(|(row, _)| row.name.width()).max().unwrap_or(0) as f64;
    let ends = bars.iter().map(|&bar| scale(bar.1.items) + 16.0 + LETTER * caption(bar).len() as f64);
    let column = names + ends.fold(PLOT_WIDTH + 16.0, f64::max);
    let columns = bars.len().div_ceil(MOST_IN_A_COLUMN).max(1);
    let in_column = bars.len().div_ceil(columns).max(1);
    let bottom = TOP + PITCH * in_column as f64;
    let width = (column * columns as f64).max(4.0 * KEY_WIDTH + 20.0);

    let mut lines = vec![opening(width, bottom + 46.0, "What the items of each lexicon are spent on")];
    let square = |x: f64, y: f64, width: f64, colour: &str| {
        format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"12\" fill=\"{colour}\"/>")
    };
    let count = |size: &Measured, key: &str| size.breakdown.as_ref().map_or(0, |counts| counts[key]);
    for (place, (purpose, key, name, colour)) in Purpose::ALL.into_iter().enumerate() {
        if purpose != Purpose::Other || bars.iter().any(|(_, size)| count(size, key) > 0) {
            let (x, y) = (20.0 + KEY_WIDTH * (place / 2) as f64, 14.0 + 18.0 * (place % 2) as f64);
            lines.extend([square(x, y, 12.0, colour), label(x + 17.0, y + 10.0, "start", name)]);
        }
    }
    for (number, bars) in bars.chunks(in_column).enumerate() {
        let left = column * number as f64 + names;
        for tick in (0..=most).step_by(axis_step(most)) {
            let x = left + scale(tick);
            lines.push(format!("<path d=\"M{x:.1} {}V{bottom}\" stroke=\"#e2e2e2\"/>", TOP - 4.0));
            lines.extend([TOP - 9.0, bottom + 14.0].map(|y| label(x, y, "middle", &tick.to_string())));
        }
        let axis = format!("items at -{level}, with the bases in brackets");
        lines.push(label(left + PLOT_WIDTH / 2.0, bottom + 34.0, "middle", &axis));
        for (place, &(row, size)) in bars.iter().enumerate() {
            let (mut x, y) = (left, TOP + PITCH * place as f64);
            lines.push(label(left - 8.0, y + 10.0, "end", &row.name));
            for (_, key, _, colour) in Purpose::ALL.into_iter().filter(|own| count(size, own.1) > 0) {
                lines.push(square(x, y, scale(count(size, key)), colour));
                x += scale(count(size, key));
            }
            lines.push(label(x + 5.0, y + 10.0, "start", &caption((row, size))));
        }
    }
    lines.join("\n") + "\n</svg>\n"
}
