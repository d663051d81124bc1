//! The gate that every lexicon passes before it is returned.

use std::borrow::Cow;

use super::Compiled;
use super::legend::legend;
use crate::language::derive::states::States;
use crate::language::derive::{Language, context_free};
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::grammar::Grammar;
use crate::model::limits::Limits;
use crate::model::text::quote;
use crate::optimize::Candidate;
use crate::optimize::options::Level;
use crate::passes::Built;
use crate::verify::meanings::{self, Agreement};
use crate::verify::{self, Verdict, portability};

pub(super) struct Gate<'a> {
    /// The grammar whose strings and meanings a lexicon must have.
    pub source: &'a Grammar,
    /// Whether the user wrote it, so that a legend may cite its names.
    pub is_users: bool,
    /// Whether a lexicon must be portable.
    pub portable: bool,
    pub level: Level,
    pub limits: Limits,
}

impl Gate<'_> {
    /// Verifies a candidate and gives it its legend. One that is wrong fails as [`ErrorKind::Inexact`].
    pub fn pass(&self, Candidate { built, waypoints, origin }: Candidate) -> Result<Compiled> {
        let (Built { mut lexicon, lower_bound, cut_short, mut notes }, limits) = (built, self.limits);
        let states = States::of(&lexicon, limits)?;
        let is_portable = portability::obstacle(&states).is_none();
        if self.portable && !is_portable {
            return Err(rejected("it is not portable"));
        }
        // A meaning that is too large to work out leaves the strings to be compared.
        let read = context_free::read_back(&states, true, limits)
            .or_else(|_| context_free::read_back(&states, false, limits))?;
        let Some(read) = read else { return Err(rejected("it has no context-free grammar")) };
        let [truth, own] = [self.source, &read.grammar].map(|grammar| Language::ContextFree(Cow::Borrowed(grammar)));
        let verdict = verify::compare(&truth, &own, &waypoints, limits)?;
        if let Verdict::Different { only_first, only_second, .. } = &verdict {
            let witness = only_first.as_deref().or(only_second.as_deref()).unwrap_or_default();
            return Err(rejected(&format!("they differ at {}", quote(witness))));
        }
        let meanings_checked = match meanings::compare(self.source, &lexicon, limits) {
            Agreement::On(strings) => strings,
            Agreement::NotOn(string) => {
                return Err(rejected(&format!("they differ in the meaning of {}", quote(&string))));
            }
        };
        lexicon.legend = legend(&states, &read, self.is_users.then_some(self.source), &origin);
        if !self.portable {
            notes.push(price_of_no_restrictions(is_portable, self.source.has_meanings()));
        }
        Ok(Compiled {
            lexicon,
            verdict,
            lower_bound,
            cut_short,
            notes,
            meanings_checked,
            steps: Vec::new(),
            limits,
            origin,
            links: None,
            level: self.level,
        })
    }
}

fn price_of_no_restrictions(is_portable: bool, has_meanings: bool) -> Diagnostic {
    let strings = if is_portable {
        "this unrestricted lexicon happens to be portable"
    } else {
        "this unrestricted lexicon is not portable: top-down parsers such as Stabler's and Goodale's may lose strings of it"
    };
    let meanings = if has_meanings { ". Whole strings keep their meanings, but single words may not" } else { "" };
    Diagnostic::note(format!("{strings}{meanings}")).help("without --unrestricted, a lexicon is portable and readable")
}

fn rejected(how: &str) -> Error {
    let message = Diagnostic::error(format!("the verifier rejected the lexicon made for this grammar: {how}"));
    Error::new(ErrorKind::Inexact, vec![message.help("this is a bug in mgc; another -O level may avoid it")])
}
