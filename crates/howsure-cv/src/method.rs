//! The methods, and how each spends a budget.

use howsure_bootstrap::{Allocation, BiasCorrected, Nested};
use howsure_core::Result;
use howsure_influence::RandomPerturbation;

use crate::schemes::{
    Calibrated, ConservativeZ, CorrectedT, LeaveOneOutBootstrap, NestedCv, RepeatedCv, Resampled, Scheme,
};

/// How the interval for a prediction error is made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PredictionMethod {
    /// Repeated cross-validation, carried on to the full number of rows, with an interval that allows
    /// for shared training rows, skewness and losses larger than any seen.
    CalibratedCv,
    /// Algorithm 1 of Vahdat and Shashaani, corrected. It reads the budget as the paper's N.
    BiasCorrected,
    /// The nested bootstrap of Barton, Lam and Song (2018), on Algorithm 1's out-of-bag error.
    Nested,
    /// The random perturbation of Lam and Qian (2019), on the same error.
    RandomPerturbation,
    /// The leave-one-out bootstrap of Efron and Tibshirani (1997).
    LooBoot,
    /// Their .632+ rule.
    Boot632Plus,
    /// A t interval over repeats of 10-fold cross-validation. It is far too narrow.
    RepeatedCv,
    /// The corrected resampled t of Nadeau and Bengio (2003), from at most 25 splits.
    CorrectedT,
    /// Their conservative z, from at most 315 fits.
    ConservativeZ,
    /// The nested cross-validation of Bates, Hastie and Tibshirani.
    NestedCv,
}

/// The bias-corrected design for a prediction error on this many rows or groups.
///
/// Algorithm 1's fits train on e^−0.2 of the rows, so it takes off only the share of the bias that
/// carries the error on to all of them. The whole would give the error with unlimited data.
///
/// # Errors
/// If the design cannot be made.
pub fn bias_corrected_prediction(units: usize, allocation: Allocation) -> Result<BiasCorrected> {
    BiasCorrected::new(&[units], allocation).bias_share(1.0 - (-0.2f64).exp())
}

impl PredictionMethod {
    pub(crate) fn scheme(self, units: usize, budget: usize) -> Result<Box<dyn Scheme>> {
        Ok(match self {
            Self::CalibratedCv => Box::new(Calibrated::new(units, budget)?),
            Self::BiasCorrected => {
                // Shrinking the sample at each level, as the paper does, leaves no test rows.
                let allocation = Allocation::optimal(units, budget)?.with_resample_size(units)?;
                Box::new(Resampled(Box::new(bias_corrected_prediction(units, allocation)?)))
            }
            Self::Nested => Box::new(Resampled(Box::new(Nested::new(&[units], budget)?))),
            Self::RandomPerturbation => Box::new(Resampled(Box::new(
                RandomPerturbation::new(&[units], budget)?.with_resample_sizes(&[units])?,
            ))),
            Self::LooBoot => Box::new(LeaveOneOutBootstrap::new(budget, false)?),
            Self::Boot632Plus => Box::new(LeaveOneOutBootstrap::new(budget, true)?),
            Self::RepeatedCv => Box::new(RepeatedCv::new(units, budget)?),
            Self::CorrectedT => Box::new(CorrectedT::new(units, budget)?),
            Self::ConservativeZ => Box::new(ConservativeZ::new(units, budget)?),
            Self::NestedCv => Box::new(NestedCv::new(units, budget)?),
        })
    }
}
