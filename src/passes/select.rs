//! Instruction 8: a select adapter `ε :: =c +x +y +z c -x` for each end `-x -y -z` of a licensee
//! list that has two licensees or more.

use itertools::Itertools;

use crate::model::ids::OrderedSet;
use crate::model::lexicon::{Item, Lexicon};

pub(super) fn add_select_adapters(lexicon: &mut Lexicon) {
    let lists = lexicon.items.iter().filter_map(|item| Some((item.category()?, item.licensees().collect_vec())));
    let lists: OrderedSet<_> = lists.filter(|(_, list)| list.len() > 1).collect();
    let ends: OrderedSet<_> = lists
        .iter()
        .flat_map(|(category, list)| (0..list.len() - 1).map(move |from| (*category, &list[from..])))
        .collect();
    let meanings = lexicon.has_meanings();
    lexicon.items.extend(ends.into_iter().map(|(category, end)| Item::adapter(category, end, &end[..1], meanings)));
}
