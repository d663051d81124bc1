//! Pairs that agree around a middle. The front of each pair moves, and its back selects it.
//!
//! The rules of a non-terminal are a table of pairs and middles. A block of k pairs and m middles takes k × m rules,
//! and with movement k + m. The meaning of each rule must then be that of its middle, applied to that of its pair.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Moving, families};
use crate::model::error::Result;
use crate::model::grammar::{Grammar, Rule, Symbol};
use crate::model::ids::{Licensee, Nt, OrderedMap, OrderedSet};
use crate::model::meaning::{Term, factor};
use crate::optimize::blocks::{Block, Table};
use crate::optimize::restructure::names;
use crate::optimize::restructure::vocabulary::{Vocabulary, is_natural};

/// A longer rule is not taken apart, since its ways grow with the square of its length.
const LONGEST_RULE: usize = 10;
/// The middles from which the meanings of the pairs are guessed, and the pairs from which that of a middle is.
const GUESSES: usize = 3;

/// A front and a back.
type Pair<'a> = [&'a [Symbol]; 2];
type Rules<'a> = Table<(Nt, Pair<'a>), (Nt, &'a [Symbol]), &'a Rule>;

pub(super) struct Pairs {
    replaced: Vec<Rule>,
    /// Each front and back, with the meaning of the back followed by the front.
    pairs: Vec<([Vec<Symbol>; 2], Term)>,
    /// Each middle, with the meaning of it followed by a pair.
    middles: Vec<(Vec<Symbol>, Term)>,
    /// Whether the backs are a family, into which the movers go down.
    is_family: bool,
}

fn count_slots(symbols: &[Symbol]) -> usize {
    symbols.iter().filter_map(|symbol| symbol.nt()).count()
}

/// The meaning of a rule once its front is one slot at its end. A front with meanings may have one slot at most.
fn with_front_last(rule: &Rule, front: &[Symbol]) -> Result<Term> {
    let (moved, all) = (count_slots(front), rule.slots().count());
    rule.meaning.renumber(|slot| if slot < moved { all - moved } else { slot - moved })
}

/// The sites: those with a family first, and then those that save most.
pub(super) fn find(grammar: &Grammar, families: &[Vec<Nt>], vocabulary: Option<&Vocabulary>) -> Vec<Pairs> {
    let meanings = grammar.has_meanings();
    let cells = grammar.rules.iter().filter(|rule| rule.rhs.len() <= LONGEST_RULE).flat_map(|rule| {
        let borders = (1..rule.rhs.len()).array_combinations_with_replacement();
        let fitting = borders.filter(move |&[first, _]| !meanings || count_slots(&rule.rhs[..first]) <= 1);
        fitting.map(move |[first, last]| {
            ((rule.lhs, [&rule.rhs[..first], &rule.rhs[last..]]), (rule.lhs, &rule.rhs[first..last]), rule)
        })
    });
    let table: Rules<'_> = Table::of(cells);
    let member = |row: usize| if let [Symbol::Nt(nt)] = table.row(row).1[1] { Some(*nt) } else { None };
    let by_member = (0..table.rows.len()).filter_map(|row| Some((member(row)?, row))).into_group_map();
    let mut sites = Vec::new();
    for family in families {
        let rows = family.iter().filter_map(|nt| by_member.get(nt)).flatten();
        let by_column = rows.flat_map(|&row| table.rows[row].iter().map(move |&column| (column, row))).into_group_map();
        // The longest middle comes first, since it leaves the least to move.
        let row_sets = by_column
            .into_iter()
            .sorted_by_key(|&(column, _)| (Reverse(table.column(column).1.len()), column))
            .map(|(_, rows)| rows.into_iter().unique_by(|&row| table.row(row).1[0]).collect_vec());
        let blocks = row_sets
            .filter(|rows| rows.len() > 1)
            .unique()
            .map(|rows| Block { columns: table.columns_of(&rows), rows });
        sites.extend(blocks.filter_map(|block| of_family(&table, &block)));
    }
    let differ = |block: &Block, side: usize| !block.rows.iter().map(|&row| table.row(row).1[side]).all_equal();
    let blocks = table.blocks().into_iter().filter(|block| block.saving() > 0 && differ(block, 0) && differ(block, 1));
    let keeps_meaning =
        |row: usize, meaning: &Term| vocabulary?.is_kept(&grammar.spell(&table.row(row).1.concat()), meaning);
    let others = blocks.filter_map(|block| with_meanings(&table, &block, meanings, &keeps_meaning));
    sites.extend(
        others.sorted_by_key(|site| {
            site.pairs.len() as isize + site.middles.len() as isize - site.replaced.len() as isize
        }),
    );
    sites
}

fn site(table: &Rules<'_>, pairs: Vec<(usize, Term)>, middles: Vec<(usize, Term)>, is_family: bool) -> Pairs {
    Pairs {
        replaced: itertools::iproduct!(&pairs, &middles)
            .map(|(pair, middle)| table.cell(pair.0, middle.0).clone())
            .collect(),
        pairs: pairs.into_iter().map(|(row, meaning)| (table.row(row).1.map(<[Symbol]>::to_vec), meaning)).collect(),
        middles: middles.into_iter().map(|(column, meaning)| (table.column(column).1.to_vec(), meaning)).collect(),
        is_family,
    }
}

/// A family hands up only its members' meanings, so the fronts may add none.
fn of_family(table: &Rules<'_>, block: &Block) -> Option<Pairs> {
    let middle = |&column: &usize| {
        let meanings = block.rows.iter().map(|&row| with_front_last(table.cell(row, column), table.row(row).1[0]).ok());
        let mover = count_slots(table.column(column).1) + 1;
        Some((
            column,
            meanings.into_iter().all_equal_value().ok()?.filter(|meaning| !meaning.uses(|slot| slot == mover))?,
        ))
    };
    let middles = block.columns.iter().filter_map(middle).collect_vec();
    (!middles.is_empty())
        .then(|| site(table, block.rows.iter().map(|&row| (row, Term::Nothing)).collect(), middles, true))
}

/// The part of a block that saves most, of those whose meanings can be taken apart.
///
/// Pairs whose words keep their meanings come first. Only for their sake may a middle subtract what no rule does, as
/// "quarter to" takes one from the hour.
fn with_meanings(
    table: &Rules<'_>,
    block: &Block,
    meanings: bool,
    keeps_meaning: &dyn Fn(usize, &Term) -> Option<bool>,
) -> Option<Pairs> {
    if !meanings {
        let [pairs, middles] =
            [&block.rows, &block.columns].map(|all| all.iter().map(|&number| (number, Term::Nothing)).collect());
        return Some(site(table, pairs, middles, false));
    }
    let whole = |row: usize, column: usize| {
        let [front, back] = table.row(row).1;
        Some((with_front_last(table.cell(row, column), front).ok()?, count_slots(back) + 1))
    };
    let of_column = |&column: &usize| block.rows.iter().map(|&row| whole(row, column)).collect::<Option<Vec<_>>>();
    let wholes: Vec<Vec<(Term, usize)>> = block.columns.iter().map(of_column).collect::<Option<_>>()?;
    let place = |column: usize| count_slots(table.column(block.columns[column]).1);
    let saving = |rows: usize, columns: usize| (rows * columns) as isize - (rows + columns) as isize;
    let guess = |first: usize| {
        let fillers = factor::fillers(
            place(first),
            &wholes[first].iter().map(|(whole, width)| (whole, *width)).collect_vec(),
            false,
        )?;
        let known = block.rows.iter().zip(&fillers).filter_map(|(&row, filler)| keeps_meaning(row, filler));
        let are_kept = known.reduce(|all, one| all && one) == Some(true);
        let (mut rows, mut middles) = ((0..block.rows.len()).collect_vec(), Vec::new());
        for column in (first..wholes.len()).chain(0..first) {
            let Some((context, fitting)) = best_context(place(column), &wholes[column], &fillers, &rows, are_kept)
            else {
                continue;
            };
            if saving(fitting.len(), middles.len() + 1) >= saving(rows.len(), middles.len()) {
                middles.push((block.columns[column], context));
                rows = fitting;
            }
        }
        let pairs = rows.into_iter().map(|row| (block.rows[row], fillers[row].clone())).collect_vec();
        let saved = saving(pairs.len(), middles.len());
        (saved > 0).then_some((Reverse((are_kept, saved)), pairs, middles))
    };
    let (_, pairs, middles) = (0..wholes.len().min(GUESSES)).filter_map(guess).min_by_key(|found| found.0)?;
    Some(site(table, pairs, middles, false))
}

/// The meaning for a middle that fits most of these `rows`, and those rows.
fn best_context(
    at: usize,
    wholes: &[(Term, usize)],
    fillers: &[Term],
    rows: &[usize],
    may_subtract: bool,
) -> Option<(Term, Vec<usize>)> {
    let case = |row: usize| ((&wholes[row].0, wholes[row].1), &fillers[row]);
    let contexts = rows.windows(2).take(GUESSES).filter_map(|two| {
        factor::context(at, &[case(two[0]), case(two[1])])
            .filter(|context| may_subtract || is_natural(context, &[&wholes[two[0]].0]))
    });
    let fitted = contexts.map(|context| {
        let fits =
            |&row: &usize| context.inline(at, &fillers[row], wholes[row].1).is_ok_and(|again| again == wholes[row].0);
        let fitting = rows.iter().copied().filter(fits).collect_vec();
        (context, fitting)
    });
    fitted.min_by_key(|(_, fitting)| rows.len() - fitting.len())
}

impl Pairs {
    /// The grammar with these pairs as one phrase, unless another site has taken some of their rules.
    pub fn moved(&self, before: &Moving) -> Option<Moving> {
        let replaced: FxHashSet<&Rule> = self.replaced.iter().collect();
        if before.grammar.rules.iter().filter(|rule| replaced.contains(rule)).count() < replaced.len() {
            return None;
        }
        let (mut moving, lhs, meanings) = (before.clone(), self.replaced[0].lhs, before.grammar.has_meanings());
        let labels = |side: usize| self.pairs.iter().map(|(pair, _)| before.label(&pair[side])).unique().collect_vec();
        let licensee = moving.licensees.fresh(&names::shared(labels(0)));
        let fronts: OrderedSet<&[Symbol]> = self.pairs.iter().map(|(pair, _)| &pair[0][..]).collect();
        let movers: OrderedMap<&[Symbol], Nt> =
            fronts.into_iter().map(|front| (front, add_mover(&mut moving, front, licensee, meanings))).collect();
        let movers = self.pairs.iter().map(|(pair, _)| movers[&pair[0][..]]).collect_vec();
        let phrase = if self.is_family {
            families::join(&mut moving, self.pairs.iter().map(|(pair, _)| pair[1].first().copied()).collect(), &movers)?
        } else {
            let phrase = moving.grammar.names.fresh(&names::either(labels(1)));
            let rule = |((pair, meaning), mover): (&([Vec<Symbol>; 2], Term), Nt)| {
                Rule::new(phrase, ending_in(&pair[1], mover), meaning.clone())
            };
            moving.grammar.rules.extend(self.pairs.iter().zip(movers).map(rule));
            phrase
        };
        let grammar = &mut moving.grammar;
        let landing = grammar.names.fresh(&format!("{}_with_{}", &grammar.names[lhs], &moving.licensees[licensee]));
        grammar.rules.retain(|rule| !replaced.contains(rule));
        grammar.rules.extend(
            self.middles.iter().map(|(middle, meaning)| Rule::new(landing, ending_in(middle, phrase), meaning.clone())),
        );
        grammar.rules.push(Rule::link(lhs, landing, meanings));
        moving.landings.insert(landing, licensee);
        Some(moving)
    }
}

pub(super) fn ending_in(symbols: &[Symbol], last: Nt) -> Vec<Symbol> {
    [symbols, &[Symbol::Nt(last)]].concat()
}

fn add_mover(moving: &mut Moving, front: &[Symbol], licensee: Licensee, meanings: bool) -> Nt {
    let (label, has_slot) = (moving.label(front), count_slots(front) > 0);
    let mover =
        moving.grammar.names.fresh(&if has_slot || label.is_empty() { format!("{label}_moving") } else { label });
    moving.grammar.rules.push(Rule::new(mover, front.to_vec(), Term::passed_on(meanings && has_slot)));
    moving.movers.insert(mover, licensee);
    mover
}

/// Gives each landing the other rules of its non-terminal that begin with one of its movers. That saves nothing yet,
/// but lets a search factor them with the rest.
pub(super) fn gather(moving: &mut Moving) -> Result<()> {
    let (rules, meanings) = (moving.grammar.rules.clone(), moving.grammar.has_meanings());
    let fronts = rules
        .iter()
        .filter_map(|rule| Some((*moving.movers.get(&rule.lhs)?, rule)))
        .filter(|(_, rule)| !rule.rhs.is_empty());
    let fronts = fronts.into_group_map();
    for link in &rules {
        let Some(landing) = link.linked(meanings) else { continue };
        let Some(fronts) = moving.landings.get(&landing).and_then(|licensee| fronts.get(licensee)) else { continue };
        for rule in moving.grammar.rules.iter_mut().filter(|rule| rule.lhs == link.lhs) {
            if let Some(front) =
                fronts.iter().find(|front| rule.rhs.len() > front.rhs.len() && rule.rhs.starts_with(&front.rhs))
            {
                *rule = Rule::new(
                    landing,
                    ending_in(&rule.rhs[front.rhs.len()..], front.lhs),
                    with_front_last(rule, &front.rhs)?,
                );
            }
        }
    }
    Ok(())
}
