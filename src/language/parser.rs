//! Parsing strings with a grammar or a lexicon.

use crate::language::derive::chart::{ChartParser, Outcome};
use crate::language::derive::mcfg::Mcfg;
use crate::language::derive::states::States;
use crate::language::derive::tree::Tree;
use crate::model::Content;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limits;
use crate::model::meaning::Term;

/// A complete chart parser. It takes plain text, and finds the terminals in it by itself.
pub struct Parser<'a> {
    chart: ChartParser,
    lexicon: Option<&'a Lexicon>,
    /// The meaning of each item or rule, unless none has one.
    meanings: Option<Vec<Term>>,
    limits: Limits,
}

/// What the parser found for one string.
pub struct Parse<'a> {
    parser: &'a Parser<'a>,
    outcome: Outcome,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(content: &'a Content, limits: Limits) -> Result<Self> {
        match content {
            Content::Grammar { grammar, .. } => Ok(Self::of_grammar(grammar, limits)),
            Content::Lexicon(lexicon) => Self::of_lexicon(lexicon, limits),
        }
    }

    pub(crate) fn of_grammar(grammar: &Grammar, limits: Limits) -> Self {
        let meanings = grammar.has_meanings().then(|| grammar.rules.iter().map(|rule| rule.meaning.clone()).collect());
        Self { chart: ChartParser::new(Mcfg::of_grammar(grammar), limits), lexicon: None, meanings, limits }
    }

    pub(crate) fn of_lexicon(lexicon: &'a Lexicon, limits: Limits) -> Result<Self> {
        let meanings = lexicon.has_meanings().then(|| lexicon.items.iter().map(|item| item.meaning.clone()).collect());
        Ok(Self {
            chart: ChartParser::new(States::of(lexicon, limits)?.mcfg, limits),
            lexicon: Some(lexicon),
            meanings,
            limits,
        })
    }

    /// Parses one string. Composed and decomposed accents are the same to it.
    pub fn parse(&self, text: &str) -> Result<Parse<'_>> {
        Ok(Parse { parser: self, outcome: self.chart.parse(text)? })
    }
}

impl Parse<'_> {
    /// Whether the string is in the language.
    pub fn is_accepted(&self) -> bool {
        matches!(self.outcome, Outcome::Accepted(_))
    }

    /// For a rejected string, the longest front of it that the parser could read.
    pub fn read_up_to(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Rejected(front) => Some(front),
            Outcome::Accepted(_) => None,
        }
    }

    /// Every distinct meaning of the string, as text.
    pub fn meanings(&self) -> Result<Vec<String>> {
        match (&self.outcome, &self.parser.meanings) {
            (Outcome::Accepted(forest), Some(meanings)) => Ok(forest
                .meanings(&self.parser.chart.mcfg, meanings, self.parser.limits)?
                .iter()
                .map(Term::to_string)
                .collect()),
            _ => Ok(Vec::new()),
        }
    }

    /// One derivation, if a lexicon accepted the string. With `fold`, the steps of adapters and links are left out.
    pub fn tree(&self, fold: bool) -> Result<Option<Tree>> {
        let (Outcome::Accepted(forest), Some(lexicon)) = (&self.outcome, self.parser.lexicon) else { return Ok(None) };
        Tree::first(forest, &self.parser.chart.mcfg, lexicon, fold, self.parser.limits).map(Some)
    }
}
