//! Finite relations between strings and vectors, as edge-valued decision diagrams in one shared table.
//!
//! A string's values are the weights on its path, added to each final weight where it ends. Every node
//! is shifted so that the least value of its first string is zero, and the shift goes on the edge into
//! it. So each relation has one form, and two are equal exactly if they are the same [`Edge`].
//!
//! ```text
//! "ab" => 41, "ac" => 42        41 -> ( a/0 ) -> ( b/0, c/1 ) -> end
//! ```
//!
//! A step costs about one node. `None` means that the work or the depth is used up.

use std::cmp::Ordering;
use std::collections::VecDeque;

use itertools::{EitherOrBoth, Itertools};
use num_bigint::BigInt;
use num_traits::Zero;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::language::automaton::Label;
use crate::model::budget::Budget;
use crate::model::ids::OrderedSet;

/// The operations recurse as deep as a string is long, so longer strings are left to other methods.
const DEEPEST: usize = 600;

/// Coordinates with their values, sorted, and none zero.
pub(super) type Vector = Vec<(u32, BigInt)>;

/// A vector, by its place in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Weight(u32);

const ZERO: Weight = Weight(0);

/// A relation: that of a node, with a weight added to every value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Edge {
    weight: Weight,
    node: u32,
}

/// The empty relation, and that of the empty string with zero.
const NOTHING: Edge = Edge { weight: ZERO, node: 0 };
pub(super) const EMPTY_STRING: Edge = Edge { weight: ZERO, node: 1 };

type Edges = SmallVec<[Edge; 4]>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Node {
    /// The values of the empty string, rising.
    finals: SmallVec<[Weight; 2]>,
    /// By rising label.
    arcs: SmallVec<[(Label, Edge); 2]>,
}

pub(super) struct Diagrams {
    vectors: OrderedSet<Vector>,
    /// By two weights, and whether the second is taken away.
    sums: FxHashMap<(Weight, Weight, bool), Weight>,
    nodes: OrderedSet<Node>,
    unions: FxHashMap<Edges, Edge>,
    concatenations: FxHashMap<(u32, u32), Edge>,
    work_left: usize,
    depth: usize,
    budget: Budget,
}

impl Diagrams {
    pub fn new(work: usize, budget: &Budget) -> Self {
        Self {
            vectors: OrderedSet::from_iter([Vector::new()]),
            sums: FxHashMap::default(),
            nodes: OrderedSet::from_iter([Node::default(), Node { finals: smallvec![ZERO], ..Node::default() }]),
            unions: FxHashMap::default(),
            concatenations: FxHashMap::default(),
            work_left: work,
            depth: 0,
            budget: budget.clone(),
        }
    }

    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.work_left = self.work_left.checked_sub(work)?;
        self.budget.check_stop().ok()
    }

    /// Must be paired with [`leave`](Self::leave) around each step that recurses.
    pub fn enter(&mut self) -> Option<()> {
        self.depth += 1;
        if self.depth < DEEPEST { self.spend(1) } else { None }
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    fn weight(&mut self, vector: Vector) -> Weight {
        self.work_left =
            self.work_left.saturating_sub(vector.iter().map(|(_, value)| 1 + value.bits() as usize / 64).sum());
        Weight(self.vectors.insert_full(vector).0 as u32)
    }

    fn combine(&mut self, first: Weight, second: Weight, subtract: bool) -> Weight {
        match (first, second, subtract) {
            (_, ZERO, _) => return first,
            (ZERO, _, false) => return second,
            (_, _, true) if first == second => return ZERO,
            _ => {}
        }
        if let Some(&known) = self.sums.get(&(first, second, subtract)) {
            return known;
        }
        let sums =
            self.paired(first, second).map(|(coordinate, a, b)| (coordinate, if subtract { a - b } else { a + b }));
        let sum = self.weight(sums.filter(|(_, value)| !value.is_zero()).collect());
        self.sums.insert((first, second, subtract), sum);
        sum
    }

    /// Each coordinate of either vector, with both its values.
    fn paired(&self, first: Weight, second: Weight) -> impl Iterator<Item = (u32, &BigInt, &BigInt)> {
        static ABSENT: BigInt = BigInt::ZERO;
        let [first, second] = [first, second].map(|weight| self.vectors[weight.0 as usize].iter());
        first.merge_join_by(second, |a, b| a.0.cmp(&b.0)).map(|pair| match pair {
            EitherOrBoth::Both(a, b) => (a.0, &a.1, &b.1),
            EitherOrBoth::Left(a) => (a.0, &a.1, &ABSENT),
            EitherOrBoth::Right(b) => (b.0, &ABSENT, &b.1),
        })
    }

    /// The lexicographic order, which a shift of both sides keeps.
    fn order(&self, first: Weight, second: Weight) -> Ordering {
        self.paired(first, second).map(|(_, a, b)| a.cmp(b)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn moved(&mut self, edge: Edge, by: Weight) -> Edge {
        if edge == NOTHING { edge } else { Edge { weight: self.combine(edge.weight, by, false), ..edge } }
    }

    /// The relation with `vector` added to every value.
    pub fn shifted(&mut self, edge: Edge, vector: Vector) -> Edge {
        let by = self.weight(vector);
        self.moved(edge, by)
    }

    fn edge(&mut self, mut node: Node) -> Option<Edge> {
        self.spend(1 + node.finals.len() + node.arcs.len())?;
        node.finals.sort_by(|&a, &b| self.order(a, b));
        node.finals.dedup();
        let Some(least) = node.finals.first().or(node.arcs.first().map(|arc| &arc.1.weight)).copied() else {
            return Some(NOTHING);
        };
        for weight in node.finals.iter_mut().chain(node.arcs.iter_mut().map(|arc| &mut arc.1.weight)) {
            *weight = self.combine(*weight, least, true);
        }
        Some(Edge { weight: least, node: self.nodes.insert_full(node).0 as u32 })
    }

    /// The node of an edge, with the edge's weight added to all its own.
    fn opened(&mut self, edge: Edge) -> Node {
        let mut node = self.nodes[edge.node as usize].clone();
        for weight in node.finals.iter_mut().chain(node.arcs.iter_mut().map(|arc| &mut arc.1.weight)) {
            *weight = self.combine(*weight, edge.weight, false);
        }
        node
    }

    /// `label`, then any string of `tail`.
    pub fn prefixed(&mut self, label: Label, tail: Edge) -> Option<Edge> {
        if tail == NOTHING {
            return Some(tail);
        }
        self.edge(Node { finals: SmallVec::new(), arcs: smallvec![(label, tail)] })
    }

    pub fn union(&mut self, operands: impl IntoIterator<Item = Edge>) -> Option<Edge> {
        let mut operands: Edges = operands.into_iter().filter(|&edge| edge != NOTHING).collect();
        operands.sort_by(|a, b| a.node.cmp(&b.node).then_with(|| self.order(a.weight, b.weight)));
        operands.dedup();
        let [Edge { weight: shift, .. }, _, ..] = operands[..] else {
            return Some(operands.first().copied().unwrap_or(NOTHING));
        };
        for operand in &mut operands {
            operand.weight = self.combine(operand.weight, shift, true);
        }
        if let Some(&known) = self.unions.get(&operands) {
            return Some(self.moved(known, shift));
        }
        self.enter()?;
        let (mut node, mut all) = (Node::default(), Vec::new());
        for &operand in &operands {
            let opened = self.opened(operand);
            node.finals.extend(opened.finals);
            all.extend(opened.arcs);
        }
        self.spend(all.len())?;
        all.sort_by_key(|arc| arc.0);
        for same_label in all.chunk_by(|a, b| a.0 == b.0) {
            node.arcs.push((same_label[0].0, self.union(same_label.iter().map(|arc| arc.1).collect::<Edges>())?));
        }
        self.leave();
        let edge = self.edge(node)?;
        self.unions.insert(operands, edge);
        Some(self.moved(edge, shift))
    }

    /// Each string of `front` before each of `back`, with their values added.
    pub fn concatenate(&mut self, front: Edge, back: Edge) -> Option<Edge> {
        if front == NOTHING || back == NOTHING {
            return Some(NOTHING);
        }
        let shift = self.combine(front.weight, back.weight, false);
        if front.node == EMPTY_STRING.node || back.node == EMPTY_STRING.node {
            return Some(Edge { weight: shift, node: front.node.max(back.node) });
        }
        if let Some(&known) = self.concatenations.get(&(front.node, back.node)) {
            return Some(self.moved(known, shift));
        }
        self.enter()?;
        let Node { finals, mut arcs } = self.nodes[front.node as usize].clone();
        for arc in &mut arcs {
            arc.1 = self.concatenate(arc.1, Edge { weight: ZERO, ..back })?;
        }
        let longer = self.edge(Node { finals: SmallVec::new(), arcs })?;
        let edge = self.union(finals.into_iter().map(|weight| Edge { weight, ..back }).chain([longer]))?;
        self.leave();
        self.concatenations.insert((front.node, back.node), edge);
        Some(self.moved(edge, shift))
    }

    /// Takes `labels` off the front of each string but the empty one.
    pub fn without_leading(&mut self, labels: &[Label], edge: Edge) -> Option<Edge> {
        let finals = self.opened(edge).finals;
        let rest = labels.iter().fold(edge, |edge, &label| step(&self.opened(edge), label));
        let empty = self.edge(Node { finals, arcs: SmallVec::new() })?;
        self.union([rest, empty])
    }

    /// A shortest string whose values differ between two relations that are not the same.
    pub fn shortest_difference(&mut self, first: Edge, second: Edge) -> Option<Vec<Label>> {
        type Pair = (Edge, Edge);
        let mut came_from: FxHashMap<Pair, (Pair, Label)> = FxHashMap::default();
        let mut queue = VecDeque::from([(first, second)]);
        while let Some(pair) = queue.pop_front() {
            let (ours, theirs) = (self.opened(pair.0), self.opened(pair.1));
            if ours.finals != theirs.finals {
                let path = std::iter::successors(came_from.get(&pair), |(before, _)| came_from.get(before));
                return Some(path.map(|&(_, label)| label).collect_vec().into_iter().rev().collect());
            }
            self.spend(1 + ours.arcs.len())?;
            for label in ours.arcs.iter().map(|arc| arc.0).merge(theirs.arcs.iter().map(|arc| arc.0)).dedup() {
                // Only the difference between the two weights counts from here on.
                let (a, b) = (step(&ours, label), step(&theirs, label));
                let next = (Edge { weight: self.combine(a.weight, b.weight, true), ..a }, Edge { weight: ZERO, ..b });
                if next.0 != next.1 && !came_from.contains_key(&next) {
                    came_from.insert(next, (pair, label));
                    queue.push_back(next);
                }
            }
        }
        None
    }
}

fn step(node: &Node, label: Label) -> Edge {
    node.arcs.iter().find(|arc| arc.0 == label).map_or(NOTHING, |arc| arc.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn relation(diagrams: &mut Diagrams, pairs: &[(&str, i32)]) -> Edge {
        let mut one = |&(text, value): &(&str, i32)| {
            let path = text.chars().rev().try_fold(EMPTY_STRING, |tail, letter| diagrams.prefixed(letter.into(), tail));
            diagrams.shifted(path.unwrap(), Vec::from_iter((value != 0).then(|| (0, value.into()))))
        };
        let edges = pairs.iter().map(&mut one).collect_vec();
        diagrams.union(edges).unwrap()
    }

    #[test]
    fn a_relation_has_one_form_however_it_is_built() {
        let diagrams = &mut Diagrams::new(10_000, &Budget::default());
        let (front, back) = (relation(diagrams, &[("", 10), ("a", 20)]), relation(diagrams, &[("a", 1), ("aa", 2)]));
        let listed = relation(diagrams, &[("aaa", 22), ("aa", 21), ("a", 11), ("aa", 12)]);
        assert_eq!(diagrams.concatenate(front, back), Some(listed));
    }

    #[test]
    fn a_second_value_of_one_string_is_a_difference() {
        let diagrams = &mut Diagrams::new(10_000, &Budget::default());
        let (one, two) =
            (relation(diagrams, &[("a", 1), ("bc", 2)]), relation(diagrams, &[("a", 1), ("bc", 2), ("bc", 3)]));
        assert_eq!(diagrams.shortest_difference(one, two), Some(vec!['b'.into(), 'c'.into()]));
    }
}
