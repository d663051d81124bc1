//! Every public item of releases d87c00e and 18eca13 keeps its path, its type and its behaviour.
//!
//! Types are written out, so a changed signature fails to compile.

use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::hash::Hash;
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use mgc::{
    Baseline, BigUint, Changes, Checked, CompileOptions, Compiled, Diagnostic, Document, Error, ErrorKind, Format,
    Kind, Level, LexicalItem, Lexicon, Limits, Meanings, Node, Objective, Optimization, Parse, Parser, Pass, Proof,
    ReadOptions, Result, Selection, Severity, Size, SizeTable, Sizes, Strings, TableFormat, Text, Tree, Variant,
    Verdict, WriteOptions, Written,
};
use mgc_solver::{Inconsistent, Links, Options, Order};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{Folder, read};

const TENS: &str = "%join ''\nTens -> Stem 'zig' => 10*$1 | 'zwanzig' => 20\nStem -> 'vier' => 4 | 'fünf' => 5\n";

/// Compiles only if each of the types has the traits.
macro_rules! implement {
    ([$($type:ty),+]: $($traits:tt)+) => {{
        fn check<T: $($traits)+>() {}
        $(check::<$type>();)+
    }};
}

#[test]
fn the_types_keep_their_traits() {
    implement!([Document, Compiled, Lexicon, Diagnostic, Error, ReadOptions, CompileOptions, Options, Order]:
        Clone + Debug + Send + Sync + Unpin + 'static);
    implement!([Proof, Verdict]: Clone + Debug + Eq + Send + Sync + Unpin + 'static);
    implement!([ErrorKind, Severity, Kind, Limits, Format, Optimization, Level]:
        Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([Parser<'_>, Parse<'_>]: Send + Sync + Unpin);
    implement!([Document, Compiled, Lexicon, Diagnostic, Error, ReadOptions, Proof, Verdict]:
        UnwindSafe + RefUnwindSafe);
    implement!([Parser<'_>, Parse<'_>, Options, Order]: UnwindSafe + RefUnwindSafe);
    implement!([Lexicon, Limits, Level, ReadOptions, CompileOptions, Options]: Default);
    implement!([Lexicon, Diagnostic, Error, Kind, Format, Optimization, Level, Proof]: Display);
    implement!([Format, Optimization, Level]: ValueEnum);
    implement!([Kind, Level]: Ord);
    implement!([Kind]: Hash);
    implement!([Error]: std::error::Error + From<Diagnostic>);
    implement!([Document]: From<Lexicon>);
    implement!([CompileOptions]: From<Level>);
}

#[test]
fn the_types_of_18eca13_keep_their_traits() {
    implement!([Baseline, Changes, Checked, Links, Selection, SizeTable, Sizes, Text, Tree, WriteOptions, Written]:
        Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([Inconsistent, Objective, Pass, Size, TableFormat, Variant]:
        Copy + Debug + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([Meanings]: Clone + Debug + Display + Eq + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static);
    implement!([LexicalItem<'_>, Node<'_>]: Copy + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    implement!([Strings<'_>]: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe);
    implement!([Objective, Selection, Size, Written]: Default);
    implement!([Objective, Pass, TableFormat, Variant]: ValueEnum);
    implement!([Objective, Optimization, Variant]: Serialize + DeserializeOwned);
    implement!([Sizes]: Serialize);
    implement!([Size]: Hash);
    implement!([Inconsistent]: std::error::Error);
    implement!([Error]: From<Inconsistent>);
    implement!([WriteOptions]: From<Format>);
    implement!([Written]: From<String>);
}

#[test]
fn the_functions_keep_their_signatures() {
    let _: fn() -> ExitCode = mgc::cli::main;
    let _: fn(BigUint) -> num_bigint::BigUint = |count| count;
    let _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
    let _: fn(Result<u8, ()>) -> std::result::Result<u8, ()> = |result| result;

    let _: fn(String, &ReadOptions) -> Result<Document> = Document::open;
    let _: fn(&str, &[u8], &ReadOptions) -> Result<Document> = Document::from_bytes;
    let _: [fn(&str, &ReadOptions) -> Result<Document>; 2] = [Document::from_text, Document::corpus];
    let _: fn(&Document) -> &[Diagnostic] = Document::warnings;
    let _: fn(&Document) -> Option<&Lexicon> = Document::lexicon;
    let _: fn(&Document, &CompileOptions) -> Result<Compiled> = Document::compile;
    let _: fn(&Document, &Document) -> Result<Verdict> = Document::compare;
    let _: fn(&Document) -> Result<Vec<Diagnostic>> = Document::mistakes;
    let _: fn(&Document) -> Result<Parser<'_>> = Document::parser;
    let _: fn(&Document) -> Result<Option<BigUint>> = Document::count;
    type Visit = fn(&str) -> ControlFlow<()>;
    let _: fn(&Document, Option<usize>, Visit) -> Result<()> = Document::generate;
    let _: fn(&Document, Format) -> Result<String> = Document::write;

    let _: fn(&Compiled) -> &Lexicon = Compiled::lexicon;
    let _: fn(&Compiled) -> &Verdict = Compiled::verdict;
    let _: [fn(&Compiled) -> bool; 2] = [Compiled::is_proved, Compiled::was_cut_short];
    let _: [fn(&Compiled) -> usize; 2] = [Compiled::select_adapters, Compiled::lower_bound];
    let _: fn(&Compiled) -> &[Diagnostic] = Compiled::notes;

    let _: [fn(&Lexicon) -> usize; 2] = [Lexicon::item_count, Lexicon::feature_count];
    let _: fn(&Lexicon, Kind) -> usize = Lexicon::count_of;
    let _: fn(&Lexicon) -> f64 = Lexicon::bits;

    let _: for<'a> fn(&'a Parser<'static>, &str) -> Result<Parse<'a>> = Parser::parse;
    let _: fn(&Parse<'static>) -> bool = Parse::is_accepted;
    let _: for<'a> fn(&'a Parse<'static>) -> Option<&'a str> = Parse::read_up_to;
    let _: fn(&Parse<'static>) -> Result<Vec<String>> = Parse::meanings;

    let _: fn(&Diagnostic) -> Severity = Diagnostic::severity;
    let _: fn(&Diagnostic) -> &str = Diagnostic::message;
    let _: fn(&Diagnostic) -> Option<usize> = Diagnostic::line;
    let _: fn(&Error) -> ErrorKind = Error::kind;
    let _: fn(&Error) -> &[Diagnostic] = Error::diagnostics;
    let _: fn(Proof) -> Verdict = Verdict::Equal;

    let _: fn(&[Vec<u32>], &Options) -> Order = mgc_solver::order;
    let _: fn(&[Vec<u32>]) -> Order = mgc_solver::order_without_search;
    let _: fn(&[Vec<u32>]) -> bool = mgc_solver::is_safe;
    let _: fn(&Order) -> bool = Order::is_optimal;
}

#[test]
fn the_functions_of_18eca13_keep_their_signatures() {
    let _: fn(Vec<OsString>) -> u8 = mgc::cli::main_with;
    let _: fn(&str) -> String = mgc::quote;

    let _: fn(&str, File, &ReadOptions) -> Result<Document> = Document::from_reader;
    let _: fn(&Document) -> &str = Document::name;
    let _: fn(&Document) -> bool = Document::has_meanings;
    let _: fn(&Document, Pass, &CompileOptions) -> Result<String> = Document::dump_after;
    let _: fn(&Document, &Document) -> Result<Meanings> = Document::compare_meanings;
    let _: fn(&Document) -> Result<Option<Checked>> = Document::check;
    let _: fn(&Document, &WriteOptions) -> Result<Written> = Document::export;
    let _: fn(&Document) -> Result<Document> = Document::learn;
    let _: for<'a> fn(&'a Document, &Selection) -> Result<Strings<'a>> = Document::strings;
    let _: fn(&Document, &str, &[Level], &CompileOptions) -> Result<Sizes> = Document::sizes;

    let _: fn(&mut CompileOptions, fn(u64, u64)) = CompileOptions::on_progress;
    let _: fn(&Compiled) -> &Meanings = Compiled::meanings;
    let _: fn(&Compiled) -> Document = Compiled::to_document;
    let _: fn(&Compiled, &WriteOptions) -> Result<Written> = Compiled::export;
    let _: fn(&Compiled) -> String = Compiled::summary;
    let _: fn(&Meanings) -> bool = Meanings::are_equal;

    let _: fn(&Lexicon) -> Size = Lexicon::size;
    let _: [fn(&Lexicon) -> &str; 2] = [Lexicon::start, Lexicon::join];
    let _: fn(&Size) -> f64 = Size::bits;
    let _: fn(LexicalItem<'static>) -> &'static str = LexicalItem::exponent;
    let _: fn(LexicalItem<'static>) -> Kind = LexicalItem::kind;
    let _: fn(LexicalItem<'static>) -> Option<String> = LexicalItem::meaning;

    type Visit = fn(&str) -> ControlFlow<()>;
    let _: fn(&Strings<'static>) -> bool = Strings::is_empty_at_any_length;
    let _: fn(&Strings<'static>) -> Result<Option<BigUint>> = Strings::count;
    let _: fn(&Strings<'static>, Visit) -> Result<()> = Strings::list;
    let _: fn(&Strings<'static>, u64, Visit) -> Result<()> = Strings::sample;

    let _: fn(&Parse<'static>) -> Option<String> = Parse::unknown_word;
    let _: fn(&Parse<'static>) -> Result<Option<BigUint>> = Parse::derivations;
    let _: fn(&Parse<'static>) -> Result<Option<Vec<String>>> = Parse::tokens;
    let _: fn(&Parse<'static>, bool) -> Result<Option<Tree>> = Parse::tree;
    let _: fn(&Parse<'static>, bool, usize) -> Result<Vec<Tree>> = Parse::trees;
    let _: fn(&Tree) -> Node<'_> = Tree::root;
    let _: [fn(&Tree) -> String; 4] = [Tree::to_text, Tree::to_svg, Tree::to_latex, Tree::to_json];
    let _: [fn(&[Tree]) -> String; 2] = [Tree::all_to_svg, Tree::all_to_latex];
    let _: fn(Node<'static>) -> Option<String> = Node::rule;
    let _: fn(Node<'static>) -> String = Node::expression;
    let _: [fn(Node<'static>) -> &'static str; 2] = [Node::exponent, Node::features];
    let _: fn(Node<'static>) -> usize = Node::left_out;

    let _: [fn(String) -> Diagnostic; 3] = [Diagnostic::error, Diagnostic::warning, Diagnostic::note];
    let _: fn(Diagnostic, &'static str) -> Diagnostic = Diagnostic::help;
    let _: fn(&Diagnostic) -> bool = Diagnostic::marks_dead_rules;
    let _: fn(&Diagnostic) -> Option<&str> = Diagnostic::file;

    let _: fn(String) -> Option<Format> = Format::of_ending;
    let _: fn(Format) -> Result<()> = Format::check_writable;
    let _: fn(Format) -> bool = Format::needs_lexicon;
    let _: fn(String, &ReadOptions) -> Result<Text> = Text::open;
    let _: fn(&str, File, &ReadOptions) -> Result<Text> = Text::from_reader;
    let _: fn(&Text) -> &str = Text::as_str;
    let _: fn(&Text, &ReadOptions) -> Vec<String> = Text::languages;
    let _: fn(&Text) -> &[Diagnostic] = Text::warnings;

    let _: fn(String) -> Option<TableFormat> = TableFormat::of_ending;
    let _: fn(Vec<Sizes>, &[Level], &CompileOptions) -> SizeTable = SizeTable::new;
    let _: fn(&SizeTable, TableFormat, bool) -> String = SizeTable::write;
    let _: fn(&Text) -> Result<Baseline> = Baseline::read;
    let _: fn(&Baseline) -> CompileOptions = Baseline::options;
    let _: fn(&Baseline, &SizeTable) -> Result<Changes> = Baseline::changes;

    let _: fn(&[Vec<u32>], &Options) -> Links = mgc_solver::link;
    let _: fn(&Links) -> bool = Links::is_optimal;
    let _: fn(&Links) -> Result<(), Inconsistent> = Links::check;
    let _: fn(&Order) -> Result<(), Inconsistent> = Order::check;

    // An iterator's type has no name, so its items stand for it.
    let _: fn() -> Vec<&'static str> = || Document::corpus_names().collect();
    let _: fn(&Compiled) -> Vec<(&str, usize)> = |compiled| compiled.steps().collect();
    let _: fn(&Lexicon) -> Vec<LexicalItem<'_>> = |lexicon| lexicon.items().collect();
    let _: fn(&Lexicon) -> Vec<(String, &str)> = |lexicon| lexicon.legend().collect();
    let _: fn(LexicalItem<'_>) -> Vec<String> = |item| item.features().collect();
    let _: fn(Node<'_>) -> (usize, Vec<Node<'_>>) = |node| (node.children().len(), node.children().collect());
    let _: fn(&Sizes) -> Vec<Level> = |sizes| sizes.unproved().collect();
}

#[test]
fn the_results_of_18eca13_keep_their_fields() {
    let _: fn(Size) -> [usize; 4] = |size| [size.items, size.features, size.letters, size.names];
    let _: fn(Changes) -> Vec<String> = |changes| changes.lines;
    let _: fn(Changes) -> [bool; 3] = |changes| [changes.grew, changes.strings_differ, changes.rows_differ];
    let _: fn(Checked) -> Vec<Diagnostic> = |checked| checked.findings;
    let _: fn(Checked) -> (Option<Verdict>, Option<Tree>) = |checked| (checked.verdict, checked.derivation);
    let _: fn(Written) -> (String, Option<String>) = |written| (written.text, written.symbols);
    let _: fn(Written) -> Vec<Diagnostic> = |written| written.notes;
    let _: fn(Meanings) = |meanings| match meanings {
        Meanings::Different { string, first, second, .. } => {
            drop::<(String, [Vec<String>; 2])>((string, [first, second]))
        }
        Meanings::Unproved { agreed, failure, .. } => drop::<(usize, Option<String>)>((agreed, failure)),
        _ => {}
    };

    let _: fn(Inconsistent) -> [usize; 2] = |fault| [fault.cost, fault.lower_bound];
    let _: fn(Links) -> Vec<(u32, usize)> = |links| links.homes;
    let _: fn(Links) -> Vec<usize> = |links| links.categories;
    let _: fn(Links) -> Vec<(usize, usize)> = |links| links.links;
    let _: fn(Links) -> (usize, bool) = |links| (links.lower_bound, links.cut_short);
}

/// The variants have these names on the command line, and discriminants that count from zero.
#[track_caller]
fn assert_values<T: ValueEnum + Copy + Debug + Eq>(variants: &[T], names: &str, discriminant: fn(T) -> usize) {
    assert_eq!(variants.len(), names.split(' ').count());
    for (place, (&variant, name)) in variants.iter().zip(names.split(' ')).enumerate() {
        assert_eq!(discriminant(variant), place, "{variant:?}");
        assert_eq!(T::from_str(name, false), Ok(variant));
        assert_eq!(variant.to_possible_value().unwrap().get_name(), name);
    }
}

#[track_caller]
fn assert_saved_as<T: Serialize + DeserializeOwned + Debug + Eq>(variants: &[T], names: &str) {
    for (variant, name) in itertools::zip_eq(variants, names.split(' ')) {
        assert_eq!(serde_json::to_value(variant).unwrap(), name);
        assert_eq!(&serde_json::from_value::<T>(name.into()).unwrap(), variant);
    }
}

#[test]
fn the_variants_keep_their_numbers_and_names() {
    use Format::{Abnf, Ccpc, Ermolaeva, Fcfg, Grxml, Mcfg, Plain, Prolog, Rbnf, Srgs, Table, Tuples};
    use Format::{Bnf, Brackets, Cfg, Compact, Directional, Jsgf, Json, Latex, Mgtdb, Openfst};
    use Optimization::{Cut, Factor, Inline, Ladders, Licensees, Links, Markers, Merge, Movers, Order, Wide};

    let formats = [
        Cfg,
        Compact,
        Tuples,
        Jsgf,
        Srgs,
        Bnf,
        Rbnf,
        Plain,
        Json,
        Prolog,
        Brackets,
        Latex,
        Mgtdb,
        Directional,
        Openfst,
        Table,
        Grxml,
        Fcfg,
        Abnf,
        Mcfg,
        Ccpc,
        Ermolaeva,
    ];
    let names = "cfg compact tuples jsgf srgs bnf rbnf plain json prolog brackets latex mgtdb directional openfst \
        table grxml fcfg abnf mcfg ccpc ermolaeva";
    assert!(Format::ALL.starts_with(&formats));
    assert_values(&formats, names, |format| format as usize);
    assert_eq!(itertools::join(formats, " "), names);

    let optimizations = [Order, Wide, Merge, Links, Factor, Inline, Cut, Licensees, Markers, Ladders, Movers];
    let names = "order wide merge links factor inline cut licensees markers ladders movers";
    assert_values(&optimizations, names, |optimization| optimization as usize);
    assert_eq!(itertools::join(optimizations, " "), names);
    assert_saved_as(&optimizations, names);

    let levels = [Level::O0, Level::O1, Level::O2, Level::O3, Level::Og];
    assert_values(&levels, "0 1 2 3 g", |level| level as usize);
    assert_eq!(itertools::join(levels, " "), "O0 O1 O2 O3 Og");

    let kinds = [Kind::Word, Kind::Remove, Kind::Select, Kind::Link, Kind::Marker];
    assert_eq!(kinds.map(|kind| kind as usize), [0, 1, 2, 3, 4]);
    assert_eq!(itertools::join(kinds, " "), "word remove select link marker");
    assert!(kinds.is_sorted() && Kind::ALL.starts_with(&kinds));
    assert!([Level::O0, Level::O1, Level::Og, Level::O2, Level::O3].is_sorted());

    assert_eq!([Severity::Error, Severity::Warning, Severity::Note].map(|severity| severity as usize), [0, 1, 2]);
    assert_eq!([ErrorKind::Input, ErrorKind::Limit, ErrorKind::Inexact].map(|kind| kind as usize), [0, 1, 2]);
}

#[test]
fn the_enums_of_18eca13_keep_their_numbers_and_names() {
    use Pass::{Categories, Classify, Decompose, Items, Licensees, Optimize, Remove, Select, Split, Start, Targets};
    use TableFormat::{Csv, Json, Latex, Markdown, Svg, Table};

    let passes = [Categories, Start, Targets, Split, Classify, Decompose, Items, Licensees, Remove, Select, Optimize];
    let names = "categories start targets split classify decompose items licensees remove select optimize";
    assert_values(&passes, names, |pass| pass as usize);
    let aliases = ["1", "2", "3", "4", "5", "6", "order", "7", "8"].map(|alias| Pass::from_str(alias, false).unwrap());
    assert_eq!(aliases, [Start, Targets, Classify, Decompose, Items, Licensees, Licensees, Remove, Select]);

    let formats = [Table, Csv, Json, Markdown, Latex, Svg];
    assert_values(&formats, "table csv json markdown latex svg", |format| format as usize);

    let objectives = [Objective::Items, Objective::Bits];
    assert_values(&objectives, "items bits", |objective| objective as usize);
    assert_saved_as(&objectives, "items bits");

    let variants = [Variant::Directional, Variant::NoEmpty];
    assert_values(&variants, "directional no-empty", |variant| variant as usize);
    assert_saved_as(&variants, "directional no-empty");
}

#[test]
fn the_options_of_18eca13_keep_their_fields_and_defaults() {
    let ReadOptions { meaning_column, text_column, language, read_meanings, numbered_empty, .. } =
        ReadOptions::default();
    assert_eq!([meaning_column, text_column, language], [const { None::<String> }; 3]);
    assert_eq!([read_meanings, numbered_empty], [false; 2]);

    let CompileOptions { minimize, unrestricted, variant, explain, .. } = CompileOptions::default();
    assert_eq!((minimize, unrestricted, variant, explain), (Objective::Items, false, None::<Variant>, false));
    assert_eq!(Objective::default(), Objective::Items);

    let WriteOptions { format, tokens, commas, nltk, .. } = Format::Cfg.into();
    assert_eq!((format, [tokens, commas, nltk]), (Format::Cfg, [false; 3]));

    let Selection { max_length, value, .. } = Selection::default();
    assert_eq!((max_length, value), (None::<usize>, None::<String>));
    assert_eq!(Document::CORPUS_PREFIX, "corpus:");
}

#[test]
fn the_options_keep_their_fields_and_defaults() {
    let ReadOptions { format, start, join, encoding, range, locale, drop_meanings, limits, .. } =
        ReadOptions::default();
    assert_eq!((format, range, drop_meanings), (None::<Format>, None::<RangeInclusive<u64>>, false));
    assert_eq!([start, join, encoding, locale], [const { None::<String> }; 4]);
    assert_eq!(limits, Limits::default());

    let Limits { file_size, rules, nesting, repeat, import_depth, states, automaton, .. } = limits;
    let limits: [usize; 7] = [file_size, rules, nesting, repeat, import_depth, states, automaton];
    assert_eq!(limits, [32 << 20, 1_000_000, 1_000, 10_000, 32, 5_000_000, 20_000_000]);

    let CompileOptions { level, mend, effort, without, deadline, interrupt, .. } = CompileOptions::default();
    assert_eq!((level, mend, effort, deadline), (Level::O2, false, 1_u32, None::<Instant>));
    let (without, interrupt): (Vec<Optimization>, Option<Arc<AtomicBool>>) = (without, interrupt);
    assert!(without.is_empty() && interrupt.is_none());
    assert_eq!((Level::default(), CompileOptions::from(Level::O0).level), (Level::O2, Level::O0));
}

#[test]
fn a_grammar_is_read_compiled_and_parsed() -> Result<()> {
    let options = ReadOptions::default();
    let folder = Folder::new().with("tens.cfg", TENS);
    let grammar = Document::open(folder.path().join("tens.cfg"), &options)?;
    assert!(grammar.lexicon().is_none() && grammar.warnings().is_empty() && grammar.mistakes()?.is_empty());
    assert_eq!(Document::corpus("sorbian-clock", &options)?.count()?, Some(BigUint::from(6_300_u32)));

    let compiled = grammar.compile(&CompileOptions::default())?;
    assert!(compiled.is_proved() && !compiled.was_cut_short() && matches!(compiled.verdict(), Verdict::Equal(_)));
    assert!(compiled.lower_bound() <= compiled.select_adapters());
    assert!(compiled.notes().iter().all(|note| note.severity() != Severity::Error));

    let json = Document::from(compiled.lexicon().clone()).write(Format::Json)?;
    let lexicon = Document::from_bytes("tens.json", json.as_bytes(), &options)?;
    let mut listed = Vec::new();
    lexicon.generate(Some(7), |string| {
        listed.push(string.to_owned());
        if listed.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    assert_eq!(listed, ["fünfzig", "vierzig"]);

    let parser = lexicon.parser()?;
    let (right, wrong) = (parser.parse("vierzig")?, parser.parse("zwanzigste")?);
    assert!(right.is_accepted() && right.read_up_to().is_none());
    assert_eq!(right.meanings()?, ["40"]);
    assert_eq!((wrong.is_accepted(), wrong.read_up_to()), (false, Some("zwanzig")));
    Ok(())
}

#[test]
fn a_given_lexicon_is_measured_and_checked() -> Result<()> {
    let document = read("%start s\na :: x -f\n:: =x +f x\nb :: =x s\n");
    let lexicon = document.lexicon().unwrap();
    assert_eq!((lexicon.item_count(), lexicon.feature_count()), (3, 7));
    assert_eq!((lexicon.count_of(Kind::Word), lexicon.count_of(Kind::Remove)), (2, 1));
    assert!(lexicon.bits() > 0.0 && lexicon.to_string().contains("b :: =x s"));
    assert_eq!(Lexicon::default().item_count(), 0);
    assert!(!read("%start s\na :: s\nb :: =x s\n").mistakes()?.is_empty());
    Ok(())
}

#[test]
fn a_verdict_has_its_proof_or_its_witnesses() -> Result<()> {
    let Verdict::Equal(Proof::Automata { strings, .. }) = read("S -> 'a' | 'b'").compare(&read("T -> 'b' | 'a'"))?
    else {
        panic!("finite languages are compared as automata")
    };
    assert_eq!(strings, BigUint::from(2_u8));
    let endless = read("S -> 'a' S 'b' | 'c'");
    assert_eq!(endless.compare(&endless)?, Verdict::Equal(Proof::Structure));

    let verdict = read("S -> 'a' | 'b'").compare(&read("S -> 'b' | 'c'"))?;
    if let Verdict::Undecided { equal_to, .. } = verdict {
        let length: usize = equal_to;
        panic!("undecided past {length} characters");
    }
    let Verdict::Different { only_first, only_second, searched_to, .. } = verdict else { panic!("{verdict:?}") };
    assert_eq!((only_first, only_second, searched_to), (Some("a".to_owned()), Some("c".to_owned()), None::<usize>));
    Ok(())
}

#[test]
fn meanings_are_proved_or_have_a_witness() -> Result<()> {
    let compare = |first, second| read(first).compare_meanings(&read(second));
    assert_eq!(compare("S -> 'a'", "S -> 'a'")?, Meanings::Absent);
    assert_eq!(compare("S -> 'a' => 2", "S -> A => $1 + 1\nA -> 'a' => 1")?, Meanings::Proved);
    let meanings = compare("S -> 'a' => 1", "S -> 'a' => 2")?;
    assert!(!meanings.are_equal());
    let Meanings::Different { string, first, second, .. } = meanings else { panic!("{meanings}") };
    assert_eq!([vec![string], first, second], [["a"], ["1"], ["2"]]);
    Ok(())
}

#[test]
fn a_compilation_is_explained_and_its_passes_are_shown() -> Result<()> {
    let mut options = CompileOptions::default();
    options.explain = true;
    let compiled = read(TENS).compile(&options)?;
    assert_eq!(compiled.steps().last().map(|(_, items)| items), Some(compiled.lexicon().item_count()));
    assert_eq!(*compiled.meanings(), Meanings::Proved);
    assert!(read(TENS).dump_after(Pass::Items, &Level::O1.into())?.contains("zig ::"));
    Ok(())
}

#[test]
fn an_error_has_its_kind_and_its_place() {
    let mut options = ReadOptions::default();
    let error = Document::from_text("S -> 'a'\nS -> 'b\n", &options).unwrap_err();
    let first = error.diagnostics()[0].clone();
    assert_eq!((error.kind(), first.severity(), first.line()), (ErrorKind::Input, Severity::Error, Some(2)));
    assert!(first.to_string().contains(first.message()) && error.to_string().contains(first.message()));
    assert_eq!(Error::from(first).kind(), ErrorKind::Input);

    options.limits.file_size = 4;
    let folder = Folder::new().with("tens.cfg", TENS);
    assert_eq!(Document::open(folder.path().join("tens.cfg"), &options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn the_solver_finds_a_safe_order() {
    let mut options = Options::default();
    assert!(options.deadline.is_none() && !options.until_deadline && options.interrupt.is_none());
    options.deadline = Some(Instant::now() + Duration::from_secs(600));
    options.interrupt = Some(Arc::new(AtomicBool::new(false)));

    let sets = [vec![1, 2, 3], vec![2, 3, 4], vec![3, 2]];
    let found = mgc_solver::order(&sets, &options);
    assert!(found.is_optimal());
    let Order { lists, select_adapters, lower_bound, cut_short, .. } = found;
    assert_eq!((select_adapters, lower_bound, cut_short), (3_usize, 3_usize, false));
    assert!(mgc_solver::is_safe(&lists) && !mgc_solver::is_safe(&[vec![1, 2, 3], vec![1, 2]]));

    let quick = mgc_solver::order_without_search(&sets);
    assert!(mgc_solver::is_safe(&quick.lists) && quick.select_adapters >= select_adapters);
}

#[test]
fn the_solver_finds_the_fewest_links() {
    let found = mgc_solver::link(&[vec![1, 2], vec![1, 2, 3]], &Options::default());
    assert!(found.is_optimal() && found.check().is_ok());
    assert_eq!((found.links.len(), found.lower_bound, found.cut_short), (1, 1, false));
}
