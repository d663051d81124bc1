//! Numeral systems: what the learner makes of them, continuing them, and comparing them fairly.

use std::collections::BTreeMap;

use itertools::Itertools;
use mgc::{Document, Format, Level, Question, ReadOptions, Verdict};
use rayon::prelude::*;
use serde_json::Value;

use crate::support::{Folder, LEVELS, Random, case, compile, count, data, for_seeds, mgc, open, read, snapshot};

const NOTES: &str = include_str!("../fixtures/cases/notes_long.csv");

fn notes(language: &str) -> Document {
    let mut options = ReadOptions::default();
    options.language = Some(language.to_owned());
    Document::from_text(NOTES, &options).unwrap()
}

fn table(rows: impl IntoIterator<Item = (u64, String)>) -> Document {
    read(&format!("meaning\ttext\n{}", rows.into_iter().map(|(number, text)| format!("{number}\t{text}\n")).join("")))
}

/// Each number with its text, of which it must have one.
fn rows_of(document: &Document) -> BTreeMap<u64, String> {
    let listed = document.write(Format::Table).unwrap();
    let cells = listed.lines().skip(1).map(|line| line.split('\t').collect_vec()).collect_vec();
    let rows: BTreeMap<_, _> = cells.iter().map(|cells| (cells[0].parse().unwrap(), cells[1].to_owned())).collect();
    assert_eq!(rows.len(), cells.len());
    rows
}

/// The meanings of the items with this exponent, spaces aside.
fn meanings_of(word: &str, document: &Document, level: Level) -> Vec<String> {
    let compiled = compile(document, level);
    let items = compiled.lexicon().items().filter(|item| item.exponent().trim() == word);
    items.filter_map(|item| item.meaning()).sorted().dedup().collect()
}

/// A system without exceptions, in which each unit and each base is a word.
struct Invented {
    bases: Vec<u64>,
    words: BTreeMap<u64, String>,
    is_low_first: bool,
    says_one: bool,
    link: &'static str,
}

impl Invented {
    fn new(bases: Vec<u64>, random: &mut Random) -> Self {
        let mut pick = |letters: &str| letters.as_bytes()[random.random_range(0..letters.len())] as char;
        let word = || (0..2).map(|_| format!("{}{}", pick("ptkmnslrwhbdg"), pick("aeiou"))).join("");
        let words = (1..bases[0]).chain(bases.clone()).zip(std::iter::repeat_with(word).take(500).unique()).collect();
        let (is_low_first, says_one) = (random.random_range(0..2) == 0, random.random_range(0..2) == 0);
        Self { bases, words, is_low_first, says_one, link: [" ", " yz ", "-"][random.random_range(0..3)] }
    }

    fn spell(&self, number: u64) -> String {
        let Some(base) = self.bases.iter().rev().find(|&&base| base <= number) else {
            return self.words[&number].clone();
        };
        match (number / base, number % base) {
            (1, 0) if !self.says_one => self.words[base].clone(),
            (factor, 0) => format!("{} {}", self.spell(factor), self.words[base]),
            (_, low) if self.is_low_first => [self.spell(low), self.spell(number - low)].join(self.link),
            (_, low) => [self.spell(number - low), self.spell(low)].join(self.link),
        }
    }

    fn rows(&self, numbers: impl IntoIterator<Item = u64>) -> BTreeMap<u64, String> {
        numbers.into_iter().map(|number| (number, self.spell(number))).collect()
    }
}

#[test]
fn field_notes_are_continued_to_999() {
    let arguments = ["generate", "-", "--language", "Turkish", "--extend", "999", "--value", "31"];
    assert_eq!(mgc(&arguments, NOTES).ok(), "otuz bir\n");
    let mut options = ReadOptions::default();
    options.start = Some("Below1000".to_owned());
    let german = Document::corpus("german-numerals", &options).unwrap();
    for (language, truth) in
        [("English", case("english-and-999.csv")), ("Indonesian", case("indonesian-999.csv")), ("German", german)]
    {
        let mut continued = rows_of(&notes(language).extend(999).unwrap());
        assert_eq!(continued.split_off(&1_000).len(), 2, "the rows above the last stay");
        assert_eq!(continued, rows_of(&truth), "{language}");
    }
    for (language, texts) in [
        ("Turkish", ["dokuz yüz doksan dokuz", "dört yüz on bir"]),
        ("Finnish", ["yhdeksänsataayhdeksänkymmentäyhdeksän", "neljäsataayksitoista"]),
    ] {
        let continued = rows_of(&notes(language).extend(999).unwrap());
        assert_eq!([&continued[&999], &continued[&411]], texts);
    }
}

#[test]
fn what_no_pattern_supports_is_left_out_and_asked_for() {
    let latin = notes("Latin").extend(999).unwrap();
    let extension = latin.extension().unwrap();
    assert_eq!((extension.attested, extension.predicted, &extension.gaps[..]), (44, 357, &[400..=999][..]));
    assert_eq!((count(&latin), &rows_of(&latin)[&38][..]), ("401".to_owned(), "duodequadraginta"));
    let asked = latin.elicit(999).unwrap().into_iter().take(6).map(|question| (question.number, question.predicted));
    assert_eq!(asked.collect_vec(), (4..10).map(|hundreds| (100 * hundreds, None)).collect_vec());
    assert_eq!(rows_of(&notes("Basque").extend(99).unwrap())[&71], "hirurogeita hamaika");
    assert_eq!(case("indonesian-999.csv").elicit(999).unwrap(), []);
}

#[test]
fn a_guess_is_marked_wherever_it_is_written() {
    let folder = Folder::new().with("notes.csv", NOTES);
    let run = |command: &str| {
        folder.run(&command.split(' ').chain(["notes.csv", "--language", "Welsh", "--extend", "999"]).collect_vec())
    };
    let compiled = run("compile -Og");
    assert!(compiled.err.contains("no proof covers the guesses") && compiled.out.contains("357 predicted"));
    let report = &serde_json::from_str::<Value>(&run("compile -Og --to json").ok()).unwrap()["report"];
    assert_eq!((&report["attested"], &report["predicted"]), (&44.into(), &357.into()));
    for command in ["convert -o all.csv", "compile -Og -o all.csv"] {
        run(command).ok();
        assert!(folder.read("all.csv").contains("\n30,tri deg,attested\n31,tri deg un,predicted\n"));
    }
    assert!(folder.run(&["generate", "all.csv", "--count"]).err.contains("357 rows marked as predicted"));
    assert!(folder.run(&["learn", "all.csv", "--extend", "999"]).err.contains("44 strings attested"));
}

#[test]
fn only_numerals_are_continued() {
    let times = mgc(&["learn", "-", "--extend", "99"], "7:30\thalb acht\n8:30\thalb neun\n");
    assert!(times.status == 2 && times.err.contains("no row that means a number"), "{times:?}");
    assert!(mgc(&["generate", "-", "--extend", "9"], "S -> 'a'").err.contains("--extend is for tables"));
    assert_eq!(mgc(&["elicit"], "").status, 2);
    let first = Question::first(999).into_iter().map(|question| question.number).collect_vec();
    assert!(first.iter().all_unique() && (1..=100).all(|number| first.contains(&number)) && first.len() < 200);
    assert_eq!(Question::first(u64::MAX)[0].number, 1);
}

#[test]
fn invented_systems_are_learned_from_what_elicit_asks() {
    for_seeds(2, |random, _| {
        for base in [6_u64, 12, 20] {
            let system = Invented::new((1..=3).map(|power| base.pow(power)).collect(), random);
            let last = 3 * base.pow(3) - 1;
            let mut rows = system.rows(1..=45);
            while let asked @ [_, ..] = &table(rows.clone()).elicit(last).unwrap()[..] {
                rows.extend(system.rows(asked.iter().take(40).map(|question| question.number)));
                assert!(rows.len() <= 300, "{:?}", system.bases);
            }
            let continued = table(rows).extend(last).unwrap();
            assert_eq!(continued.extension().unwrap().bases, system.bases);
            assert!(rows_of(&continued) == system.rows(1..=last), "{:?}", system.bases);
        }
        1
    });
}

#[test]
fn a_continued_table_has_its_rows_and_one_text_for_each_number_that_is_not_left_out() {
    for_seeds(12, |random, _| {
        let system = Invented::new(vec![4, 16, 64], random);
        let numbers = (1..40).chain((0..60).map(|_| random.random_range(40..900) as u64)).chain([64]).collect_vec();
        let mut rows = system.rows(numbers);
        for (number, text) in rows.iter_mut().filter(|_| random.random_range(0..8) == 0) {
            *text = format!("x{number}{}", &text[1..]);
        }
        let last = random.random_range(1..1_000) as u64;
        let continued = table(rows.clone()).extend(last).unwrap();
        let (all, extension) = (rows_of(&continued), continued.extension().unwrap());
        assert!(rows.iter().all(|(number, text)| all[number] == *text));
        assert_eq!(all.len() as u64, rows.len() as u64 + extension.predicted);
        assert_eq!(all.range(..=last).count() as u64, last - extension.left_out);
        assert!(extension.gaps.iter().all(|gap| all.range(gap.clone()).next().is_none()));
        1
    });
}

#[test]
fn a_billion_numbers_are_not_listed() {
    let english = Document::corpus("english-numerals", &ReadOptions::default()).unwrap();
    let values = Question::first(999_999).iter().map(|question| question.number).join("\n");
    let texts = mgc(&["generate", "corpus:english-numerals", "--values"], values.clone()).ok();
    let mut rows: BTreeMap<u64, String> =
        values.lines().zip(texts.lines()).map(|(number, text)| (number.parse().unwrap(), text.to_owned())).collect();
    let thousands = table(rows.clone()).extend(999_999).unwrap();
    assert!(matches!(thousands.compare(&english).unwrap(), Verdict::Equal(_)));
    snapshot("continue-english", &thousands.write(Format::Cfg).unwrap());
    for (factor, low) in [(1, 0), (2, 0), (300, 0), (1, 1), (2, 21_000), (300, *rows.keys().last().unwrap())] {
        let text = format!("{} million {}", rows[&factor], if low == 0 { "" } else { &rows[&low] });
        rows.insert(factor * 1_000_000 + low, text.trim().to_owned());
    }
    let millions = table(rows).extend(999_999_999).unwrap();
    assert_eq!(count(&millions), "999999999");
    assert!(millions.write(Format::Cfg).unwrap().lines().count() < 70);
}

#[test]
fn like_rows_are_analysed_alike() {
    let english = case("english-and-999.csv");
    assert!(compile(&english, Level::Og).lexicon().item_count() <= 33);
    assert!(matches!(english.compare(&case("english-hand.cfg")).unwrap(), Verdict::Equal(_)));
    assert!(english.compare_meanings(&case("english-hand.cfg")).unwrap().are_equal());
    let learned = case("indonesian-notes.csv").learn().unwrap().write(Format::Cfg).unwrap();
    assert!(learned.contains("\"se\" => 1") && learned.contains("\"ratus\" => 100*$1") && !learned.contains("seratu"));
}

#[test]
fn a_base_multiplies_by_its_own_value_and_a_space_by_none() {
    let compiled = compile(&case("indonesian-999.csv"), Level::O3);
    for item in compiled.lexicon().items() {
        let meaning = item.meaning().unwrap();
        match item.exponent().trim() {
            "puluh" => assert!(meaning.contains(".10*"), "{meaning}"),
            "ratus" => assert!(meaning.contains(".100*"), "{meaning}"),
            "" => assert!(!meaning.contains('*'), "{meaning}"),
            _ => {}
        }
    }
}

#[test]
fn a_word_in_a_time_keeps_the_number_that_it_has_elsewhere() {
    let clock = case("czech-clock.csv");
    for (word, number) in [("dvě", "2"), ("tři", "3"), ("pět", "5"), ("osm", "8"), ("jednu", "1")] {
        let meanings = meanings_of(word, &clock, Level::Og);
        assert_eq!(meanings, [number], "{word}");
    }
}

#[test]
fn no_word_loses_the_value_of_its_row() {
    let words = for_seeds(4, |random, _| {
        let base = random.random_range(3..6) as u64;
        let mut rows = Invented::new(vec![base, base * base], random).rows(1..2 * base * base);
        rows.retain(|_, _| random.random_range(0..12) > 0);
        // A sum and a product may sound the same.
        let values = rows.iter().map(|(number, text)| (text.as_str(), number.to_string())).into_group_map();
        let (document, mut words) = (table(rows.clone()), 0);
        for level in LEVELS {
            for item in compile(&document, level).lexicon().items() {
                let Some(own) = values.get(item.exponent().trim_matches([' ', '-'])) else { continue };
                let meaning = item.meaning().unwrap();
                let numbers = meaning.split(|letter: char| !letter.is_ascii_digit()).filter(|own| !own.is_empty());
                let is_kept = numbers.exactly_one().is_ok_and(|number| own.contains(&number.to_owned()));
                assert!(is_kept, "{} at {level}: {meaning}", item.exponent());
                words += 1;
            }
        }
        words
    });
    assert!(words > 40);
}

#[test]
fn tables_are_compared_on_the_same_meanings() {
    let long = include_str!("../fixtures/cases/indonesian-999.csv");
    let latin = NOTES.lines().filter_map(|line| line.strip_prefix("Latin,")).take(20).join("\n");
    let folder = Folder::new().with("long.csv", long).with("latin.csv", latin).with("notes.csv", NOTES);
    let compare = |flags: &str| {
        let run = folder.run(&["compare", "-Og", "--to", "json"].into_iter().chain(flags.split(' ')).collect_vec());
        (serde_json::from_str::<Value>(&run.out).unwrap()["rows"].as_array().unwrap().clone(), run.err)
    };
    let strings = |rows: &[Value]| rows.iter().map(|row| row["strings"].as_str().unwrap().to_owned()).dedup().join(" ");
    let (rows, said) = compare("long.csv latin.csv");
    assert!(strings(&rows) == "999 20" && said.contains("latin has 20 meanings (1 to 20)"), "{said}");
    let (rows, said) = compare("long.csv latin.csv --common");
    assert!(strings(&rows) == "20" && said.contains("without latin"), "{said}");
    let (rows, said) = compare("notes.csv --extend 999 --leave-out Basque,Welsh,Latin");
    assert!(rows.len() == 7 && strings(&rows) == "999" && !said.contains("different meanings"), "{said}");
    assert_eq!(strings(&compare("notes.csv --extend 999 --common").0), "399");
    assert_eq!(folder.run(&["compare", "notes.csv", "--leave-out", "Klingon"]).status, 2);

    let (rows, _) = compare("notes.csv --extend 99 --breakdown");
    for row in &rows {
        let counts = row["levels"]["Og"]["breakdown"].as_object().unwrap().values().map(|own| own.as_u64().unwrap());
        assert_eq!(row["levels"]["Og"]["items"], counts.sum::<u64>());
    }
    let of = |name: &str| rows.iter().find(|row| row["name"] == name).unwrap();
    assert_eq!((&of("Basque")["bases"], &of("Turkish")["bases"]), (&[10, 20].into(), &[10].into()));
    let turkish = &of("Turkish")["levels"]["Og"]["breakdown"];
    assert_eq!([&turkish["simple"], &turkish["bases"]], [9, 1]);
}

#[test]
fn an_earlier_baseline_fails_only_on_what_a_table_decides() {
    let folder = Folder::new().with("t.csv", include_str!("../fixtures/cases/indonesian-notes.csv"));
    let saved: Value = serde_json::from_str(&folder.run(&["compare", "t.csv", "-Og", "--to", "json"]).ok()).unwrap();
    let against = |release: &str, path: &str| {
        let mut changed = saved.clone();
        (changed["release"], *changed.pointer_mut(path).unwrap()) = (release.into(), 1.into());
        folder.pipe(&["compare", "t.csv", "-Og", "--baseline", "-"], changed.to_string())
    };
    assert!(against("0.1.0", "/rows/0/levels/Og/items").ok().contains("save it anew"));
    assert_eq!(against("0.1.0", "/rows/0/arcs").status, 1);
    assert_eq!(against(env!("CARGO_PKG_VERSION"), "/rows/0/levels/Og/items").status, 1);
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_cldr_locales_are_learned_and_continued() {
    let questionnaire = std::fs::read_to_string(data("questionnaire.txt")).unwrap();
    let files = std::fs::read_dir(data("cldr")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let files = files.filter(|name| name.ends_with("Rules.txt") && !name.starts_with("root")).collect_vec();
    let measure = |name: &String| {
        let path = data(&format!("cldr/{name}"));
        let texts = mgc(&["generate", path.to_str().unwrap(), "--values"], questionnaire.clone()).ok();
        let rows = questionnaire.split_whitespace().map(|number| number.parse().unwrap());
        let continued = table(rows.zip(texts.lines().map(str::to_owned))).extend(999_999).unwrap();
        let is_right = matches!(continued.compare(&open(&format!("cldr/{name}"))).unwrap(), Verdict::Equal(_));
        let rules = crate::support::open_with(&format!("cldr/{name}"), |options| options.range = Some(1..=999));
        let listed = read(&rules.write(Format::Table).unwrap());
        (is_right, [rules, listed].map(|own| compile(&own, Level::Og).lexicon().item_count()))
    };
    let all: Vec<_> = files.par_iter().map(measure).collect();
    assert!(all.iter().filter(|own| own.0).count() >= 80);
    assert!(all.iter().map(|own| own.1[1]).sum::<usize>() <= all.iter().map(|own| own.1[0]).sum());
    assert!(all.iter().filter(|(_, [rules, listed])| 4 * listed > 5 * rules).count() <= 2);
}

fn english_rows(numbers: impl IntoIterator<Item = u64>) -> BTreeMap<u64, String> {
    let numbers = numbers.into_iter().collect_vec();
    let texts = mgc(&["generate", "corpus:english-numerals", "--values"], numbers.iter().join("\n")).ok();
    numbers.into_iter().zip(texts.lines().map(str::to_owned)).collect()
}

fn english_notes() -> BTreeMap<u64, String> {
    english_rows((1..=30).chain([40, 50, 60, 70, 80, 90, 100, 101, 125, 200, 300, 1_000, 1_001, 2_000, 2_345]))
}

#[test]
fn a_converted_table_keeps_its_marks() {
    let marked = mgc(&["convert", "-", "--language", "Turkish", "--extend", "40", "--to", "table"], NOTES).ok();
    assert!(marked.contains("31\totuz bir\tpredicted\n") && marked.contains("30\totuz\tattested\n"));
    assert_eq!(mgc(&["convert", "-", "--to", "table"], marked.clone()).ok(), marked);
}

#[test]
fn each_missing_teen_is_asked_for() {
    let mut rows = english_rows(1..100);
    rows.retain(|number, _| ![12, 15].contains(number));
    assert_eq!(table(rows).elicit(99).unwrap().iter().map(|own| own.number).sorted().collect_vec(), [12, 15]);
}

#[test]
fn a_slip_and_capitals_are_pointed_out() {
    let mut rows = english_notes();
    let clean = table(rows.clone()).extend(999).unwrap();
    assert!(clean.warnings().is_empty() && !clean.extension().unwrap().to_string().contains("mistyped"));
    let capitals: BTreeMap<u64, String> =
        rows.iter().map(|(&number, text)| (number, text[..1].to_uppercase() + &text[1..])).collect();
    assert!(table(capitals).extend(99).unwrap().warnings()[0].message().contains("capital"));
    rows.insert(2_345, "two thousand three hundred fourty-five".to_owned());
    assert!(table(rows).extend(9_999).unwrap().extension().unwrap().to_string().contains("mistyped: 1001, 2345"));
}

#[test]
fn the_first_gap_is_found_above_a_million() {
    let mut rows = english_rows(Question::first(999_999).iter().map(|question| question.number));
    rows.insert(1_000_000, "one million".to_owned());
    assert_eq!(table(rows).extend(1_500_000).unwrap().extension().unwrap().gaps, [1_000_001..=1_500_000]);
}
