//! The statements and tokens of JSpeech Grammar Format 1.0.

use super::{Definition, Module, Reference, Token, bare_word, body, expect, slips, weight};
use crate::model::error::{Diagnostic, Result};
use crate::model::limits::Limits;
use crate::model::text::is_space;
use crate::notation::input::cursor::Cursor;

const RESERVED: &str = ";=|*+<>()[]{}\"“„";

pub(super) fn statement(cursor: &mut Cursor<'_>, module: &mut Module, limits: Limits) -> Result<()> {
    let start = *cursor;
    let keyword = bare_word(cursor, RESERVED);
    cursor.skip_comments("//")?;
    let named = *cursor;
    match keyword {
        "grammar" => module.name = Some(bare_word(cursor, RESERVED).to_owned()),
        "import" => {
            let (grammar, rule) = rule_name(cursor)?.rsplit_once('.').ok_or_else(|| {
                named.error("an import names a grammar and a rule", "write `<grammar.rule>` or `<grammar.*>`")
            })?;
            let reference =
                Reference { grammar: Some(grammar.to_owned()), rule: (rule != "*").then(|| rule.to_owned()) };
            module.imports.push((reference, named.span_to(cursor)));
        }
        "public" | "" => {
            let name = rule_name(cursor)?.to_owned();
            if matches!(name.as_str(), "NULL" | "VOID") || name.contains('.') {
                return Err(named.error(
                    format!("`{name}` cannot be defined"),
                    "a rule's own name has no dot, and is neither NULL nor VOID",
                ));
            }
            let span = named.span_to(cursor);
            let tokens = body(cursor, module, limits, token)?;
            module.definitions.push(Definition { name, public: keyword == "public", span, tokens });
            return Ok(());
        }
        _ => {
            return Err(start.error(
                "expected a rule, `grammar` or `import`",
                "a rule is written as in `public <yes> = yes | sure;`",
            ));
        }
    }
    expect(cursor, ";")
}

fn rule_name<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let start = *cursor;
    if cursor.eat("<") {
        let name = cursor.take_while(|letter| letter != '>' && letter != '<' && !is_space(letter));
        if !name.is_empty() && cursor.eat(">") {
            return Ok(name);
        }
    }
    *cursor = start;
    Err(start.error("expected a rule name", "write it without spaces between `<` and `>`"))
}

fn token(cursor: &mut Cursor<'_>, module: &mut Module) -> Result<Option<Token>> {
    let start = *cursor;
    if let Some(weight) = weight(cursor)? {
        module.dropped.get_or_insert_with(|| start.span_to(cursor));
        if weight != 0.0 {
            return Ok(None);
        }
        let message = Diagnostic::warning("an alternative of weight zero cannot be spoken, and is left out");
        module.warnings.push(message.at(start.span_to(cursor)));
        return Ok(Some(Token::Void));
    }
    Ok(Some(match cursor.peek() {
        Some('<') => match rule_name(cursor)? {
            "NULL" => Token::Null,
            "VOID" => Token::Void,
            name => Token::Rule(match name.rsplit_once('.') {
                Some((grammar, rule)) => Reference { grammar: Some(grammar.to_owned()), rule: Some(rule.to_owned()) },
                None => Reference::local(name),
            }),
        },
        Some('"' | '“' | '„') => Token::Word(cursor.quoted(false)?),
        Some('{') => {
            while let Some(letter) = cursor.next_char() {
                match letter {
                    '\\' => drop(cursor.next_char()),
                    '}' => {
                        module.dropped.get_or_insert_with(|| start.span_to(cursor));
                        module.warnings.extend(slips::in_tag(start.span_to(cursor)));
                        return Ok(None);
                    }
                    _ => {}
                }
            }
            return Err(start.error("this tag never ends", "close it with `}`"));
        }
        Some('}') => return Err(start.error("this brace closes no tag", "inside a tag, write it as `\\}`")),
        _ if cursor.eat("*") => Token::Repeat { least: 0, most: None },
        _ if cursor.eat("+") => Token::Repeat { least: 1, most: None },
        _ => match bare_word(cursor, RESERVED) {
            "" => return Err(start.error("unexpected character in a rule", "put it in double quotes if it is a word")),
            word => Token::Word(with_unicode_escapes(word)),
        },
    }))
}

/// JSGF takes Java's `\u00fc` anywhere.
fn with_unicode_escapes(mut word: &str) -> String {
    let mut text = String::new();
    while let Some((front, rest)) = word.split_once("\\u") {
        let letter = rest.get(..4).and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        text.push_str(front);
        text.push_str(&letter.map_or("\\u".to_owned(), String::from));
        word = if letter.is_some() { &rest[4..] } else { rest };
    }
    text + word
}
