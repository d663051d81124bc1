//! Writes the module.
//!
//! Two habits of that parser shape the file. It keeps one table for all names, so a licensee may not
//! be called like a category. And it reads a word only if nothing before it in the file could go on
//! from the same features, so short items stand before long ones, and long exponents before their fronts.

use std::cmp::Reverse;

use itertools::Itertools;

use super::KINDS;
use crate::model::error::Result;
use crate::model::grammar::terminals_in;
use crate::model::ids::{Category, Names, OrderedMap};
use crate::model::lexicon::print::{legend_comments, meaning_after};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::text::quoted;
use crate::notation::Format;
use crate::notation::output::{Export, Written, within};

pub(crate) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let lexicon = &*within(lexicon, Format::Mgtdb, &[], false)?;
    let lexicon = &Lexicon { items: in_scanning_order(lexicon), ..with_distinct_names(lexicon) };
    let meanings = lexicon.has_meanings();
    let feature = |&feature: &Feature| {
        let (kind, _) = KINDS.iter().find(|kind| kind.1 == feature.sign()).expect("it has only the paper's features");
        format!("('{kind}', {})", quoted(lexicon.name(feature), '\''))
    };
    let item = |item: &Item| {
        let words = terminals_in(&item.exponent, &lexicon.join).into_iter().map(|word| quoted(word, '\'')).join(", ");
        format!(
            "    ([{words}], [{}]),{}\n",
            item.features.iter().map(feature).join(", "),
            meaning_after("  # ", item, meanings)
        )
    };
    // Python looks for an encoding in the first two lines only, so the legend stands below them.
    Ok(format!(
        "# -*- coding: utf-8 -*-\nstart = {}\njoin = {}\n{}g = [\n{}]\n",
        quoted(&lexicon.categories[lexicon.start], '\''),
        quoted(&lexicon.join, '\''),
        legend_comments(lexicon, "#"),
        lexicon.items.iter().map(item).join(""),
    )
    .into())
}

/// The items by category. Within one, they keep their order as far as the parser allows.
fn in_scanning_order(lexicon: &Lexicon) -> Vec<Item> {
    let mut by_category: OrderedMap<Option<Category>, Vec<Item>> = OrderedMap::default();
    for item in &lexicon.items {
        by_category.entry(item.category()).or_default().push(item.clone());
    }
    let key = |item: &Item| (item.features.len(), Reverse(terminals_in(&item.exponent, &lexicon.join).len()));
    by_category.into_values().flat_map(|items| items.into_iter().sorted_by_cached_key(key)).collect()
}

/// The lexicon with a number behind each licensee that is called like a category.
fn with_distinct_names(lexicon: &Lexicon) -> Lexicon {
    let mut taken = lexicon.categories.clone();
    for (_, name) in lexicon.licensees.iter() {
        taken.intern(name);
    }
    let mut licensees = Names::default();
    for (_, name) in lexicon.licensees.iter() {
        let id = if lexicon.categories.get(name).is_some() { taken.fresh(name) } else { taken.intern(name) };
        licensees.intern(&taken[id]);
    }
    Lexicon { licensees, ..lexicon.clone() }
}
