//! The minimal deterministic acceptor over a grammar's terminals, in OpenFst's text format.

use crate::model::text::quote;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::language::automaton::Automata;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::Grammar;
use crate::notation::output::{Export, Written};

/// OpenFst parts fields at spaces, so those are written as `<0x20>`. So is `<`, which keeps symbols distinct.
fn symbol(text: &str) -> String {
    let escaped = |letter: char| letter.is_whitespace() || letter.is_control() || letter == '<';
    text.chars()
        .map(|letter| if escaped(letter) { format!("<{:#04x}>", u32::from(letter)) } else { letter.to_string() })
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
