//! The strings of each length of a context-free grammar, kept as automata.
//!
//! A phrase is worked out only up to the length that its shortest context leaves room for.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::language::automaton::{self, Automata, Label};
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Symbol};
use crate::model::graph::{self, Components};
use crate::model::ids::{Id, State};

/// The lengths in [`short_strings`]. They serve only a guess that is then proved, so more would be wasted.
const SAMPLED_LENGTHS: usize = 40;

/// Each length visits every node, also those that build nothing. This many visits count as one arc.
const NODES_PER_STEP: usize = 16;

/// A split of a length is a look-up, and is charged again for what it builds. This many count as one arc.
const SPLITS_PER_STEP: usize = 8;

/// For each non-terminal of two grammars, its strings of the first few lengths from its shortest on,
/// as many as the automata have room for.
pub(crate) fn short_strings(grammars: [&Grammar; 2], automata: &mut Automata) -> [Vec<Vec<(usize, State)>>; 2] {
    let mut both = grammars.map(Phrases::new);
    let mut extended = |more: &usize| {
        both.iter_mut().all(|tables| {
            tables
                .extend(
                    |tables, node| tables.shortest[node].checked_add(*more).filter(|&length| length < usize::MAX),
                    automata,
                )
                .is_ok()
        })
    };
    let done = (0..SAMPLED_LENGTHS).take_while(&mut extended).count();
    [0, 1].map(|side| {
        let own = both[side].strings.iter().zip(&both[side].shortest).take(grammars[side].names.len());
        own.map(|(strings, &shortest)| strings.iter().copied().filter(|entry| entry.0 - shortest < done).collect())
            .collect()
    })
}

enum Node {
    Text(Vec<Label>),
    Pair(usize, usize),
    Choice(Vec<usize>),
}

impl Node {
    fn children(&self) -> Vec<usize> {
        match self {
            Self::Text(_) => Vec::new(),
            Self::Pair(left, right) => vec![*left, *right],
            Self::Choice(choices) => choices.clone(),
        }
    }
}

/// A grammar in binary form. Its first nodes are the non-terminals.
pub(super) struct Phrases {
    nodes: Vec<Node>,
    start: usize,
    components: Components,
    /// The length of each node's shortest context, and of its shortest string.
    context: Vec<usize>,
    shortest: Vec<usize>,
    /// For each node, its strings by rising length, leaving out lengths without any.
    strings: Vec<Vec<(usize, State)>>,
}

impl Phrases {
    pub fn new(grammar: &Grammar) -> Self {
        let mut nodes: Vec<Node> = (0..grammar.names.len()).map(|_| Node::Choice(Vec::new())).collect();
        let first_terminal = nodes.len();
        nodes.extend(automaton::spelled(grammar).into_iter().chain([Vec::new()]).map(Node::Text));
        let empty = nodes.len() - 1;
        for rule in &grammar.rules {
            let symbols = rule.rhs.iter().rev().map(|symbol| match symbol {
                Symbol::Terminal(terminal) => first_terminal + terminal.index(),
                Symbol::Nt(nt) => nt.index(),
            });
            let whole = symbols.reduce(|right, left| {
                nodes.push(Node::Pair(left, right));
                nodes.len() - 1
            });
            if let Node::Choice(choices) = &mut nodes[rule.lhs] {
                choices.push(whole.unwrap_or(empty));
            }
        }
        let successors = nodes.iter().map(Node::children).collect_vec();
        let start = grammar.start.index();
        let shortest = shortest_strings(&nodes, &successors);
        let context = shortest_contexts(&nodes, &shortest, start);
        Self {
            strings: vec![Vec::new(); nodes.len()],
            components: Components::of(&successors),
            nodes,
            start,
            context,
            shortest,
        }
    }

    fn at(&self, node: usize, length: usize) -> State {
        let strings = &self.strings[node];
        strings.binary_search_by_key(&length, |entry| entry.0).map_or(Automata::nothing(), |at| strings[at].1)
    }

    pub fn round(&mut self, round: usize, automata: &mut Automata) -> Result<State> {
        self.extend(|tables, node| round.checked_sub(tables.context[node]), automata)?;
        Ok(self.at(self.start, round))
    }

    /// Works out one more length for each node. All shorter parts that those need must be known.
    fn extend(&mut self, length: impl Fn(&Self, usize) -> Option<usize>, automata: &mut Automata) -> Result<()> {
        automata.spend(1 + self.nodes.len() / NODES_PER_STEP)?;
        for rank in 0..self.components.members.len() {
            let mut changed = true;
            while std::mem::take(&mut changed) {
                for &node in &self.components.members[rank] {
                    let Some(length) = length(self, node) else { continue };
                    let strings = self.work_out(node, length, automata)?;
                    if strings != self.at(node, length) {
                        self.strings[node].pop_if(|last| last.0 == length);
                        self.strings[node].push((length, strings));
                        changed = self.components.cyclic[rank];
                    }
                }
            }
        }
        Ok(())
    }

    fn work_out(&self, node: usize, length: usize, automata: &mut Automata) -> Result<State> {
        match self.nodes[node] {
            Node::Text(ref labels) if labels.len() == length => automata.prefixed(labels, Automata::epsilon()),
            Node::Text(_) => Ok(Automata::nothing()),
            Node::Choice(ref choices) => automata.union(choices.iter().map(|&choice| self.at(choice, length))),
            Node::Pair(left, right) => {
                let left_is_sparser = self.strings[left].len() <= self.strings[right].len();
                let sparser = &self.strings[if left_is_sparser { left } else { right }];
                automata.spend(sparser.len() / SPLITS_PER_STEP)?;
                let mut splits = Vec::new();
                for &(own, _) in sparser.iter().take_while(|entry| entry.0 <= length) {
                    let left_length = if left_is_sparser { own } else { length - own };
                    splits
                        .push(automata.concatenate(self.at(left, left_length), self.at(right, length - left_length))?);
                }
                automata.union(splits)
            }
        }
    }
}

/// The length of each node's shortest string, by Knuth's form of Dijkstra's algorithm.
fn shortest_strings(nodes: &[Node], successors: &[Vec<usize>]) -> Vec<usize> {
    let parents = graph::reversed(successors);
    let mut shortest = vec![usize::MAX; nodes.len()];
    let texts = nodes.iter().enumerate().filter_map(|(node, kind)| match kind {
        Node::Text(labels) => Some(Reverse((labels.len(), node))),
        _ => None,
    });
    let mut queue: BinaryHeap<_> = texts.collect();
    while let Some(Reverse((length, node))) = queue.pop() {
        if length < shortest[node] {
            shortest[node] = length;
            queue.extend(parents[node].iter().map(|&parent| match nodes[parent] {
                Node::Pair(left, right) => Reverse((shortest[left].saturating_add(shortest[right]), parent)),
                _ => Reverse((length, parent)),
            }));
        }
    }
    shortest
}

fn shortest_contexts(nodes: &[Node], shortest: &[usize], start: usize) -> Vec<usize> {
    let mut context = vec![usize::MAX; nodes.len()];
    let mut queue = BinaryHeap::from([Reverse((0_usize, start))]);
    while let Some(Reverse((length, node))) = queue.pop() {
        if length < context[node] {
            context[node] = length;
            match nodes[node] {
                Node::Pair(left, right) => queue.extend(
                    [(left, right), (right, left)]
                        .map(|(child, other)| Reverse((length.saturating_add(shortest[other]), child))),
                ),
                ref other => queue.extend(other.children().into_iter().map(|child| Reverse((length, child)))),
            }
        }
    }
    context
}
