//! Finds movement in a context-free grammar.
//!
//! Factoring names the fillers that several contexts share. Movement names the contexts that several fillers share.
//! The result is a [`Moving`] grammar, which has each mover where it is selected and not where it is heard:
//!
//! ```text
//! Time -> Night Past "three" | Night Before "three"         Time    -> Landing
//!       | Day Past "four"    | Day Before "four"            Landing -> Past Pair | Before Pair
//!                                                           Pair    -> "three" Night↑ | "four" Day↑
//! ```
//!
//! | module | what it does |
//! |---|---|
//! | [`pairs`] | Finds pairs that agree around a middle |
//! | [`families`] | Makes one non-terminal of several that only pass a value down |
//! | [`spell`] | Gives the movers their licensees |
//! | [`hint`] | Shows the verifier which phrases stand for which non-terminals |
//!
//! With movers and landings as its anchors, the usual search can restructure such a grammar. That keeps the strings
//! with the movers at their base, and so also the strings that are heard.

mod families;
mod hint;
mod pairs;
mod spell;

use std::sync::Arc;

use itertools::Itertools;

use super::Optimization;
use super::objective::Objective;
use super::options::{CompileOptions, Level};
use super::restructure::anchors::Anchors;
use super::restructure::names;
use super::restructure::search::{self, Schedule};
use super::restructure::vocabulary::Vocabulary;
use crate::candidate::{Candidate, Offer, Origin};
use crate::language::anchors;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, Licensee, Names, Nt, OrderedMap};
use crate::verify::hints::Hint;

/// The rules that are spelled in all to weigh the sites of one grammar, half for each kind. It bounds the time on a large one.
const WORK: usize = 1_500_000;

/// A grammar in which some phrases move.
///
/// The invariant: a mover, or a *carrier* that has one inside, is the last symbol of its rule, and the only such. So it is a
/// complement, and the lexicon is portable. A landing takes the mover out, and is no carrier.
#[derive(Clone)]
struct Moving {
    grammar: Grammar,
    /// The non-terminals whose phrases move.
    movers: OrderedMap<Nt, Licensee>,
    /// Those at whose front a mover lands, whichever rule they take.
    landings: OrderedMap<Nt, Licensee>,
    licensees: Names<Licensee>,
    /// For a carrier and a mover: the name of the non-terminal that had its phrases with that mover.
    members: Vec<([Nt; 2], String)>,
}

/// A place in a grammar where movement may save items.
enum Site {
    Pairs(pairs::Pairs),
    /// These non-terminals become one, and a silent mover says which it is.
    Family(Vec<Nt>),
}

/// Offers the lexicon of `source` with movement, if that is smaller. `lead` is the way to `source`.
/// With `searches`, the grammar is then restructured further.
pub(crate) fn find(
    source: &Grammar,
    vocabulary: Option<&Arc<Vocabulary>>,
    lead: &Candidate,
    searches: bool,
    options: &CompileOptions,
    budget: &Budget,
    offer: Offer<'_>,
) -> Result<()> {
    let options = &CompileOptions { unrestricted: false, progress: None, ..options.clone() };
    let Some(mut moving) = with_best_sites(source, vocabulary.map(Arc::as_ref), options)? else { return Ok(()) };
    let mut steps = lead.steps.clone();
    let mut spell = |moving: &Moving, step: &str, kept: &dyn Fn(&str) -> bool| {
        let lexicon = spell::lexicon(moving, options)?;
        let hints: Vec<Hint> =
            lead.hints.iter().cloned().chain(hint::to(&lexicon, moving, source, kept, budget)?).collect();
        steps.push((step.to_owned(), lexicon.item_count()));
        let cut_short = lead.cut_short || options.must_stop();
        offer(Candidate { steps: steps.clone(), cut_short, ..Candidate::new(lexicon, Origin::Search, hints) })
    };
    spell(&moving, "movement", &|_| true)?;
    if !searches || options.must_stop() {
        return Ok(());
    }
    pairs::gather(&mut moving)?;
    let Some(mut anchors) = Anchors::choose(&moving.grammar, &moving.must_stay(source), budget) else { return Ok(()) };
    let (mut grammar, kept) = (moving.grammar.clone(), anchors.names(&moving.grammar));
    for cuts in [false, options.level == Level::O3 && options.uses(Optimization::Cut)].into_iter().dedup() {
        grammar =
            search::search(&grammar, &anchors.roots, vocabulary, &Schedule::new(&grammar, cuts, options).halved());
        let named = names::after_search(&grammar, &moving.grammar, &mut anchors, budget);
        spell(&moving.with_grammar(named), if cuts { "cut" } else { "factor, inline" }, &|name| {
            kept.iter().any(|kept| kept == name)
        })?;
    }
    Ok(())
}

/// Tries each site, the most promising first, and keeps it if the lexicon gets smaller.
fn with_best_sites(
    source: &Grammar,
    vocabulary: Option<&Vocabulary>,
    options: &CompileOptions,
) -> Result<Option<Moving>> {
    let families = families::find(source);
    let most = WORK / 2 / source.rules.len();
    let pairs = pairs::find(source, &families, vocabulary).into_iter().take(most).map(Site::Pairs);
    let sites = pairs.chain(families.into_iter().take(most).map(Site::Family)).collect_vec();
    if sites.is_empty() {
        return Ok(None);
    }
    let cost = |moving: &Moving| {
        spell::items(moving, options).map(|lexicon| Objective::of(options).first_cost(lexicon.size()))
    };
    let (movers, landings, licensees, members) = Default::default();
    let mut moving = Moving { grammar: source.clone(), movers, landings, licensees, members };
    let mut lowest = cost(&moving)?;
    for site in sites.iter().take_while(|_| !options.must_stop()) {
        let next = match site {
            Site::Pairs(pairs) => pairs.moved(&moving),
            Site::Family(members) => families::with_silent_movers(&moving, members),
        };
        let Some(mut next) = next else { continue };
        next.grammar.trim();
        if let Some(lower) = cost(&next).ok().filter(|cost| *cost < lowest) {
            (moving, lowest) = (next, lower);
        }
    }
    Ok((!moving.movers.is_empty()).then_some(moving))
}

impl Moving {
    /// Marks the movers and the carriers.
    fn carrying(&self) -> Vec<bool> {
        let mut above = graph::reversed(&self.grammar.successors());
        above.iter_mut().for_each(|above| above.retain(|&nt| !self.landings.contains_key(&Nt::new(nt))));
        graph::reachable(&above, self.movers.keys().map(|nt| nt.index()))
    }

    /// What a search must leave alone: movers, landings, and what breaks the recursions of the source.
    fn must_stay(&self, source: &Grammar) -> Vec<bool> {
        let (cycles, carrying) = (Components::of(&self.grammar.successors()), self.carrying());
        let mut stays = anchors::choose(source, usize::MAX, &[]);
        stays.extend((stays.len()..carrying.len()).map(|nt| carrying[nt] && cycles.on_cycle(nt)));
        self.movers.keys().chain(self.landings.keys()).for_each(|&nt| stays[nt] = true);
        stays
    }

    /// The same movement in a grammar that has the movers and landings under the same names.
    fn with_grammar(&self, grammar: Grammar) -> Self {
        let by_lhs = grammar.by_lhs();
        let twin = |nt: Nt| grammar.names.get(&self.grammar.names[nt]).filter(|&nt| !by_lhs[nt].is_empty());
        let [movers, landings] = [&self.movers, &self.landings]
            .map(|old| old.iter().filter_map(|(&nt, &licensee)| Some((twin(nt)?, licensee))).collect());
        let members = self
            .members
            .iter()
            .filter_map(|([carrier, mover], name)| Some(([twin(*carrier)?, twin(*mover)?], name.clone())))
            .collect();
        Self { grammar, movers, landings, members, licensees: self.licensees.clone() }
    }

    /// The name of a lone non-terminal, or else the words of some symbols.
    fn label(&self, symbols: &[Symbol]) -> String {
        let words = names::name_part(&self.grammar.spell(symbols));
        let first = symbols.iter().find_map(|symbol| symbol.nt()).filter(|_| words.is_empty());
        first.map_or(words, |nt| self.grammar.names[nt].to_owned())
    }
}
