//! Why the command gave no result.

use std::fmt;

use howsure::Error;
use howsure::text::printable;

use crate::table::{Origin, TableError};

pub(crate) type Result<T, E = CommandError> = std::result::Result<T, E>;

/// A line that names the cause and the way out, and the exit status that goes with it.
#[derive(Debug)]
pub(crate) struct CommandError {
    status: u8,
    message: String,
    details: Vec<String>,
}

impl CommandError {
    /// Wrong usage or input: status 2.
    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self { status: 2, message: message.into(), details: Vec::new() }
    }

    /// The work began and failed: status 1.
    pub(crate) fn failed(message: impl Into<String>) -> Self {
        Self { status: 1, message: message.into(), details: Vec::new() }
    }

    /// Adds lines below the message.
    pub(crate) fn followed_by(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.details.extend(lines);
        self
    }

    /// A library error, with the file, line and column if it is about data from one of `origins`.
    pub(crate) fn located<'a>(error: Error, origins: impl IntoIterator<Item = &'a Origin>) -> Self {
        let explained = origins.into_iter().find_map(|origin| origin.explain(&error));
        explained.map_or_else(|| error.into(), Self::from)
    }

    /// What clap has to say, on one line, with a pointer to the help of the command that was meant.
    pub(crate) fn from_clap(error: &clap::Error, definition: &clap::Command) -> Self {
        let rendered = error.render().to_string();
        let is_footer = |part: &&str| part.starts_with("Usage:") || part.starts_with("For more information");
        let on_one_line = |part: &str| {
            let mut lines = part.lines().map(|line| line.trim().trim_start_matches("tip: "));
            let first = lines.next().unwrap_or_default().trim_start_matches("error: ");
            format!("{first} {}", lines.collect::<Vec<_>>().join(", ")).trim_end().to_owned()
        };
        let parts: Vec<String> =
            rendered.split("\n\n").take_while(|part| !is_footer(part)).map(on_one_line).collect();

        let (mut command, mut path) = (definition, definition.get_name().to_owned());
        for word in std::env::args_os().skip(1) {
            let Some(inner) = command.find_subcommand(word) else { break };
            (command, path) = (inner, format!("{path} {}", inner.get_name()));
        }
        Self::usage(format!("{}; see '{path} --help'", parts.join("; ")))
    }

    pub(crate) fn status(&self) -> u8 {
        self.status
    }
}

impl From<Error> for CommandError {
    fn from(error: Error) -> Self {
        match error {
            Error::Setting { name, problem, .. } => Self::usage(format!("--{name}: {problem}")),
            Error::Data { .. } => Self::usage(error.to_string()),
            _ => Self::failed(error.to_string()),
        }
    }
}

impl From<TableError> for CommandError {
    fn from(error: TableError) -> Self {
        if error.is_out_of_memory() {
            Self::failed(error.to_string())
        } else {
            Self::usage(error.to_string())
        }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))?;
        self.details.iter().try_for_each(|line| write!(f, "\n{}", printable(line)))
    }
}

impl std::error::Error for CommandError {}
