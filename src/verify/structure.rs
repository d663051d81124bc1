//! A proof of equality by bringing two grammars into one normal form.
//!
//! Non-terminals with no string but the empty one are left out. Then three rewrites, each of which
//! plainly keeps every language, are repeated on both at once:
//!
//! 1. a unit rule gives way to the rules that it leads to;
//! 2. non-terminals whose rules match, up to this same matching, become one;
//! 3. a non-terminal with a single rule gives way to that rule.
//!
//! The grammars are equal if their start symbols become one. This undoes adapters, links and
//! auxiliary items, but not factoring. A round takes time linear in the size after step 1.
//!
//! Meanings can be carried along. Then only a rule that passes its meaning on is a unit rule, and rules match only with equal terms.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::language::automaton::{self, FIRST_ANCHOR, Label};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, OrderedSet};
use crate::model::meaning::Term;

/// A lone rule longer than this is inlined only where it is used once, so that doubling rules stay small.
const SHORT: usize = 256;

/// The budget is a multiple of the limit on automata, since most steps here store nothing.
const STEPS_PER_ARC: usize = 4;

/// Scanning a right-hand side is cheap, so this many labels count as one step.
const LABELS_PER_STEP: usize = 8;

/// A signature is allocated, sorted and hashed, so even a short one counts as several steps.
const STEPS_PER_SIGNATURE: usize = 8;

/// Characters, and non-terminals from [`FIRST_ANCHOR`] on.
type Rhs = SmallVec<[Label; 12]>;

fn nt_of(label: Label) -> Option<usize> {
    label.checked_sub(FIRST_ANCHOR).map(|nt| nt as usize)
}

fn label_of(nt: usize) -> Label {
    FIRST_ANCHOR + nt as Label
}

/// A right side, and the place of its meaning among the terms.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Alternative {
    labels: Rhs,
    meaning: usize,
}

/// The places of no meaning and of the meaning of a link.
const NO_MEANING: usize = 0;
const PASSING_ON: usize = 1;

struct Joint {
    bodies: OrderedSet<Alternative>,
    /// Whether meanings must match too. Without that, every alternative has none.
    meanings: bool,
    terms: OrderedSet<Term>,
    /// Marks the non-terminals whose only string is the empty one.
    silent: Vec<bool>,
    /// For each non-terminal of either grammar, its bodies, sorted.
    rules: Vec<Vec<usize>>,
    starts: [usize; 2],
    /// The work that is left.
    work_left: usize,
    budget: Budget,
}

/// With `meanings`, each string must have the same meanings in both.
pub(super) fn equal(first: &Grammar, second: &Grammar, meanings: bool, budget: &Budget) -> bool {
    have_one_normal_form(first, second, meanings, budget) == Some(true)
}

fn have_one_normal_form(first: &Grammar, second: &Grammar, meanings: bool, budget: &Budget) -> Option<bool> {
    let mut joint = Joint {
        meanings,
        terms: OrderedSet::from_iter([Term::Nothing, Term::Slot(0)]),
        silent: Vec::new(),
        bodies: OrderedSet::default(),
        rules: Vec::new(),
        starts: [0; 2],
        work_left: budget.limits.automaton.saturating_mul(STEPS_PER_ARC),
        budget: budget.clone(),
    };
    joint.starts = [joint.add(first)?, joint.add(second)?];
    Some(first.join == second.join && joint.normalize()?)
}

/// Marks the non-terminals whose only string is the empty one. A lexicon may put those anywhere in a rule.
fn silent(grammar: &Grammar) -> Vec<bool> {
    let with_text = grammar.rules.iter().filter(|rule| rule.slots().count() < rule.rhs.len());
    let audible = graph::reachable(&graph::reversed(&grammar.successors()), with_text.map(|rule| rule.lhs.index()));
    grammar.productive().into_iter().zip(audible).map(|(productive, audible)| productive && !audible).collect()
}

impl Joint {
    fn add(&mut self, grammar: &Grammar) -> Option<usize> {
        let (offset, letters) = (self.rules.len(), automaton::spelled(grammar));
        self.rules.resize(offset + grammar.names.len(), Vec::new());
        self.silent.extend(silent(grammar));
        for rule in &grammar.rules {
            let mut body = Rhs::new();
            for symbol in &rule.rhs {
                match *symbol {
                    Symbol::Terminal(terminal) => body.extend_from_slice(&letters[terminal]),
                    Symbol::Nt(nt) => body.push(label_of(offset + nt.index())),
                }
            }
            let body = self.body(body, &rule.meaning)?;
            self.rules[offset + rule.lhs.index()].push(body);
        }
        Some(offset + grammar.start.index())
    }

    /// Stores an alternative. Silent slots are left out, or put last if the meaning needs them.
    fn body(&mut self, mut labels: Rhs, meaning: &Term) -> Option<usize> {
        let is_silent = |label: Label| nt_of(label).is_some_and(|nt| self.silent[nt]);
        let mut place = NO_MEANING;
        let mut last = Rhs::new();
        if self.meanings {
            let slots = labels.iter().copied().filter(|&label| label >= FIRST_ANCHOR).enumerate();
            let (silent, heard): (Vec<_>, Vec<_>) = slots.partition(|&(_, label)| is_silent(label));
            let mut meaning = meaning.clone();
            if !silent.is_empty() {
                let needed = silent.into_iter().filter(|&(slot, _)| meaning.uses(|used| used == slot)).collect_vec();
                let numbers: FxHashMap<usize, usize> =
                    heard.iter().chain(&needed).map(|&(slot, _)| slot).zip(0..).collect();
                last.extend(needed.iter().map(|&(_, label)| label));
                meaning = meaning.renumber(|slot| numbers[&slot]).ok()?;
            }
            place = self.terms.insert_full(meaning).0;
        }
        labels.retain(|label| !is_silent(*label));
        labels.extend(last);
        Some(self.bodies.insert_full(Alternative { labels, meaning: place }).0)
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        self.budget.check_stop().ok()
    }

    fn normalize(&mut self) -> Option<bool> {
        loop {
            self.close_units()?;
            self.merge_matching()?;
            if self.starts[0] == self.starts[1] {
                return Some(true);
            }
            if !self.inline_lone_rules()? {
                return Some(false);
            }
        }
    }

    fn slots(&self, body: usize) -> impl Iterator<Item = usize> {
        self.bodies[body].labels.iter().filter_map(|&label| nt_of(label))
    }

    fn successors(&self) -> Vec<Vec<usize>> {
        self.rules.iter().map(|bodies| bodies.iter().flat_map(|&body| self.slots(body)).collect()).collect()
    }

    /// Leaves no unit rule, and no rule that the start symbols do not reach.
    fn close_units(&mut self) -> Option<()> {
        let mut closed: Vec<Vec<usize>> = vec![Vec::new(); self.rules.len()];
        let mut done = vec![false; self.rules.len()];
        let mut seen_for = vec![usize::MAX; self.rules.len()];
        let mut needed = self.starts.to_vec();
        while let Some(nt) = needed.pop() {
            if std::mem::replace(&mut done[nt], true) {
                continue;
            }
            let mut stack = vec![nt];
            while let Some(below) = stack.pop() {
                if std::mem::replace(&mut seen_for[below], nt) == nt {
                    continue;
                }
                self.spend(1 + self.rules[below].len())?;
                for &body in &self.rules[below] {
                    let passes_on = !self.meanings || self.bodies[body].meaning == PASSING_ON;
                    match self.bodies[body].labels[..] {
                        [label] if label >= FIRST_ANCHOR && passes_on => stack.extend(nt_of(label)),
                        _ => closed[nt].push(body),
                    }
                }
            }
            closed[nt].sort_unstable();
            closed[nt].dedup();
            needed.extend(closed[nt].iter().flat_map(|&body| self.slots(body)));
        }
        self.rules = closed;
        Some(())
    }

    /// The bodies of `nt`, with each non-terminal replaced by the one that stands for its class.
    fn signature(&mut self, nt: usize, class: &[usize]) -> Option<Vec<usize>> {
        let mut signature = self.rules[nt].clone();
        for body in &mut signature {
            self.spend(1 + self.bodies[*body].labels.len() / LABELS_PER_STEP)?;
            if self.slots(*body).any(|slot| class[slot] != slot) {
                let renamed =
                    self.bodies[*body].labels.iter().map(|&label| nt_of(label).map_or(label, |nt| label_of(class[nt])));
                *body = self
                    .bodies
                    .insert_full(Alternative { labels: renamed.collect(), meaning: self.bodies[*body].meaning })
                    .0;
            }
        }
        signature.sort_unstable();
        signature.dedup();
        Some(signature)
    }

    /// Finds the coarsest matching: in one pass where no recursion lies below, and by refinement elsewhere.
    fn merge_matching(&mut self) -> Option<()> {
        let successors = self.successors();
        let components = Components::of(&successors);
        let mut class: Vec<usize> = (0..self.rules.len()).collect();
        let mut recursive = vec![false; self.rules.len()];
        let mut known: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        for nt in components.bottom_up() {
            recursive[nt] = components.on_cycle(nt) || successors[nt].iter().any(|&below| recursive[below]);
            if !recursive[nt] && !self.rules[nt].is_empty() {
                class[nt] = *known.entry(self.signature(nt, &class)?).or_insert(nt);
            }
        }
        let open = recursive.iter().positions(|&is| is).collect_vec();
        open.iter().for_each(|&nt| class[nt] = open[0]);
        loop {
            let mut known: FxHashMap<(usize, Vec<usize>), usize> = FxHashMap::default();
            let mut refined = class.clone();
            for &nt in &open {
                self.spend(STEPS_PER_SIGNATURE)?;
                refined[nt] = *known.entry((class[nt], self.signature(nt, &class)?)).or_insert(nt);
            }
            if std::mem::replace(&mut class, refined) == class {
                break;
            }
        }
        for nt in 0..self.rules.len() {
            self.rules[nt] = if class[nt] == nt { self.signature(nt, &class)? } else { Vec::new() };
        }
        self.starts = self.starts.map(|start| class[start]);
        Some(())
    }

    /// Returns whether anything changed.
    fn inline_lone_rules(&mut self) -> Option<bool> {
        let successors = self.successors();
        let mut uses = vec![0_usize; self.rules.len()];
        successors.iter().flatten().chain(&self.starts).for_each(|&nt| uses[nt] += 1);
        let is_lone = |nt: usize| self.rules[nt].len() == 1;
        let below_lone = successors
            .into_iter()
            .enumerate()
            .map(|(nt, below)| if is_lone(nt) { below } else { Vec::new() })
            .collect_vec();
        let components = Components::of(&below_lone);
        let mut length = vec![1_usize; self.rules.len()];
        let mut inlined = vec![false; self.rules.len()];
        for nt in components.bottom_up().filter(|&nt| is_lone(nt) && !components.on_cycle(nt)) {
            let labels = self.bodies[self.rules[nt][0]].labels.iter();
            let whole = labels.map(|&label| nt_of(label).map_or(1, |nt| length[nt])).fold(0, usize::saturating_add);
            if whole <= SHORT || uses[nt] == 1 {
                (inlined[nt], length[nt]) = (true, whole);
            }
        }
        // The meaning of each inlined non-terminal once all below it is inlined, and its slots then.
        let mut meanings = vec![None; self.rules.len()];
        if self.meanings {
            for nt in components.bottom_up().filter(|&nt| inlined[nt]) {
                meanings[nt] = Some(self.expanded_meaning(self.rules[nt][0], &meanings)?);
            }
        }
        let mut changed = false;
        for nt in (0..self.rules.len()).filter(|&nt| !inlined[nt] || self.starts.contains(&nt)).collect_vec() {
            for at in 0..self.rules[nt].len() {
                if self.slots(self.rules[nt][at]).any(|slot| inlined[slot]) {
                    let body = self.expanded(self.rules[nt][at], &inlined)?;
                    let (meaning, _) = self.expanded_meaning(self.rules[nt][at], &meanings)?;
                    self.rules[nt][at] = self.body(body, &meaning)?;
                    changed = true;
                }
            }
        }
        Some(changed)
    }

    fn expanded_meaning(&mut self, body: usize, inlined: &[Option<(Term, usize)>]) -> Option<(Term, usize)> {
        if !self.meanings {
            return Some((Term::Nothing, 0));
        }
        let (mut values, mut width) = (Vec::new(), 0);
        for nt in self.slots(body) {
            let (meaning, slots) = inlined[nt].clone().unwrap_or((Term::Slot(0), 1));
            values.push(meaning.renumber(|slot| slot + width).ok()?);
            width += slots;
        }
        let meaning = self.terms[self.bodies[body].meaning].substitute(|slot| values[slot].clone()).ok()?;
        self.spend(STEPS_PER_SIGNATURE * (meaning.size() + values.iter().map(Term::size).sum::<usize>()))?;
        Some((meaning, width))
    }

    fn expanded(&mut self, body: usize, inlined: &[bool]) -> Option<Rhs> {
        let mut expanded = Rhs::new();
        let mut stack: Vec<Label> = self.bodies[body].labels.iter().rev().copied().collect();
        while let Some(label) = stack.pop() {
            self.spend(1)?;
            match nt_of(label).filter(|&nt| inlined[nt]) {
                Some(nt) => stack.extend(self.bodies[self.rules[nt][0]].labels.iter().rev()),
                None => expanded.push(label),
            }
        }
        Some(expanded)
    }
}
