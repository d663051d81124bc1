//! The lines of an automaton: `from to input [output] [weight]`, or a final state with any weight.

use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::Pow;
use rustc_hash::FxHashMap;

use super::fields::{self, DIVIDER, EMPTY, WILDCARDS, fields, state};
use super::flags::{self, Flag, is_like_a_flag};
use crate::model::error::{Diagnostic, Result, SourceFile, Span};
use crate::model::graph;
use crate::model::ids::OrderedSet;
use crate::model::limits::Limit;
use crate::notation::input::Reading;
use crate::notation::input::cursor::Cursor;

const HELP: &str = "an arc is written as in `0 1 two +2`, and a final state stands alone";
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

#[derive(Clone)]
pub(super) struct Transition {
    pub from: usize,
    pub to: usize,
    /// Empty for `<eps>` and for a flag.
    pub input: String,
    pub output: Output,
    pub flags: Vec<Flag>,
    /// The name of its input, if that stands for any symbol.
    pub wildcard: Option<&'static str>,
    pub span: Span,
}

/// State 0 is the start.
#[derive(Default)]
pub(super) struct Automaton {
    /// The number that the file gives each state.
    pub states: Vec<u64>,
    pub transitions: Vec<Transition>,
    pub finals: OrderedSet<usize>,
    pub marks: Marks,
}

/// The first place of each thing that a message may have to name.
#[derive(Default)]
pub(super) struct Marks {
    pub weight: Option<Span>,
    pub flag: Option<Span>,
    pub space: Option<Span>,
    /// An input with a space that may be meant as a separator, as OpenFst would take it.
    pub spaced_label: Option<Span>,
    /// An output that would give another result as the weight of an acceptor.
    pub like_a_weight: Option<Span>,
    /// An output that no acceptor has as its weight.
    pub unlike_a_weight: Option<Span>,
}

/// Whether nearly every line is an arc or a final state, and there are both, or else an arc has a special symbol.
pub(crate) fn is_automaton(text: &str) -> bool {
    let is_special =
        |label: &&str| !label.is_empty() && EMPTY.contains(label) || WILDCARDS.contains(label) || is_like_a_flag(label);
    let (mut arcs, mut finals, mut others, mut has_special) = (0, 0, 0, false);
    for line in text.lines() {
        match fields(line)[..] {
            [] | [DIVIDER] => {}
            [from, to, ref labels @ ..] if !labels.is_empty() && state(from).and(state(to)).is_some() => {
                arcs += 1;
                has_special |= labels.iter().any(is_special);
            }
            [only] if state(only).is_some() => finals += 1,
            [only, weight] if state(only).is_some() && fields::weight(weight).is_some() => finals += 1,
            _ if arcs == 0 => return false,
            _ => others += 1,
        }
    }
    // A slip in one line should get this reader's message.
    has_special || finals > 0 && arcs > 4 * others || text.trim() == "0"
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
            _ if EMPTY.contains(&field) || is_like_a_flag(field) => Self::Nothing,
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

impl Transition {
    fn empty(from: usize, to: usize, span: Span) -> Self {
        Self { from, to, input: String::new(), output: Output::Nothing, flags: Vec::new(), wildcard: None, span }
    }

    fn labelled(from: usize, to: usize, labels: &[&str], line: Cursor<'_>) -> Result<Self> {
        let mut arc = Self::empty(from, to, line.span_of(line.rest.trim()));
        for label in labels.iter().dedup().filter(|label| is_like_a_flag(label)) {
            let help =
                "they are `@P.F.V@`, `@N.F.V@`, `@U.F.V@`, `@C.F@`, and `@R.F@` and `@D.F@` with or without a value";
            let unknown = || line.over(label).error("mgc does not know this flag diacritic", help);
            arc.flags.push(Flag::of(label).ok_or_else(unknown)?);
        }
        if !is_like_a_flag(labels[0]) {
            arc.input = fields::text(labels[0]);
        }
        arc.wildcard = WILDCARDS.into_iter().find(|&name| name == labels[0]);
        arc.output = labels.get(1).map_or(Output::Nothing, |field| Output::of(field.trim_matches(' ')));
        Ok(arc)
    }
}

impl Marks {
    fn note(&mut self, line: Cursor<'_>, labels: &[&str], has_weight: bool) {
        let mark = |place: &mut Option<Span>, field| {
            place.get_or_insert_with(|| line.span_of(field));
        };
        if let Some(flag) = labels.iter().find(|label| is_like_a_flag(label)) {
            mark(&mut self.flag, flag);
        }
        if fields::is_space_symbol(labels[0]) {
            mark(&mut self.space, labels[0]);
        }
        let word = labels[0].trim_matches(' ');
        if !word.is_empty() && (word != labels[0] || labels.len() == 1 && word.contains(' ')) {
            mark(&mut self.spaced_label, labels[0]);
        }
        if let [_, output] = *labels {
            match fields::weight(output).filter(|_| !has_weight && !output.starts_with('+')) {
                Some(value) if value < 0.0 || value == f32::INFINITY => mark(&mut self.like_a_weight, output),
                Some(_) => {}
                None => mark(&mut self.unlike_a_weight, output),
            }
        }
    }
}

impl Automaton {
    /// It has no flags, and keeps only the arcs that lie on a path from the start to a final state.
    pub fn parse(file: Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Self> {
        let mut automaton = Self::union(&file, reading)?;
        let no_path = |path: &str| Diagnostic::error(format!("no {path} leads from the start to a final state"));
        let dead = automaton.trim().ok_or_else(|| no_path(&format!("path in {}", file.name)).help(HELP))?;
        if let Some(arc) = dead.first() {
            let message = Diagnostic::warning("this arc is on no path from the start to a final state");
            reading
                .report(message.at(arc.span.clone()).help("it is left out, with any others like it").of_dead_rules());
        }
        if let Some(flag) = automaton.marks.flag.clone() {
            let product = flags::obeyed(&automaton, reading.options.limits)?;
            automaton = Self { marks: automaton.marks, ..product };
            automaton.trim().ok_or_else(|| no_path("path that the flag diacritics allow").at(flag))?;
        }
        if let Some((arc, name)) = automaton.transitions.iter().find_map(|arc| Some((arc, arc.wildcard?))) {
            let message =
                Diagnostic::error(format!("`{name}` stands for any other symbol, so it has no exact language"));
            return Err(message.at(arc.span.clone()).help("write an arc for each symbol that it should match").into());
        }
        Ok(automaton)
    }

    /// All automata of a file. If there are several, a new start leads to each.
    fn union(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Self> {
        let is_divider = |line: &Cursor<'_>| line.rest.trim() == DIVIDER;
        let (mut automaton, mut places) = (Self::default(), FxHashMap::default());
        let divider = Cursor::new(file).lines().find(is_divider).map(|line| line.span_of(line.rest.trim()));
        if let Some(span) = &divider {
            automaton.states.push(0);
            let message = Diagnostic::note("`--` parts several automata, which make one language together");
            reading.report(message.at(span.clone()));
        }
        for line in Cursor::new(file).lines() {
            if is_divider(&line) {
                places = FxHashMap::default();
                continue;
            }
            let (is_first, to) = (places.is_empty(), automaton.states.len());
            reading.recover(automaton.line(line, &mut places))?;
            if divider.is_some() && is_first && !places.is_empty() {
                automaton.transitions.push(Transition::empty(0, to, line.span_of(line.rest.trim())));
            }
            reading.options.limits.check(Limit::Rules, automaton.transitions.len())?;
        }
        reading.finish().map(|()| automaton)
    }

    /// Takes out the arcs that lie on no path from the start to a final state. `None` if there is no such path.
    fn trim(&mut self) -> Option<Vec<Transition>> {
        let forward = self.successors();
        let ends = graph::reachable(&graph::reversed(&forward), self.finals.iter().copied());
        if ends.first() != Some(&true) {
            return None;
        }
        let reached = graph::reachable(&forward, [0]);
        Some(self.transitions.extract_if(.., |arc| !reached[arc.from] || !ends[arc.to]).collect())
    }

    /// `places` has the place of each state by its number.
    fn line(&mut self, line: Cursor<'_>, places: &mut FxHashMap<u64, usize>) -> Result<()> {
        let fields = fields(line.rest);
        let (states, labels, weight) = match fields.len() {
            0 => return Ok(()),
            1 | 2 => (&fields[..1], &fields[..0], fields.get(1)),
            3..=5 => (&fields[..2], &fields[2..fields.len().min(4)], fields.get(4)),
            _ => return Err(line.over(fields[5]).error("an arc has at most five fields", HELP)),
        };
        let mut numbers = Vec::new();
        for field in states {
            let number = state(field).ok_or_else(|| line.over(field).error("expected the number of a state", HELP))?;
            numbers.push(*places.entry(number).or_insert_with(|| {
                self.states.push(number);
                self.states.len() - 1
            }));
        }
        // An infinite weight is how OpenFst says that something is not there. An acceptor has it in place of the output.
        let mut is_absent = weight.is_none() && matches!(labels, [input, "Infinity"] if *input != "Infinity");
        if let Some(field) = weight {
            let value = fields::weight(field).ok_or_else(|| line.over(field).error("expected a weight", HELP))?;
            self.marks.weight.get_or_insert_with(|| line.span_of(field));
            is_absent = value == f32::INFINITY;
        }
        match numbers[..] {
            [_, _] if is_absent => {}
            [from, to] => {
                self.marks.note(line, labels, weight.is_some());
                self.transitions.push(Transition::labelled(from, to, labels, line)?);
            }
            _ if is_absent => drop(self.finals.swap_remove(&numbers[0])),
            _ => self.finals.extend(numbers),
        }
        Ok(())
    }

    pub fn successors(&self) -> Vec<Vec<usize>> {
        let mut successors = vec![Vec::new(); self.states.len()];
        self.transitions.iter().for_each(|arc| successors[arc.from].push(arc.to));
        successors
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
