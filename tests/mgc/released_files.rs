//! The files that release d87c00e wrote, and the flags that it took, still work.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use mgc::{Document, ReadOptions, Verdict};

use crate::support::{Folder, corpus, count, strings};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/d87c00e").join(name)
}

/// Opens a file, which must have all the strings of a corpus and no others.
#[track_caller]
fn open(name: &str, source: &Document, string_count: &str) -> Document {
    let document = Document::open(fixture(name), &ReadOptions::default()).unwrap();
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
    for name in ["clock.brackets", "clock.json", "clock.plain", "clock.prolog"] {
        open(name, &source, "6300");
    }
}

/// The release reads no meanings from `brackets` and `prolog`.
#[test]
fn the_clock_has_every_meaning() {
    let source = corpus("sorbian-clock");
    let all = strings(&source);
    let expected = meanings(&source, &all);
    assert!(expected.iter().all(|meanings| !meanings.is_empty()));
    for name in ["clock.json", "clock.plain"] {
        let found = meanings(&open(name, &source, "6300"), &all);
        for (string, found, expected) in itertools::izip!(&all, &found, &expected) {
            assert_eq!(found, expected, "{name}: {string}");
        }
    }
}

#[test]
fn the_english_numerals_have_their_language() {
    open("english.prolog", &corpus("english-numerals"), "999999");
}

#[test]
fn the_dates_have_their_language_and_meanings() {
    let document = open("dates.cfg", &corpus("iso-dates"), "3652425");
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

#[test]
fn every_flag_is_still_accepted_by_its_command() {
    let folder = Folder::new();
    // An unknown flag is rejected before any help is given. `--join` takes the first `--help` as its value.
    let is_known = |command, flag| {
        let run = folder.run(&[command, flag, "--help", "--help"]);
        run.status == 0 || run.err.contains("a value is required")
    };
    assert!(!is_known("compile", "--no-such-flag") && !is_known("no-such-command", "--help"));
    let table = std::fs::read_to_string(fixture("flags.tsv")).unwrap();
    let flags = table.lines().map(|line| line.split_once('\t').unwrap()).collect_vec();
    assert!(flags.len() > 100);
    for (command, flag) in flags {
        assert!(is_known(command, flag), "mgc {command} {flag}");
    }
}

#[test]
fn no_corpus_has_grown() {
    Folder::new().run(&["compare", "--baseline", fixture("sizes.json").to_str().unwrap()]).ok();
}
