//! The variance decomposition: (7) and (8) of Vahdat and Shashaani, corrected.

use howsure_core::numeric::{mean, satterthwaite, t_critical, variance, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Variance};

use super::regression;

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
        let freedom = context.fewest_observations() as f64 - 1.0;
        // A resample of m rows varies n/m times as much as the data do.
        let mut finding =
            self.scaled(pseudo, super::fewest(sizes) as f64 / freedom, freedom, context.confidence_level);
        let share = |split| regression::shared(split, &self.means, sizes, context);
        finding.estimate.variance = finding.estimate.variance.map(share);
        finding
    }

    /// The same, where the input variance is `scale` times the resamples', and the data alone give
    /// it `data_freedom` degrees of freedom.
    pub(super) fn scaled(&self, pseudo: &[f64], scale: f64, data_freedom: f64, level: f64) -> Finding {
        let split = Variance::new(scale * (self.between - self.noise).max(0.0), variance_of_mean(pseudo));
        let resamples = self.means.len() as f64;
        let terms = [
            (scale * self.between, resamples - 1.0),
            (scale * self.noise, resamples * (self.runs_each - 1) as f64),
            (split.input, data_freedom),
            (split.simulation, resamples - 1.0),
        ];
        let freedom = satterthwaite(split.total(), &terms);
        let mut estimate =
            Estimate::symmetric(mean(pseudo), split.total().sqrt(), t_critical(level, freedom));
        estimate.diagnostics.degrees_of_freedom = Some(freedom);
        let (raw, chance) = (self.between - self.noise, self.noise * (2.0 / (resamples - 1.0)).sqrt());
        Finding::new(estimate.with_variance(split)).noting_noise(usize::from(raw < 0.0), raw, chance)
    }
}
