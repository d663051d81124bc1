//! Proves a saved lexicon equal to its source by compiling again.
//!
//! A saved file has lost the hints that its proof followed. But compiling is reproducible, so the same options give
//! the same lexicon and the same proof. The options are guessed, the likeliest first.

use itertools::Itertools;

use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result};
use crate::model::lexicon::Lexicon;
use crate::model::meaning::Term;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::variant::Variant;
use crate::verify::items;

/// A larger lexicon without a legend is taken to be the user's work, since each guess would be slow.
const SMALL: usize = 300;

/// Whether one of the two is proved to be what the other compiles to. Without `meanings`, only their strings count.
pub(crate) fn proves(first: &Content, second: &Content, meanings: bool, budget: &Budget) -> Result<bool> {
    let compared = |lexicon: &Lexicon| {
        let mut lexicon = lexicon.clone();
        lexicon.items.iter_mut().filter(|_| !meanings).for_each(|item| item.meaning = Term::Nothing);
        lexicon
    };
    for (source, saved) in [(first, second), (second, first)] {
        let Content::Lexicon(saved) = saved else { continue };
        if saved.legend.is_empty() && saved.item_count() > SMALL {
            continue;
        }
        for options in guesses(source, saved) {
            let compiled = match super::compile(source, None, &options, budget) {
                Ok(compiled) => compiled,
                Err(error) if error.kind() == ErrorKind::Stopped => return Err(error),
                Err(_) => break,
            };
            let is_proved = compiled.is_proved() && (!meanings || compiled.meanings().are_equal());
            if is_proved && items::equal_lexica(&compared(compiled.lexicon()), &compared(saved), budget) {
                return Ok(true);
            }
        }
    }
    budget.check_stop().map(|()| false)
}

fn guesses(source: &Content, saved: &Lexicon) -> Vec<CompileOptions> {
    let has_empty_items = saved.items.iter().any(|item| item.exponent.is_empty());
    let variants: &[Option<Variant>] = match source {
        _ if saved.has_further_rules() => &[Some(Variant::HeadMovement)],
        Content::Lexicon(given) if !saved.is_basic() && !given.is_basic() => {
            &[Some(Variant::HeadMovement), Some(Variant::Directional)]
        }
        _ if !saved.is_basic() => &[Some(Variant::Directional)],
        _ if !has_empty_items => &[None, Some(Variant::NoEmpty)],
        _ => &[None],
    };
    let [items, bits] = [Objective::Items, Objective::Bits];
    let searches = itertools::iproduct!([(items, false), (bits, false), (items, true)], [Level::O2, Level::O3]);
    let mut all = searches
        .map(|((minimize, unrestricted), level)| CompileOptions { minimize, unrestricted, ..level.into() })
        .collect_vec();
    all.splice(2..2, [Level::Og, Level::O1, Level::O0].map(CompileOptions::from));
    itertools::iproduct!(all, variants).map(|(options, &variant)| CompileOptions { variant, ..options }).collect()
}
