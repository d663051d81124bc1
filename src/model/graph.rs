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
pub(crate) fn cycle_cuts(successors: &[Vec<usize>], root: usize) -> Vec<bool> {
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
