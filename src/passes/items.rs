//! Instruction 5: one word item for each word, in the same order. It has no licensees yet.

use super::decompose::{Decomposed, Shape, Word};
use crate::model::error::Result;
use crate::model::lexicon::{Feature, Item, Lexicon, SILENT_COMPLEMENT};

pub(super) fn word_items(decomposed: &Decomposed) -> Result<Lexicon> {
    let select = |nt| Feature::Selector(decomposed.target[nt]);
    let item = |Word { body, category, .. }: &Word| {
        let category = Feature::Category(*category);
        let (features, arguments): (_, &[_]) = match body.shape {
            Shape::Terminal => (vec![category], &[]),
            Shape::RightFree(right) => (vec![select(right), category], &[Some(0)]),
            Shape::TwoHanded(left, right) => (vec![select(right), select(left), category], &[Some(1), Some(0)]),
            Shape::LeftRestricted(left, licensee) => {
                (vec![select(left), Feature::Licensor(licensee), category], &[Some(0)])
            }
        };
        Ok(Item::new(body.text.clone(), features, body.meaning.abstracted(arguments)?))
    };
    Ok(Lexicon {
        items: decomposed.words.iter().map(item).collect::<Result<_>>()?,
        categories: decomposed.categories.clone(),
        licensees: decomposed.licensees.clone(),
        start: decomposed.start,
        legend: decomposed.nix.map(|nix| (Feature::Category(nix), SILENT_COMPLEMENT.to_owned())).into_iter().collect(),
        ..Lexicon::joined_by(&decomposed.join)
    })
}
