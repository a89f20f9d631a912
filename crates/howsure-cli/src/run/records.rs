//! Reading the tables that are not data: scenarios and results.

use std::path::Path;

use howsure_table::{ReadOptions, Records, TableError};

use super::{Run, note};
use crate::error::Result;

/// What `take` makes of the table at `path`, after a note for each doubt from reading it.
///
/// If there is an `--input`, the `options` are meant for that, and this file may have another form. Only
/// the sheet is then tried first, and the rest if the file cannot be read without them.
pub(super) fn read<T>(
    path: &Path,
    (options, flags): (ReadOptions, &Run),
    take: impl Fn(Records) -> Result<T, TableError>,
) -> Result<T> {
    let read = |options: &ReadOptions| {
        let table = Records::read(path, options)?;
        let warnings = table.warnings().to_vec();
        take(table).inspect(|_| warnings.iter().for_each(|warning| note(&warning.message)))
    };
    // A pipe can be read only once.
    if !path.is_file() {
        return Ok(read(&options)?);
    }
    let mut plain = ReadOptions::default();
    (plain.missing, plain.percent) = (options.missing.clone(), options.percent);
    let mut with_sheet = plain.clone();
    with_sheet.sheet.clone_from(&options.sheet);
    let (first, others) =
        if flags.inputs.is_empty() { (options, [with_sheet, plain]) } else { (with_sheet, [plain, options]) };
    Ok(read(&first).or_else(|error| others.iter().find_map(|options| read(options).ok()).ok_or(error))?)
}
