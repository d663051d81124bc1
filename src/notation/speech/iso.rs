//! EBNF as ISO 14977 writes it, `time = hour, ":", 2 * digit ;`, or as Wirth did, without the commas.
//!
//! Where commas part the elements, a name may have spaces and line breaks in it, which do not count.
//! The names of the rules are gathered first, since they tell `d-z` as a name from `d-z` as an exception.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::bnf::{bare_name, quoted_terminal};
use super::equations::{self, Counted};
use super::letters::Letters;
use super::{Bracket, Definition, Module, Reference, Token, punctuation};
use crate::model::error::{Result, SourceFile};
use crate::model::limits::Limit;
use crate::model::text::{closing_quotes, is_space};
use crate::notation::Format;
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "a rule is written as in `time = hour, \":\", 2 * digit ;`, with its terminals in quotes";

const SPECIAL: Token =
    Token::Inexact { why: "this is a special sequence, so it has no exact language", help: "write a rule for it" };

/// The most lines that a name runs over.
const MOST_LINES: usize = 8;

/// The signs of two characters come first.
const SIGNS: [(&str, Token); 10] = [
    ("(/", Token::Open(Bracket::Optional)),
    ("/)", Token::Close(Bracket::Optional)),
    ("(:", Token::Open(Bracket::Repeated)),
    (":)", Token::Close(Bracket::Repeated)),
    ("{", Token::Open(Bracket::Repeated)),
    ("}", Token::Close(Bracket::Repeated)),
    ("/", Token::Bar),
    ("!", Token::Bar),
    ("*", Token::Repeat { least: 0, most: None }),
    ("+", Token::Repeat { least: 1, most: None }),
];

/// Whether its rules have `=`, or else commas between their elements and a `;` at their ends.
pub(super) fn is_iso(file: &SourceFile) -> bool {
    let outline = equations::outline(&file.text, Format::Bnf);
    let rules = || outline.split(';').filter(|rule| !rule.trim().is_empty());
    equations::begins_with_equation(file)
        || outline.contains(',')
            && outline.contains('"')
            && outline.trim_end().ends_with(';')
            && rules().all(|rule| rule.matches("::=").count() == 1)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    has_commas: bool,
    /// The names of the rules read so far.
    heads: Vec<String>,
    names: Names,
}

/// The names of all rules.
#[derive(Default)]
struct Names {
    as_written: FxHashSet<String>,
    without_spaces: FxHashMap<String, String>,
    have_hyphens: bool,
}

impl Names {
    fn of(heads: Vec<String>) -> Self {
        Self {
            without_spaces: heads.iter().rev().map(|name| (name.replace(is_space, ""), name.clone())).collect(),
            have_hyphens: heads.iter().any(|name| name.contains('-')),
            as_written: heads.into_iter().collect(),
        }
    }

    /// The name as its rule spells it.
    fn find(&self, name: &str) -> Option<String> {
        self.as_written.get(name).or_else(|| self.without_spaces.get(&name.replace(is_space, ""))).cloned()
    }
}

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Module> {
    let has_commas = equations::outline(&file.text, Format::Bnf).contains(',');
    let reader = |names| Reader { cursor: Cursor::new(file), has_commas, heads: Vec::new(), names };
    let mut trial = reader(Names::default());
    trial.module(&mut Reading::new(reading.options, None))?;
    reader(Names::of(trial.heads)).module(reading)
}

impl<'a> Reader<'a> {
    fn module(&mut self, reading: &mut Reading<'_>) -> Result<Module> {
        let mut module = Module::default();
        while reading.recover(self.skip_gaps())?.is_some() && !self.cursor.rest.is_empty() {
            let rule = self.rule(reading);
            match reading.recover(rule)? {
                Some(definition) => module.definitions.push(definition),
                None => self.skip_to_next_rule(),
            }
        }
        Ok(module)
    }

    fn skip_gaps(&mut self) -> Result<()> {
        loop {
            self.cursor.skip_comments("//")?;
            let start = self.cursor;
            if self.cursor.rest.starts_with('#') && !self.cursor.rest.starts_with("#x") {
                self.cursor.skip_line();
            } else if self.cursor.eat("(*") {
                let mut depth = 1;
                while depth > 0 {
                    let inside = self.cursor.take_through_or_all("*)");
                    let inside = inside.ok_or_else(|| start.error("this comment never ends", "close it with `*)`"))?;
                    depth = depth + inside.matches("(*").count() - 1;
                }
            } else {
                return Ok(());
            }
        }
    }

    fn skip_to_next_rule(&mut self) {
        while !self.cursor.rest.is_empty() {
            self.cursor.skip_line();
            self.cursor.skip_space();
            if self.head(&mut { self.cursor }).is_some() {
                return;
            }
        }
    }

    fn name(&self, cursor: &mut Cursor<'a>) -> Option<String> {
        if cursor.eat("<") {
            let name = cursor.take_while(|letter| !"<>\n".contains(letter)).trim().to_owned();
            return cursor.eat(">").then_some(name);
        }
        let mut words = Vec::new();
        let mut ahead = *cursor;
        while ahead
            .rest
            .starts_with(|first: char| first.is_alphabetic() || first == '_' || first.is_numeric() && !words.is_empty())
        {
            // A hyphen at the end is the sign of an exception.
            let word = bare_name(&mut { ahead }).trim_end_matches('-');
            words.push(ahead.take(word.len()));
            *cursor = ahead;
            ahead.skip_gap();
            if !self.has_commas {
                break;
            }
        }
        (!words.is_empty()).then(|| words.join(" "))
    }

    /// The name of a rule that begins here.
    fn head(&self, cursor: &mut Cursor<'a>) -> Option<String> {
        let name = self.name(cursor)?;
        cursor.skip_space();
        (cursor.eat("=") || cursor.eat("::=")).then_some(name)
    }

    /// Before the first rule, a line of words is more likely a title than the front of a name.
    fn head_over_lines(&self, cursor: &mut Cursor<'a>) -> Option<String> {
        let mut lines = Vec::new();
        for _ in 0..MOST_LINES {
            lines.push(self.name(cursor)?);
            cursor.skip_space();
            if cursor.eat("=") || cursor.eat("::=") {
                return Some(lines.join(" "));
            } else if !self.has_commas || self.heads.is_empty() {
                break;
            }
        }
        None
    }

    fn rule(&mut self, reading: &Reading<'_>) -> Result<Definition> {
        let (start, mut ahead) = (self.cursor, self.cursor);
        let name = self.head_over_lines(&mut ahead).ok_or_else(|| start.error("expected a rule", HELP))?;
        self.heads.push(name.clone());
        let (span, mut tokens) = (start.here(), Counted::default());
        self.cursor = ahead;
        // Whether an element has just ended, with no comma behind it yet.
        let mut is_behind_element = false;
        loop {
            self.skip_gaps()?;
            let element = self.cursor;
            if self.cursor.rest.is_empty()
                || self.cursor.eat(";")
                || self.cursor.eat(".")
                || self.head(&mut { element }).is_some()
            {
                return Ok(Definition { name, public: false, span, tokens: tokens.finish()? });
            }
            if self.cursor.eat(",") {
                is_behind_element = false;
            } else if tokens.last() == Some(&Token::Close(Bracket::Repeated)) && self.takes_away_nothing() {
                tokens.repeat_at_least_once();
            } else if let Some(count) = self.count() {
                tokens.count_next(count, Some(count), element.span_to(&self.cursor))?;
                is_behind_element = false;
            } else {
                let token = self.token(is_behind_element)?;
                let is_operator = matches!(token, Token::Bar | Token::Except | Token::Close(_) | Token::Repeat { .. });
                if self.has_commas && is_behind_element && !is_operator {
                    let help = "this file parts elements with commas; a comma that is text stands in quotes";
                    return Err(element.error("a comma is missing before this", help));
                }
                is_behind_element = !matches!(token, Token::Bar | Token::Except | Token::Open(_));
                tokens.push(token, element.span_to(&self.cursor))?;
            }
            reading.options.limits.check(Limit::Rules, tokens.len() / 4)?;
        }
    }

    /// The `-` of `{ x }-`, behind which the empty string stands as nothing at all.
    fn takes_away_nothing(&mut self) -> bool {
        let after = self.cursor.rest.strip_prefix('-').map(|after| after.trim_start_matches(is_space));
        after.is_some_and(|after| after.is_empty() || after.starts_with([',', ';', '.', '|', ')', ']', '}']))
            && self.cursor.eat("-")
    }

    /// `3 *`
    fn count(&mut self) -> Option<usize> {
        let mut ahead = self.cursor;
        let digits = Some(ahead.take_while(|letter| letter.is_ascii_digit())).filter(|digits| !digits.is_empty())?;
        ahead.skip_space();
        ahead.eat("*").then(|| {
            self.cursor = ahead;
            digits.parse().unwrap_or(usize::MAX)
        })
    }

    fn token(&mut self, is_behind_element: bool) -> Result<Token> {
        let start = self.cursor;
        if self.cursor.peek().and_then(closing_quotes).is_some() {
            return self.terminal_or_range();
        }
        if let Some((_, sign)) = SIGNS.into_iter().find(|(sign, _)| self.cursor.eat(sign)) {
            return Ok(sign);
        }
        if self.cursor.eat("-") {
            return Ok(Token::Except);
        }
        if self.cursor.eat("?") {
            let line = { self.cursor }.skip_line();
            let is_glued = !start.follows(is_space);
            if is_behind_element && (is_glued || !line.contains('?')) {
                return Ok(Token::Repeat { least: 0, most: Some(1) });
            }
            let inside = self.cursor.take_through_or_all("?");
            return inside
                .map(|_| SPECIAL)
                .ok_or_else(|| start.error("this special sequence never ends", "close it with `?`"));
        }
        if let Some(name) = self.name_here() {
            return Ok(if name == "ε" { Token::Null } else { Token::Rule(Reference::local(&name)) });
        }
        let class = start
            .rest
            .strip_prefix('[')
            .and_then(|rest| rest.get(..rest.bytes().take(200).position(|byte| byte == b']')?));
        if let Some(inside) = class.filter(|inside| super::bnf::has_range(inside)) {
            self.cursor.take(inside.len() + 2);
            return Letters::of_class(inside)
                .map(Token::Letters)
                .ok_or_else(|| start.error("faulty range", "it must rise"));
        }
        self.cursor.next_char().and_then(punctuation).ok_or_else(|| start.error("unexpected text in a rule", HELP))
    }

    /// A name on the right side. It goes on in the next lines, or ends at a hyphen, if that makes it a rule's.
    fn name_here(&mut self) -> Option<String> {
        let (start, mut ahead) = (self.cursor, self.cursor);
        let first = self.name(&mut ahead)?;
        self.cursor = ahead;
        let (mut found, mut longer) = (self.names.find(&first), first.clone());
        if start.peek() == Some('<') {
            return found.or(Some(first));
        }
        for _ in 1..MOST_LINES {
            ahead.skip_space();
            if !self.has_commas || ahead.peek() == Some('<') || self.head(&mut { ahead }).is_some() {
                break;
            }
            let Some(more) = self.name(&mut ahead) else { break };
            longer = format!("{longer} {more}");
            if let Some(name) = self.names.find(&longer) {
                (found, self.cursor) = (Some(name), ahead);
            }
        }
        if found.is_none() && !self.names.have_hyphens && first.contains('-') {
            let mut ahead = start;
            found = self.names.find(ahead.take_while(|letter| letter != '-')).inspect(|_| self.cursor = ahead);
        }
        found.or(Some(first))
    }

    /// `"a"`, or `"a" … "z"` as many write it.
    fn terminal_or_range(&mut self) -> Result<Token> {
        let start = self.cursor;
        let first = quoted_terminal(&mut self.cursor)?;
        let mut ahead = self.cursor;
        ahead.skip_gap();
        if !["...", "..", "…"].iter().any(|dots| ahead.eat(dots)) {
            return Ok(Token::Word(first.to_owned()));
        }
        ahead.skip_gap();
        let last = ahead.peek().and_then(closing_quotes).and_then(|_| quoted_terminal(&mut ahead).ok());
        self.cursor = ahead;
        let ends = first.chars().exactly_one().ok().zip(last.and_then(|last| last.chars().exactly_one().ok()));
        let range = ends.filter(|(low, high)| low <= high).map(|run| Token::Letters(Letters::new([run])));
        range.ok_or_else(|| start.error("faulty range", "write it with single characters, as in `\"a\" .. \"z\"`"))
    }
}
