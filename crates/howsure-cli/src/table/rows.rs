//! The rows that are used, and the way back from them to the file's lines.

use howsure_core::{Error, Warning, WarningCode};

use super::Table;
use super::error::{TableError, counted, shortened, some_of};

/// Where the rows of an input or a data set came from.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    file: String,
    lines: Vec<u32>,
    /// The names by which an [`Error::Data`] may call these data, each with its column if it is one.
    parts: Vec<(String, Option<String>)>,
    /// What was dropped, if anything was.
    dropped: Option<String>,
}

impl Origin {
    /// `error` with its file, line and column, if it is about these data.
    pub(crate) fn explain(&self, error: &Error) -> Option<TableError> {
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

    pub(super) fn blame(&self, error: &Error) -> TableError {
        self.explain(error).unwrap_or_else(|| TableError::new(error.to_string()).in_file(&self.file))
    }
}

/// The rows that have a value in every column seen so far.
pub(super) struct Complete<'a> {
    table: &'a Table,
    keep: Vec<bool>,
    /// The columns with missing values, and how many each has.
    gaps: Vec<(usize, usize)>,
    /// Missing values that left a whole line blank.
    blanks: usize,
}

impl<'a> Complete<'a> {
    pub(super) fn new(table: &'a Table) -> Self {
        let inside = table.line(0)..table.line(table.rows() - 1);
        let blanks =
            table.grid.form.quoted_blanks.iter().filter(|line| table.width() == 1 && inside.contains(line));
        Self { table, keep: vec![true; table.rows()], gaps: Vec::new(), blanks: blanks.count() }
    }

    pub(super) fn require(&mut self, column: usize, missing: impl Iterator<Item = bool>) {
        let mut count = self.blanks;
        for (keep, missing) in self.keep.iter_mut().zip(missing) {
            *keep &= !missing;
            count += usize::from(missing);
        }
        self.gaps.extend((count > 0).then_some((column, count)));
    }

    /// The rows kept, their origin, and the warnings about the table and the rows dropped.
    pub(super) fn finish(
        mut self,
        parts: Vec<(String, Option<String>)>,
    ) -> (Vec<usize>, Origin, Vec<Warning>) {
        let table = self.table;
        let rows: Vec<usize> = (0..table.rows()).filter(|&row| self.keep[row]).collect();
        let all = table.rows() + self.blanks;
        self.gaps.sort_by_cached_key(|&(column, count)| (std::cmp::Reverse(count), table.name(column)));
        let dropped = (rows.len() < all).then(|| {
            let gap = |&(column, count): &(usize, usize)| {
                format!("{count} in column {}", shortened(&table.name(column)))
            };
            let gaps = some_of(self.gaps.iter().map(gap));
            format!("{} of {} for missing values ({gaps})", all - rows.len(), counted(all, "row"))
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
