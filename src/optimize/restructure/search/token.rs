//! The symbols of the search, and cheap summaries that rule most matches out.

use smallvec::SmallVec;

use crate::model::ids::{Id, Names, Nt, Terminal};

/// A non-terminal, or a piece of text that the search does not cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Token(u32);

/// The bit that marks a non-terminal.
const NT: u32 = 1 << 31;
/// Odd multipliers that spread a pair of small numbers over the top bits.
const MIX_FIRST: u32 = 0x9e37_79b1;
const MIX_PAIR: u32 = 0x85eb_ca6b;

/// A sentential form: the body of a rule, or a part of one. A short one needs no allocation.
pub(super) type Form = SmallVec<[Token; 14]>;

impl Token {
    pub fn terminal(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn of(nt: Nt) -> Self {
        Self(nt.index() as u32 | NT)
    }

    pub fn nt(self) -> Option<Nt> {
        (self.0 & NT != 0).then(|| Nt::new(self.index()))
    }

    pub fn index(self) -> usize {
        (self.0 & !NT) as usize
    }

    /// Its bit in a Bloom filter of one word. Adding the top bits keeps a non-terminal apart from the terminal with its index.
    pub fn bit(self) -> u64 {
        1 << (self.0.wrapping_add(self.0 >> 26) % 64)
    }
}

/// What the terminal tokens spell.
pub(super) struct Texts {
    pub pieces: Names<Terminal>,
    pub join: String,
    lengths: Vec<usize>,
}

impl Texts {
    pub fn new(pieces: Names<Terminal>, join: &str) -> Self {
        let lengths = pieces.iter().map(|(_, text)| text.chars().count()).collect();
        Self { pieces, join: join.to_owned(), lengths }
    }

    /// The text of terminal tokens that stand side by side.
    pub fn spell(&self, run: &[Token]) -> String {
        itertools::join(run.iter().map(|token| &self.pieces[Terminal::new(token.index())]), &self.join)
    }

    /// The characters in the exponents that a form is spelled with.
    pub fn letters(&self, form: &[Token]) -> usize {
        let own = form.iter().filter(|token| token.nt().is_none()).map(|token| self.lengths[token.index()]);
        let joints = form.windows(2).filter(|pair| pair[0].nt().is_none() && pair[1].nt().is_none());
        own.sum::<usize>() + if self.join.is_empty() { 0 } else { joints.count() * self.join.chars().count() }
    }
}

/// The number of non-terminals in a form.
pub(super) fn slots(form: &[Token]) -> usize {
    form.iter().filter(|token| token.nt().is_some()).count()
}

/// Bits for a form's tokens and neighbouring pairs. A part of a form has no bit that the form lacks.
pub(super) fn fingerprint(form: &[Token]) -> u64 {
    // A multiplicative hash, whose top six bits choose one of the 64.
    let pair = |pair: &[Token]| 1 << ((pair[0].0.wrapping_mul(MIX_FIRST) ^ pair[1].0).wrapping_mul(MIX_PAIR) >> 26);
    form.iter().map(|token| token.bit()).chain(form.windows(2).map(pair)).fold(0, |bits, bit: u64| bits | bit)
}

/// Where `part` stands in `form`.
pub(super) fn occurrences(form: &[Token], part: &[Token]) -> impl Iterator<Item = usize> {
    (0..(form.len() + 1).saturating_sub(part.len())).filter(move |&at| same(&form[at..at + part.len()], part))
}

/// Equality of two short forms of one length. It mostly ends at the first token, which a call to `memcmp` would not.
pub(super) fn same(a: &[Token], b: &[Token]) -> bool {
    a.iter().zip(b).all(|(a, b)| a == b)
}

/// The letters and lengths of a language. A language within another has a profile within the other's.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Profile {
    pub letters: u64,
    pub shortest: u32,
    pub longest: u32,
}

impl Profile {
    pub fn of_token(token: Token) -> Self {
        Self { letters: token.bit(), shortest: 1, longest: 1 }
    }

    pub fn then(self, next: Self) -> Self {
        Self {
            letters: self.letters | next.letters,
            shortest: self.shortest.saturating_add(next.shortest),
            longest: self.longest.saturating_add(next.longest),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            letters: self.letters | other.letters,
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// Whether nothing that is added to it can bring it within `wide` again.
    pub fn outgrows(self, wide: Self) -> bool {
        self.letters & !wide.letters != 0 || self.longest > wide.longest
    }

    pub fn within(self, wide: Self) -> bool {
        !self.outgrows(wide) && self.shortest >= wide.shortest
    }
}

/// A rule with a hole: `lhs -> before … after`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Context {
    pub lhs: Nt,
    pub before: Form,
    pub after: Form,
}

impl Context {
    pub fn around(lhs: Nt, body: &[Token], hole: std::ops::Range<usize>) -> Self {
        Self { lhs, before: Form::from_slice(&body[..hole.start]), after: Form::from_slice(&body[hole.end..]) }
    }

    /// The number of the hole among the slots.
    pub fn at(&self) -> usize {
        slots(&self.before)
    }

    pub fn fill(&self, filler: &[Token]) -> Form {
        let mut body = self.before.clone();
        body.extend_from_slice(filler);
        body.extend_from_slice(&self.after);
        body
    }

    /// What `body` has in the hole, if it fits.
    pub fn filler<'a>(&self, body: &'a [Token]) -> Option<&'a [Token]> {
        let end = body.len().checked_sub(self.after.len()).filter(|&end| end >= self.before.len())?;
        (same(body, &self.before) && same(&body[end..], &self.after)).then(|| &body[self.before.len()..end])
    }
}
