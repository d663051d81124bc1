//! Meanings are proved, and a wrong one is found.

use crate::support::{LEVELS, compile, corpus, mgc, read, reread, strings};
use itertools::Itertools;
use mgc::{Document, Level, Meanings};

const ARITHMETIC: &str = "
    Sum -> Sum 'plus' Product => $1 + $2 | Sum 'minus' Product => $1 - $2 | Product
    Product -> Product 'times' Factor => $1 * $2 | Factor
    Factor -> 'open' Sum 'close' | 'minus' Factor => -$1 | Number
    Number -> Digit | Digit 'hundred' => 100 * $1 | Digit 'hundred' Digit => 100 * $1 + $2
    Digit -> 'one' => 1 | 'two' => 2 | 'three' => 3";

const VERBS: &str = r"S -> Name VP => $2($1)
    Name -> 'john' => john | 'mary' => mary
    VP -> 'runs' => \x.run(x) | 'sees' Name => \x.see(x, $1) | VP 'and' VP => \x.and($1(x), $2(x))";

#[test]
fn recursive_meanings_are_proved_at_every_level_and_again_from_the_files() {
    for (text, level) in
        itertools::iproduct!([ARITHMETIC, VERBS, include_str!("../fixtures/meanings-unchecked.cfg")], LEVELS)
    {
        let compiled = compile(&read(text), level);
        assert_eq!(*compiled.meanings(), Meanings::Proved, "{level}\n{text}");
        assert_eq!(read(text).compare_meanings(&reread(&compiled)).unwrap(), Meanings::Proved, "{level}\n{text}");
    }
}

#[test]
fn a_wrong_meaning_in_a_recursion_has_a_shortest_witness() {
    let wrong = read(&ARITHMETIC.replace("$1 * $2", "$1 + $2"));
    let Meanings::Different { string, first, second, .. } = read(ARITHMETIC).compare_meanings(&wrong).unwrap() else {
        panic!()
    };
    assert_eq!((string.as_str(), first, second), ("one times one", vec!["1".to_owned()], vec!["2".to_owned()]));
}

#[test]
fn a_product_of_two_slots_is_proved_in_a_language_too_large_to_list() {
    let digits = (0..10).map(|digit| format!("'{digit}' => {digit}")).join(" | ");
    let grammar =
        |rules: &str| read(&format!("%join ''\n{rules}\nN -> D D D => 100 * $1 + 10 * $2 + $3\nD -> {digits}"));
    let product = grammar("S -> N Scale N => $1 * $2 + $3\nScale -> 'k' => 1000 | 'M' => 1000000");
    let spelled_out = grammar("S -> N 'k' N => 1000 * $1 + $2 | N 'M' N => 1000000 * $1 + $2");
    assert_eq!(product.compare_meanings(&spelled_out).unwrap(), Meanings::Proved);
}

#[test]
fn a_failed_comparison_is_no_agreement() {
    // Every string has endlessly many meanings, so no parser can list them.
    let [ones, twos] = [1, 2].map(|step| read(&format!("S -> 'a' => 0 | S => $1 + {step}")));
    let verdict = ones.compare_meanings(&twos).unwrap();
    assert!(matches!(verdict, Meanings::Unproved { agreed: 0, failure: Some(_), .. }), "{verdict:?}");
    assert!(verdict.to_string().starts_with("not checked"));
}

#[test]
fn under_mend_the_summary_names_the_mended_language() {
    let run = mgc(&["compile", "-", "--mend"], include_str!("../fixtures/zigvier.mg"));
    assert!(run.err.contains("proved exact for the mended language") && !run.err.contains("optimal"), "{run:?}");
}

#[test]
fn in_the_corpora_every_change_to_an_item_is_found_unless_no_string_shows_it() {
    for (name, level) in itertools::iproduct!(Document::corpus_names(), [Level::O1, Level::Og]) {
        let grammar = corpus(name);
        let compiled = compile(&grammar, level);
        assert_eq!(*compiled.meanings(), Meanings::Proved, "{name} {level}");
        let text = compiled.lexicon().to_string();
        for line in text.lines().filter(|line| line.contains(" => ") && !line.ends_with("()")) {
            let brackets = line.len() - line.trim_end_matches(')').len();
            let changed = format!("{} + 1{}\n", line.trim_end_matches(')'), ")".repeat(brackets));
            let changed = read(&text.replace(&format!("\n{line}\n"), &format!("\n{changed}")));
            match grammar.compare_meanings(&changed).unwrap() {
                Meanings::Different { first, second, .. } => assert_ne!(first, second),
                verdict => {
                    assert_eq!(verdict, Meanings::Proved, "{name} {level}: {line}");
                    assert!(grammar.count().unwrap().unwrap() < 10_000_u32.into(), "{name} {level}: {line}");
                    let parsers = [&grammar, &changed].map(|document| document.parser().unwrap());
                    for string in strings(&grammar) {
                        let [ours, theirs] =
                            parsers.each_ref().map(|parser| parser.parse(&string).unwrap().meanings().unwrap());
                        assert_eq!(ours, theirs, "{name} {level}: {line}");
                    }
                }
            }
        }
    }
}
