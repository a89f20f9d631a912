//! From delimited text to a grid.

use super::sniff;
use super::split::{first_line, split, tidy_quotes};
use crate::error::{Result, TableError};
use crate::grid::{Grid, trim};
use crate::options::{Delimiter, ReadOptions};

const FENCE: &str = "```";

/// What the lines above the rows said, and the text after them.
pub(super) struct Preamble<'a> {
    pub(super) rest: &'a str,
    /// The line that `rest` starts on.
    pub(super) line: usize,
    declared: Option<Delimiter>,
    comment: &'a str,
}

/// Passes over skipped lines, comments, a `sep=` line and Markdown's fences.
pub(super) fn preamble<'a>(mut rest: &'a str, options: &ReadOptions) -> Preamble<'a> {
    let (mut line, mut declared, mut comment) = (1, None, "");
    while !rest.is_empty() {
        let (first, after) = first_line(rest);
        if line > options.skip_lines.unwrap_or(0) {
            if let Some(delimiter) = declared_delimiter(first) {
                declared = Some(delimiter);
            } else if is_comment(first) {
                comment = first.trim_start_matches(['#', ' ']);
            } else if !trim(first).is_empty() && !first.starts_with(FENCE) {
                break;
            }
        }
        (rest, line) = (after, line + 1);
    }
    let rest = rest.trim_end().strip_suffix(FENCE).unwrap_or(rest);
    Preamble { rest, line, declared, comment }
}

pub(super) fn read(preamble: &Preamble<'_>, options: &ReadOptions) -> Result<Grid> {
    let &Preamble { rest, line, declared, comment } = preamble;
    options.delimiter.map(Delimiter::checked).transpose().map_err(TableError::new)?;
    let (delimiter, maybe_one_column) = match options.delimiter.or(declared) {
        Some(delimiter) => (delimiter, false),
        None => sniff::delimiter(rest, line, options)?,
    };
    let mut grid = split(&tidy_quotes(rest, delimiter, line)?, delimiter, line)?;
    grid.dialect.maybe_one_column = maybe_one_column;
    if !comment.is_empty() && !comment.contains(':') {
        let names = split(comment, delimiter, 1)?;
        grid.dialect.comment = (0..names.rows()).flat_map(|row| names.cells(row)).map(Into::into).collect();
    }
    Ok(grid)
}

/// The delimiter of Excel's `sep=;` line.
fn declared_delimiter(line: &str) -> Option<Delimiter> {
    let (key, rest) = line.trim_start_matches('"').split_at_checked(4)?;
    let mark = rest.get(..1).filter(|_| key.eq_ignore_ascii_case("sep="))?;
    mark.parse().ok()
}

/// `#`, `# of calls` and `#N/A` are cells, not comments.
fn is_comment(line: &str) -> bool {
    (line.starts_with("# ") && !line.starts_with("# of ") && !line.starts_with("# ,"))
        || line.starts_with("##")
}
