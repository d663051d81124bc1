//! Tells the notation of a file from its content.

use std::sync::Arc;

use super::{brackets, cfg};
use crate::model::error::{Diagnostic, Error, Result, SourceFile};
use crate::model::grammar::print::is_name;
use crate::notation::format::Format;
use crate::notation::input::cursor::Cursor;

pub(super) fn detect(file: &Arc<SourceFile>) -> Result<Format> {
    let text = file.text.trim_start();
    let is_xml = ["<?xml", "<!", "<html", "<grammar"].iter().any(|front| text.starts_with(front));
    if is_xml && text.lines().next().and_then(of_line).is_none() {
        let message = Diagnostic::error(format!("{} is XML or HTML, which mgc does not read", file.name));
        return Err(message.help("give an SRGS grammar in its ABNF form").into());
    }
    if text.starts_with('{') {
        return Ok(Format::Json);
    }
    let (mut in_comment, mut first, mut likely) = (false, None, None);
    for line in Cursor::new(file).lines() {
        let mut rest = line.rest.trim();
        if in_comment || rest.starts_with("/*") {
            let after = rest.split_once("*/");
            in_comment = after.is_none();
            rest = after.map_or("", |(_, after)| after.trim());
        }
        match of_line(rest) {
            Some(Format::Cfg) => return cfg_or_compact(file),
            Some(format) => return Ok(format),
            None if rest.is_empty() || is_comment(rest) => {}
            None => {
                first.get_or_insert(line.over(rest));
                likely = likely.or_else(|| of_loose_line(rest));
            }
        }
    }
    likely.ok_or_else(|| unknown(file, first))
}

fn unknown(file: &SourceFile, first: Option<Cursor<'_>>) -> Error {
    let second_word = first.and_then(|line| line.rest.split_whitespace().nth(1));
    let help = match second_word.filter(|word| ["–>", "—>", "−>", "=>", "⇒", "=", ":=", ":"].contains(word)) {
        Some(arrow) => format!("write `->` in place of `{arrow}`, or `::=` if the rules have brackets and repeats"),
        None => "a grammar has rules such as `S -> \"a\" S`, and a lexicon items such as `a :: =s s`; \
                 or name the notation with --from"
            .to_owned(),
    };
    let message = Diagnostic::error(format!("cannot tell the notation of {}", file.name));
    message.at(first.map(|line| line.span_of(line.rest))).help(help).into()
}

fn is_comment(line: &str) -> bool {
    ["#", "%", "//", ";"].iter().any(|opener| line.starts_with(opener))
}

/// The notation that a line suggests, which counts only if no line shows one. It could as well be part of a title.
fn of_loose_line(line: &str) -> Option<Format> {
    let (left, right) = line.split_once('=').unwrap_or(("", line));
    let name = left.trim_start_matches("public").trim_start_matches("private").trim();
    let list = right.split('#').next().unwrap_or(right).replace(char::is_whitespace, "");
    match () {
        () if left.ends_with("::") => Some(Format::Bnf),
        () if name.starts_with('<') && name.ends_with('>') => Some(Format::Jsgf),
        () if name.starts_with('$') => Some(Format::Srgs),
        () if list == "[" || ["[(", "[['", "[[\"", "[[u"].iter().any(|front| list.starts_with(front)) => {
            Some(Format::Tuples)
        }
        () => None,
    }
}

/// The notation that this line belongs to, if it shows.
fn of_line(line: &str) -> Option<Format> {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| line.starts_with(prefix));
    let after_assignment = line.split_once('=').filter(|(name, _)| is_name(name.trim())).map_or(line, |(_, rest)| rest);
    let squeezed: String = after_assignment.chars().filter(|letter| !letter.is_whitespace()).take(3).collect();
    let is_rule_set = line.strip_prefix('%').and_then(|rest| rest.split_once(':')).is_some_and(|(name, rest)| {
        !name.is_empty() && !name.contains(char::is_whitespace) && (rest.is_empty() || rest.contains(';'))
    });
    match () {
        () if starts(&["#JSGF"]) => Some(Format::Jsgf),
        () if starts(&["#ABNF"]) => Some(Format::Srgs),
        () if is_rule_set => Some(Format::Rbnf),
        () if is_comment(line) => None,
        () if starts(&[":-", "startCategory("]) => Some(Format::Prolog),
        () if !line.contains("::") && ["[", "[(", "[('", "[(\""].contains(&squeezed.as_str()) => Some(Format::Tuples),
        () if starts(&["["]) && line.contains("::") => {
            Some(if brackets::is_item(line) { Format::Brackets } else { Format::Prolog })
        }
        () if starts(&["<"]) && line.split_once('>').is_some_and(|(_, rest)| rest.trim_start().starts_with("::=")) => {
            Some(Format::Bnf)
        }
        () if starts(&["grammar ", "public <"]) && line.ends_with(';') => Some(Format::Jsgf),
        () if cfg::left_side(line).is_some() => Some(Format::Cfg),
        () if line.split_once("::").is_some_and(|(_, rest)| !rest.starts_with('='))
            || starts(&["\"", "ε"]) && line.contains("::") =>
        {
            Some(Format::Plain)
        }
        () => None,
    }
}

/// Both notations have rules such as `S -> A B`. They differ in what is quoted and what parts alternatives.
fn cfg_or_compact(file: &Arc<SourceFile>) -> Result<Format> {
    let mut bodies = Vec::new();
    for mut line in Cursor::new(file).lines() {
        line.skip_space();
        match cfg::left_side(line.rest) {
            Some((name, body)) if name.chars().count() == 1 && name.starts_with(char::is_uppercase) => {
                bodies.push(line.over(body))
            }
            Some(_) => return Ok(Format::Cfg),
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
    let Some(barred) = bodies.iter().find(|body| body.rest.contains('|')) else { return Ok(Format::Compact) };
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
