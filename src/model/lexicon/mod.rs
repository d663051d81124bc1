//! Minimalist Grammar lexica, and their size measures.

mod feature;
mod item;
mod order;
pub(crate) mod print;
pub(crate) mod view;

use std::collections::VecDeque;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::ids::{Category, Licensee, Names, OrderedMap, ids};
use crate::model::size::Size;

pub(crate) use feature::{BASIC_SIGNS, Feature, SIGNS, Sign, Signs, Way};
pub use item::Kind;
pub(crate) use item::{Adjunction, Item};

/// The paper's start category.
pub(crate) const DEFAULT_START: &str = "cFin";

/// What the legend says of the category of the shared empty item.
pub(crate) const SILENT_COMPLEMENT: &str =
    "the empty word: an item takes it first, so that its next phrase lands on the left";

/// What it says of the licensee that does the same work by a move.
pub(crate) const MOVES_LEFT: &str = "moves a phrase to the left of the item that takes it";

/// A Minimalist Grammar lexicon. It displays in the `plain` notation.
///
/// Its language is the strings of the complete expressions of its start category, under the five
/// merge and move rules and the shortest-move constraint. One that was read, or built as a variant, may also have
/// directional selectors, head movement, covert movement and adjunction.
#[derive(Clone, Debug)]
pub struct Lexicon {
    pub(crate) items: Vec<Item>,
    pub(crate) categories: Names<Category>,
    pub(crate) licensees: Names<Licensee>,
    pub(crate) start: Category,
    pub(crate) join: String,
    /// What each category and licensee stands for. The keys have no other kind of feature.
    pub(crate) legend: OrderedMap<Feature, String>,
    pub(crate) adjunctions: Vec<Adjunction>,
    /// Whether heads that movement joins make one word, without the joining text between them.
    pub(crate) fuses_heads: bool,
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
            adjunctions: Vec::new(),
            fuses_heads: false,
        }
    }

    /// Those of the items, and of the rules of adjunction.
    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> {
        let adjoined = self.adjunctions.iter().flat_map(|rule| rule.adjunct.iter().chain(&rule.host));
        self.items.iter().flat_map(|item| &item.features).chain(adjoined).copied()
    }

    /// Whether it has only the paper's four kinds of feature.
    pub(crate) fn is_basic(&self) -> bool {
        self.adjunctions.is_empty() && self.features().all(|feature| feature.basic() == feature)
    }

    /// Whether it has head movement, covert movement or adjunction.
    pub(crate) fn has_further_rules(&self) -> bool {
        let is_further = |feature: Feature| feature.head_movement().is_some() || feature.sign() == Sign::Covert;
        !self.adjunctions.is_empty() || self.features().any(is_further)
    }

    /// Marks the categories whose heads some selector moves, or hops to.
    pub(crate) fn movable_heads(&self) -> Vec<bool> {
        let mut movable = vec![false; self.categories.len()];
        let moving = self.features().filter(|feature| feature.head_movement().is_some());
        moving.filter_map(Feature::selector).for_each(|category| movable[category] = true);
        movable
    }

    /// Takes the sides off the selectors, if each is the side that the paper's rules give it.
    pub(crate) fn drop_needless_sides(&mut self) {
        let is_needless = |(place, feature): (usize, &Feature)| match feature {
            Feature::Directed(_, Way::Right) => place == 0,
            Feature::Directed(_, Way::Left) => place > 0,
            _ => true,
        };
        if self.items.iter().all(|item| item.features.iter().enumerate().all(is_needless)) {
            let features = self.items.iter_mut().flat_map(|item| &mut item.features);
            features
                .filter(|own| own.selector().is_some() && own.head_movement().is_none())
                .for_each(|own| *own = own.basic());
        }
    }

    /// The number of items. A rule of adjunction counts as one.
    pub fn item_count(&self) -> usize {
        self.items.len() + self.adjunctions.len()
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
        self.features().count()
    }

    /// The size in bits, after Ermolaeva: the sum over items of
    /// (exponent length + 2 × features + 1) × log2(26 + 7 + distinct feature names + 1).
    pub fn bits(&self) -> f64 {
        self.size().bits()
    }

    /// Its items, features, letters and feature names, counted.
    pub fn size(&self) -> Size {
        let names: FxHashSet<&str> = self.features().map(|feature| self.name(feature)).collect();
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

    /// The same lexicon, in which a name that `other` has too has the same number.
    pub(crate) fn with_names_of(&self, other: &Self) -> Self {
        let (mut lexicon, mut items, mut adjunctions) =
            (Self::joined_by(&self.join), self.items.clone(), self.adjunctions.clone());
        (lexicon.categories, lexicon.licensees) = (other.categories.clone(), other.licensees.clone());
        let sides = adjunctions.iter_mut().flat_map(|rule| [&mut rule.adjunct, &mut rule.host]);
        for feature in items.iter_mut().map(|item| &mut item.features).chain(sides).flatten() {
            *feature = lexicon.feature(feature.sign(), self.name(*feature));
        }
        let start = lexicon.categories.intern(&self.categories[self.start]);
        Self { items, adjunctions, start, fuses_heads: self.fuses_heads, ..lexicon }
    }

    /// How many of its pronounced items repeat the word of an earlier one.
    pub(crate) fn repeated_words(&self) -> usize {
        let words = self.items.iter().map(|item| item.exponent.trim()).filter(|word| !word.is_empty()).collect_vec();
        words.len() - words.iter().collect::<FxHashSet<_>>().len()
    }

    /// The name of a feature, without its sign.
    pub(crate) fn name(&self, feature: Feature) -> &str {
        feature.name_in(|category| &self.categories[category], |licensee| &self.licensees[licensee])
    }

    /// A feature with its sign.
    pub(crate) fn signed(&self, feature: Feature) -> String {
        feature.signed(self.name(feature))
    }

    /// The feature with this sign and name.
    pub(crate) fn feature(&mut self, sign: Sign, name: &str) -> Feature {
        match sign {
            Sign::Selector => Feature::Selector(self.categories.intern(name)),
            Sign::Directed(way) => Feature::Directed(self.categories.intern(name), way),
            Sign::Category => Feature::Category(self.categories.intern(name)),
            Sign::Licensor => Feature::Licensor(self.licensees.intern(name)),
            Sign::Covert => Feature::Covert(self.licensees.intern(name)),
            Sign::Licensee => Feature::Licensee(self.licensees.intern(name)),
        }
    }
}
