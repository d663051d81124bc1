//! Shrinks a lexicon by editing its items, so that it keeps its names and its kinds of feature.
//!
//! | module | edits |
//! |---|---|
//! | [`factor`] | Words × feature lists, stems × affixes, and the reuse of a category for either |
//! | [`classes`] | Merging categories, and giving a class to those that the same heads select |
//! | [`prune`] | Inlining a category, and dropping a redundant item or idle movement |
//!
//! The search is steepest descent, with one step of lookahead and, for a user's lexicon, seeded restarts. The modules
//! only propose. An edit is made if the verifier proves it, and the gate has it proved again.

mod classes;
mod draft;
mod factor;
mod prune;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use rustc_hash::FxHashSet;

use super::Optimization;
use super::objective::{Cost, Objective};
use super::options::{CompileOptions, Level};
use super::variant::Variant;
use crate::candidate::{Candidate, Origin};
use crate::language::derive::states::States;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::lexicon::{Feature, Lexicon, Way};
use crate::verify::{self, portability};
use draft::{Draft, Edit};

/// The items that one search may look at, at the default effort. It bounds the time on a large lexicon.
const WORK: usize = 1_500_000;
/// A proof by derivation trees costs about one more look at all items for each so many of them.
const ITEMS_PER_PASS: usize = 500;
/// Up to so many items, each edit is chosen anew, and one that saves nothing is made if another then does.
const SMALL: usize = 300;
/// The restarts for a small lexicon of the user's, and among how many of the best edits they draw.
const RESTARTS: u64 = 30;
const DRAWN_FROM: usize = 4;
/// The most edits that are looked ahead from.
const LOOKAHEAD: usize = 12;

/// What the edits may do.
#[derive(Clone, Copy)]
struct Scope {
    objective: Objective,
    raises: bool,
    cuts: bool,
    /// Whether selectors may name their side.
    sides: bool,
    /// Whether no specifier may come to hold a mover.
    keeps_islands: bool,
    /// Whether a category keeps its name when it gains phrases. Only the user's do.
    keeps_names: bool,
    /// A user's lexicon gains no items, even where that would save bits.
    most_items: usize,
}

struct Search<'a> {
    scope: Scope,
    options: &'a CompileOptions,
    budget: &'a Budget,
    work_left: usize,
    /// The edits that could not be proved.
    refused: FxHashSet<Edit>,
    /// The fingerprints of the drafts that it has looked ahead from. Restarts often meet.
    looked_from: FxHashSet<u64>,
}

/// The candidate after edits, if they make it smaller in what is minimized.
pub(crate) fn edited(candidate: &Candidate, options: &CompileOptions, budget: &Budget) -> Result<Option<Candidate>> {
    let (lexicon, is_users) = (&candidate.lexicon, candidate.origin == Origin::Given);
    let raises = options.variant == Some(Variant::HeadMovement);
    let scope = Scope {
        objective: Objective::of(options),
        raises,
        cuts: false,
        sides: lexicon.features().any(|feature| matches!(feature, Feature::Directed(_, Way::Left | Way::Right))),
        keeps_islands: !is_users || portability::obstacle(&States::of(lexicon, budget)?).is_none(),
        keeps_names: is_users,
        most_items: if is_users { lexicon.item_count() } else { usize::MAX },
    };
    let may_cut = raises && options.level == Level::O3 && options.uses(Optimization::Cut);
    let restarts = if is_users && lexicon.item_count() <= SMALL { RESTARTS } else { 0 };
    let Ok(start) = Draft::of(lexicon, raises) else { return Ok(None) };
    let mut best = start.clone();
    // The runs without cuts come first and stay the same, so that `-O3` is never larger than `-O2`.
    for cuts in [false, may_cut].into_iter().dedup() {
        let work_left = WORK.saturating_mul(options.effort as usize);
        let (refused, looked_from) = Default::default();
        let mut search = Search { scope: Scope { cuts, ..scope }, options, budget, work_left, refused, looked_from };
        let starts = [Some(start.clone()), if is_users { search.without_idle_movement(&start) } else { None }];
        for start in starts.iter().flatten() {
            for seed in 0..=restarts {
                let found = search.descend(start.clone(), (seed > 0).then(|| Pcg64::seed_from_u64(seed)));
                let is_stuck = found.history.len() == start.history.len();
                best = std::cmp::min_by_key(best, found, |draft| (search.cost(draft), draft.history.len()));
                if is_stuck {
                    break;
                }
            }
        }
    }
    Ok(best.into_candidate(candidate, scope, options.must_stop()))
}

impl Search<'_> {
    /// Features alone are no reason for an edit, since each makes the lexicon less like its source.
    fn cost(&self, draft: &Draft) -> Cost {
        self.scope.objective.first_cost(draft.size())
    }

    fn improves(&self, draft: &Draft, cost: Cost) -> bool {
        self.cost(draft) < cost && draft.size().items <= self.scope.most_items
    }

    fn spend(&mut self, draft: &Draft, passes: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(draft.items.items.len() * passes);
        self.work_left > 0 && !self.options.must_stop()
    }

    /// The edits that may apply, each with the cost after it, the best first.
    fn proposals(&mut self, draft: &Draft) -> Vec<(Cost, Edit)> {
        let mut edits = prune::proposals(&draft.items, self.options.uses(Optimization::Inline), self.scope.keeps_names);
        edits.extend(classes::proposals(&draft.items, self.scope, self.options));
        if self.options.uses(Optimization::Factor) {
            edits.extend(factor::proposals(&draft.items, self.scope));
        }
        edits.retain(|edit| {
            !self.refused.contains(edit) && edit.added.iter().all(|item| item.item(self.scope.sides).is_some())
        });
        let (size, objective) = (draft.size(), self.scope.objective);
        let sized = edits.into_iter().map(|edit| (edit.size_after(size, &draft.items), edit));
        let sorted = sized.sorted_by_key(|(size, _)| (objective.cost(*size), size.letters));
        sorted.map(|(size, edit)| (objective.first_cost(size), edit)).collect()
    }

    /// The draft after an edit, if that still applies and is proved.
    fn applied(&mut self, draft: &Draft, edit: &Edit) -> Option<Draft> {
        let is_by_trees = edit.merged.is_some() || edit.kind == "class";
        let passes = 1 + if is_by_trees { draft.items.items.len() / ITEMS_PER_PASS } else { 0 };
        let next = draft.with(edit, self.scope).filter(|_| self.spend(draft, passes))?;
        if verify::items::equal(&draft.items, &next.items, self.budget) {
            return Some(next);
        }
        self.refused.insert(edit.clone());
        None
    }

    fn descend(&mut self, mut draft: Draft, mut random: Option<Pcg64>) -> Draft {
        while self.spend(&draft, 1) {
            let (cost, proposals) = (self.cost(&draft), self.proposals(&draft));
            let (mut saving, others): (Vec<_>, Vec<_>) = proposals.into_iter().partition(|(after, _)| *after < cost);
            if let Some(random) = random.as_mut().filter(|_| !saving.is_empty()) {
                let drawn = random.random_range(0..saving.len().min(DRAWN_FROM));
                saving[..=drawn].rotate_right(1);
            }
            let is_small = draft.items.items.len() <= SMALL;
            for (_, edit) in &saving {
                if let Some(next) = self.applied(&draft, edit).filter(|next| self.improves(next, self.cost(&draft))) {
                    draft = next;
                    if is_small {
                        break;
                    }
                }
            }
            if self.cost(&draft) == cost {
                let looks_ahead = is_small && self.scope.keeps_names && self.looked_from.insert(draft.fingerprint());
                let mut firsts = others.iter().take(if looks_ahead { LOOKAHEAD } else { 0 });
                match firsts.find_map(|(_, edit)| self.two_steps(&draft, edit)) {
                    Some(next) => draft = next,
                    None => break,
                }
            }
        }
        draft
    }

    /// The draft after an edit that saves nothing, and another by which both do.
    fn two_steps(&mut self, draft: &Draft, first: &Edit) -> Option<Draft> {
        let (cost, between) = (self.cost(draft), self.applied(draft, first)?);
        let saving = self.proposals(&between).into_iter().take_while(|(after, _)| *after < cost).collect_vec();
        saving.iter().find_map(|(_, second)| self.applied(&between, second).filter(|next| self.improves(next, cost)))
    }

    /// The draft without each licensee whose movement changes no string, if there is one. The proof needs feature states.
    fn without_idle_movement(&mut self, start: &Draft) -> Option<Draft> {
        let mut draft = start.clone();
        let licensees = (0..start.names.licensees.len()).filter(|_| start.items.items.len() <= SMALL);
        for (licensee, selects_late) in licensees.cartesian_product([false, true]) {
            let next = prune::without_licensee(&draft.items, licensee, selects_late)
                .and_then(|edit| draft.with(&edit, self.scope));
            let is_same = |next: &Draft| {
                let lexica: Option<Vec<Lexicon>> =
                    [&draft, next].iter().map(|draft| draft.lexicon(self.scope)).collect();
                lexica.is_some_and(|lexica| verify::hints::are_equal_by_states(&lexica[0], &lexica[1], self.budget))
            };
            if let Some(next) = next.filter(is_same) {
                draft = next;
            }
        }
        (!draft.history.is_empty()).then_some(draft)
    }
}
