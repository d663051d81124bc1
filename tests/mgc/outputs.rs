//! No command replaces one of its inputs, or writes two results to one file.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;

use mgc::{Document, ReadOptions};

use crate::support::{Folder, Run, read};

const REPLACES: &str = "would replace the input";
const SAME: &str = "are the same file";

fn folder() -> Folder {
    Folder::new()
        .with("g.cfg", "S -> 'a' | 'b'")
        .with("g.syms", "S -> 'a'")
        .with("l.mg", "%start s\na :: s")
        .with("t.csv", "1,one\n2,two\n")
        .with("sets", "un\nzeh un\n")
        .with("strings", "a\nb\n")
        .with("top.gram", "#JSGF V1.0;\ngrammar top;\nimport <mid.*>;\npublic <s> = go <m>;")
        .with("mid.gram", "#JSGF V1.0;\ngrammar mid;\nimport <low.*>;\npublic <m> = to <l>;")
        .with("low.gram", "#JSGF V1.0;\ngrammar low;\npublic <l> = bed;")
        .with("top.txt", "0 1 go go\n1 2 DIGIT DIGIT\n2\n")
        .with("DIGIT.txt", "0 1 one one\n0 1 two two\n1\n")
}

fn run(folder: &Folder, command: &str) -> Run {
    folder.run(&command.split(' ').collect::<Vec<_>>())
}

fn contents(folder: &Folder) -> BTreeMap<PathBuf, Option<String>> {
    let paths = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), fs::read_to_string(path).ok())).collect()
}

#[track_caller]
fn assert_refused(folder: &Folder, command: &str, reason: &str) {
    let before = contents(folder);
    let done = run(folder, command);
    assert!(done.status == 2 && done.err.contains(reason), "{command}: {done:#?}");
    assert_eq!(contents(folder), before, "{command}");
}

#[test]
fn no_output_replaces_a_file_that_the_arguments_name() {
    let folder = folder();
    run(&folder, "compare g.cfg -O 0 -o sizes.json").ok();
    for command in [
        "compare t.csv -o t.csv",
        "compare g.cfg t.csv -o ./t.csv",
        "compare g.cfg --baseline sizes.json -o sizes.json",
        "compile g.cfg -o g.cfg",
        "compile l.mg -o l.mg",
        "compile l.mg --dump-after 1 -o l.mg",
        "compile t.csv --to openfst --symbols t.csv",
        "compile g.syms --to openfst -o g",
        "convert g.cfg --to cfg -o g.cfg",
        "convert l.mg --to json -o l.mg",
        "convert t.csv --to openfst -o new --symbols t.csv",
        "convert g.syms --to openfst -o g",
        "check g.cfg -o g.cfg",
        "check g.cfg l.mg -o l.mg",
        "learn t.csv -o t.csv",
        "order sets -o sets",
        "parse g.cfg a -o g.cfg",
        "parse g.cfg -o g.cfg",
    ] {
        assert_refused(&folder, command, REPLACES);
    }
}

#[test]
fn the_refusal_comes_before_anything_is_read() {
    let folder = folder().with("faulty.cfg", "S -> 'open");
    assert_refused(&folder, "check faulty.cfg l.mg -o l.mg", REPLACES);
    assert_refused(&folder, "compile faulty.cfg --to openfst -o new --symbols new", SAME);
}

#[test]
fn no_output_replaces_an_imported_file() {
    let folder = folder();
    for (file, imported) in [("top.gram", "mid.gram"), ("top.gram", "low.gram"), ("top.txt", "DIGIT.txt")] {
        for command in ["compile", "convert --to cfg", "check", "check g.cfg", "compare -O 0", "learn", "parse"] {
            assert_refused(&folder, &format!("{command} {file} -o {imported}"), REPLACES);
        }
        assert_refused(&folder, &format!("convert {file} --to openfst --symbols {imported}"), REPLACES);
    }
}

#[test]
fn a_document_names_the_files_that_it_was_read_from() {
    let folder = folder().with("go.txt", "notes that have the name of a word");
    let names = |file: &str| {
        let document = Document::open(folder.path().join(file), &ReadOptions::default()).unwrap();
        document.files().iter().map(|path| path.file_name().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names("top.gram"), ["top.gram", "mid.gram", "low.gram"]);
    assert_eq!(names("top.txt"), ["top.txt", "DIGIT.txt"]);
    assert!(read("S -> 'a'").files().is_empty());
}

#[test]
fn no_output_replaces_redirected_standard_input() {
    let folder = folder();
    for (command, file, status) in [
        ("compile -", "g.cfg", 2),
        ("order -", "sets", 2),
        ("parse g.cfg", "strings", 2),
        // With a string among the arguments, standard input is not read.
        ("parse g.cfg a", "strings", 0),
    ] {
        let before = folder.read(file);
        let done = std::process::Command::new(env!("CARGO_BIN_EXE_mgc"))
            .current_dir(folder.path())
            .args(command.split(' ').chain(["-o", file]))
            .stdin(fs::File::open(folder.path().join(file)).unwrap())
            .output()
            .unwrap();
        assert_eq!((done.status.code(), folder.read(file) == before), (Some(status), status == 2), "{command}");
    }
}

#[test]
#[cfg(unix)]
fn links_count_as_the_file_that_they_lead_to() {
    let folder = folder();
    let at = |name: &str| folder.path().join(name);
    std::os::unix::fs::symlink("g.cfg", at("soft")).unwrap();
    std::os::unix::fs::symlink(".", at("here")).unwrap();
    fs::hard_link(at("g.cfg"), at("hard")).unwrap();
    fs::hard_link(at("low.gram"), at("imported")).unwrap();
    for files in ["g.cfg -o soft", "soft -o g.cfg", "g.cfg -o hard", "g.cfg -o here/g.cfg", "top.gram -o imported"] {
        assert_refused(&folder, &format!("compile {files}"), REPLACES);
    }
    for outputs in ["new --symbols ./new", "new --symbols here/new", "soft --symbols hard"] {
        assert_refused(&folder, &format!("convert l.mg --to openfst -o {outputs}"), SAME);
    }
    std::os::unix::fs::symlink("sets", at("sets.syms")).unwrap();
    assert_refused(&folder, "convert l.mg --to openfst -o sets", SAME);
}

#[test]
fn other_files_are_replaced_and_streams_are_shared() {
    let folder = folder();
    // Only `openfst` has a symbol table, so `g.syms` is no output here.
    run(&folder, "convert g.syms --to cfg -o g").ok();
    run(&folder, "convert g.cfg --to openfst -o g").ok();
    assert!(folder.read("g").starts_with('0') && folder.read("g.syms").contains("<eps>"));
    assert!(run(&folder, "convert g.cfg --to openfst -o - --symbols -").ok().contains("<eps>"));
    #[cfg(unix)]
    assert_eq!(run(&folder, "convert g.cfg --to openfst -o /dev/null --symbols /dev/null").ok(), "");
}
