//! Chooses which row of each non-terminal is the string of its head, and whether that moves too.
//!
//! A head that stays can be the complement of the next item, as in `the :: =N D`. One that moves can go anywhere in
//! the next rule. The choice is a local search over an estimate of the items, in halves: an item that rules share counts one.

use itertools::Itertools;

use crate::model::tuples::{Part, Row, TupleGrammar, TupleRule};

const OWN_ITEM: usize = 2;
const SHARED_ITEM: usize = 1;
const SWEEPS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Head {
    pub row: usize,
    pub moves: bool,
}

/// Whether a row is just one row of an argument that has several.
fn is_handed_up(row: &Row, rule: &TupleRule, widths: &[usize]) -> Option<(usize, usize)> {
    let [part] = row[..] else { return None };
    part.source().filter(|&(argument, _)| widths[rule.arguments[argument]] > 1)
}

/// The runs of text that need an item of their own, since something that `may_follow` does not allow is behind them.
fn inner_texts(row: &Row, may_follow: impl Fn(Part) -> bool) -> usize {
    let front = match row.split_last() {
        Some((&last, front)) if last.source().is_some() && may_follow(last) => front,
        _ => row,
    };
    front.iter().tuple_windows().filter(|(a, b)| a.source().is_none() && b.source().is_some()).count()
}

/// The cost of a rule before heads are chosen.
pub(super) fn estimate(rule: &TupleRule, widths: &[usize]) -> usize {
    let built = rule.rows.iter().filter(|row| is_handed_up(row, rule, widths).is_none()).count().max(1);
    let wide = rule.arguments.iter().filter(|&&nt| widths[nt] > 1).count();
    let texts: usize = rule.rows.iter().map(|row| inner_texts(row, |_| wide == 0)).sum();
    OWN_ITEM * (built + wide.saturating_sub(1)) + SHARED_ITEM * texts
}

fn cost(rule: &TupleRule, heads: &[Head], widths: &[usize]) -> usize {
    let stays = |(argument, row): (usize, usize)| heads[rule.arguments[argument]] == Head { row, moves: false };
    let wide = rule.arguments.iter().positions(|&nt| widths[nt] > 1).collect_vec();
    let is_complement =
        |part: Part| part.source().is_some_and(|own| stays(own) && wide.first().is_none_or(|&first| first == own.0));
    let is_built =
        |&(at, row): &(usize, &Row)| at == heads[rule.lhs].row || is_handed_up(row, rule, widths).is_none_or(stays);
    let built = rule.rows.iter().enumerate().filter(is_built).count();
    let complement =
        rule.rows.iter().position(|row| !wide.is_empty() && row.last().copied().is_some_and(is_complement));
    let staying = wide.iter().filter(|&&argument| !heads[rule.arguments[argument]].moves).count();
    // The complement is selected first and the head is built last, so between the two it has to move.
    let is_parked = built > 1 && complement == Some(heads[rule.lhs].row);
    let texts: usize = rule.rows.iter().map(|row| inner_texts(row, is_complement)).sum();
    OWN_ITEM * (built + usize::from(is_parked)) + SHARED_ITEM * (texts + staying - usize::from(complement.is_some()))
}

/// With `all_move`, no head of a non-terminal with several rows stays.
pub(super) fn choose(grammar: &TupleGrammar, all_move: bool) -> Vec<Head> {
    let widths = grammar.widths();
    let mut heads = widths.iter().map(|&width| Head { row: 0, moves: width > 1 }).collect_vec();
    let mut touching = vec![Vec::new(); widths.len()];
    for rule in &grammar.rules {
        rule.arguments.iter().chain([&rule.lhs]).unique().for_each(|&nt| touching[nt].push(rule));
    }
    let wide = widths.iter().positions(|&width| width > 1).collect_vec();
    for (_, &nt) in itertools::iproduct!(0..SWEEPS, &wide) {
        let choices = itertools::iproduct!([all_move, true], 0..widths[nt]).map(|(moves, row)| Head { row, moves });
        let best = choices.min_by_key(|&head| {
            heads[nt] = head;
            touching[nt].iter().map(|rule| cost(rule, &heads, &widths)).sum::<usize>()
        });
        heads[nt] = best.expect("it has rows");
    }
    heads
}
