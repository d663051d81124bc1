//! A multiple context-free grammar as the context-free grammar of its derivations.
//!
//! Each rule becomes one terminal, which stands for its rows, followed by its arguments. A rule that only
//! hands up its argument's rows needs no terminal. A string of the skeleton is a derivation in Polish
//! notation, so it settles the tuple. Whatever keeps the skeleton's strings thus keeps the grammar's.
//!
//! ```text
//! Copy("a" x1, "a" x2) <- Copy(x1, x2)        Copy -> "0." Copy
//! ```

use itertools::Itertools;

use super::{Part, Row, TupleGrammar, TupleRule};
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, OrderedSet, Terminal};

/// What the terminals of some skeletons stand for. The grammars must join by the same text.
#[derive(Default)]
pub(crate) struct Patterns {
    /// Rows in which no two texts stand side by side, and the number of arguments.
    patterns: OrderedSet<(Vec<Row>, usize)>,
    texts: Names<Terminal>,
}

impl Patterns {
    pub fn skeleton(&mut self, grammar: &TupleGrammar) -> Grammar {
        let rule = |rule: &TupleRule| {
            let pattern = (!rule.keeps_rows()).then(|| {
                let rows = rule.rows.iter().map(|row| self.with_runs_joined(row, grammar)).collect();
                Symbol::Terminal(Terminal::new(self.patterns.insert_full((rows, rule.arguments.len())).0))
            });
            let rhs = pattern.into_iter().chain(rule.arguments.iter().copied().map(Symbol::Nt));
            Rule::new(rule.lhs, rhs.collect(), rule.meaning.clone())
        };
        let rules = grammar.rules.iter().map(rule).collect();
        let mut terminals = Names::default();
        for number in 0..self.patterns.len() {
            terminals.intern(&format!("{number}."));
        }
        Grammar { names: grammar.names.clone(), terminals, rules, start: grammar.start, ..Grammar::default() }
    }

    fn with_runs_joined(&mut self, row: &Row, grammar: &TupleGrammar) -> Row {
        let text = |part: &Part| if let Part::Text(text) = part { Some(&grammar.terminals[*text]) } else { None };
        let runs = row.chunk_by(|a, b| a.source().is_none() && b.source().is_none());
        let part = |run: &[Part]| match run[0] {
            Part::Text(_) => Part::Text(self.texts.intern(&run.iter().filter_map(text).join(&grammar.join))),
            row => row,
        };
        runs.map(part).collect()
    }

    /// The grammar of a skeleton whose rules are still a link, or one terminal with its arguments.
    pub fn grammar(&self, skeleton: &Grammar, join: &str) -> TupleGrammar {
        let pattern = |rule: &Rule| match rule.rhs[0] {
            Symbol::Terminal(terminal) => Some(&self.patterns[terminal.index()].0),
            Symbol::Nt(_) => None,
        };
        // A link has as many rows as the rules that it leads to.
        let mut links = vec![Vec::new(); skeleton.names.len()];
        for rule in skeleton.rules.iter().filter(|rule| pattern(rule).is_none()) {
            rule.slots().for_each(|narrow| links[narrow].push(rule.lhs.index()));
        }
        let mut widths = vec![0; links.len()];
        let by_width = skeleton.rules.iter().filter_map(|rule| Some((pattern(rule)?.len(), rule.lhs.index())));
        for (width, roots) in by_width.into_group_map() {
            graph::reachable(&links, roots).into_iter().positions(|is| is).for_each(|nt| widths[nt] = width);
        }
        let kept = |nt: Nt| TupleRule::link(nt, nt, widths[nt], false).rows;
        let rules = skeleton.rules.iter().map(|rule| TupleRule {
            lhs: rule.lhs,
            arguments: rule.slots().collect(),
            rows: pattern(rule).cloned().unwrap_or_else(|| kept(rule.lhs)),
            meaning: rule.meaning.clone(),
        });
        let (names, terminals) = (skeleton.names.clone(), self.texts.clone());
        TupleGrammar { names, terminals, rules: rules.collect(), start: skeleton.start, join: join.to_owned() }
    }
}
