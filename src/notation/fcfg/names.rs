//! Names a category by its values: `NP[CASE=nom, AGR=[NUM=pl], -WH]/PP` is `NP_nom_pl_WH0_gap_PP`.

use super::structure::{FALSE, Graph, Name, Node, NodeId, SLASH, TYPE};
use crate::model::ids::OrderedSet;

/// A name lists no more values than this.
const MOST_PARTS: usize = 12;

pub(super) fn of(graph: &Graph, root: NodeId, names: &OrderedSet<String>) -> String {
    let mut parts = Vec::new();
    let mut todo: Vec<(Name, NodeId)> = vec![(TYPE, root)];
    for _ in 0..MOST_PARTS * MOST_PARTS {
        let Some((feature, node)) = todo.pop().filter(|_| parts.len() < MOST_PARTS) else { break };
        match graph.nodes[node] {
            Node::Atom(FALSE) if feature == SLASH => {}
            Node::Atom(value) if names[value].parse::<i64>().is_ok() && feature != TYPE => {
                parts.push(format!("{}{}", names[feature], names[value]));
            }
            Node::Atom(value) => parts.push(names[value].clone()),
            _ => {
                parts.extend((feature == SLASH).then(|| "gap".to_owned()));
                let mut features: Vec<_> = graph.features(node).collect();
                features.sort_by_key(|&(name, _)| (name != SLASH, std::cmp::Reverse(name)));
                todo.extend(features);
            }
        }
    }
    let name =
        parts.join("_").replace(|letter: char| letter.is_ascii_punctuation() && letter != '-' || letter == ' ', "_");
    if name.is_empty() { "Phrase".to_owned() } else { name }
}
