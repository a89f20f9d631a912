//! From one sheet to a grid.

use std::fmt::Display;

use calamine::{Data, DataRef, ExcelDateTime, Reader, Xlsx};

use super::archive::{Bytes, damaged};
use crate::error::Result;
use crate::grid::{Format, Grid, TypedRow, Unreadable};
use crate::time::{self, Nanos};

const NEVER_CALCULATED: &str =
    "is a formula that was never calculated; open the workbook in a spreadsheet, recalculate it and save it";

/// At most `most` rows of an .xlsx sheet, a cell at a time, so that a far-off cell costs no memory.
///
/// A `stale` workbook comes from a library that may have written 0 as the value of every formula.
pub(super) fn streamed(
    book: &mut Xlsx<Bytes<'_>>,
    name: &str,
    skip: usize,
    most: usize,
    stale: bool,
) -> Result<Grid> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let (mut sheet, mut zeros, mut only_zeros) = (Sheet::new(skip), Vec::new(), stale);
    while sheet.grid.rows() < most {
        let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? else { break };
        let place = (cell.pos.0 as usize, cell.pos.1 as usize);
        match cell.value {
            _ if cell.formula.is_none() => {}
            DataRef::Empty => sheet.never_calculated(place),
            DataRef::Float(0.0) if only_zeros => zeros.push(place),
            DataRef::DateTime(time) if only_zeros && time.as_f64() == 0.0 => zeros.push(place),
            _ => only_zeros = false,
        }
        sheet.add(place, &cell.value.into())?;
    }
    zeros.into_iter().filter(|_| only_zeros).for_each(|place| sheet.never_calculated(place));
    sheet.finish()
}

/// At most `most` rows of an .xls or .ods sheet, which the library holds whole.
pub(super) fn whole<'a, Book>(book: &mut Book, name: &str, skip: usize, most: usize) -> Result<Grid>
where
    Book: Reader<Bytes<'a>, Error: Display>,
{
    let values = book.worksheet_range(name).map_err(damaged)?;
    let mut sheet = Sheet::new(skip);
    let (top, left) = values.start().unwrap_or_default();
    for (row, column, value) in values.used_cells() {
        if sheet.grid.rows() >= most {
            break;
        }
        sheet.add((top as usize + row, left as usize + column), value)?;
    }
    // Here a formula with no value looks like one that gives "", so only a sheet of them is sure.
    let formulas = book.worksheet_formula(name).map_err(damaged)?;
    let (top, left) = formulas.start().unwrap_or_default();
    let places = || formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32));
    if places().all(|place| values.get_value(place).is_none_or(|value| value.to_string().is_empty())) {
        places().for_each(|(row, column)| sheet.never_calculated((row as usize, column as usize)));
    }
    sheet.finish()
}

/// Gathers cells, which come row by row, into a grid.
struct Sheet {
    grid: Grid,
    skip: usize,
    /// The row being filled, from 0.
    index: usize,
    row: TypedRow,
}

impl Sheet {
    fn new(skip: usize) -> Self {
        let mut grid = Grid::default();
        grid.dialect.format = Format::Workbook;
        Self { grid, skip, index: 0, row: TypedRow::default() }
    }

    fn add(&mut self, (index, at): (usize, usize), value: &Data) -> Result<()> {
        if index < self.skip || *value == Data::Empty {
            return Ok(());
        }
        if (index, at) < (self.index, self.row.len()) {
            return Err(damaged("its cells are out of order"));
        }
        if index > self.index {
            self.grid.push_typed(self.index + 1, &mut self.row)?;
            self.index = index;
        }
        match value {
            Data::Int(number) => self.row.number(at, number),
            Data::Float(number) => self.row.number(at, number),
            Data::Bool(truth) => self.row.truth(at, *truth),
            Data::DateTime(time) => self.row.text(at, time_text(time)),
            Data::DateTimeIso(text) => {
                self.row.text(at, text.trim_end_matches("T00:00:00").replace('T', " "))
            }
            other => self.row.text(at, other),
        }
    }

    fn never_calculated(&mut self, (index, position): (usize, usize)) {
        self.grid.dialect.unreadable.push(Unreadable {
            line: index + 1,
            position,
            problem: NEVER_CALCULATED,
        });
    }

    fn finish(mut self) -> Result<Grid> {
        self.grid.push_typed(self.index + 1, &mut self.row)?;
        Ok(self.grid)
    }
}

/// A workbook's time, which is a number of days, to the millisecond.
fn time_text(time: &ExcelDateTime) -> String {
    /// Up to the end of 9999. A date in the first two months of 1900 is a duration of over a day.
    const CALENDAR: std::ops::Range<f64> = 61.0..2_958_466.0;
    let milliseconds = (time.as_f64() * 86_400_000.0).round() as i64;
    let nanos = Nanos::from(milliseconds) * 1_000_000;
    if !(time.is_datetime() && CALENDAR.contains(&time.as_f64())) {
        return time::duration_text(nanos);
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    let date = format!("{year}-{month:02}-{day:02}");
    match (hour, minute, second, milli) {
        (0, 0, 0, 0) => date,
        (.., 0) => format!("{date} {hour:02}:{minute:02}:{second:02}"),
        _ => format!("{date} {hour:02}:{minute:02}:{second:02}.{milli:03}"),
    }
}
