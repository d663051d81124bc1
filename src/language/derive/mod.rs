//! What a lexicon generates, worked out from the merge and move rules alone.
//!
//! A lexicon has finitely many feature states. Finding them bottom-up ([`states`]) gives a multiple
//! context-free grammar ([`mcfg`]), which is parsed directly ([`chart`]) and, where the lexicon
//! allows, read back as a context-free grammar ([`context_free`]).

pub(crate) mod chart;
mod checkable;
pub(crate) mod context_free;
pub(crate) mod derived;
pub(crate) mod expression;
pub(crate) mod forest;
mod input;
pub(crate) mod mcfg;
pub(crate) mod states;
pub(crate) mod tree;
pub(crate) mod words;

use std::borrow::Cow;

use super::tuples;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::tuples::TupleGrammar;
use states::States;

/// A language, in the simplest form known for it. Either form is trimmed.
pub(crate) enum Language<'a> {
    ContextFree(Cow<'a, Grammar>),
    /// Its constructors give this only where a discontinuous constituent grows inside a recursion, so that the language is infinite.
    General(Cow<'a, TupleGrammar>),
}

impl<'a> From<&'a Grammar> for Language<'a> {
    fn from(grammar: &'a Grammar) -> Self {
        Self::ContextFree(Cow::Borrowed(grammar))
    }
}

impl<'a> From<&'a TupleGrammar> for Language<'a> {
    fn from(grammar: &'a TupleGrammar) -> Self {
        Self::General(Cow::Borrowed(grammar))
    }
}

impl<'a> Language<'a> {
    pub fn of(content: &'a Content, meanings: bool, budget: &Budget) -> Result<Self> {
        match content {
            Content::Grammar { grammar, .. } => Ok(grammar.into()),
            Content::Tuples { grammar, .. } => Self::of_tuples(grammar, meanings, budget),
            Content::Lexicon(lexicon) => Self::of_lexicon(lexicon, meanings, budget),
        }
    }

    pub fn of_lexicon(lexicon: &Lexicon, meanings: bool, budget: &Budget) -> Result<Self> {
        Self::of_states(&States::of(lexicon, budget)?, meanings, budget)
    }

    pub fn of_states(states: &States<'_>, meanings: bool, budget: &Budget) -> Result<Self> {
        Ok(match context_free::read_back(states, meanings, budget)? {
            Some(read) => Self::ContextFree(Cow::Owned(read.grammar)),
            None => Self::General(Cow::Owned(tuples::of_states(states, meanings))),
        })
    }

    fn of_tuples(source: &TupleGrammar, meanings: bool, budget: &Budget) -> Result<Self> {
        let source = if meanings { source.clone() } else { source.without_meanings() };
        let grammar = tuples::context_free(&source, |_| false, budget)?;
        Ok(grammar.map_or(Self::General(Cow::Owned(source)), |grammar| Self::ContextFree(Cow::Owned(grammar))))
    }

    pub fn tuples(&self) -> Cow<'_, TupleGrammar> {
        match self {
            Self::ContextFree(grammar) => Cow::Owned(TupleGrammar::of_grammar(grammar)),
            Self::General(grammar) => Cow::Borrowed(grammar),
        }
    }

    pub fn has_meanings(&self) -> bool {
        match self {
            Self::ContextFree(grammar) => grammar.has_meanings(),
            Self::General(grammar) => grammar.has_meanings(),
        }
    }

    pub fn grammar(&self) -> Option<&Grammar> {
        match self {
            Self::ContextFree(grammar) => Some(grammar),
            Self::General(_) => None,
        }
    }
}
