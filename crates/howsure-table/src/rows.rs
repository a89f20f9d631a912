//! The rows that are used, and the way back from them to the file's lines.

use howsure_core::{Error, Warning, WarningCode};

use crate::Table;
use crate::error::{FileName, TableError, counted, shortened, some_of};
use crate::factor::Factor;
use crate::field::Measured;

/// Where the rows of an input or a data set came from.
#[derive(Clone, Debug)]
pub struct Origin {
    file: FileName,
    lines: Vec<u32>,
    /// The names by which an [`Error::Data`] may call these data, each with its column if it is one.
    parts: Vec<(String, Option<String>)>,
    /// What was dropped, if anything was.
    dropped: Option<String>,
}

impl Origin {
    /// The line on which a row starts, if there is such a row. Rows count from 0, and lines from 1.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.lines.get(row).map(|&line| line as usize)
    }

    /// An error about a column of these data, or about one of its rows.
    pub fn error(&self, column: &str, row: Option<usize>, problem: &str) -> TableError {
        self.on_row(row, problem).in_column(column)
    }

    /// `error` with its file, line and column, if it is about these data.
    pub fn explain(&self, error: &Error) -> Option<TableError> {
        let Error::Data { name, row, problem, .. } = error else { return None };
        let (_, column) = self.parts.iter().find(|(part, _)| part == name)?;
        Some(match column {
            Some(column) => self.error(column, *row, problem),
            None => self.on_row(*row, problem),
        })
    }

    fn on_row(&self, row: Option<usize>, problem: &str) -> TableError {
        let error = TableError::new(problem).in_file(&self.file);
        match (row.and_then(|row| self.line(row)), &self.dropped) {
            (Some(line), _) => error.on_line(line),
            (None, Some(dropped)) => error.or(&format!("dropped {dropped}")),
            (None, None) => error,
        }
    }

    /// The origin of some of the rows, as data called `name`.
    pub(crate) fn subset(&self, rows: &[usize], name: &str, column: String) -> Self {
        Self {
            file: self.file.clone(),
            lines: rows.iter().map(|&row| self.lines[row]).collect(),
            parts: vec![(name.to_owned(), Some(column))],
            dropped: self.dropped.clone(),
        }
    }

    pub(crate) fn locate(&self, error: &Error) -> TableError {
        self.explain(error).unwrap_or_else(|| TableError::new(error.to_string()).in_file(&self.file))
    }
}

/// The rows that have a value in every column seen so far.
pub(crate) struct CompleteCases<'a> {
    table: &'a Table,
    keep: Vec<bool>,
    /// The columns with missing values, and how many each has.
    missing_counts: Vec<(String, usize)>,
    /// The rows that are not kept although nothing is missing from them.
    without_value: Vec<usize>,
    /// Missing values that left a whole line blank.
    blanks: usize,
    column_warnings: Vec<Warning>,
}

impl<'a> CompleteCases<'a> {
    pub(crate) fn new(table: &'a Table) -> Self {
        let inside = table.line(0)..table.line(table.rows() - 1);
        let blanks = table
            .grid
            .dialect
            .quoted_blanks
            .iter()
            .filter(|line| table.width() == 1 && inside.contains(line));
        Self {
            table,
            keep: vec![true; table.rows()],
            missing_counts: Vec::new(),
            without_value: Vec::new(),
            blanks: blanks.count(),
            column_warnings: Vec::new(),
        }
    }

    fn require(&mut self, column: &str, missing: impl Iterator<Item = bool>) {
        let mut count = self.blanks;
        for (keep, missing) in self.keep.iter_mut().zip(missing) {
            *keep &= !missing;
            count += usize::from(missing);
        }
        self.missing_counts.extend((count > 0).then(|| (column.to_owned(), count)));
    }

    pub(crate) fn require_numbers(&mut self, column: &str, measured: &Measured) {
        let mut missing: Vec<bool> = measured.values.iter().map(|value| value.is_nan()).collect();
        measured.without_value.iter().for_each(|&row| missing[row] = false);
        self.require(column, missing.into_iter());
        self.without_value.extend(&measured.without_value);
        self.column_warnings.extend(measured.warning.clone());
    }

    pub(crate) fn require_labels(&mut self, column: &str, factor: &Factor<'_>) {
        self.require(column, factor.codes.iter().map(Option::is_none));
    }

    /// The same, with a warning if two of the labels may be one, mistyped.
    pub(crate) fn require_labels_noting_similar(&mut self, column: &str, factor: &Factor<'_>) {
        self.require_labels(column, factor);
        self.column_warnings.extend(factor.similar(column));
    }

    /// The rows kept, their origin, and the warnings about the table and the rows dropped.
    pub(crate) fn finish(
        mut self,
        parts: Vec<(String, Option<String>)>,
    ) -> (Vec<usize>, Origin, Vec<Warning>) {
        let table = self.table;
        let (all, complete) = (table.rows() + self.blanks, self.keep.iter().filter(|&&keep| keep).count());
        self.without_value.iter().for_each(|&row| self.keep[row] = false);
        let rows: Vec<usize> = (0..table.rows()).filter(|&row| self.keep[row]).collect();
        self.missing_counts.sort_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
        self.missing_counts.dedup();
        let dropped = (complete < all).then(|| {
            let in_words =
                |(column, count): &(String, usize)| format!("{count} in column {}", shortened(column));
            let counts = some_of(self.missing_counts.iter().map(in_words));
            format!("{} of {} for missing values ({counts})", all - complete, counted(all, "row"))
        });
        let mut warnings = table.layout.warnings.clone();
        warnings.extend(dropped.iter().map(|dropped| {
            let message = format!(
                "Dropped {dropped}. The result is biased if those rows differ from the rest; fill them in if you can."
            );
            Warning::new(WarningCode::RowsDropped, message)
        }));
        self.column_warnings.dedup();
        warnings.append(&mut self.column_warnings);
        let lines = rows.iter().map(|&row| table.line(row) as u32).collect();
        (rows, Origin { file: table.file.clone(), lines, parts, dropped }, warnings)
    }
}
