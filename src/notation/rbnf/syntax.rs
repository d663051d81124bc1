//! The syntax of spell-out rules. Rules for fractions and negative numbers are skipped.

use std::sync::Arc;

use crate::model::error::{Diagnostic, Result, SourceFile, Span};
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
    pub name: String,
    pub public: bool,
    pub rules: Vec<NumberRule>,
}

const HELP: &str = "a rule is written as in `20: twenty[->>];`, under a heading such as `%spellout-numbering:`";

pub(super) fn parse(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Vec<RuleSet>> {
    let mut sets: Vec<RuleSet> = Vec::new();
    for (count, text) in file.text.split(';').enumerate() {
        reading.options.limits.check(Limit::Rules, count)?;
        reading.recover(statement(Cursor::new(file).over(text), &mut sets))?;
    }
    Ok(sets)
}

fn statement(mut cursor: Cursor<'_>, sets: &mut Vec<RuleSet>) -> Result<()> {
    cursor.skip_space();
    while cursor.peek() == Some('%') {
        let start = cursor;
        let heading = cursor.take_through(":").ok_or_else(|| start.error("a rule set's name must end in `:`", HELP))?;
        sets.push(RuleSet {
            name: heading.trim_start_matches('%').trim().to_owned(),
            public: !heading.starts_with("%%"),
            rules: Vec::new(),
        });
        cursor.skip_space();
    }
    if cursor.rest.is_empty() {
        return Ok(());
    }
    let set = sets.last_mut().ok_or_else(|| cursor.error("this rule is in no rule set", HELP))?;
    let (start, span) = (cursor, cursor.span_of(cursor.rest));
    let descriptor = cursor.take_through(":").map(str::trim);
    if matches!(set.name.as_str(), "lenient-parse" | "post-process")
        || descriptor.is_some_and(|text| text.contains('x') || matches!(text, "Inf" | "NaN"))
    {
        return Ok(());
    }
    let after_last = set.rules.last().map_or(0, |last| last.base + 1);
    let (base, divisor) = base_and_divisor(descriptor.unwrap_or(&after_last.to_string()))
        .ok_or_else(|| start.error("faulty base value", HELP))?;
    if set.rules.last().is_some_and(|last| base < last.base) {
        return Err(start.error("the rules are out of order", "list them by rising base value"));
    }
    cursor.take_while(|letter| letter.is_ascii_whitespace());
    cursor.eat("'");
    let begins_a_rule = |line: &Cursor<'_>| {
        line.rest.trim_start().starts_with(|first: char| first == '%' || first.is_ascii_digit())
            && line.rest.contains(':')
    };
    if let Some(next) = cursor.lines().skip(1).find(begins_a_rule) {
        return Err(next.over(next.rest.trim_start()).error("the rule before this one has no `;`", HELP));
    }
    let rule = |base, parts: &[&str]| -> Result<NumberRule> {
        let mut pieces = Vec::new();
        parts.iter().try_for_each(|part| read_pieces(cursor.over(part), &mut pieces))?;
        Ok(NumberRule { base, divisor, pieces, span: span.clone() })
    };
    let Some((before, rest)) = cursor.rest.split_once('[') else {
        set.rules.push(rule(base, &[cursor.rest])?);
        return Ok(());
    };
    let (inside, after) = rest
        .split_once(']')
        .ok_or_else(|| Diagnostic::error("a `[` here is never closed").at(span.clone()).help(HELP))?;
    let (with_remainder, without) = inside.split_once('|').unwrap_or((inside, &inside[..0]));
    let has_short_form = base > 0 && base.is_multiple_of(divisor);
    if has_short_form {
        set.rules.push(rule(base, &[before, without, after])?);
    }
    set.rules.push(rule(base + u64::from(has_short_form), &[before, with_remainder, after])?);
    Ok(())
}

/// `1000`, `1,000/100` or `1000>`.
/// The divisor is the highest power of the radix within the base, less one for each `>`.
fn base_and_divisor(descriptor: &str) -> Option<(u64, u64)> {
    let numbers = descriptor.trim_end_matches(['>', '→']);
    let number =
        |text: &str| text.replace([',', '.', ' '], "").parse::<i64>().ok().and_then(|value| u64::try_from(value).ok());
    let (base, radix) = numbers.split_once('/').unwrap_or((numbers, "10"));
    let (base, radix) = (number(base)?, number(radix).filter(|&radix| radix > 1)?);
    let lowered = u32::try_from(descriptor[numbers.len()..].chars().count()).ok()?;
    Some((base, radix.pow(base.checked_ilog(radix).unwrap_or(0).checked_sub(lowered)?)))
}

fn read_pieces(mut cursor: Cursor<'_>, pieces: &mut Vec<Piece>) -> Result<()> {
    let mut text = String::new();
    loop {
        let start = cursor;
        let Some(letter) = cursor.next_char() else { break };
        let operand = match letter {
            '<' | '←' => Some(Operand::Quotient),
            '>' | '→' => Some(Operand::Remainder),
            '=' => Some(Operand::Same),
            _ => None,
        };
        let opens = |operand| {
            cursor.rest.starts_with(['%', '#', '0']) || cursor.peek() == Some(letter) && operand != Operand::Same
        };
        let piece = if let Some(operand) = operand.filter(|&operand| opens(operand)) {
            let closing = letter.to_string();
            let using = match cursor
                .take_through(&closing)
                .ok_or_else(|| start.error("this substitution never ends", format!("close it with `{letter}`")))?
            {
                "" if operand == Operand::Remainder && cursor.eat(&closing) => Using::PreviousRule,
                "" => Using::OwnSet,
                name if name.starts_with('%') => Using::Set(name.trim_start_matches('%').to_owned()),
                _ => Using::Digits,
            };
            Piece::Substitution(operand, using)
        } else if letter == '$' && cursor.eat("(") {
            let plural = cursor.take_through(")$").and_then(plural);
            plural.ok_or_else(|| start.error("faulty plural", "write it as in `$(cardinal,one{mile}other{miles})$`"))?
        } else {
            text.push(letter);
            continue;
        };
        pieces.extend([Piece::Text(std::mem::take(&mut text)), piece]);
    }
    pieces.push(Piece::Text(text));
    Ok(())
}

fn plural(text: &str) -> Option<Piece> {
    let (kind, forms) = text.split_once(',').filter(|(kind, _)| matches!(*kind, "cardinal" | "ordinal"))?;
    let forms = forms
        .trim_end()
        .split_terminator('}')
        .map(|form| form.split_once('{').map(|(class, text)| (class.trim().to_owned(), text.to_owned())));
    let forms: Vec<(String, String)> = forms.collect::<Option<_>>()?;
    forms.iter().any(|(class, _)| class == "other").then_some(Piece::Plural { ordinal: kind == "ordinal", forms })
}
