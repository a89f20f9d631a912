//! Resamples, folds and splits against their exact distributions and their invariants.

mod folds;
mod multinomial;
mod resample;
mod seed;
mod split;

use howsure_resample::Units;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use statrs::distribution::{ChiSquared, ContinuousCDF};
use statrs::statistics::Statistics;

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// At least two units, which may be groups.
fn any_units() -> impl Strategy<Value = Units> {
    let groups = prop::collection::vec(0..25u8, 0..80)
        .prop_map(|rest| Units::from_groups([vec![3, 1], rest].concat()));
    prop_oneof![(2..80usize).prop_map(Units::from_rows), groups]
}

/// Requires the mean of independent `values` to be within four and a half standard errors of `truth`.
#[track_caller]
fn assert_mean(values: impl IntoIterator<Item = f64>, truth: f64) {
    let values: Vec<f64> = values.into_iter().collect();
    let (found, error) = (values.iter().mean(), (values.iter().variance() / values.len() as f64).sqrt());
    assert!((found - truth).abs() < 4.5 * error, "{found} with standard error {error}, not {truth}");
}

/// Pearson's test of `tally` against `chance`, at one in a million because it is made thousands of
/// times. Neighbouring cells are pooled until each expects 50.
#[track_caller]
fn assert_distribution(tally: &[u32], chance: impl Fn(usize) -> f64) {
    let total: f64 = tally.iter().map(|&count| f64::from(count)).sum();
    let (mut seen, mut expected, mut left) = (0.0, 0.0, total);
    let mut terms = Vec::new();
    for (cell, &count) in tally.iter().enumerate() {
        seen += f64::from(count);
        expected += total * chance(cell);
        if (expected >= 50.0 && left - expected >= 50.0) || cell + 1 == tally.len() {
            terms.push((seen - expected).powi(2) / expected);
            (seen, expected, left) = (0.0, 0.0, left - expected);
        }
    }
    let p = ChiSquared::new(terms.len() as f64 - 1.0).unwrap().sf(terms.iter().sum());
    assert!(p > 1e-6, "p is {p:e} for {tally:?}");
}
