//! Splitting text into lines and cells at a known delimiter.

use std::borrow::Cow;

use super::bytes::{line_ends, occurrences};
use crate::error::{Result, TableError};
use crate::grid::Grid;
use crate::limits;
use crate::options::Delimiter;

/// The first line, without its end, and the text after it.
pub(super) fn first_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
    (line, rest.strip_prefix("\r\n").or(rest.get(1..)).unwrap_or_default())
}

fn byte(delimiter: Delimiter) -> u8 {
    match delimiter {
        // UTF-8 never holds this byte.
        Delimiter::None => 0xff,
        Delimiter::Spaces => b' ',
        Delimiter::Mark(mark) => mark,
    }
}

/// Drops the spaces before an opening quote and refuses a quote that is left open. The csv crate
/// would take the first as text, and let the second swallow the lines that follow.
pub(super) fn tidy_quotes(text: &str, delimiter: Delimiter, line: usize) -> Result<Cow<'_, str>> {
    let mark = byte(delimiter);
    let is_padding = |c: char| matches!(c, ' ' | '\t') && c as u8 != mark;
    let is_edge = |next: Option<u8>| next.is_none_or(|next| [mark, b'\n', b'\r'].contains(&next));
    let (mut tidy, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(open) = text[at..].find('"').map(|found| at + found) {
        at = open + 1;
        let before = text[..open].trim_end_matches(is_padding);
        if !is_edge(before.bytes().next_back()) {
            continue;
        }
        if before.len() < open {
            tidy.push_str(&before[copied..]);
            copied = open;
        }
        let unclosed = || {
            TableError::new("a quote opens here and is not closed; close it or remove it")
                .on_line(line + line_ends(before.as_bytes()))
        };
        loop {
            at += text[at..].find('"').ok_or_else(unclosed)? + 1;
            if !text[at..].starts_with('"') {
                break;
            }
            at += 1;
        }
        let ends_cell = is_edge(text[at..].trim_start_matches(is_padding).bytes().next());
        if !ends_cell && text[open..at].contains(['\n', '\r']) {
            return Err(unclosed());
        }
    }
    Ok(if copied == 0 { text.into() } else { (tidy + &text[copied..]).into() })
}

/// Splits `text`, which starts on `line`, into cells.
pub(super) fn split(text: &str, delimiter: Delimiter, mut line: usize) -> Result<Grid> {
    let (bytes, mark) = (text.as_bytes(), byte(delimiter));
    let spaced = delimiter == Delimiter::Spaces;
    if !spaced {
        limits::check(occurrences(bytes, mark), limits::CELLS, "cells")?;
    }
    let mut grid = Grid::default();
    grid.dialect.delimiter = delimiter;

    // Lines with no quote need no parser, and nearly all files of numbers have none below the header.
    let quoted = text.rfind('"').map_or(0, |last| text.len() - first_line(&text[last..]).1.len());
    if quoted > 0 {
        split_quoted(&bytes[..quoted], mark, line, &mut grid)?;
        line += line_ends(&bytes[..quoted]);
    }
    let (mut cells, mut start) = (Vec::new(), quoted);
    for at in memchr::memchr3_iter(mark, b'\n', b'\r', &bytes[quoted..]).map(|found| quoted + found) {
        let next = bytes[at];
        if !spaced || start < at {
            cells.push(&text[start..at]);
        }
        start = at + 1;
        if next != mark {
            grid.push(line, cells.iter().copied())?;
            cells.clear();
            line += usize::from(next == b'\n' || bytes.get(start) != Some(&b'\n'));
        }
    }
    cells.extend(Some(&text[start..]).filter(|cell| !spaced || !cell.is_empty()));
    grid.push(line, cells.iter().copied())?;
    Ok(grid)
}

fn split_quoted(bytes: &[u8], mark: u8, mut line: usize, grid: &mut Grid) -> Result<()> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(bytes);
    let (mut record, mut counted) = (csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).map_err(|error| TableError::new(error.to_string()))? {
        // The reader's own count misses blank lines and those that end in CR.
        let after_last = record.position().map_or(counted, |position| position.byte() as usize);
        let start =
            after_last + bytes[after_last..].iter().take_while(|b| matches!(b, b'\n' | b'\r')).count();
        line += line_ends(&bytes[counted..start]);
        counted = start;
        if record.len() == 1 && record[0].is_empty() {
            grid.dialect.quoted_blanks.push(line);
        }
        grid.push(line, record.iter().filter(|cell| mark != b' ' || !cell.is_empty()))?;
    }
    Ok(())
}
