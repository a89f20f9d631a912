//! Signs that the bootstrap does not suit a statistic on these data.

use howsure_core::numeric::skewness;
use howsure_core::{Warning, WarningCode};

use super::intervals::Distribution;

/// The skewness of the estimate itself. Twenty exponential values seldom reach this, and it is 1 when
/// a single observation carries the statistic.
const SKEWED: f64 = 0.6;

/// A warning if a few observations have most of an input's `influence`.
pub(super) fn heavy_tail(influence: &[Vec<f64>]) -> Option<Warning> {
    let is_skewed = |values: &Vec<f64>| skewness(values).abs() > SKEWED * (values.len() as f64).sqrt();
    let message = "one or two observations carry much of this statistic. Others like them, which the data lack, \
                   would change it a lot, so the interval may be too narrow. Check them, and collect more data.";
    influence.iter().any(is_skewed).then(|| Warning::new(WarningCode::HeavyTail, message))
}

/// A warning if resamples often fall on one side of the data's value, and next to never on the other.
pub(super) fn one_sided(Distribution { on_data, sorted }: &Distribution) -> Option<Warning> {
    let below = sorted.partition_point(|value| value < on_data);
    let above = sorted.len() - sorted.partition_point(|value| value <= on_data);
    let message = "the resamples' values lie on just one side of the data's. The bootstrap fails for such a \
                   statistic, as it does for a maximum or a count of distinct values, and the interval cannot \
                   be trusted. Use a smoother one, such as a quantile.";
    (200 * below.min(above) < sorted.len() && 5 * below.max(above) > sorted.len())
        .then(|| Warning::new(WarningCode::LargeBias, message))
}
