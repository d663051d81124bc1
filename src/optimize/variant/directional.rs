//! `--variant directional`: `<X` selects on the left and `>X` on the right, so a rule with one run of text is one item.

use itertools::Itertools;

use crate::candidate::{Candidate, Origin};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::{Category, Nt};
use crate::model::lexicon::{Feature, Item, Lexicon, Way};
use crate::model::meaning::Term;
use crate::model::tuples::{TupleGrammar, TupleRule};
use crate::optimize::options::CompileOptions;
use crate::optimize::restructure::{inlining, slots};
use crate::optimize::spell::assembly::{Assembly, category};
use crate::verify::hints::Hint;

/// The same items with sides, and without the empty word and the movers that only put a phrase on the left.
pub(crate) fn with_sides(source: &Lexicon) -> Result<Lexicon> {
    let mut lexicon = source.clone();
    let by_category = source.items.iter().into_group_map_by(|item| item.category());
    let uses = source.items.iter().flat_map(|item| {
        item.features.iter().enumerate().filter_map(move |(at, own)| Some((own.selector()?, (item, at))))
    });
    let uses = uses.into_group_map();
    let is_filler = |category: Category| {
        let is_silent =
            matches!(by_category[&Some(category)][..], [only] if only.exponent.is_empty() && only.features.len() == 1);
        is_silent && category != source.start && uses[&category].iter().all(|use_| use_.1 == 0)
    };
    // The licensee that every phrase of a category has, and that is checked as soon as one is selected.
    let only_for_order = |category: Category| {
        let own = by_category[&Some(category)]
            .iter()
            .map(|item| item.licensees().exactly_one().ok())
            .all_equal_value()
            .ok()??;
        uses[&category].iter().all(|(item, at)| item.features[at + 1] == Feature::Licensor(own)).then_some(own)
    };
    let selected = uses.keys().copied().filter(|&category| by_category.contains_key(&Some(category))).collect_vec();
    let fillers: rustc_hash::FxHashSet<Category> = selected.iter().copied().filter(|&own| is_filler(own)).collect();
    let moved: rustc_hash::FxHashSet<Category> =
        selected.into_iter().filter(|&own| own != source.start && only_for_order(own).is_some()).collect();
    lexicon.items.retain(|item| item.category().is_none_or(|own| !fillers.contains(&own)));
    for item in &mut lexicon.items {
        let mut old = std::mem::take(&mut item.features).into_iter().enumerate();
        while let Some((at, feature)) = old.next() {
            match feature {
                Feature::Selector(own) if fillers.contains(&own) => {
                    item.meaning = item.meaning.apply(&by_category[&Some(own)][0].meaning)?;
                }
                Feature::Selector(own) => {
                    let way = if at == 0 && !moved.contains(&own) { Way::Right } else { Way::Left };
                    item.features.push(Feature::Directed(own, way));
                }
                other => item.features.push(other),
            }
            // The licensor behind the selector, or the licensee behind the category.
            if feature.selector().or(feature.category()).is_some_and(|own| moved.contains(&own)) {
                old.next();
            }
        }
    }
    Ok(lexicon)
}

/// Spells a grammar anew, as it is and with the fewest links. The non-terminals that `is_free` picks may be inlined.
pub(crate) fn respelled(
    grammar: &Grammar,
    is_free: impl Fn(Nt) -> bool,
    options: &CompileOptions,
    budget: &Budget,
) -> Result<Vec<Candidate>> {
    let source = TupleGrammar::of_grammar(grammar);
    let items = |rule: &TupleRule| {
        rule.parts().map(|part| part.source().is_none()).dedup().filter(|&is_text| is_text).count().max(1)
    };
    let inlined = inlining::where_cheaper(&source, is_free, items, budget)?;
    let inlined = inlined.as_grammar()?.expect("inlining adds no rows");
    let linked = slots::with_fewest_links(&inlined, options)?.grammar;
    let (mut hints, mut found) = (vec![Hint::Tuples(source)], Vec::new());
    for grammar in [inlined, linked] {
        hints.push(Hint::Tuples(TupleGrammar::of_grammar(&grammar)));
        found.push(Candidate::new(spell(&grammar)?, Origin::Variant, hints.clone()));
    }
    Ok(found)
}

/// The last run of text is the item's own. It selects what follows, and then what goes before.
fn spell(grammar: &Grammar) -> Result<Lexicon> {
    let mut assembly = Assembly::new(&grammar.names, grammar.start, &grammar.join);
    for rule in &grammar.rules {
        let mut slots = 0..;
        let runs = rule.rhs.chunk_by(|a, b| a.nt().is_none() && b.nt().is_none());
        let mut before = runs.map(|run| (run, run[0].nt().and_then(|_| slots.next()))).collect_vec();
        let after = before.split_off(before.iter().rposition(|(_, slot)| slot.is_none()).map_or(0, |last| last + 1));
        let text = before.pop().map(|(run, _)| grammar.spell(run)).unwrap_or_default();
        let selected = after.iter().map(|own| (own, Way::Right)).chain(before.iter().rev().map(|own| (own, Way::Left)));
        let (mut features, slots): (Vec<Feature>, Vec<Option<usize>>) = selected
            .map(|(&(run, slot), way)| {
                (Feature::Directed(run[0].nt().map_or_else(|| assembly.word(&grammar.spell(run)), category), way), slot)
            })
            .unzip();
        features.push(Feature::Category(category(rule.lhs)));
        let meaning: Term = rule.meaning.abstracted(&slots)?;
        assembly.lexicon.items.push(Item::new(text, features, meaning));
    }
    Ok(assembly.finish())
}
