//! The two intervals of Nadeau and Bengio (2003), from random splits that test on a tenth.

use howsure_core::numeric::{mean, t_critical, variance, z_critical};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Method, Result, checks};

use super::{FOLDS, Scheme, Subject, fits_of, test_one_fold};
use crate::fitter::Fitter;
use crate::kept::Kept;

/// The corrected resampled t: the splits' variance is scaled by 1/J + test rows/training rows.
pub(crate) struct CorrectedT {
    folds: usize,
    splits: usize,
}

impl CorrectedT {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, FOLDS, Method::CorrectedT.name())?;
        Ok(Self { folds: FOLDS.min(units), splits: budget.min(25) })
    }
}

impl Scheme for CorrectedT {
    fn name(&self) -> &'static str {
        Method::CorrectedT.name()
    }

    fn fits(&self) -> usize {
        self.splits
    }

    fn request(&self, task: usize) -> Vec<u64> {
        fits_of(task, self.splits).map(|split| split as u64).collect()
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        fits_of(task, self.splits).try_for_each(|split| {
            fitter.folds.deal(fitter.units(), self.folds, fitter.seed(split));
            test_one_fold(fitter, split)
        })
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let factor = 1.0 / self.splits as f64 + 1.0 / (self.folds - 1) as f64;
        let critical = t_critical(context.confidence_level, self.splits as f64 - 1.0);
        Finding::new(Estimate::symmetric(
            mean(&kept.records),
            (factor * variance(&kept.records)).sqrt(),
            critical,
        ))
    }
}

/// The conservative z: the variance is that of the same estimate on disjoint halves of the data.
/// The first task is on all the data, and each later one on one half.
pub(crate) struct ConservativeZ {
    folds: usize,
    halvings: usize,
}

const SPLITS: usize = 15;

impl ConservativeZ {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, 5 * SPLITS, Method::ConservativeZ.name())?;
        Ok(Self { folds: FOLDS.min(units), halvings: ((budget - SPLITS) / (2 * SPLITS)).min(10) })
    }
}

impl Scheme for ConservativeZ {
    fn name(&self) -> &'static str {
        Method::ConservativeZ.name()
    }

    fn fits(&self) -> usize {
        self.tasks() * SPLITS
    }

    fn tasks(&self) -> usize {
        1 + 2 * self.halvings
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        fitter.halve(fitter.seed(task.div_ceil(2)));
        (0..SPLITS).try_for_each(|split| {
            let seed = fitter.seed(task).child(split as u64);
            if task == 0 {
                fitter.folds.deal(fitter.units(), self.folds, seed);
            } else {
                // Half as many folds of half the data keep the test set's size.
                fitter.deal_half(task % 2 == 1, self.folds / 2, seed);
            }
            test_one_fold(fitter, split)
        })
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let means: Vec<f64> = kept.records.chunks(SPLITS).map(mean).collect();
        let spreads: Vec<f64> = means[1..].chunks(2).map(variance).collect();
        Finding::new(Estimate::symmetric(
            means[0],
            mean(&spreads).sqrt(),
            z_critical(context.confidence_level),
        ))
    }
}
