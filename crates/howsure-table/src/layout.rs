//! Which of a grid's rows and columns are the table.

use std::ops::Range;

use howsure_core::{Warning, WarningCode};

use crate::error::{Result, TableError, counted, quoted, some_of};
use crate::grid::Grid;
use crate::number::{is_number, plain};
use crate::options::{Delimiter, ReadOptions};
use crate::{footer, header};

pub(crate) struct Layout {
    pub(crate) columns: Vec<Heading>,
    pub(crate) has_header: bool,
    /// The rows of data.
    pub(crate) body: Range<usize>,
    pub(crate) warnings: Vec<Warning>,
}

pub(crate) struct Heading {
    /// Empty if the column has none.
    pub(crate) name: String,
    /// Where the column is in the grid's rows.
    pub(crate) position: usize,
}

impl Layout {
    pub(crate) fn find(grid: &Grid, options: &ReadOptions) -> Result<Self> {
        if grid.rows() == 0 {
            let skipped = options.skip_lines.map_or("", |_| " below the lines that --skip-lines skips");
            return Err(TableError::new(format!("is empty{skipped}; it needs rows of data")));
        }
        let top = header::find(grid, options)?;
        let sample = top.start..grid.rows().min(top.start + 100);
        let usual = grid.usual_len(sample.clone());
        let mut names: Vec<&str> = match top.header {
            Some(row) => grid.cells(row).collect(),
            None if grid.dialect.comment.len() == usual && options.header.is_none() => {
                grid.dialect.comment.iter().map(String::as_str).collect()
            }
            None => Vec::new(),
        };
        let has_header = !names.is_empty();
        if has_header && names.len() + 1 == usual && has_row_names(grid, sample) {
            names.insert(0, "");
        }
        if grid.dialect.workbook {
            let widest = (top.start..grid.rows()).map(|row| grid.len(row)).max().unwrap_or(0);
            names.resize(names.len().max(widest), "");
        } else if !has_header {
            names.resize(usual, "");
        }

        let end = match options.skip_footer {
            Some(rows) => grid.rows().saturating_sub(rows),
            None => footer::start(grid, top.start..grid.rows(), names.len()),
        };
        let body = top.start..end;
        let mut in_use: Vec<bool> = names.iter().map(|name| !name.is_empty()).collect();
        for row in body.clone().take_while(|_| names.contains(&"")) {
            in_use.iter_mut().zip(grid.cells(row)).for_each(|(used, cell)| *used |= !cell.is_empty());
        }
        let heading = |position: usize| Heading { name: names[position].to_owned(), position };
        let columns: Vec<Heading> =
            (0..names.len()).filter(|&position| in_use[position]).map(heading).collect();
        let (Some(first), Some(last), false) = (columns.first(), columns.last(), body.is_empty()) else {
            return Err(TableError::new("has no rows of data below its header"));
        };
        if !grid.dialect.workbook {
            check_lengths(grid, body.clone(), last.position + 1..names.len() + 1)?;
        }

        let mut warnings = grid.dialect.warnings.clone();
        warnings.extend(skipped(grid, &top.maybe_data, "above", "--skip-lines and --header"));
        if options.skip_footer.is_none() {
            warnings.extend(skipped(grid, &(end..grid.rows()).collect::<Vec<_>>(), "below", "--skip-footer"));
            warnings.extend(footer::subtotals(grid, body.clone(), first.position));
        }
        Ok(Self { columns, has_header, body, warnings })
    }
}

/// Whether the rows begin with R's row names, which the header leaves out: words or rising numbers.
fn has_row_names(grid: &Grid, rows: Range<usize>) -> bool {
    let firsts: Vec<&str> = rows.clone().map(|row| grid.cell(row, 0)).collect();
    let rising = |pair: &[&str]| plain(pair[0]).zip(plain(pair[1])).is_some_and(|(a, b)| a < b);
    let counts =
        firsts.first().is_some_and(|first| matches!(*first, "0" | "1")) && firsts.windows(2).all(rising);
    let is_name = |(at, first): (usize, &&str)| !is_number(first) && !firsts[..at].contains(first);
    // With commas, the extra cell is as likely to be the rest of a number.
    let named = grid.dialect.delimiter != Delimiter::Mark(b',') && firsts.iter().enumerate().all(is_name);
    !grid.dialect.workbook
        && (counts || named)
        && rows.clone().any(|row| grid.used(row) == grid.usual_len(rows.clone()))
}

/// Refuses a row with too few or too many cells, since its values may be in the wrong columns.
fn check_lengths(grid: &Grid, mut rows: Range<usize>, allowed: Range<usize>) -> Result<()> {
    let is_short = |row| grid.len(row) < allowed.start;
    let is_long = |row| grid.len(row) >= allowed.end && grid.used(row) >= allowed.end;
    let Some(row) = rows.find(|&row| is_short(row) || is_long(row)) else { return Ok(()) };
    let advice = if is_short(row) {
        "write NA for a missing value, or delete the line"
    } else {
        "put quotes round a cell that holds the delimiter"
    };
    let problem = format!(
        "has {} where the table has {}; {advice}, or set --delimiter or --skip-lines",
        counted(grid.len(row), "cell"),
        counted(allowed.start, "column")
    );
    Err(TableError::new(problem).on_line(grid.line(row)))
}

fn skipped(grid: &Grid, rows: &[usize], side: &str, flags: &str) -> Option<Warning> {
    (!rows.is_empty()).then(|| {
        let starts = some_of(rows.iter().map(|&row| quoted(grid.filled(row).next().unwrap_or_default())));
        let message = format!(
            "Skipped {} {side} the data, starting {starts}. If that is wrong, set {flags}.",
            counted(rows.len(), "line")
        );
        Warning::new(WarningCode::LinesSkipped, message)
    })
}
