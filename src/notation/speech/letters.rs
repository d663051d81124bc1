//! Sets of characters: `[a-z]` and `[^#x22]` as the W3C writes them, and ABNF's `%x30-39`.

use itertools::Itertools;

use crate::model::error::Result;
use crate::model::limits::{Limit, Limits};

/// First and last characters, sorted, with gaps between the runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Letters(Vec<(char, char)>);

/// The most runs that a name lists.
const MOST_NAMED: usize = 4;

impl Letters {
    pub fn new(runs: impl IntoIterator<Item = (char, char)>) -> Self {
        let joined = |a: (char, char), b: (char, char)| {
            if u32::from(b.0) <= u32::from(a.1) + 1 { Ok((a.0, a.1.max(b.1))) } else { Err((a, b)) }
        };
        Self(runs.into_iter().sorted().coalesce(joined).collect())
    }

    /// From what stands between the brackets of a class, unless a range in it runs backwards.
    pub fn of_class(inside: &str) -> Option<Self> {
        let (is_negated, mut rest) = inside.strip_prefix('^').map_or((false, inside), |rest| (true, rest));
        let mut runs = Vec::new();
        while !rest.is_empty() {
            let low = next_letter(&mut rest)?;
            let high = match rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                Some(after) => {
                    rest = after;
                    next_letter(&mut rest).filter(|&high| low <= high)?
                }
                None => low,
            };
            runs.push((low, high));
        }
        let letters = Self::new(runs);
        Some(if is_negated { letters.others() } else { letters })
    }

    fn others(&self) -> Self {
        let firsts = std::iter::once(Some('\0')).chain(self.0.iter().map(|run| (run.1..=char::MAX).nth(1)));
        let lasts = self.0.iter().map(|run| ('\0'..run.0).next_back()).chain([Some(char::MAX)]);
        Self(firsts.zip(lasts).filter_map(|(first, last)| first.zip(last)).filter(|run| run.0 <= run.1).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = char> {
        self.0.iter().flat_map(|&(low, high)| low..=high)
    }

    /// Each character becomes a rule, so their number counts as a repeat does.
    pub fn check(&self, limits: Limits) -> Result<()> {
        let count: usize = self.0.iter().map(|&(low, high)| (low..=high).size_hint().0).sum();
        limits
            .check(Limit::Repeat, count)
            .map_err(|error| error.because(format!("this range has {count} characters, which count as repeats")))
    }

    /// Such as `a_to_f_or_x2D`.
    pub fn name(&self) -> String {
        let letter = |letter: char| {
            if letter.is_alphanumeric() { letter.to_string() } else { format!("x{:02X}", u32::from(letter)) }
        };
        let runs =
            self.0.iter().take(MOST_NAMED).map(|&(low, high)| [low, high].into_iter().dedup().map(letter).join("_to_"));
        runs.chain((self.0.len() > MOST_NAMED).then(|| "more".to_owned())).join("_or_")
    }
}

/// A character, or its code as in `#x2D`.
fn next_letter(rest: &mut &str) -> Option<char> {
    let Some(digits) =
        rest.strip_prefix("#x").filter(|after| after.starts_with(|first: char| first.is_ascii_hexdigit()))
    else {
        let mut letters = rest.chars();
        return letters.next().inspect(|_| *rest = letters.as_str());
    };
    *rest = digits.trim_start_matches(|letter: char| letter.is_ascii_hexdigit());
    char::from_u32(u32::from_str_radix(&digits[..digits.len() - rest.len()], 16).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_has_its_ranges_codes_and_edge_hyphens() {
        let listed = |inside| Letters::of_class(inside).map(|letters| letters.iter().take(40).collect::<String>());
        assert_eq!(listed("a-cb#x30-#x31-").as_deref(), Some("-01abc"));
        assert_eq!(listed("^#x0-#x40#x43-#x10FFFF").as_deref(), Some("AB"));
        assert_eq!([listed("z-a"), listed("#xD800")], [None, None]);
    }
}
