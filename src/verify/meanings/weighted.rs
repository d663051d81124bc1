//! Compares the meanings of all strings at once, as [decision diagrams](super::diagram).
//!
//! A term is a vector. Each place in it has a coordinate for its constant, and one for each head that
//! can stand there, so equal vectors are equal terms. A [linear](linear) rule adds a vector to
//! what its slots give, and each slot is built once for each *use*: the places that it goes to, with their factors.
//!
//! ```text
//! Hour "h" Min => time($1 + 12, $2)      adds  time: 1, first place: 12
//!                                        uses  Hour at the first place, Min at the second
//! ```
//!
//! An anchor is a letter that records its use, and so stands for any string with any meaning. If the
//! anchors of both grammars then have the same diagrams, both solve the same equations, recursion included.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;

use super::diagram::{Diagrams, EMPTY_STRING, Edge};
use crate::language::automaton::{FIRST_ANCHOR, Label};
use crate::language::linear;
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Nt, OrderedSet};
use crate::model::meaning::Term;

/// The work of the first try in each direction. The second may take a share of the limit on automata.
const FIRST_TRY: usize = 300_000;
const SHARES_OF_LIMIT: usize = 4;

pub(super) enum Outcome {
    Equal,
    /// Without anchors: a shortest string whose vectors differ.
    Differ(Option<String>),
    Unknown,
}

/// A place in a term, by its number. The whole term is place zero.
type Place = usize;
/// Places with their factors, sorted.
type Use = Vec<(Place, BigInt)>;
/// A summand over anchors, numbered from the first in it, with its place and its factor.
type Product = (Place, Vec<Term>, BigInt);

#[derive(PartialEq, Eq, Hash)]
enum Coordinate {
    /// A summand without slots, by its factors. With none, it is the constant.
    Summand(Vec<Term>),
    Named(Arc<str>, usize),
    Lambda,
    Apply,
    /// A variable, or no meaning.
    Leaf(Term),
}

/// What one rule does under one use.
struct Effect {
    added: BTreeMap<u32, BigInt>,
    uses: Vec<Use>,
    /// By the first anchor in each.
    products: Vec<Vec<Product>>,
}

/// One grammar, made linear.
pub(super) struct Side<'a> {
    grammar: &'a Grammar,
    rules: Vec<Vec<Rule>>,
    /// The place of each anchor among the names of the anchors.
    anchors: Vec<Option<usize>>,
}

pub(super) struct Builder {
    diagrams: Diagrams,
    /// Whether strings are read from their end.
    backwards: bool,
    /// Each place but the whole, by the place around it and its number there.
    places: OrderedSet<(Place, usize)>,
    coordinates: OrderedSet<(Place, Coordinate)>,
    letters: OrderedSet<(usize, Use, Vec<Product>)>,
    /// For the side that is being built.
    built: FxHashMap<(Nt, Use), Edge>,
}

/// `anchors` are names in both grammars, and must leave no recursion.
pub(super) fn compare(grammars: [&Grammar; 2], anchors: &[String], budget: &Budget) -> Outcome {
    in_either_direction(grammars, anchors, budget, |builder, sides| builder.compare(sides, !anchors.is_empty()))
        .unwrap_or(Outcome::Unknown)
}

/// The answer of the first try that does not run out of work.
pub(super) fn in_either_direction<T>(
    grammars: [&Grammar; 2],
    anchors: &[String],
    budget: &Budget,
    question: impl Fn(&mut Builder, [&Side<'_>; 2]) -> Option<T>,
) -> Option<T> {
    let numbers: FxHashMap<&str, usize> = anchors.iter().map(String::as_str).zip(0..).collect();
    let sides = grammars.map(|grammar| {
        let anchors = grammar.names.iter().map(|(_, name)| numbers.get(name).copied()).collect_vec();
        Some(Side { rules: linear::rules(grammar, &|nt| anchors[nt].is_some(), budget)?, grammar, anchors })
    });
    let [Some(first), Some(second)] = &sides else { return None };
    if !anchors.is_empty() && first.grammar.join != second.grammar.join {
        return None;
    }
    // A diagram is small if what scales a part is read before it. Most languages say "two hundred", so the end comes first.
    let most = budget.limits.automaton / SHARES_OF_LIMIT;
    let mut tries = itertools::iproduct!([FIRST_TRY.min(most), most].into_iter().dedup(), [true, false]);
    tries.find_map(|(work, backwards)| question(&mut Builder::new(work, backwards, budget), [first, second]))
}

impl Builder {
    fn new(work: usize, backwards: bool, budget: &Budget) -> Self {
        Self {
            diagrams: Diagrams::new(work, budget),
            backwards,
            places: OrderedSet::default(),
            coordinates: OrderedSet::default(),
            letters: OrderedSet::default(),
            built: FxHashMap::default(),
        }
    }

    fn compare(&mut self, sides: [&Side<'_>; 2], has_anchors: bool) -> Option<Outcome> {
        let whole: Use = vec![(0, BigInt::one())];
        let (mut equations, mut starts) = (FxHashMap::default(), Vec::new());
        for side in sides {
            self.built.clear();
            let mentioned = side.grammar.rules.iter().flat_map(|rule| rule.slots().chain([rule.lhs]));
            for (nt, anchor) in mentioned.filter_map(|nt| Some((nt, side.anchors[nt]?))).unique() {
                let relation = self.relation(side, nt, &whole)?;
                if *equations.entry(anchor).or_insert(relation) != relation {
                    return Some(Outcome::Differ(None));
                }
            }
            let start = self.relation(side, side.grammar.start, &whole)?;
            let join = if has_anchors { Vec::new() } else { self.labels(&side.grammar.join) };
            starts.push(self.diagrams.without_leading(&join, start)?);
        }
        if starts[0] == starts[1] {
            return Some(Outcome::Equal);
        }
        if has_anchors {
            return Some(Outcome::Differ(None));
        }
        let mut labels = self.diagrams.shortest_difference(starts[0], starts[1])?;
        if self.backwards {
            labels.reverse();
        }
        Some(Outcome::Differ(labels.into_iter().map(char::from_u32).collect()))
    }

    pub fn same_phrases(&mut self, sides: [&Side<'_>; 2], pairs: &[[Nt; 2]]) -> Option<Vec<[Nt; 2]>> {
        let whole: Use = vec![(0, BigInt::one())];
        let [first, second] = [0, 1].map(|side| {
            self.built.clear();
            pairs.iter().map(|pair| self.relation(sides[side], pair[side], &whole)).collect::<Option<Vec<_>>>()
        });
        Some(itertools::izip!(pairs, first?, second?).filter(|(_, a, b)| a == b).map(|(pair, ..)| *pair).collect())
    }

    /// The characters of a text, in the order in which they are read.
    fn labels(&self, text: &str) -> Vec<Label> {
        let labels = text.chars().map(Label::from);
        if self.backwards { labels.rev().collect() } else { labels.collect() }
    }

    fn relation(&mut self, side: &Side<'_>, nt: Nt, used: &Use) -> Option<Edge> {
        let key = (nt, used.clone());
        if let Some(&known) = self.built.get(&key) {
            return Some(known);
        }
        self.diagrams.enter()?;
        let alternatives: Vec<Edge> =
            side.rules[nt].iter().map(|rule| self.of_rule(side, rule, used)).collect::<Option<_>>()?;
        let relation = self.diagrams.union(alternatives)?;
        self.diagrams.leave();
        self.built.insert(key, relation);
        Some(relation)
    }

    fn of_rule(&mut self, side: &Side<'_>, rule: &Rule, used: &Use) -> Option<Edge> {
        let is_anchor = rule.slots().map(|nt| side.anchors[nt].is_some()).collect_vec();
        let count = is_anchor.len();
        let mut effect =
            Effect { added: BTreeMap::new(), uses: vec![Vec::new(); count], products: vec![Vec::new(); count] };
        for (place, factor) in used {
            self.diagrams.spend(rule.meaning.size())?;
            self.encode(&rule.meaning, *place, factor, &is_anchor, &mut effect)?;
        }
        let mut slots = 0..;
        let mut symbols =
            rule.rhs.iter().map(|&symbol| (symbol, symbol.nt().and_then(|_| slots.next()).unwrap_or(0))).collect_vec();
        // A diagram is built from the end of the reading.
        if !self.backwards {
            symbols.reverse();
        }
        let mut tail = EMPTY_STRING;
        for (symbol, slot) in symbols {
            tail = match symbol {
                Symbol::Terminal(terminal) => {
                    let labels =
                        [self.labels(&side.grammar.join), self.labels(&side.grammar.terminals[terminal])].concat();
                    labels.into_iter().rev().try_fold(tail, |tail, label| self.diagrams.prefixed(label, tail))?
                }
                Symbol::Nt(nt) => {
                    let used = std::mem::take(&mut effect.uses[slot]).into_iter().sorted().collect();
                    if let Some(anchor) = side.anchors[nt] {
                        let products = std::mem::take(&mut effect.products[slot]).into_iter().sorted().collect();
                        let letter = self.letters.insert_full((anchor, used, products)).0;
                        self.diagrams.prefixed(FIRST_ANCHOR + letter as Label, tail)?
                    } else {
                        let front = self.relation(side, nt, &used)?;
                        self.diagrams.concatenate(front, tail)?
                    }
                }
            };
        }
        Some(self.diagrams.shifted(tail, effect.added.into_iter().filter(|(_, value)| !value.is_zero()).collect()))
    }

    /// Notes what `factor` times `term` does at `place`. `None` for a product that cannot be told by its letters.
    fn encode(
        &mut self,
        term: &Term,
        place: Place,
        factor: &BigInt,
        is_anchor: &[bool],
        effect: &mut Effect,
    ) -> Option<()> {
        let (head, parts): (Coordinate, Vec<&Term>) = match term {
            Term::Named(name, arguments) => {
                (Coordinate::Named(name.clone(), arguments.len()), arguments.iter().collect())
            }
            Term::Lambda(body) => (Coordinate::Lambda, vec![body]),
            Term::Apply(function, argument) => (Coordinate::Apply, vec![function, argument]),
            Term::Nothing | Term::Bound(_) => (Coordinate::Leaf(term.clone()), Vec::new()),
            Term::Int(_) | Term::Slot(_) | Term::Sum(_) => {
                let mut summands = term.polynomial().into_iter();
                return summands.try_for_each(|(factors, coefficient)| {
                    self.encode_summand(factors, place, coefficient * factor, is_anchor, effect)
                });
            }
        };
        debug_assert!(factor.is_one(), "only sums are scaled in a linear grammar");
        self.add(effect, place, head, factor.clone());
        for (number, part) in parts.into_iter().enumerate() {
            let inside = 1 + self.places.insert_full((place, number)).0;
            self.encode(part, inside, factor, is_anchor, effect)?;
        }
        Some(())
    }

    fn encode_summand(
        &mut self,
        factors: Vec<Term>,
        place: Place,
        factor: BigInt,
        is_anchor: &[bool],
        effect: &mut Effect,
    ) -> Option<()> {
        if let [Term::Slot(slot)] = factors[..] {
            effect.uses[slot].push((place, factor));
            return Some(());
        }
        let Some((first, last)) = factors.iter().flat_map(linear::slots_in).minmax().into_option() else {
            self.add(effect, place, Coordinate::Summand(factors), factor);
            return Some(());
        };
        // The letter of the first anchor names the others by counting on from it, so no other slot may lie between.
        if is_anchor[first..=last].contains(&false) {
            return None;
        }
        let counted_on = factors.iter().map(|term| term.renumber(|slot| slot - first).ok()).collect::<Option<_>>()?;
        effect.products[first].push((place, counted_on, factor));
        Some(())
    }

    fn add(&mut self, effect: &mut Effect, place: Place, coordinate: Coordinate, value: BigInt) {
        *effect.added.entry(self.coordinates.insert_full((place, coordinate)).0 as u32).or_default() += value;
    }
}
