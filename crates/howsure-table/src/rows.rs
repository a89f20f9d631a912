//! The rows that are used, and the way back from them to the file's lines.

use howsure_core::{Error, Warning, WarningCode};

use crate::Table;
use crate::error::{TableError, counted, shortened, some_of};

/// Where the rows of an input or a data set came from.
#[derive(Clone, Debug)]
pub struct Origin {
    file: String,
    lines: Vec<u32>,
    /// The names by which an [`Error::Data`] may call these data, each with its column if it is one.
    parts: Vec<(String, Option<String>)>,
    /// What was dropped, if anything was.
    dropped: Option<String>,
}

impl Origin {
    /// `error` with its file, line and column, if it is about these data.
    pub fn explain(&self, error: &Error) -> Option<TableError> {
        let Error::Data { name, row, problem, .. } = error else { return None };
        let (_, column) = self.parts.iter().find(|(part, _)| part == name)?;
        let mut error = TableError::new(problem).in_file(&self.file);
        if let Some(column) = column {
            error = error.in_column(column);
        }
        Some(match (row.and_then(|row| self.lines.get(row)), &self.dropped) {
            (Some(&line), _) => error.on_line(line as usize),
            (None, Some(dropped)) => error.or(&format!("dropped {dropped}")),
            (None, None) => error,
        })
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
    missing_counts: Vec<(usize, usize)>,
    /// Missing values that left a whole line blank.
    blanks: usize,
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
        Self { table, keep: vec![true; table.rows()], missing_counts: Vec::new(), blanks: blanks.count() }
    }

    pub(crate) fn require(&mut self, column: usize, missing: impl Iterator<Item = bool>) {
        let mut count = self.blanks;
        for (keep, missing) in self.keep.iter_mut().zip(missing) {
            *keep &= !missing;
            count += usize::from(missing);
        }
        self.missing_counts.extend((count > 0).then_some((column, count)));
    }

    /// The rows kept, their origin, and the warnings about the table and the rows dropped.
    pub(crate) fn finish(
        mut self,
        parts: Vec<(String, Option<String>)>,
    ) -> (Vec<usize>, Origin, Vec<Warning>) {
        let table = self.table;
        let rows: Vec<usize> = (0..table.rows()).filter(|&row| self.keep[row]).collect();
        let all = table.rows() + self.blanks;
        self.missing_counts
            .sort_by_cached_key(|&(column, count)| (std::cmp::Reverse(count), table.name(column)));
        let dropped = (rows.len() < all).then(|| {
            let in_words = |&(column, count): &(usize, usize)| {
                format!("{count} in column {}", shortened(&table.name(column)))
            };
            let missing_counts = some_of(self.missing_counts.iter().map(in_words));
            format!("{} of {} for missing values ({missing_counts})", all - rows.len(), counted(all, "row"))
        });
        let mut warnings = table.layout.warnings.clone();
        warnings.extend(dropped.iter().map(|dropped| {
            let message = format!(
                "Dropped {dropped}. The result is biased if those rows differ from the rest; fill them in if you can."
            );
            Warning::new(WarningCode::RowsDropped, message)
        }));
        let lines = rows.iter().map(|&row| table.line(row) as u32).collect();
        (rows, Origin { file: table.file.clone(), lines, parts, dropped }, warnings)
    }
}
