//! Graph walks over dense ids. All are linear, and none recurses.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected components of a graph.
pub(crate) struct Components {
    /// Each component comes after all that it points to.
    pub members: Vec<Vec<usize>>,
    /// For each node, the place of its component in `members`.
    pub rank: Vec<usize>,
    /// For each component, whether it holds a cycle.
    pub cyclic: Vec<bool>,
}

impl Components {
    pub fn of(successors: &[Vec<usize>]) -> Self {
        let mut graph = DiGraph::<(), ()>::with_capacity(successors.len(), 0);
        for _ in successors {
            graph.add_node(());
        }
        for (from, targets) in successors.iter().enumerate() {
            for &to in targets {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let members: Vec<Vec<usize>> = petgraph::algo::kosaraju_scc(&graph)
            .into_iter()
            .map(|nodes| nodes.into_iter().map(NodeIndex::index).collect())
            .collect();
        let mut rank = vec![0; successors.len()];
        for (place, nodes) in members.iter().enumerate() {
            for &node in nodes {
                rank[node] = place;
            }
        }
        debug_assert!(
            successors.iter().zip(&rank).all(|(targets, &own)| targets.iter().all(|&to| rank[to] <= own)),
            "a component comes after all that it points to"
        );
        let cyclic = members.iter().map(|nodes| nodes.len() > 1 || successors[nodes[0]].contains(&nodes[0])).collect();
        Self { members, rank, cyclic }
    }

    pub fn on_cycle(&self, node: usize) -> bool {
        self.cyclic[self.rank[node]]
    }

    /// Every node, after those that it points to wherever cycles allow.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.members.iter().flatten().copied()
    }
}

/// Marks the nodes that `roots` reach, themselves included.
pub(crate) fn reachable(successors: &[Vec<usize>], roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
    let mut seen = vec![false; successors.len()];
    let mut stack: Vec<usize> = roots.into_iter().collect();
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            stack.extend(&successors[node]);
        }
    }
    seen
}

/// The graph with every edge turned round.
pub(crate) fn reversed(successors: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut predecessors = vec![Vec::new(); successors.len()];
    for (from, targets) in successors.iter().enumerate() {
        for &to in targets {
            predecessors[to].push(from);
        }
    }
    predecessors
}

/// Marks the least set of nodes closed under clauses "this node, if all of those".
pub(crate) fn derivable<B: IntoIterator<Item = usize>>(
    nodes: usize,
    clauses: impl IntoIterator<Item = (usize, B)>,
) -> Vec<bool> {
    let mut waiting = vec![Vec::new(); nodes];
    let mut missing = Vec::new();
    let mut ready = Vec::new();
    for (clause, (head, body)) in clauses.into_iter().enumerate() {
        let mut count = 0_usize;
        for node in body {
            waiting[node].push(clause);
            count += 1;
        }
        if count == 0 {
            ready.push(head);
        }
        missing.push((head, count));
    }
    let mut holds = vec![false; nodes];
    while let Some(node) = ready.pop() {
        if std::mem::replace(&mut holds[node], true) {
            continue;
        }
        for &clause in &waiting[node] {
            missing[clause].1 -= 1;
            if missing[clause].1 == 0 {
                ready.push(missing[clause].0);
            }
        }
    }
    holds
}

/// Marks nodes that break every cycle below `root`: the targets of a depth-first walk's back edges.
pub(crate) fn cycle_breakers(successors: &[Vec<usize>], root: usize) -> Vec<bool> {
    let mut targets = vec![false; successors.len()];
    let mut seen = vec![false; successors.len()];
    let mut open = vec![false; successors.len()];
    let mut path = vec![(root, successors[root].iter())];
    (seen[root], open[root]) = (true, true);
    while let Some((node, rest)) = path.last_mut() {
        match rest.next() {
            Some(&next) if open[next] => targets[next] = true,
            Some(&next) if !seen[next] => {
                (seen[next], open[next]) = (true, true);
                path.push((next, successors[next].iter()));
            }
            Some(_) => {}
            None => {
                open[*node] = false;
                path.pop();
            }
        }
    }
    targets
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 0 leads to the cycle of 1 and 2, and that to the loop at 3. Nothing leads to 4.
    fn graph() -> Vec<Vec<usize>> {
        vec![vec![1], vec![2], vec![1, 3], vec![3], vec![0]]
    }

    #[test]
    fn components_come_bottom_up_and_know_their_cycles() {
        let components = Components::of(&graph());
        assert_eq!(components.rank, [2, 1, 1, 0, 3]);
        assert_eq!([0, 1, 2, 3, 4].map(|node| components.on_cycle(node)), [false, true, true, true, false]);
    }

    #[test]
    fn a_walk_follows_the_direction_of_the_edges() {
        assert_eq!(reachable(&graph(), [2]), [false, true, true, true, false]);
        assert_eq!(reachable(&reversed(&graph()), [2]), [true, true, true, false, true]);
    }

    #[test]
    fn a_node_cannot_derive_itself() {
        let clauses = [(1, vec![0, 0]), (0, vec![]), (2, vec![1, 3]), (3, vec![2])];
        assert_eq!(derivable(4, clauses), [true, true, false, false]);
    }

    #[test]
    fn only_cycles_are_broken() {
        assert_eq!(cycle_breakers(&graph(), 0), [false, true, false, true, false]);
        assert_eq!(cycle_breakers(&[vec![1, 2], vec![2], vec![]], 0), [false; 3]);
    }
}
