//! Tables: reading them as people save them, and learning a grammar from them.

use std::collections::BTreeSet;

use crate::support::{Folder, LEVELS, compile, count, data, for_seeds, mgc, read, reread, snapshot};
use itertools::Itertools;
use mgc::{Document, Format, Level, Meanings, ReadOptions, Verdict};
use rayon::prelude::*;

const WANTED: &str = "meaning\ttext\n1\teins\n2\tzwei\n5\tfünf\n1000\tein tausend\n";

fn listed(document: &Document) -> String {
    document.write(Format::Table).unwrap()
}

/// The German corpus up to a number, as a table.
fn german(last: usize) -> String {
    let mut options = ReadOptions::default();
    options.start = Some("Below1000".to_owned());
    let whole = listed(&Document::corpus("german-numerals", &options).unwrap());
    whole.lines().take(last + 1).map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_table_is_read_however_it_is_laid_out() {
    for text in [
        "1\teins\n2\tzwei\n5\tfünf\n1000\tein tausend",
        "eins,1\nzwei,2\nfünf,5\nein tausend,\"1,000\"\n",
        "Zahl;Wort\n1;eins\n2;zwei\n\n;\n5;fünf\n1.000;ein tausend\n",
        "German numerals, 2024\n\nvalue,form,comment\n1,eins,\n2,zwei,also zwo\n5,\"fünf\",\n1000,ein tausend,\n",
        "sep=;\n\"1\";\"eins\"\n\"2\";\"zwei\"\n\"5\";\"fünf\"\n\"1 000\";\"ein tausend\"\n",
        "ID,Language_ID,Parameter_ID,Form\na,de,1,eins\nb,de,2,zwei\nc,de,5,fünf\nd,de,1000,ein tausend\n",
        "1.0, eins\n2.0, zwei\n5.0, \"fünf\"\n1000.0, ein tausend\n1.0, eins\n",
        "1 eins\n2 zwei\n5 fünf\n1000 ein tausend\n",
        WANTED,
    ] {
        assert_eq!(listed(&read(text)), WANTED, "{text}");
    }
}

#[test]
fn rows_may_share_a_meaning_or_a_text_and_hold_times() {
    let table = "18:15\tviertel sieben\n18:15\tviertel nach sechs\n6:15\tviertel sieben\n";
    let lexicon = reread(&compile(&read(table), Level::O3));
    let parser = lexicon.parser().unwrap();
    assert_eq!(parser.parse("viertel sieben").unwrap().meanings().unwrap(), ["time(6, 15)", "time(18, 15)"]);
    assert_eq!(parser.parse("viertel nach sechs").unwrap().meanings().unwrap(), ["time(18, 15)"]);
}

#[test]
fn what_is_ambiguous_or_broken_names_its_cause() {
    let transcript = [
        "1,one,eins\n2,two,zwei\n3,three,drei\n",
        "1,7,one\n2,8,two\n3,9,three\n",
        "language,value,form\nde,1,eins\nen,1,one\nde,2,zwei\n",
        "1,one\n2,\"two\n3,three\n4,four\n",
        "1,one\n2,two\n3,three\n1,000,thousand\n",
        "1,one\n2,two\n2.5,two and a half\n3,\n",
    ]
    .map(|text| format!("{text}{}", mgc(&["generate", "-"], text).transcript()));
    snapshot("errors-in-tables", &transcript.join("\n"));
}

#[test]
fn flags_settle_the_columns_and_the_language() {
    let folder = Folder::new()
        .with("wide.csv", "n,English,German\n1,one,eins\n2,two,zwei\n")
        .with("forms.csv", "Language_ID,Parameter_ID,Form\nde,1,eins\nen,1,one\nde,2,zwei\n");
    assert_eq!(folder.run(&["generate", "wide.csv", "--text-column", "german"]).ok(), "eins\nzwei\n");
    assert_eq!(folder.run(&["generate", "wide.csv", "--text-column", "2"]).ok(), "one\ntwo\n");
    assert_eq!(folder.run(&["generate", "forms.csv", "--language", "en", "--meanings"]).ok(), "one\t1\n");
    assert_eq!(folder.run(&["generate", "forms.csv", "--language", "eins"]).status, 2);
    let sizes = folder.run(&["compare", "forms.csv", "-O2", "--to", "csv"]).ok();
    assert_eq!(sizes.lines().skip(1).map(|row| row.split(',').take(2).join(" ")).collect_vec(), ["de 2", "en 1"]);
}

#[test]
fn written_text_stays_text_in_a_spreadsheet_and_reads_back() {
    let grammar = read("S -> '=1+1' => 1 | '@a, \"b\"' => -2 | '007' => 1234567890123456789 | \"'ekahi\" => 3");
    let folder = Folder::new().with("a.cfg", grammar.write(Format::Cfg).unwrap());
    folder.run(&["convert", "a.cfg", "-o", "a.csv"]).ok();
    let wanted = "meaning,text\n-2,\"'@a, \"\"b\"\"\"\n1,'=1+1\n3,'ekahi\n'1234567890123456789,'007\n";
    assert_eq!(folder.read("a.csv"), wanted);
    folder.run(&["check", "a.cfg", "a.csv", "--meanings"]).ok();
}

#[test]
fn german_is_learned_as_a_linguist_would_write_it() {
    snapshot("learn-german", &mgc(&["learn", "-"], german(999)).transcript());
}

#[test]
fn a_slip_in_one_row_is_pointed_at() {
    let table = german(999);
    for (right, slip) in [("dreihundertsiebenundvierzig", "dreihundertsiebenundvierzug"), ("sechzig", "sechzog")] {
        let line = 1 + table.lines().position(|line| line.ends_with(&format!("\t{right}"))).unwrap();
        let learned = read(&table.replace(&format!("\t{right}\n"), &format!("\t{slip}\n"))).learn().unwrap();
        let note = learned.warnings().iter().find(|note| note.line() == Some(line)).expect(slip);
        assert!(note.message().ends_with(&format!("predicts \"{right}\"")), "{note}");
    }
}

#[test]
fn a_table_compiles_at_every_level_and_a_flat_grammar_as_small() {
    let table = read(&german(120));
    for level in LEVELS {
        let compiled = compile(&table, level);
        assert!(
            compiled.is_proved() && *compiled.meanings() == Meanings::Proved && compiled.lexicon().item_count() < 70
        );
        assert_eq!(listed(&reread(&compiled)), listed(&table));
    }
    let flat = read(&table.write(Format::Cfg).unwrap());
    assert_eq!(compile(&flat, Level::O3).lexicon().item_count(), compile(&table, Level::O3).lexicon().item_count());
}

#[test]
fn a_joining_text_that_forbids_cuts_gets_a_note() {
    let flat = read(&german(30)).write(Format::Cfg).unwrap().replace("%join \"\"", "");
    assert!(mgc(&["compile", "-", "-O3"], flat.clone()).err.contains("pass --join \"\""));
    assert!(!mgc(&["compile", "-", "-O3", "--join", ""], flat).err.contains("pass --join"));
}

#[test]
fn texts_alone_are_learned_too() {
    let texts = itertools::iproduct!(["walk", "talk", "jump", "kick"], ["", "s", "ed", "ing"]);
    let list = read(&texts.map(|(stem, ending)| format!("{stem}{ending}\n")).join(""));
    let learned = list.learn().unwrap();
    assert!(matches!(learned.compare(&list).unwrap(), Verdict::Equal(_)));
    assert!(compile(&learned, Level::Og).lexicon().item_count() < 16);
}

#[test]
fn a_learned_grammar_has_just_the_rows_of_a_random_table() {
    for_seeds(60, |random, _| {
        let mut word = || (0..random.random_range(1..4)).map(|_| ['a', 'b', 'c'][random.random_range(0..3)]).join("");
        let words = std::iter::repeat_with(&mut word).take(12).collect_vec();
        let mut rows = BTreeSet::new();
        for number in 0..130 {
            let text = match (number / 10 % 10, random.random_range(0..12)) {
                (_, 0) => continue,
                (_, 1) => words[random.random_range(0..12)].clone(),
                (0, _) => words[number % 10].clone(),
                (tens, _) => format!("{}{}-{}", words[tens], words[10], words[number % 10]),
            };
            rows.insert(format!("{text}\t{number}"));
        }
        let learned = read(&rows.iter().join("\n")).learn().unwrap().write(Format::Cfg).unwrap();
        let generated = mgc(&["generate", "-", "--meanings"], learned).ok();
        let pairs = generated.lines().filter_map(|line| line.split_once('\t'));
        let pairs = pairs.flat_map(|(text, meanings)| meanings.split('\t').map(move |one| format!("{text}\t{one}")));
        assert_eq!(pairs.collect::<BTreeSet<_>>(), rows);
        1
    });
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_uninum_tables_compile_small_and_proved() {
    let paths = std::fs::read_dir(data("tables")).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| Format::of_ending(path) == Some(Format::Table)).collect_vec();
    assert_eq!(paths.len(), 91);
    let items = paths.par_iter().map(|path| {
        let table = Document::open(path, &ReadOptions::default()).unwrap();
        let compiled = compile(&table, Level::O3);
        assert!(compiled.is_proved() && *compiled.meanings() == Meanings::Proved, "{}", path.display());
        let text = std::fs::read_to_string(path).unwrap();
        let texts = text.lines().filter_map(|line| line.split('\t').nth(1)).unique();
        assert_eq!(count(&reread(&compiled)), texts.count().to_string(), "{}", path.display());
        compiled.lexicon().item_count()
    });
    let total: usize = items.sum();
    assert!(total <= 3_815, "{total}");
}
