//! Merges non-terminals whose rules show that they have the same language.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, ids};
use crate::model::meaning::Term;

/// The most rule comparisons spent on matching recursive non-terminals.
const MAX_WORK: usize = 20_000_000;
/// A round that removes at most one rule in so many has found almost nothing.
const NEGLIGIBLE: usize = 500;

/// Puts the non-terminal that `class` gives in the place of each.
pub(crate) fn replace(grammar: &mut Grammar, class: &[Nt]) {
    let meanings = grammar.has_meanings();
    for rule in &mut grammar.rules {
        rule.lhs = class[rule.lhs];
        rule.rhs.iter_mut().for_each(|symbol| *symbol = symbol.map_nt(|nt| class[nt]));
    }
    grammar.start = class[grammar.start];
    grammar.rules.retain(|rule| rule.linked(meanings) != Some(rule.lhs));
    grammar.trim();
    grammar.dedupe();
}

/// Merges those on a cycle of links, aliases, and those whose rules match once they are merged.
pub(crate) fn same_rules(grammar: &mut Grammar) {
    loop {
        let before = grammar.rules.len();
        replace(grammar, &linked_classes(grammar));
        replace(grammar, &matching_classes(grammar));
        // Each round can expose a little more, but a round that finds almost nothing is the last.
        if grammar.rules.len() + before / NEGLIGIBLE >= before {
            return;
        }
    }
}

fn linked_classes(grammar: &Grammar) -> Vec<Nt> {
    let (meanings, by_lhs) = (grammar.has_meanings(), grammar.by_lhs());
    let links = |rules: &Vec<&Rule>| rules.iter().filter_map(|rule| rule.linked(meanings)).map(Id::index).collect();
    let successors: Vec<Vec<usize>> = by_lhs.iter().map(links).collect();
    let mut class: Vec<Nt> = ids(by_lhs.len()).collect();
    for members in Components::of(&successors).members {
        let first = members.iter().copied().min().unwrap_or_default();
        let is_alias = members.len() == 1 && by_lhs[first].len() == 1 && successors[first].len() == 1;
        let representative = if is_alias { class[successors[first][0]] } else { Nt::new(first) };
        members.into_iter().for_each(|nt| class[nt] = representative);
    }
    class
}

/// The coarsest matching. It takes one pass where no recursion lies below, and refinement elsewhere.
fn matching_classes(grammar: &Grammar) -> Vec<Nt> {
    let (successors, by_lhs) = (grammar.successors(), grammar.by_lhs());
    let words = |nt: usize, class: &[Nt]| -> Vec<(Vec<Symbol>, &Term)> {
        let renamed = |rule: &Rule| rule.rhs.iter().map(|symbol| symbol.map_nt(|nt| class[nt])).collect();
        by_lhs[nt].iter().map(|rule| (renamed(rule), &rule.meaning)).sorted_unstable().dedup().collect()
    };
    let components = Components::of(&successors);
    let mut settled: Vec<Nt> = ids(by_lhs.len()).collect();
    let mut open = vec![false; by_lhs.len()];
    let mut known = FxHashMap::default();
    for nt in components.bottom_up() {
        open[nt] = components.on_cycle(nt) || successors[nt].iter().any(|&below| open[below]);
        if !open[nt] {
            settled[nt] = *known.entry(words(nt, &settled)).or_insert(Nt::new(nt));
        }
    }
    let open = open.iter().positions(|&is| is).collect_vec();
    let mut class = settled.clone();
    open.iter().for_each(|&nt| class[nt] = Nt::new(open[0]));
    let round_work: usize = open.iter().map(|&nt| by_lhs[nt].len()).sum();
    for _ in 0..MAX_WORK / round_work.max(1) {
        let mut known = FxHashMap::default();
        let mut refined = class.clone();
        for &nt in &open {
            refined[nt] = *known.entry((class[nt], words(nt, &class))).or_insert(Nt::new(nt));
        }
        if std::mem::replace(&mut class, refined) == class {
            return class;
        }
    }
    settled
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::grammar;

    fn owners_after_merging(text: &str) -> usize {
        let mut grammar = grammar(text);
        same_rules(&mut grammar);
        grammar.rules.iter().map(|rule| rule.lhs).unique().count()
    }

    #[test]
    fn recursive_twins_merge() {
        assert_eq!(
            owners_after_merging(
                r#"S -> "x" A | "y" B
                A -> "a" A | "b"
                B -> "a" B | "b""#
            ),
            2
        );
    }

    #[test]
    fn different_meanings_keep_twins_apart() {
        assert_eq!(
            owners_after_merging(
                r#"S -> "x" A => $1 | "y" B => $1
                A -> "a" => 1
                B -> "a" => 2"#
            ),
            3
        );
    }
}
