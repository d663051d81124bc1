//! The moves that grow, shrink and reuse existing non-terminals: fold and unfold transformations.
//!
//! Think of a non-terminal as a block in a table whose rows are contexts and whose columns are
//! fillers. Here `N -> a | b` is used in the row `x _`:
//!
//! ```text
//!              a   b   c
//! A -> x _     N   N   +      `widen` adds the column c, and `narrow` drops one.
//! A -> y _     +   +          `fold` adds the row `y _`, and `inline_at_random` drops one.
//! ```
//!
//! A `+` is a rule of its own. A block may grow only over cells that are derived already, so each move
//! keeps the strings and meanings of every other non-terminal, and none closes a cycle.
//! A move that returns `None` may leave changes behind, which the caller undoes.

use super::clock;
use super::draft::RuleId;
use super::editor::Editor;
use super::meanings::{Many, Meaning};
use super::prove::Prover;
use super::token::{Context, Form, Token, fingerprint, occurrences, slots};
use crate::model::ids::Nt;

/// The percent chance that a block which does not fit as a whole may be split.
const SPLIT_PERCENT: usize = 50;
/// The percent chance to try a fold where no other rule has the context. It can then work only through deeper rules.
const LONE_FOLD_PERCENT: usize = 20;
/// The percent chance to inline all uses of a non-terminal, and not just one.
const EVERYWHERE_PERCENT: usize = 30;
/// Dropping a column adds a rule for each use, so it is not tried with more uses than this.
const MOST_USES_TO_NARROW: usize = 8;
/// Each try is a proof, so a split gives up after this many tries, and so many more for each that fitted.
const FREE_TRIES: usize = 8;
const TRIES_PER_FIT: usize = 3;

fn too_few_fit(tried: usize, fitting: usize) -> bool {
    tried > TRIES_PER_FIT * fitting + FREE_TRIES
}

impl Editor {
    /// The non-terminals with a rule whose body stands in `rule`, and the contexts that it leaves.
    pub fn foldable(&mut self, rule: RuleId) -> Vec<(Nt, std::ops::Range<usize>)> {
        let (draft, lhs) = (&self.draft, self.draft[rule].lhs);
        let (body, bits) = (&draft[rule].body, fingerprint(&draft[rule].body));
        let mut found = Vec::new();
        let mut steps = draft.live.len() / clock::SCANNED_PER_STEP;
        for inner in draft.live.iter().filter(|(_, own)| own & !bits == 0).map(|&(inner, _)| &draft[inner]) {
            steps += clock::TRYING_A_MATCH;
            if inner.lhs != lhs && !draft.symbols[inner.lhs].root && !inner.body.is_empty() {
                found.extend(occurrences(body, &inner.body).map(|at| (inner.lhs, at..at + inner.body.len())));
            }
        }
        self.clock.spend(steps);
        found
    }

    /// Adds a row: `A -> x a | x b` becomes `A -> x N`, given `N -> a | b`.
    ///
    /// With `may_split`, the rules of `N` that fit move to a non-terminal of their own if not all do.
    pub fn fold(&mut self, context: &Context, nt: Nt, may_split: bool) -> Option<()> {
        let rules = self.rules_of(nt);
        let (mut cases, mut fitting) = (Many::new(), Many::new());
        for (tried, &rule) in rules.iter().enumerate() {
            let (known, inner) = (cases.len(), &self.draft[rule]);
            if Prover::new(&self.draft, &mut self.meanings, &mut self.clock, None).covers(
                context,
                (&inner.body, inner.meaning),
                None,
                &mut cases,
            ) {
                fitting.push((rule, known..cases.len()));
            } else if !may_split || too_few_fit(tried, fitting.len()) {
                return None;
            }
        }
        let at = context.at();
        let meaning =
            self.meanings.context(&mut self.clock, at, fitting.first().map(|(_, own)| &cases[own.start..])?)?;
        fitting.retain(|(_, own)| {
            cases[own.clone()].iter().all(|&((whole, width), value)| {
                self.meanings.inline(&mut self.clock, meaning, at, (value, width)) == Some(whole)
            })
        });
        let mut wide = nt;
        if fitting.len() < rules.len() {
            if !may_split || fitting.len() < 2 {
                return None;
            }
            wide = self.draft.create();
            for (rule, _) in fitting {
                let moved = self.draft[rule].clone();
                self.remove(rule);
                self.add(wide, moved.body, moved.meaning);
            }
            self.draft.refresh(wide);
            self.add(nt, Form::from_slice(&[Token::of(wide)]), self.meanings.passing_on());
        }
        if self.may_reach(&[Token::of(wide)], context.lhs) {
            return None;
        }
        self.add(context.lhs, context.fill(&[Token::of(wide)]), meaning);
        self.prune(context, wide);
        Some(())
    }

    /// Folds a random stretch of `rule` that is the body of another rule.
    pub fn fold_at_random(&mut self, rule: RuleId) -> Option<()> {
        let candidates = self.foldable(rule);
        let (nt, hole) = self.pick(&candidates)?;
        let context = Context::around(self.draft[rule].lhs, &self.draft[rule].body, hole);
        let is_alone = self.fitting(&context).len() < 2 && self.draft.symbols[nt].rules.len() > 1;
        let may_split = !is_alone && self.chance(SPLIT_PERCENT);
        if is_alone && !self.chance(LONE_FOLD_PERCENT) {
            return None;
        }
        self.fold(&context, nt, may_split)
    }

    /// Widens a random slot of `rule` by what a sibling has in its place.
    pub fn widen_at_random(&mut self, rule: RuleId) -> Option<()> {
        let (at, _) = self.any_slot(rule)?;
        let siblings = self.fitting(&Context::around(self.draft[rule].lhs, &self.draft[rule].body, at..at + 1));
        let other = self.below(siblings.len() - 1);
        let sibling = siblings.into_iter().filter(|&sibling| sibling != rule).nth(other)?;
        let may_split = self.chance(SPLIT_PERCENT);
        self.widen(rule, at, sibling, may_split)
    }

    /// Adds a column: `A -> x N | x c` becomes `A -> x N` and `N -> c`, if every use of `N` allows `c`.
    ///
    /// With `may_split`, the uses that allow it get a new non-terminal `M -> N | c` if not all do.
    pub fn widen(&mut self, rule: RuleId, at: usize, sibling: RuleId, may_split: bool) -> Option<()> {
        let (outer, other) = (self.draft[rule].clone(), self.draft[sibling].clone());
        let (nt, context) = (outer.body[at].nt()?, Context::around(outer.lhs, &outer.body, at..at + 1));
        let filler = context.filler(&other.body)?;
        let value =
            self.meanings.filler(&mut self.clock, context.at(), outer.meaning, (other.meaning, slots(filler)))?;
        let users = self.users_of(nt);
        let mut allowing = Many::new();
        for (tried, &user) in users.iter().enumerate() {
            if self.allows(user, nt, (filler, value)) {
                allowing.push(user);
            } else if !may_split || too_few_fit(tried, allowing.len()) {
                return None;
            }
        }
        let mut wide = nt;
        if allowing.len() < users.len() {
            if allowing.len() < 2 || allowing.iter().any(|&user| self.may_reach(filler, self.draft[user].lhs)) {
                return None;
            }
            wide = self.draft.create();
            self.add(wide, Form::from_slice(&[Token::of(nt)]), self.meanings.passing_on());
            for user in &mut allowing {
                let old = self.draft[*user].clone();
                self.remove(*user);
                let body = old.body.iter().map(|&token| if token == Token::of(nt) { Token::of(wide) } else { token });
                *user = self.add(old.lhs, body.collect(), old.meaning);
            }
        } else if self.may_reach(filler, nt)
            || allowing.iter().any(|&user| self.may_reach(filler, self.draft[user].lhs))
        {
            return None;
        }
        self.add(wide, Form::from_slice(filler), value);
        self.draft.refresh(wide);
        for user in allowing {
            let user = self.draft[user].clone();
            for at in occurrences(&user.body, &[Token::of(wide)]) {
                self.prune(&Context::around(user.lhs, &user.body, at..at + 1), wide);
            }
        }
        if slots(filler) > 0 {
            self.prune(&Context::around(wide, &[], 0..0), wide);
        }
        Some(())
    }

    /// Whether `user` with `filler` in the place of `nt` is derived already.
    fn allows(&mut self, user: RuleId, nt: Nt, filler: (&[Token], Meaning)) -> bool {
        let outer = self.draft[user].clone();
        let first = outer.body.iter().position(|&token| token == Token::of(nt)).unwrap_or(0);
        let last = outer.body.iter().rposition(|&token| token == Token::of(nt)).unwrap_or(0);
        let context = Context::around(outer.lhs, &outer.body, first..last + 1);
        self.variants(user, nt, filler).is_some_and(|variants| {
            variants.iter().all(|(body, meaning)| {
                self.is_covered(&context, context.filler(body).unwrap_or_default(), *meaning, None)
            })
        })
    }

    /// Drops a column: `N -> c` goes, and each use of `N` gets a rule with `c`, unless it has one.
    pub fn narrow(&mut self, rule: RuleId) -> Option<()> {
        let inner = self.draft[rule].clone();
        let symbol = &self.draft.symbols[inner.lhs];
        if symbol.root || symbol.rules.len() < 2 || symbol.uses.len() > MOST_USES_TO_NARROW {
            return None;
        }
        let mut added: Many<RuleId> = Many::new();
        for user in self.users_of(inner.lhs) {
            for (body, meaning) in self.variants(user, inner.lhs, (&inner.body, inner.meaning))? {
                added.push(self.add(self.draft[user].lhs, body, meaning));
            }
        }
        self.remove(rule);
        self.draft.refresh(inner.lhs);
        for rule in added {
            self.drop_if_needless(rule);
        }
        Some(())
    }

    /// Drops a row: one use of a non-terminal gives way to its rules.
    pub fn inline_at_random(&mut self, rule: RuleId) -> Option<()> {
        let (at, nt) = self.any_slot(rule)?;
        if self.chance(EVERYWHERE_PERCENT) { self.inline_everywhere(nt) } else { self.inline_at(rule, at) }
    }

    /// Drops a rule that the others derive, with the same meaning.
    pub fn drop_if_needless(&mut self, rule: RuleId) -> Option<()> {
        if !self.draft.is_live(rule) {
            return None;
        }
        let own = self.draft[rule].clone();
        let from = self.any_slot(rule).map_or(0, |(at, _)| at);
        let context = Context::around(own.lhs, &own.body, from..own.body.len());
        if !self.is_covered(&context, &own.body[from..], own.meaning, Some(rule)) {
            return None;
        }
        self.remove(rule);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::restructure::search::tests::Fixture;

    #[test]
    fn fold_adds_a_row() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" "a" | "y" "b"
                N -> "a" | "b""#,
        );
        draft.assert_reaches(Editor::fold_at_random, "S -> y a", "N -> a; N -> b; S -> x N; S -> y N");
    }

    #[test]
    fn fold_refuses_a_row_with_a_gap() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" "a"
                N -> "a" | "b""#,
        );
        assert!(draft.outcomes(Editor::fold_at_random, "S -> y a").is_empty());
    }

    #[test]
    fn widen_adds_a_column() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" N | "x" "c" | "y" "c"
                N -> "a" | "b""#,
        );
        draft.assert_reaches(Editor::widen_at_random, "S -> x N", "N -> a; N -> b; N -> c; S -> x N; S -> y N");
    }

    #[test]
    fn widen_refuses_a_column_that_one_use_lacks() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" N | "x" "c"
                N -> "a" | "b""#,
        );
        assert!(draft.outcomes(Editor::widen_at_random, "S -> x N").is_empty());
    }

    #[test]
    fn narrow_drops_a_column() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" N
                N -> "a" | "b" | "c""#,
        );
        draft.assert_reaches(Editor::narrow, "N -> c", "N -> a; N -> b; S -> x N; S -> x c; S -> y N; S -> y c");
    }

    #[test]
    fn inline_drops_one_row_or_all() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" N | "z" N
                N -> "a" | "b""#,
        );
        draft.assert_reaches(
            Editor::inline_at_random,
            "S -> x N",
            "N -> a; N -> b; S -> x a; S -> x b; S -> y N; S -> z N",
        );
        draft.assert_reaches(
            Editor::inline_at_random,
            "S -> x N",
            "S -> x a; S -> x b; S -> y a; S -> y b; S -> z a; S -> z b",
        );
    }

    #[test]
    fn a_rule_is_needless_only_with_the_same_meaning() {
        let draft = Fixture::new(
            r#"S -> "x" N => 10 + $1 | "x" "a" => 11 | "x" "b" => 99
                N -> "a" => 1 | "b" => 2"#,
        );
        assert_eq!(draft.outcomes(Editor::drop_if_needless, "S -> x a").len(), 1);
        assert!(draft.outcomes(Editor::drop_if_needless, "S -> x b").is_empty());
    }
}
