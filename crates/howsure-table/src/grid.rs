//! Rows of text cells, packed into one string.

use howsure_core::Warning;

use crate::error::Result;
use crate::options::Delimiter;
use crate::{limits, number};

/// What reading the file showed about how it was saved.
#[derive(Default)]
pub(crate) struct Dialect {
    pub(crate) delimiter: Delimiter,
    pub(crate) workbook: bool,
    pub(crate) encoding_guessed: bool,
    /// Each line would also do as one number, as `1,234` would.
    pub(crate) maybe_one_column: bool,
    /// The cells of a comment just above the rows, which is where NumPy puts the header.
    pub(crate) comment: Vec<String>,
    /// The lines that hold only `""`, which is how a missing value is written in a lone column.
    pub(crate) quoted_blanks: Vec<usize>,
    pub(crate) warnings: Vec<Warning>,
}

/// The rows of a file that are not blank. They may differ in length.
#[derive(Default)]
pub(crate) struct Grid {
    pub(crate) dialect: Dialect,
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Where each row ends in `cell_ends`.
    row_ends: Vec<u32>,
    lines: Vec<u32>,
}

impl Grid {
    /// Adds the row that starts on `line`, unless it is blank or a ruled line.
    pub(crate) fn push<'a>(
        &mut self,
        line: usize,
        cells: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<()> {
        // Below the header, `---` may be a missing value, so a rule there has to be longer.
        let least = if self.rows() < 3 { 3 } else { 5 };
        let is_rule = |cell: &str| cell.len() >= least && cell.bytes().all(|byte| b"-=:+".contains(&byte));
        if cells.clone().map(trim).all(|cell| cell.is_empty() || is_rule(cell)) {
            return Ok(());
        }
        let first = self.cell_ends.len();
        for cell in cells {
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
        }
        limits::check(self.cell_ends.len() - first, limits::COLUMNS, "columns")?;
        limits::check(self.cell_ends.len(), limits::CELLS, "cells")?;
        limits::check(self.text.len(), limits::BYTES, "bytes (1 GiB) of text")?;
        self.row_ends.push(self.cell_ends.len() as u32);
        self.lines.push(line as u32);
        Ok(())
    }

    /// Makes a column of a file that is one line of numbers, such as `3 1 4 1 5`.
    pub(crate) fn transpose_single_row(&mut self) {
        if self.rows() == 1 && self.filled(0).count() > 2 && self.filled(0).all(number::is_number) {
            self.row_ends = (1..=self.used(0) as u32).collect();
            self.lines = vec![self.lines[0]; self.row_ends.len()];
        }
    }

    pub(crate) fn rows(&self) -> usize {
        self.lines.len()
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// Whether a blank line comes between `row` and the row before.
    pub(crate) fn follows_gap(&self, row: usize) -> bool {
        row > 0 && self.line(row) > self.line(row - 1) + 1
    }

    /// How many cells a row has, empty ones included.
    pub(crate) fn len(&self, row: usize) -> usize {
        span(&self.row_ends, row).len()
    }

    /// How many cells a row has, up to the last that is not empty.
    pub(crate) fn used(&self, row: usize) -> usize {
        (0..self.len(row)).rfind(|&position| !self.cell(row, position).is_empty()).map_or(0, |last| last + 1)
    }

    /// The commonest length of `rows`; the longer in a tie.
    pub(crate) fn usual_len(&self, rows: std::ops::Range<usize>) -> usize {
        let mut lengths: Vec<usize> = rows.map(|row| self.len(row)).collect();
        lengths.sort_unstable();
        lengths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    /// A cell as it was written; empty past the end of the row.
    #[inline]
    pub(crate) fn padded(&self, row: usize, position: usize) -> &str {
        span(&self.row_ends, row).nth(position).map_or("", |cell| &self.text[span(&self.cell_ends, cell)])
    }

    pub(crate) fn cell(&self, row: usize, position: usize) -> &str {
        trim(self.padded(row, position))
    }

    pub(crate) fn cells(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.len(row)).map(move |position| self.cell(row, position))
    }

    /// A row's cells that are not empty.
    pub(crate) fn filled(&self, row: usize) -> impl Iterator<Item = &str> {
        self.cells(row).filter(|cell| !cell.is_empty())
    }
}

#[inline]
fn span(ends: &[u32], index: usize) -> std::ops::Range<usize> {
    index.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[index] as usize
}

/// `cell` without the spaces and invisible padding around it.
#[inline]
pub(crate) fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => cell,
        _ => cell.trim_matches(|c: char| {
            c.is_whitespace()
                || matches!(c, '\0' | '\x1a' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        }),
    }
}
