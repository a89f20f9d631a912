//! The line with which a worker answers.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;

use super::text::excerpt;

// `docs/workers.md` states the same figures.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
const MAX_OUTPUTS: usize = 1000;
const MAX_NAME_BYTES: usize = 200;

/// The name of an output that is given as a bare number.
pub(super) const UNNAMED: &str = "output";

/// One run's finite outputs. They are in order of name, since many languages' maps keep no order.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Answer(pub(super) BTreeMap<String, f64>);

impl Answer {
    /// Reads a line. The error is safe to print, and follows the words "the worker".
    pub(super) fn parse(line: &[u8]) -> Result<Self, String> {
        let bare = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
        let text = String::from_utf8_lossy(bare);
        let parsed = match text.to_ascii_lowercase().as_str() {
            "" => return Err(format!("printed an empty line; {ONLY_ANSWERS}")),
            "true" => Ok(1.0),
            "false" => Ok(0.0),
            "null" | "none" | "na" => Ok(f64::NAN),
            // This is wider than JSON: `bc` prints a half as `.5`.
            number => number.parse(),
        };
        let answer = match parsed {
            Ok(value) if value.is_finite() => Ok(Self([(UNNAMED.to_owned(), value)].into())),
            Ok(_) => Err(FINITE.to_owned()),
            Err(_) if bare.starts_with(b"{") => match serde_json::from_slice::<Members>(bare) {
                Ok(members) => members.try_into(),
                Err(_) if text.contains("NaN") || text.contains("Infinity") => Err(FINITE.to_owned()),
                Err(error) => Err(format!("which is not JSON ({error})")),
            },
            Err(_) => {
                Err(format!("which is neither a number nor an object of named numbers; {ONLY_ANSWERS}"))
            }
        };
        answer.map_err(|problem| format!("answered `{}`, {problem}", excerpt(bare, 200)))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        self.0.values().copied()
    }
}

pub(super) const ONLY_ANSWERS: &str = "print one line for each run, and send anything else to standard error";
const FINITE: &str = "but every output must be a finite number";

impl TryFrom<Members> for Answer {
    type Error = String;

    fn try_from(Members(members): Members) -> Result<Self, String> {
        if !(1..=MAX_OUTPUTS).contains(&members.len()) {
            return Err(format!("but an object must have from 1 to {MAX_OUTPUTS} outputs"));
        }
        let mut outputs = BTreeMap::new();
        for (name, value) in members {
            if name.is_empty() || name.len() > MAX_NAME_BYTES {
                return Err(format!("but a name must have from 1 to {MAX_NAME_BYTES} bytes"));
            }
            let shown = || excerpt(name.as_bytes(), 60);
            let Some(number) = value.as_f64().or(value.as_bool().map(f64::from)) else {
                return Err(format!("{FINITE}, and \"{}\" is not", shown()));
            };
            if outputs.contains_key(&name) {
                return Err(format!("which gives \"{}\" twice", shown()));
            }
            outputs.insert(name, number);
        }
        Ok(Self(outputs))
    }
}

/// An object's members, with the repeats that a map would hide.
struct Members(Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Members {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object of named numbers")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}
