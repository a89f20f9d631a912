#![doc = include_str!("../README.md")]

mod confusion;
mod metric;
mod predictions;
mod ranking;
mod rows;
mod score;
mod value;

pub use confusion::Confusion;
pub use howsure_core;
pub use metric::{Basis, Metric};
pub use predictions::{Column, Predictions};
pub use ranking::Pairs;
pub use rows::{Form, Rows};
pub use score::{ConfusionMatrix, RocCurve, ScorePlan};
