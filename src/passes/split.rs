//! Splits each category that needs licensees and can derive itself.
//!
//! In such a category a licensee could be left on a word and checked higher up, which gives the
//! paper's `applesour`. Its non-terminals are parted by height, and a recursive one gets a category
//! of its own. Words that several parts share move to a linked category where that is smaller.
//! Afterwards every category on a cycle has only free non-terminals.

use itertools::Itertools;

use super::classify;
use crate::model::error::{Diagnostic, counted};
use crate::model::grammar::Grammar;
use crate::model::grammar::share::Owner;
use crate::model::graph::Components;
use crate::model::ids::{Category, Id, Nt, OrderedMap};

/// The categories below `named_by_user` come from the file, and get a note each.
pub(super) fn split_recursive(mut grammar: Grammar, named_by_user: usize) -> (Grammar, Vec<Diagnostic>) {
    grammar.dedupe();
    let unsafe_categories = unsafe_categories(&grammar);
    if !unsafe_categories.contains(&true) {
        return (grammar, Vec::new());
    }
    let (heights, components) = grammar.heights();
    let old: Vec<Category> = grammar.rules.iter().map(|rule| rule.category.unwrap_or_default()).collect();
    let (words, _) = grammar.word_ids();
    let mut parts: OrderedMap<Category, OrderedMap<(usize, Option<Nt>), Category>> = OrderedMap::default();
    let mut sharers: OrderedMap<(Category, usize), Vec<usize>> = OrderedMap::default();
    for (index, rule) in grammar.rules.iter_mut().enumerate().filter(|(index, _)| unsafe_categories[old[*index]]) {
        let (category, part) =
            (old[index], (heights[rule.lhs], components.on_cycle(rule.lhs.index()).then_some(rule.lhs)));
        let known = parts.entry(category).or_default();
        let name = format!("{}_{}", &grammar.categories[category], &grammar.names[rule.lhs]);
        let is_first = known.is_empty();
        rule.category = Some(
            *known.entry(part).or_insert_with(|| if is_first { category } else { grammar.categories.fresh(&name) }),
        );
        sharers.entry((category, words[index])).or_default().push(index);
    }
    grammar.link_shared_words(sharers.into_values(), links_pay);

    let (named, chosen): (Vec<_>, Vec<_>) = parts.iter().partition(|(category, _)| category.index() < named_by_user);
    let why = "licensees in a category that derives itself would overgenerate";
    let named = named.into_iter().map(|(&category, parts)| {
        let names = parts.values().map(|&part| format!("`{}`", &grammar.categories[part])).join(", ");
        format!("category `{}` can derive itself, so it is split into {names}", &grammar.categories[category])
    });
    let chosen = (!chosen.is_empty()).then(|| {
        format!(
            "recursive non-terminals share words, so {} of categories is split and linked",
            counted(chosen.len(), "group")
        )
    });
    let notes = named.chain(chosen).map(|message| Diagnostic::note(message).help(why)).collect();
    (grammar, notes)
}

fn unsafe_categories(grammar: &Grammar) -> Vec<bool> {
    let (target, restricted) = (classify::targets(grammar), classify::restricted(grammar));
    let mut successors = vec![Vec::new(); grammar.categories.len()];
    for rule in &grammar.rules {
        successors[target[rule.lhs]].extend(rule.slots().map(|nt| target[nt].index()));
    }
    let components = Components::of(&successors);
    let mut found = vec![false; grammar.categories.len()];
    for nt in restricted.iter().positions(|&is| is) {
        found[target[nt]] = components.on_cycle(target[nt].index());
    }
    found
}

/// Whether one link for each category is fewer items than a copy of each word in every category but one.
fn links_pay(owners: &[Owner], words: usize) -> bool {
    let categories = owners.iter().map(|(_, category)| category).unique().count();
    words * (categories - 1) > categories
}
