//! For each class of words, takes the cheapest of links, ordered licensees and markers.
//!
//! A class is a connected set of non-terminals of one stratum, so none of its words can contain
//! another, and licensees are safe in it. Its *slots* are the members that something else uses.
//!
//! A slot checks its licensee directly only on the left of the text, and only if nothing that the
//! item selects earlier can hold a word of the class: a licensor could otherwise check a mover
//! that the earlier phrase left behind. Any other slot gets an empty wrapper item.
//!
//! An adapted word is a mover inside its phrase, so in a portable lexicon the slot must be the item's first.
//! A marked word may land on either side of its mark, so there the item can have nothing but that slot.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::{Access, Plan, PlannedItem, WideShape};
use crate::model::error::Result;
use crate::model::graph::{self, Components};
use crate::model::ids::{Category, Id, Licensee, Nt, OrderedMap, OrderedSet};
use crate::model::lexicon::{Feature, Item};
use crate::model::meaning::Term;
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;

/// The most steps spent on finding which slots reach which words.
const MAX_WORK: usize = 20_000_000;

/// The plan with licensees or markers in every class where they save items, if there is such a class.
pub(crate) fn with_licensees(linked: &Plan, options: &CompileOptions) -> Result<Option<Plan>> {
    let mut survey = Survey::of(linked);
    let mut plan = linked.clone();
    let mut replaced = vec![false; linked.items.len()];
    let mut added = Vec::new();
    for members in survey.classes() {
        let Some(class) = survey.class(&members, !options.is_unrestricted()) else { continue };
        let Some(encoding) = class.cheapest(options) else { continue };
        if let Encoding::Ordered(order) = &encoding {
            order.check()?;
        }
        members.iter().flat_map(|&nt| &survey.by_lhs[nt]).for_each(|&item| replaced[item] = true);
        added.extend(class.encode(encoding, &mut plan));
    }
    let mut replaced = replaced.into_iter();
    plan.items.retain(|_| replaced.next() == Some(false));
    Ok((!added.is_empty()).then(|| Plan { items: [plan.items, added].concat(), ..plan }))
}

struct Survey<'a> {
    plan: &'a Plan,
    by_lhs: Vec<Vec<usize>>,
    /// For each non-terminal, the items that select it.
    users: Vec<Vec<usize>>,
    parents: Vec<Vec<usize>>,
    /// Links keep the stratum, and other words raise it. Recursive non-terminals have none.
    stratum: Vec<Option<usize>>,
    work: usize,
}

struct Slot {
    nt: Nt,
    /// Its place among the distinct restricted sets of words. A slot that takes every word has none.
    licensee: Option<u32>,
    /// Whether it needs no wrapper with ordered licensees, and with markers.
    direct_if_ordered: bool,
    direct_if_marked: bool,
}

struct Class<'a> {
    slots: Vec<Slot>,
    /// Each word with the licensees that it needs.
    words: OrderedMap<&'a WideShape, Vec<u32>>,
    licensee_count: usize,
    /// The items that the class has now.
    linked_items: usize,
}

enum Encoding {
    Ordered(mgc_solver::Order),
    Marked,
}

impl<'a> Survey<'a> {
    fn of(plan: &'a Plan) -> Self {
        let count = plan.names.len();
        let (mut by_lhs, mut users, mut successors) =
            (vec![Vec::new(); count], vec![Vec::new(); count], vec![Vec::new(); count]);
        for (index, item) in plan.items.iter().enumerate() {
            by_lhs[item.lhs].push(index);
            for nt in item.shape.selected() {
                users[nt].push(index);
                successors[item.lhs].push(nt.index());
            }
        }
        let components = Components::of(&successors);
        let mut survey =
            Self { plan, by_lhs, users, parents: graph::reversed(&successors), stratum: vec![None; count], work: 0 };
        let mut height = vec![0; count];
        for (members, &cyclic) in components.members.iter().zip(&components.cyclic) {
            let shapes = members.iter().flat_map(|&nt| &survey.by_lhs[nt]).map(|&item| &plan.items[item].shape);
            let above = |shape: &'a WideShape| {
                let step = usize::from(cyclic || plan.link(shape).is_none_or(|nt| components.on_cycle(nt.index())));
                shape.selected().map(|nt| height[nt] + step).max()
            };
            let level = shapes.filter_map(above).max().unwrap_or(0);
            for &nt in members {
                (height[nt], survey.stratum[nt]) = (level, (!cyclic).then_some(level));
            }
        }
        survey
    }

    /// The non-terminal that an item links to within its own stratum.
    fn inner_link(&self, item: &PlannedItem) -> Option<Nt> {
        self.plan
            .link(&item.shape)
            .filter(|&below| self.stratum[below].is_some() && self.stratum[below] == self.stratum[item.lhs])
    }

    fn classes(&self) -> Vec<Vec<Nt>> {
        let mut together = UnionFind::new(self.by_lhs.len());
        let mut first_owner: FxHashMap<(&WideShape, usize), Nt> = FxHashMap::default();
        for item in &self.plan.items {
            let Some(stratum) = self.stratum[item.lhs] else { continue };
            let other =
                self.inner_link(item).unwrap_or_else(|| *first_owner.entry((&item.shape, stratum)).or_insert(item.lhs));
            together.union(item.lhs.index(), other.index());
        }
        let mut classes: OrderedMap<usize, Vec<Nt>> = OrderedMap::default();
        (0..self.by_lhs.len()).for_each(|nt| classes.entry(together.find_mut(nt)).or_default().push(Nt::new(nt)));
        classes.into_values().filter(|members| members.len() > 1).collect()
    }

    fn class(&mut self, members: &[Nt], portable: bool) -> Option<Class<'a>> {
        let items = &self.plan.items;
        let outer_users =
            |nt: Nt| self.users[nt].iter().map(|&item| &items[item]).filter(|item| self.inner_link(item).is_none());
        let used = members
            .iter()
            .copied()
            .filter(|&nt| nt == self.plan.start || outer_users(nt).next().is_some())
            .collect_vec();
        let mut words: OrderedMap<&WideShape, Vec<u32>> = OrderedMap::default();
        let mut sets: Vec<Vec<usize>> = Vec::new();
        let mut work = self.work + self.parents.len();
        for &slot in &used {
            let (mut stack, mut seen, mut set) = (vec![slot], FxHashSet::default(), Vec::new());
            while let Some(nt) = stack.pop().filter(|_| work < MAX_WORK) {
                work += self.by_lhs[nt].len();
                for item in self.by_lhs[nt].iter().map(|&item| &items[item]) {
                    match self.inner_link(item) {
                        Some(below) => stack.extend(seen.insert(below).then_some(below)),
                        None => set.push(words.insert_full(&item.shape, Vec::new()).0),
                    }
                }
            }
            sets.push(set.into_iter().sorted_unstable().dedup().collect());
        }
        let restricted: OrderedSet<&Vec<usize>> = sets.iter().filter(|set| set.len() < words.len()).collect();
        for (licensee, set) in (0..).zip(&restricted) {
            set.iter().for_each(|&word| words[word].push(licensee));
        }
        let holds_a_word =
            (work < MAX_WORK).then(|| graph::reachable(&self.parents, members.iter().map(|nt| nt.index())));
        let slots = holds_a_word.map(|holds_a_word| {
            let checks_safely = |nt: Nt, shape: &WideShape| {
                shape.right != Some(nt)
                    && shape
                        .selected()
                        .filter(|&other| holds_a_word[other])
                        .take_while_inclusive(|&other| other != nt)
                        .count()
                        == 1
                    && shape.selected().filter(|&other| other == nt).count() == 1
            };
            let slot = |(&nt, set): (&Nt, &Vec<usize>)| {
                let licensee = restricted.get_index_of(&set).map(|at| at as u32);
                let direct = licensee.is_none()
                    || nt != self.plan.start && outer_users(nt).all(|item| checks_safely(nt, &item.shape));
                let portably = |test: &dyn Fn(&WideShape) -> bool| {
                    direct && (!portable || licensee.is_none() || outer_users(nt).all(|item| test(&item.shape)))
                };
                Slot {
                    nt,
                    licensee,
                    direct_if_ordered: portably(&|shape| shape.selected().next() == Some(nt)),
                    direct_if_marked: portably(&|shape| shape.text.is_empty() && shape.left == [nt]),
                }
            };
            used.iter().zip(&sets).map(slot).collect()
        });
        self.work = work;
        let linked_items = members.iter().map(|&nt| self.by_lhs[nt].len()).sum();
        Some(Class { slots: slots?, licensee_count: restricted.len(), words, linked_items })
    }
}

impl Class<'_> {
    /// The licensees that must be removable, given the lists and whether the last of a list may stay.
    fn removed(&self, lists: &[Vec<u32>], last_stays: bool) -> OrderedSet<u32> {
        let all_go = self.slots.iter().any(|slot| slot.licensee.is_none());
        let removable = |list: &Vec<u32>| {
            if all_go || !last_stays && list.len() > 1 { list.len() } else { list.len().saturating_sub(1) }
        };
        lists.iter().flat_map(|list| &list[..removable(list)]).copied().collect()
    }

    fn cheapest(&self, options: &CompileOptions) -> Option<Encoding> {
        let sets = self.words.values().cloned().collect_vec();
        let fixed = self.words.len() + self.slots.iter().filter(|slot| !slot.direct_if_ordered).count();
        let fixed_if_marked = self.words.len() + self.slots.iter().filter(|slot| !slot.direct_if_marked).count();
        let objective = Objective::of(options);
        let (mut best, mut lowest) = (None, objective.class_cost(self.linked_items));
        let marked = objective.class_cost(fixed_if_marked + self.licensee_count + self.removed(&sets, false).len());
        if options.uses(Optimization::Markers) && marked < lowest {
            (best, lowest) = (Some(Encoding::Marked), marked);
        }
        // Each distinct set of two or more needs a select adapter, so the solver is often not needed.
        if options.uses(Optimization::Licensees)
            && objective.class_cost(fixed + sets.iter().filter(|set| set.len() > 1).unique().count()) < lowest
        {
            let ordered = options.order(&sets);
            if objective.class_cost(fixed + ordered.select_adapters + self.removed(&ordered.lists, true).len()) < lowest
            {
                return Some(Encoding::Ordered(ordered));
            }
        }
        best
    }

    /// Adds the adapters and the slots' access to the plan, and returns the class's new items.
    fn encode(&self, encoding: Encoding, plan: &mut Plan) -> Vec<PlannedItem> {
        let free = self.slots.iter().find(|slot| slot.licensee.is_none());
        let class =
            free.map_or_else(|| plan.names.fresh(&format!("{}_etc", &plan.names[self.slots[0].nt])), |slot| slot.nt);
        let (category, meanings) = (Category::new(class.index()), plan.meanings);
        let first_slots = self.slots.iter().filter(|slot| slot.licensee.is_some()).unique_by(|slot| slot.licensee);
        let licensees: Vec<Licensee> = first_slots.map(|slot| plan.licensees.fresh(&plan.names[slot.nt])).collect();
        let named = |list: &[u32]| list.iter().map(|&at| licensees[at as usize]).collect_vec();

        let moves = matches!(encoding, Encoding::Ordered(_));
        let (lists, checks) = match encoding {
            Encoding::Ordered(order) => {
                let ends = order
                    .lists
                    .iter()
                    .flat_map(|list| (2..=list.len()).map(|length| named(&list[list.len() - length..])));
                plan.adapters.extend(ends.unique().map(|end| Item::adapter(category, &end, &end[..1], meanings)));
                plan.lower_bound += order.lower_bound;
                plan.cut_short |= order.cut_short;
                (order.lists, licensees.iter().map(|&licensee| vec![licensee]).collect_vec())
            }
            Encoding::Marked => {
                // The licensee that all marks share lets the shortest-move constraint block a second mark.
                let shared = plan.licensees.fresh("m");
                let marks = licensees
                    .iter()
                    .map(|&licensee| vec![shared, plan.licensees.fresh(&format!("m{}", &plan.licensees[licensee]))])
                    .collect_vec();
                let blocks = "stands before every mark, so that a word gets only one";
                plan.legend.insert(Feature::Licensee(shared), blocks.to_owned());
                for (&licensee, mark) in licensees.iter().zip(&marks) {
                    let text = format!("the mark that a word had -{}", &plan.licensees[licensee]);
                    plan.legend.insert(Feature::Licensee(mark[1]), text);
                }
                plan.adapters.extend(
                    licensees
                        .iter()
                        .zip(&marks)
                        .map(|(&licensee, mark)| Item::adapter(category, &[licensee], mark, meanings)),
                );
                (self.words.values().cloned().collect(), marks)
            }
        };
        plan.adapters.extend(
            self.removed(&lists, moves).into_iter().map(|at| Item::adapter(category, &named(&[at]), &[], meanings)),
        );

        let mut items = self
            .words
            .keys()
            .zip(&lists)
            .map(|(&shape, list)| PlannedItem { lhs: class, shape: shape.clone(), licensees: named(list) })
            .collect_vec();
        for slot in &self.slots {
            let licensors = slot.licensee.map_or_else(Vec::new, |at| checks[at as usize].clone());
            let access = Access { class, moves: moves && !licensors.is_empty(), licensors };
            let direct = if moves { slot.direct_if_ordered } else { slot.direct_if_marked };
            let nt = if direct { slot.nt } else { plan.names.fresh("checked") };
            plan.access.insert(nt, access);
            if !direct {
                let shape =
                    WideShape { left: vec![nt], text: String::new(), right: None, meaning: Term::passed_on(meanings) };
                items.push(PlannedItem { lhs: slot.nt, shape, licensees: Vec::new() });
            }
        }
        items
    }
}
