//! Shows that a rule adds nothing to a non-terminal, by deriving its body from the other rules.
//!
//! The method is top-down parsing of a sentential form, with backtracking and a split into cases.
//! It may fail to find a derivation that exists, since its steps are counted, but it never finds one
//! that does not. This is what makes it safe to grow a block or drop a rule.
//!
//! ```text
//! A -> x N | x c      N -> a | b      M -> a | c
//! ```
//!
//! `A` covers `x a`, by `A -> x N` and `N -> a`. It does not derive the form `x M`, so `M` is split
//! into its cases `x a` and `x c`. Both are derived, so `A` covers `x M` too.

use smallvec::SmallVec;

use super::clock::Clock;
use super::draft::{Draft, RuleId};
use super::meanings::{Case, Many, Meaning, Meanings};
use super::token::{Context, Profile, Token, same, slots};
use crate::model::ids::Nt;

/// The steps that one proof may take, beyond one look at each rule of its non-terminal.
const STEPS: i64 = 1_500;
/// The most slots matched one inside or after the other, which bounds the stack.
const DEEPEST: usize = 24;
/// How many non-terminals of a filler may be replaced by all their rules, one inside the other.
const CASE_SPLITS: usize = 3;
/// The steps charged for one case, and for one match of a body with a form.
const CASE_STEPS: i64 = 6;
const ALIGN_STEPS: i64 = 2;

/// The meanings with which a form is derived.
type Found = SmallVec<[Meaning; 2]>;

pub(super) struct Prover<'a> {
    draft: &'a Draft,
    meanings: &'a mut Meanings,
    clock: &'a mut Clock,
    /// A rule that the proof must do without.
    without: Option<RuleId>,
    steps: i64,
    allowed: i64,
}

/// Charges the clock for the proof, however it ended.
impl Drop for Prover<'_> {
    fn drop(&mut self) {
        self.clock.spend(self.steps as usize);
    }
}

impl<'a> Prover<'a> {
    pub fn new(draft: &'a Draft, meanings: &'a mut Meanings, clock: &'a mut Clock, without: Option<RuleId>) -> Self {
        Self { draft, meanings, clock, without, steps: 0, allowed: STEPS }
    }

    /// Whether every string of `filler` in `context` is derived already.
    ///
    /// If the context's meaning is `known`, the derivations must agree with it. Otherwise each case
    /// is added to `cases`, for the caller to find one meaning that fits them all.
    pub fn covers(
        &mut self,
        context: &Context,
        filler: (&[Token], Meaning),
        known: Option<Meaning>,
        cases: &mut Many<Case>,
    ) -> bool {
        self.allowed += self.draft.symbols[context.lhs].rules.len() as i64;
        !self.clock.would_overrun(0) && self.by_cases(context, filler, known, cases, CASE_SPLITS)
    }

    fn by_cases(
        &mut self,
        context: &Context,
        (filler, value): (&[Token], Meaning),
        known: Option<Meaning>,
        cases: &mut Many<Case>,
        splits: usize,
    ) -> bool {
        let (draft, form) = (self.draft, context.fill(filler));
        let profile = draft.profile(&form);
        self.steps += CASE_STEPS;
        let symbol = &draft.symbols[context.lhs];
        if self.steps > self.allowed || !symbol.root && !profile.within(symbol.profile) {
            return false;
        }
        let mut found = Found::new();
        self.derive(context.lhs, &form, profile.letters, 0, &mut found);
        match (found.first(), known) {
            (Some(_), _) if !self.meanings.present => return true,
            (Some(&whole), None) => {
                cases.push(((whole, slots(filler)), value));
                return true;
            }
            (Some(_), Some(known)) => {
                return self
                    .meanings
                    .inline(self.clock, known, context.at(), (value, slots(filler)))
                    .is_some_and(|whole| found.contains(&whole));
            }
            (None, _) => {}
        }
        if splits == 0 {
            return false;
        }
        let open = filler.iter().enumerate().find_map(|(at, &token)| Some((at, draft.open(token)?)));
        let Some((at, nt)) = open else { return false };
        let inside = Context::around(nt, filler, at..at + 1);
        draft.symbols[nt].rules.iter().all(|&rule| {
            let rule = &draft[rule];
            let value = self.meanings.inline(self.clock, value, inside.at(), (rule.meaning, slots(&rule.body)));
            value.is_some_and(|value| {
                self.by_cases(context, (&inside.fill(&rule.body), value), known, cases, splits - 1)
            })
        })
    }

    fn is_done(&self, found: &Found) -> bool {
        self.steps > self.allowed || !found.is_empty() && !self.meanings.present
    }

    /// Adds the meanings with which `nt` derives `form` in one step or more.
    fn derive(&mut self, nt: Nt, form: &[Token], letters: u64, depth: usize, found: &mut Found) {
        let draft = self.draft;
        self.steps += 1 + draft.symbols[nt].rules.len() as i64 / 2;
        for &rule in draft.symbols[nt].rules.iter().filter(|&&rule| draft.letters(rule) & !letters == 0) {
            let body = &draft[rule].body[..];
            let text = body.iter().rev().take_while(|token| token.nt().is_none()).count();
            if Some(rule) != self.without
                && text <= form.len()
                && same(&body[body.len() - text..], &form[form.len() - text..])
            {
                self.align(
                    &body[..body.len() - text],
                    &form[..form.len() - text],
                    (draft[rule].meaning, 0),
                    depth,
                    found,
                );
                if self.is_done(found) {
                    return;
                }
            }
        }
    }

    /// Matches the rest of a body with the rest of a form. `at` slots of the form lie before them.
    fn align(
        &mut self,
        body: &[Token],
        form: &[Token],
        (meaning, at): (Meaning, usize),
        depth: usize,
        found: &mut Found,
    ) {
        let text = body.iter().take_while(|token| token.nt().is_none()).count();
        self.steps += ALIGN_STEPS;
        if text > form.len() || !same(&body[..text], form) || depth > DEEPEST {
            return;
        }
        let form = &form[text..];
        let Some((&first, rest)) = body[text..].split_first() else {
            if form.is_empty() && !found.contains(&meaning) {
                found.push(meaning);
            }
            return;
        };
        if form.first() == Some(&first) {
            self.align(rest, &form[1..], (meaning, at + 1), depth + 1, found);
        }
        let Some(nt) = self.draft.open(first) else { return };
        let wide = self.draft.symbols[nt].profile;
        let mut profile = Profile::default();
        for end in 0..=form.len() {
            if end > 0 {
                profile = profile.then(self.draft.profile_of(form[end - 1]));
            }
            if profile.outgrows(wide) || self.is_done(found) {
                return;
            }
            let goes_on =
                rest.first().map_or(end == form.len(), |next| next.nt().is_some() || form.get(end) == Some(next));
            if goes_on && profile.within(wide) && form[..end] != [first] {
                let (mut inner, width) = (Found::new(), slots(&form[..end]));
                self.derive(nt, &form[..end], profile.letters, depth + 1, &mut inner);
                for value in inner {
                    if let Some(meaning) = self.meanings.inline(self.clock, meaning, at, (value, width)) {
                        self.align(rest, &form[end..], (meaning, at + width), depth + 1, found);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::restructure::search::tests::Fixture;

    fn covers(form: &str, without: Option<&str>) -> bool {
        let mut fixture = Fixture::new(
            r#"S -> "x" N | "x" "c" | "y" M
                N -> "a" | "b"
                M -> "a" | "c""#,
        );
        let (form, without) = (fixture.form(form), without.map(|rule| fixture.rule(rule)));
        let whole = Context::around(fixture.source.start, &[], 0..0);
        fixture.editor.is_covered(&whole, &form, Meaning::default(), without)
    }

    #[test]
    fn finds_a_derivation() {
        assert!(covers("x a", None));
    }

    #[test]
    fn splits_a_filler_into_cases() {
        assert!(covers("x M", None));
    }

    #[test]
    fn needs_every_case() {
        assert!(!covers("y N", None));
    }

    #[test]
    fn does_without_the_rule_in_question() {
        assert!(!covers("x c", Some("S -> x c")));
    }
}
