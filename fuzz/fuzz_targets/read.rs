//! Fuzzes the reader that `MGC_FUZZ_FORMAT` names, or without it detection and every reader.
//!
//! Whatever is read must display its messages, survive being written and read again, and compile
//! to a lexicon that the verifier accepts.

#![no_main]

use std::sync::LazyLock;

use mgc::{Document, ErrorKind, Format, Level, ReadOptions, Verdict};

static OPTIONS: LazyLock<ReadOptions> = LazyLock::new(|| {
    let mut options = ReadOptions::default();
    let named = std::env::var("MGC_FUZZ_FORMAT").ok().filter(|name| name != "detect");
    options.format = named.map(|name| clap::ValueEnum::from_str(&name, false).expect("a notation"));
    if options.format == Some(Format::Rbnf) {
        options.range = Some(1..=1_200);
        options.locale = Some("ru".to_owned());
    }
    options.limits.rules = 5_000;
    options.limits.repeat = 50;
    options.limits.states = 20_000;
    options.limits.automaton = 20_000;
    options
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let document = match Document::from_bytes("input", bytes, &OPTIONS) {
        Ok(document) => document,
        Err(error) => return assert!(error.kind() != ErrorKind::Inexact && !error.to_string().is_empty(), "{error}"),
    };
    assert!(document.warnings().iter().all(|warning| !warning.to_string().is_empty()));

    let format = if document.lexicon().is_some() { Format::Plain } else { Format::Cfg };
    let text = document.write(format).or_else(|_| document.write(Format::Mcfg)).expect("it can be written");
    match Document::from_text(&text, &ReadOptions::default()) {
        Ok(again) => assert!(!matches!(document.compare(&again), Ok(Verdict::Different { .. })), "{text}"),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "{error}\n{text}"),
    }
    if let Err(error) = document.compile(&Level::O0.into()) {
        assert_ne!(error.kind(), ErrorKind::Inexact, "{error}");
    }
    if let Ok(mistakes) = document.mistakes() {
        assert!(mistakes.iter().all(|mistake| !mistake.to_string().is_empty()));
    }
});
