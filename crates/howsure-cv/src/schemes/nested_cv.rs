//! The nested cross-validation of Bates, Hastie and Tibshirani.

use howsure_core::numeric::{mean, variance, variance_of_mean, z_critical};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Method, Result, checks};

use super::{Scheme, Subject};
use crate::fitter::Fitter;
use crate::kept::{Kept, record};

const NAME: &str = Method::NestedCv.name();

record! {
    /// The losses of an inner cross-validation, or those on the fold that it left out.
    struct Losses {
        mean,
        /// That of one inner loss, or of the outer losses' mean.
        variance,
    }
}

/// Each task holds one fold out, cross-validates on the others, and sees how far that is from the
/// loss on the fold held out.
pub(crate) struct NestedCv {
    folds: usize,
    repeats: usize,
}

impl NestedCv {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, 25, NAME)?;
        let folds = (units / 2).clamp(3, 5);
        Ok(Self { folds, repeats: budget / (folds * folds) })
    }
}

impl Scheme for NestedCv {
    fn name(&self) -> &'static str {
        NAME
    }

    fn fits(&self) -> usize {
        self.tasks() * self.folds
    }

    fn tasks(&self) -> usize {
        self.repeats * self.folds
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        let (units, held_out) = (fitter.units(), task % self.folds);
        fitter.outer.deal(units, self.folds, fitter.seed(task / self.folds));
        fitter.folds.without(&fitter.outer, held_out, units);
        fitter.fit_folds()?;
        fitter.keep(|inner, kept| {
            Losses { mean: mean(inner.losses), variance: variance(inner.losses) }.write(kept)
        });
        fitter.split.fold(&fitter.outer, held_out);
        fitter.fit_split()?;
        fitter.keep(|outer, kept| {
            Losses { mean: mean(outer.losses), variance: variance_of_mean(outer.losses) }.write(kept)
        });
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let tasks = Losses::read(&kept.records);
        let column = |of: fn(Losses, Losses) -> f64| -> Vec<f64> {
            tasks.as_chunks().0.iter().map(|&[inner, outer]| of(inner, outer)).collect()
        };
        let (inner, outer) = (column(|inner, _| inner.mean), mean(&column(|_, outer| outer.mean)));
        let excess = mean(&column(|inner, outer| (inner.mean - outer.mean).powi(2) - outer.variance));

        let k = self.folds as f64;
        let naive = (mean(&column(|inner, _| inner.variance)) + variance(&inner))
            / context.fewest_observations() as f64;
        let error = ((k - 1.0) / k * excess).max(naive).min(k * naive).sqrt();
        let centre = mean(&inner) - (1.0 + (k - 2.0) / k) * (mean(&inner) - outer);
        Finding::new(
            Estimate::symmetric(centre, error, z_critical(context.confidence_level)).with_plug_in(outer),
        )
    }
}
