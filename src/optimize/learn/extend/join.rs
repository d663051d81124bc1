//! How the text of a numeral is made from those of its parts.
//!
//! ```text
//! zwanzig, eins  ->  einundzwanzig       the low part first, without its `s`, and `und` between them
//! ```

use std::cmp::Reverse;

use itertools::Itertools;

use crate::optimize::learn::pool::Letter;

/// The runs of one part that are tried in a whole.
const MOST_RUNS: usize = 5;

/// What a part loses at its front and at its back.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Trim([Vec<Letter>; 2]);

impl Trim {
    /// What is left of a text, if it has those ends.
    pub fn of<'a>(&self, text: &'a [Letter]) -> Option<&'a [Letter]> {
        text.strip_prefix(&self.0[0][..])?.strip_suffix(&self.0[1][..])
    }

    pub fn len(&self) -> usize {
        self.0[0].len() + self.0[1].len()
    }
}

/// A product has only a high part, which is its factor. The word of its base is among the texts.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Join {
    pub is_low_first: bool,
    /// Of the high part and the low one.
    pub trims: [Trim; 2],
    /// Before, between and behind the parts.
    pub texts: [Vec<Letter>; 3],
}

/// Letters that a part and a whole have in common.
#[derive(Clone, Copy)]
struct Run {
    in_part: usize,
    in_whole: usize,
    length: usize,
}

impl Run {
    fn end(self) -> usize {
        self.in_whole + self.length
    }

    fn trim(self, part: &[Letter]) -> Trim {
        Trim([part[..self.in_part].to_vec(), part[self.in_part + self.length..].to_vec()])
    }
}

/// The longest runs that cannot be made longer.
fn runs(part: &[Letter], whole: &[Letter]) -> Vec<Run> {
    let starts = itertools::iproduct!(0..part.len(), 0..whole.len())
        .filter(|&(from, at)| part[from] == whole[at] && (from == 0 || at == 0 || part[from - 1] != whole[at - 1]));
    let run = |(in_part, in_whole): (usize, usize)| {
        let length = part[in_part..].iter().zip(&whole[in_whole..]).take_while(|(own, other)| own == other).count();
        Run { in_part, in_whole, length }
    };
    starts.map(run).sorted_by_key(|run| Reverse(run.length)).take(MOST_RUNS).collect()
}

impl Join {
    /// The joins that make the whole, and keep as much of the parts as can be kept.
    pub fn all([high, low]: [&[Letter]; 2], whole: &[Letter]) -> Vec<Self> {
        let mut found = Vec::new();
        for (is_low_first, first, second) in [(false, high, low), (true, low, high)] {
            if is_low_first && low.is_empty() {
                continue;
            }
            let lost = |in_whole| Run { in_part: 0, in_whole, length: 0 };
            let firsts = runs(first, whole).into_iter().chain([lost(0)]);
            let seconds = runs(second, whole).into_iter().chain([lost(whole.len())]).collect_vec();
            for (left, &right) in firsts.cartesian_product(&seconds) {
                // Letters that both parts could have given go to either one.
                let overlap = left.end().saturating_sub(right.in_whole);
                for (from_left, from_right) in [(overlap, 0), (0, overlap)] {
                    if from_left > left.length || from_right > right.length {
                        continue;
                    }
                    let left = Run { length: left.length - from_left, ..left };
                    let right = Run {
                        in_part: right.in_part + from_right,
                        in_whole: right.in_whole + from_right,
                        length: right.length - from_right,
                    };
                    let mut trims = [left.trim(first), right.trim(second)];
                    if is_low_first {
                        trims.reverse();
                    }
                    let texts = [&whole[..left.in_whole], &whole[left.end()..right.in_whole], &whole[right.end()..]];
                    found.push(Self { is_low_first, trims, texts: texts.map(<[Letter]>::to_vec) });
                }
            }
        }
        found.into_iter().min_set_by_key(Self::lost).into_iter().sorted().dedup().collect()
    }

    /// The letters that the parts lose.
    pub fn lost(&self) -> usize {
        self.trims[0].len() + self.trims[1].len()
    }

    pub fn added(&self) -> usize {
        self.texts.iter().map(Vec::len).sum()
    }

    pub fn apply(&self, [high, low]: [&[Letter]; 2]) -> Option<Vec<Letter>> {
        let (high, low) = (self.trims[0].of(high)?, self.trims[1].of(low)?);
        let (first, second) = if self.is_low_first { (low, high) } else { (high, low) };
        Some([&self.texts[0], first, &self.texts[1], second, &self.texts[2]].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_join_carries_over_to_parts_with_the_same_ends() {
        let letters = |text: &str| text.chars().map(Letter::from).collect_vec();
        let joins = Join::all([&letters("zwanzig"), &letters("eins")], &letters("einundzwanzig"));
        let made = |low| joins.iter().map(|join| join.apply([&letters("vierzig"), &letters(low)])).collect_vec();
        assert_eq!((made("eins"), made("zwei")), (vec![Some(letters("einundvierzig"))], vec![None]));
    }
}
