//! Compiling a lexicon: it keeps its own analysis at `-Og`, and gets no more items than it had unless a note says why.

use std::borrow::Cow;

use super::Compiled;
use super::gate::Gate;
use crate::language::derive::Language;
use crate::language::derive::states::States;
use crate::language::recover::{self, Recovered};
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, counted};
use crate::model::lexicon::Lexicon;
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;
use crate::optimize::{Candidate, Origin};
use crate::passes::Built;
use crate::verify::meanings;
use crate::verify::{self, Verdict, portability};

/// The grammar that the word items spell out, one rule for each, if that is proved to be the lexicon's real one.
pub(super) fn own_analysis(lexicon: &Lexicon, real: Recovered, budget: &Budget) -> Recovered {
    let Ok(intended) = recover::mended(lexicon, budget) else { return real };
    let [ours, theirs] = [&real.found, &intended.found].map(|grammar| Language::ContextFree(Cow::Borrowed(grammar)));
    let is_same = matches!(verify::compare(&ours, &theirs, &[], budget), Ok(Verdict::Equal(_)))
        && meanings::compare([&ours, &theirs], &[], budget).are_equal();
    if is_same { intended } else { real }
}

/// `compiled`, or the given lexicon without its dead items if that has fewer items and passes the gate.
pub(super) fn no_larger(
    mut compiled: Compiled,
    given: &Lexicon,
    gate: &Gate<'_>,
    options: &CompileOptions,
) -> Compiled {
    let (built, had) = (compiled.lexicon.size(), given.item_count());
    if built.items <= had {
        return compiled;
    }
    let Ok(states) = States::of(given, &gate.budget) else { return compiled };
    let lexicon = states.lexicon_in_use();
    let own = lexicon.size();
    let why = if gate.portable && portability::obstacle(&states).is_some() {
        "it was made portable"
    } else if Objective::of(options) == Objective::Bits && built.bits() < own.bits() {
        "that takes fewer bits"
    } else if !gate.portable && (built.features < own.features || built.bits() < own.bits()) {
        // A saved baseline of sizes is compared under --unrestricted, and in it no measure may grow.
        "that takes fewer features or bits"
    } else {
        let built = Built { lexicon, lower_bound: 0, cut_short: compiled.cut_short, fault: None, notes: Vec::new() };
        match gate.pass(Candidate { built, waypoints: Vec::new(), origin: Origin::Given }) {
            Ok(kept) if kept.is_proved() || !compiled.is_proved() => return Compiled { steps: compiled.steps, ..kept },
            _ if options.mend => "it was mended",
            _ => "only that could be proved exact",
        }
    };
    compiled.notes.push(Diagnostic::note(format!(
        "the lexicon grew from {} to {}, since {why}",
        counted(had, "item"),
        built.items
    )));
    compiled
}
