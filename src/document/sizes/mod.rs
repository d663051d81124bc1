//! The sizes of a language as a grammar, an acceptor and a lexicon at each level.

pub(crate) mod baseline;
pub(crate) mod chart;
pub(crate) mod table;

use std::borrow::Cow;
use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::Serialize;

use crate::document::Document;
use crate::document::corpora::Published;
use crate::language::automaton::Automata;
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{ErrorKind, Result};
use crate::model::ids::OrderedMap;
use crate::model::lexicon::{Kind, Lexicon};
use crate::optimize::options::{CompileOptions, Level};

/// The size of one lexicon.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Size {
    pub items: usize,
    pub kinds: BTreeMap<String, usize>,
    pub features: usize,
    pub bits: u64,
}

impl Size {
    fn of(lexicon: &Lexicon) -> Self {
        let kinds = Kind::ALL.into_iter().map(|kind| (kind.to_string(), lexicon.count_of(kind))).collect();
        Self {
            items: lexicon.item_count(),
            kinds,
            features: lexicon.feature_count(),
            bits: lexicon.bits().round() as u64,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Row {
    pub name: String,
    /// In decimal, since counts pass 2^64, or `infinite`. It is missing if a limit stopped the count.
    pub strings: Option<String>,
    pub rules: Option<usize>,
    /// Of the minimal deterministic acceptor over the terminals, where the language is finite.
    pub states: Option<usize>,
    pub arcs: Option<usize>,
    /// The lexicon that was given, if it was one.
    pub given: Option<Size>,
    /// By level, as in `O2`.
    pub levels: OrderedMap<String, Size>,
    pub published: Option<Published>,
}

impl Row {
    pub fn at(&self, level: Level) -> Option<&Size> {
        self.levels.get(&level.to_string())
    }
}

/// A measure that is too large to take is left out, and the others are still given.
fn unless_limited<T>(result: Result<T>) -> Result<Option<T>> {
    result.map(Some).or_else(|error| if error.kind() == ErrorKind::Limit { Ok(None) } else { Err(error) })
}

pub(crate) fn measure(name: String, document: &Document, levels: &[Level], options: &CompileOptions) -> Result<Row> {
    let given = document.lexicon().map(Size::of);
    // A lexicon that has no grammar cannot be compiled, but has a size of its own.
    if !options.mend && document.language(false)?.grammar().is_none() {
        let strings = Some("infinite".to_owned());
        return Ok(Row {
            name,
            strings,
            rules: None,
            states: None,
            arcs: None,
            given,
            levels: OrderedMap::default(),
            published: None,
        });
    }
    let grammar = match document.lexicon().filter(|_| options.mend) {
        Some(lexicon) => Cow::Owned(recover::mended(lexicon, document.limits)?.tidied),
        None => document.grammar()?,
    };
    let mut automata = Automata::new(document.limits);
    let strings = automata.strings_of(&grammar).and_then(|all| all.map(|all| automata.count(all)).transpose());
    let strings = unless_limited(strings)?.map(|count| count.map_or("infinite".to_owned(), |count| count.to_string()));
    let mut automata = Automata::new(document.limits);
    let states = unless_limited(automata.acceptor_of(&grammar))?.flatten().map(|root| automata.reachable(root));
    let compiled = levels.par_iter().map(|&level| {
        let compiled = document.compile(&CompileOptions { level, ..options.clone() })?;
        Ok((level.to_string(), Size::of(compiled.lexicon())))
    });
    Ok(Row {
        name,
        strings,
        rules: Some(if let Content::Grammar { written_rules, .. } = document.content {
            written_rules
        } else {
            grammar.rules.len()
        }),
        arcs: states.as_ref().map(|states| states.iter().map(|&state| automata.arcs(state).len()).sum()),
        states: states.map(|states| states.len()),
        given,
        levels: compiled.collect::<Result<Vec<_>>>()?.into_iter().collect(),
        published: None,
    })
}
