//! The nested cross-validation of Bates, Hastie and Tibshirani.

use howsure_core::numeric::{mean, variance, variance_of_mean, z_critical};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Method, Result, checks};

use super::{Scheme, Subject};
use crate::fitter::{Fitter, Kept};

const NAME: &str = Method::NestedCv.name();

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
        fitter.keep(|inner, kept| kept.numbers.extend([mean(inner.losses), variance(inner.losses)]));
        fitter.split.fold(&fitter.outer, held_out);
        fitter.fit_split()?;
        fitter.keep(|outer, kept| kept.numbers.extend([mean(outer.losses), variance_of_mean(outer.losses)]));
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let tasks = kept.numbers.as_chunks::<4>().0;
        let column = |of: fn(&[f64; 4]) -> f64| tasks.iter().map(of).collect::<Vec<f64>>();
        let (inner, outer) = (column(|task| task[0]), mean(&column(|task| task[2])));
        let excess = mean(&column(|&[inner, _, outer, noise]| (inner - outer).powi(2) - noise));

        let k = self.folds as f64;
        let naive = (mean(&column(|task| task[1])) + variance(&inner)) / context.fewest_observations() as f64;
        let error = ((k - 1.0) / k * excess).max(naive).min(k * naive).sqrt();
        let centre = mean(&inner) - (1.0 + (k - 2.0) / k) * (mean(&inner) - outer);
        Finding::new(
            Estimate::symmetric(centre, error, z_critical(context.confidence_level)).with_plug_in(outer),
        )
    }
}
