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
use crate::language::merge;
use crate::language::tuples::rows;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, ids};
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limit;
use crate::model::tuples::TupleGrammar;
use crate::model::tuples::skeleton::Patterns;
use crate::verify::tuples::Step;

/// The most context-free parts that are searched, the largest first, and the fewest rules of one.
const MOST_PARTS: usize = 16;
const FEWEST_RULES: usize = 3;

/// Copying non-terminals for each use of their rows does not pay once it makes so many times the rules.
const MOST_COPIES: usize = 8;

/// The most rounds of factoring and inlining. Later ones find almost nothing, and each adds steps to the proof.
const MOST_ROUNDS: usize = 6;

/// A lexicon, and the steps from the source to the grammar that it spells.
#[derive(Clone)]
pub(crate) struct Spelled {
    pub name: &'static str,
    pub lexicon: Lexicon,
    pub steps: Vec<Step>,
}

struct Shrinker<'a> {
    grammar: TupleGrammar,
    /// One for each step that was kept. None costs more than the one before.
    found: Vec<Spelled>,
    options: &'a CompileOptions,
    budget: Budget,
}

/// The lexica after each step that was kept. The last is the smallest.
pub(crate) fn compile(source: &TupleGrammar, options: &CompileOptions, budget: &Budget) -> Result<Vec<Spelled>> {
    let mut shrinker = Shrinker { grammar: source.clone(), found: Vec::new(), options, budget: budget.clone() };
    shrinker.offer("rows", vec![rows::fewest(source)?])?;
    if options.level == Level::O0 {
        return Ok(shrinker.found);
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
        shrinker.offer("links", vec![linked(&shrinker.grammar, options)])?;
    }
    Ok(shrinker.found)
}

impl Shrinker<'_> {
    fn cost(&self, lexicon: &Lexicon) -> Cost {
        Objective::of(self.options).cost(lexicon.size())
    }

    /// Goes on to the last of `grammars` if that costs no more, and says whether it costs less.
    fn offer(&mut self, name: &'static str, grammars: Vec<TupleGrammar>) -> Result<bool> {
        let last = grammars.last().expect("a step has a grammar").clone();
        self.offer_by(name, grammars.into_iter().map(Step::Whole).collect(), last)
    }

    fn offer_by(&mut self, name: &'static str, steps: Vec<Step>, grammar: TupleGrammar) -> Result<bool> {
        let [moving, mixed] = [true, false].map(|all_move| items::spell(&grammar, all_move, &self.budget));
        let lexicon = std::cmp::min_by_key(mixed?, moving?, |lexicon| self.cost(lexicon));
        let (cost, before) = (self.cost(&lexicon), self.found.last().map(|last| self.cost(&last.lexicon)));
        if before.is_none_or(|before| cost <= before) {
            let earlier = self.found.last().into_iter().flat_map(|last| last.steps.iter().cloned());
            self.found.push(Spelled { name, lexicon, steps: earlier.chain(steps).collect() });
            self.grammar = grammar;
        }
        Ok(before.is_none_or(|before| cost < before))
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
            let mut searched =
                super::optimize(&part, &options, &|sets| options.order(sets), &self.budget, &mut |_| Ok(()))?;
            let waypoints = searched.pop().map(|last| last.waypoints).unwrap_or_default();
            if let Some(grammar) = waypoints.last().map(|last| self.grammar.with_part(root, &last.grammar)) {
                self.offer_by("parts", vec![Step::Part { root, waypoints }], grammar)?;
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
fn linked(source: &TupleGrammar, options: &CompileOptions) -> TupleGrammar {
    let mut patterns = Patterns::default();
    let skeleton = slots::with_fewest_links(&patterns.skeleton(source), options).grammar;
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
    grammar
}
