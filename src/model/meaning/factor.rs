//! Takes meanings apart when rules are taken apart.
//!
//! `vierzig => 40` and `fünfzig => 50` share the context `Stem "zig"`. Given the fillers 4 and 5,
//! [`context`] finds `10*$1`. Every answer is checked by putting it together again.

use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Polynomial, Term};
use crate::model::error::Result;

/// While a rule is apart, the filler's slots are numbered from here, clear of the context's.
const INNER: usize = 1 << 30;

/// The meaning of a whole rule, and how many of its slots lie in the filler.
pub(crate) type Whole<'a> = (&'a Term, usize);

fn apart((whole, width): Whole<'_>, at: usize) -> Option<Term> {
    let number = |slot| match slot {
        _ if slot < at => slot,
        _ if slot < at + width => INNER + slot - at,
        _ => slot + 1 - width,
    };
    whole.renumber(number).ok()
}

/// A meaning for the context, with its slot `at` for the filler, that gives each whole from its filler.
pub(crate) fn context(at: usize, cases: &[(Whole<'_>, &Term)]) -> Option<Term> {
    let wholes: Vec<Term> = cases.iter().map(|(whole, _)| apart(*whole, at)).collect::<Option<_>>()?;
    let fillers: Vec<Term> =
        cases.iter().map(|(_, filler)| filler.renumber(|slot| slot + INNER).ok()).collect::<Option<_>>()?;
    let found = generalize(&wholes.iter().collect_vec(), &fillers, &Term::Slot(at))?;
    let fits = |((whole, width), filler): &(Whole<'_>, &Term)| {
        found.inline(at, filler, *width).is_ok_and(|again| again == **whole)
    };
    (!found.uses(|slot| slot >= INNER) && cases.iter().all(fits)).then_some(found)
}

fn is_constant(terms: &[&Term]) -> bool {
    terms.iter().all_equal() && !terms[0].uses(|slot| slot >= INNER)
}

/// The arguments of named terms that all have one name and length, column by column.
fn columns<'a>(terms: &[&'a Term]) -> Option<Vec<Vec<&'a Term>>> {
    let Term::Named(name, first) = terms[0] else { return None };
    let mut columns = vec![Vec::new(); first.len()];
    for term in terms {
        match term {
            Term::Named(other, arguments) if other == name && arguments.len() == first.len() => {
                columns.iter_mut().zip(arguments).for_each(|(column, argument)| column.push(argument));
            }
            _ => return None,
        }
    }
    Some(columns)
}

fn generalize(wholes: &[&Term], fillers: &[Term], hole: &Term) -> Option<Term> {
    if wholes.iter().copied().eq(fillers) {
        return Some(hole.clone());
    }
    if is_constant(wholes) {
        return Some(wholes[0].clone());
    }
    if let (Term::Named(name, _), Some(columns)) = (wholes[0], columns(wholes)) {
        let arguments = columns.iter().map(|column| generalize(column, fillers, hole));
        return Some(Term::Named(name.clone(), arguments.collect::<Option<_>>()?));
    }
    // What is left is `scale * filler + rest`. One place where the filler varies gives the scale.
    let (whole, filler) = match fillers.iter().position(|filler| *filler != fillers[0]) {
        Some(other) => (wholes[other].plus(-1, wholes[0]), fillers[other].plus(-1, &fillers[0])),
        None => (wholes[0].clone(), fillers[0].clone()),
    };
    let (factors, step) = filler.polynomial().pop_last()?;
    let scale = whole.polynomial().remove(&factors)? / step;
    Some(wholes[0].plus(-scale.clone(), &fillers[0]).plus(scale, hole))
}

/// A meaning for a filler that gives `whole` when it is put in the slot `at` of `context`.
pub(crate) fn filler(at: usize, context: &Term, whole: Whole<'_>) -> Option<Term> {
    let found = isolate(context, &apart(whole, at)?, at).unwrap_or_default();
    let found = (!found.uses(|slot| slot < INNER)).then(|| found.renumber(|slot| slot - INNER).ok())??;
    context.inline(at, &found, whole.1).is_ok_and(|again| again == *whole.0).then_some(found)
}

fn isolate(context: &Term, whole: &Term, at: usize) -> Option<Term> {
    match (context, whole) {
        (Term::Slot(slot), _) if *slot == at => Some(whole.clone()),
        (Term::Named(_, ours), Term::Named(_, theirs)) => {
            ours.iter().zip(theirs).find_map(|(ours, theirs)| isolate(ours, theirs, at))
        }
        (Term::Sum(sum), _) => {
            let mut rest = sum.clone();
            let scale = rest.remove(&vec![Term::Slot(at)])?;
            let scaled = whole.plus(-1, &Term::from_polynomial(rest)).polynomial();
            Some(Term::from_polynomial(scaled.into_iter().map(|(factors, value)| (factors, value / &scale)).collect()))
        }
        _ => None,
    }
}

/// Meanings to try for new fillers, given their rules in one context. With `reduced`, they are
/// divided by their common factor, which suits more contexts but reads less well.
pub(crate) fn fillers(at: usize, wholes: &[Whole<'_>], reduced: bool) -> Option<Vec<Term>> {
    let wholes: Vec<Term> = wholes.iter().map(|whole| apart(*whole, at)).collect::<Option<_>>()?;
    let varying = varying_part(&wholes.iter().collect_vec(), reduced);
    let own = |term: &Term| (!term.uses(|slot| slot < INNER)).then(|| term.renumber(|slot| slot - INNER).ok())?;
    varying.iter().map(own).collect()
}

/// Undoes one scale and one shift on all the values, so that each comes to what is wanted for it, if anything is.
///
/// One wanted integer leaves that open: it is then reached `by_factor`, or else by a shift.
pub(crate) fn rescaled(values: &[(&Term, Option<&Term>)], by_factor: bool) -> Option<Vec<Term>> {
    let pinned = values.iter().filter_map(|&(value, wanted)| Some((value, wanted?))).collect_vec();
    let &(value, wanted) = pinned.first()?;
    let ratio = |value: &Term, wanted: &Term| {
        let (factors, step) = wanted.polynomial().pop_last()?;
        Some(value.polynomial().remove(&factors)? / step)
    };
    let scale = match pinned.iter().find(|other| other.1 != wanted) {
        Some(other) => ratio(&other.0.plus(-1, value), &other.1.plus(-1, wanted))?,
        None if by_factor || !matches!(wanted, Term::Int(_)) => ratio(value, wanted)?,
        None => BigInt::from(1),
    };
    let shift = value.plus(-&scale, wanted);
    if scale.is_zero() || !matches!(shift, Term::Int(_)) {
        return None;
    }
    let undone = |&(value, wanted): &(&Term, Option<&Term>)| {
        let divided = value.plus(-1, &shift).polynomial().into_iter();
        let divided = divided.map(|(factors, own)| own.is_multiple_of(&scale).then(|| (factors, own / &scale)));
        Some(Term::from_polynomial(divided.collect::<Option<_>>()?)).filter(|term| wanted.is_none_or(|own| own == term))
    };
    values.iter().map(undone).collect()
}

fn varying_part(wholes: &[&Term], reduced: bool) -> Vec<Term> {
    if let Some(columns) = columns(wholes) {
        return match columns.iter().filter(|column| !is_constant(column)).at_most_one() {
            Ok(Some(column)) => varying_part(column, reduced),
            Ok(None) => vec![Term::Nothing; wholes.len()],
            Err(_) => wholes.iter().copied().cloned().collect(),
        };
    }
    let mut sums: Vec<Polynomial> = wholes.iter().map(|whole| whole.polynomial()).collect();
    for sum in &mut sums {
        sum.retain(|factors, _| !factors.iter().any(|factor| factor.uses(|slot| slot < INNER)));
    }
    if reduced {
        let constant = |sum: &Polynomial| sum.get(&Vec::new()).cloned().unwrap_or_default();
        let first = constant(&sums[0]);
        let steps = sums.iter().flat_map(|sum| {
            let multiples = sum.iter().filter(|(factors, _)| !factors.is_empty()).map(|(_, value)| value.clone());
            multiples.chain([constant(sum) - &first])
        });
        let common = steps.fold(BigInt::zero(), |common, step| common.gcd(&step));
        if !common.is_zero() {
            sums.iter_mut().flat_map(Polynomial::values_mut).for_each(|value| *value = value.div_floor(&common));
        }
    }
    sums.into_iter().map(Term::from_polynomial).collect()
}

/// Meanings for an outer rule and a new inner rule that takes over the slots `inner`.
///
/// Where arithmetic cannot part them, the inner rule hands its values up as `λf.f($1)($2)`.
pub(crate) fn split(whole: &Term, inner: Range<usize>) -> Result<(Term, Term)> {
    let (at, width) = (inner.start, inner.len());
    let outside = |slot: usize| if slot < at { slot } else { slot + 1 - width };
    if !whole.uses(|slot| inner.contains(&slot)) {
        return Ok((whole.renumber(outside)?, Term::Nothing));
    }
    if let Ok(only) = inner.clone().filter(|&slot| whole.uses(|used| used == slot)).exactly_one() {
        let outer = whole.renumber(|slot| if slot == only { at } else { outside(slot) })?;
        return Ok((outer, Term::Slot(only - at)));
    }
    if let Some(filler) = fillers(at, &[(whole, width)], false).and_then(|mut found| found.pop())
        && let Some(outer) = context(at, &[((whole, width), &filler)])
    {
        return Ok((outer, filler));
    }
    let used = inner.clone().filter(|&slot| whole.uses(|used| used == slot)).collect_vec();
    let handed = used.iter().try_fold(Term::Bound(0), |call, slot| call.apply(&Term::Slot(slot - at)))?;
    let taker = whole.abstracted(&used.into_iter().map(Some).collect_vec())?.renumber(outside)?;
    Ok((Term::Slot(at).apply(&taker)?, handed.lambda()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use Term::Slot;

    #[test]
    fn a_context_is_found_only_if_it_fits_every_case() {
        let [four, five, two, forty, fifty, other] = [4, 5, 2, 40, 50, 21].map(Term::int);
        let cases = [((&forty, 0), &four), ((&fifty, 0), &five), ((&other, 0), &two)];
        assert_eq!(context(0, &cases[..2]), Some(Term::int(0).plus(10, &Slot(0))));
        assert_eq!(context(0, &cases), None);
    }

    #[test]
    fn a_filler_must_divide_evenly() {
        let context = Term::int(3).plus(10, &Slot(0));
        assert_eq!(filler(0, &context, (&Term::int(43), 0)), Some(Term::int(4)));
        assert_eq!(filler(0, &context, (&Term::int(44), 0)), None);
    }

    #[test]
    fn new_fillers_are_the_argument_that_varies() {
        let [first, second] = [20, 30].map(|minute| Term::Named("time".into(), vec![Term::int(9), Term::int(minute)]));
        let found = |reduced| fillers(0, &[(&first, 0), (&second, 0)], reduced).unwrap();
        assert_eq!(found(false), [20, 30].map(Term::int));
        assert_eq!(found(true), [2, 3].map(Term::int));
    }

    #[test]
    fn the_parts_of_a_split_give_the_whole_again() {
        let sum = Slot(2).plus(10, &Slot(1)).plus(100, &Slot(0));
        let tangled = Slot(0).times(&Slot(1)).unwrap().plus(1, &Slot(2));
        for (whole, hands_up) in [(Slot(0), false), (Slot(2), false), (sum, false), (tangled, true)] {
            let (outer, inner) = split(&whole, 1..3).unwrap();
            assert_eq!(matches!(inner, Term::Lambda(_)), hands_up, "{whole}");
            assert_eq!(outer.inline(1, &inner, 2).unwrap(), whole);
        }
    }
}
