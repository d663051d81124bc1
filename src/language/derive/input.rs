//! The text that the parser reads, compared as Unicode's canonical equivalence demands.
//!
//! Decomposing sorts the accents on a letter by their class, such as above or below, whichever
//! terminals they came from. So where a letter has accents of several classes, each class is read on its own.

use std::ops::Range;

use itertools::{Either, Itertools};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;

pub(super) struct Input {
    pub text: String,
    /// By where it begins, each stack of accents of several classes, as the bytes of each class.
    stacks: FxHashMap<usize, Vec<Range<usize>>>,
}

/// How much has been read. Reading on always gives a greater position.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub offset: usize,
    /// Inside the stack at `offset`, the bytes read of each class.
    taken: Vec<usize>,
}

impl Position {
    fn at(offset: usize) -> Self {
        Self { offset, taken: Vec::new() }
    }

    pub fn is_in_stack(&self) -> bool {
        !self.taken.is_empty()
    }
}

impl Input {
    pub fn new(text: &str) -> Self {
        let text: String = text.nfd().collect();
        let letters =
            text.char_indices().map(|(at, letter)| (canonical_combining_class(letter), at..at + letter.len_utf8()));
        let classes = letters.coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1.start..b.1.end)) } else { Err((a, b)) });
        let stacks = (classes.collect_vec().split(|(class, _)| *class == 0))
            .filter(|stack| stack.len() > 1)
            .map(|stack| (stack[0].1.start, stack.iter().map(|(_, bytes)| bytes.clone()).collect()))
            .collect();
        Self { text, stacks }
    }

    /// The position behind the decomposed `text`, if that can be read at `from`.
    pub fn after(&self, from: &Position, text: &str) -> Option<Position> {
        if self.stacks.is_empty() {
            return self.text[from.offset..].starts_with(text).then(|| Position::at(from.offset + text.len()));
        }
        text.chars().try_fold(from.clone(), |position, wanted| {
            self.letters(&position).find_map(|(letter, behind)| (letter == wanted).then_some(behind))
        })
    }

    /// Each letter that can be read at `from`, with the position behind it. A stack offers one of each class.
    pub fn letters(&self, from: &Position) -> impl Iterator<Item = (char, Position)> {
        let offset = from.offset;
        let Some(classes) = self.stacks.get(&offset) else {
            let letter = self.text[offset..].chars().next();
            return Either::Left(letter.map(|letter| (letter, Position::at(offset + letter.len_utf8()))).into_iter());
        };
        Either::Right(classes.iter().enumerate().filter_map(move |(class, bytes)| {
            let mut taken = from.taken.clone();
            taken.resize(classes.len(), 0);
            let letter = self.text[bytes.start + taken[class]..bytes.end].chars().next()?;
            taken[class] += letter.len_utf8();
            let end = offset + taken.iter().sum::<usize>();
            Some((letter, if end == classes.last()?.end { Position::at(end) } else { Position { offset, taken } }))
        }))
    }
}
