//! Compiling a multiple context-free grammar, or a lexicon by way of one, to a lexicon with movers.

use super::Compiled;
use super::gate::{first_proved, refuse_differences, without_islands};
use super::legend::legend;
use crate::language::derive::Language;
use crate::language::derive::states::States;
use crate::language::{recover, tuples};
use crate::model::Content;
use crate::model::budget::Budget;
use crate::model::error::Result;
use crate::model::tuples::TupleGrammar;
use crate::optimize::Origin;
use crate::optimize::movers::{self, Spelled};
use crate::optimize::objective::Objective;
use crate::optimize::options::CompileOptions;
use crate::verify::{self, portability};

/// A lexicon in the paper's kinds of feature is its own first candidate, so it never grows.
pub(super) fn compile(content: &Content, options: &CompileOptions, budget: &Budget) -> Result<Compiled> {
    let source = content.tuples(budget)?;
    if source.rules.is_empty() {
        return Err(recover::empty_language());
    }
    let spelled = movers::compile(&source, options, budget)?;
    let explained =
        spelled.iter().filter(|_| options.explain).map(|own| (own.name, own.lexicon.item_count())).collect();
    let mut candidates = Vec::new();
    if let Content::Lexicon(given) = content
        && given.is_basic()
    {
        let lexicon = States::of(given, budget)?.lexicon_in_use();
        candidates.push((Origin::Given, Spelled { name: "given", lexicon, steps: Vec::new() }));
    }
    candidates.extend(spelled.into_iter().rev().map(|own| (Origin::Movers, own)));
    // The user's own items come before any others that are as many.
    let objective = Objective::of(options);
    candidates.sort_by_key(|(_, own)| match objective {
        Objective::Items => objective.class_cost(own.lexicon.item_count()),
        _ => objective.cost(own.lexicon.size()),
    });
    let results = candidates.into_iter().map(|(origin, candidate)| pass(&source, candidate, origin, options, budget));
    let compiled = first_proved(results, Compiled::is_proved).expect("there is always a candidate")?;
    Ok(if compiled.is_proved() { Compiled { steps: explained, ..compiled } } else { compiled })
}

fn pass(
    source: &TupleGrammar,
    candidate: Spelled,
    origin: Origin,
    options: &CompileOptions,
    budget: &Budget,
) -> Result<Compiled> {
    let Spelled { mut lexicon, steps, .. } = candidate;
    let states = States::of(&lexicon, budget)?;
    let sides = [source.clone(), tuples::of_states(&states, true)].map(Language::General);
    let (verdict, meanings) = verify::tuples::compare(sides.each_ref(), &steps, budget)?;
    refuse_differences(&verdict, &meanings)?;
    let notes = Vec::from_iter(portability::obstacle(&states).map(|obstacle| without_islands(obstacle, &origin)));
    lexicon.legend = legend(&states, None, None, &origin);
    Ok(Compiled {
        lexicon,
        verdict,
        lower_bound: 0,
        cut_short: options.must_stop(),
        notes,
        meanings,
        steps: Vec::new(),
        budget: budget.clone(),
        origin,
        links: None,
        level: options.level,
        mended: false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::tuples::tests::grammar;
    use crate::{Document, ErrorKind};

    #[test]
    fn a_wrong_lexicon_is_refused_whatever_the_steps_claim() {
        let source = grammar("S(x y) <- A(x, y)\nA(x 'a', y 'a') <- A(x, y)\nA('b', 'b')");
        let wrong = grammar("S(x y) <- A(x, y)\nA(x 'a', y) <- A(x, y)\nA('b', 'b')");
        let options = CompileOptions::default();
        let candidate = movers::compile(&wrong, &options, &Budget::default()).unwrap().pop().unwrap();
        assert!(Document::from(candidate.lexicon.clone()).parser().unwrap().parse("b a b").unwrap().is_accepted());
        let error = pass(&source, candidate, Origin::Movers, &options, &Budget::default()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Inexact);
    }
}
