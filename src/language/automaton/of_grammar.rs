//! The automata of a grammar's non-terminals, where their languages are finite.

use super::{Automata, Label};
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::Components;
use crate::model::ids::{Id, State};
use crate::model::limits::Limit;

/// Labels from here on are no characters, and can stand for non-terminals.
pub(crate) const FIRST_ANCHOR: Label = char::MAX as Label + 1;

/// Each terminal's characters with the joining text in front.
///
/// With that, joining strings is plain concatenation, and empty strings add nothing. The one
/// joining text too many is taken off a whole language by [`Automata::without_leading`].
pub(crate) fn spelled(grammar: &Grammar) -> Vec<Vec<Label>> {
    let letters = |text: &str| grammar.join.chars().chain(text.chars()).map(Label::from).collect();
    grammar.terminals.iter().map(|(_, text)| letters(text)).collect()
}

impl Automata {
    /// The language of each non-terminal of a trimmed grammar, or `None` if one is infinite.
    ///
    /// A terminal stands for its `labels`. A non-terminal with a label in `anchors`, which may be
    /// empty, is that one letter wherever it is used, so anchors can break a recursion.
    pub fn languages(
        &mut self,
        grammar: &Grammar,
        labels: &[Vec<Label>],
        anchors: &[Option<Label>],
    ) -> Result<Option<Vec<State>>> {
        let anchor = |nt: usize| anchors.get(nt).copied().flatten();
        let mut successors = grammar.successors();
        successors.iter_mut().for_each(|below| below.retain(|&nt| anchor(nt).is_none()));
        let components = Components::of(&successors);
        if grows(grammar, &components, anchor) {
            return Ok(None);
        }
        let by_lhs = grammar.by_lhs();
        // An automaton has a state for each letter of its longest string, so a hopeless case shows at once.
        let mut longest = vec![0_usize; components.members.len()];
        for rule in components.bottom_up().flat_map(|nt| &by_lhs[nt]) {
            let rank = components.rank[rule.lhs];
            let lengths = rule.rhs.iter().map(|symbol| match *symbol {
                Symbol::Terminal(terminal) => labels[terminal].len(),
                Symbol::Nt(nt) if anchor(nt.index()).is_some() => 1,
                Symbol::Nt(nt) => longest[components.rank[nt]],
            });
            longest[rank] = lengths.fold(0, usize::saturating_add).max(longest[rank]);
            self.budget.check(Limit::Automaton, longest[rank])?;
        }
        let mut languages = vec![Self::nothing(); grammar.names.len()];
        // The members of a cycle that adds no text share one language: that of the rules that leave it.
        for members in &components.members {
            let mut alternatives = Vec::new();
            for rule in members.iter().flat_map(|&nt| &by_lhs[nt]) {
                let mut tail = Self::epsilon();
                for symbol in rule.rhs.iter().rev() {
                    tail = match *symbol {
                        Symbol::Terminal(terminal) => self.prefixed(&labels[terminal], tail)?,
                        Symbol::Nt(nt) => match anchor(nt.index()) {
                            Some(label) => self.prefixed(&[label], tail)?,
                            None => self.concatenate(languages[nt], tail)?,
                        },
                    };
                }
                alternatives.push(tail);
            }
            let language = self.union(alternatives)?;
            members.iter().for_each(|&nt| languages[nt] = language);
        }
        Ok(Some(languages))
    }

    /// The strings of a trimmed grammar, character by character, or `None` if they never end.
    pub fn strings_of(&mut self, grammar: &Grammar) -> Result<Option<State>> {
        let languages = self.languages(grammar, &spelled(grammar), &[])?;
        languages.map(|languages| self.without_leading(&grammar.join, languages[grammar.start])).transpose()
    }

    /// The acceptor of a trimmed grammar whose labels are the ids of its terminals.
    pub fn acceptor_of(&mut self, grammar: &Grammar) -> Result<Option<State>> {
        let labels: Vec<Vec<Label>> = (0..grammar.terminals.len()).map(|id| vec![id as Label]).collect();
        Ok(self.languages(grammar, &labels, &[])?.map(|languages| languages[grammar.start]))
    }
}

impl Grammar {
    /// Whether this trimmed grammar has infinitely many strings.
    pub fn is_infinite(&self) -> bool {
        grows(self, &Components::of(&self.successors()), |_| None)
    }
}

/// Whether some cycle adds text on its way round.
fn grows(grammar: &Grammar, components: &Components, anchor: impl Fn(usize) -> Option<Label>) -> bool {
    let by_lhs = grammar.by_lhs();
    let mut audible = vec![false; components.members.len()];
    for (rank, members) in components.members.iter().enumerate() {
        let inner = |symbol: &&Symbol| {
            symbol.nt().is_some_and(|nt| anchor(nt.index()).is_none() && components.rank[nt] == rank)
        };
        let sounds = |symbol: &Symbol, audible: &[bool]| {
            symbol.nt().is_none_or(|nt| anchor(nt.index()).is_some() || audible[components.rank[nt]])
        };
        let mut rules = members.iter().flat_map(|&nt| &by_lhs[nt]);
        audible[rank] = rules.clone().flat_map(|rule| &rule.rhs).any(|symbol| sounds(symbol, &audible));
        if rules.any(|rule| {
            rule.rhs.iter().any(|symbol| inner(&symbol))
                && rule.rhs.iter().filter(|symbol| sounds(symbol, &audible)).count() > 1
        }) {
            return true;
        }
    }
    false
}
