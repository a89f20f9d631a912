//! Working out the delimiter.

use crate::grid::Grid;
use crate::number::is_number;
use crate::options::{Delimiter, ReadOptions};
use crate::split::{first_line, split, tidy_quotes};

/// How well a delimiter suits the first lines.
struct Candidate {
    grid: Grid,
    /// The bytes in cells that are numbers. A wrong delimiter cuts numbers up or leaves them joined.
    numeric: usize,
    /// The rows with more than one cell.
    split_rows: usize,
}

/// The delimiter, and whether each line would also do as one number.
pub(crate) fn delimiter(text: &str, options: &ReadOptions) -> (Delimiter, bool) {
    let sample = sample(text);
    let marks = b",|;\t".iter().filter(|mark| sample.as_bytes().contains(mark));
    let marked = marks.filter_map(|&mark| candidate(sample, Delimiter::Mark(mark)));
    let marked = marked.max_by_key(|candidate| (candidate.numeric, candidate.split_rows));
    let spaced =
        sample.contains(' ').then(|| candidate(sample, Delimiter::Spaces)).flatten().filter(|spaced| {
            let beats =
                |other: &Candidate| spaced.numeric > other.numeric && spaced.split_rows >= other.split_rows;
            spaced.numeric > 0
                && marked.as_ref().is_none_or(beats)
                && !is_column_with_units(&spaced.grid, sample)
        });
    match spaced.or(marked) {
        Some(Candidate { grid, .. }) => one_column_or(&grid, sample, options),
        None => (Delimiter::None, false),
    }
}

/// The first hundred lines with something on them, or fewer if they are very long.
fn sample(text: &str) -> &str {
    let (mut rest, mut lines) = (text, 0);
    while !rest.is_empty() && lines < 100 && (lines < 10 || text.len() - rest.len() < 1 << 18) {
        let (line, after) = first_line(rest);
        (rest, lines) = (after, lines + usize::from(line.contains(char::is_alphanumeric)));
        if text.len() - rest.len() > 1 << 24 {
            break;
        }
    }
    &text[..text.len() - rest.len()]
}

fn candidate(sample: &str, delimiter: Delimiter) -> Option<Candidate> {
    // The sample may end inside a quote.
    let tidy = tidy_quotes(sample, delimiter, 1).unwrap_or(sample.into());
    let Ok(grid) = split(&tidy, delimiter, 1) else {
        // It splits the lines past a limit, which reading the whole file will report.
        let mut grid = Grid::default();
        grid.dialect.delimiter = delimiter;
        return Some(Candidate { grid, numeric: usize::MAX, split_rows: usize::MAX });
    };
    let split_rows = (0..grid.rows()).filter(|&row| grid.len(row) > 1).count();
    let cells = (0..grid.rows()).flat_map(|row| grid.cells(row));
    let numeric = cells.filter(|cell| is_number(cell)).map(str::len).sum();
    (2 * split_rows > grid.rows()).then_some(Candidate { grid, numeric, split_rows })
}

/// Whether this is one name above cells such as `12 kg`, and not R's quoted row names.
fn is_column_with_units(grid: &Grid, sample: &str) -> bool {
    let has_word = |row| grid.cells(row).any(|cell| !is_number(cell));
    grid.rows() > 1
        && grid.len(0) == 1
        && grid.cells(1).any(is_number)
        && grid.usual_len(0..grid.rows()) == 2
        && has_word(1)
        && !sample.contains('"')
}

/// Commas and spaces are also written inside numbers, so `grid` may be one column cut in two.
fn one_column_or(grid: &Grid, sample: &str, options: &ReadOptions) -> (Delimiter, bool) {
    let delimiter = grid.dialect.delimiter;
    let (mut rest, mut next) = (sample, 1);
    let text_of = |row| {
        let mut text = "";
        while next <= grid.line(row) {
            ((text, rest), next) = (first_line(rest), next + 1);
        }
        text.trim().trim_matches('"')
    };
    let lines: Vec<&str> = (0..grid.rows()).map(text_of).collect();
    let Some(start) = lines.iter().position(|line| is_number(line)) else { return (delimiter, false) };
    let body = &lines[start..];
    let numbers = body.iter().filter(|line| is_number(line) || options.is_missing(line)).count();
    let width = grid.usual_len(0..grid.rows());
    if !matches!(delimiter, Delimiter::Spaces | Delimiter::Mark(b','))
        || 10 * numbers < 8 * body.len()
        || 2 * body.len() < start
    {
        return (delimiter, false);
    }
    let has_header = start > 0 && (grid.len(start - 1) > 1 || !options.is_missing(grid.cell(start - 1, 0)));
    let is_fragment = |cell: &str| {
        let zero_led = cell.len() > 1 && cell.starts_with('0') && !cell.starts_with("0.");
        zero_led || !is_number(cell) && !options.is_missing(cell)
    };
    let cuts_numbers =
        (start..grid.rows()).any(|row| grid.len(row) != width || grid.cells(row).skip(1).any(is_fragment));
    let only_splits_off_signs =
        (start..grid.rows()).all(|row| grid.cells(row).any(|cell| cell.chars().all(|c| !c.is_numeric())));
    let one_column = match (has_header, delimiter) {
        (true, Delimiter::Mark(_)) => grid.len(start - 1) < width.max(2) && !counts_rows(grid, start),
        (true, _) => only_splits_off_signs || cuts_numbers || grid.len(start - 1) != width,
        (false, _) => only_splits_off_signs || cuts_numbers || options.decimal.is_some(),
    };
    if one_column {
        (Delimiter::None, false)
    } else {
        (delimiter, (!has_header || delimiter == Delimiter::Spaces) && !counts_rows(grid, start))
    }
}

/// Whether the first cells count from 0 or 1 for too long to be the whole parts of measurements.
fn counts_rows(grid: &Grid, start: usize) -> bool {
    let from = |first| {
        (start..grid.rows()).zip(first..).all(|(row, n)| grid.cell(row, 0).parse() == Ok::<u32, _>(n))
    };
    grid.rows() >= start + 10 && (from(0) || from(1))
}
