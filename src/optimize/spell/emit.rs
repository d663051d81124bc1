//! Turns a plan into a lexicon.
//!
//! What an item selects first lands on its right. So `X w` needs either the shared empty item in
//! that place, `w :: =nix =X C`, or an `X` that moves, `w :: =X +left C`. The second saves the
//! empty item if every such `X` can always move: none may be needed on the right anywhere.

use rustc_hash::FxHashSet;

use super::shapes::{Plan, PlannedItem};
use crate::model::error::Result;
use crate::model::ids::{Category, Id, Names, Nt};
use crate::model::lexicon::{Feature, Item, Lexicon, MOVES_LEFT, SILENT_COMPLEMENT};
use crate::model::meaning::Term;

pub(crate) fn emit(plan: &Plan, may_move: bool) -> Result<Lexicon> {
    let already_moves = |nt: &Nt| plan.access.get(nt).is_some_and(|access| access.moves);
    let mut movers: FxHashSet<Nt> =
        plan.items.iter().filter_map(|item| item.shape.stranded()).filter(|nt| !already_moves(nt)).collect();
    let mut must_stay =
        plan.items.iter().filter_map(|item| item.shape.right).chain([plan.start]).chain(plan.access.keys().copied());
    let needs_nix = !movers.is_empty() && (!may_move || must_stay.any(|nt| movers.contains(&nt)));

    let mut categories: Names<Category> = Names::default();
    for (_, name) in plan.names.iter() {
        categories.intern(name);
    }
    let mut licensees = plan.licensees.clone();
    let (nix, left) = (categories.fresh("nix"), licensees.fresh("left"));
    if needs_nix {
        movers.clear();
    }
    let category = |nt: Nt| Category::new(plan.access.get(&nt).map_or(nt, |access| access.class).index());
    let item = |PlannedItem { lhs, shape, licensees }: &PlannedItem| {
        let (mut features, mut arguments) = (Vec::new(), Vec::new());
        if needs_nix && shape.stranded().is_some_and(|nt| !already_moves(&nt)) {
            features.push(Feature::Selector(nix));
            arguments.push(None);
        }
        for (slot, nt) in (0..shape.selected().count()).rev().zip(shape.selected()) {
            features.push(Feature::Selector(category(nt)));
            features.extend(
                plan.access.get(&nt).iter().flat_map(|access| &access.licensors).copied().map(Feature::Licensor),
            );
            features.extend(movers.contains(&nt).then_some(Feature::Licensor(left)));
            arguments.push(Some(slot));
        }
        features.push(Feature::Category(category(*lhs)));
        features.extend(licensees.iter().copied().chain(movers.contains(lhs).then_some(left)).map(Feature::Licensee));
        Ok(Item::new(shape.text.clone(), features, shape.meaning.abstracted(&arguments)?))
    };
    let mut items: Vec<Item> = plan.items.iter().map(item).collect::<Result<_>>()?;
    items.extend(plan.adapters.iter().cloned());
    items.extend(needs_nix.then(|| Item::new(String::new(), vec![Feature::Category(nix)], Term::Nothing)));
    let mut lexicon = Lexicon {
        items,
        categories,
        licensees,
        start: category(plan.start),
        legend: plan.legend.clone(),
        ..Lexicon::joined_by(&plan.join)
    };
    lexicon.legend.insert(Feature::Category(nix), SILENT_COMPLEMENT.to_owned());
    lexicon.legend.insert(Feature::Licensee(left), MOVES_LEFT.to_owned());
    lexicon.tidy();
    Ok(lexicon)
}
