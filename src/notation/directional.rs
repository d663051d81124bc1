//! The notation of the crate minimalist-grammar-parser: `zig::c1= +zi c2`.
//!
//! There `x=` attaches on the right and `=x` on the left. It has no comments and no quoting.

use itertools::Itertools;

use crate::model::error::{Diagnostic, Result};
use crate::model::lexicon::{Feature, Lexicon};
use crate::notation::Format;
use crate::notation::output::{Export, FeatureNames, Written, unwritable};

fn is_word(text: &str) -> bool {
    !text.starts_with('ε')
        && !text.contains(|letter: char| letter.is_whitespace() || letter.is_control() || "+-=:".contains(letter))
}

pub(super) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let names = FeatureNames::of(lexicon, |name| is_word(name) && !name.contains(['<', '>']));
    let mut text = String::new();
    for item in &lexicon.items {
        if !is_word(&item.exponent) {
            return Err(unwritable(
                &item.exponent,
                Format::Directional,
                "there an exponent holds no space and none of `+ - = :`, and does not begin with ε",
            ));
        }
        let feature = |(place, &feature): (usize, &Feature)| match feature {
            Feature::Selector(_) if place == 0 => format!("{}=", names.name(feature)),
            _ => names.signed(feature),
        };
        let exponent = if item.exponent.is_empty() { "ε" } else { &item.exponent };
        text += &format!("{exponent}::{}\n", item.features.iter().enumerate().map(feature).join(" "));
    }
    let note = Diagnostic::note(format!(
        "this notation names no start: give the parser the category `{}`",
        names.categories[lexicon.start]
    ));
    Ok(Written { text, symbols: None, notes: vec![note] })
}
