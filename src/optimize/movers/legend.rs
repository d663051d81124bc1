//! Names the licensees of a lexicon with movers, and says what they and the categories stand for.

use itertools::Itertools;

use crate::model::graph;
use crate::model::ids::{Id, Licensee, Nt, OrderedMap, ids};
use crate::model::lexicon::{Feature, Lexicon};
use crate::model::text::quote;
use crate::model::tuples::{Part, TupleGrammar, TupleRule};
use crate::optimize::spell::assembly::category;

/// The most examples or rows that one line lists, and the most bytes in an example.
const MOST_LISTED: usize = 3;
const LONGEST: usize = 60;

type Tuple = Vec<String>;

/// `licensees` has those of each row of each non-terminal.
pub(super) fn complete(lexicon: &mut Lexicon, grammar: &TupleGrammar, licensees: &[Vec<Option<Licensee>>]) {
    let count =
        lexicon.features().filter_map(Feature::licensee).map(|licensee| licensee.index() + 1).max().unwrap_or(0);
    let mut texts = std::mem::take(&mut lexicon.legend);
    for (nt, examples) in ids::<Nt>(licensees.len()).zip(examples(grammar)) {
        let shown = |tuple: &Tuple| {
            let rows = tuple.iter().map(|row| row.strip_prefix(&grammar.join).unwrap_or_default());
            let rows = rows.map(|row| if row.is_empty() { "ε".to_owned() } else { quote(row) }).join(", ");
            if tuple.len() > 1 { format!("({rows})") } else { rows }
        };
        let role = match licensees[nt].len() {
            _ if nt == grammar.start => "the whole language".to_owned(),
            0 | 1 => format!("what fills {}", &grammar.names[nt]),
            _ => format!(
                "its components are {}",
                licensees[nt]
                    .iter()
                    .map(|own| own.map_or("the head".to_owned(), |own| format!("-{}", name(own))))
                    .join(", ")
            ),
        };
        let lead = if examples.is_empty() {
            String::new()
        } else {
            format!("such as {}: ", examples.iter().map(shown).join(", "))
        };
        texts.insert(Feature::Category(category(nt)), lead + &role);
    }
    let categories = lexicon.items.iter().filter_map(|item| item.category()).map(Feature::Category).unique();
    let mut legend: OrderedMap<Feature, String> = categories.filter_map(|own| texts.swap_remove_entry(&own)).collect();
    for licensee in ids::<Licensee>(count) {
        lexicon.licensees.intern(&name(licensee));
        let rows = ids::<Nt>(licensees.len()).filter_map(|nt| {
            let row = licensees[nt].iter().position(|&own| own == Some(licensee))?;
            Some(format!("{} of {}", row + 1, &grammar.names[nt]))
        });
        let text = match rows.take(MOST_LISTED + 1).collect_vec() {
            rows if rows.is_empty() => "moves a component while its own licensee is taken".to_owned(),
            rows if rows.len() > MOST_LISTED => format!("moves component {}, …", rows[..MOST_LISTED].join(", ")),
            rows => format!("moves component {}", rows.join(", ")),
        };
        legend.insert(Feature::Licensee(licensee), text);
    }
    lexicon.legend = legend;
}

fn name(licensee: Licensee) -> String {
    format!("m{}", licensee.index() + 1)
}

/// For each non-terminal, a few short tuples from different rules. Each text has the joining text in front.
fn examples(grammar: &TupleGrammar) -> Vec<Vec<Tuple>> {
    let build = |rule: &TupleRule, found: &[Vec<Tuple>]| -> Option<Tuple> {
        let below: Vec<&Tuple> = rule.arguments.iter().map(|&nt| found[nt].last()).collect::<Option<_>>()?;
        let text = |part: &Part| match *part {
            Part::Text(terminal) => [&grammar.join, &grammar.terminals[terminal]],
            Part::Row { argument, row } => ["", &below[argument as usize][row as usize]],
        };
        let tuple: Tuple = rule.rows.iter().map(|row| row.iter().flat_map(text).collect()).collect();
        (tuple.iter().map(String::len).sum::<usize>() <= LONGEST).then_some(tuple)
    };
    let (by_lhs, above) = (grammar.by_lhs(), graph::reversed(&grammar.successors()));
    let mut found = vec![Vec::new(); by_lhs.len()];
    let mut todo: std::collections::VecDeque<usize> = (0..by_lhs.len()).collect();
    while let Some(nt) = todo.pop_front() {
        let room = MOST_LISTED - found[nt].len();
        let new = by_lhs[nt].iter().filter_map(|rule| build(rule, &found)).filter(|own| !found[nt].contains(own));
        let new = new.unique().take(room).collect_vec();
        if found[nt].is_empty() && !new.is_empty() {
            todo.extend(above[nt].iter().unique());
        }
        found[nt].extend(new);
    }
    found
}
