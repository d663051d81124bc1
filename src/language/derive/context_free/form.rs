//! A right-hand side in the making, with one row for each pronounced part of a state.
//!
//! The slots of a [`Form`] are numbered in the order in which they were selected, and its meaning
//! refers to those numbers. Moves change the order in which they are heard, so a finished form is
//! renumbered from left to right.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use crate::language::derive::mcfg::{Part, Row};
use crate::model::error::Result;
use crate::model::grammar::Symbol;
use crate::model::ids::{Nt, Terminal};
use crate::model::meaning::Term;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Leaf {
    Text(Terminal),
    /// A non-terminal, and the number of its slot in the meaning.
    Slot(Nt, u32),
}

/// One way to build a state from terminals and non-terminals. Each number below `slots` is on exactly one leaf.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Form {
    rows: SmallVec<[SmallVec<[Leaf; 2]>; 1]>,
    slots: u32,
    meaning: Term,
}

impl Form {
    /// An item that has selected nothing yet.
    pub fn text(terminals: impl Iterator<Item = Terminal>, meaning: Term) -> Self {
        Self { rows: smallvec![terminals.map(Leaf::Text).collect()], slots: 0, meaning }
    }

    /// Any phrase of a non-terminal.
    pub fn slot(nt: Nt, meanings: bool) -> Self {
        Self { rows: smallvec![smallvec![Leaf::Slot(nt, 0)]], slots: 1, meaning: Term::passed_on(meanings) }
    }

    /// Lays out the rows of both as `recipe` says, and applies the selector's meaning to the phrase's.
    pub fn merged(recipe: &[Row], selector: &Self, phrase: &Self) -> Result<Self> {
        let leaves = |part: &Part| {
            let Part::Row { argument, row } = *part else { unreachable!("a merge adds no text of its own") };
            // The phrase's slots are numbered after the selector's.
            let (form, shift) = if argument == 0 { (selector, 0) } else { (phrase, selector.slots) };
            form.rows[row as usize].iter().map(move |leaf| match *leaf {
                Leaf::Slot(nt, number) => Leaf::Slot(nt, number + shift),
                text => text,
            })
        };
        let meaning = match &selector.meaning {
            Term::Nothing => Term::Nothing,
            function => function.apply(&phrase.meaning.renumber(|slot| slot + selector.slots as usize)?)?,
        };
        let rows = recipe.iter().map(|row| row.iter().flat_map(leaves).collect()).collect();
        Ok(Self { rows, slots: selector.slots + phrase.slots, meaning })
    }

    pub fn leaf_count(&self) -> usize {
        self.rows.iter().map(SmallVec::len).sum()
    }

    /// Drops the slots that add neither text nor meaning, which would pile up on a cycle.
    pub fn without_idle_slots(mut self, is_silent: impl Fn(Nt) -> bool) -> Result<Self> {
        let mut old_numbers = Vec::new();
        for row in &mut self.rows {
            row.retain(|leaf| {
                let Leaf::Slot(nt, number) = leaf else { return true };
                let old = *number as usize;
                if !self.meaning.uses(|slot| slot == old) && is_silent(*nt) {
                    return false;
                }
                *number = old_numbers.len() as u32;
                old_numbers.push(old);
                true
            });
        }
        self.slots = old_numbers.len() as u32;
        self.meaning = self.meaning.renumber(|slot| old_numbers.iter().position(|&old| old == slot).unwrap_or(slot))?;
        Ok(self)
    }

    /// The right-hand side and the meaning of a rule, whose slots count from left to right.
    pub fn into_rule(self, meanings: bool) -> Result<(Vec<Symbol>, Term)> {
        debug_assert_eq!(self.rows.len(), 1, "a non-terminal has one pronounced part at most");
        let mut rhs = Vec::with_capacity(self.leaf_count());
        let mut places = vec![0; self.slots as usize];
        let mut next_place = 0;
        for leaf in self.rows.iter().flatten() {
            match *leaf {
                Leaf::Text(terminal) => rhs.push(Symbol::Terminal(terminal)),
                Leaf::Slot(nt, number) => {
                    rhs.push(Symbol::Nt(nt));
                    places[number as usize] = next_place;
                    next_place += 1;
                }
            }
        }
        debug_assert!(next_place == places.len() && places.iter().all_unique(), "each slot is on one leaf");
        let meaning = if meanings { self.meaning.renumber(|slot| places[slot])? } else { Term::Nothing };
        Ok((rhs, meaning))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::ids::Id;

    const SELECTOR: Part = Part::Row { argument: 0, row: 0 };
    const PHRASE: Part = Part::Row { argument: 1, row: 0 };

    /// A silent item that selects non-terminal 0 on its right, and then non-terminal 1 on its left.
    fn with_two_slots(meaning: &Term) -> Form {
        let item = Form::text(std::iter::empty(), meaning.abstracted(&[Some(0), Some(1)]).unwrap());
        let first = Form::merged(&[smallvec![SELECTOR, PHRASE]], &item, &Form::slot(Nt::new(0), true)).unwrap();
        Form::merged(&[smallvec![PHRASE, SELECTOR]], &first, &Form::slot(Nt::new(1), true)).unwrap()
    }

    #[test]
    fn a_rule_numbers_its_slots_as_they_are_heard() {
        let (rhs, meaning) = with_two_slots(&Term::Slot(0).plus(10, &Term::Slot(1))).into_rule(true).unwrap();
        assert_eq!(rhs, [Symbol::Nt(Nt::new(1)), Symbol::Nt(Nt::new(0))]);
        assert_eq!(meaning, Term::Slot(1).plus(10, &Term::Slot(0)));
    }

    #[test]
    fn a_slot_is_idle_only_without_text_and_meaning() {
        let form = with_two_slots(&Term::Slot(0));
        assert_eq!(form.clone().without_idle_slots(|_| false).unwrap().leaf_count(), 2);
        let rule = form.without_idle_slots(|_| true).unwrap().into_rule(true).unwrap();
        assert_eq!(rule, (vec![Symbol::Nt(Nt::new(0))], Term::Slot(0)));
    }
}
