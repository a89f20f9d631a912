//! The default for prediction error.

use howsure_core::numeric::{mean, ratio_or, t_critical, variance_of_mean};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Interval, Result, Variance, checks};

use super::{FOLDS, Scheme, Subject};
use crate::fitter::{Fitter, Kept};
use crate::mean_loss;

const NAME: &str = "calibrated-cv";

/// Calibrated cross-validation. Its tasks are the repeats of 10-fold cross-validation, as many of
/// 5-fold, and then halvings of the data with a cross-validation on each half.
pub(crate) struct Calibrated {
    units: usize,
    fine: usize,
    coarse: usize,
    repeats: usize,
    halvings: usize,
}

impl Calibrated {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        checks::budget(budget, FOLDS + FOLDS / 2 + 2 * FOLDS, NAME)?;
        let (fine, repeats) = (FOLDS.min(units), (budget / 100).max(1));
        let halvings = (budget - repeats * (FOLDS + FOLDS / 2)) / (2 * FOLDS);
        Ok(Self { units, fine, coarse: fine / 2, repeats, halvings })
    }
}

impl Scheme for Calibrated {
    fn name(&self) -> &'static str {
        NAME
    }

    fn fits(&self) -> usize {
        self.repeats * (self.fine + self.coarse) + 2 * self.halvings * FOLDS.min(self.units / 2)
    }

    fn tasks(&self) -> usize {
        2 * self.repeats + self.halvings
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        let seed = fitter.seed(task);
        if task >= 2 * self.repeats {
            fitter.halve(seed);
            return [false, true].into_iter().try_for_each(|half| {
                fitter.deal_half(half, FOLDS, seed.child(u64::from(half)));
                fitter.fit_folds()?;
                fitter.keep(|scored, kept| {
                    kept.numbers.extend([mean(scored.losses), variance_of_mean(scored.losses)])
                });
                Ok(())
            });
        }
        let fine = task < self.repeats;
        fitter.folds.deal(fitter.units(), if fine { self.fine } else { self.coarse }, seed);
        fitter.fit_folds()?;
        fitter.keep(|scored, kept| {
            kept.numbers.push(mean(scored.losses));
            if fine {
                kept.sums.resize(self.units, 0.0);
                scored.units.iter().zip(scored.losses).for_each(|(&unit, &loss)| kept.sums[unit] = loss);
            }
        });
        Ok(())
    }

    fn estimate(&self, kept: &Kept, subject: &Subject, context: &Context) -> Finding {
        let (fine, rest) = kept.numbers.split_at(self.repeats);
        let (coarse, halves) = rest.split_at(self.repeats);
        let losses: Vec<f64> = kept.sums.iter().map(|sum| sum / self.repeats as f64).collect();
        let reach = (self.coarse - 1) as f64 / (self.fine - self.coarse) as f64;
        let (plain, mut centre) = (mean(fine), mean(fine) - reach * (mean(coarse) - mean(fine)));
        if !context.is_difference {
            centre = centre.max(plain / 2.0);
        }
        let ratios: Vec<f64> = halves
            .as_chunks::<4>()
            .0
            .iter()
            .map(|[a, va, b, vb]| ratio_or((a - b).powi(2), va + vb, 1.0))
            .collect();
        let inflation = mean(&ratios).clamp(1.0, 5.0);
        let noise = (1.0 + reach).powi(2) * variance_of_mean(fine) + reach * reach * variance_of_mean(coarse);
        let split = Variance::new(inflation * variance_of_mean(&losses), noise);
        let interval = mean_loss::interval(&losses, centre, inflation, subject, context);
        let mut estimate = Estimate::new(centre, interval).with_plug_in(plain);
        estimate.standard_error = Some(split.total().sqrt());
        estimate.diagnostics.variance_inflation = Some(inflation);
        if self.repeats > 1 {
            let half_width =
                t_critical(context.level, self.repeats as f64 - 1.0) * variance_of_mean(fine).sqrt();
            estimate.crude_interval = Some(Interval::around(plain, half_width));
        }
        Finding::new(estimate.with_variance(split))
    }
}
