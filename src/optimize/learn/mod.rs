//! Learns a grammar from a list of texts and their meanings.
//!
//! Each row is taken apart by its value ([`arithmetic`]) and by its affixes ([`affixes`]). Rows that are built
//! alike share a rule ([`classes`]). Every step only regroups the rows, so the grammar has their strings and
//! meanings and guesses no others. The time is about linear in the table.
//!
//! ```text
//! 4 vier   5 fünf   40 vierzig   50 fünfzig        Numeral -> From4to5 | From4to5 "zig" => 10 * $1
//! ```

mod affixes;
mod analyse;
mod arithmetic;
mod classes;
mod irregular;
mod pool;
mod rules;
mod template;

use std::sync::Arc;

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::restructure::search::pieces_of;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::grammar::Grammar;
use crate::model::ids::OrderedSet;
use crate::model::meaning::Term;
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

/// The grammar must be a [list](is_list).
pub(crate) fn learn(list: &Grammar, budget: &Budget) -> Result<Learned> {
    let table = Table::of(list);
    // Rows are numbered by rising value, which is the order in which their rules are written.
    let order = (0..table.rows.len()).sorted_by_key(|&row| table.rows[row].0).collect_vec();
    let mut pool = Pool::new(order.iter().map(|&row| (table.rows[row].0, &table.rows[row].1[..])));
    let is_sign = |letter| table.is_sign(letter);
    analyse::analyse(&mut pool, &is_sign, budget)?;
    let filled = (0..pool.phrases.len()).map(|phrase| Filled::of(&pool, phrase, &is_sign)).collect_vec();
    let mut grammar = rules::grammar(&table, &pool, &classes::gather((0..pool.row_count).collect(), &filled))?;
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
    fn of(list: &Grammar) -> Self {
        let mut table = Self { join: list.join.clone(), ..Self::default() };
        for rule in &list.rules {
            let text = list.spell(&rule.rhs);
            let pieces = pieces_of(&text, &list.join);
            let letters =
                pieces.chunk_by(|_, next| list.join.is_empty() && next.starts_with(|first| MODIFIERS.contains(&first)));
            let letters = letters.map(|letter| match letter {
                [only] => table.letter(only),
                _ => table.letter(&letter.concat()),
            });
            let letters = letters.collect();
            let value = table.value(&rule.meaning);
            table.rows.push((value, letters));
        }
        table.signs = table.letters.iter().map(|letter| !letter.contains(char::is_alphanumeric)).collect();
        table
    }

    fn letter(&mut self, text: &str) -> Letter {
        self.letters.get_index_of(text).unwrap_or_else(|| self.letters.insert_full(text.to_owned()).0) as Letter
    }

    fn value(&mut self, meaning: &Term) -> Value {
        // Half the range is kept free, so that a neighbour of any number is a number too.
        let number = |term: &Term| if let Term::Int(value) = term { value.to_i64()?.to_u64() } else { None };
        if let Term::Named(name, arguments) = meaning
            && let Some([high, low]) = arguments.iter().map(number).collect::<Option<Vec<u64>>>().as_deref()
        {
            return Value::Pair(self.names.insert_full(name.clone()).0, *high, *low);
        }
        number(meaning).map_or_else(|| Value::Other(self.others.insert_full(meaning.clone()).0), Value::Number)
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

    fn is_sign(&self, letter: Letter) -> bool {
        self.signs[letter as usize]
    }
}
