//! Tokens, warnings of what other parsers lose, and the legend.

use crate::support::{compile, corpus, mgc, read, reread, strings};
use itertools::Itertools;
use mgc::{Document, Format, Level, Selection, WriteOptions, Written};
use serde_json::{Value, json};

fn with_tokens(document: &Document, format: Format) -> Written {
    let mut options = WriteOptions::from(format);
    options.tokens = true;
    document.export(&options).unwrap()
}

/// The `directional` export, whose sides are those of standard merge, read as `plain`.
fn directional(document: &Document) -> Document {
    let written = document.export(&Format::Directional.into()).unwrap();
    let start = written.notes[0].message().split('`').nth(1).unwrap();
    let mut items = written.text.lines().map(|line| {
        let (word, features) = line.split_once("::").unwrap();
        assert!(!word.contains([' ', '+', '-', '=', ':']), "{line}");
        let mut features = features.split(' ').map(|own| own.strip_suffix('=').map_or(own.into(), |c| format!("={c}")));
        format!("{} :: {}", if word == "ε" { word.to_owned() } else { mgc::quote(word) }, features.join(" "))
    });
    read(&format!("%start {start}\n{}", items.join("\n")))
}

fn notes(document: &Document, format: Format) -> String {
    document.export(&format.into()).unwrap().notes.iter().map(|note| note.message()).join("\n")
}

#[test]
fn every_export_of_every_corpus_takes_the_tokens_of_a_parse() {
    for name in Document::corpus_names() {
        let lexicon = reread(&compile(&corpus(name), Level::O1));
        let [plain, prolog] = [Format::Plain, Format::Prolog].map(|to| read(&with_tokens(&lexicon, to).text));
        let split = directional(&lexicon);
        let [source, plain, prolog, split] = [&lexicon, &plain, &prolog, &split].map(|own| own.parser().unwrap());
        let mut left = 10;
        let sampled = lexicon.strings(&Selection::default()).unwrap().sample(1, |string| {
            let parse = source.parse(string).unwrap();
            let line = parse.tokens().unwrap().unwrap().join(" ");
            assert!([&prolog, &split].iter().all(|own| own.parse(&line).unwrap().is_accepted()), "{name}: {line}");
            assert_eq!(plain.parse(&line).unwrap().meanings().unwrap(), parse.meanings().unwrap(), "{name}: {line}");
            left -= 1;
            if left == 0 { std::ops::ControlFlow::Break(()) } else { std::ops::ControlFlow::Continue(()) }
        });
        sampled.unwrap();
    }
}

#[test]
fn splitting_items_keeps_the_language_and_the_islands() {
    let lexicon = read(
        "%start s\na b c :: x\nb c :: y -f\nd e x :: =x s\ng h :: =y +f =x s\ni j :: =y z\nk l :: =z =x +f s\nm n :: s =x",
    );
    let split = directional(&lexicon);
    assert_eq!(strings(&split), strings(&lexicon));
    assert_eq!(strings(&split).len(), 3);
    assert_eq!(notes(&split, Format::Prolog), "");
    assert!(notes(&lexicon, Format::Directional).contains("left out"));
}

#[test]
fn parse_prints_tokens_in_place_of_yes() {
    let lexicon = "%start s\n%join \"\"\n\" past-\" :: =h +f =m s => λx.λy.x\nnine :: h -f => 9\n\"a:b\" :: m => 1";
    assert_eq!(mgc(&["parse", "-", "a:bnine past-", "--tokens"], lexicon).ok(), "a%3Ab nine _past~\n");
    let rejected = mgc(&["parse", "-", "nine", "--tokens"], lexicon);
    assert_eq!((rejected.status, rejected.out.as_str()), (1, "no\n"));
    assert_eq!(mgc(&["parse", "-", "nine", "--tokens", "--tree", "text"], lexicon).status, 2);
    for to in ["plain", "json", "prolog", "brackets", "cfg"] {
        let written = mgc(&["convert", "-", "--to", to, "--tokens"], lexicon).ok();
        assert_eq!(strings(&read(&written)), ["a%3Ab nine _past~"], "{to}");
    }
}

#[test]
fn a_grammar_has_tokens_too() {
    let text = "%join \"\"\nS -> \"a b\" T T T | \"\"\nT -> \"-\"";
    let grammar = read(text);
    assert_eq!(strings(&read(&with_tokens(&grammar, Format::Cfg).text)), ["", "a_b ~ ~ ~"]);
    let parser = grammar.parser().unwrap();
    let tokens = ["a b---", "", "a"].map(|text| parser.parse(text).unwrap().tokens().unwrap().map(|all| all.join(" ")));
    assert_eq!(tokens, [Some("a_b ~ ~ ~".to_owned()), Some(String::new()), None]);
    let line = mgc(&["parse", "-", "a b---", "--tokens"], text).ok();
    let export = directional(&reread(&compile(&grammar, Level::O2)));
    assert!(export.parser().unwrap().parse(line.trim_end()).unwrap().is_accepted());
}

#[test]
fn mgtdb_lists_a_word_before_whatever_would_hide_it() {
    let written = read("%start s\nc :: =s s\nε :: s\na :: s\na b :: s").write(Format::Mgtdb).unwrap();
    let words = written.lines().filter_map(|line| Some(line.strip_prefix("    ([")?.split_once(']')?.0));
    assert_eq!(words.collect_vec(), ["'a', 'b'", "'a'", "", "'c'"]);
}

#[test]
fn mgtdb_calls_no_licensee_like_a_category() {
    let written = read("%start s\na :: =x +x s\nb :: x -x\nc :: x -x_2").write(Format::Mgtdb).unwrap();
    assert!(written.contains("('sel', 'x'), ('pos', 'x_3')") && written.contains("('neg', 'x_3')"), "{written}");
}

const ISLAND: &str = "%start s\na :: a\nb :: b -x\nc :: =b c\nw :: =a =c +x s\n";

#[test]
fn converting_names_a_shortest_string_that_other_parsers_lose() {
    for more in ["", "z :: s", "z :: =s s", "z :: s\ny :: =s s"] {
        for to in ["plain", "json", "prolog", "mgtdb", "directional"] {
            let run = mgc(&["convert", "-", "--to", to], format!("{ISLAND}{more}"));
            assert!(run.status == 0 && run.err.matches("lose \"b c w a\"").count() == 1, "{run:?}");
        }
    }
    assert_eq!(notes(&read(ISLAND), Format::Cfg), "");
}

#[test]
fn other_doubts_of_portability_are_told_apart() {
    assert!(notes(&read(&format!("{ISLAND}b c w a :: s")), Format::Json).contains("lose no string"));
    assert!(notes(&read("%start s\nw :: =b +x +x s\nb :: b -x -x"), Format::Prolog).contains("`b :: b -x -x`"));
    for (flag, said) in [("--max-states", "too many feature states"), ("--max-automaton", "no lost string was found")] {
        let run = mgc(&["convert", "-", "--to", "prolog", flag, "2"], ISLAND);
        assert!(run.status == 0 && run.err.contains(said), "{run:?}");
    }
}

fn explained(legend: &Value) -> Document {
    let items = json!([
        {"exponent": "a", "features": ["=a b:", "+s", "s"]},
        {"exponent": "b", "features": ["a b:", "-s"]},
    ]);
    let file =
        json!({"format": "mgc-lexicon", "version": 1, "start": "s", "join": "", "items": items, "legend": legend});
    read(&file.to_string())
}

fn legend(document: &Document) -> Vec<String> {
    document.lexicon().unwrap().legend().map(|(name, text)| format!("{name}={text}")).collect()
}

#[test]
fn the_legend_survives_converting() {
    let original = explained(&json!({"s": "all; as a licensee: moves", "a b:": "b: a word", "unused": "nothing"}));
    assert_eq!(legend(&original), ["s=all", "-s=moves", "a b:=b: a word"]);
    for format in [Format::Plain, Format::Json, Format::Prolog] {
        assert_eq!(legend(&read(&original.write(format).unwrap())), legend(&original), "{format}");
    }
    let comments = "\n# Legend\n#   s:      all\n#   -s:     moves\n#   \"a b:\": b: a word\n";
    assert!(original.write(Format::Plain).unwrap().contains(comments));
    assert!(original.write(Format::Mgtdb).unwrap().contains("#   -s_2:   moves\n"));
    assert!(original.write(Format::Latex).unwrap().contains("${-}$s & \\raggedright moves"));
}

#[test]
fn the_text_of_a_legend_stays_text() {
    for text in ["x\nc :: s", "x\r%join \"-\"", "#JSGF V1.0;", "/* S -> a", "coding: x", "a: b;", "e\u{301}", ""] {
        let original = explained(&json!({"s": text}));
        for format in [Format::Plain, Format::Json, Format::Prolog] {
            let again = read(&original.write(format).unwrap());
            assert_eq!((strings(&again), legend(&again).len()), (vec!["ba".to_owned()], 2), "{text:?} in {format}");
            assert!(again.warnings().is_empty(), "{text:?} in {format}");
        }
    }
}

#[test]
fn other_comments_and_fields_are_no_legend() {
    assert!(legend(&read("%start s\n#   s: a\n# Legend\n#   t: b\n#   \"s\n# s: c\n#   s: d\na :: s")).is_empty());
    let without = explained(&json!(["s", 1]));
    for format in [Format::Plain, Format::Json, Format::Prolog, Format::Latex, Format::Mgtdb] {
        assert!(!without.write(format).unwrap().to_lowercase().contains("legend"), "{format}");
    }
}
