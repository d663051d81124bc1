//! Gives words that the same non-terminals share a non-terminal of their own, linked to those.
//!
//! ```text
//! A -> "x" | "y" | "z"        A -> Shared      B -> Shared | "w"
//! B -> "x" | "y" | "z" | "w"  Shared -> "x" | "y" | "z"
//! ```
//!
//! The search could find this too, but one linear pass does it at any size.

use itertools::Itertools;

use crate::model::grammar::{Grammar, Rule};
use crate::model::ids::{Nt, OrderedMap};

pub(crate) fn share_words(grammar: &mut Grammar) {
    let meanings = grammar.has_meanings();
    let (words, word_count) = grammar.word_ids();
    let mut rules_of_word = vec![Vec::new(); word_count];
    words.iter().enumerate().for_each(|(rule, &word)| rules_of_word[word].push(rule));
    let mut classes: OrderedMap<Vec<Nt>, Vec<Vec<usize>>> = OrderedMap::default();
    for rules in rules_of_word.into_iter().filter(|rules| rules.len() > 1) {
        classes.entry(rules.iter().map(|&rule| grammar.rules[rule].lhs).sorted().collect()).or_default().push(rules);
    }
    for (owners, words) in
        classes.into_iter().filter(|(owners, words)| owners.len() * words.len() > owners.len() + words.len())
    {
        let shared = grammar.names.fresh(&format!("{}_shared", &grammar.names[owners[0]]));
        words.into_iter().flatten().for_each(|rule| grammar.rules[rule].lhs = shared);
        grammar.rules.extend(owners.into_iter().map(|owner| Rule::link(owner, shared, meanings)));
    }
    grammar.dedupe();
}
