//! Reading and counting a file's bytes.

use std::io::Read;

use crate::error::{Result, TableError};
use crate::limits::{LINE_BYTES, LINES, check, check_bytes};

/// How a zip archive, and so a workbook, begins.
pub(crate) const ZIP: &[u8] = b"PK\x03\x04";

pub(crate) fn occurrences(bytes: &[u8], wanted: u8) -> usize {
    memchr::memchr_iter(wanted, bytes).count()
}

/// Reads to the end, a block at a time, so that an endless stream is refused as soon as it can be.
pub(crate) fn read_within_limits(mut reader: impl Read, size: u64) -> Result<Vec<u8>> {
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
        if bytes.starts_with(ZIP) {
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

/// How many lines end in `text`, with LF, CRLF or CR.
pub(crate) fn line_ends(text: &[u8]) -> usize {
    let feeds = occurrences(text, b'\n');
    match occurrences(text, b'\r') {
        0 => feeds,
        1 if text.ends_with(b"\r\n") => feeds,
        returns => feeds + returns - text.windows(2).filter(|pair| pair == b"\r\n").count(),
    }
}
