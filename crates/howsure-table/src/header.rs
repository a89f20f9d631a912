//! Finding the header among the first rows.

use crate::error::{Result, TableError};
use crate::grid::Grid;
use crate::number::{is_number, plain};
use crate::options::{Delimiter, ReadOptions};

const UNITS: [&str; 20] = [
    "%", "$", "€", "£", "-", "g", "kg", "mg", "mm", "cm", "km", "m", "ms", "s", "sec", "min", "h", "°C",
    "unit", "units",
];

/// Where a table begins.
pub(crate) struct Start {
    pub(crate) header: Option<usize>,
    /// The first row of data.
    pub(crate) start: usize,
    /// The skipped rows that are not plainly titles.
    pub(crate) maybe_data: Vec<usize>,
}

/// The first rows of a grid, and what its columns hold further down.
struct FirstRows<'a> {
    grid: &'a Grid,
    options: &'a ReadOptions,
    rows: usize,
    /// The positions that mostly hold numbers.
    numeric: Vec<usize>,
    /// How many cells a full row fills.
    full_width: usize,
}

pub(crate) fn find(grid: &Grid, options: &ReadOptions) -> Result<Start> {
    let first_rows = FirstRows::new(grid, options);
    let first_data = (0..first_rows.rows).find(|&row| first_rows.is_data(row));
    let header = match (options.header, first_data) {
        (Some(false), _) => None,
        (Some(true), _) => (0..first_rows.rows).find(|&row| !first_rows.is_title(row)),
        (None, _) if options.skip_lines.is_some() && first_rows.is_names(0) => Some(0),
        (None, Some(first_data)) => first_rows.header_above(first_data)?,
        (None, None) => (0..first_rows.rows).find(|&row| !first_rows.is_title(row)),
    };
    let Some(header) = header else {
        let start = (0..first_rows.rows).find(|&row| !first_rows.is_title(row)).unwrap_or(0);
        let maybe_data = (0..start).filter(|&row| {
            let fits = grid.len(row) >= first_rows.full_width && grid.filled(row).count() == 1;
            grid.cells(row).any(is_number) || fits && !first_rows.is_prose(row)
        });
        return Ok(Start { header: None, start, maybe_data: maybe_data.collect() });
    };
    let units = !options.every_row && header + 1 < first_rows.rows && first_rows.is_units(header + 1);
    let maybe_data = (0..header).filter(|&row| {
        let plainly_title = first_rows.is_title(row) || first_rows.is_prose(row) || grid.follows_gap(row + 1);
        grid.cells(row).any(is_number) || !plainly_title
    });
    let maybe_data = maybe_data.chain(units.then_some(header + 1)).collect();
    Ok(Start { header: Some(header), start: header + 1 + usize::from(units), maybe_data })
}

impl<'a> FirstRows<'a> {
    fn new(grid: &'a Grid, options: &'a ReadOptions) -> Self {
        let rows = grid.rows().min(100);
        let lower = rows / 3..rows;
        let full_width = lower.clone().map(|row| grid.filled(row).count()).max().unwrap_or(0);
        let mut first_rows = Self { grid, options, rows, numeric: Vec::new(), full_width };
        let width = lower.clone().map(|row| grid.len(row)).max().unwrap_or(0);
        let is_numeric = |&position: &usize| {
            let cells = lower.clone().map(|row| grid.cell(row, position));
            let numbers = cells.clone().filter(|cell| is_number(cell)).count();
            numbers > 0 && numbers >= cells.filter(|cell| first_rows.is_word(cell)).count()
        };
        first_rows.numeric = (0..width).filter(is_numeric).collect();
        first_rows
    }

    fn is_word(&self, cell: &str) -> bool {
        !is_number(cell) && !self.options.is_missing(cell)
    }

    /// How many numbers and how many words a row has where numbers belong.
    fn numbers_and_words(&self, row: usize) -> (usize, usize) {
        let cells = self.numeric.iter().map(|&position| self.grid.cell(row, position));
        (
            cells.clone().filter(|cell| is_number(cell)).count(),
            cells.filter(|cell| self.is_word(cell)).count(),
        )
    }

    fn is_data(&self, row: usize) -> bool {
        let (numbers, words) = self.numbers_and_words(row);
        let is_setting =
            self.full_width > 2 && self.grid.used(row) <= 2 && self.is_word(self.grid.cell(row, 0));
        numbers > 0 && words == 0 && !is_setting
    }

    fn is_names(&self, row: usize) -> bool {
        matches!(self.numbers_and_words(row), (0, 1..)) && !self.is_title(row)
    }

    /// Whether a row is one piece of text above a wider table. One name above an index column, which
    /// has no name, and one other column is a header.
    fn is_title(&self, row: usize) -> bool {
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

    fn is_prose(&self, row: usize) -> bool {
        self.grid.filled(row).any(|cell| cell.contains(' '))
            && self.grid.filled(row).count() < self.full_width.max(2)
    }

    fn is_units(&self, row: usize) -> bool {
        let is_unit = |cell: &str| {
            let bracketed = cell.starts_with(['(', '[']) && cell.ends_with([')', ']']) && !is_number(cell);
            bracketed || self.full_width > 1 && UNITS.contains(&cell)
        };
        row > 0
            && self.is_names(row - 1)
            && matches!(self.numbers_and_words(row), (0, 1..))
            && self.grid.filled(row).all(is_unit)
    }

    /// Whether a row of words under another is more likely the first row of data, mistyped.
    fn is_mistyped(&self, row: usize) -> bool {
        let only_missing = |row| self.numbers_and_words(row) == (0, 0) && !self.is_title(row);
        let Some(upper) = (0..row).rfind(|&upper| !only_missing(upper)) else { return false };
        if self.grid.follows_gap(row) || !self.is_names(upper) {
            return false;
        }
        let holds_number = |cell: &str| cell.starts_with(char::is_numeric) || cell.split(' ').any(is_number);
        let (above, here) = (self.grid.filled(upper).count(), self.grid.filled(row).count());
        let lone_word = self.numbers_and_words(row).1 == 1
            && (!self.is_prose(upper) || self.grid.cells(row).any(holds_number));
        above > here || above == here && lone_word
    }

    fn header_above(&self, first_data: usize) -> Result<Option<usize>> {
        let names =
            (0..first_data).rfind(|&row| self.is_names(row) && !self.is_units(row) && !self.is_mistyped(row));
        let starts_as_number = |row| {
            let mut cells = self.grid.filled(row);
            self.full_width == 1
                && cells.all(|cell| cell.starts_with(|c: char| c.is_numeric()) && !cell.contains(' '))
        };
        let unclear = match names {
            Some(row) if starts_as_number(row) => Some(row),
            Some(row) => return Ok(Some(row)),
            None if self.is_default_names(first_data) => return Ok(Some(first_data)),
            None if self.lists_years(first_data) => Some(first_data),
            None => (0..first_data).find(|&row| self.numbers_and_words(row).1 > 0 && !self.is_title(row)),
        };
        let problem = "this could be the header or a row of data; say which with --header yes or --header no";
        unclear.map_or(Ok(None), |row| Err(TableError::new(problem).on_line(self.grid.line(row))))
    }

    /// Whether a row is `0,1,2`, which pandas writes above columns that have no names.
    fn is_default_names(&self, row: usize) -> bool {
        let counts = self.grid.filled(row).zip(0u32..).all(|(cell, n)| cell == n.to_string());
        let next = (row + 1).min(self.rows - 1);
        let indexed = self.grid.cell(row, 0).is_empty() && self.grid.cell(next, 0) == "0";
        let fractions = |row| self.grid.filled(row).all(|cell| cell.contains('.'));
        counts && (indexed || self.full_width > 1 && (next..self.rows).all(fractions))
    }

    /// Whether a row is a word and then successive years.
    fn lists_years(&self, row: usize) -> bool {
        let years: Option<Vec<f64>> = self.grid.filled(row).skip(1).map(plain).collect();
        self.is_word(self.grid.cell(row, 0))
            && years.is_some_and(|years| {
                years.len() > 1
                    && (1900.0..2100.0).contains(&years[0])
                    && years.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
            })
    }
}
