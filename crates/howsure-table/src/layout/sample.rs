//! What each of a grid's first rows looks like.

use crate::grid::Grid;
use crate::number::{is_infinity, is_number};
use crate::options::{Delimiter, ReadOptions};
use crate::time::is_time;

const UNITS: [&str; 20] = [
    "%", "$", "€", "£", "-", "g", "kg", "mg", "mm", "cm", "km", "m", "ms", "s", "sec", "min", "h", "°C",
    "unit", "units",
];

/// The first rows of a grid, and what its columns hold further down.
pub(super) struct Sample<'a> {
    pub(super) grid: &'a Grid,
    pub(super) options: &'a ReadOptions,
    pub(super) rows: usize,
    /// The positions that mostly hold numbers.
    pub(super) numeric: Vec<usize>,
    /// The positions that mostly hold times.
    timed: Vec<usize>,
    /// How many cells a full row fills.
    pub(super) full_width: usize,
}

impl<'a> Sample<'a> {
    pub(super) fn new(grid: &'a Grid, options: &'a ReadOptions) -> Self {
        let rows = grid.rows().min(100);
        let lower = rows / 3..rows;
        let full_width = lower.clone().map(|row| grid.filled(row).count()).max().unwrap_or(0);
        let mut sample = Self { grid, options, rows, numeric: Vec::new(), timed: Vec::new(), full_width };
        let width = lower.clone().map(|row| grid.len(row)).max().unwrap_or(0);
        let is_numeric = |&position: &usize| {
            let cells = lower.clone().map(|row| grid.cell(row, position));
            let numbers = cells.clone().filter(|cell| is_number(cell)).count();
            numbers > 0 && numbers >= cells.filter(|cell| sample.is_word(cell)).count()
        };
        let is_timed = |&position: &usize| {
            let words = lower.clone().map(|row| grid.cell(row, position)).filter(|cell| sample.is_word(cell));
            2 * words.clone().filter(|cell| is_time(cell)).count() > words.count()
        };
        let (numeric, others): (Vec<usize>, Vec<usize>) = (0..width).partition(is_numeric);
        (sample.timed, sample.numeric) = (others.into_iter().filter(is_timed).collect(), numeric);
        sample
    }

    pub(super) fn is_word(&self, cell: &str) -> bool {
        !is_number(cell) && !self.options.is_missing(cell)
    }

    /// How many numbers or times a row has where they belong, and how many words it has there.
    pub(super) fn values_and_words(&self, row: usize) -> (usize, usize) {
        let (mut values, mut words) = (0, 0);
        let numeric = self.numeric.iter().map(|&position| (position, false));
        for (position, timed) in numeric.chain(self.timed.iter().map(|&position| (position, true))) {
            match self.grid.cell(row, position) {
                // `inf` may as well be a column's name.
                cell if is_infinity(cell) => {}
                cell if if timed { is_time(cell) } else { is_number(cell) } => values += 1,
                cell => words += usize::from(self.is_word(cell)),
            }
        }
        (values, words)
    }

    /// Whether a row is like `Samples,3` above a wider table.
    pub(super) fn is_setting(&self, row: usize) -> bool {
        let first = self.grid.cell(row, 0);
        self.full_width > 2 && self.grid.used(row) <= 2 && self.is_word(first) && !is_time(first)
    }

    pub(super) fn is_data(&self, row: usize) -> bool {
        let (values, words) = self.values_and_words(row);
        values > 0 && words == 0 && !self.is_setting(row) && !self.is_title(row)
    }

    pub(super) fn is_names(&self, row: usize) -> bool {
        matches!(self.values_and_words(row), (0, 1..)) && !self.is_title(row)
    }

    /// Whether a row is one piece of text above a wider table. One name above an index column, which
    /// has no name, and one other column is a header.
    pub(super) fn is_title(&self, row: usize) -> bool {
        let mut filled = self.grid.filled(row);
        let lone = filled.next().is_some_and(|cell| self.is_word(cell)) && filled.next().is_none();
        let next = row + 1;
        let heads_index = || {
            let counts = |row| row < self.rows && matches!(self.grid.cell(row, 0), "0" | "1");
            self.full_width == 2
                && (self.grid.used(row) == 2
                    || self.grid.len(row) == 1 && counts(next) && !self.is_prose(row))
        };
        // With spaces as the delimiter, a title is split into as many cells as it has words.
        let sentence = self.grid.dialect.delimiter == Delimiter::Spaces
            && self.grid.len(row) > self.full_width
            && self.grid.cells(row).take(2).all(|cell| self.is_word(cell))
            && (0..row).all(|above| self.grid.len(above) != self.full_width);
        sentence || lone && self.full_width > 1 && !heads_index()
    }

    pub(super) fn is_prose(&self, row: usize) -> bool {
        self.grid.filled(row).any(|cell| cell.contains(' '))
            && self.grid.filled(row).count() < self.full_width.max(2)
    }

    pub(super) fn is_units(&self, row: usize) -> bool {
        let is_unit = |cell: &str| {
            let bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) && !is_number(cell);
            bracketed || self.full_width > 1 && UNITS.contains(&cell)
        };
        row > 0
            && self.is_names(row - 1)
            && matches!(self.values_and_words(row), (0, 1..))
            && self.grid.filled(row).all(is_unit)
    }

    /// Whether a row of words under another is more likely the first row of data, mistyped.
    pub(super) fn is_mistyped(&self, row: usize) -> bool {
        let only_missing = |row| self.values_and_words(row) == (0, 0) && !self.is_title(row);
        let Some(upper) = (0..row).rfind(|&upper| !only_missing(upper)) else { return false };
        // Under a merged cell, a name stands where the row above has none.
        let is_under_merged = |&position: &usize| {
            position > 0
                && self.grid.cell(upper, position).is_empty()
                && self.is_word(self.grid.cell(row, position))
        };
        if self.grid.follows_gap(row) || !self.is_names(upper) || self.numeric.iter().any(is_under_merged) {
            return false;
        }
        let holds_number = |cell: &str| cell.starts_with(char::is_numeric) || cell.split(' ').any(is_number);
        let (above, here) = (self.grid.filled(upper).count(), self.grid.filled(row).count());
        let lone_word = self.values_and_words(row).1 == 1
            && (!self.is_prose(upper) || self.grid.cells(row).any(holds_number));
        above > here || above == here && lone_word
    }
}
