//! Compiles a multiple context-free grammar: each further row of a non-terminal becomes a mover.
//!
//! The grammar is shrunk step by step. A step is kept if the lexicon that [`items`] spells for it costs no more.
//!
//! | step | from | what it does |
//! |---|---|---|
//! | rows | `-O0` | Drops the rows that are always empty, and joins those that stand side by side |
//! | merge | `-O1` | Merges non-terminals whose rules match |
//! | parts | `-O2` | Gives each context-free part to the usual search |
//! | factor | `-O2` | Gives non-terminals that stand in the same places a class |
//! | inline | `-O2` | Puts rules in the place of their non-terminal |
//! | links | `-Og` | Lets non-terminals share rules through the fewest links |

mod classes;
mod heads;
mod items;
mod legend;
mod licensees;

use itertools::Itertools;

use super::Optimization;
use super::objective::{Cost, Objective};
use super::options::{CompileOptions, Level};
use super::restructure::{inlining, slots};
use crate::candidate::{Candidate, Offer, Origin, Step};
use crate::language::merge;
use crate::language::tuples::rows;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, ids};
use crate::model::limits::Limit;
use crate::model::tuples::TupleGrammar;
use crate::model::tuples::skeleton::Patterns;
use crate::verify::hints::Hint;

/// The most context-free parts that are searched, the largest first, and the fewest rules of one.
const MOST_PARTS: usize = 16;
const FEWEST_RULES: usize = 3;

/// Copying non-terminals for each use of their rows does not pay once it makes so many times the rules.
const MOST_COPIES: usize = 8;

/// The most rounds of factoring and inlining. Later ones find almost nothing, and each adds steps to the proof.
const MOST_ROUNDS: usize = 6;

struct Shrinker<'a> {
    grammar: TupleGrammar,
    /// The way to the grammar, and the cost of its lexicon.
    hints: Vec<Hint>,
    steps: Vec<Step>,
    cost: Option<Cost>,
    options: &'a CompileOptions,
    budget: Budget,
    offer: Offer<'a>,
}

/// Offers the lexicon after each step that is kept. None costs more than the one before.
pub(crate) fn compile(
    source: &TupleGrammar,
    options: &CompileOptions,
    budget: &Budget,
    offer: Offer<'_>,
) -> Result<()> {
    let (grammar, hints, steps) = Default::default();
    // There must be one lexicon, however late it is.
    let mut shrinker =
        Shrinker { grammar, hints, steps, cost: None, options, budget: budget.without_deadline(), offer };
    shrinker.offer("rows", vec![rows::fewest(source)?])?;
    shrinker.budget = budget.clone();
    if options.level == Level::O0 {
        return Ok(());
    }
    shrinker.merge()?;
    if options.level >= Level::O2 {
        let for_copies = &budget.at_most(Limit::Rules, MOST_COPIES * shrinker.grammar.rules.len());
        if let Ok(copies) = rows::as_used(&shrinker.grammar, for_copies) {
            let fewest = rows::fewest(&copies)?;
            let smallest = merged(&fewest);
            shrinker.offer("rows as used", vec![copies, fewest, smallest])?;
        }
        shrinker.search_parts()?;
        for _ in (0..MOST_ROUNDS).take_while(|_| !options.must_stop()) {
            let factored = options.uses(Optimization::Factor) && shrinker.factor()?;
            if !(options.uses(Optimization::Inline) && shrinker.inline()? || factored) {
                break;
            }
            shrinker.merge()?;
        }
    }
    if options.level >= Level::Og && options.uses(Optimization::Links) {
        shrinker.offer("links", vec![linked(&shrinker.grammar, options)?])?;
    }
    Ok(())
}

impl Shrinker<'_> {
    /// Goes on to the last of `grammars` if that costs no more, and says whether it costs less.
    fn offer(&mut self, name: &'static str, grammars: Vec<TupleGrammar>) -> Result<bool> {
        let last = grammars.last().expect("a step has a grammar").clone();
        self.offer_by(name, grammars.into_iter().map(Hint::Tuples).collect(), last)
    }

    fn offer_by(&mut self, name: &'static str, hints: Vec<Hint>, grammar: TupleGrammar) -> Result<bool> {
        let objective = Objective::of(self.options);
        let [moving, mixed] = [true, false].map(|all_move| items::spell(&grammar, all_move, &self.budget));
        let lexicon = std::cmp::min_by_key(mixed?, moving?, |lexicon| objective.cost(lexicon.size()));
        let (cost, before) = (objective.cost(lexicon.size()), self.cost);
        if before.is_some_and(|before| cost > before) {
            return Ok(false);
        }
        (self.grammar, self.cost) = (grammar, Some(cost));
        self.hints.extend(hints);
        self.steps.push((name.to_owned(), lexicon.item_count()));
        let (steps, cut_short) = (self.steps.clone(), self.options.must_stop());
        (self.offer)(Candidate { steps, cut_short, ..Candidate::new(lexicon, Origin::Movers, self.hints.clone()) })?;
        Ok(before != Some(cost))
    }

    fn merge(&mut self) -> Result<()> {
        if !self.options.uses(Optimization::Merge) {
            return Ok(());
        }
        let grammar = merged(&self.grammar);
        if grammar.rules.len() < self.grammar.rules.len() {
            self.offer("merge", vec![grammar])?;
        }
        Ok(())
    }

    fn factor(&mut self) -> Result<bool> {
        let grammar = classes::gathered(&self.grammar);
        Ok(grammar.rules != self.grammar.rules && self.offer("factor", vec![grammar])?)
    }

    fn inline(&mut self) -> Result<bool> {
        let widths = self.grammar.widths();
        let grammar =
            inlining::where_cheaper(&self.grammar, |_| true, |rule| heads::estimate(rule, &widths), &self.budget)?;
        if grammar.rules == self.grammar.rules {
            return Ok(false);
        }
        let fewest = rows::fewest(&grammar)?;
        self.offer("inline", vec![grammar, fewest])
    }

    /// A context-free part is all that a non-terminal derives, if no non-terminal in it has several rows.
    fn search_parts(&mut self) -> Result<()> {
        let (grammar, options) =
            (&self.grammar, CompileOptions { unrestricted: false, progress: None, ..self.options.clone() });
        let (widths, successors) = (grammar.widths(), grammar.successors());
        let is_mixed = graph::reachable(&graph::reversed(&successors), widths.iter().positions(|&width| width > 1));
        let used =
            grammar.rules.iter().filter(|rule| is_mixed[rule.lhs]).flat_map(|rule| rule.arguments.iter().copied());
        let roots = used.filter(|&nt| !is_mixed[nt] && widths[nt] == 1).unique();
        for root in roots.sorted_by_key(|&nt| std::cmp::Reverse(successors[nt].len())).take(MOST_PARTS).collect_vec() {
            let Some(part) = self.grammar.part_below(root)? else { continue };
            let has_only_words = part.rules.iter().all(|rule| rule.rhs.len() == 1) && options.level < Level::O3;
            if part.rules.len() < FEWEST_RULES || has_only_words || options.must_stop() {
                continue;
            }
            let hints = super::searched(&part, &options, &self.budget)?;
            if let Some(Hint::Grammar { grammar: searched, .. }) = hints.last() {
                let grammar = self.grammar.with_part(root, searched);
                self.offer_by("parts", vec![Hint::Part { root, hints }], grammar)?;
            }
        }
        self.merge()
    }
}

fn merged(grammar: &TupleGrammar) -> TupleGrammar {
    let mut patterns = Patterns::default();
    let mut skeleton = patterns.skeleton(grammar);
    merge::same_rules(&mut skeleton);
    patterns.grammar(&skeleton, &grammar.join)
}

/// A new non-terminal is named after one that links to it.
fn linked(source: &TupleGrammar, options: &CompileOptions) -> Result<TupleGrammar> {
    let mut patterns = Patterns::default();
    let skeleton = slots::with_fewest_links(&patterns.skeleton(source), options)?.grammar;
    let mut grammar = patterns.grammar(&skeleton, &source.join);
    let above = graph::reversed(&grammar.successors());
    let old_name = |nt: usize| source.names.get(&skeleton.names[Nt::new(nt)]).map(|old| &source.names[old]);
    let (mut taken, mut names) = (source.names.clone(), Names::default());
    for nt in ids::<Nt>(above.len()) {
        match old_name(nt.index()) {
            Some(name) => names.intern(name),
            None => {
                let wide = std::iter::successors(Some(nt.index()), |&nt| above[nt].first().copied())
                    .take(above.len())
                    .find_map(old_name);
                let name = taken.fresh(&format!("{}_shared", wide.unwrap_or("phrase")));
                names.intern(&taken[name])
            }
        };
    }
    grammar.names = names;
    Ok(grammar)
}
