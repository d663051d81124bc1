//! Gathers the analysed phrases into classes, which become non-terminals.
//!
//! The phrases of one template are cells in a table of left and right fillers. Left fillers with
//! the same right ones make a block, and a block is a rule. So a class has just its phrases, and no others:
//!
//! ```text
//! ein-zwanzig  zwei-zwanzig  ein-dreißig  zwei-dreißig        {ein, zwei} "und" {zwanzig, dreißig}
//! ```

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::pool::PhraseId;
use super::template::{Filled, Template};
use crate::model::ids::{OrderedMap, OrderedSet};

/// Phrases, sorted.
pub(super) type Class = Vec<PhraseId>;

/// One rule of a class. Other classes are named by their place.
pub(super) enum Alternative<'a> {
    Word(PhraseId),
    Link(usize),
    Block(&'a Template, Vec<usize>),
}

pub(super) struct Classes<'a> {
    /// The first has the rows.
    pub members: OrderedSet<Class>,
    /// A class that the first does not reach has none.
    pub alternatives: Vec<Vec<Alternative<'a>>>,
}

/// The phrases that stand for groups of others, with those.
type Groups = FxHashMap<PhraseId, Class>;

/// `filled` has the template of each phrase that is no word.
pub(super) fn gather<'a>(rows: Class, filled: &'a [Option<Filled>], groups: &Groups) -> Classes<'a> {
    // A first pass finds the classes that slots take, so that a larger class can link to them.
    let mut members = OrderedSet::from_iter([rows]);
    let mut next = 0;
    while let Some(class) = members.get_index(next).cloned() {
        own_alternatives(&class, filled, groups, &mut members);
        next += 1;
    }
    let by_first = members
        .iter()
        .enumerate()
        .filter(|(_, class)| class.len() > 1)
        .map(|(place, class)| (class[0], place))
        .into_group_map();

    let (mut alternatives, mut waiting) = (Vec::new(), vec![0]);
    while let Some(place) = waiting.pop() {
        alternatives.resize_with(members.len(), Vec::new);
        if !alternatives[place].is_empty() {
            continue;
        }
        let mut left: FxHashSet<PhraseId> = members[place].iter().copied().collect();
        let within =
            members[place].iter().filter_map(|phrase| by_first.get(phrase)).flatten().filter(|&&other| other != place);
        let mut own = Vec::new();
        for &other in within.sorted_by_key(|&&other| std::cmp::Reverse(members[other].len())) {
            if members[other].len() <= left.len() && members[other].iter().all(|phrase| left.contains(phrase)) {
                for phrase in &members[other] {
                    left.remove(phrase);
                }
                own.push(Alternative::Link(other));
            }
        }
        own.extend(own_alternatives(&left.into_iter().sorted().collect_vec(), filled, groups, &mut members));
        for alternative in &own {
            match alternative {
                Alternative::Word(_) => {}
                Alternative::Link(other) => waiting.push(*other),
                Alternative::Block(_, slots) => waiting.extend(slots),
            }
        }
        alternatives[place] = own;
    }
    alternatives.resize_with(members.len(), Vec::new);
    Classes { members, alternatives }
}

/// The words and blocks of some phrases. New classes of fillers are added to `classes`.
fn own_alternatives<'a>(
    phrases: &[PhraseId],
    filled: &'a [Option<Filled>],
    groups: &Groups,
    classes: &mut OrderedSet<Class>,
) -> Vec<Alternative<'a>> {
    let mut alternatives = Vec::new();
    let mut by_template: OrderedMap<&Template, Vec<&Filled>> = OrderedMap::default();
    for &phrase in phrases {
        match &filled[phrase] {
            Some(own) => by_template.entry(&own.template).or_default().push(own),
            None => alternatives.push(Alternative::Word(phrase)),
        }
    }
    let ungrouped = |class: &Class| -> Class {
        let members = class.iter().flat_map(|own| groups.get(own).map_or(std::slice::from_ref(own), Vec::as_slice));
        members.copied().sorted().dedup().collect()
    };
    for (template, cells) in by_template {
        let pairs = cells.iter().filter_map(|cell| Some((cell.first, cell.second?))).collect_vec();
        let blocks = if pairs.is_empty() {
            vec![vec![cells.iter().map(|cell| cell.first).sorted().dedup().collect()]]
        } else {
            let by_left = blocks(pairs.iter().copied()).map(|(rights, lefts)| vec![lefts, rights]).collect_vec();
            let by_right = blocks(pairs.iter().map(|&(left, right)| (right, left)))
                .map(|(lefts, rights)| vec![lefts, rights])
                .collect_vec();
            if by_left.len() <= by_right.len() { by_left } else { by_right }
        };
        for slots in blocks {
            alternatives.push(Alternative::Block(
                template,
                slots.into_iter().map(|class| classes.insert_full(ungrouped(&class)).0).collect(),
            ));
        }
    }
    alternatives
}

/// Each set of seconds, with the firsts that are paired with just those.
fn blocks(pairs: impl Iterator<Item = (PhraseId, PhraseId)>) -> impl Iterator<Item = (Class, Class)> {
    let mut blocks: OrderedMap<Class, Class> = OrderedMap::default();
    for same_first in pairs.sorted_unstable().dedup().collect_vec().chunk_by(|a, b| a.0 == b.0) {
        blocks.entry(same_first.iter().map(|pair| pair.1).collect()).or_default().push(same_first[0].0);
    }
    blocks.into_iter()
}
