//! Warns where a word is read as text, as its notation demands, but was likely meant as something else.

use itertools::Itertools;

use super::{Definition, Module, Token};
use crate::model::error::{Diagnostic, Span};
use crate::model::text::is_space;
use crate::notation::input::quotes;

/// An unquoted word, with what stands before it.
struct Word<'a> {
    text: &'a str,
    span: &'a Span,
    previous: Option<&'a (Token, Span)>,
}

/// A test, what such a word is read as, and what to write instead.
type Slip = (fn(&Word<'_>) -> bool, &'static str, &'static str);

const IN_BNF: [Slip; 6] = [
    (
        |word| word.text.contains(['[', '{', '(', '*', '+', '?']),
        "brackets and `* + ?` are read as text",
        "to use them as operators, put the terminals in quotes",
    ),
    (
        |word| {
            ["#", ";", "//", "/*"].iter().any(|opener| word.text.starts_with(opener))
                || ["--", "%"].contains(&word.text)
        },
        "this is read as text and begins no comment",
        "give a comment a line of its own, behind `#`",
    ),
    (
        |word| word.text.contains("..") || word.text.contains('…') || is_range(word.text),
        "this is read as text and not as a range",
        "list every alternative",
    ),
    (
        |word| ["λ", "ϵ", "∅", "epsilon", "eps", "empty", "null"].contains(&word.text.to_lowercase().as_str()),
        "this is read as text and not as the empty string",
        "write the empty string as `ε`",
    ),
    (
        |word| match word.previous {
            Some((Token::Rule(_), name)) if begins_line(name) && ["=", ":=", ":", "->", "→"].contains(&word.text) => {
                true
            }
            previous => begins_line(word.span) && previous.is_some_and(|(token, _)| *token != Token::Bar),
        },
        "this line is read as more text of the rule above",
        "a rule begins with `<name> ::=`, and a comment with `#`",
    ),
    (
        |word| matches!(word.text, "." | "\\") && ends_line(word.span),
        "this is read as text and not as the end of the line",
        "a rule needs no mark to end or to go on",
    ),
];

const IN_SPEECH: [Slip; 8] = [
    (
        |word| word.text.split_once("..").is_some_and(|(low, _)| low.parse::<i64>().is_ok()),
        "this is read as one word; it is a range only in Rhasspy",
        "list the number words; if the word is meant, put it in quotes",
    ),
    (
        // A time such as `9:30` is a word.
        |word| word.text.split_once(':').is_some_and(|(front, _)| front.parse::<u64>().is_err()),
        "this is read as one word; only Rhasspy takes `word:value` as a substitution",
        "remove the colon and the value; if the word is meant, put it in quotes",
    ),
    (
        |word| word.text.strip_prefix('$').is_some_and(|name| name.starts_with(char::is_alphabetic)),
        "this is read as a word; only Rhasspy takes `$slot` as a list of words",
        "write a rule for it, and refer to that as `<slot>`; if the word is meant, put it in quotes",
    ),
    (
        |word| {
            let number = word.text.strip_prefix('/').or(word.text.strip_suffix('/'));
            number.is_some_and(|number| {
                number.trim_start_matches(['-', '.']).starts_with(|first: char| first.is_ascii_digit())
            })
        },
        "this is read as a word and not as a weight",
        "a weight is a number between slashes, as in `/0.5/`; if the word is meant, put it in quotes",
    ),
    (
        |word| {
            let after = word.span.file.text[word.span.range.start..].strip_prefix('#').unwrap_or_default();
            after.strip_prefix(' ').unwrap_or(after).starts_with(char::is_alphabetic)
        },
        "this is read as a word and begins no comment",
        "a comment begins with `//`; if the word is meant, put it in quotes",
    ),
    (
        |word| word.text.ends_with('?') && (word.text != "?" || before(word.span).ends_with(['>', ')', ']'])),
        "this `?` is read as text",
        "what is optional stands in `[ ]`; if the word is meant, put it in quotes",
    ),
    (
        |word| word.text.contains(['｜', '（', '）', '［', '］', '＜', '＞', '；']),
        "a full-width sign is read as part of this word",
        "write operators in ASCII; if the word is meant, put it in quotes",
    ),
    (
        |word| word.text == "\\" && ends_line(word.span),
        "this backslash is read as a word",
        "a rule goes on until its `;`, so remove it",
    ),
];

fn before(span: &Span) -> &str {
    &span.file.text[..span.range.start]
}

fn begins_line(span: &Span) -> bool {
    before(span).trim_end_matches(|letter| is_space(letter) && letter != '\n').ends_with('\n')
}

fn ends_line(span: &Span) -> bool {
    span.file.text[span.range.end..].chars().take_while(|&letter| letter != '\n').all(is_space)
}

/// `0-9` or `a-z`.
fn is_range(text: &str) -> bool {
    text.chars().collect_tuple().is_some_and(|(low, dash, high)| dash == '-' && low.is_alphanumeric() && low < high)
}

/// The first place of each slip.
fn found<'a>(module: &'a Module, slips: &'a [Slip], lead: &'a str) -> impl Iterator<Item = Diagnostic> {
    let words = |Definition { tokens, .. }: &'a Definition| {
        tokens.iter().enumerate().filter_map(|(at, (token, span))| match token {
            // A quoted word is longer in the file than it is.
            Token::Word(text) if text.len() == span.range.len() => {
                Some(Word { text, span, previous: at.checked_sub(1).map(|at| &tokens[at]) })
            }
            _ => None,
        })
    };
    slips.iter().filter_map(move |(test, what, help)| {
        let word = module.definitions.iter().flat_map(words).find(test)?;
        Some(Diagnostic::warning(format!("{lead}{what}")).at(word.span.clone()).help(*help))
    })
}

pub(super) fn in_bnf(module: &Module) -> impl Iterator<Item = Diagnostic> {
    found(module, &IN_BNF, "no terminal is quoted, so ")
}

pub(super) fn in_speech(module: &Module) -> impl Iterator<Item = Diagnostic> {
    found(module, &IN_SPEECH, "").chain(mixed_quotes(module))
}

pub(super) fn in_quoted_bnf(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let mut tokens = module.definitions.iter().flat_map(|definition| &definition.tokens);
    let escaped = tokens.find(|(token, _)| {
        let has_escape =
            |text: &str| text.split('\\').skip(1).any(|after| after.starts_with(['n', 't', 'r', 'u', 'x']));
        matches!(token, Token::Word(text) if has_escape(text) || text.contains("\\\\"))
    });
    let warning = escaped.map(|(_, span)| {
        let message = Diagnostic::warning("BNF has no escapes, so this backslash is read as text").at(span.clone());
        message.help("write the character itself, or its code outside the quotes, as in `#xA`")
    });
    warning.into_iter().chain(mixed_quotes(module))
}

fn mixed_quotes(module: &Module) -> impl Iterator<Item = Diagnostic> {
    let tokens = module.definitions.iter().flat_map(|definition| &definition.tokens);
    tokens.filter(|(token, _)| matches!(token, Token::Word(_))).filter_map(|(_, span)| quotes::mixed(span.clone()))
}

/// For a tag in plain braces, with its braces.
pub(super) fn in_tag(tag: Span) -> Option<Diagnostic> {
    let inside = &tag.file.text[tag.range.start + 1..tag.range.end - 1];
    let is_count = |text: &str| text.trim().parse::<usize>().is_ok();
    let (message, help) = if inside.matches('{').count() > inside.matches('}').count() {
        ("this tag runs over the start of another", "is a `}` missing? All up to the next one is dropped")
    } else if inside.split_once(',').is_some_and(|(least, most)| is_count(least) && (most.is_empty() || is_count(most)))
    {
        ("this is read as a tag and not as a repeat", "JSGF has `*`, `+` and `[ ]`, and SRGS has `<2-3>`")
    } else {
        return None;
    };
    Some(Diagnostic::warning(message).at(tag).help(help))
}

/// For a quoted word, with its quotes.
pub(super) fn in_quotes(word: Span) -> Option<Diagnostic> {
    let runs_on = before(&word).ends_with(char::is_alphanumeric) && word.file.text[word.range.clone()].contains('|');
    let help = "to keep the alternatives apart, remove the quote or escape it inside quotes";
    runs_on.then(|| Diagnostic::warning("all from this quote to the next is read as one word").at(word).help(help))
}

/// For the spaces and comments between two statements.
pub(super) fn in_comments(comments: Span) -> Option<Diagnostic> {
    let opens = |part: &str| part.lines().filter(|line| line.trim_start().starts_with("/*")).count();
    let runs_on = comments.file.text[comments.range.clone()].split("*/").any(|part| opens(part) > 1);
    let help = "is a `*/` missing? All up to the next one is skipped";
    runs_on.then(|| Diagnostic::warning("a comment here runs over the start of another").at(comments).help(help))
}
