//! The commands, as a script sees them.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::{Folder, mgc, snapshot};
use itertools::Itertools;
use serde_json::{Value, json};

const COPY: &str = include_str!("../fixtures/copy.mg");
const VIER: &str = include_str!("../fixtures/version-1.mg");

fn binary() -> Command {
    Command::new(env!("CARGO_BIN_EXE_mgc"))
}

#[test]
fn compile_reports_on_standard_error_and_in_json() {
    let run = mgc(&["compile", "-", "-O1", "--to", "json", "--explain"], include_str!("../fixtures/version-1.cfg"));
    snapshot("summary", &run.err);
    let lexicon: Value = serde_json::from_str(&run.ok()).unwrap();
    assert_eq!(
        lexicon["report"],
        json!({"select_adapters": 0, "lower_bound": 0, "verified": "proved", "meanings": "proved"})
    );
    snapshot("explain", &mgc(&["compile", "corpus:mandarin-numerals", "-O3", "--explain"], "").err);
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let with = |threads| {
        binary().args(["compile", "corpus:german-numerals", "-O3"]).env("RAYON_NUM_THREADS", threads).output().unwrap()
    };
    let one = with("1");
    assert!(one.status.success() && one == with("3"));
}

#[test]
fn a_time_limit_gives_a_verified_lexicon_and_says_so() {
    let run = mgc(&["compile", "corpus:sorbian-clock", "-O3", "--time-limit", "0"], "");
    assert!(run.status == 0 && run.err.contains("proved exact") && run.err.contains("cut short"), "{run:?}");
}

#[test]
fn o2_keeps_terminals_whole_and_o3_cuts_only_between_graphemes() {
    let exponents = |grammar: &str, level| {
        let lexicon: Value =
            serde_json::from_str(&mgc(&["compile", "-", level, "--to", "json"], grammar).ok()).unwrap();
        lexicon["items"]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| item["exponent"].as_str().unwrap().to_owned())
            .filter(|text| !text.is_empty())
            .sorted()
            .collect_vec()
    };
    let table = |join: &str, stems: [&str; 4], endings: [&str; 4]| {
        format!(
            "%join '{join}'\nS -> {}",
            itertools::iproduct!(stems, endings).map(|(stem, ending)| format!("'{stem}{ending}'")).join(" | ")
        )
    };
    let (stems, endings) = (["b", "d", "f", "g"], ["a", "e", "i", "o"]);
    assert_eq!(exponents(&table("", stems, endings), "-O2").len(), 16);
    assert_eq!(exponents(&table("", stems, endings), "-O3"), ["a", "b", "d", "e", "f", "g", "i", "o"]);
    assert_eq!(exponents(&table(" ", stems, endings), "-O3").len(), 16);
    assert_eq!(exponents(&table("", ["क", "ग", "ज", "त"], ["ि", "ी", "ु", "े"]), "-O3").len(), 16);
}

#[test]
fn mend_takes_the_intended_language() {
    let faulty = include_str!("../fixtures/zigvier.mg");
    let accepts = |flags: &[&str]| {
        mgc(&["parse", "-", "zigvier"], mgc(&[&["compile", "-"], flags].concat(), faulty).ok()).status == 0
    };
    assert!(accepts(&[]) && !accepts(&["--mend"]));
}

#[test]
fn check_compares_two_languages() {
    let folder = Folder::new()
        .with("a", "S -> 'a' | 'b' 'c' | 'dddd'")
        .with("b", "%join ''\nS -> 'a' | 'b c' | 'e' | 'ff'")
        .with("c", "S -> 'a' S | 'a'")
        .with("d", "S -> S S | 'a'")
        .with("e", "S -> 'a' S 'b' S | ''")
        .with("f", "S -> S 'a' S 'b' | ''");
    let runs = [["a", "b"], ["a", "a"], ["a", "c"], ["c", "d"], ["e", "f"]]
        .map(|[first, second]| folder.run(&["check", first, second]).transcript());
    snapshot("check-two", &runs.join("\n"));
}

#[test]
fn check_proves_a_recursive_grammar_equal_to_its_lexica() {
    let folder = Folder::new().with("g", "S -> NP VP\nNP -> Det N | NP PP\nVP -> 'saw' NP | VP PP\nPP -> 'in' NP | 'on' NP\nDet -> 'a' | 'the'\nN -> 'dog' | 'cat'");
    for level in ["-O0", "-O1", "-O2", "-O3"] {
        folder.run(&["compile", "g", level, "-o", "lexicon"]).ok();
        assert!(folder.run(&["check", "g", "lexicon"]).ok().contains("proved equal"), "{level}");
        let digits = Folder::new().with("g", "#JSGF V1.0;\npublic <n> = <d>+;\n<d> = one | two;");
        digits.pipe(&["check", "g", "-"], digits.run(&["compile", "g", level]).ok()).ok();
    }
}

#[test]
fn order_keeps_the_lists_in_input_order() {
    let result: Value =
        serde_json::from_str(&mgc(&["order", "-", "--to", "json"], "un\nun zeh zi\nzeh un\n").ok()).unwrap();
    assert_eq!((&result["select_adapters"], &result["lower_bound"]), (&json!(2), &json!(2)));
    assert_eq!(
        result["lists"].as_array().unwrap().iter().map(|list| list.as_array().unwrap().len()).collect_vec(),
        [1, 3, 2]
    );
    assert_eq!(result["lists"][1][0], "zi");
}

#[test]
fn the_copy_language_parses_and_generates() {
    assert_eq!(mgc(&["generate", "-", "--max-length", "4"], COPY).ok(), "\naa\nbb\naaaa\nabab\nbaba\nbbbb\n");
    assert_eq!(mgc(&["generate", "-", "--count"], COPY).ok(), "infinite\n");
    let strings = (0..=8)
        .flat_map(|length| (0..length).map(|_| ["a", "b"]).multi_cartesian_product())
        .map(|letters| letters.concat())
        .collect_vec();
    let answers = Folder::new().with("copy", COPY).pipe(&["parse", "copy"], strings.join("\n"));
    let wanted = strings
        .iter()
        .map(|string| if string[..string.len() / 2] == string[string.len() / 2..] { "yes\n" } else { "no\n" });
    assert_eq!((answers.status, answers.out), (1, wanted.collect()));
}

#[test]
fn parse_says_how_far_it_got_and_takes_any_accents() {
    let run = mgc(&["parse", "corpus:german-numerals"], "vierhundertx\r\nvierund\nx\nfu\u{308}nf");
    snapshot("parse", &run.transcript());
    let early = mgc(&["parse", "-", "ax"], "%join ''\nS -> 'a' 'b'");
    assert!(early.err.contains("(1 character), then"), "{early:?}");
}

#[test]
fn trees() {
    let forms = [&["text"][..], &["text", "--fold"], &["latex"], &["svg"]];
    let drawn = forms.map(|form| {
        ["vierzig", "vier"].map(|word| mgc(&[&["parse", "-", word, "--tree"], form].concat(), VIER).ok()).join("")
    });
    snapshot("trees", &drawn.join("\n"));
}

#[test]
fn samples_are_seeded_and_uniform_over_strings() {
    // `a` has four derivations, and `b` stands for three strings.
    let draw = |seed| {
        mgc(
            &["generate", "-", "--random", "4000", "--seed", seed],
            "S -> A | 'a' | 'b' B\nA -> 'a' | 'a' E | E 'a'\nE -> ''\nB -> '1' | '2' | '3'",
        )
        .ok()
    };
    assert!(draw("1") == draw("1") && draw("1") != draw("2"));
    let counts = draw("1").lines().map(str::to_owned).counts();
    assert!(counts.len() == 4 && counts.values().all(|count| (900..1_100).contains(count)), "{counts:?}");
}

#[test]
fn a_value_is_found_in_a_recursive_grammar() {
    let binary_numbers = "%join ''\nN -> N B => 2 * $1 + $2 | '1' => 1\nB -> '0' => 0 | '1' => 1";
    assert_eq!(mgc(&["generate", "-", "--value", "1000000"], binary_numbers).ok(), format!("{:b}\n", 1_000_000));
}

#[test]
fn a_value_that_cannot_be_solved_for_is_found_up_to_a_length() {
    let sums = "E -> 'one' => 1 | 'two' => 2 | E 'times' E => $1 * $2 | E 'plus' E => $1 + $2";
    assert_eq!(
        mgc(&["generate", "-", "--value", "3", "--max-length", "13"], sums).ok(),
        "one plus two\ntwo plus one\n"
    );
    let verbs = r"S -> 'john' VP => $1(john)
        VP -> 'runs' => \x.run(x) | VP 'and' VP => \x.and($1(x), $2(x))";
    assert_eq!(mgc(&["generate", "-", "--value", "run(john)", "--max-length", "30"], verbs).ok(), "john runs\n");
    assert_eq!(mgc(&["generate", "-", "--value", "run(john)"], verbs).status, 3);
}

#[test]
fn a_lexicon_without_a_grammar_equals_itself_and_has_a_size() {
    let folder = Folder::new().with("copy", COPY).with("turned", COPY.lines().rev().join("\n"));
    folder.run(&["check", "copy", "turned"]).ok();
    let table: Value = serde_json::from_str(&folder.run(&["compare", "copy", "--to", "json"]).out).unwrap();
    assert_eq!(
        (&table["rows"][0]["given"]["items"], &table["rows"][0]["levels"]["O2"]["items"]),
        (&json!(6), &json!(6))
    );
}

#[test]
fn generate_stops_quietly_when_its_pipe_closes() {
    let mut child = binary()
        .args(["generate", "corpus:sorbian-numerals"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "sto");
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn a_failed_run_leaves_the_output_file_alone() {
    let folder =
        Folder::new().with("out", "old").with("bad", "S -> 'open").with("good", "S -> 'a\\nb'").with("folder/x", "");
    for arguments in [&["compile", "bad"][..], &["compile", "good", "--to", "brackets"], &["compare", "good", "bad"]] {
        assert_eq!(
            (folder.run(&[arguments, &["-o", "out"]].concat()).status, folder.read("out")),
            (2, "old".to_owned())
        );
    }
    let full_disk = std::path::Path::new("/dev/full").exists().then_some("/dev/full");
    for path in ["folder", "missing/out"].into_iter().chain(full_disk) {
        let run = folder.run(&["compile", "good", "-o", path]);
        assert!(run.status == 2 && run.err.contains(&format!("cannot write to {path}")), "{run:?}");
    }
    // Of the two files of an acceptor, neither is replaced if the other fails.
    for path in ["folder", "missing/out"].into_iter().chain(full_disk) {
        for [acceptor, symbols] in [[path, "out"], ["out", path]] {
            let run = folder.run(&["convert", "good", "--to", "openfst", "-o", acceptor, "--symbols", symbols]);
            assert_eq!((run.status, folder.read("out")), (2, "old".to_owned()));
        }
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 4);
}

#[test]
fn compare_gives_the_other_rows_when_a_file_fails_and_keeps_names_as_text() {
    let folder = Folder::new().with("=a|<b>.mg", VIER).with("loop.cfg", "S -> 'a' S | 'a'").with("bad", "S -> 'open");
    let runs = ["table", "csv", "json", "markdown", "latex", "svg"]
        .map(|to| folder.run(&["compare", "=a|<b>.mg", "bad", "loop.cfg", "-O1,2", "--to", to]));
    assert!(runs.iter().all(|run| run.status == 2 && run.err.contains("never closed")));
    snapshot("compare-forms", &runs.map(|run| run.out).join("\n"));
}

#[test]
fn bits_follow_the_formula() {
    let table: Value = serde_json::from_str(&mgc(&["compare", "-", "-O0", "--to", "json"], VIER).ok()).unwrap();
    // 11 letters, 11 features and 5 items, over the names c1, c2 and zi.
    assert_eq!(
        table["rows"][0]["given"]["bits"],
        (f64::from(11 + 2 * 11 + 5) * f64::from(26 + 7 + 3 + 1).log2()).round() as u64
    );
}

#[test]
fn a_baseline_catches_growth_only() {
    let folder = Folder::new().with("g.cfg", "S -> 'a' | 'b'");
    folder.run(&["compare", "g.cfg", "--to", "json", "-o", "sizes.json"]).ok();
    let against = ["compare", "g.cfg", "--baseline", "sizes.json"];
    assert_eq!(folder.run(&against).ok(), "nothing changed\n");
    let folder = folder.with("g.cfg", "S -> 'a'");
    assert!(folder.run(&against).ok().contains("g: -O2 items 2 -> 1\n"));
    let run = folder.with("g.cfg", "S -> 'a' | 'b' | 'c'").run(&against);
    assert!(run.status == 1 && run.out.contains("g: -O2 items 2 -> 3 (grew)"), "{run:?}");
}

#[test]
fn every_command_has_an_example_and_completions() {
    let completions = mgc(&["completions", "bash"], "").ok();
    for command in ["compile", "check", "order", "generate", "parse", "compare", "convert"] {
        assert!(mgc(&[command, "--help"], "").ok().contains("Example") && completions.contains(command), "{command}");
    }
}
