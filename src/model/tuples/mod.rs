//! Multiple context-free grammars: a non-terminal derives a tuple of strings, its *rows*.
//!
//! ```text
//! S(x1 x2) <- Copy(x1, x2)        Copy("a" x1, "a" x2) <- Copy(x1, x2)        Copy("", "")
//! ```

mod print;
pub(crate) mod skeleton;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, OrderedSet, Terminal};
use crate::model::meaning::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Text(Terminal),
    Row { argument: u32, row: u32 },
}

impl Part {
    pub fn of(argument: usize, row: usize) -> Self {
        Self::Row { argument: argument as u32, row: row as u32 }
    }

    /// The argument and its row, unless it is text.
    pub fn source(self) -> Option<(usize, usize)> {
        match self {
            Self::Row { argument, row } => Some((argument as usize, row as usize)),
            Self::Text(_) => None,
        }
    }
}

pub(crate) type Row = SmallVec<[Part; 2]>;

/// Every row of every argument is used exactly once. The slots of the meaning are the arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TupleRule {
    pub lhs: Nt,
    pub arguments: Vec<Nt>,
    pub rows: Vec<Row>,
    pub meaning: Term,
}

impl TupleRule {
    /// The rule that hands up the rows of `narrow`, and its meaning if the grammar has meanings.
    pub fn link(wide: Nt, narrow: Nt, width: usize, meanings: bool) -> Self {
        let rows = (0..width).map(|row| Row::from_slice(&[Part::of(0, row)])).collect();
        Self { lhs: wide, arguments: vec![narrow], rows, meaning: Term::passed_on(meanings) }
    }

    pub fn parts(&self) -> impl Iterator<Item = Part> + Clone {
        self.rows.iter().flatten().copied()
    }

    pub fn has_text(&self) -> bool {
        self.parts().any(|part| part.source().is_none())
    }

    /// Whether it hands up the rows of its one argument as they are.
    pub fn keeps_rows(&self) -> bool {
        self.arguments.len() == 1 && self.rows.iter().enumerate().all(|(at, row)| row[..] == [Part::of(0, at)])
    }

    /// The same rule with its arguments in the order in which they are first heard. One without rows
    /// comes last, and is left out unless the meaning needs it.
    pub fn in_order(mut self) -> Result<Self> {
        let heard = || self.parts().filter_map(|part| Some(part.source()?.0));
        if heard().eq(0..self.arguments.len()) {
            return Ok(self);
        }
        let meant = (0..self.arguments.len()).filter(|&argument| self.meaning.uses(|slot| slot == argument));
        let order: OrderedSet<usize> = heard().chain(meant).collect();
        let place = |argument: usize| order.get_index_of(&argument).expect("it is heard or meant");
        for part in self.rows.iter_mut().flatten() {
            *part = part.source().map_or(*part, |(argument, row)| Part::of(place(argument), row));
        }
        let arguments = order.iter().map(|&argument| self.arguments[argument]).collect();
        Ok(Self { arguments, meaning: self.meaning.renumber(place)?, ..self })
    }

    /// The context-free rule of one with at most one row.
    pub fn into_rule(self) -> Result<Rule> {
        let rule = self.in_order()?;
        let heard = rule.parts().map(|part| match part {
            Part::Text(terminal) => Symbol::Terminal(terminal),
            Part::Row { argument, .. } => Symbol::Nt(rule.arguments[argument as usize]),
        });
        let silent = rule.arguments[rule.parts().filter_map(Part::source).count()..].iter().copied().map(Symbol::Nt);
        Ok(Rule::new(rule.lhs, heard.chain(silent).collect(), rule.meaning))
    }

    /// The rule with `inner` in the place of its argument number `at`.
    pub fn with_inlined(&self, at: usize, inner: &Self) -> Result<Self> {
        let width = inner.arguments.len();
        let shifted = |part: &Part| part.source().map_or(*part, |(argument, row)| Part::of(at + argument, row));
        let replaced = |part: &Part| -> Row {
            match part.source() {
                Some((argument, row)) if argument == at => inner.rows[row].iter().map(shifted).collect(),
                Some((argument, row)) if argument > at => Row::from_slice(&[Part::of(argument + width - 1, row)]),
                _ => Row::from_slice(&[*part]),
            }
        };
        Ok(Self {
            lhs: self.lhs,
            arguments: [&self.arguments[..at], &inner.arguments, &self.arguments[at + 1..]].concat(),
            rows: self.rows.iter().map(|row| row.iter().flat_map(replaced).collect()).collect(),
            meaning: self.meaning.inline(at, &inner.meaning, width)?,
        })
    }
}

/// All rules of a non-terminal have as many rows, which may be none. The start has at most one.
#[derive(Clone, Debug, Default)]
pub(crate) struct TupleGrammar {
    pub names: Names<Nt>,
    pub terminals: Names<Terminal>,
    pub rules: Vec<TupleRule>,
    pub start: Nt,
    pub join: String,
}

impl TupleGrammar {
    pub fn of_grammar(grammar: &Grammar) -> Self {
        let rule = |rule: &Rule| {
            let mut arguments = Vec::new();
            let row = rule.rhs.iter().map(|symbol| match *symbol {
                Symbol::Terminal(terminal) => Part::Text(terminal),
                Symbol::Nt(nt) => {
                    arguments.push(nt);
                    Part::of(arguments.len() - 1, 0)
                }
            });
            TupleRule { lhs: rule.lhs, rows: vec![row.collect()], arguments, meaning: rule.meaning.clone() }
        };
        let Grammar { names, terminals, start, join, .. } = grammar;
        let rules = grammar.rules.iter().map(rule).collect();
        Self { names: names.clone(), terminals: terminals.clone(), rules, start: *start, join: join.clone() }
    }

    /// The same rules as a context-free grammar, unless some non-terminal has several rows.
    pub fn as_grammar(&self) -> Result<Option<Grammar>> {
        if self.rules.iter().any(|rule| rule.rows.len() > 1) {
            return Ok(None);
        }
        let mut grammar = Grammar {
            names: self.names.clone(),
            terminals: self.terminals.clone(),
            rules: self.rules.iter().cloned().map(TupleRule::into_rule).collect::<Result<_>>()?,
            start: self.start,
            join: self.join.clone(),
            ..Grammar::default()
        };
        grammar.trim();
        Ok(Some(grammar))
    }

    pub fn has_meanings(&self) -> bool {
        self.rules.iter().any(|rule| !rule.meaning.is_nothing())
    }

    pub fn without_meanings(&self) -> Self {
        let mut grammar = self.clone();
        grammar.rules.iter_mut().for_each(|rule| rule.meaning = Term::Nothing);
        grammar
    }

    /// This grammar's names with other rules, each once, and trimmed.
    pub fn with_rules(&self, rules: impl IntoIterator<Item = TupleRule>) -> Self {
        let rules: OrderedSet<TupleRule> = rules.into_iter().collect();
        let (names, terminals, join) = (self.names.clone(), self.terminals.clone(), self.join.clone());
        let mut grammar = Self { names, terminals, rules: rules.into_iter().collect(), start: self.start, join };
        grammar.trim();
        grammar
    }

    /// The rules of each non-terminal.
    pub fn by_lhs(&self) -> Vec<Vec<&TupleRule>> {
        let mut table = vec![Vec::new(); self.names.len()];
        self.rules.iter().for_each(|rule| table[rule.lhs].push(rule));
        table
    }

    /// For each non-terminal, the arguments of its rules.
    pub fn successors(&self) -> Vec<Vec<usize>> {
        let mut table = vec![Vec::new(); self.names.len()];
        self.rules.iter().for_each(|rule| table[rule.lhs].extend(rule.arguments.iter().map(|nt| nt.index())));
        table
    }

    /// The number of rows of each non-terminal.
    pub fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.names.len()];
        self.rules.iter().for_each(|rule| widths[rule.lhs] = rule.rows.len());
        widths
    }

    /// Drops the rules that take part in no derivation of a string.
    pub fn trim(&mut self) {
        let clauses = self.rules.iter().map(|rule| (rule.lhs.index(), rule.arguments.iter().map(|nt| nt.index())));
        let productive = graph::derivable(self.names.len(), clauses);
        self.rules.retain(|rule| rule.arguments.iter().all(|&nt| productive[nt]));
        let reached = graph::reachable(&self.successors(), [self.start.index()]);
        self.rules.retain(|rule| reached[rule.lhs]);
    }

    /// The same grammar with one empty row for each non-terminal that has none, for whatever needs a row to select.
    pub fn padded(&self) -> Self {
        let (widths, mut grammar) = (self.widths(), self.clone());
        for rule in &mut grammar.rules {
            rule.rows.resize(rule.rows.len().max(1), Row::new());
            let silent = rule.arguments.iter().positions(|&nt| widths[nt] == 0);
            rule.rows[0].insert_many(0, silent.rev().map(|argument| Part::of(argument, 0)));
        }
        grammar
    }

    /// The context-free grammar of what `root` derives, unless it reaches a non-terminal with several rows.
    pub fn part_below(&self, root: Nt) -> Result<Option<Grammar>> {
        let mut part = Self { start: root, ..self.clone() };
        part.trim();
        part.as_grammar()
    }

    /// The grammar in which `root`, which has one row, derives what `part` does. The two join by the same text.
    pub fn with_part(&self, root: Nt, part: &Grammar) -> Self {
        let (mut grammar, mut part) = (self.clone(), Self::of_grammar(part));
        part.trim();
        // After trimming, no rule mentions a non-terminal that has none, so those need no name.
        let by_lhs = part.by_lhs();
        let renamed = |(nt, name): (Nt, &str)| {
            if nt == part.start || by_lhs[nt].is_empty() { root } else { grammar.names.fresh(name) }
        };
        let names = part.names.iter().map(renamed).collect_vec();
        grammar.rules.retain(|rule| rule.lhs != root);
        for mut rule in part.rules.iter().cloned() {
            std::iter::once(&mut rule.lhs).chain(&mut rule.arguments).for_each(|nt| *nt = names[*nt]);
            for piece in rule.rows.iter_mut().flatten() {
                if let Part::Text(terminal) = piece {
                    *terminal = grammar.terminals.intern(&part.terminals[*terminal]);
                }
            }
            grammar.rules.push(rule);
        }
        grammar.trim();
        grammar
    }
}
