//! Unrolls a rule set over a range: one non-terminal for each rule set and set of numbers.
//!
//! ```text
//! 100: << hundred[ >>];      N_100_999 -> N_1_9 " hundred"             => 100*$1
//!                                       | N_1_9 " hundred" " " N_1_99  => 100*$1 + $2
//! ```
//!
//! Where two substitutions read the same digits, they are not independent. Then one of them stays
//! a non-terminal, and the numbers are grouped by what the others say.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::numbers::{self, Numbers, Run};
use super::spell::{Speller, Target, faulty};
use super::syntax::{Operand, Piece};
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::grammar::{Grammar, Rule, Symbol, simplify};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet};
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;

const SOFT_HYPHEN: char = '\u{ad}';
/// Text of this many bytes counts as one number that is looked at.
const LONG_TEXT: usize = 256;

struct Unroller<'a> {
    speller: &'a Speller,
    grammar: Grammar,
    /// What each non-terminal spells.
    goals: OrderedSet<(Target, Numbers)>,
    /// Numbers that were looked at one by one.
    listed: u64,
    limits: Limits,
}

/// The rule being unrolled, and the non-terminal that gets the results.
#[derive(Clone, Copy)]
struct Site {
    lhs: Nt,
    set: usize,
    index: usize,
}

pub(super) fn unroll(speller: &Speller, set: usize, low: u64, high: u64, limits: Limits) -> Result<Grammar> {
    let mut unroller =
        Unroller { speller, grammar: Grammar::default(), goals: OrderedSet::default(), listed: 0, limits };
    unroller.goal(Target { set, rule: None }, Numbers::between(low, high));
    let mut next = 0;
    while let Some((target, numbers)) = unroller.goals.get_index(next).cloned() {
        unroller.expand(Nt::new(next), target, &numbers)?;
        next += 1;
    }
    let mut grammar = unroller.grammar;
    check_derivations(&grammar, high - low + 1)?;
    simplify::inline_lone_rules(&mut grammar, |rule| rule.slots().count() == 0 || rule.linked(true).is_some())?;
    link_subsets(&mut grammar);
    Ok(grammar)
}

impl Unroller<'_> {
    fn goal(&mut self, target: Target, numbers: Numbers) -> Symbol {
        let name = self.speller.sets[target.set]
            .name
            .trim_start_matches('%')
            .trim_start_matches("spellout-")
            .replace('-', "_");
        let ends = numbers.runs().first().zip(numbers.runs().last()).map(|(first, last)| [first.0, last.1]);
        let (index, is_new) = self.goals.insert_full((target, numbers));
        if is_new {
            self.grammar.names.fresh(&format!("{name}_{}", ends.into_iter().flatten().dedup().join("_")));
        }
        Symbol::Nt(Nt::new(index))
    }

    fn list(&mut self, count: u64) -> Result<()> {
        self.listed = self.listed.saturating_add(count);
        self.limits
            .check(Limit::Rules, usize::try_from(self.listed / 2).unwrap_or(usize::MAX).max(self.grammar.rules.len()))
    }

    fn expand(&mut self, lhs: Nt, Target { set, rule }: Target, numbers: &Numbers) -> Result<()> {
        let rules = &self.speller.sets[set].rules;
        // What each rule spells: plain numbers, and pairs of quotients and remainders.
        let mut shares: BTreeMap<usize, (Vec<Run>, Vec<_>)> = BTreeMap::new();
        if let Some(index) = rule {
            shares.entry(index).or_default().0.extend(numbers.runs());
        } else if let Some(least) =
            numbers.iter().next().filter(|&least| rules.first().is_none_or(|first| least < first.base))
        {
            return Err(self.speller.no_rule(set, least));
        }
        self.list((rules.len() * numbers.runs().len()) as u64 / 64)?;
        for (index, own) in rules.iter().enumerate().filter(|_| rule.is_none()) {
            let Some(last) = rules.get(index + 1).map_or(Some(u64::MAX), |next| next.base.checked_sub(1)) else {
                continue;
            };
            let share = numbers.within(own.base, last);
            if !own.rolls_back() {
                shares.entry(index).or_default().0.extend(share.runs());
                continue;
            }
            for (quotients, remainders) in share.divided(own.divisor) {
                shares.entry(index).or_default().1.push((quotients.clone(), remainders.within(1, u64::MAX)));
                if remainders.iter().next() == Some(0) {
                    let previous = index.checked_sub(1).ok_or_else(|| {
                        faulty(own, "this rule leaves round numbers to the rule before it, and there is none")
                    })?;
                    let (plain, pairs) = shares.entry(previous).or_default();
                    if rules[previous].divisor == own.divisor {
                        pairs.push((quotients, Numbers::between(0, 0)));
                    } else {
                        self.list(quotients.count())?;
                        plain.extend(quotients.iter().map(|quotient| (quotient * own.divisor, quotient * own.divisor)));
                    }
                }
            }
        }
        for (index, (plain, pairs)) in shares {
            self.apply(Site { lhs, set, index }, plain, pairs)?;
        }
        Ok(())
    }

    fn apply(&mut self, site: Site, mut plain: Vec<Run>, pairs: Vec<(Numbers, Numbers)>) -> Result<()> {
        let rule = &self.speller.sets[site.set].rules[site.index];
        let [quotient, remainder, same] =
            [Operand::Quotient, Operand::Remainder, Operand::Same].map(|operand| rule.substitutions(operand));
        if same == 0 && quotient <= 1 && remainder <= 1 {
            let pairs = numbers::merged(Numbers::from_runs(plain).divided(rule.divisor).into_iter().chain(pairs));
            return pairs.iter().try_for_each(|(quotients, remainders)| self.independent(site, quotients, remainders));
        }
        for (quotients, remainders) in pairs {
            self.list(quotients.count().saturating_mul(remainders.runs().len() as u64))?;
            let runs = itertools::iproduct!(quotients.iter(), remainders.runs());
            plain.extend(
                runs.map(|(quotient, (low, high))| (quotient * rule.divisor + low, quotient * rule.divisor + high)),
            );
        }
        let numbers = Numbers::from_runs(plain);
        if numbers.is_empty() { Ok(()) } else { self.entangled(site, &numbers) }
    }

    fn texts(&mut self, text: &str, rhs: &mut Vec<Symbol>) -> Result<()> {
        let morphemes = text.split(SOFT_HYPHEN).filter(|morpheme| !morpheme.is_empty());
        rhs.extend(morphemes.map(|morpheme| Symbol::Terminal(self.grammar.terminals.intern(morpheme))));
        self.list((text.len() / LONG_TEXT) as u64)
    }

    /// A rule that spells the quotient and the remainder at most once each.
    fn independent(&mut self, Site { lhs, set, index }: Site, quotients: &Numbers, remainders: &Numbers) -> Result<()> {
        let speller = self.speller;
        let rule = &speller.sets[set].rules[index];
        // What the rule does not spell must be one number, for the meaning to be known.
        let mut parts = |numbers: &Numbers, operand| -> Result<Vec<Numbers>> {
            let by_plural =
                operand == Operand::Quotient && rule.pieces.iter().any(|piece| matches!(piece, Piece::Plural { .. }));
            let is_spelled = rule.substitutions(operand) > 0;
            if is_spelled && !by_plural {
                return Ok(vec![numbers.clone()]);
            }
            self.list(numbers.count())?;
            let mut groups: OrderedMap<(Vec<&str>, Option<u64>), Vec<Run>> = OrderedMap::default();
            for number in numbers.iter() {
                let forms = rule
                    .pieces
                    .iter()
                    .filter(|_| by_plural)
                    .map(|piece| speller.text(rule, piece, number))
                    .try_collect()?;
                groups.entry((forms, (!is_spelled).then_some(number))).or_default().push((number, number));
            }
            Ok(groups.into_values().map(Numbers::from_runs).collect())
        };
        let (quotients, remainders) = (parts(quotients, Operand::Quotient)?, parts(remainders, Operand::Remainder)?);
        for (quotients, remainders) in itertools::iproduct!(&quotients, &remainders) {
            let [least_quotient, least_remainder] = [quotients, remainders].map(|numbers| numbers.runs()[0].0);
            let (mut quotient, mut remainder) = (Term::int(least_quotient), Term::int(least_remainder));
            let (mut rhs, mut slots) = (Vec::new(), 0);
            for piece in &rule.pieces {
                self.texts(speller.text(rule, piece, least_quotient)?, &mut rhs)?;
                if let Piece::Substitution(operand, using) = piece {
                    let (value, numbers) = if *operand == Operand::Quotient {
                        (&mut quotient, quotients)
                    } else {
                        (&mut remainder, remainders)
                    };
                    rhs.push(self.goal(speller.target(set, index, using)?, numbers.clone()));
                    *value = Term::Slot(slots);
                    slots += 1;
                }
            }
            self.grammar.rules.push(Rule::new(lhs, rhs, remainder.plus(rule.divisor, &quotient)));
            self.list(1 + rule.pieces.len() as u64 / 32)?;
        }
        Ok(())
    }

    /// A rule that hands the whole number on, or spells a part of it twice.
    fn entangled(&mut self, Site { lhs, set, index }: Site, numbers: &Numbers) -> Result<()> {
        let speller = self.speller;
        let pieces = &speller.sets[set].rules[index].pieces;
        let varying = pieces.iter().filter(|piece| !matches!(piece, Piece::Text(_))).count();
        let candidates = pieces
            .iter()
            .positions(|piece| matches!(piece, Piece::Substitution(Operand::Same, _)))
            .map(Some)
            .collect_vec();
        let mut groupings = Vec::new();
        for kept in if candidates.is_empty() { vec![None] } else { candidates } {
            // With nothing else that varies, one number speaks for a whole run.
            let uniform = kept.is_some() && varying == 1;
            self.list(if uniform { 1 } else { numbers.count() })?;
            let runs =
                if uniform { numbers.runs().to_vec() } else { numbers.iter().map(|number| (number, number)).collect() };
            let mut groups: OrderedMap<(Vec<String>, Option<u64>), Vec<Run>> = OrderedMap::default();
            for run in runs {
                let text = |place| {
                    if Some(place) == kept { Ok(String::new()) } else { speller.spell_piece(set, index, place, run.0) }
                };
                let texts: Vec<String> = (0..pieces.len()).map(text).try_collect()?;
                self.list((texts.iter().map(|text| 1 + text.len()).sum::<usize>() / LONG_TEXT) as u64)?;
                groups.entry((texts, kept.is_none().then_some(run.0))).or_default().push(run);
            }
            groupings.push((kept, groups));
        }
        let (kept, groups) =
            groupings.into_iter().min_by_key(|(_, groups)| groups.len()).expect("there is a candidate");
        for ((texts, only), runs) in groups {
            let mut rhs = Vec::new();
            for (place, text) in texts.iter().enumerate() {
                self.texts(text, &mut rhs)?;
                if let (true, Piece::Substitution(_, using)) = (Some(place) == kept, &pieces[place]) {
                    rhs.push(self.goal(speller.target(set, index, using)?, Numbers::from_runs(runs.iter().copied())));
                }
            }
            self.grammar.rules.push(Rule::new(lhs, rhs, only.map_or(Term::Slot(0), Term::int)));
        }
        Ok(())
    }
}

/// Each number must have exactly one derivation. Anything else would be a wrong language.
fn check_derivations(grammar: &Grammar, numbers: u64) -> Result<()> {
    let components = Components::of(&grammar.successors());
    if let Some(nt) = components.bottom_up().find(|&nt| components.on_cycle(nt)) {
        return Err(Diagnostic::error(format!(
            "the rules call each other without end, at `{}`",
            &grammar.names[Nt::new(nt)]
        ))
        .into());
    }
    let by_lhs = grammar.by_lhs();
    let mut derivations = vec![BigUint::ZERO; grammar.names.len()];
    for nt in components.bottom_up() {
        derivations[nt] =
            by_lhs[nt].iter().map(|rule| rule.slots().map(|slot| &derivations[slot]).product::<BigUint>()).sum();
    }
    let found = &derivations[grammar.start];
    if *found == BigUint::from(numbers) {
        return Ok(());
    }
    Err(Error::new(
        ErrorKind::Inexact,
        vec![Diagnostic::error(format!("unrolling gave {found} derivations for {numbers} numbers"))],
    ))
}

/// Where a non-terminal has all the rules of a smaller one, one link replaces them.
fn link_subsets(grammar: &mut Grammar) {
    const MOST_COMPARED: usize = 2_000;
    let by_lhs = grammar.by_lhs();
    let words: Vec<FxHashSet<_>> = by_lhs.iter().map(|rules| rules.iter().map(|rule| rule.word()).collect()).collect();
    let by_size =
        (0..words.len()).filter(|&nt| words[nt].len() > 1).sorted_by_key(|&nt| std::cmp::Reverse(words[nt].len()));
    let by_size = by_size.take(MOST_COMPARED).collect_vec();
    let mut rules = Vec::new();
    for (wide, own) in by_lhs.iter().enumerate() {
        let mut left = words[wide].clone();
        for &narrow in by_size.iter().filter(|&&narrow| (words[narrow].len(), narrow) < (words[wide].len(), wide)) {
            if words[narrow].is_subset(&left) {
                left.retain(|word| !words[narrow].contains(word));
                rules.push(Rule::link(Nt::new(wide), Nt::new(narrow), true));
            }
        }
        rules.extend(own.iter().filter(|rule| left.contains(&rule.word())).map(|&rule| rule.clone()));
    }
    grammar.rules = rules;
}
