//! The `mcfg` notation: `Copy("a" x, "a" y) <- Copy(x, y)`, with the directives, quotes and meanings of `cfg`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cfg::{self, at_line_end, skip_blank};
use super::detect::{Evidence, Line};
use super::input::cursor::Cursor;
use super::input::tuples::TupleBuilder;
use super::input::{Reading, expression, quotes};
use super::output::{Export, Written};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::grammar::print::bare_name;
use crate::model::text::{closing_quotes, is_direction_mark};
use crate::model::tuples::{Part, Row, TupleGrammar};

const HELP: &str =
    "a rule is written as in `A(\"a\" x, y) <- B(x, y)`, and one without arguments as in `B(\"b\", \"\")`";
const ARROWS: [&str; 3] = ["<--", "<-", "←"];

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    let name = cfg::primed_name(line.text);
    let inside = line.text[name.len()..].trim_start().strip_prefix('(').filter(|_| !name.is_empty())?;
    let has_arrow =
        inside.split(')').skip(1).any(|rest| ARROWS.iter().any(|arrow| rest.trim_start().starts_with(arrow)));
    let has_text = inside.trim_start().starts_with(|letter| closing_quotes(letter).is_some());
    // A clause of Prolog ends in `).`, and an item has `::`.
    let is_other = || outside_quotes(line.text).any(|part| part.contains(").") || part.contains("::"));
    (has_arrow || has_text && !is_other()).then_some(Evidence::Syntax)
}

/// The parts of a line that are not in straight double quotes. A quote that is never closed holds nothing.
fn outside_quotes(line: &str) -> impl Iterator<Item = &str> {
    let (mut parts, mut start, mut opening) = (Vec::new(), 0, None);
    let mut letters = line.char_indices();
    while let Some((at, letter)) = letters.next() {
        match (letter, opening) {
            ('\\', Some(_)) => drop(letters.next()),
            ('"', None) => opening = Some(at),
            ('"', Some(end)) => {
                parts.push(&line[start..end]);
                (start, opening) = (at + 1, None);
            }
            _ => {}
        }
    }
    parts.into_iter().chain([&line[start..]])
}

pub(super) fn write(grammar: &TupleGrammar, _: &Export<'_>) -> Result<Written> {
    Ok(grammar.to_string().into())
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (mut builder, mut start) = (TupleBuilder::new(reading.options.limits), None);
    let mut cursor = Cursor::new(file);
    while !cursor.rest.is_empty() {
        skip_blank(&mut cursor);
        let read = match cursor.peek() {
            None | Some('\n') => Ok(()),
            Some('%') => cfg::directive(&mut cursor, &mut start, &mut builder.builder.grammar.join),
            Some(_) => rule(&mut cursor, &mut builder, reading),
        };
        reading.recover(read)?;
        cursor.skip_line();
        cursor.skip_space();
    }
    builder.finish(start, file, reading)
}

/// What stands in a component: a terminal, or a variable with its place.
enum Token<'a> {
    Text(String),
    Variable(&'a str, Cursor<'a>),
}

fn eat(cursor: &mut Cursor<'_>, token: &str) -> bool {
    skip_blank(cursor);
    cursor.eat(token)
}

/// A non-terminal with its components.
fn term<'a>(cursor: &mut Cursor<'a>, reading: &mut Reading<'_>) -> Result<(&'a str, Vec<Vec<Token<'a>>>)> {
    skip_blank(cursor);
    let start = *cursor;
    let name = cursor.take(cfg::primed_name(cursor.rest).len()).trim_end_matches(is_direction_mark);
    if name.is_empty() || !eat(cursor, "(") {
        return Err(start.error("expected a non-terminal with its components in brackets", HELP));
    }
    let (mut components, mut tokens) = (Vec::new(), Vec::new());
    loop {
        skip_blank(cursor);
        let token = *cursor;
        if let Some(sign) = cursor.attempt(winnow::token::one_of([',', ')'])) {
            components.push(std::mem::take(&mut tokens));
            if sign == ')' {
                return Ok((name, components));
            }
        } else if cursor.peek().and_then(closing_quotes).is_some() {
            tokens.push(Token::Text(cfg::terminal_before(cursor, &[',', ')'])?));
            quotes::mixed(token.span_to(cursor)).into_iter().for_each(|warning| reading.report(warning));
        } else {
            match cursor.take(bare_name(cursor.rest).len()).trim_end_matches(is_direction_mark) {
                "" => return Err(token.error("expected a terminal, a variable, `,` or `)`", HELP)),
                variable => tokens.push(Token::Variable(variable, token)),
            }
        }
    }
}

fn rule(cursor: &mut Cursor<'_>, builder: &mut TupleBuilder, reading: &mut Reading<'_>) -> Result<()> {
    let start = *cursor;
    let (name, components) = term(cursor, reading)?;
    let lhs = builder.builder.define(name, cursor.span_of(name));
    let (mut arguments, mut variables) = (Vec::new(), FxHashMap::default());
    let mut goes_on = ARROWS.iter().any(|arrow| eat(cursor, arrow));
    while goes_on {
        let (name, components) = term(cursor, reading)?;
        let (span, nt) = (cursor.span_of(name), builder.builder.grammar.names.intern(name));
        builder.check_width(nt, components.len(), &span)?;
        for (row, tokens) in components.iter().enumerate() {
            let [Token::Variable(variable, place)] = tokens[..] else {
                return Err(Diagnostic::error("on the right, each component is one variable")
                    .at(span)
                    .help(HELP)
                    .into());
            };
            if variables.insert(variable, Part::of(arguments.len(), row)).is_some() && variable != "_" {
                return Err(place.error(format!("the variable `{variable}` stands twice on the right"), "rename one"));
            }
        }
        arguments.push(builder.builder.used(nt, span));
        goes_on = eat(cursor, ",") || !at_line_end(cursor) && !cursor.rest.starts_with("=>");
    }
    variables.remove("_");
    let mut rows = vec![Row::new(); components.len()];
    for (row, tokens) in rows.iter_mut().zip(components) {
        for token in tokens {
            match token {
                Token::Text(text) => row.extend(builder.text(&text)),
                Token::Variable(name, place) => row.push(*variables.get(name).ok_or_else(|| {
                    place.error(
                        format!("`{name}` is no variable of the right side"),
                        "put a terminal in quotes, and write the empty one as \"\"",
                    )
                })?),
            }
        }
    }
    let span = start.span_to(cursor);
    let mut meaning = None;
    if eat(cursor, "=>") {
        let line = { *cursor }.skip_line();
        let mut rest = cursor.over(line);
        meaning = Some(expression::read(&mut rest, arguments.len())?);
        cursor.take(line.len() - rest.rest.len());
        skip_blank(cursor);
    }
    if !at_line_end(cursor) {
        return Err(cursor.error("unexpected text after the rule", HELP));
    }
    builder.add(lhs, arguments, rows, meaning, span)
}
