//! The gate that every lexicon passes before it is returned.

use std::borrow::Cow;

use super::Compiled;
use super::legend::legend;
use crate::language::derive::states::States;
use crate::language::derive::{Language, context_free};
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::grammar::Grammar;
use crate::model::text::quote;
use crate::optimize::options::Level;
use crate::optimize::{Candidate, Origin};
use crate::passes::Built;
use crate::verify::meanings::{self, Meanings};
use crate::verify::portability::Obstacle;
use crate::verify::{self, Verdict, portability};

pub(super) struct Gate<'a> {
    /// The grammar whose strings and meanings a lexicon must have.
    pub source: &'a Grammar,
    /// Whether the user wrote it, so that a legend may cite its names.
    pub is_users: bool,
    /// Whether a lexicon must be portable.
    pub portable: bool,
    pub level: Level,
    pub budget: Budget,
}

impl Gate<'_> {
    /// Verifies a candidate and gives it its legend. One that is wrong fails as [`ErrorKind::Inexact`].
    pub fn pass(&self, Candidate { built, waypoints, origin }: Candidate) -> Result<Compiled> {
        let (Built { mut lexicon, lower_bound, cut_short, fault, mut notes }, budget) = (built, &self.budget);
        if let Some(fault) = fault {
            return Err(fault.into());
        }
        let states = States::of(&lexicon, budget)?;
        let is_portable = portability::obstacle(&states).is_none();
        if self.portable && !is_portable {
            return Err(rejected("it is not portable"));
        }
        // A meaning that is too large to work out leaves the strings to be compared.
        let (read, failure) = match context_free::read_back(&states, true, budget) {
            Ok(read) => (read, None),
            Err(error) => (context_free::read_back(&states, false, budget)?, Some(error)),
        };
        let Some(read) = read else { return Err(rejected("it has no context-free grammar")) };
        let [truth, own] = [self.source, &read.grammar].map(|grammar| Language::ContextFree(Cow::Borrowed(grammar)));
        let verdict = verify::compare(&truth, &own, &waypoints, budget)?;
        refuse_differences(&verdict, &Meanings::Absent)?;
        let meanings = match failure {
            None => meanings::compare([&truth, &own], &waypoints, budget),
            Some(error) => Meanings::unproved(0, Some(&error)),
        };
        refuse_differences(&verdict, &meanings)?;
        lexicon.legend = legend(&states, Some(&read), self.is_users.then_some(self.source), &origin);
        if !self.portable {
            notes.push(price_of_no_restrictions(is_portable, self.source.has_meanings()));
        }
        Ok(Compiled {
            lexicon,
            verdict,
            lower_bound,
            cut_short,
            notes,
            meanings,
            steps: Vec::new(),
            budget: budget.clone(),
            origin,
            links: None,
            level: self.level,
            mended: false,
        })
    }
}

/// The first result that `is_proved` takes. Without one, it is the first that is unproved, or else the last limit.
/// Any other failure ends the search. Later results are not worked out.
pub(super) fn first_proved<T>(
    results: impl Iterator<Item = Result<T>>,
    is_proved: impl Fn(&T) -> bool,
) -> Option<Result<T>> {
    let mut unproved = None;
    for result in results {
        match result {
            Ok(passed) if is_proved(&passed) => return Some(Ok(passed)),
            Err(error) if error.kind() != ErrorKind::Limit => return Some(Err(error)),
            result => unproved = unproved.filter(Result::is_ok).or(Some(result)),
        }
    }
    unproved
}

/// Fails if the strings or the meanings were found to differ.
pub(super) fn refuse_differences(verdict: &Verdict, meanings: &Meanings) -> Result<()> {
    if let Verdict::Different { only_first, only_second, .. } = verdict {
        let witness = only_first.as_deref().or(only_second.as_deref()).unwrap_or_default();
        return Err(rejected(&format!("they differ at {}", quote(witness))));
    }
    if let Meanings::Different { .. } = meanings {
        return Err(rejected(&meanings.to_string()));
    }
    Ok(())
}

/// The note on a lexicon with movers that is not portable.
pub(super) fn without_islands(obstacle: Obstacle, origin: &Origin) -> Diagnostic {
    let cause = match (obstacle, origin) {
        (Obstacle::RepeatedLicensee(_), _) => "a given item has a licensee twice",
        (_, Origin::Given) => "the given items move a phrase out of a specifier, which breaks the specifier island",
        _ => "specifier islands are not respected, since a rule joins two phrases that both have several components",
    };
    Diagnostic::note(format!("this lexicon is not portable: {cause}"))
        .help("top-down parsers such as Stabler's and Goodale's may lose strings of it")
}

fn price_of_no_restrictions(is_portable: bool, has_meanings: bool) -> Diagnostic {
    let strings = if is_portable {
        "this unrestricted lexicon happens to be portable"
    } else {
        "this unrestricted lexicon is not portable: top-down parsers such as Stabler's and Goodale's may lose strings of it"
    };
    let meanings = if has_meanings { ". Whole strings keep their meanings, but single words may not" } else { "" };
    Diagnostic::note(format!("{strings}{meanings}")).help("without --unrestricted, a lexicon is portable and readable")
}

pub(super) fn rejected(how: &str) -> Error {
    let message = Diagnostic::error(format!("the verifier rejected the lexicon made for this grammar: {how}"));
    Error::new(ErrorKind::Inexact, vec![message.help("this is a bug in mgc; another -O level may avoid it")])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::Waypoint;
    use crate::{Document, ReadOptions};

    /// Runs of `a`, each meaning its length.
    const RUNS: &str = "S -> 'a' S => $1 + 1 | 'a' => 1";

    fn read(text: &str) -> Document {
        Document::from_text(text, &ReadOptions::default()).unwrap()
    }

    fn waypoint(text: &str, anchors: &[&str]) -> Waypoint {
        Waypoint {
            grammar: read(text).grammar().unwrap().into_owned(),
            anchors: anchors.iter().map(|&name| name.to_owned()).collect(),
        }
    }

    fn pass(source: &str, items: &str, waypoints: Vec<Waypoint>) -> Result<Compiled> {
        pass_with(None, source, items, waypoints)
    }

    fn pass_with(
        fault: Option<mgc_solver::Inconsistent>,
        source: &str,
        items: &str,
        waypoints: Vec<Waypoint>,
    ) -> Result<Compiled> {
        let (source, lexicon) = (read(source), read(&format!("%start S\n{items}")).lexicon().unwrap().clone());
        let source = source.grammar().unwrap();
        let gate =
            Gate { source: &source, is_users: true, portable: true, level: Level::O2, budget: Budget::default() };
        let built = Built { lexicon, lower_bound: 0, cut_short: false, fault, notes: Vec::new() };
        gate.pass(Candidate { built, waypoints, origin: Origin::Search })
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
    fn a_bound_above_its_cost_is_refused() {
        let mut order = mgc_solver::order_without_search(&[vec![1, 2]]);
        order.lower_bound = order.select_adapters + 1;
        assert_refused(pass_with(order.check().err(), "S -> 'a'", "a :: S", Vec::new()), "contradicts itself");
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
    fn a_lexicon_that_is_not_portable_is_refused() {
        assert_refused(pass("S -> 'b' 'w'", "w :: =b +x +x S\nb :: b -x -x", Vec::new()), "not portable");
    }
}
