//! Picks the *anchors* of a grammar: non-terminals that are taken as opaque symbols, so that every other has a finite language.

use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::Id;

/// The sizes past which a non-terminal becomes an anchor, in the order in which they are tried.
pub(crate) const SIZES: [usize; 3] = [usize::MAX, 50_000, 2_000];

/// Marks the start, the `forced` non-terminals, those that break every recursion, and those that are larger than `most` when written out.
pub(crate) fn choose(grammar: &Grammar, most: usize, forced: &[bool]) -> Vec<bool> {
    let (mut successors, by_lhs) = (grammar.successors(), grammar.by_lhs());
    let mut chosen = graph::cycle_breakers(&successors, grammar.start.index());
    chosen[grammar.start] = true;
    chosen.iter_mut().zip(forced).for_each(|(chosen, forced)| *chosen |= forced);
    successors.iter_mut().for_each(|below| below.retain(|&nt| !chosen[nt]));
    let mut sizes = vec![1_usize; chosen.len()];
    for nt in Components::of(&successors).bottom_up() {
        let parts = by_lhs[nt].iter().flat_map(|rule| &rule.rhs).map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => grammar.terminals[terminal].len(),
            Symbol::Nt(below) => sizes[below],
        });
        let size = parts.fold(0, usize::saturating_add);
        chosen[nt] |= size > most;
        sizes[nt] = if chosen[nt] { 1 } else { size };
    }
    chosen
}
