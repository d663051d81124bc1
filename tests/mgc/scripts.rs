//! What a CI job or a script relies on: checks that can fail, JSON, endings, and answers that name their cause.

use std::sync::{Arc, Mutex};

use itertools::Itertools;
use mgc::{CompileOptions, Level};
use serde_json::{Value, json};

use crate::support::{Folder, Run, corpus, mgc};

const COPY: &str = include_str!("../fixtures/copy.mg");
const SMC: &str = include_str!("../fixtures/smc.mg");
const TENS: &str = "%join ''\nTens -> Stem 'zig' => 10*$1 | 'zwanzig' => 20\nStem -> 'vier' => 4 | 'fünf' => 5\n";
const SUMS: &str = "E -> 'one' => 1 | E 'minus' E => $1 - $2";
const TYPO: &str = "S -> Digti | 'a'\nDigit -> 'b'";
const LINKED: &str = "%start s\na :: x\nε :: =x y\nb :: =y z\nε :: =z s";

/// Runs a command that is parted at spaces.
fn run(folder: &Folder, command: &str) -> Run {
    folder.run(&command.split(' ').collect_vec())
}

#[track_caller]
fn assert_says(run: &Run, status: i32, text: &str) {
    assert!(run.status == status && run.transcript().contains(text), "{run:#?}");
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn results_serialize_as_check_prints_them() {
    let (first, second) = ("S -> 'a' => 1 | B", "S -> 'a' => 2");
    let folder = Folder::new().with("a", first).with("b", second);
    let report = json(&run(&folder, "check a b --meanings --to json").out);
    let [first, second] = [first, second].map(crate::support::read);
    assert_eq!(report["strings"], json!({"result": "equal", "proof": "the same minimal automaton, 1 string"}));
    assert_eq!(report["strings"], json!(first.compare(&second).unwrap()));
    assert_eq!(report["meanings"], json!(first.compare_meanings(&second).unwrap()));
    let warning = &first.warnings()[0];
    let (message, rendered) = (warning.message(), warning.to_string().replace("<text>", "a"));
    assert_eq!(
        report["files"][0]["warnings"][0],
        json!({"severity": "warning", "message": message, "line": 1, "file": "a", "rendered": rendered})
    );
}

#[test]
fn check_compares_meanings_when_asked_and_says_so_when_not() {
    let folder = Folder::new().with("a", TENS).with("b", TENS.replace("=> 5", "=> 6")).with("c", "S -> 'a'");
    let plain = run(&folder, "check a b");
    assert!(plain.status == 0 && plain.err.contains("meanings were not compared") && !plain.out.contains("meanings"));
    assert_eq!(run(&folder, "check c c").err, "");
    assert_says(&run(&folder, "check a b --meanings"), 1, "in a: \"fünfzig\" means 50\nin b: \"fünfzig\" means 60\n");
    assert_says(&run(&folder, "check a a --meanings"), 0, "meanings: proved equal");
    assert_says(&run(&folder, "check a c --meanings"), 1, "not compared, since the strings differ");
    let report = json(&run(&folder, "check a b --meanings --to json").out);
    assert_eq!((&report["format"], &report["strings"]["result"]), (&json!("mgc-check"), &json!("equal")));
    assert_eq!(
        report["meanings"],
        json!({"result": "different", "string": "fünfzig", "first": ["50"], "second": ["60"]})
    );
    assert_eq!(json(&run(&folder, "check a c --to json").out)["strings"]["only_second"], "a");
}

#[test]
fn unproved_meanings_never_pass() {
    // The cycles give each string infinitely many meanings, which cannot be listed.
    let folder = Folder::new()
        .with("a", "S -> 'a' => 0 | S => $1 + 2 | S => $1 + 3")
        .with("b", "S -> 'a' => 0 | S => $1 + 1")
        .with("out", "old");
    assert_says(&run(&folder, "check a b --meanings"), 3, "meanings undecided");
    assert_eq!((run(&folder, "check a b --meanings --strict -o out").status, folder.read("out")), (1, "old".into()));
}

#[test]
fn strict_fails_on_a_warning_and_leaves_the_file_alone() {
    let folder = Folder::new().with("typo", TYPO).with("good", "S -> 'a'").with("sets", "a, b").with("out", "old");
    let commands =
        ["compile typo", "convert typo --to cfg", "compare typo", "parse typo a", "check typo good", "order sets"];
    for command in commands {
        run(&folder, command).ok();
        assert_says(&run(&folder, &format!("{command} --strict -o out")), 1, "--strict");
        assert_eq!(folder.read("out"), "old", "{command}");
    }
    assert_eq!(run(&folder, "generate typo --strict").status, 1);
    run(&folder, "compile good --strict -o out").ok();
    assert_ne!(folder.read("out"), "old");
}

#[test]
fn a_strict_baseline_guards_strings_and_rows() {
    let folder = Folder::new().with("g", "S -> 'a' | 'b'").with("h", "S -> 'a'").with("i", "S -> 'a'");
    run(&folder, "compare g h -o sizes.json").ok();
    run(&folder, "compare g h --baseline sizes.json --strict").ok();
    let fails_if_strict = |folder: &Folder, files: &str, reason: &str| {
        run(folder, &format!("compare {files} --baseline sizes.json")).ok();
        assert_says(&run(folder, &format!("compare {files} --baseline sizes.json --strict")), 1, reason);
    };
    fails_if_strict(&folder, "g", "new or gone");
    fails_if_strict(&folder, "g h i", "new or gone");
    fails_if_strict(&folder.with("g", "S -> 'a'"), "g h", "count of strings");
}

#[test]
fn a_baseline_must_share_a_level() {
    let folder = Folder::new().with("g", TENS).with("lexicon", LINKED);
    run(&folder, "compare g lexicon -O0,1 -o sizes.json").ok();
    for file in ["g", "lexicon"] {
        assert_says(
            &run(&folder, &format!("compare {file} -O2 --baseline sizes.json")),
            2,
            "has -O0, -O1, and this run has -O2",
        );
    }
    assert_eq!(run(&folder, "compare g lexicon --baseline sizes.json --strict").ok(), "nothing changed\n");
}

#[test]
fn compare_says_why_a_file_cannot_be_compiled() {
    assert_says(&mgc(&["compare", "-", "--mend"], COPY), 2, "this lexicon cannot be mended");
}

#[test]
fn the_ending_picks_the_format() {
    let folder = Folder::new().with("g.cfg", TENS).with("sets", "a b").with("lexicon.cfg", LINKED);
    for (command, file, start, is_noted) in [
        ("compile g.cfg", "out.json", "{", true),
        ("compile g.cfg", "out.txt", "%", false),
        ("compile g.cfg", "out.bnf", "%", false),
        ("compile g.cfg --to plain", "out.json", "%", false),
        ("compare g.cfg", "out.json", "{", true),
        ("compare g.cfg", "out.svg", "<svg", true),
        ("compare g.cfg", "out.txt", "language ", false),
        ("order sets", "out.json", "{", true),
        ("check g.cfg", "out.json", "{", false),
        ("parse g.cfg vierzig", "out.json", "{", false),
        ("parse g.cfg vierzig", "out.svg", "<svg", false),
        ("parse g.cfg vierzig", "out.txt", "yes\t40\n", false),
        ("convert g.cfg", "out.json", "{", false),
    ] {
        let done = run(&folder, &format!("{command} -o {file}"));
        assert_eq!((done.status, done.err.contains("ending of -o")), (0, is_noted), "{command}: {done:?}");
        assert!(folder.read(file).starts_with(start), "{command} -o {file}: {}", folder.read(file));
    }
    assert_says(&run(&folder, "convert g.cfg -o out.txt"), 2, "--to");
    for command in ["compile", "convert", "check", "parse"] {
        for file in ["g.cfg", "lexicon.cfg"] {
            assert_says(&run(&folder, &format!("{command} {file} -o {file}")), 2, "would replace the input");
        }
    }
}

#[test]
fn parse_writes_its_file_only_with_every_answer() {
    let folder = Folder::new().with("g", TENS).with("endless", "S -> 'a' => 0 | S => $1 + 1").with("out", "old");
    assert_eq!((run(&folder, "parse endless a -o out").status, folder.read("out")), (3, "old".into()));
    assert_eq!((run(&folder, "parse g x --tree svg -o out").status, folder.read("out")), (1, "old".into()));
    assert_eq!(folder.pipe(&["parse", "g", "-o", "out"], "zwanzig\nx").status, 1);
    assert_eq!(folder.read("out"), "yes\t20\nno\n");
}

#[test]
fn parse_gives_a_json_object_for_each_string() {
    let folder = Folder::new().with("g", SUMS);
    let parsed = folder.pipe(&["parse", "g", "--all", "--to", "json"], "one minus one minus one\none \"plus\\ one");
    let (good, bad) = parsed.out.lines().map(json).collect_tuple().unwrap();
    assert_eq!((parsed.status, &good["format"], &good["accepted"]), (1, &json!("mgc-parse"), &json!(true)));
    assert_eq!((&good["meanings"], &good["derivations"]), (&json!(["-1", "1"]), &json!("2")));
    assert!(good["trees"][0]["children"].is_array() && good["trees"][1].is_object());
    assert_ne!(good["trees"][0], good["trees"][1]);
    assert_eq!((&bad["accepted"], &bad["derivations"]), (&json!(false), &json!("0")));
    assert_eq!((&bad["rejection"]["unknown_word"], &bad["rejection"]["read"]), (&json!("\"plus\\"), &json!("one")));
}

#[test]
fn generate_gives_meanings() {
    let listed = mgc(&["generate", "-", "--meanings", "--limit", "3"], SUMS).ok();
    assert_eq!(listed, "one\t1\none minus one\t0\none minus one minus one\t-1\t1\n");
}

#[test]
fn parse_tells_an_unknown_word_from_a_misplaced_one() {
    let why = |grammar, text| mgc(&["parse", "-", text], grammar).err;
    assert!(why(SUMS, "one minus two").contains("the word \"two\" is unknown"));
    assert!(why(TENS, "vierzig sechs").contains("the word \"sechs\" is unknown"));
    assert!(!why(SUMS, "minus one").contains("unknown") && !why(TENS, "zigfünf").contains("unknown"));
}

#[test]
fn derivations_are_counted_and_drawn() {
    let pairs = "%join ''\nS -> S S | 'a'";
    let parse = |grammar, arguments: &[&str]| mgc(&[&["parse", "-"], arguments].concat(), grammar);
    // The Catalan number C(40), which is above 2^64.
    let many = parse(pairs, &[&"a".repeat(41)]);
    assert_says(&many, 0, "has 2622127042276492108820 derivations");
    assert_eq!(many.out, "yes\n");
    assert_eq!(parse(pairs, &["aaaaa", "--all"]).ok().split("\n\n").map(str::trim_end).unique().count(), 14);
    assert_says(
        &parse(pairs, &["aaaaa", "--all", "--limit", "3"]),
        0,
        "14 derivations; --limit stops the drawing at 3",
    );
    assert_eq!(parse(pairs, &["aaa", "--all", "--tree", "svg"]).ok().matches("<svg").count(), 1);
    assert_eq!(parse(COPY, &["abab"]).err, "");
    let cycle = parse("%start s\na :: s\nε :: =s s", &["a", "--all", "--limit", "4"]);
    assert_says(&cycle, 0, "infinitely many derivations");
    assert_eq!(cycle.out.split("\n\n").unique().count(), 4);
}

#[test]
fn check_names_a_shortest_move_violation() {
    let checked = mgc(&["check", "-"], SMC);
    assert_says(&checked, 1, "shortest-move constraint");
    assert_says(&checked, 1, "`who :: D -wh` and `what :: D -wh`");
    assert!(!checked.out.contains("adapter") && !checked.out.contains("proved"), "{checked:?}");
    let report = json(&mgc(&["check", "-", "--to", "json"], SMC).out);
    assert_eq!((&report["findings"][0]["line"], &report["files"][0]["strings"]), (&json!(3), &json!("0")));
    // With one licensor, two movers are merely ungrammatical, and what kills the items is the slip.
    let slip = SMC.replace("=V +wh +wh", "=W +wh") + "\njohn :: D";
    assert!(!mgc(&["check", "-"], slip).out.contains("shortest-move"));
}

#[test]
fn a_missing_start_gets_a_suggestion() {
    assert_says(&mgc(&["generate", "-"], "a :: x\nb :: =x top\nc :: =top top"), 2, "no other category selects `top`\n");
}

#[test]
fn a_folded_tree_marks_its_gaps() {
    for form in ["text", "svg", "latex"] {
        let gaps = |flags: &[&str]| {
            mgc(&[&["parse", "-", "b a", "--tree", form], flags].concat(), LINKED)
                .ok()
                .matches("(1 step left out)")
                .count()
        };
        assert_eq!((gaps(&[]), gaps(&["--fold"])), (0, 2), "{form}");
    }
}

#[test]
fn progress_runs_once_from_start_to_end() {
    for level in [Level::O2, Level::O3] {
        let reports = Arc::new(Mutex::new(Vec::new()));
        let (mut options, noted) = (CompileOptions::from(level), reports.clone());
        options.on_progress(move |done, planned| noted.lock().unwrap().push((done, planned)));
        corpus("mandarin-numerals").compile(&options).unwrap();
        let (done, planned): (Vec<u64>, Vec<u64>) = reports.lock().unwrap().iter().copied().unzip();
        assert!(done.is_sorted() && planned.iter().all_equal());
        assert_eq!((done[0], done.last()), (0, planned.last()));
    }
}

#[test]
fn the_chart_shows_levels_that_tie() {
    let chart = mgc(&["compare", "-", "--to", "svg"], "S -> 'a' | 'b'").ok();
    let places = chart.split("translate(").skip(1).map(|rest| rest.split(')').next().unwrap()).collect_vec();
    assert!(places.len() == 10 && places.iter().all_unique(), "{places:?}");
}
