//! What ISO's EBNF and ABNF share: rules of the form `name = …`, and counts that stand before their element.

use std::path::Path;
use std::sync::Arc;

use super::{Bracket, Token};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::notation::Format;
use crate::notation::detect::{Evidence, Line};

pub(crate) fn detect(line: Line<'_>) -> Option<Evidence> {
    let (name, rest) = line.text.split_once('=').unwrap_or((line.text, ">"));
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|letter| letter.is_alphanumeric() || letter.is_whitespace() || "_-".contains(letter));
    (is_name && !rest.starts_with(['>', '='])).then_some(Evidence::Trace)
}

/// The text without its comments, and with `""` for each quoted terminal. ABNF has only double quotes.
pub(super) fn outline(text: &str, format: Format) -> String {
    let skipped: &[(&str, &str, &str)] = match format {
        Format::Abnf => &[("\"", "\"", "\"\""), (";", "\n", "\n")],
        _ => &[
            ("\"", "\"", "\"\""),
            ("'", "'", "\"\""),
            ("(*", "*)", " "),
            ("/*", "*/", " "),
            ("//", "\n", "\n"),
            ("#", "\n", "\n"),
        ],
    };
    let (mut outline, mut rest) = (String::new(), text);
    while let Some(letter) = rest.chars().next() {
        rest = match skipped.iter().find(|(opener, ..)| rest.starts_with(opener)) {
            Some((opener, closer, stand_in)) => {
                outline.push_str(stand_in);
                rest[opener.len()..].split_once(closer).map_or("", |(_, after)| after)
            }
            None => {
                outline.push(letter);
                &rest[letter.len_utf8()..]
            }
        };
    }
    outline
}

/// Whether the first thing outside comments is `name =`.
pub(crate) fn begins_with_equation(file: &SourceFile) -> bool {
    let begins = |format| detect(Line { text: outline(&file.text, format).trim_start(), opens_file: true }).is_some();
    begins(Format::Abnf) || begins(Format::Bnf)
}

/// They differ in their signs, and in that an ABNF string matches in either case.
pub(crate) fn abnf_or_bnf(file: &Arc<SourceFile>, path: Option<&Path>) -> Result<Format> {
    let outline = outline(&file.text, Format::Abnf);
    let words = || outline.split(|letter: char| letter.is_whitespace() || "()[]=".contains(letter));
    let has_count = |word: &str| {
        let element = word.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '*');
        element.len() < word.len() && element.starts_with(|first: char| first.is_alphabetic() || first == '"')
    };
    let ends_rules =
        file.text.lines().filter(|line| line.trim_end().ends_with([';', '.']) && !line.contains(" ; ")).count();
    let shows_ebnf = outline.contains(['|', ',', '{', '\''])
        || outline.contains("(* ")
        || 2 * ends_rules >= outline.matches('=').count();
    let shows_abnf = outline.contains('/') || words().any(|word| word.starts_with('%') || has_count(word));
    match path.and_then(Format::of_ending) {
        _ if shows_ebnf != shows_abnf => Ok(if shows_abnf { Format::Abnf } else { Format::Bnf }),
        Some(named @ (Format::Abnf | Format::Bnf)) => Ok(named),
        _ if outline.contains(['|', ',']) => Ok(Format::Bnf),
        _ if outline.contains('%') => Ok(Format::Abnf),
        _ => {
            let message = format!("{} could be EBNF or ABNF, whose strings match in either case", file.name);
            Err(Diagnostic::error(message).help("choose with --from bnf or --from abnf").into())
        }
    }
}

/// The tokens of a rule, in which each count is moved behind its element.
#[derive(Default)]
pub(super) struct Counted {
    tokens: Vec<(Token, Span)>,
    count: Option<(Token, Span)>,
    /// For each open bracket, the count before it.
    open: Vec<Option<(Token, Span)>>,
}

impl Counted {
    pub fn count_next(&mut self, least: usize, most: Option<usize>, span: Span) -> Result<()> {
        self.check()?;
        if most.is_some_and(|most| most < least) {
            return Err(super::faulty("faulty repeat", &span, "the smaller count comes first"));
        }
        self.count = Some((Token::Repeat { least, most }, span));
        Ok(())
    }

    pub fn push(&mut self, token: Token, span: Span) -> Result<()> {
        let count = match token {
            Token::Open(_) => {
                self.open.push(self.count.take());
                None
            }
            Token::Close(_) => self.check().map(|()| self.open.pop().flatten())?,
            Token::Bar | Token::Except | Token::Repeat { .. } => self.check().map(|()| None)?,
            _ => self.count.take(),
        };
        self.tokens.extend(std::iter::once((token, span)).chain(count));
        Ok(())
    }

    /// Turns the `{ x }` at the end into `( x )+`.
    pub fn repeat_at_least_once(&mut self) {
        let Some((_, span)) = self.tokens.last().cloned() else { return };
        let mut depth = 0;
        for (token, _) in self.tokens.iter_mut().rev() {
            let is_outermost = depth == usize::from(matches!(token, Token::Open(_)));
            match token {
                Token::Close(_) => depth += 1,
                Token::Open(_) => depth -= 1,
                _ => continue,
            }
            if let (true, Token::Open(bracket @ Bracket::Repeated) | Token::Close(bracket @ Bracket::Repeated)) =
                (is_outermost, token)
            {
                *bracket = Bracket::Group;
            }
            if depth == 0 {
                break;
            }
        }
        self.tokens.push((Token::Repeat { least: 1, most: None }, span));
    }

    pub fn last(&self) -> Option<&Token> {
        self.tokens.last().map(|(token, _)| token).filter(|_| self.count.is_none())
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    fn check(&self) -> Result<()> {
        self.count.as_ref().map_or(Ok(()), |(_, span)| {
            Err(super::faulty(
                "this count has nothing to repeat",
                span,
                "it stands before its element; a terminal stands in quotes",
            ))
        })
    }

    pub fn finish(self) -> Result<Vec<(Token, Span)>> {
        self.check().map(|()| self.tokens)
    }
}
