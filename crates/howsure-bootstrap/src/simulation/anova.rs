//! The variance decomposition: (7) and (8) of Vahdat and Shashaani, corrected.

use howsure_core::numeric::{mean, satterthwaite, t_critical, variance, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Variance};

use super::attribution;

/// A one-way analysis of variance of several runs on each resample.
pub(super) struct Anova {
    /// Each resample's mean output.
    pub(super) means: Vec<f64>,
    /// The variance of those means.
    pub(super) between: f64,
    /// The part of `between` that is the noise of the runs.
    pub(super) noise: f64,
    runs_each: usize,
}

impl Anova {
    /// `outputs` holds `runs_each` runs on the first resample, then those on the second, and so on.
    pub(super) fn new(outputs: &[f64], runs_each: usize) -> Self {
        let means: Vec<f64> = outputs.chunks(runs_each).map(mean).collect();
        let squares = |(runs, centre): (&[f64], &f64)| runs.iter().map(|y| (y - centre).powi(2)).sum::<f64>();
        let within: f64 = outputs.chunks(runs_each).zip(&means).map(squares).sum();
        let noise = within / (outputs.len() * (runs_each - 1).max(1)) as f64;
        Self { between: variance(&means), means, noise, runs_each }
    }

    /// The mean of `pseudo`, one value for each resample, with a t interval on the input variance
    /// plus its own Monte Carlo variance. The resamples had `sizes` rows.
    pub(super) fn finding(&self, pseudo: &[f64], sizes: &[usize], context: &Context) -> Finding {
        let n = context.fewest() as f64;
        // A resample of m rows varies n/m times as much as the data do.
        let scale = super::fewest(sizes) as f64 / (n - 1.0);
        let input = scale * (self.between - self.noise).max(0.0);
        let mut split = Variance::new(input, variance_of_mean(pseudo));
        if let Some(weights) = attribution::weights(&self.means, sizes, context) {
            split = split.shared(context.inputs, &weights);
        }

        let resamples = self.means.len() as f64;
        let terms = [
            (scale * self.between, resamples - 1.0),
            (scale * self.noise, resamples * (self.runs_each - 1) as f64),
            (input, n - 1.0),
            (split.simulation, resamples - 1.0),
        ];
        let freedom = satterthwaite(split.total(), &terms);
        let critical = t_critical(context.level, freedom);
        let mut estimate =
            Estimate::symmetric(mean(pseudo), split.total().sqrt(), critical).with_variance(split);
        estimate.diagnostics.degrees_of_freedom = Some(freedom);
        Finding::new(estimate).noting_noise(usize::from(self.between < self.noise))
    }
}
