//! Chooses the categories that a grammar leaves out, so that a word can be one item.
//!
//! A word stands as high as its lowest non-terminal, and words of one height that share a
//! non-terminal of that height share a category. Without recursion, no such category can derive
//! itself. Afterwards every rule has a category.

use std::cmp::Reverse;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::grammar::{Grammar, Rule};
use crate::model::ids::{Category, Id, Names, Nt, OrderedMap};

/// The most non-terminals in the name of a category.
const MOST_LISTED: usize = 3;

pub(super) fn choose(mut grammar: Grammar) -> Grammar {
    let (heights, _) = grammar.heights();
    let (words, word_count) = grammar.word_ids();
    // A category that the user gave to a word, or else to a neighbour of it, comes first.
    let mut given: Vec<Option<Category>> = vec![None; word_count];
    let mut of_neighbour: Vec<Option<Category>> = vec![None; grammar.names.len()];
    let mut lowest: Vec<Option<Nt>> = vec![None; word_count];
    for (rule, &word) in grammar.rules.iter().zip(&words) {
        given[word] = given[word].or(rule.category);
        of_neighbour[rule.lhs] = of_neighbour[rule.lhs].or(rule.category);
        if lowest[word].is_none_or(|other| heights[rule.lhs] < heights[other]) {
            lowest[word] = Some(rule.lhs);
        }
    }
    let mut together = UnionFind::new(grammar.names.len());
    for (rule, &word) in grammar.rules.iter().zip(&words) {
        given[word] = given[word].or(of_neighbour[rule.lhs].filter(|_| rule.slots().next().is_none()));
        if let Some(other) = lowest[word].filter(|&other| heights[other] == heights[rule.lhs]) {
            together.union(other.index(), rule.lhs.index());
        }
    }
    // For each new category, the words that each non-terminal has in it.
    let mut members: OrderedMap<usize, OrderedMap<Nt, Vec<usize>>> = OrderedMap::default();
    let mut group_of = |rule: &Rule, word: usize| together.find_mut(lowest[word].unwrap_or(rule.lhs).index());
    for (rule, &word) in grammar.rules.iter().zip(&words).filter(|&(_, &word)| given[word].is_none()) {
        members.entry(group_of(rule, word)).or_default().entry(rule.lhs).or_default().push(word);
    }
    let Grammar { rules, names, categories, .. } = &mut grammar;
    let chosen: FxHashMap<usize, Category> =
        members.iter().map(|(&group, members)| (group, categories.fresh(&name(members, names)))).collect();
    for (rule, &word) in rules.iter_mut().zip(&words).filter(|(rule, _)| rule.category.is_none()) {
        rule.category = given[word].or_else(|| Some(chosen[&group_of(rule, word)]));
    }
    grammar
}

/// A name from the non-terminals that have all the words between them: `cDigit`, `cHour_or_Minute` or `cHour_etc`.
fn name(members: &OrderedMap<Nt, Vec<usize>>, names: &Names<Nt>) -> String {
    let mut covered = FxHashSet::default();
    let largest_first = members.iter().sorted_by_key(|(_, words)| Reverse(words.len()));
    let needed = largest_first.filter(|(_, words)| words.iter().filter(|&&word| covered.insert(word)).count() > 0);
    let needed = needed.map(|(&nt, _)| &names[nt]).take(MOST_LISTED + 1).collect_vec();
    if needed.len() > MOST_LISTED { format!("c{}_etc", needed[0]) } else { format!("c{}", needed.join("_or_")) }
}
