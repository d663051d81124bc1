//! A complete left-to-right chart parser for multiple context-free grammars.
//!
//! It is Angelov's algorithm: each row is parsed as in Earley's, and a finished row makes a new
//! node that holds just the productions that fit it. The node's other rows are then parsed from
//! those. Empty rows and cycles need no special case, and the nodes are the parse forest.
//! With one row a non-terminal it takes cubic time at worst.
//!
//! The invariant: each derivation of a made node yields, in the rows that have been read, exactly the
//! text that was read for them. So the rows of one phrase agree, however far apart they stand:
//!
//! ```text
//! S(x y) <- A(x, y)       A("a", "b")       A("c", "d")
//!
//! "a"      finishes row 0 of A, which makes the node A' with the one production A("a", "b")
//! "a b"    row 1 is predicted from A' and not from A, so "a d" is rejected
//! ```

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::forest::{Branch, Forest};
use super::input::{Input, Position};
use super::mcfg::{self, Mcfg, Part};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::graph;
use crate::model::ids::{Id, Terminal};
use crate::model::limits::Limit;
use crate::model::text::folded;

/// Trying this many letters inside a stack of accents counts as one entry of the chart.
const TRIES_PER_STEP: usize = 16;

/// A row of a production.
type Place = usize;

/// A grammar with the tables that make prediction selective.
pub(crate) struct ChartParser {
    pub mcfg: Mcfg,
    /// Each terminal with the joining text in front. Text is compared decomposed, so that an accent
    /// may be a terminal of its own.
    texts: Vec<String>,
    /// The terminals in the order of their texts.
    by_text: Vec<Terminal>,
    /// The number of each production's first row among all places.
    first_place: Vec<Place>,
    /// For each place, the number of its row among all rows of non-terminals.
    row_of: Vec<usize>,
    nullable: Vec<bool>,
    /// The places that can begin with a terminal, or with a row.
    opened_by_text: Vec<Vec<Place>>,
    opened_by_row: Vec<Vec<Place>>,
    pub budget: Budget,
}

pub(crate) enum Outcome {
    Accepted(Forest),
    /// The longest front of the text that the parser could read.
    Rejected(String),
}

/// The longest front of a text that some string of the language has, and the words that could follow it.
pub(crate) struct Continuation {
    pub read: String,
    /// An empty one stands for the end.
    pub next: Vec<String>,
}

impl ChartParser {
    pub fn new(mcfg: Mcfg, budget: &Budget) -> Self {
        let texts: Vec<String> =
            mcfg.terminals.iter().map(|(_, text)| format!("{}{text}", mcfg.join).nfd().collect()).collect();
        let by_text = (0..texts.len()).map(Terminal::new).sorted_by_key(|&terminal| &texts[terminal]).collect();
        let offsets = mcfg::row_offsets(mcfg.by_lhs.len(), &mcfg.productions);
        let row_count = offsets[mcfg.by_lhs.len()];
        let mut first_place = Vec::new();
        // Each place as its row and its parts, where `Err` is a terminal and `Ok` a row.
        let mut places: Vec<(usize, Vec<Result<usize, Terminal>>)> = Vec::new();
        for production in &mcfg.productions {
            first_place.push(places.len());
            let number = |part: &Part| match *part {
                Part::Text(terminal) => Err(terminal),
                Part::Row { argument, row } => Ok(offsets[production.arguments[argument as usize]] + row as usize),
            };
            places.extend(
                (offsets[production.lhs]..).zip(production.rows.iter().map(|row| row.iter().map(number).collect())),
            );
        }
        let textless = places.iter().filter(|(_, parts)| parts.iter().all(Result::is_ok));
        let empty_rows =
            graph::derivable(row_count, textless.map(|(row, parts)| (*row, parts.iter().flatten().copied())));
        let (mut opened_by_text, mut opened_by_row) = (vec![Vec::new(); texts.len()], vec![Vec::new(); row_count]);
        let mut nullable = Vec::new();
        for (place, (_, parts)) in places.iter().enumerate() {
            nullable.push(parts.iter().all(|part| {
                match *part {
                    Ok(row) => opened_by_row[row].push(place),
                    Err(terminal) => opened_by_text[terminal].push(place),
                }
                part.is_ok_and(|row| empty_rows[row])
            }));
        }
        let row_of = places.iter().map(|place| place.0).collect();
        Self {
            mcfg,
            texts,
            by_text,
            first_place,
            row_of,
            nullable,
            opened_by_text,
            opened_by_row,
            budget: budget.clone(),
        }
    }

    /// The same parser for text in which each letter is [folded].
    pub fn ignoring_case(mut self) -> Self {
        self.texts.iter_mut().for_each(|text| *text = text.nfc().flat_map(folded).nfd().collect());
        self.by_text.sort_by_key(|&terminal| &self.texts[terminal]);
        self.mcfg.join = self.mcfg.join.chars().flat_map(folded).collect();
        self
    }

    fn input(&self, text: &str) -> Input {
        Input::new(&format!("{}{text}", if text.is_empty() { "" } else { &self.mcfg.join }))
    }

    /// Reads as far as it can. From the byte `watched` on, it notes each terminal that it tries.
    fn read<'a>(&'a self, input: &'a Input, watched: usize) -> Result<Chart<'a>> {
        let mut chart = Chart {
            parser: self,
            input,
            here: Position::default(),
            position: 0,
            agenda: Vec::new(),
            later: BTreeMap::from([(Position::default(), Vec::new())]),
            waiting: FxHashMap::default(),
            finished: FxHashMap::default(),
            predicted: FxHashMap::default(),
            nodes: Vec::new(),
            viable_at: vec![usize::MAX; self.row_of.len()],
            opens_at: vec![usize::MAX; self.opened_by_row.len()],
            work: 0,
            watched,
            tried: Vec::new(),
            accepted: Vec::new(),
        };
        let start = self.mcfg.start.index();
        for position in 0.. {
            let Some((here, agenda)) = chart.later.pop_first() else { break };
            (chart.here, chart.position, chart.agenda) = (here, position, agenda);
            chart.finished.clear();
            chart.predicted.clear();
            chart.mark_viable();
            if position == 0 {
                chart.waiting.insert((0, start, 0), Vec::new());
                chart.predict(start, 0);
            }
            while let Some(item) = chart.agenda.pop() {
                chart.process(item);
                self.budget.check(Limit::States, chart.work)?;
            }
            if chart.finished.contains_key(&(start, 0, 0)) && !chart.here.is_in_stack() {
                chart.accepted.push(chart.here.offset);
            }
        }
        Ok(chart)
    }

    /// The front of the input up to a byte, as the user wrote it.
    fn front(&self, input: &Input, end: usize) -> String {
        input.text[..end].nfc().skip(self.mcfg.join.chars().count()).collect()
    }

    pub fn parse(&self, text: &str) -> Result<Outcome> {
        let input = self.input(text);
        let chart = self.read(&input, usize::MAX)?;
        let root = chart.finished.get(&(self.mcfg.start.index(), 0, 0));
        Ok(match root.filter(|_| chart.here.offset == input.text.len()) {
            Some(&root) => Outcome::Accepted(Forest::new(chart.nodes, root, self.mcfg.by_lhs.len())),
            None => Outcome::Rejected(self.front(&input, chart.here.offset)),
        })
    }

    /// For a decomposed text: the lengths of its fronts that are in the language, and of the longest that was read.
    pub fn fronts(&self, text: &str) -> Result<(Vec<usize>, usize)> {
        let input = self.input(text);
        let (chart, join) = (self.read(&input, usize::MAX)?, input.text.len() - text.len());
        let accepted = chart.accepted.iter().filter_map(|end| end.checked_sub(join)).collect();
        Ok((accepted, chart.here.offset.saturating_sub(join)))
    }

    /// `read` is the front at which the text was [rejected](Outcome::Rejected). Each item of the chart can be
    /// completed, so each terminal that it tries could stand there.
    pub fn continuation(&self, text: &str, read: &str) -> Result<Continuation> {
        let (input, stuck) = (self.input(text), self.input(read).text.len());
        let longest = self.texts.iter().map(String::len).max().unwrap_or(0);
        let (chart, join) =
            (self.read(&input, stuck.saturating_sub(longest))?, self.mcfg.join.nfd().collect::<String>());
        // A terminal of several words counts as far as its words are there.
        let parted = |&(at, terminal): &(usize, Terminal)| {
            let own = &self.texts[terminal][join.len()..];
            let there = input.text[at..].strip_prefix(&join).unwrap_or_default();
            let ends = own.match_indices(char::is_whitespace).map(|(end, space)| end + space.len());
            match ends.take_while(|&end| end < own.len() && there.starts_with(&own[..end])).last() {
                Some(end) => (at + join.len() + end, &own[end..]),
                None => (at, own),
            }
        };
        let tried = chart.tried.iter().unique().map(parted).collect_vec();
        let end = tried.iter().map(|own| own.0).fold(chart.here.offset, usize::max);
        let first_word = |rest: &str| rest.split_whitespace().next().unwrap_or(rest).nfc().collect::<String>();
        let mut next =
            tried.iter().filter(|own| own.0 == end).map(|own| first_word(own.1)).sorted().dedup().collect_vec();
        if chart.accepted.last() == Some(&end) {
            next.insert(0, String::new());
        }
        Ok(Continuation { read: self.front(&input, end), next })
    }
}

/// A row of a production, read up to `dot`. A node is a non-terminal, or past those a finished row.
#[derive(Clone)]
struct Item {
    node: usize,
    branch: Branch,
    row: usize,
    dot: usize,
    start: usize,
}

struct Chart<'a> {
    parser: &'a ChartParser,
    input: &'a Input,
    here: Position,
    /// The number of `here` among the positions reached, by which the tables know it.
    position: usize,
    agenda: Vec<Item>,
    later: BTreeMap<Position, Vec<Item>>,
    /// By position, node and row: the items that need that row there.
    waiting: FxHashMap<(usize, usize, usize), Vec<Item>>,
    /// By node, row and start: the nodes made at this position.
    finished: FxHashMap<(usize, usize, usize), usize>,
    /// The rows of made nodes that were predicted at this position.
    predicted: FxHashMap<usize, SmallVec<[usize; 2]>>,
    nodes: Vec<Vec<Branch>>,
    /// The last position at which each place, and each row, could begin with the text that stood there.
    viable_at: Vec<usize>,
    opens_at: Vec<usize>,
    work: usize,
    /// From this byte on, every production is predicted, and each terminal that is tried is noted with its place.
    watched: usize,
    tried: Vec<(usize, Terminal)>,
    /// The ends of the fronts that are in the language.
    accepted: Vec<usize>,
}

impl Chart<'_> {
    /// The places that can begin with a terminal that stands here.
    fn opened_here(&mut self) -> Vec<Place> {
        let (parser, mut places, mut tries) = (self.parser, Vec::new(), 0);
        // Terminals that all begin with the `length` bytes read on the way to a position.
        let mut fronts = vec![(&parser.by_text[..], 0, self.here.clone())];
        while let Some((terminals, length, position)) = fronts.pop() {
            let next = |&terminal: &Terminal| parser.texts[terminal][length..].chars().next();
            let ended = terminals.iter().take_while(|terminal| next(terminal).is_none());
            places.extend(ended.flat_map(|&terminal| &parser.opened_by_text[terminal]));
            for (letter, behind) in self.input.letters(&position) {
                tries += usize::from(behind.is_in_stack());
                let from = &terminals[terminals.partition_point(|terminal| next(terminal) < Some(letter))..];
                let fitting = &from[..from.partition_point(|terminal| next(terminal) == Some(letter))];
                if !fitting.is_empty() {
                    fronts.push((fitting, length + letter.len_utf8(), behind));
                }
            }
        }
        self.work += tries / TRIES_PER_STEP;
        places
    }

    fn mark_viable(&mut self) {
        let (parser, mut stack) = (self.parser, self.opened_here());
        while let Some(place) = stack.pop() {
            self.viable_at[place] = self.position;
            let row = parser.row_of[place];
            if std::mem::replace(&mut self.opens_at[row], self.position) != self.position {
                stack.extend(&parser.opened_by_row[row]);
            }
        }
    }

    fn is_viable(&self, production: usize, row: usize) -> bool {
        let place = self.parser.first_place[production] + row;
        self.viable_at[place] == self.position || self.parser.nullable[place] || self.here.offset >= self.watched
    }

    fn begin(&mut self, node: usize, branch: Branch, row: usize) {
        self.agenda.push(Item { node, branch, row, dot: 0, start: self.position });
    }

    fn predict(&mut self, node: usize, row: usize) {
        let mcfg = &self.parser.mcfg;
        let Some(made) = node.checked_sub(mcfg.by_lhs.len()) else {
            for &production in &mcfg.by_lhs[node] {
                if self.is_viable(production, row) {
                    let children = mcfg.productions[production].arguments.iter().map(|nt| nt.index()).collect();
                    self.begin(node, Branch { production, children }, row);
                }
            }
            return;
        };
        self.predicted.entry(node).or_default().push(row);
        for branch in self.nodes[made].clone() {
            if self.is_viable(branch.production, row) {
                self.begin(node, branch, row);
            }
        }
    }

    fn part(&self, item: &Item) -> Option<Part> {
        self.parser.mcfg.productions[item.branch.production].rows[item.row].get(item.dot).copied()
    }

    /// Steps over the row at the dot, which was found as `node`.
    fn advance(&mut self, mut item: Item, node: usize) {
        if let Some(Part::Row { argument, .. }) = self.part(&item) {
            item.branch.children[argument as usize] = node;
            item.dot += 1;
            self.agenda.push(item);
        }
    }

    fn process(&mut self, item: Item) {
        self.work += 1;
        match self.part(&item) {
            Some(Part::Text(terminal)) => {
                if self.here.offset >= self.watched && !self.here.is_in_stack() {
                    self.tried.push((self.here.offset, terminal));
                }
                if let Some(next) = self.input.after(&self.here, &self.parser.texts[terminal]) {
                    self.later.entry(next).or_default().push(Item { dot: item.dot + 1, ..item });
                }
            }
            Some(Part::Row { argument, row }) => {
                let (node, row) = (item.branch.children[argument as usize], row as usize);
                if let Some(&found) = self.finished.get(&(node, row, self.position)) {
                    self.advance(item.clone(), found);
                }
                let key = (self.position, node, row);
                if !self.waiting.contains_key(&key) {
                    self.predict(node, row);
                }
                self.waiting.entry(key).or_default().push(item);
            }
            None => self.complete(item),
        }
    }

    fn complete(&mut self, Item { node, branch, row, start, .. }: Item) {
        debug_assert!(start <= self.position, "a row ends no earlier than it starts");
        let base = self.parser.mcfg.by_lhs.len();
        if let Some(&found) = self.finished.get(&(node, row, start)) {
            for row in self.predicted.get(&found).cloned().unwrap_or_default() {
                self.begin(found, branch.clone(), row);
            }
            self.nodes[found - base].push(branch);
            return;
        }
        let found = base + self.nodes.len();
        self.nodes.push(vec![branch]);
        self.finished.insert((node, row, start), found);
        for item in self.waiting.get(&(start, node, row)).cloned().unwrap_or_default() {
            self.advance(item, found);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::derive::states::States;

    fn read(text: &str) -> crate::Document {
        crate::Document::from_text(text, &crate::ReadOptions::default()).unwrap()
    }

    /// How far a rejected text was read.
    fn stop(parser: &ChartParser, text: &str) -> Option<String> {
        match parser.parse(text).unwrap() {
            Outcome::Accepted(_) => None,
            Outcome::Rejected(front) => Some(front),
        }
    }

    #[test]
    fn the_rows_of_one_phrase_agree() {
        let document = read("%start s\na :: x -f\nb :: =x y\nc :: z -f\nd :: =z y\n:: =y +f s");
        let states = States::of(document.lexicon().unwrap(), &Budget::default()).unwrap();
        let parser = ChartParser::new(states.mcfg, &Budget::default());
        assert_eq!(["a b", "c d", "a d"].map(|text| stop(&parser, text)), [None, None, Some("a".to_owned())]);
    }

    #[test]
    fn empty_rows_and_cycles_are_parsed() {
        let document = read("%join ''\nS -> S S | '(' S ')' | ''");
        let parser = ChartParser::new(Mcfg::of_grammar(&document.grammar().unwrap()), &Budget::default());
        assert_eq!(["", "(())()", "())("].map(|text| stop(&parser, text)), [None, None, Some("()".to_owned())]);
    }
}
