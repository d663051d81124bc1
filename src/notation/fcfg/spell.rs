//! Spells a feature grammar out, as a bottom-up chart parser without a string would.
//!
//! A *phrase* is a category that some derivation gives, with its unbound variables. Each becomes a non-terminal.
//! A rule takes its categories one by one, and the phrases that leave the same rest of it form a class:
//!
//! ```text
//! S -> NP[NUM=?n] VP[NUM=?n]        S -> NP_sg any_VP | NP_pl any_VP_2        any_VP -> VP_sg | VP
//! ```
//!
//! The phrases are a least fixed point. It is reached unless values nest ever deeper, which is refused.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::index::{self, Shelf};
use super::names;
use super::structure::{Graph, Name, SLASH};
use super::syntax::{FeatureGrammar, Part, Production};
use crate::model::error::{Diagnostic, Error, ErrorKind, Result, nearest};
use crate::model::grammar::{Rule, Symbol};
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet};
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;
use crate::notation::input::Reading;
use crate::notation::input::builder::Builder;

/// So many nodes that are unified count as one feature state.
const NODES_PER_STATE: usize = 8;
/// Values may nest so much deeper than all rules together could make them if each were used once.
const SPARE_DEPTH: usize = 8;
/// After so many tries a rule lets all others go first, so that it is not tried anew for each word.
const TRIES_IN_A_ROW: usize = 32;

/// The phrases that fit the next category of a rule, by what they leave of the rule.
type Choices = OrderedMap<Graph, Vec<usize>>;

struct Speller<'a> {
    grammar: &'a FeatureGrammar,
    phrases: OrderedSet<Graph>,
    /// The phrases of each category name, and under `None` those that have none.
    by_category: FxHashMap<Option<Name>, Shelf>,
    work: usize,
    limits: Limits,
}

/// A rule with its roots in the order in which they are taken off the end.
fn unfilled(Production { graph, .. }: &Production) -> Graph {
    graph.normal(&graph.roots[..1].iter().chain(graph.roots[1..].iter().rev()).copied().collect_vec())
}

pub(super) fn spell_out(grammar: &FeatureGrammar, reading: &mut Reading<'_>) -> Result<Builder> {
    refuse_formulas(grammar)?;
    let limits = reading.options.limits;
    let mut speller =
        Speller { grammar, phrases: OrderedSet::default(), by_category: FxHashMap::default(), work: 0, limits };
    let built = speller.find_phrases().and_then(|()| speller.rules(reading));
    built.map_err(|error| match speller.most_varied().filter(|_| error.kind() == ErrorKind::Limit) {
        Some((name, count)) => {
            error.because(format!("the features have too many values to spell out; `{name}` has {count} or more"))
        }
        None => error,
    })
}

/// A formula may stand only in a feature that was dropped.
fn refuse_formulas(grammar: &FeatureGrammar) -> Result<()> {
    for production in grammar.productions.iter().filter(|production| !production.formulas.is_empty()) {
        for (name, value) in production.graph.roots.iter().flat_map(|&root| production.graph.features(root)) {
            let inside = production.inside(value);
            if let Some((.., span)) = production.formulas.iter().find(|formula| inside.contains(&formula.0)) {
                let message =
                    format!("`{}` constrains the language, and its formulas may be unbounded", grammar.names[name]);
                let help = "let the rules test another feature, with atomic values";
                return Err(Diagnostic::error(message).at(span.clone()).help(help).into());
            }
        }
    }
    Ok(())
}

impl Speller<'_> {
    fn choices(&mut self, rest: &Graph) -> Result<Choices> {
        let slot = rest.roots[rest.roots.len() - 1];
        let shelves = match rest.category(slot) {
            Some(name) => vec![Some(name), None],
            None => self.by_category.keys().copied().collect(),
        };
        let (atoms, mut candidates) = (index::atoms(rest, slot), Vec::new());
        for category in shelves {
            if let Some(shelf) = self.by_category.get_mut(&category) {
                candidates.extend(shelf.candidates(&atoms, &self.phrases, &mut self.work));
            }
        }
        candidates.sort_unstable();
        self.work += NODES_PER_STATE + atoms.len();
        self.limits.check(Limit::States, self.work / NODES_PER_STATE)?;
        let mut choices = Choices::default();
        for phrase in candidates {
            self.work += NODES_PER_STATE + rest.nodes.len() + self.phrases[phrase].nodes.len();
            self.limits.check(Limit::States, self.work / NODES_PER_STATE)?;
            if let Some(left) = rest.filled(&self.phrases[phrase]) {
                choices.entry(left).or_default().push(phrase);
            }
        }
        Ok(choices)
    }

    fn find_phrases(&mut self) -> Result<()> {
        let rules = self.grammar.productions.iter().map(unfilled).collect_vec();
        let (growing, fixed): (Vec<_>, Vec<_>) =
            rules.iter().partition(|rule| rule.roots.len() > 1 && rule.depth() > 1);
        let deepest = growing.iter().map(|rule| rule.depth()).sum::<usize>()
            + fixed.iter().map(|rule| rule.depth()).max().unwrap_or(0);
        // The rules that have been tried, by the categories whose next phrase wakes them.
        let mut asleep: FxHashMap<Option<Name>, Vec<usize>> = FxHashMap::default();
        let mut tries = vec![0; rules.len()];
        let mut waiting: BTreeSet<_> = (0..rules.len()).map(|place| (Reverse(0), place)).collect();
        // Words come last in most grammars.
        while let Some((_, place)) = waiting.pop_last() {
            tries[place] += 1;
            for &slot in &rules[place].roots[1..] {
                asleep.entry(rules[place].category(slot)).or_default().push(place);
            }
            let mut rests = OrderedSet::from_iter([rules[place].clone()]);
            for _ in 1..rules[place].roots.len() {
                let choices: Vec<Choices> = rests.iter().map(|rest| self.choices(rest)).try_collect()?;
                rests = choices.into_iter().flat_map(Choices::into_keys).collect();
                self.limits.check(Limit::Rules, 16 * rests.len())?;
            }
            for phrase in rests {
                if phrase.depth() > deepest + SPARE_DEPTH {
                    return Err(self.unbounded(&phrase, &self.grammar.productions[place]));
                }
                let category = phrase.category(phrase.roots[0]);
                if let (id, true) = self.phrases.insert_full(phrase) {
                    self.by_category.entry(category).or_default().push(id);
                    let woken = match category {
                        Some(_) => [category, None].iter().filter_map(|key| asleep.remove(key)).concat(),
                        None => std::mem::take(&mut asleep).into_values().concat(),
                    };
                    waiting.extend(woken.into_iter().map(|place| (Reverse(tries[place] / TRIES_IN_A_ROW), place)));
                }
            }
        }
        Ok(())
    }

    fn feature_name(&self, name: Name) -> &str {
        if name == SLASH { "/" } else { &self.grammar.names[name] }
    }

    fn unbounded(&self, phrase: &Graph, production: &Production) -> Error {
        let deepest = phrase.features(phrase.roots[0]).max_by_key(|&(_, value)| phrase.normal(&[value]).depth());
        let name = deepest.map_or("", |(name, _)| self.feature_name(name));
        let message =
            Diagnostic::error(format!("the values of `{name}` nest ever deeper, so they are taken to be unbounded"));
        message
            .at(production.span.clone())
            .help("a context-free grammar can spell out only finitely many values")
            .into()
    }

    /// The feature with the most values so far, and their number.
    fn most_varied(&self) -> Option<(&str, usize)> {
        let values = self
            .phrases
            .iter()
            .flat_map(|phrase| phrase.features(phrase.roots[0]).map(|(name, value)| (name, phrase.normal(&[value]))));
        let (name, count) =
            values.unique().map(|(name, _)| name).counts().into_iter().max_by_key(|&(name, count)| (count, name))?;
        Some((self.feature_name(name), count))
    }

    /// The first rule is the start's.
    fn rules(&mut self, reading: &mut Reading<'_>) -> Result<Builder> {
        let (grammar, mut builder) = (self.grammar, Builder::new(&self.grammar.join, self.limits));
        for phrase in &self.phrases {
            builder.grammar.names.fresh(&names::of(phrase, phrase.roots[0], &grammar.names));
        }
        let mut classes: OrderedMap<Vec<usize>, Nt> =
            (0..self.phrases.len()).map(|phrase| (vec![phrase], Nt::new(phrase))).collect();
        let mut class = |members: Vec<usize>, name: &dyn Fn() -> String, builder: &mut Builder| {
            *classes.entry(members).or_insert_with(|| builder.grammar.names.fresh(&format!("any_{}", name())))
        };
        let Some((_, starts)) = self.choices(&grammar.start)?.pop() else { return Err(self.no_start()) };
        let start = class(starts, &|| names::of(&grammar.start, 0, &grammar.names), &mut builder);
        for production in &grammar.productions {
            let mut begun = OrderedMap::from_iter([(unfilled(production), vec![Vec::new()])]);
            for part in &production.parts {
                let span = match part {
                    Part::Terminal(text) => {
                        let terminal = builder.terminal(text);
                        begun.values_mut().flatten().for_each(|rhs| rhs.extend(terminal));
                        continue;
                    }
                    Part::Category(span) => span,
                };
                let mut longer: OrderedMap<Graph, Vec<Vec<Symbol>>> = OrderedMap::default();
                for (rest, fronts) in &begun {
                    for (left, members) in self.choices(rest)? {
                        let name = || self.class_name(rest, &members);
                        let slot = Symbol::Nt(class(members.clone(), &name, &mut builder));
                        builder.grow(fronts.iter().map(|front| 16 + front.len()).sum())?;
                        longer
                            .entry(left)
                            .or_default()
                            .extend(fronts.iter().map(|front| [front, &[slot][..]].concat()));
                    }
                }
                if longer.is_empty() && !begun.is_empty() {
                    let message =
                        Diagnostic::warning("no phrase fits this category here").at(span.clone()).of_dead_rules();
                    reading.report(message.help("check its name and features; the rule is left out"));
                }
                begun = longer;
            }
            for (phrase, words) in begun {
                let lhs = Nt::new(self.phrases.get_index_of(&phrase).expect("the phrases are a fixed point"));
                for rhs in words {
                    match &production.meaning {
                        Some(meaning) => builder.add(Rule::new(lhs, rhs, meaning.clone()))?,
                        None => {
                            builder.add_without_meaning(Rule::new(lhs, rhs, Term::Nothing), production.span.clone())?
                        }
                    }
                }
            }
        }
        for (members, &nt) in classes.iter().filter(|(members, _)| members.len() > 1) {
            let (links, span) =
                (members.iter().map(|&member| Rule::link(nt, Nt::new(member), false)), &grammar.productions[0].span);
            links.into_iter().try_for_each(|link| builder.add_without_meaning(link, span.clone()))?;
        }
        builder.settle_meanings(reading);
        builder.grammar.dedupe();
        builder.grammar.rules.sort_by_key(|rule| rule.lhs != start);
        Ok(builder)
    }

    /// The parts that the names of all its members have.
    fn class_name(&self, rest: &Graph, members: &[usize]) -> String {
        let names =
            members.iter().map(|&member| names::of(&self.phrases[member], 0, &self.grammar.names)).collect_vec();
        let shared =
            names[0].split('_').filter(|part| names.iter().all(|name| name.split('_').contains(part))).join("_");
        if shared.is_empty() { names::of(rest, rest.roots[rest.roots.len() - 1], &self.grammar.names) } else { shared }
    }

    fn no_start(&self) -> Error {
        let FeatureGrammar { names, start, .. } = self.grammar;
        let wanted = start.category(0).map_or("", |name| &names[name]);
        let known = self.by_category.keys().flatten().sorted().map(|&name| names[name].as_str());
        let help = match nearest(wanted, known) {
            Some(near) => format!("did you mean `{near}`?"),
            None => "check the names and features in its rules".to_owned(),
        };
        Diagnostic::error(format!("the language is empty: no phrase fits the start `{wanted}`")).help(help).into()
    }
}
