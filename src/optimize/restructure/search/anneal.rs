//! Simulated annealing with the Metropolis rule, in integer arithmetic and counted steps.
//!
//! Each turn draws a rule, a move, and an *allowance*: how far uphill the move may go. A move that
//! fails or goes further is undone. So between turns the journal is empty, and the draft has the
//! language that it started with.
//!
//! At a temperature of 380, a move that adds one item (1,000) is kept with the chance
//! e^(-1000/380), about 1 in 14. At the end of a round, at 120, that is about 1 in 4,000.

use super::Schedule;
use super::draft::{Change, RuleId};
use super::editor::Editor;
use super::meanings::Many;
use crate::optimize::objective::ITEM;

/// The temperature at the end of a round, in thousandths of an item.
const COLDEST: i64 = 120;
/// The temperature falls in so many equal stages.
const COOLING_STAGES: u64 = 1_000;
/// A move that overshoots by less than this gets so many tries to make up for it.
const WORTH_FOLLOWING: i64 = 2 * ITEM;
const FOLLOW_UPS: usize = 3;
/// The steps between two looks at the deadline, which also report progress.
const REPORT_EVERY: u64 = 200_000;
/// Saving the best draft copies it. From this many rules on, it is not saved at every step down,
/// but only after the search has run for a hundred times the steps that the copy takes.
const DEAR_TO_COPY: usize = 300;
const COPY_STEPS_PER_RULE: usize = 2;
const STEPS_PER_RULE_BETWEEN_COPIES: u64 = 200;

/// The random bits behind an allowance.
const DRAWN_BITS: i64 = 30;
/// Logarithms are kept in fixed point, where this is 1.
const LOG_ONE: i64 = 1024;
/// `LOG_ONE / ln 2`. Dividing by it turns a fixed-point binary logarithm into a natural one.
const LOG2_OF_E: i64 = 1477;

/// Changes the draft around a rule. After `None`, the caller undoes whatever it changed.
type Apply = fn(&mut Editor, RuleId) -> Option<()>;

struct Move {
    /// How often it is drawn, against the sum of all odds.
    odds: usize,
    /// Whether `--without factor`, or `--without inline`, turns it off.
    factors: bool,
    inlines: bool,
    apply: Apply,
}

/// The moves. The odds are tuning values: any others are as safe, but find other lexica.
const MOVES: &[Move] = &[
    Move { odds: 25, factors: true, inlines: false, apply: Editor::fold_at_random },
    Move { odds: 14, factors: true, inlines: false, apply: Editor::widen_at_random },
    Move { odds: 17, factors: true, inlines: false, apply: Editor::factor_at_random },
    Move { odds: 5, factors: true, inlines: false, apply: Editor::share_at_random },
    Move { odds: 11, factors: true, inlines: true, apply: Editor::shift_at_random },
    Move { odds: 14, factors: false, inlines: true, apply: Editor::narrow },
    Move { odds: 10, factors: false, inlines: true, apply: Editor::inline_at_random },
    Move { odds: 4, factors: false, inlines: false, apply: Editor::drop_if_needless },
];

/// The moves that may make up for another. They are equally likely.
const FOLLOWING_MOVES: &[Apply] = &[Editor::fold_at_random, Editor::widen_at_random, Editor::factor_at_random];

impl Editor {
    /// A move that is turned off leaves its turn to dropping a needless rule.
    fn draw_move(&mut self) -> Apply {
        let mut drawn = self.below(MOVES.iter().map(|row| row.odds).sum());
        for row in MOVES {
            if drawn < row.odds {
                let is_off = (row.factors && !self.may_factor) || (row.inlines && !self.may_inline);
                return if is_off { Self::drop_if_needless } else { row.apply };
            }
            drawn -= row.odds;
        }
        unreachable!("the draw is below the sum of the odds")
    }

    /// Makes a move and tidies up after it, or changes nothing. Every move is made through here.
    pub fn attempt(&mut self, apply: Apply, rule: RuleId) -> bool {
        debug_assert!(self.draft.is_live(rule));
        let mark = self.draft.journal.len();
        if apply(self, rule).is_none() || !self.stayed_readable(mark) {
            self.draft.undo(mark);
            return false;
        }
        self.tidy(mark);
        true
    }

    /// Tries to win back what a move cost, by working on the rules that it added. Only gains are kept.
    fn follow_up(&mut self) {
        for _ in 0..FOLLOW_UPS {
            let added = self.draft.journal.iter().filter_map(|change| match *change {
                Change::Added(rule) if self.draft.is_live(rule) => Some(rule),
                _ => None,
            });
            let added: Many<RuleId> = added.collect();
            let Some(rule) = self.pick(&added) else { return };
            let apply = FOLLOWING_MOVES[self.below(FOLLOWING_MOVES.len())];
            let (mark, before) = (self.draft.journal.len(), self.energy());
            if self.attempt(apply, rule) && self.energy() >= before {
                self.draft.undo(mark);
            }
        }
    }

    /// How far uphill the next move may go: about `-temperature * ln(u)` for a uniform `u`.
    fn allowance(&mut self, temperature: i64) -> i64 {
        let drawn = self.below(1 << DRAWN_BITS) as i64 + 1;
        // Between two powers of two, the logarithm is taken to be a straight line.
        let whole = i64::from(drawn.ilog2());
        let fraction = ((drawn * LOG_ONE) >> whole) - LOG_ONE;
        let log2 = whole * LOG_ONE + fraction;
        temperature * (DRAWN_BITS * LOG_ONE - log2) / LOG2_OF_E
    }

    /// Makes a random move, and keeps it if the energy is then at most `limit`.
    fn take_turn(&mut self, limit: i64) -> bool {
        debug_assert!(self.draft.journal.is_empty());
        self.clock.start_move();
        let rule = self.any_rule();
        let apply = self.draw_move();
        if !self.attempt(apply, rule) {
            return false;
        }
        if self.may_factor && (limit + 1..limit + WORTH_FOLLOWING).contains(&self.energy()) {
            self.follow_up();
        }
        if self.energy() > limit {
            self.draft.undo(0);
            return false;
        }
        self.draft.commit();
        true
    }

    /// Cools from `hottest` over `steps`, and leaves the cheapest draft that it saved or ended on.
    pub fn anneal(&mut self, steps: u64, hottest: i64, schedule: &Schedule<'_>) {
        let started = self.clock.now();
        let (mut best, mut best_cost) = (self.draft.clone(), self.cost());
        let (mut saved_at, mut reported_at) = (started, started);
        let mut energy = self.energy();
        while self.clock.now() - started < steps {
            let now = self.clock.now();
            if now - reported_at > REPORT_EVERY {
                if !schedule.advance(now - reported_at) {
                    break;
                }
                reported_at = now;
            }
            let stage = (now - started) * COOLING_STAGES / steps;
            let temperature = hottest - (hottest - COLDEST) * stage as i64 / COOLING_STAGES as i64;
            let limit = energy + self.allowance(temperature);
            if !self.take_turn(limit) {
                continue;
            }
            energy = self.energy();
            if self.cost() < best_cost && self.may_copy(saved_at) {
                best.clone_from(&self.draft);
                best_cost = self.cost();
                self.clock.spend(COPY_STEPS_PER_RULE * self.draft.live.len());
                saved_at = self.clock.now();
            }
        }
        if best_cost < self.cost() {
            self.draft = best;
        }
    }

    fn may_copy(&self, saved_at: u64) -> bool {
        let rules = self.draft.live.len();
        rules < DEAR_TO_COPY || self.clock.now() - saved_at > STEPS_PER_RULE_BETWEEN_COPIES * rules as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimize::options::CompileOptions;
    use crate::optimize::restructure::search::tests::Fixture;

    const TABLE: &str = r#"S -> "x" N => 10 + $1 | "y" "a" => 21 | "y" "b" => 22 | "y" "c" => 23 | "x" "c" => 13 | N "z" N => 100 * $1 + $2
                N -> "a" => 1 | "b" => 2"#;

    #[test]
    fn any_run_of_moves_keeps_strings_and_meanings() {
        let mut fixture = Fixture::new(TABLE);
        let language = fixture.language();
        for _ in 0..2_000 {
            let limit = fixture.editor.energy() + ITEM;
            fixture.editor.take_turn(limit);
            assert_eq!(fixture.language(), language, "{}", fixture.rules());
        }
    }

    #[test]
    fn annealing_lowers_the_cost() {
        let Fixture { mut editor, source, .. } = Fixture::new(TABLE);
        let before = editor.cost();
        editor.anneal(500_000, 3 * COLDEST, &Schedule::new(&source, false, &CompileOptions::default()));
        assert!(editor.cost() < before);
    }

    #[test]
    fn the_mean_allowance_is_about_the_temperature() {
        let mut editor = Fixture::new(TABLE).editor;
        let mean = (0..10_000).map(|_| editor.allowance(1_000)).sum::<i64>() / 10_000;
        assert!((950..1_100).contains(&mean), "{mean}");
    }
}
