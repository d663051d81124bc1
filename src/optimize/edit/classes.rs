//! Joins categories that stand in the same *frames*: items and rules of adjunction with one category left out.
//!
//! ```text
//! -s :: =>Modal +k T    -ed :: =>Modal +k T          -s :: =>Modal +k T    -ed :: =>Modal +k T
//! -s :: =>Have +k T     -ed :: =>Have +k T           ε :: =>Have Modal
//! ```

use itertools::Itertools;

use super::Scope;
use super::draft::{Edit, new_category};
use crate::language::items::{Items, Sided};
use crate::model::ids::{Category, OrderedMap, OrderedSet};
use crate::model::lexicon::{Adjunction, Feature, Way};
use crate::model::meaning::Term;
use crate::optimize::Optimization;
use crate::optimize::blocks::Table;
use crate::optimize::options::CompileOptions;

/// The most blocks that are proposed as new classes.
const MOST_BLOCKS: usize = 100;

/// The place that is left out has the [new category](new_category).
#[derive(Clone, PartialEq, Eq, Hash)]
enum Frame {
    Item(Sided),
    Adjunct(Adjunction),
    Host(Adjunction),
    Start,
}

type Uses = Table<Category, Frame, ()>;

fn replaced(features: &[Feature], old: Category, new: Category) -> Vec<Feature> {
    features
        .iter()
        .map(|feature| feature.map_category(|category| if category == old { new } else { category }))
        .collect()
}

fn in_item(item: &Sided, old: Category, new: Category) -> Sided {
    Sided { features: replaced(&item.features, old, new), ..item.clone() }
}

fn in_rule(rule: &Adjunction, old: Category, new: Category) -> Adjunction {
    Adjunction { adjunct: replaced(&rule.adjunct, old, new), host: replaced(&rule.host, old, new), ..*rule }
}

fn uses(items: &Items) -> Uses {
    let mut cells = vec![(items.start, Frame::Start, ())];
    for item in &items.items {
        for (place, category) in
            item.features.iter().enumerate().filter_map(|(place, feature)| Some((place, feature.selector()?)))
        {
            let mut frame = item.clone();
            frame.features[place] = frame.features[place].map_category(|_| new_category());
            cells.push((category, Frame::Item(frame), ()));
        }
    }
    for rule in &items.adjunctions {
        let (adjunct, host) = (rule.adjunct_category(), rule.host_category());
        let without_adjunct = Adjunction { adjunct: replaced(&rule.adjunct, adjunct, new_category()), ..rule.clone() };
        let without_host = Adjunction { host: replaced(&rule.host, host, new_category()), ..rule.clone() };
        cells.extend([(adjunct, Frame::Adjunct(without_adjunct), ()), (host, Frame::Host(without_host), ())]);
    }
    Table::of(cells)
}

pub(super) fn proposals(items: &Items, scope: Scope, options: &CompileOptions) -> Vec<Edit> {
    let (table, mut edits) = (uses(items), Vec::new());
    if options.uses(Optimization::Merge) {
        edits.extend(twins(items).into_iter().map(|pair| Edit { widened: None, ..merged(items, pair) }));
        let by_uses = grouped(table.rows.iter().map(|(&category, frames)| (frames, category)));
        edits.extend(by_uses.into_iter().map(|pair| merged(items, pair)));
    }
    if !options.uses(Optimization::Links) {
        return edits;
    }
    let moving: OrderedSet<Category> =
        items.items.iter().filter(|item| item.has_licensees()).map(Sided::category).collect();
    let linked = |wide: Category, rows: &[usize], columns: &[usize]| {
        let members = rows.iter().map(|&row| *table.row(row)).collect_vec();
        let frames = columns.iter().map(|&column| table.column(column)).collect_vec();
        let has_movers = scope.keeps_islands && members.iter().any(|member| moving.contains(member));
        with_links(wide, &members, &frames, has_movers, items.meanings)
    };
    for (row, (&wide, frames)) in table.rows.iter().enumerate().filter(|(_, (_, frames))| frames.len() > 1) {
        let others = table.rows_of(frames).into_iter().filter(|&other| other != row);
        edits.extend(others.filter_map(|other| linked(wide, &[other], frames)));
    }
    let blocks = table.blocks().into_iter().take(MOST_BLOCKS);
    edits.extend(blocks.filter_map(|block| linked(new_category(), &block.rows, &block.columns)));
    // A frame that takes a category need not also take what is linked to that.
    for (narrow, wide) in items.items.iter().filter_map(|item| Some((item.link(items.meanings)?.0, item.category()))) {
        let rows =
            [narrow, wide].into_iter().filter_map(|category| table.rows.get_index_of(&category)).dedup().collect_vec();
        let shared = if rows.len() == 2 { table.columns_of(&rows) } else { Vec::new() };
        let spare = shared.into_iter().filter_map(|column| linked(wide, &rows[..1], &[column]));
        edits.extend(spare.map(|edit| Edit { kind: "drop", added: Vec::new(), widened: None, ..edit }));
    }
    edits
}

/// The first category of each key with each later one.
fn grouped<K: std::hash::Hash + Eq>(keyed: impl Iterator<Item = (K, Category)>) -> Vec<[Category; 2]> {
    let mut firsts: OrderedMap<K, Category> = OrderedMap::default();
    let pairs = keyed.map(|(key, category)| [*firsts.entry(key).or_insert(category), category]);
    pairs.filter(|[first, later]| first != later).collect()
}

/// Categories with the same items, and those whose only item is a link to another.
fn twins(items: &Items) -> Vec<[Category; 2]> {
    let by_category = items.by_category().into_iter().sorted_by_key(|(category, _)| *category).collect_vec();
    let mut numbers = OrderedSet::default();
    let mut pairs = grouped(by_category.iter().map(|(category, members)| {
        let numbered = members.iter().map(|item| numbers.insert_full(in_item(item, *category, new_category())).0);
        (numbered.sorted_unstable().collect_vec(), *category)
    }));
    for (category, members) in &by_category {
        if let [only] = members[..] {
            pairs.extend(only.link(items.meanings).map(|(below, _)| [below, *category]));
        }
    }
    pairs
}

/// Puts the first category in the place of the second, unless that is the start.
fn merged(items: &Items, [kept, gone]: [Category; 2]) -> Edit {
    let [kept, gone] = if gone == items.start { [gone, kept] } else { [kept, gone] };
    let mentions =
        |features: &[Feature]| features.iter().any(|feature| feature.category().or(feature.selector()) == Some(gone));
    let removed = items.items.iter().filter(|item| mentions(&item.features)).cloned().collect_vec();
    let rules =
        items.adjunctions.iter().filter(|rule| mentions(&rule.adjunct) || mentions(&rule.host)).cloned().collect_vec();
    let is_loop = |item: &Sided| item.link(items.meanings).is_some_and(|(below, _)| below == item.category());
    Edit {
        kind: "merge",
        added: removed.iter().map(|item| in_item(item, gone, kept)).filter(|item| !is_loop(item)).collect(),
        added_adjunctions: rules.iter().map(|rule| in_rule(rule, gone, kept)).collect(),
        removed,
        removed_adjunctions: rules,
        widened: Some([kept, gone]),
        merged: Some([kept, gone]),
    }
}

/// Links the `members` to `wide`, which takes their place in the `frames`. With `has_movers`, none may be a specifier.
fn with_links(
    wide: Category,
    members: &[Category],
    frames: &[&Frame],
    has_movers: bool,
    meanings: bool,
) -> Option<Edit> {
    let (mut edit, is_new, mut way) = (Edit { kind: "class", ..Edit::default() }, wide == new_category(), Way::Right);
    for frame in frames {
        match frame {
            Frame::Item(item) => {
                let is_complement = item.features[0].selector() == Some(new_category());
                if has_movers && !is_complement {
                    return None;
                }
                if is_complement && item.features[0].head_movement().is_some() {
                    way = Way::RaiseLeft;
                }
                edit.removed.extend(members.iter().map(|&member| in_item(item, new_category(), member)));
                edit.added.extend(is_new.then(|| item.clone()));
            }
            Frame::Adjunct(rule) => {
                edit.removed_adjunctions.extend(members.iter().map(|&member| in_rule(rule, new_category(), member)));
                edit.added_adjunctions.extend(is_new.then(|| rule.clone()));
            }
            Frame::Host(_) | Frame::Start => return None,
        }
    }
    edit.added.extend(members.iter().map(|&member| Sided {
        exponent: String::new(),
        features: vec![Feature::Directed(member, way), Feature::Category(wide)],
        meaning: Term::passed_on(meanings),
    }));
    Some(Edit { widened: (!is_new).then(|| [wide, members[0]]), ..edit })
}
