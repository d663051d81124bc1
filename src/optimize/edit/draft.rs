//! A lexicon that is being edited, with the way that led to it.

use std::hash::BuildHasher;
use std::rc::Rc;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Scope;
use crate::candidate::{Candidate, Origin};
use crate::language::items::{Items, Sided};
use crate::model::error::Result;
use crate::model::ids::{Category, Id, OrderedMap, OrderedSet};
use crate::model::lexicon::{Adjunction, Feature, Item, Lexicon, print};
use crate::model::size::Size;
use crate::optimize::restructure::names::{either, name_part};
use crate::verify::hints::Hint;

/// The most items that a line of `--explain` shows of one list.
const MOST_SHOWN: usize = 3;

/// What stands in an edit for the category that it makes.
pub(super) fn new_category() -> Category {
    Category::new(u32::MAX as usize)
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Edit {
    pub kind: &'static str,
    pub removed: Vec<Sided>,
    /// Those of a new category come last.
    pub added: Vec<Sided>,
    pub removed_adjunctions: Vec<Adjunction>,
    pub added_adjunctions: Vec<Adjunction>,
    /// A category that gains the phrases of another.
    pub widened: Option<[Category; 2]>,
    /// A category that takes the place of another.
    pub merged: Option<[Category; 2]>,
}

impl Edit {
    /// The size after it, but for what it leaves without a use.
    pub fn size_after(&self, mut size: Size, items: &Items) -> Size {
        let removed: FxHashSet<&Sided> = self.removed.iter().collect();
        for item in self.added.iter().unique().filter(|item| removed.contains(item) || !items.items.contains(*item)) {
            size = size.with(&item.exponent, item.features.len());
        }
        for rule in self.added_adjunctions.iter().unique().filter(|rule| !items.adjunctions.contains(*rule)) {
            size = size.with("", rule.adjunct.len() + rule.host.len());
        }
        let gone = removed.iter().fold(Size::default(), |gone, item| gone.with(&item.exponent, item.features.len()));
        let gone = self
            .removed_adjunctions
            .iter()
            .fold(gone, |gone, rule| gone.with("", rule.adjunct.len() + rule.host.len()));
        Size {
            items: size.items - gone.items,
            features: size.features - gone.features,
            letters: size.letters - gone.letters,
            ..size
        }
    }
}

#[derive(Clone)]
pub(super) struct Draft {
    pub items: Rc<Items>,
    /// A lexicon without items, which has the names and the legend.
    pub names: Rc<Lexicon>,
    /// The source's items as they were written.
    written: Rc<FxHashMap<Sided, Item>>,
    /// The user's categories that each one has taken the place of.
    absorbed: OrderedMap<Category, Vec<Category>>,
    /// After each edit: a line about it, the items, and the names.
    pub history: Vec<(Rc<str>, Rc<Items>, Rc<Lexicon>)>,
}

impl Draft {
    /// With `raises`, heads fuse, unless the lexicon already has some that do not.
    pub fn of(lexicon: &Lexicon, raises: bool) -> Result<Self> {
        let mut items = Items::of(lexicon)?;
        if raises && !items.movable().contains(&true) {
            items.head_join.clear();
        }
        items.trim();
        let well_formed = lexicon.items.iter().filter(|item| item.is_well_formed());
        let written =
            well_formed.map(|item| Ok((Sided::of(item)?, item.clone()))).collect::<Result<FxHashMap<_, _>>>()?;
        let names = Lexicon { items: Vec::new(), adjunctions: Vec::new(), ..lexicon.clone() };
        let (absorbed, history) = Default::default();
        Ok(Self { items: items.into(), names: names.into(), written: written.into(), absorbed, history })
    }

    pub fn size(&self) -> Size {
        let items = self.items.items.iter().map(|item| (&item.exponent[..], [&item.features[..], &[]]));
        let adjunctions = self.items.adjunctions.iter().map(|rule| ("", [&rule.adjunct[..], &rule.host[..]]));
        let (mut size, mut names) = (Size::default(), FxHashSet::<&Feature>::default());
        for (exponent, lists) in items.chain(adjunctions) {
            size = size.with(exponent, lists[0].len() + lists[1].len());
            names.extend(
                lists
                    .into_iter()
                    .flatten()
                    .filter(|feature| feature.category().is_some() || feature.licensee().is_some()),
            );
        }
        Size { names: names.len(), ..size }
    }

    /// A hash of the items that ignores their order, and the numbers of the categories.
    pub fn fingerprint(&self) -> u64 {
        let of_item = |item: &Sided| {
            let kinds = item.features.iter().map(|feature| feature.map_category(|_| new_category())).collect_vec();
            FxBuildHasher.hash_one((&item.exponent, kinds))
        };
        self.items.items.iter().map(of_item).fold(0, u64::wrapping_add)
    }

    /// The draft after an edit, unless an earlier one has taken away what it needs. New items stand where the old did.
    pub fn with(&self, edit: &Edit, scope: Scope) -> Option<Self> {
        let old = &self.items;
        let places: FxHashSet<usize> =
            edit.removed.iter().map(|item| old.items.get_index_of(item)).collect::<Option<_>>()?;
        if !edit.removed_adjunctions.iter().all(|rule| old.adjunctions.contains(rule)) {
            return None;
        }
        let mut names = self.names.clone();
        let members = edit.added.iter().filter(|item| item.category() == new_category()).collect_vec();
        let new = (!members.is_empty()).then(|| {
            let name = self.name_of_class(&members);
            Rc::make_mut(&mut names).categories.fresh(&name)
        });
        if let Some([wide, narrow]) = edit.widened {
            let names = Rc::make_mut(&mut names);
            names.legend.shift_remove(&Feature::Category(wide));
            if !scope.keeps_names && wide != old.start {
                let name = either([&names.categories[wide], &names.categories[narrow]].map(str::to_owned).to_vec());
                if !names.categories.rename(wide, &name) {
                    return None;
                }
            }
        }
        let named = |features: &[Feature]| {
            let named = |category| new.filter(|_| category == new_category()).unwrap_or(category);
            features.iter().map(|feature| feature.map_category(named)).collect()
        };
        let added =
            edit.added.iter().map(|item| Sided { features: named(&item.features), ..item.clone() }).collect_vec();
        let first = places.iter().copied().min().unwrap_or(old.items.len());
        let later =
            old.items.iter().enumerate().skip(first).filter(|(place, _)| !places.contains(place)).map(|(_, item)| item);
        let items: OrderedSet<Sided> = old.items.iter().take(first).chain(&added).chain(later).cloned().collect();
        let rules = edit
            .added_adjunctions
            .iter()
            .map(|rule| Adjunction { adjunct: named(&rule.adjunct), ..rule.clone() })
            .collect_vec();
        let kept = old.adjunctions.iter().filter(|rule| !edit.removed_adjunctions.contains(rule));
        let adjunctions = kept.chain(&rules).cloned().collect();
        let (join, head_join) = (old.join.clone(), old.head_join.clone());
        let mut items = Items { items, adjunctions, category_count: names.categories.len(), join, head_join, ..**old };
        items.trim();

        let (before, after) =
            (shown(&edit.removed, &edit.removed_adjunctions, &self.names, scope), shown(&added, &rules, &names, scope));
        let line = if after.is_empty() {
            format!("{}: {before}", edit.kind)
        } else {
            format!("{}: {before}  ⇒  {after}", edit.kind)
        };
        let mut next = Self { items: items.into(), names, ..self.clone() };
        if let Some([kept, gone]) = edit.merged.filter(|_| scope.keeps_names) {
            let others = next.absorbed.shift_remove(&gone).unwrap_or_default();
            next.absorbed.entry(kept).or_default().extend([gone].into_iter().chain(others));
        }
        next.history.push((line.into(), next.items.clone(), next.names.clone()));
        Some(next)
    }

    /// A new category is named after its words, or after the categories that it links.
    fn name_of_class(&self, members: &[&Sided]) -> String {
        let label = |item: &&Sided| match item.complement() {
            Some((below, _)) if item.exponent.is_empty() => self.names.categories[below].to_owned(),
            _ => name_part(&item.exponent),
        };
        either(members.iter().map(label).filter(|label| !label.is_empty()).unique().collect())
    }

    pub fn lexicon(&self, scope: Scope) -> Option<Lexicon> {
        self.lexicon_of(&self.items, &self.names, scope)
    }

    fn lexicon_of(&self, items: &Items, names: &Lexicon, scope: Scope) -> Option<Lexicon> {
        let item = |item: &Sided| self.written.get(item).cloned().or_else(|| item.item(scope.sides));
        Some(Lexicon {
            items: items.items.iter().map(item).collect::<Option<_>>()?,
            adjunctions: items.adjunctions.iter().cloned().collect(),
            fuses_heads: names.fuses_heads || items.head_join != items.join && items.movable().contains(&true),
            ..names.clone()
        })
    }

    /// Each lexicon on the way is a hint, and each edit a step of the explanation.
    pub fn into_candidate(self, source: &Candidate, scope: Scope, was_stopped: bool) -> Option<Candidate> {
        let (mut hints, mut steps, mut lexicon) = (source.hints.clone(), source.steps.clone(), source.lexicon.clone());
        for (line, items, names) in self.history.first().and(Some(&self.history))? {
            hints.push(Hint::Lexicon(std::mem::replace(&mut lexicon, self.lexicon_of(items, names, scope)?)));
            steps.push((line.to_string(), lexicon.item_count()));
        }
        for (&kept, gone) in &self.absorbed {
            let gone = gone.iter().filter_map(|&gone| source.lexicon.categories.get(&self.names.categories[gone]));
            let gone = gone.map(|gone| &source.lexicon.categories[gone]).join(", ");
            if !gone.is_empty() {
                lexicon.legend.insert(Feature::Category(kept), format!("also stands for the source's {gone}"));
            }
        }
        lexicon.tidy();
        let origin = if source.origin == Origin::Given { Origin::Edited } else { source.origin.clone() };
        let (cut_short, notes) = (source.cut_short || was_stopped, source.notes.clone());
        Some(Candidate { cut_short, notes, steps, ..Candidate::new(lexicon, origin, hints) })
    }
}

/// The first items of a list, and its last.
fn shown(items: &[Sided], rules: &[Adjunction], names: &Lexicon, scope: Scope) -> String {
    let rules = rules.iter().map(|rule| {
        print::adjunction(rule, |features| features.iter().map(|&feature| names.signed(feature)).join(" "))
    });
    let items = items.iter().filter_map(|item| item.item(scope.sides)).map(|item| print::item(&item, names));
    let mut all = rules.chain(items).unique().collect_vec();
    if all.len() > MOST_SHOWN + 1 {
        let hidden = MOST_SHOWN - 1..all.len() - 1;
        all.splice(hidden.clone(), [format!("{} more", hidden.len())]);
    }
    all.join(", ")
}
