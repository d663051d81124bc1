//! Reads a lexicon's feature states back as a context-free grammar with the same language.
//!
//! The states are the non-terminals of a multiple context-free grammar. A phrase with at most one pronounced part
//! is already context-free, so it is *kept*. Every other state is [unfolded](inline::unfolded).
//!
//! ```text
//! vier :: c1 -zi          zig :: =c1 +zi c2
//!
//! state           kept?               rules
//! c1 -zi          yes, as c1          c1 -> "vier"
//! =c1 +zi c2      no, it selects
//! c2              yes, as c2          c2 -> c1 "zig"      the merge of the two above, with its move
//! ```
//!
//! So a rule stands for one item with all its selectors filled. Where several kept states can fill
//! one selector, a new non-terminal is their *union* ([`group`]).
//!
//! There is no grammar if a discontinuous constituent grows inside a recursion, as in the copy language.

mod group;

use itertools::Itertools;

use super::mcfg::{Origin, Part, Production, Row};
use super::states::States;
use crate::language::tuples::{self, inline};
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::{self, Grammar, Rule};
use crate::model::graph::Components;
use crate::model::ids::{Id, Nt, OrderedMap, ids};
use crate::model::lexicon::Feature;
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::model::tuples::TupleRule;
use group::Group;

/// A union is named after its selector and at most this many licensors, which keeps the name readable.
const LICENSORS_IN_NAME: usize = 2;

/// Under the five rules, each rule has the category of its item. Those that only gather states have none.
#[derive(Default)]
pub(crate) struct ReadBack {
    pub grammar: Grammar,
    /// The non-terminal of each state that has one.
    pub kept: Vec<Option<Nt>>,
    /// For each non-terminal, the features that it is best named after. It is empty under further rules.
    pub features: Vec<Vec<Feature>>,
}

struct Reader<'a> {
    states: &'a States<'a>,
    meanings: bool,
    read: ReadBack,
    /// The non-terminal that stands for each sorted list of kept ones.
    unions: OrderedMap<Vec<Nt>, Nt>,
    /// Whether silent phrases go unheard, since on a cycle they would pile up.
    drops_silence: bool,
}

pub(crate) fn read_back(states: &States<'_>, meanings: bool, budget: &Budget) -> Result<Option<ReadBack>> {
    // Head movement keeps the parts of a phrase apart, and only joining them again shows which states can be kept.
    if states.lexicon.has_further_rules() {
        let is_unfinished = |state: Nt| states.shapes.get(state.index()).is_some_and(|shape| !shape.is_phrase());
        let grammar = tuples::context_free(&tuples::of_states(states, meanings), is_unfinished, budget)?;
        return Ok(grammar.map(|grammar| ReadBack { grammar, ..ReadBack::default() }));
    }
    let mut reader = Reader::new(states, meanings && states.lexicon.has_meanings());
    let (mcfg, count) = (&states.mcfg, states.mcfg.by_lhs.len());
    let mut successors = mcfg.successors();
    successors.iter_mut().for_each(|below| below.retain(|&state| reader.read.kept[state].is_none()));
    let components = Components::of(&successors);
    reader.drops_silence = components.cyclic.contains(&true);
    let (kept, others): (Vec<Nt>, Vec<Nt>) =
        components.bottom_up().map(Nt::new).partition(|&state| reader.read.kept[state].is_some());
    let rules =
        others.into_iter().chain(kept.into_iter().sorted()).flat_map(|state| reader.rules_of(state)).collect_vec();

    // Unions are numbered behind the states.
    let mut is_unfolded = reader.read.kept.iter().map(Option::is_none).collect_vec();
    is_unfolded.resize(count + reader.unions.len(), false);
    let is_heard = |nt: Nt| mcfg.audible_rows.get(nt.index()).is_none_or(|&rows| rows > 0);
    let heard_unions = reader.unions.keys().map(|members| members.iter().copied().any(is_heard));
    let is_heard = ids(count).map(is_heard).chain(heard_unions).collect_vec();
    if inline::grows(&rules, &is_unfolded, &is_heard) {
        return Ok(None);
    }
    reader.finish(inline::unfolded(&rules, &is_unfolded, Limit::States, budget)?).map(Some)
}

impl<'a> Reader<'a> {
    /// Chooses the states to keep, and names them.
    fn new(states: &'a States<'a>, meanings: bool) -> Self {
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
        let read = ReadBack { grammar, kept, features };
        Self { states, meanings, read, unions: OrderedMap::default(), drops_silence: false }
    }

    /// A rule for each item of a state, and for each group of its merges.
    fn rules_of(&mut self, lhs: Nt) -> Vec<TupleRule> {
        let States { lexicon, mcfg, .. } = self.states;
        let productions = mcfg.by_lhs[lhs].iter().map(|&index| &mcfg.productions[index]);
        let mut rules = Vec::new();
        for production in productions.clone() {
            let Origin::Item(index) = production.origin else { continue };
            let item = &lexicon.items[index];
            let texts = grammar::terminals_in(&item.exponent, &lexicon.join).into_iter();
            let row = texts.map(|text| Part::Text(self.read.grammar.terminals.intern(text))).collect();
            let meaning = if self.meanings { item.meaning.clone() } else { Term::Nothing };
            rules.push(TupleRule { lhs, arguments: Vec::new(), rows: vec![row], meaning });
        }
        let merges = productions.filter(|production| production.origin == Origin::Merge);
        let groups = group::grouped(merges, mcfg, &self.read.kept);
        rules.extend(groups.into_iter().map(|group| self.rule_of(group)));
        rules
    }

    /// The phrase is the first argument, so that unfolding lists the rules of one item together.
    fn rule_of(&mut self, Group { production, phrases }: Group<'_>) -> TupleRule {
        let audible_rows = &self.states.mcfg.audible_rows;
        let is_dropped = self.drops_silence && !phrases.is_empty() && phrases.iter().all(|&nt| audible_rows[nt] == 0);
        let swapped = |part: &Part| match part.source() {
            Some((1, _)) if is_dropped => None,
            source => source.map(|(argument, row)| Part::of(1 - argument, row)),
        };
        let rows = production.rows.iter().map(|row| row.iter().filter_map(swapped).collect::<Row>()).collect();
        let phrase = if phrases.len() > 1 { self.union(phrases, production) } else { production.arguments[1] };
        let meaning = if self.meanings { Term::slot_applied(1, 0) } else { Term::Nothing };
        TupleRule { lhs: production.lhs, arguments: vec![phrase, production.arguments[0]], rows, meaning }
    }

    /// The number of the union of the `phrases` that the selector of `merge` takes.
    fn union(&mut self, mut phrases: Vec<Nt>, merge: &Production) -> Nt {
        phrases.sort_unstable_by_key(|&state| self.read.kept[state]);
        let entry = self.unions.entry(phrases);
        let number = Nt::new(self.read.kept.len() + entry.index());
        entry.or_insert_with(|| {
            let features = self.states.shapes[merge.arguments[0]].head.features;
            let licensors = features[1..].iter().take_while(|feature| feature.licensor().is_some());
            let named = &features[..=licensors.take(LICENSORS_IN_NAME).count()];
            self.read.features.push(named.to_vec());
            self.read.grammar.names.fresh(&named.iter().map(|&feature| self.states.lexicon.name(feature)).join("_"))
        });
        number
    }

    /// Gives the rules their non-terminals and categories, and links each union to its members.
    fn finish(self, rules: Vec<TupleRule>) -> Result<ReadBack> {
        let Self { states, meanings, mut read, unions, .. } = self;
        let names = read.kept.iter().map(|kept| kept.unwrap_or_default()).chain(unions.values().copied()).collect_vec();
        for mut rule in rules {
            let category = Some(states.shapes[rule.lhs].category());
            std::iter::once(&mut rule.lhs).chain(&mut rule.arguments).for_each(|nt| *nt = names[*nt]);
            read.grammar.rules.push(Rule { category, ..rule.into_rule()? });
        }
        for (members, union) in unions {
            read.grammar.rules.extend(members.into_iter().map(|member| Rule::link(union, names[member], meanings)));
        }
        Ok(read)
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
