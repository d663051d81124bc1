//! All derivations of one string, packed, and the meanings that they have.

use std::collections::BTreeSet;

use itertools::Itertools;
use num_bigint::BigUint;
use smallvec::SmallVec;

use super::mcfg::{Mcfg, Origin};
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, Result};
use crate::model::graph::{self, Components};
use crate::model::limits::Limit;
use crate::model::meaning::Term;

/// The most meanings that one string, or a part of it, may have.
const MAX_MEANINGS: usize = 1_000;

/// A step of a tree holds texts, and takes the memory of so many entries of the chart.
const STATES_PER_STEP: usize = 16;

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

/// One derivation of a forest, as the branch taken at each node in preorder. It turns like an odometer.
/// Nodes past its end take their first branch, so every derivation is finite even where the forest has cycles.
#[derive(Default)]
pub(crate) struct Choices {
    /// The branch taken, and the number of branches.
    made: Vec<(usize, usize)>,
    read: usize,
}

impl Choices {
    /// The branch to take at the next node in preorder.
    pub fn branch<'a>(&mut self, forest: &'a Forest, node: usize) -> &'a Branch {
        let branches = &forest.nodes[node - forest.base];
        if self.read == self.made.len() {
            self.made.push((0, branches.len()));
        }
        self.read += 1;
        &branches[self.made[self.read - 1].0]
    }

    /// Once a derivation has been read, turns to the next, and says whether there is one.
    pub fn turn(&mut self) -> bool {
        self.read = 0;
        while let Some((taken, branches)) = self.made.pop() {
            if taken + 1 < branches {
                self.made.push((taken + 1, branches));
                return true;
            }
        }
        false
    }
}

impl Forest {
    pub(super) fn new(nodes: Vec<Vec<Branch>>, root: usize, base: usize) -> Self {
        Self { nodes, root, base }
    }

    pub fn first_branch(&self, node: usize) -> &Branch {
        &self.nodes[node - self.base][0]
    }

    /// The items and operations of the derivation that `choices` picks, each after its parts.
    pub fn derivation(&self, choices: &mut Choices, mcfg: &Mcfg, budget: &Budget) -> Result<Vec<Origin>> {
        let (mut steps, mut todo) = (Vec::new(), vec![(self.root, 0, None)]);
        while let Some((node, depth, built_by)) = todo.pop() {
            budget.check(Limit::Nesting, depth)?;
            budget.check(Limit::States, steps.len() * STATES_PER_STEP)?;
            if let Some(origin) = built_by {
                steps.push(origin);
                continue;
            }
            let branch = choices.branch(self, node);
            let origin = mcfg.productions[branch.production].origin;
            if origin != Origin::Whole {
                todo.push((node, depth, Some(origin)));
            }
            todo.extend(branch.children.iter().rev().map(|&child| (child, depth + 1, None)));
        }
        Ok(steps)
    }

    fn successors(&self) -> Vec<Vec<usize>> {
        // A child that is still a non-terminal has a row that was never read, so its node is not below the root.
        let below = |branches: &Vec<Branch>| {
            branches
                .iter()
                .flat_map(|branch| &branch.children)
                .filter_map(|child| child.checked_sub(self.base))
                .collect()
        };
        self.nodes.iter().map(below).collect()
    }

    /// The number of derivations, or `None` if a cycle makes them infinitely many.
    pub fn count(&self, budget: &Budget) -> Result<Option<BigUint>> {
        let successors = self.successors();
        let needed = graph::reachable(&successors, [self.root - self.base]);
        let components = Components::of(&successors);
        if (0..needed.len()).any(|node| needed[node] && components.on_cycle(node)) {
            return Ok(None);
        }
        let (mut counts, mut work) = (vec![BigUint::ZERO; self.nodes.len()], 0);
        for node in components.bottom_up().filter(|&node| needed[node]) {
            let ways = |branch: &Branch| -> BigUint {
                branch.children.iter().map(|child| &counts[child - self.base]).product()
            };
            counts[node] = self.nodes[node].iter().map(ways).sum();
            // Empty rules can square a count at every step, so its length counts as chart entries.
            work += counts[node].bits() as usize / 8;
            budget.check(Limit::States, work)?;
        }
        Ok(Some(counts.swap_remove(self.root - self.base)))
    }

    /// The distinct meanings of the string, given the meaning of each item or rule by its index.
    pub fn meanings(&self, mcfg: &Mcfg, meanings: &[Term], budget: &Budget) -> Result<Vec<Term>> {
        let mut work = 0;
        let successors = self.successors();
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
                            budget.check(Limit::States, work)?;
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
        Origin::Merge | Origin::CovertMerge(_) | Origin::Adjunction(_) => vec![parts[0].apply(&parts[1])?],
        Origin::Rule(index) => vec![meanings[index].substitute(|slot| parts[slot].clone())?],
        Origin::Front | Origin::Whole => parts,
    })
}

fn too_many() -> Error {
    let message = Diagnostic::error(format!("the string has more than {MAX_MEANINGS} meanings"));
    Error::limit(
        message
            .help("it is very ambiguous, or a cycle changes its meaning and adds no text; --drop-meanings avoids this"),
    )
}
