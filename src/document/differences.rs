//! Lists what an edit gained and lost: the strings that only one language has, and those whose meanings differ.

use std::ops::ControlFlow;

use serde::Serialize;

use super::Document;
use crate::language::automaton::Automata;
use crate::language::generate::by_length::ByLength;
use crate::model::error::{ErrorKind, Result};
use crate::model::ids::State;
use crate::model::limits::Limit;

/// Infinite languages are compared up to this many characters, if no limit comes first.
const LONGEST: usize = 200;
/// The meanings of at most so many strings of infinite languages are compared, since each is parsed.
const MOST_PARSED: usize = 20_000;

/// Where two languages differ, the shortest strings first.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Differences {
    /// Strings that the second lacks.
    pub only_first: Vec<String>,
    /// Strings that the first lacks.
    pub only_second: Vec<String>,
    /// Strings of both, each with its meanings in the first and in the second.
    pub meanings: Vec<(String, Vec<String>, Vec<String>)>,
    /// Whether there are no others.
    pub is_all: bool,
}

impl Document {
    /// Up to `most` strings that only it has, as many that only `other` has, and with `meanings` as many whose
    /// meanings differ.
    pub fn differences(&self, other: &Self, most: usize, meanings: bool) -> Result<Differences> {
        let languages = [self.language(false)?, other.language(false)?];
        let mut evaluators = if meanings { Some([self.evaluator()?, other.evaluator()?]) } else { None };
        let mut automata = Automata::new(&self.budget);
        let mut finite = Vec::new();
        for grammar in languages.iter().filter_map(|language| language.grammar()) {
            finite.extend(automata.strings_of(grammar)?);
        }
        let budget =
            if finite.len() == 2 { self.budget.clone() } else { self.budget.at_most(Limit::States, MOST_PARSED) };
        let (mut found, mut compared) = (Differences { is_all: finite.len() == 2, ..Differences::default() }, 0);
        // Says whether any list has room left.
        let mut add = |automata: &mut Automata, [ours, theirs]: [State; 2]| -> Result<bool> {
            let only = [automata.difference(ours, theirs)?, automata.difference(theirs, ours)?];
            for (list, strings) in [&mut found.only_first, &mut found.only_second].into_iter().zip(only) {
                found.is_all &= automata.list(strings, &mut |text| keep(list, text.to_owned(), most))?.is_continue();
            }
            let has_room = found.only_first.len() < most || found.only_second.len() < most;
            let Some([first, second]) = &mut evaluators else { return Ok(has_room) };
            let (shared, mut outcome) = (automata.difference(ours, only[0])?, Ok(()));
            let mut compare = |text: &str| -> Result<ControlFlow<()>> {
                compared += 1;
                budget.check_stop()?;
                if budget.check(Limit::States, compared).is_err() {
                    return Ok(ControlFlow::Break(()));
                }
                let (ours, theirs) = (first.meanings(text)?, second.meanings(text)?);
                let differ = ours != theirs;
                Ok(if differ {
                    keep(&mut found.meanings, (text.to_owned(), ours, theirs), most)
                } else {
                    ControlFlow::Continue(())
                })
            };
            let listed = automata.list(shared, &mut |text| {
                compare(text).unwrap_or_else(|error| {
                    outcome = Err(error);
                    ControlFlow::Break(())
                })
            });
            found.is_all &= listed?.is_continue();
            outcome.map(|()| has_room || found.meanings.len() < most)
        };
        if let [ours, theirs] = finite[..] {
            add(&mut automata, [ours, theirs])?;
            return Ok(found);
        }
        let [mut ours, mut theirs] = languages.each_ref().map(ByLength::new);
        for _ in 0..=LONGEST {
            let both = ours.next(&mut automata).and_then(|first| Ok([first, theirs.next(&mut automata)?]));
            match both.and_then(|both| add(&mut automata, both)) {
                Ok(true) => {}
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => break,
            }
        }
        Ok(found)
    }
}

fn keep<T>(list: &mut Vec<T>, entry: T, most: usize) -> ControlFlow<()> {
    if list.len() >= most {
        return ControlFlow::Break(());
    }
    list.push(entry);
    ControlFlow::Continue(())
}
