//! Ladders: many links in one item.
//!
//! Non-terminals that are only ever taken on the left can share a category, and be told apart by
//! their licensees. One remove adapter then does the work of a whole chain of links:
//!
//! ```text
//! ε :: =Digit Below100         one  :: phrase -up -up -Below1000
//! ε :: =Below100 Below1000     ten  :: phrase -up -Below1000
//!                              ε    :: =phrase +up phrase
//! ```
//!
//! A slot checks the whole list of its non-terminal, down to the name at the top of the ladder, so
//! no licensee is ever left behind and recursion does no harm. Each non-terminal has one step up.
//! Those that step up to the same one need different licensees, each with its remove adapter. One
//! more item, `ε :: =phrase side`, gives each a second way out, to a non-terminal that leads nowhere.

use itertools::Itertools;

use super::shapes::{Access, Plan, PlannedItem, WideShape};
use crate::model::graph::Components;
use crate::model::ids::{Category, Id, Licensee, Nt, OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Item};
use crate::model::meaning::Term;

/// The most steps in a ladder, which bounds the features of an item.
const TALLEST: usize = 8;
/// How many links may be moved to make room for one more.
const LONGEST_EXCHANGE: usize = 6;

/// A link, from the narrow non-terminal to the wide one.
pub(crate) type Link = (Nt, Nt);

/// Where a non-terminal stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Top,
    /// Below another, by the licensee with this number.
    Below(Nt, usize),
    Beside(Nt),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// Each non-terminal with its place and the length of its list, after the one that it refers to.
    pub places: Vec<(Nt, Place, usize)>,
    /// The links that it replaces, less the items that it adds.
    pub saved: usize,
}

/// Chooses the links to replace. They must form no cycle, and their ends must be free to move.
pub(crate) fn lay_out(links: &[Link]) -> Layout {
    debug_assert!(links.iter().all(|(narrow, wide)| narrow != wide));
    let nodes: OrderedSet<Nt> = links.iter().flat_map(|&(narrow, wide)| [narrow, wide]).collect();
    let mut wider = vec![Vec::new(); nodes.len()];
    let mut narrower = vec![0_usize; nodes.len()];
    for (narrow, wide) in
        links.iter().filter_map(|(narrow, wide)| nodes.get_index_of(narrow).zip(nodes.get_index_of(wide)))
    {
        wider[narrow].push(wide);
        narrower[wide] += 1;
    }
    let plain = arrange(&nodes, &wider, &[]);
    let is_dead_end: Vec<bool> =
        wider.iter().zip(narrower).map(|(above, below)| above.is_empty() && below == 1).collect();
    let exits = (0..nodes.len()).filter_map(|narrow| {
        let at = wider[narrow].iter().position(|&wide| is_dead_end[wide])?;
        Some((narrow, wider[narrow].swap_remove(at)))
    });
    let exits = exits.collect_vec();
    let with_exits = (exits.len() > 1).then(|| arrange(&nodes, &wider, &exits));
    with_exits.filter(|layout| layout.saved > plain.saved).unwrap_or(plain)
}

fn arrange(nodes: &OrderedSet<Nt>, wider: &[Vec<usize>], exits: &[(usize, usize)]) -> Layout {
    let below = steps(wider);
    let mut is_placed_below = vec![false; nodes.len()];
    below.iter().flatten().for_each(|&narrow| is_placed_below[narrow] = true);
    let mut has_exit = vec![false; nodes.len()];
    exits.iter().for_each(|&(narrow, _)| has_exit[narrow] = true);
    let mut length = vec![0; nodes.len()];
    let (mut places, mut replaced, mut licensees) = (Vec::new(), exits.len(), 0);
    let mut stack =
        (0..nodes.len()).filter(|&node| !is_placed_below[node]).map(|node| (node, Place::Top, 1)).collect_vec();
    while let Some((node, place, own)) = stack.pop() {
        if place != Place::Top || has_exit[node] || !below[node].is_empty() {
            places.push((nodes[node], place, own));
        }
        length[node] = own;
        if own > TALLEST {
            stack.extend(below[node].iter().map(|&narrow| (narrow, Place::Top, 1)));
        } else {
            stack.extend(
                below[node]
                    .iter()
                    .enumerate()
                    .map(|(number, &narrow)| (narrow, Place::Below(nodes[node], number), own + 1)),
            );
            replaced += below[node].len();
            licensees = below[node].len().max(licensees);
        }
    }
    places.extend(exits.iter().map(|&(narrow, wide)| (nodes[wide], Place::Beside(nodes[narrow]), length[narrow])));
    match replaced - licensees - usize::from(!exits.is_empty()) {
        0 => Layout::default(),
        saved => Layout { places, saved },
    }
}

/// For each node, those that step up to it: a matching that takes one more licensee as long as that serves two links.
fn steps(wider: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut below = vec![Vec::new(); wider.len()];
    let mut waiting = (0..wider.len()).filter(|&narrow| !wider[narrow].is_empty()).collect_vec();
    let mut tried = vec![(0, usize::MAX); wider.len()];
    for room in 1.. {
        let (mut grown, before) = (below.clone(), waiting.len());
        waiting.retain(|&narrow| !seat(narrow, wider, &mut grown, (room, narrow), &mut tried, LONGEST_EXCHANGE));
        if before - waiting.len() < 2 {
            break;
        }
        below = grown;
    }
    below
}

/// Finds `narrow` a step up, moving others on if need be. `attempt` is the room below each node, and who asked first.
fn seat(
    narrow: usize,
    wider: &[Vec<usize>],
    below: &mut [Vec<usize>],
    attempt: (usize, usize),
    tried: &mut [(usize, usize)],
    depth: usize,
) -> bool {
    if let Some(&wide) = wider[narrow].iter().find(|&&wide| below[wide].len() < attempt.0) {
        below[wide].push(narrow);
        return true;
    }
    for &wide in wider[narrow].iter().filter(|_| depth > 0) {
        if std::mem::replace(&mut tried[wide], attempt) != attempt
            && let Some(at) =
                (0..below[wide].len()).find(|&at| seat(below[wide][at], wider, below, attempt, tried, depth - 1))
        {
            below[wide][at] = narrow;
            return true;
        }
    }
    false
}

/// The plan with ladders, if they save items.
pub(crate) fn with_ladders(linked: &Plan) -> Option<Plan> {
    let mut stays = vec![false; linked.names.len()];
    linked.items.iter().filter_map(|item| item.shape.right).chain([linked.start]).for_each(|nt| stays[nt] = true);
    let link = |item: &PlannedItem| linked.link(&item.shape).map(|narrow| (narrow, item.lhs));
    let mut links = linked
        .items
        .iter()
        .filter_map(link)
        .filter(|&(narrow, wide)| !stays[narrow] && !stays[wide])
        .unique()
        .collect_vec();
    let mut successors = vec![Vec::new(); stays.len()];
    links.iter().for_each(|&(narrow, wide)| successors[narrow].push(wide.index()));
    let rank = Components::of(&successors).rank;
    links.retain(|&(narrow, wide)| rank[narrow] != rank[wide]);
    let layout = Some(lay_out(&links)).filter(|layout| layout.saved > 0)?;

    let mut plan = linked.clone();
    let (phrase, side) = (plan.names.fresh("phrase"), plan.names.fresh("side"));
    let mut ups: Vec<Licensee> = Vec::new();
    let mut lists: OrderedMap<Nt, (Nt, Vec<Licensee>)> = OrderedMap::default();
    let mut replaced: OrderedSet<Link> = OrderedSet::default();
    for (nt, place, _) in layout.places {
        let list = match place {
            Place::Top => (phrase, vec![plan.licensees.fresh(&plan.names[nt])]),
            Place::Below(wide, number) => {
                ups.extend((ups.len()..=number).map(|_| plan.licensees.fresh("up")));
                replaced.insert((nt, wide));
                (phrase, [&[ups[number]], &lists[&wide].1[..]].concat())
            }
            Place::Beside(narrow) => {
                replaced.insert((narrow, nt));
                (side, lists[&narrow].1.clone())
            }
        };
        lists.insert(nt, list);
    }
    plan.items.retain(|item| link(item).is_none_or(|link| !replaced.contains(&link)));
    for item in &mut plan.items {
        item.licensees = lists.get(&item.lhs).map_or_else(Vec::new, |(_, list)| list.clone());
    }
    plan.items.sort_by_key(|item| lists.get_index_of(&item.lhs));
    plan.adapters.extend(ups.iter().map(|&up| Item::adapter(Category::new(phrase.index()), &[up], &[], plan.meanings)));
    if lists.values().any(|(class, _)| *class == side) {
        let meaning = Term::passed_on(plan.meanings);
        plan.items.push(PlannedItem {
            lhs: side,
            shape: WideShape { left: vec![phrase], text: String::new(), right: None, meaning },
            licensees: Vec::new(),
        });
    }
    describe(&mut plan, [phrase, side], &ups, &lists);
    for (nt, (class, licensors)) in lists {
        plan.access.insert(nt, Access { class, licensors, moves: true });
    }
    Some(plan)
}

/// Says in the legend which list of licensees stands for which non-terminal, under the name at the top of its ladder.
fn describe(plan: &mut Plan, [phrase, side]: [Nt; 2], ups: &[Licensee], lists: &OrderedMap<Nt, (Nt, Vec<Licensee>)>) {
    let category = |nt: Nt| Feature::Category(Category::new(nt.index()));
    plan.legend.insert(category(phrase), "any phrase on a ladder; its licensees say which".to_owned());
    plan.legend.insert(category(side), "a phrase that leaves its ladder by the side".to_owned());
    plan.legend.extend(ups.iter().map(|&up| (Feature::Licensee(up), "one step up a ladder".to_owned())));
    for (nt, (class, list)) in lists {
        let Some(&top) = list.last() else { continue };
        let written = list.iter().map(|&licensee| format!(" -{}", &plan.licensees[licensee])).join("");
        let text = plan.legend.entry(Feature::Licensee(top)).or_default();
        let lead = if text.is_empty() { "the top of a ladder, on which " } else { ", " };
        *text += &format!("{lead}{} is {}{written}", &plan.names[*nt], &plan.names[*class]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chain(links: usize) -> Vec<Link> {
        (0..links).map(|nt| (Nt::new(nt), Nt::new(nt + 1))).collect()
    }

    #[test]
    fn one_adapter_replaces_a_chain_of_links() {
        let layout = lay_out(&chain(3));
        assert_eq!(layout.saved, 2);
        assert_eq!(layout.places[0], (Nt::new(3), Place::Top, 1));
        assert_eq!(layout.places[3], (Nt::new(0), Place::Below(Nt::new(1), 0), 4));
    }

    #[test]
    fn a_single_link_stays() {
        assert!(lay_out(&chain(1)).places.is_empty());
    }

    #[test]
    fn a_long_chain_becomes_several_ladders() {
        let longest_list = lay_out(&chain(3 * TALLEST)).places.iter().map(|&(_, _, length)| length).max();
        assert_eq!(longest_list, Some(TALLEST + 1));
    }
}
