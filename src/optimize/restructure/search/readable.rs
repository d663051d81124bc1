//! Holds a draft to the source's [`Vocabulary`].
//!
//! Every live rule is readable between moves: the source's are, and a move that adds another kind is undone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clock;
use super::draft::Change;
use super::editor::Editor;
use super::meanings::{Many, Meaning, Whole};
use super::token::{Form, Texts, Token, slots};
use crate::model::meaning::Term;
use crate::optimize::restructure::vocabulary::{Lexeme, Vocabulary};

/// The remembered runs are dropped beyond this many, which bounds the memory.
const MOST_REMEMBERED: usize = 100_000;

/// Finds the lexeme that a run of tokens spells.
#[derive(Clone)]
pub(super) struct Lexemes {
    vocabulary: Arc<Vocabulary>,
    texts: Arc<Texts>,
    known: FxHashMap<Form, Option<usize>>,
    /// For the text of a rule with slots, and its meaning: whether that is allowed.
    sums: FxHashMap<(Form, Meaning), bool>,
}

impl Lexemes {
    pub fn new(vocabulary: Arc<Vocabulary>, texts: Arc<Texts>) -> Self {
        Self { vocabulary, texts, known: FxHashMap::default(), sums: FxHashMap::default() }
    }

    fn allows_arithmetic(&mut self, form: &[Token], meaning: Meaning, term: &Term) -> bool {
        if !self.vocabulary.is_of_a_table() {
            return true;
        }
        if self.sums.len() > MOST_REMEMBERED {
            self.sums.clear();
        }
        let text = form.iter().copied().filter(|token| token.nt().is_none()).collect();
        let allows = |(text, _): &(Form, Meaning)| self.vocabulary.allows_arithmetic(&self.texts.spell(text), term);
        *self.sums.entry((text, meaning)).or_insert_with_key(allows)
    }

    /// The lexeme that is all the text of a form.
    fn of(&mut self, form: &[Token]) -> Option<&Lexeme> {
        let mut runs = form.split(|token| token.nt().is_some()).filter(|run| !run.is_empty());
        let (Some(run), None) = (runs.next(), runs.next()) else { return None };
        if self.known.len() > MOST_REMEMBERED {
            self.known.clear();
        }
        let place = match self.known.get(run) {
            Some(&place) => place,
            None => *self.known.entry(Form::from_slice(run)).or_insert(self.vocabulary.place(&self.texts.spell(run))),
        };
        Some(&self.vocabulary.lexemes[place?])
    }
}

impl Editor {
    /// Whether the rules added since `mark` are readable, or need not be.
    pub fn stayed_readable(&mut self, mark: usize) -> bool {
        let Some(lexemes) = &mut self.lexemes else { return true };
        self.draft.journal[mark..].iter().all(|change| match *change {
            Change::Added(rule) if self.draft.is_live(rule) => {
                self.clock.spend(clock::LOOKING_UP_A_WORD);
                let (body, meaning) = (&self.draft[rule].body, self.meanings.term(self.draft[rule].meaning));
                let has_slots = slots(body) > 0;
                if has_slots && !lexemes.allows_arithmetic(body, self.draft[rule].meaning, meaning) {
                    return false;
                }
                // Beside a slot, only passing a meaning on can be wrong, which saves most look-ups.
                has_slots && !matches!(meaning, Term::Slot(_))
                    || lexemes.of(body).is_none_or(|lexeme| lexeme.allows(meaning, has_slots))
            }
            _ => true,
        })
    }

    /// Meanings for the fillers of a new non-terminal, given their rules in one context.
    ///
    /// From `vierzig => 40 | sechzig => 60`, the word `vier => 4` settles that `sech` means 6. Where there is
    /// no such word, `reduced` tries for a filler that is a lone non-terminal to pass its meaning on.
    pub fn filler_meanings(
        &mut self,
        at: usize,
        columns: &[Form],
        wholes: Many<Whole>,
        reduced: bool,
    ) -> Option<Many<Meaning>> {
        let Some(lexemes) = &mut self.lexemes else {
            return self.meanings.fillers(&mut self.clock, at, wholes, reduced);
        };
        self.clock.spend(clock::LOOKING_UP_A_WORD * columns.len());
        let own = columns.iter().map(|column| match slots(column) {
            0 => lexemes.of(column).map(|lexeme| self.meanings.intern(lexeme.meanings[0].clone())),
            1 if reduced && column.len() == 1 => Some(self.meanings.passing_on()),
            _ => None,
        });
        let own: Many<Option<Meaning>> = own.collect();
        if own.iter().all(Option::is_some) {
            return own.into_iter().collect();
        }
        let values = self.meanings.fillers(&mut self.clock, at, wholes, false)?;
        self.meanings.rescaled(&mut self.clock, values, own, reduced)
    }
}
