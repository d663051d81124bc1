//! `-Og`: keeps every word of the grammar as it is written, and lets the slots find them by the fewest links.
//!
//! A *word* is a rule that does more than pass a non-terminal on. A *slot* is a non-terminal in a word, or the
//! start, taken as its set of words. Slots with the same words are one, and then so are words that have
//! become equal. The solver builds the slots' sets from categories:
//!
//! ```text
//! Teen   -> "drei" | "vier"        Teen   -> "drei" | Decade
//! Decade -> "vier"                 Decade -> "vier"
//! ```
//!
//! Each slot keeps its words, so this is exact for recursive grammars too.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{links, names};
use crate::candidate::LinkCount;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph;
use crate::model::ids::{Id, Names, Nt, OrderedMap, OrderedSet, ids};
use crate::optimize::options::CompileOptions;

/// The most words that are listed, over all slots and rounds. It bounds the time and the memory.
const MOST_LISTED: usize = 30_000_000;

pub(crate) struct Linked {
    pub grammar: Grammar,
    pub count: LinkCount,
    pub cut_short: bool,
    /// The names of each set of slots that became one. It has the first.
    pub same_slots: Vec<Vec<String>>,
}

/// The words and the links of each non-terminal.
struct Table {
    /// Distinct, with the left side of no account. Terminals that stand side by side are joined.
    words: Vec<Rule>,
    own: Vec<Vec<u32>>,
    links: Vec<Vec<Nt>>,
    /// The last walk that came to each non-terminal.
    visited: Vec<usize>,
    work: usize,
}

impl Table {
    fn of(grammar: &mut Grammar) -> Self {
        let (count, meanings) = (grammar.names.len(), grammar.has_meanings());
        let (mut own, mut links) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let mut words = OrderedSet::default();
        for rule in std::mem::take(&mut grammar.rules) {
            if let Some(narrow) = rule.linked(meanings) {
                links[rule.lhs].push(narrow);
                continue;
            }
            let runs = rule.rhs.chunk_by(|a, b| a.nt().is_none() && b.nt().is_none());
            let rhs = runs.map(|run| match run {
                [only] => *only,
                _ => Symbol::Terminal(grammar.terminals.intern(&grammar.spell(run))),
            });
            let word = Rule::new(Nt::default(), rhs.collect(), rule.meaning);
            own[rule.lhs].push(words.insert_full(word).0 as u32);
        }
        Self { words: words.into_iter().collect(), own, links, visited: vec![0; count], work: 0 }
    }

    /// All the words that a non-terminal reaches through links, sorted, unless the work is used up.
    fn words_of(&mut self, nt: Nt) -> Option<Vec<u32>> {
        self.work += 1;
        let (walk, mut stack, mut words) = (self.work, vec![nt], Vec::new());
        while let Some(nt) = stack.pop() {
            if std::mem::replace(&mut self.visited[nt], walk) != walk {
                self.work += self.own[nt].len() + self.links[nt].len();
                words.extend(&self.own[nt]);
                stack.extend(&self.links[nt]);
            }
        }
        words.sort_unstable();
        words.dedup();
        (self.work <= MOST_LISTED).then_some(words)
    }

    /// Puts the first slot of each group in the place of the others. Returns the new number of each word.
    fn merge(&mut self, groups: &Slots) -> Vec<u32> {
        let first: FxHashMap<Nt, Nt> =
            groups.values().flat_map(|group| group.iter().map(|&nt| (nt, group[0]))).collect();
        let mut words = OrderedSet::default();
        let renumbered = std::mem::take(&mut self.words).into_iter().map(|mut word| {
            word.rhs.iter_mut().for_each(|symbol| *symbol = symbol.map_nt(|nt| first[&nt]));
            words.insert_full(word).0 as u32
        });
        let renumbered = renumbered.collect_vec();
        self.words = words.into_iter().collect();
        self.own.iter_mut().flatten().for_each(|word| *word = renumbered[*word as usize]);
        self.work += self.words.len() + groups.keys().map(Vec::len).sum::<usize>();
        renumbered
    }
}

/// Each set of words, with the slots that have it.
type Slots = OrderedMap<Vec<u32>, Vec<Nt>>;

/// The start comes first. `None` if the sets are too large to list.
fn slots(table: &mut Table, start: Nt) -> Option<Slots> {
    let used =
        table.words.iter().flat_map(Rule::slots).sorted_unstable().dedup().filter(|&nt| nt != start).collect_vec();
    let mut slots = Slots::default();
    for nt in std::iter::once(start).chain(used) {
        slots.entry(table.words_of(nt)?).or_default().push(nt);
    }
    loop {
        let before = slots.len();
        let renumbered = table.merge(&slots);
        for (words, group) in std::mem::take(&mut slots) {
            let words = words.into_iter().map(|word| renumbered[word as usize]).sorted_unstable().dedup();
            slots.entry(words.collect()).or_default().extend(group);
        }
        if slots.len() == before {
            return Some(slots);
        }
        if table.work > MOST_LISTED {
            return None;
        }
    }
}

pub(crate) fn with_fewest_links(source: &Grammar, options: &CompileOptions) -> Result<Linked> {
    let mut grammar = source.clone();
    let mut table = Table::of(&mut grammar);
    let Some(slots) = slots(&mut table, source.start) else { return Ok(with_own_links(source)) };
    let sets = slots.keys().cloned().collect_vec();
    let solved = mgc_solver::link(&sets, &options.for_solver());
    solved.check()?;

    let count = solved
        .homes
        .iter()
        .map(|home| home.1)
        .chain(solved.links.iter().map(|link| link.1))
        .max()
        .map_or(0, |last| last + 1);
    let mut given: Vec<Option<&str>> = vec![None; count];
    let mut category_of = FxHashMap::default();
    for (group, &category) in slots.values().zip(&solved.categories) {
        given[category] = Some(&source.names[group[0]]);
        category_of.extend(group.iter().map(|&nt| (nt, Nt::new(category))));
    }
    // A category that no slot takes may still have the words of a non-terminal that the source only links to.
    let mut unnamed = words_of_unnamed(&solved, &given);
    for nt in ids::<Nt>(source.names.len()).filter(|nt| !category_of.contains_key(nt)) {
        if !unnamed.is_empty()
            && let Some(category) = table.words_of(nt).and_then(|words| unnamed.remove(&words))
        {
            given[category] = Some(&source.names[nt]);
        }
    }

    let words = solved.homes.iter().map(|&(word, home)| {
        let word = &table.words[word as usize];
        let rhs = word.rhs.iter().map(|symbol| symbol.map_nt(|nt| category_of[&nt])).collect();
        Rule::new(Nt::new(home), rhs, word.meaning.clone())
    });
    let meanings = source.has_meanings();
    let links = solved.links.iter().map(|&(narrow, wide)| Rule::link(Nt::new(wide), Nt::new(narrow), meanings));
    grammar.rules = words.chain(links).collect();
    grammar.start = category_of[&source.start];
    grammar.names = Names::default();
    while grammar.names.len() < count {
        grammar.names.fresh("category");
    }
    let groups = slots.values().filter(|group| group.len() > 1);
    Ok(Linked {
        grammar: names::named(&grammar, &given, source),
        count: LinkCount { found: solved.links.len(), fewest: Some(solved.lower_bound) },
        cut_short: solved.cut_short,
        same_slots: groups.map(|group| group.iter().map(|&nt| source.names[nt].to_owned()).collect()).collect(),
    })
}

/// The categories without a name, by their words.
fn words_of_unnamed(solved: &mgc_solver::Links, given: &[Option<&str>]) -> FxHashMap<Vec<u32>, usize> {
    let (mut below, mut own) = (vec![Vec::new(); given.len()], vec![Vec::new(); given.len()]);
    solved.links.iter().for_each(|&(narrow, wide)| below[wide].push(narrow));
    solved.homes.iter().for_each(|&(word, home)| own[home].push(word));
    let unnamed = given.iter().positions(Option::is_none).take(MOST_LISTED / given.len().max(1));
    let words = |category| {
        let reached = graph::reachable(&below, [category]).into_iter().positions(|is| is);
        reached.flat_map(|narrow| &own[narrow]).copied().sorted_unstable().collect()
    };
    unnamed.map(|category| (words(category), category)).collect()
}

/// The safe answer where the slots are too large to list: the grammar's own links, with no bound.
fn with_own_links(source: &Grammar) -> Linked {
    let mut grammar = source.without_categories();
    links::share_words(&mut grammar);
    let meanings = grammar.has_meanings();
    let found = grammar.rules.iter().filter(|rule| rule.linked(meanings).is_some()).count();
    Linked { grammar, count: LinkCount { found, fewest: None }, cut_short: false, same_slots: Vec::new() }
}
