//! The `plain` notation: `zig :: =c1 +zi c2 => λx.10*x`, with `%start` and `%join` lines.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::lexicon::{Item, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, expression};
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
    if name.is_empty() || name == "::" { Err(start.error("expected a name", HELP)) } else { Ok(name) }
}

/// Reads `%start name` or `%join "text"`.
pub(super) fn directive(mut line: Cursor<'_>, lexicon: &mut Lexicon, start: &mut Option<String>) -> Result<()> {
    let whole = line;
    let word = line.take_while(|letter| letter == '%' || letter.is_alphabetic());
    line.skip_space();
    match word {
        "%start" => *start = Some(name(&mut line)?),
        "%join" if is_quote(&line) || line.peek() == Some('\'') => lexicon.join = line.quoted(false)?,
        _ => {
            return Err(
                whole.error("unknown or incomplete directive", "the directives are `%start name` and `%join \"text\"`")
            );
        }
    }
    expect_end(&mut line)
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
    let mut features = Vec::new();
    while !at_end(&mut line) && !line.rest.starts_with("=>") {
        let feature = line;
        let sign = line.attempt(winnow::token::one_of(['=', '+', '-', '−']));
        let (is_bare, name) = (!is_quote(&line), name(&mut line)?);
        if is_bare {
            input::check_bare_feature(&name, &feature)?;
        }
        features.push(lexicon.feature(sign, &name));
        line.eat(",");
    }
    if line.rest.starts_with("=>")
        && features.iter().all(|feature| feature.category().is_none())
        && !line.rest[2..].starts_with(is_space)
    {
        input::check_bare_feature(line.rest, &line)?;
    }
    if features.is_empty() {
        return Err(start.error("this item has no features", HELP));
    }
    let span = Some(start.span_to(&line));
    let meaning = if line.eat("=>") { expression::read(&mut line, 0)? } else { Term::Nothing };
    lexicon.items.push(Item { exponent, features, meaning, span });
    expect_end(&mut line)
}
