//! Carries the [structural proof](super::structure) over to multiple context-free grammars.
//!
//! Two grammars are equal if their [skeletons](crate::model::tuples::skeleton) are. Where they are not, both are
//! rewritten in ways that keep their strings and meanings, and compared again. Each try undoes one thing that a
//! compiler does:
//!
//! | rewrite | undoes |
//! |---|---|
//! | rows as they are used | renumbered, joined and silent rows |
//! | inline what only one grammar has a name for | auxiliary items, and inlining |
//! | inline what has one rule | the same, where names were changed |
//! | inline empty rules | an empty item that stands for several movers |
//!
//! Names are only a hint at what to inline, and are not trusted.

use super::structure;
use crate::language::tuples::{inline, rows};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::limits::Limit;
use crate::model::tuples::TupleGrammar;
use crate::model::tuples::skeleton::Patterns;

/// A rewrite may make so many times the rules of the two grammars, and at least so many. One that needs more is on the wrong track.
const GROWTH: usize = 50;
const LEAST_BUDGET: usize = 20_000;

/// Makes one grammar more like the other, which comes second.
type Rewrite = fn(&TupleGrammar, &TupleGrammar, &Budget) -> Result<TupleGrammar>;

const TRIES: [Rewrite; 5] = [
    |grammar, _, _| Ok(grammar.clone()),
    with_shared_names,
    |grammar, _, budget| inline::lone(grammar, budget),
    |grammar, other, budget| inline::lone(&with_shared_names(grammar, other, budget)?, budget),
    |grammar, other, budget| inline::without_empty_rules(&with_shared_names(grammar, other, budget)?, budget),
];

fn with_shared_names(grammar: &TupleGrammar, other: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    let by_lhs = other.by_lhs();
    inline::acyclic(grammar, |nt| other.names.get(&grammar.names[nt]).is_none_or(|nt| by_lhs[nt].is_empty()), budget)
}

/// Whether the two are proved to have the same strings, and with `meanings` the same meanings for each.
pub(crate) fn equal(first: &TupleGrammar, second: &TupleGrammar, meanings: bool, budget: &Budget) -> bool {
    if !meanings && (first.has_meanings() || second.has_meanings()) {
        return equal(&first.without_meanings(), &second.without_meanings(), false, budget);
    }
    let most = (first.rules.len() + second.rules.len()).saturating_mul(GROWTH).max(LEAST_BUDGET);
    let budget = &budget.at_most(Limit::Rules, most);
    let after = |rewrite: Rewrite| -> Result<bool> {
        let (ours, theirs) = (rewrite(first, second, budget)?, rewrite(second, first, budget)?);
        Ok(have_one_skeleton(&normal(&ours, budget)?, &normal(&theirs, budget)?, budget))
    };
    let as_context_free = || Some(match_in_structure(&first.as_grammar().ok()??, &second.as_grammar().ok()??, budget));
    first.join == second.join
        && (have_one_skeleton(first, second, budget)
            || as_context_free() == Some(true)
            || TRIES.into_iter().any(|rewrite| budget.check_stop().and_then(|()| after(rewrite)).unwrap_or(false)))
}

fn normal(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    rows::as_used(&rows::without_silent(grammar)?, budget)
}

fn have_one_skeleton(first: &TupleGrammar, second: &TupleGrammar, budget: &Budget) -> bool {
    let mut patterns = Patterns::default();
    match_in_structure(&patterns.skeleton(first), &patterns.skeleton(second), budget)
}

fn match_in_structure(first: &Grammar, second: &Grammar, budget: &Budget) -> bool {
    structure::equal(first, second, first.has_meanings() || second.has_meanings(), budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar;

    const COPY: &str = "S(x y) <- A(x, y)\nA('a' x, 'a' y) <- A(x, y) => $1 + 1\nA('b', 'c') => 0";

    fn proved(other: &str, meanings: bool) -> bool {
        equal(&grammar(COPY), &grammar(other), meanings, &Budget::default())
    }

    #[test]
    fn names_the_order_of_rows_and_auxiliaries_make_no_difference() {
        let other = "T(y x) <- B(x, y)\nB(x, 'a' y) <- C(x, y)\nC('a' x, y) <- B(x, y) => $1 + 1\nB('c', 'b') => 0";
        assert!(proved(other, true));
    }

    #[test]
    fn another_text_order_or_meaning_is_not_proved() {
        assert!(!proved(&COPY.replace("S(x y)", "S(y x)"), false));
        assert!(!proved(&COPY.replace("'a' y", "y 'a'"), false));
        assert!(!proved(&COPY.replace("'c'", "'b'"), false));
        let counted_twice = COPY.replace("+ 1", "+ 2");
        assert!(proved(&counted_twice, false) && !proved(&counted_twice, true));
    }
}
