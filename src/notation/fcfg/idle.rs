//! Drops the features that cannot make a unification fail, such as `SEM`, which only gathers values.
//!
//! A feature is *idle* if on the right of every rule its value is a variable that nothing else there has, and
//! that on the left stands only in idle features. All are taken as idle until a rule shows otherwise.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::structure::{Name, Node, NodeId, SLASH, TYPE};
use super::syntax::{FeatureGrammar, Production};

impl Production {
    /// The nodes in a value, with the variables of its formulas.
    pub(super) fn inside(&self, value: NodeId) -> FxHashSet<NodeId> {
        let (mut seen, mut todo) = (FxHashSet::default(), vec![value]);
        while let Some(node) = todo.pop() {
            if seen.insert(node) {
                todo.extend(self.graph.features(node).map(|(_, value)| value));
                todo.extend(self.formulas.iter().filter(|formula| formula.0 == node).flat_map(|formula| &formula.1));
            }
        }
        seen
    }
}

/// Returns their names.
pub(super) fn drop_idle(grammar: &mut FeatureGrammar) -> Vec<String> {
    let start = &grammar.start;
    let mut needed: Vec<Name> = start.features(start.roots[0]).map(|(name, _)| name).chain([TYPE, SLASH]).collect();
    // For each feature on a left side, those that it takes values from.
    let mut sources = vec![Vec::new(); grammar.names.len()];
    for production in &grammar.productions {
        let graph = &production.graph;
        let right = graph.roots[1..].iter().flat_map(|&root| graph.features(root)).collect_vec();
        let uses = right.iter().flat_map(|&(_, value)| production.inside(value)).counts();
        needed.extend(
            right
                .iter()
                .filter(|(_, value)| graph.nodes[*value] != Node::Unbound || uses[value] > 1)
                .map(|pair| pair.0),
        );
        for (name, value) in graph.features(graph.roots[0]) {
            let inside = production.inside(value);
            sources[name].extend(right.iter().filter(|(_, value)| inside.contains(value)).map(|pair| pair.0));
            // A category that stands inside a value, its own or another's, takes all its features there.
            if graph.roots.iter().any(|root| inside.contains(root)) {
                return Vec::new();
            }
        }
    }
    let is_needed = crate::model::graph::reachable(&sources, needed);
    let mut dropped = BTreeSet::new();
    for Production { graph, .. } in &mut grammar.productions {
        for &root in &graph.roots {
            if let Node::Features(features) = &mut graph.nodes[root] {
                dropped.extend(features.keys().filter(|&&name| !is_needed[name]));
                features.retain(|&name, _| is_needed[name]);
            }
        }
    }
    dropped.into_iter().map(|name: Name| grammar.names[name].clone()).collect()
}
