//! Verifies one candidate, and gives it its legend and its notes.

use std::borrow::Cow;

use itertools::Itertools;

use super::{Compiled, Gate, rejected};
use crate::candidate::{Candidate, Origin};
use crate::compile::legend::legend;
use crate::language::derive::Language;
use crate::language::derive::context_free::{self, ReadBack};
use crate::language::derive::states::States;
use crate::language::parser::Parser;
use crate::language::tuples;
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::lexicon::Lexicon;
use crate::model::limits::Limit;
use crate::model::text::quote;
use crate::verify::hints::{self, Hint};
use crate::verify::meanings::Meanings;
use crate::verify::portability::{self, Obstacle};
use crate::verify::sentences::{self, Agreement};
use crate::verify::{self, Proof, Verdict};

/// The entries in the chart for one random sentence of a lexicon that is proved already.
const CHART_FOR_A_SAMPLE: usize = 100_000;

/// A lexicon's context-free grammar if it has one, and why that has no meanings if they could not be worked out.
type Read = (Option<ReadBack>, Option<Error>);

impl<'a> Gate<'a> {
    /// `None` if it must be portable and is not. One that is wrong fails as [`ErrorKind::Inexact`].
    pub(super) fn judge(
        &self,
        candidate: &Candidate,
        must_be_portable: bool,
        budget: &Budget,
    ) -> Result<Option<Compiled>> {
        let Candidate { lexicon, origin, hints, .. } = candidate;
        let options = &self.source.options;
        let states = States::of(lexicon, budget)?;
        let obstacle = portability::obstacle(&states);
        if must_be_portable && obstacle.is_some() {
            return Ok(None);
        }
        let (hints, edited) = hints::split_at_edits(hints);
        let edits_hold = edited
            .iter()
            .copied()
            .chain([lexicon])
            .tuple_windows()
            .all(|(before, after)| hints::is_edit(before, after, budget));
        let has_tuple_hints = hints.iter().any(|hint| !matches!(hint, Hint::Grammar { .. }));
        let by_tuples = self.base.is_none() && (self.source.grammar.is_none() || has_tuple_hints);
        let read = if by_tuples { (None, None) } else { read_back(&states, budget)? };
        let (verdict, meanings) = match edited.first().filter(|_| edits_hold) {
            Some(unedited) => self.compare_unedited(unedited, hints, by_tuples, budget)?,
            None => self.compare(&states, &read, hints, by_tuples, budget)?,
        };
        let (verdict, meanings) = self.through_the_base(verdict, meanings)?;

        let mut lexicon = lexicon.clone();
        lexicon.arrange();
        let is_users = self.base.is_none() && matches!(self.source.content, Content::Grammar { .. });
        lexicon.legend =
            legend(&lexicon, &states, read.0.as_ref(), self.source.grammar.as_deref().filter(|_| is_users), origin);
        let mut notes = candidate.notes.clone();
        notes.extend(match obstacle {
            _ if options.is_unrestricted() => {
                Some(price_of_no_restrictions(obstacle.is_none(), lexicon.has_meanings()))
            }
            obstacle => obstacle.map(|obstacle| not_portable(obstacle, origin)),
        });
        Ok(Some(Compiled {
            lexicon,
            verdict,
            meanings,
            sentences: 0,
            shares_rewrites: by_tuples || has_tuple_hints || !edited.is_empty() || self.source.has_tuples(),
            fewest_select_adapters: candidate.fewest_select_adapters,
            cut_short: self.base.is_some_and(|base| base.cut_short),
            notes,
            steps: candidate.steps.clone(),
            budget: self.budget.without_deadline(),
            origin: origin.clone(),
            links: None,
            extension: self.source.extension.cloned(),
            level: options.level,
            mended: options.mend && self.source.given().is_some(),
        }))
    }

    fn compare(
        &self,
        states: &States<'_>,
        read: &Read,
        hints: &[Hint],
        by_tuples: bool,
        budget: &Budget,
    ) -> Result<(Verdict, Meanings)> {
        let language = match &read.0 {
            Some(read) => (&read.grammar).into(),
            None => Language::General(Cow::Owned(tuples::of_states(states, true))),
        };
        let sides = [self.language(by_tuples)?, &language];
        match &read.1 {
            None => verify::with_meanings(sides, hints, budget),
            Some(error) => {
                Ok((verify::compare(sides[0], sides[1], hints, budget)?, Meanings::unproved(0, Some(error))))
            }
        }
    }

    /// Compares the lexicon from which edits started. If it is the user's, that needs no feature states.
    fn compare_unedited(
        &self,
        lexicon: &Lexicon,
        hints: &[Hint],
        by_tuples: bool,
        budget: &Budget,
    ) -> Result<(Verdict, Meanings)> {
        if let (Content::Lexicon(given), None, []) = (self.truth(), self.base, hints)
            && hints::is_edit(given, lexicon, budget)
        {
            return Ok((
                Verdict::Equal(Proof::Structure),
                if given.has_meanings() { Meanings::Proved } else { Meanings::Absent },
            ));
        }
        let states = States::of(lexicon, budget)?;
        let read = if by_tuples { (None, None) } else { read_back(&states, budget)? };
        self.compare(&states, &read, hints, by_tuples, budget)
    }

    /// The gate works the language out for itself, and takes no producer's grammar for it.
    fn language(&self, by_tuples: bool) -> Result<&Language<'a>> {
        let (truth, budget) = (self.truth(), &self.budget.without_deadline());
        let found = match self.base() {
            Some(base) => self.language.get_or_init(|| Language::of_lexicon(base, true, budget)),
            None if by_tuples => self.tuples.get_or_init(|| Ok(Language::General(Cow::Owned(truth.tuples(budget)?)))),
            None => self.language.get_or_init(|| Language::of(truth, true, budget)),
        };
        found.as_ref().map_err(Error::clone)
    }

    /// Refuses a difference. What is known of a lexicon that was made from the base is the weaker of the two steps.
    fn through_the_base(&self, verdict: Verdict, meanings: Meanings) -> Result<(Verdict, Meanings)> {
        if let Verdict::Different { only_first, only_second, .. } = &verdict {
            return Err(differ_at(only_first.as_deref().or(only_second.as_deref()).unwrap_or_default()));
        }
        if let Meanings::Different { .. } = meanings {
            return Err(rejected(&meanings.to_string()));
        }
        let Some(base) = self.base else { return Ok((verdict, meanings)) };
        let verdict = match (&base.verdict, verdict) {
            (&Verdict::Undecided { equal_to: first }, Verdict::Undecided { equal_to }) => {
                Verdict::Undecided { equal_to: equal_to.min(first) }
            }
            (first, Verdict::Equal(_)) => first.clone(),
            (_, second) => second,
        };
        Ok((verdict, if meanings.are_equal() { base.meanings.clone() } else { meanings }))
    }

    /// Parses sentences of each side with the other: for every rule if there is no proof, and at random if the proof
    /// shares a rewrite with the producer, so that a bug in it would cancel out.
    pub(super) fn checked_apart(&self, mut compiled: Compiled) -> Result<Compiled> {
        let (truth, lexicon, untimed) = (self.truth(), &compiled.lexicon, &self.budget.without_deadline());
        let parsers = || Ok([Parser::new(truth, untimed)?, Parser::of_lexicon(lexicon, untimed)?]);
        let within = |budget: Budget| -> Result<_> { parsers().map(|both| both.map(|parser| parser.within(&budget))) };
        let agreement = if !compiled.is_proved() {
            sentences::with_every_rule(&within(self.budget.clone())?).map_err(|error| {
                error.because("no proof was found for the lexicon, and it could not be checked rule by rule".to_owned())
            })?
        } else if compiled.shares_rewrites {
            sentences::at_random(&within(untimed.at_most(Limit::States, CHART_FOR_A_SAMPLE))?)?
        } else {
            return Ok(compiled);
        };
        match agreement {
            Agreement::On(count) => compiled.sentences = count,
            Agreement::Not(sentence) => return Err(differ_at(&sentence)),
        }
        Ok(compiled)
    }
}

/// A meaning that is too large to work out leaves the strings to be compared.
fn read_back(states: &States<'_>, budget: &Budget) -> Result<Read> {
    match context_free::read_back(states, true, budget) {
        Err(error) if error.kind() == ErrorKind::Limit => {
            Ok((context_free::read_back(states, false, budget)?, Some(error)))
        }
        read => Ok((read?, None)),
    }
}

fn differ_at(string: &str) -> Error {
    rejected(&format!("they differ at {}", quote(string)))
}

fn not_portable(obstacle: Obstacle, origin: &Origin) -> Diagnostic {
    let cause = match (obstacle, origin) {
        (Obstacle::RepeatedLicensee(_), _) => "an item has a licensee twice",
        (_, Origin::Movers) => {
            "specifier islands are not respected, since a rule joins two phrases that both have several components"
        }
        _ => "its items move a phrase out of a specifier, which breaks the specifier island",
    };
    Diagnostic::note(format!("this lexicon is not portable: {cause}"))
        .help("top-down parsers such as Stabler's and Goodale's may lose strings of it")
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
