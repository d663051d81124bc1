//! The `cfg` notation: NLTK's, with categories, meanings, and the forms that people type.

use crate::notation::nltk;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use winnow::Parser;
use winnow::ascii::{float, space0};

use crate::model::Content;
use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::grammar::print::{bare_name, is_name_letter};
use crate::model::grammar::{Grammar, Rule};
use crate::model::ids::Nt;
use crate::model::meaning::Term;
use crate::model::text::{closing_quotes, is_direction_mark, is_space};
use crate::notation::detect::{Evidence, Line};
use crate::notation::input::builder::Builder;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, expression, quotes};
use crate::notation::output::{Export, Written};

pub(super) const ARROWS: [&str; 4] = ["-->", "->", "→", "⟶"];

/// NLTK's Chomsky normal form joins names by this.
const JOINER: &str = "@$@";

/// A name with its primes, or with the names that are joined to it.
pub(super) fn primed_name(text: &str) -> &str {
    let mut bare = bare_name(text);
    while let Some(after) = text[bare.len()..].strip_prefix(JOINER).filter(|_| !bare.is_empty()) {
        bare = &text[..bare.len() + JOINER.len() + bare_name(after).len()];
    }
    let after = text[bare.len()..].trim_start_matches(['\'', '’']);
    if bare.is_empty() { bare } else { &text[..text.len() - after.len()] }
}

/// The name before a line's arrow, and the text after it.
pub(super) fn left_side(line: &str) -> Option<(&str, &str)> {
    let name = primed_name(line);
    let rest = line[name.len()..].trim_start_matches(is_space);
    ARROWS.iter().find_map(|arrow| rest.strip_prefix(arrow)).filter(|_| !name.is_empty()).map(|body| (name, body))
}

/// The start symbol in the first line of a grammar that NLTK has printed.
pub(super) fn printed_start(line: &str) -> Option<&str> {
    line.strip_prefix("Grammar with ")?.split_once(" productions (start state = ")?.1.trim_end().strip_suffix(')')
}

struct Reader<'a> {
    builder: Builder,
    /// Names such as `N'`. A prime is part of a name only if that name has a rule; otherwise it opens a quote.
    primed: FxHashSet<&'a str>,
    start: Option<(&'a str, Option<Span>)>,
    /// The rule that a line beginning with `|` goes on with.
    current: Option<Nt>,
    /// How much of the file lies behind the line of the last meaning. A line may hold very many.
    after_line: usize,
    weight: Option<Span>,
    warnings: Vec<Diagnostic>,
}

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    left_side(line.text).map(|_| Evidence::Arrow)
}

pub(super) fn write(grammar: &Grammar, export: &Export<'_>) -> Result<Written> {
    if export.options.nltk { nltk::write(grammar) } else { Ok(grammar.to_string().into()) }
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let names = file.text.lines().filter_map(|line| left_side(line.trim_start_matches(is_space))).map(|(name, _)| name);
    let primed = names.filter(|name| name.ends_with(['\'', '’']) || name.contains(JOINER)).collect();
    let mut reader = Reader {
        builder: Builder::new(" ", reading.options.limits),
        primed,
        start: None,
        current: None,
        after_line: usize::MAX,
        weight: None,
        warnings: Vec::new(),
    };
    let mut cursor = Cursor::new(file);
    while !cursor.rest.is_empty() {
        reading.recover(reader.statement(&mut cursor))?;
        cursor.skip_line();
        cursor.skip_space();
    }
    reader.warnings.into_iter().for_each(|warning| reading.report(warning));
    if reader.weight.is_some() {
        reading.report(Diagnostic::note("weights are dropped").at(reader.weight));
    }
    reader.builder.finish(reader.start, file, reading)
}

/// Skips spaces, a comment, and a line break behind a backslash.
pub(super) fn skip_blank(cursor: &mut Cursor<'_>) {
    loop {
        cursor.skip_gap();
        if cursor.peek() == Some('#') {
            cursor.skip_line();
        }
        let mut ahead = *cursor;
        if !ahead.eat("\\") || !ahead.skip_line().trim().is_empty() {
            return;
        }
        ahead.next_char();
        *cursor = ahead;
    }
}

pub(super) fn at_line_end(cursor: &Cursor<'_>) -> bool {
    cursor.peek().is_none_or(|letter| letter == '\n')
}

/// The next line that is neither blank nor a comment, if nothing is left on this one.
fn next_line(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    skip_blank(&mut cursor);
    at_line_end(&cursor).then(|| {
        cursor.skip_space();
        while cursor.peek() == Some('#') {
            cursor.skip_line();
            cursor.skip_space();
        }
        cursor
    })
}

fn has_arrow(line: &str) -> bool {
    let unquoted = line.split(|letter| closing_quotes(letter).is_some()).next().unwrap_or(line);
    left_side(line).is_some() || ARROWS.iter().any(|arrow| unquoted.contains(arrow))
}

impl<'a> Reader<'a> {
    fn statement(&mut self, cursor: &mut Cursor<'a>) -> Result<()> {
        skip_blank(cursor);
        let start = *cursor;
        if at_line_end(cursor) {
            return Ok(());
        }
        if cursor.peek() == Some('%') {
            return directive(cursor, &mut self.start, &mut self.builder.grammar.join);
        }
        if let Some(name) = printed_start({ *cursor }.skip_line()) {
            self.start = Some((name, Some(cursor.span_of(name))));
            return Ok(());
        }
        let lhs = if cursor.eat("|") {
            self.current
                .ok_or_else(|| start.error("this `|` has no rule to go on with", "begin the rule with `Name ->`"))?
        } else {
            let line = { *cursor }.skip_line();
            if line[bare_name(line).len()..].starts_with('[') {
                return Err(start.error("this notation has no features", "read a feature grammar with --from fcfg"));
            }
            if left_side(line).is_none() && line[bare_name(line).len()..].starts_with('@') {
                return Err(start.error("a name cannot hold `@`, which begins a category", "rename it"));
            }
            let Some((name, body)) = left_side(line) else {
                return Err(start.error(
                    "expected a rule",
                    "a rule is one name, `->` and its alternatives, as in `S -> \"a\" S | \"b\"`",
                ));
            };
            cursor.take(line.len() - body.len());
            self.builder.define(name.trim_end_matches(is_direction_mark), cursor.span_of(name))
        };
        self.current = Some(lhs);
        if next_line(*cursor).is_some_and(|next| next.rest.starts_with('|')) && !start.rest.starts_with('|') {
            let message = "nothing stands before the first `|`, so the empty string is an alternative";
            let help = "write \"\" if that is meant, or move the first alternative up";
            self.warnings.push(Diagnostic::warning(message).at(start.span_to(cursor)).help(help));
        }
        loop {
            self.alternative(lhs, cursor)?;
            if !cursor.eat("|") {
                return Ok(());
            }
            // Behind a final `|` stands the empty string, unless the next line can only be an alternative.
            let goes_on = |next: &Cursor<'_>| {
                !next.rest.is_empty() && !next.rest.starts_with(['%', '|']) && !has_arrow({ *next }.skip_line())
            };
            *cursor = next_line(*cursor).filter(goes_on).unwrap_or(*cursor);
        }
    }

    fn rest_of_line(&mut self, cursor: Cursor<'a>) -> Cursor<'a> {
        if cursor.rest.len() < self.after_line {
            self.after_line = cursor.rest.len() - { cursor }.skip_line().len();
        }
        cursor.over(&cursor.rest[..cursor.rest.len() - self.after_line])
    }

    fn alternative(&mut self, lhs: Nt, cursor: &mut Cursor<'a>) -> Result<()> {
        skip_blank(cursor);
        let start = *cursor;
        let mut rule = Rule::new(lhs, Vec::new(), Term::Nothing);
        let mut has_meaning = false;
        while !at_line_end(cursor) && cursor.peek() != Some('|') {
            let token = *cursor;
            let closed = has_meaning || rule.category.is_some();
            if cursor.attempt(('[', space0, float.map(|_: f64| ()), space0, ']')).is_some() {
                self.weight.get_or_insert_with(|| token.span_to(cursor));
            } else if rule.category.is_none() && cursor.eat("@") {
                match cursor.take(primed_name(cursor.rest).len()) {
                    "" => return Err(token.error("expected a category after `@`", "write it as in `@c1`")),
                    name => rule.category = Some(self.builder.grammar.categories.intern(name)),
                }
            } else if !has_meaning && cursor.eat("=>") {
                let mut line = self.rest_of_line(*cursor);
                let length = line.rest.len();
                rule.meaning = expression::read(&mut line, rule.slots().count())?;
                cursor.take(length - line.rest.len());
                has_meaning = true;
            } else if closed {
                return Err(token.error(
                    "unexpected text after the category or meaning",
                    "part alternatives with `|`; each has its symbols first",
                ));
            } else if cursor.peek().and_then(closing_quotes).is_some() {
                let text = terminal(cursor)?;
                self.warnings.extend(quotes::mixed(token.span_to(cursor)));
                rule.rhs.extend(self.builder.terminal(&text));
            } else {
                let primed = Some(primed_name(cursor.rest)).filter(|name| {
                    self.primed.contains(name) && !cursor.rest[name.len()..].starts_with(is_name_letter)
                });
                match cursor.take(primed.unwrap_or_else(|| bare_name(cursor.rest)).len()) {
                    "" => return Err(unexpected(&token)),
                    name => rule
                        .rhs
                        .push(self.builder.refer(name.trim_end_matches(is_direction_mark), cursor.span_of(name))),
                }
            }
            skip_blank(cursor);
        }
        if has_meaning { self.builder.add(rule) } else { self.builder.add_without_meaning(rule, start.span_to(cursor)) }
    }
}

/// Reads `%start Name` or `%join "text"`.
pub(super) fn directive<'a>(
    cursor: &mut Cursor<'a>,
    named: &mut Option<(&'a str, Option<Span>)>,
    join: &mut String,
) -> Result<()> {
    let start = *cursor;
    cursor.eat("%");
    skip_blank(cursor);
    let directive = cursor.take_while(char::is_alphabetic);
    skip_blank(cursor);
    match directive {
        "start" if !primed_name(cursor.rest).is_empty() => {
            let name = cursor.take(primed_name(cursor.rest).len());
            *named = Some((name.trim_end_matches(is_direction_mark), Some(cursor.span_of(name))));
        }
        "join" if cursor.peek().and_then(closing_quotes).is_some() => *join = cursor.quoted(false)?,
        _ => {
            return Err(
                start.error("unknown or incomplete directive", "the directives are `%start Name` and `%join \"text\"`")
            );
        }
    }
    skip_blank(cursor);
    if at_line_end(cursor) {
        Ok(())
    } else {
        Err(cursor.error("unexpected text after the directive", "remove it, or begin a comment with `#`"))
    }
}

/// NLTK has no escapes, so `'\'` is a backslash there. It is one here too, unless a quote follows closely.
pub(super) fn terminal(cursor: &mut Cursor<'_>) -> Result<String> {
    terminal_before(cursor, &[])
}

/// The same, in a notation where `signs` may follow a terminal closely.
pub(super) fn terminal_before(cursor: &mut Cursor<'_>, signs: &[char]) -> Result<String> {
    let (mut verbatim, start) = (*cursor, *cursor);
    let escaped = cursor.quoted(false);
    let ends_a_token = |cursor: &Cursor<'_>| cursor.peek().is_none_or(|letter| is_space(letter) || letter == '|');
    if let Ok(text) = verbatim.quoted_verbatim()
        && text.ends_with('\\')
        && ends_a_token(&verbatim)
        && (escaped.is_err() || !(ends_a_token(cursor) || cursor.rest.starts_with(signs)))
    {
        *cursor = verbatim;
        return Ok(text.to_owned());
    }
    escaped.inspect_err(|_| *cursor = start)
}

fn unexpected(token: &Cursor<'_>) -> Error {
    let help = match token.peek() {
        _ if ARROWS.iter().any(|arrow| token.rest.starts_with(arrow)) => "begin each rule on a line of its own",
        Some(';') => "a rule needs no `;`, and a comment begins with `#`",
        Some(',') => "part alternatives with `|`; a file that parts them with commas needs --from compact",
        Some('[' | '(' | '{') => {
            "this notation has no groups or features: give the group a rule of its own, or quote the bracket"
        }
        _ => "put a terminal in quotes",
    };
    token.error("unexpected text in a rule", help)
}
