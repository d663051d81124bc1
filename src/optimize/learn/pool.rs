//! The phrases that are known so far: the rows of the table, and the parts that they were split into.

use itertools::Itertools;
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// A piece of text that is never cut, by its number.
pub(super) type Letter = u32;
pub(super) type PhraseId = usize;

/// What a phrase means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Value {
    Number(u64),
    /// A named term over two numbers, such as `time(18, 15)`, with the number of its name.
    Pair(usize, u64, u64),
    /// Any other meaning, by its number. It is never split.
    Other(usize),
}

/// How the meanings of a high and a low part make the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Operation {
    /// The high part is a multiple of this base, and the low part less than it.
    Sum(u64),
    Difference,
    /// The high part is the first argument of the term with this name. Each argument is its part and a constant.
    Pair(usize, [i64; 2]),
}

/// The end of a text at which a part stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum End {
    Front,
    Back,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Front, Self::Back];

    pub fn other(self) -> Self {
        if self == Self::Front { Self::Back } else { Self::Front }
    }

    /// The `length` letters at this end, and the rest.
    pub fn split(self, text: &[Letter], length: usize) -> (&[Letter], &[Letter]) {
        match self {
            Self::Front => text.split_at(length),
            Self::Back => (&text[text.len() - length..], &text[..text.len() - length]),
        }
    }

    /// How many letters two texts share at this end.
    pub fn shared(self, first: &[Letter], second: &[Letter]) -> usize {
        match self {
            Self::Front => first.iter().zip(second).take_while(|(a, b)| a == b).count(),
            Self::Back => first.iter().rev().zip(second.iter().rev()).take_while(|(a, b)| a == b).count(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Analysis<'a> {
    Word,
    /// `vier|undzwanzig`, with the high part at the back.
    Compound {
        operation: Operation,
        high: PhraseId,
        low: PhraseId,
        high_end: End,
    },
    /// `vier|zig` with the factor 10, or `und|zwanzig` with the factor 1.
    Affixed {
        stem: PhraseId,
        factor: u64,
        affix: &'a [Letter],
        affix_end: End,
    },
}

impl Analysis<'_> {
    pub fn parts(self) -> impl Iterator<Item = PhraseId> {
        let parts = match self {
            Self::Word => [None, None],
            Self::Compound { high, low, .. } => [Some(high), Some(low)],
            Self::Affixed { stem, .. } => [Some(stem), None],
        };
        parts.into_iter().flatten()
    }
}

pub(super) struct Phrase<'a> {
    pub value: Value,
    pub text: &'a [Letter],
    /// Its parts are shorter than it is, or it is a time and they are numbers. So there is no cycle.
    pub analysis: Analysis<'a>,
}

/// The rows are the first phrases. The others are *bound*: they stand only inside rows.
#[derive(Default)]
pub(super) struct Pool<'a> {
    pub phrases: Vec<Phrase<'a>>,
    pub row_count: usize,
    ids: FxHashMap<(Value, &'a [Letter]), PhraseId>,
    by_value: FxHashMap<Value, SmallVec<[PhraseId; 2]>>,
    /// The texts of the rows that mean numbers other than zero.
    numerals: FxHashSet<&'a [Letter]>,
    /// Marks the letters that are no part of a word.
    signs: &'a [bool],
    /// The phrases that stand for many numerals, and have no text.
    pub unlisted: FxHashMap<PhraseId, Span>,
}

/// What can be said of many numbers without listing them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub least: u64,
    pub greatest: u64,
    pub count: u64,
    /// They are all multiples of this.
    pub divisor: u64,
}

impl Span {
    pub fn plus(self, number: u64) -> Self {
        Self {
            least: self.least + number,
            greatest: self.greatest + number,
            divisor: self.divisor.gcd(&number),
            ..self
        }
    }
}

/// The most phrases of one value that serve as evidence, which keeps the time linear.
const MOST_SYNONYMS: usize = 24;

impl<'a> Pool<'a> {
    /// Equal rows are one.
    pub fn new(rows: impl Iterator<Item = (Value, &'a [Letter])>, signs: &'a [bool]) -> Self {
        let mut pool = Self { signs, ..Self::default() };
        for (value, text) in rows {
            pool.intern(value, text);
            if matches!(value, Value::Number(1..)) {
                pool.numerals.insert(text);
            }
        }
        Self { row_count: pool.phrases.len(), ..pool }
    }

    pub fn is_sign(&self, letter: Letter) -> bool {
        self.signs[letter as usize]
    }

    pub fn are_signs(&self, text: &[Letter]) -> bool {
        text.iter().all(|&letter| self.is_sign(letter))
    }

    /// Whether a sign stands beside the place before the letter `cut`, which is not the first.
    pub fn is_between_words(&self, text: &[Letter], cut: usize) -> bool {
        self.is_sign(text[cut - 1]) || self.is_sign(text[cut])
    }

    /// A text without the signs at its ends.
    fn word<'b>(&self, text: &'b [Letter]) -> &'b [Letter] {
        let start = text.iter().take_while(|&&letter| self.is_sign(letter)).count();
        &text[start..text.len() - text[start..].iter().rev().take_while(|&&letter| self.is_sign(letter)).count()]
    }

    pub fn is_numeral(&self, text: &[Letter]) -> bool {
        self.numerals.contains(self.word(text))
    }

    /// Whether a part may have this value. A row keeps its own, and signs alone have none.
    pub fn may_mean(&self, text: &[Letter], value: Value) -> bool {
        let is_row_of_it = || self.find(value, self.word(text)).is_some_and(|phrase| self.is_row(phrase));
        !self.are_signs(text) && (!self.is_numeral(text) || is_row_of_it())
    }

    /// `None` unless they are all numbers.
    pub fn span(&self, phrases: &[PhraseId]) -> Option<Span> {
        let of_one = |phrase: &PhraseId| match (self.unlisted.get(phrase), self.phrases[*phrase].value) {
            (Some(&span), _) => Some(span),
            (None, Value::Number(number)) => Some(Span { least: number, greatest: number, count: 1, divisor: number }),
            _ => None,
        };
        let spans: Vec<Span> = phrases.iter().map(of_one).collect::<Option<_>>()?;
        spans.into_iter().unique_by(|span| (span.least, span.greatest)).reduce(|all, own| Span {
            least: all.least.min(own.least),
            greatest: all.greatest.max(own.greatest),
            count: all.count + own.count,
            divisor: all.divisor.gcd(&own.divisor),
        })
    }

    pub fn intern(&mut self, value: Value, text: &'a [Letter]) -> PhraseId {
        *self.ids.entry((value, text)).or_insert_with(|| {
            let synonyms = self.by_value.entry(value).or_default();
            if synonyms.len() < MOST_SYNONYMS {
                synonyms.push(self.phrases.len());
            }
            self.phrases.push(Phrase { value, text, analysis: Analysis::Word });
            self.phrases.len() - 1
        })
    }

    pub fn find(&self, value: Value, text: &[Letter]) -> Option<PhraseId> {
        self.ids.get(&(value, text)).copied()
    }

    pub fn is_row(&self, phrase: PhraseId) -> bool {
        phrase < self.row_count
    }

    /// For each phrase, in how many places of the rows it stands.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses: Vec<usize> = (0..self.phrases.len()).map(|phrase| usize::from(self.is_row(phrase))).collect();
        let mut longest_first: Vec<PhraseId> = (0..uses.len()).collect();
        longest_first.sort_by_key(|&phrase| std::cmp::Reverse(self.phrases[phrase].text.len()));
        for phrase in longest_first {
            for part in self.phrases[phrase].analysis.parts() {
                uses[part] += uses[phrase];
            }
        }
        uses
    }

    /// The phrases with a value, the rows first.
    pub fn meaning(&self, value: Value) -> &[PhraseId] {
        self.by_value.get(&value).map_or(&[], SmallVec::as_slice)
    }

    /// The texts of the rows with a value.
    pub fn rows_meaning(&self, value: Value) -> impl Iterator<Item = &'a [Letter]> + Clone {
        self.meaning(value).iter().take_while(|&&phrase| self.is_row(phrase)).map(|&phrase| self.phrases[phrase].text)
    }
}
