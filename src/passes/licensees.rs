//! Instruction 6: a word item gets a licensee for each restricted non-terminal that derives it.
//!
//! The paper leaves their order open. It decides how many select adapters are needed, and whether
//! they are safe, so each category's sets go to the solver.

use itertools::Itertools;
use rayon::prelude::*;

use super::Orderer;
use super::decompose::Decomposed;
use crate::candidate::{Candidate, Origin};
use crate::model::error::Result;
use crate::model::ids::{Category, Id, Licensee, OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Lexicon};

pub(super) fn distribute(mut lexicon: Lexicon, decomposed: &Decomposed, order: Orderer<'_>) -> Result<Candidate> {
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
    orders.iter().try_for_each(mgc_solver::Order::check)?;
    Ok(Candidate {
        fewest_select_adapters: Some(orders.iter().map(|order| order.lower_bound).sum()),
        cut_short: orders.iter().any(|order| order.cut_short),
        ..Candidate::new(lexicon, Origin::Construction, Vec::new())
    })
}

#[cfg(test)]
mod tests {
    use crate::optimize::tests::grammar;

    #[test]
    fn a_bound_above_its_cost_is_refused() {
        let order = |sets: &[Vec<u32>]| {
            let mut order = mgc_solver::order_without_search(sets);
            order.lower_bound = order.select_adapters + 1;
            order
        };
        let source = grammar("S -> A 'x' | B 'y'\nA -> 'a' | 'b'\nB -> 'b' | 'c'");
        let error = crate::passes::construct(&source, true, &order, &mut |_, _| {}).err().unwrap();
        assert!(
            error.kind() == crate::ErrorKind::Inexact && error.to_string().contains("contradicts itself"),
            "{error}"
        );
    }
}
