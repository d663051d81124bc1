//! Reads a lexicon's feature states back as a context-free grammar with the same language.
//!
//! A phrase with at most one pronounced part becomes a non-terminal. Every other state is spelled
//! out where it is used, so a rule stands for one item with all its selectors filled:
//!
//! ```text
//! zig :: =c1 +zi c2        c2 -> c1_zi "zig"
//! ```
//!
//! That fails only where several pronounced parts go round a recursion, as in the copy language.

use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::mcfg::{Origin, Part, Production, Row};
use super::states::States;
use crate::model::error::Result;
use crate::model::grammar::{self, Grammar, Rule, Symbol};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet, Terminal, ids};
use crate::model::limits::{Limit, Limits};
use crate::model::meaning::Term;

/// Each rule has the category of its item. The rules that only gather states have none.
pub(crate) struct ReadBack {
    pub grammar: Grammar,
    /// For each rule, whether it only changes the licensees of a phrase, or gathers states.
    pub adapts: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Leaf {
    Text(Terminal),
    /// A non-terminal, and the number of its slot in the meaning.
    Slot(Nt, u32),
}

/// One way to build a state from non-terminals.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Form {
    rows: SmallVec<[SmallVec<[Leaf; 2]>; 1]>,
    slots: u32,
    meaning: Term,
}

/// Merges that differ only in which non-terminal is selected.
struct Merge<'a> {
    production: &'a Production,
    phrases: Vec<Nt>,
}

struct Reader<'a> {
    states: &'a States<'a>,
    meanings: bool,
    grammar: Grammar,
    /// The non-terminal of each state that has one.
    kept: Vec<Option<Nt>>,
    /// The forms of each other state.
    forms: Vec<Vec<Form>>,
    unions: OrderedMap<Vec<Nt>, Nt>,
    work: usize,
    limits: Limits,
}

pub(crate) fn read_back(states: &States<'_>, meanings: bool, limits: Limits) -> Result<Option<ReadBack>> {
    let mcfg = &states.mcfg;
    let mut reader = Reader::new(states, meanings && states.lexicon.has_meanings(), limits);
    let mut successors = mcfg.successors();
    successors.iter_mut().for_each(|below| below.retain(|&state| reader.kept[state].is_none()));
    let components = Components::of(&successors);
    for (rank, members) in components.members.iter().enumerate() {
        if reader.kept[members[0]].is_some() {
            continue;
        }
        if !components.cyclic[rank] {
            reader.forms[members[0]] = reader.forms_of(Nt::new(members[0]))?;
            continue;
        }
        let grows = |production: &Production| {
            production.arguments.iter().any(|&state| components.rank[state] == rank)
                && production.arguments.iter().all(|&state| mcfg.audible_rows[state] > 0)
        };
        if members.iter().flat_map(|&state| &mcfg.by_lhs[state]).any(|&index| grows(&mcfg.productions[index])) {
            return Ok(None);
        }
        reader.close_cycle(members)?;
    }
    reader.finish().map(Some)
}

impl<'a> Reader<'a> {
    fn new(states: &'a States<'a>, meanings: bool, limits: Limits) -> Self {
        let States { lexicon, shapes, mcfg } = states;
        let mut grammar =
            Grammar { categories: lexicon.categories.clone(), join: lexicon.join.clone(), ..Grammar::default() };
        let phrases = ids::<Nt>(shapes.len()).filter(|&state| {
            !mcfg.by_lhs[state].is_empty() && shapes[state].is_phrase() && mcfg.audible_rows[state] <= 1
        });
        // The first state of a category to ask gets its plain name, so bare phrases ask first.
        let mut kept = vec![None; mcfg.by_lhs.len()];
        for state in phrases.sorted_by_key(|&state| shapes[state].foremost_licensees().count()) {
            kept[state] = Some(grammar.names.fresh(&lexicon.categories[shapes[state].category()]));
        }
        grammar.start = kept[mcfg.start].unwrap_or_else(|| grammar.names.fresh(&lexicon.categories[lexicon.start]));
        let forms = vec![Vec::new(); kept.len()];
        Self { states, meanings, grammar, kept, forms, unions: OrderedMap::default(), work: 0, limits }
    }

    /// Adds forms to states on a cycle that adds no text, until there are no new ones.
    fn close_cycle(&mut self, members: &[usize]) -> Result<()> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &state in members {
                let forms = self.forms_of(Nt::new(state))?;
                let forms: OrderedSet<Form> =
                    forms.into_iter().map(|form| self.without_idle_slots(form)).try_collect()?;
                changed |= forms.len() > self.forms[state].len();
                self.forms[state] = forms.into_iter().collect();
            }
        }
        Ok(())
    }

    /// Drops the slots that add neither text nor meaning, which would pile up on a cycle.
    fn without_idle_slots(&self, mut form: Form) -> Result<Form> {
        let silent = |nt: Nt| {
            let members =
                self.unions.iter().find(|(_, union)| **union == nt).map_or(vec![nt], |(members, _)| members.clone());
            self.kept
                .iter()
                .positions(|kept| kept.is_some_and(|nt| members.contains(&nt)))
                .all(|state| self.states.mcfg.audible_rows[state] == 0)
        };
        let mut old_numbers = Vec::new();
        for row in &mut form.rows {
            row.retain(|leaf| {
                let Leaf::Slot(nt, number) = leaf else { return true };
                let old = *number as usize;
                let stays = form.meaning.uses(|slot| slot == old) || !silent(*nt);
                *number = old_numbers.len() as u32;
                old_numbers.extend(stays.then_some(old));
                stays
            });
        }
        form.slots = old_numbers.len() as u32;
        form.meaning = form.meaning.renumber(|slot| old_numbers.iter().position(|&old| old == slot).unwrap_or(slot))?;
        Ok(form)
    }

    fn forms_of(&mut self, state: Nt) -> Result<Vec<Form>> {
        let States { lexicon, mcfg, .. } = self.states;
        let productions = mcfg.by_lhs[state].iter().map(|&index| &mcfg.productions[index]);
        let mut forms = Vec::new();
        for production in productions.clone() {
            if let Origin::Item(index) = production.origin {
                let item = &lexicon.items[index];
                let texts = grammar::terminals_in(&item.exponent, &lexicon.join);
                let row = texts.into_iter().map(|text| Leaf::Text(self.grammar.terminals.intern(text))).collect();
                let meaning = if self.meanings { item.meaning.clone() } else { Term::Nothing };
                forms.push(Form { rows: smallvec![row], slots: 0, meaning });
            }
        }
        for Merge { production, phrases } in
            self.grouped(productions.filter(|production| production.origin == Origin::Merge))
        {
            let slot = (!phrases.is_empty()).then(|| {
                let rows = smallvec![smallvec![Leaf::Slot(self.union(phrases, production), 0)]];
                [Form { rows, slots: 1, meaning: Term::passed_on(self.meanings) }]
            });
            let phrases = slot.as_ref().map_or(&self.forms[production.arguments[1]][..], |slot| slot);
            for (selector, phrase) in itertools::iproduct!(&self.forms[production.arguments[0]], phrases) {
                let form = merged(&production.rows, selector, phrase)?;
                self.work += 1 + form.rows.iter().map(SmallVec::len).sum::<usize>() / 8;
                self.limits.check(Limit::States, self.work)?;
                forms.push(form);
            }
        }
        Ok(forms)
    }

    /// Gathers the non-terminals that fill one slot, so that an item gives one rule and not one for
    /// each shape of its mergees. A silent phrase may join any group, since its place cannot be heard.
    fn grouped(&self, merges: impl Iterator<Item = &'a Production>) -> Vec<Merge<'a>> {
        let silent = |production: &Production| self.states.mcfg.audible_rows[production.arguments[1]] == 0;
        let selector_parts = |production: &'a Production| {
            let own =
                |row: &'a Row| row.iter().filter(|part| matches!(part, Part::Row { argument: 0, .. })).collect_vec();
            production.rows.iter().map(own).collect_vec()
        };
        let mut groups: Vec<Merge<'a>> = Vec::new();
        let mut first_of_selector = 0;
        for production in merges.sorted_by_key(|production| (production.arguments[0], silent(production))) {
            if groups.last().is_some_and(|last| last.production.arguments[0] != production.arguments[0]) {
                first_of_selector = groups.len();
            }
            let phrase = self.kept[production.arguments[1]];
            let fits = |group: &&mut Merge<'a>| {
                !group.phrases.is_empty()
                    && (group.production.rows == production.rows
                        || silent(production) && selector_parts(group.production) == selector_parts(production))
            };
            match phrase.and_then(|_| groups[first_of_selector..].iter_mut().find(fits)) {
                Some(group) => group.phrases.extend(phrase),
                None => groups.push(Merge { production, phrases: phrase.into_iter().collect() }),
            }
        }
        groups
    }

    fn union(&mut self, mut phrases: Vec<Nt>, production: &Production) -> Nt {
        if let [only] = phrases[..] {
            return only;
        }
        phrases.sort_unstable();
        let features = self.states.shapes[production.arguments[0]].head.features;
        let slot =
            features[..1].iter().chain(features[1..].iter().take_while(|feature| feature.licensor().is_some()).take(2));
        let names = &mut self.grammar.names;
        *self
            .unions
            .entry(phrases)
            .or_insert_with(|| names.fresh(&slot.map(|&feature| self.states.lexicon.name(feature)).join("_")))
    }

    fn finish(mut self) -> Result<ReadBack> {
        for state in ids::<Nt>(self.kept.len()) {
            let Some(lhs) = self.kept[state] else { continue };
            let category = Some(self.states.shapes[state].category());
            for form in self.forms_of(state)? {
                let mut places = vec![0; form.slots as usize];
                let mut next = 0..;
                let symbol = |leaf: &Leaf| match *leaf {
                    Leaf::Text(terminal) => Symbol::Terminal(terminal),
                    Leaf::Slot(nt, number) => {
                        places[number as usize] = next.next().unwrap_or_default();
                        Symbol::Nt(nt)
                    }
                };
                let rhs = form.rows.iter().flatten().map(symbol).collect();
                let meaning = if self.meanings { form.meaning.renumber(|slot| places[slot])? } else { Term::Nothing };
                self.grammar.rules.push(Rule { lhs, rhs, category, meaning });
            }
        }
        let mut category_of = vec![None; self.grammar.names.len()];
        self.grammar.rules.iter().for_each(|rule| category_of[rule.lhs] = rule.category);
        for (members, &union) in &self.unions {
            category_of[union] = category_of[members[0]];
            self.grammar.rules.extend(members.iter().map(|&member| Rule::link(union, member, self.meanings)));
        }
        let keeps_category =
            |rule: &Rule| rule.linked(self.meanings).is_some_and(|below| category_of[below] == category_of[rule.lhs]);
        let adapts = self.grammar.rules.iter().map(keeps_category).collect();
        Ok(ReadBack { grammar: self.grammar, adapts })
    }
}

fn merged(rows: &[Row], selector: &Form, phrase: &Form) -> Result<Form> {
    let leaves = |part: &Part| {
        let Part::Row { argument, row } = *part else { unreachable!("a merge adds no text of its own") };
        let (form, shift) = if argument == 0 { (selector, 0) } else { (phrase, selector.slots) };
        form.rows[row as usize].iter().map(move |leaf| match *leaf {
            Leaf::Slot(nt, number) => Leaf::Slot(nt, number + shift),
            text => text,
        })
    };
    let meaning = match &selector.meaning {
        Term::Nothing => Term::Nothing,
        function => function.apply(&phrase.meaning.renumber(|slot| slot + selector.slots as usize)?)?,
    };
    let rows = rows.iter().map(|row| row.iter().flat_map(leaves).collect()).collect();
    Ok(Form { rows, slots: selector.slots + phrase.slots, meaning })
}
