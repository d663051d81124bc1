//! How far a rejected string goes right, and what could follow there.

use itertools::Itertools;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use super::derive::chart::Continuation;
use crate::model::error::counted;
use crate::model::text::quote;

/// The words that the reason names.
const MOST_NAMED: usize = 8;

/// Where a string leaves the language.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// All of the following in one line.
    pub reason: String,
    /// The longest front of it, in whole words or terminals, that some string of the language begins with.
    pub read: String,
    /// Its first word that no string of the language has.
    pub unknown_word: Option<String>,
    /// The words that could come next, or their first parts. An empty one stands for the end.
    pub next: Vec<String>,
}

impl Rejection {
    pub(super) fn new(text: &str, Continuation { read, next }: Continuation, unknown_word: Option<String>) -> Self {
        let text: String = text.nfc().collect();
        let mut reason = match text.strip_prefix(&read) {
            Some("") => "it ends too early".to_owned(),
            _ if read.is_empty() => "stuck at its beginning".to_owned(),
            rest => {
                let length = counted(read.chars().count(), "character");
                format!("read {} ({length}), then stuck at {}", quote(&read), quote(rest.unwrap_or("…")))
            }
        };
        let named = |word: &String| if word.is_empty() { "the end".to_owned() } else { quote(word) };
        let mut words = next.iter().take(MOST_NAMED).map(named).collect_vec();
        if next.len() > MOST_NAMED {
            words.push(format!("{} more", next.len() - MOST_NAMED));
        }
        match &words[..] {
            [] => reason += "; the language is empty",
            [only] => reason += &format!("; only {only} could follow"),
            [first @ .., last] => reason += &format!("; {} or {last} could follow", first.join(", ")),
        }
        if let Some(word) = &unknown_word {
            reason += &format!("; the word {} is unknown", quote(word));
        }
        Self { reason, read, unknown_word, next }
    }
}
