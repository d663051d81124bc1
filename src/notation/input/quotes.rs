//! Finds quoted text that runs over several terminals, because an editor curled some of their quotes.
//!
//! `"a” | “b"` is one terminal, as it is in NLTK, so this is a warning and no error.

use crate::model::error::{Diagnostic, Span};
use crate::model::text::is_space;

const DOUBLE: [char; 4] = ['"', '“', '”', '„'];
const SINGLE: [char; 4] = ['\'', '‘', '’', '‚'];

/// For a terminal with its quotes: warns if a quote inside it ends a word and a later one begins a word.
pub(crate) fn mixed(terminal: Span) -> Option<Diagnostic> {
    let written = &terminal.file.text[terminal.range.clone()];
    let (quotes, inside) =
        [DOUBLE, SINGLE].into_iter().find_map(|quotes| Some((quotes, written.strip_prefix(quotes)?)))?;
    let is_gap = |letter| is_space(letter) || letter == '|';
    // A quote before a letter is an apostrophe, unless a gap stands before it.
    let mut marks = inside.match_indices(quotes).filter_map(|(at, quote)| {
        let (before, after) = (&inside[..at], &inside[at + quote.len()..]);
        let opens = before.ends_with(is_gap);
        (!before.ends_with('\\') && (opens || after.starts_with(is_gap))).then_some(opens)
    });
    let runs_on = marks.next() == Some(false) && marks.next() == Some(true);
    runs_on.then(|| {
        let help = "a straight quote is closed by a straight one, and a curly quote by a curly one";
        Diagnostic::warning("all this is read as one terminal").at(terminal).help(help)
    })
}
