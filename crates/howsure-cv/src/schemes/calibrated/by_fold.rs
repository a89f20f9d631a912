//! The default for a score that is known only for whole folds.

use howsure_core::numeric::{mean, t_critical, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Report, Result, Variance, Warning, checks};

use super::halving::CAUTIOUS_INFLATION;
use super::pass::{self, Passes};
use super::{FEWEST_REPEATS, Kind, NAME, crude_interval, repeats};
use crate::fitter::Fitter;
use crate::kept::Kept;
use crate::schemes::{FOLDS, Scheme, Subject};

/// The halvings that the least budget pays for. Fewer give no useful variance.
const FEWEST_HALVINGS: usize = 3;

/// Repeats of 10-fold cross-validation, and then halvings. With no loss for each row, the variance
/// comes from the gaps between the halves alone, as in Nadeau and Bengio's (2003) conservative z.
/// A half has half as many folds, because a fold's score depends on its size.
pub(crate) struct ByFold {
    units: usize,
    folds: usize,
    repeats: usize,
    halvings: usize,
}

impl ByFold {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, (FEWEST_REPEATS + FEWEST_HALVINGS) * FOLDS, NAME)?;
        let repeats = repeats(budget);
        Ok(Self { units, folds: FOLDS.min(units), repeats, halvings: budget / FOLDS - repeats })
    }

    fn locate(&self, task: usize) -> (Kind, usize) {
        task.checked_sub(self.repeats).map_or((Kind::Fine, task), |index| (Kind::Halving, index))
    }
}

impl Scheme for ByFold {
    fn name(&self) -> &'static str {
        NAME
    }

    fn fits(&self) -> usize {
        self.repeats * self.folds + 2 * self.halvings * (self.folds / 2)
    }

    fn tasks(&self) -> usize {
        self.repeats + self.halvings
    }

    fn request(&self, task: usize) -> Vec<u64> {
        Kind::request(self.locate(task))
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        let (kind, index) = self.locate(task);
        let seed = kind.seed(fitter.root, index);
        if kind == Kind::Halving {
            // Not by class: the gaps alone must show what the classes' shares do to the score.
            fitter.halve(seed);
            return pass::on_halves(fitter, self.folds / 2, seed);
        }
        fitter.folds.deal(fitter.units(), self.folds, seed);
        fitter.fit_folds()?;
        pass::keep(fitter, true);
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let passes = Passes::read(kept, self.repeats, 0);
        let halves: Vec<f64> =
            passes.halvings.iter().flatten().map(|both| both.gap * both.gap / 2.0).collect();
        let (means, units) = (passes.fine_means(), self.units as f64);
        let (input, freedom) = if halves.len() >= FEWEST_HALVINGS {
            (mean(&halves), halves.len() as f64)
        } else {
            // Each unit has its fold's score, so this is the variance that k-fold would give.
            let freedom = self.folds as f64 - 1.0;
            (CAUTIOUS_INFLATION * passes.fine_variance() * (units - 1.0) / freedom, freedom)
        };
        let [critical, with_few] = [units - 1.0, freedom.min(units - 1.0)]
            .map(|freedom| t_critical(context.confidence_level, freedom));
        let allowance = input * ((with_few / critical).powi(2) - 1.0);
        let variance = Variance::new(input, variance_of_mean(&means) + allowance);
        let mut estimate = Estimate::symmetric(mean(&means), variance.total().sqrt(), critical);
        estimate.crude_interval = Some(crude_interval(&means, context));
        Finding::new(estimate.with_variance(variance))
    }

    fn warnings(&self, kept: &Kept, _: &Subject, _: &Report) -> Vec<Warning> {
        Passes::read(kept, self.repeats, 0).warning().into_iter().collect()
    }
}
