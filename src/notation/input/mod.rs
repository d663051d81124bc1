//! From bytes to a grammar or a lexicon: one way in for all text, then one reader for each notation.

mod accents;
pub(super) mod builder;
pub(super) mod cursor;
pub(crate) mod decode;
mod encoding;
pub(crate) mod expression;
pub(super) mod features;
pub(super) mod legend;
pub(super) mod linear;
pub(super) mod quotes;
mod reading;
mod text;
pub(super) mod tuples;
pub(super) mod xml;

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::output::portability;
use super::{detect, directional, foreign};
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result, SourceFile};
use crate::model::limits::{Limit, Limits};
use crate::notation::Format;
pub(super) use reading::Reading;
pub use text::Text;

/// What to override in a file, and how much of it to take.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The notation. By default it is detected from the content.
    pub format: Option<Format>,
    /// The start symbol, start category, public rule or rule set.
    pub start: Option<String>,
    /// The text that stands between terminals.
    pub join: Option<String>,
    /// The label of an encoding, such as `windows-1250`.
    pub encoding: Option<String>,
    /// For spell-out rules, the numbers to spell. By default 1 to 999,999.
    pub range: Option<RangeInclusive<u64>>,
    /// For spell-out rules, the locale of their plural forms. By default it comes from the file name.
    pub locale: Option<String>,
    /// For a table, the column of the meanings, by its heading or its number from 1.
    pub meaning_column: Option<String>,
    /// For a table, the column of the texts.
    pub text_column: Option<String>,
    /// For a table of several [languages](Text::languages), the one to take.
    pub language: Option<String>,
    /// For `brackets`, whether to read the meanings behind the items.
    pub read_meanings: bool,
    /// For a lexicon, whether the exponents `e1`, `e2` and so on are empty.
    pub numbered_empty: bool,
    /// Whether to leave all meanings out.
    pub drop_meanings: bool,
    /// The limits on reading, and on all later work with the document.
    pub limits: Limits,
}

/// `e1`, `e2` and so on, which some parsers need in place of empty exponents.
pub(super) fn is_numbered_empty(exponent: &str) -> bool {
    exponent
        .strip_prefix('e')
        .is_some_and(|number| !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit()))
}

/// Reads no more than the limit allows, so that a huge file or an endless stream is refused quickly.
pub(crate) fn bytes_of(source: impl Read, name: &str, limits: Limits) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source
        .take((limits.file_size as u64).saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    limits.check(Limit::FileSize, bytes.len())?;
    Ok(bytes)
}

pub(crate) fn bytes_at(path: &Path, limits: Limits) -> Result<Vec<u8>> {
    let name = path.display().to_string();
    bytes_of(std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?, &name, limits)
}

fn unreadable(name: &str, error: &std::io::Error) -> Error {
    Diagnostic::error(format!("cannot read {name}: {error}")).into()
}

/// What the bytes hold, with the warnings and notes from reading them, and the files that were read.
pub(crate) fn read(
    name: &str,
    bytes: &[u8],
    path: Option<&Path>,
    options: &ReadOptions,
) -> Result<(Content, Vec<Diagnostic>, Vec<PathBuf>)> {
    options.limits.check(Limit::FileSize, bytes.len())?;
    decode::check_plain_text(name, bytes)?;
    let options = &ReadOptions { join: options.join.as_deref().map(decode::normalized), ..options.clone() };
    let mut reading = Reading::new(options, path);
    let file = reading.decode(name, bytes)?;
    let content = read_text(&file, &mut reading).map_err(|error| reading.explained(&error))?;
    Ok((content, reading.take_warnings(), path.map(Path::to_owned).into_iter().chain(reading.imported).collect()))
}

fn read_text(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    if file.text.trim().is_empty() {
        return Err(Diagnostic::error(format!("{} is empty", file.name)).help("give a grammar or a lexicon").into());
    }
    if let Some(format) = reading.options.format {
        return read_as(format, file, reading);
    }
    let content = detect::detect(file, reading).and_then(|format| read_as(format, file, reading));
    if let Ok(Content::Lexicon(lexicon)) = &content
        && directional::likeness(&file.text) == directional::Likeness::Possible
    {
        directional::note_on_other_reading(file, lexicon, reading).into_iter().for_each(|note| reading.report(note));
    }
    content.map_err(|error| match foreign::refusal(file).filter(|_| error.kind() == ErrorKind::Input) {
        // The messages of a reader that the file was not meant for would only mislead.
        Some(refusal) => {
            *reading = Reading::new(reading.options, reading.path);
            refusal
        }
        None => error,
    })
}

fn read_as(format: Format, file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    if format != Format::Rbnf && (reading.options.range.is_some() || reading.options.locale.is_some()) {
        reading.report(Diagnostic::warning(format!(
            "--range and --locale are for spell-out rules, and {} is {format}",
            file.name
        )));
    }
    let ReadOptions { meaning_column, text_column, language, .. } = reading.options;
    if format != Format::Table && [meaning_column, text_column, language].iter().any(|flag| flag.is_some()) {
        let flags = "--meaning-column, --text-column and --language";
        reading.report(Diagnostic::warning(format!("{flags} are for tables, and {} is {format}", file.name)));
    }
    let content = format.reader()?(file, reading)?;
    if let (Format::Mgtdb | Format::Directional, Content::Lexicon(lexicon)) = (format, &content)
        && let Some(warning) = portability::gain(lexicon, &reading.options.limits.into())
    {
        reading.report(warning);
    }
    Ok(content)
}
