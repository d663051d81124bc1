//! Meanings as small ids, with every operation on them remembered: hash consing and memoization.
//!
//! The search asks the same few questions again and again. In a grammar without meanings, every
//! answer is "no meaning", at no cost.
//!
//! Equal terms have equal ids, so the prover compares meanings as integers. Putting `3` into the slot of
//! `10 * $1` is worked out once, and gives the id of `30` from then on.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::clock::{self, Clock};
use crate::model::ids::OrderedSet;
use crate::model::meaning::{Term, factor};
use crate::optimize::restructure::vocabulary;

/// The search makes no meaning larger than this.
const LARGEST: usize = 60;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Meaning(u32);

/// The meaning of a whole rule, and how many of its slots lie in the filler.
pub(super) type Whole = (Meaning, usize);
/// A whole, and the meaning of its filler.
pub(super) type Case = (Whole, Meaning);
pub(super) type Many<T> = SmallVec<[T; 8]>;

/// The arguments of [`Meanings::rescaled`].
type Rescaling = (Many<Meaning>, Many<Option<Meaning>>, bool);

#[derive(Clone)]
pub(super) struct Meanings {
    terms: OrderedSet<Term>,
    pub present: bool,
    /// Whether every meaning that is made up must be [natural](vocabulary::is_natural).
    pub only_natural: bool,
    inlined: FxHashMap<(Meaning, usize, Whole), Option<Meaning>>,
    contexts: FxHashMap<(usize, [Case; 2]), Option<Meaning>>,
    single_fillers: FxHashMap<(usize, Meaning, Whole), Option<Meaning>>,
    fillers: FxHashMap<(usize, Many<Whole>, bool), Option<Many<Meaning>>>,
    rescaled: FxHashMap<Rescaling, Option<Many<Meaning>>>,
}

impl Meanings {
    pub fn new(present: bool) -> Self {
        Self {
            terms: OrderedSet::from_iter([Term::Nothing, Term::Slot(0)]),
            present,
            only_natural: false,
            rescaled: FxHashMap::default(),
            inlined: FxHashMap::default(),
            contexts: FxHashMap::default(),
            single_fillers: FxHashMap::default(),
            fillers: FxHashMap::default(),
        }
    }

    /// The meaning of a link.
    pub fn passing_on(&self) -> Meaning {
        Meaning(u32::from(self.present))
    }

    pub fn intern(&mut self, term: Term) -> Meaning {
        Meaning(self.terms.insert_full(term).0 as u32)
    }

    pub fn term(&self, meaning: Meaning) -> &Term {
        &self.terms[meaning.0 as usize]
    }

    /// Every meaning that the search works out passes here, and is refused if it is too large.
    fn admit(&mut self, clock: &mut Clock, term: Option<Term>) -> Option<Meaning> {
        let size = term.as_ref().map_or(0, Term::size);
        clock.spend(clock::A_MEANING + clock::A_NODE_IN_A_MEANING * size);
        term.filter(|_| size <= LARGEST).map(|term| self.intern(term))
    }

    /// As [`admit`](Self::admit), for a term that was made up as a part of two `wholes`.
    fn admit_part(&mut self, clock: &mut Clock, term: Option<Term>, wholes: [Meaning; 2]) -> Option<Meaning> {
        let wholes = wholes.map(|whole| self.term(whole));
        let term = term.filter(|term| !self.only_natural || vocabulary::is_natural(term, &wholes));
        self.admit(clock, term)
    }

    /// See [`Term::inline`].
    pub fn inline(&mut self, clock: &mut Clock, outer: Meaning, at: usize, (inner, width): Whole) -> Option<Meaning> {
        if !self.present {
            return Some(outer);
        }
        let key = (outer, at, (inner, width));
        clock.spend(clock::LOOKING_UP);
        self.inlined.get(&key).copied().unwrap_or_else(|| {
            let found = self.admit(clock, self.term(outer).inline(at, self.term(inner), width).ok());
            *self.inlined.entry(key).or_insert(found)
        })
    }

    /// A meaning for a context that fits the first case and one with another filler. The caller checks the rest.
    pub fn context(&mut self, clock: &mut Clock, at: usize, cases: &[Case]) -> Option<Meaning> {
        if !self.present {
            return Some(Meaning::default());
        }
        let pair = [cases[0], *cases.iter().find(|case| case.1 != cases[0].1).unwrap_or(&cases[0])];
        self.contexts.get(&(at, pair)).copied().unwrap_or_else(|| {
            let found = factor::context(
                at,
                &pair.map(|((whole, width), filler)| ((self.term(whole), width), self.term(filler))),
            );
            clock.spend(clock::SOLVING_FOR_A_CONTEXT);
            let found = self.admit_part(clock, found, pair.map(|case| case.0.0));
            *self.contexts.entry((at, pair)).or_insert(found)
        })
    }

    /// See [`factor::filler`].
    pub fn filler(&mut self, clock: &mut Clock, at: usize, context: Meaning, whole: Whole) -> Option<Meaning> {
        if !self.present {
            return Some(context);
        }
        self.single_fillers.get(&(at, context, whole)).copied().unwrap_or_else(|| {
            let found = factor::filler(at, self.term(context), (self.term(whole.0), whole.1));
            let found = self.admit_part(clock, found, [whole.0; 2]);
            *self.single_fillers.entry((at, context, whole)).or_insert(found)
        })
    }

    /// See [`factor::fillers`].
    pub fn fillers(
        &mut self,
        clock: &mut Clock,
        at: usize,
        wholes: Many<Whole>,
        reduced: bool,
    ) -> Option<Many<Meaning>> {
        if !self.present {
            return Some(wholes.iter().map(|whole| whole.0).collect());
        }
        let key = (at, wholes, reduced);
        self.fillers.get(&key).cloned().unwrap_or_else(|| {
            let wholes: Vec<_> = key.1.iter().map(|&(whole, width)| (self.term(whole), width)).collect();
            let found = factor::fillers(at, &wholes, reduced);
            let found = found.and_then(|terms| terms.into_iter().map(|term| self.admit(clock, Some(term))).collect());
            self.fillers.entry(key).or_insert(found).clone()
        })
    }

    /// See [`factor::rescaled`].
    pub fn rescaled(
        &mut self,
        clock: &mut Clock,
        values: Many<Meaning>,
        wanted: Many<Option<Meaning>>,
        by_factor: bool,
    ) -> Option<Many<Meaning>> {
        if values.iter().zip(&wanted).all(|(value, wanted)| wanted.is_none_or(|wanted| wanted == *value)) {
            return Some(values);
        }
        let key = (values, wanted, by_factor);
        self.rescaled.get(&key).cloned().unwrap_or_else(|| {
            let pairs =
                key.0.iter().zip(&key.1).map(|(&value, wanted)| (self.term(value), wanted.map(|own| self.term(own))));
            let found = factor::rescaled(&pairs.collect::<Vec<_>>(), by_factor);
            clock.spend(clock::SOLVING_FOR_A_CONTEXT);
            let admitted = |terms: Vec<Term>| {
                terms
                    .into_iter()
                    .zip(&key.0)
                    .map(|(term, &value)| self.admit_part(clock, Some(term), [value; 2]))
                    .collect()
            };
            let found = found.and_then(admitted);
            self.rescaled.entry(key).or_insert(found).clone()
        })
    }
}
