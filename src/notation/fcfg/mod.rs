//! The `fcfg` notation: NLTK's feature grammars, such as `S -> NP[NUM=?n] VP[NUM=?n]`.
//!
//! The rules are read ([`syntax`]), the features that constrain nothing are dropped ([`idle`]), and the rest is
//! spelled out into a context-free grammar ([`spell`]) by unification ([`structure`]).

mod atoms;
mod idle;
mod index;
mod names;
mod spell;
mod structure;
mod syntax;

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::Format;
use super::cfg::ARROWS;
use super::detect::{Evidence, Line};
use super::input::Reading;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};

/// Whether a name in a rule has features, as in `NP[NUM=sg]`, `S[-INV]`, `S[]` or `VP/?x`. A weight is none.
fn shows_features(line: &str) -> bool {
    let unquoted = line.split(['"', '\'', '#']).next().unwrap_or(line);
    let has_features = |(at, _): (usize, &str)| {
        let (name, inside) = (&unquoted[..at], unquoted[at + 1..].trim_start());
        let after_feature =
            inside.trim_start_matches(|letter: char| letter.is_alphanumeric() || "_- ".contains(letter));
        let is_signed = inside.strip_prefix(['+', '-']).is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        name.ends_with(char::is_alphanumeric)
            && (is_signed || inside.starts_with(']') || after_feature.starts_with('='))
    };
    ARROWS.iter().any(|arrow| line.contains(arrow))
        && (unquoted.contains("/?") || unquoted.match_indices('[').any(has_features))
}

pub(super) fn detect(line: Line<'_>) -> Option<Evidence> {
    let left = ARROWS.iter().find_map(|arrow| line.text.split_once(arrow))?.0;
    (left.contains('[') && shows_features(line.text)).then_some(Evidence::Syntax)
}

/// For a file whose first rule could be `cfg`.
pub(super) fn has_features(file: &SourceFile, path: Option<&Path>) -> bool {
    // Every `cfg` that mgc saves has this directive, and may have any name.
    if file.text.lines().any(|line| line.starts_with("%join")) {
        return false;
    }
    path.and_then(Format::of_ending) == Some(Format::Fcfg)
        || file.text.contains(['"', '\'']) && file.text.lines().any(shows_features)
}

pub(super) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let mut grammar = syntax::parse(file, reading)?;
    let dropped = idle::drop_idle(&mut grammar);
    if !dropped.is_empty() {
        let (names, verbs) = (
            dropped.iter().map(|name| format!("`{name}`")).join(", "),
            ["constrains nothing, and is", "constrain nothing, and are"],
        );
        reading.report(Diagnostic::note(format!("{names} {} dropped", verbs[usize::from(dropped.len() > 1)])));
    }
    let builder = spell::spell_out(&grammar, reading)?;
    // The start was settled with its features, and warnings about made-up names would tell the user nothing.
    let options = super::input::ReadOptions { start: None, ..reading.options.clone() };
    builder.finish(None, file, &mut Reading::new(&options, reading.path))
}
