//! The words that a language's terminals can spell, which tell an unknown word from a misplaced one.
//!
//! Words are parted by the joining text. Where there is none they are parted by white space, and
//! any run of terminals makes one.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::mcfg::Mcfg;

/// All text in it is decomposed.
pub(crate) struct Words {
    join: String,
    pieces: FxHashSet<String>,
    /// The lengths of the pieces, in bytes.
    lengths: Vec<usize>,
}

impl Words {
    pub fn of(mcfg: &Mcfg) -> Self {
        let join: String = mcfg.join.nfd().collect();
        let pieces: FxHashSet<String> = mcfg.terminals.iter().flat_map(|(_, text)| parted(text, &join)).collect();
        let lengths = pieces.iter().map(String::len).sorted().dedup().collect();
        Self { join, pieces, lengths }
    }

    /// The first word of `text` that no string of the language has.
    pub fn first_unknown(&self, text: &str) -> Option<String> {
        parted(text, &self.join).iter().find(|word| !self.may_have(word)).map(|word| word.nfc().collect())
    }

    fn may_have(&self, word: &str) -> bool {
        if !self.join.is_empty() {
            return self.pieces.contains(word);
        }
        // Decomposing sorts stacked accents, so those need not stand in the order of their terminals.
        if word.chars().tuple_windows().any(|(a, b)| is_combining_mark(a) && is_combining_mark(b)) {
            return true;
        }
        let mut reached = vec![false; word.len() + 1];
        reached[0] = true;
        for start in 0..word.len() {
            if !reached[start] {
                continue;
            }
            for end in self.lengths.iter().map(|length| start + length) {
                if word.get(start..end).is_some_and(|piece| self.pieces.contains(piece)) {
                    reached[end] = true;
                }
            }
        }
        reached[word.len()]
    }
}

fn parted(text: &str, join: &str) -> Vec<String> {
    let text: String = text.nfd().collect();
    if join.is_empty() {
        return text.split_whitespace().map(str::to_owned).collect();
    }
    text.split(join).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
