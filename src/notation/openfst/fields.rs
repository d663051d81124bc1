//! The fields of a line, and what the symbols and weights of OpenFst, HFST, foma and pyfoma stand for.

use itertools::Itertools;

use crate::model::text::is_space;

pub(super) const EMPTY: [&str; 5] = ["", "<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];
/// Each stands for any symbol that the automaton does not name.
pub(super) const WILDCARDS: [&str; 3] = ["@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@", "@_DEFAULT_SYMBOL_@"];
/// HFST writes these even inside a symbol.
const SPELLED: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];
/// The line that HFST puts between the automata of one file.
pub(super) const DIVIDER: &str = "--";

pub(super) fn state(field: &str) -> Option<u64> {
    field.parse().ok().filter(|_| !field.starts_with('+'))
}

/// Takes the narrowest separator that gives an arc: tabs, then spaces too, then any Unicode space.
/// Between tabs a field may be empty, or hold spaces.
pub(super) fn fields(line: &str) -> Vec<&str> {
    let is_arc = |fields: &[&str]| matches!(fields, [from, to, _, ..] if state(from).and(state(to)).is_some());
    let line = line.trim_start_matches(is_space);
    let mut by_tabs = line.split('\t').collect_vec();
    while by_tabs.len() > 4 && by_tabs.last().is_some_and(|last| last.trim().is_empty()) {
        by_tabs.pop();
    }
    // Nobody sees the spaces at the end of a line.
    if let Some(last) = by_tabs.last_mut().filter(|last| !last.trim().is_empty()) {
        *last = last.trim_end_matches(' ');
    }
    // Tabs may also just line up the columns. Then there are too many, or a meaning stands in the weight's place.
    let is_lined_up = match by_tabs[..] {
        [_, _, input, output, last] => {
            let is_meaning = last.starts_with(['+', '-']) && last.parse::<i128>().is_ok();
            weight(last).is_none() || is_meaning && (input.is_empty() || output.is_empty())
        }
        _ => by_tabs.len() > 5,
    };
    if is_arc(&by_tabs) && !is_lined_up {
        return by_tabs;
    }
    let by_spaces = line.split_ascii_whitespace().collect_vec();
    if is_arc(&by_spaces) { by_spaces } else { line.split(is_space).filter(|field| !field.is_empty()).collect() }
}

/// A weight as `fstcompile` reads it, in single precision, or with the decimal comma that HFST prints in some locales.
pub(super) fn weight(field: &str) -> Option<f32> {
    let field = field.trim().to_ascii_lowercase();
    let Some(digits) = field.strip_prefix(['+', '-']).unwrap_or(&field).strip_prefix("0x") else {
        return field.replacen(',', ".", 1).parse().ok();
    };
    let (digits, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mantissa = u64::from_str_radix(&format!("{whole}{fraction}"), 16).ok()? as f64;
    let size = mantissa * (f64::from(exponent.parse::<i32>().ok()?) - 4.0 * fraction.len() as f64).exp2();
    Some(if field.starts_with('-') { -size } else { size } as f32)
}

/// The text of a symbol.
pub(super) fn text(field: &str) -> String {
    if EMPTY.contains(&field) {
        return String::new();
    }
    unescaped(&SPELLED.iter().fold(field.to_owned(), |text, (name, letter)| text.replace(name, letter)))
}

/// Whether it is the space as HFST or foma write it.
pub(super) fn is_space_symbol(field: &str) -> bool {
    matches!(field, " " | "@_SPACE_@")
}

/// Undoes the `<0x20>` that mgc writes.
fn unescaped(field: &str) -> String {
    let mut parts = field.split("<0x");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_once('>');
        match escape.and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest))) {
            Some((letter, rest)) => text.extend(std::iter::once(letter).chain(rest.chars())),
            None => text.extend(["<0x", part]),
        }
    }
    text
}
