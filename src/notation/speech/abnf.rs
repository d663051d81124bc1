//! The ABNF of RFC 5234, with the `%s` and `%i` of RFC 7405: `time = 2DIGIT ":" 2DIGIT`.
//!
//! Names and quoted strings match in either case. A number is a code point.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::equations::Counted;
use super::letters::Letters;
use super::{Bracket, Definition, Module, Reference, Token, faulty, punctuation};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::limits::Limit;
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "a rule is written as in `time = 1*2DIGIT \":\" (%x30-35 / \"x\")`";

/// The rules that every grammar may use without defining them.
const CORE: [(&str, &str); 16] = [
    ("ALPHA", "%x41-5A / %x61-7A"),
    ("BIT", "%x30-31"),
    ("CHAR", "%x01-7F"),
    ("CR", "%x0D"),
    ("CRLF", "%x0D.0A"),
    ("CTL", "%x00-1F / %x7F"),
    ("DIGIT", "%x30-39"),
    ("DQUOTE", "%x22"),
    ("HEXDIG", "%x30-39 / %x41-46 / %x61-66"),
    ("HTAB", "%x09"),
    ("LF", "%x0A"),
    ("LWSP", "*([%x0D.0A] (%x20 / %x09))"),
    ("OCTET", "%x00-FF"),
    ("SP", "%x20"),
    ("VCHAR", "%x21-7E"),
    ("WSP", "%x20 / %x09"),
];

const PROSE: Token =
    Token::Inexact { why: "this is a description in prose, so it has no exact language", help: "write a rule for it" };

#[derive(Default)]
struct Reader {
    module: Module,
    /// The place of each definition, by its name in lower case.
    places: FxHashMap<String, usize>,
    /// The first string with a letter.
    either_case: Option<Span>,
}

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Module> {
    let (mut reader, mut cursor) = (Reader::default(), Cursor::new(file));
    skip_gaps(&mut cursor);
    while !cursor.rest.is_empty() {
        let read = reader.rule(&mut cursor, reading);
        if reading.recover(read)?.is_none() {
            while !cursor.rest.is_empty() && {
                cursor.skip_line();
                skip_gaps(&mut cursor);
                head(&mut { cursor }).is_none()
            } {}
        }
    }
    reader.find_names_in_prose();
    let used =
        reader.module.definitions.iter().flat_map(|definition| &definition.tokens).filter_map(
            |(token, _)| match token {
                Token::Rule(reference) => reference.rule.as_ref().map(|name| name.to_uppercase()),
                _ => None,
            },
        );
    let used = used.unique().filter_map(|name| CORE.iter().find(|core| core.0 == name));
    for (name, body) in used.filter(|core| !reader.places.contains_key(&core.0.to_lowercase())).collect_vec() {
        let core = Arc::new(SourceFile { name: "the core rules".to_owned(), text: format!("{name} = {body}") });
        reader.rule(&mut Cursor::new(&core), reading)?;
    }
    if let Some(span) = reader.either_case.take() {
        let message = Diagnostic::note("an ABNF string matches in upper and lower case").at(span);
        reading.report(message.help("for just the letters as written, put `%s` before the quote"));
    }
    Ok(reader.finish())
}

fn skip_gaps(cursor: &mut Cursor<'_>) {
    cursor.skip_space();
    while cursor.eat(";") {
        cursor.skip_line();
        cursor.skip_space();
    }
}

fn name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|letter| letter.is_alphanumeric() || "-_".contains(letter))
}

/// The name of a rule that begins here, and whether it adds to an earlier one.
fn head<'a>(cursor: &mut Cursor<'a>) -> Option<(&'a str, bool)> {
    let name = Some(name(cursor)).filter(|name| name.starts_with(char::is_alphabetic))?;
    skip_gaps(cursor);
    cursor.eat("=").then(|| (name, cursor.eat("/")))
}

fn number(cursor: &mut Cursor<'_>) -> Option<usize> {
    let digits = cursor.take_while(|letter| letter.is_ascii_digit());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

/// What follows `%x`, `%d` or `%b`: a code, a range of them, or a sequence parted by full stops.
fn codes(cursor: &mut Cursor<'_>, radix: u32) -> Option<Token> {
    let code = |cursor: &mut Cursor<'_>| {
        char::from_u32(u32::from_str_radix(cursor.take_while(|letter| letter.is_ascii_alphanumeric()), radix).ok()?)
    };
    let first = code(cursor)?;
    if cursor.eat("-") {
        return code(cursor).filter(|&last| first <= last).map(|last| Token::Letters(Letters::new([(first, last)])));
    }
    let mut word = first.to_string();
    while cursor.eat(".") {
        word.push(code(cursor)?);
    }
    Some(Token::Word(word))
}

impl Reader {
    fn rule(&mut self, cursor: &mut Cursor<'_>, reading: &Reading<'_>) -> Result<()> {
        let start = *cursor;
        let Some((name, adds)) = head(cursor) else {
            *cursor = start;
            return Err(start.error("expected a rule", HELP));
        };
        let (span, mut tokens) = (start.span_of(name), Counted::default());
        skip_gaps(cursor);
        while !cursor.rest.is_empty() && head(&mut { *cursor }).is_none() {
            self.element(cursor, &mut tokens)?;
            reading.options.limits.check(Limit::Rules, tokens.len() / 4)?;
            skip_gaps(cursor);
        }
        let (tokens, definitions) = (tokens.finish()?, &mut self.module.definitions);
        match (self.places.get(&name.to_lowercase()), adds) {
            (Some(&place), true) => definitions[place].tokens.extend(std::iter::once((Token::Bar, span)).chain(tokens)),
            (Some(_), false) => {
                return Err(faulty(format!("`{name}` is defined twice"), &span, "add alternatives with `=/`"));
            }
            (None, true) => {
                return Err(faulty(format!("`{name}` has no rule to add to"), &span, "define it first, with `=`"));
            }
            (None, false) => {
                self.places.insert(name.to_lowercase(), definitions.len());
                definitions.push(Definition { name: name.to_owned(), public: false, span, tokens });
            }
        }
        Ok(())
    }

    fn element(&mut self, cursor: &mut Cursor<'_>, tokens: &mut Counted) -> Result<()> {
        let (start, least) = (*cursor, number(cursor));
        if cursor.eat("*") {
            let most = number(cursor);
            return tokens.count_next(least.unwrap_or(0), most, start.span_to(cursor));
        } else if let Some(count) = least {
            return tokens.count_next(count, least, start.span_to(cursor));
        }
        let kind = if cursor.eat("%") { cursor.next_char().map(|letter| letter.to_ascii_lowercase()) } else { None };
        let token = match (kind, cursor.peek()) {
            (Some('s'), Some('"')) => Token::Word(cursor.quoted_verbatim()?.to_owned()),
            (Some('i') | None, Some('"')) => {
                let text = cursor.quoted_verbatim()?;
                return self.in_either_case(text, start.span_to(cursor), tokens);
            }
            (Some(kind), _) => {
                let radix = [('x', 16), ('d', 10), ('b', 2)].into_iter().find(|base| base.0 == kind);
                let faulty =
                    || start.error("faulty character code", "write `%x41`, a rising range `%x41-5A`, or `%d13.10`");
                radix.and_then(|(_, radix)| codes(cursor, radix)).ok_or_else(faulty)?
            }
            (None, Some('<')) => {
                cursor.take_through_or_all(">").ok_or_else(|| start.error("this `<` is never closed", HELP))?;
                PROSE
            }
            (None, Some(letter)) if letter.is_alphabetic() => Token::Rule(Reference::local(name(cursor))),
            (None, _) => match cursor.next_char() {
                Some('/') => Token::Bar,
                Some('|') => return Err(start.error("ABNF parts alternatives with `/`", "write that in place of `|`")),
                other => {
                    other.and_then(punctuation).ok_or_else(|| start.error("unexpected character in a rule", HELP))?
                }
            },
        };
        tokens.push(token, start.span_to(cursor))
    }

    fn in_either_case(&mut self, text: &str, span: Span, tokens: &mut Counted) -> Result<()> {
        let mut parts = vec![Token::Open(Bracket::Group), Token::Null];
        for piece in text.split_inclusive(|letter: char| letter.is_ascii_alphabetic()) {
            let front = piece.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
            parts.push(Token::Word(front.to_owned()));
            if let Some(letter) = piece[front.len()..].chars().next() {
                let cases = [letter.to_ascii_lowercase(), letter.to_ascii_uppercase()];
                parts.push(Token::Letters(Letters::new(cases.map(|case| (case, case)))));
                self.either_case.get_or_insert_with(|| span.clone());
            }
        }
        parts.into_iter().chain([Token::Close(Bracket::Group)]).try_for_each(|part| tokens.push(part, span.clone()))
    }

    /// Angle brackets may stand around a rule's name. `host = <host>` is prose all the same.
    fn find_names_in_prose(&mut self) {
        for (place, definition) in self.module.definitions.iter_mut().enumerate() {
            let is_alone = definition.tokens.len() == 1;
            for (token, span) in definition.tokens.iter_mut().filter(|(token, _)| *token == PROSE) {
                let name = span.file.text[span.range.clone()].trim_start_matches('<').trim_end_matches('>');
                let is_rule = match self.places.get(&name.to_lowercase()) {
                    Some(&named) => named != place || !is_alone,
                    None => CORE.iter().any(|core| core.0.eq_ignore_ascii_case(name)),
                };
                if is_rule {
                    *token = Token::Rule(Reference::local(name));
                }
            }
        }
    }

    /// Spells each name as its definition does.
    fn finish(mut self) -> Module {
        let names = self.module.definitions.iter().map(|definition| definition.name.clone()).collect_vec();
        for (token, _) in self.module.definitions.iter_mut().flat_map(|definition| &mut definition.tokens) {
            if let Token::Rule(Reference { rule: Some(name), .. }) = token
                && let Some(&place) = self.places.get(&name.to_lowercase())
            {
                name.clone_from(&names[place]);
            }
        }
        self.module
    }
}
