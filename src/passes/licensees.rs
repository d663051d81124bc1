//! Instruction 6: a word item gets a licensee for each restricted non-terminal that derives it.
//!
//! The paper leaves their order open. It decides how many select adapters are needed, and whether
//! they are safe, so each category's sets go to the solver.

use itertools::Itertools;
use rayon::prelude::*;

use super::decompose::Decomposed;
use super::{Built, Orderer};
use crate::model::ids::{Category, Id, Licensee, OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Lexicon};

pub(super) fn distribute(mut lexicon: Lexicon, decomposed: &Decomposed, order: Orderer<'_>) -> Built {
    let mut families: OrderedMap<Category, OrderedSet<Vec<u32>>> = OrderedMap::default();
    let mut places = Vec::new();
    for (item, word) in decomposed.words.iter().enumerate() {
        let set =
            word.producers.iter().filter_map(|&nt| decomposed.licensee[nt]).map(|licensee| licensee.index() as u32);
        let set = set.sorted_unstable().dedup().collect_vec();
        if !set.is_empty() {
            let family = families.entry(word.category);
            places.push((item, family.index(), family.or_default().insert_full(set).0));
        }
    }
    let families = families.into_values().map(Vec::from_iter).collect_vec();
    let orders: Vec<_> = match &families[..] {
        [only] => vec![order(only)],
        _ => families.par_iter().map(|sets| order(sets)).collect(),
    };
    for (item, family, set) in places {
        let list =
            orders[family].lists[set].iter().map(|&licensee| Feature::Licensee(Licensee::new(licensee as usize)));
        lexicon.items[item].features.extend(list);
    }
    Built {
        lexicon,
        lower_bound: orders.iter().map(|order| order.lower_bound).sum(),
        cut_short: orders.iter().any(|order| order.cut_short),
        fault: orders.iter().find_map(|order| order.check().err()),
        notes: Vec::new(),
    }
}
