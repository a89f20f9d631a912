//! From JSON Lines, with an object on each line, to a grid.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::split::first_line;
use crate::error::{Result, TableError};
use crate::grid::{Format, Grid, TypedRow, Unreadable};
use crate::limits;

pub(super) const ONE_DOCUMENT: &str =
    "looks like one JSON document; save it as JSON Lines, with an object on each line, or as CSV";

pub(super) fn is_object(text: &str) -> bool {
    text.strip_prefix('{').is_some_and(|rest| rest.trim_start_matches(' ').starts_with(['"', '}']))
}

/// The columns are the keys in the order first seen. A nested object's are `outer.inner`.
pub(super) fn read(mut text: &str, mut line: usize) -> Result<Grid> {
    let mut reader = Reader::default();
    reader.grid.dialect.format = Format::JsonLines;
    while !text.is_empty() {
        let (first, rest) = first_line(text);
        if !first.trim().is_empty() {
            let object = object(first).map_err(|error| error.on_line(line))?;
            let is_alone = reader.grid.rows() == 0 && rest.trim().is_empty();
            if is_alone && object.values().any(|value| value.is_array() || value.is_object()) {
                return Err(TableError::new(ONE_DOCUMENT));
            }
            reader.add(&object, "", line).map_err(|error| error.on_line(line))?;
            reader.grid.push_typed(line, &mut reader.row)?;
        }
        (text, line) = (rest, line + 1);
    }
    Ok(reader.grid)
}

#[derive(Default)]
struct Reader {
    grid: Grid,
    row: TypedRow,
    positions: HashMap<String, usize>,
    name_bytes: usize,
}

impl Reader {
    fn add(&mut self, object: &Map<String, Value>, prefix: &str, line: usize) -> Result<()> {
        for (key, value) in object {
            let prefixed = (!prefix.is_empty()).then(|| format!("{prefix}{key}"));
            let name = prefixed.as_ref().unwrap_or(key);
            if let Value::Object(inner) = value {
                self.add(inner, &format!("{name}."), line)?;
                continue;
            }
            let position = self.position(name)?;
            match value {
                Value::Number(number) => self.row.number(position, number)?,
                Value::String(text) => self.row.text(position, text)?,
                Value::Bool(truth) => self.row.truth(position, *truth)?,
                Value::Array(_) => {
                    let problem = "holds a list; give each of its values a key or a line of its own";
                    self.grid.dialect.unreadable.push(Unreadable { line, position, problem });
                }
                Value::Null | Value::Object(_) => {}
            }
        }
        Ok(())
    }

    fn position(&mut self, name: &str) -> Result<usize> {
        if let Some(&position) = self.positions.get(name) {
            return Ok(position);
        }
        let position = self.positions.len();
        self.name_bytes += name.len();
        limits::check(position + 1, limits::COLUMNS, "columns")?;
        limits::check(self.name_bytes, limits::LINE_BYTES, "bytes (16 MiB) of names")?;
        self.positions.insert(name.to_owned(), position);
        self.grid.dialect.names.push(name.to_owned());
        Ok(position)
    }
}

fn object(line: &str) -> Result<Map<String, Value>> {
    let parsed = serde_json::from_str(line).or_else(|_| serde_json::from_str(&quote_non_finite(line)));
    parsed.map_err(|error| {
        let cause = error.to_string();
        let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
        TableError::new(format!("is not a whole JSON object ({cause}); correct it or delete the line"))
    })
}

/// Python's `json` writes bare `NaN` and `Infinity`, which JSON does not allow. As strings, they
/// are a missing value and an error like any other.
fn quote_non_finite(line: &str) -> String {
    let (mut quoted, mut rest) = (String::with_capacity(line.len()), line);
    let (mut in_string, mut escaped) = (false, false);
    while let Some(next) = rest.chars().next() {
        let word =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !in_string && rest.starts_with(word));
        match word {
            Some(word) => quoted.extend(["\"", word, "\""]),
            None => quoted.push(next),
        }
        rest = &rest[word.map_or(next.len_utf8(), str::len)..];
        in_string ^= next == '"' && !escaped;
        escaped = next == '\\' && !escaped;
    }
    quoted
}
