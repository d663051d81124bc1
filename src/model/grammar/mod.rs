//! The IR that every notation lowers to: a context-free grammar with categories and meanings.

pub(crate) mod print;
pub(crate) mod share;
pub(crate) mod simplify;

use crate::model::graph::{self, Components};
use crate::model::ids::{Category, Id, Names, Nt, OrderedSet, Terminal};
use crate::model::meaning::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(Terminal),
    Nt(Nt),
}

impl Symbol {
    pub fn nt(self) -> Option<Nt> {
        match self {
            Self::Nt(nt) => Some(nt),
            Self::Terminal(_) => None,
        }
    }

    pub fn map_nt(self, change: impl FnOnce(Nt) -> Nt) -> Self {
        self.nt().map_or(self, |nt| Self::Nt(change(nt)))
    }
}

/// `lhs -> rhs`. The paper calls the right side the rule's *word*.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule {
    pub lhs: Nt,
    pub rhs: Vec<Symbol>,
    pub category: Option<Category>,
    pub meaning: Term,
}

/// A right side with its meaning: what rules must share to become one item.
pub(crate) type Word<'a> = (&'a [Symbol], &'a Term);

impl Rule {
    pub fn new(lhs: Nt, rhs: Vec<Symbol>, meaning: Term) -> Self {
        Self { lhs, rhs, category: None, meaning }
    }

    /// The rule `wide -> narrow`, which passes the meaning on if the grammar has meanings.
    pub fn link(wide: Nt, narrow: Nt, meanings: bool) -> Self {
        Self::new(wide, vec![Symbol::Nt(narrow)], Term::passed_on(meanings))
    }

    /// The lone non-terminal on the right, if the rule only passes it on.
    pub fn linked(&self, meanings: bool) -> Option<Nt> {
        match self.rhs[..] {
            [Symbol::Nt(nt)] if !meanings || self.meaning == Term::Slot(0) => Some(nt),
            _ => None,
        }
    }

    pub fn word(&self) -> Word<'_> {
        (&self.rhs, &self.meaning)
    }

    /// The non-terminals on the right, in order.
    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Nt> + Clone {
        self.rhs.iter().filter_map(|symbol| symbol.nt())
    }
}

/// A string of the language is a derivation's terminals with `join` between them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Grammar {
    pub names: Names<Nt>,
    pub terminals: Names<Terminal>,
    pub categories: Names<Category>,
    pub rules: Vec<Rule>,
    pub start: Nt,
    pub join: String,
}

impl Grammar {
    pub fn has_meanings(&self) -> bool {
        self.rules.iter().any(|rule| !rule.meaning.is_nothing())
    }

    /// This grammar's names with other rules.
    pub fn with_rules(&self, rules: Vec<Rule>) -> Self {
        Self {
            names: self.names.clone(),
            terminals: self.terminals.clone(),
            categories: self.categories.clone(),
            rules,
            start: self.start,
            join: self.join.clone(),
        }
    }

    /// The rules of each non-terminal.
    pub fn by_lhs(&self) -> Vec<Vec<&Rule>> {
        let mut table = vec![Vec::new(); self.names.len()];
        for rule in &self.rules {
            table[rule.lhs].push(rule);
        }
        table
    }

    /// For each non-terminal, those in its rules.
    pub fn successors(&self) -> Vec<Vec<usize>> {
        let mut table = vec![Vec::new(); self.names.len()];
        for rule in &self.rules {
            table[rule.lhs].extend(rule.slots().map(Id::index));
        }
        table
    }

    /// Marks the non-terminals that derive some string.
    pub fn productive(&self) -> Vec<bool> {
        let clauses = self.rules.iter().map(|rule| (rule.lhs.index(), rule.slots().map(Id::index)));
        graph::derivable(self.names.len(), clauses)
    }

    /// Drops the rules that take part in no derivation of a string.
    pub fn trim(&mut self) {
        let productive = self.productive();
        self.rules.retain(|rule| rule.slots().all(|nt| productive[nt]));
        let reached = graph::reachable(&self.successors(), [self.start.index()]);
        self.rules.retain(|rule| reached[rule.lhs]);
    }

    /// The same rules without their categories, each once.
    pub fn without_categories(&self) -> Self {
        let mut grammar = self.clone();
        grammar.rules.iter_mut().for_each(|rule| rule.category = None);
        grammar.dedupe();
        grammar
    }

    /// Keeps the first of each set of equal rules.
    pub fn dedupe(&mut self) {
        let distinct: OrderedSet<Rule> = std::mem::take(&mut self.rules).into_iter().collect();
        self.rules.extend(distinct);
    }

    /// For each rule a number that it shares with the rules of the same word, and how many words there are.
    pub fn word_ids(&self) -> (Vec<usize>, usize) {
        let mut words = OrderedSet::with_capacity_and_hasher(self.rules.len(), Default::default());
        let ids = self.rules.iter().map(|rule| words.insert_full(rule.word()).0).collect();
        (ids, words.len())
    }

    /// Each non-terminal's height: one more than any below it, and shared within a recursion.
    pub fn heights(&self) -> (Vec<usize>, Components) {
        let successors = self.successors();
        let components = Components::of(&successors);
        let mut heights = vec![0; self.names.len()];
        for members in &components.members {
            let below = members.iter().flat_map(|&nt| &successors[nt]).map(|&nt| heights[nt]).max();
            for &nt in members {
                heights[nt] = below.unwrap_or(0) + 1;
            }
        }
        (heights, components)
    }

    /// The text of some terminals that stand side by side.
    pub fn spell(&self, run: &[Symbol]) -> String {
        let texts = run.iter().filter_map(|symbol| match symbol {
            Symbol::Terminal(terminal) => Some(&self.terminals[*terminal]),
            Symbol::Nt(_) => None,
        });
        itertools::join(texts, &self.join)
    }
}

/// The terminals in an exponent: its parts between joining texts, if none of them is empty.
pub(crate) fn terminals_in<'a>(exponent: &'a str, join: &str) -> Vec<&'a str> {
    match exponent {
        "" => Vec::new(),
        _ if join.is_empty() || exponent.split(join).any(str::is_empty) => vec![exponent],
        _ => exponent.split(join).collect(),
    }
}
