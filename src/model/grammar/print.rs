//! How a grammar prints, which is the `cfg` notation.

use std::fmt;

use itertools::Itertools;

use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::renamed;
use crate::model::meaning::Term;
use crate::model::text::{closing_quotes, is_direction_mark, is_space, quoted};

pub(crate) fn is_name_letter(letter: char) -> bool {
    !is_space(letter) && !letter.is_control() && closing_quotes(letter).is_none() && !"|#@[](){},;\\→⟶".contains(letter)
}

/// The name at the front of `text`, without primes.
pub(crate) fn bare_name(text: &str) -> &str {
    let ends = |&(at, letter): &(usize, char)| {
        !is_name_letter(letter)
            || matches!(letter, '-' | '=') && ["-->", "->", "=>"].iter().any(|arrow| text[at..].starts_with(arrow))
    };
    &text[..text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)]
}

/// Whether `text` can be written as a name, without making its line look like another notation.
pub(crate) fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(['%', '/', ':'])
        && !text.contains("::")
        && !text.contains(is_direction_mark)
        && bare_name(text) == text
        && unicode_normalization::is_nfc(text)
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (names, categories) = (renamed(&self.names, is_name), renamed(&self.categories, is_name));
        let (by_lhs, meanings) = (self.by_lhs(), self.has_meanings());
        let alternative = |rule: &&Rule| {
            let symbols = rule.rhs.iter().map(|symbol| match *symbol {
                Symbol::Terminal(terminal) => quoted(&self.terminals[terminal], '"'),
                Symbol::Nt(nt) => names[nt].clone(),
            });
            let word = if rule.rhs.is_empty() { "\"\"".to_owned() } else { symbols.into_iter().join(" ") };
            let category = rule.category.map(|category| format!("@{}", categories[category]));
            let is_default = rule.rhs.len() == 1 && rule.meaning == Term::Slot(0);
            std::iter::once(word)
                .chain(category)
                .chain((meanings && !is_default).then(|| format!("=> {}", rule.meaning)))
                .join(" ")
        };
        writeln!(f, "%start {}\n%join {}\n", names[self.start], quoted(&self.join, '"'))?;
        for lhs in std::iter::once(self.start).chain(self.rules.iter().map(|rule| rule.lhs)).unique() {
            let indent = " ".repeat(names[lhs].chars().count().min(40) + 2);
            writeln!(f, "{} -> {}", names[lhs], by_lhs[lhs].iter().map(alternative).join(&format!("\n{indent}| ")))?;
        }
        Ok(())
    }
}
