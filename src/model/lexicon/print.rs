//! How a lexicon prints, which is the `plain` notation: `zig :: =c1 +zi c2`.

use std::fmt;

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthStr;

use crate::model::lexicon::{Adjunction, Feature, Item, Lexicon};
use crate::model::text::{is_invisible, quoted, survives_reading};

/// The comment that opens a legend.
pub(crate) const LEGEND_HEADING: &str = "Legend";
/// What stands between the comment sign and each entry. It keeps an entry from looking like a directive or a header.
pub(crate) const LEGEND_INDENT: &str = "   ";
/// The texts of a legend line up behind names of at most this width.
const WIDEST_ALIGNED: usize = 24;

fn is_bare(text: &str) -> bool {
    survives_reading(text) && !text.contains(['"', '“', '„', '\\', '#', '\u{200b}']) && !text.contains("::")
}

fn name(text: &str) -> String {
    let is_plain = is_bare(text)
        && !text.starts_with(['=', '+', '-', '−', '>', '<', '~', '≈', '%', '/', '*'])
        && !text.ends_with(['=', '~'])
        && !text.ends_with("==>")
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
    format!("{} :: {}", exponent(&item.exponent), features(&item.features, lexicon))
}

fn features(features: &[Feature], lexicon: &Lexicon) -> String {
    features.iter().map(|&feature| feature.signed(&name(lexicon.name(feature)))).join(" ")
}

/// `adjunct >> host` or `host << adjunct`, with each list of features as `written` gives it.
pub(crate) fn adjunction(rule: &Adjunction, written: impl Fn(&[Feature]) -> String) -> String {
    let (adjunct, host) = (written(&rule.adjunct), written(&rule.host));
    if rule.on_the_left { format!("{adjunct} >> {host}") } else { format!("{host} << {adjunct}") }
}

impl Lexicon {
    /// What the features stand for: pairs of a name and a line of text. A licensee's name has its `-` in front.
    pub fn legend(&self) -> impl Iterator<Item = (String, &str)> {
        self.legend.iter().map(|(&feature, text)| (self.signed(feature), text.as_str()))
    }
}

/// A blank line and the legend, as comments that begin with `opener`. An empty legend gives nothing.
pub(crate) fn legend_comments(lexicon: &Lexicon, opener: &str) -> String {
    if lexicon.legend.is_empty() {
        return String::new();
    }
    let labels = lexicon.legend.keys().map(|&own| features(&[own], lexicon) + ":").collect_vec();
    let column = labels.iter().map(|label| label.width()).filter(|&width| width <= WIDEST_ALIGNED).max().unwrap_or(0);
    let mut comments = format!("\n{opener} {LEGEND_HEADING}\n");
    for (label, text) in labels.iter().zip(lexicon.legend.values()) {
        let gap = " ".repeat(column.saturating_sub(label.width()) + 1);
        let text: String = text.replace(is_invisible, " ").trim().nfc().collect();
        comments.extend([format!("{opener}{LEGEND_INDENT}{label}{gap}{text}").trim_end(), "\n"]);
    }
    comments
}

impl fmt::Display for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "%start {}\n%join {}", name(&self.categories[self.start]), quoted(&self.join, '"'))?;
        if self.fuses_heads {
            writeln!(f, "%fuse")?;
        }
        for rule in &self.adjunctions {
            writeln!(f, "%adjoin {}", adjunction(rule, |own| features(own, self)))?;
        }
        f.write_str(&legend_comments(self, "#"))?;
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
