//! The interval that is most often reported: the mean of ten folds, give or take t standard errors.

use howsure_core::numeric::{mean, t_critical, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Method, Result, WarningCode, checks};

use super::{FOLDS, Scheme, Subject, test_one_fold};
use crate::fitter::Fitter;
use crate::kept::Kept;
use crate::measure::Undefined;

const NAME: &str = Method::KFold.name();

/// A t interval over the folds of one cross-validation, without those on which a metric has no value.
pub(crate) struct KFold {
    folds: usize,
}

impl KFold {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, FOLDS, NAME)?;
        Ok(Self { folds: FOLDS.min(units) })
    }
}

impl Scheme for KFold {
    fn name(&self) -> &'static str {
        NAME
    }

    fn fits(&self) -> usize {
        self.folds
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        fitter.folds.deal(fitter.units(), self.folds, fitter.seed(task));
        for fold in 0..self.folds {
            match test_one_fold(fitter, fold) {
                Err(failure) if failure.is::<Undefined>() => {}
                outcome => outcome?,
            }
        }
        if fitter.kept.iter().any(|kept| kept.records.len() < 2) { Err(Undefined.into()) } else { Ok(()) }
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let critical = t_critical(context.confidence_level, kept.records.len() as f64 - 1.0);
        let estimate =
            Estimate::symmetric(mean(&kept.records), variance_of_mean(&kept.records).sqrt(), critical);
        let message = "k-fold takes the folds to be independent and their errors to be symmetric. They share \
                       training rows, and losses are skewed, so it misses more often than it says. Use the \
                       default method.";
        Finding::new(estimate).warn(WarningCode::UnderCovers, message)
    }
}
