//! The meaning in a cell: a whole number, a time or a date as spreadsheets show them, or a term.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Pow;

use super::dates::{Date, DateOrder};
use super::forms;
use crate::model::error::{Diagnostic, Result};
use crate::model::meaning::Term;
use crate::model::text::quote;
use crate::notation::input::{decode, expression};

/// What stands between groups of digits.
const SEPARATORS: [char; 10] = [',', '.', ' ', '\'', '’', '_', '\u{a0}', '\u{202f}', '\u{2009}', '\u{66c}'];
/// The zeros of the scripts whose digits are read.
const ZEROS: [char; 19] = [
    '0', '\u{660}', '\u{6f0}', '\u{966}', '\u{9e6}', '\u{a66}', '\u{ae6}', '\u{b66}', '\u{be6}', '\u{c66}', '\u{ce6}',
    '\u{d66}', '\u{e50}', '\u{ed0}', '\u{f20}', '\u{1040}', '\u{17e0}', '\u{1810}', '\u{ff10}',
];
/// The largest exponent in `1E+11`.
const LARGEST_EXPONENT: usize = 308;

/// Whether a spreadsheet or mgc would take a text for something else, or it would lose its own guard.
pub(super) fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(|first: char| first.is_ascii_digit() || "=+-@#".contains(first))
        || looks_unguarded_like_meaning(text)
        || forms::has_remark(text)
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
    cell.chars().map(|letter| if letter == '−' { '-' } else { digit(letter).unwrap_or(letter) }).collect()
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn begins_with_digit(cell: &str) -> bool {
    cell.starts_with(|first| digit(first).is_some())
}

/// Whether a cell is meant as a number, a time, a date or a term such as `date(24, 12)`, be it well formed or not.
pub(super) fn looks_like_meaning(cell: &str) -> bool {
    looks_unguarded_like_meaning(cell.strip_prefix('\'').unwrap_or(cell))
}

fn looks_unguarded_like_meaning(cell: &str) -> bool {
    let bare = cell.trim_start_matches(['-', '−', '+']);
    if begins_with_digit(bare) {
        let text = in_ascii(bare);
        return text.chars().all(|letter| letter.is_ascii_digit() || SEPARATORS.contains(&letter))
            || time(&text).is_some()
            || scientific(&text).is_some()
            || Date::of(&text).is_some();
    }
    let call = cell.strip_suffix(')').and_then(|rest| rest.split_once('('));
    call.is_some_and(|(name, arguments)| {
        name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
            && arguments.contains(|letter: char| letter.is_ascii_digit())
    })
}

/// Whether a cell has words, such as `many`, and nothing of a number or a term.
pub(super) fn is_wordy(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic)
        && !cell.starts_with('λ')
        && !cell.contains(|letter| digit(letter).is_some() || letter == '(')
}

/// The constant that stands for a concept such as `many` or `big toe`.
pub(super) fn concept(name: &str) -> Term {
    let name = name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).join("_");
    let name =
        if name.starts_with(char::is_alphabetic) && !name.starts_with('λ') { name } else { format!("c_{name}") };
    Term::Named(name.into(), Vec::new())
}

/// Whether two neighbouring cells look like `1,000` without quotes.
pub(super) fn is_cut_number(left: &str, right: &str) -> bool {
    is_digits(left.trim_start_matches('-')) && is_digits(right)
}

/// A meaning that stands alone: a term, or a time, a date or a number as a table has it. `name` says where it is from.
pub(crate) fn read_value(name: &str, text: &str, warn: &mut dyn FnMut(Diagnostic)) -> Result<Term> {
    let text = &decode::normalized(text.trim());
    let numbers = Numbers { has_three_places: false, ..Numbers::of([].into_iter(), None) };
    let ascii = in_ascii(text);
    // A date would also pass as a difference, and digits of other scripts as a name.
    if is_digits(&ascii) && !text.is_ascii() || begins_with_digit(text) && Date::of(&ascii).is_some() {
        return numbers.meaning(text, warn);
    }
    expression::read_alone(name, text).or_else(|error| numbers.meaning(text, warn).map_err(|_| error))
}

/// How a column writes its meanings.
#[derive(Clone, Copy)]
pub(super) struct Numbers {
    /// Whether every cell ends like `1.000`, so that these are decimal places and no thousands.
    has_three_places: bool,
    /// Whether `1.234` may be a fraction: another number has four digits in a row, or none shows what the sign is for.
    may_have_fractions: bool,
    /// Whether the rows ascend only if such numbers are fractions.
    ascends_by_fractions: bool,
    date_order: Option<DateOrder>,
    /// Whether most of its cells are no words, so that a word stands out.
    pub is_numeric: bool,
}

/// The two sides of `1.234` or `1,234`.
fn in_two_groups(text: &str) -> Option<(&str, &str)> {
    text.split_once(['.', ',']).filter(|(first, last)| is_digits(first) && is_digits(last) && last.len() == 3)
}

impl Numbers {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, date_order: Option<DateOrder>) -> Self {
        let cells = cells.filter(|cell| !cell.is_empty()).map(in_ascii).collect_vec();
        let any = |test: fn(&str) -> bool| cells.iter().any(|cell| test(cell));
        let shows_thousands = any(|cell| {
            let is_round = in_two_groups(cell).is_none_or(|(_, last)| last == "000");
            is_round && cell.len() >= 3 && !(cell.len() > 3 && is_digits(cell)) && grouped(cell).is_some()
        });
        let ascends = |sign: &str| {
            let values = cells.iter().filter_map(|cell| cell.replace(['.', ','], sign).parse::<f64>().ok());
            values.tuple_windows().all(|(before, after)| before <= after)
        };
        let shown = cells.iter().filter_map(|cell| Date::of(cell)?.order()).all_equal_value().ok();
        Self {
            has_three_places: !any(|cell| !cell.ends_with(".000") && !cell.ends_with(",000")),
            may_have_fractions: !shows_thousands || any(|cell| cell.len() > 3 && is_digits(cell)),
            ascends_by_fractions: !shows_thousands && ascends(".") && !ascends(""),
            date_order: date_order.or(shown),
            is_numeric: 2 * cells.iter().filter(|cell| is_wordy(cell)).count() <= cells.len(),
        }
    }

    /// Messages have no place yet.
    pub fn meaning(self, cell: &str, warn: &mut dyn FnMut(Diagnostic)) -> Result<Term> {
        let (bare, is_guarded) = cell.strip_prefix('\'').map_or((cell, false), |bare| (bare, true));
        let mut text = in_ascii(bare);
        let inner =
            text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|inner| grouped(inner).is_some());
        if let Some(inner) = inner {
            text = format!("-{inner}");
            warn(Diagnostic::warning(format!("{} is read as {text}", quote(cell))).help("write it with its sign"));
        }
        let (sign, unsigned) = text.strip_prefix('-').map_or((1, text.trim_start_matches('+')), |rest| (-1, rest));
        if let Some(number) = grouped(self.without_places(unsigned)) {
            let (number, help) = (sign * number, "write all numbers alike, best without separators or decimal places");
            if in_two_groups(unsigned).is_some() && self.ascends_by_fractions {
                let message = format!("{} may be {number} or a fraction, which is no meaning", quote(cell));
                return Err(Diagnostic::error(message).help(help).into());
            }
            if in_two_groups(unsigned).is_some() && (self.has_three_places || self.may_have_fractions) {
                warn(Diagnostic::warning(format!("{} is read as {number}", quote(cell))).help(help));
            }
            return Ok(Term::int(number));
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
        let help = "a meaning is a whole number, a time such as `18:15`, a date such as `2024-12-24`, or a term such as `f(1)`";
        let refusal = |message: String| Diagnostic::error(message).help(help).into();
        if let Some(date) = Date::of(&text) {
            return match date.parts(self.date_order) {
                Some(parts @ [_, 1..=12, 1..=31]) => Ok(Term::Named("date".into(), parts.map(Term::int).into())),
                Some(_) => Err(refusal(format!("{} is no date", quote(cell)))),
                None => Err(Diagnostic::error(format!("in {}, the day or the month could come first", quote(cell)))
                    .help("pass `--date-order dmy` or `--date-order mdy`")
                    .into()),
            };
        }
        if cell.is_empty() {
            return Err(refusal("this row has no meaning".to_owned()));
        }
        if is_wordy(cell) && cell.contains([' ', '-']) {
            return Ok(concept(cell));
        }
        // `1/2`, `1-2` and `l0` are slips or dates, though some of them would pass as terms.
        let is_term = is_guarded && bare.contains(char::is_alphabetic) || is_plain_term(bare);
        let read = is_term.then(|| expression::read_alone("the cell", bare).ok()).flatten();
        read.ok_or_else(|| refusal(format!("{} is no meaning", quote(cell))))
    }

    /// `12.00` and `1,000.0` without their decimal places, which are zero.
    fn without_places(self, text: &str) -> &str {
        let parts =
            text.rsplit_once(['.', ',']).filter(|(_, places)| is_digits(places) && places.trim_matches('0').is_empty());
        parts.filter(|(_, places)| places.len() != 3 || self.has_three_places).map_or(text, |(whole, _)| whole)
    }
}

/// Whether it is read as a term without an apostrophe in front.
pub(super) fn is_plain_term(text: &str) -> bool {
    text.ends_with(')')
        || text.starts_with(['λ', '\\'])
        || text.chars().all(|letter| letter.is_alphabetic() || letter == '_')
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
        let meaning = Numbers::of(column.iter().copied(), None).meaning(cell, &mut |_| warnings += 1);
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
            ("2024-01-02", "date(2024, 1, 2)"),
        ];
        for (cell, meaning) in cases {
            assert_eq!(read(cell, &["1", "100"]), (Some(meaning.to_owned()), 0), "{cell}");
            assert!(looks_like_meaning(cell), "{cell}");
        }
    }

    #[test]
    fn fractions_and_slips_are_refused() {
        for cell in [
            "1.5",
            "0.125",
            "1,00,0000,000",
            "1/2",
            "1-2",
            "1/2/2024",
            "2024-13-02",
            "l0",
            "18:75",
            "13:00 pm",
            "1e-3",
            "",
        ] {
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
