#![doc = include_str!("../README.md")]

mod baseline;
mod block;
mod cholesky;
mod linear;
mod logistic;
mod names;
mod neighbours;
mod synthetic;
mod table;
mod training;
mod vector;

pub use baseline::Baseline;
pub use howsure_core;
pub use linear::{LeastSquares, LinearFit, Ridge, SOLVER};
pub use logistic::Logistic;
pub use names::by_name;
#[doc(hidden)]
pub use names::is_for_classes;
pub use neighbours::NearestNeighbours;
pub use synthetic::Synthetic;
