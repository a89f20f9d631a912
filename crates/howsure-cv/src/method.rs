//! The methods, and how each spends a budget.

use howsure_bootstrap::{Allocation, BiasCorrected, Nested};
use howsure_core::{Method, Result};
use howsure_influence::RandomPerturbation;

use crate::schemes::{
    Calibrated, ConservativeZ, CorrectedT, LeaveOneOutBootstrap, NestedCv, RepeatedCv, Resampled, Scheme,
};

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

pub(crate) fn scheme(method: Method, units: usize, budget: usize) -> Result<Box<dyn Scheme>> {
    Ok(match method {
        Method::Auto | Method::CalibratedCv => Box::new(Calibrated::new(units, budget)?),
        Method::BiasCorrected => {
            // Shrinking the sample at each level, as the paper does, leaves no test rows.
            let allocation = Allocation::optimal(units, budget)?.with_resample_size(units)?;
            Box::new(Resampled(Box::new(bias_corrected_prediction(units, allocation)?)))
        }
        Method::Nested => Box::new(Resampled(Box::new(Nested::new(&[units], budget)?))),
        Method::RandomPerturbation => Box::new(Resampled(Box::new(
            RandomPerturbation::new(&[units], budget)?.with_resample_sizes(&[units])?,
        ))),
        Method::LooBoot => Box::new(LeaveOneOutBootstrap::new(budget, false)?),
        Method::Boot632Plus => Box::new(LeaveOneOutBootstrap::new(budget, true)?),
        Method::RepeatedCv => Box::new(RepeatedCv::new(units, budget)?),
        Method::CorrectedT => Box::new(CorrectedT::new(units, budget)?),
        Method::ConservativeZ => Box::new(ConservativeZ::new(units, budget)?),
        Method::NestedCv => Box::new(NestedCv::new(units, budget)?),
        other => return Err(other.unsuited("prediction error", Method::FOR_PREDICTION)),
    })
}
