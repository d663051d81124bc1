//! Imports run one way, and the command line needs nothing that other programs lack.

use std::path::{Path, PathBuf};

// The command line is compiled a second time here, outside the library, where only what is public can be reached.
use mgc::*;
#[allow(dead_code)]
#[path = "../src/cli/mod.rs"]
mod cli;

/// Each may use only those before it.
const LAYERS: [&str; 10] =
    ["model", "language", "verify", "candidate", "passes", "optimize", "notation", "compile", "document", "cli"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// The lines of a file, given by its path below `src`, that reach a later layer.
///
/// Below the command line, a path from the root must name a layer: a re-export or a group would hide which it is.
/// Unit tests stand at the end of a file, and may read their inputs through any layer.
fn wrong_imports<'a>(path: &str, text: &'a str) -> Vec<&'a str> {
    let modules: Vec<&str> = path.trim_end_matches(".rs").trim_end_matches("/mod").split('/').collect();
    let own = LAYERS.iter().position(|layer| *layer == modules[0]).unwrap_or_else(|| panic!("{path} is in no layer"));
    let up_to_the_root = "super::".repeat(modules.len());
    let is_allowed = |rest: &str| {
        let name = rest.split(|letter: char| !letter.is_alphanumeric()).next().unwrap();
        match LAYERS.iter().position(|layer| *layer == name) {
            Some(layer) => layer <= own,
            None => modules[0] == "cli",
        }
    };
    let code = text.lines().take_while(|line| *line != "#[cfg(test)]").filter(|line| !line.trim().starts_with("//"));
    code.filter(|line| !["crate::", &up_to_the_root].iter().all(|root| line.split(root).skip(1).all(is_allowed)))
        .collect()
}

#[test]
fn no_import_runs_the_wrong_way() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in sources(&root) {
        let path = file.strip_prefix(&root).unwrap().to_str().unwrap().replace('\\', "/");
        if !["lib.rs", "main.rs"].contains(&path.as_str()) {
            assert_eq!(wrong_imports(&path, &std::fs::read_to_string(&file).unwrap()), [""; 0], "in {path}");
        }
    }
}

#[test]
fn a_wrong_import_is_found_however_it_is_written() {
    for line in [
        "use crate::optimize::Optimization;",
        "use crate::Document;",
        "use crate::{model::ids, passes};",
        "use super::super::notation::Format;",
        "let size = crate::model::size(crate::compile::compile());",
    ] {
        assert_eq!(wrong_imports("verify/structure.rs", line), [line]);
    }
    assert!(wrong_imports("verify/lint/mod.rs", "use crate::language::parser;\nuse super::compare;").is_empty());
}
