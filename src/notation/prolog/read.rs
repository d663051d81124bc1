//! The `prolog` notation as people type it: `[zig] :: [=c1, +zi, c2].` and `startCategory(c2).`
//!
//! Names may hold primes and `^`, which Prolog itself would refuse. A missing comma or full stop is
//! read past, with a warning. Kuhn puts the features in parentheses, perhaps with a meaning, and `_` for a space:
//! `[hundred_and] :: ([=c1, c2], abst(x, '1X+100'(x))).`

use std::sync::Arc;

use super::SIGNS;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::is_space;
use crate::notation::brackets;
use crate::notation::detect::{Evidence, Line};
use crate::notation::input;
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, features};

const HELP: &str = "an item is written as in `[zig] :: [=c1, +zi, c2].`";
const QUOTES: [char; 5] = ['\'', '"', '“', '„', '‘'];

struct Reader<'a, 'b, 'c> {
    cursor: Cursor<'a>,
    reading: &'b mut Reading<'c>,
    lexicon: Lexicon,
    start: Option<String>,
}

pub(crate) fn detect(line: Line<'_>) -> Option<Evidence> {
    let is_item = line.starts_with(&["["]) && line.text.contains("::") && !brackets::is_item(line.text);
    (is_item || line.starts_with(&[":-", "startCategory("])).then_some(Evidence::Syntax)
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let cursor = Cursor::new(file);
    // Prolog has no place for the joining text, so mgc writes it in a comment.
    let mut written = cursor
        .lines()
        .filter_map(|mut line| line.eat("%join ").then_some(line))
        .filter(|line| line.peek() == Some('"'));
    let written = written.next().map(|mut line| line.quoted(false)).transpose()?;
    let join = reading.options.join.clone().or(written).unwrap_or_else(|| " ".to_owned());
    let mut reader = Reader { cursor, reading, lexicon: Lexicon::joined_by(&join), start: None };
    while !reader.cursor.rest.is_empty() {
        let clause = reader.clause();
        if reader.reading.recover(clause)?.is_none() {
            reader.cursor.skip_line();
        }
        reader.reading.options.limits.check(Limit::Rules, reader.lexicon.items.len())?;
    }
    let Reader { mut lexicon, start, .. } = reader;
    let numbered = lexicon.items.iter().find(|item| input::is_numbered_empty(&item.exponent));
    if let Some(item) = numbered.filter(|_| !reading.options.numbered_empty) {
        let message = format!("`{}` looks like a numbered empty exponent, but is read as a word", item.exponent);
        let help = "to read `e1`, `e2` and so on as empty, pass --numbered-empty";
        reading.report(Diagnostic::warning(message).at(item.span.clone()).help(help));
    }
    input::legend::read(file, "%", &mut lexicon);
    reading.finish_lexicon(lexicon, start.as_deref(), file)
}

impl Reader<'_, '_, '_> {
    fn eat(&mut self, token: &str) -> Result<bool> {
        self.cursor.skip_comments("%")?;
        Ok(self.cursor.eat(token))
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        let before = self.cursor;
        if self.eat(token)? {
            return Ok(());
        }
        self.cursor = before;
        self.cursor.take_while(|letter| is_space(letter) && letter != '\n');
        Err(self.cursor.error(format!("expected `{token}`"), HELP))
    }

    fn clause(&mut self) -> Result<()> {
        if self.eat(":-")? {
            let directive = self.cursor;
            let end = self.cursor.rest.match_indices('.').find(|&(at, _)| {
                let (before, behind) = self.cursor.rest.split_at(at);
                before.ends_with(')') || behind[1..].chars().next().is_none_or(is_space)
            });
            self.cursor.take(end.map_or(self.cursor.rest.len(), |(at, _)| at + 1));
            return end.map(drop).ok_or_else(|| directive.error("this directive never ends", "end it with `).`"));
        }
        let start = self.cursor;
        if self.cursor.rest.is_empty() {
            return Ok(());
        } else if self.eat("startCategory")? {
            self.start_category(start)?;
        } else if self.cursor.rest.starts_with(char::is_lowercase) && !{ self.cursor }.skip_line().contains("::") {
            let message = Diagnostic::warning("this clause is no item, and is skipped").at(start.here());
            self.reading.report(message);
            while !self.cursor.rest.is_empty()
                && !self.cursor.skip_line().split('%').next().unwrap_or_default().trim_end().ends_with('.')
            {
                self.cursor.skip_space();
                if self.cursor.rest.starts_with('[') {
                    break;
                }
            }
            return Ok(());
        } else if self.is_adjunction() {
            let first = self.features()?;
            let on_the_left = self.eat(">>")?;
            if !on_the_left {
                self.expect("<<")?;
            }
            let rule = features::adjunction([first, self.features()?], on_the_left, &start)?;
            self.lexicon.adjunctions.push(rule);
        } else {
            self.item(start)?;
        }
        let end = self.cursor;
        if !self.eat(".")? {
            self.cursor = end;
            self.reading.report(
                Diagnostic::warning("a full stop is missing after this")
                    .at(start.span_to(&end))
                    .help("it is read as if it stood there"),
            );
        }
        self.cursor.take_while(|letter| is_space(letter) && letter != '\n');
        let rest = self.cursor.rest;
        if !rest.is_empty() && !["\n", "%", "/*", "[", ":-", "startCategory"].iter().any(|next| rest.starts_with(next))
        {
            let stray = self.cursor.skip_line();
            let message = Diagnostic::warning("stray text after the clause is skipped").at(self.cursor.span_of(stray));
            self.reading.report(message.help("a comment begins with `%`"));
        }
        Ok(())
    }

    /// Whether `>>` or `<<` follows the list that begins here.
    fn is_adjunction(&self) -> bool {
        let mut ahead = self.cursor;
        while let Some(letter) = ahead.peek().filter(|letter| !matches!(letter, ']' | '\n')) {
            // A quote behind a name is a prime.
            let opens_quote =
                matches!(letter, '\'' | '"') && ahead.follows(|last| is_space(last) || "[(,=+->".contains(last));
            if !opens_quote {
                ahead.next_char();
            } else if ahead.quoted(true).is_err() {
                return false;
            }
        }
        ahead.eat("]") && [">>", "<<"].iter().any(|sign| ahead.rest.trim_start_matches(is_space).starts_with(sign))
    }

    fn features(&mut self) -> Result<Vec<Feature>> {
        self.list(|reader| {
            let start = reader.cursor;
            let (sign, name) = features::signed(&mut reader.cursor, SIGNS, |cursor, has_sign| {
                cursor.skip_comments("%")?;
                let bracketed = has_sign && cursor.eat("(");
                let is_bare = !cursor.rest.starts_with(['\'', '"']);
                let name = atom(cursor)?;
                cursor.skip_comments("%")?;
                if bracketed && !cursor.eat(")") {
                    return Err(cursor.error("expected `)`", HELP));
                }
                Ok((name, is_bare))
            })?;
            if name.is_empty() {
                Err(start.error("this feature has no name", HELP))
            } else {
                Ok(reader.lexicon.feature(sign, &name))
            }
        })
    }

    fn start_category(&mut self, clause: Cursor<'_>) -> Result<()> {
        self.expect("(")?;
        let name = atom(&mut self.cursor)?;
        if self.eat("(")? {
            self.cursor.take_while(|letter| letter != ')' && letter != '\n');
            self.expect(")")?;
        }
        self.expect(")")?;
        if self.start.as_ref().is_some_and(|first| *first != name) && self.reading.options.start.is_none() {
            return Err(clause.error("a second start category", "keep one, or pick one with --start"));
        }
        self.start = Some(name);
        Ok(())
    }

    fn item(&mut self, start: Cursor<'_>) -> Result<()> {
        let words = self.words()?;
        self.expect("::")?;
        let is_kuhns = self.eat("(")?;
        let spelled = |(word, is_bare): (String, bool)| if is_bare && is_kuhns { word.replace('_', " ") } else { word };
        let words: Vec<String> = words.into_iter().map(spelled).filter(|word| !word.is_empty()).collect();
        let features = self.features()?;
        features::check_order(&features, &start)?;
        if features.is_empty() {
            return Err(start.error("this item has no features", HELP));
        }
        let mut meaning = Term::Nothing;
        if is_kuhns {
            if self.eat(",")? {
                self.cursor.skip_comments("%")?;
                meaning = input::linear::read(&mut self.cursor, self.reading)?;
            }
            self.expect(")")?;
        }
        let span = Some(start.span_to(&self.cursor));
        self.lexicon.items.push(Item { exponent: words.join(&self.lexicon.join), features, meaning, span });
        Ok(())
    }

    /// The words of an exponent, each with whether it is bare. A last bare word may end in a comma, as in `[mil,]`.
    fn words(&mut self) -> Result<Vec<(String, bool)>> {
        self.list(|reader| {
            let is_bare = !reader.cursor.rest.starts_with(QUOTES);
            let mut word = atom(&mut reader.cursor)?;
            if is_bare && reader.cursor.rest.starts_with(",]") {
                word.push_str(reader.cursor.take(1));
            }
            Ok((word, is_bare))
        })
    }

    fn list<T>(&mut self, element: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("[")?;
        let mut elements = Vec::new();
        while !self.eat("]")? {
            let comma = elements.is_empty() || self.eat(",")?;
            self.cursor.skip_comments("%")?;
            let start = self.cursor;
            elements.push(element(self)?);
            if !comma {
                let message = Diagnostic::warning("a comma is missing before this").at(start.span_to(&self.cursor));
                self.reading.report(message.help("it is read as if it stood there"));
            }
        }
        Ok(elements)
    }
}

fn atom(cursor: &mut Cursor<'_>) -> Result<String> {
    cursor.skip_comments("%")?;
    if cursor.rest.starts_with(QUOTES) {
        return cursor.quoted(true);
    }
    match cursor.take_while(|letter| !is_space(letter) && !",[]()%".contains(letter)) {
        "" => Err(cursor.error("expected a word or a feature", HELP)),
        bare @ ("::" | ".") => Err(cursor.over(bare).error("expected `]` before this", HELP)),
        bare => Ok(bare.to_owned()),
    }
}
