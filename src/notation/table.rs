//! The one table of notations. To add one, write its module and give it a row at the end.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::detect::{Evidence, Line};
use super::input::Reading;
use super::output::{Export, Written};
use super::{
    brackets, ccpc, cfg, compact, directional, ermolaeva, fcfg, json, latex, mcfg, mgtdb, openfst, plain, prolog, rbnf,
    rows, speech, tuples,
};
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, Result, SourceFile};
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::tuples::TupleGrammar;

pub(super) type Detector = fn(Line<'_>) -> Option<Evidence>;
pub(super) type Reader = fn(&Arc<SourceFile>, &mut Reading<'_>) -> Result<Content>;

#[derive(Clone, Copy)]
pub(super) enum Writer {
    /// A lexicon is first read back as a grammar.
    Grammar(fn(&Grammar, &Export<'_>) -> Result<Written>),
    Tuples(fn(&TupleGrammar, &Export<'_>) -> Result<Written>),
    Lexicon(fn(&Lexicon, &Export<'_>) -> Result<Written>),
}

pub(super) struct Notation {
    pub name: &'static str,
    pub endings: &'static [&'static str],
    pub detect: Option<Detector>,
    pub read: Option<Reader>,
    pub write: Option<Writer>,
}

/// Makes a variant of [`Format`] from each row, so that no format can lack one.
macro_rules! notations {
    ($($(#[doc = $doc:literal])* $format:ident: $name:literal, $endings:expr, $detect:expr, $read:expr, $write:expr;)*) => {
        /// A notation. Some can only be read, and some only written.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
        #[non_exhaustive]
        pub enum Format {
            $($(#[doc = $doc])* #[cfg_attr(feature = "cli", value(name = $name))] $format,)*
        }

        impl Format {
            /// Every notation.
            pub const ALL: &[Self] = &[$(Self::$format),*];

            pub(super) fn notation(self) -> Notation {
                match self {
                    $(Self::$format => {
                        Notation { name: $name, endings: &$endings, detect: $detect, read: $read, write: $write }
                    })*
                }
            }
        }
    };
}

// Name, file endings, detection, reader, writer.
notations! {
    /// NLTK's grammar notation, with categories and meanings
    Cfg: "cfg", ["cfg"], Some(cfg::detect), Some(cfg::read), Some(Writer::Grammar(cfg::write));
    /// `S -> AthousandA, thousand, €`; read only
    Compact: "compact", [], None, Some(compact::read), None;
    /// `[('S','NV','cSentence')]`; read only
    Tuples: "tuples", [], Some(tuples::detect), Some(tuples::read), None;
    /// JSpeech Grammar Format 1.0; read only
    Jsgf: "jsgf", ["jsgf"], Some(speech::detect_jsgf), Some(speech::read_jsgf), None;
    /// The ABNF form of SRGS 1.0; read only
    Srgs: "srgs", [], Some(speech::detect_srgs), Some(speech::read_srgs), None;
    /// `<digit> ::= "0" | "1"`, or EBNF as ISO or the W3C write it; read only
    Bnf: "bnf", ["bnf", "ebnf"], Some(speech::detect_bnf), Some(speech::read_bnf), None;
    /// ICU's spell-out rules, as text or in CLDR's XML; read only
    Rbnf: "rbnf", ["rbnf"], Some(rbnf::detect), Some(rbnf::read), None;
    /// `zig :: =c1 +zi c2`
    Plain: "plain", ["mg"], Some(plain::detect), Some(plain::read), Some(Writer::Lexicon(plain::write));
    /// The JSON lexicon
    Json: "json", ["json"], Some(json::detect), Some(json::read), Some(Writer::Lexicon(json::write));
    /// `[zig] :: [=c1, +zi, c2].`
    Prolog: "prolog", ["pl"], Some(prolog::detect), Some(prolog::read), Some(Writer::Lexicon(prolog::write));
    /// `[zig :: =c1, +zi, c2]`
    Brackets: "brackets", [], Some(brackets::detect), Some(brackets::read), Some(Writer::Lexicon(brackets::write));
    /// A table for a paper; written only
    Latex: "latex", ["tex"], None, None, Some(Writer::Lexicon(latex::write));
    /// A Python module for Stabler's parser
    Mgtdb: "mgtdb", ["py"], None, Some(mgtdb::read), Some(Writer::Lexicon(mgtdb::write));
    /// For the crate minimalist-grammar-parser
    Directional: "directional", [], None, Some(directional::read), Some(Writer::Lexicon(directional::write));
    /// An automaton in OpenFst's text format
    Openfst: "openfst", [], None, Some(openfst::read), Some(Writer::Grammar(openfst::write));
    /// Rows of a meaning and a text, as CSV or TSV
    Table: "table", ["csv", "tsv"], None, Some(rows::read), Some(Writer::Grammar(rows::write));
    /// The XML form of SRGS 1.0; read only
    Grxml: "grxml", ["grxml"], None, Some(speech::read_grxml), None;
    /// NLTK's feature grammars; read only
    Fcfg: "fcfg", ["fcfg"], Some(fcfg::detect), Some(fcfg::read), None;
    /// The ABNF of RFC 5234; read only
    Abnf: "abnf", ["abnf"], Some(speech::detect_equation), Some(speech::read_abnf), None;
    /// A multiple context-free grammar: `S(x y) <- Copy(x, y)`
    Mcfg: "mcfg", ["mcfg"], Some(mcfg::detect), Some(mcfg::read), Some(Writer::Tuples(mcfg::write));
    /// The same, as Guillaumin's and Hunter's tools write it; read only
    Ccpc: "ccpc", ["wmcfg"], None, Some(ccpc::read), None;
    /// `s :: =>v +k t;`, as Ermolaeva's optimizer has it; read only
    Ermolaeva: "ermolaeva", [], None, Some(ermolaeva::read), None;
}

impl Format {
    /// The notation that the ending of a file's name stands for. Reading goes by the content instead.
    pub fn of_ending(path: impl AsRef<Path>) -> Option<Self> {
        let ending = path.as_ref().extension()?.to_str()?;
        Self::ALL.iter().copied().find(|format| format.notation().endings.contains(&ending))
    }

    /// Fails if mgc only reads this notation.
    pub fn check_writable(self) -> Result<()> {
        self.writer().map(drop)
    }

    /// Whether mgc writes lexica in it, so that a grammar must be compiled first.
    pub fn needs_lexicon(self) -> bool {
        matches!(self.notation().write, Some(Writer::Lexicon(_)))
    }

    /// Whether its parsers take only tokens.
    pub(super) fn implies_tokens(self) -> bool {
        matches!(self, Self::Mgtdb | Self::Directional)
    }

    /// Whether it is written for parsers that need a portable lexicon.
    pub(crate) fn is_for_other_parsers(self) -> bool {
        self == Self::Prolog || self.implies_tokens()
    }

    pub(super) fn reader(self) -> Result<Reader> {
        let refusal = || Diagnostic::error(format!("mgc writes the {self} notation but does not read it")).into();
        self.notation().read.ok_or_else(refusal)
    }

    pub(super) fn writer(self) -> Result<Writer> {
        self.notation().write.ok_or_else(|| {
            let message = Diagnostic::error(format!("mgc reads the {self} notation but does not write it"));
            Error::from(message.help("a grammar is written as cfg"))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.notation().name)
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn no_two_notations_share_a_name_or_an_ending() {
        let rows = Format::ALL.iter().map(|format| format.notation()).collect_vec();
        assert!(rows.iter().map(|row| row.name).all_unique());
        assert!(rows.iter().flat_map(|row| row.endings).all_unique());
    }

    #[test]
    fn a_notation_that_is_detected_is_read() {
        assert!(Format::ALL.iter().all(|format| format.notation().detect.is_none() || format.reader().is_ok()));
    }

    #[test]
    fn an_ending_names_its_notation() {
        assert_eq!(Format::of_ending("a.b/lexicon.pl"), Some(Format::Prolog));
        assert_eq!(Format::of_ending("a.pl/lexicon"), None);
    }
}
