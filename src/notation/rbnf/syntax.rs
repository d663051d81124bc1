//! The syntax of spell-out rules. Rules for fractions and negative numbers are skipped.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::model::error::{Diagnostic, Error, Result, SourceFile, Span};
use crate::model::limits::Limit;
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

/// Which part of the number a substitution spells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    Quotient,
    Remainder,
    Same,
}

/// What spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Using {
    OwnSet,
    Set(String),
    /// `>>>`: the rule before this one, whatever the number.
    PreviousRule,
    Digits,
}

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(String),
    Substitution(Operand, Using),
    /// `$(cardinal,one{…}other{…})$`
    Plural {
        ordinal: bool,
        forms: Vec<(String, String)>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct NumberRule {
    pub base: u64,
    pub divisor: u64,
    pub pieces: Vec<Piece>,
    pub span: Span,
}

impl NumberRule {
    pub fn substitutions(&self, operand: Operand) -> usize {
        self.pieces.iter().filter(|piece| matches!(piece, Piece::Substitution(own, _) if *own == operand)).count()
    }

    /// Whether it leaves the multiples of its divisor to the rule before it.
    pub fn rolls_back(&self) -> bool {
        self.substitutions(Operand::Remainder) > 0 && !self.base.is_multiple_of(self.divisor)
    }
}

/// The rules are in the order of their bases.
pub(super) struct RuleSet {
    /// With its `%`, or `%%` if it is private.
    pub name: String,
    pub rules: Vec<NumberRule>,
}

/// A rule set as it is written, in text or in XML.
pub(super) struct WrittenSet {
    pub name: String,
    pub span: Span,
    pub rules: Vec<WrittenRule>,
}

pub(super) struct WrittenRule {
    /// What stands before the colon.
    pub descriptor: Option<String>,
    pub text: String,
    pub span: Span,
}

/// The name that ICU gives a rule set without a heading.
pub(super) const UNNAMED: &str = "%default";
/// ICU makes no more in one rule, and prints any others as text.
const MOST_SUBSTITUTIONS: usize = 2;
const HELP: &str = "a rule is written as in `20: twenty[->>];`, under a heading such as `%spellout-numbering:`";

/// The white space that ICU skips.
fn is_gap(letter: char) -> bool {
    matches!(letter, '\t'..='\r' | ' ' | '\u{85}' | '\u{200e}' | '\u{200f}' | '\u{2028}' | '\u{2029}')
}

fn refusal(message: &str, span: &Span, help: &str) -> Error {
    Diagnostic::error(message).at(span.clone()).help(help).into()
}

/// Cuts a text into rule sets and rules.
pub(super) fn written(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Vec<WrittenSet>> {
    let mut sets: Vec<WrittenSet> = Vec::new();
    for (count, piece) in file.text.split_inclusive(';').enumerate() {
        reading.options.limits.check(Limit::Rules, count)?;
        let text = piece.strip_suffix(';');
        if text.is_none() && !piece.trim().is_empty() && piece.ends_with(is_gap) && !piece.trim_end().ends_with(':') {
            let message = Diagnostic::warning("the last rule has no `;`, so the space behind it is part of its text");
            reading.report(message.at(Cursor::new(file).span_of(piece.trim())));
        }
        reading.recover(statement(Cursor::new(file).over(text.unwrap_or(piece)), text.is_some(), &mut sets))?;
    }
    Ok(sets)
}

fn statement(mut cursor: Cursor<'_>, is_closed: bool, sets: &mut Vec<WrittenSet>) -> Result<()> {
    // A rule's own text may begin with a space that does not break.
    let skip = |cursor: &mut Cursor<'_>| {
        if cursor.rest.contains(':') {
            cursor.skip_space();
        } else {
            cursor.take_while(is_gap);
        }
    };
    skip(&mut cursor);
    // ICU reads past a second `;`, so an empty rule stands only behind a heading or a base value.
    if cursor.rest.is_empty() {
        return Ok(());
    }
    while cursor.peek() == Some('%') {
        let start = cursor;
        let heading = cursor.take_through(":").ok_or_else(|| start.error("a rule set's name must end in `:`", HELP))?;
        let name = heading.trim().trim_end_matches("@noparse").to_owned();
        sets.push(WrittenSet { name, span: cursor.span_of(heading), rules: Vec::new() });
        skip(&mut cursor);
    }
    if !is_closed && cursor.rest.trim().is_empty() {
        return Ok(());
    }
    let span = cursor.span_of(cursor.rest);
    if sets.is_empty() {
        sets.push(WrittenSet { name: UNNAMED.to_owned(), span: span.clone(), rules: Vec::new() });
    }
    let descriptor = cursor.take_through(":").map(|text| text.trim().to_owned());
    let begins_a_rule = |line: &Cursor<'_>| {
        line.rest.trim_start().starts_with(|first: char| first == '%' || first.is_ascii_digit())
            && line.rest.contains(':')
    };
    if let Some(next) = cursor.lines().skip(1).find(begins_a_rule) {
        return Err(next.over(next.rest.trim_start()).error("the rule before this one has no `;`", HELP));
    }
    if let Some(set) = sets.last_mut() {
        set.rules.push(WrittenRule { descriptor, text: cursor.rest.to_owned(), span });
    }
    Ok(())
}

impl WrittenRule {
    fn is_for_fractions(&self) -> bool {
        let letters = self.descriptor.as_deref().and_then(|text| text.chars().collect_tuple());
        matches!(letters, Some(('x', _, 'x' | '0') | ('0', _, 'x')))
    }

    fn is_for_whole_numbers(&self) -> bool {
        !self.is_for_fractions() && !matches!(self.descriptor.as_deref(), Some("-x" | "Inf" | "NaN"))
    }
}

/// The rule sets for whole numbers. One that spells the fractions of another has denominators for bases, and is left out.
pub(super) fn parse(written: &[WrittenSet], reading: &mut Reading<'_>) -> Result<Vec<RuleSet>> {
    let mut skipped = FxHashSet::from_iter(["%%lenient-parse", "%%post-process"]);
    for set in written {
        let parts = set
            .rules
            .iter()
            .filter(|rule| rule.is_for_fractions())
            .flat_map(|rule| rule.text.split(['>', '→']).skip(1));
        skipped.extend(parts.filter(|name| name.starts_with('%') && *name != set.name));
    }
    let (mut sets, mut names) = (Vec::new(), FxHashSet::default());
    for WrittenSet { name, span, rules } in written.iter().filter(|set| !skipped.contains(set.name.as_str())) {
        if !names.insert(name) {
            let message = Diagnostic::warning(format!("`{name}` is defined again, and only the first counts"));
            reading.report(message.at(span.clone()));
            continue;
        }
        let mut set = RuleSet { name: name.clone(), rules: Vec::new() };
        for rule in rules.iter().filter(|rule| rule.is_for_whole_numbers()) {
            reading.recover(add(rule, &mut set.rules))?;
        }
        sets.push(set);
    }
    Ok(sets)
}

fn add(WrittenRule { descriptor, text, span }: &WrittenRule, rules: &mut Vec<NumberRule>) -> Result<()> {
    let next = rules.last().map_or(0, |last| last.base + 1);
    let (base, divisor) = base_and_divisor(descriptor.as_deref().unwrap_or(&next.to_string())).ok_or_else(|| {
        refusal(
            "faulty base value",
            span,
            "only a number may stand before a rule's colon; this notation has no comments",
        )
    })?;
    if base < next {
        let help = "each base value must be above the one before; a rule with brackets takes up two";
        return Err(refusal("the rules are out of order", span, help));
    }
    let text = text.trim_start_matches(is_gap);
    let text = text.strip_prefix('\'').unwrap_or(text);
    let mut push = |base, text: &str| {
        pieces(text, span).map(|pieces| rules.push(NumberRule { base, divisor, pieces, span: span.clone() }))
    };
    let Some((before, rest)) = text.split_once('[') else { return push(base, text) };
    let (inside, after) = rest.split_once(']').ok_or_else(|| refusal("a `[` here is never closed", span, HELP))?;
    if before.contains([']', '|']) || after.contains(['[', '|']) {
        return Err(refusal("a rule may have one pair of brackets, and `|` only inside them", span, HELP));
    }
    let (with_remainder, without) = inside.split_once('|').unwrap_or((inside, ""));
    // ICU splits the rule before it gives it a base value, so without one of its own it has no short form.
    let has_short_form = descriptor.is_some() && base > 0 && base.is_multiple_of(divisor);
    if has_short_form {
        push(base, &[before, without, after].concat())?;
    }
    push(base + u64::from(has_short_form), &[before, with_remainder, after].concat())
}

/// `1000`, `1,000/100` or `1000>`.
/// The divisor is the highest power of the radix within the base, less one for each `>`.
fn base_and_divisor(descriptor: &str) -> Option<(u64, u64)> {
    let numbers = descriptor.trim_end_matches(['>', '→']);
    let number = |text: &str| {
        let digits = Some(text.replace([',', '.', ' '], "")).filter(|digits| !digits.starts_with(['+', '-']))?;
        u64::try_from(digits.parse::<i64>().ok()?).ok()
    };
    let (base, radix) = numbers.split_once('/').unwrap_or((numbers, "10"));
    base.strip_prefix(|first: char| first.is_ascii_digit())?;
    let (base, radix) = (number(base)?, number(radix).filter(|&radix| radix > 1)?);
    let lowered = u32::try_from(descriptor[numbers.len()..].chars().count()).ok()?;
    Some((base, radix.pow(base.checked_ilog(radix).unwrap_or(0).checked_sub(lowered)?)))
}

fn pieces(mut rest: &str, span: &Span) -> Result<Vec<Piece>> {
    let (mut pieces, mut text) = (Vec::new(), String::new());
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let operand = match letter {
            '<' | '←' => Some(Operand::Quotient),
            '>' | '→' => Some(Operand::Remainder),
            '=' => Some(Operand::Same),
            _ => None,
        };
        let opens = |operand| rest.starts_with(['%', '#', '0']) || rest.starts_with(letter) && operand != Operand::Same;
        let piece = if let Some(operand) = operand.filter(|&operand| opens(operand)) {
            let never_ends = || refusal("a substitution here never ends", span, &format!("close it with `{letter}`"));
            let inside;
            (inside, rest) = rest.split_once(letter).ok_or_else(never_ends)?;
            let using = match (inside, rest.strip_prefix(letter)) {
                (_, Some(_)) if operand == Operand::Quotient => {
                    return Err(refusal(
                        "a further `<` is only for the numerators of fractions",
                        span,
                        "write `<<` or `<%name<`",
                    ));
                }
                ("", Some(after)) if operand == Operand::Remainder => {
                    rest = after;
                    Using::PreviousRule
                }
                ("", _) => Using::OwnSet,
                (name, _) if name.starts_with('%') => Using::Set(name.to_owned()),
                _ => Using::Digits,
            };
            Piece::Substitution(operand, using)
        } else if letter == '$' && rest.starts_with('(') {
            let is_first = !pieces.iter().any(|piece| matches!(piece, Piece::Plural { .. }));
            let read = rest[1..].split_once(")$").and_then(|(inside, after)| Some((plural(inside)?, after)));
            let help = "a rule may have one, with only text in its forms, as in `$(cardinal,one{mile}other{miles})$`";
            let piece;
            (piece, rest) = read.filter(|_| is_first).ok_or_else(|| refusal("faulty plural", span, help))?;
            piece
        } else {
            text.push(letter);
            continue;
        };
        pieces.extend([Piece::Text(std::mem::take(&mut text)), piece]);
        if pieces.iter().filter(|piece| matches!(piece, Piece::Substitution(..))).count() > MOST_SUBSTITUTIONS {
            return Err(refusal(
                "a rule may have two substitutions at most",
                span,
                "move one into a rule set of its own",
            ));
        }
    }
    pieces.push(Piece::Text(text));
    Ok(pieces)
}

/// ICU would put digits for a `#` in a form, and read substitutions and quotes there in its own way.
fn plural(text: &str) -> Option<Piece> {
    let (kind, forms) = text.split_once(',').filter(|(kind, _)| matches!(*kind, "cardinal" | "ordinal"))?;
    let is_text = |text: &str| {
        !text.contains(['#', '{', '<', '>', '←', '→', '=']) && !text.contains("''") && !text.ends_with('\'')
    };
    let form = |form: &str| {
        let (class, text) = form.split_once('{').filter(|(_, text)| is_text(text))?;
        Some((class.trim().to_owned(), text.to_owned()))
    };
    let forms: Vec<(String, String)> = forms.trim_end().split_terminator('}').map(form).collect::<Option<_>>()?;
    forms.iter().any(|(class, _)| class == "other").then_some(Piece::Plural { ordinal: kind == "ordinal", forms })
}
