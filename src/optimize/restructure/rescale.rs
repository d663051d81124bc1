//! Makes the meanings that the search leaves read naturally again.
//!
//! A non-terminal's meanings can be shifted or scaled, if the rules that use it undo that. The
//! search drifts among such choices, and may leave `ten => -30` under a rule that adds 40. This
//! takes the choice in which words mean what they did in the source, and few rules have a constant.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::anchors::Anchors;
use crate::model::grammar::{Grammar, Rule};
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet};
use crate::model::meaning::Term;

const SWEEPS: usize = 4;
const MOST_TRIED: usize = 24;

/// The integers that each run of terminals means in some rule of the source.
type Known = FxHashMap<String, Vec<BigInt>>;

/// A new meaning is `scale * old + shift`.
type Change = (BigInt, BigInt);

pub(crate) fn restore_meanings(grammar: &mut Grammar, source: &Grammar, anchors: &Anchors) {
    if !grammar.has_meanings() {
        return;
    }
    let mut known = Known::default();
    for rule in source.rules.iter().filter(|rule| rule.slots().next().is_none()) {
        if let Term::Int(value) = &rule.meaning {
            known.entry(source.spell(&rule.rhs)).or_default().push(value.clone());
        }
    }
    // Linked non-terminals change together, so that links stay the identity.
    let mut together = UnionFind::new(grammar.names.len());
    for (narrow, wide) in grammar.rules.iter().filter_map(|rule| Some((rule.linked(true)?, rule.lhs))) {
        together.union(narrow.index(), wide.index());
    }
    let group_of = together.into_labeling();
    let mut touching: OrderedMap<usize, OrderedSet<usize>> = OrderedMap::default();
    for (index, rule) in grammar.rules.iter().enumerate() {
        for nt in rule.slots().chain([rule.lhs]) {
            touching.entry(group_of[nt]).or_default().insert(index);
        }
    }
    for (&group, indexes) in std::iter::repeat_n(&touching, SWEEPS).flatten() {
        let rules = indexes.iter().map(|&index| &grammar.rules[index]).collect_vec();
        let view = Group { grammar, known: &known, rules, contains: &|nt| group_of[nt] == group };
        let is_fixed = |rule: &Rule| {
            anchors.is_root(rule.lhs) || !matches!(rule.meaning, Term::Int(_) | Term::Slot(_) | Term::Sum(_))
        };
        let best = if view.own().any(is_fixed) { None } else { view.best() };
        if let Some(meanings) = best {
            indexes.iter().zip(meanings).for_each(|(&index, meaning)| grammar.rules[index].meaning = meaning);
        }
    }
}

/// Linked non-terminals, with their rules and those that use them.
struct Group<'a> {
    grammar: &'a Grammar,
    known: &'a Known,
    rules: Vec<&'a Rule>,
    contains: &'a dyn Fn(Nt) -> bool,
}

fn constant(term: &Term) -> BigInt {
    term.polynomial().remove(&Vec::new()).unwrap_or_default()
}

impl Group<'_> {
    fn own(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().copied().filter(|rule| (self.contains)(rule.lhs))
    }

    fn in_source(&self, rule: &Rule) -> &[BigInt] {
        let values = rule.slots().next().is_none().then(|| self.known.get(&self.grammar.spell(&rule.rhs))).flatten();
        values.map_or(&[], Vec::as_slice)
    }

    fn best(&self) -> Option<Vec<Term>> {
        let multiples = self.rules.iter().filter(|rule| !(self.contains)(rule.lhs)).flat_map(|rule| {
            let sum = rule.meaning.polynomial();
            rule.slots()
                .positions(self.contains)
                .filter_map(move |slot| Some((sum.get(&vec![Term::Slot(slot)])?.clone(), constant(&rule.meaning))))
        });
        let multiples = multiples.collect_vec();
        let common =
            multiples.iter().fold(BigInt::zero(), |common, (multiple, _)| common.gcd(multiple)).max(BigInt::one());
        let changes = [BigInt::one(), common].into_iter().dedup().flat_map(|scale| {
            let wanted = self.own().map(|rule| {
                self.in_source(rule).first().cloned().unwrap_or_default() - constant(&rule.meaning) * &scale
            });
            let absorbed = multiples.iter().map(|(multiple, added)| added * &scale / multiple);
            let shifts = itertools::chain!([BigInt::zero()], absorbed, wanted).unique().take(MOST_TRIED);
            shifts.map(|shift| (scale.clone(), shift)).collect_vec()
        });
        let changed = changes.filter_map(|change| {
            self.rules.iter().map(|rule| self.changed(rule, &change)).collect::<Option<Vec<Term>>>()
        });
        changed.min_by_key(|meanings| {
            self.rules.iter().zip(meanings).map(|(rule, meaning)| self.oddness(rule, meaning)).sum::<usize>()
        })
    }

    fn changed(&self, rule: &Rule, (scale, shift): &Change) -> Option<Term> {
        let slots = rule.slots().map(self.contains).collect_vec();
        let own = if (self.contains)(rule.lhs) {
            Term::Int(shift.clone()).plus(scale.clone(), &rule.meaning)
        } else {
            rule.meaning.clone()
        };
        let mut sum = own.polynomial();
        for (factors, multiple) in sum.iter_mut().filter(|_| !scale.is_one()) {
            match factors[..] {
                [Term::Slot(slot)] if slots[slot] && multiple.is_multiple_of(scale) => *multiple /= scale,
                _ if factors.iter().any(|factor| factor.uses(|slot| slots[slot])) => return None,
                _ => {}
            }
        }
        let undone = |slot: usize| {
            if slots[slot] { Term::Slot(slot).plus(-1, &Term::Int(shift.clone())) } else { Term::Slot(slot) }
        };
        Term::from_polynomial(sum).substitute(undone).ok()
    }

    fn oddness(&self, rule: &Rule, meaning: &Term) -> usize {
        if let ([_, ..], Term::Int(value)) = (self.in_source(rule), meaning) {
            return if self.in_source(rule).contains(value) { 0 } else { 4 };
        }
        let mut oddness = 0;
        meaning.any(&mut |term| {
            if matches!(term, Term::Int(_) | Term::Sum(_)) {
                oddness += usize::from(!constant(term).is_zero()) + 2 * usize::from(constant(term).is_negative());
            }
            false
        });
        oddness
    }
}
