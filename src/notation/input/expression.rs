//! Meanings: `10 * $1 + 4`, `time($1, 30)`, `λx.x + 10`.

use std::sync::Arc;

use num_bigint::BigInt;
use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::preceded;

use super::cursor::Cursor;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::meaning::{self, MAX_DEPTH, Term};

/// The most digits in a number, and the most operands in one meaning.
const MAX_LENGTH: usize = 10_000;

/// Reads a meaning that may mention `slots` slots, and stops before the first thing that is no part of it.
pub(crate) fn read(cursor: &mut Cursor<'_>, slots: usize) -> Result<Term> {
    cursor.skip_space();
    let start = cursor.here();
    let mut reader = Reader { cursor, slots, variables: Vec::new(), depth: 0, operands: 0 };
    reader.sum().and_then(Term::bounded).map_err(|error| error.at(start))
}

/// Reads a whole text as a meaning. `name` says where the text comes from.
pub(crate) fn read_alone(name: &str, text: &str) -> Result<Term> {
    let file = Arc::new(SourceFile { name: name.to_owned(), text: text.to_owned() });
    let mut cursor = Cursor::new(&file);
    let term = read(&mut cursor, 0)?;
    if cursor.rest.is_empty() { Ok(term) } else { Err(cursor.error("this is no part of a meaning", HELP)) }
}

const HELP: &str = "a meaning is made of integers, `$1`, `+`, `-`, `*`, brackets and terms such as `time($1, $2)`";

struct Reader<'a, 'b> {
    cursor: &'b mut Cursor<'a>,
    slots: usize,
    variables: Vec<&'a str>,
    depth: usize,
    operands: usize,
}

impl<'a> Reader<'a, '_> {
    fn eat(&mut self, token: &str) -> bool {
        self.cursor.skip_space();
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
        self.cursor.take_while(|letter| {
            letter.is_alphanumeric() || letter == '_' || unicode_normalization::char::is_combining_mark(letter)
        })
    }

    fn sum(&mut self) -> Result<Term> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(meaning::too_large());
        }
        let mut sum = self.product()?;
        while let Some((_, sign)) = [("+", 1), ("-", -1), ("−", -1)].into_iter().find(|(token, _)| self.eat(token)) {
            sum = sum.plus(sign, &self.product()?);
            self.operands += sum.size() / 16;
        }
        self.depth -= 1;
        Ok(sum)
    }

    fn product(&mut self) -> Result<Term> {
        let mut product = self.signed()?;
        while self.eat("*") || self.eat("×") {
            product = product.times(&self.signed()?)?;
            self.operands += product.size() / 16;
        }
        Ok(product)
    }

    fn signed(&mut self) -> Result<Term> {
        let mut negative = false;
        while self.eat("-") || self.eat("−") {
            negative = !negative;
        }
        let mut term = self.operand()?;
        while self.eat("(") {
            loop {
                term = term.apply(&self.sum()?)?;
                self.operands += term.size() / 16;
                if !self.eat(",") {
                    break;
                }
            }
            self.expect(")")?;
        }
        Ok(if negative { Term::int(0).plus(-1, &term) } else { term })
    }

    fn operand(&mut self) -> Result<Term> {
        self.operands += 1;
        self.cursor.skip_space();
        let start = *self.cursor;
        if self.operands > MAX_LENGTH {
            return Err(meaning::too_large());
        }
        if let Some(digits) = self.cursor.attempt(digit1) {
            let value = Some(digits)
                .filter(|digits| digits.len() <= 10 * MAX_LENGTH)
                .and_then(|digits| digits.parse::<BigInt>().ok());
            return value.map(Term::Int).ok_or_else(meaning::too_large);
        }
        if let Some(number) = self.cursor.attempt(preceded('$', digit1.parse_to::<usize>())) {
            if (1..=self.slots).contains(&number) {
                return Ok(Term::Slot(number - 1));
            }
            let message = Diagnostic::error(format!("there is no non-terminal number {number} here"))
                .at(start.span_to(self.cursor));
            return Err(message
                .help("`$1` is the meaning of an alternative's first non-terminal; terminals do not count")
                .into());
        }
        if self.eat("(") {
            if self.eat(")") {
                return Ok(Term::Nothing);
            }
            let inner = self.sum()?;
            return self.expect(")").map(|()| inner);
        }
        if self.eat("λ") || self.eat("\\") {
            let variable = self.name();
            if !variable.is_empty() && self.eat(".") {
                self.variables.push(variable);
                let body = self.sum()?;
                self.variables.pop();
                return Ok(body.lambda());
            }
            // A Greek word may begin with λ.
            *self.cursor = start;
        }
        match self.name() {
            "" => Err(start.error("expected a meaning", HELP)),
            name => Ok(self
                .variables
                .iter()
                .rev()
                .position(|&variable| variable == name)
                .map_or_else(|| Term::Named(name.into(), Vec::new()), Term::Bound)),
        }
    }
}
