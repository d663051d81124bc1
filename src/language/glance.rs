//! A glance at each non-terminal: a few of its strings, and the range of its meanings.
//!
//! It is what names and legends are made from. The time is linear in the grammar, since a
//! non-terminal keeps only a few strings.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Signed;

use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::meaning::Term;

/// The strings that are kept of one non-terminal, and the most bytes in one.
const KEPT: usize = 9;
const LONGEST: usize = 80;
/// How often a recursion is gone round in search of strings.
const ROUNDS: usize = 6;
/// A range with larger ends is too long to show.
const RANGE_BITS: u64 = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Glance {
    /// Distinct strings, from different rules where there are enough.
    pub strings: Vec<String>,
    /// Whether it has no other strings.
    pub is_all: bool,
    /// The least and the greatest meaning, if all are integers and these are known exactly.
    pub range: Option<(BigInt, BigInt)>,
    /// Its derivations, which are at least as many as its strings. It saturates.
    pub derivations: u64,
}

impl Glance {
    /// Whether its only string is the empty one.
    pub fn is_silent(&self) -> bool {
        self.is_all && self.strings == [""]
    }

    /// Small numbers come first, and then short strings, whatever the order of the rules.
    fn rank(&self) -> impl Ord {
        let strings = self.strings.iter().map(|string| (string.chars().count(), string)).collect_vec();
        (self.range.as_ref().map(|(low, _)| low), strings)
    }

    /// The glance at all that any of the parts has.
    pub fn union<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let first = parts.clone().filter(|part| !part.strings.is_empty()).map(|part| (part.rank(), part));
        let first = first.k_smallest_by(2 * KEPT, |a, b| a.0.cmp(&b.0)).map(|(_, part)| part).collect_vec();
        let strings = (0..KEPT).flat_map(|place| first.iter().filter_map(move |part| part.strings.get(place)));
        let mut strings = strings.unique().take(KEPT + 1).cloned().collect_vec();
        let is_all = strings.len() <= KEPT && first.len() < 2 * KEPT && parts.clone().all(|part| part.is_all);
        strings.truncate(KEPT);
        let derivations = parts.clone().map(|part| part.derivations).fold(0, u64::saturating_add);
        Self { strings, is_all, range: hull(parts.map(|part| part.range.clone())), derivations }
    }
}

fn hull(ranges: impl Iterator<Item = Option<(BigInt, BigInt)>>) -> Option<(BigInt, BigInt)> {
    itertools::process_results(ranges.map(|range| range.ok_or(())), |ranges| {
        ranges.reduce(|(low, high), next| (low.min(next.0), high.max(next.1)))
    })
    .ok()?
}

/// A glance for each non-terminal of a trimmed grammar.
pub(crate) fn at(grammar: &Grammar) -> Vec<Glance> {
    let (by_lhs, components) = (grammar.by_lhs(), Components::of(&grammar.successors()));
    let mut glances = vec![Glance::default(); by_lhs.len()];
    for (members, &cyclic) in components.members.iter().zip(&components.cyclic) {
        for &nt in std::iter::repeat_n(members, if cyclic { ROUNDS } else { 1 }).flatten() {
            if glances[nt].strings.len() == KEPT {
                continue;
            }
            let rules = &by_lhs[nt];
            let of_one = |rule: &&Rule| Glance { range: range(rule, &glances), ..of_rule(rule, grammar, &glances) };
            let Glance { strings, is_all, range, .. } = Glance::union(rules.iter().map(of_one).collect_vec().iter());
            let derivations =
                |rule: &&Rule| rule.slots().map(|nt| glances[nt].derivations).fold(1, u64::saturating_mul);
            glances[nt] = Glance {
                strings,
                is_all: is_all && !cyclic,
                range: range.filter(|_| !cyclic),
                derivations: if cyclic { u64::MAX } else { rules.iter().map(derivations).fold(0, u64::saturating_add) },
            };
        }
    }
    glances
}

/// The strings of one rule, without its range.
fn of_rule(rule: &Rule, grammar: &Grammar, glances: &[Glance]) -> Glance {
    let mut own = Glance { strings: vec![String::new()], is_all: true, ..Glance::default() };
    for symbol in &rule.rhs {
        let (next, is_all): (Vec<&str>, bool) = match *symbol {
            Symbol::Terminal(terminal) => (vec![&grammar.terminals[terminal]], true),
            Symbol::Nt(nt) => (glances[nt].strings.iter().map(String::as_str).collect(), glances[nt].is_all),
        };
        let count = own.strings.len() * next.len();
        let fitting =
            itertools::iproduct!(&own.strings, next).filter(|(front, back)| front.len() + back.len() <= LONGEST);
        let joined = |(front, back): (&String, &str)| {
            [front.as_str(), if front.is_empty() || back.is_empty() { "" } else { &grammar.join }, back].concat()
        };
        own.strings = fitting.take(KEPT).map(joined).collect();
        own.is_all &= is_all && own.strings.len() == count;
    }
    own
}

/// Slots are filled independently, so a linear meaning reaches its ends where they reach theirs.
fn range(rule: &Rule, glances: &[Glance]) -> Option<(BigInt, BigInt)> {
    let (mut low, mut high) = (BigInt::ZERO, BigInt::ZERO);
    if !matches!(rule.meaning, Term::Int(_) | Term::Slot(_) | Term::Sum(_)) {
        return None;
    }
    for (factors, multiple) in rule.meaning.polynomial() {
        let (least, greatest) = match factors[..] {
            [] => (multiple.clone(), multiple.clone()),
            [Term::Slot(slot)] => {
                let (least, greatest) = glances[rule.slots().nth(slot)?].range.as_ref()?;
                let ends = (least * &multiple, greatest * &multiple);
                if multiple.is_negative() { (ends.1, ends.0) } else { ends }
            }
            _ => return None,
        };
        (low, high) = (low + least, high + greatest);
    }
    (low.bits().max(high.bits()) <= RANGE_BITS).then_some((low, high))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, ReadOptions};

    fn at_start(text: &str) -> Glance {
        let document = Document::from_text(text, &ReadOptions::default()).unwrap();
        let grammar = document.grammar().unwrap();
        at(&grammar).swap_remove(crate::model::ids::Id::index(grammar.start))
    }

    #[test]
    fn a_small_language_is_shown_whole_with_its_range() {
        let glance = at_start("S -> M 'vor' => 60 - $1 | '' => 0\nM -> 'fünf' => 5 | 'zehn' => 10");
        assert_eq!(
            (glance.strings, glance.is_all),
            (vec![String::new(), "fünf vor".to_owned(), "zehn vor".to_owned()], true)
        );
        assert_eq!(glance.range, Some((0.into(), 55.into())));
    }

    #[test]
    fn a_larger_or_recursive_language_says_that_there_is_more() {
        assert!(!at_start("S -> A A A\nA -> 'a' | 'b' | 'c'").is_all);
        let glance = at_start("S -> 'a' S => $1 + 1 | 'b' => 0");
        assert!(!glance.is_all && glance.range.is_none() && glance.strings.contains(&"a b".to_owned()));
    }
}
