//! The order in which a compiled lexicon is written. It depends on the items alone, so an edit moves no others.

use std::cmp::Reverse;

use super::{Item, Lexicon};
use crate::model::graph::Components;
use crate::model::ids::Id;

impl Lexicon {
    /// Puts each category before those that it selects, and otherwise in the order of their names. In a category the
    /// words come first, numbers by their value, and then the items that select, the silent ones and the adapters.
    pub(crate) fn arrange(&mut self) {
        let category = |item: &Item| item.category().unwrap_or(self.start).index();
        let mut below = vec![Vec::new(); self.categories.len()];
        self.items.iter().for_each(|item| below[category(item)].extend(item.selectors().map(Id::index)));
        for rule in &self.adjunctions {
            below[rule.host_category()].push(rule.adjunct_category().index());
        }
        // The longest way down to each recursion, and within one the shortest way from the start.
        let components = Components::of(&below);
        let mut depths = vec![0; components.members.len()];
        for own in components.bottom_up().rev() {
            let rank = components.rank[own];
            for &selected in below[own].iter().filter(|&&selected| components.rank[selected] != rank) {
                depths[components.rank[selected]] = depths[components.rank[selected]].max(depths[rank] + 1);
            }
        }
        let mut distances = vec![usize::MAX; below.len()];
        let mut waiting = std::collections::VecDeque::from([(self.start.index(), 0)]);
        while let Some((own, distance)) = waiting.pop_front() {
            if distances[own] == usize::MAX {
                distances[own] = distance;
                waiting.extend(below[own].iter().map(|&selected| (selected, distance + 1)));
            }
        }
        let mut items = self.items.clone();
        items.sort_by_cached_key(|item| {
            let own = category(item);
            let within = if components.members[components.rank[own]].len() > 1 { distances[own] } else { 0 };
            let name = &self.categories[item.category().unwrap_or(self.start)];
            let place = (own != self.start.index(), depths[components.rank[own]], within, name);
            let kind = (Some(item.kind()).filter(|kind| kind.is_adapter()), item.exponent.is_empty());
            let number = item.meaning.natural().map(Reverse);
            let features: Vec<String> = item.features.iter().map(|&feature| self.signed(feature)).collect();
            (
                place,
                kind,
                item.selectors().next().is_some(),
                Reverse(number),
                item.exponent.clone(),
                features,
                item.meaning.clone(),
            )
        });
        self.items = items;
    }
}
