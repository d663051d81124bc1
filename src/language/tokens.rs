//! Text as tokens: the words that other parsers take, parted by spaces.
//!
//! An exponent is cut at the joining text, and each word is escaped. The escapes are those of the
//! strictest target, so one line of tokens serves every export. No two words share a token.
//!
//! ```text
//! " hodźin"  →  _hodźin        "forty-"  →  forty~        "9:30"  →  9%3A30
//! ```

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfc;

use crate::model::grammar::{Grammar, terminals_in};
use crate::model::ids::{Names, Terminal};
use crate::model::lexicon::Lexicon;
use crate::model::text::{is_invisible, is_space};
use crate::model::tuples::TupleGrammar;

/// What stands between tokens.
pub(crate) const SEPARATOR: &str = " ";

/// The tokens of one exponent or terminal.
pub(crate) fn of(text: &str, join: &str) -> Vec<String> {
    terminals_in(text, join).into_iter().map(escaped).collect()
}

/// Reading would normalize a token, as by putting an accent on the `A` of `%3A`. Such a one is spelled in ASCII.
fn escaped(word: &str) -> String {
    let token = spelled(word, false);
    if is_nfc(&token) { token } else { spelled(word, true) }
}

fn spelled(word: &str, in_ascii: bool) -> String {
    let mut token = String::with_capacity(word.len());
    for letter in word.chars() {
        // A leading ε reads as the empty word, and a leading accent would sit on the separator.
        let opens_badly = token.is_empty() && (letter == 'ε' || is_combining_mark(letter));
        let is_unsafe = is_space(letter) || is_invisible(letter) || in_ascii && !letter.is_ascii();
        match letter {
            ' ' => token.push('_'),
            '-' => token.push('~'),
            _ if opens_badly || "_~%+=:".contains(letter) || is_unsafe => {
                token.extend(letter.to_string().bytes().map(|byte| format!("%{byte:02X}")));
            }
            _ => token.push(letter),
        }
    }
    token
}

/// Whether every string of the lexicon is its own line of tokens.
pub(crate) fn are_its_words(lexicon: &Lexicon) -> bool {
    lexicon.join == SEPARATOR
        && lexicon.items.iter().all(|item| of(&item.exponent, SEPARATOR).join(SEPARATOR) == item.exponent)
}

/// The lexicon whose strings are the tokens of this one's derivations.
pub(crate) fn lexicon(source: &Lexicon) -> Lexicon {
    let mut lexicon = source.clone();
    for item in &mut lexicon.items {
        item.exponent = of(&item.exponent, &source.join).join(SEPARATOR);
    }
    SEPARATOR.clone_into(&mut lexicon.join);
    lexicon
}

/// The grammar whose strings are the tokens of this one's derivations.
pub(crate) fn grammar(source: &Grammar) -> Grammar {
    Grammar { terminals: terminals(&source.terminals, &source.join), join: SEPARATOR.to_owned(), ..source.clone() }
}

/// The same for a multiple context-free grammar.
pub(crate) fn tuples(source: &TupleGrammar) -> TupleGrammar {
    TupleGrammar { terminals: terminals(&source.terminals, &source.join), join: SEPARATOR.to_owned(), ..source.clone() }
}

fn terminals(source: &Names<Terminal>, join: &str) -> Names<Terminal> {
    let mut terminals = Names::default();
    for (old, text) in source.iter() {
        let new = terminals.intern(&of(text, join).join(SEPARATOR));
        debug_assert_eq!(old, new, "no two terminals have the same tokens");
    }
    terminals
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn only_what_a_target_cannot_spell_is_escaped() {
        let words = [" hodźin", "forty-", "9:30", "a_b", "εε", "a\u{a0}b"];
        assert_eq!(words.map(escaped), ["_hodźin", "forty~", "9%3A30", "a%5Fb", "%CE%B5ε", "a%C2%A0b"]);
    }

    #[test]
    fn no_two_exponents_have_the_same_tokens() {
        let letters = [" ", "_", "-", "~", "%", "5F", "7E", "ε", ""];
        let texts = itertools::iproduct!(letters, letters, letters).map(|(a, b, c)| [a, b, c].concat());
        let texts = texts.unique().collect_vec();
        for join in ["", " ", "-"] {
            assert!(texts.iter().map(|text| of(text, join).join(SEPARATOR)).all_unique());
        }
    }
}
