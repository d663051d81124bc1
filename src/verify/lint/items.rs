//! Items that are malformed, doubled or dead, and features that have no partner.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::error::{Diagnostic, Severity, nearest};
use crate::model::lexicon::{Feature, Item, Lexicon};

/// The most findings of these kinds that are reported one by one.
const MOST_REPORTED: usize = 200;

pub(super) fn check(lexicon: &Lexicon, used: &[bool]) -> Vec<Diagnostic> {
    let features = lexicon.items.iter().flat_map(|item| &item.features).map(|feature| feature.basic());
    let adjoined = lexicon.adjunctions.iter().flat_map(|rule| &rule.adjunct).map(|&feature| partner(feature));
    let present: FxHashSet<Feature> = features.chain(adjoined).chain([Feature::Selector(lexicon.start)]).collect();
    let mut first_seen: FxHashMap<_, &Item> = FxHashMap::default();
    // An item that is dead through another's fault is listed after those that are at fault.
    let (mut causes, mut effects) = (Vec::new(), Vec::new());
    for (item, &used) in lexicon.items.iter().zip(used) {
        if causes.len() > MOST_REPORTED && causes.iter().any(|cause: &Diagnostic| cause.severity() == Severity::Error) {
            break;
        }
        // The paper's instructions make adapters that are never needed, so those do no harm.
        let severity = if item.kind().is_adapter() { Severity::Warning } else { Severity::Error };
        let first = *first_seen.entry((&item.exponent, &item.features, &item.meaning)).or_insert(item);
        let finding = if !std::ptr::eq(first, item) {
            let line =
                first.span.as_ref().map_or_else(String::new, |span| format!(" of the one on line {}", span.line()));
            Diagnostic::warning(format!("this item is a duplicate{line}")).help("remove it")
        } else if !item.is_well_formed() {
            Diagnostic::error("this item is dead: its features are in an order that no derivation can use")
                .help("selectors and licensors (`=`, `+`) come first, then one category, then licensees (`-`)")
        } else if let Some(&lonely) = item.features.iter().find(|&&feature| !present.contains(&partner(feature))) {
            without_partner(lexicon, lonely, &present, severity)
        } else {
            let message = Diagnostic::new(severity, "this item is dead: no complete derivation uses it");
            effects.extend((!used).then(|| message.at(item.span.clone())));
            continue;
        };
        causes.push(finding.at(item.span.clone()));
    }
    effects.sort_by_key(|effect| effect.severity() != Severity::Error);
    causes.append(&mut effects);
    if causes.len() > MOST_REPORTED {
        causes.sort_by_key(|cause| cause.severity() != Severity::Error);
        causes.truncate(MOST_REPORTED);
        causes.push(Diagnostic::note(format!("only the first {MOST_REPORTED} faulty items are shown")));
    }
    causes
}

fn partner(feature: Feature) -> Feature {
    match feature {
        Feature::Selector(category) | Feature::Directed(category, _) => Feature::Category(category),
        Feature::Category(category) => Feature::Selector(category),
        Feature::Licensor(licensee) | Feature::Covert(licensee) => Feature::Licensee(licensee),
        Feature::Licensee(licensee) => Feature::Licensor(licensee),
    }
}

fn without_partner(lexicon: &Lexicon, lonely: Feature, present: &FxHashSet<Feature>, severity: Severity) -> Diagnostic {
    let (name, wanted) = (lexicon.name(lonely), partner(lonely));
    let why = match lonely {
        Feature::Selector(_) | Feature::Directed(..) => format!("no item has the category `{name}` that it selects"),
        Feature::Category(_) => format!("nothing selects its category `{name}`"),
        Feature::Licensor(_) | Feature::Covert(_) => format!("no item has the licensee `-{name}` that it checks"),
        Feature::Licensee(_) => format!("nothing checks its licensee `-{name}`"),
    };
    // The likeliest slip is for a feature that lacks a partner itself.
    let alike =
        lexicon.items.iter().flat_map(|item| &item.features).filter(|feature| feature.basic().sign() == wanted.sign());
    let lonely_ones = alike.clone().filter(|&&feature| !present.contains(&partner(feature)));
    let near = nearest(name, lonely_ones.map(|&feature| lexicon.name(feature)))
        .or_else(|| nearest(name, alike.map(|&feature| lexicon.name(feature))));
    let help = near.map_or_else(
        || format!("remove it, or add an item with `{}`", wanted.signed(name)),
        |near| format!("did you mean `{}`?", lonely.signed(near)),
    );
    Diagnostic::new(severity, format!("this item is dead: {why}")).help(help)
}
