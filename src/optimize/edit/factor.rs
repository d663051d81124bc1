//! Parts items into a *front*, which gets a category of its own, and a *back*, which selects that category.
//!
//! ```text
//! hugs :: =d +k t     hugging :: =d prog           hug :: =d hug_etc     s    :: =>hug_etc +k t
//! jogs :: +k t        jogging :: prog              jog :: hug_etc        ging :: =>hug_etc prog
//! ```
//!
//! That pays where many fronts go with the same backs. If the fronts are the items of a category already, only the
//! backs are needed. A back with an affix, or one whose own head may move, raises the head of its front.

use itertools::Itertools;
use unicode_segmentation::UnicodeSegmentation;

use super::Scope;
use super::draft::{Edit, new_category};
use crate::language::items::{Items, Sided, count_selectors, has_specifier};
use crate::model::ids::Category;
use crate::model::lexicon::{Feature, Way};
use crate::model::meaning::{Term, factor};
use crate::optimize::blocks::{Block, Table};
use crate::optimize::objective::Objective;
use crate::optimize::restructure::vocabulary::is_natural;

/// The fewest letters in a stem, and the most in an affix. Other cuts are mostly rhymes.
const SHORTEST_STEM: usize = 2;
const LONGEST_AFFIX: usize = 8;
/// The most blocks that are proposed: so many, and one more for each so many items.
const MOST_BLOCKS: usize = 24;
const ITEMS_PER_BLOCK: usize = 8;

/// A stem, and the features before the cut.
type Front<'a> = (&'a str, &'a [Feature]);
/// An affix, how it selects its front, and the features behind the cut.
type Back<'a> = (&'a str, Way, &'a [Feature]);
type Parts<'a> = Table<Front<'a>, Back<'a>, &'a Sided>;

pub(super) fn proposals(items: &Items, scope: Scope) -> Vec<Edit> {
    let (movable, hosts, mut edits) = (items.movable(), items.hosts(), Vec::new());
    let by_category = items.by_category().into_iter().sorted_by_key(|(category, _)| *category).collect_vec();
    for raises in [false, scope.raises].into_iter().dedup() {
        let parted = items.items.iter().filter(|item| raises || !movable[item.category()]);
        let table: Parts<'_> = Table::of(parted.flat_map(|item| cuts(item, items, raises, scope)));
        let mut blocks = table.blocks();
        blocks.truncate(MOST_BLOCKS + items.items.len() / ITEMS_PER_BLOCK);
        // One back for many fronts costs an item, but may save bits.
        if scope.objective != Objective::Items {
            let columns = table.columns.values().enumerate().filter(|(_, rows)| rows.len() > 2);
            blocks.extend(columns.map(|(column, rows)| Block { rows: rows.clone(), columns: vec![column] }));
        }
        edits.extend(blocks.iter().filter_map(|block| with_new_category(&table, block, items.meanings)));
        for (category, members) in by_category.iter().filter(|(category, _)| !hosts[*category]) {
            edits.extend(with_category(&table, *category, members, items.meanings));
        }
    }
    edits
}

/// Each way to part an item.
fn cuts<'a>(item: &'a Sided, items: &Items, raises: bool, scope: Scope) -> Vec<(Front<'a>, Back<'a>, &'a Sided)> {
    let (word, moved) = (item.exponent.as_str(), item.features[0].head_movement());
    let mut words = vec![(word, "", if raises { Way::RaiseLeft } else { Way::Right })];
    if raises && scope.cuts && items.head_join.is_empty() {
        let borders = word.grapheme_indices(true).map(|(at, _)| at).collect_vec();
        for (before, &at) in borders.iter().enumerate().skip(1) {
            let (front, back, behind) = (&word[..at], &word[at..], borders.len() - before);
            // A space at the cut would stand at the edge of an exponent, where words are joined by one.
            if !items.join.is_empty() && (front.ends_with(&items.join) || back.starts_with(&items.join)) {
                continue;
            }
            if before >= SHORTEST_STEM && behind <= LONGEST_AFFIX {
                words.push((front, back, Way::RaiseLeft));
            }
            if behind >= SHORTEST_STEM && before <= LONGEST_AFFIX {
                words.push((back, front, Way::RaiseRight));
            }
        }
    }
    words.retain(|&(_, affix, way)| affix.is_empty() || moved.is_none_or(|moved| moved == way));
    let fits = |(front, back): &(&[Feature], &[Feature])| {
        let selects_right = back.iter().any(|feature| matches!(feature, Feature::Directed(_, Way::Right)));
        back[0].head_movement().is_none() && (scope.sides || !selects_right) && !(raises && has_specifier(front))
    };
    let lists = (0..=item.category_place()).map(|at| item.features.split_at(at)).filter(fits);
    lists
        .cartesian_product(words)
        .map(|((front, back), (stem, affix, way))| ((stem, front), (affix, way, back), item))
        .collect()
}

fn kind(table: &Parts<'_>, columns: &[usize]) -> &'static str {
    if columns.iter().all(|&column| table.column(column).0.is_empty()) { "factor" } else { "affix" }
}

fn with_new_category(table: &Parts<'_>, Block { rows, columns }: &Block, meanings: bool) -> Option<Edit> {
    let sources = columns.iter().sorted_by_key(|&&column| table.column(column).0.len());
    let mut choices =
        sources.take(if meanings { 3 } else { 1 }).flat_map(|&column| meanings_of_fronts(table, rows, column));
    let (fillers, mut added) = choices.find_map(|fillers| {
        let backs = columns.iter().map(|&column| back(table, rows, column, new_category(), &fillers, meanings));
        backs.collect::<Option<Vec<Sided>>>().map(|backs| (fillers, backs))
    })?;
    added.extend(rows.iter().zip(fillers).map(|(&row, meaning)| {
        let &(stem, features) = table.row(row);
        Sided {
            exponent: stem.to_owned(),
            features: [features, &[Feature::Category(new_category())]].concat(),
            meaning,
        }
    }));
    let removed = itertools::iproduct!(rows, columns).map(|(&row, &column)| table.cell(row, column).clone()).collect();
    Some(Edit { kind: kind(table, columns), removed, added, ..Edit::default() })
}

/// An edit for each back that goes with all `members` of a category.
fn with_category(table: &Parts<'_>, category: Category, members: &[&Sided], meanings: bool) -> Vec<Edit> {
    let row = |item: &&Sided| table.rows.get_index_of(&(&item.exponent[..], &item.features[..item.features.len() - 1]));
    let Some(rows) = members.iter().map(row).collect::<Option<Vec<usize>>>() else { return Vec::new() };
    let fillers = members.iter().map(|item| item.meaning.clone()).collect_vec();
    let columns =
        table.columns_of(&rows).into_iter().filter(|&column| table.cell(rows[0], column).category() != category);
    let edit = |column: usize| {
        let added = vec![back(table, &rows, column, category, &fillers, meanings)?];
        let removed = rows.iter().map(|&row| table.cell(row, column).clone()).collect();
        Some(Edit { kind: kind(table, &[column]), removed, added, ..Edit::default() })
    };
    columns.filter_map(edit).collect()
}

/// What the fronts may mean, to judge by one column: all that the items mean, or the part of that which varies.
fn meanings_of_fronts(table: &Parts<'_>, rows: &[usize], column: usize) -> Vec<Vec<Term>> {
    let wholes =
        rows.iter().map(|&row| (&table.cell(row, column).meaning, count_selectors(table.row(row).1))).collect_vec();
    let later = count_selectors(table.column(column).2);
    let curried =
        wholes.iter().map(|&(whole, width)| whole.abstracted(&(width..width + later).map(Some).collect_vec()).ok());
    let varying = [false, true].into_iter().filter_map(|reduced| factor::fillers(0, &wholes, reduced));
    curried.collect::<Option<Vec<Term>>>().into_iter().chain(varying).collect()
}

/// The item for a column, if some meaning gives each of its cells from the `fillers`.
fn back(
    table: &Parts<'_>,
    rows: &[usize],
    column: usize,
    category: Category,
    fillers: &[Term],
    meanings: bool,
) -> Option<Sided> {
    let &(affix, way, features) = table.column(column);
    let wholes = rows.iter().map(|&row| &table.cell(row, column).meaning).collect_vec();
    let cases = itertools::izip!(rows, &wholes, fillers)
        .map(|(&row, &whole, filler)| ((whole, count_selectors(table.row(row).1)), filler));
    let passing = (1..=count_selectors(features))
        .try_fold(Term::passed_on(meanings), |function, slot| function.apply(&Term::Slot(slot)))
        .ok()?;
    let meaning = if cases
        .clone()
        .all(|((whole, width), filler)| passing.inline(0, filler, width).is_ok_and(|again| again == *whole))
    {
        passing
    } else {
        factor::context(0, &cases.collect_vec()).filter(|context| is_natural(context, &wholes))?
    };
    Some(Sided {
        exponent: affix.to_owned(),
        features: [&[Feature::Directed(category, way)], features].concat(),
        meaning,
    })
}
