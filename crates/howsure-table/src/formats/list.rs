//! A list of numbers as Python, NumPy, R or JSON prints it.

use super::bytes::line_ends;
use crate::error::{Result, TableError};
use crate::grid::{Format, Grid, TypedRow};
use crate::number::truth;

const OPENINGS: [(&str, &str); 6] =
    [("[", "]"), ("(", ")"), ("c(", ")"), ("array([", "])"), ("np.array([", "])"), ("numpy.array([", "])")];

/// One column with no header; nothing if `text`, which starts on `line`, is not such a list.
pub(super) fn read(text: &str, mut line: usize) -> Option<Result<Grid>> {
    let inside = between_brackets(without_assignment(text.trim()))?;
    // With both ", " and ",", some of the commas are inside numbers.
    let spaced = inside.match_indices(',').map(|(at, _)| inside[at + 1..].starts_with(char::is_whitespace));
    let has_commas = inside.contains(',');
    let mut spaced = spaced.take(inside.trim_end().trim_end_matches(',').matches(',').count());
    if spaced.next().is_some_and(|first| spaced.any(|other| other != first)) {
        return None;
    }
    let items = inside.split_inclusive(|c: char| if has_commas { c == ',' } else { c.is_whitespace() });

    let (mut grid, mut row) = (Grid::default(), TypedRow::default());
    grid.dialect.format = Format::List;
    for written in items {
        let item_line = line + line_ends(&written.as_bytes()[..written.len() - written.trim_start().len()]);
        line += line_ends(written.as_bytes());
        let set = match without_numpy_type(written.trim_end_matches(',').trim()) {
            "" => continue,
            "..." => {
                let problem = "is a list with values left out, where it has \"...\"; save all of it as CSV";
                return Some(Err(TableError::new(problem).on_line(item_line)));
            }
            "None" | "null" | "NA" => row.text(0, ""),
            item if item.parse::<f64>().is_ok() => row.number(0, item),
            item => row.truth(0, truth(item)?),
        };
        if let Err(error) = set.and_then(|()| grid.push_typed(item_line, &mut row)) {
            return Some(Err(error));
        }
    }
    // `(5)` is an accountant's negative number.
    (grid.rows() > 1).then_some(Ok(grid))
}

/// `text` without the `waits =` or `waits <-` at its start.
fn without_assignment(text: &str) -> &str {
    let after_name = text.trim_start_matches(|c: char| c.is_alphanumeric() || "_.".contains(c)).trim_start();
    after_name.strip_prefix('=').or(after_name.strip_prefix("<-")).map_or(text, str::trim_start)
}

fn between_brackets(text: &str) -> Option<&str> {
    OPENINGS.iter().find_map(|(opening, closing)| text.strip_prefix(opening)?.strip_suffix(closing))
}

/// NumPy 2 prints a number in a list as `np.float64(5.65)`.
fn without_numpy_type(item: &str) -> &str {
    let inner = || item.strip_prefix("np.")?.split_once('(')?.1.strip_suffix(')');
    inner().unwrap_or(item)
}
