//! Multiple context-free grammars in the form that is parsed and listed.
//!
//! Lexica and grammars of both kinds lower to it. Rows that are always empty are left out, so most states of a lexicon have one.

use smallvec::{SmallVec, smallvec};

use super::expression::Stays;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, Terminal};
use crate::model::tuples::TupleGrammar;
pub(crate) use crate::model::tuples::{Part, Row};

/// Where a production comes from, which says how to work out its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Origin {
    /// The lexicon's item with this index.
    Item(usize),
    /// The first argument selects the second.
    Merge,
    /// The same, where a mover is pronounced before its last step.
    CovertMerge(Stays),
    /// The first argument adjoins to the second, by the rule with this index.
    Adjunction(usize),
    /// A phrase of the start category is put together from its parts.
    Whole,
    /// The grammar's rule with this index.
    Rule(usize),
    /// The front of a long rule, which hands up the meanings of its slots.
    Front,
}

/// Every row of every argument is used exactly once.
#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub lhs: Nt,
    pub arguments: SmallVec<[Nt; 2]>,
    pub rows: SmallVec<[Row; 1]>,
    pub origin: Origin,
}

/// Every production takes part in some derivation from `start`.
#[derive(Debug)]
pub(crate) struct Mcfg {
    pub productions: Vec<Production>,
    /// For each non-terminal, the indexes of its productions.
    pub by_lhs: Vec<Vec<usize>>,
    /// For each non-terminal, the number of its rows that can hold text. With none, it has one empty row.
    pub audible_rows: Vec<usize>,
    pub start: Nt,
    pub terminals: Names<Terminal>,
    pub join: String,
}

impl Mcfg {
    /// All productions must derive something.
    pub fn new(
        count: usize,
        mut productions: Vec<Production>,
        start: Nt,
        terminals: Names<Terminal>,
        join: &str,
    ) -> Self {
        let reached = graph::reachable(&successors(count, &productions), [start.index()]);
        productions.retain(|production| reached[production.lhs]);
        let audible_rows = drop_silent_rows(count, &mut productions);
        let mut by_lhs = vec![Vec::new(); count];
        for (index, production) in productions.iter().enumerate() {
            by_lhs[production.lhs].push(index);
        }
        Self { productions, by_lhs, audible_rows, start, terminals, join: join.to_owned() }
    }

    /// The grammar must be trimmed.
    pub fn of_grammar(grammar: &Grammar) -> Self {
        let mut count = grammar.names.len();
        let mut productions = Vec::with_capacity(grammar.rules.len());
        for (index, rule) in grammar.rules.iter().enumerate() {
            let mut arguments: SmallVec<[Nt; 2]> = SmallVec::new();
            let mut row = Row::new();
            for symbol in &rule.rhs {
                match *symbol {
                    Symbol::Terminal(terminal) => row.push(Part::Text(terminal)),
                    Symbol::Nt(nt) => {
                        if arguments.len() == 2 {
                            let lhs = Nt::new(count);
                            count += 1;
                            let rows =
                                smallvec![std::mem::replace(&mut row, smallvec![Part::Row { argument: 0, row: 0 }])];
                            let arguments = std::mem::replace(&mut arguments, smallvec![lhs]);
                            productions.push(Production { lhs, arguments, rows, origin: Origin::Front });
                        }
                        row.push(Part::Row { argument: arguments.len() as u32, row: 0 });
                        arguments.push(nt);
                    }
                }
            }
            productions.push(Production {
                lhs: rule.lhs,
                arguments,
                rows: smallvec![row],
                origin: Origin::Rule(index),
            });
        }
        Self::new(count, productions, grammar.start, grammar.terminals.clone(), &grammar.join)
    }

    /// The grammar must be trimmed.
    pub fn of_tuples(grammar: &TupleGrammar) -> Self {
        let TupleGrammar { names, terminals, rules, start, join } = grammar.padded();
        let productions = rules.into_iter().enumerate().map(|(index, rule)| Production {
            lhs: rule.lhs,
            arguments: rule.arguments.into(),
            rows: rule.rows.into(),
            origin: Origin::Rule(index),
        });
        Self::new(names.len(), productions.collect(), start, terminals, &join)
    }

    pub fn successors(&self) -> Vec<Vec<usize>> {
        successors(self.by_lhs.len(), &self.productions)
    }
}

fn successors(count: usize, productions: &[Production]) -> Vec<Vec<usize>> {
    let mut table = vec![Vec::new(); count];
    for production in productions {
        table[production.lhs].extend(production.arguments.iter().map(|nt| nt.index()));
    }
    table
}

/// Numbers all rows of all non-terminals: a non-terminal's first row has the number given for it.
pub(super) fn row_offsets(count: usize, productions: &[Production]) -> Vec<usize> {
    let mut offsets = vec![1; count + 1];
    offsets[0] = 0;
    for production in productions {
        offsets[production.lhs.index() + 1] = production.rows.len();
    }
    for nt in 0..count {
        offsets[nt + 1] += offsets[nt];
    }
    offsets
}

/// Returns how many rows each non-terminal keeps. A silent argument goes to the end of the first row.
fn drop_silent_rows(count: usize, productions: &mut [Production]) -> Vec<usize> {
    let offsets = row_offsets(count, productions);
    let mut users = vec![Vec::new(); offsets[count]];
    let mut with_text = Vec::new();
    for production in &*productions {
        for (row, parts) in (offsets[production.lhs]..).zip(&production.rows) {
            for part in parts {
                match *part {
                    Part::Text(_) => with_text.push(row),
                    Part::Row { argument, row: below } => {
                        users[offsets[production.arguments[argument as usize]] + below as usize].push(row);
                    }
                }
            }
        }
    }
    let audible = graph::reachable(&users, with_text);
    let audible_before =
        |nt: usize, row: usize| audible[offsets[nt]..offsets[nt] + row].iter().filter(|&&is| is).count();
    let kept: Vec<usize> = (0..count).map(|nt| audible_before(nt, offsets[nt + 1] - offsets[nt])).collect();
    for Production { lhs, arguments, rows, .. } in productions {
        let mut flags = audible[offsets[*lhs]..].iter();
        rows.retain(|_| flags.next() == Some(&true));
        for parts in rows.iter_mut() {
            parts.retain(|part| {
                let Part::Row { argument, row } = part else { return true };
                let (nt, old) = (arguments[*argument as usize].index(), *row as usize);
                *row = audible_before(nt, old) as u32;
                audible[offsets[nt] + old]
            });
        }
        if rows.is_empty() {
            rows.push(Row::new());
        }
        let silent = (0..).zip(&*arguments).filter(|(_, nt)| kept[**nt] == 0);
        rows[0].extend(silent.map(|(argument, _)| Part::Row { argument, row: 0 }));
    }
    kept
}
