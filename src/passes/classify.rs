//! Instruction 3: a non-terminal is *free* if it has every word of its category, and else *restricted*.
//!
//! Afterwards each restricted non-terminal has a licensee.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::grammar::Grammar;
use crate::model::ids::{Category, Licensee, Names, Nt, ids};

pub(super) struct Classified {
    pub grammar: Grammar,
    pub target: Vec<Category>,
    /// A free non-terminal has none.
    pub licensee: Vec<Option<Licensee>>,
    pub licensees: Names<Licensee>,
}

/// The category of each non-terminal's rules.
pub(super) fn targets(grammar: &Grammar) -> Vec<Category> {
    let mut target = vec![Category::default(); grammar.names.len()];
    grammar.rules.iter().for_each(|rule| target[rule.lhs] = rule.category.unwrap_or_default());
    target
}

/// The words of each non-terminal, sorted, and whether it is restricted. No rule may stand twice.
fn word_sets(grammar: &Grammar) -> Vec<(Vec<usize>, bool)> {
    let (target, (words, _)) = (targets(grammar), grammar.word_ids());
    let mut sets = vec![Vec::new(); grammar.names.len()];
    let mut sizes = vec![0; grammar.categories.len()];
    let mut seen = FxHashSet::default();
    for (rule, &word) in grammar.rules.iter().zip(&words) {
        sets[rule.lhs].push(word);
        sizes[target[rule.lhs]] += usize::from(seen.insert((target[rule.lhs], word)));
    }
    let classified = sets.into_iter().zip(target).map(|(mut set, category)| {
        set.sort_unstable();
        let restricted = !set.is_empty() && set.len() < sizes[category];
        (set, restricted)
    });
    classified.collect()
}

pub(super) fn restricted(grammar: &Grammar) -> Vec<bool> {
    word_sets(grammar).into_iter().map(|(_, restricted)| restricted).collect()
}

/// With `share`, non-terminals with the same words get the same licensee.
pub(super) fn classify(grammar: Grammar, share: bool) -> Classified {
    let target = targets(&grammar);
    let mut licensees = Names::default();
    let mut by_words: FxHashMap<(Category, Vec<usize>, Option<Nt>), Licensee> = FxHashMap::default();
    let licensee = ids::<Nt>(target.len()).zip(word_sets(&grammar)).map(|(nt, (words, restricted))| {
        let key = (target[nt], words, (!share).then_some(nt));
        restricted.then(|| *by_words.entry(key).or_insert_with(|| licensees.fresh(&grammar.names[nt])))
    });
    let licensee = licensee.collect();
    Classified { grammar, target, licensee, licensees }
}

impl fmt::Display for Classified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.grammar)?;
        let by_lhs = self.grammar.by_lhs();
        for (nt, name) in self.grammar.names.iter().filter(|&(nt, _)| !by_lhs[nt].is_empty()) {
            let category = &self.grammar.categories[self.target[nt]];
            match self.licensee[nt] {
                Some(licensee) => {
                    writeln!(f, "# {name} is restricted in {category}, by -{}", &self.licensees[licensee])?
                }
                None => writeln!(f, "# {name} is free in {category}")?,
            }
        }
        Ok(())
    }
}
