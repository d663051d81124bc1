//! What the library offers beyond compiling and comparing.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::support::{corpus, read};
use itertools::Itertools;
use mgc::{Baseline, CompileOptions, Format, Kind, Level, ReadOptions, Selection, SizeTable, TableFormat, Text};

const VIERZIG: &str = "%start c2\n%join \"\"\nzig :: =c1 +zi c2 => λx.10*x\nvier :: c1 -zi => 4";

#[test]
fn a_lexicon_shows_its_items_and_its_size() {
    let document = read(VIERZIG);
    let lexicon = document.lexicon().unwrap();
    let zig = lexicon.items().next().unwrap();
    assert_eq!((zig.exponent(), zig.features().join(" "), zig.kind()), ("zig", "=c1 +zi c2".to_owned(), Kind::Word));
    assert_eq!((zig.meaning().as_deref(), lexicon.start(), lexicon.join()), (Some("λx.10*x"), "c2", ""));
    let size = lexicon.size();
    assert_eq!((size.items, size.features, size.letters, size.names), (2, 5, 7, 3));
}

#[test]
fn a_tree_can_be_walked() {
    let document = read(VIERZIG);
    let tree = document.parser().unwrap().parse("vierzig").unwrap().tree(false).unwrap().unwrap();
    let merge = tree.root().children().exactly_one().ok().unwrap();
    assert_eq!((tree.root().rule().unwrap(), merge.rule().unwrap()), ("move-1".to_owned(), "merge-3".to_owned()));
    assert_eq!(
        merge.children().map(|item| item.expression()).collect_vec(),
        ["⟨zig :: =c1 +zi c2⟩", "⟨vier :: c1 -zi⟩"]
    );
}

#[test]
fn strings_are_found_by_value_and_sampled() {
    let (german, mut selection, mut drawn) = (corpus("german-numerals"), Selection::default(), String::new());
    selection.value = Some("14".to_owned());
    let strings = german.strings(&selection).unwrap();
    let keep = |string: &str| {
        drawn.push_str(string);
        ControlFlow::Break(())
    };
    strings.sample(0, keep).unwrap();
    assert_eq!((drawn.as_str(), strings.count().unwrap()), ("vierzehn", Some(1_u8.into())));
}

#[test]
fn progress_is_reported() {
    let (mut options, most) = (CompileOptions::default(), Arc::new(AtomicU64::new(0)));
    let seen = most.clone();
    options.on_progress(move |done, _| {
        seen.fetch_max(done, Ordering::Relaxed);
    });
    corpus("english-numerals").compile(&options).unwrap();
    assert!(most.load(Ordering::Relaxed) > 0);
}

#[test]
fn an_export_has_its_symbol_table() {
    let written = read("S -> 'a'").export(&Format::Openfst.into()).unwrap();
    assert_eq!((written.text.as_str(), written.symbols.as_deref()), ("0\t1\ta\n1\n", Some("<eps>\t0\na\t1\n")));
}

#[test]
fn a_saved_size_table_is_a_baseline() {
    let (levels, options) = ([Level::O1], CompileOptions::default());
    let table = |text| SizeTable::new(vec![read(text).sizes("g", &levels, &options).unwrap()], &levels, &options);
    let saved = table("S -> 'a'").write(TableFormat::Json, false);
    let baseline =
        Baseline::read(&Text::from_reader("saved", saved.as_bytes(), &ReadOptions::default()).unwrap()).unwrap();
    assert!(baseline.changes(&table("S -> 'a'")).unwrap().lines.is_empty());
    assert!(baseline.changes(&table("S -> 'a' | 'b'")).unwrap().grew);
}
