//! Several runs on each full-size resample.

use howsure_core::numeric::{quantile, ratio_or, sorted, z_critical};
use howsure_core::plan::{Context, Design, Finding, Planned};
use howsure_core::{Error, Estimate, Interval, Method, Result, checks};
use howsure_resample::Lineage;

use super::anova::Anova;
use super::printed;
use crate::Formulas;

/// How a [`Nested`] design makes its interval.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NestedInterval {
    /// The mean ± t·√(input variance + Monte Carlo variance), after Barton, Lam and Song (2018).
    #[default]
    Variance,
    /// Percentiles of the resamples' means, each first moved towards the grand mean far enough to
    /// take out the noise of the runs, after Song, Lam and Barton.
    Shrinkage,
    /// The mean ± z standard deviations of the resamples' means, noise and all: the baseline of
    /// Zhang, He, Liu and Dai.
    Uncorrected,
    /// Vahdat and Shashaani's (8) without its bias terms, in their Theorem 4 as printed.
    Printed,
}

/// The nested bootstrap: several independent runs on each resample of the data's own size.
#[derive(Clone, Debug)]
pub struct Nested {
    sizes: Vec<usize>,
    resamples: usize,
    runs_each: usize,
    interval: NestedInterval,
}

impl Nested {
    /// For inputs with these numbers of `observations`, with √(`budget`/10) runs on each resample,
    /// and at least 2.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn new(observations: &[usize], budget: usize) -> Result<Self> {
        checks::budget(budget, 12, "a nested bootstrap")?;
        let runs_each = (budget / 10).isqrt().max(2);
        Self::from_allocation(observations, budget / runs_each, runs_each)
    }

    /// With the runs set by hand.
    ///
    /// # Errors
    /// Unless there are at least two resamples, and two runs on each.
    pub fn from_allocation(observations: &[usize], resamples: usize, runs_each: usize) -> Result<Self> {
        if resamples < 2 || runs_each < 2 {
            return Err(Error::setting("allocation", "needs at least 2 resamples, and 2 runs on each"));
        }
        checks::budget(resamples.saturating_mul(runs_each), 4, "a nested bootstrap")?;
        Ok(Self { sizes: observations.to_vec(), resamples, runs_each, interval: NestedInterval::Variance })
    }

    /// Sets how the interval is made.
    #[must_use]
    pub fn interval(self, interval: NestedInterval) -> Self {
        Self { interval, ..self }
    }
}

impl Design for Nested {
    fn name(&self) -> &'static str {
        if self.interval == NestedInterval::Shrinkage {
            Method::Shrinkage.name()
        } else {
            Method::Nested.name()
        }
    }

    fn runs(&self) -> usize {
        self.resamples * self.runs_each
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        Planned::new(Lineage::DATA.resample(index / self.runs_each), index)
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let anova = Anova::new(outputs, self.runs_each);
        let mut finding = anova.finding(&anova.means, &self.sizes, context);
        let (centre, z) = (finding.estimate.estimate, z_critical(context.confidence_level));
        match self.interval {
            NestedInterval::Variance => {}
            NestedInterval::Shrinkage => {
                let kept = (1.0 - ratio_or(anova.noise, anova.between, 0.0)).max(0.0).sqrt();
                let shrunk = sorted(anova.means.iter().map(|mean| centre + kept * (mean - centre)).collect());
                // When all is noise the means shrink to a point, but the centre is still uncertain.
                let least = Interval::around(centre, z * (anova.between / self.resamples as f64).sqrt());
                let tail = (1.0 - context.confidence_level) / 2.0;
                finding.estimate.interval = Interval {
                    low: quantile(&shrunk, tail).min(least.low),
                    high: quantile(&shrunk, 1.0 - tail).max(least.high),
                };
                finding.estimate.diagnostics.degrees_of_freedom = None;
            }
            NestedInterval::Uncorrected => {
                finding.estimate = Estimate::symmetric(centre, anova.between.sqrt(), z)
            }
            NestedInterval::Printed => {
                let estimate =
                    printed::theorem_4(centre, outputs, &vec![0.0; outputs.len()], self.runs_each, context);
                finding = Formulas::Printed.label(Finding::new(estimate));
            }
        }
        finding
    }
}
