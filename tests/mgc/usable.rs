//! Lexica that a linguist can explain: `-Og`, readable meanings, names, the legend, and what restrictions cost.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::enumerate;
use crate::support::{Folder, LEVELS, compile, corpus, mgc, read, snapshot};
use itertools::Itertools;
use mgc::{CompileOptions, Document, Format, Level, Lexicon, Meanings, Objective};
use serde_json::{Value, json};

const UHR: &str = include_str!("../fixtures/uhr.cfg");

fn as_json(arguments: &[&str], input: &str) -> Value {
    serde_json::from_str(&mgc(&[arguments, &["--to", "json"]].concat(), input).ok()).unwrap()
}

/// The meanings of the items that select nothing, by their text.
fn words(lexicon: &Lexicon) -> BTreeMap<String, BTreeSet<String>> {
    let mut words: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for item in lexicon.items().filter(|item| !item.features().any(|feature| feature.starts_with('='))) {
        if let Some(meaning) = item.meaning().filter(|_| !item.exponent().trim().is_empty()) {
            words.entry(item.exponent().trim().to_owned()).or_default().insert(meaning);
        }
    }
    words
}

#[test]
fn in_the_corpora_words_keep_their_meanings_and_numerals_subtract_nothing() {
    for name in Document::corpus_names() {
        let grammar = corpus(name);
        let own = words(compile(&grammar, Level::O0).lexicon());
        for level in [Level::Og, Level::O2, Level::O3] {
            let compiled = compile(&grammar, level);
            assert_eq!(*compiled.meanings(), Meanings::Proved, "{name} {level}");
            let kept = words(compiled.lexicon()).into_iter().filter(|(word, _)| own.contains_key(word)).collect_vec();
            assert!(kept.len() > 5, "{name} {level}");
            for (word, meanings) in kept {
                assert!(meanings.is_subset(&own[&word]), "{name} {level}: {word} means {meanings:?}");
            }
            let subtracting =
                compiled.lexicon().items().filter_map(|item| item.meaning()).find(|text| text.contains('-'));
            assert!(!name.ends_with("numerals") || subtracting.is_none(), "{name} {level}: {subtracting:?}");
        }
    }
}

#[test]
fn a_quarter_stays_fifteen_minutes() {
    for (grammar, minimize) in
        itertools::iproduct!([include_str!("../fixtures/meaning-shift.cfg"), UHR], [Objective::Items, Objective::Bits])
    {
        let mut options = CompileOptions::from(Level::O3);
        options.minimize = minimize;
        let words = words(read(grammar).compile(&options).unwrap().lexicon());
        assert_eq!(
            (words["Viertel"].iter().join(" "), words["zwanzig"].iter().join(" ")),
            ("15".to_owned(), "20".to_owned())
        );
    }
}

#[test]
fn the_german_clock_at_each_level_that_is_to_be_read() {
    snapshot("uhr", &["-O1", "-Og", "-O2"].map(|level| mgc(&["compile", "-", level], UHR).transcript()).join("\n"));
}

#[test]
fn the_legend_explains_every_feature_at_every_level() {
    for flags in LEVELS.map(|level| vec![format!("-{level}")]).into_iter().chain([vec!["--unrestricted".to_owned()]]) {
        let lexicon = as_json(&[&["compile", "-"], &flags.iter().map(String::as_str).collect_vec()[..]].concat(), UHR);
        let features =
            lexicon["items"].as_array().unwrap().iter().flat_map(|item| item["features"].as_array().unwrap());
        let names: BTreeSet<&str> =
            features.map(|feature| feature.as_str().unwrap().trim_start_matches(['=', '+', '-'])).collect();
        assert_eq!(names, lexicon["legend"].as_object().unwrap().keys().map(String::as_str).collect(), "{flags:?}");
        assert!(!names.contains("cNacht"), "minutes are no hours of the night");
    }
}

#[test]
fn og_keeps_names_and_says_which_slots_became_one() {
    let grammar = "S -> A 'x' | 'y' B | C 'z'\nA -> 'a' | 'b' | 'c'\nB -> C | 'c'\nC -> 'b' | 'a'";
    let lexicon = as_json(&["compile", "-", "-Og"], grammar);
    assert_eq!((&lexicon["report"]["links"], &lexicon["report"]["links_lower_bound"]), (&json!(1), &json!(1)));
    assert_eq!(lexicon["legend"]["A"], "a, c, b: what fills A, B");
    assert_eq!(lexicon["legend"]["C"], "a, b: what fills C");
}

#[test]
fn the_clock_has_its_fewest_links_at_og() {
    let compiled = compile(&corpus("sorbian-clock"), Level::Og);
    assert!(compiled.lexicon().item_count() <= 120);
    assert!(compiled.summary().contains("(optimal with one category for each word)"), "{}", compiled.summary());
}

#[test]
fn only_an_unrestricted_lexicon_loses_strings_to_islands_and_it_says_so() {
    let loses_strings = |unrestricted| {
        let mut options = CompileOptions::default();
        options.unrestricted = unrestricted;
        let compiled = corpus("german-numerals").compile(&options).unwrap();
        let lexicon: enumerate::Lexicon =
            serde_json::from_str(&compiled.export(&Format::Json.into()).unwrap().text).unwrap();
        let is_said = compiled.notes().iter().any(|note| note.message().contains("is not portable"));
        (lexicon.enumerate_with_islands(14).unwrap() != lexicon.enumerate(14).unwrap(), is_said)
    };
    assert_eq!((loses_strings(false), loses_strings(true)), ((false, false), (true, true)));
}

#[test]
fn lowering_bits_gives_fewer_bits() {
    let bits = |measure| {
        as_json(&["compare", "corpus:french-numerals", "-O2", "--minimize", measure], "")["rows"][0]["levels"]["O2"]["bits"].as_u64()
    };
    assert!(bits("bits").unwrap() < bits("items").unwrap());
}

#[test]
fn a_lexicon_grows_only_with_a_note() {
    for level in [Level::Og, Level::O2, Level::O3] {
        assert!(compile(&read(include_str!("../fixtures/grows.mg")), level).lexicon().item_count() <= 7, "{level}");
    }
    let ladder = "%start s\na :: p -up -up -top\nb :: p -up -top\nc :: p -top\nε :: =p +up p\n\
                  x :: =p +up +up +top s\ny :: =p +up +top s\nz :: =p +top s";
    let run = mgc(&["compile", "-", "-Og"], ladder);
    assert!(run.err.contains("grew from 7 items to 9, since it was made portable"), "{run:?}");
}

#[test]
fn a_baseline_is_compared_under_its_own_options() {
    let folder = Folder::new().with("uhr.cfg", UHR);
    folder.run(&["compare", "uhr.cfg", "-O2", "--unrestricted", "--to", "json", "-o", "sizes.json"]).ok();
    let against = ["compare", "uhr.cfg", "-O2", "--baseline", "sizes.json"];
    assert_eq!(folder.run(&against).ok(), "nothing changed\n");
    let run = folder.run(&[&against[..], &["--effort", "0"]].concat());
    assert!(run.status == 1 && run.out.contains("the options differ"), "{run:?}");
}
