//! A file's columns and rows.

use std::cell::OnceCell;
use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use crate::error::{self, Result, TableError};
use crate::grid::{self, Grid};
use crate::layout::Layout;
use crate::options::{Decimal, ReadOptions};
use crate::{bytes, decode, delimited, workbook};

/// A file's columns and rows. It holds all the file's text, so drop it once the data are out.
pub struct Table {
    pub(crate) file: String,
    pub(crate) grid: Grid,
    pub(crate) layout: Layout,
    pub(crate) options: ReadOptions,
    /// The decimal mark that the columns agree on, found when a column cannot tell by itself.
    pub(crate) shared_decimal: OnceCell<Option<Decimal>>,
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, columns) = (self.rows(), self.width());
        f.debug_struct("Table")
            .field("file", &self.file)
            .field("rows", &rows)
            .field("columns", &columns)
            .finish()
    }
}

impl Table {
    /// Reads a text file or a workbook. The path `-` is standard input, which can be read only once.
    ///
    /// # Errors
    /// If the file cannot be read, is past a limit, or holds no table that can be told for sure.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            let file = "standard input";
            if io::stdin().is_terminal() {
                return Err(TableError::new("is a terminal; pipe the data in, or name a file").in_file(file));
            }
            return Self::from_reader(file, io::stdin().lock(), options);
        }
        let file = path.display().to_string();
        let unreadable = |error| TableError::unreadable(&error).in_file(&file);
        let opened = File::open(path).map_err(unreadable)?;
        let size = opened.metadata().map_err(unreadable)?.len();
        Self::from_sized_reader(&file, opened, size, options)
    }

    /// Reads a table from any stream of bytes, which errors will call `file`.
    ///
    /// # Errors
    /// As for [`Table::read`].
    pub fn from_reader(file: &str, reader: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::from_sized_reader(file, reader, 0, options)
    }

    /// `size` is the length in bytes if that is known, and otherwise 0.
    pub(crate) fn from_sized_reader(
        file: &str,
        reader: impl Read,
        size: u64,
        options: &ReadOptions,
    ) -> Result<Self> {
        let read = || {
            let bytes = bytes::read_within_limits(reader, size)?;
            let mut grid = if bytes.starts_with(bytes::ZIP) {
                workbook::read(&bytes, options)?
            } else {
                let (text, guessed) = decode::text(bytes, options.encoding.map(|encoding| encoding.0))?;
                let mut grid = delimited::read(&text, options)?;
                grid.dialect.encoding_guessed = guessed;
                grid
            };
            grid.transpose_single_row();
            let layout = Layout::find(&grid, options)?;
            let (file, options) = (file.to_owned(), options.clone());
            Ok(Self { file, grid, layout, options, shared_decimal: OnceCell::new() })
        };
        read().map_err(|error: TableError| error.in_file(file))
    }

    pub(crate) fn rows(&self) -> usize {
        self.layout.body.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.layout.columns.len()
    }

    /// A column's cells, with any spaces around them.
    pub(crate) fn padded_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let position = self.layout.columns[column].position;
        self.layout.body.clone().map(move |row| self.grid.padded(row, position))
    }

    pub(crate) fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.padded_cells(column).map(grid::trim)
    }

    pub(crate) fn line(&self, row: usize) -> usize {
        self.grid.line(self.layout.body.start + row)
    }

    pub(crate) fn error(&self, problem: impl Into<String>) -> TableError {
        TableError::new(problem).in_file(&self.file)
    }

    /// An error that quotes a cell and goes on with `problem`.
    pub(crate) fn cell_error(&self, row: usize, column: usize, problem: &str) -> TableError {
        let cell = error::quoted(self.cells(column).nth(row).unwrap_or_default());
        self.error(format!("{cell} {problem}")).on_line(self.line(row)).in_column(&self.name(column))
    }
}
