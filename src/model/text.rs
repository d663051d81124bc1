//! Users' text, made to stay text in quotes and in XML.

use std::fmt::Write;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfc;

/// Whether `text` comes back unchanged from a file, which is read line by line and normalized.
pub(crate) fn survives_reading(text: &str) -> bool {
    is_nfc(text) && !text.starts_with(is_combining_mark) && !text.contains(is_invisible)
}

pub(crate) fn is_invisible(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` as messages show it: in double quotes, with what cannot be seen escaped.
pub fn quote(text: &str) -> String {
    quoted(text, '"')
}

/// `text` in quotes, with the escapes that mgc, Python and SWI-Prolog have in common.
pub(crate) fn quoted(text: &str, quote: char) -> String {
    // Reading would fuse an accent with the last letter of an escape before it, such as the `n` of `\n`.
    let fragile = !is_nfc(text) || text.split(is_invisible).any(|part| part.starts_with(is_combining_mark));
    let mut out = String::from(quote);
    for letter in text.chars() {
        match (letter, u32::from(letter)) {
            ('\n', _) => out.push_str("\\n"),
            ('\t', _) => out.push_str("\\t"),
            _ if letter == quote || letter == '\\' => out.extend(['\\', letter]),
            _ if !(is_invisible(letter) || fragile && !letter.is_ascii()) => out.push(letter),
            (_, code @ ..0x1_0000) => drop(write!(out, "\\u{code:04x}")),
            (_, code) => drop(write!(out, "\\U{code:08x}")),
        }
    }
    out.push(quote);
    out
}

/// The first few of some texts, parted by commas. `…` says that there are more.
pub(crate) fn listed(texts: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    const MOST: usize = 4;
    let mut texts = texts.into_iter();
    let first = itertools::join(texts.by_ref().take(MOST), ", ");
    if texts.next().is_some() { first + ", …" } else { first }
}

/// Text for XML content and attributes.
pub(crate) fn xml(text: &str) -> String {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    escaped.replace(|letter| is_invisible(letter) || matches!(letter, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// A letter as it is compared where case is ignored. Turkish has two kinds of i, and Greek two of sigma.
pub(crate) fn folded(letter: char) -> impl Iterator<Item = char> {
    match letter {
        'İ' | 'ı' => 'i',
        'ς' => 'σ',
        _ => letter,
    }
    .to_lowercase()
}

/// Whether a character is no part of a word, as a space or a hyphen is. An accent or a vowel sign is part of one.
pub(crate) fn is_sign(letter: char) -> bool {
    !letter.is_alphanumeric() && !unicode_normalization::char::is_combining_mark(letter)
}

/// Any kind of space, and the invisible ones that editors leave behind.
pub(crate) fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}')
}

/// The invisible marks that editors put around symbols in a script that runs from right to left.
pub(crate) fn is_direction_mark(letter: char) -> bool {
    matches!(letter, '\u{200e}' | '\u{200f}' | '\u{61c}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The quotes that may close an opening one.
pub(crate) fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '„' | '”' => Some(&['”', '“']),
        '‘' | '‚' | '’' => Some(&['’', '‘']),
        _ => None,
    }
}
