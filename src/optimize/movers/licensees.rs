//! Gives each row that moves a licensee, and reuses licensees where the shortest-move constraint allows.
//!
//! This is register allocation by coalescing and greedy colouring. Two rows *clash* if they wait to move at the
//! same time. A row that a rule only hands up needs no item if it keeps its licensee, so such pairs are joined first.
//! A clash that is left, as between two phrases of one non-terminal, costs an item but no exactness.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::heads::Head;
use crate::model::ids::{Id, Licensee, Nt, OrderedMap, OrderedSet, ids};
use crate::model::tuples::TupleGrammar;

/// For each row of each non-terminal, its licensee, unless it is a head that stays.
pub(super) fn assign(grammar: &TupleGrammar, heads: &[Head]) -> Vec<Vec<Option<Licensee>>> {
    let widths = grammar.widths();
    let moving =
        |nt: Nt| (0..widths[nt]).filter(move |&row| heads[nt] != Head { row, moves: false }).map(move |row| (nt, row));
    let nodes: OrderedSet<(Nt, usize)> = ids(widths.len()).flat_map(moving).collect();
    let node = |nt: Nt, row: usize| nodes.get_index_of(&(nt, row));
    let mut clashes = vec![FxHashSet::default(); nodes.len()];
    let mut clash = |a: usize, b: usize| {
        clashes[a].insert(b);
        clashes[b].insert(a);
    };
    let (mut handed_up, mut better_apart) = (OrderedMap::<(usize, usize), usize>::default(), Vec::new());
    for rule in &grammar.rules {
        for together in [&[rule.lhs][..], &rule.arguments] {
            let rows =
                together.iter().unique().flat_map(|&nt| moving(nt)).filter_map(|(nt, row)| node(nt, row)).collect_vec();
            rows.iter().array_combinations().for_each(|[&a, &b]| clash(a, b));
        }
        let below = |row: usize| {
            rule.rows[row]
                .iter()
                .filter_map(|part| part.source())
                .filter_map(|(argument, row)| node(rule.arguments[argument], row))
        };
        for (row, own) in (0..rule.rows.len())
            .filter(|&row| row != heads[rule.lhs].row)
            .filter_map(|row| Some((row, node(rule.lhs, row)?)))
        {
            match below(row).next().filter(|_| rule.rows[row].len() == 1) {
                Some(same) => *handed_up.entry((own, same)).or_default() += 1,
                // The head is built last, so what it is made of still waits when this row starts to.
                None => better_apart.extend(below(heads[rule.lhs].row).map(|waiting| (own, waiting))),
            }
        }
    }
    let mut classes = UnionFind::<usize>::new(nodes.len());
    for ((a, b), _) in handed_up.into_iter().sorted_by_key(|&(_, count)| std::cmp::Reverse(count)) {
        let (a, b) = (classes.find_mut(a), classes.find_mut(b));
        if a != b && clashes[a].iter().all(|&other| classes.find_mut(other) != b) {
            classes.union(a, b);
            let (kept, gone) = if classes.find_mut(a) == a { (a, b) } else { (b, a) };
            let gone = std::mem::take(&mut clashes[gone]);
            clashes[kept].extend(gone);
        }
    }
    for (a, b) in better_apart {
        clashes[classes.find(a)].insert(b);
        clashes[classes.find(b)].insert(a);
    }
    let mut colours: Vec<Option<usize>> = vec![None; nodes.len()];
    for class in (0..nodes.len()).map(|node| classes.find(node)).unique() {
        let taken: FxHashSet<usize> = clashes[class].iter().filter_map(|&other| colours[classes.find(other)]).collect();
        colours[class] = (0..).find(|colour| !taken.contains(colour));
    }
    let licensee = |nt, row| colours[classes.find(node(nt, row)?)].map(Licensee::new);
    ids(widths.len()).map(|nt| (0..widths[nt]).map(|row| licensee(nt, row)).collect()).collect()
}
