//! Tests of the metrics and their intervals.

mod columns;
mod intervals;
mod values;

use howsure_core::{Report, Settings};
use howsure_metrics::{Metric, Predictions, ScorePlan};

fn score(predictions: &Predictions, metrics: &[Metric], seed: u64) -> Report {
    ScorePlan::new(predictions, metrics).unwrap().analyse(&Settings::new().budget(1000).seed(seed)).unwrap()
}
