//! Names the non-terminals that the search leaves.
//!
//! One with the language of a non-terminal of the source gets that name. Any other is named after
//! its first and last word: `one_nine`, or `hundred_opt` if it may be empty.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::anchors::Anchors;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::ids::{Id, Names, Nt};

const LONGEST_PART: usize = 14;

/// A name's worth of `text`.
pub(crate) fn name_part(text: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || unicode_normalization::char::is_combining_mark(*letter);
    text.chars().skip_while(|letter| !letter.is_alphanumeric()).filter(is_kept).take(LONGEST_PART).collect()
}

pub(crate) fn rename(grammar: &Grammar, anchors: &mut Anchors) -> Grammar {
    let languages = anchors.languages_of(grammar).unwrap_or_default();
    let by_lhs = grammar.by_lhs();
    let mut successors = grammar.successors();
    successors.iter_mut().for_each(|below| below.retain(|&nt| !anchors.is_root(Nt::new(nt))));
    let live = Components::of(&successors).bottom_up().filter(|&nt| !by_lhs[nt].is_empty()).map(Nt::new).collect_vec();

    let mut names: Names<Nt> = Names::default();
    let mut new_id: Vec<Option<Nt>> = vec![None; by_lhs.len()];
    for &nt in live.iter().filter(|&&nt| anchors.is_root(nt)) {
        new_id[nt] = Some(names.fresh(&grammar.names[nt]));
    }
    // The source's names are all taken first, so that a new name never poses as one of them.
    let mut by_language = FxHashMap::default();
    for (name, language) in &anchors.originals {
        if names.get(name).is_none() {
            by_language.entry(*language).or_insert(names.fresh(name));
        }
    }
    for &nt in &live {
        if new_id[nt].is_none() {
            let original = languages.get(nt.index()).and_then(|language| by_language.remove(language));
            new_id[nt] = original.or_else(|| {
                Some(names.fresh(&descriptive(&by_lhs[nt], grammar, |nt| new_id[nt].map(|nt| &names[nt]))))
            });
        }
    }
    let renamed = |nt: Nt| new_id[nt].expect("every non-terminal in a rule has rules");
    let rule = |rule: &Rule| {
        Rule::new(
            renamed(rule.lhs),
            rule.rhs.iter().map(|symbol| symbol.map_nt(renamed)).collect(),
            rule.meaning.clone(),
        )
    };
    Grammar { start: renamed(grammar.start), names, ..grammar.with_rules(grammar.rules.iter().map(rule).collect()) }
}

fn descriptive<'a>(rules: &[&Rule], grammar: &Grammar, name: impl Fn(Nt) -> Option<&'a str>) -> String {
    let spoken =
        rules.iter().map(|rule| name_part(&grammar.spell(&rule.rhs))).filter(|part| !part.is_empty()).collect_vec();
    let mut parts = spoken.first().into_iter().chain(spoken.last()).dedup().cloned().collect_vec();
    if parts.is_empty() {
        let below = rules.iter().flat_map(|rule| &rule.rhs).filter_map(|symbol: &Symbol| name(symbol.nt()?));
        parts.extend(below.map(name_part).unique().take(2));
    }
    if rules.iter().any(|rule| rule.rhs.is_empty()) {
        parts.push("opt".to_owned());
    }
    if parts.is_empty() { "signs".to_owned() } else { parts.join("_") }
}
