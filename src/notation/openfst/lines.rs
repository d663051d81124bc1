//! The lines of an automaton: `from to input [output] [weight]`, or a final state with any weight.

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::Pow;

use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::graph;
use crate::model::ids::OrderedSet;
use crate::model::limits::Limit;
use crate::model::text::is_space;
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "an arc is written as in `0 1 two +2`, and a final state stands alone";
const EMPTY: [&str; 4] = ["<eps>", "<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];
/// The largest exponent in `)*10^12`, and the largest base.
const LARGEST_POWER: u8 = 100;

/// What an arc adds to the meaning. The outputs of a path read as a sum: `+( +2 +30 )*1000 +5`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Output {
    Nothing,
    Number(BigInt),
    /// With the sign before the bracket.
    Open(i8),
    /// With the factor behind the bracket.
    Close(BigInt),
    Other,
}

pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    /// Empty for `<eps>`.
    pub input: String,
    pub output: Output,
    pub span: Span,
}

/// State 0 is the start.
pub(super) struct Automaton {
    /// The number that the file gives each state.
    pub states: OrderedSet<u64>,
    pub transitions: Vec<Transition>,
    pub finals: Vec<usize>,
    pub weight: Option<Span>,
}

fn fields(line: &str) -> Vec<&str> {
    line.split(is_space).filter(|field| !field.is_empty()).collect()
}

fn state(field: &str) -> Option<u64> {
    field.parse().ok().filter(|_| !field.starts_with('+'))
}

/// Whether every line is an arc or a final state, and there are both.
pub(crate) fn is_automaton(text: &str) -> bool {
    let (mut arcs, mut finals, mut others) = (0, 0, 0);
    for line in text.lines() {
        match fields(line)[..] {
            [] => {}
            [from, to, _, ..] if state(from).and(state(to)).is_some() => arcs += 1,
            [only] if state(only).is_some() => finals += 1,
            [only, weight] if state(only).is_some() && weight.parse::<f64>().is_ok() => finals += 1,
            _ if arcs == 0 => return false,
            _ => others += 1,
        }
    }
    // A slip in one line should get this reader's message.
    finals > 0 && arcs > 4 * others || text.trim() == "0"
}

impl Output {
    fn of(field: &str) -> Self {
        let factor = |text: &str| match text.split_once('^') {
            Some((base, exponent)) => {
                let small = |text: &str| text.parse::<u8>().ok().filter(|&number| number <= LARGEST_POWER);
                Some(BigInt::from(small(base)?).pow(small(exponent)?))
            }
            None => integer(text),
        };
        match field {
            _ if EMPTY.contains(&field) => Self::Nothing,
            "(" | "+(" => Self::Open(1),
            "-(" => Self::Open(-1),
            ")" => Self::Close(1.into()),
            _ if field.starts_with(['+', '-']) => integer(field).map_or(Self::Other, Self::Number),
            _ => field.strip_prefix(")*").and_then(factor).map_or(Self::Other, Self::Close),
        }
    }
}

fn integer(text: &str) -> Option<BigInt> {
    text.parse::<i128>().ok().map(BigInt::from)
}

/// Undoes the `<0x20>` that mgc writes.
fn unescaped(field: &str) -> String {
    let mut parts = field.split("<0x");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_once('>');
        match escape.and_then(|(code, rest)| Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, rest))) {
            Some((letter, rest)) => text.extend(std::iter::once(letter).chain(rest.chars())),
            None => text.extend(["<0x", part]),
        }
    }
    text
}

impl Automaton {
    /// It keeps only the arcs that lie on a path from the start to a final state.
    pub fn parse(file: Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Self> {
        let mut automaton =
            Self { states: OrderedSet::default(), transitions: Vec::new(), finals: Vec::new(), weight: None };
        for line in Cursor::new(&file).lines() {
            reading.recover(automaton.line(line))?;
            reading.options.limits.check(Limit::Rules, automaton.transitions.len())?;
        }
        reading.finish()?;
        let mut forward = vec![Vec::new(); automaton.states.len()];
        automaton.transitions.iter().for_each(|arc| forward[arc.from].push(arc.to));
        let ends = graph::reachable(&graph::reversed(&forward), automaton.finals.iter().copied());
        if ends.first() != Some(&true) {
            let message = Diagnostic::error(format!("no path in {} leads from the start to a final state", file.name));
            return Err(message.help(HELP).into());
        }
        let reached = graph::reachable(&forward, [0]);
        let is_used = |arc: &Transition| reached[arc.from] && ends[arc.to];
        if let Some(dead) = automaton.transitions.iter().find(|arc| !is_used(arc)) {
            let message = Diagnostic::warning("this arc is on no path from the start to a final state");
            reading
                .report(message.at(dead.span.clone()).help("it is left out, with any others like it").of_dead_rules());
        }
        automaton.transitions.retain(is_used);
        Ok(automaton)
    }

    fn line(&mut self, line: Cursor<'_>) -> Result<()> {
        let (fields, span) = (fields(line.rest), line.span_of(line.rest.trim()));
        let (states, labels, weight) = match fields.len() {
            0 => return Ok(()),
            1 | 2 => (&fields[..1], &fields[..0], fields.get(1)),
            3..=5 => (&fields[..2], &fields[2..fields.len().min(4)], fields.get(4)),
            _ => return Err(line.over(fields[5]).error("an arc has at most five fields", HELP)),
        };
        let mut numbers = Vec::new();
        for field in states {
            let number = state(field).ok_or_else(|| line.over(field).error("expected the number of a state", HELP))?;
            numbers.push(self.states.insert_full(number).0);
        }
        if let Some(field) = weight {
            field.parse::<f64>().map_err(|_| line.over(field).error("expected a weight", HELP))?;
            self.weight.get_or_insert_with(|| line.span_of(field));
        }
        // An infinite weight is how OpenFst says that something is not there.
        if fields.len() != 3 && fields.last() == Some(&"Infinity") {
            return Ok(());
        }
        let &[from, to] = &numbers[..] else {
            self.finals.extend(numbers);
            return Ok(());
        };
        let input = if EMPTY.contains(&labels[0]) { String::new() } else { unescaped(labels[0]) };
        let output = labels.get(1).map_or(Output::Nothing, |field| Output::of(field));
        self.transitions.push(Transition { from, to, input, output, span });
        Ok(())
    }

    /// The arcs that leave each state.
    pub fn leaving(&self) -> Vec<Vec<&Transition>> {
        let mut leaving = vec![Vec::new(); self.states.len()];
        self.transitions.iter().for_each(|arc| leaving[arc.from].push(arc));
        leaving
    }

    /// How many brackets are open in each state, if all paths agree and close them.
    pub fn depths(&self) -> Option<Vec<Option<usize>>> {
        let (leaving, mut depths) = (self.leaving(), vec![None; self.states.len()]);
        let mut todo = vec![(0, 0_usize)];
        while let Some((state, depth)) = todo.pop() {
            match depths[state].replace(depth) {
                Some(known) if known == depth => continue,
                Some(_) => return None,
                None => {}
            }
            for arc in &leaving[state] {
                let after = match arc.output {
                    Output::Open(_) => depth + 1,
                    Output::Close(_) => depth.checked_sub(1)?,
                    _ => depth,
                };
                todo.push((arc.to, after));
            }
        }
        self.finals.iter().all(|&state| depths[state].is_none_or(|depth| depth == 0)).then_some(depths)
    }
}
