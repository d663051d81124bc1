//! Meanings: λ-terms over integers and named terms, always in normal form.
//!
//! `(λx.10*x)(4) + 2` is stored as `42`, and `2*($1 + 3)` as `2*$1 + 6`, so terms that are equal
//! by β-reduction and ring arithmetic compare equal. Terms come from users and may not
//! terminate, so every operation has a fixed budget.

pub(crate) mod factor;
mod print;
mod reduce;

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::model::error::{Diagnostic, Error, Result};
use reduce::Reducer;

/// The deepest that a term may nest.
pub(crate) const MAX_DEPTH: usize = 200;
/// The most steps that one operation on terms may take.
const MAX_STEPS: usize = 1_000_000;
/// Arithmetic goes word by word, so each machine word of an integer counts as one node or step.
const WORD_BITS: usize = 64;

/// Products of factors, each sorted, with their coefficients. No coefficient is zero.
pub(crate) type Polynomial = BTreeMap<Vec<Term>, BigInt>;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Term {
    /// No meaning. Applying it gives no meaning either.
    #[default]
    Nothing,
    Int(BigInt),
    /// The meaning of a rule's non-terminal, counted from zero.
    Slot(usize),
    /// A variable, by the number of λs between it and its own.
    Bound(usize),
    /// A polynomial that is neither a constant nor a lone factor.
    Sum(Polynomial),
    Named(Arc<str>, Vec<Term>),
    Lambda(Box<Term>),
    /// An application that cannot be reduced yet.
    Apply(Box<Term>, Box<Term>),
}

/// The error for a term that passed the fixed budget.
pub(crate) fn too_large() -> Error {
    let message = format!("a meaning nests deeper than {MAX_DEPTH} levels or takes over {MAX_STEPS} steps to work out");
    let help = "simplify the meaning, or leave meanings out with --drop-meanings";
    Error::limit(Diagnostic::error(message).help(help))
}

impl Term {
    pub fn int(value: impl Into<BigInt>) -> Self {
        Self::Int(value.into())
    }

    pub fn identity() -> Self {
        Self::Bound(0).lambda()
    }

    /// The meaning of a rule that passes on its one slot, in a grammar with or without meanings.
    pub fn passed_on(meanings: bool) -> Self {
        if meanings { Self::Slot(0) } else { Self::Nothing }
    }

    /// The meaning of a merge: one slot applied to another.
    pub fn slot_applied(function: usize, argument: usize) -> Self {
        Self::Apply(Box::new(Self::Slot(function)), Box::new(Self::Slot(argument)))
    }

    pub fn lambda(self) -> Self {
        Self::Lambda(Box::new(self))
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Nothing)
    }

    /// The integer that it is, from 0 to half the range, so that its neighbours are in range too.
    pub fn natural(&self) -> Option<u64> {
        if let Self::Int(value) = self { value.to_i64()?.to_u64() } else { None }
    }

    /// The greatest number by which it multiplies anything, and the number that it adds there, if it has a sum.
    pub fn factor_and_addend(&self) -> Option<(BigInt, BigInt)> {
        let mut found = None;
        self.any(&mut |term| {
            if let Self::Sum(sum) = term {
                let factors = sum.iter().filter(|(product, _)| !product.is_empty()).map(|(_, factor)| factor.abs());
                let addend = sum.get(&Vec::new()).cloned().unwrap_or_default();
                found = found.take().max(factors.max().map(|factor| (factor, addend)));
            }
            false
        });
        found
    }

    pub fn polynomial(&self) -> Polynomial {
        match self {
            Self::Sum(sum) => sum.clone(),
            Self::Int(value) if value.is_zero() => Polynomial::new(),
            Self::Int(value) => Polynomial::from([(Vec::new(), value.clone())]),
            factor => Polynomial::from([(vec![factor.clone()], BigInt::one())]),
        }
    }

    pub fn from_polynomial(mut sum: Polynomial) -> Self {
        sum.retain(|_, coefficient| !coefficient.is_zero());
        debug_assert!(sum.keys().all(|factors| factors.is_sorted()), "equal products must be equal keys");
        match sum.first_key_value() {
            None => Self::int(0),
            Some((factors, value)) if sum.len() == 1 && factors.is_empty() => Self::Int(value.clone()),
            Some((factors, value)) if sum.len() == 1 && factors.len() == 1 && value.is_one() => factors[0].clone(),
            Some(_) => Self::Sum(sum),
        }
    }

    /// `self + scale * other`.
    pub fn plus(&self, scale: impl Into<BigInt>, other: &Self) -> Self {
        let (mut sum, scale) = (self.polynomial(), scale.into());
        for (factors, coefficient) in other.polynomial() {
            *sum.entry(factors).or_default() += coefficient * &scale;
        }
        Self::from_polynomial(sum)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        Reducer::default().multiply(&self.polynomial(), &other.polynomial()).map(Self::from_polynomial)
    }

    pub fn apply(&self, argument: &Self) -> Result<Self> {
        Reducer::default().apply(self.clone(), argument.clone())?.bounded()
    }

    /// Puts `value(n)` in the place of each slot `n`. The values must have no free variables.
    pub fn substitute(&self, value: impl Fn(usize) -> Self) -> Result<Self> {
        if self.is_nothing() {
            return Ok(Self::Nothing);
        }
        self.rewrite(&|leaf, _| match leaf {
            Self::Slot(slot) => value(*slot),
            other => other.clone(),
        })
    }

    /// Gives each slot a new number.
    pub fn renumber(&self, number: impl Fn(usize) -> usize) -> Result<Self> {
        self.substitute(|slot| Self::Slot(number(slot)))
    }

    /// The meaning of a rule once its slot `at` is replaced by a rule with `width` slots.
    pub fn inline(&self, at: usize, inner: &Self, width: usize) -> Result<Self> {
        let inner = inner.renumber(|slot| slot + at)?;
        self.substitute(|slot| match slot.cmp(&at) {
            std::cmp::Ordering::Less => Self::Slot(slot),
            std::cmp::Ordering::Equal => inner.clone(),
            std::cmp::Ordering::Greater => Self::Slot(slot + width - 1),
        })
    }

    /// The function that takes the given slots in turn. A `None` is an argument that it ignores.
    pub fn abstracted(&self, arguments: &[Option<usize>]) -> Result<Self> {
        let body = self.rewrite(&|leaf, binders| match leaf {
            Self::Slot(slot) => match arguments.iter().rev().position(|argument| *argument == Some(*slot)) {
                Some(distance) => Self::Bound(binders + distance),
                None => leaf.clone(),
            },
            other => other.clone(),
        })?;
        if body.is_nothing() {
            return Ok(body);
        }
        arguments.iter().try_fold(body, |body, _| body.lambda().bounded())
    }

    fn rewrite(&self, leaf: &dyn Fn(&Self, usize) -> Self) -> Result<Self> {
        Reducer::default().rebuild(self, 0, &|_, term, binders| Ok(leaf(term, binders)))?.bounded()
    }

    fn children(&self) -> Vec<&Self> {
        match self {
            Self::Sum(sum) => sum.keys().flatten().collect(),
            Self::Named(_, arguments) => arguments.iter().collect(),
            Self::Lambda(body) => vec![body],
            Self::Apply(function, argument) => vec![function, argument],
            Self::Nothing | Self::Int(_) | Self::Slot(_) | Self::Bound(_) => Vec::new(),
        }
    }

    /// Whether `test` holds for this term or any term inside it.
    pub fn any(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    /// Whether it mentions a slot for which `test` holds.
    pub fn uses(&self, test: impl Fn(usize) -> bool) -> bool {
        self.any(&mut |term| matches!(term, Self::Slot(slot) if test(*slot)))
    }

    /// The number of nodes in it, where a long integer counts for several.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.any(&mut |term| {
            size += 1 + match term {
                Self::Int(value) => value.bits() as usize / WORD_BITS,
                Self::Sum(sum) => sum.values().map(|value| value.bits() as usize / WORD_BITS).sum(),
                _ => 0,
            };
            false
        });
        size
    }

    fn depth(&self) -> usize {
        1 + self.children().into_iter().map(Self::depth).max().unwrap_or(0)
    }

    /// The term itself, unless it nests too deeply.
    pub fn bounded(self) -> Result<Self> {
        if self.depth() > MAX_DEPTH { Err(too_large()) } else { Ok(self) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Term::{Bound, Slot};

    #[test]
    fn terms_equal_by_arithmetic_are_the_same() {
        let product = Slot(0).plus(1, &Slot(1)).times(&Slot(0).plus(-1, &Slot(1))).unwrap();
        let square = |slot| Slot(slot).times(&Slot(slot)).unwrap();
        assert_eq!(product, square(0).plus(-1, &square(1)));
        assert_eq!(Slot(0).plus(3, &Slot(1)).plus(-3, &Slot(1)), Slot(0));
        assert_eq!(product.plus(-1, &product), Term::int(0));
    }

    #[test]
    fn an_abstraction_takes_its_slots_in_turn() {
        let function = Slot(1).plus(10, &Slot(0)).abstracted(&[Some(1), None, Some(0)]).unwrap();
        let value = [2, 7, 4].into_iter().try_fold(function, |function, value| function.apply(&Term::int(value)));
        assert_eq!(value.unwrap(), Term::int(42));
    }

    #[test]
    fn a_free_variable_is_not_captured() {
        let constant = Bound(1).lambda().lambda();
        assert_eq!(constant.apply(&Bound(0)).unwrap(), Bound(1).lambda());
    }

    #[test]
    fn inlining_shifts_the_later_slots() {
        let list = |arguments| Term::Named("f".into(), arguments);
        let inlined = list(vec![Slot(0), Slot(1), Slot(2)]).inline(1, &Slot(0).plus(2, &Slot(1)), 2).unwrap();
        assert_eq!(inlined, list(vec![Slot(0), Slot(1).plus(2, &Slot(2)), Slot(3)]));
    }

    #[test]
    fn a_term_without_a_normal_form_stops_at_the_limit() {
        let to_itself = Bound(0).apply(&Bound(0)).unwrap().lambda();
        assert_eq!(to_itself.apply(&to_itself).unwrap_err().kind(), crate::ErrorKind::Limit);
    }
}
