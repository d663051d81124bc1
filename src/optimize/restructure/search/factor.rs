//! The moves that make a new non-terminal, for fillers that some contexts all take.
//!
//! This is rectangle covering, as in the factoring of logic networks: in the table of contexts (rows)
//! and fillers (columns), find a rectangle whose cells are all rules, and replace it by one rule for each
//! row and one for each column. Every cell is a rule as it stands, so no derivation is needed. A row
//! is replaced only if its new meaning gives back the meaning of each of its cells.
//!
//! ```text
//! A -> "x" "a" | "x" "b"          A -> "x" N      B -> N "y"
//! B -> "a" "y" | "b" "y"          N -> "a" | "b"
//! ```

use super::clock;
use super::draft::RuleId;
use super::editor::Editor;
use super::meanings::{Case, Many, Whole};
use super::token::{Context, Form, Token, occurrences, same, slots};

/// The most contexts that one move looks at.
const MOST_ROWS: usize = 40;
/// The most places at which it looks for them, since many lack the second filler.
const MOST_PLACES: usize = 10 * MOST_ROWS;
/// The most rules drawn to find a similar one, which keeps that cheap in a long list.
const MOST_SIBLINGS: usize = 8;

// The chances below let a move leave its greedy choice now and then. They are tuning values.
const EVEN_PERCENT: usize = 50;
/// A context takes all that two rules have in common at one end, or none of it, or else a random part.
const ALL_COMMON_PERCENT: usize = 70;
const NONE_COMMON_PERCENT: usize = 15;
/// A row joins although it gives up too many columns.
const COSTLY_ROW_PERCENT: usize = 10;
/// A stretch is shared although that splits a run of text, which costs an item.
const SPLIT_RUN_PERCENT: usize = 30;
/// A stretch ends anywhere, and not where a run of text ends.
const RAGGED_END_PERCENT: usize = 25;
/// The fillers' meanings are asked for in their reduced form.
const REDUCED_PERCENT: usize = 30;
/// How many slots or runs of text a stretch takes in on one side. One entry is drawn.
const REACHES: [usize; 5] = [0, 0, 1, 1, 2];

impl Editor {
    /// The rule with `filler` in `context`.
    fn literal(&mut self, context: &Context, filler: &[Token]) -> Option<RuleId> {
        if self.clock.would_overrun(0) {
            return None;
        }
        let (rules, length) =
            (&self.draft.symbols[context.lhs].rules, context.before.len() + filler.len() + context.after.len());
        self.clock.spend(clock::LOOKING_UP + rules.len() / 2);
        rules.iter().copied().find(|&rule| {
            let body = &self.draft[rule].body;
            body.len() == length && context.filler(body).is_some_and(|own| same(own, filler))
        })
    }

    /// Starts from what a rule and one of its siblings do not have in common.
    pub fn factor_at_random(&mut self, rule: RuleId) -> Option<()> {
        let own = self.draft[rule].clone();
        let sibling = self.similar_sibling(rule)?;
        let other = self.draft[sibling].body.clone();
        let most = own.body.len().min(other.len());
        let common_start = own.body.iter().zip(&other).take_while(|(a, b)| a == b).count();
        let common_end = own.body.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
        let (mut start, mut end) = (self.part_of(common_start), self.part_of(common_end));
        if self.chance(EVEN_PERCENT) {
            start = start.min(most - end)
        } else {
            end = end.min(most - start)
        }
        let first = Context::around(own.lhs, &own.body, start..own.body.len() - end);
        let mut seeds = [Form::from_slice(first.filler(&own.body)?), Form::from_slice(first.filler(&other)?)];
        seeds.sort_by_key(|seed| std::cmp::Reverse(seed.len()));
        if seeds[0] == seeds[1] {
            return None;
        }

        let mut rows = Vec::new();
        for (rule, at) in self.containing(&seeds[0]).into_iter().take(MOST_PLACES) {
            let context = Context::around(self.draft[rule].lhs, &self.draft[rule].body, at..at + seeds[0].len());
            if context != first && self.literal(&context, &seeds[1]).is_some() {
                rows.push(context);
            }
        }
        let fitting = self.fitting(&first);
        if self.clock.would_overrun(fitting.len() * self.draft.symbols[own.lhs].rules.len() / 2) {
            return None;
        }
        let mut columns: Vec<Form> =
            fitting.iter().filter_map(|&rule| first.filler(&self.draft[rule].body).map(Form::from_slice)).collect();
        columns.sort();
        columns.dedup();
        // One other context decides the fillers, and each further one joins if it gives up few enough.
        let mut chosen = vec![first];
        while !rows.is_empty() && chosen.len() < MOST_ROWS {
            let row = rows.swap_remove(self.below(rows.len()));
            let shared: Vec<Form> =
                columns.iter().filter(|column| self.literal(&row, column).is_some()).cloned().collect();
            if self.clock.would_overrun(0) {
                return None;
            }
            if chosen.len() == 1
                || shared.len() > (columns.len() - shared.len()) * (chosen.len() - 1)
                || self.chance(COSTLY_ROW_PERCENT)
            {
                columns = shared;
                chosen.push(row);
            }
        }
        self.factor(&chosen, &columns)
    }

    /// How many of the tokens that two rules have in common at one end go to the context.
    fn part_of(&mut self, common: usize) -> usize {
        let drawn = self.below(100);
        if drawn < ALL_COMMON_PERCENT {
            common
        } else if drawn < ALL_COMMON_PERCENT + NONE_COMMON_PERCENT {
            0
        } else {
            self.below(common + 1)
        }
    }

    /// The most similar of a few other rules of the same non-terminal.
    fn similar_sibling(&mut self, rule: RuleId) -> Option<RuleId> {
        let lhs = self.draft[rule].lhs;
        let count = self.draft.symbols[lhs].rules.len();
        let tries = 1 + self.below(count.min(MOST_SIBLINGS));
        let drawn: Many<usize> = (0..tries).map(|_| self.below(count)).collect();
        let (draft, body) = (&self.draft, &self.draft[rule].body);
        drawn.iter().map(|&at| draft.symbols[lhs].rules[at]).filter(|&other| other != rule).max_by_key(|&other| {
            let other = &draft[other].body;
            body.iter().zip(other).take_while(|(a, b)| a == b).count()
                + body.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count()
        })
    }

    /// Gives a stretch that several rules have a non-terminal, in each rule that this makes no dearer.
    pub fn share_at_random(&mut self, rule: RuleId) -> Option<()> {
        let body = self.draft[rule].body.clone();
        let (at, _) = self.any_slot(rule)?;
        let stretch = self.stretch_around(&body, at)?;
        let mut rows = Vec::new();
        for (rule, at) in self.containing(&body[stretch.clone()]).into_iter().take(MOST_ROWS) {
            let (own, hole) = (&self.draft[rule], at..at + stretch.len());
            let is_text =
                |at: Option<usize>| at.and_then(|at| own.body.get(at)).is_some_and(|token| token.nt().is_none());
            let splits_a_run = is_text(at.checked_sub(1)) && is_text(Some(at))
                || is_text(Some(hole.end - 1)) && is_text(Some(hole.end));
            let context = Context::around(own.lhs, &own.body, hole);
            if !splits_a_run || self.chance(SPLIT_RUN_PERCENT) {
                rows.push(context);
            }
        }
        if rows.len() < 2 {
            return None;
        }
        self.factor(&rows, &[Form::from_slice(&body[stretch])])
    }

    /// A stretch of two or more tokens with the one at `at` in it, mostly ending where runs of text end.
    fn stretch_around(&mut self, body: &[Token], at: usize) -> Option<std::ops::Range<usize>> {
        let mut reach = |side: &mut dyn Iterator<Item = &Token>| {
            let mut side = side.peekable();
            let mut length = 0;
            for _ in 0..REACHES[self.below(REACHES.len())] {
                let Some(first) = side.next() else { break };
                length += 1;
                while first.nt().is_none() && side.next_if(|token| token.nt().is_none()).is_some() {
                    length += 1;
                }
            }
            if self.chance(RAGGED_END_PERCENT) { self.below(length + 1) } else { length }
        };
        let stretch = at - reach(&mut body[..at].iter().rev())..at + 1 + reach(&mut body[at + 1..].iter());
        (stretch.len() > 1).then_some(stretch)
    }

    /// Moves the border of a non-terminal: what all its uses have beside it goes in,
    /// or what all its rules have at one end goes out.
    pub fn shift_at_random(&mut self, rule: RuleId) -> Option<()> {
        let (_, nt) = self.any_slot(rule)?;
        let (inward, at_start) = (self.chance(EVEN_PERCENT), self.chance(EVEN_PERCENT));
        let token = [Token::of(nt)];
        let rules = if inward { self.users_of(nt) } else { self.rules_of(nt) };
        let places: Many<(RuleId, usize)> = match inward {
            true => rules
                .iter()
                .flat_map(|&rule| occurrences(&self.draft[rule].body, &token).map(move |at| (rule, at)))
                .collect(),
            false => rules.iter().map(|&rule| (rule, 0)).collect(),
        };
        // Each side is read away from the border.
        let side = |&(rule, at): &(RuleId, usize)| -> Form {
            let body = &self.draft[rule].body;
            match (inward, at_start) {
                (true, true) => body[..at].iter().rev().copied().collect(),
                (true, false) => Form::from_slice(&body[at + 1..]),
                (false, true) => body.clone(),
                (false, false) => body.iter().rev().copied().collect(),
            }
        };
        let first = side(places.first()?);
        let common = places
            .iter()
            .map(|place| side(place).iter().zip(&first).take_while(|(a, b)| a == b && **a != token[0]).count())
            .min();
        let common = common.filter(|&common| common > 0)?;
        let length = if self.chance(EVEN_PERCENT) { common } else { 1 + self.below(common) };
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for &(rule, at) in &places {
            let body = &self.draft[rule].body;
            let hole = match (inward, at_start) {
                (true, true) => at - length..at + 1,
                (true, false) => at..at + 1 + length,
                (false, true) => length..body.len(),
                (false, false) => 0..body.len() - length,
            };
            columns.push(Form::from_slice(&body[hole.clone()]));
            rows.push(Context::around(self.draft[rule].lhs, body, hole));
        }
        rows.dedup();
        columns.dedup();
        self.factor(&rows, &columns)?;
        self.inline_everywhere(nt)
    }

    /// Replaces the rules that have the fillers `columns` in the contexts `rows`. A row whose rules
    /// are gone, or whose meanings do not fit, is left out.
    fn factor(&mut self, rows: &[Context], columns: &[Form]) -> Option<()> {
        let cells = |editor: &mut Self, row: &Context| -> Option<Many<RuleId>> {
            columns.iter().map(|column| editor.literal(row, column)).collect()
        };
        let wholes = |editor: &Self, cells: &[RuleId]| -> Many<Whole> {
            cells.iter().zip(columns).map(|(&rule, column)| (editor.draft[rule].meaning, slots(column))).collect()
        };
        let model = &rows[self.below(rows.len())];
        let (model_cells, reduced) = (cells(self, model)?, self.chance(REDUCED_PERCENT));
        let model_wholes = wholes(self, &model_cells);
        let values = self.filler_meanings(model.at(), columns, model_wholes, reduced)?;
        let nt = self.draft.create();
        for (column, &value) in columns.iter().zip(&values) {
            self.add(nt, column.clone(), value);
        }
        self.draft.refresh(nt);
        for row in rows {
            let Some(cells) = cells(self, row) else { continue };
            let cases: Many<Case> = wholes(self, &cells).into_iter().zip(values.iter().copied()).collect();
            let Some(meaning) = self.meanings.context(&mut self.clock, row.at(), &cases) else { continue };
            if cases.iter().all(|&((whole, width), value)| {
                self.meanings.inline(&mut self.clock, meaning, row.at(), (value, width)) == Some(whole)
            }) {
                cells.into_iter().for_each(|rule| self.remove(rule));
                self.add(row.lhs, row.fill(&[Token::of(nt)]), meaning);
            }
        }
        if self.draft.symbols[nt].uses.is_empty() {
            return None;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::restructure::search::tests::Fixture;

    #[test]
    fn factor_replaces_a_rectangle_and_keeps_its_meanings() {
        let draft = Fixture::new(r#"S -> "x" "a" => 11 | "x" "b" => 12 | "y" "a" => 21 | "y" "b" => 22"#);
        draft.assert_reaches(Editor::factor_at_random, "S -> x a", "New -> a; New -> b; S -> x New; S -> y New");
    }

    #[test]
    fn share_names_a_common_stretch() {
        let draft = Fixture::new(
            r#"S -> M "x" N | N "x" N | "x" N
                N -> "a" | "b"
                M -> "c" | "d""#,
        );
        // The move is made without tidying, which would inline a stretch this short again.
        let shares = |seed| {
            let mut moved = draft.clone();
            moved.editor.seed(seed);
            if moved.editor.share_at_random(draft.rule("S -> x N")).is_none() {
                return false;
            }
            assert_eq!(moved.language(), draft.language());
            moved.rules().contains("New -> x N; S -> M New; S -> N New")
        };
        assert!((0..100).any(shares));
    }

    #[test]
    fn shift_moves_a_common_end_out() {
        let draft = Fixture::new(
            r#"S -> "x" N | "y" N
                N -> "a" "z" | "b" "z""#,
        );
        draft.assert_reaches(Editor::shift_at_random, "S -> x N", "New -> a; New -> b; S -> x New z; S -> y New z");
    }

    #[test]
    fn shift_moves_a_common_neighbour_in() {
        let draft = Fixture::new(
            r#"S -> "x" N "z" | "y" N "z"
                N -> "a" | "b""#,
        );
        draft.assert_reaches(Editor::shift_at_random, "S -> x N z", "New -> a z; New -> b z; S -> x New; S -> y New");
    }
}
