//! Finds *blocks* in a sparse table: some rows and some columns, all of whose cells are filled.
//!
//! A block of r rows and c columns can be written as r + c things. The largest are the formal concepts of the table.
//! This looks only at the columns of one row, and at those that two rows share, which finds the large ones in practice.

use std::hash::Hash;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::model::ids::{OrderedMap, OrderedSet};

/// The most pairs of rows that are intersected, and the most cells that are looked at to find the rows of blocks.
const MOST_PAIRS: usize = 50_000;
const MOST_LOOKS: usize = 3_000_000;

pub(super) struct Table<R, C, V> {
    /// Each row, with the numbers of its columns.
    pub rows: OrderedMap<R, Vec<usize>>,
    pub columns: OrderedMap<C, Vec<usize>>,
    cells: FxHashMap<(usize, usize), V>,
}

#[derive(Clone)]
pub(super) struct Block {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Block {
    /// How many fewer its rows and columns are than its cells.
    pub fn saving(&self) -> isize {
        let (rows, columns) = (self.rows.len() as isize, self.columns.len() as isize);
        rows * columns - rows - columns
    }
}

impl<R: Hash + Eq, C: Hash + Eq, V: Copy> Table<R, C, V> {
    /// Of several values for one cell, the first is kept.
    pub fn of(cells: impl IntoIterator<Item = (R, C, V)>) -> Self {
        let mut table =
            Self { rows: OrderedMap::default(), columns: OrderedMap::default(), cells: FxHashMap::default() };
        for (row, column, value) in cells {
            let (row, column) = (table.rows.entry(row), table.columns.entry(column));
            let place = (row.index(), column.index());
            if let std::collections::hash_map::Entry::Vacant(cell) = table.cells.entry(place) {
                cell.insert(value);
                row.or_default().push(place.1);
                column.or_default().push(place.0);
            }
        }
        table.rows.values_mut().chain(table.columns.values_mut()).for_each(|numbers| numbers.sort_unstable());
        table
    }

    pub fn row(&self, number: usize) -> &R {
        self.rows.get_index(number).expect("the table has this row").0
    }

    pub fn column(&self, number: usize) -> &C {
        self.columns.get_index(number).expect("the table has this column").0
    }

    /// The cell must be filled.
    pub fn cell(&self, row: usize, column: usize) -> V {
        self.cells[&(row, column)]
    }

    /// The columns that all these rows have. There must be a row.
    pub fn columns_of(&self, rows: &[usize]) -> Vec<usize> {
        let has_all = |&column: &usize| rows.iter().all(|&row| self.cells.contains_key(&(row, column)));
        self.rows[rows[0]].iter().copied().filter(has_all).collect()
    }

    /// The rows that all these columns have. There must be a column.
    pub fn rows_of(&self, columns: &[usize]) -> Vec<usize> {
        let shortest = columns.iter().map(|&column| &self.columns[column]).min_by_key(|rows| rows.len());
        let has_all = |&row: &usize| columns.iter().all(|&column| self.cells.contains_key(&(row, column)));
        shortest.into_iter().flatten().copied().filter(has_all).collect()
    }

    /// Blocks of at least two rows and two columns, those that save most first.
    pub fn blocks(&self) -> Vec<Block> {
        let is_shared =
            |column: &usize| self.columns[*column].iter().filter(|&&row| self.rows[row].len() > 1).nth(1).is_some();
        let shared = (0..self.columns.len()).map(|column| is_shared(&column)).collect_vec();
        let of_rows =
            self.rows.values().map(|columns| columns.iter().copied().filter(|&column| shared[column]).collect_vec());
        let mut sets: OrderedSet<Vec<usize>> = of_rows.filter(|columns| columns.len() > 1).collect();
        let mut having = vec![Vec::new(); self.columns.len()];
        sets.iter().enumerate().for_each(|(set, columns)| columns.iter().for_each(|&column| having[column].push(set)));
        having.sort_by_key(Vec::len);
        let pairs = having.iter().flat_map(|sets| sets.iter().copied().array_combinations());
        for [first, second] in pairs.take(MOST_PAIRS).unique().collect_vec() {
            let both =
                sets[first].iter().copied().filter(|column| sets[second].binary_search(column).is_ok()).collect_vec();
            if both.len() > 1 {
                sets.insert(both);
            }
        }
        let mut looks = 0;
        let affordable = sets.into_iter().take_while(|columns| {
            looks += columns.iter().map(|&column| self.columns[column].len()).min().unwrap_or(0);
            looks < MOST_LOOKS
        });
        let blocks = affordable.map(|columns| Block { rows: self.rows_of(&columns), columns });
        blocks.filter(|block| block.rows.len() > 1).sorted_by_key(|block| -block.saving()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_is_found_though_no_row_has_just_its_columns() {
        let cells = ["abcx", "abcy", "abcz", "xyz"]
            .into_iter()
            .flat_map(|row| row.chars().map(move |column| (row, column, ())));
        let best = Table::of(cells).blocks().remove(0);
        assert_eq!((best.saving(), best.rows, best.columns), (3, vec![0, 1, 2], vec![0, 1, 2]));
    }
}
