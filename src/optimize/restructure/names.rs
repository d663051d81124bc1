//! Names the non-terminals of a restructured grammar.
//!
//! One with the strings and meanings of a non-terminal of the source gets that name. Any other is described by
//! whole words, whole names or its meanings, in a way that is true of all its strings:
//!
//! | name | what it has |
//! |---|---|
//! | `sech_or_sieb`, `Decade_or_Teen` | These words or non-terminals, and nothing else |
//! | `hundert_opt` | Phrases with this word, and the empty string |
//! | `N10to99` | Meanings from 10 to 99 |
//! | `silent`, `silent0` | Only the empty string, with that meaning |
//! | `vier_etc` | A phrase with this word, and others |

use itertools::Itertools;
use num_bigint::BigInt;

use super::anchors::Anchors;
use crate::language::glance::{self, Glance};
use crate::model::budget::Budget;
use crate::model::grammar::{Grammar, Rule};
use crate::model::graph::Components;
use crate::model::ids::{Id, Names, Nt};
use crate::verify::meanings;

/// A name of several parts has at most so many characters, and at most so many alternatives.
pub(crate) const LONGEST_NAME: usize = 28;
const MOST_LISTED: usize = 3;

/// The words of `text`, parted by `_`: as many whole ones as fit in a name, and at least the first.
pub(crate) fn name_part(text: &str) -> String {
    let is_kept = |letter: char| letter.is_alphanumeric() || unicode_normalization::char::is_combining_mark(letter);
    let words = text.split(|letter| !is_kept(letter)).filter(|word| word.starts_with(char::is_alphanumeric));
    let mut name = String::new();
    for word in words {
        if !name.is_empty() && name.chars().count() + word.chars().count() >= LONGEST_NAME {
            break;
        }
        name.extend([if name.is_empty() { "" } else { "_" }, word]);
    }
    name
}

/// `a_or_b`, or `a_etc` where that would be too long.
pub(crate) fn either(labels: Vec<String>) -> String {
    let listed = labels.join("_or_");
    match &labels[..] {
        [] => "silent".to_owned(),
        [_] | [_, _] if listed.chars().count() <= LONGEST_NAME && !listed.contains("_etc") => listed,
        [first, ..] => format!("{}_etc", first.split("_or_").next().unwrap_or(first).trim_end_matches("_etc")),
    }
}

/// What several labels begin with, such as `VP` of `VP_he` and `VP_she`, or else [`either`].
pub(crate) fn shared(labels: Vec<String>) -> String {
    let stems =
        labels.iter().map(|label| label.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default());
    match stems.into_iter().all_equal_value() {
        Ok(stem) if !stem.is_empty() && labels.len() > 1 => stem.to_owned(),
        _ => either(labels),
    }
}

/// Names the grammar that the search left. The anchors keep their names. They were chosen for `source`.
pub(crate) fn after_search(grammar: &Grammar, source: &Grammar, anchors: &mut Anchors, budget: &Budget) -> Grammar {
    let languages = anchors.languages_of(grammar).unwrap_or_default();
    let defined = |grammar: &Grammar| grammar.rules.iter().map(|rule| rule.lhs).unique().collect_vec();
    let originals = defined(source).into_iter().sorted().filter(|&nt| !anchors.is_root(nt));
    let by_language = originals.into_group_map_by(|&nt| anchors.languages[nt]);
    let (roots, others): (Vec<Nt>, Vec<Nt>) = defined(grammar).into_iter().partition(|&nt| anchors.is_root(nt));
    let twins_of = |nt: Nt| languages.get(nt.index()).and_then(|language| by_language.get(language));
    let mut twins =
        others.into_iter().flat_map(|nt| twins_of(nt).into_iter().flatten().map(move |&old| [old, nt])).collect_vec();
    if source.has_meanings() {
        twins = meanings::same_phrases([source, grammar], &anchors.names(grammar), twins, budget);
    }
    let (mut given, mut is_taken) = (vec![None; grammar.names.len()], vec![false; source.names.len()]);
    roots.into_iter().for_each(|nt| given[nt] = Some(&grammar.names[nt]));
    for [old, nt] in twins {
        if given[nt].is_none() && !is_taken[old] {
            (given[nt], is_taken[old]) = (Some(&source.names[old]), true);
        }
    }
    named(grammar, &given, source)
}

/// The grammar with the `given` names, and a description for each non-terminal that has none.
pub(crate) fn named(grammar: &Grammar, given: &[Option<&str>], source: &Grammar) -> Grammar {
    let (by_lhs, glances) = (grammar.by_lhs(), glance::at(grammar));
    let mut successors = grammar.successors();
    successors.iter_mut().for_each(|below| below.retain(|&nt| given[nt].is_none()));
    let mut names: Names<Nt> = Names::default();
    let mut new_id: Vec<Option<Nt>> = given.iter().map(|name| name.map(|name| names.fresh(name))).collect();
    // The source's names are all taken, so that a description never poses as one of them.
    for (_, name) in source.names.iter() {
        names.intern(name);
    }
    for nt in Components::of(&successors).bottom_up().filter(|&nt| !by_lhs[nt].is_empty() && given[nt].is_none()) {
        let name = description(&by_lhs[nt], &glances, grammar, &|nt| new_id[nt].map(|nt| &names[nt]));
        new_id[nt] = Some(names.fresh(&name));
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

fn description<'a>(
    rules: &[&Rule],
    glances: &[Glance],
    grammar: &Grammar,
    name: &dyn Fn(Nt) -> Option<&'a str>,
) -> String {
    // A rule is known by its first words, or else by its non-terminals.
    let label = |rule: &&Rule| {
        let texts = rule.rhs.split(|symbol| symbol.nt().is_some()).map(|run| name_part(&grammar.spell(run)));
        let of_text = texts.into_iter().find(|part| !part.is_empty());
        of_text.or_else(|| rule.slots().map(name).collect::<Option<Vec<_>>>().map(|names| names.join("_")))
    };
    let is_silent = |rule: &Rule| rule.rhs.iter().all(|symbol| symbol.nt().is_some_and(|nt| glances[nt].is_silent()));
    let spoken = rules.iter().copied().filter(|rule| !is_silent(rule)).collect_vec();
    let glance = &glances[rules[0].lhs];
    if spoken.is_empty() {
        return match &glance.range {
            Some((low, high)) if low == high && *low >= BigInt::ZERO => format!("silent{low}"),
            _ => "silent".to_owned(),
        };
    }
    let labels = spoken.iter().map(|rule| label(rule).unwrap_or_default()).unique().take(MOST_LISTED + 1).collect_vec();
    let optional = if spoken.len() < rules.len() { "_opt" } else { "" };
    let listed = labels.join("_or_");
    let is_short = |name: &String| !name.is_empty() && name.chars().count() <= LONGEST_NAME;
    if labels.len() <= MOST_LISTED && labels.iter().all(is_short) && is_short(&listed) && !listed.ends_with("_etc") {
        return listed + optional;
    }
    let range = glance.range.as_ref().filter(|(low, high)| BigInt::ZERO <= *low && low < high);
    let of_range = range.map(|(low, high)| format!("N{low}to{high}"));
    // Half will do, so that one word more or less seldom changes the name.
    let is_dense = range.is_some_and(|(low, high)| high - low < 2 * BigInt::from(glance.derivations));
    let words = spoken.iter().filter(|rule| rule.slots().next().is_none()).chain(&spoken).filter_map(label);
    let examples = glance.strings.iter().map(|string| name_part(string));
    let of_word = words.filter(|word| !word.contains("_etc") && !word.contains("_or_")).chain(examples).find(is_short);
    let of_word = of_word.map(|word| format!("{word}_etc"));
    let name = if is_dense { of_range } else { of_word.or(of_range) };
    name.unwrap_or_else(|| "phrase".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, ReadOptions};

    /// The name that `X` gets if only `S` and `Unit` keep theirs.
    fn name_of(rules: &str) -> String {
        let text = format!("S -> X Unit => $1\nUnit -> 'one' => 1 | 'two' => 2\nX -> {rules}");
        let document = Document::from_text(&text, &ReadOptions::default()).unwrap();
        let grammar = document.grammar().unwrap();
        let given = grammar.names.iter().map(|(_, name)| Some(name).filter(|name| *name != "X")).collect_vec();
        let named = named(&grammar, &given, &grammar);
        named.names[named.rules[0].slots().next().unwrap()].to_owned()
    }

    #[test]
    fn a_name_is_made_of_whole_words_and_names_or_of_a_range() {
        assert_eq!(name_of("'sech' => 6 | 'sieb' => 7"), "sech_or_sieb");
        assert_eq!(name_of("Unit 'hundred' => 100 * $1 | '' => 0"), "hundred_opt");
        assert_eq!(name_of("Unit | 'three' => 3 | 'four' => 4 | 'five' => 5"), "N1to5");
        assert_eq!(name_of("'twenty' => 20 | 'three' => 3 | 'four' => 4 | 'five' => 5"), "twenty_etc");
        assert_eq!(name_of("'eintausendtausendundeins' => 1 | '' => 0"), "eintausendtausendundeins_opt");
    }
}
