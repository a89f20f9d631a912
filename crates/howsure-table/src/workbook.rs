//! From an .xlsx workbook to a grid.

use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use howsure_core::{Warning, WarningCode};

use crate::error::{Result, TableError, quoted, some_of};
use crate::grid::Grid;
use crate::options::ReadOptions;
use crate::{limits, number};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(crate) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Grid> {
    check_unpacked_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets: Vec<_> =
        sheets.map(|sheet| (sheet.name.clone(), sheet.visible == SheetVisible::Visible)).collect();
    let names = || sheets.iter().map(|(name, _)| name);
    let skip = options.skip_lines.unwrap_or(0);

    if let Some(wanted) = &options.sheet {
        let by_name = names().find(|name| name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let by_number = || names().nth(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let name = by_name.or_else(by_number).ok_or_else(|| {
            TableError::new(format!(
                "no sheet {}; give --sheet one of {}",
                quoted(wanted),
                some_of(names().cloned())
            ))
        })?;
        return sheet(&mut book, name, skip, usize::MAX);
    }

    let visible: Vec<&String> = sheets.iter().filter(|(_, visible)| *visible).map(|(name, _)| name).collect();
    let mut with_data = Vec::new();
    for &name in visible.iter().filter(|_| visible.len() > 1) {
        let top = sheet(&mut book, name, skip, 50)?;
        if (0..top.rows()).filter(|&row| top.cells(row).any(number::is_number)).count() >= 3 {
            with_data.push(name);
        }
    }
    let name = with_data.first().or(visible.first()).ok_or_else(|| damaged("it has no visible sheet"))?;
    let mut grid = sheet(&mut book, name, skip, usize::MAX)?;
    if let [_, others @ ..] = &with_data[..]
        && !others.is_empty()
    {
        let others = some_of(others.iter().map(|other| quoted(other)));
        let message = format!("Read the sheet {} and skipped {others}. Choose with --sheet.", quoted(name));
        grid.dialect.warnings.push(Warning::new(WarningCode::LinesSkipped, message));
    }
    Ok(grid)
}

fn damaged(cause: impl Display) -> TableError {
    TableError::new(format!("is not an .xlsx workbook that can be read ({cause}); save it as .xlsx or CSV"))
}

/// Refuses a zip bomb: first by the sizes that the archive states, then by checking that they are true.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0u64;
    for index in 0..archive.len() {
        total = total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    limits::check_bytes(total, "bytes (1 GiB) when unpacked")?;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let stated = part.size();
        if io::copy(&mut part.take(stated + 1), &mut io::sink()).map_err(damaged)? > stated {
            return Err(damaged("a part is larger than it states"));
        }
    }
    Ok(())
}

/// At most `most` rows of a sheet, a cell at a time, so that a far-off cell costs no memory.
fn sheet(book: &mut Workbook<'_>, name: &str, skip: usize, most: usize) -> Result<Grid> {
    let mut reader = book.worksheet_cells_reader(name).map_err(damaged)?;
    let mut grid = Grid::default();
    grid.dialect.workbook = true;
    let (mut row, mut cells, mut used, mut bytes) = (0, Vec::<String>::new(), 0, 0);
    while grid.rows() < most {
        let Some(cell) = reader.next_cell().map_err(damaged)? else { break };
        let (at, position) = (cell.get_position().0 as usize, cell.get_position().1 as usize);
        if at < skip || *cell.get_value() == DataRef::Empty {
            continue;
        }
        if (at, position) < (row, used) {
            return Err(damaged("its cells are out of order"));
        }
        if at > row {
            grid.push(row + 1, cells[..used].iter().map(String::as_str))?;
            cells[..used].iter_mut().for_each(String::clear);
            (row, bytes) = (at, 0);
        }
        used = position + 1;
        limits::check(used, limits::COLUMNS, "columns")?;
        cells.resize(cells.len().max(used), String::new());
        write_cell(&mut cells[position], cell.get_value()).map_err(damaged)?;
        bytes += cells[position].len();
        limits::check(bytes, limits::LINE_BYTES, "bytes (16 MiB) on one line")?;
    }
    grid.push(row + 1, cells[..used].iter().map(String::as_str))?;
    Ok(grid)
}

fn write_cell(text: &mut String, value: &DataRef<'_>) -> std::fmt::Result {
    match value {
        DataRef::Empty => Ok(()),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => text.write_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::SharedString(words) => text.write_str(words),
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            text.write_str(words)
        }
        DataRef::Error(error) => write!(text, "{error}"),
        // Excel's calendar ends with the year 9999.
        DataRef::DateTime(time) if time.is_datetime() && (1.0..2_958_466.0).contains(&time.as_f64()) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            write!(text, "{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
        }
        DataRef::DateTime(time) => {
            let seconds = (time.as_f64() * 86_400.0).round() as i64;
            write!(text, "{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
    }
}
