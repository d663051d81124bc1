//! What phrases must share to come from one rule.

use super::pool::{Analysis, End, Letter, Operation, PhraseId, Pool};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// A sum has the power of ten of its base here, so that 20 + 3 and 30 + 3 are alike.
    Compound {
        operation: Operation,
        high_end: End,
    },
    Affixed {
        factor: u64,
    },
}

/// The text before, between and behind the slots. With one slot, nothing stands in the last place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Template {
    pub kind: Kind,
    pub texts: [Vec<Letter>; 3],
}

/// A phrase as a template with its fillers, from left to right.
#[derive(Clone, Debug)]
pub(super) struct Filled {
    pub template: Template,
    pub first: PhraseId,
    pub second: Option<PhraseId>,
}

impl Filled {
    /// `None` for a word. The linking text of a bound part moves into the template, where it belongs:
    /// `vier|undzwanzig` is `Unit "und" Tens`. Two affixes never join, unless one is only signs.
    pub fn of(pool: &Pool<'_>, phrase: PhraseId) -> Option<Self> {
        let mut texts: [Vec<Letter>; 3] = Default::default();
        let (kind, mut slots) = match pool.phrases[phrase].analysis {
            Analysis::Word => return None,
            Analysis::Affixed { stem, factor, affix, affix_end } => {
                texts[usize::from(affix_end == End::Back)] = affix.to_vec();
                (Kind::Affixed { factor }, vec![stem])
            }
            Analysis::Compound { operation, high, low, high_end } => {
                let operation = match operation {
                    Operation::Sum(base) => Operation::Sum(10_u64.pow(base.ilog10())),
                    other => other,
                };
                (
                    Kind::Compound { operation, high_end },
                    if high_end == End::Front { vec![high, low] } else { vec![low, high] },
                )
            }
        };
        let has_middle = slots.len() == 2;
        for (place, slot) in slots.iter_mut().enumerate() {
            while let Analysis::Affixed { stem, factor: 1, affix, affix_end } = pool.phrases[*slot].analysis {
                let gap = place + usize::from(affix_end == End::Back);
                let links = has_middle && gap == 1 && pool.are_signs(&texts[gap]);
                if pool.is_row(*slot) || !(links || pool.are_signs(affix)) {
                    break;
                }
                let at = if affix_end == End::Back { 0 } else { texts[gap].len() };
                texts[gap].splice(at..at, affix.iter().copied());
                *slot = stem;
            }
        }
        Some(Self { template: Template { kind, texts }, first: slots[0], second: slots.get(1).copied() })
    }
}
