//! The interval that is commonly reported, and far too narrow.

use howsure_core::numeric::{mean, t_critical, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Method, Result, WarningCode, checks};

use super::{FOLDS, Scheme, Subject};
use crate::fitter::Fitter;
use crate::kept::Kept;

const NAME: &str = Method::RepeatedCv.name();

/// A t interval over the means of repeated cross-validation.
pub(crate) struct RepeatedCv {
    folds: usize,
    repeats: usize,
}

impl RepeatedCv {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, 2 * FOLDS, NAME)?;
        Ok(Self { folds: FOLDS.min(units), repeats: budget / FOLDS })
    }
}

impl Scheme for RepeatedCv {
    fn name(&self) -> &'static str {
        NAME
    }

    fn fits(&self) -> usize {
        self.folds * self.repeats
    }

    fn tasks(&self) -> usize {
        self.repeats
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        fitter.folds.deal(fitter.units(), self.folds, fitter.seed(task));
        fitter.fit_folds()?;
        fitter.keep(|scored, kept| kept.records.push(mean(scored.losses)));
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let critical = t_critical(context.confidence_level, self.repeats as f64 - 1.0);
        let estimate =
            Estimate::symmetric(mean(&kept.records), variance_of_mean(&kept.records).sqrt(), critical);
        let message = "repeated cross-validation measures only the luck of the folds, and not that of the data, so \
                       its interval seldom holds the truth. Use the default method.";
        Finding::new(estimate).warn(WarningCode::UnderCovers, message)
    }
}
