//! The search's time, in counted steps.
//!
//! Each operation charges a fixed estimate of its work, so a search ends at the same point on every
//! machine. The temperature follows the clock, so a change to any charge changes the lexica found.

/// A move on a long list of rules gives up after so many steps, since a time limit is looked at only between moves.
const LONGEST_MOVE: u64 = 30_000_000;

// The fixed charges. A loop over rules or tokens charges in proportion to its length, where it stands.
pub(super) const CHOOSING_A_MOVE: usize = 10;
pub(super) const ADDING_A_RULE: usize = 25;
pub(super) const REMOVING_A_RULE: usize = 20;
pub(super) const LOOKING_UP: usize = 2;
pub(super) const LOOKING_UP_A_WORD: usize = 8;
pub(super) const TRYING_A_MATCH: usize = 3;
/// Finding a remembered layout of ladders, beside one step for each link.
pub(super) const LOOKING_UP_A_LAYOUT: usize = 4;
/// Making a new layout, and each link in it.
pub(super) const A_LAYOUT: usize = 100;
pub(super) const A_LINK_IN_A_LAYOUT: usize = 40;
/// Working out a new meaning, and each node of its term.
pub(super) const A_MEANING: usize = 250;
pub(super) const A_NODE_IN_A_MEANING: usize = 10;
/// Solving for the meaning of a context, on top of that.
pub(super) const SOLVING_FOR_A_CONTEXT: usize = 3 * A_MEANING;
/// So many fingerprints or ids are scanned in one step.
pub(super) const SCANNED_PER_STEP: usize = 8;

#[derive(Clone)]
pub(super) struct Clock {
    now: u64,
    /// When the current move gives up.
    move_ends: u64,
}

impl Clock {
    pub fn new() -> Self {
        Self { now: 0, move_ends: u64::MAX }
    }

    pub fn now(&self) -> u64 {
        self.now
    }

    pub fn spend(&mut self, steps: usize) {
        self.now += steps as u64;
    }

    pub fn start_move(&mut self) {
        self.spend(CHOOSING_A_MOVE);
        self.move_ends = self.now + LONGEST_MOVE;
    }

    /// Whether this many more steps would take the current move too long.
    pub fn would_overrun(&self, steps: usize) -> bool {
        self.now.saturating_add(steps as u64) > self.move_ends
    }
}
