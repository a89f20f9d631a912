#![doc = include_str!("../README.md")]

mod doubts;
mod fitter;
mod mean_loss;
mod method;
mod plan;
mod schemes;

pub use howsure_core;
pub use method::{PredictionMethod, bias_share};
pub use plan::{PredictionPlan, Tally};
