//! Reads the module's assignments as data. Nothing is run.

use std::sync::Arc;

use super::KINDS;
use crate::model::Content;
use crate::model::error::{Result, SourceFile};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{self, Reading};

const HELP: &str = "the file assigns one list of items such as `(['the'], [('sel', 'N'), ('cat', 'D')])`, and perhaps `start` and `join`";

/// Whether a list in it holds a pair of a kind of feature and a name.
pub(crate) fn fits(text: &str) -> bool {
    let opens_pair = |(at, _): (usize, &str)| {
        let front = text[..at].strip_suffix(['\'', '"']).map(|front| front.trim_end_matches('u').trim_end());
        let list = front.and_then(|front| front.strip_suffix('(')).map(str::trim_end);
        list.is_some_and(|list| list.ends_with([',', '['])) && text[at + "cat".len()..].starts_with(['\'', '"'])
    };
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    let assigns =
        first.and_then(|line| line.split_once('=')).is_some_and(|(name, _)| name.trim().chars().all(is_name_letter));
    (assigns || first.is_some_and(|line| line.starts_with("\"\"\""))) && text.match_indices("cat").any(opens_pair)
}

fn is_name_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (mut cursor, mut lexicon) = (Cursor::new(file), Lexicon::joined_by(" "));
    let (mut start, mut words, mut has_list) = (None, Vec::new(), false);
    cursor.skip_comments("#")?;
    while !cursor.rest.is_empty() {
        let statement = cursor;
        if cursor.eat("\"\"\"") {
            cursor
                .take_through("\"\"\"")
                .ok_or_else(|| statement.error("this text never ends", "close it with `\"\"\"`"))?;
            cursor.skip_comments("#")?;
            continue;
        }
        let name = cursor.take_while(is_name_letter);
        expect(&mut cursor, "=")?;
        match name {
            "start" => start = Some(text(&mut cursor)?),
            "join" => lexicon.join = text(&mut cursor)?,
            _ if std::mem::replace(&mut has_list, true) => return Err(statement.error("a second list", HELP)),
            _ => {
                words = list(&mut cursor, |cursor| {
                    reading.options.limits.check(Limit::Rules, lexicon.items.len() + 1)?;
                    item(cursor, &mut lexicon)
                })?;
            }
        }
    }
    let join = reading.options.join.as_ref().unwrap_or(&lexicon.join);
    lexicon.items.iter_mut().zip(words).for_each(|(item, words)| item.exponent = words.join(join));
    input::legend::read(file, "#", &mut lexicon);
    reading.finish_lexicon(lexicon, start.as_deref(), file)
}

/// Takes a sign, and the comments around it.
fn eat(cursor: &mut Cursor<'_>, sign: &str) -> Result<bool> {
    cursor.skip_comments("#")?;
    let is_there = cursor.eat(sign);
    cursor.skip_comments("#").map(|()| is_there)
}

fn expect(cursor: &mut Cursor<'_>, sign: &str) -> Result<()> {
    if eat(cursor, sign)? { Ok(()) } else { Err(cursor.error(format!("expected `{sign}`"), HELP)) }
}

fn text(cursor: &mut Cursor<'_>) -> Result<String> {
    cursor.eat("u");
    if !cursor.rest.starts_with(['\'', '"']) {
        return Err(cursor.error("expected a quoted text", HELP));
    }
    let text = cursor.quoted(false)?;
    cursor.skip_comments("#").map(|()| text)
}

fn list<'a, T>(cursor: &mut Cursor<'a>, mut element: impl FnMut(&mut Cursor<'a>) -> Result<T>) -> Result<Vec<T>> {
    expect(cursor, "[")?;
    let mut elements = Vec::new();
    while !eat(cursor, "]")? {
        elements.push(element(cursor)?);
        if !cursor.rest.starts_with(']') {
            expect(cursor, ",")?;
        }
    }
    Ok(elements)
}

/// Adds the item, and returns its words, since the joining text may come later.
fn item(cursor: &mut Cursor<'_>, lexicon: &mut Lexicon) -> Result<Vec<String>> {
    let start = *cursor;
    expect(cursor, "(")?;
    let mut words = list(cursor, text)?;
    words.retain(|word| !word.is_empty());
    expect(cursor, ",")?;
    let features = list(cursor, |cursor| feature(cursor, lexicon))?;
    if features.is_empty() {
        return Err(start.error("this item has no features", HELP));
    }
    lexicon.items.push(Item {
        exponent: String::new(),
        features,
        meaning: Term::Nothing,
        span: Some(start.span_to(cursor)),
    });
    expect(cursor, ")").map(|()| words)
}

fn feature(cursor: &mut Cursor<'_>, lexicon: &mut Lexicon) -> Result<Feature> {
    expect(cursor, "(")?;
    let start = *cursor;
    let kind = text(cursor)?;
    expect(cursor, ",")?;
    let name = text(cursor)?;
    let Some(&(_, sign)) = KINDS.iter().find(|known| known.0 == kind && !name.is_empty()) else {
        return Err(start
            .error("this is no feature of this notation", "it has 'sel', 'pos', 'cat' and 'neg', each with a name"));
    };
    expect(cursor, ")").map(|()| lexicon.feature(sign, &name))
}
