//! The default for prediction error.

use howsure_bootstrap::mean_loss::{self, Tail};
use howsure_core::numeric::{mean, quantile, ratio_or, sorted, t_critical, variance_of_mean, wilson};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Estimate, Failure, Interval, Loss, Method, Result, Variance, checks};

use super::{FOLDS, Scheme, Subject};
use crate::fitter::{Fitter, Kept};
use crate::warnings;

pub(crate) const NAME: &str = Method::CalibratedCv.name();
/// Halves are a poor guide beyond this, because a fit on half the rows may break down altogether.
const MOST_INFLATION: f64 = 5.0;
/// Halves overstate the inflation by about this much even when there is next to none: their fits are
/// less stable, and their variances are estimates. A smaller excess is mostly discounted.
const CHANCE_EXCESS: f64 = 0.2;
/// A learning curve is steep when the coarse folds' error is this much above the fine folds'.
const STEEP: f64 = 0.3;

/// Calibrated cross-validation. Its tasks are the repeats of 10-fold cross-validation, as many of
/// 5-fold, and then halvings of the data with a cross-validation on each half.
pub(crate) struct Calibrated {
    units: usize,
    fine: usize,
    coarse: usize,
    repeats: usize,
    halvings: usize,
}

/// What a task does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Fine,
    Coarse,
    Halving,
}

impl Calibrated {
    pub(crate) fn new(units: usize, budget: usize) -> Result<Self> {
        // It takes two repeats to see how much the folds matter.
        checks::budget(budget, 2 * (FOLDS + FOLDS / 2) + 2 * FOLDS, NAME)?;
        let (fine, repeats) = (FOLDS.min(units), (budget / 100).max(2));
        let halvings = (budget - repeats * (FOLDS + FOLDS / 2)) / (2 * FOLDS);
        Ok(Self { units, fine, coarse: fine / 2, repeats, halvings })
    }

    /// A task's kind, and its index among those of that kind.
    fn locate(&self, task: usize) -> (Kind, usize) {
        match task / self.repeats {
            0 => (Kind::Fine, task),
            1 => (Kind::Coarse, task - self.repeats),
            _ => (Kind::Halving, task - 2 * self.repeats),
        }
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

    fn request(&self, task: usize) -> Vec<u64> {
        let (kind, index) = self.locate(task);
        vec![kind as u64, index as u64]
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        let (kind, index) = self.locate(task);
        let seed = fitter.seed(kind as usize).child(index as u64);
        if kind == Kind::Halving {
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
        let fine = kind == Kind::Fine;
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

        // The learning curve is a + b/rows, so the step from the fine folds to all the rows is this
        // multiple of the step from the coarse folds to the fine.
        let step = (self.coarse - 1) as f64 / (self.fine - self.coarse) as f64;
        let (plain, rise) = (mean(fine), mean(coarse) - mean(fine));
        // A steep curve is straight in 1/error, as it is for least squares, and so stays positive.
        let damping =
            if context.is_difference || rise <= 0.0 { 1.0 } else { plain / (plain + (1.0 + step) * rise) };
        let centre = plain - step * damping * rise;
        let noise = (1.0 + step * damping).powi(2) * variance_of_mean(fine)
            + (step * damping).powi(2) * variance_of_mean(coarse);

        let binomial =
            subject.loss == Loss::ZeroOne && !subject.data.units().is_grouped() && !context.is_difference;
        let excess = excess_variance(halves.as_chunks().0, variance_of_mean(&losses));
        let inflation = 1.0
            + if binomial || context.is_difference {
                excess
            } else {
                excess * excess / (excess + CHANCE_EXCESS)
            };

        let split = Variance::new(inflation * variance_of_mean(&losses), noise);
        let widening = (inflation * ratio_or(split.total(), split.input, 1.0).min(MOST_INFLATION)).sqrt();
        let critical = t_critical(context.confidence_level, self.units as f64 - 1.0);
        let tail = (!context.is_difference).then(|| Tail::new(&losses));
        let reach = match &tail {
            None => mean_loss::of_difference(&losses, subject.loss, critical),
            Some(tail) => mean_loss::of_one(&losses, tail, subject.loss, context.bounds.high(), critical),
        };
        let scale = widening * if context.is_difference { 1.0 } else { ratio_or(centre, plain, 1.0) };
        let (low, high) = if binomial {
            wilson(centre.clamp(0.0, 1.0), self.units as f64 / inflation, critical)
        } else {
            (centre + scale * reach.low, centre + scale * reach.high)
        };

        let mut estimate = Estimate::new(centre, Interval { low, high }).with_plug_in(plain);
        estimate.standard_error = Some(split.total().sqrt());
        estimate.diagnostics.variance_inflation = Some(inflation);
        let half_width =
            t_critical(context.confidence_level, self.repeats as f64 - 1.0) * variance_of_mean(fine).sqrt();
        estimate.crude_interval = Some(Interval::around(plain, half_width));
        let mut finding = Finding::new(estimate.with_variance(split));
        if let Some(tail) = tail.filter(|_| !context.bounds.is_finite()) {
            finding.estimate.diagnostics.tail_index = Some(tail.index);
            finding.warnings.extend(tail.is_heavy().then(|| warnings::heavy_tail(tail.index)));
        }
        if !context.is_difference && !context.bounds.is_finite() && rise > STEEP * plain {
            finding.warnings.push(warnings::unstable(rise / plain));
        }
        finding.warnings.extend(warnings::ordered_losses(subject.data, &losses));
        finding
    }
}

/// How far the variance of a mean loss exceeds its `naive` variance, as a multiple of that. Each of
/// `halves` has the mean loss and the naive variance on one half of the data, and then on the other.
fn excess_variance(halves: &[[f64; 4]], naive: f64) -> f64 {
    let ratio = |[a, a_naive, b, b_naive]: &[f64; 4]| ratio_or((a - b).powi(2), a_naive + b_naive, 1.0);
    let measured = mean(&halves.iter().map(ratio).collect::<Vec<_>>());
    // Losses that vary far more on half the rows come from fits that break down there, and overstate
    // what happens on all of them.
    let on_halves = sorted(halves.iter().map(|half| (half[1] + half[3]) / 4.0).collect());
    let likeness = ratio_or(2.5 * naive, quantile(&on_halves, 0.5), 1.0).min(1.0).sqrt();
    ((measured - 1.0) * likeness).clamp(0.0, MOST_INFLATION - 1.0)
}
