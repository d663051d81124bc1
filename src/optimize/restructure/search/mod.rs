//! Searches for the grammar with the same language whose lexicon costs least.
//!
//! The method is simulated annealing with restarts. A fixed number of chains with fixed seeds run for
//! a counted number of steps, so the result depends on neither the machine nor the number of threads.
//! Throughout, every *root* (an anchor or the start symbol) keeps its strings and their meanings.
//!
//! | module | what it holds |
//! |---|---|
//! | [`anneal`] | The loop, and the table of moves. Start here. |
//! | [`moves`], [`factor`] | The moves |
//! | [`editor`] | The state of one chain, and what all moves share |
//! | [`prove`] | The derivations that show a move safe |
//! | [`readable`] | The meanings that a move may not give |
//! | [`draft`], [`token`], [`meanings`] | The grammar being edited, with its undo journal |
//! | [`cost`], [`clock`] | What a draft costs, and how long the search has run |

mod anneal;
mod clock;
mod cost;
mod draft;
mod editor;
mod factor;
mod meanings;
mod moves;
mod prove;
mod readable;
mod token;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use rayon::prelude::*;
use unicode_segmentation::UnicodeSegmentation;

use super::vocabulary::Vocabulary;
use crate::model::grammar::{self, Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::ids::{Id, Names, Nt, Terminal};
use crate::optimize::Optimization;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;
use draft::{Draft, Production};
use editor::Editor;
use meanings::Meanings;
use readable::Lexemes;
use token::{Form, Texts, Token};

/// The chains of a round run in parallel. Their number is fixed, so that the result does not depend on the cores.
const CHAINS: u64 = 2;
/// A grammar with more rules gets one cooler round, and a rough estimate of what ladders save.
const LARGE: usize = 400;

/// The steps of one chain for each rule, at the default effort. Cut terminals are more tokens, and get more.
const STEPS_PER_RULE: u64 = 220_000;
const STEPS_PER_RULE_IF_CUT: u64 = 520_000;
/// The most steps of one chain at the default effort, which bounds the time on a large grammar.
const MOST_STEPS: u64 = 700_000_000;
/// A grammar with fewer rules has few arrangements, and gets fewer steps for each.
const SMALL: u64 = 40;
/// Each round starts all chains afresh from the best draft so far. The last one polishes:
/// it gives features more weight. A large grammar gets only the first, and so is never polished.
const ROUNDS: u64 = 4;
/// The temperature at the start of a round, in thousandths of an item.
const HOTTEST: i64 = 380;
/// A large grammar has fewer steps for each rule in which to cool, so it starts cooler.
const HOTTEST_IF_LARGE: i64 = 200;

/// How long one search may run, and how far it has come.
pub(crate) struct Schedule<'a> {
    options: &'a CompileOptions,
    cuts: bool,
    /// The steps of one chain in one round.
    steps: u64,
    rounds: u64,
    /// It stays locked during a report, so that reports never run backwards.
    done: Mutex<u64>,
    /// The stretch of the reported progress that this search covers, and where the last search ends.
    stretch: Range<u64>,
    whole: u64,
    cut_short: AtomicBool,
}

/// A search's share of the progress. Its real steps are not known until the search before it has ended.
fn share(cuts: bool) -> u64 {
    if cuts { STEPS_PER_RULE_IF_CUT } else { STEPS_PER_RULE }
}

impl<'a> Schedule<'a> {
    pub fn new(grammar: &Grammar, cuts: bool, options: &'a CompileOptions) -> Self {
        let rules = grammar.rules.len() as u64;
        let per_rule = if cuts { STEPS_PER_RULE_IF_CUT } else { STEPS_PER_RULE };
        let steps = rules * per_rule * rules.min(SMALL).pow(2) / SMALL.pow(2);
        let steps = steps.min(MOST_STEPS) * u64::from(options.effort);
        let rounds = if grammar.rules.len() > LARGE { 1 } else { ROUNDS };
        Self {
            options,
            cuts,
            steps: steps / rounds,
            rounds,
            done: Mutex::new(0),
            stretch: 0..share(cuts),
            whole: share(cuts),
            cut_short: AtomicBool::new(false),
        }
    }

    /// Reports its progress as that of search number `own` in a row of them. `searches` says whether each cuts.
    pub fn among(self, searches: &[bool], own: usize) -> Self {
        let before = |end: usize| searches[..end].iter().copied().map(share).sum::<u64>();
        Self { stretch: before(own)..before(own + 1), whole: before(searches.len()), ..self }
    }

    /// Half the steps, for a grammar that has had a search in another form.
    pub fn halved(self) -> Self {
        Self { steps: self.steps / 2, ..self }
    }

    fn report(&self, steps: u64) {
        let Some(progress) = &self.options.progress else { return };
        let planned = (self.steps * self.rounds * CHAINS).max(1);
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        *done = done.saturating_add(steps).min(planned);
        let covered = u128::from(self.stretch.end - self.stretch.start) * u128::from(*done) / u128::from(planned);
        (progress.0)(self.stretch.start + covered as u64, self.whole);
    }

    /// Notes progress, and says whether to go on.
    fn advance(&self, steps: u64) -> bool {
        self.report(steps);
        self.cut_short.fetch_or(self.options.must_stop(), Ordering::Relaxed);
        !self.was_cut_short()
    }

    pub fn was_cut_short(&self) -> bool {
        self.cut_short.load(Ordering::Relaxed)
    }
}

/// `roots` marks the non-terminals that keep their language and id. They must break every recursion.
/// With a `vocabulary`, the result stays readable.
pub(crate) fn search(
    grammar: &Grammar,
    roots: &[bool],
    vocabulary: Option<&Arc<Vocabulary>>,
    schedule: &Schedule<'_>,
) -> Grammar {
    let (mut best, texts) = to_draft(grammar, roots, schedule);
    best.meanings.only_natural = vocabulary.is_some();
    best.lexemes = vocabulary.map(|vocabulary| Lexemes::new(vocabulary.clone(), texts.clone()));
    for round in 0..schedule.rounds {
        if !schedule.advance(0) {
            break;
        }
        let hottest = if grammar.rules.len() > LARGE { HOTTEST_IF_LARGE } else { HOTTEST };
        let run = |chain| {
            let mut editor = best.clone();
            editor.polishes = round + 1 == ROUNDS;
            editor.seed(round * CHAINS + chain);
            editor.anneal(schedule.steps, hottest, schedule);
            editor
        };
        let chains: Vec<Editor> = (0..CHAINS).into_par_iter().map(run).collect();
        best = chains
            .into_iter()
            .map(|mut editor| (editor.cost(), editor))
            .min_by_key(|(cost, _)| *cost)
            .expect("there are chains")
            .1;
    }
    schedule.report(u64::MAX);
    to_grammar(&best, &texts.pieces, grammar, schedule.cuts)
}

/// The pieces of a terminal that `-O3` may part. With a joining text, only that is a place to cut.
pub(crate) fn pieces_of<'a>(text: &'a str, join: &str) -> Vec<&'a str> {
    if join.is_empty() { text.graphemes(true).collect() } else { grammar::terminals_in(text, join) }
}

fn to_draft(grammar: &Grammar, roots: &[bool], schedule: &Schedule<'_>) -> (Editor, Arc<Texts>) {
    let mut pieces: Names<Terminal> = Names::default();
    let tokens: Vec<Form> = grammar
        .terminals
        .iter()
        .map(|(_, text)| {
            let texts = if schedule.cuts { pieces_of(text, &grammar.join) } else { vec![text] };
            texts.into_iter().map(|text| Token::terminal(pieces.intern(text).index())).collect()
        })
        .collect();
    let is_root = |nt: usize| roots.get(nt) == Some(&true);
    let mut meanings = Meanings::new(grammar.has_meanings());
    let ladders = schedule.options.uses(Optimization::Ladders);
    let mut draft = Draft::new(
        (0..grammar.names.len()).map(is_root),
        grammar.start,
        meanings.passing_on(),
        ladders && grammar.rules.len() <= LARGE,
    );
    let texts = Arc::new(Texts::new(pieces, &grammar.join));
    draft.texts = (Objective::of(schedule.options) == Objective::Bits).then(|| texts.clone());
    for rule in &grammar.rules {
        let body = rule.rhs.iter().flat_map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => tokens[terminal].clone(),
            Symbol::Nt(nt) => Form::from_slice(&[Token::of(nt)]),
        });
        draft.push(Production { lhs: rule.lhs, body: body.collect(), meaning: meanings.intern(rule.meaning.clone()) });
    }
    let mut successors = grammar.successors();
    successors.iter_mut().for_each(|below| below.retain(|&nt| !is_root(nt)));
    Components::of(&successors).bottom_up().filter(|&nt| !is_root(nt)).for_each(|nt| draft.refresh(Nt::new(nt)));
    draft.commit();
    (Editor::new(draft, meanings, schedule.options), texts)
}

fn to_grammar(
    Editor { draft, meanings, .. }: &Editor,
    pieces: &Names<Terminal>,
    source: &Grammar,
    cuts: bool,
) -> Grammar {
    let mut grammar = Grammar { terminals: Names::default(), ..source.with_rules(Vec::new()) };
    while grammar.names.len() < draft.symbols.len() {
        grammar.names.fresh("part");
    }
    let glues = cuts && grammar.join.is_empty();
    for Production { lhs, body, meaning } in
        draft.live.iter().map(|&(rule, _)| &draft[rule]).sorted_by_key(|rule| (rule.lhs, &rule.body, rule.meaning))
    {
        let rhs = body.chunk_by(|a, b| glues && a.nt().is_none() && b.nt().is_none()).map(|run| match run[0].nt() {
            Some(nt) => Symbol::Nt(nt),
            None => Symbol::Terminal(
                grammar.terminals.intern(&run.iter().map(|token| &pieces[Terminal::new(token.index())]).join("")),
            ),
        });
        grammar.rules.push(Rule::new(*lhs, rhs.collect(), meanings.term(*meaning).clone()));
    }
    grammar.trim();
    grammar.dedupe();
    grammar
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::draft::RuleId;
    use super::*;
    use crate::model::meaning::Term;
    use crate::optimize::tests::grammar;

    /// An editor on a grammar without recursion, whose only root is the start symbol.
    #[derive(Clone)]
    pub(super) struct Fixture {
        pub editor: Editor,
        pub source: Grammar,
        pieces: Names<Terminal>,
    }

    impl Fixture {
        pub fn new(text: &str) -> Self {
            let mut source = grammar(text);
            source.dedupe();
            let roots = (0..source.names.len()).map(|nt| nt == source.start.index()).collect_vec();
            let (editor, pieces) =
                to_draft(&source, &roots, &Schedule::new(&source, false, &CompileOptions::default()));
            Self { editor, source, pieces: pieces.pieces.clone() }
        }

        /// The tokens of a form such as `x N`.
        pub fn form(&self, text: &str) -> Form {
            let token = |name| match self.source.names.get(name) {
                Some(nt) => Token::of(nt),
                None => Token::terminal(self.pieces.get(name).unwrap().index()),
            };
            text.split_whitespace().map(token).collect()
        }

        /// A rule as in `A -> x N`. Every new non-terminal is called `New`.
        fn show(&self, rule: RuleId) -> String {
            let name = |token: &Token| match token.nt() {
                Some(nt) if nt.index() < self.source.names.len() => &self.source.names[nt],
                Some(_) => "New",
                None => &self.pieces[Terminal::new(token.index())],
            };
            let Production { lhs, body, .. } = &self.editor.draft[rule];
            format!("{} -> {}", name(&Token::of(*lhs)), body.iter().map(name).join(" "))
        }

        pub fn rule(&self, text: &str) -> RuleId {
            self.editor.draft.live.iter().map(|&(rule, _)| rule).find(|&rule| self.show(rule) == text).unwrap()
        }

        pub fn rules(&self) -> String {
            self.editor.draft.live.iter().map(|&(rule, _)| self.show(rule)).sorted().join("; ")
        }

        /// Every string with its meaning, by brute force.
        pub fn language(&self) -> BTreeSet<(Form, Term)> {
            self.strings_of(self.source.start)
        }

        fn strings_of(&self, nt: Nt) -> BTreeSet<(Form, Term)> {
            let Editor { draft, meanings, .. } = &self.editor;
            let mut all = BTreeSet::new();
            for &rule in &draft.symbols[nt].rules {
                let mut begun = vec![(Form::new(), meanings.term(draft[rule].meaning).clone())];
                for &token in &draft[rule].body {
                    let Some(slot) = token.nt() else {
                        begun.iter_mut().for_each(|(string, _)| string.push(token));
                        continue;
                    };
                    let fillers = self.strings_of(slot);
                    let filled =
                        begun.iter().cartesian_product(&fillers).map(|((string, meaning), (filler, value))| {
                            (string.iter().chain(filler).copied().collect(), meaning.inline(0, value, 0).unwrap())
                        });
                    begun = filled.collect();
                }
                all.extend(begun);
            }
            all
        }

        /// The grammars that a move gives under many seeds. It checks that each has the same language.
        pub fn outcomes(&self, apply: fn(&mut Editor, RuleId) -> Option<()>, rule: &str) -> BTreeSet<String> {
            let mut outcomes = BTreeSet::new();
            for seed in 0..100 {
                let mut moved = self.clone();
                moved.editor.seed(seed);
                if moved.editor.attempt(apply, self.rule(rule)) {
                    outcomes.insert(moved.rules());
                } else {
                    assert_eq!(moved.rules(), self.rules());
                }
                assert_eq!(moved.language(), self.language(), "{}", moved.rules());
            }
            outcomes
        }

        #[track_caller]
        pub fn assert_reaches(&self, apply: fn(&mut Editor, RuleId) -> Option<()>, rule: &str, wanted: &str) {
            let outcomes = self.outcomes(apply, rule);
            assert!(outcomes.contains(wanted), "{outcomes:#?}");
        }
    }

    #[test]
    fn only_a_small_grammar_gets_a_polishing_round() {
        let rounds = |rules: usize| {
            let text = format!("S -> {}", (0..rules).map(|word| format!("\"w{word}\"")).join(" | "));
            Schedule::new(&grammar(&text), false, &CompileOptions::default()).rounds
        };
        assert_eq!((rounds(LARGE), rounds(LARGE + 1)), (ROUNDS, 1));
    }
}
