//! The `prolog` notation, as Stabler's parsers load it.

use itertools::Itertools;

use super::SIGNS;
use crate::model::error::Result;
use crate::model::grammar::terminals_in;
use crate::model::lexicon::print::{adjunction, legend_comments, meaning_after};
use crate::model::lexicon::{Feature, Item, Lexicon};
use crate::model::text::quoted;
use crate::notation::Format;
use crate::notation::output::{Export, Written, within};

/// Words that SWI-Prolog or the ISO standard declares as operators.
const OPERATORS: [&str; 22] = [
    "as",
    "discontiguous",
    "div",
    "divmod",
    "dynamic",
    "initialization",
    "is",
    "meta_predicate",
    "mod",
    "module_transparent",
    "multifile",
    "public",
    "rdiv",
    "rem",
    "table",
    "tdiv",
    "thread_initialization",
    "thread_local",
    "tnot",
    "volatile",
    "xor",
    "not",
];

const HEAD_OPERATORS: &str =
    ":- op(500, fx, [=>, <==]).\n:- op(500, xf, [<=, ==>]).\n:- discontiguous (>>)/2, (<<)/2.\n";

fn atom(text: &str) -> String {
    let is_bare = text.starts_with(|letter: char| letter.is_ascii_lowercase())
        && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    if is_bare && !OPERATORS.contains(&text) { text.to_owned() } else { quoted(text, '\'') }
}

pub(crate) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let lexicon = &*within(lexicon, Format::Prolog, SIGNS, true)?;
    let listed = |features: &[Feature]| {
        let signed = features.iter().filter_map(|&feature| feature.sign().on(&atom(lexicon.name(feature)), SIGNS));
        format!("[{}]", signed.format(", "))
    };
    let further = if lexicon.is_basic() { "" } else { HEAD_OPERATORS };
    let meanings = lexicon.has_meanings();
    let item = |item: &Item| {
        let words = terminals_in(&item.exponent, &lexicon.join).into_iter().map(atom).join(", ");
        format!("[{words}] :: {}.{}\n", listed(&item.features), meaning_after(" % ", item, meanings))
    };
    Ok(format!(
        ":- encoding(utf8).\n:- op(500, xfy, ::).\n:- op(500, fx, =).\n{further}%join {}\n\nstartCategory({}).\n{}\n{}",
        quoted(&lexicon.join, '"'),
        atom(&lexicon.categories[lexicon.start]),
        legend_comments(lexicon, "%"),
        lexicon
            .items
            .iter()
            .map(item)
            .chain(lexicon.adjunctions.iter().map(|rule| adjunction(rule, listed) + ".\n"))
            .join(""),
    )
    .into())
}
