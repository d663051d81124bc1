//! Other people's files in the further notations, in `../shared/data`. The tests fail if it is missing.

use crate::support::{compile, count, data, expected, mgc, open, open_with, strings_up_to};
use itertools::Itertools;
use mgc::{CompileOptions, Document, Level, ReadOptions, Variant, Verdict};

fn files(folder: &str) -> Vec<String> {
    let paths =
        std::fs::read_dir(data(folder)).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
    paths.map(|path| format!("{folder}/{}", path.file_name().unwrap().to_str().unwrap())).sorted().collect()
}

fn meanings(document: &Document, text: &str) -> Vec<String> {
    document.parser().unwrap().parse(text).unwrap().meanings().unwrap()
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_srgs_suite_gets_its_verdicts() {
    let (mut tried, mut refused) = (0, Vec::new());
    for file in files("srgs-xml").into_iter().filter(|file| file.ends_with(".grxml")) {
        let text = mgc::Text::open(data(&file), &ReadOptions::default()).unwrap();
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let xml = roxmltree::Document::parse_with_options(text.as_str(), options).unwrap();
        let meta =
            |name: String| xml.descendants().find(|node| node.attribute("name") == Some(&name))?.attribute("content");
        for (input, output) in (1..).map_while(|number| meta(format!("in.{number}")).zip(meta(format!("out.{number}"))))
        {
            let mut options = ReadOptions::default();
            options.start = output.strip_prefix('$').and_then(|rest| Some(rest.split_once('[')?.0.to_owned()));
            let accepted = Document::open(data(&file), &options).map(|grammar| {
                grammar.parser().unwrap().parse(&input.split_whitespace().join(" ")).unwrap().is_accepted()
            });
            match (accepted, output.trim() != "REJECT") {
                (Err(_), true) => refused.push(file.clone()),
                (accepted, wanted) => assert_eq!(accepted.unwrap_or(false), wanted, "{file}: {input}"),
            }
            tried += 1;
        }
    }
    refused.dedup();
    assert_eq!(
        (tried > 70, &refused[..]),
        (true, &["srgs-xml/conformance-5.grxml", "srgs-xml/special-garbage.grxml"].map(String::from)[..])
    );
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_sorbian_automata_and_prompts_have_their_counts_and_sizes() {
    for row in expected("sorbian") {
        let document = open_with(&format!("sorbian/{}", row["file"]), |own| {
            (own.numbered_empty, own.drop_meanings) = (true, true)
        });
        let compiled = compile(&document, Level::O2);
        assert_eq!(count(&document), row["strings"]);
        assert!(
            compiled.is_proved()
                && compiled.lexicon().item_count() * 100 <= row["known_O2_items"].parse::<usize>().unwrap() * 103
        );
    }
    assert_eq!(
        meanings(&open("sorbian/numbers_times/clock.txt"), "popołdnju jěd naće do dwěmaj"),
        [(13 * 60 + 49).to_string()]
    );
}

#[test]
#[ignore = "reads ../shared/data"]
fn feature_grammars_cldrs_xml_and_kuhns_lexica_are_read() {
    for file in ["feature-grammars", "cldr-xml", "syntax/kuhn"].into_iter().flat_map(files) {
        assert!(compile(&open(&file), Level::O2).is_proved(), "{file}");
    }
    assert_eq!(meanings(&open("cldr-xml/fr.xml"), "quatre-vingt-onze"), ["91"]);
    assert_eq!(meanings(&open_with("learned/German.txt", |own| own.read_meanings = true), "vierzehn"), ["14"]);
    let mut options = CompileOptions::default();
    options.variant = Some(Variant::NoEmpty);
    let pronounced = open("syntax/kuhn/German_trans_pruned.pl").compile(&options).unwrap();
    assert!(pronounced.is_proved() && pronounced.lexicon().item_count() < 81);
}

#[test]
#[ignore = "reads ../shared/data"]
fn sentences_with_movement_get_their_verdicts() {
    for file in ["ccpc/sleep.pl", "ccpc/larsonian1.pl", "ccpc/larsonian1.mcfg", "stabler/gh6.pl"] {
        let path = data(&format!("syntax/{file}"));
        let table = std::fs::read_to_string(path.with_extension("sentences.tsv")).unwrap();
        let (verdicts, sentences): (Vec<_>, Vec<_>) = table.lines().map(|line| line.split_once('\t').unwrap()).unzip();
        let run = mgc(&["parse", path.to_str().unwrap()], sentences.join("\n"));
        assert_eq!(run.out.lines().collect_vec(), verdicts, "{file}");
    }
    let [given, optimized] = ["", "_out"].map(|ending| open(&format!("syntax/ermolaeva/eng_aux{ending}.mg")));
    assert!(count(&given) == "64" && matches!(given.compare(&optimized).unwrap(), Verdict::Equal(_)));
}

#[test]
#[ignore = "reads ../shared/data"]
fn grammars_with_movement_have_their_counts_and_compile_with_a_proof() {
    for (file, words, longest, strings) in
        [("copy.wmcfg", 10, 19, 63), ("bever.mcfg", 8, 47, 388), ("jpr-fig13-humanreadable.wmcfg", 6, 56, 1_584)]
    {
        let all = strings_up_to(&open(&format!("syntax/ccpc/{file}")), Some(longest));
        assert_eq!(all.iter().filter(|text| text.split(' ').count() <= words).count(), strings, "{file}");
    }
    for file in
        ["ccpc", "ermolaeva", "goodale", "stabler"].into_iter().flat_map(|folder| files(&format!("syntax/{folder}")))
    {
        let starts = [
            ("mg0.py", "C"),
            ("stabler2011.txt", "C"),
            ("mgxx.py", "T"),
            ("copy_language.txt", "T"),
            ("dyck_language.txt", "S"),
        ];
        let start = starts.iter().find(|(name, _)| file.ends_with(name)).map(|(_, start)| start.to_string());
        // With five rules, `alice.pl` meets a limit. The tests of the gate and of edits have it.
        assert!(
            file.ends_with(".tsv")
                || file.ends_with("alice.pl")
                || compile(&open_with(&file, |own| own.start = start), Level::O2).is_proved(),
            "{file}"
        );
    }
}
