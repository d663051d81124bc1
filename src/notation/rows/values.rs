//! The meaning in a cell: a whole number or a time as spreadsheets show them, or a term.

use num_bigint::BigInt;
use num_traits::Pow;

use crate::model::error::{Diagnostic, Result};
use crate::model::meaning::Term;
use crate::model::text::quote;
use crate::notation::input::expression;

/// What stands between groups of digits.
const SEPARATORS: [char; 10] = [',', '.', ' ', '\'', '’', '_', '\u{a0}', '\u{202f}', '\u{2009}', '\u{66c}'];
/// The zeros of the scripts whose digits are read.
const ZEROS: [char; 19] = [
    '0', '\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{a66}', '\u{ae6}', '\u{b66}', '\u{be6}', '\u{c66}', '\u{ce6}',
    '\u{d66}', '\u{e50}', '\u{ed0}', '\u{f20}', '\u{1040}', '\u{17e0}', '\u{1810}', '\u{ff10}',
];
/// The largest exponent in `1E+11`.
const LARGEST_EXPONENT: usize = 308;

/// Whether a spreadsheet would take a text for a formula, a number or a truth value, or it would lose its own guard.
pub(super) fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(|first: char| first.is_ascii_digit() || "=+-@".contains(first))
        || ["true", "false"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Without the apostrophe that keeps it text in a spreadsheet.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

fn digit(letter: char) -> Option<char> {
    ZEROS.iter().find_map(|&zero| char::from_digit((letter as u32).checked_sub(zero as u32)?, 10))
}

fn in_ascii(cell: &str) -> String {
    unguarded(cell).chars().map(|letter| if letter == '−' { '-' } else { digit(letter).unwrap_or(letter) }).collect()
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a cell is meant as a number, a time or a term such as `date(24, 12)`, be it well formed or not.
pub(super) fn looks_like_meaning(cell: &str) -> bool {
    let bare = unguarded(cell).trim_start_matches(['-', '−', '+']);
    if bare.starts_with(|first| digit(first).is_some()) {
        let text = in_ascii(bare);
        return text.chars().all(|letter| letter.is_ascii_digit() || SEPARATORS.contains(&letter))
            || time(&text).is_some()
            || scientific(&text).is_some();
    }
    let call = cell.strip_suffix(')').and_then(|rest| rest.split_once('('));
    call.is_some_and(|(name, arguments)| {
        name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
            && arguments.contains(|letter: char| letter.is_ascii_digit())
    })
}

/// Whether two neighbouring cells look like `1,000` without quotes.
pub(super) fn is_cut_number(left: &str, right: &str) -> bool {
    is_digits(left.trim_start_matches('-')) && is_digits(right)
}

/// How a column writes its numbers.
#[derive(Clone, Copy)]
pub(super) struct Numbers {
    /// Whether every cell ends like `1.000`, so that these are decimal places and no thousands.
    has_three_places: bool,
    /// Whether some number of four digits has no separator, so that `1.234` may be a fraction.
    has_bare_thousands: bool,
}

impl Numbers {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let mut cells = cells.filter(|cell| !cell.is_empty());
        let has_bare_thousands = cells.clone().any(|cell| cell.len() > 3 && is_digits(cell));
        Self {
            has_three_places: cells.all(|cell| cell.ends_with(".000") || cell.ends_with(",000")),
            has_bare_thousands,
        }
    }

    /// Messages have no place yet.
    pub fn meaning(self, cell: &str, warn: &mut dyn FnMut(Diagnostic)) -> Result<Term> {
        let text = in_ascii(cell);
        let (sign, unsigned) = text.strip_prefix('-').map_or((1, text.trim_start_matches('+')), |rest| (-1, rest));
        if let Some(number) = grouped(self.without_places(unsigned)) {
            let in_doubt = self.has_three_places || self.has_bare_thousands;
            if in_doubt && unsigned.split_once(['.', ',']).is_some_and(|(_, last)| last.len() == 3) {
                let message = Diagnostic::warning(format!("{} is read as {}", quote(cell), sign * &number));
                warn(message.help("write all numbers alike, best without separators or decimal places"));
            }
            return Ok(Term::int(sign * number));
        }
        if let Some(number) = scientific(unsigned) {
            let message =
                Diagnostic::warning(format!("{} is read as {}, but may be rounded", quote(cell), sign * &number));
            warn(message.help("format the column as a number or as text before you save it"));
            return Ok(Term::int(sign * number));
        }
        if let Some(parts) = time(&text) {
            return Ok(Term::Named("time".into(), parts.into_iter().map(Term::int).collect()));
        }
        let help = "a meaning is a whole number, a time such as `18:15`, or a term such as `date(24, 12)`";
        let refusal = |message: String| Diagnostic::error(message).help(help).into();
        if cell.is_empty() {
            return Err(refusal("this row has no meaning".to_owned()));
        }
        // `1/2`, `1-2` and `l0` are slips or dates, though some of them would pass as terms.
        let term = unguarded(cell);
        let is_term = term.ends_with(')')
            || term.starts_with(['λ', '\\'])
            || term.chars().all(|letter| letter.is_alphabetic() || letter == '_');
        let read = is_term.then(|| expression::read_alone("the cell", term).ok()).flatten();
        read.ok_or_else(|| refusal(format!("{} is no meaning", quote(cell))))
    }

    /// `12.00` and `1,000.0` without their decimal places, which are zero.
    fn without_places(self, text: &str) -> &str {
        let parts =
            text.rsplit_once(['.', ',']).filter(|(_, places)| is_digits(places) && places.trim_matches('0').is_empty());
        parts.filter(|(_, places)| places.len() != 3 || self.has_three_places).map_or(text, |(whole, _)| whole)
    }
}

/// `1234567`, `1,234,567` or `12,34,567`, with any one separator.
fn grouped(text: &str) -> Option<BigInt> {
    let Some(separator) = text.chars().find(|letter| SEPARATORS.contains(letter)) else {
        return is_digits(text).then(|| text.parse().ok())?;
    };
    let groups: Vec<&str> = text.split(separator).collect();
    let [first, middle @ .., last] = &groups[..] else { return None };
    let fits = first.len() <= 3 && !first.starts_with('0') && last.len() == 3;
    let is_even = [2, 3].iter().any(|&length| middle.iter().all(|group| group.len() == length));
    (fits && is_even && groups.iter().all(|group| is_digits(group))).then(|| groups.concat().parse().ok())?
}

/// `1E+11` or `1.50e3`, if it is whole.
fn scientific(text: &str) -> Option<BigInt> {
    let (mantissa, exponent) = text.split_once(['e', 'E'])?;
    let (whole, places) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let places = places.trim_end_matches('0');
    let exponent = exponent.parse::<usize>().ok().filter(|&exponent| exponent <= LARGEST_EXPONENT)?;
    let digits = Some([whole, places].concat()).filter(|digits| is_digits(digits))?;
    Some(digits.parse::<BigInt>().ok()? * BigInt::from(10).pow(exponent.checked_sub(places.len())?))
}

/// The hour, the minute and any seconds of `18:15`, `18:15:00` or `6:15 PM`.
fn time(text: &str) -> Option<Vec<u32>> {
    let lower = text.to_lowercase().replace('.', "");
    let (clock, half) = match (lower.strip_suffix("am"), lower.strip_suffix("pm")) {
        (Some(clock), _) => (clock, Some(0)),
        (_, Some(clock)) => (clock, Some(12)),
        _ if text.contains('.') => return None,
        _ => (lower.as_str(), None),
    };
    let parts =
        clock.trim_end().split(':').map(|part| part.parse().ok().filter(|_| is_digits(part) && part.len() <= 2));
    let mut parts: Vec<u32> = parts.collect::<Option<_>>()?;
    if !(2..=3).contains(&parts.len()) || parts[1..].iter().any(|&part| part >= 60) {
        return None;
    }
    if let Some(half) = half {
        parts[0] = Some(parts[0]).filter(|hour| (1..=12).contains(hour))? % 12 + half;
    }
    if parts.get(2) == Some(&0) {
        parts.pop();
    }
    Some(parts)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, column: &[&str]) -> (Option<String>, usize) {
        let mut warnings = 0;
        let meaning = Numbers::of(column.iter().copied()).meaning(cell, &mut |_| warnings += 1);
        (meaning.ok().map(|term| term.to_string()), warnings)
    }

    #[test]
    fn numbers_and_times_are_read_as_they_are_shown() {
        let cases = [
            ("1,000", "1000"),
            ("1.000.000", "1000000"),
            ("1\u{202f}000", "1000"),
            ("1'000", "1000"),
            ("12,34,567", "1234567"),
            ("12.00", "12"),
            ("1.000,0", "1000"),
            ("007", "7"),
            ("−3", "-3"),
            ("'5", "5"),
            ("٢١", "21"),
            ("18:15", "time(18, 15)"),
            ("06:05:00", "time(6, 5)"),
            ("12:15 a.m.", "time(0, 15)"),
            ("6:15:00 PM", "time(18, 15)"),
            ("date(24, 12)", "date(24, 12)"),
        ];
        for (cell, meaning) in cases {
            assert_eq!(read(cell, &["1"]), (Some(meaning.to_owned()), 0), "{cell}");
            assert!(looks_like_meaning(cell), "{cell}");
        }
    }

    #[test]
    fn fractions_dates_and_slips_are_refused() {
        for cell in ["1.5", "0.125", "1,00,0000,000", "1/2", "1-2", "2024-01-02", "l0", "18:75", "13:00 pm", "1e-3", ""]
        {
            assert_eq!(read(cell, &["1"]).0, None, "{cell}");
        }
    }

    #[test]
    fn a_doubtful_number_has_a_warning() {
        assert_eq!(read("2.000", &["1.000", "2.000"]), (Some("2".to_owned()), 1));
        assert_eq!(read("1.234", &["1.234", "2000"]), (Some("1234".to_owned()), 1));
        assert_eq!(read("1.50E+11", &["1"]), (Some("150000000000".to_owned()), 1));
    }

    #[test]
    fn only_a_guard_is_taken_off_a_text() {
        assert_eq!(["'=1", "''-a", "'ekahi"].map(unguarded), ["=1", "'-a", "'ekahi"]);
    }
}
