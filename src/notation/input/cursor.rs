//! A place in a file, with the tokens that several notations share.

use std::sync::Arc;

use winnow::Parser;
use winnow::combinator::{alt, delimited, opt, preceded, terminated};
use winnow::error::EmptyError;
use winnow::stream::Offset;
use winnow::token::{one_of, take_while};

use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::text::{closing_quotes, is_direction_mark, is_space};

/// The text that is left of a file, or of one line of it.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    file: &'a Arc<SourceFile>,
    pub rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a Arc<SourceFile>) -> Self {
        Self { file, rest: &file.text }
    }

    /// A cursor over `part`, which must be a slice of the file.
    pub fn over(&self, part: &'a str) -> Self {
        Self { file: self.file, rest: part }
    }

    pub fn lines(self) -> impl Iterator<Item = Self> {
        self.rest.split('\n').map(move |line| self.over(line))
    }

    pub fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    /// Whether the character before this place passes a test.
    pub fn follows(&self, test: impl Fn(char) -> bool) -> bool {
        self.file.text[..self.rest.offset_from(&self.file.text.as_str())].ends_with(test)
    }

    pub fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    pub fn next_char(&mut self) -> Option<char> {
        self.peek().inspect(|letter| self.rest = &self.rest[letter.len_utf8()..])
    }

    /// Runs a parser, and stays put if it fails.
    pub fn attempt<T>(&mut self, parser: impl Parser<&'a str, T, EmptyError>) -> Option<T> {
        opt(parser).parse_next(&mut self.rest).ok().flatten()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|letter| !test(letter)).unwrap_or(self.rest.len()))
    }

    /// Takes the text before `end`, and `end`.
    pub fn take_through(&mut self, end: &str) -> Option<&'a str> {
        let taken = self.take(self.rest.find(end)?);
        self.take(end.len());
        Some(taken)
    }

    /// As [`take_through`](Self::take_through), but without an `end` the rest is taken, so that it is searched once.
    pub fn take_through_or_all(&mut self, end: &str) -> Option<&'a str> {
        let taken = self.take_through(end);
        if taken.is_none() {
            self.take(self.rest.len());
        }
        taken
    }

    pub fn skip_space(&mut self) {
        self.take_while(is_space);
    }

    /// Skips spaces and direction marks, but not the end of the line.
    pub fn skip_gap(&mut self) {
        self.take_while(|letter| is_space(letter) && letter != '\n' || is_direction_mark(letter));
    }

    pub fn skip_line(&mut self) -> &'a str {
        self.take_while(|letter| letter != '\n')
    }

    /// Skips spaces, `/* */` comments and comments that run from `opener` to the end of the line.
    pub fn skip_comments(&mut self, opener: &str) -> Result<()> {
        loop {
            self.skip_space();
            let start = *self;
            if self.eat("/*") {
                self.take_through_or_all("*/")
                    .ok_or_else(|| start.error("this comment never ends", "close it with `*/`"))?;
            } else if self.eat(opener) {
                self.skip_line();
            } else {
                return Ok(());
            }
        }
    }

    /// The span of `part`, which must be a slice of the file.
    pub fn span_of(&self, part: &str) -> Span {
        let start = part.offset_from(&self.file.text.as_str());
        Span { file: self.file.clone(), range: start..start + part.len() }
    }

    /// The span from here to where `later` stands.
    pub fn span_to(&self, later: &Self) -> Span {
        self.span_of(self.rest[..later.rest.offset_from(&self.rest)].trim_end())
    }

    /// The span of the word that stands here.
    pub fn here(&self) -> Span {
        let length = self.rest.chars().take_while(|&letter| !is_space(letter)).take(40).map(char::len_utf8).sum();
        self.span_of(&self.rest[..length])
    }

    pub fn error(&self, message: impl Into<String>, help: impl Into<String>) -> Error {
        Diagnostic::error(message).at(self.here()).help(help).into()
    }

    /// Text between the quote that stands here and its partner on the same line, with backslash escapes.
    ///
    /// A backslash before any other character stays. With `doubling`, as in Prolog, two quotes are one.
    pub fn quoted(&mut self, doubling: bool) -> Result<String> {
        let start = *self;
        let closing = self.next_char().and_then(closing_quotes).unwrap_or_default();
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|letter| !closing.contains(&letter) && letter != '\\' && letter != '\n'));
            match self.peek() {
                Some('\\') => {
                    self.next_char();
                    text.push(self.attempt(escape).unwrap_or('\\'));
                }
                Some(quote) if quote != '\n' => {
                    self.next_char();
                    if doubling && self.peek() == Some(quote) {
                        self.next_char();
                    } else if !(start.peek() == Some('‘') && quote == '’' && self.follows_apostrophe()) {
                        return Ok(text);
                    }
                    text.push(quote);
                }
                _ => return Err(start.error("this quote is never closed", "close it on the same line")),
            }
        }
    }

    /// Whether the `’` just read stands inside a word, as in `‘o’clock’`: a small letter follows, and then another `’`.
    fn follows_apostrophe(&self) -> bool {
        let next_quote =
            self.rest.chars().find(|&letter| matches!(letter, '\n' | '|') || closing_quotes(letter).is_some());
        self.rest.starts_with(char::is_lowercase) && next_quote == Some('’')
    }

    /// Quoted text in which a backslash is an ordinary character.
    pub fn quoted_verbatim(&mut self) -> Result<&'a str> {
        let start = *self;
        let closing = self.next_char().and_then(closing_quotes).unwrap_or_default();
        let text = self.take_while(|letter| !closing.contains(&letter) && letter != '\n');
        match self.peek() {
            Some('\n') | None => Err(start.error("this quote is never closed", "close it on the same line")),
            Some(_) => {
                self.next_char();
                Ok(text)
            }
        }
    }
}

/// What follows a backslash: `\"`, `\n`, `\u00e9`, `\u{e9}`, `\U000000e9`, `\xe9` or Prolog's `\xe9\`.
pub(crate) fn escape(input: &mut &str) -> Result<char, EmptyError> {
    let hex = |digits: std::ops::RangeInclusive<usize>| {
        take_while(digits, |letter: char| letter.is_ascii_hexdigit())
            .verify_map(|digits| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32))
    };
    alt((
        one_of(|letter| letter == '\\' || closing_quotes(letter).is_some()),
        alt(('n'.value('\n'), 't'.value('\t'), 'r'.value('\r'))),
        preceded('u', alt((delimited('{', hex(1..=6), '}'), hex(4..=4)))),
        preceded('U', hex(8..=8)),
        preceded('x', alt((terminated(hex(3..=6), '\\'), hex(2..=2)))),
    ))
    .parse_next(input)
}
