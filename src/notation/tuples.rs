//! The `tuples` notation: `[('S','NV','cSentence'), ('N','mouse','cAnimal')]`.

use std::sync::Arc;

use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::grammar::Rule;
use crate::model::grammar::print::is_name;
use crate::model::meaning::Term;
use crate::model::text::closing_quotes;
use crate::notation::compact;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::Reading;
use crate::notation::input::builder::Builder;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "a rule is ('S', 'word', 'category'), where a capital is a non-terminal";

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    let assigned = line.text.split_once('=');
    let value = assigned.filter(|(name, _)| is_name(name.trim())).map_or(line.text, |(_, value)| value);
    let front: String = value.chars().filter(|letter| !letter.is_whitespace()).take(3).collect();
    if !line.text.contains("::") && ["[", "[(", "[('", "[(\""].contains(&front.as_str()) {
        return Some(Evidence::Syntax);
    }
    let value = assigned.map_or(line.text, |(_, value)| value);
    let list = value.split('#').next().unwrap_or(value).replace(char::is_whitespace, "");
    let opens_list = list == "[" || ["[(", "[['", "[[\"", "[[u"].iter().any(|front| list.starts_with(front));
    opens_list.then_some(Evidence::Trace)
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let mut builder = Builder::new("", reading.options.limits);
    let mut cursor = Cursor::new(file);
    cursor.skip_comments("#")?;
    // The list may be assigned to a variable.
    cursor.take_while(|letter| letter.is_alphanumeric() || letter.is_whitespace() || "_=".contains(letter));
    expect(&mut cursor, "[")?;
    let mut has_s = false;
    while !cursor.rest.is_empty() && !cursor.rest.starts_with(']') {
        match reading.recover(rule(&mut cursor, &mut builder))? {
            Some(is_s) => has_s |= is_s,
            None => {
                cursor.next_char();
                let next = cursor.rest.find(['(', '[']).or_else(|| cursor.rest.rfind(']'));
                cursor.take(next.unwrap_or(cursor.rest.len()));
            }
        }
    }
    if reading.recover(expect(&mut cursor, "]"))?.is_some() && !cursor.rest.is_empty() {
        reading.recover::<()>(Err(
            cursor.error("unexpected text after the list", "keep only the list of rules in the file")
        ))?;
    }
    builder.finish(has_s.then_some(("S", None)), file, reading)
}

fn expect(cursor: &mut Cursor<'_>, token: &str) -> Result<()> {
    if cursor.eat(token) { cursor.skip_comments("#") } else { Err(cursor.error(format!("expected `{token}`"), HELP)) }
}

/// Returns whether it is a rule for `S`, the paper's start symbol.
fn rule(cursor: &mut Cursor<'_>, builder: &mut Builder) -> Result<bool> {
    let start = *cursor;
    let (opening, closing) = if cursor.peek() == Some('[') { ("[", "]") } else { ("(", ")") };
    expect(cursor, opening)?;
    let mut fields: Vec<(String, Span)> = Vec::new();
    // Python 2 prints text as `u'text'`.
    while cursor.rest.trim_start_matches('u').starts_with(|letter| closing_quotes(letter).is_some()) {
        let field = *cursor;
        cursor.take_while(|letter| letter == 'u');
        fields.push((cursor.quoted(false)?, field.span_to(cursor)));
        cursor.skip_comments("#")?;
        if !cursor.rest.starts_with(closing) {
            expect(cursor, ",")?;
        }
    }
    let faulty = |message: &str, span: Span| Err(Diagnostic::error(message).at(span).help(HELP).into());
    let (lhs, word, category) = match &fields[..] {
        _ if !cursor.rest.starts_with(closing) => {
            return Err(cursor.error(format!("expected a quoted text or `{closing}`"), HELP));
        }
        [(lhs, span), ..] if !compact::is_capital(lhs) => {
            return faulty("the left side must be one capital", span.clone());
        }
        [lhs, word] => (lhs, word, None),
        [lhs, word, (category, _)] => (lhs, word, Some(category).filter(|name| !name.is_empty())),
        _ => return faulty("a rule has two or three parts", start.span_to(cursor)),
    };
    let mut rule = Rule::new(
        builder.define(&lhs.0, lhs.1.clone()),
        compact::symbols(&word.0, builder, |_| word.1.clone()),
        Term::Nothing,
    );
    rule.category = category.map(|name| builder.grammar.categories.intern(name));
    builder.add(rule)?;
    expect(cursor, closing)?;
    if cursor.peek() != Some(']') {
        expect(cursor, ",")?;
    }
    Ok(lhs.0 == "S")
}
