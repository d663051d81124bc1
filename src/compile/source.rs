//! What the producers start from, and what their lexica must equal.

use std::borrow::Cow;
use std::sync::Arc;

use super::learned;
use crate::language::derive::states::States;
use crate::language::recover::{self, Recovered};
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, ErrorKind, Result, counted};
use crate::model::extension::Extension;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limit;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::variant::Variant;
use crate::verify::{self, Verdict, portability};

/// A grammar that unfolding gives has at most so many rules, since movers can do without it.
const MOST_UNFOLDED: usize = 50_000;

pub(super) struct Source<'a> {
    /// What the user gave.
    pub content: &'a Content,
    /// How it was continued, if it is a table that was.
    pub extension: Option<&'a Arc<Extension>>,
    /// What lexica must equal in its place: the mended language, or a grammar that is proved equal to it.
    pub stand_in: Option<Content>,
    /// The context-free grammar to compile, if one could be had.
    pub grammar: Option<Cow<'a, Grammar>>,
    pub options: CompileOptions,
    /// It ends a little after the deadline.
    pub budget: Budget,
}

impl<'a> Source<'a> {
    pub fn of(
        content: &'a Content,
        extension: Option<&'a Arc<Extension>>,
        options: &CompileOptions,
        budget: &Budget,
    ) -> Result<Self> {
        let options =
            CompileOptions { interrupt: options.interrupt.clone().or(budget.abort.clone()), ..options.clone() };
        let timed = budget.until(options.deadline, options.interrupt.clone());
        let mut source = Self { content, extension, stand_in: None, grammar: None, options, budget: timed };
        if source.is_only_edited() {
            return Ok(source);
        }
        match source.find_grammar() {
            // Movers can do without unfolding, and a table without learning.
            Err(error) if error.kind() == ErrorKind::Limit && source.has_tuples() => {}
            Err(error) if error.kind() == ErrorKind::Stopped => budget.check_stop()?,
            result => result?,
        }
        if let (None, Content::Grammar { grammar, .. }) = (&source.grammar, content) {
            source.grammar = Some(Cow::Borrowed(grammar));
        }
        Ok(source)
    }

    /// Whether it is a lexicon that may keep its kinds of feature.
    pub fn keeps_kinds(&self) -> bool {
        self.options.variant == Some(Variant::HeadMovement) && self.given().is_some() && !self.options.mend
    }

    /// Whether it is such a lexicon, and has kinds that every other producer would lose.
    pub fn is_only_edited(&self) -> bool {
        self.keeps_kinds() && self.given().is_some_and(|given| !given.is_basic())
    }

    /// Whether it has discontinuous constituents that the paper's five rules do not give it.
    pub fn has_tuples(&self) -> bool {
        match self.content {
            Content::Grammar { .. } => false,
            Content::Tuples { .. } => true,
            Content::Lexicon(lexicon) => lexicon.has_further_rules() && !self.options.mend,
        }
    }

    fn find_grammar(&mut self) -> Result<()> {
        let budget = &if self.has_tuples() {
            self.budget.at_most(Limit::Rules, MOST_UNFOLDED)
        } else {
            self.budget.without_deadline()
        };
        let (stand_in, grammar) = match self.content {
            Content::Grammar { grammar, .. } if learned::is_wanted(self.content, &self.options) => {
                let learned = learned::learn(grammar, &self.options, &self.budget)?.grammar;
                (Some(learned.clone()), Some(learned))
            }
            Content::Grammar { .. } => (None, None),
            Content::Tuples { grammar, .. } => (None, recover::of_tuples(grammar, budget)?.map(|found| found.tidied)),
            Content::Lexicon(lexicon) if self.options.mend => {
                let Recovered { found, tidied } = recover::mended(lexicon, budget)?;
                (Some(found), Some(tidied))
            }
            Content::Lexicon(lexicon) => match recover::if_context_free(lexicon, budget)? {
                Some(real) if self.options.level == Level::Og => spelled_out(lexicon, real, budget),
                real => (None, real.map(|real| real.tidied)),
            },
        };
        self.stand_in =
            stand_in.map(|grammar| Content::Grammar { written_rules: grammar.rules.len(), grammar, rows: None });
        self.grammar = grammar.map(Cow::Owned);
        Ok(())
    }

    /// The table that its grammar was learned from.
    pub fn rows(&self) -> Option<&'a Grammar> {
        match self.content {
            Content::Grammar { grammar, .. } if self.stand_in.is_some() => Some(grammar),
            _ => self.extension.map(|extension| &extension.rows),
        }
    }

    /// The lexicon that the user gave, if it was one.
    pub fn given(&self) -> Option<&'a Lexicon> {
        if let Content::Lexicon(lexicon) = self.content { Some(lexicon) } else { None }
    }

    /// Says why `compiled` is not as small as the user may expect.
    pub fn notes_on(&self, compiled: &Lexicon) -> Option<Diagnostic> {
        let Some(given) = self.given() else { return learned::note_on_joining(self.content, &self.options) };
        if self.options.level < Level::Og && given.is_basic() || compiled.item_count() <= given.item_count() {
            return None;
        }
        let is_portable =
            || States::of(given, &self.budget).is_ok_and(|states| portability::obstacle(&states).is_none());
        let why = if !given.is_basic() {
            "it has kinds of feature that the paper's five rules lack"
        } else if !self.options.is_unrestricted() && !is_portable() {
            "it was made portable"
        } else if Objective::of(&self.options) == Objective::Bits {
            "that takes fewer bits"
        } else if self.options.mend {
            "it was mended"
        } else {
            "only that could be proved exact"
        };
        let (before, after) = (counted(given.item_count(), "item"), compiled.item_count());
        let note = Diagnostic::note(format!("the lexicon grew from {before} to {after}, since {why}"));
        Some(if self.options.mend || self.keeps_kinds() {
            note
        } else {
            note.help("--variant head-movement keeps its kinds of feature, and never gives more items")
        })
    }
}

/// `-Og` keeps a lexicon's analysis: one rule for each word item, if that is proved to be its real grammar.
fn spelled_out(lexicon: &Lexicon, real: Recovered, budget: &Budget) -> (Option<Grammar>, Option<Grammar>) {
    if let Ok(intended) = recover::mended(lexicon, budget)
        && let Ok((Verdict::Equal(_), meanings)) =
            verify::with_meanings([&(&real.found).into(), &(&intended.found).into()], &[], budget)
        && meanings.are_equal()
    {
        return (Some(intended.found), Some(intended.tidied));
    }
    (None, Some(real.tidied))
}
