//! Meanings as Maier and Kuhn write them: `λxλy.'1X+10Y+-3'(x,y)`, or in Prolog `abst(x, '10X'(x))`.

use num_bigint::BigInt;

use super::Reading;
use super::cursor::Cursor;
use crate::model::error::{Diagnostic, Result};
use crate::model::meaning::{self, MAX_DEPTH, Term};

const HELP: &str = "a meaning is a number, or a function such as `λx.'1X+10'(x)` or `abst(x, '1X+10'(x))`";
/// What the name of a linear function calls its arguments.
const ARGUMENTS: [char; 3] = ['X', 'Y', 'Z'];

pub(crate) fn read(cursor: &mut Cursor<'_>, reading: &mut Reading<'_>) -> Result<Term> {
    Reader { cursor, reading, variables: Vec::new() }.term(0)?.bounded()
}

struct Reader<'a, 'b, 'c> {
    cursor: &'b mut Cursor<'a>,
    reading: &'b mut Reading<'c>,
    variables: Vec<&'a str>,
}

/// The value of a function such as `1X+10Y+-3`.
fn linear(name: &str, arguments: &[Term]) -> Option<Term> {
    name.split('+').try_fold(Term::int(0), |sum, part| {
        let (factor, argument) = match ARGUMENTS.iter().position(|&letter| part.ends_with(letter)) {
            Some(place) => (&part[..part.len() - 1], arguments.get(place)?.clone()),
            None => (part, Term::int(1)),
        };
        Some(sum.plus(factor.parse::<i128>().ok().map(BigInt::from)?, &argument))
    })
}

impl<'a> Reader<'a, '_, '_> {
    fn eat(&mut self, token: &str) -> bool {
        self.cursor.skip_gap();
        self.cursor.eat(token)
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.cursor.error(format!("expected `{token}` in this meaning"), HELP))
        }
    }

    fn name(&mut self) -> &'a str {
        self.cursor.skip_gap();
        self.cursor.take_while(|letter| letter.is_alphanumeric() && letter != 'λ' || letter == '_')
    }

    fn function(&mut self, variable: &'a str, depth: usize) -> Result<Term> {
        self.variables.push(variable);
        let body = self.term(depth + 1)?;
        self.variables.pop();
        Ok(body.lambda())
    }

    fn term(&mut self, depth: usize) -> Result<Term> {
        if depth > MAX_DEPTH {
            return Err(meaning::too_large());
        }
        if self.eat("λ") || self.eat("\\") {
            let variable = self.name();
            self.eat(".");
            return self.function(variable, depth);
        }
        if self.eat("abst(") {
            let variable = self.name();
            self.expect(",")?;
            let function = self.function(variable, depth)?;
            return self.expect(")").map(|()| function);
        }
        let (start, sign) = (*self.cursor, if self.eat("-") { -1 } else { 1 });
        let name = if self.cursor.peek() == Some('\'') { self.cursor.quoted(true)? } else { self.name().to_owned() };
        let (place, mut arguments) = (start.span_to(self.cursor), Vec::new());
        if self.cursor.eat("(") {
            arguments.push(self.term(depth + 1)?);
            while self.eat(",") {
                arguments.push(self.term(depth + 1)?);
            }
            self.expect(")")?;
        }
        let variable = self.variables.iter().rev().position(|&variable| variable == name);
        let term = match (variable, linear(&name, &arguments)) {
            _ if name.is_empty() => return Err(start.error("expected a meaning", HELP)),
            (Some(distance), _) => arguments.iter().try_fold(Term::Bound(distance), |term, next| term.apply(next))?,
            (None, Some(value)) => value,
            (None, None) => {
                let plain = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
                let kept = if plain.starts_with(char::is_alphabetic) { plain } else { format!("f{plain}") };
                if kept != name {
                    let message = format!("this names no linear function, and is kept as the term `{kept}`");
                    self.reading.report(Diagnostic::warning(message).at(place).help(HELP));
                }
                Term::Named(kept.into(), arguments)
            }
        };
        Ok(if sign < 0 { Term::int(0).plus(sign, &term) } else { term })
    }
}
