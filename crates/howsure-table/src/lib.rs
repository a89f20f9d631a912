#![doc = include_str!("../README.md")]

// Bytes become a `Grid` of text cells, `layout` finds the header and the body in it, and a column is
// read as numbers or labels only when it is asked for.

mod bytes;
mod column;
mod dataset;
mod decode;
mod delimited;
mod error;
mod factor;
mod footer;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod grid;
mod header;
mod input;
mod labels;
mod layout;
mod limits;
mod names;
mod number;
mod numbers;
mod options;
mod predictions;
mod records;
mod rows;
mod sniff;
mod source;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod workbook;

pub use dataset::{Examples, Selection, TargetKind};
pub use error::TableError;
pub use howsure_core;
pub use input::Query;
pub use labels::Labels;
pub use numbers::Numbers;
pub use options::{Decimal, Delimiter, Encoding, Percent, ReadOptions};
pub use predictions::{Column, Predictions, Values};
pub use records::{Cell, Records};
pub use rows::Origin;
pub use source::Source;
pub use table::Table;
