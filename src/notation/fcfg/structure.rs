//! Feature structures as graphs, and their unification by union-find.
//!
//! A variable is a node that several features share, so what one of them learns, all have:
//!
//! ```text
//! NP[AGR=?a] -> Det[AGR=?a] N[AGR=?a]      with Det[AGR=[NUM=sg]] and N[AGR=[PER=3]]      NP[AGR=[NUM=sg, PER=3]]
//! ```

use std::collections::BTreeMap;

use crate::model::ids::OrderedSet;

/// The name of a feature, or an atomic value, by its place among a grammar's names.
pub(super) type Name = usize;
pub(super) type NodeId = usize;

/// The first names of every grammar: the features that hold a category's name and its gap, and the two truth values.
pub(super) const BUILT_IN: [&str; 4] = ["*type*", "*slash*", "0", "1"];
pub(super) const TYPE: Name = 0;
pub(super) const SLASH: Name = 1;
pub(super) const FALSE: Name = 2;
pub(super) const TRUE: Name = 3;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Unbound,
    Atom(Name),
    Features(BTreeMap<Name, NodeId>),
    /// It was unified with this node.
    Same(NodeId),
}

/// Some structures that may share nodes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
}

impl Graph {
    pub fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn find(&self, mut node: NodeId) -> NodeId {
        while let Node::Same(other) = self.nodes[node] {
            node = other;
        }
        node
    }

    /// The features of a node, each with its value.
    pub fn features(&self, node: NodeId) -> impl Iterator<Item = (Name, NodeId)> {
        let features = if let Node::Features(features) = &self.nodes[self.find(node)] { Some(features) } else { None };
        features.into_iter().flatten().map(|(&name, &value)| (name, self.find(value)))
    }

    /// The name of the category at a node, unless that is a variable.
    pub fn category(&self, node: NodeId) -> Option<Name> {
        let (_, value) = self.features(node).find(|&(name, _)| name == TYPE)?;
        if let Node::Atom(name) = self.nodes[value] { Some(name) } else { None }
    }

    /// After `false` the graph is spoilt.
    pub fn unify(&mut self, first: NodeId, second: NodeId) -> bool {
        let mut pairs = vec![(first, second)];
        while let Some((first, second)) = pairs.pop() {
            let (first, second) = (self.find(first), self.find(second));
            if first == second {
                continue;
            }
            match (std::mem::replace(&mut self.nodes[second], Node::Same(first)), &mut self.nodes[first]) {
                (Node::Unbound, _) => {}
                (theirs, ours @ Node::Unbound) => *ours = theirs,
                (Node::Features(theirs), Node::Features(ours)) => {
                    pairs.extend(theirs.into_iter().map(|(name, value)| (*ours.entry(name).or_insert(value), value)));
                }
                (theirs, ours) if theirs == *ours => {}
                _ => return false,
            }
        }
        true
    }

    /// What is left once the last root is unified with the one root of `phrase`.
    pub fn filled(&self, phrase: &Self) -> Option<Self> {
        let (mut graph, shift) = (self.clone(), self.nodes.len());
        graph.nodes.extend(phrase.nodes.iter().map(|node| node.renumbered(|old| old + shift)));
        let slot = graph.roots.pop()?;
        graph.unify(slot, phrase.roots[0] + shift).then(|| graph.normal(&graph.roots))
    }

    /// What these nodes reach, numbered breadth first, so that equal structures are equal graphs.
    pub fn normal(&self, roots: &[NodeId]) -> Self {
        // It makes no difference whether an atom is shared.
        let mut order: OrderedSet<Result<NodeId, Name>> = OrderedSet::default();
        let key = |node: NodeId| {
            if let Node::Atom(name) = self.nodes[self.find(node)] { Err(name) } else { Ok(self.find(node)) }
        };
        let roots = roots.iter().map(|&root| order.insert_full(key(root)).0).collect();
        let mut nodes = Vec::new();
        while let Some(&next) = order.get_index(nodes.len()) {
            nodes.push(
                next.map_or_else(Node::Atom, |node| self.nodes[node].renumbered(|old| order.insert_full(key(old)).0)),
            );
        }
        Self { nodes, roots }
    }

    /// The most features on the way from a root to a node. The graph must be [normal](Self::normal).
    pub fn depth(&self) -> usize {
        let mut depths = vec![0; self.nodes.len()];
        for node in 0..self.nodes.len() {
            for (_, value) in self.features(node).filter(|&(_, value)| value > node) {
                depths[value] = depths[value].max(depths[node] + 1);
            }
        }
        depths.into_iter().max().unwrap_or(0)
    }
}

impl Node {
    fn renumbered(&self, mut number: impl FnMut(NodeId) -> NodeId) -> Self {
        match self {
            Self::Features(features) => {
                Self::Features(features.iter().map(|(&name, &value)| (name, number(value))).collect())
            }
            Self::Same(other) => Self::Same(number(*other)),
            other => other.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn features<const N: usize>(pairs: [(Name, NodeId); N]) -> Node {
        Node::Features(pairs.into())
    }

    #[test]
    fn a_shared_value_gathers_what_each_side_knows() {
        let rule = Graph {
            nodes: vec![features([(5, 1)]), Node::Unbound, features([(6, 1)]), features([(6, 1)])],
            roots: vec![0, 2, 3],
        };
        let phrase = |feature, atom| Graph {
            nodes: vec![features([(6, 1)]), features([(feature, 2)]), Node::Atom(atom)],
            roots: vec![0],
        };
        let half = rule.filled(&phrase(7, 10)).unwrap();
        assert_eq!(half.filled(&phrase(7, 11)), None);
        let whole = half.filled(&phrase(8, 11)).unwrap();
        assert_eq!(whole.nodes, [features([(5, 1)]), features([(7, 2), (8, 3)]), Node::Atom(10), Node::Atom(11)]);
        assert_eq!(whole.depth(), 2);
    }
}
