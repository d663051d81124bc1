//! Turns automata into a grammar: a non-terminal for what leads from a state to the end.
//!
//! An input that names a file beside the automaton stands for the automaton in it. Inside a bracket of
//! outputs, a non-terminal leads only as far as the closing bracket, so that its sum can be multiplied:
//!
//! ```text
//! 0 1 <eps> +(      1 2 two +2      2 3 thousand )*1000      3         S -> S_1 => 1000 * $1
//! ```

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::doubts;
use super::lines::{Automaton, Output, Transition, is_automaton};
use crate::model::Content;
use crate::model::error::{Diagnostic, Result, SourceFile};
use crate::model::grammar::{Rule, Symbol};
use crate::model::ids::{Id, Nt, OrderedSet};
use crate::model::limits::Limit;
use crate::model::meaning::Term;
use crate::notation::input::builder::Builder;
use crate::notation::input::{Files, Reading, decode};

/// Slots, each with its factor.
type Scaled = Vec<(Symbol, BigInt)>;

/// The state behind a closing bracket, and the factor.
type Closer = (usize, BigInt);

/// The paths of an automaton from a state to a closing bracket, or else to a final state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Goal {
    automaton: usize,
    state: usize,
    closer: Option<Closer>,
}

struct Loaded {
    automaton: Automaton,
    name: String,
    import_depth: usize,
    /// The arcs that close the brackets of each depth, counted from 0.
    closers: Vec<Vec<Closer>>,
    depths: Vec<Option<usize>>,
}

pub(crate) fn read(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<Content> {
    let (loaded, classes) = load(file, reading)?;
    let automata = loaded.iter().map(|own| &own.automaton).collect_vec();
    let has_meanings =
        automata.iter().flat_map(|own| &own.transitions).any(|arc| matches!(arc.output, Output::Number(_)));
    doubts::report(&automata, &classes, has_meanings, reading);
    let leaving = loaded.iter().map(|own| own.automaton.leaving()).collect_vec();
    let mut builder = Builder::new(" ", reading.options.limits);
    let mut goals = OrderedSet::from_iter([Goal { automaton: 0, state: 0, closer: None }]);
    while let Some(goal) = goals.get_index(builder.grammar.names.len()).cloned() {
        let (own, leaving) = (&loaded[goal.automaton], &leaving[goal.automaton]);
        let suffix = if goal.state == 0 { String::new() } else { format!("_{}", own.automaton.states[goal.state]) };
        let lhs = builder.grammar.names.fresh(&format!("{}{suffix}", own.name));
        let mut slot = |goal: Goal| Symbol::Nt(Nt::new(goals.insert_full(goal).0));
        // Each is what follows the input of an arc: a constant, and slots with their factors.
        let mut sums: Vec<(Option<&Transition>, BigInt, Scaled)> = Vec::new();
        if goal.closer.is_none() && own.automaton.finals.contains(&goal.state) {
            sums.push((None, BigInt::ZERO, Vec::new()));
        }
        for &arc in &leaving[goal.state] {
            let is_end = |state: usize| goal.closer.is_none() && leaving[state].is_empty();
            let rest = |state: usize| (!is_end(state)).then(|| Goal { state, ..goal.clone() });
            let class = classes.get(&arc.input).map(|&automaton| Goal { automaton, state: 0, closer: None });
            let mut add = |constant: BigInt, inside: Option<(Goal, BigInt)>, rest: Option<Goal>| {
                let once = |goal: Option<Goal>| goal.map(|goal| (goal, BigInt::from(1)));
                let parts = [once(class.clone()), inside, once(rest)].into_iter().flatten();
                sums.push((Some(arc), constant, parts.map(|(goal, factor)| (slot(goal), factor)).collect()));
            };
            match &arc.output {
                Output::Nothing | Output::Other => add(BigInt::ZERO, None, rest(arc.to)),
                Output::Number(number) => add(number.clone(), None, rest(arc.to)),
                Output::Close(factor) if goal.closer == Some((arc.to, factor.clone())) => add(BigInt::ZERO, None, None),
                Output::Close(_) => {}
                Output::Open(sign) => {
                    for closer in &own.closers[own.depths[arc.from].unwrap_or(0)] {
                        let inside = Goal { state: arc.to, closer: Some(closer.clone()), ..goal };
                        add(BigInt::ZERO, Some((inside, sign * &closer.1)), rest(closer.0));
                        builder.grow(16)?;
                    }
                }
            }
        }
        for (arc, constant, slots) in sums {
            let word = arc.filter(|arc| !classes.contains_key(&arc.input)).and_then(|arc| builder.terminal(&arc.input));
            let rhs = word.into_iter().chain(slots.iter().map(|&(symbol, _)| symbol)).collect();
            let terms = slots.into_iter().enumerate();
            let sum = terms.fold(Term::Int(constant), |sum, (at, (_, factor))| sum.plus(factor, &Term::Slot(at)));
            builder.add(Rule::new(lhs, rhs, if has_meanings { sum } else { Term::Nothing }))?;
        }
    }
    builder.grammar.dedupe();
    builder.finish(None, file, reading)
}

/// The automata, and for each input that names one, its place.
fn load(file: &Arc<SourceFile>, reading: &mut Reading<'_>) -> Result<(Vec<Loaded>, FxHashMap<String, usize>)> {
    let (beside, limits) = (
        reading.path.map(|path| files_beside(path, &reading.options.files)).unwrap_or_default(),
        reading.options.limits,
    );
    let own_name = reading.path.and_then(stem);
    let mut loaded = vec![Loaded::new(Automaton::parse(file.clone(), reading)?, own_name.as_deref().unwrap_or("S"), 0)];
    let (mut classes, mut next) = (FxHashMap::default(), 0);
    while let Some(Loaded { automaton, import_depth, .. }) = loaded.get(next) {
        let named = automaton.transitions.iter().filter(|arc| beside.contains_key(&arc.input));
        let named = named.unique_by(|arc| &arc.input).map(|arc| (arc.input.clone(), arc.span.clone())).collect_vec();
        let import_depth = import_depth + 1;
        for (name, span) in named {
            if stem(&beside[&name]).as_deref() == Some(&loaded[next].name) {
                let message = Diagnostic::error(format!("`{name}` could be a word, or this very file")).at(span);
                return Err(message.help("if it is a word, rename the file").into());
            }
            if classes.contains_key(&name) {
                continue;
            }
            if stem(&beside[&name]) == own_name {
                classes.insert(name, 0);
                continue;
            }
            let bytes = reading.options.files.read(&beside[&name], limits)?;
            let shown = beside[&name].display().to_string();
            // Another kind of file may have a word's name by chance.
            if decode::decode(&shown, &bytes, None).is_ok_and(|(text, _)| is_automaton(&text.text)) {
                limits.check(Limit::ImportDepth, import_depth)?;
                let automaton = Automaton::parse(reading.decode(&shown, &bytes)?, reading)?;
                reading.imported.push(beside[&name].clone());
                loaded.push(Loaded::new(automaton, &stem(&beside[&name]).unwrap_or_default(), import_depth));
                classes.insert(name, loaded.len() - 1);
            }
        }
        next += 1;
    }
    Ok((loaded, classes))
}

fn stem(path: &Path) -> Option<String> {
    path.file_stem()?.to_str().map(decode::normalized)
}

/// The files in the same folder that have the same ending, by their names with and without it.
fn files_beside(path: &Path, files: &Files) -> FxHashMap<String, PathBuf> {
    let paths = files.entries(path.parent().unwrap_or(path)).into_iter();
    let alike = paths.filter(|other| other.extension() == path.extension() && files.is_file(other));
    let names = |other: PathBuf| {
        let whole = other.file_name().and_then(|name| name.to_str()).map(decode::normalized);
        [stem(&other), whole].into_iter().flatten().map(move |name| (name, other.clone()))
    };
    alike.flat_map(names).collect()
}

impl Loaded {
    /// Brackets that do not match on every path are outputs like any other.
    fn new(mut automaton: Automaton, name: &str, import_depth: usize) -> Self {
        let depths = automaton.depths().unwrap_or_else(|| {
            let brackets =
                automaton.transitions.iter_mut().filter(|arc| matches!(arc.output, Output::Open(_) | Output::Close(_)));
            brackets.for_each(|arc| arc.output = Output::Other);
            vec![Some(0); automaton.states.len()]
        });
        let mut closers = vec![OrderedSet::default(); depths.iter().flatten().max().copied().unwrap_or(0)];
        for arc in &automaton.transitions {
            if let (Output::Close(factor), Some(depth)) = (&arc.output, depths[arc.to]) {
                closers[depth].insert((arc.to, factor.clone()));
            }
        }
        let closers = closers.into_iter().map(Vec::from_iter).collect();
        Self { automaton, name: name.to_owned(), import_depth, closers, depths }
    }
}
