//! Totals and notes below a table's rows.

use std::ops::Range;

use howsure_core::{Warning, WarningCode};

use crate::error::counted;
use crate::grid::Grid;
use crate::number::is_number;

const TOTALS: [&str; 9] =
    ["total", "totals", "subtotal", "grand total", "sum", "summe", "gesamt", "totaal", "totale"];
const SUMMARIES: &str = "mean average avg median mode min minimum max maximum range count n overall sd std stdev \
                         stddev standarddeviation var variance se sem stderr standarderror";

fn is_total(cell: &str) -> bool {
    let cell = cell.trim_end_matches(':');
    cell.starts_with(char::is_alphabetic) && TOTALS.iter().any(|label| label.eq_ignore_ascii_case(cell))
}

/// Whether `cell` names a summary, however it is spaced or abbreviated with dots.
fn is_summary(cell: &str) -> bool {
    let letters = cell.replace([' ', '.', '_', ':'], "");
    SUMMARIES.split(' ').any(|label| label.eq_ignore_ascii_case(&letters))
}

/// Where the data end among `rows`, which have `width` cells.
pub(crate) fn start(grid: &Grid, rows: Range<usize>, width: usize) -> usize {
    let is_footer = |&row: &usize| {
        let Some((position, first)) = grid.cells(row).enumerate().find(|(_, cell)| !cell.is_empty()) else {
            return false;
        };
        let is_unique =
            || (rows.start..row).all(|above| !grid.cell(above, position).eq_ignore_ascii_case(first));
        if grid.filled(row).count() > 1 && (is_total(first) || is_summary(first)) {
            // N may as well be the last of the labels A to N.
            let among_letters = first.len() == 1 && grid.cell(row - 1, position).len() == 1;
            return !among_letters && is_unique();
        }
        let is_note =
            first.starts_with("# ") || first.contains(": ") || grid.follows_gap(row) && first.contains(' ');
        let is_short = grid.len(row) < width && !grid.dialect.workbook || width > 1 && first.contains(' ');
        grid.filled(row).count() == 1 && !is_number(first) && (is_note || is_short)
    };
    rows.end - rows.clone().skip(1).rev().take(20).take_while(is_footer).count()
}

/// A warning if a few of `rows` are labelled as totals. Many would be a category of that name.
pub(crate) fn subtotals(grid: &Grid, rows: Range<usize>, position: usize) -> Option<Warning> {
    let count = rows.clone().filter(|&row| is_total(grid.cell(row, position))).count();
    (count > 0 && 4 * count <= rows.len()).then(|| {
        let message = format!(
            "Did not skip {} labelled as a total inside the table. A sum of other rows distorts the result: \
             delete it, or pass --skip-footer 0 if it is data.",
            counted(count, "row")
        );
        Warning::new(WarningCode::LinesSkipped, message)
    })
}

/// Whether the last value is the sum of the others, and too large to be so by chance.
pub(crate) fn ends_in_sum(values: &[f64]) -> bool {
    let Some((&last, above)) = values.split_last() else { return false };
    let present = || above.iter().filter(|value| value.abs() > 0.0);
    (last.abs() >= 30.0 || last.fract() != 0.0)
        && present().all(|value| 2.0 * value.abs() < last.abs())
        && present().count() >= 5
        && (present().sum::<f64>() - last).abs() <= 1e-9 * last.abs()
}
