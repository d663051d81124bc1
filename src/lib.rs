//! An optimizing compiler from context-free grammars to Minimalist Grammar (MG) lexica.
//!
//! It follows Maier, Kuhn, Beisegel, Huber-Liebl and Wolff, *Minimalist Grammar: Construction
//! without Overgeneration*, makes the result small, and verifies it against the grammar.
//!
//! ```
//! use mgc::{CompileOptions, Document, ReadOptions, Verdict};
//!
//! let text = r#"
//!     %join ""
//!     Tens -> Stem "zig" => 10 * $1 | "zwanzig" => 20
//!     Stem -> "vier" => 4 | "fünf" => 5
//! "#;
//! let grammar = Document::from_text(text, &ReadOptions::default())?;
//! let compiled = grammar.compile(&CompileOptions::default())?;
//! assert!(compiled.is_proved());
//!
//! let lexicon = Document::from(compiled.lexicon().clone());
//! assert!(matches!(lexicon.compare(&grammar)?, Verdict::Equal(_)));
//!
//! let parser = lexicon.parser()?;
//! assert_eq!(parser.parse("vierzig")?.meanings()?, ["40"]);
//! assert!(!parser.parse("zigvier")?.is_accepted());
//! # Ok::<(), mgc::Error>(())
//! ```
//!
//! # Terms
//!
//! An *item* such as `zig :: =c1 +zi c2` has an *exponent*, `zig`, and *features*. The *selector*
//! `=c1` merges with a phrase of the *category* `c1`. The *licensor* `+zi` moves a phrase that has
//! the *licensee* `-zi`. An *adapter* is an unpronounced item that changes a phrase's licensees:
//! see [`Kind`].

#![warn(missing_docs)]
#![forbid(unsafe_code)]

mod candidate;
#[cfg(feature = "cli")]
pub mod cli;
mod compile;
mod document;
mod language;
mod model;
mod notation;
mod optimize;
mod passes;
mod verify;

pub use compile::Compiled;
pub use document::Document;
pub use document::differences::Differences;
pub use document::judgments::{Miss, Tested};
pub use document::learn::Question;
pub use document::sizes::baseline::{Baseline, Changes};
pub use document::sizes::{SizeTable, Sizes, TableFormat};
pub use document::strings::{ByValue, Evaluator, Selection, Strings};
pub use language::derive::derived::DerivedTree;
pub use language::derive::tree::{Node, Tree};
pub use language::find::{Finder, Match};
pub use language::parser::{Parse, Parser};
pub use language::rejection::Rejection;
pub use model::error::{Diagnostic, Error, ErrorKind, Result, Severity};
pub use model::extension::Extension;
pub use model::lexicon::view::LexicalItem;
pub use model::lexicon::{Kind, Lexicon};
pub use model::limits::Limits;
pub use model::size::Size;
pub use model::text::quote;
pub use notation::input::{Files, ReadOptions, Source, Text};
pub use notation::output::{WriteOptions, Written};
pub use notation::{Cell, DateOrder, Format};
/// The type of string counts, which pass 2^64.
pub use num_bigint::BigUint;
pub use optimize::Optimization;
pub use optimize::objective::Objective;
pub use optimize::options::{CompileOptions, Level};
pub use optimize::variant::Variant;
pub use passes::Pass;
pub use verify::lint::Checked;
pub use verify::meanings::Meanings;
pub use verify::{Proof, Verdict};
