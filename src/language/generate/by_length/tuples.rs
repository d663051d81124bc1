//! The strings of each length of a language that has no context-free grammar, kept as tuples of text.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::language::automaton::{Automata, Label};
use crate::language::derive::mcfg::{Mcfg, Part};
use crate::model::error::Result;
use crate::model::graph::Components;
use crate::model::ids::State;
use crate::model::tuples::TupleGrammar;

/// A split of a length is only a look-up, so this many count as one arc of an automaton.
const SPLITS_PER_STEP: usize = 8;

/// A tuple allocates a list and its strings, so even an empty one counts as several arcs.
const STEPS_PER_TUPLE: usize = 8;

/// Text is stored more tightly than arcs are: this many letters count as one.
const LETTERS_PER_STEP: usize = 4;

type Tuple = Vec<String>;

/// For each non-terminal and total length, the tuples of strings that it derives.
pub(super) struct Tuples {
    mcfg: Mcfg,
    components: Components,
    tuples: Vec<Vec<BTreeSet<Tuple>>>,
}

impl Tuples {
    pub fn new(grammar: &TupleGrammar) -> Self {
        let mcfg = Mcfg::of_tuples(grammar);
        Self { components: Components::of(&mcfg.successors()), tuples: vec![Vec::new(); mcfg.by_lhs.len()], mcfg }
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
            let texts = production.rows.iter().flatten().map(|part| match *part {
                Part::Text(terminal) => self.mcfg.join.chars().count() + self.mcfg.terminals[terminal].chars().count(),
                Part::Row { .. } => 0,
            });
            // The tuples of the first arguments, and the length that is left for the others.
            let mut fronts = Vec::from_iter(length.checked_sub(texts.sum()).map(|left| (Vec::new(), left)));
            while let Some((chosen, left)) = fronts.pop() {
                automata.spend(1)?;
                let Some(&next) = production.arguments.get(chosen.len()) else {
                    automata.spend(STEPS_PER_TUPLE + length / LETTERS_PER_STEP)?;
                    found.extend((left == 0).then(|| build(&chosen)));
                    continue;
                };
                let later = &production.arguments[chosen.len() + 1..];
                let may_fit = |&own: &usize| match *later {
                    [] => own == left,
                    [last] => !self.tuples[last][left - own].is_empty(),
                    _ => true,
                };
                automata.spend(left / SPLITS_PER_STEP)?;
                for own in (0..=left).filter(may_fit) {
                    automata.spend(self.tuples[next][own].len())?;
                    fronts.extend(
                        self.tuples[next][own].iter().map(|tuple| ([&chosen[..], &[tuple]].concat(), left - own)),
                    );
                }
            }
        }
        Ok(found)
    }
}
