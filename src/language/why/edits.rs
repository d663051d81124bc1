//! The changes to one feature of one item that are tried, and what each says of a string that it lets through.

use itertools::Itertools;

use super::Sentence;
use super::chart::Miss;
use crate::model::ids::Category;
use crate::model::lexicon::{Feature, Item, Lexicon, print};

#[derive(Clone, Copy)]
pub(super) enum Change {
    Replace(Feature, Feature),
    Remove(Feature),
    Insert(Feature),
}

impl Change {
    /// The likelier kinds are less.
    pub fn rank(self) -> u8 {
        match self {
            Self::Replace(Feature::Selector(_) | Feature::Directed(..), _) => 0,
            Self::Replace(..) => 1,
            Self::Remove(_) => 2,
            Self::Insert(Feature::Licensee(_) | Feature::Licensor(_)) => 3,
            Self::Insert(_) => 4,
        }
    }
}

pub(super) struct Edit {
    pub item: usize,
    /// Where among the features it is made.
    pub place: usize,
    pub change: Change,
    /// Those that the item then has.
    pub features: Vec<Feature>,
}

impl Edit {
    pub fn applied(&self, lexicon: &Lexicon) -> Item {
        Item { features: self.features.clone(), ..lexicon.items[self.item].clone() }
    }
}

/// The edits of some items, by their rank. A selector may come to take any of the `categories`.
pub(super) fn all(lexicon: &Lexicon, items: &[usize], categories: &[Category]) -> Vec<Edit> {
    let features = || items.iter().flat_map(|&item| &lexicon.items[item].features);
    let names = features().filter_map(|own| own.licensee().or(own.licensor())).unique().collect_vec();
    let ways = lexicon.features().filter_map(|own| if let Feature::Directed(_, way) = own { Some(way) } else { None });
    let ways = ways.unique().collect_vec();
    let selectors = || categories.iter().map(|&category| Feature::Selector(category));
    let (licensors, licensees) =
        (|| names.iter().copied().map(Feature::Licensor), || names.iter().copied().map(Feature::Licensee));
    let others = |own: Feature| -> Vec<Feature> {
        match own {
            Feature::Selector(selected) | Feature::Directed(selected, _) => {
                let signs = ways.iter().map(|&way| Feature::Directed(selected, way)).chain([own.basic()]);
                categories.iter().map(|&category| own.map_category(|_| category)).chain(signs).collect()
            }
            // Any other category is as well a change to the selector that takes it.
            Feature::Category(_) => vec![Feature::Category(lexicon.start)],
            Feature::Licensor(_) => licensors().collect(),
            Feature::Covert(_) => names.iter().copied().map(Feature::Covert).chain([own.basic()]).collect(),
            Feature::Licensee(_) => licensees().collect(),
        }
    };
    let mut edits = Vec::new();
    for &item in items {
        let own = &lexicon.items[item].features;
        for place in 0..=own.len() {
            let mut changes = selectors().chain(licensors()).chain(licensees()).map(Change::Insert).collect_vec();
            if let Some(&old) = own.get(place) {
                changes.extend(others(old).into_iter().filter(|&new| new != old).map(|new| Change::Replace(old, new)));
                changes.push(Change::Remove(old));
            }
            for change in changes {
                let mut features = own.clone();
                match change {
                    Change::Replace(_, new) => features[place] = new,
                    Change::Remove(_) => drop(features.remove(place)),
                    Change::Insert(new) => features.insert(place, new),
                }
                let edit = Edit { item, place, change, features };
                if edit.applied(lexicon).is_well_formed() {
                    edits.push(edit);
                }
            }
        }
    }
    edits.sort_by_key(|edit| edit.change.rank());
    edits
}

pub(super) fn describe(Miss { edit, met }: &Miss<'_>, lexicon: &Lexicon, sentence: &Sentence) -> String {
    let shown = |item: usize| format!("`{}`", print::item(&lexicon.items[item], lexicon));
    let (item, name, signed) = (shown(edit.item), |own| lexicon.name(own), |own| lexicon.signed(own));
    let phrase = |new: Feature| match met {
        Some(met) if met.stretches.is_empty() => {
            format!("the silent phrase of {} is of category {}", shown(met.item), name(new))
        }
        Some(met) => {
            format!(
                "{} is of category {}, headed by {}",
                sentence.quoted(met.stretches.iter().cloned()),
                name(new),
                shown(met.item)
            )
        }
        None => format!("the phrase is of category {}", name(new)),
    };
    match edit.change {
        Change::Replace(old, new) if old.selector() != new.selector() => {
            format!("{item} selects {}, and {}", name(old), phrase(new))
        }
        Change::Replace(old @ Feature::Category(_), start) => {
            format!("{item} makes a {}, where a {} is wanted", name(old), name(start))
        }
        Change::Replace(old, new) => format!("{item} has {}, where {} would fit", signed(old), signed(new)),
        Change::Remove(old @ Feature::Licensee(_)) => format!("the {} of {item} is left unchecked", signed(old)),
        Change::Remove(old) if old.licensor().is_some() => {
            format!("the {} of {item} finds no mover with -{}", signed(old), name(old))
        }
        Change::Remove(old) if old.selector().is_some() => {
            format!("{item} selects {}, and finds no such phrase", name(old))
        }
        Change::Remove(old) => format!("{item} has a {} too many", signed(old)),
        Change::Insert(new @ Feature::Licensee(_)) => {
            format!("{item} has no {} for a +{} to check", signed(new), name(new))
        }
        Change::Insert(new @ Feature::Licensor(_)) => {
            format!("a -{} is left unchecked, for which {item} has no {}", name(new), signed(new))
        }
        Change::Insert(new) => format!("{item} has no {} to take what is left over: {}", signed(new), phrase(new)),
    }
}
