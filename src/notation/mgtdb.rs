//! A Python module for Stabler's top-down beam parser.

use itertools::Itertools;

use crate::model::error::Result;
use crate::model::grammar::terminals_in;
use crate::model::lexicon::print::{legend_comments, meaning_after};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::text::quoted;
use crate::notation::output::{Export, Written};

pub(super) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let meanings = lexicon.has_meanings();
    let feature = |&feature: &Feature| {
        let kind = match feature {
            Feature::Selector(_) => "sel",
            Feature::Licensor(_) => "pos",
            Feature::Category(_) => "cat",
            Feature::Licensee(_) => "neg",
        };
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
