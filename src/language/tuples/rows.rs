//! Changes which rows the non-terminals have. Each derivation keeps its string and its meaning.
//!
//! ```text
//! S(x1 x2 "c" x4) <- A(x1, x2, x3, x4)         S(x1 "c" x2) <- A(x1, x2)
//! A("a", "b", "", "d")                         A("a" "b", "d")
//! ```

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, OrderedSet};
use crate::model::limits::Limit;
use crate::model::tuples::{Part, Row, TupleGrammar, TupleRule};

/// A copy with many rows takes the memory of several, so this many count as one rule.
const ROWS_PER_RULE: usize = 3;

/// The new rows of a non-terminal, each as the old ones that it is made of.
type Layout = Vec<Vec<usize>>;

fn laid_out(rule: &TupleRule, layout: &Layout) -> Vec<Row> {
    layout.iter().map(|old| old.iter().flat_map(|&row| rule.rows[row].iter().copied()).collect()).collect()
}

/// Lets each first row of a layout stand for all that follow it, and leaves the rows out that are in none.
fn renumber<'a>(rows: &mut [Row], layout_of: impl Fn(usize) -> &'a Layout) {
    for parts in rows {
        parts.retain(|part| {
            let Some((argument, row)) = part.source() else { return true };
            let new = layout_of(argument).iter().position(|old| old[0] == row);
            new.map(|new| *part = Part::of(argument, new)).is_some()
        });
    }
}

fn with_layouts(grammar: &TupleGrammar, layouts: &[Layout]) -> Result<TupleGrammar> {
    let rule = |rule: &TupleRule| {
        let mut rows = laid_out(rule, &layouts[rule.lhs]);
        renumber(&mut rows, |argument| &layouts[rule.arguments[argument]]);
        TupleRule { rows, ..rule.clone() }.in_order()
    };
    Ok(grammar.with_rules(grammar.rules.iter().map(rule).collect::<Result<Vec<_>>>()?))
}

/// Drops the rows that are always empty.
pub(crate) fn without_silent(grammar: &TupleGrammar) -> Result<TupleGrammar> {
    let widths = grammar.widths();
    let offsets = widths.iter().scan(0, |next, width| Some(std::mem::replace(next, *next + width))).collect_vec();
    let (mut users, mut with_text) = (vec![Vec::new(); widths.iter().sum()], Vec::new());
    for rule in &grammar.rules {
        for (own, parts) in (offsets[rule.lhs]..).zip(&rule.rows) {
            for part in parts {
                match part.source() {
                    Some((argument, row)) => users[offsets[rule.arguments[argument]] + row].push(own),
                    None => with_text.push(own),
                }
            }
        }
    }
    let audible = graph::reachable(&users, with_text);
    let layout = |(&offset, &width)| (0..width).filter(|row| audible[offset + row]).map(|row| vec![row]).collect();
    with_layouts(grammar, &offsets.iter().zip(&widths).map(layout).collect_vec())
}

/// Drops the rows that are always empty, and joins those that always stand side by side.
pub(crate) fn fewest(source: &TupleGrammar) -> Result<TupleGrammar> {
    let grammar = without_silent(source)?;
    let next = successors_of_rows(&grammar);
    let layout = |next: &Vec<Option<usize>>| {
        let firsts = (0..next.len()).filter(|&row| !next.contains(&Some(row)));
        firsts.map(|first| std::iter::successors(Some(first), |&row| next[row]).collect()).collect()
    };
    with_layouts(&grammar, &next.iter().map(layout).collect_vec())
}

/// For each row of each non-terminal, its own row that follows it in every derivation.
///
/// The first use of a non-terminal, top-down, gives a guess. Guesses that some use refutes are dropped until none is.
fn successors_of_rows(grammar: &TupleGrammar) -> Vec<Vec<Option<usize>>> {
    let (by_lhs, widths) = (grammar.by_lhs(), grammar.widths());
    let mut next: Vec<Option<Vec<Option<usize>>>> = vec![None; widths.len()];
    next[grammar.start] = Some(vec![None; widths[grammar.start]]);
    let mut changed = vec![grammar.start];
    while let Some(lhs) = changed.pop() {
        for rule in &by_lhs[lhs] {
            let own = next[lhs].clone().unwrap_or_default();
            let mut seen = rule.arguments.iter().map(|&nt| vec![None; widths[nt]]).collect_vec();
            for (row, parts) in rule.rows.iter().enumerate() {
                let later = std::iter::successors(own[row], |&row| own[row]).flat_map(|row| &rule.rows[row]).take(1);
                for (first, second) in parts.iter().chain(later).map(|part| part.source()).tuple_windows() {
                    if let Some(((argument, row), (_, following))) = first.zip(second).filter(|(a, b)| a.0 == b.0) {
                        seen[argument][row] = Some(following);
                    }
                }
            }
            for (&nt, seen) in rule.arguments.iter().zip(seen) {
                let known = next[nt].as_ref().unwrap_or(&seen);
                let agreed =
                    Some(known.iter().zip(&seen).map(|(known, seen)| known.filter(|_| known == seen)).collect());
                if next[nt] != agreed {
                    next[nt] = agreed;
                    changed.push(nt);
                }
            }
        }
    }
    next.into_iter().map(Option::unwrap_or_default).collect()
}

/// Gives a non-terminal one copy for each way in which its rows are used. A copy has its rows in the order in
/// which they are heard, with those joined that stand side by side. So the result does not depend on how the
/// rows were numbered.
pub(crate) fn as_used(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    specialized(grammar, budget, |rows, argument| {
        let of_argument = |part: &Part| part.source().filter(|source| source.0 == argument).map(|source| source.1);
        let runs = rows.iter().flat_map(|parts| parts.split(|part| of_argument(part).is_none()));
        runs.filter(|run| !run.is_empty()).map(|run| run.iter().filter_map(of_argument).collect()).collect()
    })
}

/// For a grammar whose rules may leave rows of their arguments unused: copies without those rows.
pub(crate) fn without_erased(grammar: &TupleGrammar, budget: &Budget) -> Result<TupleGrammar> {
    specialized(grammar, budget, |rows, argument| {
        let used = rows.iter().flatten().filter_map(|part| part.source()).filter(|source| source.0 == argument);
        used.map(|(_, row)| vec![row]).sorted().collect()
    })
}

/// Makes the copies top-down. `layout_of` says how some rows use an argument.
fn specialized(
    grammar: &TupleGrammar,
    budget: &Budget,
    layout_of: impl Fn(&[Row], usize) -> Layout,
) -> Result<TupleGrammar> {
    let by_lhs = grammar.by_lhs();
    let whole: Layout = (0..grammar.widths()[grammar.start]).map(|row| vec![row]).collect();
    let mut copies = OrderedSet::from_iter([(grammar.start, whole)]);
    let (mut rules, mut next, mut work) = (Vec::new(), 0, 0);
    while let Some((nt, layout)) = copies.get_index(next).cloned() {
        for rule in &by_lhs[nt] {
            let mut rows = laid_out(rule, &layout);
            let layouts = (0..rule.arguments.len()).map(|argument| layout_of(&rows, argument)).collect_vec();
            renumber(&mut rows, |argument| &layouts[argument]);
            let copy = |(&nt, layout)| Nt::new(copies.insert_full((nt, layout)).0);
            let arguments = rule.arguments.iter().zip(layouts).map(copy).collect();
            rules.push(TupleRule { lhs: Nt::new(next), arguments, rows, meaning: rule.meaning.clone() }.in_order()?);
        }
        work += by_lhs[nt].len() * layout.len().div_ceil(ROWS_PER_RULE).max(1);
        budget.check(Limit::Rules, work)?;
        next += 1;
    }
    // Later copies get a number that no name of the grammar has.
    let (mut taken, mut names, mut named) = (grammar.names.clone(), Names::default(), FxHashSet::default());
    for &(nt, _) in &copies {
        let name = if named.insert(nt) { nt } else { taken.fresh(&grammar.names[nt]) };
        names.intern(&taken[name]);
    }
    let mut copied = TupleGrammar {
        names,
        rules,
        start: Nt::new(0),
        terminals: grammar.terminals.clone(),
        join: grammar.join.clone(),
    };
    copied.trim();
    Ok(copied)
}

#[cfg(test)]
mod tests {
    use super::super::tests::{grammar, rules};
    use super::*;

    #[test]
    fn rows_are_joined_through_a_recursion() {
        let source =
            grammar("S(x y 'c' z w) <- A(x, y, z, w)\nA('a' x, y 'b', z, w) <- A(x, y, z, w)\nA('', '', '', 'd')");
        let wanted = [r#"S(x1 "c" x2) <- A(x1, x2)"#, r#"A("a" x1 "b", x2) <- A(x1, x2)"#, r#"A("", "d")"#];
        assert_eq!(rules(&fewest(&source).unwrap()), wanted);
    }

    #[test]
    fn rows_that_text_parts_further_down_stay_apart() {
        let source = grammar("S(x y) <- A(x, y)\nA('a' x, 'a' y) <- A(x, y)\nA('', '')");
        assert_eq!(rules(&fewest(&source).unwrap()), rules(&source));
    }

    #[test]
    fn the_numbering_of_rows_makes_no_difference_to_their_copies() {
        let used = |text| rules(&as_used(&grammar(text), &Budget::default()).unwrap());
        assert_eq!(used("S(x 'c' y) <- A(x, y)\nA('a', 'b')"), used("S(y 'c' x) <- A(x, y)\nA('b', 'a')"));
    }
}
