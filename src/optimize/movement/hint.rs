//! The hint for a lexicon with movers: its own context-free grammar, under the names of the source.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Moving;
use crate::language::derive::context_free::{self, ReadBack};
use crate::language::derive::states::States;
use crate::language::tuples::{self, hoist};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::{Names, Nt};
use crate::model::lexicon::{Feature, Lexicon};
use crate::verify::hints::Hint;

/// `kept` says which non-terminals of `moving` still have the language that they were made with.
pub(super) fn to(
    lexicon: &Lexicon,
    moving: &Moving,
    source: &Grammar,
    kept: &dyn Fn(&str) -> bool,
    budget: &Budget,
) -> Result<Option<Hint>> {
    let (states, names) = (States::of(lexicon, budget)?, &moving.grammar.names);
    let (mut grammar, described) = match context_free::read_back(&states, true, budget)? {
        Some(ReadBack { grammar, features, .. }) => {
            (grammar, features.iter().map(|features| describe(features, lexicon, moving)).collect_vec())
        }
        None => {
            let Some(grammar) = hoist::context_free(&tuples::of_states(&states, true), budget)? else {
                return Ok(None);
            };
            let described = grammar.names.iter().map(|(_, name)| name.to_owned()).collect();
            (grammar, described)
        }
    };
    // A mover that is only a link has gone into the category below it.
    let by_lhs = moving.grammar.by_lhs();
    let mut members = FxHashMap::default();
    for ([carrier, mover], member) in moving.members.iter().filter(|([carrier, _], _)| kept(&names[*carrier])) {
        for mover in by_lhs[*mover].iter().filter_map(|rule| rule.linked(false)).chain([*mover]) {
            members.insert(hoist::name_of_copy(&names[*carrier], &names[mover]), member.as_str());
        }
    }
    let (defined, mut renamed, mut anchors) =
        ([source, &grammar].map(Grammar::by_lhs), Names::<Nt>::default(), Vec::new());
    let is_members = |name: &str| described.iter().any(|other| members.get(other) == Some(&name));
    for (name, rules) in described.iter().zip(&defined[1]) {
        let old = members
            .get(name)
            .copied()
            .or(Some(name.as_str()).filter(|name| kept(name) && (members.is_empty() || !is_members(name))));
        let is_anchor = |old: &&str| {
            !rules.is_empty()
                && renamed.get(old).is_none()
                && source.names.get(old).is_some_and(|nt| !defined[0][nt].is_empty())
        };
        match old.filter(is_anchor) {
            Some(old) => {
                renamed.intern(old);
                anchors.push(old.to_owned());
            }
            // No name of a source has a line break.
            None => drop(renamed.fresh("\n")),
        }
    }
    grammar.names = renamed;
    Ok(Some(Hint::Grammar { grammar, anchors }))
}

/// A state is called after its category, and a carrier's also after its silent mover.
fn describe(features: &[Feature], lexicon: &Lexicon, moving: &Moving) -> String {
    let Feature::Category(_) = features[0] else { return String::new() };
    let name = lexicon.name(features[0]);
    let mover = moving.movers.iter().find(|&(_, &licensee)| features.contains(&Feature::Licensee(licensee)));
    let is_carrier = moving.members.iter().any(|([carrier, _], _)| &moving.grammar.names[*carrier] == name);
    match mover.filter(|_| is_carrier) {
        Some((&mover, _)) => hoist::name_of_copy(name, &moving.grammar.names[mover]),
        None => name.to_owned(),
    }
}
