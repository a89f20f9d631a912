//! The bootstrap of a mean and of its t statistic.

use howsure_core::Seed;
use howsure_core::numeric::{mean, quantile, sorted, variance_of_mean};

/// The bootstrap of a sum of means, one for each independent sample.
#[derive(Clone, Debug)]
pub(super) struct Studentised {
    /// The standard error of the sum.
    pub(super) standard_error: f64,
    /// Each resample's sum less the data's, ascending.
    pub(super) shifts: Vec<f64>,
    /// Each shift over its own resample's standard error, ascending; huge where that is zero.
    pivots: Vec<f64>,
}

impl Studentised {
    /// Draws `resamples` resamples of `samples`, each of which has at least two values.
    pub(super) fn new(samples: &[&[f64]], resamples: usize, seed: Seed) -> Self {
        let standard_error = samples.iter().map(|values| variance_of_mean(values)).sum::<f64>().sqrt();
        let unit = if standard_error > 0.0 { standard_error } else { 1.0 };
        let standardise = |values: &&[f64]| {
            let centre = mean(values);
            values.iter().map(|value| (value - centre) / unit).collect()
        };
        let samples: Vec<Vec<f64>> = samples.iter().map(standardise).collect();
        let mut stream = seed.stream();
        let resample = |_| {
            let (mut shift, mut variance) = (0.0, 0.0);
            for values in &samples {
                let (n, mut sum, mut squares) = (values.len() as f64, 0.0, 0.0);
                for _ in 0..values.len() {
                    let value = values[stream.index(values.len())];
                    sum += value;
                    squares += value * value;
                }
                shift += sum / n;
                variance += (squares - sum * sum / n) / (n * (n - 1.0));
            }
            let pivot = if shift.abs() < 1e-12 { 0.0 } else { shift / variance.max(1e-24).sqrt() };
            (shift * unit, pivot)
        };
        let (shifts, pivots) = (0..resamples).map(resample).unzip();
        Self { standard_error, shifts: sorted(shifts), pivots: sorted(pivots) }
    }

    /// How many standard errors the bootstrap-t interval reaches below the estimate, and above it.
    pub(super) fn reach(&self, level: f64) -> (f64, f64) {
        let tail = (1.0 - level) / 2.0;
        (quantile(&self.pivots, 1.0 - tail).max(0.0), (-quantile(&self.pivots, tail)).max(0.0))
    }
}
