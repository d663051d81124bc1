//! Spells one number with a rule set, as ICU does.

use icu_plurals::{PluralCategory, PluralRules};
use rustc_hash::FxHashMap;

use super::syntax::{NumberRule, Operand, Piece, RuleSet, Using};
use crate::model::error::{Diagnostic, Error, Result};

/// The most substitutions in one number's spelling. Past that the rules call each other in a circle.
const MAX_SUBSTITUTIONS: usize = 200;

pub(super) struct Plurals {
    pub locale: String,
    pub cardinal: PluralRules,
    pub ordinal: PluralRules,
}

pub(super) struct Speller {
    pub sets: Vec<RuleSet>,
    by_name: FxHashMap<String, usize>,
    plurals: Option<Plurals>,
}

/// A rule set, or one rule of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Target {
    pub set: usize,
    pub rule: Option<usize>,
}

pub(super) fn faulty(rule: &NumberRule, message: &str) -> Error {
    Diagnostic::error(message).at(rule.span.clone()).into()
}

fn class_name(class: PluralCategory) -> &'static str {
    match class {
        PluralCategory::Zero => "zero",
        PluralCategory::One => "one",
        PluralCategory::Two => "two",
        PluralCategory::Few => "few",
        PluralCategory::Many => "many",
        PluralCategory::Other => "other",
    }
}

impl Speller {
    pub fn new(sets: Vec<RuleSet>, plurals: Option<Plurals>) -> Self {
        let by_name = sets.iter().enumerate().map(|(index, set)| (set.name.clone(), index)).collect();
        Self { sets, by_name, plurals }
    }

    /// What a substitution in rule number `index` of `set` calls.
    pub fn target(&self, set: usize, index: usize, using: &Using) -> Result<Target> {
        let rule = &self.sets[set].rules[index];
        match using {
            Using::OwnSet => Ok(Target { set, rule: None }),
            Using::Set(name) => match self.by_name.get(name) {
                Some(&set) => Ok(Target { set, rule: None }),
                None => Err(faulty(rule, &format!("there is no rule set `{name}` for whole numbers"))),
            },
            Using::PreviousRule => {
                // The two rules that brackets make share the rule before them.
                let previous =
                    self.sets[set].rules[..index].iter().rposition(|other| other.span.range != rule.span.range);
                Ok(Target { set, rule: Some(previous.ok_or_else(|| faulty(rule, "`>>>` needs a rule before it"))?) })
            }
            Using::Digits => Err(faulty(rule, "this rule writes digits, not words")),
        }
    }

    pub fn no_rule(&self, set: usize, number: u64) -> Error {
        let RuleSet { name, rules, .. } = &self.sets[set];
        Diagnostic::error(format!("`{}` has no rule for {number}", name.trim_start_matches('%')))
            .at(rules.first().map(|rule| rule.span.clone()))
            .into()
    }

    /// The text of a piece that is no substitution. A plural follows the quotient.
    pub fn text<'a>(&self, rule: &NumberRule, piece: &'a Piece, quotient: u64) -> Result<&'a str> {
        let (ordinal, forms) = match piece {
            Piece::Text(text) => return Ok(text),
            Piece::Substitution(..) => return Ok(""),
            Piece::Plural { ordinal, forms } => (*ordinal, forms),
        };
        let unknown =
            || Diagnostic::error("this plural needs a locale").at(rule.span.clone()).help("name it with --locale");
        let plurals = self.plurals.as_ref().ok_or_else(unknown)?;
        let rules = if ordinal { &plurals.ordinal } else { &plurals.cardinal };
        // A locale that lacks one of the rule's classes is the wrong one, or unknown.
        let is_foreign =
            |class: &str| !class.starts_with('=') && !rules.categories().any(|known| class_name(known) == class);
        if let Some((class, _)) = forms.iter().find(|(class, _)| is_foreign(class)) {
            let message = Diagnostic::error(format!("the locale `{}` has no plural class `{class}`", plurals.locale));
            return Err(message.at(rule.span.clone()).help("name the right one with --locale").into());
        }
        let class = class_name(rules.category_for(quotient));
        let form = [&format!("={quotient}"), class, "other"]
            .into_iter()
            .find_map(|class| forms.iter().find(|form| form.0 == class));
        Ok(form.map_or("", |form| &form.1))
    }

    /// The text that piece number `place` of a rule gives for `number`.
    pub fn spell_piece(&self, set: usize, index: usize, place: usize, number: u64) -> Result<String> {
        let mut text = String::new();
        let mut todo = vec![(set, index, place, number)];
        let mut substitutions = 0;
        while let Some((set, index, place, number)) = todo.pop() {
            let rule = &self.sets[set].rules[index];
            text.push_str(self.text(rule, &rule.pieces[place], number / rule.divisor)?);
            let Piece::Substitution(operand, using) = &rule.pieces[place] else { continue };
            substitutions += 1;
            if substitutions > MAX_SUBSTITUTIONS {
                return Err(faulty(rule, "the rules call each other without end"));
            }
            let part = match operand {
                Operand::Quotient => number / rule.divisor,
                Operand::Remainder => number % rule.divisor,
                Operand::Same => number,
            };
            let Target { set, rule } = self.target(set, index, using)?;
            let index = rule.or_else(|| self.rule_for(set, part)).ok_or_else(|| self.no_rule(set, part))?;
            todo.extend((0..self.sets[set].rules[index].pieces.len()).rev().map(|place| (set, index, place, part)));
        }
        Ok(text)
    }

    fn rule_for(&self, set: usize, number: u64) -> Option<usize> {
        let rules = &self.sets[set].rules;
        let index = rules.partition_point(|rule| rule.base <= number).checked_sub(1)?;
        index.checked_sub(usize::from(rules[index].rolls_back() && number.is_multiple_of(rules[index].divisor)))
    }
}
