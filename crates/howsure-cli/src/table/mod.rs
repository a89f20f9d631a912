//! Reading tables from files as people save them.
//!
//! Bytes become a [`Grid`] of text cells, [`layout`] finds the header and the body in it, and a
//! column is read as numbers or labels only when it is asked for.

mod column;
mod dataset;
mod decode;
mod delimited;
mod error;
#[cfg(any(test, fuzzing))]
pub(crate) mod exercise;
mod footer;
mod grid;
mod header;
mod input;
mod labels;
mod layout;
mod limits;
mod names;
mod number;
mod options;
mod rows;
mod sniff;
mod source;
#[cfg(test)]
mod tests;
mod workbook;

use std::cell::OnceCell;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

pub(crate) use dataset::{Examples, Selection, TargetKind};
pub(crate) use error::TableError;
pub(crate) use input::Numbers;
pub(crate) use options::ReadOptions;
pub(crate) use rows::Origin;
pub(crate) use source::Source;

use error::Result;
use grid::Grid;
use layout::Layout;
use options::Decimal;

/// A file's columns and rows. It holds all the file's text, so drop it once the data are out.
pub(crate) struct Table {
    file: String,
    grid: Grid,
    layout: Layout,
    options: ReadOptions,
    /// The decimal mark that the columns agree on, found when a column cannot tell by itself.
    shared_decimal: OnceCell<Option<Decimal>>,
}

impl Table {
    /// Reads a text file or a workbook. The path `-` is standard input, which can be read only once.
    pub(crate) fn read(path: &Path, options: &ReadOptions) -> Result<Self> {
        if path == Path::new("-") {
            let file = "standard input";
            if io::stdin().is_terminal() {
                return Err(TableError::new("is a terminal; pipe the data in, or name a file").in_file(file));
            }
            return Self::from_reader(file, io::stdin().lock(), 0, options);
        }
        let file = path.display().to_string();
        let unreadable = |error| TableError::unreadable(&error).in_file(&file);
        let opened = File::open(path).map_err(unreadable)?;
        let size = opened.metadata().map_err(unreadable)?.len();
        Self::from_reader(&file, opened, size, options)
    }

    /// `size` is the length in bytes if that is known, and otherwise 0.
    fn from_reader(file: &str, reader: impl Read, size: u64, options: &ReadOptions) -> Result<Self> {
        let read = || {
            let bytes = limits::read_within(reader, size)?;
            let mut grid = if bytes.starts_with(workbook::SIGNATURE) {
                workbook::read(&bytes, options)?
            } else {
                let (text, guessed) = decode::text(bytes, options.encoding)?;
                let mut grid = delimited::read(&text, options)?;
                grid.form.encoding_guessed = guessed;
                grid
            };
            grid.stand_lone_row_upright();
            let layout = Layout::find(&grid, options)?;
            let (file, options) = (file.to_owned(), options.clone());
            Ok(Self { file, grid, layout, options, shared_decimal: OnceCell::new() })
        };
        read().map_err(|error: TableError| error.in_file(file))
    }

    fn rows(&self) -> usize {
        self.layout.body.len()
    }

    fn width(&self) -> usize {
        self.layout.columns.len()
    }

    /// A column's cells, with any spaces around them.
    fn padded_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let position = self.layout.columns[column].position;
        self.layout.body.clone().map(move |row| self.grid.padded(row, position))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.padded_cells(column).map(grid::trim)
    }

    fn line(&self, row: usize) -> usize {
        self.grid.line(self.layout.body.start + row)
    }

    fn error(&self, problem: impl Into<String>) -> TableError {
        TableError::new(problem).in_file(&self.file)
    }

    /// An error that quotes a cell and goes on with `problem`.
    fn cell_error(&self, row: usize, column: usize, problem: &str) -> TableError {
        let cell = error::quoted(self.cells(column).nth(row).unwrap_or_default());
        self.error(format!("{cell} {problem}")).on_line(self.line(row)).in_column(&self.name(column))
    }
}
