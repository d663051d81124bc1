//! The `compact` notation: `S -> AthousandA, thousand, €`.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::grammar::{Rule, Symbol};
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::Format;
use crate::notation::cfg;
use crate::notation::input::Reading;
use crate::notation::input::builder::Builder;
use crate::notation::input::cursor::Cursor;

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let mut builder = Builder::new("", reading.options.limits);
    let mut in_title = true;
    for mut line in Cursor::new(file).lines() {
        line.skip_space();
        let comment = line.rest.match_indices('#').find(|&(at, _)| {
            line.rest[..at].chars().next_back().is_none_or(is_space) && line.rest[at + 1..].starts_with(is_space)
        });
        line.rest = &line.rest[..comment.map_or(line.rest.len(), |(at, _)| at)];
        let rule = cfg::left_side(line.rest).filter(|(name, _)| is_capital(name));
        let Some((name, body)) = rule else {
            if !(line.rest.is_empty() || line.rest.starts_with('#') || in_title && !is_mistyped_rule(line.rest)) {
                reading.recover::<()>(Err(
                    line.error("expected a rule", "a rule is one capital, `->` and alternatives parted by commas")
                ))?;
            }
            continue;
        };
        in_title = false;
        let lhs = builder.define(name, line.span_of(name));
        for alternative in body.split(',').map(|alternative| alternative.trim_matches(is_space)) {
            if alternative.is_empty() {
                reading.report(
                    Diagnostic::error("this alternative is blank")
                        .at(line.span_of(alternative))
                        .help("write `€` for the empty string"),
                );
            }
            if alternative == "ε" {
                let message = Diagnostic::warning("in this notation `ε` is a letter").at(line.span_of(alternative));
                reading.report(message.help("write `€` for the empty string"));
            }
            if alternative.contains(is_space) {
                " ".clone_into(&mut builder.grammar.join);
            }
            let words = alternative.split(|letter| is_space(letter) || letter == '€');
            let rhs = words.flat_map(|word| symbols(word, &mut builder, |capital| line.span_of(capital))).collect();
            builder.add(Rule::new(lhs, rhs, Term::Nothing))?;
        }
    }
    builder.finish(None, file, reading)
}

fn is_mistyped_rule(line: &str) -> bool {
    let after_capital = line.strip_prefix(char::is_uppercase).map(|rest| rest.trim_start_matches(is_space));
    line.contains("->") || after_capital.is_some_and(|rest| rest.starts_with(['=', '-', '–', '—', ':', '>', '⇒']))
}

pub(super) fn is_capital(name: &str) -> bool {
    name.strip_prefix(char::is_uppercase) == Some("")
}

/// Each capital is a non-terminal, and each stretch between capitals a terminal.
pub(super) fn symbols(word: &str, builder: &mut Builder, span_of: impl Fn(&str) -> Span) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for piece in word.split_inclusive(char::is_uppercase) {
        let text = piece.strip_suffix(char::is_uppercase).unwrap_or(piece);
        symbols.extend(builder.terminal(text));
        let capital = &piece[text.len()..];
        if !capital.is_empty() {
            symbols.push(builder.refer(capital, span_of(capital)));
        }
    }
    symbols
}

/// Both notations have rules such as `S -> A B`. They differ in what is quoted and what parts alternatives.
pub(super) fn or_cfg(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Format> {
    let mut bodies = Vec::new();
    for mut line in Cursor::new(file).lines() {
        line.skip_space();
        match cfg::left_side(line.rest) {
            Some((name, body)) if name.chars().count() == 1 && name.starts_with(char::is_uppercase) => {
                bodies.push(line.over(body))
            }
            Some(_) => return Ok(Format::Cfg),
            None if cfg::printed_start(line.rest).is_some() => return Ok(Format::Cfg),
            None if line.rest.starts_with(['%', '|']) || !line.rest.starts_with('#') && line.rest.contains("] ->") => {
                return Ok(Format::Cfg);
            }
            None => {}
        }
    }
    let opens_quote = |body: &Cursor<'_>| {
        let mut words = body.rest.split(|letter: char| letter.is_whitespace() || letter == '|');
        words.any(|word| {
            word.trim_start_matches(char::is_uppercase).starts_with(['"', '“', '„']) || word.starts_with(['\'', '‘'])
        })
    };
    if bodies.iter().any(opens_quote) {
        return Ok(Format::Cfg);
    }
    let Some(barred) = bodies.iter().find(|body| body.rest.contains('|')) else {
        if !bodies.iter().any(|body| body.rest.contains([',', '€'])) {
            let message = "no terminal is quoted, so this is read as `compact`, where each capital is a non-terminal";
            reading.report(Diagnostic::note(message).help("for the `cfg` notation, put the terminals in quotes"));
        }
        return Ok(Format::Compact);
    };
    if bodies.iter().all(|body| !body.rest.contains(|letter: char| letter.is_lowercase() || letter.is_numeric())) {
        return Ok(Format::Cfg);
    }
    let message =
        Diagnostic::error("this could be the cfg or the compact notation, which would give different languages");
    Err(message
        .at(barred.span_of(barred.rest.trim()))
        .help("put terminals in quotes, or part alternatives with commas, or choose with --from")
        .into())
}
