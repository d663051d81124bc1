//! Learns a grammar from a list of texts and their meanings.
//!
//! Each row is taken apart by its value ([`bases`], [`arithmetic`], [`arguments`]) and by its affixes ([`affixes`]). Rows that are built
//! alike share a rule ([`classes`]). Every step only regroups the rows, so the grammar has their strings and
//! meanings and guesses no others, unless [`extend`] is asked to. The time is about linear in the table.
//!
//! ```text
//! 4 vier   5 fünf   40 vierzig   50 fünfzig        Numeral -> From4to5 | From4to5 "zig" => 10 * $1
//! ```

mod affixes;
mod alike;
mod analyse;
mod arguments;
mod arithmetic;
mod bases;
mod classes;
pub(crate) mod extend;
mod irregular;
mod pool;
mod rules;
mod template;
mod unlisted;

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::restructure::search::pieces_of;
use crate::language::merge;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::OrderedSet;
use crate::model::meaning::Term;
use crate::model::text::is_sign;
use bases::Bases;
use extend::Outline;
use pool::{Letter, Pool, Value};
use template::Filled;

/// The marks of length, aspiration and the like in phonetic writing, which belong to the letter before them.
const MODIFIERS: std::ops::RangeInclusive<char> = '\u{2b0}'..='\u{2ff}';

pub(crate) struct Learned {
    pub grammar: Grammar,
    /// The rules of the list that break a pattern, by their index, each with the text that the pattern predicts.
    pub irregular: Vec<(usize, String)>,
}

/// Whether a grammar is a bare list: one non-terminal, whose rules have only terminals.
pub(crate) fn is_list(grammar: &Grammar) -> bool {
    grammar.rules.iter().all(|rule| rule.lhs == grammar.start && rule.slots().next().is_none())
}

/// The bases of the numerals in a [list](is_list), rising.
pub(crate) fn bases_of(list: &Grammar) -> Vec<u64> {
    extend::bases(list).chain
}

/// The grammar must be a [list](is_list).
pub(crate) fn learn(list: &Grammar, budget: &Budget) -> Result<Learned> {
    let table = Table::of(list.rules.iter().map(|rule| (&rule.meaning, list.spell(&rule.rhs))), &list.join);
    let order = table.rising(0..table.rows.len());
    let mut pool = Pool::new(order.iter().map(|&row| table.row(row)), &table.signs);
    let mut bases = extend::bases(list);
    // Times and dates have too few numbers of their own to show a base.
    if bases.chain.is_empty() && !table.names.is_empty() {
        bases.chain.push(10);
    }
    let filled = analyse::analyse(&mut pool, &bases, budget)?;
    let classes = classes::gather((0..pool.row_count).collect(), &filled, &FxHashMap::default());
    let mut grammar = rules::grammar(&table, &pool, &classes)?;
    if !list.has_meanings() {
        grammar.rules.iter_mut().for_each(|rule| rule.meaning = Term::Nothing);
    }
    let mut predicted = irregular::find(&pool, &filled);
    let of_row = |row: usize| {
        let text = predicted.remove(&pool.find(table.rows[row].0, &table.rows[row].1)?)?;
        Some((row, table.spell(&text)))
    };
    Ok(Learned { irregular: order.into_iter().filter_map(of_row).collect(), grammar })
}

/// The listed phrases are taken apart as rows are, and the sums join their classes.
fn grammar_of(outline: &Outline, bases: &Bases, budget: &Budget) -> Result<Grammar> {
    let mut table = Table::of(outline.phrases.iter().map(|(meaning, text)| (meaning, text.clone())), "");
    let texts = outline.sums.iter().map(|sum| sum.texts.each_ref().map(|text| table.letters_of(text))).collect_vec();
    let mut pool =
        Pool::new(table.rising(outline.free.iter().copied()).into_iter().map(|row| table.row(row)), &table.signs);
    let listed = table.rows.iter().map(|(value, text)| pool.intern(*value, text)).collect_vec();
    let mut filled: Vec<Option<Filled>> = analyse::analyse(&mut pool, bases, budget)?;
    let (top, groups) = unlisted::add(outline, &listed, texts, &mut pool, &mut filled);
    let mut grammar = rules::grammar(&table, &pool, &classes::gather(top, &filled, &groups))?;
    merge::same_rules(&mut grammar);
    Ok(grammar)
}

/// The list, with its letters and meanings numbered.
#[derive(Default)]
struct Table {
    rows: Vec<(Value, Vec<Letter>)>,
    letters: OrderedSet<String>,
    /// Marks the letters that are no part of a word, such as spaces and hyphens.
    signs: Vec<bool>,
    names: OrderedSet<Arc<str>>,
    others: OrderedSet<Term>,
    join: String,
}

impl Table {
    fn of<'a>(rows: impl Iterator<Item = (&'a Term, String)>, join: &str) -> Self {
        let mut table = Self { join: join.to_owned(), ..Self::default() };
        for (meaning, text) in rows {
            let row = (table.value(meaning), table.letters_of(&text));
            table.rows.push(row);
        }
        table
    }

    fn row(&self, row: usize) -> (Value, &[Letter]) {
        (self.rows[row].0, &self.rows[row].1)
    }

    /// Rows by rising value, which is the order in which their rules are written.
    fn rising(&self, rows: impl Iterator<Item = usize>) -> Vec<usize> {
        rows.sorted_by_key(|&row| self.rows[row].0).collect()
    }

    fn letters_of(&mut self, text: &str) -> Vec<Letter> {
        let (pieces, has_modifiers) = (pieces_of(text, &self.join), self.join.is_empty());
        let letters = pieces.chunk_by(|_, next| has_modifiers && next.starts_with(|first| MODIFIERS.contains(&first)));
        let letters = letters.map(|letter| match letter {
            [only] => self.letter(only),
            _ => self.letter(&letter.concat()),
        });
        letters.collect()
    }

    fn letter(&mut self, text: &str) -> Letter {
        let place = self.letters.get_index_of(text).unwrap_or_else(|| {
            self.signs.push(text.chars().all(is_sign));
            self.letters.insert_full(text.to_owned()).0
        });
        place as Letter
    }

    fn value(&mut self, meaning: &Term) -> Value {
        if let Term::Named(name, arguments) = meaning
            && let Some([high, low]) = arguments.iter().map(Term::natural).collect::<Option<Vec<u64>>>().as_deref()
        {
            return Value::Pair(self.names.insert_full(name.clone()).0, *high, *low);
        }
        meaning.natural().map_or_else(|| Value::Other(self.others.insert_full(meaning.clone()).0), Value::Number)
    }

    fn term(&self, value: Value) -> Term {
        match value {
            Value::Number(number) => Term::int(number),
            Value::Pair(name, high, low) => {
                Term::Named(self.names[name].clone(), vec![Term::int(high), Term::int(low)])
            }
            Value::Other(place) => self.others[place].clone(),
        }
    }

    fn spell(&self, text: &[Letter]) -> String {
        text.iter().map(|&letter| &self.letters[letter as usize]).join(&self.join)
    }
}
