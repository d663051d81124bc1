//! Recovers from a lexicon a grammar that a person can read and the compiler can take.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::language::derive::context_free::{self, ReadBack};
use crate::language::derive::states::States;
use crate::language::{intended, tuples};
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::grammar::{Grammar, Rule, simplify};
use crate::model::ids::{Id, Names, Nt, ids};
use crate::model::lexicon::{Feature, Lexicon};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::TupleGrammar;

pub(crate) struct Recovered {
    /// The grammar as it was first found, which a compiled lexicon is verified against.
    pub found: Grammar,
    /// The same language without the traces of adapters and auxiliary items.
    pub tidied: Grammar,
}

pub(crate) fn empty_language() -> Error {
    let message = Diagnostic::error("the language is empty: no derivation completes the start category");
    message.help("`mgc check` shows which items are dead").into()
}

pub(crate) fn not_context_free() -> Error {
    let message = "no context-free grammar can be recovered: it has a discontinuous constituent inside a recursion";
    Diagnostic::error(message).help("`mgc convert --to mcfg` shows it as a multiple context-free grammar").into()
}

/// The language of a multiple context-free grammar, unless no context-free one can be recovered.
pub(crate) fn of_tuples(grammar: &TupleGrammar, budget: &Budget) -> Result<Option<Recovered>> {
    tuples::context_free(grammar, |_| false, budget)?.map(Recovered::of).transpose()
}

/// The context-free grammar of whatever a file holds, to be read by a person, unless none can be recovered.
pub(crate) fn of_content<'a>(content: &'a Content, budget: &Budget) -> Result<Option<Cow<'a, Grammar>>> {
    let recovered = match content {
        Content::Grammar { grammar, .. } => return Ok(Some(Cow::Borrowed(grammar))),
        Content::Tuples { grammar, .. } => of_tuples(grammar, budget)?,
        Content::Lexicon(lexicon) => if_context_free(lexicon, budget)?,
    };
    Ok(recovered.map(|recovered| Cow::Owned(recovered.tidied)))
}

/// The feature states of a lexicon, without the rows that say nothing and the states that have one rule.
pub(crate) fn as_tuples(content: &Content, budget: &Budget) -> Result<TupleGrammar> {
    let grammar = tuples::rows::fewest(&content.tuples(budget)?)?;
    if grammar.rules.is_empty() {
        return Err(empty_language());
    }
    let (by_lhs, uses) = (grammar.by_lhs(), grammar.rules.iter().flat_map(|rule| &rule.arguments).counts());
    let is_plain = |nt: Nt| matches!(by_lhs[nt][..], [only] if only.arguments.is_empty() || uses.get(&nt) == Some(&1) && only.rows.len() > 1);
    tuples::inline::acyclic(&grammar, is_plain, budget)
}

impl Recovered {
    fn of(found: Grammar) -> Result<Self> {
        Ok(Self { tidied: tidy(found.clone())?, found })
    }
}

/// The language that a lexicon really generates, unless no context-free grammar can be recovered.
pub(crate) fn if_context_free(lexicon: &Lexicon, budget: &Budget) -> Result<Option<Recovered>> {
    let states = States::of(lexicon, budget)?;
    let Some(ReadBack { grammar, features, .. }) = context_free::read_back(&states, true, budget)? else {
        return Ok(None);
    };
    if features.is_empty() {
        return Recovered::of(grammar).map(Some);
    }
    let mut tidied = tidy(without_adapters(&grammar, &features, budget)?)?;
    tidied.names = names_by_features(&tidied, &features, lexicon);
    Ok(Some(Recovered { found: grammar, tidied }))
}

/// Names such as `c1_zi` for the phrases of `c1` with `-zi`. The non-terminals that are left get the first choice.
fn names_by_features(grammar: &Grammar, features: &[Vec<Feature>], lexicon: &Lexicon) -> Names<Nt> {
    let by_lhs = grammar.by_lhs();
    let is_category = |nt: Nt| lexicon.categories.get(&grammar.names[nt]).is_some();
    let (mut taken, mut chosen) = (Names::<Nt>::default(), vec![String::new(); features.len()]);
    for nt in ids::<Nt>(features.len()).sorted_by_key(|&nt| (by_lhs[nt].is_empty(), !is_category(nt))) {
        let described = features[nt].iter().map(|&feature| lexicon.name(feature)).join("_");
        let name = taken.fresh(if is_category(nt) { &grammar.names[nt] } else { &described });
        taken[name].clone_into(&mut chosen[nt]);
    }
    let mut names = Names::default();
    for name in &chosen {
        names.intern(name);
    }
    names
}

/// The language that its word items spell out.
pub(crate) fn mended(lexicon: &Lexicon, budget: &Budget) -> Result<Recovered> {
    let Some(found) = intended::grammar(lexicon, &States::of(lexicon, budget)?.used_items(), budget)? else {
        let message = Diagnostic::error(
            "this lexicon cannot be mended: it moves phrases further or otherwise than the paper's construction does",
        );
        return Err(message.help("leave out --mend to keep the language that it generates").into());
    };
    Recovered::of(found)
}

/// Gives each non-terminal the rules that it reaches through adapter steps.
fn without_adapters(grammar: &Grammar, features: &[Vec<Feature>], budget: &Budget) -> Result<Grammar> {
    let (by_lhs, meanings) = (grammar.by_lhs(), grammar.has_meanings());
    let category = |nt: Nt| features[nt][0].category().or(features[nt][0].selector());
    let (mut rules, mut work) = (Vec::new(), 0);
    let mut needed = vec![grammar.start];
    let mut done = vec![false; by_lhs.len()];
    while let Some(lhs) = needed.pop() {
        let mut stack = Vec::from_iter((!std::mem::replace(&mut done[lhs], true)).then_some(lhs));
        let mut seen = FxHashSet::from_iter([lhs]);
        while let Some(nt) = stack.pop() {
            work += by_lhs[nt.index()].len();
            budget.check(Limit::Rules, rules.len().max(work / 16))?;
            for &rule in &by_lhs[nt] {
                if rule.linked(meanings).is_some_and(|below| category(below) == category(nt)) {
                    stack.extend(rule.slots().filter(|&below| seen.insert(below)));
                } else {
                    needed.extend(rule.slots());
                    rules.push(Rule { lhs, ..rule.clone() });
                }
            }
        }
    }
    Ok(grammar.with_rules(rules))
}

/// Inlines the shared empty item, aliases, and auxiliary items that hand up several meanings.
fn tidy(mut grammar: Grammar) -> Result<Grammar> {
    if grammar.rules.is_empty() {
        return Err(empty_language());
    }
    let meanings = grammar.has_meanings();
    simplify::inline_lone_rules(&mut grammar, |rule| {
        rule.rhs.is_empty()
            || rule.linked(meanings).is_some()
            || matches!(rule.meaning, Term::Lambda(_)) && rule.rhs.len() < 100
    })?;
    Ok(grammar)
}
