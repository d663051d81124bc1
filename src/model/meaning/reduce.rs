//! β-reduction and ring arithmetic, within a fixed number of steps.

use super::{MAX_DEPTH, MAX_STEPS, Polynomial, Term, WORD_BITS, too_large};
use crate::model::error::Result;

/// An argument is rebuilt inside its function's body, and both may have the greatest depth.
const MAX_RECURSION: usize = 2 * MAX_DEPTH;

/// Replaces a slot or variable, given how many λs it stands under.
type Leaf<'a> = &'a dyn Fn(&mut Reducer, &Term, usize) -> Result<Term>;

/// Builds normal forms and counts the work.
#[derive(Default)]
pub(super) struct Reducer {
    steps: usize,
    depth: usize,
}

impl Reducer {
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS || self.depth > MAX_RECURSION { Err(too_large()) } else { Ok(()) }
    }

    pub fn multiply(&mut self, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
        let mut product = Polynomial::new();
        for ((first, a), (second, b)) in itertools::iproduct!(left, right) {
            let words = (a.bits() as usize / WORD_BITS + 1).saturating_mul(b.bits() as usize / WORD_BITS + 1);
            self.spend(words + first.iter().chain(second).map(Term::size).sum::<usize>())?;
            let factors = itertools::merge(first, second).cloned().collect();
            *product.entry(factors).or_default() += a * b;
        }
        Ok(product)
    }

    pub fn apply(&mut self, function: Term, argument: Term) -> Result<Term> {
        match function {
            Term::Nothing => Ok(Term::Nothing),
            Term::Named(name, mut arguments) => {
                arguments.push(argument);
                Ok(Term::Named(name, arguments))
            }
            Term::Lambda(body) => self.rebuild(&body, 0, &|reducer, leaf, binders| match *leaf {
                Term::Bound(index) if index == binders => reducer.shift(&argument, binders),
                Term::Bound(index) if index > binders => Ok(Term::Bound(index - 1)),
                _ => Ok(leaf.clone()),
            }),
            stuck => Ok(Term::Apply(Box::new(stuck), Box::new(argument))),
        }
    }

    /// Adjusts the free variables of a term that is put under `by` more λs.
    fn shift(&mut self, term: &Term, by: usize) -> Result<Term> {
        self.rebuild(term, 0, &|_, leaf, binders| match *leaf {
            Term::Bound(index) if index >= binders => Ok(Term::Bound(index + by)),
            _ => Ok(leaf.clone()),
        })
    }

    pub fn rebuild(&mut self, term: &Term, binders: usize, leaf: Leaf<'_>) -> Result<Term> {
        self.depth += 1;
        self.spend(1)?;
        let rebuilt = match term {
            Term::Nothing | Term::Int(_) => term.clone(),
            Term::Slot(_) | Term::Bound(_) => {
                let value = leaf(self, term, binders)?;
                self.spend(value.size())?;
                value
            }
            Term::Sum(sum) => self.rebuild_sum(sum, binders, leaf)?,
            Term::Named(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.rebuild(argument, binders, leaf));
                Term::Named(name.clone(), arguments.collect::<Result<_>>()?)
            }
            Term::Lambda(body) => self.rebuild(body, binders + 1, leaf)?.lambda(),
            Term::Apply(function, argument) => {
                let function = self.rebuild(function, binders, leaf)?;
                let argument = self.rebuild(argument, binders, leaf)?;
                self.apply(function, argument)?
            }
        };
        self.depth -= 1;
        Ok(rebuilt)
    }

    fn rebuild_sum(&mut self, sum: &Polynomial, binders: usize, leaf: Leaf<'_>) -> Result<Term> {
        let mut total = Polynomial::new();
        for (factors, coefficient) in sum {
            let mut product = Polynomial::from([(Vec::new(), coefficient.clone())]);
            for factor in factors {
                let factor = self.rebuild(factor, binders, leaf)?.polynomial();
                product = self.multiply(&product, &factor)?;
            }
            for (factors, coefficient) in product {
                *total.entry(factors).or_default() += coefficient;
            }
        }
        Ok(Term::from_polynomial(total))
    }
}
