//! Every public item of release d87c00e keeps its path, its type and its behaviour.
//!
//! Types are written out, so a changed signature fails to compile.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{ControlFlow, RangeInclusive};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use mgc::{
    BigUint, CompileOptions, Compiled, Diagnostic, Document, Error, ErrorKind, Format, Kind, Level, Lexicon, Limits,
    Optimization, Parse, Parser, Proof, ReadOptions, Result, Severity, Verdict,
};
use mgc_solver::{Options, Order};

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

#[test]
fn the_variants_keep_their_numbers_and_names() {
    use Format::{Bnf, Brackets, Cfg, Compact, Directional, Jsgf, Json, Latex, Mgtdb, Openfst};
    use Format::{Plain, Prolog, Rbnf, Srgs, Tuples};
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
    ];
    let names = "cfg compact tuples jsgf srgs bnf rbnf plain json prolog brackets latex mgtdb directional openfst";
    assert_values(&formats, names, |format| format as usize);
    assert_eq!(itertools::join(formats, " "), names);

    let optimizations = [Order, Wide, Merge, Links, Factor, Inline, Cut, Licensees, Markers, Ladders, Movers];
    let names = "order wide merge links factor inline cut licensees markers ladders movers";
    assert_values(&optimizations, names, |optimization| optimization as usize);
    assert_eq!(itertools::join(optimizations, " "), names);

    let levels = [Level::O0, Level::O1, Level::O2, Level::O3];
    assert_values(&levels, "0 1 2 3", |level| level as usize);
    assert_eq!(itertools::join(levels, " "), "O0 O1 O2 O3");

    let kinds = [Kind::Word, Kind::Remove, Kind::Select, Kind::Link, Kind::Marker];
    assert_eq!(kinds.map(|kind| kind as usize), [0, 1, 2, 3, 4]);
    assert_eq!(itertools::join(kinds, " "), "word remove select link marker");
    assert!(kinds.is_sorted() && levels.is_sorted());

    assert_eq!([Severity::Error, Severity::Warning, Severity::Note].map(|severity| severity as usize), [0, 1, 2]);
    assert_eq!([ErrorKind::Input, ErrorKind::Limit, ErrorKind::Inexact].map(|kind| kind as usize), [0, 1, 2]);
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
