//! What is written reads back the same, and other tools take it.

use std::process::Command;

use crate::support::{Folder, compile, corpus, mgc, read, reread, snapshot, strings};
use itertools::Itertools;
use mgc::{Document, Format, Level};
use serde_json::{Value, json};

const HOSTILE: [&str; 24] = [
    "it's", "\"q\"", "[x]", "a\\b", "\\", "50%", " edge ", "a  b", "ε", "a :: b", "#1", "Zwölf", "mod", "=+-", "“c”",
    "a], b", "{x}", "S -> T", "$x_1^2&~", "<b>", "%join", "1", ":-", "a\tb",
];

fn hostile(join: &str, more: &[&str]) -> Document {
    let names = ["c'", "Big", "is", "a b", "c,]", "1", "#", "cFin"];
    let words = HOSTILE
        .iter()
        .chain(more)
        .zip(names.iter().cycle())
        .map(|(word, name)| json!({"exponent": word, "features": [name, format!("-{name}")]}));
    let heads =
        names.iter().map(|name| json!({"exponent": "", "features": [format!("={name}"), format!("+{name}"), "top"]}));
    let legend: serde_json::Map<_, _> =
        names.iter().map(|&name| (name.to_owned(), HOSTILE.join(" ").replace('\t', " ").into())).collect();
    read(&json!({"format": "mgc-lexicon", "version": 1, "start": "top", "join": join, "legend": legend, "items": words.chain(heads).collect_vec()}).to_string())
}

fn as_json(document: &Document) -> Value {
    serde_json::from_str(&document.write(Format::Json).unwrap()).unwrap()
}

#[test]
fn hostile_text_survives_a_round_trip() {
    for join in ["", " ", "\"-"] {
        let original = hostile(join, &["line\nbreak", "e\u{301}", "\u{301}", "\u{1}", "a\rb", "x\u{a0}"]);
        for format in [Format::Plain, Format::Json, Format::Prolog] {
            assert_eq!(as_json(&read(&original.write(format).unwrap())), as_json(&original), "{format}");
        }
        assert_eq!(strings(&read(&original.write(Format::Cfg).unwrap())), strings(&original));
        let original = hostile(join, &[]);
        assert_eq!(strings(&read(&original.write(Format::Brackets).unwrap())), strings(&original));
    }
}

#[test]
fn an_accent_behind_an_escape_survives_a_round_trip() {
    let original = read("%start c\n\"a\\n\\u0323\" :: c\n\"a\\t\\u0323\" :: c\n\"a\\r\\u0323\" :: c");
    for format in [Format::Plain, Format::Json, Format::Prolog, Format::Cfg] {
        let again = strings(&read(&original.write(format).unwrap()));
        assert_eq!(again, ["a\t\u{323}", "a\n\u{323}", "a\r\u{323}"], "{format}");
    }
}

#[test]
fn any_exponent_may_stand_first_in_a_file_whose_notation_is_detected() {
    for word in HOSTILE {
        let original = read(&json!({"format": "mgc-lexicon", "version": 1, "start": "c", "join": "", "items": [{"exponent": word, "features": ["c"]}]}).to_string());
        for format in [Format::Plain, Format::Prolog, Format::Brackets, Format::Cfg] {
            assert_eq!(strings(&read(&original.write(format).unwrap())), [word], "{format}");
        }
    }
}

#[test]
fn any_name_may_stand_first_in_a_file_whose_notation_is_detected() {
    for name in ["//s", "/*", ":-", "a::=b", ":::=:", "%", "<a>::=", "startCategory("] {
        let items = json!([{"exponent": "startCategory(", "features": [name]}]);
        let original = read(
            &json!({"format": "mgc-lexicon", "version": 1, "start": name, "join": "", "items": items}).to_string(),
        );
        for format in [Format::Plain, Format::Prolog, Format::Brackets, Format::Cfg] {
            assert_eq!(strings(&read(&original.write(format).unwrap())), ["startCategory("], "{name} in {format}");
        }
    }
}

#[test]
fn meanings_survive_in_plain_json_and_cfg() {
    let lexicon = reread(&compile(&corpus("iso-dates"), Level::O1));
    for format in [Format::Plain, Format::Json, Format::Cfg] {
        let again = read(&lexicon.write(format).unwrap());
        assert_eq!(
            again.parser().unwrap().parse("2024-02-29").unwrap().meanings().unwrap(),
            ["date(2024, 2, 29)"],
            "{format}"
        );
    }
}

#[test]
fn files_of_format_version_1_still_open() {
    for text in [
        include_str!("../fixtures/version-1.json"),
        include_str!("../fixtures/version-1.mg"),
        include_str!("../fixtures/version-1.cfg"),
    ] {
        let document = read(text);
        assert_eq!(strings(&document), ["eins", "vier", "vierzig"]);
        assert_eq!(document.parser().unwrap().parse("vierzig").unwrap().meanings().unwrap(), ["40"]);
    }
}

#[test]
fn the_default_lexicon_has_the_empty_language() {
    let empty = Document::from(mgc::Lexicon::default());
    assert_eq!(empty.write(Format::Plain).unwrap(), "%start cFin\n%join \"\"\n");
    for format in [Format::Json, Format::Prolog, Format::Brackets, Format::Latex, Format::Mgtdb] {
        assert!(empty.write(format).is_ok_and(|text| text.contains("cFin") || format == Format::Brackets), "{format}");
    }
    assert!(strings(&empty).is_empty() && empty.mistakes().unwrap().is_empty());
    assert!(!empty.parser().unwrap().parse("").unwrap().is_accepted());
    assert!(empty.compile(&Level::O2.into()).unwrap_err().to_string().contains("the language is empty"));
}

#[test]
fn each_written_notation() {
    let notations = ["plain", "json", "prolog", "brackets", "latex", "mgtdb", "directional", "cfg", "openfst"];
    let written = notations.map(|to| {
        format!("--- {to}\n{}", mgc(&["convert", "-", "--to", to], include_str!("../fixtures/version-1.mg")).ok())
    });
    snapshot("written-notations", &written.join(""));
}

fn tool(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder.path())
        .env("LC_ALL", "C.UTF-8")
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}"));
    let (out, err) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    // On its first run, pdfLaTeX reports the fonts that it makes on standard error.
    assert!(output.status.success() && (err.is_empty() || program == "pdflatex"), "{program}: {out}{err}");
    out.into_owned()
}

#[test]
#[ignore = "needs SWI-Prolog and Python"]
fn prolog_and_python_load_the_exponents_as_written() {
    let lexicon = hostile("", &["line\nbreak", "e\u{301}", "\u{1}", "dynamic", "table", "[]"]);
    let folder = Folder::new()
        .with("lexicon.pl", lexicon.write(Format::Prolog).unwrap())
        .with("lexicon.py", lexicon.write(Format::Mgtdb).unwrap());
    let codes = |document: &Document| {
        let exponents = document.lexicon().unwrap().items().map(|item| item.exponent()).filter(|text| !text.is_empty());
        exponents.map(|text| format!("[{}]\n", text.chars().map(u32::from).join(","))).join("")
    };
    let wanted = codes(&lexicon);
    let goal = "forall('::'([W], _), (atom_codes(W, C), write(C), nl))";
    assert_eq!(tool(&folder, "swipl", &["-q", "-g", goal, "-t", "halt", "lexicon.pl"]), wanted);
    let script = "import lexicon\nfor w, _ in lexicon.g:\n  if w: print(str([ord(c) for c in w[0]]).replace(' ', ''))";
    let mut options = mgc::WriteOptions::from(Format::Json);
    options.tokens = true;
    let wanted = codes(&read(&lexicon.export(&options).unwrap().text));
    // Splitting an item may put its tokens at another place in the list.
    let loaded = tool(&folder, "python3", &["-W", "error", "-c", script]);
    assert_eq!(loaded.lines().sorted().collect_vec(), wanted.lines().sorted().collect_vec());
}

#[test]
#[ignore = "needs pdfLaTeX with forest"]
fn the_latex_compiles() {
    let folder = Folder::new().with("a_&%.mg", hostile("", &[]).write(Format::Plain).unwrap());
    let mut commands = vec![
        vec!["convert", "a_&%.mg", "--to", "latex"],
        vec!["compile", "corpus:sorbian-clock", "-O1", "--to", "latex"],
        vec!["compare", "a_&%.mg", "corpus:iso-dates", "-O0", "--to", "latex"],
        vec!["parse", "corpus:german-numerals", "fünfzehn", "--tree", "latex"],
    ];
    commands.extend(["a], b", "$x_1^2&~", "\\"].map(|word| vec!["parse", "a_&%.mg", word, "--tree", "latex"]));
    for command in commands {
        let document = Folder::new().with("main.tex", folder.run(&command).ok());
        assert!(
            tool(&document, "pdflatex", &["-halt-on-error", "-interaction=nonstopmode", "main.tex"])
                .contains("Output written")
        );
    }
}

#[test]
#[ignore = "needs the OpenFst tools"]
fn openfst_finds_the_acceptors_minimal() {
    let folder = Folder::new();
    let table: Value = serde_json::from_str(&folder.run(&["compare", "-O0", "--to", "json"]).ok()).unwrap();
    for row in table["rows"].as_array().unwrap() {
        folder
            .run(&["convert", &format!("corpus:{}", row["name"].as_str().unwrap()), "--to", "openfst", "-o", "a.txt"])
            .ok();
        tool(&folder, "fstcompile", &["--acceptor", "--isymbols=a.txt.syms", "a.txt", "a.fst"]);
        tool(&folder, "fstminimize", &["a.fst", "b.fst"]);
        for file in ["a.fst", "b.fst"] {
            let info = tool(&folder, "fstinfo", &[file]);
            for measure in ["states", "arcs"] {
                let line = info.lines().find(|line| line.starts_with(&format!("# of {measure} "))).unwrap();
                assert_eq!(line.split_whitespace().last().unwrap(), row[measure].to_string(), "{row}");
            }
        }
    }
}
