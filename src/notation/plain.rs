//! The `plain` notation: `zig :: =c1 +zi c2 => λx.10*x`, with `%start` and `%join` lines.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::lexicon::{Adjunction, Feature, Item, Lexicon, SIGNS, Sign, Way};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, expression, features};
use crate::notation::output::{Export, Written};

const HELP: &str = "an item is an exponent, `::` and its features, as in `zig :: =c1 +zi c2`";

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    let (_, features) = line.text.split_once("::")?;
    (!features.starts_with('=') || line.starts_with(&["\"", "ε"])).then_some(Evidence::Colons)
}

pub(super) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    Ok(lexicon.to_string().into())
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let mut lexicon = Lexicon::joined_by(" ");
    let mut start = None;
    for mut line in Cursor::new(file).lines() {
        if !at_end(&mut line) {
            let read = if line.peek() == Some('%') {
                directive(line, &mut lexicon, &mut start)
            } else {
                warn_of_empty_set(line, reading);
                item(line, &mut lexicon)
            };
            reading.recover(read)?;
            reading.options.limits.check(Limit::Rules, lexicon.items.len())?;
        }
    }
    input::legend::read(file, "#", &mut lexicon);
    reading.finish_lexicon(lexicon, start.as_deref(), file)
}

/// Some linguists write the empty exponent so, but in a saved lexicon it may be a word.
fn warn_of_empty_set(mut line: Cursor<'_>, reading: &mut Reading<'_>) {
    if let Some(text) = line.take_through("::").map(str::trim).filter(|text| matches!(*text, "∅" | "Ø")) {
        let message = Diagnostic::warning(format!("`{text}` is read as a pronounced word")).at(line.span_of(text));
        reading.report(message.help("write the empty exponent as `ε`, or put this one in quotes"));
    }
}

fn at_end(line: &mut Cursor<'_>) -> bool {
    line.skip_space();
    line.peek().is_none_or(|letter| letter == '#') || ["// ", "% "].iter().any(|opener| line.rest.starts_with(opener))
}

fn expect_end(line: &mut Cursor<'_>) -> Result<()> {
    if at_end(line) {
        Ok(())
    } else {
        Err(line.error("unexpected text at the end of the line", "remove it, or begin a comment with `#`"))
    }
}

fn is_quote(line: &Cursor<'_>) -> bool {
    matches!(line.peek(), Some('"' | '“' | '„'))
}

fn name(line: &mut Cursor<'_>) -> Result<String> {
    let start = *line;
    let name = if is_quote(line) {
        line.quoted(false)?
    } else {
        line.take_while(|letter| !is_space(letter) && letter != ',').to_owned()
    };
    if name.is_empty() || name == "::" && !is_quote(&start) {
        Err(start.error("expected a name", HELP))
    } else {
        Ok(name)
    }
}

/// Reads a line that begins with `%`.
pub(super) fn directive(mut line: Cursor<'_>, lexicon: &mut Lexicon, start: &mut Option<String>) -> Result<()> {
    let whole = line;
    let word = line.take_while(|letter| letter == '%' || letter.is_alphabetic());
    line.skip_space();
    match word {
        "%start" => *start = Some(name(&mut line)?),
        "%fuse" => lexicon.fuses_heads = true,
        "%adjoin" => {
            let rule = adjunction(&mut line, lexicon)?;
            lexicon.adjunctions.push(rule);
        }
        "%join" if is_quote(&line) || line.peek() == Some('\'') => lexicon.join = line.quoted(false)?,
        _ => {
            return Err(whole.error(
                "unknown or incomplete directive",
                "the directives are `%start name`, `%join \"text\"`, `%adjoin A >> N` and `%fuse`",
            ));
        }
    }
    expect_end(&mut line)
}

/// The features up to a meaning, or one of `ends`. Before a category, `=>` with a name behind it is head movement.
fn features_before(line: &mut Cursor<'_>, ends: &[&str], lexicon: &mut Lexicon) -> Result<Vec<Feature>> {
    let mut found: Vec<(Sign, String)> = Vec::new();
    let mut has_category = false;
    while !at_end(line) && !ends.iter().any(|end| line.rest.starts_with(end)) {
        if line.rest.strip_prefix("=>").is_some_and(|rest| has_category || rest.chars().next().is_none_or(is_space)) {
            break;
        }
        let (sign, name) = features::signed(line, SIGNS, |line, _| {
            let is_bare = !is_quote(line);
            name(line).map(|name| (name, is_bare))
        })?;
        has_category |= sign == Sign::Category;
        found.push((sign, name));
        line.eat(",");
    }
    // In version 1, a category may be called `*k` or `v==>`. It still may, if the item has no other.
    let could_be_category = |own: &&mut (Sign, String)| matches!(own.0, Sign::Covert | Sign::Directed(Way::HopRight));
    if let Some(own) = found.iter_mut().rev().find(could_be_category).filter(|_| !has_category) {
        *own = (Sign::Category, own.0.on(&own.1, SIGNS).unwrap_or_default());
    }
    Ok(found.iter().map(|(sign, name)| lexicon.feature(*sign, name)).collect())
}

/// Reads `adjunct >> host` or `host << adjunct`.
fn adjunction(line: &mut Cursor<'_>, lexicon: &mut Lexicon) -> Result<Adjunction> {
    let start = *line;
    let first = features_before(line, &[">>", "<<"], lexicon)?;
    let on_the_left = line.eat(">>");
    if !on_the_left && !line.eat("<<") {
        return Err(start.error("expected `>>` or `<<`", "write `%adjoin A >> N` for an A on the left of an N"));
    }
    features::adjunction([first, features_before(line, &[], lexicon)?], on_the_left, &start)
}

fn item(mut line: Cursor<'_>, lexicon: &mut Lexicon) -> Result<()> {
    let start = line;
    let exponent = if is_quote(&line) {
        let text = line.quoted(false)?;
        line.skip_space();
        line.eat("::").then_some(text)
    } else {
        let text = line.take_through("::").map(|text| text.trim_end_matches(is_space));
        text.map(|text| if matches!(text, "ε" | "ϵ") { String::new() } else { text.to_owned() })
    };
    let exponent = exponent.ok_or_else(|| start.error("expected an item", HELP))?;
    let features = features_before(&mut line, &[], lexicon)?;
    features::check_order(&features, &start)?;
    if features.is_empty() {
        return Err(start.error("this item has no features", HELP));
    }
    let span = Some(start.span_to(&line));
    let meaning = if line.eat("=>") { expression::read(&mut line, 0)? } else { Term::Nothing };
    lexicon.items.push(Item { exponent, features, meaning, span });
    expect_end(&mut line)
}
