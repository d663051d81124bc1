//! Adapters that are mistyped, unsafe or missing.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::derive::expression::Expression;
use crate::language::derive::states::Shape;
use crate::language::intended::{Reading, Slot, Words};
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result, Severity};
use crate::model::ids::{Category, Licensee, OrderedMap, OrderedSet};
use crate::model::lexicon::print;
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::limits::Limit;

/// The adapters of each category, by the first licensee that they check.
type Adapters<'a> = FxHashMap<(Category, Licensee), Vec<&'a Item>>;

/// `gains` and `loses` say whether the lexicon has strings too many or too few.
pub(super) fn check(lexicon: &Lexicon, gains: bool, loses: bool, budget: &Budget) -> Result<Vec<Diagnostic>> {
    let severity = |matters| if matters { Severity::Error } else { Severity::Warning };
    let words = Words::of(lexicon);
    let mut findings = mistyped(lexicon, gains || loses, severity(gains || loses));
    findings.extend(unsafe_selects(lexicon, &words, severity(gains)));
    findings.extend(missing(lexicon, &words, severity(loses), budget)?);
    Ok(findings)
}

/// The items with the shape of a select adapter, with the licensees that they check and the one that they keep.
fn selects(lexicon: &Lexicon) -> impl Iterator<Item = (&Item, Vec<Licensee>, Licensee)> {
    lexicon.items.iter().filter(|item| item.is_well_formed()).filter_map(|item| {
        let checked = Reading::of(item)?.adapts(item)?.to_vec();
        Some((item, checked, item.licensees().exactly_one().ok()?))
    })
}

/// One that keeps a licensee which it never checked may be meant so, unless the language is `wrong`.
fn mistyped(lexicon: &Lexicon, wrong: bool, severity: Severity) -> Vec<Diagnostic> {
    let wrong = selects(lexicon)
        .filter(|(_, checked, kept)| checked.len() > 1 && checked[0] != *kept && (wrong || checked.contains(kept)));
    let finding = |(item, checked, kept): (&Item, Vec<Licensee>, Licensee)| {
        let message = format!(
            "this select adapter keeps `-{}`, which is not the licensee that it checks first",
            &lexicon.licensees[kept]
        );
        Diagnostic::new(severity, message)
            .at(item.span.clone())
            .help(format!("did you mean `-{}`?", &lexicon.licensees[checked[0]]))
    };
    wrong.map(finding).collect()
}

/// A select adapter that fits the middle of a longer list leaves its licensee on an empty head.
fn unsafe_selects(lexicon: &Lexicon, words: &Words<'_>, severity: Severity) -> Vec<Diagnostic> {
    let mut inner_ends: FxHashMap<_, Vec<(&Item, &[Licensee])>> = FxHashMap::default();
    for (item, word) in words.words.iter().unique_by(|(_, word)| (word.category, &word.licensees)) {
        for end in 1..word.licensees.len() {
            inner_ends
                .entry((word.category, word.licensees[end - 1]))
                .or_default()
                .push((item, &word.licensees[..end]));
        }
    }
    let finding = |(item, checked, _): (&Item, Vec<Licensee>, Licensee)| {
        let (word, _) = inner_ends
            .get(&(item.category()?, *checked.last()?))?
            .iter()
            .find(|(_, front)| front.ends_with(&checked))?;
        let message = format!(
            "this select adapter is unsafe: it also fits `{}`, which has more licensees behind",
            print::item(word, lexicon)
        );
        let help = "order the licensees so that no list ends in a pair that stands elsewhere in a list";
        Some(Diagnostic::new(severity, message).at(item.span.clone()).help(help))
    };
    selects(lexicon).filter_map(finding).collect()
}

/// Tries each word against each slot that it should fill, with the adapters that there are.
fn missing(lexicon: &Lexicon, words: &Words<'_>, severity: Severity, budget: &Budget) -> Result<Vec<Diagnostic>> {
    let mut adapters = Adapters::default();
    for item in lexicon.items.iter().filter(|item| item.is_well_formed()) {
        if let Some(reading) = Reading::of(item)
            && let Some(checked) = reading.adapts(item)
        {
            adapters.entry((reading.category, checked[0])).or_default().push(item);
        }
    }
    let start = (lexicon.start, Vec::new());
    let slots: OrderedSet<&Slot> = words
        .words
        .iter()
        .filter(|(item, word)| word.adapts(item).is_none() && !words.passes_licensees_on(item, word))
        .flat_map(|(_, word)| &word.slots)
        .chain([&start])
        .collect();
    let mut to_fill: OrderedMap<&[Feature], (usize, OrderedSet<&Slot>)> = OrderedMap::default();
    for slot in slots {
        for index in words.filling(slot) {
            let (item, word) = &words.words[index];
            if !item.is_well_formed() || word.category != slot.0 || word.adapts(item).is_some() {
                continue;
            }
            let phrase = &item.features[item.features.len() - word.licensees.len() - 1..];
            to_fill.entry(phrase).or_insert_with(|| (index, OrderedSet::default())).1.insert(slot);
        }
    }
    let (mut findings, mut reported, mut work) = (Vec::new(), FxHashSet::default(), 0);
    for (phrase, (index, slots)) in to_fill {
        let shapes = adapted(phrase, &adapters, &mut work, budget)?;
        let (item, word) = &words.words[index];
        for slot in slots.into_iter().filter(|slot| !fits(slot, &shapes)) {
            let adapter = needed(word, slot, &adapters).map(|adapter| print::item(&adapter, lexicon));
            if reported.insert(adapter.clone().ok_or(slot)) {
                let slot = std::iter::once(format!("={}", &lexicon.categories[slot.0]))
                    .chain(slot.1.iter().map(|&licensee| format!("+{}", &lexicon.licensees[licensee])))
                    .join(" ");
                let message = Diagnostic::new(
                    severity,
                    format!("an adapter is missing: this item cannot fill the slot `{slot}`"),
                );
                let help = adapter.map_or("`mgc compile --mend` builds all adapters anew".to_owned(), |adapter| {
                    format!("add `{adapter}`")
                });
                findings.push(message.at(item.span.clone()).help(help));
            }
        }
    }
    Ok(findings)
}

/// Every shape that adapters can give a phrase.
fn adapted<'a>(
    phrase: &'a [Feature],
    adapters: &Adapters<'a>,
    work: &mut usize,
    budget: &Budget,
) -> Result<OrderedSet<Shape<'a>>> {
    let mut shapes = OrderedSet::from_iter([Expression::item((), phrase, false)]);
    let mut next = 0;
    while let Some(shape) = shapes.get_index(next).cloned() {
        for adapter in
            shape.foremost_licensees().filter_map(|licensee| adapters.get(&(shape.category(), licensee))).flatten()
        {
            // More movers than a marker makes are already astray.
            shapes.extend(
                Expression::item((), &adapter.features, false)
                    .merge_and_move(&shape, 0)
                    .filter(|shape| shape.movers.len() <= 2),
            );
            *work += 1;
        }
        budget.check(Limit::States, shapes.len() + *work / 32)?;
        next += 1;
    }
    Ok(shapes)
}

fn fits((category, licensors): &Slot, shapes: &OrderedSet<Shape<'_>>) -> bool {
    let selector = Item::adapter(*category, licensors, &[], false);
    let selector = Expression::item((), &selector.features, false);
    shapes.iter().any(|shape| selector.merge_and_move(shape, 0).is_some_and(|result| result.movers.is_empty()))
}

/// The first adapter that the paper's procedure would use and the lexicon lacks.
fn needed(word: &Reading, (category, licensors): &Slot, adapters: &Adapters<'_>) -> Option<Item> {
    let at = match licensors[..] {
        [] => word.licensees.len(),
        [wanted] => word.licensees.iter().position(|&licensee| licensee == wanted)?,
        _ => return None,
    };
    let (removed, end) = word.licensees.split_at(at);
    let removes = removed.iter().map(|&licensee| Item::adapter(*category, &[licensee], &[], false));
    let select = (end.len() > 1).then(|| Item::adapter(*category, end, &end[..1], false));
    removes.chain(select).find(|adapter| {
        let alike = adapter.licensors().next().and_then(|first| adapters.get(&(*category, first)));
        !alike.is_some_and(|alike| alike.iter().any(|other| other.features == adapter.features))
    })
}
