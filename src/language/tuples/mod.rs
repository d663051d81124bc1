//! Rewrites of multiple context-free grammars that keep their strings and meanings.
//!
//! [`rows`] changes which rows a non-terminal has, and [`inline`] puts rules in the place of non-terminals.
//! Both the optimizer and the verifier use them, and the random tests check them against a plain enumerator.

pub(crate) mod hoist;
pub(crate) mod inline;
pub(crate) mod rows;

use itertools::Itertools;

use super::derive::mcfg::Origin;
use super::derive::states::States;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::{Id, Names, Nt, ids};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::{TupleGrammar, TupleRule};

impl Content {
    /// The grammar, or the feature states of the lexicon, with their meanings.
    pub(crate) fn tuples(&self, budget: &Budget) -> Result<TupleGrammar> {
        Ok(match self {
            Self::Grammar { grammar, .. } => TupleGrammar::of_grammar(grammar),
            Self::Tuples { grammar, .. } => grammar.clone(),
            Self::Lexicon(lexicon) => of_states(&States::of(lexicon, budget)?, true),
        })
    }
}

/// What a state's name has behind its category while it has yet to select.
const UNFINISHED: &str = "needs";

/// The feature states of a lexicon as a grammar, with a rule for each item and each merge.
pub(crate) fn of_states(states: &States<'_>, meanings: bool) -> TupleGrammar {
    let (mcfg, meanings) = (&states.mcfg, meanings && states.lexicon.has_meanings());
    let rules = mcfg.productions.iter().map(|production| TupleRule {
        lhs: production.lhs,
        arguments: production.arguments.to_vec(),
        rows: production.rows.to_vec(),
        meaning: match production.origin {
            _ if !meanings => Term::Nothing,
            Origin::Item(index) => states.lexicon.items[index].meaning.clone(),
            Origin::Whole => Term::Slot(0),
            _ => Term::slot_applied(0, 1),
        },
    });
    let (terminals, join) = (mcfg.terminals.clone(), mcfg.join.clone());
    TupleGrammar { names: names_of(states), terminals, rules: rules.collect(), start: mcfg.start, join }
}

/// A category's name goes to its widest phrase, if it has no bare one. Other states add their licensees.
fn names_of(states: &States<'_>) -> Names<Nt> {
    let States { lexicon, shapes, mcfg } = states;
    let rank = |&state: &Nt| match shapes.get(state.index()) {
        _ if mcfg.by_lhs[state].is_empty() => (3, 0),
        Some(shape) if shape.is_phrase() => (1, usize::MAX - mcfg.audible_rows[state]),
        Some(_) => (2, 0),
        None => (0, 0),
    };
    let (mut taken, mut chosen) = (Names::<Nt>::default(), vec![Nt::default(); mcfg.by_lhs.len()]);
    let is_bare = |state: Nt| shapes.get(state.index()).is_some_and(|shape| shape.foremost_licensees().count() == 0);
    let order = ids::<Nt>(chosen.len()).sorted_by_key(|state| (rank(state).0, !is_bare(*state), rank(state).1));
    // Plain names are given out first, so that no longer one takes the place of a category's.
    let (plain, others): (Vec<Nt>, Vec<Nt>) = order.partition(|&state| {
        let category = &lexicon.categories[shapes.get(state.index()).map_or(lexicon.start, |shape| shape.category())];
        let is_first = rank(&state).0 < 2 && taken.get(category).is_none();
        if is_first {
            chosen[state] = taken.intern(category);
        }
        is_first
    });
    debug_assert_eq!(plain.len(), taken.len());
    for state in others {
        let Some(shape) = shapes.get(state.index()).filter(|_| !mcfg.by_lhs[state].is_empty()) else {
            chosen[state] = taken.fresh("unused");
            continue;
        };
        let needed = shape.head.features[0].selector().map(|selected| [UNFINISHED, &lexicon.categories[selected]]);
        let licensees = shape.chains().flat_map(|chain| chain.features).filter_map(|feature| feature.licensee());
        let words = itertools::chain!(
            [&lexicon.categories[shape.category()]],
            licensees.map(|licensee| &lexicon.licensees[licensee]),
            needed.into_iter().flatten()
        );
        chosen[state] = taken.fresh(&words.into_iter().join("_"));
    }
    let mut names = Names::default();
    for name in chosen {
        names.intern(&taken[name]);
    }
    names
}

/// A context-free grammar with the same strings and meanings, unless several rows grow in one recursion.
/// The non-terminals that `also` picks are unfolded with those that have several rows.
pub(crate) fn context_free(
    source: &TupleGrammar,
    also: impl Fn(Nt) -> bool,
    budget: &Budget,
) -> Result<Option<Grammar>> {
    let grammar = rows::fewest(source)?;
    let widths = grammar.widths();
    let chosen = ids::<Nt>(widths.len()).map(|nt| nt != grammar.start && (widths[nt] > 1 || also(nt))).collect_vec();
    if inline::grows(&grammar.rules, &chosen, &widths.iter().map(|&width| width > 0).collect_vec()) {
        return Ok(None);
    }
    grammar.with_rules(inline::unfolded(&grammar.rules, &chosen, Limit::Rules, budget)?).as_grammar()
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    pub(crate) fn grammar(text: &str) -> TupleGrammar {
        crate::Document::from_text(text, &Default::default()).unwrap().content.tuples(&Budget::default()).unwrap()
    }

    pub(crate) fn rules(grammar: &TupleGrammar) -> Vec<String> {
        grammar.to_string().lines().skip(3).map(str::to_owned).collect()
    }

    #[test]
    fn only_rows_that_grow_apart_have_no_context_free_grammar() {
        let unfolded = |text: &str| context_free(&grammar(text), |_| false, &Budget::default()).unwrap();
        let pairs = "S(x 'c' y) <- A(x, y)\nA('a', 'b')\n";
        assert_eq!(unfolded(&format!("{pairs}A(y, x) <- A(x, y)")).unwrap().rules.len(), 2);
        assert!(unfolded(&format!("{pairs}A(x 'a', y) <- A(x, y)")).is_none());
    }
}
