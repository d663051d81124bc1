//! Finds the strings of a language in running text: the longest from the left, between the borders of words.
//!
//! A finite language is matched by its automaton, in time that is linear in the text. Any other is parsed from each
//! word that a terminal begins with, in a window that doubles while the parser reads to its end.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

use super::automaton::{Automata, Label};
use super::derive::Language;
use super::parser::Parser;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result};
use crate::model::ids::State;
use crate::model::limits::Limit;
use crate::model::text::folded;

/// A larger automaton takes longer to build than most texts take to parse.
const LARGEST_AUTOMATON: usize = 2_000_000;
/// The bytes of the first window.
const WINDOW: usize = 64;
/// The remembered meanings are dropped beyond so many, which bounds the memory.
const MOST_REMEMBERED: usize = 10_000;

/// A string of the language in a line of text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Where it stands, in bytes.
    pub bytes: Range<usize>,
    /// The same in characters.
    pub characters: Range<usize>,
    /// Its distinct meanings.
    pub meanings: Vec<String>,
}

/// Finds the strings of a language in lines of text.
pub struct Finder<'a> {
    parser: Parser<'a>,
    ignores_case: bool,
    automata: Automata,
    /// The strings if they are finitely many, and otherwise the terminals.
    root: State,
    is_finite: bool,
    /// The most bytes of text that one terminal may take.
    longest: usize,
    meanings: Mutex<FxHashMap<String, Vec<String>>>,
}

/// Scripts that put no spaces between words, so that a word may begin at any letter.
fn is_unspaced(letter: char) -> bool {
    matches!(letter, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3005}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}')
}

fn is_border(before: char, after: char) -> bool {
    if before.is_ascii() && after.is_ascii() {
        return !before.is_ascii_alphanumeric() || !after.is_ascii_alphanumeric();
    }
    // The soft hyphen and the joiners stand unseen within words.
    let is_unseen = |letter: char| matches!(letter, '\u{ad}' | '\u{200c}' | '\u{200d}' | '\u{2060}');
    let joins = |letter: char| {
        (letter.is_alphanumeric() || is_combining_mark(letter) || is_unseen(letter)) && !is_unspaced(letter)
    };
    !(is_combining_mark(after) || joins(before) && joins(after))
}

/// Calls `visit` with each letter that one of the text counts as.
fn spell(letter: char, ignores_case: bool, mut visit: impl FnMut(char)) {
    match letter {
        _ if letter.is_ascii() => visit(if ignores_case { letter.to_ascii_lowercase() } else { letter }),
        _ if ignores_case => folded(letter).for_each(|own| decompose_canonical(own, &mut visit)),
        _ => decompose_canonical(letter, visit),
    }
}

impl<'a> Finder<'a> {
    pub(crate) fn new(content: &'a Content, ignores_case: bool, budget: &Budget) -> Result<Self> {
        let mut parser = Parser::new(content, budget)?;
        if ignores_case {
            parser = parser.ignoring_case();
        }
        let spelled = |text: &str| {
            let mut letters = String::new();
            text.chars().for_each(|letter| spell(letter, ignores_case, |own| letters.push(own)));
            letters
        };
        let labels = |text: &str| spelled(text).chars().map(Label::from).collect_vec();
        let small = budget.at_most(Limit::Automaton, LARGEST_AUTOMATON).at_most(Limit::Rules, LARGEST_AUTOMATON / 32);
        let mut automata = Automata::new(&small);
        let strings = Language::of(content, false, &small).and_then(|language| {
            let Some(grammar) = language.grammar() else { return Ok(None) };
            let terminals = grammar.terminals.iter().map(|(_, text)| labels(&format!("{}{text}", grammar.join)));
            let all = automata.languages(grammar, &terminals.collect_vec(), &[])?;
            all.map(|all| automata.without_leading(&spelled(&grammar.join), all[grammar.start])).transpose()
        });
        let strings = strings.or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })?;
        let terminals = || parser.mcfg().terminals.iter().map(|(_, text)| text);
        let root = match strings {
            Some(strings) => strings,
            None => {
                automata = Automata::new(budget);
                let each: Vec<State> =
                    terminals().map(|text| automata.prefixed(&labels(text), Automata::epsilon())).try_collect()?;
                automata.union(each)?
            }
        };
        let letters = terminals().map(|text| labels(text).len()).max().unwrap_or(0) + labels(&parser.mcfg().join).len();
        let (is_finite, longest) = (strings.is_some(), char::MAX.len_utf8() * letters);
        Ok(Self { parser, ignores_case, automata, root, is_finite, longest, meanings: Mutex::default() })
    }

    /// The matches in one line, from the left. Each is the longest that begins there, and none overlap.
    pub fn find<'t>(&'t self, line: &'t str) -> impl Iterator<Item = Result<Match>> + 't {
        let (mut at, mut count, mut before) = (0, 0, ' ');
        std::iter::from_fn(move || {
            while let Some(letter) = line[at..].chars().next() {
                let found = if is_border(before, letter) { self.longest_at(&line[at..]) } else { Ok(0) };
                match found {
                    Ok(0) => (at, count, before) = (at + letter.len_utf8(), count + 1, letter),
                    Ok(length) => {
                        let (text, start, first) = (&line[at..at + length], at, count);
                        (at, count) = (at + length, count + text.chars().count());
                        before = text.chars().next_back().unwrap_or(letter);
                        let (bytes, characters) = (start..at, first..count);
                        return Some(self.meanings_of(text).map(|meanings| Match { bytes, characters, meanings }));
                    }
                    Err(error) => {
                        at = line.len();
                        return Some(Err(error));
                    }
                }
            }
            None
        })
    }

    /// The bytes of the longest match at the front of a text, or 0.
    fn longest_at(&self, text: &str) -> Result<usize> {
        let (mut state, mut longest) = (self.root, 0);
        for (at, letter) in text.char_indices() {
            spell(letter, self.ignores_case, |own| state = self.automata.step(state, own.into()));
            if state == Automata::nothing() {
                break;
            }
            let end = at + letter.len_utf8();
            if self.automata.accepts(state) && !self.is_finite {
                return self.longest_parsed(text);
            }
            if self.automata.accepts(state) && is_border(letter, text[end..].chars().next().unwrap_or(' ')) {
                longest = end;
            }
        }
        Ok(longest)
    }

    fn longest_parsed(&self, text: &str) -> Result<usize> {
        let mut size = WINDOW + self.longest;
        loop {
            // For each border in the window, the bytes before it as they are parsed, and in the text.
            let (mut window, mut borders, mut end) = (String::new(), FxHashMap::default(), 0);
            while let Some(letter) = text[end..].chars().next().filter(|_| end < size) {
                spell(letter, self.ignores_case, |own| window.push(own));
                end += letter.len_utf8();
                if is_border(letter, text[end..].chars().next().unwrap_or(' ')) {
                    borders.insert(window.len(), end);
                }
            }
            let (accepted, read) = self.parser.fronts(&window)?;
            if end == text.len() || read + self.longest < window.len() {
                return Ok(accepted.iter().rev().find_map(|length| borders.get(length).copied()).unwrap_or(0));
            }
            size *= 2;
        }
    }

    fn meanings_of(&self, text: &str) -> Result<Vec<String>> {
        let mut known = self.meanings.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(meanings) = known.get(text) {
            return Ok(meanings.clone());
        }
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        let mut spelled = String::new();
        text.chars().for_each(|letter| spell(letter, self.ignores_case, |own| spelled.push(own)));
        let meanings = if self.parser.has_meanings() { self.parser.parse(&spelled)?.meanings()? } else { Vec::new() };
        known.insert(text.to_owned(), meanings.clone());
        Ok(meanings)
    }
}
