//! Says what is dropped from automata, and what could have been read in another way.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::lines::{Automaton, Marks, Output, Transition};
use crate::model::error::{Diagnostic, Span};
use crate::model::text::listed;
use crate::notation::input::Reading;

/// The lowest code of a character that prints.
const FIRST_PRINTABLE: u64 = 32;

/// `classes` has the inputs that stand for another automaton.
pub(super) fn report(
    automata: &[&Automaton],
    classes: &FxHashMap<String, usize>,
    has_meanings: bool,
    reading: &mut Reading<'_>,
) {
    let arcs = automata.iter().flat_map(|own| &own.transitions).collect_vec();
    on_outputs(&arcs, has_meanings, reading);
    on_marks(automata, reading);
    on_classes(&arcs, classes, has_meanings, reading);
    on_numbers(&arcs, has_meanings, reading);
}

fn on_outputs(arcs: &[&Transition], has_meanings: bool, reading: &mut Reading<'_>) {
    if let Some(arc) = arcs.iter().find(|arc| arc.output == Output::Other) {
        let message = Diagnostic::note("outputs that are no signed integers are dropped").at(arc.span.clone());
        reading
            .report(message.help("only those such as `+60`, and brackets such as `-(` and `)*1000`, make a meaning"));
    }
    if let Some(arc) = arcs.iter().find(|arc| matches!(arc.output, Output::Open(_))).filter(|_| has_meanings) {
        let message = "the outputs in brackets are added up, and then take the bracket's sign and factor";
        reading.report(Diagnostic::note(message).at(arc.span.clone()));
    }
}

fn on_marks(automata: &[&Automaton], reading: &mut Reading<'_>) {
    let all = |mark: fn(&Marks) -> &Option<Span>| automata.iter().filter_map(move |own| mark(&own.marks).clone());
    if let Some(span) = all(|marks| &marks.weight).next() {
        reading.report(Diagnostic::note("weights are dropped").at(span));
    }
    if let (Some(span), None) = (all(|marks| &marks.like_a_weight).next(), all(|marks| &marks.unlike_a_weight).next()) {
        let message = "this column is read as outputs, though `fstprint --acceptor` prints weights in it";
        let help = "if they are weights, print the automaton without `--acceptor`";
        reading.report(Diagnostic::note(message).at(span).help(help));
    }
    if let Some(span) = all(|marks| &marks.spaced_label).next() {
        let message =
            Diagnostic::warning("tabs part the fields of this line, so this is one symbol, with its spaces").at(span);
        reading.report(message.help("put only a tab between fields, or write a space in a symbol as `<0x20>`"));
    }
    if let Some(span) = all(|marks| &marks.space).next().filter(|_| reading.options.join.is_none()) {
        let message = Diagnostic::note("the space is a symbol here, and further spaces join the symbols").at(span);
        reading.report(message.help("HFST and foma join them by nothing: pass --join \"\""));
    }
    if let Some(span) = all(|marks| &marks.flag).nth(1) {
        let message = Diagnostic::warning("flag diacritics hold only within their own file").at(span);
        reading.report(message.help("if they should agree across files, make one automaton of them"));
    }
}

/// The name of a word class has capitals, and that of a word has not.
fn on_classes(arcs: &[&Transition], classes: &FxHashMap<String, usize>, has_meanings: bool, reading: &mut Reading<'_>) {
    let has_capitals = |arc: &Transition| arc.input.chars().filter(char::is_ascii_uppercase).count() > 1;
    let (named, words): (Vec<&Transition>, Vec<_>) = arcs.iter().partition(|arc| classes.contains_key(&arc.input));
    let like_words = named.into_iter().filter(|arc| !has_capitals(arc)).unique_by(|arc| &arc.input).collect_vec();
    if let Some(first) = like_words.first() {
        let names = listed(like_words.iter().map(|arc| format!("`{}`", arc.input)));
        let verb = if like_words.len() == 1 { "stands" } else { "each stand" };
        let message = Diagnostic::note(format!("{names} {verb} for the file of that name beside this one"));
        reading.report(message.at(first.span.clone()).help("if it is a word, rename or move that file"));
    }
    if !has_meanings && classes.is_empty() {
        return;
    }
    // A word class leaves the output to its own arcs.
    let like_classes = words.into_iter().filter(|arc| has_capitals(arc) && arc.output == Output::Nothing);
    for arc in like_classes.unique_by(|arc| &arc.input) {
        let message = Diagnostic::warning(format!("`{}` is read as a word", arc.input)).at(arc.span.clone());
        reading.report(message.help("if it is a word class, put its file beside this one, with the same ending"));
    }
}

/// Without a symbol table, OpenFst and pynini print the number of each symbol or byte, and 0 for the empty one.
fn on_numbers(arcs: &[&Transition], has_meanings: bool, reading: &mut Reading<'_>) {
    let spoken = || arcs.iter().filter(|arc| !arc.input.is_empty());
    if spoken().any(|arc| arc.input.parse::<u64>().is_err()) {
        return;
    }
    let is_like_a_code = |arc: &Transition| {
        arc.output == Output::Other || arc.input.parse().is_ok_and(|code: u64| code >= FIRST_PRINTABLE)
    };
    let (arc, tail) = match spoken().find(|arc| arc.input == "0") {
        Some(zero) => (Some(zero), ", `0` too"),
        None => (spoken().find(|arc| !has_meanings && is_like_a_code(arc)), ""),
    };
    if let Some(arc) = arc {
        let message = Diagnostic::warning(format!("all inputs are numbers, and are read as words{tail}"));
        let help = "if they are the numbers of symbols or bytes, print the automaton with `fstprint --isymbols`";
        reading.report(message.at(arc.span.clone()).help(help));
    }
}
