//! The influence functions against exact values, and random perturbation against its definition.

mod derivatives;
mod perturbation;
mod scores;

/// Four points, on which every resample can be listed.
const POINTS: [f64; 4] = [1.0, 2.0, 4.0, 9.0];

/// The variance of the points under weights that sum to 1.
fn plug_in_variance(weights: &[f64]) -> f64 {
    let moment = |power| POINTS.iter().zip(weights).map(|(x, weight)| weight * x.powi(power)).sum::<f64>();
    moment(2) - moment(1).powi(2)
}

#[track_caller]
fn assert_all_near<'a>(found: impl IntoIterator<Item = &'a f64>, expected: &[f64], tolerance: f64) {
    let found: Vec<f64> = found.into_iter().copied().collect();
    let near = found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() <= tolerance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}
