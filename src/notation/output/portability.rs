//! Says what other parsers would miss in a lexicon.

use crate::language::derive::states::States;
use crate::model::budget::Budget;
use crate::model::error::Diagnostic;
use crate::model::lexicon::{Lexicon, print};
use crate::model::text::quote;
use crate::verify::islands::{self, Loss};
use crate::verify::portability::{Obstacle, obstacle};

const HELP: &str = "`mgc compile` builds a portable lexicon with the same strings";

/// For a lexicon in the notation of a parser that allows no mover inside a specifier: a warning if mgc gives it more strings.
pub(crate) fn gain(lexicon: &Lexicon, budget: &Budget) -> Option<Diagnostic> {
    if lexicon.has_further_rules() {
        return None;
    }
    let budget = &islands::modest(budget);
    let states = States::of(lexicon, budget).ok().filter(|states| obstacle(states).is_some())?;
    let Loss::Shortest(string) = islands::loss(states, budget) else { return None };
    let help = "the parser of this notation is one of them; mgc allows such movers, and keeps the string";
    Some(not_portable(&lost(&string)).help(help))
}

fn not_portable(cause: &str) -> Diagnostic {
    Diagnostic::warning(format!("this lexicon is not portable: {cause}"))
}

fn lost(string: &str) -> String {
    format!("parsers that allow no mover inside a specifier lose {}", quote(string))
}

/// Nothing, if the lexicon is portable.
pub(crate) fn doubt(lexicon: &Lexicon, budget: &Budget) -> Option<Diagnostic> {
    // The parsers for head movement and adjunction know no islands.
    if lexicon.has_further_rules() {
        return None;
    }
    let budget = &islands::modest(budget);
    let Ok(states) = States::of(lexicon, budget) else {
        return Some(Diagnostic::note("this lexicon has too many feature states to test whether it is portable"));
    };
    let warning = |cause: &str| not_portable(cause).help(HELP);
    Some(match obstacle(&states)? {
        Obstacle::RepeatedLicensee(index) => {
            let item = &lexicon.items[index];
            let line = print::item(item, lexicon);
            warning(&format!("`{line}` has a licensee twice, which Stabler's Prolog parser refuses"))
                .at(item.span.clone())
        }
        Obstacle::MoverInSpecifier => match islands::loss(states, budget) {
            Loss::Shortest(string) => warning(&lost(&string)),
            Loss::Unknown => warning("it has a mover inside a specifier, though no lost string was found"),
            Loss::Nothing => Diagnostic::note(
                "this lexicon has a mover inside a specifier, but parsers that allow none lose no string",
            ),
        },
    })
}
