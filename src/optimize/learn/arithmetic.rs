//! Splits a phrase in two by its value, after Maier and Wolff, *Decomposing numerals*.
//!
//! 47 may be 40 + 7, 50 - 3 or, by twenties, 40 + 7 again. Each such *reading* gives both parts a value, and
//! so *relatives*: the phrases that have the same part if the reading is right, such as 41 to 49 for the 40.
//! A part is cheap if it is a row itself, or if many relatives have its letters. This is a local
//! form of minimum description length: a part costs its letters, shared out among all that use it.
//!
//! ```text
//! sechs|undvierzig      sechs: a row, free         undvierzig: in 9 phrases, cheap
//! sechsu|ndvierzig      sechsu: in 8, cheap        ndvierzig: in 9, cheap
//! ```
//!
//! The reading that the bases give is tried first, so that like rows are split alike. The cheapest split is taken if it costs less than the whole. It looks at a bounded number of relatives.

use itertools::Itertools;
use smallvec::SmallVec;

use super::bases::{Bases, LONGEST, Parts};
use super::pool::{Analysis, End, Letter, Operation, PhraseId, Pool, Value};

// These costs are in letters. They are tuning values, chosen by the borders that they give in many languages.
/// What one more part costs, beside its letters.
const PART: f64 = 1.0;
/// A letter that the part shares with the row of its value.
const KNOWN_LETTER: f64 = 0.2;
/// A part that has nothing of the row of its value. This keeps `twenty-` from meaning 20,000.
const UNLIKE: f64 = 4.0;
/// The same for the affix of a multiple, which is often a morpheme of its own: `-ty` is not `ten`.
const UNLIKE_IF_AFFIX: f64 = 1.0;
/// The same for the low part.
const UNLIKE_IF_LOW: f64 = 4.0;
/// A reading other than the one that the bases give.
const UNUSUAL: f64 = 1.0;
/// What a split must save.
const MARGIN: f64 = 0.5;
/// A split with a row at one end that costs less is taken at once, which is what makes a large table quick.
const OBVIOUS: f64 = 0.6;

/// So many relatives are asked on each side of a phrase.
const NEAR: u64 = 10;
/// The bases that are tried beside the powers of ten. A small one must have rows for both parts.
const TWENTY: u64 = 20;
const SMALL_BASES: [u64; 6] = [15, 12, 8, 6, 5, 4];
/// The most that is taken away from a multiple of ten.
const MOST_SUBTRACTED: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Reading {
    Compound {
        operation: Operation,
        high: u64,
        low: u64,
    },
    /// The high part is an affix, which multiplies the low one.
    Multiple {
        base: u64,
        low: u64,
    },
}

/// The reading that the bases of the table give a value.
pub(super) fn usual(value: Value, bases: &Bases) -> Option<Reading> {
    let Value::Number(number) = value else { return readings(value).pop() };
    match bases.parts(number) {
        Parts::Word => None,
        Parts::Product { factor, base } => Some(Reading::Multiple { base, low: factor }),
        Parts::Sum { high, low } => {
            let base = bases.below(number)?;
            let base = [base, bases.step(base), 2 * base].into_iter().find(|&base| high % base == 0 && low < base)?;
            Some(Reading::Compound { operation: Operation::Sum(base), high, low })
        }
    }
}

/// The readings of a value in any system, those with the largest base first.
fn readings(value: Value) -> Vec<Reading> {
    let number = match value {
        Value::Number(number) => number,
        Value::Pair(name, high, low) => {
            return vec![Reading::Compound { operation: Operation::Pair(name, [0, 0]), high, low }];
        }
        Value::Other(_) => return Vec::new(),
    };
    let powers = std::iter::successors(Some(10_u64), |power| power.checked_mul(10));
    let twenties = (number < TWENTY * TWENTY).then_some(TWENTY);
    let bases = powers.take_while(|&base| base <= number).chain(twenties.filter(|&base| base <= number)).sorted().rev();
    let reading = |base: u64| match number % base {
        0 => (number / base < base.max(TWENTY) || base >= 1_000)
            .then_some(Reading::Multiple { base, low: number / base }),
        low => Some(Reading::Compound { operation: Operation::Sum(base), high: number - low, low }),
    };
    // Of the multiples, the smallest base comes first: "three hundred thousand" is 300 thousands.
    let (mut multiples, mut readings): (Vec<_>, Vec<_>) =
        bases.filter_map(reading).partition(|reading| matches!(reading, Reading::Multiple { .. }));
    multiples.reverse();
    readings.extend(multiples);
    let short = 10 - number % 10;
    if let Some(high) = number.checked_add(short).filter(|_| short <= MOST_SUBTRACTED) {
        readings.push(Reading::Compound { operation: Operation::Difference, high, low: short });
    }
    readings
}

/// The numbers from `1` below `end` that lie near `own`, other than it.
fn around(own: u64, end: u64) -> impl Iterator<Item = u64> {
    let first = own.saturating_sub(NEAR).min(end.saturating_sub(2 * NEAR)).max(1);
    (first..end.min(first.saturating_add(2 * NEAR))).filter(move |&other| other != own)
}

impl Reading {
    /// The values of the high and the low part.
    pub fn values(self) -> [Value; 2] {
        match self {
            Self::Compound { high, low, .. } => [high, low].map(Value::Number),
            Self::Multiple { base, low } => [base, low].map(Value::Number),
        }
    }

    /// What it costs if the high part has nothing of the row of its value.
    fn unlike(self) -> f64 {
        if let Self::Multiple { .. } = self { UNLIKE_IF_AFFIX } else { UNLIKE }
    }

    /// The values of the phrases that have the same high part, and of those that have the same low part.
    fn relatives(self) -> [Vec<Value>; 2] {
        let numbers = |numbers: &mut dyn Iterator<Item = Option<u64>>| numbers.flatten().map(Value::Number).collect();
        match self {
            Self::Compound { operation: Operation::Sum(base), high, low } => {
                // Only numbers with as many digits count: 157 does not show that 57 is 40 + 17.
                let ceiling = 10_u64.saturating_pow((high + low).ilog10() + 1).max(high + base);
                [
                    numbers(&mut around(low, base).map(|other| high.checked_add(other))),
                    numbers(&mut around(high / base, ceiling / base).map(|times| (times * base).checked_add(low))),
                ]
            }
            Self::Compound { operation: Operation::Difference, high, low } => [
                numbers(
                    &mut (1..=MOST_SUBTRACTED)
                        .filter(|&other| other != low)
                        .flat_map(|other| [high.checked_add(other), Some(high - other)]),
                ),
                numbers(&mut around(high / 10, u64::MAX / 10).map(|times| Some(times * 10 - low))),
            ],
            Self::Compound { operation: Operation::Pair(name, _), high, low } => {
                let others = |own: u64| {
                    (own.saturating_sub(6 * NEAR)..own.saturating_add(6 * NEAR)).filter(move |&other| other != own)
                };
                [
                    others(low).map(|low| Value::Pair(name, high, low)).collect(),
                    others(high).map(|high| Value::Pair(name, high, low)).collect(),
                ]
            }
            Self::Multiple { base, low } => {
                let scales = [10, 100, 1_000].into_iter();
                [
                    numbers(
                        &mut around(low, u64::MAX)
                            .chain([1, 10, 100])
                            .unique()
                            .filter(|&other| other != low)
                            .map(|other| other.checked_mul(base)),
                    ),
                    numbers(
                        &mut scales
                            .filter(|&other| other != base)
                            .map(|other| low.checked_mul(other))
                            .chain([low.checked_add(10)]),
                    ),
                ]
            }
        }
    }
}

/// What is known of the part with one value at one end of a text.
struct Evidence<'a> {
    text: &'a [Letter],
    end: End,
    /// The rows with the part's value.
    rows: SmallVec<[&'a [Letter]; 2]>,
    /// What it costs to have nothing of them.
    unlike: f64,
    /// For each relative, how many letters it shares with the text at that end.
    shared: Vec<usize>,
}

impl<'a> Evidence<'a> {
    fn new(pool: &Pool<'a>, text: &'a [Letter], end: End, (value, unlike): (Value, f64), relatives: &[Value]) -> Self {
        let shared = |&relative: &Value| {
            pool.meaning(relative).iter().map(|&other| end.shared(text, pool.phrases[other].text)).max()
        };
        Self {
            text,
            end,
            unlike,
            rows: pool.rows_meaning(value).collect(),
            shared: relatives.iter().filter_map(shared).collect(),
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let (part, _) = self.end.split(self.text, length);
        if self.rows.contains(&part) {
            return 0.0;
        }
        let users = 1 + self.shared.iter().filter(|&&shared| shared >= length).count();
        let cost = |(known, unlike): (usize, f64)| {
            ((length - known) as f64 + KNOWN_LETTER * known as f64 + PART) / users as f64 + self.unlike * unlike
        };
        self.likeness(part).map(cost).reduce(f64::min).unwrap_or_else(|| cost((0, 0.5)))
    }

    /// For each row, the letters that a part has of it, and the share of it that the part lacks.
    fn likeness(&self, part: &[Letter]) -> impl Iterator<Item = (usize, f64)> {
        self.rows.iter().map(|row| {
            let is_inside = part.windows(row.len().max(1)).any(|inside| inside == *row);
            let known =
                if is_inside { row.len() } else { End::Front.shared(part, row).max(End::Back.shared(part, row)) };
            (known, 1.0 - known as f64 / row.len().max(1) as f64)
        })
    }

    /// Whether a relative has the part too.
    fn recurs(&self, length: usize) -> bool {
        self.shared.iter().any(|&shared| shared >= length)
    }

    /// Whether the part has a whole row.
    fn holds_a_row(&self, length: usize) -> bool {
        self.likeness(self.end.split(self.text, length).0).any(|(_, lacking)| lacking == 0.0)
    }

    /// Whether the part has most of a row.
    fn resembles_a_row(&self, length: usize) -> bool {
        self.likeness(self.end.split(self.text, length).0).any(|(_, lacking)| lacking < 0.5)
    }
}

pub(super) struct Split {
    pub reading: Reading,
    pub high_end: End,
    /// The letters of the low part.
    pub low_length: usize,
}

/// Gives a phrase an analysis in two parts, if one pays.
pub(super) fn split(pool: &mut Pool<'_>, phrase: PhraseId, bases: &Bases) {
    let (value, text) = (pool.phrases[phrase].value, pool.phrases[phrase].text);
    let usual = usual(value, bases);
    if let Some(split) = usual.and_then(|usual| full_hour(pool, text, usual).or_else(|| obvious(pool, text, usual))) {
        return carry_out(pool, phrase, split);
    }
    let others = readings(value).into_iter().filter(|&other| Some(other) != usual);
    let price = if bases.chain.is_empty() { 0.0 } else { UNUSUAL };
    let priced = usual.map(|usual| (usual, 0.0)).into_iter().chain(others.map(|other| (other, price))).collect_vec();
    let between_words = if matches!(value, Value::Pair(..)) { cheapest(pool, text, &priced, true) } else { None };
    let found =
        between_words.or_else(|| cheapest(pool, text, &priced, false)).or_else(|| by_small_base(pool, value, text));
    if let Some(split) = found {
        carry_out(pool, phrase, split);
    }
}

pub(super) fn carry_out(pool: &mut Pool<'_>, phrase: PhraseId, Split { reading, high_end, low_length }: Split) {
    let text = pool.phrases[phrase].text;
    let ((low_text, high_text), [high, low]) = (high_end.other().split(text, low_length), reading.values());
    let low = pool.intern(low, low_text);
    pool.phrases[phrase].analysis = match reading {
        Reading::Compound { operation, .. } => {
            Analysis::Compound { operation, high: pool.intern(high, high_text), low, high_end }
        }
        Reading::Multiple { base, .. } => {
            Analysis::Affixed { stem: low, factor: base, affix: high_text, affix_end: high_end }
        }
    };
}

/// The lengths of the rows with this value that stand at one end of the text, and are not all of it.
pub(super) fn rows_at(pool: &Pool<'_>, text: &[Letter], end: End, value: Value) -> impl Iterator<Item = usize> {
    let fits = move |row: &&[Letter]| (1..text.len()).contains(&row.len()) && end.shared(text, row) == row.len();
    pool.rows_meaning(value).filter(fits).map(<[Letter]>::len)
}

impl Split {
    /// Whether each part may have its value.
    pub fn keeps_values(&self, pool: &Pool<'_>, text: &[Letter]) -> bool {
        let ((low_text, high_text), [high, low]) =
            (self.high_end.other().split(text, self.low_length), self.reading.values());
        pool.may_mean(low_text, low) && pool.may_mean(high_text, high)
    }
}

/// A time whose minutes are silent: most other times of its hour begin or end with all of it.
fn full_hour<'a>(pool: &Pool<'a>, text: &'a [Letter], reading: Reading) -> Option<Split> {
    let Reading::Compound { operation: Operation::Pair(..), high, low: 0 } = reading else { return None };
    let [relatives, _] = reading.relatives();
    let is_whole = |&end: &End| {
        let Evidence { shared, .. } = Evidence::new(pool, text, end, (Value::Number(high), UNLIKE), &relatives);
        2 * shared.iter().filter(|&&shared| shared == text.len()).count() > shared.len()
    };
    End::BOTH.into_iter().find(is_whole).map(|high_end| Split { reading, high_end, low_length: 0 })
}

fn obvious<'a>(pool: &Pool<'a>, text: &'a [Letter], reading: Reading) -> Option<Split> {
    let [high, low] = reading.values();
    for high_end in End::BOTH {
        for low_length in rows_at(pool, text, high_end.other(), low) {
            let ([relatives, _], length) = (reading.relatives(), text.len() - low_length);
            let evidence = Evidence::new(pool, text, high_end, (high, reading.unlike()), &relatives);
            let split = Split { reading, high_end, low_length };
            if (evidence.holds_a_row(length) || evidence.cost(length) < OBVIOUS) && split.keeps_values(pool, text) {
                return Some(split);
            }
        }
    }
    None
}

/// Each reading has its price. A text that is too long to try at all places is not split.
fn cheapest<'a>(
    pool: &Pool<'a>,
    text: &'a [Letter],
    readings: &[(Reading, f64)],
    between_words: bool,
) -> Option<Split> {
    let (mut best, mut lowest) = (None, text.len() as f64 + PART - MARGIN);
    for &(reading, price) in readings.iter().filter(|_| text.len() <= LONGEST) {
        let ([high, low], [of_high, of_low]) = (reading.values(), reading.relatives());
        for high_end in End::BOTH {
            let high = Evidence::new(pool, text, high_end, (high, reading.unlike()), &of_high);
            let low = Evidence::new(pool, text, high_end.other(), (low, UNLIKE_IF_LOW), &of_low);
            for low_length in 1..text.len() {
                let high_length = text.len() - low_length;
                let cut = if high_end == End::Front { high_length } else { low_length };
                let cost = price + low.cost(low_length) + high.cost(high_length);
                if cost >= lowest || between_words && !pool.is_between_words(text, cut) {
                    continue;
                }
                let is_shown = match reading {
                    // 17 and 27 share the 7 however they are read, so a difference must show its larger number.
                    Reading::Compound { operation: Operation::Difference, .. } => high.resembles_a_row(high_length),
                    // Any word could be one times itself. So it must show the word for one, or both parts must recur.
                    Reading::Multiple { low: 1, .. } => {
                        high.recurs(high_length) && (low.resembles_a_row(low_length) || low.recurs(low_length))
                            || low.holds_a_row(low_length)
                    }
                    _ => true,
                };
                let split = Split { reading, high_end, low_length };
                if is_shown && split.keeps_values(pool, text) {
                    (best, lowest) = (Some(split), cost);
                }
            }
        }
    }
    best
}

/// Six as five and one, where both are rows and nothing much stands between them.
fn by_small_base(pool: &Pool<'_>, value: Value, text: &[Letter]) -> Option<Split> {
    let Value::Number(number) = value else { return None };
    itertools::iproduct!(SMALL_BASES, End::BOTH).find_map(|(base, high_end)| {
        let (high, low) = (number - number % base, number % base);
        let low_length =
            rows_at(pool, text, high_end.other(), Value::Number(low)).next().filter(|_| low > 0 && high > 0)?;
        let high_length = rows_at(pool, text, high_end, Value::Number(high)).next()?;
        let reading = Reading::Compound { operation: Operation::Sum(base), high, low };
        let (split, covered) = (Split { reading, high_end, low_length }, low_length + high_length);
        let fits = (text.len().div_ceil(2)..=text.len()).contains(&covered) && split.keeps_values(pool, text);
        fits.then_some(split)
    })
}
