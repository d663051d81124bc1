//! What the integration tests share.

pub mod enumerate;
pub mod movers;
mod seeds;

use std::collections::{BTreeSet, HashMap};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use mgc::{CompileOptions, Compiled, Document, Level, ReadOptions};

pub use seeds::{Random, for_seeds};

pub const LEVELS: [Level; 5] = [Level::O0, Level::O1, Level::Og, Level::O2, Level::O3];

#[track_caller]
pub fn read(text: &str) -> Document {
    Document::from_text(text, &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

/// The grammar as mgc reads it, unless its language is empty.
pub fn document_of(grammar: &enumerate::Grammar) -> Option<Document> {
    let result = Document::from_text(&grammar.text(), &ReadOptions::default());
    result.inspect_err(|error| assert!(error.to_string().contains("the language is empty"), "{error}")).ok()
}

#[track_caller]
pub fn compile(document: &Document, level: Level) -> Compiled {
    document.compile(&CompileOptions::from(level)).unwrap_or_else(|error| panic!("{error}"))
}

/// The compiled lexicon, as it reads back from its text.
pub fn reread(compiled: &Compiled) -> Document {
    read(&compiled.lexicon().to_string())
}

/// A file in `fixtures/cases`.
pub fn case(name: &str) -> Document {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/cases").join(name);
    Document::open(path, &ReadOptions::default()).unwrap()
}

/// The names of the steps that led to a lexicon, which must have been compiled with `explain`.
pub fn steps(compiled: &Compiled) -> BTreeSet<String> {
    compiled.steps().map(|(step, _)| step.split(':').next().unwrap().to_owned()).collect()
}

pub fn corpus(name: &str) -> Document {
    Document::corpus(name, &ReadOptions::default()).unwrap()
}

pub fn strings_up_to(document: &Document, max_length: Option<usize>) -> Vec<String> {
    let mut strings = Vec::new();
    let listed = document.generate(max_length, |string| {
        strings.push(string.to_owned());
        ControlFlow::Continue(())
    });
    listed.unwrap();
    strings
}

/// The strings of a finite language, shortest first.
pub fn strings(document: &Document) -> Vec<String> {
    strings_up_to(document, None)
}

pub fn without_spaces(document: &Document) -> BTreeSet<String> {
    strings(document).iter().map(|string| string.replace(' ', "")).collect()
}

pub fn count(document: &Document) -> String {
    document.count().unwrap().map_or("infinite".to_owned(), |count| count.to_string())
}

/// A run of the binary.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:#?}");
        self.out
    }

    pub fn transcript(&self) -> String {
        format!("{}{}exit {}\n", self.out, self.err, self.status)
    }
}

/// A temporary folder in which the binary runs.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Run {
        let output = assert_cmd::cargo::cargo_bin_cmd!("mgc")
            .current_dir(self.path())
            .args(arguments)
            .write_stdin(input)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run {
            status: output.status.code().expect("it was not killed"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

/// Runs the binary with `input` on standard input.
pub fn mgc(arguments: &[&str], input: impl Into<Vec<u8>>) -> Run {
    Folder::new().pipe(arguments, input)
}

/// Compares text with the snapshot of this name in `snapshots/`.
#[track_caller]
pub fn snapshot(name: &str, text: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots");
    insta::with_settings!({snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!(name, text);
    });
}

/// A path in the outside data, which must be there.
pub fn data(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path);
    assert!(path.exists(), "the outside data is missing: {}", path.display());
    path
}

/// The rows of a folder's `expected.tsv`, by column name.
pub fn expected(folder: &str) -> Vec<HashMap<String, String>> {
    let text = std::fs::read_to_string(data(&format!("{folder}/expected.tsv"))).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>());
    let heading = lines.next().unwrap();
    lines.map(|cells| heading.iter().cloned().zip(cells).collect()).collect()
}

/// Reads a file of the outside data.
pub fn open_with(path: &str, change: impl FnOnce(&mut ReadOptions)) -> Document {
    let mut options = ReadOptions::default();
    change(&mut options);
    Document::open(data(path), &options).unwrap_or_else(|error| panic!("{path}: {error}"))
}

pub fn open(path: &str) -> Document {
    open_with(path, |_| {})
}
