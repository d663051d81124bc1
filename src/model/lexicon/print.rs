//! How a lexicon prints, which is the `plain` notation: `zig :: =c1 +zi c2`.

use std::fmt;

use itertools::Itertools;

use crate::model::lexicon::{Item, Lexicon};
use crate::model::text::{quoted, survives_reading};

fn is_bare(text: &str) -> bool {
    survives_reading(text) && !text.contains(['"', '“', '„', '\\', '#', '\u{200b}']) && !text.contains("::")
}

fn name(text: &str) -> String {
    let is_plain = is_bare(text)
        && !text.starts_with(['=', '+', '-', '−', '>', '<', '~', '≈', '%', '/'])
        && !text.ends_with(['=', '~'])
        && !text.contains(|letter: char| letter.is_whitespace() || letter == ',');
    if is_plain { text.to_owned() } else { quoted(text, '"') }
}

fn exponent(text: &str) -> String {
    // A first character that could make the line look like another notation is quoted too.
    let looks_special = matches!(text, "ε" | "ϵ" | "∅" | "Ø")
        || text.starts_with(['%', '[', '{', '<', '/', ';', ':', '|'])
        || text.ends_with(':')
        || text.contains("->")
        || text.contains(['→', '⟶', '=', '(']);
    match text {
        "" => "ε".to_owned(),
        _ if is_bare(text) && !looks_special && text.trim() == text => text.to_owned(),
        _ => quoted(text, '"'),
    }
}

/// One item, without its meaning.
pub(crate) fn item(item: &Item, lexicon: &Lexicon) -> String {
    let mut line = exponent(&item.exponent) + " ::";
    for &feature in &item.features {
        line.extend([" ", feature.sign(), &name(lexicon.name(feature))]);
    }
    line
}

impl fmt::Display for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "%start {}\n%join {}", name(&self.categories[self.start]), quoted(&self.join, '"'))?;
        for (place, (&feature, text)) in self.legend.iter().enumerate() {
            let line = format!("{}{}: {text}", feature.sign(), name(self.name(feature)));
            writeln!(f, "{}# {}", if place == 0 { "\n" } else { "" }, line.replace(char::is_control, " "))?;
        }
        let meanings = self.has_meanings();
        let groups = self.items.chunk_by(|a, b| a.category() == b.category()).collect_vec();
        for (place, group) in groups.iter().enumerate() {
            // A blank line parts the categories, but items that are alone in theirs stay together.
            if place == 0 || group.len() > 1 || groups[place - 1].len() > 1 {
                writeln!(f)?;
            }
            for own in *group {
                writeln!(f, "{}{}", item(own, self), meaning_after(" => ", own, meanings))?;
            }
        }
        Ok(())
    }
}

/// `prefix` and the item's meaning, or nothing if the lexicon has no meanings.
pub(crate) fn meaning_after(prefix: &str, item: &Item, meanings: bool) -> String {
    if meanings { format!("{prefix}{}", item.meaning) } else { String::new() }
}
