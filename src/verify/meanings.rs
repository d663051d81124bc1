//! Compares the meanings that a grammar and a lexicon give to a sample of strings.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use crate::language::derive::Language;
use crate::language::generate::Generator;
use crate::language::parser::Parser;
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limits;

const SAMPLES: usize = 20;

pub(crate) enum Agreement {
    /// On this many strings. The first that runs into a limit ends the comparison.
    On(usize),
    NotOn(String),
}

pub(crate) fn compare(grammar: &Grammar, lexicon: &Lexicon, limits: Limits) -> Agreement {
    if !grammar.has_meanings() {
        return Agreement::On(0);
    }
    let modest = Limits { states: limits.states.min(50_000), ..limits.with_automaton_at_most(2_000_000) };
    let Ok(of_lexicon) = Parser::of_lexicon(lexicon, modest) else { return Agreement::On(0) };
    let of_grammar = Parser::of_grammar(grammar, modest);
    let mut agreed = 0;
    for string in sample(grammar, modest) {
        let meanings = |parser: &Parser<'_>| parser.parse(&string)?.meanings();
        match meanings(&of_grammar).and_then(|expected| Ok(expected == meanings(&of_lexicon)?)) {
            Ok(true) => agreed += 1,
            Ok(false) => return Agreement::NotOn(string),
            Err(_) => break,
        }
    }
    Agreement::On(agreed)
}

/// Random strings of a finite language, or the first of an infinite one. The shortest come first.
fn sample(grammar: &Grammar, limits: Limits) -> impl Iterator<Item = String> {
    let (mut strings, mut drawn) = (BTreeSet::new(), 0);
    let mut keep = |string: &str| {
        strings.insert((string.len(), string.to_owned()));
        drawn += 1;
        if drawn < SAMPLES { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let language = Language::ContextFree(Cow::Borrowed(grammar));
    let mut generator = Generator::new(&language, None, limits);
    // A limit only makes the sample smaller.
    let _ = if grammar.is_infinite() { generator.list(&mut keep) } else { generator.sample(0, &mut keep) };
    strings.into_iter().map(|(_, string)| string)
}
