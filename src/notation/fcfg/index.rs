//! Finds the phrases that may fit a category, without trying each.
//!
//! A phrase clashes with a category if some path of features leads to different atoms in the two. So the phrases of
//! one name are filed by their atom at a path, the first time that a category asks for that path:
//!
//! ```text
//! N[AGR=[NUM=sg]]    looks at    N by AGR.NUM:    sg: 0, 3    pl: 1, 4    open: 2        and tries 0, 2, 3
//! ```

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::{Graph, Name, Node, NodeId, TYPE};
use crate::model::ids::OrderedSet;

/// Deeper atoms are left to unification, so that listing the paths of a category takes linear time.
const LONGEST_PATH: usize = 8;

/// The phrases of one name, by their atom at one path.
#[derive(Default)]
struct Column {
    filed: usize,
    /// Under `None` are those that have no atom there.
    by_atom: FxHashMap<Option<Name>, Vec<usize>>,
}

/// Phrases in the order in which they were found.
#[derive(Default)]
pub(super) struct Shelf {
    phrases: Vec<usize>,
    columns: FxHashMap<Vec<Name>, Column>,
}

impl Column {
    fn with(&self, atom: Option<Name>) -> &[usize] {
        self.by_atom.get(&atom).map_or(&[], Vec::as_slice)
    }
}

impl Shelf {
    pub fn push(&mut self, phrase: usize) {
        self.phrases.push(phrase);
    }

    /// The phrases that agree with the one of `atoms` that leaves the fewest, in order. Filing adds to `work`.
    pub fn candidates(&mut self, atoms: &[(Vec<Name>, Name)], all: &OrderedSet<Graph>, work: &mut usize) -> Vec<usize> {
        for (path, _) in atoms {
            let column = self.columns.entry(path.clone()).or_default();
            for &phrase in &self.phrases[column.filed..] {
                column.by_atom.entry(atom_at(&all[phrase], path)).or_default().push(phrase);
                *work += 1;
            }
            column.filed = self.phrases.len();
        }
        let lists = atoms.iter().map(|(path, atom)| [Some(*atom), None].map(|key| self.columns[path].with(key)));
        match lists.min_by_key(|[equal, open]| equal.len() + open.len()) {
            Some([equal, open]) => equal.iter().merge(open).copied().collect(),
            None => self.phrases.clone(),
        }
    }
}

/// The atoms below a node of a normal graph, each with a path to it. The category's own name is left out.
pub(super) fn atoms(graph: &Graph, root: NodeId) -> Vec<(Vec<Name>, Name)> {
    let (mut atoms, mut seen, mut todo) = (Vec::new(), FxHashSet::from_iter([root]), vec![(Vec::new(), root)]);
    while let Some((path, node)) = todo.pop() {
        for (name, value) in graph.features(node).filter(|&(name, _)| name != TYPE || !path.is_empty()) {
            let longer = [&path[..], &[name]].concat();
            match graph.nodes[value] {
                Node::Atom(atom) => atoms.push((longer, atom)),
                _ if longer.len() < LONGEST_PATH && seen.insert(value) => todo.push((longer, value)),
                _ => {}
            }
        }
    }
    atoms
}

fn atom_at(phrase: &Graph, path: &[Name]) -> Option<Name> {
    let step = |node: NodeId, name| match &phrase.nodes[node] {
        Node::Features(features) => features.get(name).copied(),
        _ => None,
    };
    if let Node::Atom(atom) = phrase.nodes[path.iter().try_fold(phrase.roots[0], step)?] { Some(atom) } else { None }
}
