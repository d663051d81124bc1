//! Takes away what a lexicon can do without: a category, an item that two others make, or a licensee.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::draft::Edit;
use crate::language::items::{Items, Sided};
use crate::model::ids::{Id, Licensee};
use crate::model::lexicon::{Feature, Way};

/// Inlining that makes so many more items never pays, and is not proposed.
const MOST_ADDED: usize = 2;

/// With `keeps_words`, inlining makes no item of two words.
pub(super) fn proposals(items: &Items, inlines: bool, keeps_words: bool) -> Vec<Edit> {
    let (by_category, movable, mut edits) = (items.by_category(), items.movable(), Vec::new());
    let mut is_needed = items.hosts();
    is_needed[items.start] = true;
    items.adjunctions.iter().for_each(|rule| is_needed[rule.adjunct_category()] = true);
    let specifiers = items.items.iter().flat_map(|item| &item.features[1..]).filter_map(|feature| feature.selector());
    specifiers.for_each(|category| is_needed[category] = true);
    // A composed item ends as its outer one does, so few pairs need be composed.
    let endings: FxHashSet<(usize, &[Feature])> =
        items.items.iter().map(|item| (item.exponent.len(), &item.features[item.category_place()..])).collect();
    let users = items.items.iter().filter_map(|item| Some((item.complement()?.0, item))).into_group_map();
    for (category, users) in users.into_iter().sorted_by_key(|(category, _)| *category) {
        let Some(members) = by_category.get(&category) else { continue };
        let pairs = || itertools::iproduct!(&users, members);
        for (outer, inner) in pairs() {
            let length = outer.exponent.len() + inner.exponent.len();
            let has = |length| endings.contains(&(length, &outer.features[outer.category_place()..]));
            if (has(length) || has(length + items.join.len()))
                && let Some(spare) = items.composed(outer, inner, &movable)
                && items.items.contains(&spare)
                && ![*outer, *inner].contains(&&spare)
            {
                edits.push(Edit { kind: "drop", removed: vec![spare], ..Edit::default() });
            }
        }
        let is_cheap = users.len() * members.len() <= users.len() + members.len() + MOST_ADDED;
        let are_two_words = |(outer, inner): (&&Sided, &&Sided)| {
            let is_affix = outer.features[0].head_movement().is_some() && items.head_join.is_empty();
            !outer.exponent.is_empty() && !inner.exponent.is_empty() && !items.join.is_empty() && !is_affix
        };
        let is_wanted = inlines && is_cheap && !(keeps_words && pairs().any(are_two_words));
        if is_wanted && !is_needed[category] && users.iter().all(|user| user.category() != category) {
            let added: Option<Vec<Sided>> =
                pairs().map(|(outer, inner)| items.composed(outer, inner, &movable)).collect();
            let removed = users.iter().chain(members).map(|&item| item.clone()).collect();
            edits.extend(added.map(|added| Edit { kind: "inline", removed, added, ..Edit::default() }));
        }
    }
    edits
}

/// Takes a licensee off every item. A phrase that moved as soon as it was selected is selected on the left.
/// With `selects_late`, one that moved further is selected where it landed.
pub(super) fn without_licensee(items: &Items, number: usize, selects_late: bool) -> Option<Edit> {
    let licensee = Licensee::new(number);
    let is_it = |feature: Feature| feature.licensee().or(feature.licensor()) == Some(licensee);
    let movers = items.items.iter().filter(|item| item.features.contains(&Feature::Licensee(licensee)));
    let movers = movers.map(Sided::category).unique().collect_vec();
    let late = match movers[..] {
        _ if !selects_late => None,
        [category] if !items.meanings => Some(category),
        _ => return None,
    };
    let without = |item: &Sided| {
        let (mut features, mut left) = (Vec::new(), item.features.iter().copied().peekable());
        while let Some(feature) = left.next() {
            let takes_mover = feature.selector().is_some_and(|category| movers.contains(&category));
            let checked = left.next_if(|&next| takes_mover && next.licensor() == Some(licensee));
            match (feature, checked) {
                (Feature::Directed(category, Way::Right), Some(Feature::Licensor(_))) => {
                    features.push(Feature::Directed(category, Way::Left));
                }
                (Feature::Directed(category, _), None) if late == Some(category) => {}
                _ if !is_it(feature) => features.push(feature),
                (Feature::Licensor(_), _) => {
                    features.extend(late.map(|category| Feature::Directed(category, Way::Left)))
                }
                _ => {}
            }
        }
        Sided { features, ..item.clone() }
    };
    let changed = items.items.iter().map(|item| (item.clone(), without(item))).filter(|(old, new)| old != new);
    let (removed, added): (Vec<_>, Vec<_>) = changed.unzip();
    (!added.is_empty()).then(|| Edit { kind: "idle movement", removed, added, ..Edit::default() })
}
