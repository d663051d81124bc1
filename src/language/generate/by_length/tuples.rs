//! The strings of each length of a lexicon that has no context-free grammar, kept as tuples of text.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::language::automaton::{Automata, Label};
use crate::language::derive::mcfg::{Mcfg, Part};
use crate::model::error::Result;
use crate::model::graph::Components;
use crate::model::ids::State;

/// A split of a length is only a look-up, so this many count as one arc of an automaton.
const SPLITS_PER_STEP: usize = 8;

/// A tuple allocates a list and its strings, so even an empty one counts as several arcs.
const STEPS_PER_TUPLE: usize = 8;

/// Text is stored more tightly than arcs are: this many letters count as one.
const LETTERS_PER_STEP: usize = 4;

type Tuple = Vec<String>;

/// For each non-terminal and total length, the tuples of strings that it derives.
pub(super) struct Tuples<'a> {
    mcfg: &'a Mcfg,
    components: Components,
    tuples: Vec<Vec<BTreeSet<Tuple>>>,
}

impl<'a> Tuples<'a> {
    pub fn new(mcfg: &'a Mcfg) -> Self {
        Self { mcfg, components: Components::of(&mcfg.successors()), tuples: vec![Vec::new(); mcfg.by_lhs.len()] }
    }

    pub fn round(&mut self, length: usize, automata: &mut Automata) -> Result<State> {
        self.tuples.iter_mut().for_each(|by_length| by_length.push(BTreeSet::new()));
        for rank in 0..self.components.members.len() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &nt in &self.components.members[rank] {
                    let found = self.work_out(nt, length, automata)?;
                    changed |= self.components.cyclic[rank] && found.len() > self.tuples[nt][length].len();
                    self.tuples[nt][length] = found;
                }
            }
        }
        let labels =
            self.tuples[self.mcfg.start][length].iter().map(|tuple| tuple[0].chars().map(Label::from).collect_vec());
        let strings: Vec<State> = labels.map(|labels| automata.prefixed(&labels, Automata::epsilon())).try_collect()?;
        automata.union(strings)
    }

    fn work_out(&self, nt: usize, length: usize, automata: &mut Automata) -> Result<BTreeSet<Tuple>> {
        let mut found = BTreeSet::new();
        for production in self.mcfg.by_lhs[nt].iter().map(|&index| &self.mcfg.productions[index]) {
            let build = |arguments: &[&Tuple]| -> Tuple {
                let text = |part: &Part| match *part {
                    Part::Text(terminal) => [&self.mcfg.join, &self.mcfg.terminals[terminal]],
                    Part::Row { argument, row } => ["", &arguments[argument as usize][row as usize]],
                };
                production.rows.iter().map(|row| row.iter().flat_map(text).collect()).collect()
            };
            automata.spend(1 + length / SPLITS_PER_STEP)?;
            let [selector, phrase] = production.arguments[..] else {
                found.extend(Some(build(&[])).filter(|item| item[0].chars().count() == length));
                continue;
            };
            for own in 0..=length {
                for (first, second) in
                    itertools::iproduct!(&self.tuples[selector][own], &self.tuples[phrase][length - own])
                {
                    automata.spend(STEPS_PER_TUPLE + length / LETTERS_PER_STEP)?;
                    found.insert(build(&[first, second]));
                }
            }
        }
        Ok(found)
    }
}
