//! The notations for grammars and lexica.

use std::fmt;

use clap::ValueEnum;

/// A notation. Some can only be read, and some only written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// NLTK's grammar notation, with categories and meanings
    Cfg,
    /// `S -> AthousandA, thousand, €`; read only
    Compact,
    /// `[('S','NV','cSentence')]`; read only
    Tuples,
    /// JSpeech Grammar Format 1.0; read only
    Jsgf,
    /// The ABNF form of SRGS 1.0; read only
    Srgs,
    /// `<digit> ::= "0" | "1"`; read only
    Bnf,
    /// ICU's spell-out rules, as in CLDR; read only
    Rbnf,
    /// `zig :: =c1 +zi c2`
    Plain,
    /// The JSON lexicon
    Json,
    /// `[zig] :: [=c1, +zi, c2].`
    Prolog,
    /// `[zig :: =c1, +zi, c2]`
    Brackets,
    /// A table for a paper; written only
    Latex,
    /// A Python module for Stabler's parser; written only
    Mgtdb,
    /// For the crate minimalist-grammar-parser; written only
    Directional,
    /// An OpenFst text acceptor; written only
    Openfst,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.write_str(value.get_name()))
    }
}
