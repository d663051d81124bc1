//! The gate that every lexicon passes before it is returned. No other code can make a [`Compiled`].
//!
//! It takes the cheapest candidate whose strings and meanings are proved. Failing that, one whose strings are.
//! Failing that, the cheapest is returned only if it agrees with the source on sentences that use every rule.

mod compiled;
mod judge;

use std::cell::OnceCell;

use itertools::Itertools;
use web_time::Instant;

use super::Producer;
use super::source::Source;
use crate::candidate::{Candidate, Origin};
use crate::language::derive::Language;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::lexicon::Lexicon;
use crate::optimize::objective::Objective;
use crate::optimize::options::Level;
use crate::optimize::variant::Variant;
pub use compiled::Compiled;

pub(super) struct Gate<'a> {
    source: &'a Source<'a>,
    /// A lexicon that has passed an earlier gate. If there is one, the candidates are made from it and compared with it.
    base: Option<&'a Compiled>,
    budget: Budget,
    candidates: Vec<Candidate>,
    /// What became of the first candidate, if it was judged as soon as it was offered.
    early: Option<Result<Option<Compiled>>>,
    /// The language to compare with, in its simplest form and as it is written.
    language: OnceCell<Result<Language<'a>>>,
    tuples: OnceCell<Result<Language<'a>>>,
}

impl<'a> Gate<'a> {
    pub fn new(source: &'a Source<'a>, base: Option<&'a Compiled>) -> Self {
        // A later gate has its own time of grace.
        let deadline = source.options.deadline.map(|deadline| deadline.max(Instant::now()));
        let budget = source.budget.until(deadline, source.options.interrupt.clone());
        let (candidates, early, language, tuples) = Default::default();
        Self { source, base, budget, candidates, early, language, tuples }
    }

    pub fn base(&self) -> Option<&'a Lexicon> {
        self.base.map(Compiled::lexicon)
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// Under a deadline the first candidate is proved at once, so that it is ready when the time is up.
    pub fn offer(&mut self, candidate: Candidate) -> Result<()> {
        if self.candidates.is_empty() && self.source.options.deadline.is_some() {
            self.early = Some(self.judge_first(&candidate));
        }
        self.candidates.push(candidate);
        self.budget.check_stop()
    }

    /// The first candidate is judged however late it is. Those without empty items may be too large for that.
    fn judge_first(&self, first: &Candidate) -> Result<Option<Compiled>> {
        let is_large = self.base.is_some() && self.source.options.variant == Some(Variant::NoEmpty);
        self.judge(first, false, &if is_large { self.budget.clone() } else { self.budget.without_deadline() })
    }

    /// Runs the producers. One that meets a limit or a stop leaves the field to the others. Returns whether any was stopped.
    pub fn gather(&mut self, producers: &[Producer]) -> Result<bool> {
        let mut failure = None;
        for producer in producers {
            match producer(self.source, self) {
                Err(error) if error.kind() == ErrorKind::Stopped && !self.candidates.is_empty() => return Ok(true),
                Err(error) if error.kind() == ErrorKind::Limit => failure = Some(error),
                result => result?,
            }
        }
        failure.filter(|_| self.candidates.is_empty()).map_or(Ok(false), Err)
    }

    /// The best of all that the producers offer. There must be one that applies.
    pub fn best_of(mut self, producers: &[Producer]) -> Result<Compiled> {
        let was_stopped = self.gather(producers)?;
        // Where there is a context-free grammar, there is a portable lexicon.
        let wants_portable =
            self.source.grammar.is_some() && !self.source.options.is_unrestricted() && !self.source.keeps_kinds();
        let mut best = self.best(wants_portable);
        if wants_portable && !best.as_ref().is_ok_and(|best| best.as_ref().is_some_and(Compiled::is_proved)) {
            best = best.and_then(|best| Ok(better(best, self.best(false)?)));
        }
        let mut compiled = self.checked_apart(best?.expect("some candidate is judged"))?;
        compiled.cut_short |= was_stopped || self.candidates.iter().any(|candidate| candidate.cut_short);
        compiled.links = self.candidates.iter().find_map(|candidate| match candidate.origin {
            Origin::FewestLinks { links, .. } if self.source.options.level == Level::Og => Some(links),
            _ => None,
        });
        compiled.steps.splice(..0, self.steps_before(&compiled.origin));
        compiled.steps.retain(|_| self.source.options.explain);
        Ok(compiled)
    }

    /// Judges the candidates, the cheapest first, until one is fully proved.
    fn best(&mut self, must_be_portable: bool) -> Result<Option<Compiled>> {
        let (mut best, mut failure) = (None, None);
        for number in self.ranked() {
            let candidate = &self.candidates[number];
            match self.judge(candidate, must_be_portable, &self.budget) {
                Ok(Some(compiled)) if compiled.doubts() <= self.base.map(Compiled::doubts).unwrap_or_default() => {
                    return Ok(Some(compiled));
                }
                Ok(judged) => best = better(best, judged),
                Err(error) if error.kind() == ErrorKind::Stopped => {
                    let first = self.early.take().unwrap_or_else(|| self.judge_first(&self.candidates[0]))?;
                    return Ok(better(best, first).map(|best| Compiled { cut_short: true, ..best }));
                }
                Err(error) if error.kind() == ErrorKind::Limit => failure = Some(error),
                // A lexicon that needs mending does not have the mended language.
                Err(_) if candidate.origin == Origin::Given && self.source.options.mend => {}
                Err(error) => return Err(error),
            }
        }
        failure.filter(|_| best.is_none()).map_or(Ok(best), Err)
    }

    /// The numbers of the candidates, the cheapest first.
    fn ranked(&self) -> Vec<usize> {
        let objective = Objective::of(&self.source.options);
        let given = self.source.given().filter(|_| self.source.keeps_kinds());
        let most_items = given.map_or(usize::MAX, Lexicon::item_count);
        let rank = |&number: &usize| {
            let Candidate { lexicon, origin, .. } = &self.candidates[number];
            let (cost, repeated) = (objective.cost(lexicon.size()), lexicon.repeated_words());
            // Other lexica lose the user's names, so they must be smaller in what is minimized.
            let is_preferred = match origin {
                Origin::Given => {
                    self.source.keeps_kinds() || self.source.grammar.is_none() && objective == Objective::Items
                }
                Origin::Edited => self.source.keeps_kinds(),
                _ => false,
            };
            let cost = if is_preferred { objective.first_cost(lexicon.size()) } else { cost };
            (
                lexicon.item_count() > most_items,
                cost,
                repeated,
                if *origin == Origin::Movers { usize::MAX - number } else { number },
            )
        };
        (0..self.candidates.len()).sorted_by_cached_key(rank).collect()
    }

    /// An explanation starts from the base, or else from the paper's form.
    fn steps_before(&self, origin: &Origin) -> Vec<crate::candidate::Step> {
        let papers_form = self.candidates.iter().find(|candidate| candidate.origin == Origin::Construction);
        match (self.base, papers_form) {
            (Some(base), _) => base.steps.clone(),
            (None, Some(form))
                if !matches!(origin, Origin::Construction | Origin::Movers | Origin::Given | Origin::Edited) =>
            {
                form.steps.clone()
            }
            _ => Vec::new(),
        }
    }

    /// What the user gave, or what stands in for it.
    fn truth(&self) -> &'a Content {
        self.source.stand_in.as_ref().unwrap_or(self.source.content)
    }
}

/// The one of which more is proved, or else the first.
fn better(first: Option<Compiled>, second: Option<Compiled>) -> Option<Compiled> {
    first.into_iter().chain(second).min_by_key(Compiled::doubts)
}

pub(super) fn rejected(how: &str) -> Error {
    let message = Diagnostic::error(format!("the verifier rejected the lexicon made for this grammar: {how}"));
    Error::new(ErrorKind::Inexact, vec![message.help("this is a bug in mgc; another -O level may avoid it")])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar as tuples;
    use crate::model::grammar::Rule;
    use crate::verify::hints::Hint;
    use crate::verify::meanings::Meanings;
    use crate::{CompileOptions, Document, ReadOptions};

    /// Runs of `a`, each meaning its length.
    const RUNS: &str = "S -> 'a' S => $1 + 1 | 'a' => 1";

    fn read(text: &str) -> Document {
        Document::from_text(text, &ReadOptions::default()).unwrap()
    }

    fn waypoint(text: &str, anchors: &[&str]) -> Hint {
        let anchors = anchors.iter().map(|&name| name.to_owned()).collect();
        Hint::Grammar { grammar: read(text).grammar().unwrap().into_owned(), anchors }
    }

    fn candidate(items: &str, hints: Vec<Hint>) -> Candidate {
        Candidate::new(read(&format!("%start S\n{items}")).lexicon().unwrap().clone(), Origin::Search, hints)
    }

    fn best(source: &str, candidates: Vec<Candidate>) -> Result<Compiled> {
        let document = read(source);
        let source = Source::of(&document.content, None, &CompileOptions::default(), &Budget::default())?;
        Gate { candidates, ..Gate::new(&source, None) }.best_of(&[])
    }

    fn pass(source: &str, items: &str, hints: Vec<Hint>) -> Result<Compiled> {
        best(source, vec![candidate(items, hints)])
    }

    #[track_caller]
    fn assert_refused(result: Result<Compiled>, why: &str) {
        let error = result.map(|compiled| compiled.summary()).unwrap_err();
        assert!(error.kind() == ErrorKind::Inexact && error.to_string().contains(why), "{error}");
    }

    #[test]
    fn a_right_lexicon_passes() {
        let compiled = pass(RUNS, "a :: =S S => λx.x + 1\na :: S => 1", Vec::new()).unwrap();
        assert!(compiled.is_proved() && *compiled.meanings() == Meanings::Proved);
    }

    #[test]
    fn a_wrong_lexicon_is_refused() {
        assert_refused(pass("S -> 'a' | 'b'", "a :: S", Vec::new()), "differ at \"b\"");
        assert_refused(pass(RUNS, "a :: =S S\nb :: S", Vec::new()), "differ at \"a\"");
    }

    #[test]
    fn a_wrong_meaning_is_refused() {
        assert_refused(pass("S -> 'a' => 1", "a :: S => 2", Vec::new()), "\"a\" means 1 in the first and 2");
        assert_refused(
            pass(RUNS, "a :: =S S => λx.2*x\na :: S => 1", Vec::new()),
            "\"a a a\" means 3 in the first and 4",
        );
    }

    #[test]
    fn a_false_waypoint_is_refused() {
        let odd = waypoint("S -> 'a' 'a' S => $1 + 2 | 'a' => 1", &[]);
        assert_refused(pass(RUNS, "a a :: =S S => λx.x + 2\na :: S => 1", vec![odd]), "differ at \"a a\"");
        let doubling = waypoint("S -> 'a' S => 2 * $1 | 'a' => 1", &["S"]);
        assert_refused(pass(RUNS, "a :: =S S => λx.2*x\na :: S => 1", vec![doubling]), "\"a a a\" means 3");
    }

    #[test]
    fn a_false_anchor_is_refused() {
        // With `T` taken as a letter both starts are the same, so only the test of `T` itself shows the difference.
        let source = "S -> 'x' T\nT -> 'a' T => $1 + 1 | 'a' => 1";
        let strings = waypoint("S -> 'x' T\nT -> 'a' T => $1 + 1 | 'b' => 1", &["S", "T"]);
        let items = |last: &str| format!("x :: =T S => λx.x\na :: =T T => λx.x + 1\n{last}");
        assert_refused(pass(source, &items("b :: T => 1"), vec![strings]), "differ at \"x a\"");
        let meanings = waypoint("S -> 'x' T\nT -> 'a' T => $1 + 1 | 'a' => 2", &["S", "T"]);
        assert_refused(pass(source, &items("a :: T => 2"), vec![meanings]), "\"x a\" means 1");
    }

    #[test]
    fn a_lexicon_that_is_not_portable_gives_way_or_gets_a_note() {
        let small = || candidate("w :: =b +x +x S\nb :: b -x -x", Vec::new());
        let large = candidate("w :: =n =b S\nb :: b\n:: n", Vec::new());
        assert_eq!(best("S -> 'b' 'w'", vec![small(), large]).unwrap().lexicon().item_count(), 3);
        assert!(best("S -> 'b' 'w'", vec![small()]).unwrap().notes()[0].message().contains("not portable"));
    }

    #[test]
    fn an_untrimmed_waypoint_proves_no_other_language() {
        let Hint::Grammar { mut grammar, anchors } = waypoint("S -> 'a' S | 'a' | 'b' T\nT -> 'c'", &["S", "T"]) else {
            unreachable!()
        };
        grammar.rules.pop();
        let hints = vec![Hint::Grammar { grammar, anchors }];
        assert_refused(pass("S -> 'a' S | 'a'", "a :: =S S\na :: S\nb :: =S S", hints), "differ at \"b a\"");
    }

    const COPIES: &str = "S(x y) <- A(x, y)\nA(x w, y 'a') <- A(x, y), W(w)\nA('b', 'b')\nW('c')";

    /// The last candidate that movers give for a grammar, with other hints.
    fn spelled(grammar: &crate::model::tuples::TupleGrammar, hints: Vec<Hint>) -> Vec<Candidate> {
        let mut last = Vec::new();
        let mut offer = |candidate| {
            last = vec![Candidate { hints: hints.clone(), ..candidate }];
            Ok(())
        };
        crate::optimize::movers::compile(grammar, &Level::O0.into(), &Budget::default(), &mut offer).unwrap();
        last
    }

    #[test]
    fn a_false_hint_on_the_way_of_tuples_is_refused() {
        let wrong = tuples(&COPIES.replace("y 'a'", "y"));
        assert_refused(best(COPIES, spelled(&wrong, vec![Hint::Tuples(wrong.clone())])), "differ at");
        assert!(best(COPIES, spelled(&tuples(COPIES), vec![Hint::Tuples(wrong)])).unwrap().is_proved());
    }

    #[test]
    fn a_false_or_untrimmed_part_is_refused() {
        let root = tuples(COPIES).names.get("W").unwrap();
        let part = |hint| vec![Hint::Part { root, hints: vec![hint] }];
        let longer = tuples(&format!("{COPIES}\nW('d' w) <- W(w)"));
        assert_refused(best(COPIES, spelled(&longer, part(waypoint("W -> 'c' | 'd' W", &[])))), "differ at");
        // `Lost` has no rule, so this part has the right language. Taking `Lost` for the root would not.
        let Hint::Grammar { mut grammar, .. } = waypoint("W -> 'c' | 'd' Lost\nLost -> 'x'", &[]) else {
            unreachable!()
        };
        grammar.rules.retain(|rule: &Rule| rule.lhs == grammar.start);
        assert_refused(best(COPIES, spelled(&longer, part(Hint::grammar(grammar)))), "differ at");
    }

    #[test]
    fn an_unproved_lexicon_must_agree_on_every_rule() {
        let (source, items) = ("S -> 'a' S 'b' S | ''", "a :: =T S\n:: S\nb :: =S =S T");
        let long = format!("{items}\n{} :: S", "c".repeat(1_000));
        assert_refused(pass(source, &long, Vec::new()), "differ at \"a ccc");
        // Both are the Dyck language, which no proof here shows.
        let compiled = pass("S -> S 'a' S 'b' | ''", items, Vec::new()).unwrap();
        assert!(!compiled.is_proved() && compiled.summary().contains("on 1 sentence with every rule"));
    }
}
