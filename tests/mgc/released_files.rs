//! The files that each release wrote, and the flags that it took, still work.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use mgc::{Document, Meanings, ReadOptions, Verdict};

use crate::support::{Folder, corpus, count, read, strings, strings_up_to};

const RELEASES: [&str; 2] = ["d87c00e", "18eca13"];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// Opens a file, which must have all the strings of its source and no others.
#[track_caller]
fn open(name: &str, source: &Document, string_count: &str) -> Document {
    open_with(name, &ReadOptions::default(), source, string_count)
}

#[track_caller]
fn open_with(name: &str, options: &ReadOptions, source: &Document, string_count: &str) -> Document {
    let document = Document::open(fixture(name), options).unwrap();
    assert_eq!(count(&document), string_count, "{name}");
    assert!(matches!(document.compare(source).unwrap(), Verdict::Equal(_)), "{name}");
    document
}

fn meanings(document: &Document, strings: &[String]) -> Vec<Vec<String>> {
    let parser = document.parser().unwrap();
    strings.iter().map(|string| parser.parse(string).unwrap().meanings().unwrap()).collect()
}

#[test]
fn the_clock_has_its_language_in_each_notation() {
    let source = corpus("sorbian-clock");
    open("d87c00e/clock.brackets", &source, "6300");
    for (release, notation) in itertools::iproduct!(RELEASES, ["json", "plain", "prolog"]) {
        open(&format!("{release}/clock.{notation}"), &source, "6300");
    }
}

/// The releases read no meanings from `brackets` and `prolog`.
#[test]
fn the_clock_has_every_meaning() {
    let source = corpus("sorbian-clock");
    let all = strings(&source);
    let expected = meanings(&source, &all);
    assert!(expected.iter().all(|meanings| !meanings.is_empty()));
    for (release, notation) in itertools::iproduct!(RELEASES, ["json", "plain"]) {
        let name = format!("{release}/clock.{notation}");
        let found = meanings(&open(&name, &source, "6300"), &all);
        for (string, found, expected) in itertools::izip!(&all, &found, &expected) {
            assert_eq!(found, expected, "{name}: {string}");
        }
    }
}

#[test]
fn the_english_numerals_have_their_language() {
    open("d87c00e/english.prolog", &corpus("english-numerals"), "999999");
}

#[test]
fn the_dates_have_their_language_and_meanings() {
    let document = open("d87c00e/dates.cfg", &corpus("iso-dates"), "3652425");
    let parser = document.parser().unwrap();
    // Every day of a leap year, and every year on a day that any year has and on the leap day.
    let days = (1..=12).cartesian_product(1..=31).map(|(month, day)| (2024, month, day));
    let years = (0..=9999).flat_map(|year| [(year, 12, 31), (year, 2, 29)]);
    for (year, month, day) in days.chain(years) {
        let exists = time::Date::from_calendar_date(year, time::Month::try_from(month).unwrap(), day).is_ok();
        let expected = if exists { vec![format!("date({year}, {month}, {day})")] } else { Vec::new() };
        let text = format!("{year:04}-{month:02}-{day:02}");
        assert_eq!(parser.parse(&text).unwrap().meanings().unwrap(), expected, "{text}");
    }
}

/// These notations hold tokens, which the numerals join without a space.
#[test]
fn the_german_numerals_have_their_language() {
    let source = corpus("german-numerals");
    let mut options = ReadOptions::default();
    options.join = Some(String::new());
    open_with("18eca13/german.mgtdb", &options, &source, "999999");
    options.start = Some("Numeral".to_owned());
    open_with("18eca13/german.directional", &options, &source, "999999");
}

#[test]
fn the_german_tables_have_every_row() {
    let source = corpus("german-numerals");
    for name in ["18eca13/german.csv", "18eca13/german.tsv"] {
        let table = Document::open(fixture(name), &ReadOptions::default()).unwrap();
        let all = strings(&table);
        let found = meanings(&table, &all);
        assert_eq!(found, meanings(&source, &all), "{name}");
        let numbers = found.iter().flatten().map(|meaning| meaning.parse::<u32>().unwrap());
        assert_eq!(numbers.sorted().collect_vec(), (1..=120).collect_vec(), "{name}");
    }
}

#[test]
fn the_copy_language_has_its_strings_and_counts_its_letters() {
    let document = Document::open(fixture("18eca13/copy.mcfg"), &ReadOptions::default()).unwrap();
    let halves = (0..=4).flat_map(|length| itertools::repeat_n(["a", "b"], length).multi_cartesian_product());
    let copies = halves.map(|half| half.repeat(2).join(" ")).collect_vec();
    assert_eq!(strings_up_to(&document, Some(15)), copies);
    let expected = copies.iter().map(|copy| vec![(copy.matches('a').count() / 2).to_string()]).collect_vec();
    assert_eq!(meanings(&document, &copies), expected);
    assert_eq!(count(&document), "infinite");
}

/// Between them the strings need raising, hopping, fusing, covert movement and adjunction.
#[test]
fn the_lexicon_with_moving_heads_has_its_language() {
    let source = read(&std::fs::read_to_string(fixture("18eca13/heads.plain")).unwrap());
    let expected = [
        "Sue sees Sue",
        "who sees Sue",
        "Sue seeed Sue",
        "who Sue seeed",
        "who seeed Sue",
        "Sue sees often Sue",
        "who sees Sue often",
        "who sees often Sue",
        "Sue often seeed Sue",
        "who Sue often seeed",
        "who often seeed Sue",
    ];
    for name in ["18eca13/heads.json", "18eca13/heads.plain"] {
        let document = open(name, &source, "infinite");
        assert_eq!(strings_up_to(&document, Some(20)), expected, "{name}");
        assert_eq!(document.compare_meanings(&source).unwrap(), Meanings::Absent, "{name}");
    }
}

#[test]
fn every_flag_is_still_accepted_by_its_command() {
    let folder = Folder::new();
    // An unknown flag is rejected before any help is given. `--join` takes the first `--help` as its value.
    let is_known = |command, flag| {
        let run = folder.run(&[command, flag, "--help", "--help"]);
        run.status == 0 || run.err.contains("a value is required")
    };
    assert!(!is_known("compile", "--no-such-flag") && !is_known("no-such-command", "--help"));
    let tables = RELEASES.map(|release| std::fs::read_to_string(fixture(release).join("flags.tsv")).unwrap());
    assert!(tables.iter().all(|table| table.lines().count() > 100));
    for line in tables.iter().flat_map(|table| table.lines()).unique() {
        let (command, flag) = line.split_once('\t').unwrap();
        assert!(is_known(command, flag), "mgc {command} {flag}");
    }
}

#[test]
fn no_corpus_has_grown() {
    for release in RELEASES {
        let baseline = fixture(release).join("sizes.json");
        Folder::new().run(&["compare", "--baseline", baseline.to_str().unwrap()]).ok();
    }
}

#[test]
fn the_lexica_of_the_german_table_have_not_grown() {
    let [table, baseline] = ["german.csv", "german-sizes.json"].map(|name| fixture("18eca13").join(name));
    Folder::new().run(&["compare", table.to_str().unwrap(), "--baseline", baseline.to_str().unwrap(), "--strict"]).ok();
}
