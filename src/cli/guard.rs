//! No command replaces one of its inputs, or writes two results to one file.
//!
//! The files that the arguments name are compared before any work. Those that a grammar imports are known only once
//! it is read, so [`Input`](super::input::Input) keeps the outputs, and asks again for each document.

use std::path::{Path, PathBuf};

use itertools::{Itertools, chain};
use same_file::Handle;

use super::{Command, output};
use crate::{Diagnostic, Result};

pub(super) fn check(command: &mut Command) -> Result<()> {
    let standard_input = PathBuf::from("-");
    let listed = |path: &Option<PathBuf>| Vec::from_iter(path.clone());
    let (inputs, mut outputs, reader) = match command {
        Command::Compile(it) => (vec![&it.file], it.destination.paths(it.to), &mut it.input),
        Command::Convert(it) => (vec![&it.file], it.destination.paths(it.to), &mut it.input),
        Command::Check(it) => (chain([&it.file], &it.other).collect(), listed(&it.answer.output), &mut it.input),
        Command::Compare(it) => (chain(&it.files, &it.baseline).collect(), listed(&it.output), &mut it.input),
        Command::Learn(it) => (vec![&it.file], listed(&it.output), &mut it.input),
        Command::Elicit(it) => (it.file.iter().collect(), listed(&it.output), &mut it.input),
        Command::Order(it) => (vec![&it.file], listed(&it.answer.output), &mut it.input),
        Command::Parse(it) if it.text.is_none() && it.file != standard_input => {
            (vec![&it.file, &standard_input], listed(&it.answer.output), &mut it.input)
        }
        Command::Parse(it) => (vec![&it.file], listed(&it.answer.output), &mut it.input),
        Command::Test(it) => (vec![&it.file, &it.judgments], listed(&it.answer.output), &mut it.input),
        Command::Generate(_) | Command::Find(_) | Command::Completions { .. } => return Ok(()),
    };
    if inputs.iter().filter(|path| ***path == standard_input).count() > 1 {
        let message = Diagnostic::error("standard input can hold only one file");
        return Err(message.help("give the other by its path").into());
    }
    outputs.retain(|path| output::is_replaced(path));
    if let Some([first, second]) = outputs.iter().array_combinations().find(|[a, b]| is_one_output(a, b)) {
        let message = format!("the outputs {} and {} are the same file", first.display(), second.display());
        return Err(Diagnostic::error(message).help("give one of them another path").into());
    }
    reader.outputs = outputs;
    inputs.into_iter().try_for_each(|input| check_input(input, &reader.outputs))
}

/// Fails if one of the outputs is this input, under any name.
pub(super) fn check_input(input: &Path, outputs: &[PathBuf]) -> Result<()> {
    let file = if input == Path::new("-") { Handle::stdin().ok() } else { regular_file(input) };
    let Some(output) = outputs.iter().find(|output| file.is_some() && regular_file(output) == file) else {
        return Ok(());
    };
    let message = format!("writing {} would replace the input {}", output.display(), input.display());
    Err(Diagnostic::error(message).help("give the output another path").into())
}

/// Nothing else is opened, since opening a pipe waits for its other end.
fn regular_file(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// Files that do not exist yet are told apart by their folders and names.
fn is_one_output(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| output::resolved(output::folder(path)).join(path.file_name().unwrap_or_default());
    place(first) == place(second) || regular_file(first).is_some_and(|file| Some(file) == regular_file(second))
}
