#![doc = include_str!("../README.md")]

mod folder;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod header;
mod line;
mod records;
#[cfg(test)]
mod tests;

pub use folder::Journal;
pub use header::{Analysis, Header};
pub use howsure_core;
pub use records::{Record, Writer};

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
