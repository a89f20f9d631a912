//! What can go wrong.

use std::path::Path;
use std::{fmt, io};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a journal cannot be used. Each message is one line, and names the cause and the way out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The folder is no journal, another analysis's, or unreadable. The message starts with its path.
    #[error("{0}")]
    Refused(String),
    /// A finished run could not be stored.
    #[error("{0}")]
    Write(String),
}

impl Error {
    pub(crate) fn refused(folder: &Path, problem: impl fmt::Display) -> Self {
        Self::Refused(format!("{}: {problem}", folder.display()))
    }

    pub(crate) fn unreadable(folder: &Path, name: &str, error: &io::Error) -> Self {
        Self::refused(folder, format!("{name} cannot be read: {error}"))
    }
}
