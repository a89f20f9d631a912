//! Working out the delimiter.

use crate::error::{Result, TableError};
use crate::grid::Grid;
use crate::number::is_number;
use crate::options::{Decimal, Delimiter, ReadOptions};
use crate::time::is_time;
use std::collections::HashSet;

use super::split::{first_line, split, tidy_quotes};

/// How well a delimiter suits the first lines.
struct Candidate {
    grid: Grid,
    /// The bytes in cells that are numbers or times. A wrong delimiter cuts them up or leaves them joined.
    numeric: usize,
    /// The rows with more than one cell.
    split_rows: usize,
}

/// The delimiter of `text`, which starts on `line`, and whether each line would also do as one number.
pub(super) fn delimiter(text: &str, line: usize, options: &ReadOptions) -> Result<(Delimiter, bool)> {
    let sample = sample(text);
    let lines =
        sample.split(['\n', '\r']).map(|line| line.trim().trim_matches('"')).filter(|it| !it.is_empty());
    // A comma before the last digits may part a time from a count.
    let is_one_time = |line: &&str| is_time(line) && !line.trim_end_matches(char::is_numeric).ends_with(',');
    if 2 * lines.clone().filter(is_one_time).count() > lines.count() {
        return Ok((Delimiter::None, false));
    }
    let marks = b",|;\t".iter().filter(|mark| sample.as_bytes().contains(mark));
    let marked = marks.filter_map(|&mark| candidate(sample, Delimiter::Mark(mark)));
    let marked = marked.max_by_key(|candidate| (candidate.numeric, candidate.split_rows));
    let spaced = sample.contains(' ').then(|| candidate(sample, Delimiter::Spaces)).flatten();
    let spaced = spaced.filter(|spaced| {
        let beats =
            |other: &Candidate| spaced.numeric > other.numeric && spaced.split_rows >= other.split_rows;
        spaced.numeric > 0 && marked.as_ref().is_none_or(beats) && !is_column_with_units(&spaced.grid, sample)
    });
    let settle = |candidate: &Candidate| one_column_or(&candidate.grid, sample, options);
    Ok(match (spaced, marked) {
        (Some(spaced), Some(marked)) => match settle(&spaced) {
            (Delimiter::Spaces, _) if spaces_are_in_cells(&spaced.grid, &marked.grid, line, options)? => {
                settle(&marked)
            }
            settled => settled,
        },
        (Some(only), None) | (None, Some(only)) => settle(&only),
        (None, None) => (Delimiter::None, false),
    })
}

/// Whether a mark is the delimiter although spaces find more numbers, as they do in `Room 600,5`.
fn spaces_are_in_cells(spaced: &Grid, marked: &Grid, line: usize, options: &ReadOptions) -> Result<bool> {
    // A wrong delimiter leaves quotes inside the cells.
    let quotes =
        |grid: &Grid| (0..grid.rows()).flat_map(|row| grid.cells(row)).filter(|it| it.contains('"')).count();
    if quotes(marked) > quotes(spaced) {
        return Ok(false);
    }
    let (width, spaced_width) = (marked.usual_len(0..marked.rows()), spaced.usual_len(0..spaced.rows()));
    let lower = marked.rows() / 3..marked.rows();
    if 10 * lower.clone().filter(|&row| marked.len(row) == width).count() < 8 * lower.len() {
        return Ok(false);
    }
    if marked.dialect.delimiter != Delimiter::Mark(b',') {
        return Ok(true);
    }
    let mut rows: Vec<usize> = (0..spaced.rows()).filter(|&row| spaced.len(row) == spaced_width).collect();
    if let Some(&first) = rows.first().filter(|&&row| !spaced.cells(row).any(is_number)) {
        // A header has the commas only if they are delimiters.
        if spaced.cells(first).map(|cell| cell.matches(',').count()).sum::<usize>() + 1 == width {
            return Ok(true);
        }
        if !spaced.cells(first).any(|cell| cell.contains(',')) {
            return Ok(false);
        }
        rows.remove(0);
    }
    let is_header = |row| marked.len(row) == width && !marked.cells(row).any(is_number);
    let cells = || rows.iter().flat_map(|&row| spaced.cells(row));
    if cells().all(|cell| is_number(cell) || options.is_missing(cell)) {
        return Ok(false);
    }
    if (0..lower.start.max(1)).any(is_header) || cells().any(|cell| cell.contains(',') && !is_number(cell)) {
        return Ok(true);
    }
    // Each comma is between digits, and so may be a decimal comma.
    let pairs: Vec<(&str, &str)> = cells().filter_map(|cell| cell.rsplit_once(',')).collect();
    let differ_in_length = pairs.windows(2).any(|two| two[0].1.len() != two[1].1.len());
    let is_constant = |at| rows.iter().all(|&row| spaced.cell(row, at) == spaced.cell(rows[0], at));
    let wholes: HashSet<&str> = pairs.iter().map(|&(whole, _)| whole).collect();
    if let Some(decimal) = options.decimal {
        Ok(decimal == Decimal::Point && pairs.iter().any(|(_, after)| after.len() != 3))
    } else if pairs.iter().any(|(_, after)| after.len() > 1 && after.starts_with('0')) {
        Ok(false)
    } else if differ_in_length && pairs.iter().any(|(_, after)| after.ends_with('0'))
        || counts_rows(marked, 0)
        || is_constant(0) && wholes.len() == pairs.len()
    {
        Ok(true)
    } else if is_constant(spaced_width - 1) {
        // A unit, as in `12,5 kg`.
        Ok(false)
    } else {
        let problem = "is ambiguous: its comma could part two columns or be inside a number; pass --delimiter \
                       comma or --delimiter space";
        Err(TableError::new(problem).on_line(line + rows.first().map_or(0, |&row| spaced.line(row) - 1)))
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
    let numeric = cells.filter(|cell| is_number(cell) || is_time(cell)).map(str::len).sum();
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
    // In `Wait, minutes` above `5,65`, the comma may be the name's own.
    let comma_in_name = has_header && lines[start - 1].contains(", ");
    let one_column = match (has_header, delimiter) {
        (true, Delimiter::Mark(_))
            if comma_in_name && (cuts_numbers || options.decimal == Some(Decimal::Comma)) =>
        {
            !counts_rows(grid, start)
        }
        (true, Delimiter::Mark(_)) => grid.len(start - 1) < width.max(2) && !counts_rows(grid, start),
        (true, _) => only_splits_off_signs || cuts_numbers || grid.len(start - 1) != width,
        (false, _) => only_splits_off_signs || cuts_numbers || options.decimal.is_some(),
    };
    if one_column {
        (Delimiter::None, false)
    } else {
        (
            delimiter,
            (!has_header || comma_in_name || delimiter == Delimiter::Spaces) && !counts_rows(grid, start),
        )
    }
}

/// Whether the first cells count from 0 or 1 for too long to be the whole parts of measurements.
fn counts_rows(grid: &Grid, start: usize) -> bool {
    let from = |first| {
        (start..grid.rows()).zip(first..).all(|(row, n)| grid.cell(row, 0).parse() == Ok::<u32, _>(n))
    };
    grid.rows() >= start + 10 && (from(0) || from(1))
}
