//! The statements and tokens of the Speech Recognition Grammar Specification 1.0, in its ABNF form.

use itertools::Itertools;
use winnow::Parser;
use winnow::ascii::{digit1, multispace0};
use winnow::combinator::{delimited, opt, preceded};

use super::{Definition, Module, Reference, Token, bare_word, body, expect, slips, weight};
use crate::model::error::{Diagnostic, Result, Span};
use crate::model::limits::Limits;
use crate::notation::input::cursor::Cursor;

const RESERVED: &str = ";=|*+?<>()[]{}$\"“„";

pub(super) fn statement(cursor: &mut Cursor<'_>, module: &mut Module, limits: Limits) -> Result<()> {
    let start = *cursor;
    if tag(cursor, module)? {
        return expect(cursor, ";");
    }
    let keyword = bare_word(cursor, "$<;='\"");
    cursor.skip_comments("//")?;
    let named = *cursor;
    match keyword {
        "root" => {
            let root = (rule_name(cursor)?.to_owned(), named.span_to(cursor));
            if let Some((_, span)) = module.root.replace(root) {
                module.warnings.push(Diagnostic::warning("a later root takes the place of this one").at(span));
            }
        }
        // Other files are looked for under the base, so a remote base makes them remote.
        "base" => module.base = Some(address(cursor)?.0.to_owned()),
        "language" | "mode" | "tag-format" | "lexicon" | "meta" | "http-equiv" => {
            module.is_dtmf |= keyword == "mode" && cursor.rest.starts_with("dtmf");
            if let ("meta", ["base", base]) = (keyword, &quoted_parts(cursor, start)?[..]) {
                module.base.get_or_insert_with(|| (*base).to_owned());
            }
        }
        "public" | "private" | "" => {
            let name = rule_name(cursor)?.to_owned();
            if matches!(name.as_str(), "NULL" | "VOID" | "GARBAGE") {
                return Err(
                    named.error(format!("`{name}` cannot be defined"), "it is a special rule; choose another name")
                );
            }
            let span = named.span_to(cursor);
            let tokens = body(cursor, module, limits, token)?;
            module.definitions.push(Definition { name, public: keyword == "public", span, tokens });
            return Ok(());
        }
        _ => {
            return Err(
                start.error("expected a rule or a declaration", "a rule is written as in `public $yes = yes | sure;`")
            );
        }
    }
    expect(cursor, ";").map_err(|_| start.error("this declaration does not end", "end it with `;`"))
}

/// Reads up to the end of a declaration, and returns what stands in quotes.
fn quoted_parts<'a>(cursor: &mut Cursor<'a>, declaration: Cursor<'_>) -> Result<Vec<&'a str>> {
    let mut parts = Vec::new();
    loop {
        cursor.skip_comments("//")?;
        match cursor.peek() {
            Some('<') => drop(address(cursor)?),
            Some('\'' | '"') => {
                let quote = cursor.take(1);
                let part = cursor.take_through(quote);
                parts.push(part.ok_or_else(|| declaration.error("a quote here is never closed", "close it"))?);
            }
            _ if bare_word(cursor, ";'\"<=$").is_empty() => return Ok(parts),
            _ => {}
        }
    }
}

fn rule_name<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let start = *cursor;
    let name = if cursor.eat("$") { bare_word(cursor, ";=|*+?<>()[]{}$\"!/") } else { "" };
    if name.is_empty() { Err(start.error("expected a rule name", "write it as in `$digit`")) } else { Ok(name) }
}

/// `<address>`, and any media type behind it.
fn address<'a>(cursor: &mut Cursor<'a>) -> Result<(&'a str, Option<&'a str>)> {
    let bracketed = || delimited('<', winnow::token::take_till(1.., ['<', '>', '\n']), '>');
    let found = cursor.attempt((bracketed(), opt(preceded('~', bracketed()))));
    found
        .map(|(address, media)| (address.trim(), media))
        .ok_or_else(|| cursor.error("expected an address", "write it between `<` and `>`"))
}

/// The rule at an address, in either form of SRGS.
pub(super) fn reference(address: &str, media: Option<&str>, span: &Span, module: &mut Module) -> Reference {
    let (file, rule) = address.split_once('#').map_or((address, None), |(file, rule)| (file, Some(rule.to_owned())));
    let base = module.base.as_deref().filter(|_| !file.contains(':')).and_then(|base| Some(&base[..=base.rfind('/')?]));
    let grammar = (!file.is_empty()).then(|| format!("{}{file}", base.unwrap_or_default()));
    if let Some((grammar, media @ ("application/srgs" | "application/srgs+xml"))) = grammar.clone().zip(media) {
        module.typed.push((grammar, media.ends_with("xml"), span.clone()));
    }
    Reference { grammar, rule }
}

/// Two keys of a telephone may be written by their names.
pub(super) fn name_keys(module: &mut Module) {
    for (token, _) in module.definitions.iter_mut().flat_map(|definition| &mut definition.tokens) {
        match token {
            Token::Word(word) if word == "star" => "*".clone_into(word),
            Token::Word(word) if word == "pound" => "#".clone_into(word),
            _ => {}
        }
    }
}

/// Skips a tag, if one stands here.
fn tag(cursor: &mut Cursor<'_>, module: &mut Module) -> Result<bool> {
    let start = *cursor;
    if cursor.peek() == Some('}') {
        return Err(start.error("this brace closes no tag", "a tag that holds braces stands between `{!{` and `}!}`"));
    }
    let Some((_, end)) = [("{!{", "}!}"), ("{", "}")].into_iter().find(|(opener, _)| cursor.eat(opener)) else {
        return Ok(false);
    };
    cursor
        .take_through_or_all(end)
        .ok_or_else(|| start.error("this tag never ends", format!("close it with `{end}`")))?;
    module.dropped.get_or_insert_with(|| start.span_to(cursor));
    if end == "}" {
        module.warnings.extend(slips::in_tag(start.span_to(cursor)));
    }
    Ok(true)
}

fn is_language(text: &str) -> bool {
    text.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '-')
}

fn token(cursor: &mut Cursor<'_>, module: &mut Module) -> Result<Option<Token>> {
    let start = *cursor;
    if weight(cursor)?.is_some() {
        module.dropped.get_or_insert_with(|| start.span_to(cursor));
        return Ok(None);
    }
    // A tag is an expansion of its own, which matches without a word.
    if tag(cursor, module)? {
        return Ok(Some(Token::Null));
    }
    Ok(Some(match cursor.peek() {
        Some('$') if cursor.rest.starts_with("$<") => {
            cursor.next_char();
            let (address, media) = address(cursor)?;
            Token::Rule(reference(address, media, &start.span_to(cursor), module))
        }
        Some('$') => match rule_name(cursor)? {
            "NULL" => Token::Null,
            "VOID" => Token::Void,
            "GARBAGE" => Token::GARBAGE,
            name => Token::Rule(Reference::local(name)),
        },
        Some('"' | '“' | '„') => {
            let quoted = if cursor.eat("\"") { cursor.take_through("\"") } else { cursor.quoted_verbatim().ok() };
            Token::Word(
                quoted
                    .ok_or_else(|| start.error("this quote is never closed", "close it"))?
                    .split_whitespace()
                    .join(" "),
            )
        }
        Some('<') => repeat(cursor, module)?,
        _ => match bare_word(cursor, RESERVED) {
            "" => {
                return Err(start.error(
                    "unexpected character in a rule",
                    "put it in double quotes if it is a word; a repeat is written `<0->`, `<1->` or `<0-1>`",
                ));
            }
            // `oui!fr-CA` says how a word is spoken, not which word it is.
            word => {
                match word.rsplit_once('!').filter(|(_, language)| is_language(language)).map_or(word, |(word, _)| word)
                {
                    "" => return Ok(None),
                    word => Token::Word(word.to_owned()),
                }
            }
        },
    }))
}

/// `<2>`, `<2-5>` or `<2->`, perhaps with a probability.
fn repeat(cursor: &mut Cursor<'_>, module: &mut Module) -> Result<Token> {
    let start = *cursor;
    let count = || delimited(multispace0, digit1.map(|digits: &str| digits.parse().unwrap_or(usize::MAX)), multispace0);
    let counts = cursor.attempt(preceded('<', (count(), opt(preceded(('-', multispace0), opt(count()))))));
    if weight(cursor)?.is_some() {
        module.dropped.get_or_insert_with(|| start.span_to(cursor));
    }
    cursor.skip_space();
    match counts.map(|(least, most)| (least, most.unwrap_or(Some(least)))) {
        Some((least, most)) if most.is_none_or(|most| least <= most) && cursor.eat(">") => {
            Ok(Token::Repeat { least, most })
        }
        _ => Err(start.error("faulty repeat", "write `<2>`, `<2-5>` or `<2->`, the smaller count first")),
    }
}
