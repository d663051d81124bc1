//! The way from a list to a grammar that is proved to have its strings and meanings.

use super::gate::rejected;
use crate::language::listing;
use crate::language::parser::Parser;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::extension::Extension;
use crate::model::grammar::Grammar;
use crate::model::meaning::Term;
use crate::model::text::quote;
use crate::optimize::learn::{self, Learned};
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::{self, Optimization};
use crate::verify::hints::Hint;
use crate::verify::{self, Verdict};

/// A list of fewer rules is searched quickly as it is.
const FEWEST_RULES: usize = 20;

/// Whether to learn a grammar before compiling.
pub(super) fn is_wanted(content: &Content, options: &CompileOptions) -> bool {
    let Content::Grammar { grammar, rows, .. } = content else { return false };
    let cuts = options.level == Level::O3 && options.uses(Optimization::Cut);
    match (rows, grammar.has_meanings()) {
        (Some(_), true) => true,
        // Texts alone are learned by the search, which need not run twice.
        (Some(_), false) => !cuts,
        (None, meanings) => {
            meanings
                && cuts
                && !options.is_unrestricted()
                && grammar.rules.len() >= FEWEST_RULES
                && learn::is_list(grammar)
        }
    }
}

/// The learned grammar is listed again, and must give exactly the pairs of the list.
pub(crate) fn learn(list: &Grammar, options: &CompileOptions, budget: &Budget) -> Result<Learned> {
    if !list.has_meanings() {
        return Ok(Learned { grammar: searched(list, options, budget)?, irregular: Vec::new() });
    }
    let learned = learn::learn(list, budget)?;
    check(list, &learned.grammar, budget)?;
    Ok(learned)
}

fn check(list: &Grammar, learned: &Grammar, budget: &Budget) -> Result<()> {
    if learned.is_infinite() {
        return Err(rejected("the learned grammar has strings beyond the table"));
    }
    let (given, made) = (listing::pairs(list, budget)?, listing::pairs(learned, budget)?);
    match given.symmetric_difference(&made).min() {
        Some((text, _)) => Err(rejected(&format!("the learned grammar and the table differ at {}", quote(text)))),
        None => Ok(()),
    }
}

/// A continued grammar is too large to list, so each row is parsed, and must get its meaning.
pub(crate) fn check_rows(continued: &Content, extension: &Extension, every_row: bool, budget: &Budget) -> Result<()> {
    let (parser, rows) = (Parser::new(continued, budget)?, &extension.rows);
    let is_within = |meaning: &Term| meaning.natural().is_some_and(|number| (1..=extension.last).contains(&number));
    for rule in rows.rules.iter().filter(|rule| every_row || is_within(&rule.meaning)) {
        let text = rows.spell(&rule.rhs);
        if !parser.parse(&text)?.meanings()?.contains(&rule.meaning.to_string()) {
            return Err(rejected(&format!("the continued grammar lacks the row {}", quote(&text))));
        }
    }
    Ok(())
}

/// Without meanings there is no arithmetic to go by, so the grammar is the one that `-O3` ends with.
fn searched(list: &Grammar, options: &CompileOptions, budget: &Budget) -> Result<Grammar> {
    let options = CompileOptions { level: Level::O3, ..options.clone() };
    let Some(Hint::Grammar { grammar, .. }) = optimize::searched(list, &options, budget)?.pop() else {
        return Ok(list.clone());
    };
    match verify::compare(&list.into(), &(&grammar).into(), &[], budget)? {
        Verdict::Equal(_) => Ok(grammar),
        Verdict::Different { .. } => Err(rejected("the learned grammar and the table differ")),
        _ => Ok(list.clone()),
    }
}

/// Says what to do if `-O3` gets a list of single words, which it may cut only where the joining text stands.
pub(super) fn note_on_joining(content: &Content, options: &CompileOptions) -> Option<Diagnostic> {
    let Content::Grammar { grammar, .. } = content else { return None };
    let is_whole = |text: String| !text.contains(&grammar.join);
    let is_stuck = options.level == Level::O3
        && grammar.rules.len() >= FEWEST_RULES
        && learn::is_list(grammar)
        && grammar.rules.iter().all(|rule| is_whole(grammar.spell(&rule.rhs)));
    is_stuck.then(|| {
        let message = format!("no word can be cut, since the parts would be joined by {}", quote(&grammar.join));
        Diagnostic::note(message).help("to find the parts of words, pass --join \"\" or write `%join \"\"`")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Document, ErrorKind, ReadOptions};

    #[test]
    fn a_grammar_that_guesses_or_changes_a_row_is_refused() {
        let read = |text| Document::from_text(text, &ReadOptions::default()).unwrap().grammar().unwrap().into_owned();
        let list = read("S -> 'a' => 1 | 'b' => 2 | 'a x' => 10");
        let verdict = |text| check(&list, &read(text), &Budget::default()).map_err(|error| error.kind());
        assert_eq!(verdict("S -> A | 'b' => 2 | A 'x' => 10 * $1\nA -> 'a' => 1"), Ok(()));
        assert_eq!(verdict("S -> A | A 'x' => 10 * $1\nA -> 'a' => 1 | 'b' => 2"), Err(ErrorKind::Inexact));
        assert_eq!(verdict("S -> A | 'b' => 2 | A 'x' => 11 * $1\nA -> 'a' => 1"), Err(ErrorKind::Inexact));
    }
}
