//! Instruction 7: a remove adapter `ε :: =c +x c` for each licensee `-x` in a category `c`.

use itertools::Itertools;

use crate::model::ids::OrderedSet;
use crate::model::lexicon::{Feature, Item, Lexicon};

/// With `only_used`, a licensee that ends every list gets none unless some slot takes the bare category.
pub(super) fn add_remove_adapters(lexicon: &mut Lexicon, only_used: bool) {
    let mut taken_bare = vec![!only_used; lexicon.categories.len()];
    taken_bare[lexicon.start] = true;
    for (feature, next) in lexicon.items.iter().flat_map(|item| item.features.iter().tuple_windows()) {
        if let (Feature::Selector(category), None) = (*feature, next.licensor()) {
            taken_bare[category] = true;
        }
    }
    let mut needed = OrderedSet::default();
    for item in &lexicon.items {
        let Some(category) = item.category() else { continue };
        let removable = item.licensees().count().saturating_sub(usize::from(!taken_bare[category]));
        needed.extend(item.licensees().take(removable).map(|licensee| (category, licensee)));
    }
    let meanings = lexicon.has_meanings();
    lexicon
        .items
        .extend(needed.into_iter().map(|(category, licensee)| Item::adapter(category, &[licensee], &[], meanings)));
}
