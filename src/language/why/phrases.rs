//! Finds every stretch of a string that some non-terminal derives, from the right to the left.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Found, Sentence};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::Nt;
use crate::model::limits::Limit;

pub(super) fn find(grammar: &Grammar, sentence: &Sentence, found: &mut Vec<Found>, budget: &Budget) -> Result<()> {
    let texts = grammar.terminals.iter().map(|(_, text)| sentence.spelled(text)).collect_vec();
    let is_there = texts.iter().map(|text| sentence.text.contains(text)).collect_vec();
    let may_fit =
        |rule: &&Rule| rule.rhs.iter().all(|symbol| !matches!(*symbol, Symbol::Terminal(own) if !is_there[own]));
    let rules = grammar.rules.iter().filter(may_fit).collect_vec();
    let (mut ends, mut work): (FxHashMap<(usize, Nt), BTreeSet<usize>>, usize) = (FxHashMap::default(), 0);
    let starts = sentence.text.char_indices().map(|(at, _)| at).chain([sentence.text.len()]);
    for start in starts.rev().filter(|&at| at == sentence.text.len() || sentence.text[at..].starts_with(&sentence.join))
    {
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for rule in &rules {
                let mut reached = vec![start];
                for &symbol in &rule.rhs {
                    work += reached.len();
                    let after = |at: usize| match symbol {
                        Symbol::Terminal(own) if sentence.text[at..].starts_with(&texts[own]) => {
                            vec![at + texts[own].len()]
                        }
                        Symbol::Terminal(_) => Vec::new(),
                        Symbol::Nt(nt) => ends.get(&(at, nt)).into_iter().flatten().copied().collect(),
                    };
                    reached = reached.into_iter().flat_map(after).unique().collect();
                }
                for end in reached {
                    if ends.entry((start, rule.lhs)).or_default().insert(end) {
                        grew = true;
                        let name = grammar.names[rule.lhs].to_owned();
                        found.push(Found { stretches: std::iter::once(start..end).collect(), movers: 0, name });
                    }
                }
            }
            budget.check(Limit::States, found.len() + work / TRIES_PER_STATE)?;
        }
    }
    Ok(())
}

/// A symbol that is tried takes time but no memory, so this many count as one entry of a chart.
const TRIES_PER_STATE: usize = 8;
