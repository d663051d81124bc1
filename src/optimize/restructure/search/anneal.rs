//! Simulated annealing over the moves, in integer arithmetic and counted steps.

use super::Budget;
use super::draft::{Change, Draft, RuleId};
use super::editor::Editor;
use super::meanings::Many;

/// The temperature at the end of a round, in thousandths of an item.
const COLDEST: i64 = 120;
/// A move that overshoots by less than this gets so many tries to make up for it.
const WORTH_FOLLOWING: i64 = 2_000;
const FOLLOW_UPS: usize = 3;

impl Editor {
    fn random_move(&mut self) -> Option<()> {
        let rule = self.any_rule();
        let (factors, inlines) = (self.may_factor, self.may_inline);
        match self.below(100) {
            0..25 if factors => self.fold_at_random(rule),
            25..39 if factors => self.widen_at_random(rule),
            39..56 if factors => self.factor_at_random(rule),
            56..61 if factors => self.share_at_random(rule),
            61..72 if factors && inlines => self.shift_at_random(rule),
            72..86 if inlines => self.narrow(rule),
            86..96 if inlines => self.inline_at_random(rule),
            _ => self.drop_if_needless(rule),
        }
    }

    /// Keeps a change only if it lowers the energy.
    fn improve(&mut self, change: impl FnOnce(&mut Self) -> Option<()>) -> bool {
        let (mark, energy) = (self.draft.journal.len(), self.energy());
        let is_better = change(self).map(|()| self.tidy(mark)).is_some() && self.energy() < energy;
        if !is_better {
            self.draft.undo(mark);
        }
        is_better
    }

    /// Tries to win back what a move cost, by working on the rules that it added.
    fn follow_up(&mut self) {
        for _ in 0..FOLLOW_UPS {
            let added = self
                .draft
                .journal
                .iter()
                .filter_map(|change| if let Change::Added(rule) = *change { Some(rule) } else { None });
            let added: Many<RuleId> = added.filter(|&rule| self.draft.is_live(rule)).collect();
            let Some(rule) = self.pick(&added) else { return };
            match self.below(3) {
                0 => self.improve(|editor| editor.fold_at_random(rule)),
                1 => self.improve(|editor| editor.widen_at_random(rule)),
                _ => self.improve(|editor| editor.factor_at_random(rule)),
            };
        }
    }

    /// How far uphill the next move may go: about `-temperature * ln(u)` for a uniform `u`.
    fn allowance(&mut self, temperature: i64) -> i64 {
        let drawn = self.below(1 << 30) as u64 + 1;
        let whole = i64::from(drawn.ilog2());
        let log2_in_1024ths = 1024 * whole + ((drawn << 10 >> whole) as i64 - 1024);
        temperature * (30 * 1024 - log2_in_1024ths) / 1477
    }

    /// Cools from `hottest` over `steps`, and leaves the smallest draft that it saw.
    pub fn anneal(&mut self, steps: u64, hottest: i64, budget: &Budget<'_>) {
        let first = self.clock.now();
        let (mut best, mut best_cost): (Draft, _) = (self.draft.clone(), self.cost());
        let (mut saved_at, mut reported, mut energy) = (first, first, self.energy());
        while self.clock.now() - first < steps {
            if self.clock.now() - reported > 200_000
                && !budget.advance(self.clock.now() - std::mem::replace(&mut reported, self.clock.now()))
            {
                break;
            }
            let temperature =
                hottest - (hottest - COLDEST) * ((self.clock.now() - first) * 1_000 / steps) as i64 / 1_000;
            let limit = energy + self.allowance(temperature);
            self.clock.start_move();
            let moved = self.random_move().map(|()| self.tidy(0)).is_some();
            if moved && self.may_factor && (limit + 1..limit + WORTH_FOLLOWING).contains(&self.energy()) {
                self.follow_up();
            }
            if !moved || self.energy() > limit {
                self.draft.undo(0);
                continue;
            }
            self.draft.commit();
            energy = self.energy();
            // A copy costs as much as the draft is large, so a large draft is not copied at every step down.
            let rules = self.draft.live.len() as u64;
            if self.cost() < best_cost && (rules < 300 || self.clock.now() - saved_at > 200 * rules) {
                best.clone_from(&self.draft);
                best_cost = self.cost();
                self.clock.spend(2 * rules as usize);
                saved_at = self.clock.now();
            }
        }
        if best_cost < self.cost() {
            self.draft = best;
        }
    }
}
