//! Features as the notations for lexica write them.

use super::cursor::Cursor;
use crate::model::error::Result;
use crate::model::lexicon::{Adjunction, Feature, Lexicon, Sign, Signs};
use crate::model::text::is_space;

/// Reads a feature that may have its name in quotes. `name` reads that, and says whether it was bare.
pub(crate) fn signed(
    cursor: &mut Cursor<'_>,
    signs: &Signs,
    name: impl FnOnce(&mut Cursor<'_>, bool) -> Result<(String, bool)>,
) -> Result<(Sign, String)> {
    let start = *cursor;
    // A lone `*` is a name.
    let is_lone_star = cursor.rest.strip_prefix('*').is_some_and(|rest| rest.chars().next().is_none_or(is_space));
    if is_lone_star && cursor.eat("*") {
        return Ok((Sign::Category, "*".to_owned()));
    }
    let before = signs.iter().find(|(before, ..)| !before.is_empty() && cursor.eat(before));
    let (text, is_bare) = name(cursor, before.is_some())?;
    let (sign, name) = match before {
        Some(&(.., sign)) => (sign, &text[..]),
        None if is_bare => Sign::of(&text, signs),
        None => (
            signs.iter().find(|row| row.0.is_empty() && cursor.eat(row.1)).map_or(Sign::Category, |row| row.2),
            &text[..],
        ),
    };
    if is_bare {
        check_name(name, signs, &start)?;
    }
    Ok((sign, name.to_owned()))
}

/// Refuses an unquoted name that is another notation's syntax, and would otherwise pass for a name.
fn check_name(name: &str, signs: &Signs, place: &Cursor<'_>) -> Result<()> {
    if name.is_empty() || name.starts_with(['>', '<', '=', '~', '≈']) || name.ends_with(['=', '~']) {
        let known: Vec<String> =
            signs.iter().filter(|row| row.0.is_ascii()).map(|row| format!("`{}x{}`", row.0, row.1)).collect();
        return Err(place.error("this is no feature of this notation", format!("it has {}", known.join(", "))));
    }
    Ok(())
}

/// Reads features that have no quotes and are parted by spaces. `letters` are signs elsewhere, but text in this notation.
pub(crate) fn bare(text: Cursor<'_>, signs: &Signs, letters: &[char], lexicon: &mut Lexicon) -> Result<Vec<Feature>> {
    let feature = |word| {
        let (sign, name) = Sign::of(word, signs);
        check_name(&name.replace(letters, "x"), signs, &text.over(word)).map(|()| lexicon.feature(sign, name))
    };
    text.rest.split(is_space).filter(|word| !word.is_empty()).map(feature).collect()
}

/// Refuses head movement by any selector but the first. Only there is the head a word of its own.
pub(crate) fn check_order(features: &[Feature], item: &Cursor<'_>) -> Result<()> {
    if features.iter().skip(1).any(|feature| feature.head_movement().is_some()) {
        return Err(item.error("only an item's first selector may move a head", "split the item in two"));
    }
    // Written as `plain`, a feature such as `v==>` or `*k` would pass for the missing category.
    if features.iter().any(|&own| own.basic() != own) && features.iter().all(|own| own.category().is_none()) {
        return Err(item.error("this item has no category", "it stands behind the selectors and licensors"));
    }
    Ok(())
}

/// The rule `first >> second` if `on_the_left`, and otherwise `first << second`.
pub(crate) fn adjunction(
    [first, second]: [Vec<Feature>; 2],
    on_the_left: bool,
    place: &Cursor<'_>,
) -> Result<Adjunction> {
    let (adjunct, host) = if on_the_left { (first, second) } else { (second, first) };
    let rule = Adjunction { adjunct, host, on_the_left };
    if !rule.is_well_formed() {
        return Err(
            place.error("each side of an adjunction is one category, and then licensees", "an example is `A >> N`")
        );
    }
    Ok(rule)
}
