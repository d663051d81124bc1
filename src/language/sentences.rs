//! Sentences from chosen derivations: one that uses a given rule, or a random one.
//!
//! Whatever is not chosen gets its lowest derivation. Finding those takes linear time.

use std::collections::VecDeque;

use rand::Rng;
use rand::seq::IteratorRandom;
use rustc_hash::FxHashSet;

use super::derive::mcfg::{Mcfg, Origin, Part};
use crate::model::ids::Nt;

/// The most nodes in a derivation. A larger one gives no sentence.
const MOST_NODES: usize = 10_000;

/// A production, and the argument of it that leads on.
type Turn = (usize, usize);

pub(crate) struct Sentences<'a> {
    mcfg: &'a Mcfg,
    /// For each non-terminal, the first production of its lowest derivation.
    lowest: Vec<Option<usize>>,
    /// The height of that derivation.
    heights: Vec<usize>,
    /// For each non-terminal, the last turn on a shortest path from the start.
    above: Vec<Option<Turn>>,
}

impl<'a> Sentences<'a> {
    pub fn of(mcfg: &'a Mcfg) -> Self {
        let (productions, count) = (&mcfg.productions, mcfg.by_lhs.len());
        let mut users = vec![Vec::new(); count];
        for (index, production) in productions.iter().enumerate() {
            production.arguments.iter().for_each(|&nt| users[nt].push(index));
        }
        let (mut lowest, mut waiting) = (vec![None; count], VecDeque::from_iter(0..productions.len()));
        let mut heights = vec![0; count];
        while let Some(index) = waiting.pop_front() {
            let production = &productions[index];
            if lowest[production.lhs].is_none() && production.arguments.iter().all(|&nt| lowest[nt].is_some()) {
                lowest[production.lhs] = Some(index);
                heights[production.lhs] = production.arguments.iter().map(|&nt| heights[nt] + 1).max().unwrap_or(0);
                waiting.extend(&users[production.lhs]);
            }
        }
        let (mut above, mut waiting) = (vec![None; count], VecDeque::from([mcfg.start]));
        while let Some(nt) = waiting.pop_front() {
            for &index in &mcfg.by_lhs[nt] {
                for (argument, &below) in productions[index].arguments.iter().enumerate() {
                    if below != mcfg.start && above[below].is_none() {
                        above[below] = Some((index, argument));
                        waiting.push_back(below);
                    }
                }
            }
        }
        Self { mcfg, lowest, heights, above }
    }

    /// Sentences that together use every rule, item and rule of adjunction. `None` stands for one that is too long.
    pub fn with_every_rule(&self) -> impl Iterator<Item = Option<String>> {
        let (productions, mut used) = (&self.mcfg.productions, FxHashSet::default());
        productions.iter().enumerate().filter_map(move |(index, production)| {
            let is_written = matches!(production.origin, Origin::Rule(_) | Origin::Item(_) | Origin::Adjunction(_));
            if !is_written || used.contains(&production.origin) {
                return None;
            }
            let path = std::iter::successors(Some((index, usize::MAX)), |turn| self.above[productions[turn.0].lhs]);
            Some(self.derivation(path.collect(), |nt, _| self.lowest[nt]).map(|nodes| {
                used.extend(nodes.iter().map(|&index| productions[index].origin));
                self.text(&nodes)
            }))
        })
    }

    /// The sentence of a derivation whose first `free` nodes, from the top, are drawn at random. The others are drawn
    /// among the productions that lead down.
    pub fn random(&self, random: &mut impl Rng, free: usize) -> Option<String> {
        let choose = |nt: Nt, node: usize| {
            let leads_down = |index: &&usize| {
                self.mcfg.productions[**index].arguments.iter().all(|&below| self.heights[below] < self.heights[nt])
            };
            self.mcfg.by_lhs[nt].iter().filter(|index| node < free || leads_down(index)).choose(random).copied()
        };
        self.derivation(Vec::new(), choose).map(|nodes| self.text(&nodes))
    }

    /// The productions of a derivation, level by level. It takes the turns of `path`, the last first.
    fn derivation(
        &self,
        mut path: Vec<Turn>,
        mut choose: impl FnMut(Nt, usize) -> Option<usize>,
    ) -> Option<Vec<usize>> {
        let (mut waiting, mut nodes) = (VecDeque::from([(self.mcfg.start, path.pop())]), Vec::new());
        while let Some((nt, turn)) = waiting.pop_front() {
            let index = turn.map(|turn| turn.0).or_else(|| choose(nt, nodes.len()))?;
            for (argument, &below) in self.mcfg.productions[index].arguments.iter().enumerate() {
                waiting.push_back((below, if turn == Some((index, argument)) { path.pop() } else { None }));
            }
            nodes.push(index);
            if nodes.len() > MOST_NODES {
                return None;
            }
        }
        Some(nodes)
    }

    fn text(&self, nodes: &[usize]) -> String {
        // From the last node back, the children of each are the oldest that no other has taken.
        let mut built: VecDeque<Vec<String>> = VecDeque::new();
        for production in nodes.iter().rev().map(|&index| &self.mcfg.productions[index]) {
            let children: Vec<Vec<String>> = built.drain(..production.arguments.len()).rev().collect();
            let text = |part: &Part| match *part {
                Part::Text(terminal) => [&self.mcfg.join, &self.mcfg.terminals[terminal]],
                Part::Row { argument, row } => ["", &children[argument as usize][row as usize]],
            };
            built.push_back(production.rows.iter().map(|row| row.iter().flat_map(text).collect()).collect());
        }
        built[0][0].strip_prefix(&self.mcfg.join).unwrap_or_default().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar;

    #[test]
    fn each_rule_is_in_some_sentence() {
        let mcfg = Mcfg::of_tuples(&grammar(
            "S(x z y) <- A(x, y), B(z)\nA('a' x, 'b' y) <- A(x, y)\nA('', 'e')\nB('c')\nB('d')",
        ));
        let sentences: Option<Vec<String>> = Sentences::of(&mcfg).with_every_rule().collect();
        assert_eq!(sentences.unwrap(), ["c e", "a c b e", "d e"]);
    }
}
