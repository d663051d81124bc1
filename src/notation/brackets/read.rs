//! The `brackets` notation: `[zig :: =c1, +zi, c2], meaning`.
//!
//! The exponent is everything between the bracket and ` :: `, spaces included. What stands behind
//! the item has no fixed syntax, and is read as its meaning only on request.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Result, SourceFile};
use crate::model::lexicon::{BASIC_SIGNS, Item, Lexicon, Sign};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, expression, linear};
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
            Some(_) => item(line, &mut lexicon, reading),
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

fn item(line: Cursor<'_>, lexicon: &mut Lexicon, reading: &mut Reading<'_>) -> Result<()> {
    let (exponent, listed) = parts(line.rest).ok_or_else(|| line.error("expected an item", HELP))?;
    let mut features = Vec::new();
    for text in listed.split(|letter| letter == ',' || is_space(letter)).filter(|text| !text.is_empty()) {
        let (sign, name) = Sign::of(text, BASIC_SIGNS);
        if name.is_empty() {
            return Err(line.over(text).error("this feature has no name", HELP));
        }
        features.push(lexicon.feature(sign, name));
    }
    if features.is_empty() {
        return Err(line.error("this item has no features", HELP));
    }
    let end = line.span_of(listed).range.end + 1;
    let mut span = line.span_of(line.rest);
    let behind = line.over(&line.rest[end - span.range.start..]);
    let meaning = if reading.options.read_meanings { meaning(behind, reading)? } else { Term::Nothing };
    span.range.end = end;
    lexicon.items.push(Item { exponent: exponent.to_owned(), features, meaning, span: Some(span) });
    Ok(())
}

/// What stands behind an item: nothing, or a meaning as mgc or as Maier and Kuhn write it.
fn meaning(mut behind: Cursor<'_>, reading: &mut Reading<'_>) -> Result<Term> {
    behind.take_while(|letter| letter == ',' || is_space(letter));
    let is_theirs =
        behind.rest.contains('\'') || behind.rest.split('.').next().is_some_and(|front| front.matches('λ').count() > 1);
    let meaning = match behind.peek() {
        None | Some('#') => return Ok(Term::Nothing),
        Some(_) if is_theirs => linear::read(&mut behind, reading)?,
        Some(_) => expression::read(&mut behind, 0)?,
    };
    behind.skip_space();
    if behind.peek().is_some_and(|letter| letter != '#') {
        return Err(behind.error("this is no part of a meaning", "remove it, or leave --read-meanings out"));
    }
    Ok(meaning)
}
