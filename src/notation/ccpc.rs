//! The `ccpc` notation of Guillaumin's and Hunter's tools: `A --> "word"` and `A --> B C [0,0;1,0][0,1]`.
//!
//! Each bracket is a component of the left side, in which `i,j` is component j of child i.

use std::sync::Arc;

use winnow::Parser;
use winnow::ascii::{dec_uint, digit0, digit1, space0, space1};
use winnow::combinator::{opt, separated_pair};
use winnow::error::EmptyError;
use winnow::token::one_of;

use super::cfg::{self, ARROWS};
use super::input::Reading;
use super::input::cursor::Cursor;
use super::input::tuples::TupleBuilder;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::text::is_space;
use crate::model::tuples::{Part, Row};

const HELP: &str = "a rule is written as in `A --> \"word\"` or `A --> B C [0,0;1,0][0,1]`";
const START: &str = "S";

/// Whether some rule has components, or is a word with a weight. Without either, the file is a `cfg` too.
pub(super) fn fits(text: &str) -> bool {
    let is_weighted_word = |line: &str| {
        let rule = after_weight(line.trim_start()).and_then(cfg::left_side);
        rule.is_some_and(|(_, word)| word.trim_start().starts_with('"'))
    };
    has_components(text) || text.lines().any(is_weighted_word)
}

/// What follows the weight, `1 / 3` or `0.5`, that a rule begins with.
fn after_weight(rule: &str) -> Option<&str> {
    let fraction = (digit1::<_, EmptyError>, space0, '/', space0, digit1, space0).void();
    let exponent = opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1));
    let decimal = (digit1, opt(('.', digit0)), exponent, space1).void();
    let (rest, ()) = winnow::combinator::alt((fraction, decimal)).parse_peek(rule).ok()?;
    // A number before the arrow is a name.
    Some(rest).filter(|rest| !ARROWS.iter().any(|arrow| rest.starts_with(arrow)))
}

fn has_components(text: &str) -> bool {
    let is_rule = |line: &str| {
        let rule = line.split("(*").next().unwrap_or(line).trim();
        let last = rule.strip_suffix(']').and_then(|front| front.rsplit_once('[')).map(|(_, last)| last);
        let is_component =
            |last: &str| last.contains(',') && last.chars().all(|letter| "0123456789,; ".contains(letter));
        last.is_some_and(is_component) && rule.contains("->") && !rule.contains(['#', '"'])
    };
    text.contains("0,") && text.lines().any(is_rule)
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (mut builder, mut cursor) = (TupleBuilder::new(reading.options.limits), Cursor::new(file));
    let (mut weight, is_context_free) = (None, !has_components(&file.text));
    while !cursor.rest.is_empty() {
        let mut line = || {
            skip(&mut cursor)?;
            let start = cursor;
            if let Some(rest) = after_weight(cursor.rest) {
                cursor.rest = rest;
                weight.get_or_insert_with(|| start.span_to(&cursor));
            }
            if at_end(&cursor) { Ok(()) } else { rule(&mut cursor, &mut builder, is_context_free) }
        };
        reading.recover(line())?;
        cursor.skip_line();
        cursor.skip_space();
    }
    if weight.is_some() {
        reading.report(Diagnostic::note("weights are dropped").at(weight));
    }
    builder.finish(Some((START, None)), file, reading)
}

fn at_end(cursor: &Cursor<'_>) -> bool {
    cursor.peek().is_none_or(|letter| letter == '\n')
}

/// Skips spaces and comments, but not the end of the line.
fn skip(cursor: &mut Cursor<'_>) -> Result<()> {
    loop {
        cursor.skip_gap();
        let start = *cursor;
        if !cursor.eat("(*") {
            return Ok(());
        }
        cursor.take_through_or_all("*)").ok_or_else(|| start.error("this comment never ends", "close it with `*)`"))?;
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let word = { *cursor }.take_while(|letter| !is_space(letter) && letter != '"');
    let opens_component = |&(at, _): &(usize, &str)| {
        word[at + 1..].trim_start_matches(|letter: char| letter.is_ascii_digit()).starts_with(',')
            && word[at + 1..].starts_with(|letter: char| letter.is_ascii_digit())
    };
    let ends = ARROWS.iter().chain(&["(*"]).filter_map(|sign| word.find(sign));
    cursor.take(
        ends.chain(word.match_indices('[').find(opens_component).map(|found| found.0)).min().unwrap_or(word.len()),
    )
}

/// In a file that is context-free, which has no components at all, the children follow each other.
fn rule(cursor: &mut Cursor<'_>, builder: &mut TupleBuilder, is_context_free: bool) -> Result<()> {
    let start = *cursor;
    let left = name(cursor);
    skip(cursor)?;
    if left.is_empty() || !ARROWS.iter().any(|arrow| cursor.eat(arrow)) {
        return Err(start.error("expected a rule", HELP));
    }
    let lhs = builder.builder.define(left, cursor.span_of(left));
    let (mut arguments, mut rows) = (Vec::new(), Vec::new());
    skip(cursor)?;
    if cursor.peek() == Some('"') {
        rows.push(builder.text(cursor.quoted_verbatim()?.trim_matches(is_space)).into_iter().collect());
        skip(cursor)?;
    }
    while rows.is_empty() && !at_end(cursor) && cursor.peek() != Some('[') {
        match name(cursor) {
            "" => return Err(cursor.error("expected a non-terminal or a component", HELP)),
            child => arguments.push(builder.builder.refer(child, cursor.span_of(child))),
        }
        skip(cursor)?;
    }
    while !arguments.is_empty() && cursor.eat("[") {
        rows.push(component(cursor, arguments.len())?);
        skip(cursor)?;
    }
    if is_context_free && rows.is_empty() && !arguments.is_empty() {
        rows.push((0..arguments.len()).map(|child| Part::of(child, 0)).collect());
    }
    if rows.is_empty() || !at_end(cursor) {
        let place = if at_end(cursor) { start } else { *cursor };
        return Err(place.error("a rule ends in one quoted word, or in its components", HELP));
    }
    builder.add(lhs, arguments, rows, None, start.span_to(cursor))
}

/// What stands between brackets, and the closing one.
fn component(cursor: &mut Cursor<'_>, children: usize) -> Result<Row> {
    let mut row = Row::new();
    loop {
        cursor.skip_gap();
        let start = *cursor;
        match cursor.attempt(separated_pair(dec_uint::<_, u16, _>, (space0, ',', space0), dec_uint::<_, u16, _>)) {
            Some((child, _)) if usize::from(child) >= children => {
                return Err(start.error(format!("this rule has no child {child}"), "children are counted from 0"));
            }
            Some((child, component)) => row.push(Part::of(child.into(), component.into())),
            None if cursor.eat("Epsilon") || row.is_empty() && cursor.peek() == Some(']') => {}
            None => return Err(start.error("expected a child and its component, as in `0,1`", HELP)),
        }
        cursor.skip_gap();
        if cursor.eat("]") {
            return Ok(row);
        }
        if !cursor.eat(";") {
            return Err(cursor.error("expected `;` or `]`", HELP));
        }
    }
}
