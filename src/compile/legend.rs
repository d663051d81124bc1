//! Says what each category and licensee of a compiled lexicon stands for.
//!
//! The strings and meanings come from the lexicon as the verifier read it back, so they are what it really derives:
//!
//! ```text
//! Teen: drei, vier, fünf (3 to 5): what fills Teen
//! ```

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::candidate::Origin;
use crate::language::derive::context_free::ReadBack;
use crate::language::derive::states::States;
use crate::language::glance::{self, Glance};
use crate::model::grammar::Grammar;
use crate::model::ids::{OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Lexicon};
use crate::model::text::{listed, quote};

/// The characters after which a line shows no further string.
const STRINGS_WIDTH: usize = 50;

/// The lines are in the order of the items. `read` is the lexicon's context-free grammar, and `source` the user's grammar, if there is one. What the lexicon's own legend says is kept.
pub(super) fn legend(
    lexicon: &Lexicon,
    states: &States<'_>,
    read: Option<&ReadBack>,
    source: Option<&Grammar>,
    origin: &Origin,
) -> OrderedMap<Feature, String> {
    let (glances, unknown) = (read.map(|read| glance::at(&read.grammar)).unwrap_or_default(), Glance::default());
    let mut phrases: FxHashMap<Feature, Vec<&Glance>> = FxHashMap::default();
    for (state, shape) in states.shapes.iter().enumerate() {
        if shape.is_phrase() && !states.mcfg.by_lhs[state].is_empty() {
            let glance = read.and_then(|read| *read.kept.get(state)?).map_or(&unknown, |nt| &glances[nt]);
            shape.head.features.iter().for_each(|&feature| phrases.entry(feature).or_default().push(glance));
        }
    }
    let users = users(lexicon);
    let words = lexicon.items.iter().filter(|item| !item.exponent.is_empty());
    let heads = words.filter_map(|item| Some((Feature::Category(item.category()?), &item.exponent))).into_group_map();
    let mut slots: FxHashMap<&str, &[String]> = FxHashMap::default();
    if let Origin::FewestLinks { same_slots, .. } = origin {
        slots.extend(same_slots.iter().map(|names| (names[0].as_str(), &names[..])));
    }
    let role = |feature: Feature| {
        let name = lexicon.name(feature);
        let is_slot = source.is_some_and(|source| source.names.get(name).is_some())
            && (feature.licensee().is_some() || !matches!(origin, Origin::Construction));
        match (slots.get(name), users.get(&feature)) {
            _ if feature == Feature::Category(lexicon.start) => "the whole language".to_owned(),
            (Some(names), _) if is_slot => format!("what fills {}", listed(names.iter())),
            _ if is_slot => format!("what fills {name}"),
            (_, Some(users)) => users.describe(),
            (_, None) => "only adapters take it".to_owned(),
        }
    };
    let text = |feature: Feature| match phrases.get(&feature).map(|parts| Glance::union(parts.iter().copied())) {
        Some(glance) if !glance.strings.is_empty() => format!("{}: {}", shown(&glance), role(feature)),
        _ => match heads.get(&feature) {
            Some(heads) => {
                format!("headed by {}: {}", listed(heads.iter().unique().map(|head| word(head))), role(feature))
            }
            None => role(feature),
        },
    };
    let categories = lexicon.items.iter().filter_map(|item| item.category()).map(Feature::Category);
    let licensees = lexicon.items.iter().flat_map(|item| item.licensees()).map(Feature::Licensee);
    let licensees = licensees.sorted_by_key(|&licensee| lexicon.name(licensee));
    let features = categories.dedup().chain(licensees).unique();
    features.map(|feature| (feature, lexicon.legend.get(&feature).cloned().unwrap_or_else(|| text(feature)))).collect()
}

/// A string as it is, unless its ends or commas would then be unclear.
fn word(text: &str) -> String {
    let is_clear = text.trim() == text && !text.contains([',', ':', '"', 'ε']) && !text.contains(char::is_control);
    match text {
        "" => "ε".to_owned(),
        _ if is_clear && text.contains(char::is_alphanumeric) => text.to_owned(),
        _ => quote(text),
    }
}

fn shown(glance: &Glance) -> String {
    let mut width = 0;
    let strings = glance.strings.iter().take_while_inclusive(|string| {
        width += string.chars().count() + ", ".len();
        width < STRINGS_WIDTH
    });
    let strings = strings.map(|string| word(string)).collect_vec();
    let more = if glance.is_all && strings.len() == glance.strings.len() { "" } else { ", …" };
    let range = match &glance.range {
        Some((low, high)) if low == high => format!(" ({low})"),
        Some((low, high)) => format!(" ({low} to {high})"),
        None => String::new(),
    };
    format!("{}{more}{range}", strings.join(", "))
}

/// What selects a category, or checks a licensee.
#[derive(Default)]
struct Users<'a> {
    words: OrderedSet<&'a str>,
    /// The categories of the empty items, adapters aside.
    categories: OrderedSet<&'a str>,
    hosts: OrderedSet<&'a str>,
}

impl Users<'_> {
    fn describe(&self) -> String {
        let words =
            (!self.words.is_empty()).then(|| format!("taken by {}", listed(self.words.iter().map(|text| word(text)))));
        let categories = (!self.categories.is_empty()).then(|| format!("part of {}", listed(self.categories.iter())));
        let hosts = (!self.hosts.is_empty()).then(|| format!("adjoins to {}", listed(&self.hosts)));
        words.into_iter().chain(categories).chain(hosts).join("; ")
    }
}

fn users(lexicon: &Lexicon) -> FxHashMap<Feature, Users<'_>> {
    let mut users: FxHashMap<Feature, Users<'_>> = FxHashMap::default();
    for rule in &lexicon.adjunctions {
        users.entry(rule.adjunct[0]).or_default().hosts.insert(lexicon.name(rule.host[0]));
    }
    for item in lexicon.items.iter().filter(|item| !item.kind().is_adapter()) {
        for feature in item.selectors().map(Feature::Category).chain(item.licensors().map(Feature::Licensee)) {
            let users = users.entry(feature).or_default();
            match item.category() {
                Some(category) if item.exponent.is_empty() => users.categories.insert(&lexicon.categories[category]),
                _ => users.words.insert(&item.exponent),
            };
        }
    }
    users
}
