//! Movement that mgc finds: pairs that agree around a middle, and families that pass a value down.

use std::collections::BTreeSet;
use std::sync::Mutex;

use itertools::Itertools;
use mgc::{CompileOptions, Compiled, Document, Level, Meanings, Optimization, Verdict};

use crate::support::enumerate::{Grammar, Rule, Symbol};
use crate::support::{Random, case, compile, corpus, for_seeds, read, reread, snapshot, steps, strings_up_to};

const LONGEST: usize = 6;
const FRONTS: [&str; 4] = ["e", "f", "g", "h"];
const BACKS: [&str; 4] = ["w", "x", "y", "z"];
const MIDDLES: [&str; 5] = ["m", "n", "o", "p", "q"];

fn explained(document: &Document) -> Compiled {
    let mut options = CompileOptions::default();
    options.explain = true;
    document.compile(&options).unwrap_or_else(|error| panic!("{error}"))
}

fn rule(lhs: usize, rhs: Vec<Symbol>, constant: usize) -> Rule {
    Rule { lhs, factors: vec![1; rhs.len()], rhs, category: None, constant: constant as i64, product: false }
}

/// Pairs around middles, or a family below them. A few rules are missing or mean something else.
fn planted(random: &mut Random, has_family: bool, meanings: bool) -> Grammar {
    use Symbol::{Nt, Terminal};
    let (pairs, middles, fronts_mean) =
        (random.random_range(3..=4), random.random_range(3..=5), random.random_bool(0.5));
    let mut rules = Vec::new();
    for (pair, middle) in itertools::iproduct!(0..pairs, 0..middles) {
        let (front, back, between) = (Terminal(FRONTS[pair]), Terminal(BACKS[pair]), Terminal(MIDDLES[middle]));
        if !has_family {
            rules.push(rule(0, vec![front, between, back], 10 * pair + middle));
        } else if middle == 0 {
            rules.push(rule(0, vec![front, Nt(5), Nt(1 + pair)], if fronts_mean { pair } else { 0 }));
            rules.push(rule(1 + pair, vec![between, back], 10 * pair));
        } else {
            rules.push(rule(1 + pair, vec![between.clone(), Nt(1 + pair)], middle));
            rules.push(rule(1 + pair, vec![between, Nt(5), back], middle));
        }
    }
    rules.retain(|_| !random.random_bool(0.02));
    rules.iter_mut().filter(|_| random.random_bool(0.02)).for_each(|rule| rule.constant += 1);
    rules.extend([rule(5, vec![Terminal("a")], 1), rule(5, vec![Terminal("b")], 2)]);
    if random.random_bool(0.4) {
        rules.push(rule(5, vec![Terminal("c"), Nt(0)], 0));
    }
    let grammar = Grammar { rules, join: "", meanings };
    random.show_on_failure(grammar.text());
    grammar
}

#[test]
fn found_movement_keeps_the_strings_and_meanings_of_random_grammars() {
    let fired = Mutex::new(Vec::new());
    for_seeds(80, |random, seed| {
        let (has_family, meanings) = (seed % 2 == 0, seed % 4 < 2);
        let grammar = planted(random, has_family, meanings);
        let (document, Some(expected)) = (read(&grammar.text()), grammar.enumerate(LONGEST)) else { return 0 };
        let compiled = explained(&document);
        let (lexicon, text) = (reread(&compiled), compiled.lexicon().to_string());
        assert!(compiled.is_proved() && compiled.meanings().are_equal() && compiled.notes().is_empty(), "{text}");
        assert_eq!(
            strings_up_to(&lexicon, Some(LONGEST)).iter().sorted().collect_vec(),
            expected.keys().collect_vec(),
            "{text}"
        );
        let parser = lexicon.parser().unwrap();
        for (string, values) in expected.iter().filter(|_| meanings) {
            let found: BTreeSet<i64> =
                parser.parse(string).unwrap().meanings().unwrap().iter().map(|value| value.parse().unwrap()).collect();
            assert_eq!(&found, values, "{string}\n{text}");
        }
        if steps(&compiled).contains("movement") {
            let kind = match (has_family, text.contains("ε :: is_")) {
                (false, _) => "pairs",
                (true, false) => "family",
                (true, true) => "silent",
            };
            fired.lock().unwrap().push((kind, meanings));
        }
        1
    });
    let fired = fired.into_inner().unwrap().into_iter().counts();
    for kind in [("pairs", false), ("pairs", true), ("family", false), ("family", true), ("silent", true)] {
        assert!(fired.contains_key(&kind), "{kind:?} never fired: {fired:?}");
    }
}

#[test]
fn the_clock_moves_the_part_of_the_day() {
    let compiled = compile(&corpus("sorbian-clock"), Level::O2);
    let words =
        compiled.lexicon().items().map(|item| item.exponent().trim()).filter(|word| !word.is_empty()).collect_vec();
    assert!(
        compiled.lexicon().item_count() <= 101 && words.len() - words.iter().unique().count() <= 12,
        "{}",
        compiled.lexicon()
    );
    assert!(compiled.is_proved() && *compiled.meanings() == Meanings::Proved && compiled.notes().is_empty());
}

#[test]
fn reflexives_take_their_subject_as_a_mover() {
    let source = case("reflexives.cfg");
    let compiled = compile(&source, Level::O2);
    assert!(compiled.is_proved() && compiled.lexicon().item_count() <= 28 && compiled.notes().is_empty());
    assert!(matches!(source.compare(&reread(&compiled)).unwrap(), Verdict::Equal(_)));
    snapshot("agreement-reflexives", &compiled.lexicon().to_string());

    let mut options = CompileOptions::default();
    options.without = vec![Optimization::Movement];
    assert!(source.compile(&options).unwrap().lexicon().item_count() > 28);
}

#[test]
fn a_feature_that_is_only_passed_down_becomes_a_mover() {
    let words = [("I", "myself"), ("you", "yourself"), ("she", "herself"), ("we", "ourselves")];
    let words = words
        .map(|(subject, object)| format!("NP[P={subject}] -> '{subject}'\nRefl[P={subject}] -> '{object}'\n"))
        .concat();
    let rules = "% start S\nS -> NP[P=?p] 'can' VP[P=?p]\nVP[P=?p] -> 'see' Refl[P=?p] | 'hear' Refl[P=?p] | 'often' VP[P=?p] | 'not' VP[P=?p]";
    let compiled = explained(&read(&format!("{rules}\n{words}")));
    assert!(
        compiled.is_proved() && steps(&compiled).contains("movement") && compiled.lexicon().item_count() <= 13,
        "{}",
        compiled.lexicon()
    );
}

#[test]
fn more_effort_never_gives_more() {
    let document = corpus("iso-dates");
    let sizes = [0, 1, 2, 3].map(|effort| {
        let mut options = CompileOptions::default();
        options.effort = effort;
        let size = document.compile(&options).unwrap().lexicon().size();
        (size.items, size.features)
    });
    assert!(sizes.is_sorted_by(|lower, higher| lower >= higher), "{sizes:?}");
}
