//! Intervals for a plain statistic of one or more samples.

mod builtin;
mod doubts;
mod intervals;
mod jackknife;
mod order;
mod plan;
mod sample;
mod studentised;

pub use builtin::BuiltinStatistic;
pub use plan::{Sampler, StatisticPlan};
pub use sample::Sample;
pub(crate) use sample::weighted_sum;

use howsure_core::{Bounds, Input, Result};

/// A function of independent samples, whose order within a sample does not matter. Any
/// `Fn(&[Sample]) -> f64` is one.
pub trait Statistic: Sync {
    /// The statistic of one [`Sample`] for each input; NaN or infinite where it has no value.
    fn value(&self, samples: &[Sample]) -> f64;

    /// The range that the statistic lies in, which the interval then respects.
    fn bounds(&self) -> Bounds {
        Bounds::NONE
    }

    /// Called once, before anything is computed.
    ///
    /// # Errors
    /// If the statistic cannot take these inputs.
    fn check(&self, _inputs: &[Input]) -> Result<()> {
        Ok(())
    }

    /// Which built-in statistic this is, if any.
    #[doc(hidden)]
    fn builtin(&self) -> Option<BuiltinStatistic> {
        None
    }
}

impl<F: Fn(&[Sample]) -> f64 + Sync> Statistic for F {
    fn value(&self, samples: &[Sample]) -> f64 {
        self(samples)
    }
}
