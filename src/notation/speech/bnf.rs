//! BNF, `<digit> ::= "0" | "1"`, and EBNF as the W3C writes it, `[3] hour ::= [1-9] | "1" [0-2]`.
//!
//! In a file that quotes its terminals, brackets and `* + ?` are operators, and names need no angle
//! brackets. In a file without quotes, everything but `|` and `<names>` is text, as in the ALGOL report.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;
use winnow::Parser;
use winnow::ascii::{Caseless, alpha0, alphanumeric1, digit1, space0};
use winnow::combinator::{alt, delimited, preceded};
use winnow::token::take_till;

use super::letters::Letters;
use super::{Bracket, Definition, Module, Reference, Token, iso, punctuation, slips};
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
    let module =
        if iso::is_iso(file) { iso::parse(file, reading)? } else { lines(Reader::of(file, reading), file, reading)? };
    slips::in_quoted_bnf(&module).for_each(|warning| reading.report(warning));
    note_join(&module, reading);
    Ok(module)
}

fn lines<'a>(mut reader: Reader<'a>, file: &'a Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Module> {
    let (mut cursor, mut size, mut after_blank) = (Cursor::new(file), 0, false);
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
    module.warnings.drain(..).for_each(|warning| reading.report(warning));
    let semicolon = Token::Word(";".to_owned());
    let is_closed = |definition: &Definition| definition.tokens.last().is_some_and(|(token, _)| *token == semicolon);
    if !quotes && module.definitions.iter().all(is_closed) {
        module.definitions.iter_mut().for_each(|definition| drop(definition.tokens.pop()));
    }
    if !quotes {
        slips::in_bnf(&module).for_each(|warning| reading.report(warning));
    }
    Ok(module)
}

fn note_join(module: &Module, reading: &mut Reading<'_>) {
    let words = || {
        let tokens = module.definitions.iter().flat_map(|definition| &definition.tokens);
        tokens.filter_map(|(token, _)| if let Token::Word(word) = token { Some(word) } else { None })
    };
    if reading.options.join.is_none()
        && !words().any(|word| word.starts_with(' ') || word.ends_with(' '))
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

pub(super) fn bare_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|letter| letter.is_alphanumeric() || "_-".contains(letter))
}

/// Skips the `[12a]` that the W3C puts before a rule.
fn skip_number(cursor: &mut Cursor<'_>) -> bool {
    let is_numbered = cursor.attempt(('[', space0, digit1, alpha0, space0, ']')).is_some();
    cursor.skip_gap();
    is_numbered
}

/// Whether a line is a rule with a number before it.
pub(super) fn has_number(line: &str) -> bool {
    let parts = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    parts.is_some_and(|(number, rule)| {
        let name = rule.split_once("::=").map(|(name, _)| name.trim());
        number.trim().starts_with(|first: char| first.is_ascii_digit())
            && name.is_some_and(|name| !name.is_empty() && !name.contains([' ', '[', ']']))
    })
}

/// Whether what stands between brackets can only be a class of characters, such as `a-z0-9` or `#x20`.
pub(super) fn has_range(inside: &str) -> bool {
    let letters: Vec<char> = inside.chars().collect();
    let is_range = |at: usize| {
        let [low, high] = [letters[at - 1], letters[at + 1]];
        // In `first-name` the letters beside the hyphen have neighbours that end no range.
        let stands_alone = |next: Option<&char>, beyond: Option<&char>| {
            next.is_none_or(|next| !next.is_lowercase() || beyond == Some(&'-'))
        };
        let before = |steps: usize| letters.get(at.checked_sub(steps)?);
        low.is_alphanumeric()
            && low < high
            && stands_alone(before(2), before(3))
            && stands_alone(letters.get(at + 2), letters.get(at + 3))
    };
    let has_pair = ['"', '\''].iter().any(|&quote| inside.matches(quote).count() > 1);
    !has_pair
        && !inside.contains([' ', '\n', '['])
        && (inside.contains("#x") || (1..letters.len().saturating_sub(1)).any(|at| letters[at] == '-' && is_range(at)))
}

/// A terminal in quotes, in which a backslash is text.
pub(super) fn quoted_terminal<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str> {
    let start = *cursor;
    let text = cursor.quoted_verbatim()?;
    let is_left_open = || start.peek().is_some_and(|quote| { *cursor }.skip_line().matches(quote).count() % 2 == 1);
    if text.ends_with('\\') && (cursor.rest.starts_with(char::is_alphabetic) || is_left_open()) {
        let help = "BNF has no escapes: put a terminal that has one kind of quote in the other kind";
        return Err(start.error("the backslash is text, so the quote behind it ends this terminal", help));
    }
    Ok(text)
}

fn starts_bare_rule(mut cursor: Cursor<'_>) -> bool {
    !bare_name(&mut cursor).is_empty() && cursor.rest.trim_start_matches(is_space).starts_with("::=")
}

impl<'a> Reader<'a> {
    /// A file without quotes has operators too, if it has a range and no other text.
    fn of(file: &'a Arc<SourceFile>, reading: &Reading<'_>) -> Self {
        let has_class = |line: &Cursor<'_>| {
            line.rest.split('[').skip(1).any(|rest| rest.split_once(']').is_some_and(|class| has_range(class.0)))
        };
        let first = Cursor::new(file)
            .lines()
            .find(|line| has_class(line) || line.rest.contains("::= #x"))
            .map(|line| line.here().line());
        let mut trial = Reading::new(reading.options, None);
        let fits = |_: &usize| lines(Self::new(file, first), file, &mut trial).is_ok() && !trial.has_errors();
        let plain = Self::new(file, None);
        if plain.quotes() { plain } else { Self::new(file, first.filter(fits)) }
    }

    /// `assumed` is a line that counts as having a quote.
    fn new(file: &'a Arc<SourceFile>, assumed: Option<usize>) -> Self {
        let lines = || Cursor::new(file).lines().filter(|line| !is_comment(line.rest));
        let opens_quote =
            |word: &str| word.starts_with(|letter| closing_quotes(letter).is_some()) && word.chars().count() > 1;
        let quoting = lines()
            .find(|line| line.rest.split(|letter| is_space(letter) || "=|>⟩([{".contains(letter)).any(opens_quote));
        let first_quote = quoting.map(|line| line.here().line()).or(assumed);
        let typeset = lines().any(|line| line.rest.trim_start().starts_with('⟨') && line.rest.contains("::="));
        let mut reader =
            Self { module: Module::default(), first_quote, typeset, bare: false, defined: FxHashSet::default() };
        if reader.quotes() {
            // A head may stand anywhere on a line, and its `::=` on the next.
            for before in file.text.split_inclusive("::=").filter_map(|part| part.strip_suffix("::=")) {
                let before = before.trim_end_matches(is_space).trim_end_matches(['>', '⟩']);
                reader.defined.extend(before.rsplit(|letter| is_space(letter) || "<⟨;.]".contains(letter)).next());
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
        if self.quotes() {
            skip_number(&mut ahead);
        }
        let name = self.bracketed_name(&mut ahead).or_else(|| self.quotes().then(|| bare_name(&mut ahead)));
        let name = name.filter(|name| !name.is_empty())?;
        ahead.skip_space();
        ahead.eat("::=").then(|| *cursor = ahead).map(|()| name)
    }

    /// Skips a comment, a constraint such as `[ WFC: Unique ]`, or the `;` or `.` that ends a rule.
    fn skip_remark(&self, cursor: &mut Cursor<'a>) -> Result<bool> {
        let start = *cursor;
        if let Some((_, end)) = [("/*", "*/"), ("(*", "*)")].into_iter().find(|(opener, _)| cursor.eat(opener)) {
            cursor
                .take_through_or_all(end)
                .ok_or_else(|| start.error("this comment never ends", format!("close it with `{end}`")))?;
        } else if cursor.attempt(('[', space0, alt((Caseless("wfc:"), Caseless("vc:"))))).is_some() {
            cursor.take_while(|letter| letter != ']' && letter != '\n');
            cursor.eat("]");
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
            let token = self.class(cursor)?.map_or_else(|| self.token(cursor), Ok)?;
            let definition = self.module.definitions.last_mut().ok_or_else(|| start.error("expected a rule", HELP))?;
            definition.tokens.push((token, start.span_to(cursor)));
        }
        Ok(())
    }

    /// Brackets hold a class of characters where they cannot hold an optional part.
    fn class(&mut self, cursor: &mut Cursor<'a>) -> Result<Option<Token>> {
        let (start, mut ahead) = (*cursor, *cursor);
        if !self.quotes() || !ahead.eat("[") {
            return Ok(None);
        }
        let is_negated = ahead.rest.starts_with('^');
        let inside =
            ahead.take_while(|letter| letter != ']' && letter != '\n' && (is_negated || !"[ ".contains(letter)));
        let is_name = self.defined.contains(bare_name(&mut cursor.over(inside)));
        let has_elements =
            inside.contains(['<', '⟨', '(', '{', 'ε']) || inside.contains(|letter| closing_quotes(letter).is_some());
        let is_list =
            !has_elements && !inside.is_empty() && inside.chars().all_unique() || matches!(inside, "'\"" | "\"'");
        let is_named = is_name && (inside.len() > 1 && !has_range(inside) || self.defined.contains(inside));
        if !ahead.eat("]")
            || !is_negated && (is_named || inside.starts_with(['<', '⟨']) || !has_range(inside) && !is_list)
        {
            return Ok(None);
        }
        *cursor = ahead;
        if inside.len() > 2 && inside.chars().all(char::is_alphabetic) {
            let message =
                Diagnostic::warning(format!("`{inside}` has no rule, so this is read as any one of its letters"));
            self.module
                .warnings
                .push(message.at(start.span_to(cursor)).help("if it is an optional part, give it a rule or quotes"));
        }
        let letters = Letters::of_class(inside)
            .ok_or_else(|| start.error("faulty range", "it must rise, between valid characters"))?;
        Ok(Some(Token::Letters(letters)))
    }

    fn token(&self, cursor: &mut Cursor<'a>) -> Result<Token> {
        if let Some(name) = self.bracketed_name(cursor) {
            return Ok(Token::Rule(Reference::local(name)));
        }
        if self.quotes() && cursor.peek().and_then(closing_quotes).is_some() {
            return Ok(Token::Word(quoted_terminal(cursor)?.to_owned()));
        }
        // Text without quotes has no other way to write a space.
        if cursor.eat("\" \"") || cursor.eat("' '") {
            return Ok(Token::Word(" ".to_owned()));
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
        let operator = cursor.next_char().and_then(|letter| self.operator(letter));
        // `"0"-"9"` is no exception but a range, in a notation that mgc does not have.
        if operator == Some(Token::Except) && start.follows(|letter| closing_quotes(letter).is_some()) {
            return Err(start.error(
                "this could be a range or an exception",
                "write a range as `[0-9]`, and an exception as `A - B`",
            ));
        } else if let Some(operator) = operator {
            return Ok(operator);
        }
        let ends = if self.quotes() { "<|;()[]{}*+?\"" } else { "<|;" };
        cursor.take_while(|letter| !(is_space(letter) || ends.contains(letter) || self.typeset && letter == '⟨'));
        match start.rest[..start.rest.len() - cursor.rest.len()].trim_end_matches(is_direction_mark) {
            "ε" => Ok(Token::Null),
            word if word.contains("::=") => Err(start.error("`::=` must follow one name in angle brackets", HELP)),
            word if self.quotes() && word.starts_with(',') => Err(start.error(
                "unexpected comma in a rule",
                "if it parts elements, as in ISO's EBNF, remove it; if it parts alternatives, write `|`; if it is text, quote it",
            )),
            word => match self.first_quote {
                Some(line) => Err(start.error(
                    format!("this file quotes its terminals, as on line {line}, but not this one"),
                    "put it in quotes, or give it a rule; a range is written as in `[0-9]`",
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
            '-' => Some(Token::Except),
            _ => punctuation(letter),
        }
    }
}
