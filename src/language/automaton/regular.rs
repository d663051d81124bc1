//! The automaton of a grammar whose recursions need no stack.
//!
//! The method is that of a *recursive transition network* with its calls made plain arcs. Each member
//! of a recursive component has a state where it begins and one where it ends, and a rule is a chain
//! of paths between those. That forgets who called, which loses nothing in a [flat](super::linear)
//! component. Each use from outside gets a copy of its own. The invariant: the paths from the state
//! made for a symbol to the state that follows it spell just that symbol's strings.
//!
//! ```text
//! X -> a X | X b | c        begin -a-> begin        begin -c-> end        end -b-> end
//! ```
//!
//! Copies of copies would multiply. So a component with several uses is first made a minimal
//! automaton, bottom-up, and uses with the same state after them share one copy.

use rustc_hash::FxHashMap;

use super::cyclic::{Dfa, Nfa, Work};
use super::linear::{self, Flat};
use super::{Label, spelled};
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::ids::Id;

/// A grammar that is known to be regular.
pub(crate) struct Regular<'a> {
    grammar: &'a Grammar,
    flat: Flat,
}

impl<'a> Regular<'a> {
    /// `None` if this trimmed grammar is not seen to be regular, which is undecidable in general.
    pub fn recognize(grammar: &'a Grammar, work: &mut Work) -> Result<Option<Self>> {
        Ok(linear::flatten(grammar, work)?.map(|flat| Self { grammar, flat }))
    }

    /// Its strings, character by character.
    pub fn automaton(&self, work: &mut Work) -> Result<Dfa> {
        let Flat { bodies, components } = &self.flat;
        let mut uses = vec![0_usize; components.members.len()];
        let mut is_entry = vec![false; bodies.len()];
        for (nt, below) in linear::successors(bodies).into_iter().enumerate() {
            for below in below.into_iter().filter(|&below| components.rank[below] != components.rank[nt]) {
                uses[components.rank[below]] += 1;
                is_entry[below] = true;
            }
        }
        let letters = spelled(self.grammar);
        let mut ready = FxHashMap::default();
        for nt in components.bottom_up().filter(|&nt| is_entry[nt] && uses[components.rank[nt]] > 1) {
            let automaton = Network::new(&self.flat, &letters, &ready, work).automaton_of(nt)?;
            ready.insert(nt, automaton);
        }
        let whole = Network::new(&self.flat, &letters, &ready, work).automaton_of(self.grammar.start.index())?;
        Ok(whole.without_leading(&self.grammar.join))
    }
}

struct Network<'a> {
    flat: &'a Flat,
    letters: &'a [Vec<Label>],
    /// The non-terminals that have a minimal automaton already.
    ready: &'a FxHashMap<usize, Dfa>,
    work: &'a mut Work,
    nfa: Nfa,
    /// The state made for each symbol and the state that follows it.
    known: FxHashMap<(Symbol, usize), usize>,
    /// Non-terminals whose paths are still to be laid, with the states before and after them.
    pending: Vec<(usize, usize, usize)>,
}

impl<'a> Network<'a> {
    fn new(flat: &'a Flat, letters: &'a [Vec<Label>], ready: &'a FxHashMap<usize, Dfa>, work: &'a mut Work) -> Self {
        Self { flat, letters, ready, work, nfa: Nfa::default(), known: FxHashMap::default(), pending: Vec::new() }
    }

    fn automaton_of(mut self, nt: usize) -> Result<Dfa> {
        let (start, end) = (self.nfa.state(self.work)?, self.nfa.state(self.work)?);
        self.pending.push((nt, start, end));
        while let Some((nt, from, to)) = self.pending.pop() {
            self.lay_component(nt, from, to)?;
        }
        self.nfa.minimal(start, end, self.work)
    }

    /// Lays a copy of the component of `entry`, so that its strings lead from `from` to `to`.
    fn lay_component(&mut self, entry: usize, from: usize, to: usize) -> Result<()> {
        let Flat { bodies, components } = self.flat;
        let members = &components.members[components.rank[entry]];
        let mut ends = FxHashMap::default();
        if components.on_cycle(entry) {
            for &nt in members {
                ends.insert(nt, (self.nfa.state(self.work)?, self.nfa.state(self.work)?));
            }
            self.nfa.skip(from, ends[&entry].0);
            self.nfa.skip(ends[&entry].1, to);
        } else {
            ends.insert(entry, (from, to));
        }
        for nt in members {
            for body in &bodies[*nt] {
                self.work.spend(1 + body.len())?;
                let (begin, mut next) = ends[nt];
                for &symbol in body.iter().rev() {
                    next = match symbol.nt().and_then(|below| ends.get(&below.index())) {
                        Some(&(inner_begin, inner_end)) => {
                            self.nfa.skip(inner_end, next);
                            inner_begin
                        }
                        None => self.before(symbol, next)?,
                    };
                }
                self.nfa.skip(begin, next);
            }
        }
        Ok(())
    }

    /// A state from which the strings of `symbol` lead to `to`.
    fn before(&mut self, symbol: Symbol, to: usize) -> Result<usize> {
        if let Some(&known) = self.known.get(&(symbol, to)) {
            return Ok(known);
        }
        let from = match symbol {
            Symbol::Terminal(terminal) => {
                self.letters[terminal].iter().rev().try_fold(to, |to, &label| self.nfa.before(label, to, self.work))?
            }
            Symbol::Nt(nt) => match self.ready.get(&nt.index()) {
                Some(part) => self.nfa.before_copy(part, to, self.work)?,
                None => {
                    let from = self.nfa.state(self.work)?;
                    self.pending.push((nt.index(), from, to));
                    from
                }
            },
        };
        self.known.insert((symbol, to), from);
        Ok(from)
    }
}
