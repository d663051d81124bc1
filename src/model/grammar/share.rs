//! Moves the words that the same non-terminals share to a non-terminal of their own, linked to those.
//!
//! ```text
//! A -> "x" | "y" | "z"        A -> A_shared      B -> A_shared | "w"
//! B -> "x" | "y" | "z" | "w"  A_shared -> "x" | "y" | "z"
//! ```
//!
//! Every non-terminal keeps its strings and their meanings. The time is about linear in the rules.

use itertools::Itertools;

use super::{Grammar, Rule};
use crate::model::ids::{Category, Nt, OrderedMap};

/// A non-terminal that has a word, and the category of that rule.
pub(crate) type Owner = (Nt, Option<Category>);

impl Grammar {
    /// `sharers` holds, for each word, the indexes of its rules, in the order that their links are to have.
    ///
    /// `pays` is given some owners and the number of words that just they share, and says whether to
    /// link them. If the owners' rules have categories, the shared words get a new one.
    pub fn link_shared_words(
        &mut self,
        sharers: impl Iterator<Item = Vec<usize>>,
        pays: impl Fn(&[Owner], usize) -> bool,
    ) {
        let meanings = self.has_meanings();
        let mut classes: OrderedMap<Vec<Nt>, Vec<Vec<usize>>> = OrderedMap::default();
        for rules in sharers {
            classes.entry(rules.iter().map(|&rule| self.rules[rule].lhs).sorted().collect()).or_default().push(rules);
        }
        for (sorted_owners, words) in classes {
            let owners = words[0].iter().map(|&rule| (self.rules[rule].lhs, self.rules[rule].category)).collect_vec();
            if !pays(&owners, words.len()) {
                continue;
            }
            let name = format!("{}_shared", &self.names[sorted_owners[0]]);
            let shared = self.names.fresh(&name);
            let has_categories = owners.iter().any(|(_, category)| category.is_some());
            let category = has_categories.then(|| self.categories.fresh(&format!("c{name}")));
            for rule in words.into_iter().flatten() {
                (self.rules[rule].lhs, self.rules[rule].category) = (shared, category);
            }
            for (owner, category) in owners {
                self.rules.push(Rule { category, ..Rule::link(owner, shared, meanings) });
            }
        }
        self.dedupe();
    }
}
