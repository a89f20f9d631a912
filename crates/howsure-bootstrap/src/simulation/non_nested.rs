//! Algorithm 1 of Zhang, He, Liu and Dai.

use howsure_core::numeric::{covariance, mean, variance, variance_of_mean, z_critical};
use howsure_core::plan::{Context, Design, Finding, Planned};
use howsure_core::{Estimate, Method, Result, Variance, checks};
use howsure_resample::Lineage;

use super::regression;

/// Goda's (2017) estimators of the variance of a conditional mean. Each is the mean product of the
/// two runs on a resample, less a product of the first runs' mean μ and the second runs' μ′.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NonNestedVariance {
    /// Less μ². Unlike the others, it grows noisy when the outputs are far from zero.
    V1,
    /// Less ((μ + μ′)/2)².
    #[default]
    V2,
    /// Less μ·μ′.
    V3,
}

/// The non-nested bootstrap (Zhang, He, Liu and Dai): two independent runs on each resample, whose
/// covariance is the input variance. The interval is the mean ± z times its root, or times the
/// mean's own Monte Carlo error where that is larger.
#[derive(Clone, Debug)]
pub struct NonNested {
    sizes: Vec<usize>,
    resamples: usize,
    variance: NonNestedVariance,
}

impl NonNested {
    /// `budget`/2 resamples of inputs with these numbers of `observations`.
    ///
    /// # Errors
    /// If the budget is too small.
    pub fn new(observations: &[usize], budget: usize) -> Result<Self> {
        checks::budget(budget, 12, Method::NonNested.name())?;
        Ok(Self { sizes: observations.to_vec(), resamples: budget / 2, variance: NonNestedVariance::V2 })
    }

    /// Sets the variance estimator.
    #[must_use]
    pub fn variance(self, variance: NonNestedVariance) -> Self {
        Self { variance, ..self }
    }
}

impl Design for NonNested {
    fn name(&self) -> &'static str {
        Method::NonNested.name()
    }

    fn runs(&self) -> usize {
        2 * self.resamples
    }

    fn resample_sizes(&self) -> &[usize] {
        &self.sizes
    }

    fn run(&self, index: usize) -> Planned {
        Planned::new(Lineage::DATA.resample(index / 2), index)
    }

    fn estimate(&self, outputs: &[f64], context: &Context) -> Finding {
        let (first, second): (Vec<f64>, Vec<f64>) = outputs.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
        let means: Vec<f64> = outputs.chunks(2).map(mean).collect();
        let gap = mean(&second) - mean(&first);
        let v3 = covariance(&first, &second) * (1.0 - 1.0 / self.resamples as f64);
        let raw = match self.variance {
            NonNestedVariance::V1 => v3 + mean(&first) * gap,
            NonNestedVariance::V2 => v3 - gap * gap / 4.0,
            NonNestedVariance::V3 => v3,
        };
        let scale = super::fewest(&self.sizes) as f64 / context.fewest_observations() as f64;
        let split = Variance::new(scale * raw.max(0.0), variance_of_mean(&means));
        let split = regression::shared(split, &means, &self.sizes, context);
        let error = split.input.max(split.simulation).sqrt();
        let estimate = Estimate::symmetric(mean(&means), error, z_critical(context.confidence_level));
        let chance = variance(outputs) / (self.resamples as f64).sqrt();
        Finding::new(estimate.with_variance(split)).noting_noise(usize::from(raw < 0.0), raw, chance)
    }
}
