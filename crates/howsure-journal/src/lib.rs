#![doc = include_str!("../README.md")]

mod error;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod header;
mod journal;
mod line;
mod record;
mod records;
#[cfg(test)]
mod tests;
mod version1;
mod writer;

pub use error::{Error, Result};
pub use header::Header;
pub use howsure_core;
pub use journal::Journal;
pub use record::{Answer, Request};
pub use records::Records;
pub use writer::Writer;
