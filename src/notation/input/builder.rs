//! Gathers the rules that a reader finds, and checks the grammar as a whole.

use itertools::Itertools;

use super::{Reading, decode};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile, Span, counted, nearest};
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph;
use crate::model::ids::{Id, Nt, ids};
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;

/// The most non-terminals that are warned of one by one, for each kind of warning.
const MOST_WARNED: usize = 25;

pub(crate) struct Builder {
    pub grammar: Grammar,
    /// Where each non-terminal is first used, and first defined. One that a reader made up has neither.
    used_at: Vec<Option<Span>>,
    defined_at: Vec<Option<Span>>,
    /// The rules, by index, that the file gives no meaning, where its notation has meanings.
    without_meaning: Vec<(usize, Span)>,
    /// Stand-ins for what has no exact language, each with the error that its use is.
    refused: Vec<(Nt, Diagnostic)>,
    /// Non-terminals that another one was worked out from, and which are reached with it.
    sources: Vec<(Nt, usize)>,
    size: usize,
    limits: Limits,
}

impl Builder {
    pub fn new(join: &str, limits: Limits) -> Self {
        let grammar = Grammar { join: join.to_owned(), ..Grammar::default() };
        Self {
            grammar,
            used_at: Vec::new(),
            defined_at: Vec::new(),
            without_meaning: Vec::new(),
            refused: Vec::new(),
            sources: Vec::new(),
            size: 0,
            limits,
        }
    }

    fn note(places: &mut Vec<Option<Span>>, nt: Nt, span: Span) -> Nt {
        places.resize(places.len().max(nt.index() + 1), None);
        places[nt].get_or_insert(span);
        nt
    }

    pub fn defined(&mut self, nt: Nt, span: Span) -> Nt {
        Self::note(&mut self.defined_at, nt, span)
    }

    pub fn used(&mut self, nt: Nt, span: Span) -> Symbol {
        Symbol::Nt(Self::note(&mut self.used_at, nt, span))
    }

    pub fn define(&mut self, name: &str, span: Span) -> Nt {
        let nt = self.grammar.names.intern(name);
        self.defined(nt, span)
    }

    pub fn refer(&mut self, name: &str, span: Span) -> Symbol {
        let nt = self.grammar.names.intern(name);
        self.used(nt, span)
    }

    /// The terminal with this text, unless the text is empty.
    pub fn terminal(&mut self, text: &str) -> Option<Symbol> {
        (!text.is_empty()).then(|| Symbol::Terminal(self.grammar.terminals.intern(text)))
    }

    /// A symbol that is an error only if some derivation uses it.
    pub fn refused_if_used(&mut self, error: Diagnostic) -> Result<Symbol> {
        let nt = self.grammar.names.fresh("refused");
        self.refused.push((nt, error));
        self.add(Rule::new(nt, Vec::new(), Term::Nothing)).map(|()| Symbol::Nt(nt))
    }

    /// Spares the `sources` of a non-terminal the warning that no derivation uses them.
    pub fn excuse(&mut self, result: Nt, sources: &[usize]) {
        self.sources.extend(sources.iter().map(|&source| (result, source)));
    }

    /// Counts symbols against the limit on rules, sixteen to a rule.
    pub fn grow(&mut self, symbols: usize) -> Result<()> {
        self.size = self.size.saturating_add(symbols);
        self.limits.check(Limit::Rules, self.grammar.rules.len().max(self.size / 16))
    }

    pub fn add(&mut self, rule: Rule) -> Result<()> {
        let symbols = rule.rhs.len();
        self.grammar.rules.push(rule);
        self.grow(symbols)
    }

    /// Adds a rule that takes the default meaning, if others have one.
    pub fn add_without_meaning(&mut self, rule: Rule, span: Span) -> Result<()> {
        self.without_meaning.push((self.grammar.rules.len(), span));
        self.add(rule)
    }

    /// `start` is the one that the file names. Without it, the first rule's left side is taken.
    pub fn finish(
        mut self,
        start: Option<(&str, Option<Span>)>,
        file: &SourceFile,
        reading: &mut Reading<'_>,
    ) -> Result<Content> {
        // With rules missing it cannot be told what is used, and one run should show every error.
        if reading.has_errors() {
            self.refused.drain(..).for_each(|(_, error)| reading.report(error));
        }
        reading.finish()?;
        let options = reading.options;
        let Some(first) = self.grammar.rules.first() else {
            return Err(Diagnostic::error(format!("{} has no rules", file.name))
                .help("a grammar needs at least one")
                .into());
        };
        self.grammar.start = match options.start.as_deref().map(|name| (name, None)).or(start) {
            Some((name, span)) => self.start_named(name, span)?,
            None => first.lhs,
        };
        if let Some(join) = &options.join {
            self.grammar.join.clone_from(join);
        }
        self.settle_meanings(reading);
        self.used_at.resize(self.grammar.names.len(), None);
        self.defined_at.resize(self.grammar.names.len(), None);
        self.warn_of_useless(reading);
        let written_rules = self.grammar.rules.len();
        self.grammar.trim();
        if !self.refused.is_empty() {
            let by_lhs = self.grammar.by_lhs();
            self.refused
                .drain(..)
                .filter(|(nt, _)| !by_lhs[*nt].is_empty())
                .for_each(|(_, error)| reading.report(error));
        }
        if self.grammar.rules.is_empty() {
            let start = self.grammar.start;
            let message =
                Diagnostic::error(format!("the language is empty: `{}` derives no string", &self.grammar.names[start]));
            reading.report(
                message
                    .at(self.defined_at[start].clone())
                    .help("every derivation needs to end in terminals, which stand in quotes"),
            );
        }
        reading.finish().map(|()| Content::Grammar { grammar: self.grammar, written_rules, rows: None })
    }

    fn defined_names(&self) -> impl Iterator<Item = &str> {
        self.grammar.rules.iter().map(|rule| rule.lhs).unique().map(|nt| &self.grammar.names[nt])
    }

    fn start_named(&self, name: &str, span: Option<Span>) -> Result<Nt> {
        let name = &decode::normalized(name);
        let bare = name.trim_start_matches(['<', '$']).trim_end_matches('>');
        let found = [name.as_str(), bare].into_iter().find_map(|name| self.grammar.names.get(name));
        found.filter(|&nt| self.grammar.rules.iter().any(|rule| rule.lhs == nt)).ok_or_else(|| {
            let near = nearest(name, self.defined_names());
            let help = near.map_or("name the left side of a rule".to_owned(), |near| format!("did you mean `{near}`?"));
            Diagnostic::error(format!("the start symbol `{name}` has no rule")).at(span).help(help).into()
        })
    }

    /// Gives the rules without `=>` their meanings. Only after this may rules change their places.
    pub fn settle_meanings(&mut self, reading: &mut Reading<'_>) {
        if reading.options.drop_meanings {
            self.grammar.rules.iter_mut().for_each(|rule| rule.meaning = Term::Nothing);
        } else if self.grammar.has_meanings() {
            self.default_meanings(reading);
        }
        self.without_meaning.clear();
    }

    /// An alternative without `=>` passes on the meaning of its one non-terminal that has any.
    fn default_meanings(&mut self, reading: &mut Reading<'_>) {
        let rules = &mut self.grammar.rules;
        let mut passed_to = vec![Vec::new(); self.grammar.names.len()];
        for &(index, _) in &self.without_meaning {
            rules[index].slots().for_each(|nt| passed_to[nt].push(rules[index].lhs.index()));
        }
        let given = rules.iter().filter(|rule| !rule.meaning.is_nothing()).map(|rule| rule.lhs.index());
        let meaningful = graph::reachable(&passed_to, given);
        let computed = rules.iter().filter(|rule| !matches!(rule.meaning, Term::Slot(_)));
        let used = computed
            .flat_map(|rule| rule.slots().enumerate().filter(|&(slot, _)| rule.meaning.uses(|used| used == slot)));
        for nt in used.map(|(_, nt)| nt).filter(|&nt| !meaningful[nt]).unique() {
            let Some(span) = self.defined_at.get(nt.index()).cloned().flatten() else { continue };
            let message =
                Diagnostic::warning(format!("`{}` has no meaning, though a rule uses it", &self.grammar.names[nt]));
            reading.report(message.at(span).help("give its alternatives one with `=>`"));
        }
        let mut last_warned = None;
        for (index, span) in &self.without_meaning {
            let rule = &mut rules[*index];
            let only = rule.slots().positions(|nt| meaningful[nt]).exactly_one().ok();
            match only.or((rule.rhs.len() == 1 && rule.slots().count() == 1).then_some(0)) {
                Some(slot) => rule.meaning = Term::Slot(slot),
                None if meaningful[rule.lhs] && last_warned != Some(&span.range) => {
                    last_warned = Some(&span.range);
                    let message =
                        Diagnostic::warning("this alternative has no meaning, though its parts or its neighbours do");
                    reading.report(message.at(span.clone()).help("give it one with `=>`, or write `=> ()` for none"));
                }
                None => {}
            }
        }
    }

    fn warn_of_useless(&self, reading: &mut Reading<'_>) {
        let grammar = &self.grammar;
        let mut successors = grammar.successors();
        self.sources.iter().for_each(|&(result, source)| successors[result].push(source));
        let (productive, reached) = (grammar.productive(), graph::reachable(&successors, [grammar.start.index()]));
        let mut has_rule = vec![false; grammar.names.len()];
        grammar.rules.iter().for_each(|rule| has_rule[rule.lhs] = true);
        // Picking another start leaves rules out on purpose.
        let start_was_picked = reading.options.start.is_some();
        let mut warn =
            |what: &str, places: &[Option<Span>], test: &dyn Fn(Nt) -> bool, help: &dyn Fn(&str) -> String| {
                let found = ids::<Nt>(places.len()).filter(|&nt| places[nt].is_some() && test(nt)).collect_vec();
                for &nt in found.iter().take(MOST_WARNED) {
                    let name = &grammar.names[nt];
                    reading.report(
                        Diagnostic::warning(format!("`{name}` is {what}"))
                            .at(places[nt].clone())
                            .help(help(name))
                            .of_dead_rules(),
                    );
                }
                if found.len() > MOST_WARNED {
                    reading.report(Diagnostic::warning(format!(
                        "{what} too: {}",
                        counted(found.len() - MOST_WARNED, "more non-terminal")
                    )));
                }
            };
        warn("undefined", &self.used_at, &|nt| !has_rule[nt], &|name| match nearest(name, self.defined_names()) {
            Some(near) => format!("did you mean `{near}`?"),
            None if matches!(name, "null" | "void") => format!("the special rule is `{}`", name.to_uppercase()),
            None if name.starts_with("//") || name.starts_with("/*") => "a comment begins with `#`".to_owned(),
            None if name == "ε" => "write the empty string as \"\"".to_owned(),
            None => {
                "give it a rule, or put it in quotes if it is a terminal; the rules that use it are left out".to_owned()
            }
        });
        warn("unproductive", &self.defined_at, &|nt| reached[nt] && !productive[nt] && nt != grammar.start, &|_| {
            "none of its derivations ends in terminals, so the rules that use it are left out".to_owned()
        });
        warn("unreachable", &self.defined_at, &|nt| !reached[nt] && !start_was_picked, &|_| {
            format!("no derivation from `{}` uses it, so it is left out", &grammar.names[grammar.start])
        });
    }
}
