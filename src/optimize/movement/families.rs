//! Families: non-terminals whose rules are equal but for the member that they pass on.
//!
//! ```text
//! VP_he  -> "often" VP_he  | Verb "himself"          VP   -> "often" VP | Verb Self
//! VP_she -> "often" VP_she | Verb "herself"          Self -> "himself" He↑ | "herself" She↑
//! ```
//!
//! Each member gets a mover, which goes down to where the members differ. With its mover, the family has just the
//! phrases and meanings of a member. The mover is the phrase that the member agrees with, or else it is silent.

use itertools::Itertools;

use super::Moving;
use super::pairs::ending_in;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Nt, OrderedMap};
use crate::model::meaning::Term;
use crate::optimize::blocks::Table;
use crate::optimize::restructure::names;

/// The most families that one may lead down to.
const MOST_BELOW: usize = 64;

/// A rule without its last symbol, with its meaning, and whether that symbol is a non-terminal.
type Frame<'a> = (&'a [Symbol], &'a Term, bool);

/// A lone word has no frame, since nothing of it could be shared.
fn frame(rule: &Rule) -> Option<Frame<'_>> {
    let (last, front) = rule.rhs.split_last()?;
    (!front.is_empty() || last.nt().is_some()).then_some((front, &rule.meaning, last.nt().is_some()))
}

/// Sets of non-terminals that share frames, those that share most first.
pub(super) fn find(grammar: &Grammar) -> Vec<Vec<Nt>> {
    let table = Table::of(grammar.rules.iter().filter_map(|rule| Some((rule.lhs, frame(rule)?, ()))));
    table.blocks().iter().map(|block| block.rows.iter().map(|&row| *table.row(row)).collect()).unique().collect()
}

/// Adds the non-terminal that has each of the `tails` followed by its mover, and those below it. A tail may be nothing.
pub(super) fn join(moving: &mut Moving, tails: Vec<Option<Symbol>>, movers: &[Nt]) -> Option<Nt> {
    let old = moving.grammar.clone();
    let (by_lhs, meanings) = (old.by_lhs(), old.has_meanings());
    let mut families: OrderedMap<Vec<Option<Symbol>>, Nt> = OrderedMap::default();
    let family_of = |families: &mut OrderedMap<_, Nt>, moving: &mut Moving, tails: Vec<Option<Symbol>>| {
        let labels = tails.iter().flatten().map(|&tail| moving.label(&[tail])).unique().collect_vec();
        *families.entry(tails).or_insert_with(|| moving.grammar.names.fresh(&names::shared(labels)))
    };
    let top = family_of(&mut families, moving, tails);
    for number in 0..MOST_BELOW {
        let Some((tails, &family)) = families.get_index(number) else { return Some(top) };
        let tails = tails.clone();
        let members = tails.iter().map(|tail| tail.and_then(Symbol::nt).filter(|nt| !moving.landings.contains_key(nt)));
        let members: Vec<Nt> = members.collect::<Option<_>>().unwrap_or_default();
        let mut left = members.iter().map(|&nt| by_lhs[nt].clone()).collect_vec();
        let shared = take_shared(&mut left);
        if shared.is_empty() {
            for (tail, &mover) in tails.iter().zip(movers) {
                let meaning = Term::passed_on(meanings && tail.is_none_or(|tail| tail.nt().is_some()));
                moving.grammar.rules.push(Rule::new(family, ending_in(tail.as_slice(), mover), meaning));
            }
            continue;
        }
        for rules in shared {
            let lasts = rules.iter().map(|rule| rule.rhs.last().copied()).collect_vec();
            // A rule that all members have as it is takes any of the movers.
            let (front, tails) = if lasts.iter().all_equal() {
                (&rules[0].rhs[..], vec![None; lasts.len()])
            } else {
                (&rules[0].rhs[..rules[0].rhs.len() - 1], lasts)
            };
            let below = family_of(&mut families, moving, tails);
            moving.grammar.rules.push(Rule::new(family, ending_in(front, below), rules[0].meaning.clone()));
        }
        for (rules, &member, &mover) in itertools::izip!(left, &members, movers) {
            moving
                .grammar
                .rules
                .extend(rules.iter().map(|rule| Rule::new(family, ending_in(&rule.rhs, mover), rule.meaning.clone())));
            moving.members.push(([family, mover], old.names[member].to_owned()));
        }
    }
    None
}

/// Takes out sets of one rule of each member that have the same frame. Rules that are equal whole go together first.
fn take_shared<'a>(members: &mut [Vec<&'a Rule>]) -> Vec<Vec<&'a Rule>> {
    let mut shared = Vec::new();
    for is_whole in [true, false] {
        for rule in members.first().cloned().unwrap_or_default() {
            let is_like = |other: &&Rule| {
                if is_whole {
                    other.word() == rule.word()
                } else {
                    frame(rule).is_some() && frame(other) == frame(rule)
                }
            };
            if let Some(places) =
                members.iter().map(|rules| rules.iter().position(is_like)).collect::<Option<Vec<usize>>>()
            {
                shared.push(members.iter_mut().zip(places).map(|(rules, place)| rules.remove(place)).collect());
            }
        }
    }
    shared
}

/// Each member becomes a landing for its own silent mover. That needs no pair, and leaves all meanings as they are.
pub(super) fn with_silent_movers(before: &Moving, members: &[Nt]) -> Option<Moving> {
    let (mut moving, meanings) = (before.clone(), before.grammar.has_meanings());
    let has_rules = |member: &Nt| before.grammar.rules.iter().any(|rule| rule.lhs == *member);
    if members.iter().any(|member| before.landings.contains_key(member) || !has_rules(member)) {
        return None;
    }
    let movers = members.iter().map(|&member| {
        let name = &before.grammar.names[member];
        let mover = moving.grammar.names.fresh(&format!("is_{name}"));
        moving.grammar.rules.push(Rule::new(mover, Vec::new(), Term::Nothing));
        moving.movers.insert(mover, moving.licensees.fresh(name));
        mover
    });
    let movers = movers.collect_vec();
    let family = join(&mut moving, members.iter().map(|&member| Some(Symbol::Nt(member))).collect(), &movers)?;
    moving.grammar.rules.retain(|rule| !members.contains(&rule.lhs));
    for (&member, mover) in members.iter().zip(movers) {
        moving.grammar.rules.push(Rule::link(member, family, meanings));
        moving.landings.insert(member, moving.movers[&mover]);
    }
    // Without a shared rule the family only names its members again.
    (moving.members.len() > before.members.len()).then_some(moving)
}
