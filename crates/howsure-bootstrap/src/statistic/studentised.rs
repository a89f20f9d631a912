//! The bootstrap of a mean and of its t statistic.

use howsure_core::Seed;
use howsure_core::numeric::{quantile, sorted};

use super::influence::Influence;
use super::ties;

/// About this many values are drawn, within the limits on the resamples.
const DRAWS: usize = 1_000_000;
/// With the fewest, a 2.5% tail is known to within a tenth of itself.
const FEWEST_RESAMPLES: usize = 4000;
const MOST_RESAMPLES: usize = 10_000;

/// The bootstrap of a statistic's linear part.
#[derive(Clone, Debug)]
pub(super) struct Studentised {
    pub(super) standard_error: f64,
    /// Each resample's value less the data's, in standard errors, ascending.
    pub(super) shifts: Vec<f64>,
    /// Each shift over its own resample's standard error, ascending; huge where that is zero.
    pivots: Vec<f64>,
}

impl Studentised {
    /// Resamples each stratum of the `influence` values; `None` if they do not vary.
    pub(super) fn new(influence: &Influence, seed: Seed) -> Option<Self> {
        let standard_error = Some(influence.variance().sqrt()).filter(|&error| error > 0.0)?;
        let mut strata = influence.strata.clone();
        strata.iter_mut().flat_map(|stratum| &mut stratum.values).for_each(|value| *value /= standard_error);
        let values: usize = strata.iter().map(|stratum| stratum.values.len()).sum();
        let (mut stream, mut counts) = (seed.stream(), Vec::new());
        let resample = |_| {
            let (mut shift, mut variance) = (0.0, 0.0);
            for stratum in &strata {
                let (values, n, mut sum, mut squares) = (&stratum.values, stratum.count(), 0.0, 0.0);
                if let Some(copies) = &stratum.copies {
                    ties::draw(&mut counts, copies, n as usize, &mut stream);
                    for (value, &count) in values.iter().zip(&counts) {
                        sum += f64::from(count) * value;
                        squares += f64::from(count) * value * value;
                    }
                } else {
                    for _ in 0..values.len() {
                        let value = values[stream.index(values.len())];
                        sum += value;
                        squares += value * value;
                    }
                }
                shift += sum / n;
                variance += (squares - sum * sum / n) / (n * (n - 1.0));
            }
            (shift, if shift.abs() < 1e-12 { 0.0 } else { shift / variance.max(1e-24).sqrt() })
        };
        let (shifts, pivots) =
            (0..(DRAWS / values).clamp(FEWEST_RESAMPLES, MOST_RESAMPLES)).map(resample).unzip();
        Some(Self { standard_error, shifts: sorted(shifts), pivots: sorted(pivots) })
    }

    /// How many standard errors the bootstrap-t interval reaches below the estimate, and above it.
    pub(super) fn reach(&self, level: f64) -> (f64, f64) {
        let tail = (1.0 - level) / 2.0;
        (quantile(&self.pivots, 1.0 - tail).max(0.0), (-quantile(&self.pivots, tail)).max(0.0))
    }
}
