//! Intervals from a statistic's bootstrap distribution.

use howsure_core::numeric::{
    normal_cdf, normal_quantile, quantile, ratio_or, skewness, variance, z_critical,
};
use howsure_core::{Interval, Seed};

use super::BuiltinStatistic;
use super::studentised::Studentised;

/// The calibration draws about this many values, within the limits on its resamples.
const CALIBRATION_DRAWS: usize = 1_000_000;

/// A statistic's value on the data, and its values on the resamples in ascending order.
pub(super) struct Distribution<'a> {
    pub(super) on_data: f64,
    pub(super) sorted: &'a [f64],
}

impl Distribution<'_> {
    pub(super) fn percentile(&self, level: f64) -> Interval {
        let z = z_critical(level);
        self.between(-z, z)
    }

    pub(super) fn basic(&self, level: f64) -> Interval {
        let Interval { low, high } = self.percentile(level);
        Interval { low: self.on_data - (high - self.on_data), high: self.on_data + (self.on_data - low) }
    }

    /// Efron's (1987) interval, with the acceleration from each input's `influence` values.
    pub(super) fn bca(&self, influence: &[Vec<f64>], level: f64) -> Interval {
        let spreads: Vec<f64> = influence.iter().map(|values| spread_of_mean(values)).collect();
        let total = spreads.iter().map(|spread| spread * spread).sum::<f64>().sqrt();
        let part = |(values, spread): (&Vec<f64>, &f64)| {
            skewness(values) / (values.len() as f64).sqrt() * ratio_or(*spread, total, 0.0).powi(3)
        };
        let acceleration = influence.iter().zip(&spreads).map(part).sum::<f64>() / 6.0;
        let (bias, z) = (score(self.sorted, self.on_data), z_critical(level));
        let adjusted = |z: f64| bias + (bias + z) / (1.0 - acceleration * (bias + z)).max(1e-9);
        self.between(adjusted(-z), adjusted(z))
    }

    /// Percentiles at the levels where the bootstrap-t interval of the statistic's linear part ends,
    /// moved by the median bias that the linear part lacks. It needs no formula for a standard error,
    /// and cannot leave the statistic's range. A `builtin` that is close to linear may reach past its
    /// resamples, to the bootstrap-t's own ends.
    pub(super) fn calibrated(
        &self,
        influence: &[Vec<f64>],
        builtin: Option<BuiltinStatistic>,
        level: f64,
        seed: Seed,
    ) -> Interval {
        let samples: Vec<&[f64]> = influence.iter().map(Vec::as_slice).collect();
        let values: usize = samples.iter().map(|sample| sample.len()).sum();
        let linear = Studentised::new(&samples, (CALIBRATION_DRAWS / values).clamp(4000, 10_000), seed);
        if linear.standard_error == 0.0 {
            return self.bca(influence, level);
        }
        let (below, above) = linear.reach(level);
        let (below, above) = (below * linear.standard_error, above * linear.standard_error);
        let bias = 2.0 * (score(self.sorted, self.on_data) - score(&linear.shifts, 0.0));
        let mapped = self.between(score(&linear.shifts, -below) + bias, score(&linear.shifts, above) + bias);
        // Tied values can make the bootstrap-t endless; the percentiles are then the better guide.
        let sound = |reach: f64| values < 500 && reach < 50.0 * linear.standard_error;
        let low = if sound(below) { self.on_data - below } else { mapped.low };
        let high = if sound(above) { self.on_data + above } else { mapped.high };
        match builtin {
            Some(BuiltinStatistic::Mean) => Interval { low, high },
            Some(BuiltinStatistic::Ratio) => {
                Interval { low: low.min(mapped.low), high: high.max(mapped.high) }
            }
            Some(BuiltinStatistic::Variance) => Interval { low: mapped.low, high: high.max(mapped.high) },
            _ => mapped,
        }
    }

    /// The percentiles at two normal scores.
    fn between(&self, low: f64, high: f64) -> Interval {
        Interval {
            low: quantile(self.sorted, normal_cdf(low)),
            high: quantile(self.sorted, normal_cdf(high)),
        }
    }
}

fn spread_of_mean(values: &[f64]) -> f64 {
    let n = values.len() as f64;
    (variance(values) * (n - 1.0)).sqrt() / n
}

/// The normal score of `value` among `sorted`, where a tie, to within rounding, counts as half.
fn score(sorted: &[f64], value: f64) -> f64 {
    let slack = 1e-6 * (quantile(sorted, 0.9) - quantile(sorted, 0.1));
    let below = sorted.partition_point(|&other| other < value - slack);
    let up_to = sorted.partition_point(|&other| other <= value + slack);
    let len = sorted.len() as f64;
    normal_quantile(((below + up_to) as f64 / 2.0).clamp(0.5, len - 0.5) / len)
}
