//! Entry points for the targets in `fuzz/`. Each takes any bytes, and panics only on a fault.

/// Reads the bytes as a file and takes every kind of data from it.
pub fn table(bytes: &[u8]) {
    crate::table::exercise::file(bytes);
}

/// Does the same with the bytes as the cells of a workbook's sheet.
pub fn sheet(bytes: &[u8]) {
    crate::table::exercise::sheet(bytes);
}
