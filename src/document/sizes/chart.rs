//! The size table as an SVG chart: a row for each language, with a mark for each level on one axis.
//!
//! The marks differ in shape as well as colour, so the chart survives printing in grey. Marks that would
//! hide each other are stacked, and their row grows to hold them.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::Sizes;
use crate::model::text::xml;
use crate::optimize::options::Level;

const PLOT_WIDTH: f64 = 520.0;
const TOP: f64 = 44.0;
/// Marks that are closer than this are stacked, so far apart.
const TOO_CLOSE: f64 = 9.0;
const STACK_PITCH: f64 = 11.0;

struct Series {
    name: String,
    /// An SVG path around the origin, and its paint.
    mark: &'static str,
    paint: &'static str,
    values: Vec<Option<usize>>,
}

fn series(rows: &[Sizes]) -> Vec<Series> {
    const MARKS: [(&str, &str); 5] = [
        ("M-4.5-4.5h9v9h-9z", "fill=\"none\" stroke=\"#888\""),
        ("M0-5.5L5.5 4H-5.5z", "fill=\"#e69f00\""),
        ("M0 5.5L5.5-4H-5.5z", "fill=\"#cc79a7\""),
        ("M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z", "fill=\"#0072b2\""),
        ("M0-5.5L5 0L0 5.5L-5 0z", "fill=\"#009e73\" stroke=\"white\" stroke-width=\"0.6\""),
    ];
    let values = |value: &dyn Fn(&Sizes) -> Option<usize>| rows.iter().map(value).collect();
    let cross = "stroke=\"black\" stroke-width=\"1.8\"";
    let mut all = vec![
        Series {
            name: "as published".into(),
            mark: "M0-6V6",
            paint: cross,
            values: values(&|row| Some(row.published?.mg)),
        },
        Series {
            name: "as given".into(),
            mark: "M-4-4L4 4M-4 4L4-4",
            paint: cross,
            values: values(&|row| Some(row.given.as_ref()?.items)),
        },
    ];
    for (level, (mark, paint)) in Level::ALL.into_iter().zip(MARKS) {
        all.push(Series { name: format!("-{level}"), mark, paint, values: values(&|row| Some(row.at(level)?.items)) });
    }
    all.retain(|series| series.values.iter().any(Option::is_some));
    all
}

/// The marks of one row, each with its place on the axis and its distance from the row's middle.
fn stacked(series: &[Series], row: usize, x: impl Fn(usize) -> f64) -> Vec<(&Series, f64, f64)> {
    let marks = series.iter().enumerate().filter_map(|(order, series)| Some((series.values[row]?, order)));
    let marks = marks.sorted().collect_vec();
    let mut placed = Vec::new();
    for stack in marks.chunk_by(|a, b| x(b.0) - x(a.0) < TOO_CLOSE) {
        let middle = (stack.len() - 1) as f64 / 2.0;
        for (place, &(items, order)) in stack.iter().sorted_by_key(|(_, order)| order).enumerate() {
            placed.push((&series[order], x(items), STACK_PITCH * (place as f64 - middle)));
        }
    }
    placed
}

/// A round step that parts an axis into at most ten.
pub(super) fn axis_step(most: usize) -> usize {
    let mut steps = (0..9).flat_map(|power| [1, 2, 5].map(|first| first * 10_usize.pow(power)));
    steps.find(|step| most.div_ceil(*step) <= 10).unwrap_or(most)
}

pub(super) fn opening(width: f64, height: f64, title: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\">\n<title>{title}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>"
    )
}

pub(super) fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>", xml(text))
}

pub(super) fn svg(rows: &[Sizes]) -> String {
    let series = series(rows);
    let most = series.iter().flat_map(|series| series.values.iter().flatten().copied()).max().unwrap_or(1);
    let step = axis_step(most);
    let end = most.div_ceil(step) * step;
    let pitch = if rows.len() > 20 { 16.0 } else { 28.0 };
    let left = 24.0 + 7.2 * rows.iter().map(|row| row.name.width()).max().unwrap_or(0) as f64;
    let x = |items: usize| left + PLOT_WIDTH * items as f64 / end as f64;
    let marks = (0..rows.len()).map(|row| stacked(&series, row, x)).collect_vec();
    let heights =
        marks.iter().map(|marks| pitch + 2.0 * marks.iter().map(|mark| mark.2).fold(0.0, f64::max)).collect_vec();
    let bottom = TOP + heights.iter().sum::<f64>();
    let (width, height) = (left + PLOT_WIDTH + 24.0, bottom + 46.0);

    let mut out = opening(width, height, "Lexicon sizes in items") + "\n";
    let mut line = |text: String| out.extend([&text, "\n"]);
    let mark = |x: f64, y: f64, series: &Series| {
        format!("<path transform=\"translate({x:.1} {y:.1})\" d=\"{}\" {}/>", series.mark, series.paint)
    };
    for tick in (0..=end).step_by(step) {
        line(format!(
            "<path d=\"M{:.1} {TOP}V{bottom}\" stroke=\"{}\"/>",
            x(tick),
            if tick == 0 { "#333" } else { "#e2e2e2" }
        ));
        line(label(x(tick), bottom + 16.0, "middle", &tick.to_string()));
    }
    line(label(left + PLOT_WIDTH / 2.0, bottom + 36.0, "middle", "items in the lexicon"));
    let mut at = left + 6.0;
    for series in &series {
        line(mark(at, 20.0, series));
        line(label(at + 11.0, 24.0, "start", &series.name));
        at += 38.0 + 6.5 * series.name.len() as f64;
    }
    let mut top = TOP;
    for (row, marks, height) in itertools::izip!(rows, marks, heights) {
        let y = top + height / 2.0;
        top += height;
        line(label(left - 10.0, y + 4.0, "end", &row.name));
        let reach = marks.iter().map(|mark| mark.1).fold(left, f64::max);
        line(format!("<path d=\"M{left:.1} {y:.1}H{reach:.1}\" stroke=\"#bbb\" stroke-dasharray=\"1 3\"/>"));
        marks.into_iter().for_each(|(series, x, below)| line(mark(x, y + below, series)));
    }
    out + "</svg>\n"
}
