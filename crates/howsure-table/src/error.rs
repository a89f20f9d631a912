//! Why a file cannot be used.

use std::{fmt, io};

pub(crate) use howsure_core::text::counted;
use howsure_core::text::{list, printable};

pub(crate) type Result<T> = std::result::Result<T, TableError>;

/// How messages speak of a file.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileName {
    pub(crate) name: String,
    /// It has rows and no lines, as a Parquet file does.
    pub(crate) has_rows: bool,
}

impl FileName {
    pub(crate) fn new(name: &str) -> Self {
        Self { name: name.to_owned(), has_rows: false }
    }
}

/// What is wrong with a file, where, and the way out, on one line that is safe to print.
///
/// A way out is named as the `howsure` command's flag: `--skip-lines` is
/// [`ReadOptions::skip_lines`](crate::ReadOptions::skip_lines).
#[derive(Clone, Debug)]
pub struct TableError {
    file: FileName,
    line: Option<usize>,
    column: Option<String>,
    problem: String,
    out_of_memory: bool,
}

impl TableError {
    pub(crate) fn new(problem: impl Into<String>) -> Self {
        Self {
            file: FileName::default(),
            line: None,
            column: None,
            problem: problem.into(),
            out_of_memory: false,
        }
    }

    /// Whether the file may be sound, and there was not the memory to read it.
    pub fn is_out_of_memory(&self) -> bool {
        self.out_of_memory
    }

    pub(crate) fn out_of_memory() -> Self {
        Self {
            out_of_memory: true,
            ..Self::new("out of memory; use a part of the data, or allow more memory")
        }
    }

    pub(crate) fn unreadable(error: &io::Error) -> Self {
        Self::new(match error.kind() {
            io::ErrorKind::NotFound => "no such file; check the path".to_owned(),
            io::ErrorKind::OutOfMemory => return Self::out_of_memory(),
            io::ErrorKind::IsADirectory => "is a folder; name a file in it".to_owned(),
            _ => format!("cannot be read: {error}"),
        })
    }

    pub(crate) fn in_file(self, file: &FileName) -> Self {
        Self { file: file.clone(), ..self }
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn in_column(self, column: &str) -> Self {
        Self { column: Some(shortened(column)), ..self }
    }

    /// Adds another way out.
    pub(crate) fn or(self, advice: &str) -> Self {
        Self { problem: format!("{}; {advice}", self.problem), ..self }
    }
}

impl fmt::Display for TableError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = if self.file.has_rows { "row" } else { "line" };
        let line = self.line.map(|line| format!(", {noun} {line}")).unwrap_or_default();
        let column = self.column.as_ref().map(|column| format!(", column {column}")).unwrap_or_default();
        f.write_str(&printable(&format!("{}{line}{column}: {}", self.file.name, self.problem)))
    }
}

impl std::error::Error for TableError {}

/// As much of a user's text as belongs in a message.
pub(crate) fn shortened(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// The first dozen items in words, and a count of the rest.
pub(crate) fn some_of(items: impl IntoIterator<Item = String>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(12).map(|item| shortened(&item)).collect();
    shown.extend(Some(items.count()).filter(|&rest| rest > 0).map(|rest| format!("{rest} more")));
    list(&shown)
}
