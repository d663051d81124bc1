//! Minimalist Grammar lexica, and their size measures.

mod item;
pub(crate) mod print;
pub(crate) mod view;

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::ids::{Category, Licensee, Names, OrderedMap, ids};
use crate::model::size::Size;

pub use item::Kind;
pub(crate) use item::{Feature, Item};

/// The paper's start category.
pub(crate) const DEFAULT_START: &str = "cFin";

/// What the legend says of the category of the shared empty item.
pub(crate) const SILENT_COMPLEMENT: &str =
    "the empty word: an item takes it first, so that its next phrase lands on the left";

/// A Minimalist Grammar lexicon. It displays in the `plain` notation.
///
/// Its language is the strings of the complete expressions of its start category, under the five
/// merge and move rules and the shortest-move constraint.
#[derive(Clone, Debug)]
pub struct Lexicon {
    pub(crate) items: Vec<Item>,
    pub(crate) categories: Names<Category>,
    pub(crate) licensees: Names<Licensee>,
    pub(crate) start: Category,
    pub(crate) join: String,
    /// What each category and licensee stands for. The keys have no other kind of feature.
    pub(crate) legend: OrderedMap<Feature, String>,
}

/// The lexicon without items, whose language is empty.
impl Default for Lexicon {
    fn default() -> Self {
        let mut lexicon = Self::joined_by("");
        lexicon.start = lexicon.categories.intern(DEFAULT_START);
        lexicon
    }
}

impl Lexicon {
    /// What a reader starts from. Until that sets the start, the start has no name.
    pub(crate) fn joined_by(join: &str) -> Self {
        Self {
            items: Vec::new(),
            categories: Names::default(),
            licensees: Names::default(),
            start: Category::default(),
            join: join.to_owned(),
            legend: OrderedMap::default(),
        }
    }

    /// The number of items.
    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    /// The number of items of one kind.
    pub fn count_of(&self, kind: Kind) -> usize {
        self.kinds().filter(|&own| own == kind).count()
    }

    /// The kind of each item. A mark is never removed, which tells a marker from a link between licensee lists.
    /// An empty item that checks a licensee which all items of the selected category have is a link too.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = Kind> {
        let removable: FxHashSet<Licensee> =
            self.items.iter().filter(|item| item.kind() == Kind::Remove).flat_map(Item::licensors).collect();
        let mut on_all: FxHashMap<Category, Option<Licensee>> = FxHashMap::default();
        for (item, category) in self.items.iter().filter_map(|item| Some((item, item.category()?))) {
            let only = item.licensees().exactly_one().ok();
            on_all.entry(category).and_modify(|shared| *shared = shared.filter(|_| *shared == only)).or_insert(only);
        }
        self.items.iter().map(move |item| match (item.kind(), &item.features[..]) {
            (Kind::Marker, _) if item.licensees().any(|licensee| removable.contains(&licensee)) => Kind::Link,
            (Kind::Word, &[Feature::Selector(narrow), Feature::Licensor(checked), Feature::Category(_), ..])
                if item.passes_on() && on_all.get(&narrow) == Some(&Some(checked)) =>
            {
                Kind::Link
            }
            (kind, _) => kind,
        })
    }

    /// The number of features in all items together.
    pub fn feature_count(&self) -> usize {
        self.items.iter().map(|item| item.features.len()).sum()
    }

    /// The size in bits, after Ermolaeva: the sum over items of
    /// (exponent length + 2 × features + 1) × log2(26 + 7 + distinct feature names + 1).
    pub fn bits(&self) -> f64 {
        self.size().bits()
    }

    /// Its items, features, letters and feature names, counted.
    pub fn size(&self) -> Size {
        let names: FxHashSet<&str> = self.items.iter().flat_map(|item| &item.features).map(|&f| self.name(f)).collect();
        Size {
            items: self.item_count(),
            features: self.feature_count(),
            letters: self.items.iter().map(|item| item.exponent.chars().count()).sum(),
            names: names.len(),
        }
    }

    pub(crate) fn has_meanings(&self) -> bool {
        self.items.iter().any(|item| !item.meaning.is_nothing())
    }

    /// Drops duplicate items, and groups the rest by category from the start down, adapters last.
    pub(crate) fn tidy(&mut self) {
        let mut seen = FxHashSet::with_capacity_and_hasher(self.items.len(), Default::default());
        let is_first: Vec<bool> =
            self.items.iter().map(|item| seen.insert((&item.exponent, &item.features, &item.meaning))).collect();
        let mut by_category: Vec<Vec<Item>> = vec![Vec::new(); self.categories.len()];
        for (item, _) in self.items.drain(..).zip(is_first).filter(|(_, is_first)| *is_first) {
            by_category[item.category().unwrap_or(self.start)].push(item);
        }
        let mut queue: VecDeque<Category> = VecDeque::from([self.start]);
        let mut others = ids(by_category.len());
        while let Some(category) = queue.pop_front().or_else(|| others.next()) {
            let mut items = std::mem::take(&mut by_category[category]);
            items.sort_by_cached_key(|item| Some(item.kind()).filter(|kind| kind.is_adapter()));
            queue.extend(items.iter().flat_map(Item::selectors));
            self.items.append(&mut items);
        }
    }

    /// The name of a feature, without its sign.
    pub(crate) fn name(&self, feature: Feature) -> &str {
        feature.name_in(|category| &self.categories[category], |licensee| &self.licensees[licensee])
    }

    /// The feature with this sign and name.
    pub(crate) fn feature(&mut self, sign: Option<char>, name: &str) -> Feature {
        match sign {
            Some('=') => Feature::Selector(self.categories.intern(name)),
            Some('+') => Feature::Licensor(self.licensees.intern(name)),
            Some(_) => Feature::Licensee(self.licensees.intern(name)),
            None => Feature::Category(self.categories.intern(name)),
        }
    }
}
