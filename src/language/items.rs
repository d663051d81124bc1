//! A lexicon as a set of items that can be composed, which is how it is edited and how edits are proved.
//!
//! *Composing* puts the item that heads a complement into the item that selects it:
//!
//! ```text
//! s :: =>Verb +k T        laugh :: >D Verb        laughs :: >D +k T
//! ```
//!
//! The invariant: wherever the two were merged, the composed item gives the same strings, movers and meaning.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::{Category, Id, OrderedSet};
use crate::model::lexicon::{Adjunction, Feature, Item, Lexicon, Way};
use crate::model::meaning::Term;

/// A well-formed item whose selectors all name their side. The slots of its meaning are its selectors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sided {
    pub exponent: String,
    pub features: Vec<Feature>,
    pub meaning: Term,
}

pub(crate) fn count_selectors(features: &[Feature]) -> usize {
    features.iter().filter_map(|feature| feature.selector()).count()
}

/// Whether these features put something to the left of the head.
pub(crate) fn has_specifier(features: &[Feature]) -> bool {
    features.iter().any(|feature| matches!(feature, Feature::Directed(_, Way::Left) | Feature::Licensor(_)))
}

impl Sided {
    pub fn of(item: &Item) -> Result<Self> {
        let sided = |(place, &feature): (usize, &Feature)| match feature {
            Feature::Selector(category) => Feature::Directed(category, if place == 0 { Way::Right } else { Way::Left }),
            other => other,
        };
        let mut slots = (0..count_selectors(&item.features)).map(Term::Slot);
        let meaning = slots.try_fold(item.meaning.clone(), |function, slot| function.apply(&slot))?;
        Ok(Self {
            exponent: item.exponent.clone(),
            features: item.features.iter().enumerate().map(sided).collect(),
            meaning,
        })
    }

    /// The item, with the paper's selectors unless it is to name its `sides`. `None` if those cannot say the same.
    pub fn item(&self, sides: bool) -> Option<Item> {
        let written = |(place, &feature): (usize, &Feature)| match (feature, place) {
            _ if sides => Some(feature),
            (Feature::Directed(category, Way::Right), 0) | (Feature::Directed(category, Way::Left), 1..) => {
                Some(Feature::Selector(category))
            }
            (Feature::Directed(_, Way::Right | Way::Left), _) => None,
            _ => Some(feature),
        };
        let features = self.features.iter().enumerate().map(written).collect::<Option<_>>()?;
        let slots = (0..count_selectors(&self.features)).map(Some).collect_vec();
        Some(Item::new(self.exponent.clone(), features, self.meaning.abstracted(&slots).ok()?))
    }

    /// The place of its category among its features.
    pub fn category_place(&self) -> usize {
        self.features.iter().position(|feature| feature.category().is_some()).expect("it is well formed")
    }

    pub fn category(&self) -> Category {
        self.features.iter().find_map(|feature| feature.category()).expect("it is well formed")
    }

    pub fn has_licensees(&self) -> bool {
        self.features.last().is_some_and(|last| last.licensee().is_some())
    }

    /// What it selects first, and how.
    pub fn complement(&self) -> Option<(Category, Way)> {
        if let Feature::Directed(category, way) = self.features[0] { Some((category, way)) } else { None }
    }

    /// The complement of an empty item that only gives it another category.
    pub fn link(&self, meanings: bool) -> Option<(Category, Way)> {
        let passes_on =
            self.exponent.is_empty() && self.features.len() == 2 && self.meaning == Term::passed_on(meanings);
        self.complement().filter(|(_, way)| passes_on && !way.hops())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Items {
    pub items: OrderedSet<Sided>,
    pub adjunctions: OrderedSet<Adjunction>,
    pub start: Category,
    /// No category has this number or a higher one.
    pub category_count: usize,
    pub meanings: bool,
    /// The text between words, and between heads that movement joins.
    pub join: String,
    pub head_join: String,
}

impl Items {
    pub fn of(lexicon: &Lexicon) -> Result<Self> {
        Ok(Self {
            items: lexicon.items.iter().filter(|item| item.is_well_formed()).map(Sided::of).try_collect()?,
            adjunctions: lexicon.adjunctions.iter().cloned().collect(),
            start: lexicon.start,
            category_count: lexicon.categories.len(),
            meanings: lexicon.has_meanings(),
            join: lexicon.join.clone(),
            head_join: if lexicon.fuses_heads { String::new() } else { lexicon.join.clone() },
        })
    }

    pub fn by_category(&self) -> FxHashMap<Category, Vec<&Sided>> {
        let mut table: FxHashMap<Category, Vec<&Sided>> = FxHashMap::default();
        self.items.iter().for_each(|item| table.entry(item.category()).or_default().push(item));
        table
    }

    fn marked(&self, categories: impl Iterator<Item = Category>) -> Vec<bool> {
        let mut marks = vec![false; self.category_count];
        categories.for_each(|category| marks[category] = true);
        marks
    }

    /// Marks the categories whose heads some selector moves, or hops to.
    pub fn movable(&self) -> Vec<bool> {
        let moving = self.items.iter().filter(|item| item.features[0].head_movement().is_some());
        self.marked(moving.filter_map(|item| item.features[0].selector()))
    }

    /// Marks the categories that something adjoins to.
    pub fn hosts(&self) -> Vec<bool> {
        self.marked(self.adjunctions.iter().map(Adjunction::host_category))
    }

    /// Drops what the start category does not lead to.
    pub fn trim(&mut self) {
        let mut below = vec![Vec::new(); self.category_count];
        for item in &self.items {
            below[item.category()].extend(item.features.iter().filter_map(|feature| feature.selector()).map(Id::index));
        }
        self.adjunctions.iter().for_each(|rule| below[rule.host_category()].push(rule.adjunct_category().index()));
        let reached = graph::reachable(&below, [self.start.index()]);
        self.items.retain(|item| reached[item.category()]);
        self.adjunctions.retain(|rule| reached[rule.host_category()]);
    }

    /// One item for `outer` with a complement that `inner` heads, if one can do the same. `movable` is that of these items.
    pub fn composed(&self, outer: &Sided, inner: &Sided, movable: &[bool]) -> Option<Sided> {
        let (way, inside) = (outer.complement()?.1, &inner.features[..inner.category_place()]);
        let (is_silent, inner_way) = (outer.exponent.is_empty(), inner.features[0].head_movement());
        let fits = match way {
            Way::HopLeft | Way::HopRight => false,
            // A raised head passes its own specifiers, and takes with it the heads that it has raised.
            Way::RaiseLeft | Way::RaiseRight => {
                !has_specifier(inside) && (is_silent || inner_way.is_none_or(|inner| inner == way))
            }
            // The composed item has another head, which would show if that moved.
            _ if movable[outer.category()] => false,
            _ if is_silent => true,
            Way::Right => inner_way.is_none() && !has_specifier(inside),
            Way::Left => {
                inside.iter().all(|feature| matches!(feature, Feature::Directed(_, Way::Left) | Feature::Licensor(_)))
            }
        };
        if !fits || inner.has_licensees() {
            return None;
        }
        let texts = [&outer.exponent, &inner.exponent];
        let texts = if matches!(way, Way::Left | Way::RaiseLeft) { [texts[1], texts[0]] } else { texts };
        let join = if matches!(way, Way::Left | Way::Right) { &self.join } else { &self.head_join };
        Some(Sided {
            exponent: texts.into_iter().filter(|text| !text.is_empty()).join(join),
            features: [inside, &outer.features[1..]].concat(),
            meaning: outer.meaning.inline(0, &inner.meaning, count_selectors(inside)).ok()?,
        })
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::model::lexicon::print;

    pub fn lexicon(text: &str) -> Lexicon {
        let document = crate::Document::from_text(&format!("%start s\n{text}"), &Default::default()).unwrap();
        document.lexicon().unwrap().clone()
    }

    /// The first item composed with the second.
    fn composed(text: &str) -> Option<String> {
        let lexicon = lexicon(text);
        let items = Items::of(&lexicon).unwrap();
        let composed = items.composed(&items.items[0], &items.items[1], &items.movable())?;
        Some(print::item(&composed.item(true).unwrap(), &lexicon))
    }

    #[test]
    fn an_affix_joins_its_stem_and_a_word_its_complement() {
        assert_eq!(composed("%fuse\ns :: =>v +k s\nhug :: =d v").unwrap(), "hugs :: >d +k s");
        assert_eq!(composed("try :: =i =d s\nto :: =v i").unwrap(), "try to :: >v <d s");
    }

    #[test]
    fn nothing_is_composed_where_the_order_or_the_head_would_change() {
        for text in [
            "s :: =>v s\nhug :: =d =d v",
            "a :: =v s\nhug :: =d +k v",
            ":: =v t\nhug :: v\n:: =>t s",
            ":: =v s\nhug :: v -f",
        ] {
            assert_eq!(composed(text), None, "{text}");
        }
    }
}
