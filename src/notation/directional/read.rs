//! Reads Goodale's notation, and tells it from `plain`, where `=c` means something else.

use std::sync::Arc;

use super::SIGNS;
use crate::language::derive::Language;
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::lexicon::{Item, Lexicon, Sign, Way};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::text::{is_space, quote};
use crate::notation::input::cursor::Cursor;
use crate::notation::input::{Reading, features};
use crate::verify::{self, Verdict, islands};

const HELP: &str = "an item is one word, `::` and its features, as in `the::N= D`";

/// How much a file looks like this notation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    None,
    /// It could be `plain` too.
    Possible,
    /// It has a selector that only this notation has, or a meaning for each item.
    Certain,
}

/// The word, its features and any meaning.
fn parts(line: &str) -> Option<(&str, &str, Option<&str>)> {
    let mut parts = line.splitn(3, "::");
    let (word, features) = (parts.next()?.trim_matches(is_space), parts.next()?);
    (!word.contains(|letter| is_space(letter) || "+-=:".contains(letter)) && !features.trim().is_empty()).then_some((
        word,
        features,
        parts.next(),
    ))
}

pub(crate) fn likeness(text: &str) -> Likeness {
    let (mut found, mut all_have_meanings) = (Likeness::Possible, true);
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let Some((word, features, meaning)) = parts(line) else { return Likeness::None };
        // Other notations have a second `::` inside a quoted or bracketed exponent.
        if meaning.is_some() && (word.contains(['"', '[', '(', '#']) || word.starts_with('\'')) {
            return Likeness::None;
        }
        all_have_meanings &= meaning.is_some();
        for (sign, name) in features.split_whitespace().map(|feature| Sign::of(feature, SIGNS)) {
            if name.is_empty() || name.contains(['+', '-', '=', '<', '>', ':', '"', '#']) {
                return Likeness::None;
            }
            if sign == Sign::Directed(Way::Right) {
                found = Likeness::Certain;
            }
        }
    }
    if all_have_meanings { Likeness::Certain } else { found }
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let mut lexicon = Lexicon::joined_by(" ");
    for line in Cursor::new(file).lines().filter(|line| !line.rest.trim().is_empty()) {
        reading.recover(item(line, &mut lexicon))?;
        reading.options.limits.check(Limit::Rules, lexicon.items.len())?;
    }
    if let Some(meaning) = file.text.lines().find_map(|line| parts(line)?.2) {
        let message = Diagnostic::note("the meanings behind the second `::` are dropped");
        reading.report(message.at(Cursor::new(file).span_of(meaning.trim())).help("mgc does not read their language"));
    }
    lexicon.drop_needless_sides();
    reading.finish_lexicon(lexicon, None, file)
}

fn item(line: Cursor<'_>, lexicon: &mut Lexicon) -> Result<()> {
    let (word, listed, _) = parts(line.rest).ok_or_else(|| line.error("expected an item", HELP))?;
    // A phrase is named after its first token, in which `~` stands for a hyphen.
    let features = features::bare(line.over(listed), SIGNS, &['~', '≈'], lexicon)?;
    features::check_order(&features, &line)?;
    let exponent = if word == "ε" { String::new() } else { word.to_owned() };
    let item = Item { exponent, features, meaning: Term::Nothing, span: Some(line.span_of(line.rest.trim())) };
    if !item.is_well_formed() {
        let help =
            "selectors and licensors come first, then one category, then licensees; this notation has no comments";
        return Err(line.error("this item's features are out of order", help));
    }
    lexicon.items.push(item);
    Ok(())
}

/// For a file that was read as `plain`: a note, if this notation would give it other strings.
pub(crate) fn note_on_other_reading(
    file: &Arc<SourceFile>,
    plain: &Lexicon,
    reading: &Reading<'_>,
) -> Option<Diagnostic> {
    let Ok(Content::Lexicon(other)) = read(file, &mut Reading::new(reading.options, reading.path)) else { return None };
    let budget = &islands::modest(&reading.options.limits.into());
    let [ours, theirs] = [plain, &other].map(|lexicon| Language::of_lexicon(lexicon, false, budget).ok());
    let Verdict::Different { only_first, only_second, .. } = verify::compare(&ours?, &theirs?, &[], budget).ok()?
    else {
        return None;
    };
    let effect = match (only_second, only_first) {
        (Some(gained), _) => format!("would give {}", quote(&gained)),
        (None, lost) => format!("would not give {}", quote(&lost?)),
    };
    let message =
        format!("{} is read as plain; in Goodale's notation `=c` selects on the left, which {effect}", file.name);
    Some(Diagnostic::note(message).help("pass --from directional for that, or add a `%start` line"))
}
