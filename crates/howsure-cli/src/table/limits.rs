//! How much a file may hold. `docs/files.md` states the same figures.

use std::io::Read;

use super::error::{Result, TableError};
use super::workbook;

/// The bytes of a file, and of a workbook once unpacked. Even as UTF-8, offsets then fit a `u32`.
pub(super) const BYTES: usize = 1 << 30;
pub(super) const LINE_BYTES: usize = 16 << 20;
pub(super) const LINES: usize = 20_000_000;
pub(super) const COLUMNS: usize = 50_000;
/// The cells of a file, and of the features once categories have become columns.
pub(super) const CELLS: usize = 200_000_000;
/// The categories of a feature, and the classes of a target.
pub(super) const CATEGORIES: usize = 1_000;

/// Refuses a `count` of `things` past `limit`.
pub(super) fn check(count: usize, limit: usize, things: &str) -> Result<()> {
    if count <= limit {
        return Ok(());
    }
    Err(TableError::new(format!("is past the limit of {limit} {things}; use a part of the data")))
}

pub(super) fn check_bytes(count: u64, things: &str) -> Result<()> {
    check(usize::try_from(count).unwrap_or(usize::MAX), BYTES, things)
}

pub(super) fn occurrences(bytes: &[u8], wanted: u8) -> usize {
    memchr::memchr_iter(wanted, bytes).count()
}

/// Reads to the end, a block at a time, so that an endless stream is refused as soon as it can be.
pub(super) fn read_within(mut reader: impl Read, size: u64) -> Result<Vec<u8>> {
    const BLOCK: u64 = 1 << 20;
    check_bytes(size, "bytes (1 GiB)")?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    let (mut feeds, mut returns, mut open_line) = (0, 0, 0);
    loop {
        let start = bytes.len();
        let read = reader.by_ref().take(BLOCK).read_to_end(&mut bytes);
        if read.map_err(|error| TableError::unreadable(&error))? == 0 {
            return Ok(bytes);
        }
        check_bytes(bytes.len() as u64, "bytes (1 GiB)")?;
        if bytes.starts_with(workbook::SIGNATURE) {
            continue;
        }
        let block = &bytes[start..];
        feeds += occurrences(block, b'\n');
        returns += occurrences(block, b'\r');
        check(feeds.max(returns), LINES, "lines")?;
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        open_line += block.iter().position(ends_line).unwrap_or(block.len());
        check(open_line, LINE_BYTES, "bytes (16 MiB) on one line")?;
        open_line = block.iter().rev().position(ends_line).unwrap_or(open_line);
    }
}
