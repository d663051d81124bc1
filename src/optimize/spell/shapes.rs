//! Plans the wide items that spell each rule.
//!
//! `w :: =Y =X2 =X1 C` spells `X1 X2 w Y`. So a rule needs one item for each run of terminals, and
//! one more if two or more non-terminals follow the last run.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::ids::{Id, Licensee, Names, Nt, OrderedMap};
use crate::model::lexicon::{Feature, Item};
use crate::model::meaning::{Term, factor};
use crate::optimize::restructure::names::{LONGEST_NAME, name_part};

/// A rule with more parts is first divided into stretches of half as many, which keeps items and the work on them small.
const MOST_PARTS: usize = 48;

/// `left… text right`. With no text there is no `right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WideShape {
    pub left: Vec<Nt>,
    pub text: String,
    pub right: Option<Nt>,
    pub meaning: Term,
}

impl WideShape {
    /// The slots in the order in which the item selects them.
    pub fn selected(&self) -> impl Iterator<Item = Nt> {
        self.right.into_iter().chain(self.left.iter().rev().copied())
    }

    /// The slot that would be selected first, and so land on the wrong side of the text.
    pub fn stranded(&self) -> Option<Nt> {
        self.left.last().copied().filter(|_| !self.text.is_empty() && self.right.is_none())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PlannedItem {
    pub lhs: Nt,
    pub shape: WideShape,
    pub licensees: Vec<Licensee>,
}

/// How a slot takes its words from a class, when it has no category of its own.
#[derive(Clone, Debug)]
pub(crate) struct Access {
    pub class: Nt,
    pub licensors: Vec<Licensee>,
    /// Whether the word itself moves, and so lands on the left even when it is selected first.
    pub moves: bool,
}

/// A lexicon in the making. Each non-terminal becomes the category with its id.
#[derive(Clone)]
pub(crate) struct Plan {
    pub items: Vec<PlannedItem>,
    pub access: FxHashMap<Nt, Access>,
    pub adapters: Vec<Item>,
    pub names: Names<Nt>,
    pub licensees: Names<Licensee>,
    pub start: Nt,
    pub join: String,
    pub meanings: bool,
    /// No safe order of its licensees needs fewer select adapters.
    pub lower_bound: usize,
    pub cut_short: bool,
    /// What the features stand for that are no non-terminal's.
    pub legend: OrderedMap<Feature, String>,
}

impl Plan {
    /// The non-terminal that a shape only passes on.
    pub fn link(&self, shape: &WideShape) -> Option<Nt> {
        let passes_on = shape.text.is_empty() && (!self.meanings || shape.meaning == Term::Slot(0));
        shape.left.iter().copied().exactly_one().ok().filter(|_| passes_on)
    }
}

#[derive(Clone)]
enum Part {
    Text(String),
    Slot(Nt),
}

impl Part {
    fn slot(&self) -> Option<Nt> {
        if let Self::Slot(nt) = self { Some(*nt) } else { None }
    }
}

struct Planner {
    plan: Plan,
    auxiliaries: FxHashMap<WideShape, Nt>,
    /// The non-terminals that some rule needs on the right of its text.
    on_the_right: Vec<bool>,
    most_left: usize,
    auxiliary_end: End,
}

/// The end of a rule with several runs of text that goes to an auxiliary item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum End {
    Front,
    Back,
}

pub(crate) fn plan(grammar: &Grammar, wide: bool) -> Result<Plan> {
    plan_from(End::Back, grammar, wide)
}

pub(crate) fn plan_from(auxiliary_end: End, grammar: &Grammar, wide: bool) -> Result<Plan> {
    let mut on_the_right = vec![false; grammar.names.len()];
    on_the_right[grammar.start] = true;
    for rule in &grammar.rules {
        if let [.., Symbol::Terminal(_), Symbol::Nt(nt)] = rule.rhs[..] {
            on_the_right[nt] = true;
        }
    }
    let plan = Plan {
        items: Vec::new(),
        access: FxHashMap::default(),
        adapters: Vec::new(),
        names: grammar.names.clone(),
        licensees: Names::default(),
        start: grammar.start,
        join: grammar.join.clone(),
        meanings: grammar.has_meanings(),
        lower_bound: 0,
        cut_short: false,
        legend: OrderedMap::default(),
    };
    let mut planner = Planner {
        plan,
        auxiliaries: FxHashMap::default(),
        on_the_right,
        most_left: if wide { MOST_PARTS } else { 1 },
        auxiliary_end,
    };
    for rule in &grammar.rules {
        let runs = rule.rhs.chunk_by(|a, b| a.nt().is_none() && b.nt().is_none());
        let parts = runs.map(|run| run[0].nt().map_or_else(|| Part::Text(grammar.spell(run)), Part::Slot)).collect();
        let shape = planner.shape(parts, rule.meaning.clone())?;
        planner.plan.items.push(PlannedItem { lhs: rule.lhs, shape, licensees: Vec::new() });
    }
    Ok(planner.plan)
}

impl Planner {
    fn shape(&mut self, mut parts: Vec<Part>, mut meaning: Term) -> Result<WideShape> {
        while let Some(range) = self.next_auxiliary(&parts) {
            let slots = |parts: &[Part]| parts.iter().filter_map(Part::slot).count();
            let mut inner_meaning = Term::Nothing;
            if !meaning.is_nothing() {
                let before = slots(&parts[..range.start]);
                (meaning, inner_meaning) = factor::split(&meaning, before..before + slots(&parts[range.clone()]))?;
            }
            let inner = self.shape(parts[range.clone()].to_vec(), inner_meaning)?;
            parts.splice(range, [Part::Slot(self.auxiliary(inner))]);
        }
        let at = parts.iter().position(|part| part.slot().is_none()).unwrap_or(parts.len());
        debug_assert!(parts.len() <= at + 2, "an item has at most one slot on its right");
        let text = if let Some(Part::Text(text)) = parts.get(at) { text.clone() } else { String::new() };
        Ok(WideShape {
            left: parts[..at].iter().filter_map(Part::slot).collect(),
            text,
            right: parts.get(at + 1).and_then(Part::slot),
            meaning,
        })
    }

    /// The parts to move to an auxiliary item, unless they all fit one item.
    fn next_auxiliary(&self, parts: &[Part]) -> Option<std::ops::Range<usize>> {
        let end = parts.len();
        if end > MOST_PARTS {
            return Some(end - MOST_PARTS / 2..end);
        }
        match parts.iter().positions(|part| part.slot().is_none()).collect_vec()[..] {
            [] => (end > self.most_left + 1).then(|| end - 2..end),
            [.., last] if last + 2 < end => Some(last + 1..end),
            [only] => (only > self.most_left).then(|| only - 2..only),
            // Text that opens the rule takes the next slot with it, so that no auxiliary item is a bare word.
            [first, _, ..] if self.auxiliary_end == End::Front => Some(0..first.max(1) + 1),
            [.., before, last] => {
                // In `u X w`, X can go with either text. It keeps to the side that it has elsewhere.
                let between = parts[last - 1].slot().filter(|_| last == before + 2 && last + 1 == end);
                let goes_right = between.is_some_and(|nt| self.on_the_right.get(nt.index()) == Some(&true));
                Some(if goes_right { 0..last } else { before + 1..end })
            }
        }
    }

    fn auxiliary(&mut self, shape: WideShape) -> Nt {
        let plan = &mut self.plan;
        *self.auxiliaries.entry(shape).or_insert_with_key(|shape| {
            let slots = shape.left.iter().chain(&shape.right).map(|&nt| plan.names[nt].to_owned());
            let slots = slots.filter(|name| name.chars().count() <= LONGEST_NAME);
            let name =
                std::iter::once(name_part(&shape.text)).chain(slots).filter(|part| !part.is_empty()).take(2).join("_");
            let lhs = plan.names.fresh(if name.is_empty() { "part" } else { &name });
            plan.items.push(PlannedItem { lhs, shape: shape.clone(), licensees: Vec::new() });
            lhs
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::tests::grammar;

    fn items(text: &str, wide: bool) -> usize {
        plan(&grammar(text), wide).unwrap().items.len()
    }

    #[test]
    fn one_wide_item_takes_many_slots_on_its_left() {
        let text = r#"S -> N N N "w" N
                N -> "a""#;
        assert_eq!((items(text, true), items(text, false)), (2, 4));
    }

    #[test]
    fn two_slots_after_the_text_need_an_auxiliary_item_which_rules_share() {
        assert_eq!(
            items(
                r#"S -> "u" N N | "w" N N
                N -> "a""#,
                true
            ),
            4
        );
    }
}
