//! Lists every string of a finite grammar with each of its meanings, bottom-up.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::limits::Limit;
use crate::model::meaning::Term;

pub(crate) type Pairs = FxHashSet<(String, Term)>;

/// The language must be finite. The pairs of each non-terminal count against the limit on rules.
pub(crate) fn pairs(grammar: &Grammar, budget: &Budget) -> Result<Pairs> {
    let (components, by_lhs) = (Components::of(&grammar.successors()), grammar.by_lhs());
    let order = components.bottom_up().collect_vec();
    let has_cycles = order.iter().any(|&nt| components.on_cycle(nt));
    // Until the end, every text has the joining text in front.
    let (mut found, mut rounds) = (vec![Pairs::default(); by_lhs.len()], 0);
    loop {
        let mut grew = false;
        for &nt in &order {
            let mut own = Pairs::default();
            for rule in &by_lhs[nt] {
                expand(grammar, rule, &found, &mut own, budget)?;
            }
            grew |= own.len() > found[nt].len();
            found[nt] = own;
        }
        if !grew || !has_cycles {
            break;
        }
        // A cycle of silent rules may give one string ever new meanings.
        rounds += 1;
        budget.check(Limit::Nesting, rounds)?;
    }
    let whole = std::mem::take(&mut found[grammar.start]).into_iter();
    Ok(whole
        .map(|(text, meaning)| (text.strip_prefix(&grammar.join).unwrap_or_default().to_owned(), meaning))
        .collect())
}

fn expand(grammar: &Grammar, rule: &Rule, found: &[Pairs], own: &mut Pairs, budget: &Budget) -> Result<()> {
    budget.check(Limit::Rules, rule.slots().map(|nt| found[nt].len()).fold(1, usize::saturating_mul))?;
    for fillers in rule.slots().map(|nt| found[nt].iter()).multi_cartesian_product() {
        let (mut text, mut rest) = (String::new(), fillers.iter());
        for symbol in &rule.rhs {
            match *symbol {
                Symbol::Terminal(terminal) => text.extend([&grammar.join, &grammar.terminals[terminal]]),
                Symbol::Nt(_) => text.extend(rest.next().map(|filler| filler.0.as_str())),
            }
        }
        own.insert((text, rule.meaning.substitute(|slot| fillers[slot].1.clone())?));
    }
    budget.check(Limit::Rules, own.len())
}
