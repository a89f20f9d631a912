//! The leave-one-out bootstrap and the .632+ rule of Efron and Tibshirani (1997).

use howsure_core::numeric::{mean, ratio_or, sorted, variance, z_critical};
use howsure_core::plan::{Context, Finding};
use howsure_core::{Dataset, Estimate, Failure, Loss, Method, Result, checks};
use howsure_resample::Lineage;

use super::{Scheme, Subject, fits_of};
use crate::fitter::Fitter;
use crate::kept::{Kept, record};

/// The share of the units that a large resample holds, 1 − 1/e, as the paper rounds it.
const IN_BAG: f64 = 0.632;
const OUT_OF_BAG: f64 = 0.368;

record! {
    /// The errors of a fit that is trained and tested on all the data.
    struct Resubstitution {
        apparent,
        /// See [`no_information`].
        chance,
    }
}

/// Each fit trains on a resample and is tested on the units that it lacks. For .632+, a last fit is
/// trained and tested on all the data.
pub(crate) struct LeaveOneOutBootstrap {
    resamples: usize,
    plus: bool,
}

impl LeaveOneOutBootstrap {
    pub(crate) fn new(budget: usize, plus: bool) -> Result<Self> {
        let scheme = Self { resamples: budget.saturating_sub(usize::from(plus)), plus };
        checks::budget(budget, 20, scheme.name())?;
        Ok(scheme)
    }

    /// The mean of each unit's out-of-bag loss, and its standard error by the delta method.
    /// `totals` has each fit's total loss, and `sums` each unit's.
    fn leave_one_out(&self, totals: &[f64], sums: &[f64], context: &Context) -> (f64, f64) {
        let units = context.fewest_observations();
        let mut resampler = context.resampler(0, units);
        let mut absences = vec![0.0; units];
        for resample in 0..self.resamples {
            let counts = resampler.get(Lineage::DATA.resample(resample)).counts();
            absences.iter_mut().zip(counts).for_each(|(absent, &count)| *absent += f64::from(count == 0));
        }
        let losses: Vec<f64> =
            sums.iter().zip(&absences).map(|(&sum, &absent)| ratio_or(sum, absent, 0.0)).collect();
        let tested: Vec<f64> =
            losses.iter().zip(&absences).filter(|pair| *pair.1 > 0.0).map(|pair| *pair.0).collect();
        let (error, n) = (mean(&tested), tested.len().max(1) as f64);

        // A unit matters as a test case and as a training case. Taking each fit's losses from the
        // units' own means leaves the second effect with far less Monte Carlo noise, and the noise
        // that remains is subtracted.
        let (mut training, mut noise) = (vec![0.0; units], 0.0);
        for (resample, total) in totals.iter().enumerate() {
            let counts = resampler.get(Lineage::DATA.resample(resample)).counts();
            let usual: f64 =
                losses.iter().zip(counts).map(|(loss, &count)| f64::from(count == 0) * loss).sum();
            let excess = (total - usual) / n / mean(&absences).max(1.0);
            training
                .iter_mut()
                .zip(counts)
                .for_each(|(sum, &count)| *sum += (f64::from(count) - 1.0) * excess);
            noise += (units - 1) as f64 * excess * excess;
        }
        let influence = |unit: usize| if absences[unit] > 0.0 { (losses[unit] - error) / n } else { 0.0 } + training[unit];
        let squares: f64 = (0..units).map(|unit| influence(unit).powi(2)).sum();
        (error, if squares > noise { squares - noise } else { variance(&tested) / n }.sqrt())
    }
}

impl Scheme for LeaveOneOutBootstrap {
    fn name(&self) -> &'static str {
        if self.plus { Method::Boot632Plus.name() } else { Method::LooBoot.name() }
    }

    fn fits(&self) -> usize {
        self.resamples + usize::from(self.plus)
    }

    fn request(&self, task: usize) -> Vec<u64> {
        fits_of(task, self.fits()).flat_map(|fit| [fit as u64, u64::from(fit == self.resamples)]).collect()
    }

    fn work(&self, task: usize, fitter: &mut Fitter) -> Result<(), Failure> {
        let (data, loss, units) = (fitter.data, fitter.measure.loss(), fitter.units());
        for fit in fits_of(task, self.fits()) {
            let (seed, apparent) = (fitter.seed(fit), fit == self.resamples);
            let lineage = if apparent { Lineage::DATA } else { Lineage::DATA.resample(fit) };
            let counts = fitter.resampler.get(lineage).counts();
            fitter.split.weighted(units, counts, |unit| apparent || counts[unit] == 0, seed);
            fitter.fit_split()?;
            fitter.keep(|scored, kept| {
                if apparent {
                    let chance = scored
                        .predictions
                        .zip(loss)
                        .map_or(0.0, |(predictions, loss)| no_information(data, loss, predictions));
                    Resubstitution { apparent: mean(scored.losses), chance }.write(kept);
                } else {
                    kept.records.push(scored.losses.iter().sum());
                    kept.add_losses(units.len(), scored.units, scored.losses);
                }
            });
        }
        Ok(())
    }

    fn estimate(&self, kept: &Kept, _: &Subject, context: &Context) -> Finding {
        let (totals, last) = kept.records.split_at(self.resamples);
        let (mut error, mut standard_error) = self.leave_one_out(totals, &kept.unit_totals, context);
        let last = Resubstitution::read(last).pop().filter(|_| !context.is_difference);
        if let Some(Resubstitution { apparent, chance }) = last {
            let capped = error.min(chance);
            let overfitting = ratio_or(capped - apparent, chance - apparent, 0.0).clamp(0.0, 1.0);
            let extra =
                (capped - apparent) * OUT_OF_BAG * IN_BAG * overfitting / (1.0 - OUT_OF_BAG * overfitting);
            let blend = OUT_OF_BAG * apparent + IN_BAG * error + extra;
            standard_error *= ratio_or(blend, error, 1.0);
            error = blend;
        }
        Finding::new(Estimate::symmetric(error, standard_error, z_critical(context.confidence_level)))
    }
}

/// The mean loss over every pairing of a row's prediction with a row's target, in O(n log n).
fn no_information(data: &Dataset, loss: Loss, predictions: &[f64]) -> f64 {
    let (targets, n) = (data.target(), data.rows() as f64);
    match loss {
        Loss::Squared => {
            (variance(targets) + variance(predictions)) * (n - 1.0) / n
                + (mean(targets) - mean(predictions)).powi(2)
        }
        Loss::Absolute => {
            // The distances across two sets are those within their union less those within each.
            let within = |values: Vec<f64>| {
                let (values, len) = (sorted(values.clone()), values.len());
                let crossings = |gap: usize| ((gap + 1) * (len - gap - 1)) as f64;
                values
                    .windows(2)
                    .enumerate()
                    .map(|(gap, pair)| (pair[1] - pair[0]) * crossings(gap))
                    .sum::<f64>()
            };
            (within([targets, predictions].concat())
                - within(targets.to_vec())
                - within(predictions.to_vec()))
                / (n * n)
        }
        _ => {
            let mut sizes = vec![0.0; data.outputs()];
            targets.iter().for_each(|&class| sizes[class as usize] += 1.0);
            let against_all = |prediction: &[f64]| {
                sizes
                    .iter()
                    .enumerate()
                    .map(|(class, size)| size * loss.of(prediction, class as f64))
                    .sum::<f64>()
            };
            predictions.chunks(data.outputs()).map(against_all).sum::<f64>() / (n * n)
        }
    }
}

#[cfg(test)]
mod tests {
    use howsure_core::Seed;
    use ndarray::Array2;

    use super::*;

    #[test]
    fn the_no_information_rate_matches_the_full_table() {
        let mut stream = Seed::new(1).stream();
        let mut uniforms = |len: usize| (0..len).map(|_| stream.uniform()).collect::<Vec<f64>>();
        let numbers = Dataset::regression(Array2::zeros((17, 0)), uniforms(17)).unwrap();
        let labels: Vec<u8> = uniforms(17).iter().map(|u| (u * 3.0) as u8).collect();
        let classes = Dataset::classification(Array2::zeros((17, 0)), &labels).unwrap();
        for &loss in Loss::ALL {
            let data = if loss.is_for_classes() { &classes } else { &numbers };
            let predictions = uniforms(17 * data.outputs());
            let pairs =
                predictions.chunks(data.outputs()).flat_map(|p| data.target().iter().map(|&y| loss.of(p, y)));
            let naive = pairs.sum::<f64>() / (17.0 * 17.0);
            assert!((no_information(data, loss, &predictions) - naive).abs() < 1e-12, "{loss}");
        }
    }
}
