//! What a draft costs once ladders replace some of its links.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clock;
use super::editor::Editor;
use crate::optimize::spell::ladders::{self, Layout, Link};

/// The thousandths of an item that ladders are taken to save for each link of a large draft.
const SAVED_PER_LINK: i64 = 400;
/// What a feature costs in the last round, where an item costs 2,000.
const POLISHED_FEATURE: i64 = 30;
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
        (1_000 * layout.saved as i64, features.sum::<usize>() as i64)
    }

    /// Items in thousandths, then features.
    pub fn size(&mut self) -> (i64, i64) {
        let ((items, features), (saved, added)) = (self.draft.size(), self.ladder_effect());
        (1_000 * items - saved, features + added)
    }

    /// What the search lowers. A replaced link keeps a tenth of its cost, or useless ones would pile up.
    pub fn energy(&mut self) -> i64 {
        if self.polishes {
            let (items, features) = self.size();
            return 2 * items + POLISHED_FEATURE * features;
        }
        let (saved, added) = self.ladder_effect();
        self.draft.energy() - saved * 90 / 100 + added
    }
}
