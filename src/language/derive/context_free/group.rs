//! Gathers the non-terminals that can fill one slot of an item.
//!
//! The selector of `zig :: =c1 +zi c2` takes phrases in many states: `c1 -zi`, `c1` with a mover
//! `-zi`, and so on. A rule for each would multiply out over an item's slots. So merges that put
//! their phrase in the same place form one [`Group`], which gives one slot.

use itertools::Itertools;

use crate::language::derive::mcfg::{Mcfg, Part, Production};
use crate::model::ids::Nt;

/// Merges that differ only in which kept state is selected.
pub(super) struct Group<'a> {
    /// The first of them, which stands for all.
    pub production: &'a Production,
    /// The selected states. Empty if that has no non-terminal. Such a merge stays alone.
    pub phrases: Vec<Nt>,
}

/// Groups the merges that build one state. `kept` has the non-terminal of each state that has one.
pub(super) fn grouped<'a>(
    merges: impl Iterator<Item = &'a Production>,
    mcfg: &Mcfg,
    kept: &[Option<Nt>],
) -> Vec<Group<'a>> {
    let selects_silence = |merge: &Production| mcfg.audible_rows[merge.arguments[1]] == 0;
    let mut groups: Vec<Group<'a>> = Vec::new();
    let mut first_of_selector = 0;
    // A selector's silent phrases come last, so that the groups that they may join are there.
    for production in merges.sorted_by_key(|merge| (merge.arguments[0], selects_silence(merge))) {
        if groups.last().is_some_and(|last| last.production.arguments[0] != production.arguments[0]) {
            first_of_selector = groups.len();
        }
        let phrase = production.arguments[1];
        if kept[phrase].is_none() {
            groups.push(Group { production, phrases: Vec::new() });
            continue;
        }
        let silent = selects_silence(production);
        match groups[first_of_selector..].iter_mut().find(|group| group.admits(production, silent)) {
            Some(group) => group.phrases.push(phrase),
            None => groups.push(Group { production, phrases: vec![phrase] }),
        }
    }
    groups
}

impl Group<'_> {
    /// Whether a merge of the same selector sounds as this group's do.
    fn admits(&self, merge: &Production, selects_silence: bool) -> bool {
        if self.phrases.is_empty() {
            return false;
        }
        if self.production.rows == merge.rows {
            return true;
        }
        // The place of a silent phrase cannot be heard, so only the selector's parts must agree.
        selects_silence && selector_parts(self.production) == selector_parts(merge)
    }
}

/// The rows of a merge, without what the selected phrase adds.
fn selector_parts(merge: &Production) -> Vec<Vec<&Part>> {
    let is_selectors = |part: &&Part| matches!(part, Part::Row { argument: 0, .. });
    merge.rows.iter().map(|row| row.iter().filter(is_selectors).collect()).collect()
}
