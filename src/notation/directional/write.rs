//! Writes a lexicon whose exponents are tokens. An item has one word at most, so the others become a phrase that it selects:
//!
//! ```text
//! good day :: s               good::day= s            day::day
//! half past :: =hour time     past::hour= =half time  half::half
//! ```
//!
//! That phrase holds no mover, and is selected before any licensor, so no island is broken.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::SIGNS;
use crate::language::tokens::SEPARATOR;
use crate::model::error::{Diagnostic, Result, counted};
use crate::model::ids::Category;
use crate::model::lexicon::{Feature, Item, Lexicon, Way};
use crate::model::meaning::Term;
use crate::model::text::{is_space, survives_reading};
use crate::notation::Format;
use crate::notation::output::{Export, FeatureNames, Written, unwritable, within};

fn is_name(text: &str) -> bool {
    !text.starts_with('ε')
        && survives_reading(text)
        && !text.contains(|letter: char| is_space(letter) || "+-=:<>\"#;".contains(letter))
}

/// The exponents must be tokens.
pub(crate) fn write(source: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let source = &*within(source, Format::Directional, SIGNS, false)?;
    let movable = source.movable_heads();
    let is_head =
        |item: &&Item| item.features[0].head_movement().is_some() || item.category().is_some_and(|own| movable[own]);
    if let Some(item) = source.items.iter().filter(is_head).find(|item| item.exponent.contains(SEPARATOR)) {
        return Err(unwritable(
            &item.exponent,
            Format::Directional,
            "a head that moves has one word there; compile the lexicon first",
        ));
    }
    let lexicon = one_word_each(source);
    let names = FeatureNames::of(&lexicon, is_name);
    let mut text = String::new();
    for item in &lexicon.items {
        let feature = |(place, &feature): (usize, &Feature)| match feature {
            Feature::Selector(own) => Feature::Directed(own, if place == 0 { Way::Right } else { Way::Left }),
            _ => feature,
        };
        let feature = |own| {
            let feature = feature(own);
            feature.sign().on(names.name(feature), SIGNS).expect("the notation has every sign that is left")
        };
        let exponent = if item.exponent.is_empty() { "ε" } else { &item.exponent };
        text += &format!("{exponent}::{}\n", item.features.iter().enumerate().map(feature).join(" "));
    }
    let mut notes = vec![Diagnostic::note(format!(
        "this notation names no start: give the parser the category `{}`",
        names.categories[lexicon.start]
    ))];
    let unusable = source.items.iter().filter(|item| !item.is_well_formed()).count();
    if unusable > 0 {
        let message = format!("left out, since no derivation can use such features: {}", counted(unusable, "item"));
        notes.push(Diagnostic::note(message));
    }
    Ok(Written { text, symbols: None, notes })
}

/// The well-formed items, split into items of one word, without meanings.
fn one_word_each(source: &Lexicon) -> Lexicon {
    let mut lexicon = Lexicon { items: Vec::new(), ..source.clone() };
    // The category of a fixed phrase, by its first word and the category of the rest.
    let mut phrases: FxHashMap<(&str, Option<Category>), Category> = FxHashMap::default();
    let mut added = Vec::new();
    for item in source.items.iter().filter(|item| item.is_well_formed()) {
        let mut words = item.exponent.split(SEPARATOR).collect_vec().into_iter();
        // The first selector keeps the place on the right, so the other words then come from the left.
        let (head, place, way) = match item.features[0] {
            Feature::Directed(_, Way::Left) => (words.next_back(), 0, Way::Left),
            first if first.selector().is_some() => (words.next_back(), 1, Way::Left),
            _ => (words.next(), 0, Way::Right),
        };
        let mut rest = None;
        for word in words.rev() {
            rest = Some(*phrases.entry((word, rest)).or_insert_with(|| {
                let category = lexicon.categories.fresh(word);
                let features = rest.map(Feature::Selector).into_iter().chain([Feature::Category(category)]);
                added.push(Item::new(word.to_owned(), features.collect(), Term::Nothing));
                category
            }));
        }
        let mut features = item.features.clone();
        features.splice(place..place, rest.map(|rest| Feature::Directed(rest, way)));
        lexicon.items.push(Item::new(head.unwrap_or_default().to_owned(), features, Term::Nothing));
    }
    lexicon.items.append(&mut added);
    lexicon
}
