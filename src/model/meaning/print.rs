//! Terms as text, in the syntax that the readers take back.

use std::cmp::Reverse;
use std::fmt::{self, Formatter};
use std::sync::Arc;

use itertools::Itertools;
use num_traits::{One, Signed};
use rustc_hash::FxHashSet;

use super::{Polynomial, Term};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut named = FxHashSet::default();
        self.any(&mut |term| {
            if let Term::Named(name, _) = term {
                named.insert(name.clone());
            }
            false
        });
        Printer { named, variables: Vec::new() }.term(self, f)
    }
}

struct Printer {
    named: FxHashSet<Arc<str>>,
    variables: Vec<String>,
}

impl Printer {
    /// A variable name that hides neither another variable nor a named term.
    fn unused_name(&self) -> String {
        let letters = ["x", "y", "z", "u", "v", "w"].into_iter().map(String::from);
        letters
            .chain((1..).map(|number| format!("x{number}")))
            .find(|name| !self.variables.contains(name) && !self.named.contains(name.as_str()))
            .expect("the supply of names is endless")
    }

    fn term(&mut self, term: &Term, f: &mut Formatter<'_>) -> fmt::Result {
        match term {
            Term::Nothing => f.write_str("()"),
            Term::Int(value) => write!(f, "{value}"),
            Term::Slot(slot) => write!(f, "${}", slot + 1),
            Term::Bound(index) => f.write_str(&self.variables[self.variables.len() - 1 - index]),
            Term::Sum(sum) => self.sum(sum, f),
            Term::Named(name, arguments) => {
                f.write_str(name)?;
                for (place, argument) in arguments.iter().enumerate() {
                    f.write_str(if place == 0 { "(" } else { ", " })?;
                    self.term(argument, f)?;
                }
                f.write_str(if arguments.is_empty() { "" } else { ")" })
            }
            Term::Lambda(body) => {
                let name = self.unused_name();
                write!(f, "λ{name}.")?;
                self.variables.push(name);
                self.term(body, f)?;
                self.variables.pop();
                Ok(())
            }
            Term::Apply(function, argument) => {
                self.operand(function, f)?;
                f.write_str("(")?;
                self.term(argument, f)?;
                f.write_str(")")
            }
        }
    }

    fn operand(&mut self, term: &Term, f: &mut Formatter<'_>) -> fmt::Result {
        if !matches!(term, Term::Int(_) | Term::Sum(_) | Term::Lambda(_)) {
            return self.term(term, f);
        }
        f.write_str("(")?;
        self.term(term, f)?;
        f.write_str(")")
    }

    /// Prints what is added before what is taken away, and large multiples first.
    fn sum(&mut self, sum: &Polynomial, f: &mut Formatter<'_>) -> fmt::Result {
        let summands = sum
            .iter()
            .sorted_by_key(|(factors, value)| (value.is_negative(), factors.is_empty(), Reverse(value.magnitude())));
        for (place, (factors, value)) in summands.enumerate() {
            f.write_str(match (place, value.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            })?;
            let counted = factors.is_empty() || !value.magnitude().is_one();
            if counted {
                write!(f, "{}", value.magnitude())?;
            }
            for (place, factor) in factors.iter().enumerate() {
                f.write_str(if counted || place > 0 { "*" } else { "" })?;
                self.operand(factor, f)?;
            }
        }
        Ok(())
    }
}
