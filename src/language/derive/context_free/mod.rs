//! Reads a lexicon's feature states back as a context-free grammar with the same language.
//!
//! The method is *unfolding*, or inlining. The states are the non-terminals of a multiple
//! context-free grammar, and each derives a tuple of strings. A phrase with at most one pronounced
//! part is already context-free, so it is *kept* as a non-terminal. Every other state is replaced,
//! wherever it is used, by each of its [`Form`]s: the ways to build it from kept states.
//!
//! # Invariant
//!
//! The forms of a state derive exactly the state's tuples, with their meanings, and mention only
//! terminals, kept states and unions of those. States are unfolded bottom-up, so the forms that a
//! merge needs are there.
//!
//! # Example
//!
//! ```text
//! vier :: c1 -zi          zig :: =c1 +zi c2
//!
//! state           kept?               forms
//! c1 -zi          yes, as c1          "vier"
//! =c1 +zi c2      no, it selects      "zig"
//! c2              yes, as c2          c1 "zig"      the merge of the two above, with its move
//!
//! c1 -> "vier"            c2 -> c1 "zig"
//! ```
//!
//! So a rule stands for one item with all its selectors filled. Where several kept states can fill
//! one selector, a new non-terminal is their *union* ([`group`]).
//!
//! # Failure and cost
//!
//! A cycle of unfolded states that adds text has endlessly many forms, so no grammar is returned.
//! That happens only where several pronounced parts go round a recursion, as in the copy language.
//! Without a cycle the forms can still multiply, so they count against the limit on states.

mod form;
mod group;

use itertools::Itertools;

use super::mcfg::{Mcfg, Origin, Production};
use super::states::States;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{self, Grammar, Rule};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedMap, OrderedSet, ids};
use crate::model::lexicon::Feature;
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use form::Form;
use group::Group;

/// A long form takes the memory of several short ones, so this many leaves count as one more state.
const LEAVES_PER_STATE: usize = 8;

/// A union is named after its selector and at most this many licensors, which keeps the name readable.
const LICENSORS_IN_NAME: usize = 2;

/// Each rule has the category of its item. The rules that only gather states have none.
pub(crate) struct ReadBack {
    pub grammar: Grammar,
    /// For each rule, whether it only changes the licensees of a phrase, or gathers states.
    pub adapts: Vec<bool>,
    /// The non-terminal of each state that has one.
    pub kept: Vec<Option<Nt>>,
    /// For each non-terminal, the features that it is best named after. Several may have the same.
    pub features: Vec<Vec<Feature>>,
}

struct Reader<'a> {
    states: &'a States<'a>,
    meanings: bool,
    grammar: Grammar,
    /// The non-terminal of each state that has one.
    kept: Vec<Option<Nt>>,
    /// The forms of each other state.
    forms: Vec<Vec<Form>>,
    /// The non-terminal that stands for each sorted list of kept ones.
    unions: OrderedMap<Vec<Nt>, Nt>,
    features: Vec<Vec<Feature>>,
    work: usize,
    budget: Budget,
}

/// The grammar, or `None` if several pronounced parts go round a recursion.
pub(crate) fn read_back(states: &States<'_>, meanings: bool, budget: &Budget) -> Result<Option<ReadBack>> {
    let mut reader = Reader::new(states, meanings && states.lexicon.has_meanings(), budget);
    // Unfolding stops at a kept state, so a recursion through one is no cycle here.
    let mut successors = states.mcfg.successors();
    for below in &mut successors {
        below.retain(|&state| reader.kept[state].is_none());
    }
    let components = Components::of(&successors);
    for (rank, members) in components.members.iter().enumerate() {
        let first = members[0];
        if reader.kept[first].is_some() {
            debug_assert_eq!(members.len(), 1, "no edge leads to a kept state");
            continue;
        }
        if !components.cyclic[rank] {
            reader.forms[first] = reader.forms_of(Nt::new(first))?;
        } else if adds_text(&states.mcfg, &components, rank) {
            return Ok(None);
        } else {
            reader.close_cycle(members)?;
        }
    }
    reader.add_rules_of_kept_states()?;
    Ok(Some(reader.finish()))
}

/// Whether some merge on the cycle `rank` joins two states that can both be heard.
fn adds_text(mcfg: &Mcfg, components: &Components, rank: usize) -> bool {
    let mut productions = components.members[rank].iter().flat_map(|&state| &mcfg.by_lhs[state]);
    productions.any(|&index| {
        let arguments = &mcfg.productions[index].arguments;
        let goes_round = arguments.iter().any(|&state| components.rank[state] == rank);
        goes_round && arguments.iter().all(|&state| mcfg.audible_rows[state] > 0)
    })
}

impl<'a> Reader<'a> {
    /// Chooses the states to keep, and names them.
    fn new(states: &'a States<'a>, meanings: bool, budget: &Budget) -> Self {
        let States { lexicon, shapes, mcfg } = states;
        let mut grammar =
            Grammar { categories: lexicon.categories.clone(), join: lexicon.join.clone(), ..Grammar::default() };
        let phrases = ids::<Nt>(shapes.len()).filter(|&state| {
            !mcfg.by_lhs[state].is_empty() && shapes[state].is_phrase() && mcfg.audible_rows[state] <= 1
        });
        // The first state of a category to ask gets its plain name, so bare phrases ask first.
        let mut kept = vec![None; mcfg.by_lhs.len()];
        let mut features = Vec::new();
        for state in phrases.sorted_by_key(|&state| shapes[state].foremost_licensees().count()) {
            kept[state] = Some(grammar.names.fresh(&lexicon.categories[shapes[state].category()]));
            let licensees = shapes[state].foremost_licensees().take(LICENSORS_IN_NAME).map(Feature::Licensee);
            features.push(std::iter::once(Feature::Category(shapes[state].category())).chain(licensees).collect());
        }
        // The start has no state if the language is empty.
        grammar.start = kept[mcfg.start].unwrap_or_else(|| grammar.names.fresh(&lexicon.categories[lexicon.start]));
        features.resize(grammar.names.len(), vec![Feature::Category(lexicon.start)]);
        let forms = vec![Vec::new(); kept.len()];
        Self {
            states,
            meanings,
            grammar,
            kept,
            forms,
            unions: OrderedMap::default(),
            features,
            work: 0,
            budget: budget.clone(),
        }
    }

    /// The forms of a state, from the forms known so far for the states that it is merged from.
    fn forms_of(&mut self, state: Nt) -> Result<Vec<Form>> {
        let mcfg = &self.states.mcfg;
        let productions = mcfg.by_lhs[state].iter().map(|&index| &mcfg.productions[index]);
        let mut forms = Vec::new();
        for production in productions.clone() {
            if let Origin::Item(index) = production.origin {
                forms.push(self.form_of_item(index));
            }
        }
        let merges = productions.filter(|production| production.origin == Origin::Merge);
        for group in group::grouped(merges, mcfg, &self.kept) {
            self.add_merged_forms(group, &mut forms)?;
        }
        Ok(forms)
    }

    fn form_of_item(&mut self, index: usize) -> Form {
        let lexicon = self.states.lexicon;
        let item = &lexicon.items[index];
        let meaning = if self.meanings { item.meaning.clone() } else { Term::Nothing };
        let texts = grammar::terminals_in(&item.exponent, &lexicon.join);
        Form::text(texts.into_iter().map(|text| self.grammar.terminals.intern(text)), meaning)
    }

    /// Merges each form of the selector with the group's slot, or with each form of a state that is not kept.
    fn add_merged_forms(&mut self, Group { production, phrases }: Group<'_>, forms: &mut Vec<Form>) -> Result<()> {
        let slot;
        let selected = if phrases.is_empty() {
            &self.forms[production.arguments[1]][..]
        } else {
            slot = [Form::slot(self.union(phrases, production), self.meanings)];
            &slot[..]
        };
        for selector in &self.forms[production.arguments[0]] {
            for phrase in selected {
                let form = Form::merged(&production.rows, selector, phrase)?;
                self.work += 1 + form.leaf_count() / LEAVES_PER_STATE;
                self.budget.check(Limit::States, self.work)?;
                forms.push(form);
            }
        }
        Ok(())
    }

    /// One non-terminal for all the `phrases` that the selector of `merge` takes.
    fn union(&mut self, mut phrases: Vec<Nt>, merge: &Production) -> Nt {
        if let [only] = phrases[..] {
            return only;
        }
        phrases.sort_unstable();
        if let Some(&known) = self.unions.get(&phrases) {
            return known;
        }
        let features = self.states.shapes[merge.arguments[0]].head.features;
        let licensors = features[1..].iter().take_while(|feature| feature.licensor().is_some());
        let named = &features[..=licensors.take(LICENSORS_IN_NAME).count()];
        let name = named.iter().map(|&feature| self.states.lexicon.name(feature)).join("_");
        let union = self.grammar.names.fresh(&name);
        self.features.push(named.to_vec());
        self.unions.insert(phrases, union);
        union
    }

    /// Adds forms to states on a cycle that adds no text, until there are no new ones.
    fn close_cycle(&mut self, members: &[usize]) -> Result<()> {
        let mut changed = true;
        while changed {
            changed = false;
            for &state in members {
                let mut distinct = OrderedSet::default();
                for form in self.forms_of(Nt::new(state))? {
                    distinct.insert(form.without_idle_slots(|nt| self.is_silent(nt))?);
                }
                if distinct.len() > self.forms[state].len() {
                    changed = true;
                }
                self.forms[state] = distinct.into_iter().collect();
            }
        }
        Ok(())
    }

    /// Whether a kept non-terminal, or a union, derives only the empty string.
    fn is_silent(&self, nt: Nt) -> bool {
        let members = match self.unions.iter().find(|(_, union)| **union == nt) {
            Some((members, _)) => members.as_slice(),
            None => std::slice::from_ref(&nt),
        };
        let mut states = self.kept.iter().positions(|kept| kept.is_some_and(|nt| members.contains(&nt)));
        states.all(|state| self.states.mcfg.audible_rows[state] == 0)
    }

    /// Each form of a kept state is one rule.
    fn add_rules_of_kept_states(&mut self) -> Result<()> {
        for state in ids::<Nt>(self.kept.len()) {
            let Some(lhs) = self.kept[state] else { continue };
            let category = Some(self.states.shapes[state].category());
            for form in self.forms_of(state)? {
                let (rhs, meaning) = form.into_rule(self.meanings)?;
                self.grammar.rules.push(Rule { lhs, rhs, category, meaning });
            }
        }
        Ok(())
    }

    /// Links each union to its members, and marks the links that stay within a category.
    fn finish(mut self) -> ReadBack {
        let mut category_of = vec![None; self.grammar.names.len()];
        for rule in &self.grammar.rules {
            category_of[rule.lhs] = rule.category;
        }
        for (members, &union) in &self.unions {
            category_of[union] = category_of[members[0]];
            self.grammar.rules.extend(members.iter().map(|&member| Rule::link(union, member, self.meanings)));
        }
        let keeps_category =
            |rule: &Rule| rule.linked(self.meanings).is_some_and(|below| category_of[below] == category_of[rule.lhs]);
        let adapts = self.grammar.rules.iter().map(keeps_category).collect();
        ReadBack { grammar: self.grammar, adapts, kept: self.kept, features: self.features }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<ReadBack> {
        let document = crate::Document::from_text(text, &crate::ReadOptions::default()).unwrap();
        let states = States::of(document.lexicon().unwrap(), &Budget::default()).unwrap();
        read_back(&states, true, &Budget::default()).unwrap()
    }

    fn rules(text: &str) -> Vec<String> {
        let printed = read(text).unwrap().grammar.to_string();
        printed.lines().skip(3).map(|line| line.trim().to_owned()).collect()
    }

    #[test]
    fn an_item_with_its_selectors_filled_is_one_rule() {
        let rules = rules("%start c2\nvier :: c1 -zi => 4\nzig :: =c1 +zi c2 => λx.10*x");
        assert_eq!(rules, [r#"c2 -> c1 "zig" @c2 => 10*$1"#, r#"c1 -> "vier" @c1 => 4"#]);
    }

    #[test]
    fn a_phrase_with_two_pronounced_parts_is_unfolded() {
        let rules = rules("%start s\na :: x -f\nb :: =x y\nc :: =y +f s");
        assert_eq!(rules, [r#"s -> x "c" "b" @s"#, r#"x -> "a" @x"#]);
    }

    #[test]
    fn states_that_fill_one_slot_share_a_union() {
        let found = read("%start s\na :: x -f\nb :: y -f\n:: =y x\nc :: =x +f s").unwrap();
        let grammar = &found.grammar;
        let union = grammar.names.get("x_f").unwrap();
        assert_eq!(grammar.by_lhs()[grammar.start].len(), 1);
        assert_eq!(grammar.by_lhs()[union].len(), 2);
        let adapting = grammar.rules.iter().zip(&found.adapts).filter(|(_, adapts)| **adapts);
        assert_eq!(adapting.map(|(rule, _)| rule.lhs).collect_vec(), [union, union]);
    }

    #[test]
    fn a_silent_cycle_of_unfolded_states_ends() {
        let rules = rules("%start s\na :: x -f\nb :: =x y\n:: e\n:: =y =e y\nc :: =y +f s");
        assert_eq!(rules[0], r#"s -> x "c" "b" @s"#);
        assert!(!rules[1].starts_with('|'), "{rules:?}");
    }

    #[test]
    fn two_parts_that_go_round_a_recursion_give_no_grammar() {
        assert!(read("%start s\na :: x -f\nb :: =x y\nd :: =y y\nc :: =y +f s").is_none());
    }

    #[test]
    fn an_empty_language_has_no_rules() {
        assert!(read("%start s\na :: x -f\nb :: =x s").unwrap().grammar.rules.is_empty());
    }
}
