//! Flag diacritics: symbols without text that set and test features along a path.
//!
//! They are obeyed by a product: each state is copied for each setting of the features that some path gives it.
//! A feature that nothing further on tests is forgotten, so that independent features do not multiply.
//!
//! ```text
//! 0 1 @P.G.F@    0 1 @P.G.M@    1 2 @R.G.F@    2        0 1(G=F)    0 1(G=M)    1(G=F) 2    2
//! ```

use std::collections::BTreeMap;

use itertools::Itertools;

use super::lines::{Automaton, Transition};
use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::OrderedSet;
use crate::model::limits::{Limit, Limits};

#[derive(Clone, Debug, PartialEq, Eq)]
enum Action {
    Set(String),
    /// To anything but this.
    SetOther(String),
    Clear,
    Require(Option<String>),
    Disallow(Option<String>),
    Unify(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Flag {
    feature: String,
    action: Action,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value<'a> {
    Is(&'a str),
    IsNot(&'a str),
}

/// The features that have a value.
type Setting<'a> = BTreeMap<&'a str, Value<'a>>;

/// Whether a symbol has the shape `@X.…@`, with foma's `E` among the letters.
pub(super) fn is_like_a_flag(symbol: &str) -> bool {
    let inside = symbol.strip_prefix('@').and_then(|rest| rest.strip_suffix('@'));
    inside
        .and_then(|inside| inside.strip_prefix(['P', 'N', 'R', 'D', 'C', 'U', 'E']))
        .is_some_and(|rest| rest.starts_with('.'))
}

impl Flag {
    pub fn of(symbol: &str) -> Option<Self> {
        let mut parts = symbol.strip_prefix('@')?.strip_suffix('@')?.splitn(3, '.');
        let (letter, feature) = (parts.next()?, parts.next().filter(|name| !name.is_empty())?.to_owned());
        let action = match (letter, parts.next().map(str::to_owned)) {
            ("P", Some(value)) => Action::Set(value),
            ("N", Some(value)) => Action::SetOther(value),
            ("U", Some(value)) => Action::Unify(value),
            ("C", _) => Action::Clear,
            ("R", value) => Action::Require(value),
            ("D", value) => Action::Disallow(value),
            _ => return None,
        };
        Some(Self { feature, action })
    }

    fn is_test(&self) -> bool {
        matches!(self.action, Action::Require(_) | Action::Disallow(_) | Action::Unify(_))
    }

    /// Returns whether the path may go on.
    fn apply<'a>(&'a self, setting: &mut Setting<'a>) -> bool {
        let old = setting.get(self.feature.as_str()).copied();
        let has = |value: &Option<String>| match value {
            Some(value) => old == Some(Value::Is(value)),
            None => old.is_some(),
        };
        let new = match &self.action {
            Action::Require(value) => return has(value),
            Action::Disallow(value) => return !has(value),
            Action::Clear => {
                setting.remove(self.feature.as_str());
                return true;
            }
            Action::Unify(value) => match old {
                Some(Value::Is(other)) if other != value => return false,
                Some(Value::IsNot(other)) if other == value => return false,
                _ => Value::Is(value),
            },
            Action::Set(value) => Value::Is(value),
            Action::SetOther(value) => Value::IsNot(value),
        };
        setting.insert(&self.feature, new);
        true
    }
}

/// An automaton without flags, whose paths are those that the flags allow. Some of its arcs may be dead.
pub(super) fn obeyed(automaton: &Automaton, limits: Limits) -> Result<Automaton> {
    let (leaving, backward) = (automaton.leaving(), graph::reversed(&automaton.successors()));
    let tests = automaton
        .transitions
        .iter()
        .flat_map(|arc| arc.flags.iter().filter(|flag| flag.is_test()).map(|flag| (flag.feature.as_str(), arc.from)));
    let tests = tests.into_group_map();
    limits.check(Limit::States, tests.len().saturating_mul(leaving.len()) / size_of::<Transition>())?;
    let is_tested_after: BTreeMap<&str, _> =
        tests.into_iter().map(|(feature, states)| (feature, graph::reachable(&backward, states))).collect();

    let (mut copies, mut product, mut size) = (OrderedSet::from_iter([(0, Setting::new())]), Automaton::default(), 0);
    while let Some((state, setting)) = copies.get_index(product.states.len()).cloned() {
        let from = product.states.len();
        product.states.push(automaton.states[state]);
        if automaton.finals.contains(&state) {
            product.finals.insert(from);
        }
        for &arc in &leaving[state] {
            size += 1 + setting.len();
            limits.check(Limit::States, size)?;
            let mut after = setting.clone();
            if arc.flags.iter().all(|flag| flag.apply(&mut after)) {
                after.retain(|feature, _| is_tested_after.get(feature).is_some_and(|states| states[arc.to]));
                let to = copies.insert_full((arc.to, after)).0;
                product.transitions.push(Transition { from, to, flags: Vec::new(), ..arc.clone() });
                limits.check(Limit::Rules, product.transitions.len())?;
            }
        }
    }
    Ok(product)
}
