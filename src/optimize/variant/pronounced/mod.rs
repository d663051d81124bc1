//! `--variant no-empty`: every item is pronounced.
//!
//! Empty rules are inlined, and each rule gets a terminal as its head ([`heads`]). With no empty word to select
//! first, a phrase gets to the left of a lone head only by moving, so its items may be needed twice. And with no
//! links, a slot gets its words either as copies or by one copy of its own item for each class of them.
//! A local search decides which: it inlines one slot at a time, and keeps what lowers the count of items.

mod heads;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::language::merge;
use crate::language::tuples::inline;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Result};
use crate::model::grammar::simplify::inline_slot;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Category, Nt, ids};
use crate::model::lexicon::{Feature, Item, Lexicon, MOVES_LEFT};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::TupleGrammar;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::restructure::slots;
use crate::optimize::spell::assembly::{Assembly, category};
use heads::Headed;

/// The rules that one search may make and count, at the default effort. That takes about a second.
const WORK: usize = 2_000_000;
/// A slot whose non-terminal has more rules is not inlined.
const MOST_INLINED: usize = 12;

/// A lexicon from the grammar as it is, and one from its fewest links.
pub(crate) fn respelled(source: &Grammar, options: &CompileOptions, budget: &Budget) -> Result<Vec<Lexicon>> {
    let pronounced = inline::without_empty_rules(&TupleGrammar::of_grammar(source), budget)?;
    let mut grammar = pronounced.as_grammar()?.expect("inlining adds no rows");
    if grammar.rules.iter().any(|rule| rule.rhs.is_empty()) {
        let message = Diagnostic::error("the language has the empty string, so every lexicon for it has an empty item");
        return Err(message.help("take the empty string out of the grammar, or leave out --variant no-empty").into());
    }
    merge::same_rules(&mut grammar);
    let linked = (options.level >= Level::Og).then(|| slots::with_fewest_links(&grammar, options)).transpose()?;
    let lexicon = |mut grammar: Grammar| {
        if options.level >= Level::O2 {
            search(&mut grammar, options, budget)?;
        }
        spell(&grammar, budget)
    };
    std::iter::once(grammar).chain(linked.map(|linked| linked.grammar)).map(lexicon).collect()
}

/// A rule with a head, as what stands before that, its text, and its complement.
fn parts(rule: &Rule) -> (&[Symbol], &[Symbol], Option<Nt>) {
    let complement = rule.rhs.last().and_then(|last| last.nt());
    let front = &rule.rhs[..rule.rhs.len() - usize::from(complement.is_some())];
    let (before, text) =
        front.split_at(front.iter().rposition(|symbol| symbol.nt().is_some()).map_or(0, |last| last + 1));
    (before, text, complement)
}

/// For each non-terminal, whether its phrases are needed as they are, and as movers. A specifier may be either.
fn forms(headed: &Headed, start: Nt) -> Vec<[bool; 2]> {
    let mut forms = vec![[false; 2]; headed.rules.len()];
    forms[start][0] = true;
    for rule in headed.rules.iter().flatten() {
        match parts(rule) {
            (_, _, Some(complement)) => forms[complement][0] = true,
            ([.., Symbol::Nt(nearest)], _, None) => forms[*nearest][1] = true,
            _ => {}
        }
    }
    forms.iter_mut().for_each(|[stays, moves]| *stays |= !*moves);
    forms
}

fn count_items(headed: &Headed, start: Nt) -> usize {
    let copies = forms(headed, start).into_iter().map(|[stays, moves]| usize::from(stays) + usize::from(moves));
    let words = headed.rules.iter().flatten().flat_map(|rule| parts(rule).0.split(|symbol| symbol.nt().is_some()));
    let words: FxHashSet<&[Symbol]> = words.filter(|run| !run.is_empty()).collect();
    words.len() + headed.rules.iter().zip(copies).map(|(rules, copies)| rules.len() * copies).sum::<usize>()
}

/// Gives the words of a non-terminal that also has links a non-terminal of their own, so that a slot can take them apart.
fn part_words_from_links(grammar: &mut Grammar) {
    let meanings = grammar.has_meanings();
    let is_mixed = grammar
        .by_lhs()
        .iter()
        .map(|rules| !rules.iter().map(|rule| rule.linked(meanings).is_some()).all_equal())
        .collect_vec();
    let own = ids::<Nt>(is_mixed.len())
        .map(|nt| is_mixed[nt].then(|| grammar.names.fresh(&format!("{}_own", &grammar.names[nt]))))
        .collect_vec();
    for rule in grammar.rules.iter_mut().filter(|rule| rule.linked(meanings).is_none()) {
        rule.lhs = own[rule.lhs].unwrap_or(rule.lhs);
    }
    grammar.rules.extend(ids(own.len()).filter_map(|nt| Some(Rule::link(nt, own[nt]?, meanings))));
}

/// The rules with `nt` inlined: in all rules, or only in the one at `place`. Of each, its last slot for `nt` is taken.
fn inlined(rules: &[Rule], nt: Nt, place: Option<usize>) -> Result<Vec<Rule>> {
    let mut changed = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        match rule.slots().positions(|own| own == nt).last().filter(|_| place.is_none_or(|place| place == at)) {
            Some(slot) => {
                for inner in rules.iter().filter(|inner| inner.lhs == nt) {
                    changed.push(inline_slot(rule, slot, inner)?);
                }
            }
            None => changed.push(rule.clone()),
        }
    }
    Ok(changed)
}

/// Steepest descent. Meanings play no part in the count, so the trials leave them out.
fn search(grammar: &mut Grammar, options: &CompileOptions, budget: &Budget) -> Result<()> {
    part_words_from_links(grammar);
    let mut left = WORK.saturating_mul(options.effort as usize);
    loop {
        let bare = grammar.rules.iter().map(|rule| Rule { meaning: Term::Nothing, ..rule.clone() }).collect_vec();
        let mut count = |rules: &[Rule]| {
            let budget = &budget.at_most(Limit::Rules, left);
            let headed = Headed::of(rules, grammar.names.len(), grammar.start, budget);
            left = left.saturating_sub(headed.as_ref().map_or(left, |headed| headed.work + headed.rules.len()));
            headed.ok().filter(|_| left > 0 && !options.must_stop()).map(|headed| count_items(&headed, grammar.start))
        };
        let by_lhs = grammar.by_lhs();
        let uses = bare.iter().enumerate().flat_map(|(at, rule)| rule.slots().unique().map(move |nt| (nt, Some(at))));
        let uses = uses.filter(|&(nt, _)| by_lhs[nt].len() <= MOST_INLINED).collect_vec();
        let everywhere = uses.iter().map(|&(nt, _)| (nt, None)).duplicates();
        let Some(mut best) = count(&bare).map(|items| (items, None)) else { return Ok(()) };
        for (nt, place) in everywhere.chain(uses.iter().copied()) {
            let Some(items) = count(&inlined(&bare, nt, place)?) else { break };
            best = std::cmp::min_by_key(best, (items, Some((nt, place))), |own| own.0);
        }
        let Some((nt, place)) = best.1 else { return Ok(()) };
        grammar.rules = inlined(&grammar.rules, nt, place)?;
        grammar.trim();
        grammar.dedupe();
    }
}

fn spell(grammar: &Grammar, budget: &Budget) -> Result<Lexicon> {
    let headed = Headed::of(&grammar.rules, grammar.names.len(), grammar.start, budget)?;
    let (forms, mut names) = (forms(&headed, grammar.start), grammar.names.clone());
    for &nt in &headed.fronts {
        names.fresh(&format!("{}_front", &grammar.names[nt]));
    }
    let mut assembly = Assembly::new(&names, grammar.start, &grammar.join);
    let left = assembly.lexicon.licensees.intern("left");
    assembly.lexicon.legend.insert(Feature::Licensee(left), MOVES_LEFT.to_owned());
    let as_mover = |(nt, name): (Nt, &str)| {
        if forms[nt] == [true; 2] { assembly.lexicon.categories.fresh(&format!("{name}_left")) } else { category(nt) }
    };
    let as_mover: Vec<Category> = names.iter().map(as_mover).collect();
    for rule in headed.rules.iter().flatten() {
        let (before, text, complement) = parts(rule);
        let runs = before.chunk_by(|a, b| a.nt().is_none() && b.nt().is_none()).rev();
        let mut features = Vec::from_iter(complement.map(|nt| Feature::Selector(category(nt))));
        let mut numbers = (0..rule.slots().count()).rev();
        let mut slots = Vec::from_iter(complement.map(|_| numbers.next()));
        for run in runs {
            slots.push(run[0].nt().and_then(|_| numbers.next()));
            match run[0].nt() {
                None => features.push(Feature::Selector(assembly.word(&grammar.spell(run)))),
                Some(nt) if forms[nt][0] && !features.is_empty() => features.push(Feature::Selector(category(nt))),
                Some(nt) => features.extend([Feature::Selector(as_mover[nt]), Feature::Licensor(left)]),
            }
        }
        let endings = [
            &[Feature::Category(category(rule.lhs))][..],
            &[Feature::Category(as_mover[rule.lhs]), Feature::Licensee(left)],
        ];
        for (ending, _) in endings.into_iter().zip(forms[rule.lhs]).filter(|(_, is_needed)| *is_needed) {
            assembly.lexicon.items.push(Item::new(
                grammar.spell(text),
                [&features, ending].concat(),
                rule.meaning.abstracted(&slots)?,
            ));
        }
    }
    Ok(assembly.finish())
}
