//! Bytes to text. Whatever the encoding, the result has `\n` line ends.

use std::borrow::Cow;
use std::sync::Arc;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::encoding::{self, Choice};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};

/// Files that are given by mistake, by their first bytes.
const NO_PLAIN_TEXT: [(&[u8], &str); 7] = [
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
    (b"PK\x03\x04", "a binary file, an archive or office document"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "a binary file, an office document"),
    (b"\x1f\x8b", "a binary file, compressed by gzip"),
    (b"%PDF-", "a PDF"),
    (b"{\\rtf", "rich text"),
];

pub(crate) fn check_plain_text(name: &str, bytes: &[u8]) -> Result<()> {
    NO_PLAIN_TEXT.iter().find(|(front, _)| bytes.starts_with(front)).map_or(Ok(()), |(_, what)| {
        Err(Diagnostic::error(format!("{name} is {what}")).help("save it as plain text in UTF-8").into())
    })
}

/// Text that has no escapes, in NFC, and a message if its encoding is in doubt.
pub(crate) fn decode(name: &str, bytes: &[u8], label: Option<&str>) -> Result<(Arc<SourceFile>, Option<Diagnostic>)> {
    let (mut file, doubt) = as_saved(name, bytes, label)?;
    if !is_nfc(&file.text) {
        file.text = normalized(&file.text);
    }
    Ok((Arc::new(file), doubt))
}

/// As [`decode`], but not yet in NFC.
pub(crate) fn as_saved(name: &str, bytes: &[u8], label: Option<&str>) -> Result<(SourceFile, Option<Diagnostic>)> {
    let Choice { encoding, keeps_utf8_lines, doubt } = encoding::choose(name, bytes, label)?;
    let (text, faulty) = if keeps_utf8_lines {
        let line = |line| str::from_utf8(line).map_or_else(|_| encoding.decode_without_bom_handling(line).0, Cow::from);
        (encoding::lines(bytes).map(line).collect::<String>().into(), false)
    } else {
        encoding.decode_with_bom_removal(bytes)
    };
    if text.chars().any(|letter| letter == '\0') || is_noise(&text) {
        let message = Diagnostic::error(format!("{name} is a binary file, not text"));
        return Err(message.help("save the grammar as plain text, or name its encoding with --encoding").into());
    }
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
    let file = SourceFile { name: name.to_owned(), text };
    if faulty {
        let place = file.text.find('\u{fffd}').map(|at| Span { file: Arc::new(file), range: at..at + 3 });
        let message = Diagnostic::error(format!("these bytes are not valid {}", encoding.name())).at(place);
        return Err(message.help("name the file's real encoding with --encoding").into());
    }
    Ok((file, doubt))
}

fn is_noise(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    controls > 2 && controls * 50 > text.len()
}

/// The one form of a file's text, and of text that was typed beside it.
pub(crate) fn normalized(text: &str) -> String {
    text.nfc().collect()
}
