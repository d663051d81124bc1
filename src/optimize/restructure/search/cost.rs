//! What a draft costs once ladders replace some of its links.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clock;
use super::editor::Editor;
use crate::optimize::objective::{Cost, Estimate, ITEM};
use crate::optimize::spell::ladders::{self, Layout, Link};

/// The thousandths of an item that ladders are taken to save for each link of a large draft.
const SAVED_PER_LINK: i64 = 400;
/// The remembered layouts are dropped beyond this many, which bounds the memory.
const MOST_REMEMBERED: usize = 20_000;

/// The layouts of the sets of links seen lately.
#[derive(Clone, Default)]
pub(super) struct LadderCosts(FxHashMap<SmallVec<[Link; 16]>, Layout>);

impl Editor {
    /// The thousandths of an item that ladders save, and the features that they add.
    fn ladder_effect(&mut self) -> (i64, i64) {
        let Some(LadderCosts(known)) = &mut self.ladders else { return (0, 0) };
        let Some(links) = self.draft.movable_links() else {
            return (SAVED_PER_LINK * self.draft.link_count(), 0);
        };
        self.clock.spend(clock::LOOKING_UP_A_LAYOUT + self.draft.link_count() as usize);
        if links.len() < 2 {
            return (0, 0);
        }
        if known.len() > MOST_REMEMBERED {
            known.clear();
        }
        let layout = known.entry(links).or_insert_with_key(|links| {
            self.clock.spend(clock::A_LAYOUT + clock::A_LINK_IN_A_LAYOUT * links.len());
            ladders::lay_out(links)
        });
        let symbols = &self.draft.symbols;
        let features =
            layout.places.iter().map(|&(nt, _, length)| length * (symbols[nt].rules.len() + symbols[nt].uses.len()));
        (ITEM * layout.saved as i64, features.sum::<usize>() as i64)
    }

    fn estimate(&mut self) -> Estimate {
        let (ladder_saving, ladder_features) = self.ladder_effect();
        Estimate { ladder_saving, ladder_features, ..self.draft.estimate() }
    }

    /// What decides which draft is kept. Like [`Self::energy`], it takes steps on the clock.
    pub fn cost(&mut self) -> Cost {
        self.objective.estimated_cost(&self.estimate())
    }

    /// What the search lowers.
    pub fn energy(&mut self) -> i64 {
        let estimate = self.estimate();
        if self.polishes { self.objective.polishing_energy(&estimate) } else { self.objective.energy(&estimate) }
    }
}
