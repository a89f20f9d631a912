//! From delimited text to a grid.

use crate::error::{Result, TableError};
use crate::grid::{Grid, trim};
use crate::options::{Delimiter, ReadOptions};
use crate::sniff;
use crate::split::{first_line, split, tidy_quotes};

const FENCE: &str = "```";

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Grid> {
    options.delimiter.map(Delimiter::checked).transpose().map_err(TableError::new)?;
    let mut rest = text.trim_start_matches('\u{feff}');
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
    if ["{\"", "[{", "{\n", "[\n", "{\r", "[\r", "<?xml", "<!", "<html"].iter().any(|s| rest.starts_with(s)) {
        return Err(TableError::new("looks like JSON, XML or HTML; save the table as CSV"));
    }

    let (delimiter, maybe_one_column) = match options.delimiter.or(declared) {
        Some(delimiter) => (delimiter, false),
        None => sniff::delimiter(rest, options),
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
