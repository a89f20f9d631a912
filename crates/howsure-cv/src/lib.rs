#![doc = include_str!("../README.md")]

mod fitter;
mod method;
mod plan;
mod schemes;
mod warnings;

pub use howsure_core;
pub use howsure_core::Method as PredictionMethod;
pub use method::bias_corrected_prediction;
pub use plan::{PredictionPlan, Tally};
