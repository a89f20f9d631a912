//! The estimators against exact values and their definitions.

mod allocation;
mod baselines;
mod bias_corrected;
mod errata;
mod invariance;

use howsure_core::numeric::{mean, normal_quantile};
use howsure_core::plan::{Design, Output, SimulationPlan};
use howsure_core::{Bounds, Estimate, Input, Model, Options, Run};

/// `count` evenly spaced normal quantiles, scaled to a sample variance of exactly 1.
fn bell(count: usize) -> Vec<f64> {
    let values: Vec<f64> = (0..count).map(|at| normal_quantile((at as f64 + 0.5) / count as f64)).collect();
    let spread = howsure_core::numeric::variance(&values).sqrt();
    values.iter().map(|value| value / spread).collect()
}

fn plan(design: impl Design + 'static, data: &[f64], seed: u64) -> SimulationPlan {
    let options = Options::new().threads(1).seed(seed);
    SimulationPlan::new(Box::new(design), &[Input::new("x", data).unwrap()], &options).unwrap()
}

/// What `design` makes of `model` on `data`.
fn simulate(design: impl Design + 'static, model: impl Model, data: &[f64], seed: u64) -> Estimate {
    plan(design, data, seed).analyse(&[("y", &model)]).unwrap().results.remove(0)
}

/// What `design` makes of given outputs, on an input of `observations` rows.
fn conclude(design: impl Design + 'static, observations: usize, outputs: &[f64]) -> Estimate {
    let report = plan(design, &bell(observations), 1).estimate(&[Output::new("y", Bounds::NONE)], outputs);
    report.unwrap().results.remove(0)
}

fn values(run: &Run) -> Vec<f64> {
    run.rows(0).map(|row| row[0]).collect()
}

/// A model with no noise and no bias.
fn resample_mean(run: &mut Run) -> f64 {
    mean(&values(run))
}

/// A model with no noise, whose bias on n rows is −1/n of its value.
fn resample_variance(run: &mut Run) -> f64 {
    let centre = resample_mean(run);
    run.rows(0).map(|row| (row[0] - centre).powi(2)).sum::<f64>() / run.rows(0).len() as f64
}

/// A model with noise: the mean of ten draws.
fn mean_of_draws(run: &mut Run) -> f64 {
    (0..10).map(|_| run.draw(0)).sum::<f64>() / 10.0
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}
