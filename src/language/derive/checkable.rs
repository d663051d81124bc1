//! Which licensees can still be checked above a category.
//!
//! A mover that nothing above can check dooms its expression. Dropping those at once keeps the
//! number of feature states near the number of items. The answers err only towards "can".

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expression;
use crate::model::graph::Components;
use crate::model::ids::{Category, Id, Licensee};
use crate::model::lexicon::Lexicon;

pub(super) struct Checkable {
    /// For each category, those of the items that select it.
    parents: Vec<Vec<usize>>,
    /// A category's parents never have a lower level than it has.
    level: Vec<usize>,
    /// For each licensee, the highest level at which it is checked.
    ceiling: Vec<usize>,
    /// Begins with the categories that an item selects before it checks the licensee.
    known: FxHashMap<(Category, Licensee), bool>,
}

impl Checkable {
    pub fn of(lexicon: &Lexicon) -> Self {
        let mut parents = vec![Vec::new(); lexicon.categories.len()];
        let mut known = FxHashMap::default();
        for item in lexicon.items.iter().filter(|item| item.is_well_formed()) {
            let mut selected = Vec::new();
            for feature in &item.features {
                selected.extend(feature.selector());
                if let Some(licensee) = feature.licensor() {
                    known.extend(selected.iter().map(|&category| ((category, licensee), true)));
                }
            }
            for category in selected {
                parents[category].extend(item.category().map(Id::index));
            }
        }
        // An adjunct hands its movers to its host, and its own licensees are used up.
        for rule in &lexicon.adjunctions {
            let category = rule.adjunct_category();
            parents[category].push(rule.host_category().index());
            known.extend(rule.adjunct.iter().filter_map(|feature| Some(((category, feature.licensee()?), true))));
        }
        for above in &mut parents {
            above.sort_unstable();
            above.dedup();
        }
        let level: Vec<usize> = Components::of(&parents).rank.iter().map(|rank| parents.len() - rank).collect();
        let mut ceiling = vec![0; lexicon.licensees.len()];
        for &(category, licensee) in known.keys() {
            ceiling[licensee] = level[category].max(ceiling[licensee]);
        }
        Self { parents, level, ceiling, known }
    }

    pub fn level(&self, category: Category) -> usize {
        self.level[category]
    }

    /// The highest level at which a phrase can still get rid of all its licensees.
    pub fn ceiling(&self, phrase: &Expression<'_, ()>) -> usize {
        phrase.foremost_licensees().map(|licensee| self.ceiling[licensee]).min().unwrap_or(usize::MAX)
    }

    pub fn can_complete(&mut self, expression: &Expression<'_, ()>) -> bool {
        let category = expression.category();
        let own = expression.head.features.iter().filter_map(|feature| feature.licensor());
        let carried =
            expression.movers.iter().flat_map(|mover| mover.features).filter_map(|feature| feature.licensee());
        let borne = expression.head.features.iter().filter_map(|feature| feature.licensee());
        carried
            .filter(|&licensee| !own.clone().any(|licensor| licensor == licensee))
            .chain(borne)
            .all(|licensee| self.checked_above(category, licensee))
    }

    fn checked_above(&mut self, category: Category, licensee: Licensee) -> bool {
        if self.level[category] > self.ceiling[licensee] {
            return false;
        }
        if let Some(&answer) = self.known.get(&(category, licensee)) {
            return answer;
        }
        let mut seen = FxHashSet::default();
        let mut stack = vec![category.index()];
        while let Some(at) = stack.pop() {
            match self.known.get(&(Category::new(at), licensee)) {
                Some(true) => {
                    self.known.insert((category, licensee), true);
                    return true;
                }
                None if self.level[at] <= self.ceiling[licensee] && seen.insert(at) => stack.extend(&self.parents[at]),
                _ => {}
            }
        }
        self.known.extend(seen.into_iter().map(|at| ((Category::new(at), licensee), false)));
        false
    }
}
