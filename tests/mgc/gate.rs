//! What comes out of the gate: ranked by its proof, checked, honestly named, and soon after a stop.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use mgc::{CompileOptions, ErrorKind, Level, Meanings};

use crate::support::{Run, compile, corpus, data, mgc, read, strings};

fn compile_case(name: &str, flags: &[&str]) -> Run {
    let path = format!("{}/tests/fixtures/cases/{name}", env!("CARGO_MANIFEST_DIR"));
    mgc(&[&["compile", &path], flags].concat(), "")
}

#[test]
fn a_proof_of_meanings_is_worth_more_than_items() {
    let run = compile_case("o2-unproved-meanings.cfg", &["--strict"]);
    assert!(run.status == 0 && run.err.contains("meanings: proved"), "{run:?}");
}

#[test]
fn once_the_time_is_up_the_first_candidate_is_still_proved() {
    let run = compile_case("slow-verify.mcfg", &["--time-limit", "0"]);
    assert!(run.status == 0 && run.err.contains("cut short") && run.err.contains("meanings: proved"), "{run:?}");
}

#[test]
fn a_variant_ends_in_an_answer_or_a_clear_stop() {
    let run = compile_case("slow-no-empty.mcfg", &["-Og", "--variant", "no-empty", "--time-limit", "0"]);
    match run.status {
        0 => assert!(run.err.contains("proved exact"), "{run:?}"),
        _ => assert!(run.status == 3 && run.err.contains("time limit") && run.out.is_empty(), "{run:?}"),
    }
}

#[test]
fn a_lexicon_that_grows_says_why() {
    let run = compile_case("larger-no-note.mg", &[]);
    assert!(run.err.contains("grew from 4 items to 5, since it has kinds of feature"), "{run:?}");
}

#[test]
fn a_category_with_a_name_of_the_source_has_its_meanings() {
    let text = include_str!("../fixtures/cases/borrowed-name.cfg");
    let lexicon = compile(&read(text), Level::O2).lexicon().to_string();
    let names = ["E", "C"].into_iter().filter(|name| lexicon.contains(&format!("={name} ")));
    let from = |text: &str, name: &str| read(&text.replace("%start S", &format!("%start {name}")));
    let compared = names.map(|name| {
        let phrases = from(&lexicon.replace(" -left", "").replace(" +left", ""), name);
        assert_eq!(strings(&phrases), strings(&from(text, name)));
        assert_eq!(phrases.compare_meanings(&from(text, name)).unwrap(), Meanings::Proved, "{name}\n{lexicon}");
    });
    assert!(compared.count() > 0, "{lexicon}");
}

#[test]
fn no_fallback_swallows_a_stop() {
    let stopped = |text: &str| read(text).stopped_by(Arc::new(AtomicBool::new(true)));
    let (dyck, other) = (stopped("S -> S 'a' S 'b' => $1 | '' => 0"), read("S -> 'a' S 'b' S => $2 | '' => 0"));
    let table = stopped("1,one\n2,two\n21,twenty-one\n");
    let errors = [
        dyck.compare(&other).err(),
        dyck.compare_meanings(&other).err(),
        dyck.compile(&CompileOptions::default()).err(),
        dyck.parser().and_then(|parser| parser.parse("a b").map(drop)).err(),
        table.learn().err(),
        table.compile(&CompileOptions::default()).err(),
        corpus("sorbian-clock").stopped_by(Arc::new(AtomicBool::new(true))).count().err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Stopped); 7]);
}

#[test]
#[ignore = "reads ../shared/data"]
fn a_lexicon_that_is_neither_proved_nor_checked_is_not_written() {
    let run = mgc(&["compile", data("syntax/ccpc/alice.pl").to_str().unwrap(), "--start", "C", "-O1"], "");
    assert!(run.status == 3 && run.out.is_empty() && run.err.contains("could not be checked"), "{}", run.err);
}
