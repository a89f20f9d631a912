//! The models against exact values, and the families against statrs.

mod call_option;
mod goodness;
mod inventory;
mod quantiles;
mod queue;

use howsure_core::numeric::{mean, variance_of_mean};
use howsure_core::{Error, Input, Model, Result, Run};
use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn input(values: impl AsRef<[f64]>) -> Input {
    Input::new("x", values).unwrap()
}

/// A distribution's quantiles at `count` evenly spaced probabilities.
fn stratified(count: usize, quantile: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..count).map(|at| quantile((at as f64 + 0.5) / count as f64)).collect()
}

fn once(model: &impl Model, inputs: &[Input], seed: u64) -> f64 {
    model.check(inputs).unwrap();
    model.run(&mut Run::on_data(inputs, seed))
}

/// Requires the mean of `runs` runs to be within four standard errors of `truth`, and those to be
/// within `precision` of it.
#[track_caller]
fn assert_mean(model: &impl Model, inputs: &[Input], runs: u64, truth: f64, precision: f64) {
    model.check(inputs).unwrap();
    let outputs: Vec<f64> = (0..runs).map(|seed| model.run(&mut Run::on_data(inputs, seed))).collect();
    assert!(outputs.iter().all(|&output| model.bounds().contains(output)));
    let (found, margin) = (mean(&outputs), 4.0 * variance_of_mean(&outputs).sqrt());
    assert!((found - truth).abs() < margin && margin < precision, "{found} ± {margin}, not {truth}");
}

#[track_caller]
fn refused_setting<T: std::fmt::Debug>(result: Result<T>) -> &'static str {
    match result {
        Err(Error::Setting { name, .. }) => name,
        other => panic!("{other:?} does not refuse a setting"),
    }
}

#[track_caller]
fn refused_row<T: std::fmt::Debug>(result: Result<T>) -> Option<usize> {
    match result {
        Err(Error::Data { row, .. }) => row,
        other => panic!("{other:?} does not refuse data"),
    }
}
