//! All derivations of one string, packed, and the meanings that they have.

use std::collections::BTreeSet;

use itertools::Itertools;
use smallvec::SmallVec;

use super::mcfg::{Mcfg, Origin};
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::graph::{self, Components};
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;

/// The most meanings that one string, or a part of it, may have.
const MAX_MEANINGS: usize = 1_000;

/// One way to build a node.
#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub production: usize,
    pub children: SmallVec<[usize; 2]>,
}

/// A node's first branch has only earlier nodes as children, so first branches make a finite tree.
#[derive(Debug)]
pub(crate) struct Forest {
    nodes: Vec<Vec<Branch>>,
    pub root: usize,
    /// The chart's number for the first node.
    base: usize,
}

impl Forest {
    pub(super) fn new(nodes: Vec<Vec<Branch>>, root: usize, base: usize) -> Self {
        Self { nodes, root, base }
    }

    pub fn first_branch(&self, node: usize) -> &Branch {
        &self.nodes[node - self.base][0]
    }

    /// The distinct meanings of the string, given the meaning of each item or rule by its index.
    pub fn meanings(&self, mcfg: &Mcfg, meanings: &[Term], limits: Limits) -> Result<Vec<Term>> {
        let mut work = 0;
        // A child that is still a non-terminal has a row that was never read, so its node is not below the root.
        let below = |branches: &Vec<Branch>| {
            branches
                .iter()
                .flat_map(|branch| &branch.children)
                .filter_map(|child| child.checked_sub(self.base))
                .collect()
        };
        let successors: Vec<Vec<usize>> = self.nodes.iter().map(below).collect();
        let needed = graph::reachable(&successors, [self.root - self.base]);
        let components = Components::of(&successors);
        // A value is one meaning, or for the front of a long rule one for each of its slots.
        let mut values: Vec<BTreeSet<Vec<Term>>> = vec![BTreeSet::new(); self.nodes.len()];
        for (members, &cyclic) in components.members.iter().zip(&components.cyclic) {
            let mut changed = needed[members[0]];
            while std::mem::take(&mut changed) {
                for &node in members {
                    let mut found = values[node].clone();
                    for branch in &self.nodes[node] {
                        let children = branch.children.iter().map(|child| &values[child - self.base]);
                        for parts in children.multi_cartesian_product() {
                            let parts = parts.into_iter().flatten().cloned().collect_vec();
                            let value = evaluate(mcfg.productions[branch.production].origin, parts, meanings)?;
                            // Meanings can double at every step, so their sizes count as chart entries.
                            work += value.iter().map(Term::size).sum::<usize>();
                            limits.check(Limit::States, work)?;
                            found.insert(value);
                            if found.len() > MAX_MEANINGS {
                                return Err(too_many());
                            }
                        }
                    }
                    changed |= cyclic && found.len() > values[node].len();
                    values[node] = found;
                }
            }
        }
        let whole = std::mem::take(&mut values[self.root - self.base]);
        Ok(whole.into_iter().flatten().filter(|meaning| !meaning.is_nothing()).collect())
    }
}

fn evaluate(origin: Origin, parts: Vec<Term>, meanings: &[Term]) -> Result<Vec<Term>> {
    Ok(match origin {
        Origin::Item(index) => vec![meanings[index].clone()],
        Origin::Merge => vec![parts[0].apply(&parts[1])?],
        Origin::Rule(index) => vec![meanings[index].substitute(|slot| parts[slot].clone())?],
        Origin::Front => parts,
    })
}

fn too_many() -> Error {
    let message = Diagnostic::error(format!("the string has more than {MAX_MEANINGS} meanings"));
    Error::new(
        ErrorKind::Limit,
        vec![message.help(
            "it is very ambiguous, or a cycle changes its meaning and adds no text; --drop-meanings avoids this",
        )],
    )
}
