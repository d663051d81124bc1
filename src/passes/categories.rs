//! Chooses the categories that a grammar leaves out, so that a word can be one item.
//!
//! A word stands as high as its lowest non-terminal, and words of one height that share a
//! non-terminal of that height share a category. Without recursion, no such category can derive
//! itself. Afterwards every rule has a category.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use crate::model::grammar::Grammar;
use crate::model::ids::{Category, Id, Nt};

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
    let mut chosen: FxHashMap<usize, Category> = FxHashMap::default();
    let Grammar { rules, names, categories, .. } = &mut grammar;
    for (rule, &word) in rules.iter_mut().zip(&words).filter(|(rule, _)| rule.category.is_none()) {
        let owner = lowest[word].unwrap_or(rule.lhs);
        let fresh = || categories.fresh(&format!("c{}", &names[owner]));
        rule.category =
            given[word].or_else(|| Some(*chosen.entry(together.find_mut(owner.index())).or_insert_with(fresh)));
    }
    grammar
}
