//! Parsing strings with a grammar or a lexicon.

use std::sync::OnceLock;

use num_bigint::BigUint;

use crate::language::derive::chart::{ChartParser, Outcome};
use crate::language::derive::derived::DerivedTree;
use crate::language::derive::forest::Choices;
use crate::language::derive::mcfg::{Mcfg, Origin, Part};
use crate::language::derive::states::States;
use crate::language::derive::tree::Tree;
use crate::language::derive::words::Words;
use crate::language::rejection::Rejection;
use crate::language::{tokens, why};
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::TupleGrammar;

/// A complete chart parser. It takes plain text, and finds the terminals in it by itself.
pub struct Parser<'a> {
    chart: ChartParser,
    lexicon: Option<&'a Lexicon>,
    /// The user's own context-free grammar, in whose names a rejection is explained.
    grammar: Option<&'a Grammar>,
    /// The meaning of each item or rule, unless none has one.
    meanings: Option<Vec<Term>>,
    /// Gathered when a rejection is first explained.
    words: OnceLock<Words>,
    budget: Budget,
}

/// What the parser found for one string.
pub struct Parse<'a> {
    parser: &'a Parser<'a>,
    text: String,
    outcome: Outcome,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(content: &'a Content, budget: &Budget) -> Result<Self> {
        match content {
            Content::Grammar { grammar, .. } => {
                Ok(Self { grammar: Some(grammar), ..Self::of_grammar(grammar, budget) })
            }
            Content::Tuples { grammar, .. } => Ok(Self::of_tuples(grammar, budget)),
            Content::Lexicon(lexicon) => Self::of_lexicon(lexicon, budget),
        }
    }

    pub(crate) fn of_grammar(grammar: &Grammar, budget: &Budget) -> Self {
        Self::of_mcfg(Mcfg::of_grammar(grammar), grammar.rules.iter().map(|rule| &rule.meaning), budget)
    }

    pub(crate) fn of_tuples(grammar: &TupleGrammar, budget: &Budget) -> Self {
        Self::of_mcfg(Mcfg::of_tuples(grammar), grammar.rules.iter().map(|rule| &rule.meaning), budget)
    }

    pub(crate) fn of_lexicon(lexicon: &'a Lexicon, budget: &Budget) -> Result<Self> {
        let meanings = lexicon.items.iter().map(|item| &item.meaning);
        Ok(Self { lexicon: Some(lexicon), ..Self::of_mcfg(States::of(lexicon, budget)?.mcfg, meanings, budget) })
    }

    fn of_mcfg<'t>(mcfg: Mcfg, meanings: impl Iterator<Item = &'t Term> + Clone, budget: &Budget) -> Self {
        let meanings = meanings.clone().any(|meaning| !meaning.is_nothing()).then(|| meanings.cloned().collect());
        let (chart, budget) = (ChartParser::new(mcfg, budget), budget.clone());
        Self { chart, lexicon: None, grammar: None, meanings, words: OnceLock::new(), budget }
    }

    /// The same parser, with another budget for each string.
    pub(crate) fn within(mut self, budget: &Budget) -> Self {
        (self.budget, self.chart.budget) = (budget.clone(), budget.clone());
        self
    }

    /// The same parser for text in small letters.
    pub(crate) fn ignoring_case(self) -> Self {
        Self { chart: self.chart.ignoring_case(), ..self }
    }

    pub(crate) fn has_meanings(&self) -> bool {
        self.meanings.is_some()
    }

    /// See [`ChartParser::fronts`].
    pub(crate) fn fronts(&self, text: &str) -> Result<(Vec<usize>, usize)> {
        self.chart.fronts(text)
    }

    pub(crate) fn mcfg(&self) -> &Mcfg {
        &self.chart.mcfg
    }

    /// Parses one string. Composed and decomposed accents are the same to it.
    pub fn parse(&self, text: &str) -> Result<Parse<'_>> {
        Ok(Parse { parser: self, text: text.to_owned(), outcome: self.chart.parse(text)? })
    }
}

impl Parse<'_> {
    /// Whether the string is in the language.
    pub fn is_accepted(&self) -> bool {
        matches!(self.outcome, Outcome::Accepted(_))
    }

    /// For a rejected string, the longest front of it that the parser could read in whole terminals.
    pub fn read_up_to(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Rejected(front) => Some(front),
            Outcome::Accepted(_) => None,
        }
    }

    /// For a rejected string, its first word that no string of the language has. Words are parted by the
    /// joining text, or by white space where there is none.
    pub fn unknown_word(&self) -> Option<String> {
        if self.is_accepted() {
            return None;
        }
        self.parser.words.get_or_init(|| Words::of(&self.parser.chart.mcfg)).first_unknown(&self.text)
    }

    /// For a rejected string: how far it goes right, and what could follow there.
    pub fn rejection(&self) -> Result<Option<Rejection>> {
        let Some(read) = self.read_up_to() else { return Ok(None) };
        Ok(Some(Rejection::new(&self.text, self.parser.chart.continuation(&self.text, read)?, self.unknown_word())))
    }

    /// For a rejected string, some lines that say why: its [rejection](Self::rejection), the largest phrases that its
    /// words build, and for a lexicon the nearest miss. That is a feature with which it would have been derived, or
    /// two movers that break the shortest-move constraint.
    pub fn why(&self) -> Result<Option<String>> {
        let Some(Rejection { reason, .. }) = self.rejection()? else { return Ok(None) };
        let Parser { chart, lexicon, grammar, budget, .. } = self.parser;
        let mut lines = vec![reason];
        if let Some(lexicon) = lexicon {
            lines.extend(why::in_lexicon(lexicon, &chart.mcfg, &self.text, budget)?);
        } else if let Some(grammar) = grammar {
            lines.extend(why::in_grammar(grammar, &self.text, budget)?);
        }
        Ok(Some(lines.join("\n")))
    }

    /// The number of derivations, or `None` if there are infinitely many. They are counted without being listed.
    pub fn derivations(&self) -> Result<Option<BigUint>> {
        match &self.outcome {
            Outcome::Accepted(forest) => forest.count(&self.parser.budget),
            Outcome::Rejected(_) => Ok(Some(BigUint::ZERO)),
        }
    }

    /// Every distinct meaning of the string, as text.
    pub fn meanings(&self) -> Result<Vec<String>> {
        match (&self.outcome, &self.parser.meanings) {
            (Outcome::Accepted(forest), Some(meanings)) => Ok(forest
                .meanings(&self.parser.chart.mcfg, meanings, &self.parser.budget)?
                .iter()
                .map(Term::to_string)
                .collect()),
            _ => Ok(Vec::new()),
        }
    }

    /// An accepted string, cut into the tokens of one derivation. Parted by spaces, they are a string of
    /// whatever is [written with tokens](crate::WriteOptions::tokens) from the same lexicon or grammar.
    ///
    /// A token is a word of an exponent, with `_` for a space and `~` for a hyphen. Other white space,
    /// `_ ~ % + = :` and a leading ε or accent are percent-encoded.
    pub fn tokens(&self) -> Result<Option<Vec<String>>> {
        let Outcome::Accepted(forest) = &self.outcome else { return Ok(None) };
        let mcfg = &self.parser.chart.mcfg;
        let row_of = |node: usize, row: u32| {
            let parts = &mcfg.productions[forest.first_branch(node).production].rows[row as usize];
            parts.iter().rev().map(move |&part| (node, part))
        };
        let (mut found, mut steps) = (Vec::new(), 0);
        let mut todo: Vec<(usize, Part)> = row_of(forest.root, 0).collect();
        while let Some((node, part)) = todo.pop() {
            steps += 1;
            self.parser.budget.check(Limit::States, steps)?;
            match part {
                Part::Text(terminal) => found.extend(tokens::of(&mcfg.terminals[terminal], &mcfg.join)),
                Part::Row { argument, row } => {
                    todo.extend(row_of(forest.first_branch(node).children[argument as usize], row));
                }
            }
        }
        Ok(Some(found))
    }

    /// One derivation, if a lexicon accepted the string. With `fold`, the steps of adapters and links are left out.
    pub fn tree(&self, fold: bool) -> Result<Option<Tree>> {
        Ok(self.trees(fold, 1)?.pop())
    }

    /// The first `most` derivations, each as from [`tree`](Self::tree).
    pub fn trees(&self, fold: bool, most: usize) -> Result<Vec<Tree>> {
        self.each_derivation(most, |steps, lexicon| Tree::of(steps, lexicon, fold))
    }

    /// What the same derivations build: X-bar trees with traces. With `fold`, adapters and links are left out.
    pub fn derived_trees(&self, fold: bool, most: usize) -> Result<Vec<DerivedTree>> {
        self.each_derivation(most, |steps, lexicon| DerivedTree::of(steps, lexicon, fold))
    }

    fn each_derivation<T>(&self, most: usize, tree_of: impl Fn(&[Origin], &Lexicon) -> T) -> Result<Vec<T>> {
        let Parser { chart, lexicon, budget, .. } = self.parser;
        let (Outcome::Accepted(forest), Some(lexicon)) = (&self.outcome, lexicon) else { return Ok(Vec::new()) };
        let (mut trees, mut choices, mut size) = (Vec::new(), Choices::default(), 0);
        while trees.len() < most {
            let steps = forest.derivation(&mut choices, &chart.mcfg, budget)?;
            size += steps.len();
            budget.check(Limit::States, size)?;
            trees.push(tree_of(&steps, lexicon));
            if !choices.turn() {
                break;
            }
        }
        Ok(trees)
    }
}
