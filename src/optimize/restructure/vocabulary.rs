//! What the source says its words mean, and so which meanings a linguist can explain.
//!
//! Meanings can be shifted and scaled without changing what any whole string means: `Viertel => 5`
//! under a rule that adds 10. No measure of size rules that out, so the search is forbidden to do it.

use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::model::grammar::Grammar;
use crate::model::meaning::Term;
use crate::model::text::is_sign;

/// A rule of the source without a non-terminal.
#[derive(Default)]
pub(crate) struct Lexeme {
    /// What the source's rules with just this text mean.
    pub meanings: Vec<Term>,
    /// Whether it may stand beside a slot and add nothing to its meaning: if it means zero, or does so in the source.
    may_add_nothing: bool,
}

impl Lexeme {
    /// Whether a rule with this text and no other may have this meaning.
    pub fn allows(&self, meaning: &Term, has_slots: bool) -> bool {
        if has_slots {
            self.may_add_nothing || !matches!(meaning, Term::Slot(_))
        } else {
            self.meanings.contains(meaning)
        }
    }
}

#[derive(Default)]
pub(crate) struct Vocabulary {
    pub lexemes: Vec<Lexeme>,
    /// By their text, without the spaces around it.
    places: FxHashMap<String, usize>,
    /// For a table: the factors and addends that a word may bring to a rule, by its letters.
    arithmetic: Option<FxHashMap<String, Vec<(BigInt, BigInt)>>>,
}

/// A text without its spaces and other signs.
fn letters(text: &str) -> String {
    text.replace(is_sign, "")
}

/// The factor and the addend of a rule with a slot, unless its meaning is no sum.
fn arithmetic_of(meaning: &Term) -> Option<(BigInt, BigInt)> {
    match meaning {
        Term::Slot(_) => Some((1.into(), 0.into())),
        Term::Sum(_) => meaning.factor_and_addend(),
        _ => None,
    }
}

impl Vocabulary {
    /// `rows` is the table that the source was learned from.
    pub fn of(source: &Grammar, rows: Option<&Grammar>) -> Self {
        let mut own = Self::of_words(source);
        let Some(rows) = rows else { return own };
        let mut arithmetic: FxHashMap<String, Vec<(BigInt, BigInt)>> = FxHashMap::default();
        let as_a_number = |number: &BigInt| [(number.clone(), 0.into()), (1.into(), number.clone())];
        arithmetic.insert(String::new(), vec![(1.into(), 0.into())]);
        for rule in &rows.rules {
            let (text, Term::Int(number)) = (rows.spell(&rule.rhs), &rule.meaning) else { continue };
            arithmetic.entry(letters(&text)).or_default().extend(as_a_number(number));
            own.lexeme(text).meanings.push(rule.meaning.clone());
        }
        for rule in &source.rules {
            let (word, Some((factor, addend))) = (letters(&source.spell(&rule.rhs)), arithmetic_of(&rule.meaning))
            else {
                continue;
            };
            if factor > 1.into() && !word.is_empty() {
                arithmetic.entry(word.clone()).or_default().extend(as_a_number(&factor));
            }
            arithmetic.entry(word).and_modify(|known| known.push((factor, addend)));
        }
        Self { arithmetic: Some(arithmetic), ..own }
    }

    fn lexeme(&mut self, text: String) -> &mut Lexeme {
        let place = *self.places.entry(text).or_insert(self.lexemes.len());
        self.lexemes.resize_with(self.lexemes.len().max(place + 1), Lexeme::default);
        &mut self.lexemes[place]
    }

    pub fn is_of_a_table(&self) -> bool {
        self.arithmetic.is_some()
    }

    /// Whether a rule with slots and this text may have this meaning. In a table, a row or a base multiplies by its
    /// own value or adds it, and a space does neither.
    pub fn allows_arithmetic(&self, text: &str, meaning: &Term) -> bool {
        let known = self.arithmetic.as_ref().and_then(|arithmetic| arithmetic.get(&letters(text)));
        known.zip(arithmetic_of(meaning)).is_none_or(|(known, own)| known.contains(&own))
    }

    fn of_words(source: &Grammar) -> Self {
        let mut own = Self::default();
        let texts = source.rules.iter().map(|rule| (rule, source.spell(&rule.rhs).trim().to_owned()));
        let (words, others): (Vec<_>, Vec<_>) = texts.partition(|(rule, _)| rule.slots().next().is_none());
        for (rule, text) in words.iter().filter(|(rule, text)| !text.is_empty() && !rule.meaning.is_nothing()) {
            let lexeme = own.lexeme(text.clone());
            lexeme.meanings.push(rule.meaning.clone());
            lexeme.may_add_nothing |= rule.meaning == Term::int(0);
        }
        // A word that the source also has without a meaning may go on having none.
        for (rule, text) in words.iter().chain(&others) {
            match (own.place(text), &rule.meaning) {
                (Some(place), Term::Slot(_)) => own.lexemes[place].may_add_nothing = true,
                (Some(place), Term::Nothing) if rule.slots().next().is_none() => {
                    own.lexemes[place].meanings.push(Term::Nothing);
                }
                _ => {}
            }
        }
        own
    }

    /// Whether the constant in `meaning` is what `text` means in the source, or zero for no text. `None` if that is unknown.
    pub fn is_kept(&self, text: &str, meaning: &Term) -> Option<bool> {
        let constant = Term::Int(meaning.polynomial().remove(&Vec::new()).unwrap_or_default());
        if text.trim().is_empty() {
            return Some(constant == Term::int(0));
        }
        Some(self.lexemes[self.place(text)?].meanings.contains(&constant))
    }

    /// The place of a text among the lexemes.
    pub fn place(&self, text: &str) -> Option<usize> {
        self.places.get(text.trim()).copied()
    }
}

/// Whether `part`, made up as a part of the meanings `wholes`, subtracts only what one of them does.
pub(crate) fn is_natural(part: &Term, wholes: &[&Term]) -> bool {
    let (constants, multiples) = subtracted(part);
    wholes.iter().map(|whole| subtracted(whole)).any(|(own_constants, own_multiples)| {
        multiples <= own_multiples && constants.iter().all(|constant| own_constants.contains(constant))
    })
}

/// The negative constants in a term, and the number of its negative multiples.
fn subtracted(term: &Term) -> (Vec<BigInt>, usize) {
    let (mut constants, mut multiples) = (Vec::new(), 0);
    term.any(&mut |part| {
        if matches!(part, Term::Int(_) | Term::Sum(_)) {
            for (factors, value) in part.polynomial().into_iter().filter(|(_, value)| value.is_negative()) {
                if factors.is_empty() { constants.push(value) } else { multiples += 1 }
            }
        }
        false
    });
    (constants, multiples)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, ReadOptions};

    fn vocabulary() -> Vocabulary {
        let text = "S -> M 'vor' => $1 - 1\nM -> 'Viertel ' => 15 | 'zehn' => 10";
        Vocabulary::of(&Document::from_text(text, &ReadOptions::default()).unwrap().grammar().unwrap(), None)
    }

    #[test]
    fn a_word_keeps_its_meaning_and_is_never_the_identity() {
        let vocabulary = vocabulary();
        let quarter = &vocabulary.lexemes[vocabulary.place("Viertel").unwrap()];
        assert!(quarter.allows(&Term::int(15), false) && !quarter.allows(&Term::int(5), false));
        assert!(quarter.allows(&Term::int(15).plus(1, &Term::Slot(0)), true) && !quarter.allows(&Term::Slot(0), true));
    }

    #[test]
    fn a_part_subtracts_only_what_its_whole_does() {
        let shifted = |by: i32| Term::int(by).plus(1, &Term::Slot(0));
        assert!(is_natural(&shifted(7), &[&Term::int(12)]) && is_natural(&shifted(-1), &[&shifted(11), &shifted(-1)]));
        assert!(!is_natural(&shifted(-1), &[&shifted(0)]));
        assert!(!is_natural(&Term::int(12).plus(-1, &Term::Slot(0)), &[&Term::int(12)]));
    }
}
