//! The driver: grammar in, verified lexicon out.

mod explain;

use std::borrow::Cow;

use crate::language::derive::Language;
use crate::language::recover;
use crate::model::Content;
use crate::model::error::{Diagnostic, Error, ErrorKind, Result};
use crate::model::grammar::Grammar;
use crate::model::lexicon::{Kind, Lexicon};
use crate::model::limits::Limits;
use crate::model::text::quoted;
use crate::optimize::objective::Objective;
use crate::optimize::options::{CompileOptions, Level};
use crate::optimize::{self, Candidate};
use crate::passes::{self, Built, Pass};
use crate::verify::meanings::{self, Agreement};
use crate::verify::{self, Verdict, Waypoint};
use explain::Explanation;

/// A verified lexicon, and what is known of it.
#[derive(Clone, Debug)]
pub struct Compiled {
    lexicon: Lexicon,
    verdict: Verdict,
    lower_bound: usize,
    cut_short: bool,
    notes: Vec<Diagnostic>,
    /// The strings whose meanings were compared.
    pub(crate) meanings_checked: usize,
    /// For `--explain`: each step, and the items after it.
    pub(crate) steps: Vec<(&'static str, usize)>,
    pub(crate) limits: Limits,
}

impl Compiled {
    /// The lexicon.
    pub fn lexicon(&self) -> &Lexicon {
        &self.lexicon
    }

    /// How it compares with the source. It is never [`Verdict::Different`].
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// Whether its language is proved equal to the source's.
    pub fn is_proved(&self) -> bool {
        matches!(self.verdict, Verdict::Equal(_))
    }

    /// The number of select adapters.
    pub fn select_adapters(&self) -> usize {
        self.lexicon.count_of(Kind::Select)
    }

    /// No safe order of its licensees needs fewer select adapters than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether the deadline or an interrupt ended the search early, so that another run may differ.
    pub fn was_cut_short(&self) -> bool {
        self.cut_short
    }

    /// What the compiler did that the user may want to know of.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}

/// The grammar to compile, and for a lexicon the one that it was tidied from.
fn source<'a>(
    content: &'a Content,
    options: &CompileOptions,
    limits: Limits,
) -> Result<(Cow<'a, Grammar>, Option<Grammar>)> {
    let recovered = match content {
        Content::Grammar { grammar, .. } => return Ok((Cow::Borrowed(grammar), None)),
        Content::Lexicon(lexicon) if options.mend => recover::mended(lexicon, limits)?,
        Content::Lexicon(lexicon) => recover::real(lexicon, limits)?,
    };
    Ok((Cow::Owned(recovered.tidied), Some(recovered.found)))
}

pub(crate) fn compile(content: &Content, options: &CompileOptions, limits: Limits) -> Result<Compiled> {
    let (grammar, found) = source(content, options, limits)?;
    let truth = found.as_ref().unwrap_or(&grammar);
    let mut explanation = Explanation::new(options);
    let mut ranked: Vec<_> = candidates(&grammar, options, limits, &mut explanation)?.into_iter().enumerate().collect();
    ranked.sort_by_cached_key(|(_, candidate)| Objective::of(options).cost(candidate.built.lexicon.size()));
    let mut unproved = None;
    for (number, Candidate { built, mut waypoints }) in ranked {
        // Waypoints start from the tidied grammar. A proof without any undoes the tidying by itself.
        if found.is_some() && !waypoints.is_empty() {
            waypoints.insert(0, Waypoint { grammar: grammar.clone().into_owned(), anchors: Vec::new() });
        }
        let steps = explanation.steps_to(number);
        // A larger lexicon that is proved comes before a smaller one that is not.
        match verified(built, truth, &waypoints, limits).map(|compiled| Compiled { steps, ..compiled }) {
            Ok(compiled) if compiled.is_proved() => return Ok(compiled),
            Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
            result => unproved = unproved.filter(Result::is_ok).or(Some(result)),
        }
    }
    unproved.expect("there is always a candidate")
}

/// The lexica to verify: the optimizer's, and then the paper's form unless it cannot win.
fn candidates(
    grammar: &Grammar,
    options: &CompileOptions,
    limits: Limits,
    explanation: &mut Explanation<'_>,
) -> Result<Vec<Candidate>> {
    let order = |sets: &[Vec<u32>]| options.order(sets);
    let mut candidates = Vec::new();
    if options.level >= Level::O2 {
        candidates = optimize::optimize(grammar, options, &order, limits, &mut |stage| explanation.watch(stage))?;
    }

    // The paper's form is solved for only if its lower bound leaves it a chance.
    let lean = options.level > Level::O0;
    let mut could_win = true;
    if !candidates.is_empty() || explanation.needs_papers_form() {
        let unsolved = passes::construct(grammar, lean, &mgc_solver::order_without_search, &mut |_, _| {})?;
        explanation.note_papers_form("the paper's form", &unsolved.lexicon);
        let (objective, fewest) = (Objective::of(options), fewest_items(&unsolved));
        could_win = candidates.iter().all(|rival| objective.could_match(fewest, rival.built.lexicon.size()));
    }
    if could_win || explanation.needs_papers_form() {
        let built = passes::construct(grammar, lean, &order, &mut |_, _| {})?;
        explanation.note_papers_form("order", &built.lexicon);
        candidates.push(Candidate { built, waypoints: Vec::new() });
    }

    // A search that ended early might have won, so whichever candidate wins says so.
    let cut_short = candidates.iter().any(|candidate| candidate.built.cut_short);
    candidates.iter_mut().for_each(|candidate| candidate.built.cut_short = cut_short);
    Ok(candidates)
}

/// No order of its licensees gives the paper's form fewer items.
fn fewest_items(Built { lexicon, lower_bound, .. }: &Built) -> usize {
    lexicon.item_count() - lexicon.count_of(Kind::Select) - lexicon.count_of(Kind::Remove) + lower_bound
}

fn verified(
    Built { lexicon, lower_bound, cut_short, notes }: Built,
    source: &Grammar,
    waypoints: &[Waypoint],
    limits: Limits,
) -> Result<Compiled> {
    let truth = Language::ContextFree(Cow::Borrowed(source));
    let verdict = verify::compare(&truth, &Language::of_lexicon(&lexicon, false, limits)?, waypoints, limits)?;
    if let Verdict::Different { only_first, only_second, .. } = &verdict {
        let witness = only_first.as_deref().or(only_second.as_deref()).unwrap_or_default();
        return Err(inexact(&format!("they differ at {}", quoted(witness, '"'))));
    }
    let meanings_checked = match meanings::compare(source, &lexicon, limits) {
        Agreement::On(strings) => strings,
        Agreement::NotOn(string) => {
            return Err(inexact(&format!("they differ in the meaning of {}", quoted(&string, '"'))));
        }
    };
    Ok(Compiled { lexicon, verdict, lower_bound, cut_short, notes, meanings_checked, steps: Vec::new(), limits })
}

fn inexact(how: &str) -> Error {
    let message = Diagnostic::error(format!("the verifier rejected the lexicon made for this grammar: {how}"));
    Error::new(ErrorKind::Inexact, vec![message.help("this is a bug in mgc; another -O level may avoid it")])
}

/// The IR after one pass, as text. It is not verified.
pub(crate) fn dump(content: &Content, options: &CompileOptions, limits: Limits, wanted: Pass) -> Result<String> {
    let (grammar, _) = source(content, options, limits)?;
    let order = |sets: &[Vec<u32>]| options.order(sets);
    if wanted == Pass::Optimize {
        if options.level < Level::O2 {
            return Err(Diagnostic::error("the pass `optimize` runs only at -O2 and -O3").into());
        }
        let last = optimize::optimize(&grammar, options, &order, limits, &mut |_| Ok(()))?
            .pop()
            .and_then(|mut last| last.waypoints.pop());
        return Ok(last.map_or_else(|| grammar.to_string(), |waypoint| waypoint.grammar.to_string()));
    }
    let mut text = String::new();
    passes::construct(&grammar, options.level > Level::O0, &order, &mut |pass, ir| {
        if pass == wanted {
            text = ir.to_string();
        }
    })?;
    Ok(text)
}
