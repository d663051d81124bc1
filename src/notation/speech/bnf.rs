//! Plain BNF: `<digit> ::= "0" | "1"`.
//!
//! In a file that quotes its terminals, brackets and `* + ?` are operators, and names need no angle
//! brackets. In a file without quotes, everything but `|` and `<names>` is text, as in the ALGOL report.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use winnow::Parser;
use winnow::ascii::alphanumeric1;
use winnow::combinator::{alt, delimited, preceded};
use winnow::token::take_till;

use super::{Bracket, Definition, Module, Reference, Token, punctuation, slips};
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::limits::Limit;
use crate::model::text::{closing_quotes, is_direction_mark, is_space};
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "a rule is written as in `<bit> ::= \"0\" | \"1\"`";

struct Reader<'a> {
    module: Module,
    /// The first line with a quoted terminal, counted from 1.
    first_quote: Option<usize>,
    /// Whether `⟨name⟩` is a name. It is where some rule begins so, and text elsewhere.
    typeset: bool,
    /// Whether the rule being read began with a bare name.
    bare: bool,
    /// The names that begin a rule, which may stand bare.
    defined: FxHashSet<&'a str>,
}

fn is_comment(line: &str) -> bool {
    ["#", "//", ";"].iter().any(|opener| line.trim_start().starts_with(opener))
}

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Module> {
    let (mut reader, mut cursor) = (Reader::new(file), Cursor::new(file));
    let (mut size, mut after_blank) = (0, false);
    while !cursor.rest.is_empty() {
        let line = { cursor }.skip_line();
        if is_comment(line) && !(reader.quotes() && code_point(&mut cursor.over(line.trim_start())).is_some()) {
            let last = reader.module.definitions.last().and_then(|definition| definition.tokens.last());
            if !reader.quotes() && line.contains('|') && last.is_some_and(|(token, _)| *token == Token::Bar) {
                let message = Diagnostic::warning("this line is read as a comment").at(cursor.span_of(line.trim()));
                reading.report(message.help("if it holds alternatives, begin it with the `|` from the line above"));
            }
        } else {
            cursor.skip_gap();
            if !reader.quotes() && after_blank && cursor.peek().is_some_and(|first| !"|<⟨\n".contains(first)) {
                reading.recover::<()>(Err(cursor.error("expected a rule", "begin a comment line with `#`")))?;
                cursor.skip_line();
            }
            after_blank = line.chars().all(is_space);
            while cursor.peek().is_some_and(|letter| letter != '\n') {
                if reading.recover(reader.element(&mut cursor))?.is_none() {
                    // Without its broken rest the rule would give more errors, such as an open bracket.
                    reader.module.definitions.last_mut().into_iter().for_each(|broken| broken.tokens.clear());
                    break;
                }
                cursor.skip_gap();
                size += 1;
                reading.options.limits.check(Limit::Rules, size / 4)?;
            }
        }
        cursor.skip_line();
        cursor.next_char();
    }
    let (quotes, mut module) = (reader.quotes(), reader.module);
    let semicolon = Token::Word(";".to_owned());
    let is_closed = |definition: &Definition| definition.tokens.last().is_some_and(|(token, _)| *token == semicolon);
    if !quotes && module.definitions.iter().all(is_closed) {
        module.definitions.iter_mut().for_each(|definition| drop(definition.tokens.pop()));
    }
    if quotes {
        slips::mixed_quotes(&module).for_each(|warning| reading.report(warning));
    } else {
        slips::in_bnf(&module).for_each(|warning| reading.report(warning));
    }
    note_join(&module, reading);
    Ok(module)
}

fn note_join(module: &Module, reading: &mut Reading<'_>) {
    let words = || {
        let tokens = module.definitions.iter().flat_map(|definition| &definition.tokens);
        tokens.filter_map(|(token, _)| if let Token::Word(word) = token { Some(word) } else { None })
    };
    if reading.options.join.is_none()
        && !words().any(|word| word.contains(' '))
        && words().any(|word| word.chars().count() > 2)
    {
        let note = Diagnostic::note("BNF terminals are joined by nothing");
        reading.report(note.help("if they are words, pass --join \" \""));
    }
}

/// A character as the W3C writes it: `#x2D`.
fn code_point(cursor: &mut Cursor<'_>) -> Option<char> {
    let digits = alphanumeric1.verify_map(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
    cursor.attempt(preceded("#x", digits))
}

fn bare_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|letter| letter.is_alphanumeric() || "_-".contains(letter))
}

fn starts_bare_rule(mut cursor: Cursor<'_>) -> bool {
    !bare_name(&mut cursor).is_empty() && cursor.rest.trim_start_matches(is_space).starts_with("::=")
}

impl<'a> Reader<'a> {
    fn new(file: &'a Arc<SourceFile>) -> Self {
        let lines = || Cursor::new(file).lines().filter(|line| !is_comment(line.rest));
        let opens_quote =
            |word: &str| word.starts_with(|letter| closing_quotes(letter).is_some()) && word.chars().count() > 1;
        let quoting = lines()
            .find(|line| line.rest.split(|letter| is_space(letter) || "=|>⟩([{".contains(letter)).any(opens_quote));
        let first_quote = quoting.map(|line| line.here().line());
        let typeset = lines().any(|line| line.rest.trim_start().starts_with('⟨') && line.rest.contains("::="));
        let mut reader =
            Self { module: Module::default(), first_quote, typeset, bare: false, defined: FxHashSet::default() };
        if reader.quotes() {
            // A head may stand anywhere on a line, and its `::=` on the next.
            for before in file.text.split_inclusive("::=").filter_map(|part| part.strip_suffix("::=")) {
                let before = before.trim_end_matches(is_space).trim_end_matches(['>', '⟩']);
                reader.defined.extend(before.rsplit(|letter| is_space(letter) || "<⟨;.".contains(letter)).next());
            }
        }
        reader
    }

    /// Whether the file quotes its terminals.
    fn quotes(&self) -> bool {
        self.first_quote.is_some()
    }

    fn bracketed_name(&self, cursor: &mut Cursor<'a>) -> Option<&'a str> {
        let inside = |ends: [char; 4]| {
            take_till(1.., ends)
                .map(str::trim)
                .verify(|name: &str| name.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_'))
        };
        let typeset = delimited('⟨', inside(['⟨', '⟩', '|', '\n']), '⟩').verify(|_: &str| self.typeset);
        cursor.attempt(alt((delimited('<', inside(['<', '>', '|', '\n']), '>'), typeset)))
    }

    /// The name of a rule that begins here.
    fn head(&self, cursor: &mut Cursor<'a>) -> Option<&'a str> {
        let mut ahead = *cursor;
        let name = self.bracketed_name(&mut ahead).or_else(|| self.quotes().then(|| bare_name(&mut ahead)));
        let name = name.filter(|name| !name.is_empty())?;
        ahead.skip_space();
        ahead.eat("::=").then(|| *cursor = ahead).map(|()| name)
    }

    /// Skips a comment, or the `;` or `.` that ends a rule.
    fn skip_remark(&self, cursor: &mut Cursor<'a>) -> Result<bool> {
        let start = *cursor;
        if let Some((_, end)) = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(opener, _)| cursor.eat(opener)) {
            cursor
                .take_through_or_all(end)
                .ok_or_else(|| start.error("this comment never ends", format!("close it with `{end}`")))?;
        } else if cursor.eat(";") {
            cursor.skip_gap();
            // What follows is a comment, unless it is the next rule or opens a longer comment.
            let is_rule = self.head(&mut { *cursor }).is_some() && (self.bare || cursor.rest.starts_with(['<', '⟨']));
            if !(is_rule || cursor.rest.starts_with("/*") || cursor.rest.starts_with("(*")) {
                cursor.skip_line();
            }
        } else if code_point(&mut { *cursor }).is_none() && (cursor.eat("#") || cursor.eat("//")) {
            cursor.skip_line();
        } else if cursor.eat(".") {
            cursor.skip_gap();
            if cursor.peek().is_some_and(|letter| letter != '\n') {
                *cursor = start;
            }
        }
        Ok(cursor.rest.len() < start.rest.len())
    }

    fn element(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        let start = *cursor;
        if let Some(name) = self.head(cursor) {
            self.bare = start.rest.starts_with(name);
            let (span, name) = (cursor.span_of(name), name.to_owned());
            self.module.definitions.push(Definition { name, public: false, span, tokens: Vec::new() });
        } else if !self.quotes() && starts_bare_rule(start) {
            return Err(start.error(
                "nothing in this file tells names from terminals",
                "put names in `< >`, or terminals in quotes",
            ));
        } else if !(self.quotes() && self.skip_remark(cursor)?) {
            let token = self.token(cursor)?;
            let definition = self.module.definitions.last_mut().ok_or_else(|| start.error("expected a rule", HELP))?;
            definition.tokens.push((token, start.span_to(cursor)));
        }
        Ok(())
    }

    fn token(&self, cursor: &mut Cursor<'a>) -> Result<Token> {
        if let Some(name) = self.bracketed_name(cursor) {
            return Ok(Token::Rule(Reference::local(name)));
        }
        if self.quotes() && cursor.peek().and_then(closing_quotes).is_some() {
            return Ok(Token::Word(cursor.quoted_verbatim()?.to_owned()));
        }
        if let Some(letter) = self.quotes().then(|| code_point(cursor)).flatten() {
            return Ok(Token::Word(letter.into()));
        }
        let (start, mut named) = (*cursor, *cursor);
        let name = bare_name(&mut named);
        if !name.is_empty() && self.defined.contains(name) {
            *cursor = named;
            return Ok(Token::Rule(Reference::local(name)));
        }
        if let Some(operator) = cursor.next_char().and_then(|letter| self.operator(letter)) {
            return Ok(operator);
        }
        let ends = if self.quotes() { "<|;()[]{}*+?\"" } else { "<|;" };
        cursor.take_while(|letter| !(is_space(letter) || ends.contains(letter) || self.typeset && letter == '⟨'));
        match start.rest[..start.rest.len() - cursor.rest.len()].trim_end_matches(is_direction_mark) {
            "ε" => Ok(Token::Null),
            word if word.contains("::=") => Err(start.error("`::=` must follow one name in angle brackets", HELP)),
            word => match self.first_quote {
                Some(line) => Err(start.error(
                    format!("this file quotes its terminals, as on line {line}, but not this one"),
                    "put it in quotes, or give it a rule; for a range, list every alternative",
                )),
                None => Ok(Token::Word(word.to_owned())),
            },
        }
    }

    fn operator(&self, letter: char) -> Option<Token> {
        match letter {
            '|' => Some(Token::Bar),
            _ if !self.quotes() => None,
            '{' => Some(Token::Open(Bracket::Repeated)),
            '}' => Some(Token::Close(Bracket::Repeated)),
            '*' => Some(Token::Repeat { least: 0, most: None }),
            '+' => Some(Token::Repeat { least: 1, most: None }),
            '?' => Some(Token::Repeat { least: 0, most: Some(1) }),
            _ => punctuation(letter),
        }
    }
}
