//! Normalizes a grammar or a lexicon without breaking its escapes.
//!
//! NFC fuses the `n` of `\n` with a dot below that follows it. Those characters are also a backslash
//! and a decomposed `ṇ`, so the rest of the file decides: the letter is meant if others are decomposed too.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfc;
use winnow::Parser;
use winnow::combinator::alt;

use super::cursor::escape;
use super::decode::normalized;
use crate::model::error::{Diagnostic, SourceFile, Span};

/// The file in NFC, and a warning if it can be read in two ways.
pub(crate) fn normalize(SourceFile { name, text }: SourceFile) -> (Arc<SourceFile>, Option<Diagnostic>) {
    if is_nfc(&text) {
        return (Arc::new(SourceFile { name, text }), None);
    }
    let escapes = fusing_escapes(&text);
    let borders = [0].into_iter().chain(escapes.iter().map(|escape| escape.end)).chain([text.len()]);
    let (text, doubt) = if borders.tuple_windows().all(|(start, end)| is_nfc(&text[start..end])) {
        (text, escapes.first().map(|first| (first.clone(), "an accent is kept apart from this escape")))
    } else {
        let backslash = escapes.first().map(|first| normalized(&text[..first.start]).len());
        let message = "this is read as a backslash before an accented letter, and not as an escape";
        (normalized(&text), backslash.map(|at| (at..at + 1, message)))
    };
    let file = Arc::new(SourceFile { name, text });
    let warning = doubt.map(|(range, message)| {
        let help = "after an escape, write the accent as one too, such as `\\u0323`; write a backslash as `\\\\`";
        Diagnostic::warning(message).at(Span { file: file.clone(), range }).help(help)
    });
    (file, warning)
}

/// The escapes, JSON's too, whose last letter would fuse with an accent behind it.
fn fusing_escapes(text: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut rest = text;
    while let Some((_, after)) = rest.split_once('\\') {
        let start = text.len() - after.len() - 1;
        rest = alt((escape, 'b', 'f')).parse_peek(after).map_or(after, |(rest, _)| rest);
        let end = text.len() - rest.len();
        let accents = &rest[..rest.len() - rest.trim_start_matches(is_combining_mark).len()];
        if is_nfc(accents) && !is_nfc(&text[start..end + accents.len()]) {
            found.push(start..end);
        }
    }
    found
}
