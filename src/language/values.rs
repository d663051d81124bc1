//! Works out the meanings of many strings of a finite language without parsing them.
//!
//! Where meanings are [linear](super::linear), each word adds a fixed amount to the whole, given the rules above it. So
//! the grammar unfolds into an automaton whose arcs add. It is made deterministic as far as the strings need, and each
//! step remembers where its states came from. A string is read forwards from where it differs from the one before,
//! and its amounts are added up on the way back.
//!
//! ```text
//! Unit "hundred" Unit => 100 * $1 + $2            "two" adds 200 at the front, and 2 at the back
//! ```

use itertools::Itertools;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::linear;
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Nt, OrderedSet};
use crate::model::meaning::Term;

/// The most arguments of a term such as `date(2024, 12, 24)`.
const ARGUMENTS: usize = 3;
/// Past so many states of either automaton, or rules within one another, parsing is the better way.
const MOST_STATES: usize = 500_000;
const DEEPEST: usize = 100;
/// The most ways to one state that add different amounts.
const MOST_WAYS: usize = 1_000;
const END: usize = 0;

/// What is added to each argument, and last the number of the meaning's shape, which one rule on each path adds.
type Amount = [i128; ARGUMENTS + 1];
const NOTHING: Amount = [0; ARGUMENTS + 1];

fn plus(first: Amount, second: &Amount) -> Amount {
    std::array::from_fn(|place| first[place] + second[place])
}

/// What becomes of a phrase's meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Whole,
    /// It is added to each argument so many times.
    Scaled([i64; ARGUMENTS]),
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Fixed(Term),
    Number,
    Named(std::sync::Arc<str>, usize),
}

enum State {
    Byte(u8, usize),
    /// Each with what it adds. The end has none.
    Choices(Vec<(Amount, usize)>),
}

/// For each state that a step leads to: the places of those that it came from, each with what was added.
/// A step that keeps every place and adds nothing, as most within a word do, lists none.
type Ways = Vec<SmallVec<[(usize, Option<Box<Amount>>); 1]>>;

pub(crate) struct Values {
    states: Vec<State>,
    shapes: OrderedSet<Shape>,
    /// The sorted sets of states that a text can lead to.
    sets: OrderedSet<Vec<usize>>,
    /// Each with the set that it leads to. The first leads to the start.
    steps: Vec<(usize, Ways)>,
    step_by: FxHashMap<(usize, u8), usize>,
    /// The last string, and those of the steps to its end that list ways.
    last: Vec<u8>,
    path: Vec<usize>,
    /// For each of its fronts: the set that it leads to, and how much of the path that takes.
    fronts: Vec<(usize, usize)>,
}

struct Unfolder<'a> {
    grammar: &'a Grammar,
    rules: &'a [Vec<Rule>],
    states: Vec<State>,
    shapes: OrderedSet<Shape>,
    known: FxHashMap<(Nt, Use, usize), usize>,
}

impl Unfolder<'_> {
    fn add(&mut self, state: State) -> Option<usize> {
        self.states.push(state);
        (self.states.len() <= MOST_STATES).then(|| self.states.len() - 1)
    }

    /// The state that reads a phrase and goes on to `next`.
    fn phrase(&mut self, nt: Nt, used: Use, next: usize, depth: usize) -> Option<usize> {
        if let Some(&known) = self.known.get(&(nt, used, next)) {
            return Some(known);
        }
        let mut choices = Vec::new();
        for rule in &self.rules[nt] {
            let (amount, mut uses) = self.effect(rule, used).filter(|_| depth < DEEPEST)?;
            let mut state = next;
            for symbol in rule.rhs.iter().rev() {
                state = match *symbol {
                    Symbol::Nt(below) => self.phrase(below, uses.pop()?, state, depth + 1)?,
                    Symbol::Terminal(own) => {
                        let bytes = self.grammar.join.bytes().chain(self.grammar.terminals[own].bytes());
                        bytes.rev().try_fold(state, |state, byte| self.add(State::Byte(byte, state)))?
                    }
                };
            }
            choices.push((amount, state));
        }
        let state = self.add(State::Choices(choices))?;
        self.known.insert((nt, used, next), state);
        Some(state)
    }

    /// What a rule adds, and what becomes of each of its slots. `None` if its meaning is no sum where one is needed.
    fn effect(&mut self, rule: &Rule, used: Use) -> Option<(Amount, Vec<Use>)> {
        let (mut amount, mut factors) = (NOTHING, vec![[0_i64; ARGUMENTS]; rule.slots().count()]);
        let unit = |place: usize| std::array::from_fn(|own| i64::from(own == place));
        let (shape, sums) = match (used, &rule.meaning) {
            (Use::Scaled(scale), _) if scale == [0; ARGUMENTS] => (None, Vec::new()),
            (Use::Scaled(scale), meaning) => (None, vec![(meaning, scale)]),
            (Use::Whole, &Term::Slot(whole)) => {
                let used = |slot| if slot == whole { Use::Whole } else { Use::Scaled([0; ARGUMENTS]) };
                return Some((amount, (0..factors.len()).map(used).collect()));
            }
            (Use::Whole, meaning @ (Term::Int(_) | Term::Sum(_))) => (Some(Shape::Number), vec![(meaning, unit(0))]),
            (Use::Whole, meaning) if !meaning.uses(|_| true) => (Some(Shape::Fixed(meaning.clone())), Vec::new()),
            (Use::Whole, Term::Named(name, arguments)) if arguments.len() <= ARGUMENTS => {
                let sums = arguments.iter().enumerate().map(|(place, argument)| (argument, unit(place)));
                (Some(Shape::Named(name.clone(), arguments.len())), sums.collect())
            }
            (Use::Whole, _) => return None,
        };
        for (sum, scale) in sums {
            for ((summand, multiple), place) in sum.polynomial().iter().cartesian_product(0..ARGUMENTS) {
                let scaled = multiple.to_i64()?.checked_mul(scale[place])?;
                match summand[..] {
                    [] => amount[place] += i128::from(scaled),
                    [Term::Slot(slot)] => factors[slot][place] = factors[slot][place].checked_add(scaled)?,
                    _ => return None,
                }
            }
        }
        amount[ARGUMENTS] = shape.map_or(0, |shape| self.shapes.insert_full(shape).0 as i128);
        Some((amount, factors.into_iter().map(Use::Scaled).collect()))
    }
}

impl Values {
    /// `None` if the language is infinite, or its meanings are not of a kind that can be added up.
    pub fn of(grammar: &Grammar, budget: &Budget) -> Option<Self> {
        let rules = linear::rules(grammar, &|_| false, budget)?;
        let (states, shapes) = (vec![State::Choices(Vec::new())], OrderedSet::default());
        let mut unfolder = Unfolder { grammar, rules: &rules, states, shapes, known: FxHashMap::default() };
        let start = unfolder.phrase(grammar.start, Use::Whole, END, 0)?;
        let mut values = Self {
            states: unfolder.states,
            shapes: unfolder.shapes,
            sets: OrderedSet::default(),
            steps: Vec::new(),
            step_by: FxHashMap::default(),
            last: Vec::new(),
            path: Vec::new(),
            fronts: Vec::new(),
        };
        let first = values.add_step(vec![(start, 0, NOTHING)])?;
        let set = values.take(first);
        let set = grammar.join.bytes().try_fold(set, |set, byte| values.step(set, byte))?;
        values.fronts.push((set, values.path.len()));
        Some(values)
    }

    /// The step to some states, each with the place that it is reached from, and on through all their choices.
    fn add_step(&mut self, reached: Vec<(usize, usize, Amount)>) -> Option<usize> {
        let (mut reached, mut next) = (OrderedSet::from_iter(reached), 0);
        while let Some(&(state, from, amount)) = reached.get_index(next) {
            if let State::Choices(choices) = &self.states[state] {
                reached.extend(choices.iter().map(|(added, state)| (*state, from, plus(amount, added))));
            }
            next += 1;
            if reached.len() + self.steps.len() > MOST_STATES {
                return None;
            }
        }
        let waiting = reached.into_iter().filter(|own| own.0 == END || matches!(self.states[own.0], State::Byte(..)));
        let waiting = waiting.sorted().collect_vec();
        let by_state = waiting.chunk_by(|a, b| a.0 == b.0);
        let way = |&(_, from, amount): &(usize, usize, Amount)| (from, (amount != NOTHING).then(|| Box::new(amount)));
        let is_plain = waiting.iter().enumerate().all(|(place, own)| (own.1, own.2) == (place, NOTHING))
            && by_state.clone().all(|same| same.len() == 1);
        let ways = by_state.clone().filter(|_| !is_plain).map(|same| same.iter().map(way).collect()).collect();
        self.steps.push((self.sets.insert_full(by_state.map(|same| same[0].0).collect()).0, ways));
        Some(self.steps.len() - 1)
    }

    /// Goes on by a step, to its set.
    fn take(&mut self, step: usize) -> usize {
        let (set, ways) = &self.steps[step];
        if !ways.is_empty() {
            self.path.push(step);
        }
        *set
    }

    fn step(&mut self, set: usize, byte: u8) -> Option<usize> {
        let step = self.step_by.get(&(set, byte)).copied().or_else(|| self.new_step(set, byte))?;
        Some(self.take(step))
    }

    #[cold]
    fn new_step(&mut self, set: usize, byte: u8) -> Option<usize> {
        let onward = |(place, &state): (usize, &usize)| match self.states[state] {
            State::Byte(own, next) if own == byte => Some((next, place, NOTHING)),
            _ => None,
        };
        let step = self.add_step(self.sets[set].iter().enumerate().filter_map(onward).collect())?;
        self.step_by.insert((set, byte), step);
        Some(step)
    }

    /// The distinct meanings of a string as the grammar spells it, or `None` if it must be parsed after all.
    pub fn meanings(&mut self, text: &str) -> Option<Vec<String>> {
        let bytes = Some(text.as_bytes()).filter(|bytes| !bytes.is_empty())?;
        let (blocks, earlier) = (bytes.as_chunks::<8>().0, self.last.as_chunks::<8>().0);
        let start = 8 * blocks.iter().zip(earlier).take_while(|(a, b)| a == b).count();
        let shared = start + bytes[start..].iter().zip(&self.last[start..]).take_while(|(a, b)| a == b).count();
        self.last.truncate(shared);
        self.fronts.truncate(shared + 1);
        let (mut set, steps) = self.fronts[shared];
        self.path.truncate(steps);
        for &byte in &bytes[shared..] {
            set = self.step(set, byte)?;
            self.last.push(byte);
            self.fronts.push((set, self.path.len()));
        }
        if self.sets[set].first() != Some(&END) {
            return None;
        }
        let steps = self.path.iter().rev().map(|&step| &self.steps[step].1);
        let (mut steps, mut place, mut amount) = (steps.peekable(), 0, NOTHING);
        while let Some([(from, added)]) = steps.peek().map(|ways| &ways[place][..]) {
            place = *from;
            if let Some(added) = added {
                amount = plus(amount, added);
            }
            steps.next();
        }
        let mut back: SmallVec<[(usize, Amount); 1]> = SmallVec::from_buf([(place, amount)]);
        for ways in steps {
            let earlier = |&(place, amount): &(usize, Amount)| {
                ways[place].iter().map(move |(from, added)| (*from, plus(amount, added.as_deref().unwrap_or(&NOTHING))))
            };
            back = back.iter().flat_map(earlier).sorted().dedup().collect();
            if back.len() > MOST_WAYS {
                return None;
            }
        }
        if let [(_, amount)] = &back[..]
            && let Some(text) = self.text_of(amount)
        {
            return Some(vec![text]);
        }
        let terms = back.iter().map(|(_, amount)| self.term_of(amount)).filter(|term| !term.is_nothing());
        Some(terms.sorted().dedup().map(|term| term.to_string()).collect())
    }

    /// As the term prints, without making it. `None` for a fixed one or a huge number.
    fn text_of(&self, amount: &Amount) -> Option<String> {
        match &self.shapes[amount[ARGUMENTS] as usize] {
            Shape::Fixed(_) => None,
            Shape::Number => Some(i64::try_from(amount[0]).ok()?.to_string()),
            Shape::Named(name, count) => Some(format!("{name}({})", amount[..*count].iter().format(", "))),
        }
    }

    fn term_of(&self, amount: &Amount) -> Term {
        match &self.shapes[amount[ARGUMENTS] as usize] {
            Shape::Fixed(term) => term.clone(),
            Shape::Number => Term::int(amount[0]),
            Shape::Named(name, count) => {
                Term::Named(name.clone(), amount[..*count].iter().map(|&own| Term::int(own)).collect())
            }
        }
    }
}
