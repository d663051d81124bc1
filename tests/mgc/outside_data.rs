//! Tests on files that other people wrote, in `../shared/data`. They fail if it is missing.

use std::collections::BTreeSet;

use crate::support::{
    Folder, compile, corpus, count, data, expected, mgc, open, open_with, read, reread, strings, without_spaces,
};
use itertools::Itertools;
use mgc::{CompileOptions, Compiled, Document, Format, Level, Meanings, Objective, Severity, Verdict};
use rayon::prelude::*;

fn handmade(folder: &str, name: &str) -> Document {
    open_with(&format!("{folder}/{name}.pl"), |options| options.join = Some(String::new()))
}

fn number(text: &str) -> usize {
    text.parse().unwrap()
}

#[track_caller]
fn assert_equal(first: &Document, second: &Document) {
    let verdict = first.compare(second).unwrap();
    assert!(matches!(verdict, Verdict::Equal(_)), "{verdict:?}");
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_papers_grammars_compile_optimally() {
    for row in expected("cfgs") {
        let grammar = open(&format!("cfgs/{}.txt", row["grammar"]));
        let [plain, ordered] = [Level::O0, Level::O1].map(|level| compile(&grammar, level));
        for compiled in [&plain, &ordered] {
            assert!(compiled.is_proved());
            assert_eq!(count(&reread(compiled)), row["strings"]);
        }
        assert!(ordered.lexicon().item_count() <= plain.lexicon().item_count());
        assert_eq!(ordered.select_adapters(), ordered.lower_bound());
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_corpora_have_the_published_languages() {
    for name in ["sorbian-clock", "sorbian-dates"] {
        assert_eq!(without_spaces(&corpus(name)), without_spaces(&handmade("handmade", name)));
    }
    assert_equal(&corpus("sorbian-numerals"), &handmade("handmade", "sorbian-numerals"));
    let mandarin = handmade("handmade", "mandarin").lexicon().unwrap().to_string().replace("yiu", "jiu");
    assert_equal(&corpus("mandarin-numerals"), &read(&mandarin));
    let samples = expected("cldr");
    for (name, locale) in [("english-numerals", "en"), ("german-numerals", "de"), ("french-numerals", "fr")] {
        let grammar = corpus(name);
        assert_equal(&grammar, &open(&format!("cldr/{locale}-SpelloutRules.txt")));
        let parser = grammar.parser().unwrap();
        for row in samples.iter().filter(|row| row["locale"] == locale) {
            assert_eq!(parser.parse(&row["spelling"]).unwrap().meanings().unwrap(), [row["value"].as_str()]);
        }
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_hand_made_lexica_shrink() {
    // The level, whether it is unrestricted, what it lowers, and the most items, features and bits in all.
    let any = usize::MAX;
    let bars = [
        (Level::Og, false, Objective::Items, [514, 1_050, any]),
        (Level::O2, false, Objective::Items, [450, 900, any]),
        (Level::O3, false, Objective::Items, [370, 830, any]),
        (Level::O2, true, Objective::Items, [411, any, any]),
        (Level::O3, true, Objective::Items, [329, any, any]),
        (Level::O2, false, Objective::Bits, [any, any, 25_900]),
        (Level::O3, false, Objective::Bits, [any, any, 18_700]),
    ];
    let lexica = expected("handmade").into_iter().map(|row| (handmade("handmade", &row["lexicon"]), row)).collect_vec();
    for (lexicon, row) in &lexica {
        assert_eq!(count(lexicon), row["strings"]);
        assert!(lexicon.mistakes().unwrap().iter().all(|finding| finding.severity() != Severity::Error));
    }
    for (level, unrestricted, minimize, most) in bars {
        let (mut options, mut totals) = (CompileOptions::from(level), [0; 3]);
        (options.unrestricted, options.minimize) = (unrestricted, minimize);
        for (lexicon, row) in &lexica {
            let compiled = lexicon.compile(&options).unwrap();
            assert_equal(&reread(&compiled), lexicon);
            assert_eq!(reread(&compiled).mistakes().unwrap().len(), 0, "{row:?}");
            let size = compiled.lexicon().size();
            assert!(
                minimize == Objective::Bits || size.items <= number(&row[&format!("known_{level}_items")]),
                "{level} {row:?}"
            );
            assert!(level != Level::Og || has_the_fewest_links(&compiled), "{row:?}");
            totals = [totals[0] + size.items, totals[1] + size.features, totals[2] + size.bits().round() as usize];
        }
        assert!(totals.iter().zip(most).all(|(&total, most)| total <= most), "{options:?}: {totals:?}");
    }
}

fn has_the_fewest_links(compiled: &Compiled) -> bool {
    let lexicon: serde_json::Value =
        serde_json::from_str(&compiled.export(&Format::Json.into()).unwrap().text).unwrap();
    lexicon["report"]["links"].as_u64().unwrap() == lexicon["report"]["links_lower_bound"].as_u64().unwrap()
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_published_slips_are_pointed_at() {
    for row in expected("handmade-as-published") {
        assert_eq!(count(&handmade("handmade-as-published", &row["lexicon"])), row["strings"]);
    }
    for (name, line) in [("french", 23), ("sorbian-numerals", 49), ("sorbian-clock", 145), ("sorbian-dates", 135)] {
        let mistakes = handmade("handmade-as-published", name).mistakes().unwrap();
        assert!(
            mistakes.iter().any(|finding| finding.severity() == Severity::Error && finding.line() == Some(line)),
            "{name}"
        );
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_learned_lexica_are_checked_mended_and_shrunk() {
    let sizes = expected("learned").into_par_iter().filter_map(|row| {
        let (name, lexicon) = (&row["lexicon"], open(&format!("learned/{}.txt", row["lexicon"])));
        assert_eq!(count(&lexicon), row["strings"], "{name}");
        (row["strings"] != "infinite").then_some(())?;
        let wrong = lexicon
            .mistakes()
            .unwrap()
            .iter()
            .filter(|finding| ["gained:", "lost:"].iter().any(|word| finding.message().starts_with(word)))
            .count();
        assert_eq!(wrong, usize::from(row["strings"] != row["strings_intended"]), "{name}");
        Some([Level::O2, Level::O3, Level::Og].map(|level| {
            let mut options = CompileOptions::from(level);
            options.mend = true;
            let compiled = lexicon.compile(&options).unwrap();
            assert_eq!(count(&reread(&compiled)), row["strings_intended"], "{name}");
            assert_eq!(reread(&compiled).mistakes().unwrap().len(), 0, "{name}");
            let items = compiled.lexicon().item_count();
            assert!(
                level != Level::Og || items <= number(&row["known_Og_items"]) && has_the_fewest_links(&compiled),
                "{name}"
            );
            items
        }))
    });
    let totals = sizes.reduce(|| [0; 3], |a, b| [0, 1, 2].map(|level| a[level] + b[level]));
    assert!(totals[0] <= 5_310 && totals[1] <= 4_090, "{totals:?}");
}

#[test]
#[ignore = "reads ../shared/data"]
fn dense_overlap_takes_markers() {
    let sets = std::fs::read_to_string(data("ordering/dense-32x200.txt")).unwrap();
    let licensees: BTreeSet<&str> = sets.split_whitespace().collect();
    let heads = licensees.iter().map(|name| format!("S -> {name} 'head_{name}'\n"));
    let words = sets
        .lines()
        .enumerate()
        .flat_map(|(word, set)| set.split_whitespace().map(move |name| format!("{name} -> 'w{word}'\n")));
    let compiled = compile(&read(&heads.chain(words).join("")), Level::O2);
    assert!(compiled.is_proved());
    assert!(compiled.lexicon().to_string().lines().filter(|line| line.starts_with("ε ::")).count() <= 100);
}

#[test]
#[ignore = "reads ../shared/data"]
fn commandtalk_accepts_the_sentences_that_have_a_parse() {
    let grammar = open("grammars/commandtalk.cfg");
    let text = std::fs::read(data("grammars/commandtalk_sentences.txt")).unwrap();
    let text = String::from_utf8_lossy(&text);
    let sentences =
        text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" : ")).collect_vec();
    assert_eq!(sentences.len(), 162);
    for level in [Level::O1, Level::Og, Level::O2] {
        let compiled = compile(&grammar, level);
        assert!(compiled.is_proved());
        let lexicon = reread(&compiled);
        let parser = lexicon.parser().unwrap();
        for (parses, sentence) in &sentences {
            assert_eq!(parser.parse(sentence.trim()).unwrap().is_accepted(), *parses != "0", "{sentence}");
        }
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_sample_grammars_compile_as_they_are() {
    let names = [
        "dialog.gram",
        "integers.gram",
        "polite.gram",
        "postal_address.bnf",
        "repeat-with-probs.gram",
        "test.gram",
        "toy.cfg",
    ];
    for name in names {
        let grammar = open(&format!("grammars/{name}"));
        assert_equal(&grammar, &reread(&compile(&grammar, Level::O2)));
    }
    let words = |name| strings(&reread(&compile(&open(name), Level::O2)));
    assert_eq!(words("grammars/korean-yesno-utf16-le.gram"), ["예", "아니오"]);
    assert!(words("grammars/swedish-boolean.gram").contains(&"ja det är rätt".to_owned()));
}

#[test]
#[ignore = "reads ../shared/data"]
fn every_cldr_sample_is_parsed_and_generated_at_each_level() {
    let by_locale = expected("cldr").into_iter().into_group_map_by(|row| row["locale"].clone());
    assert_eq!(by_locale.len(), 87);
    by_locale.into_par_iter().for_each(|(locale, rows)| {
        let rules = open(&format!("cldr/{locale}-SpelloutRules.txt"));
        assert_eq!(count(&rules), if locale == "ff" { "998298" } else { "999999" });
        for level in [Level::O0, Level::Og] {
            assert_eq!(*compile(&rules, level).meanings(), Meanings::Proved, "{locale} {level}");
        }
        for level in [Level::O1, Level::O2, Level::O3] {
            let compiled = compile(&rules, level);
            assert!(compiled.is_proved() && *compiled.meanings() == Meanings::Proved, "{locale} {level}");
            let (lexicon, folder) = (reread(&compiled), Folder::new().with("lexicon", compiled.lexicon().to_string()));
            let parser = lexicon.parser().unwrap();
            for row in &rows {
                assert!(
                    parser.parse(&row["spelling"]).unwrap().meanings().unwrap().contains(&row["value"]),
                    "{level} {row:?}"
                );
                assert_eq!(
                    folder.run(&["generate", "lexicon", "--value", &row["value"]]).ok(),
                    format!("{}\n", row["spelling"]),
                    "{level} {row:?}"
                );
            }
        }
    });
}

#[test]
#[ignore = "reads ../shared/data"]
fn every_cardinal_rule_set_unrolls_and_large_ranges_work() {
    let mut sets = 0;
    for locale in expected("cldr").iter().map(|row| row["locale"].clone()).unique() {
        let path = format!("cldr/{locale}-SpelloutRules.txt");
        let text = std::fs::read_to_string(data(&path)).unwrap();
        for set in text.lines().filter(|line| line.starts_with("%spellout-cardinal")) {
            let rules = open_with(&path, |options| options.start = Some(set.trim_end_matches(':').to_owned()));
            assert!(compile(&rules, Level::O0).is_proved(), "{locale} {set}");
            sets += 1;
        }
    }
    assert!(sets > 250, "{sets}");
    for locale in ["en", "de", "fr", "ru", "zh"] {
        let rules = open_with(&format!("cldr/{locale}-SpelloutRules.txt"), |options| {
            options.range = Some(1..=999_999_999_999_999)
        });
        assert_eq!(count(&reread(&compile(&rules, Level::O2))), "999999999999999", "{locale}");
    }
    let khmer =
        mgc(&["generate", data("cldr/km-SpelloutRules.txt").to_str().unwrap(), "--range", "1..999999999999999"], "");
    assert!(khmer.status == 2 && khmer.err.contains("it stops at 999999999999:"), "{khmer:?}");
}
