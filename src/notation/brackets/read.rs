//! The `brackets` notation: `[zig :: =c1, +zi, c2], meaning`.
//!
//! The exponent is everything between the bracket and ` :: `, spaces included. What stands behind
//! the item has no fixed syntax, and is not read.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Result, SourceFile};
use crate::model::lexicon::{Item, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;
use crate::notation::plain;

const HELP: &str = "an item is written as in `[zig :: =c1, +zi, c2]`";

pub(crate) fn detect(line: Line<'_>) -> Option<Evidence> {
    is_item(line.text).then_some(Evidence::Syntax)
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (mut lexicon, mut start) = (Lexicon::joined_by(""), None);
    for mut line in Cursor::new(file).lines() {
        line.skip_space();
        let read = match line.peek() {
            None | Some('#') => continue,
            Some('%') => plain::directive(line, &mut lexicon, &mut start),
            Some(_) => item(line, &mut lexicon),
        };
        reading.recover(read)?;
        reading.options.limits.check(Limit::Rules, lexicon.items.len())?;
    }
    reading.finish_lexicon(lexicon, start.as_deref(), file)
}

/// The exponent and the features. An exponent may itself hold `::` or brackets, so the last `::` counts.
fn parts(line: &str) -> Option<(&str, &str)> {
    let (exponent, rest) = line.strip_prefix('[')?.rsplit_once("::")?;
    let (features, _) = rest.split_once(']')?;
    (!features.contains('[')).then(|| (exponent.strip_suffix(is_space).unwrap_or(exponent), features))
}

pub(crate) fn is_item(line: &str) -> bool {
    // In Prolog, `::` is followed by a list.
    parts(line).is_some()
}

fn item(line: Cursor<'_>, lexicon: &mut Lexicon) -> Result<()> {
    let (exponent, listed) = parts(line.rest).ok_or_else(|| line.error("expected an item", HELP))?;
    let mut features = Vec::new();
    for text in listed.split(|letter| letter == ',' || is_space(letter)).filter(|text| !text.is_empty()) {
        let mut feature = line.over(text);
        let sign = feature.attempt(winnow::token::one_of(['=', '+', '-']));
        if feature.rest.is_empty() {
            return Err(line.over(text).error("this feature has no name", HELP));
        }
        features.push(lexicon.feature(sign, feature.rest));
    }
    if features.is_empty() {
        return Err(line.error("this item has no features", HELP));
    }
    let end = line.span_of(listed).range.end + 1;
    let mut span = line.span_of(line.rest);
    span.range.end = end;
    lexicon.items.push(Item { exponent: exponent.to_owned(), features, meaning: Term::Nothing, span: Some(span) });
    Ok(())
}
