//! What a lexicon generates, worked out from the merge and move rules alone.
//!
//! A lexicon has finitely many feature states. Finding them bottom-up ([`states`]) gives a multiple
//! context-free grammar ([`mcfg`]), which is parsed directly ([`chart`]) and, where the lexicon
//! allows, read back as a context-free grammar ([`context_free`]).

pub(crate) mod chart;
mod checkable;
pub(crate) mod context_free;
pub(crate) mod expression;
pub(crate) mod forest;
mod input;
pub(crate) mod mcfg;
pub(crate) mod states;
pub(crate) mod tree;
pub(crate) mod words;

use std::borrow::Cow;

use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limits;
use mcfg::Mcfg;
use states::States;

/// A language, in the simplest form known for it. Either form is trimmed.
pub(crate) enum Language<'a> {
    ContextFree(Cow<'a, Grammar>),
    /// The language of a lexicon in which two pronounced parts travel through a recursion apart.
    General(Mcfg),
}

impl Language<'_> {
    pub fn of_lexicon(lexicon: &Lexicon, meanings: bool, limits: Limits) -> Result<Self> {
        let states = States::of(lexicon, limits)?;
        Ok(match context_free::read_back(&states, meanings, limits)? {
            Some(found) => Self::ContextFree(Cow::Owned(found.grammar)),
            None => Self::General(states.mcfg),
        })
    }

    pub fn grammar(&self) -> Option<&Grammar> {
        match self {
            Self::ContextFree(grammar) => Some(grammar),
            Self::General(_) => None,
        }
    }
}
