//! Tables as people have them: each line and cell is used, or a message names it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use mgc::{Cell, Document, ErrorKind, Format, ReadOptions, Severity, Source, Verdict};

use crate::support::{Folder, Random, data, for_seeds, mgc, read};

/// The pairs of a document as `text=meaning`, or its texts.
fn pairs(document: &Document) -> String {
    let listed = mgc(&["generate", "-", "--meanings"], document.write(Format::Cfg).unwrap()).ok();
    listed.lines().map(|line| line.replace('\t', "=")).sorted().join("; ")
}

fn warnings(document: &Document) -> String {
    document.warnings().iter().filter(|it| it.severity() == Severity::Warning).map(|it| it.message()).join("\n")
}

/// Under `--strict`, the run has these pairs, this exit status, and says this.
#[track_caller]
fn assert_reads(table: &str, flags: &[&str], wanted: &str, status: i32, says: &str) {
    let run =
        Folder::new().with("t.txt", table).run(&[&["generate", "t.txt", "--meanings", "--strict"], flags].concat());
    let found = run.out.lines().map(|line| line.replace('\t', "=")).sorted().join("; ");
    assert!(found == wanted && run.status == status && run.err.contains(says), "{table}\n{}", run.transcript());
}

const CLDF: &str = "ID,Language_ID,Parameter_ID,Form\n";

#[test]
fn a_plain_layout_is_read_without_a_warning() {
    for (table, wanted) in [
        ("1:yksi\n2:kaksi\n3:kolme", "kaksi=2; kolme=3; yksi=1"),
        ("Number|Words\n---|---\n1|un\n80|quatre-vingts", "quatre-vingts=80; un=1"),
        ("| n | word |\n|:--|--:|\n| 1 | un |\n| 2 | deux |", "deux=2; un=1"),
        ("1 one\n2 two\n1 000 one thousand", "one thousand=1000; one=1; two=2"),
        ("1 - one\n2 - two\n3 - three", "one=1; three=3; two=2"),
        ("time\nclock\nwatch\nhour", "clock; hour; time; watch"),
        ("date,text\n1/2/2024,a\n13/2/2024,b", "a=date(2024, 2, 1); b=date(2024, 2, 13)"),
        ("date,text\n2024-01-02,a\n1.3.2024,b", "a=date(2024, 1, 2); b=date(2024, 3, 1)"),
        ("ID\tDOCULECT\tCONCEPT\tFORM\tCOGID\n1\tx\tone\tuno\t11\n2\tx\tbig toe\tdedo\t12", "dedo=big_toe; uno=one"),
        (",concept,word\n0,one,uno\n1,two,dos", "dos=two; uno=one"),
        ("Zahl;Wort;Bemerkung\n1;eins;selten\n2;zwei;oft", "eins=1; zwei=2"),
        ("number,word\n1,meyɑ?\n2,'?\n3,'a / b", "?=2; a / b=3; meyɑ?=1"),
        (&format!("{CLDF}a,x,1_one,uno\nb,x,17_two,dos"), "dos=2; uno=1"),
    ] {
        assert_reads(table, &[], wanted, 0, "t.txt is read as");
    }
}

#[test]
fn a_guess_is_a_warning() {
    for (table, wanted, says) in [
        ("\t0\none\t1\ntwo\t2", "one=1; two=2", "this row has no text"),
        ("zero\t\none\t1\ntwo\t2", "one=1; two=2", "could be an entry"),
        ("one\t1\n#uno\t1\ntwo\t2\n# old\t3", "one=1; two=2", "taken as a comment"),
        ("number,word\n1,one\n(2),minus two", "minus two=-2; one=1", "\"(2)\" is read as -2"),
        ("number\tword\n1\tone\n21\ttwenty\tone\n3\tthree", "one=1; three=3; twenty=21", "this row has 3 cells"),
        ("number,word\n1,one\n2,two\nSource,Wikipedia\nTotal,2", "one=1; two=2", "below the last number"),
        ("number,word\n1,one\nmany,heaps\n2,two", "heaps=many; one=1; two=2", "stands among numbers"),
        ("number,word\n1,one\n2,2\n3,three", "2=2; one=1; three=3", "a number in a column of texts"),
        ("number,word,German\n1,one,eins\n2,two,zwei", "one=1; two=2", "column 3 (`German`) is not read"),
        (",word\n0,uno\n1,dos", "dos; uno", "may only number the rows"),
        ("\"\",word\n1,uno\n2,dos", "dos=2; uno=1", "may only number the rows"),
        (&format!("{CLDF}a,x,1493,uno\nb,x,1498,dos"), "dos=1498; uno=1493", "is a key"),
        (&format!("{CLDF}a,x,1,uno\nb,x,3;4,harto"), "harto=3=4; uno=1", "is a key"),
        (&format!("{CLDF}a,x,1_one,uno\nb,x,2_two,dos\nc,x,1234_many,harto"), "dos=2; uno=1", "which is no number"),
    ] {
        assert_reads(table, &[], wanted, 1, says);
    }
}

#[test]
fn what_is_open_is_a_question() {
    for (table, says) in [
        ("1st,first\n2nd,second\n3rd,third\n4,fourth\n5,fifth\n6,sixth", "\"1st\" is no meaning"),
        ("number,word\n1.125,a\n2.250,b\n3,c", "or a fraction"),
        ("date,text\n1/2/2024,a\n2/2/2024,b", "--date-order"),
        ("2 Jan 2024,a\n3 Jan 2024,b", "could each hold the texts"),
        ("number,English,German\n1,one,eins\n2,two,zwei\n3,three,\n4,four,\n5,five,", "holds 2 languages"),
        ("K\tthousand\nk\tthousand\nth\tthousand\nM\tmillion\nm\tmillion", "could each hold the texts"),
    ] {
        assert_reads(table, &["--from", "table"], "", 2, says);
    }
}

#[test]
fn a_flag_settles_each_doubt() {
    let notes = "number,word\n1,eins (?)\n2,zwei / zwo\n3,?";
    assert_reads(notes, &[], "eins=1; zwei / zwo=2", 1, "--variants");
    let slugs = format!("{CLDF}a,x,1_one,uno\nb,x,1234_many,harto");
    for (table, flags, wanted) in [
        (notes, "--variants", "eins=1; zwei=2; zwo=2"),
        ("date,text\n1/2/2024,a", "--date-order mdy", "a=date(2024, 1, 2)"),
        ("word\nwork\nworm", "--header no", "word; work; worm"),
        ("Wort\nHund\nKatze", "--header yes", "Hund; Katze"),
        (",word\n0,zero\n1,one", "--meaning-column 1", "one=1; zero=0"),
        ("number,English,German\n1,one,eins\n2,two,\n3,three,drei", "--language german", "drei=3; eins=1"),
        (&format!("{CLDF}a,x,1,uno"), "--meaning-column Parameter_ID", "uno=1"),
        (&slugs, "--drop-meanings", "harto; uno"),
    ] {
        assert_reads(table, &flags.split(' ').collect_vec(), wanted, 0, "");
    }
}

#[test]
fn field_notes_do_not_hide_a_slip() {
    let units = ["ein", "zwei", "drei", "vier", "fünf", "sechs", "sieben", "acht", "neun"];
    let rows = (1..).zip(units).map(|(n, unit)| format!("{n},{unit}\n{},{unit}undzwanzig\n", n + 20)).join("");
    let slipped = rows.replace("dreiundzwanzig", "dreiundzwanzg").replace("vierundzwanzig", "vierundzwanzig (?)");
    let run = mgc(&["learn", "-"], format!("20,zwanzig\n17,?\n{slipped}"));
    assert!(run.err.contains("predicts \"dreiundzwanzig\"") && !run.out.contains('?'), "{}", run.transcript());
}

#[test]
fn a_file_with_the_marks_of_a_grammar_is_no_table() {
    let run = Folder::new().with("t.csv", "1,S -> A B\n2,A -> b").run(&["generate", "t.csv"]);
    assert!(run.status == 2 && !run.err.contains("is read as"), "{run:?}");
}

fn compared(folder: &Folder, file: &str) -> String {
    let sizes = folder.run(&["compare", file, "-O1", "--to", "csv"]).ok();
    sizes.lines().skip(1).map(|row| row.split(',').take(2).join(" ")).join("; ")
}

#[test]
fn compare_takes_each_language_of_any_layout() {
    let folder = Folder::new()
        .with("wide.csv", "number,x,y\n1,uno,un\n2,dos,deux\n3,tres,")
        .with("long.csv", format!("{CLDF}a,x,one,uno\nb,x,two,dos\nc,x,three,tres\nd,y,one,un\ne,y,two,deux"));
    assert_eq!([compared(&folder, "wide.csv"), compared(&folder, "long.csv")], ["x 3; y 2"; 2]);
}

#[test]
fn a_data_set_is_read_by_its_folder_its_metadata_or_its_forms() {
    let term = |name: &str| format!("http://cldf.clld.org/v1.0/terms.rdf#{name}");
    let metadata = serde_json::json!({"tables": [{"url": "words.csv", "dc:conformsTo": term("FormTable"),
        "tableSchema": {"columns": [{"name": "Sense", "propertyUrl": term("parameterReference")}]}}]});
    let folder = Folder::new()
        .with("set/cldf/cldf-metadata.json", metadata.to_string())
        .with("set/cldf/words.csv", "ID,Language_ID,Sense,Form\n1,es,1493,uno\n2,es,492,tres\n3,fr,1493,un")
        .with("set/cldf/parameters.csv", "ID,Name\n1493,one\n492,THREE")
        .with("set/cldf/languages.csv", "ID,Name\nes,Spanish\nfr,French");
    for path in ["set", "set/cldf", "set/cldf/cldf-metadata.json", "set/cldf/words.csv"] {
        assert_eq!(compared(&folder, path), "Spanish 2; French 1");
        for language in ["es", "Spanish"] {
            let run = folder.run(&["generate", path, "--language", language, "--meanings", "--strict"]);
            assert_eq!(run.ok(), "uno\t1\ntres\t3\n");
        }
    }
    assert_eq!(folder.run(&["compare", "set", "-O1", "-o", "set/cldf/languages.csv"]).status, 2);
    assert_eq!(folder.read("set/cldf/languages.csv"), "ID,Name\nes,Spanish\nfr,French");
}

fn workbook(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/workbooks").join(name)
}

#[test]
fn each_kind_of_workbook_gives_the_same_pairs() {
    for name in ["openpyxl.xlsx", "libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods"] {
        let sheets = Document::read_each(Source::Path(&workbook(name)), &ReadOptions::default());
        let sheets = sheets.into_iter().map(|(sheet, document)| (sheet.unwrap(), document.unwrap())).collect_vec();
        let found =
            sheets.iter().map(|(sheet, document)| format!("{sheet}: {}{}", pairs(document), warnings(document)));
        let wanted = [
            "German: ein tausend=1000; eins=1; fünf=5; zwei=2; zwo=2",
            "Times: Berchtoldstag=date(2024, 1, 2); Mitternacht=time(0, 0); viertel sieben=time(18, 15)",
        ];
        assert_eq!(found.collect_vec(), wanted, "{name}");
        assert!(sheets[0].1.warnings().iter().any(|note| note.message().contains("`About` is not read")));

        let path = workbook(name);
        let run = |flags: &[&str]| mgc(&[&["generate", path.to_str().unwrap(), "--count"], flags].concat(), "");
        assert!(run(&[]).err.contains("holds 2 sheets") && run(&["--sheet", "Zeit"]).err.contains("has no sheet"));
        assert_eq!(run(&["--sheet", "Times"]).ok(), "3\n");
    }
}

#[test]
fn a_workbook_that_is_too_large_or_damaged_is_refused() {
    let open = |name: &str, options: &ReadOptions| Document::open(workbook(name), options);
    let mut options = ReadOptions::default();
    assert!(open("unsaved-formula.xlsx", &options).unwrap_err().to_string().contains("has no saved value"));
    for name in ["corners.xls", "corners.ods"] {
        assert_eq!(open(name, &options).unwrap_err().kind(), ErrorKind::Limit, "{name}");
    }
    assert!(open("corners.xlsx", &options).unwrap_err().to_string().contains("columns 2 and 16384"));
    for name in ["libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods"] {
        let bytes = std::fs::read(workbook(name)).unwrap();
        let error = Document::from_bytes(name, &bytes[..bytes.len() / 2], &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input, "{name}");
    }
    // The first sheet claims to begin in row 9, and to end in row 7.
    let mut reversed = std::fs::read(workbook("libreoffice.xls")).unwrap();
    let dimensions = reversed.windows(9).position(|record| record == [0, 2, 14, 0, 0, 0, 0, 0, 7]).unwrap();
    reversed[dimensions + 4] = 9;
    assert!(Document::from_bytes("a.xls", &reversed, &options).unwrap_err().to_string().contains("it is damaged"));
    options.limits.file_size = 1 + std::fs::read(workbook("libreoffice.xlsx")).unwrap().len();
    assert!(open("libreoffice.xlsx", &options).unwrap_err().to_string().contains("unpacks to more"));
}

#[test]
fn a_typed_fraction_is_no_thousand() {
    let read = |number: f64| {
        let rows = [1_000.0, number].map(|number| vec![Cell::Number(number), Cell::Text(format!("n{number}"))]);
        Document::read(Source::Cells("cells", &rows), &ReadOptions::default())
    };
    assert_eq!(pairs(&read(1_125.0).unwrap()), "n1000=1000; n1125=1125");
    assert!(read(1.125).unwrap_err().to_string().contains("is no meaning"));
}

fn pick<'a>(random: &mut Random, from: &[&'a str]) -> &'a str {
    from[random.random_range(0..from.len())]
}

#[test]
fn a_random_table_gives_its_pairs_or_a_message() {
    let with_strays = for_seeds(1_500, |random, seed| {
        let (delimiter, is_text_first) = (pick(random, &["\t", ",", ";", "|"]), random.random_bool(0.3));
        let line =
            |meaning: &str, text: &str| if is_text_first { [text, meaning] } else { [meaning, text] }.join(delimiter);
        let (mut number, mut wanted, mut lines) = (random.random_range(0..3), BTreeSet::new(), Vec::new());
        for _ in 0..random.random_range(3..12) {
            number += random.random_range(1..200);
            let text =
                (0..random.random_range(2..5)).map(|_| pick(random, &["ka", "lü", "mi ", "ŋo", "t'a", "s-e"])).join("")
                    + "n";
            wanted.insert(format!("{number}\t{text}"));
            lines.push(line(&number.to_string(), &text));
        }
        let is_clean = seed % 3 == 0;
        for _ in 0..if is_clean { 0 } else { random.random_range(1..3) } {
            let at = random.random_range(1..=lines.len());
            match random.random_range(0..8) {
                0 => lines[at - 1] += &format!("{delimiter}stray"),
                1 => lines.insert(at, line("Source", "Wikipedia")),
                2 => lines.insert(at, line("Total", "12")),
                3 => lines.insert(at, line(pick(random, &["(7)", "2.5", "1st", "7?", "1-2", ""]), "odd")),
                4 => lines.insert(at, line("7", pick(random, &["?", "a / b", "a (?)", "", "NA", "8", "#N/A"]))),
                5 => lines.insert(at, "to be checked".to_owned()),
                6 => lines.insert(at, "# a comment".to_owned()),
                _ => lines.insert(at, String::new()),
            }
        }
        if random.random_bool(0.7) {
            let (meaning, text) = [("number", "word"), ("Zahl", "Wort"), ("n", "Klingon"), ("meaning", "text")]
                [random.random_range(0..4)];
            lines.insert(0, line(meaning, text));
            if random.random_bool(0.3) {
                lines.insert(0, "Numerals".to_owned());
            }
        }
        let table = lines.join(pick(random, &["\n", "\r\n"]));
        random.show_on_failure(table.clone());
        let document = match Document::from_text(&table, &ReadOptions::default()) {
            Ok(document) if warnings(&document).is_empty() => document,
            other => {
                assert!(!is_clean, "{:?}", other.map(|document| warnings(&document)));
                return 1;
            }
        };
        assert_eq!(
            document.write(Format::Table).unwrap().lines().skip(1).map(str::to_owned).collect::<BTreeSet<_>>(),
            wanted
        );
        0
    });
    assert!(with_strays > 500, "{with_strays}");
}

#[test]
fn a_written_table_reads_back_without_a_warning() {
    let texts = [
        "text", "word", "meaning", "1 egg", "2 eggs", "7", "a,b", "a;b", "\"q\"", "#x", "# x", "?", "a / b", "a (?)",
        "NA", "-", "'", "'7", "=1", "S -> a", "a :: b", "---", "f(1)", "(2)", "1:a", "sep=;", "é|", "%start S", "<a>",
    ];
    let meanings = [
        "1",
        "-2",
        "x1",
        "many",
        "2*p + 1",
        "time(1, 2)",
        "λx.x",
        "1234567890123456789",
        "f(g(a))",
        "a*b",
        "-p",
        "2*f(1)",
    ];
    let written = for_seeds(400, |random, seed| {
        let has_meanings = random.random_bool(0.7);
        let rule = |_| {
            let meaning = if has_meanings { format!(" => {}", pick(random, &meanings)) } else { String::new() };
            format!("S -> {}{meaning}\n", mgc::quote(pick(random, &texts)))
        };
        let grammar = read(&(0..1 + seed % 5).map(rule).collect::<String>());
        let mut options = mgc::WriteOptions::from(Format::Table);
        options.commas = seed % 2 == 0;
        let table = grammar.export(&options).unwrap().text;
        random.show_on_failure(table.clone());
        let again = read(&table);
        assert!(
            again.warnings().is_empty() && matches!(grammar.compare(&again).unwrap(), Verdict::Equal(_)),
            "{}",
            warnings(&again)
        );
        assert_eq!(again.write(Format::Table).unwrap(), grammar.write(Format::Table).unwrap());
        1
    });
    assert!(written >= 400);
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_south_asian_numerals_have_a_row_for_each_language() {
    let run = mgc(&["compare", data("sand").to_str().unwrap(), "-Og", "--to", "csv"], "");
    assert!(
        run.err.contains("`1234_many` stands for \"many\"") && run.err.matches("warning").count() == 1,
        "{}",
        run.err
    );
    let sizes = run.ok();
    assert!(sizes.lines().count() == 1 + 131 && sizes.contains("\nCar Nicobarese,"));
}
