//! Writes a grammar in the part of the `cfg` notation that NLTK's `CFG.fromstring` loads.

use itertools::Itertools;
use unicode_normalization::char::is_combining_mark;
use unicode_normalization::is_nfc;

use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::{Grammar, Rule, Symbol, terminals_in};
use crate::model::ids::renamed;
use crate::model::text::{is_invisible, quote};
use crate::notation::output::Written;

/// Python's `\w` has no marks.
fn is_name(name: &str) -> bool {
    !name.is_empty()
        && name.chars().all(|letter| letter == '_' || letter.is_alphanumeric() && !is_combining_mark(letter))
}

/// NLTK has no escapes.
fn terminal(text: &str) -> Result<String> {
    match ['"', '\''].into_iter().find(|&mark| !text.contains([mark, '\n', '\r'])) {
        Some(mark) => Ok(format!("{mark}{text}{mark}")),
        None => {
            let message = Diagnostic::error(format!("NLTK has no way to write the terminal {}", quote(text)));
            Err(message.help("a terminal there has no line break, and only one kind of quote").into())
        }
    }
}

pub(super) fn write(grammar: &Grammar) -> Result<Written> {
    let mut unmarked = grammar.names.clone();
    if grammar.names.iter().any(|(_, name)| name.contains(is_combining_mark)) {
        unmarked = Default::default();
        for (_, name) in grammar.names.iter() {
            unmarked.fresh(&name.replace(is_combining_mark, ""));
        }
    }
    let names = renamed(&unmarked, is_name);
    let line = |rule: &Rule| -> Result<String> {
        let mut parts = vec![names[rule.lhs].clone(), "->".to_owned()];
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Nt(nt) => parts.push(names[nt].clone()),
                Symbol::Terminal(text) => {
                    for word in terminals_in(&grammar.terminals[text], &grammar.join) {
                        parts.push(terminal(word)?);
                    }
                }
            }
        }
        Ok(parts.join(" ") + "\n")
    };
    let lines: Vec<String> = grammar.rules.iter().map(line).try_collect()?;
    let mut written = Written::from(format!("%start {}\n{}", names[grammar.start], lines.iter().unique().join("")));
    let is_fragile =
        |text: &&str| text.contains(|letter| letter == '\\' || letter != '\t' && is_invisible(letter)) || !is_nfc(text);
    if let Some(text) = grammar.terminals.iter().map(|(_, text)| text).find(is_fragile) {
        let message = format!("NLTK's notation has no escapes, so mgc may not read {} back as it is", quote(text));
        written.notes.push(Diagnostic::note(message).help("without --nltk it does"));
    }
    if grammar.has_meanings() {
        written.notes.push(Diagnostic::note("NLTK's notation has no meanings, so they are left out"));
    }
    if grammar.join != " " {
        let join = quote(&grammar.join);
        let message = format!("NLTK parses a list of terminals, and does not know that they are joined by {join}");
        written.notes.push(Diagnostic::note(message).help(format!("to read the file back, pass --join {join}")));
    }
    Ok(written)
}
