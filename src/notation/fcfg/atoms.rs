//! Spells each constant value in one way, so that two are equal in NLTK just if their spellings are.
//!
//! `x` and `'x'` are one value, and so are `True` and `1`, or `(x, 'y')` and `(x,y)`. `None` and `'None'` are two.

use super::syntax::{DEEPEST, formula_length, word};
use crate::model::text::{closing_quotes, is_space, quoted};
use crate::notation::input::cursor::Cursor;

pub(super) fn of_bare(name: &str) -> String {
    match name {
        "True" => "1".to_owned(),
        "False" => "0".to_owned(),
        _ => name.parse::<i64>().map_or(name.to_owned(), |number| number.to_string()),
    }
}

/// It keeps its quotes if it would pass for another value without them.
pub(super) fn of_quoted(text: String) -> String {
    let is_ambiguous = text.parse::<i64>().is_ok() || text == "None" || text.starts_with(['(', '<', '{', '\'']);
    if is_ambiguous { quoted(&text, '\'') } else { text }
}

/// Takes a tuple of constants, if one stands here.
pub(super) fn tuple(cursor: &mut Cursor<'_>) -> Option<String> {
    let mut ahead = *cursor;
    let members = members(&mut ahead, 0)?;
    *cursor = ahead;
    Some(spelled(&members))
}

fn spelled(members: &[String]) -> String {
    format!("({})", members.join(","))
}

/// A `+` anywhere between the members joins those that are tuples.
fn members(cursor: &mut Cursor<'_>, depth: usize) -> Option<Vec<String>> {
    if depth > DEEPEST || !cursor.eat("(") {
        return None;
    }
    let (mut apart, mut joined, mut has_plus) = (Vec::new(), Vec::new(), false);
    cursor.skip_gap();
    while !cursor.eat(")") {
        if cursor.peek() == Some('(') {
            let inner = members(cursor, depth + 1)?;
            apart.push(spelled(&inner));
            joined.extend(inner);
        } else {
            let member = member(cursor)?;
            apart.push(member.clone());
            joined.push(member);
        }
        cursor.skip_gap();
        if cursor.eat("+") {
            has_plus = true;
        } else if !cursor.eat(",") && cursor.peek() != Some(')') {
            return None;
        }
        cursor.skip_gap();
    }
    Some(if has_plus { joined } else { apart })
}

fn member(cursor: &mut Cursor<'_>) -> Option<String> {
    match cursor.peek()? {
        '<' => {
            let formula = cursor.take(formula_length(cursor.rest)?);
            (!formula.contains(['?', '@', '.'])).then(|| formula.replace(is_space, ""))
        }
        quote if closing_quotes(quote).is_some() => {
            let text = cursor.quoted(false).ok()?;
            Some(if text.is_empty() || text.contains([',', ')']) { quoted(&text, '\'') } else { of_quoted(text) })
        }
        _ => Some(word(cursor)).filter(|name| !name.is_empty()).map(of_bare),
    }
}
