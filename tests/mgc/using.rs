//! Working with a lexicon: derived trees, reasons, judgments, running text, and what an edit changed.

use std::collections::BTreeSet;

use itertools::Itertools;
use mgc::{Document, Level};
use serde_json::Value;

use crate::support::enumerate::Grammar;
use crate::support::movers::{Extended, KINDS};
use crate::support::{
    Folder, LEVELS, compile, corpus, data, document_of, for_seeds, mgc, read, snapshot, strings_up_to,
};

const ENGLISH: &str = include_str!("../fixtures/cases/eng.mg");

fn on_case(command: &str, name: &str, rest: &[&str]) -> crate::support::Run {
    let path = format!("{}/tests/fixtures/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    mgc(&[&[command, &path], rest].concat(), "")
}

fn nodes(tree: &Value) -> Vec<&Value> {
    let below = tree["children"].as_array().into_iter().flatten().flat_map(nodes);
    std::iter::once(tree).chain(below).collect()
}

/// Checks each derived tree of a sentence, folded and not, and returns how many traces they have.
fn check_trees(lexicon: &Document, sentence: &str) -> usize {
    let parser = lexicon.parser().unwrap();
    let parse = parser.parse(sentence).unwrap();
    let trees = [false, true].into_iter().flat_map(|fold| parse.derived_trees(fold, 3).unwrap()).collect_vec();
    assert!(!trees.is_empty());
    let mut traces = 0;
    for tree in trees {
        let json: Value = serde_json::from_str(&tree.to_json()).unwrap();
        let all = nodes(&json);
        let mut words = all.iter().filter_map(|node| node["text"].as_str()).filter(|word| !word.is_empty());
        assert_eq!(words.join(lexicon.join()), sentence, "{}", tree.to_text());
        let is_trace = |node: &&&Value| node["label"] == "t" && node["children"].is_null() && node["text"].is_null();
        for trace in all.iter().filter(is_trace) {
            let movers = all.iter().filter(|node| !is_trace(node) && node["index"] == trace["index"]);
            assert!(trace["index"].is_u64() && movers.count() == 1, "{}", tree.to_text());
            traces += 1;
        }
        roxmltree::Document::parse(&tree.to_svg()).unwrap();
    }
    traces
}

#[test]
fn the_leaves_of_a_derived_tree_spell_its_sentence_and_each_trace_has_its_mover() {
    for kind in KINDS {
        let traces = for_seeds(120, |random, _| {
            let lexicon = read(&Extended::random(random, kind).text());
            let mut sentences = Vec::new();
            let listed = lexicon.generate(Some(9), |text| {
                sentences.push(text.to_owned());
                if sentences.len() < 8 { std::ops::ControlFlow::Continue(()) } else { std::ops::ControlFlow::Break(()) }
            });
            sentences.iter().filter(|_| listed.is_ok()).map(|sentence| check_trees(&lexicon, sentence)).sum()
        });
        assert!(traces > 20, "{}: {traces}", kind.0);
    }
    for level in [Level::O0, Level::O1, Level::Og] {
        check_trees(&compile(&corpus("sorbian-clock"), level).to_document(), "wječor štwórć na sedmich");
    }
}

#[test]
fn derived_trees_are_drawn() {
    let drawn = ["text", "svg", "latex"]
        .map(|form| on_case("parse", "eng.mg", &["which book will Mary like", "--derived", "--tree", form]).ok());
    snapshot("derived-tree", &drawn.concat());
    let folded = mgc(&["parse", "corpus:german-numerals", "vierzehn", "--derived", "--fold", "-O1"], "").ok();
    assert!(folded.contains("vier"), "{folded}");
    assert_eq!(folded.matches("t(").count(), 3, "the adapters' moves are gone");
    let marked = mgc(&["parse", "-", "<b>&]", "--derived", "--tree", "latex"], "%start s\n\"<b>&]\" :: s").ok();
    assert!(marked.contains("\\textless{}b\\textgreater{}\\&{]}"), "{marked}");
}

#[test]
fn a_rejection_names_its_nearest_miss() {
    let why = |name, sentence| on_case("parse", name, &[sentence, "--why"]).out;
    let selected = why("eng.mg", "John think -s that Mary will laugh");
    assert!(selected.contains("`that :: =T Ce` selects T, and \"Mary will laugh\" is of category Taux"), "{selected}");
    let blocked = why("two-wh.mg", "what who will like");
    assert!(blocked.contains("\"what\" and \"who\" both have -wh next, which the shortest-move"), "{blocked}");
    let unchecked = why("eng.mg", "John will like who");
    assert!(unchecked.contains("the -wh of `who :: D -k -wh` is left unchecked"), "{unchecked}");
    assert!(why("czech-clock.cfg", "pět hodin dvě minut").contains("\"pět hodin\": Hours, Time"));
    let front = on_case("parse", "false-prefix.mg", &["půl devět"]).err;
    assert!(front.contains("read \"půl \"") && front.contains("\"druhé\" or \"jedné\" could follow"), "{front}");
}

#[test]
fn a_broken_feature_is_named() {
    for (right, broken, sentence) in [
        ("that :: =T Ce", "that :: =Q Ce", "John think -s that Mary laugh -s"),
        ("will :: =v +k Taux", "will :: =v Taux", "John will like Mary"),
        ("will :: =v +k Taux", "will :: =V +k Taux", "John will like Mary"),
        ("like :: =D +k V", "like :: =D +wh V", "John will like Mary"),
        ("John :: D -k", "John :: D", "John will like Mary"),
        ("who :: D -k -wh", "who :: D -k", "who will Mary like"),
        ("the :: =N D -k", "the :: =N D -k -wh", "John will like the book"),
        ("book :: N", "book :: Q", "John will like the book"),
        ("-s :: v==> +k T", "-s :: =v +k T", "John like -s Mary"),
        ("ε :: =>V =D v", "ε :: =>V v", "John will like Mary"),
    ] {
        assert!(read(ENGLISH).parser().unwrap().parse(sentence).unwrap().is_accepted());
        let why = mgc(&["parse", "-", sentence, "--why"], ENGLISH.replace(right, broken)).out;
        assert!(why.contains(&format!("`{broken}`")), "{broken}\n{why}");
    }
}

#[test]
fn what_could_follow_does_follow_in_some_string() {
    let words = for_seeds(100, |random, _| {
        let Some(document) = document_of(&Grammar::random(random, false, false)) else { return 0 };
        let (all, parser) = (strings_up_to(&document, None), document.parser().unwrap());
        let text = format!("{}?", all[random.random_range(0..all.len())].chars().take(3).join(""));
        let parse = parser.parse(&text).unwrap();
        let rejection = parse.rejection().unwrap().unwrap();
        let rests = all.iter().filter_map(|string| string.strip_prefix(&rejection.read)).collect_vec();
        for word in &rejection.next {
            let follows = |rest: &&str| rest.contains(word.as_str()) && rest.is_empty() == word.is_empty();
            assert!(rests.iter().any(follows), "{text}: {rejection:?}");
        }
        assert!(parse.why().unwrap().is_some());
        rejection.next.len()
    });
    assert!(words > 50);
}

#[test]
fn judgments_are_run() {
    let judgments = "# times\npůl osmé\t7:30\n\n* osmé půl\n*poledne\npět hodiny\npůlnoc\t12:00\n*půlnoc\t12:00\n";
    let clock = include_str!("../fixtures/cases/czech-clock.cfg");
    let folder = Folder::new().with("clock.cfg", clock).with("j.txt", judgments);
    snapshot("judgments", &folder.run(&["test", "clock.cfg", "j.txt"]).transcript());
    assert_eq!(folder.pipe(&["test", "clock.cfg", "-"], "yes\tpoledne\nno\tpůl\n").ok(), "2 judgments, 0 missed\n");
    for faulty in ["# nothing\n", "poledne\t12:00 ?\n"] {
        assert_eq!(folder.pipe(&["test", "clock.cfg", "-"], faulty).status, 2);
    }
    assert_eq!(folder.run(&["test", "clock.cfg", "j.txt", "-o", "j.txt"]).status, 2);
}

#[test]
fn an_infinite_language_gives_random_sentences_with_a_note() {
    let run = on_case("generate", "eng.mg", &["--random", "30"]);
    let (english, sentences) = (read(ENGLISH), run.out.lines().collect::<BTreeSet<_>>());
    assert!(run.err.contains("derivations are drawn") && sentences.len() > 20);
    assert!(sentences.iter().all(|sentence| english.parser().unwrap().parse(sentence).unwrap().is_accepted()));
    assert_eq!(on_case("generate", "eng.mg", &["--random", "3", "--max-length", "16"]).err, "");
}

#[test]
fn times_are_found_in_text_and_spelled() {
    let found = on_case("find", "czech-clock.cfg", &["Sejdeme se v Půl osmé u nádraží.", "--ignore-case"]);
    assert_eq!(found.ok(), "1\t13\t21\tPůl osmé\ttime(7, 30)\n");
    assert_eq!(on_case("generate", "times.csv", &["--value", "7:30"]).ok(), "půl osmé\n");
    let values = mgc(&["generate", "corpus:english-numerals", "--values"], "21\n0\n\n1,000\n");
    assert_eq!((&values.out[..], values.status), ("twenty-one\n\n\none thousand\n", 1));
    let dates = Folder::new().with("d.cfg", "S -> 'eve' => date(2024, 12, 24) | 'eve' => 1 | 'fu\u{308}nf' => 5");
    assert_eq!(dates.run(&["generate", "d.cfg", "--value", "2024-12-24"]).ok(), "eve\n");
    let replaced = dates.pipe(&["find", "d.cfg", "--replace"], "e\u{301} fu\u{308}nf, eve\r\nfünfzig fünf");
    assert!(replaced.out == "e\u{301} 5, eve\r\nfünfzig 5" && replaced.err.contains("left as it is"), "{replaced:?}");
    assert_eq!(
        mgc(&["find", "-", "我有二十一个", "--replace"], "S -> '二十' => 20 | '二十一' => 21").ok(),
        "我有21个\n"
    );
    assert_eq!(mgc(&["find", "corpus:english-numerals"], "someone").status, 1);
}

#[test]
fn matches_are_the_longest_strings_from_the_left_that_parse_accepts() {
    let matches = for_seeds(150, |random, seed| {
        let Some(document) = document_of(&Grammar::random(random, seed % 2 == 0, true)) else { return 0 };
        let (parser, finder) = (document.parser().unwrap(), document.finder(true).unwrap());
        let known = strings_up_to(&document, Some(8));
        let piece = |_| match random.random_range(0..known.len() + 3) {
            place if place < known.len() => known[place].clone(),
            place => [" ", ", ", "x"][place - known.len()].to_owned(),
        };
        let line = (0..12).map(piece).join(" ");
        let is_letter = |at: usize| line.as_bytes().get(at).is_some_and(u8::is_ascii_alphanumeric);
        let borders = (0..=line.len()).filter(|&at| at == 0 || !is_letter(at - 1) || !is_letter(at)).collect_vec();
        let mut wanted: Vec<(std::ops::Range<usize>, Vec<String>)> = Vec::new();
        for &start in borders.iter().filter(|_| line.is_ascii()) {
            let is_in = |end: &&usize| **end > start && parser.parse(&line[start..**end]).unwrap().is_accepted();
            if wanted.last().is_none_or(|last| last.0.end <= start)
                && let Some(&end) = borders.iter().rev().find(is_in)
            {
                let Ok(meanings) = parser.parse(&line[start..end]).unwrap().meanings() else { return 0 };
                wanted.push((start..end, meanings));
            }
        }
        let found = finder.find(&line.to_uppercase()).map(|own| own.map(|own| (own.bytes, own.meanings))).collect_vec();
        assert_eq!(found.into_iter().map(Result::unwrap).collect_vec(), wanted, "{line}");
        wanted.len()
    });
    assert!(matches > 300);
}

#[test]
fn meanings_stand_beside_agreement() {
    let listed = on_case("generate", "agreement.fcfg", &["--meanings"]);
    assert_eq!(listed.err, "");
    assert_eq!(listed.out, "pět hodin\ttime(5, 0)\ndvě hodiny\ttime(2, 0)\njedna hodina\ttime(1, 0)\n");
    let classes = "% start S\nS -> N[A=?a] 'x' | N[A=?a] N[A=?a] => $1 + $2\nN[A=s] -> 'a' => 1\nN[A=p] -> 'b' => 2";
    assert_eq!(mgc(&["generate", "-", "--meanings"], classes).ok(), "a a\t2\na x\t1\nb b\t4\nb x\t2\n");
    assert_eq!(mgc(&["generate", "-"], "% start S\nS[A=s] -> 'a' => $1").status, 2);
}

#[test]
fn listed_meanings_are_those_of_the_parser() {
    let agree = |document: &Document, longest| {
        let (parser, mut evaluator) = (document.parser().unwrap(), document.evaluator().unwrap());
        let strings = strings_up_to(document, longest);
        for string in strings.iter().map(String::as_str).chain(["no string"]) {
            assert_eq!(evaluator.meanings(string).ok(), parser.parse(string).unwrap().meanings().ok(), "{string}");
        }
        strings.len()
    };
    for_seeds(100, |random, _| {
        document_of(&Grammar::random(random, false, true)).map_or(0, |own| agree(&own, Some(8)))
    });
    agree(&corpus("sorbian-clock"), None);
    agree(&compile(&corpus("french-numerals"), Level::Og).to_document(), Some(18));
    agree(&read("S -> A A => $1 * $2 | A => f($1, noon) | 'z' => ()\nA -> 'a' => 2 | 'b' => -3"), None);
}

#[test]
fn a_new_word_disturbs_no_other_line() {
    let french = include_str!("../../corpora/french-numerals.cfg");
    let lines = |text: &str, level| compile(&read(text), level).lexicon().to_string();
    let (old, new) = (lines(french, Level::Og), lines(&format!("{french}Teen -> \"quinse\" @cTeen => 15"), Level::Og));
    let added = new.lines().filter(|line| !old.lines().contains(line)).collect_vec();
    assert!(added.len() <= 2 && added.contains(&"quinse :: Teen => 15"), "{added:#?}");
    let kept = new.lines().filter(|line| !added.contains(line)).collect_vec();
    assert_eq!(kept, old.lines().filter(|line| kept.contains(line)).collect_vec());
    for level in &LEVELS[..3] {
        let [first, second] =
            ["'b' => 2 | 'a' => 1", "'a' => 1 | 'b' => 2"].map(|own| lines(&format!("S -> {own}"), *level));
        assert_eq!(first, second);
    }
}

#[test]
fn check_lists_what_an_edit_gained_and_lost() {
    let folder = Folder::new()
        .with("old.cfg", "S -> 'a' => 1 | 'b' => 2 | 'c' => 3 | 'd' => 4")
        .with("new.cfg", "S -> 'c' => 3 | 'd' => 5 | 'e' => 6")
        .with("more.cfg", "S -> 'a' | 'a' S");
    let listed = |arguments: &str| {
        let run = folder.run(&["check", "--to", "json"].into_iter().chain(arguments.split(' ')).collect_vec());
        serde_json::from_str::<Value>(&run.out).unwrap()["differences"].to_string()
    };
    let all = r#"{"only_first":["a","b"],"only_second":["e"],"meanings":[["d",["4"],["5"]]],"is_all":true}"#;
    assert_eq!(listed("old.cfg new.cfg --meanings --list 2"), all);
    let first = r#"{"only_first":["a"],"only_second":["e"],"meanings":[],"is_all":false}"#;
    assert_eq!(listed("old.cfg new.cfg --list 1"), first);
    assert!(
        listed("more.cfg old.cfg --list 2").starts_with(r#"{"only_first":["a a","a a a"],"only_second":["b","c"]"#)
    );
}

#[test]
#[ignore = "reads ../shared/data"]
fn published_lexica_pass_their_judgments_and_give_random_sentences() {
    for (lexicon, judgments) in [("stabler/gh6.pl", "stabler/gh6"), ("ccpc/larsonian1.mcfg", "ccpc/larsonian1")] {
        let paths = [data(&format!("syntax/{lexicon}")), data(&format!("syntax/{judgments}.sentences.tsv"))];
        mgc(&["test", paths[0].to_str().unwrap(), paths[1].to_str().unwrap()], "").ok();
    }
    let path = data("syntax/ccpc/larsonian1.pl");
    let drawn = mgc(&["generate", path.to_str().unwrap(), "--random", "20", "--max-length", "30"], "").ok();
    assert!(drawn.lines().count() == 20 && drawn.lines().all(|line| line.chars().count() <= 30));
    mgc(&["parse", path.to_str().unwrap()], drawn).ok();
}

#[test]
fn judgments_are_told_from_sentences_that_look_like_verdicts() {
    let folder = Folder::new().with("g.cfg", "S -> 'yes' => 1 | 'no' => 0").with("h.cfg", "S -> 'a' => 42");
    for (grammar, judgments) in [
        ("g.cfg", "yes\t1\nno\t0\n"),
        ("g.cfg", "yes\tno\nno\tmaybe\n"),
        ("h.cfg", "Yes\ta\nno\tb\n"),
        ("h.cfg", "\"a\"\t\"４２\"\n\"*b\"\n"),
    ] {
        assert_eq!(folder.pipe(&["test", grammar, "-"], judgments).ok(), "2 judgments, 0 missed\n", "{judgments}");
    }
    let mixed = folder.pipe(&["test", "h.cfg", "-"], "yes\ta\nno\tb\nye\ta\n");
    assert!(mixed.status == 2 && mixed.err.contains(":3:1"), "{}", mixed.err);
}

#[test]
fn a_value_that_may_be_a_fraction_gets_a_warning() {
    let run = mgc(&["generate", "corpus:english-numerals", "--values"], "2.500\n");
    assert!(run.out == "two thousand five hundred\n" && run.err.contains("is read as 2500"), "{}", run.err);
}

#[test]
fn no_match_begins_at_a_soft_hyphen_or_a_joiner() {
    let replaced = mgc(&["find", "corpus:english-numerals", "--replace"], "some\u{ad}one of\u{200d}ten ten\n").ok();
    assert_eq!(replaced, "some\u{ad}one of\u{200d}ten 10\n");
}
