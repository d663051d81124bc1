//! The minimal deterministic acceptor over a grammar's terminals, in OpenFst's text format.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use unicode_normalization::is_nfc;

use crate::language::automaton::Automata;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::Grammar;
use crate::model::text::{is_invisible, is_space, quote};
use crate::notation::output::{Export, Written};

/// OpenFst parts fields at spaces, so those are written as `<0x20>`. So is `<`, which keeps symbols distinct.
/// So are the `@` of what could be a special symbol, and letters that reading would normalize.
fn symbol(text: &str) -> String {
    let could_be_special = text.matches('@').count() > 1;
    let is_unsafe =
        |letter: char| is_space(letter) || is_invisible(letter) || letter == '<' || letter == '@' && could_be_special;
    let written = escaped(text, is_unsafe);
    if is_nfc(&written) { written } else { escaped(text, |letter| is_unsafe(letter) || !letter.is_ascii()) }
}

fn escaped(text: &str, needs_it: impl Fn(char) -> bool) -> String {
    text.chars()
        .map(|letter| if needs_it(letter) { format!("<{:#04x}>", u32::from(letter)) } else { letter.to_string() })
        .collect()
}

pub(crate) fn write(grammar: &Grammar, export: &Export<'_>) -> Result<Written> {
    let mut automata = Automata::new(&export.budget);
    let Some(root) = automata.acceptor_of(grammar)? else {
        return Err(Diagnostic::error("the language is infinite, and mgc builds acceptors for finite ones only").into());
    };
    let symbols: Vec<String> = grammar.terminals.iter().map(|(_, text)| symbol(text)).collect();
    let mut states = automata.reachable(root);
    states.reverse();
    let number: FxHashMap<_, usize> = states.iter().copied().zip(0..).collect();
    let (mut text, mut table) = (String::new(), String::from("<eps>\t0\n"));
    for state in &states {
        for (label, target) in automata.arcs(*state) {
            let _ = writeln!(text, "{}\t{}\t{}", number[state], number[target], symbols[*label as usize]);
        }
        if automata.accepts(*state) {
            let _ = writeln!(text, "{}", number[state]);
        }
    }
    for (symbol, id) in symbols.iter().zip(1..) {
        let _ = writeln!(table, "{symbol}\t{id}");
    }
    let mut notes = Vec::new();
    if grammar.join != " " {
        let join = quote(&grammar.join);
        let message = Diagnostic::note(format!("the file does not say that its symbols are joined by {join}"));
        notes.push(message.help(format!("to read it back, pass --join {join}")));
    }
    Ok(Written { text, symbols: Some(table), notes })
}
