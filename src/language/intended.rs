//! The language that a lexicon's word items spell out, as if its adapters were faultless.
//!
//! A slot `=c +x` then takes every word of the category `c` that has `-x`, and a slot `=c` takes all.
//! A slot with several licensors takes the words whose licensees end in just those.
//! An item that trades licensees for others, such as a marker, counts as a word.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{self, Grammar, Rule, Symbol};
use crate::model::ids::{Category, Id, Licensee, Nt, OrderedSet};
use crate::model::lexicon::{Feature, Item, Kind, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;

/// A selector with the licensors behind it.
pub(crate) type Slot = (Category, Vec<Licensee>);

/// An item's features, read with a forgiving eye: what follows the category is a licensee, whatever its sign.
pub(crate) struct Reading {
    pub slots: Vec<Slot>,
    pub category: Category,
    pub licensees: Vec<Licensee>,
}

impl Reading {
    pub fn of(item: &Item) -> Option<Self> {
        let at = item.features.iter().position(|feature| feature.category().is_some())?;
        let mut slots: Vec<Slot> = Vec::new();
        for feature in &item.features[..at] {
            match *feature {
                Feature::Selector(category) | Feature::Directed(category, _) => slots.push((category, Vec::new())),
                Feature::Licensor(licensee) | Feature::Covert(licensee) | Feature::Licensee(licensee) => {
                    slots.last_mut()?.1.push(licensee)
                }
                Feature::Category(_) => {}
            }
        }
        let licensees = item.features[at + 1..]
            .iter()
            .map(|feature| feature.licensee().or(feature.licensor()))
            .collect::<Option<_>>()?;
        Some(Self { slots, category: item.category()?, licensees })
    }

    /// Whether it is a remove or select adapter, right or mistyped.
    fn only_drops_licensees(&self, item: &Item) -> bool {
        self.adapts(item)
            .is_some_and(|checked| self.licensees.len() < 2 && self.licensees.iter().all(|kept| checked.contains(kept)))
    }

    /// For an item that only changes a phrase's licensees, those that it checks.
    pub fn adapts(&self, item: &Item) -> Option<&[Licensee]> {
        match &self.slots[..] {
            [(selected, checked)] if item.passes_on() && *selected == self.category && !checked.is_empty() => {
                Some(checked)
            }
            _ => None,
        }
    }
}

/// The word items, with what they may fill.
pub(crate) struct Words<'a> {
    pub words: Vec<(&'a Item, Reading)>,
    /// The words of a category, and those that have a licensee.
    having: FxHashMap<(Category, Option<Licensee>), Vec<usize>>,
    /// The categories that a link passes licensees on to.
    /// Without adapters, a slot there takes only words with just its licensees.
    passed_to: FxHashSet<Category>,
}

impl<'a> Words<'a> {
    pub fn of(lexicon: &'a Lexicon) -> Self {
        let readings = lexicon.items.iter().filter_map(|item| Some((item, Reading::of(item)?)));
        let words = readings.filter(|(item, reading)| !reading.only_drops_licensees(item)).collect_vec();
        // A link without licensees, into a category that no slot takes bare, can only be meant to pass licensees on.
        let bare = words.iter().flat_map(|(_, word)| &word.slots).filter(|(_, licensors)| licensors.is_empty());
        let bare: FxHashSet<Category> = bare.map(|(category, _)| *category).chain([lexicon.start]).collect();
        let passing = words.iter().filter(|(item, word)| {
            item.kind() == Kind::Link && word.licensees.is_empty() && !bare.contains(&word.category)
        });
        let passed_to = passing.map(|(_, word)| (word.slots[0].0, word.category)).unique().into_group_map();
        let adapted: FxHashSet<Category> =
            lexicon.items.iter().filter(|item| item.kind() == Kind::Remove).filter_map(Item::category).collect();
        let mut having: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, (_, word)) in words.iter().enumerate() {
            let own: OrderedSet<Licensee> = word.licensees.iter().copied().collect();
            for (&category, &licensee) in
                itertools::iproduct!(passed_to.get(&word.category).into_iter().flatten(), &own)
            {
                having.entry((category, Some(licensee))).or_default().push(index);
            }
            own.into_iter()
                .map(Some)
                .chain([None])
                .for_each(|licensee| having.entry((word.category, licensee)).or_default().push(index));
        }
        Self {
            words,
            having,
            passed_to: passed_to.into_values().flatten().filter(|category| !adapted.contains(category)).collect(),
        }
    }

    pub fn passes_licensees_on(&self, item: &Item, word: &Reading) -> bool {
        self.passed_to.contains(&word.category) && word.licensees.is_empty() && item.kind() == Kind::Link
    }

    fn having(&self, category: Category, licensee: Option<Licensee>) -> &[usize] {
        self.having.get(&(category, licensee)).map_or(&[], Vec::as_slice)
    }

    /// The indexes of the words that may fill a slot.
    pub fn filling(&self, (category, licensors): &Slot) -> impl Iterator<Item = usize> {
        let in_order = |word: &usize| match &self.words[*word].1 {
            own if own.category == *category && self.passed_to.contains(category) => own.licensees == *licensors,
            own => licensors.len() < 2 || own.licensees.ends_with(licensors),
        };
        self.having(*category, licensors.last().copied()).iter().copied().filter(in_order)
    }
}

/// The trimmed grammar, or `None` if an item in use checks a licensee that comes from deeper than its own slot,
/// or if the lexicon has other kinds of feature than the paper's.
pub(crate) fn grammar(lexicon: &Lexicon, used: &[bool], budget: &Budget) -> Result<Option<Grammar>> {
    if !lexicon.is_basic() {
        return Ok(None);
    }
    let words = Words::of(lexicon);
    let in_use = lexicon.items.iter().zip(used).filter(|(_, used)| **used).filter_map(|(item, _)| Reading::of(item));
    let has_words = |category, licensee| !words.having(category, Some(licensee)).is_empty();
    let mut checks = in_use
        .flat_map(|reading| reading.slots)
        .flat_map(|(category, licensors)| licensors.into_iter().map(move |licensee| (category, licensee)));
    if checks.any(|(category, licensee)| !has_words(category, licensee)) {
        return Ok(None);
    }
    let mut grammar =
        Grammar { categories: lexicon.categories.clone(), join: lexicon.join.clone(), ..Grammar::default() };
    let mut slots: OrderedSet<Slot> = OrderedSet::from_iter([(lexicon.start, Vec::new())]);
    while let Some(slot) = slots.get_index(grammar.names.len()).cloned() {
        let name = std::iter::once(&lexicon.categories[slot.0])
            .chain(slot.1.last().map(|&licensee| &lexicon.licensees[licensee]))
            .join("_");
        let lhs = grammar.names.fresh(&name);
        for (item, word) in words.filling(&slot).map(|index| &words.words[index]) {
            // Only a first selector without a licensor takes its phrase on the right.
            let on_the_right = usize::from(word.slots.first().is_some_and(|(_, licensors)| licensors.is_empty()));
            let mut symbols =
                word.slots.iter().map(|slot| Symbol::Nt(Nt::new(slots.insert_full(slot.clone()).0))).collect_vec();
            symbols.reverse();
            let text = grammar::terminals_in(&item.exponent, &lexicon.join)
                .into_iter()
                .map(|text| Symbol::Terminal(grammar.terminals.intern(text)));
            symbols.splice(word.slots.len() - on_the_right..word.slots.len() - on_the_right, text);
            let meaning = (0..word.slots.len())
                .rev()
                .try_fold(item.meaning.clone(), |function, slot| function.apply(&Term::Slot(slot)))?;
            grammar.rules.push(Rule { lhs, rhs: symbols, category: Some(word.category), meaning });
        }
        budget.check(Limit::Rules, grammar.rules.len())?;
    }
    grammar.trim();
    Ok(Some(grammar))
}
