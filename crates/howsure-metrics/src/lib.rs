#![doc = include_str!("../README.md")]

mod confusion;
mod metric;
mod ranking;
mod rows;
mod value;

pub use confusion::Confusion;
pub use howsure_core;
pub use metric::{Basis, Metric};
pub use ranking::Pairs;
pub use rows::{Form, Rows};
