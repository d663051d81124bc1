//! Instruction 2: afterwards all rules of a non-terminal have one category.
//!
//! ```text
//! A -> "thirty" B @c2 | "two" @c1        A -> "thirty" B @c2 | A_c1 @c2
//!                                        A_c1 -> "two" @c1
//! ```
//!
//! The main category is the highest in one fixed order. If each non-terminal chose for itself, two
//! could choose against each other and close a cycle.

use crate::model::grammar::{Grammar, Rule};
use crate::model::graph::Components;
use crate::model::ids::{Category, Id, Nt, OrderedMap};

pub(super) fn normalize(mut grammar: Grammar) -> Grammar {
    // The nodes are the categories, then the non-terminals.
    let first_nt = grammar.categories.len();
    let mut successors = vec![Vec::new(); first_nt + grammar.names.len()];
    for rule in &grammar.rules {
        let category = rule.category.unwrap_or_default().index();
        successors[first_nt + rule.lhs.index()].push(category);
        successors[category].extend(rule.slots().map(|nt| first_nt + nt.index()));
    }
    let rank = Components::of(&successors).rank;
    let highest =
        |categories: &Vec<usize>| categories.iter().copied().max_by_key(|&category| (rank[category], category));
    let main: Vec<Option<Category>> =
        successors[first_nt..].iter().map(|own| highest(own).map(Category::new)).collect();

    let meanings = grammar.has_meanings();
    let mut parts: OrderedMap<(Nt, Category), Nt> = OrderedMap::default();
    let Grammar { rules, names, categories, .. } = &mut grammar;
    for rule in rules.iter_mut().filter(|rule| rule.category != main[rule.lhs]) {
        let (lhs, category) = (rule.lhs, rule.category.unwrap_or_default());
        rule.lhs = *parts
            .entry((lhs, category))
            .or_insert_with(|| names.fresh(&format!("{}_{}", &names[lhs], &categories[category])));
    }
    rules.extend(
        parts.into_iter().map(|((lhs, _), part)| Rule { category: main[lhs], ..Rule::link(lhs, part, meanings) }),
    );
    grammar
}
