//! Instruction 4: afterwards every word has one of the four shapes that one item can spell.
//!
//! ```text
//! A -> "a" X "b" Y "c"        A -> "a" A'      A' -> X "b" A''      A'' -> Y "c" O      O -> ""
//! ```
//!
//! Rules with the same word and category become one word first, and equal auxiliary rules are shared.

use std::fmt;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::classify::Classified;
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Category, Licensee, Names, Nt, OrderedMap};
use crate::model::meaning::{Term, factor};
use crate::model::text::quoted;

/// The non-terminals are free, except in `LeftRestricted`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Terminal,
    RightFree(Nt),
    TwoHanded(Nt, Nt),
    LeftRestricted(Nt, Licensee),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ShapedWord {
    pub shape: Shape,
    pub text: String,
    /// Its slots are the shape's non-terminals from left to right.
    pub meaning: Term,
}

pub(super) struct Word {
    pub body: ShapedWord,
    pub category: Category,
    /// The non-terminals that derive it.
    pub producers: Vec<Nt>,
}

pub(super) struct Decomposed {
    pub words: Vec<Word>,
    pub names: Names<Nt>,
    pub categories: Names<Category>,
    pub licensees: Names<Licensee>,
    pub target: Vec<Category>,
    pub licensee: Vec<Option<Licensee>>,
    pub start: Category,
    /// The category of the shared empty word, if a shape needs it.
    pub nix: Option<Category>,
    pub join: String,
}

struct Decomposer {
    result: Decomposed,
    auxiliaries: FxHashMap<ShapedWord, Nt>,
    /// The first non-terminal with each licensee, which stands for the others that share it.
    representative: FxHashMap<Licensee, Nt>,
    meanings: bool,
}

pub(super) fn decompose(Classified { mut grammar, target, licensee, licensees }: Classified) -> Result<Decomposed> {
    let (names, categories) = (std::mem::take(&mut grammar.names), std::mem::take(&mut grammar.categories));
    let (start, join) = (target[grammar.start], grammar.join.clone());
    let result =
        Decomposed { words: Vec::new(), names, categories, licensees, target, licensee, start, nix: None, join };
    let mut decomposer = Decomposer {
        result,
        auxiliaries: FxHashMap::default(),
        representative: FxHashMap::default(),
        meanings: grammar.has_meanings(),
    };
    let mut merged: OrderedMap<_, (&Rule, Vec<Nt>)> = OrderedMap::default();
    for rule in &grammar.rules {
        merged.entry((rule.word(), rule.category)).or_insert_with(|| (rule, Vec::new())).1.push(rule.lhs);
    }
    for (rule, producers) in merged.into_values() {
        let body = decomposer.body(rule, &grammar)?;
        decomposer.result.words.push(Word { body, category: decomposer.result.target[rule.lhs], producers });
    }
    Ok(decomposer.result)
}

impl Decomposer {
    /// The free non-terminal, in a category of its own, whose only word is `body`.
    fn auxiliary(&mut self, body: ShapedWord, name: &str, category: &str) -> Nt {
        let result = &mut self.result;
        *self.auxiliaries.entry(body).or_insert_with_key(|body| {
            let (nt, category) = (result.names.fresh(name), result.categories.fresh(category));
            result.target.push(category);
            result.licensee.push(None);
            result.words.push(Word { body: body.clone(), category, producers: vec![nt] });
            nt
        })
    }

    fn restricted_shape(&mut self, nt: Nt) -> Option<Shape> {
        let licensee = self.result.licensee[nt]?;
        Some(Shape::LeftRestricted(*self.representative.entry(licensee).or_insert(nt), licensee))
    }

    /// `nt`, or if it is restricted a free non-terminal that stands for it.
    fn freed(&mut self, nt: Nt) -> Nt {
        let Some(shape) = self.restricted_shape(nt) else { return nt };
        let meaning = Term::passed_on(self.meanings);
        let name = self.result.names[nt].to_owned();
        self.auxiliary(
            ShapedWord { shape, text: String::new(), meaning },
            &format!("{name}'"),
            &format!("c{name}_free"),
        )
    }

    fn body(&mut self, rule: &Rule, grammar: &Grammar) -> Result<ShapedWord> {
        let mut texts =
            rule.rhs.split(|symbol| matches!(symbol, Symbol::Nt(_))).map(|run| grammar.spell(run)).collect_vec();
        let mut slots = rule.slots().collect_vec();
        let mut meaning = rule.meaning.clone();
        let mut text = texts.pop().unwrap_or_default();
        let Some(last) = slots.pop() else { return Ok(ShapedWord { shape: Shape::Terminal, text, meaning }) };
        // The word is built from the right. `shape` and `text` spell the slots from `slots.len()` on.
        let (mut shape, mut width) = match self.restricted_shape(last) {
            Some(shape) => (shape, 1),
            None if text.is_empty() => (Shape::RightFree(last), 1),
            None => {
                let empty = ShapedWord { shape: Shape::Terminal, text: String::new(), meaning: Term::Nothing };
                let nix = self.auxiliary(empty, "O", "cnix");
                self.result.nix = Some(self.result.target[nix]);
                (Shape::TwoHanded(last, nix), 1)
            }
        };
        while let Some(before) = texts.pop().filter(|before| !(slots.is_empty() && before.is_empty())) {
            let rest = match shape {
                Shape::RightFree(free) => free,
                Shape::LeftRestricted(..) if text.is_empty() => self.freed(last),
                _ => {
                    let (outer, inner) = factor::split(&meaning, slots.len()..slots.len() + width)?;
                    meaning = outer;
                    let name = format!("{}'", &self.result.names[rule.lhs]);
                    let category = format!("{}_rest", &self.result.categories[self.result.target[rule.lhs]]);
                    self.auxiliary(ShapedWord { shape, text, meaning: inner }, &name, &category)
                }
            };
            text = before;
            (shape, width) = match slots.pop() {
                Some(left) => (Shape::TwoHanded(self.freed(left), rest), 2),
                None => (Shape::RightFree(rest), 1),
            };
        }
        Ok(ShapedWord { shape, text, meaning })
    }
}

impl fmt::Display for Decomposed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Word { body: ShapedWord { shape, text, meaning }, category, producers } in &self.words {
            let (text, name) = (quoted(text, '"'), |nt: Nt| &self.names[nt]);
            let (word, kind) = match *shape {
                Shape::Terminal => (text, "terminal"),
                Shape::RightFree(right) => (format!("{text} {}", name(right)), "right free"),
                Shape::TwoHanded(left, right) => (format!("{} {text} {}", name(left), name(right)), "two-handed free"),
                Shape::LeftRestricted(left, _) => (format!("{} {text}", name(left)), "left restricted"),
            };
            let meaning = if meaning.is_nothing() { String::new() } else { format!(" => {meaning}") };
            let producers = producers.iter().map(|&nt| name(nt)).join(", ");
            writeln!(f, "{producers} -> {word} @{}{meaning}  # {kind}", &self.categories[*category])?;
        }
        Ok(())
    }
}
