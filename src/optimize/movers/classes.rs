//! Gives the non-terminals that stand in the same place of otherwise equal rules one class, which links to them.
//!
//! ```text
//! T(x y) <- Past(x), V(y)         T(x y) <- Past_etc(x), V(y)        Past_etc(x) <- Past(x)
//! T(x y) <- Present(x), V(y)                                         Past_etc(x) <- Present(x)
//! ```

use itertools::Itertools;

use crate::model::ids::{Nt, OrderedMap};
use crate::model::tuples::{TupleGrammar, TupleRule};

/// Rules with more arguments are left as they are, since each is copied once for each argument.
const MOST_ARGUMENTS: usize = 8;

/// Makes the classes that save more rules than they need links, the most saving first. Each rule takes part in one at most.
pub(super) fn gathered(source: &TupleGrammar) -> TupleGrammar {
    // A rule with one argument blanked out, and the rules that it stands for.
    let mut frames: OrderedMap<(usize, TupleRule), Vec<usize>> = OrderedMap::default();
    let candidates = source
        .rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| rule.arguments.len() <= MOST_ARGUMENTS && !rule.keeps_rows());
    for (index, rule) in candidates {
        for at in 0..rule.arguments.len() {
            let mut frame = rule.clone();
            frame.arguments[at] = Nt::default();
            frames.entry((at, frame)).or_default().push(index);
        }
    }
    let mut classes: OrderedMap<Vec<Nt>, Vec<(usize, Vec<usize>)>> = OrderedMap::default();
    for ((at, _), rules) in frames.into_iter().filter(|(_, rules)| rules.len() > 1) {
        let members = rules.iter().map(|&index| source.rules[index].arguments[at]).sorted().collect();
        classes.entry(members).or_default().push((at, rules));
    }
    let (mut grammar, widths, meanings) = (source.clone(), source.widths(), source.has_meanings());
    let mut is_replaced = vec![false; source.rules.len()];
    let mut added = Vec::new();
    for (members, uses) in
        classes.into_iter().sorted_by_key(|(members, uses)| std::cmp::Reverse((members.len() - 1) * uses.len()))
    {
        let is_free = |rules: &[usize], is_replaced: &[bool]| rules.iter().all(|&index| !is_replaced[index]);
        if (members.len() - 1) * uses.iter().filter(|(_, rules)| is_free(rules, &is_replaced)).count() < members.len() {
            continue;
        }
        let class = grammar.names.fresh(&format!("{}_etc", source.names[members[0]].trim_end_matches("_etc")));
        added.extend(members.iter().map(|&member| TupleRule::link(class, member, widths[member], meanings)));
        for (at, rules) in uses {
            if is_free(&rules, &is_replaced) {
                rules.iter().for_each(|&index| is_replaced[index] = true);
                let mut rule = source.rules[rules[0]].clone();
                rule.arguments[at] = class;
                added.push(rule);
            }
        }
    }
    let kept =
        source.rules.iter().zip(is_replaced).filter(|(_, is_replaced)| !is_replaced).map(|(rule, _)| rule.clone());
    grammar.with_rules(kept.chain(added))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar;

    #[test]
    fn a_class_is_made_only_where_it_pays() {
        let rules = |verbs: &[&str]| {
            let frames = itertools::iproduct!(["A", "B", "C"], verbs)
                .map(|(nt, verb)| format!("S(x '{verb}' y) <- {nt}(x, y)\n"));
            gathered(&grammar(&format!("{}A('a', 'a')\nB('b', 'b')\nC('c', 'c')", frames.format("")))).rules.len()
        };
        assert_eq!((rules(&["v"]), rules(&["u", "v", "w"])), (3 + 3, 3 + 3 + 3));
    }
}
