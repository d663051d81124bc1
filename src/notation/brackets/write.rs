//! The `brackets` notation: `[zig :: =c1, +zi, c2], meaning`. It has no quoting.

use itertools::Itertools;

use crate::model::error::{Diagnostic, Result};
use crate::model::lexicon::print::meaning_after;
use crate::model::lexicon::{DEFAULT_START, Lexicon};
use crate::model::text::{quoted, survives_reading};
use crate::notation::Format;
use crate::notation::output::{Export, FeatureNames, Written, unwritable, within};

pub(crate) fn write(lexicon: &Lexicon, _: &Export<'_>) -> Result<Written> {
    let lexicon = &*within(lexicon, Format::Brackets, &[], false)?;
    let is_fit = |name: &str| {
        survives_reading(name)
            && !name.starts_with(['=', '+', '-'])
            && !name.contains(|letter: char| letter.is_whitespace() || ",[]:\u{200b}".contains(letter))
    };
    let mut names = FeatureNames::of(lexicon, is_fit);
    // The start category is always `cFin`. Another category of that name takes the start's old one.
    let old_start = std::mem::take(&mut names.categories[lexicon.start]);
    names.categories.iter_mut().filter(|name| *name == DEFAULT_START).for_each(|name| name.clone_from(&old_start));
    DEFAULT_START.clone_into(&mut names.categories[lexicon.start]);

    let mut written = Written::default();
    if !lexicon.join.is_empty() {
        written.text = format!("%join {}\n", quoted(&lexicon.join, '"'));
        let message = Diagnostic::warning("the brackets notation joins by nothing, so a `%join` line is added");
        written.notes.push(message.help("mgc reads that line back, but other tools will not"));
    }
    let meanings = lexicon.has_meanings();
    for item in &lexicon.items {
        if !survives_reading(&format!("[{}", item.exponent.replace('\t', " "))) {
            return Err(unwritable(&item.exponent, Format::Brackets, "it has no escapes; use plain or json"));
        }
        let features = item.features.iter().map(|&feature| names.signed(feature)).join(", ");
        written.text += &format!("[{} :: {features}]{}\n", item.exponent, meaning_after(", ", item, meanings));
    }
    Ok(written)
}
