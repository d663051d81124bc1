//! Every expression that the words of one string build, bottom-up, with stretches of the string as exponents.
//!
//! An *edited* expression has one [edited](super::edits) item in it. It merges only with expressions that have none.

use std::collections::VecDeque;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::edits::Edit;
use super::{Found, Sentence};
use crate::language::derive::expression::{Exponent, Expression, Stays};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::ids::{Category, OrderedSet};
use crate::model::lexicon::{Feature, Lexicon};
use crate::model::limits::Limit;

/// An explanation should come within a few seconds, so the chart has at most so many entries.
const MOST_ENTRIES: usize = 600_000;
/// A merge that is tried leaves nothing in memory, so this many count as one entry.
const TRIES_PER_ENTRY: usize = 24;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Stretch {
    #[default]
    Empty,
    Bytes(usize, usize),
    /// Two that do not meet.
    Broken,
}

impl Exponent for Stretch {
    fn then(&self, next: &Self) -> Self {
        match (*self, *next) {
            (Self::Empty, only) | (only, Self::Empty) => only,
            (Self::Bytes(start, middle), Self::Bytes(from, end)) if middle == from => Self::Bytes(start, end),
            _ => Self::Broken,
        }
    }
}

type Built<'a> = Expression<'a, Stretch>;

fn ranges<'s>(stretches: impl IntoIterator<Item = &'s Stretch>) -> Vec<Range<usize>> {
    let range = |stretch: &Stretch| if let Stretch::Bytes(start, end) = *stretch { Some(start..end) } else { None };
    stretches.into_iter().filter_map(range).sorted_by_key(|range| range.start).collect()
}

fn are_apart(ranges: &[Range<usize>]) -> bool {
    ranges.iter().tuple_windows().all(|(first, second)| first.end <= second.start)
}

/// Two movers that have the same licensee next.
#[derive(Clone)]
pub(super) struct Clash {
    pub licensee: Feature,
    pub movers: [Vec<Range<usize>>; 2],
    /// Whether the merge that it blocks has all the words.
    pub is_whole: bool,
}

/// A phrase that an edited selector takes.
pub(super) struct Met {
    /// Its head.
    pub item: usize,
    pub stretches: Vec<Range<usize>>,
}

/// An edit with which the whole string is derived.
pub(super) struct Miss<'a> {
    pub edit: &'a Edit,
    pub met: Option<Met>,
}

pub(super) struct Chart<'a> {
    lexicon: &'a Lexicon,
    sentence: &'a Sentence,
    budget: Budget,
    /// For each item, where it may stand.
    places: Vec<Vec<Stretch>>,
    /// Whether heads are kept apart. An edit may make any of them move.
    keeps_apart: bool,
    has_covert: bool,
    /// Each with whether it is edited.
    entries: OrderedSet<(Built<'a>, bool)>,
    /// For each entry, the item at its head.
    heads: Vec<usize>,
    done: usize,
    tries: usize,
    /// By a category, whether they are phrases of it or select it, and whether they are edited.
    filed: FxHashMap<(Category, bool, bool), Vec<usize>>,
    seeds: Vec<(&'a Edit, usize)>,
    /// For an edited entry: each edited one that it was made from, with the other part.
    made_from: FxHashMap<usize, Vec<(usize, usize)>>,
    /// The one in the merge that has the most bytes, and those.
    clash: Option<(usize, Clash)>,
}

impl<'a> Chart<'a> {
    pub fn new(lexicon: &'a Lexicon, sentence: &'a Sentence, budget: &Budget) -> Self {
        let places = |exponent: &str| {
            if exponent.is_empty() {
                return vec![Stretch::Empty];
            }
            let word = sentence.spelled(exponent);
            let forms = [&word[..], &word[sentence.join.len()..]];
            let forms = if lexicon.fuses_heads { &forms[..] } else { &forms[..1] };
            let at = |form: &str| {
                let starts = sentence.text.char_indices().filter(|&(at, _)| sentence.text[at..].starts_with(form));
                starts.map(|(at, _)| Stretch::Bytes(at, at + form.len())).collect_vec()
            };
            forms.iter().flat_map(|form| at(form)).collect()
        };
        let mut chart = Self {
            lexicon,
            sentence,
            budget: budget.at_most(Limit::States, MOST_ENTRIES),
            places: lexicon.items.iter().map(|item| places(&item.exponent)).collect(),
            keeps_apart: lexicon.movable_heads().contains(&true),
            has_covert: lexicon.features().any(|feature| matches!(feature, Feature::Covert(_))),
            entries: OrderedSet::default(),
            heads: Vec::new(),
            done: 0,
            tries: 0,
            filed: FxHashMap::default(),
            seeds: Vec::new(),
            made_from: FxHashMap::default(),
            clash: None,
        };
        for item in chart.items().into_iter().filter(|&item| lexicon.items[item].is_well_formed()) {
            for place in chart.places[item].clone() {
                chart.add(Expression::item(place, &lexicon.items[item].features, chart.keeps_apart), false, item);
            }
        }
        chart
    }

    /// The items that are silent or stand in the string.
    pub fn items(&self) -> Vec<usize> {
        self.places.iter().positions(|places| !places.is_empty()).collect()
    }

    fn unedited_phrases(&self) -> impl Iterator<Item = &Built<'a>> {
        self.entries.iter().filter(|(built, is_edited)| !is_edited && built.is_phrase()).map(|entry| &entry.0)
    }

    /// The categories of the phrases that were built.
    pub fn categories(&self) -> Vec<Category> {
        self.unedited_phrases().map(Expression::category).unique().collect()
    }

    pub fn phrases(&self) -> Vec<Found> {
        let features = |features: &[Feature]| features.iter().map(|&feature| self.lexicon.signed(feature)).join(" ");
        let found = |built: &Built<'_>| {
            let mut name = features(built.head.features);
            for mover in &built.movers {
                let heard = ranges([&mover.exponent]);
                let text = if heard.is_empty() { "a silent mover".to_owned() } else { self.sentence.quoted(heard) };
                name += &format!(" (with {text} yet to check {})", features(mover.features));
            }
            let stretches = ranges(built.movers.iter().map(|mover| &mover.exponent).chain([&built.whole()]));
            Found { stretches, movers: built.movers.len(), name }
        };
        self.unedited_phrases().filter(|built| built.whole() != Stretch::Broken).map(found).collect()
    }

    /// The clash, unless some expression has more of the string than its merge has.
    pub fn clash(&self) -> Option<Clash> {
        let sizes = self.entries.iter().filter(|entry| !entry.1).map(|entry| bytes(&ranges(entry.0.rows())));
        self.clash.clone().filter(|clash| Some(clash.0) >= sizes.max()).map(|clash| clash.1)
    }

    pub fn add_edited(&mut self, edit: &'a Edit) {
        for place in self.places[edit.item].clone() {
            let entry = self.add(Expression::item(place, &edit.features, self.keeps_apart), true, edit.item);
            self.seeds.extend(entry.map(|entry| (edit, entry)));
        }
    }

    /// `None` if its parts cannot stand where they do, or it is edited to no purpose.
    fn add(&mut self, built: Built<'a>, is_edited: bool, head: usize) -> Option<usize> {
        let is_crossed =
            matches!(built.sides, Some([Stretch::Bytes(_, left), Stretch::Bytes(right, _)]) if left > right);
        if is_crossed || built.rows().contains(&Stretch::Broken) || !are_apart(&ranges(built.rows())) {
            return None;
        }
        let mut key = (built, false);
        if is_edited && self.entries.contains(&key) {
            return None;
        }
        key.1 = is_edited;
        let (entry, is_new) = self.entries.insert_full(key);
        if is_new {
            self.heads.push(head);
        }
        Some(entry)
    }

    /// Combines the entries until there is no new one.
    pub fn close(&mut self) -> Result<()> {
        while let Some((built, is_edited)) = self.entries.get_index(self.done) {
            let (entry, is_edited, is_phrase) = (self.done, *is_edited, built.is_phrase());
            let category = built.head.features[0].selector().unwrap_or_else(|| built.category());
            self.done += 1;
            self.filed.entry((category, is_phrase, is_edited)).or_default().push(entry);
            for partner in self.partners(category, !is_phrase, is_edited) {
                if is_phrase { self.merge(partner, entry) } else { self.merge(entry, partner) }
            }
            for (place, rule) in self.lexicon.adjunctions.iter().enumerate().filter(|_| is_phrase) {
                if category == rule.adjunct_category() {
                    let hosts = self.partners(rule.host_category(), true, is_edited);
                    hosts.into_iter().for_each(|host| self.adjoin(entry, host, place));
                }
                if category == rule.host_category() {
                    let adjuncts = self.partners(rule.adjunct_category(), true, is_edited);
                    adjuncts.into_iter().for_each(|adjunct| self.adjoin(adjunct, entry, place));
                }
            }
            self.budget.check(Limit::States, self.entries.len() + self.tries / TRIES_PER_ENTRY)?;
        }
        Ok(())
    }

    fn partners(&mut self, category: Category, are_phrases: bool, of_an_edited: bool) -> Vec<usize> {
        let kinds: &[bool] = if of_an_edited { &[false] } else { &[false, true] };
        let lists = kinds.iter().filter_map(|&is_edited| self.filed.get(&(category, are_phrases, is_edited)));
        let partners = lists.flatten().copied().collect_vec();
        self.tries += partners.len();
        partners
    }

    /// `head` is the part whose head the result has.
    fn note(&mut self, result: Built<'a>, head: usize, other: usize) {
        let edited = [(head, other), (other, head)].into_iter().find(|&(own, _)| self.entries[own].1);
        if let Some((entry, parts)) = self.add(result, edited.is_some(), self.heads[head]).zip(edited) {
            self.made_from.entry(entry).or_default().push(parts);
        }
    }

    fn adjoin(&mut self, adjunct: usize, host: usize, rule: usize) {
        let (rule, ours, theirs) = (&self.lexicon.adjunctions[rule], &self.entries[host].0, &self.entries[adjunct].0);
        if ours.head.features.starts_with(&rule.host)
            && theirs.head.features == rule.adjunct
            && let Some(result) = ours.adjoin(theirs, rule)
        {
            self.note(result, host, adjunct);
        }
    }

    fn merge(&mut self, selector: usize, phrase: usize) {
        let ((ours, is_edited), (theirs, is_other_edited)) = (&self.entries[selector], &self.entries[phrase]);
        let overlap = |(ours, theirs): (&Stretch, &Stretch)| matches!((ours, theirs), (Stretch::Bytes(a, b), Stretch::Bytes(c, d)) if a < d && c < b);
        if ours.rows().any(|own| theirs.rows().any(|other| overlap((own, other)))) {
            return;
        }
        let moves = ours.head.features[1..].iter().take_while(|feature| feature.licensor().is_some()).count();
        let choices: Stays = if self.has_covert { 1 << (1 + moves).min(Stays::BITS as usize - 1) } else { 1 };
        let results = (0..choices).filter_map(|stays| ours.merge_and_move(theirs, stays)).collect_vec();
        if results.is_empty() && !is_edited && !is_other_edited {
            let size = bytes(&ranges(ours.rows().chain(theirs.rows())));
            if self.clash.as_ref().is_none_or(|known| known.0 < size) {
                let is_whole = size == self.sentence.text.len();
                let clash = clash(ours, theirs).map(|(licensee, movers)| (size, Clash { licensee, movers, is_whole }));
                self.clash = clash.or(self.clash.take());
            }
        }
        results.into_iter().for_each(|result| self.note(result, selector, phrase));
    }

    /// The edits that lead to the whole string.
    pub fn misses(&self) -> Vec<Miss<'a>> {
        let all =
            if self.sentence.text.is_empty() { Stretch::Empty } else { Stretch::Bytes(0, self.sentence.text.len()) };
        let is_goal = |(built, is_edited): &(Built<'_>, bool)| {
            let is_complete = built.movers.is_empty() && built.head.features == [Feature::Category(self.lexicon.start)];
            *is_edited && is_complete && built.whole() == all
        };
        // For each entry on a way there: the next, and what it takes to get to that.
        let mut onward: FxHashMap<usize, Option<(usize, usize)>> =
            self.entries.iter().positions(is_goal).map(|goal| (goal, None)).collect();
        let mut waiting: VecDeque<usize> = onward.keys().copied().sorted().collect();
        while let Some(entry) = waiting.pop_front() {
            for &(part, other) in self.made_from.get(&entry).into_iter().flatten() {
                onward.entry(part).or_insert_with(|| {
                    waiting.push_back(part);
                    Some((entry, other))
                });
            }
        }
        let miss = |&(edit, seed): &(&'a Edit, usize)| {
            let steps = std::iter::successors(onward[&seed], |step| onward[&step.0]);
            let selectors_before = edit.features[..edit.place].iter().filter(|own| own.selector().is_some()).count();
            let selects = edit.features.get(edit.place).is_some_and(|own| own.selector().is_some());
            let other = steps.map(|step| step.1).nth(selectors_before).filter(|_| selects);
            let met =
                other.map(|other| Met { item: self.heads[other], stretches: ranges(self.entries[other].0.rows()) });
            Miss { edit, met }
        };
        self.seeds.iter().filter(|seed| onward.contains_key(&seed.1)).map(miss).collect()
    }
}

fn bytes(ranges: &[Range<usize>]) -> usize {
    ranges.iter().map(Range::len).sum()
}

/// The licensee that two movers come to have next, in a merge or the moves behind it, and those movers.
fn clash(selector: &Built<'_>, phrase: &Built<'_>) -> Option<(Feature, [Vec<Range<usize>>; 2])> {
    let below = selector.movers.iter().chain(&phrase.movers).map(|mover| (mover.features, mover.exponent));
    let mut movers = below.chain([(&phrase.head.features[1..], phrase.whole())]).collect_vec();
    let mut licensors = selector.head.features[1..].iter().map_while(|feature| feature.licensor());
    loop {
        movers.retain(|mover| !mover.0.is_empty());
        if let Some([first, second]) = movers.iter().array_combinations().find(|[a, b]| a.0[0] == b.0[0]) {
            let mut both = [first, second].map(|mover| ranges([&mover.1]));
            both.sort_by_key(|mover| mover.first().map(|range| range.start));
            return (first.1 != Stretch::Broken && second.1 != Stretch::Broken).then_some((first.0[0], both));
        }
        let checked = Feature::Licensee(licensors.next()?);
        let mover = movers.iter_mut().find(|mover| mover.0[0] == checked)?;
        mover.0 = &mover.0[1..];
    }
}
