//! Says why a string is rejected, in the names of the user's grammar or lexicon.
//!
//! The parser reads from the left and keeps only what can be completed. So to see what else can be built, the string
//! is parsed again bottom-up: by [`phrases`] for a grammar, and by [`chart`] for a lexicon. A near miss is a
//! derivation of the whole string in which one item has one feature changed: see [`edits`].

mod chart;
mod edits;
mod phrases;

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use super::derive::mcfg::{Mcfg, Origin};
use super::parser::Parser;
use crate::model::budget::Budget;
use crate::model::error::{ErrorKind, Result};
use crate::model::grammar::Grammar;
use crate::model::lexicon::Lexicon;
use crate::model::text::{listed, quote};
use chart::{Chart, Clash};
use edits::Edit;

const MOST_PHRASES: usize = 6;
/// The near misses that are shown, and that are tried to find them.
const MOST_MISSES: usize = 3;
const MOST_TRIED: usize = 12;

/// The string, decomposed and with the joining text in front, as the terminals are.
struct Sentence {
    text: String,
    join: String,
}

impl Sentence {
    fn new(text: &str, join: &str) -> Self {
        let join: String = join.nfd().collect();
        Self { text: if text.is_empty() { String::new() } else { join.chars().chain(text.nfd()).collect() }, join }
    }

    fn spelled(&self, terminal: &str) -> String {
        self.join.chars().chain(terminal.nfd()).collect()
    }

    /// Whether a stretch ends where a word may.
    fn is_whole(&self, stretch: &Range<usize>) -> bool {
        let rest = &self.text[stretch.end..];
        rest.is_empty() || rest.starts_with(&self.join)
    }

    fn quoted(&self, stretches: impl IntoIterator<Item = Range<usize>>) -> String {
        let sorted = stretches.into_iter().sorted_by_key(|stretch| stretch.start);
        let joined = sorted.coalesce(|a, b| if a.end == b.start { Ok(a.start..b.end) } else { Err((a, b)) });
        let mut texts = joined.map(|own| self.text[own].trim_start_matches(&self.join).nfc().collect::<String>());
        quote(&texts.join(" … "))
    }
}

/// A phrase that was built: the stretches that it covers, and what it is.
struct Found {
    stretches: Vec<Range<usize>>,
    movers: usize,
    name: String,
}

/// The largest phrases that do not overlap, from the left.
fn largest(found: Vec<Found>, sentence: &Sentence) -> Option<String> {
    let size = |own: &Found| own.stretches.iter().map(Range::len).sum::<usize>();
    let whole = found.into_iter().filter(|own| size(own) > 0 && own.stretches.iter().all(|own| sentence.is_whole(own)));
    let mut taken: Vec<(Found, Vec<String>)> = Vec::new();
    for own in whole.sorted_by_key(|own| (own.movers > 1, Reverse(size(own)), own.stretches.len(), own.movers)) {
        let overlaps = |other: &Found| {
            itertools::iproduct!(&own.stretches, &other.stretches).any(|(a, b)| a.start < b.end && b.start < a.end)
        };
        match taken.iter_mut().find(|(other, _)| overlaps(other)) {
            Some((other, names)) if other.stretches == own.stretches && other.movers == own.movers => {
                names.push(own.name)
            }
            Some(_) => {}
            None => taken.push((Found { name: String::new(), stretches: own.stretches, ..own }, vec![own.name])),
        }
    }
    taken.truncate(MOST_PHRASES);
    taken.sort_by_key(|(own, _)| own.stretches.iter().map(|stretch| stretch.start).min());
    let line = |(own, names): &(Found, Vec<String>)| {
        format!("\n  {}: {}", sentence.quoted(own.stretches.iter().cloned()), listed(names.iter().unique()))
    };
    (!taken.is_empty()).then(|| format!("the largest phrases:{}", taken.iter().map(line).join("")))
}

/// `false` if a limit ended the work, and any other failure as it is.
fn ended(result: Result<()>) -> Result<bool> {
    result.map(|()| true).or_else(|error| if error.kind() == ErrorKind::Limit { Ok(false) } else { Err(error) })
}

pub(super) fn in_grammar(grammar: &Grammar, text: &str, budget: &Budget) -> Result<Vec<String>> {
    let (sentence, mut found) = (Sentence::new(text, &grammar.join), Vec::new());
    if !ended(phrases::find(grammar, &sentence, &mut found, budget))? {
        return Ok(vec!["the search for its phrases stopped at a limit".to_owned()]);
    }
    Ok(Vec::from_iter(largest(found, &sentence)))
}

/// `mcfg` has the lexicon's feature states.
pub(super) fn in_lexicon(lexicon: &Lexicon, mcfg: &Mcfg, text: &str, budget: &Budget) -> Result<Vec<String>> {
    let sentence = Sentence::new(text, &lexicon.join);
    let mut chart = Chart::new(lexicon, &sentence, budget);
    if !ended(chart.close())? {
        return Ok(vec!["the search for its phrases stopped at a limit".to_owned()]);
    }
    let mut lines = Vec::from_iter(largest(chart.phrases(), &sentence));
    let all = edits::all(lexicon, &chart.items(), &chart.categories());
    let (mut chart, mut is_complete) = (chart, true);
    // The likelier kinds of edit come first, so that a limit spares them.
    for same_kind in all.chunk_by(|a, b| a.change.rank() == b.change.rank()) {
        same_kind.iter().for_each(|edit| chart.add_edited(edit));
        is_complete = is_complete && ended(chart.close())?;
    }
    let mut is_used = vec![false; lexicon.items.len()];
    for production in &mcfg.productions {
        if let Origin::Item(item) = production.origin {
            is_used[item] = true;
        }
    }
    // An item that no sentence has is the likeliest to be at fault.
    let rank = |miss: &chart::Miss<'_>| {
        let is_alive = is_used[miss.edit.item] && miss.met.as_ref().is_none_or(|met| is_used[met.item]);
        (is_alive, miss.edit.change.rank(), lexicon.items[miss.edit.item].exponent.is_empty())
    };
    let misses = chart.misses().into_iter().sorted_by_key(rank).unique_by(|miss| miss.edit.item).take(MOST_TRIED);
    let misses = misses.filter(|miss| is_accepted_with(miss.edit, lexicon, &chart.items(), text, budget));
    let mut misses = misses.take(MOST_MISSES).map(|miss| edits::describe(&miss, lexicon, &sentence)).collect_vec();
    if let Some(Clash { licensee, movers, is_whole }) =
        chart.clash().filter(|clash| clash.is_whole || misses.is_empty())
    {
        let [first, second] =
            movers.map(|mover| if mover.is_empty() { "a silent phrase".to_owned() } else { sentence.quoted(mover) });
        let clash = format!("{first} and {second} both have {} next", lexicon.signed(licensee));
        misses.truncate(usize::from(is_whole));
        misses.insert(0, format!("{clash}, which the shortest-move constraint forbids"));
    }
    for (place, miss) in misses.iter().enumerate() {
        lines.push(format!("{}: {miss}", if place == 0 { "the nearest miss" } else { "or" }));
    }
    if misses.is_empty() {
        let how = if is_complete { "" } else { " before a limit stopped the search" };
        lines.push(format!("no change to one feature of one word was found to derive it{how}"));
    }
    Ok(lines)
}

/// The chart matches fused heads loosely, so the parser has the last word.
fn is_accepted_with(edit: &Edit, lexicon: &Lexicon, items: &[usize], text: &str, budget: &Budget) -> bool {
    let mut edited =
        Lexicon { items: items.iter().map(|&item| lexicon.items[item].clone()).collect(), ..lexicon.clone() };
    edited.items.push(edit.applied(lexicon));
    Parser::of_lexicon(&edited, budget).and_then(|parser| Ok(parser.parse(text)?.is_accepted())).unwrap_or(false)
}
