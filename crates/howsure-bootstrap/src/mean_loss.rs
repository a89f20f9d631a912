//! The interval for the mean of held-out losses.
//!
//! It is the Bayesian bootstrap's, with one more observation at each end: a loss of zero for the
//! lower end, and for the upper a loss larger than any seen. With a true bound in that place this
//! is Gaffke's (2005) interval. Most losses have no bound, so the unseen loss is judged from the tail.

use howsure_core::numeric::{mean, ratio_or, variance};
use howsure_core::{Interval, Loss};

/// Losses, one for each unit, by their first three moments.
pub(crate) struct Moments {
    count: f64,
    mean: f64,
    /// The standard deviation, or 1 if there is none; the sums below are in this unit.
    unit: f64,
    squares: f64,
    cubes: f64,
}

impl Moments {
    pub(crate) fn new(losses: &[f64]) -> Self {
        let (centre, spread) = (mean(losses), variance(losses).sqrt());
        let unit = if spread > 0.0 { spread } else { 1.0 };
        let power = |exponent| losses.iter().map(|loss| ((loss - centre) / unit).powi(exponent)).sum();
        Self { count: losses.len() as f64, mean: centre, unit, squares: power(2), cubes: power(3) }
    }

    /// How far from the mean the Bayesian bootstrap's quantile at the normal `score` lies, once
    /// `extra` has joined the losses. A Dirichlet-weighted mean is close to a shifted gamma
    /// variable, so three moments and Wilson and Hilferty's cube stand in for resampling.
    pub(crate) fn reach(&self, extra: f64, score: f64) -> f64 {
        let (n, all) = (self.count, self.count + 1.0);
        let gap = (extra - self.mean) / self.unit;
        let squares = self.squares + gap * gap * n / all;
        let cubes = self.cubes - 3.0 * gap / all * self.squares + gap.powi(3) * n * (n - 1.0) / (all * all);
        let spread = (squares / (all * (all + 1.0))).sqrt();
        let skew = ratio_or(2.0 * cubes / (all * (all + 1.0) * (all + 2.0)), spread.powi(3), 0.0);
        let cube = (1.0 + skew * score / 6.0 - skew * skew / 36.0).max(0.0).powi(3);
        let quantile = if skew.abs() > 1e-6 { 2.0 / skew * (cube - 1.0) } else { score };
        self.unit * (gap / all + spread * quantile)
    }
}

/// What the largest losses say about those not seen. The yardstick is the square of a normal error.
pub struct Tail {
    /// The Hill index of the largest √n losses.
    pub index: f64,
    /// The losses' variance over their squared mean, which is 2 for squared normal errors.
    dispersion: f64,
    /// From 0, for a tail no heavier than the yardstick's, to 1.
    heaviness: f64,
    /// The Hill index of just those largest losses that are over twice the mean, which ignores a
    /// floor of near-zeros.
    spikiness: f64,
    largest: f64,
    mean_of_largest: f64,
    count: f64,
}

impl Tail {
    /// The tail of at least three `losses`, none of them negative.
    pub fn new(losses: &[f64]) -> Self {
        let (n, centre) = (losses.len() as f64, mean(losses));
        let outer = n.sqrt().round() as usize;
        let mut top = losses.to_vec();
        top.select_nth_unstable_by(outer, |a, b| b.total_cmp(a));
        top.truncate(outer + 1);
        top.sort_unstable_by(|a, b| b.total_cmp(a));

        // The floor keeps the index finite when the threshold is zero.
        let log = |loss: f64| ratio_or(loss, top[0], 1.0).max(1e-12).ln();
        let hill = |over: usize| {
            top[..over].iter().map(|&loss| log(loss) - log(top[over])).sum::<f64>() / over as f64
        };
        let spikes = top[..outer].iter().filter(|&&loss| loss > 2.0 * centre).count();
        let (index, dispersion) = (hill(outer), ratio_or(variance(losses).sqrt(), centre, 0.0).powi(2));
        // The yardstick's Hill index is close to 1/ln √n.
        let excess = (dispersion / 2.1).ln().max(0.0) + (index * (n / outer as f64).ln() - 1.1).max(0.0);
        Self {
            index,
            dispersion,
            heaviness: (8.0 * excess).min(1.0),
            spikiness: if spikes > 1 { hill(spikes - 1).min(1.5) } else { 1.5 },
            largest: top[0],
            mean_of_largest: mean(&top[..outer]),
            count: n,
        }
    }

    /// Whether the tail is too heavy to be chance under the yardstick.
    pub fn is_heavy(&self) -> bool {
        self.index > 0.5 && self.dispersion > (2.0 + 15.0 / self.count.sqrt()).max(3.5)
    }

    /// The loss that stands for those not seen: the largest seen, unless the tail is heavy.
    pub(crate) fn unseen(&self) -> f64 {
        let sparse = (self.dispersion / 8.0).min(1.0).powi(2);
        // When a handful of losses make up the mean, the next may well dwarf them.
        let handful = (self.dispersion / self.count).powi(2);
        let beyond_largest = self.spikiness * (0.5 + 14.0 * sparse * handful);
        // A sample that happens to lack its outliers shows them only in the tail as a whole. Spikes
        // of one size are no sign of larger ones.
        let beyond_tail = 5.3 * (1.0 - sparse * (1.0 - self.spikiness.min(1.0)));
        let grown = |loss: f64, growth: f64| loss * (1.0 + self.heaviness * growth);
        grown(self.largest, beyond_largest).max(grown(self.mean_of_largest, beyond_tail))
    }
}

/// How far the interval for one learner's mean loss reaches from that mean, were the losses
/// independent. `most` is the largest loss possible.
pub fn of_one(losses: &[f64], tail: &Tail, loss: Loss, most: f64, critical: f64) -> Interval {
    let (moments, n) = (Moments::new(losses), losses.len() as f64);
    let unseen = match loss {
        Loss::ZeroOne | Loss::Brier => most,
        // A mistake that n rows did not show was given a probability near 1/n.
        Loss::Log => tail.unseen().max(n.ln()),
        _ => tail.unseen(),
    };
    let mut high = moments.reach(unseen, critical);
    if !most.is_finite() && tail.dispersion > 0.0 {
        // With few rows, the chi-squared interval of normal errors reaches further. So few squared
        // errors also understate their dispersion, which is therefore drawn towards the yardstick's.
        let prior = if loss == Loss::Squared { 3.0 } else { 0.0 };
        let shape = n * (n + prior) / (n * tail.dispersion.min(2.0) + 2.0 * prior);
        let shrinkage = (1.0 - 1.0 / (9.0 * shape) - critical / (3.0 * shape.sqrt())).powi(3);
        high = high.max(moments.mean * (1.0 / shrinkage.max(1.0 / 12.0) - 1.0));
    }
    Interval { low: moments.reach(0.0, -critical * (1.0 + 0.2 * tail.heaviness)).min(0.0), high }
}

/// The same for the differences of two learners' losses, whose extra observations repeat the extremes.
pub fn of_difference(losses: &[f64], loss: Loss, critical: f64) -> Interval {
    // Two classifiers that always agreed may yet disagree.
    let agreed = loss == Loss::ZeroOne && losses.iter().all(|&difference| difference == 0.0);
    let least = if agreed { 0.5 } else { f64::NEG_INFINITY };
    let low = losses.iter().copied().fold(-least, f64::min);
    let high = losses.iter().copied().fold(least, f64::max);
    let moments = Moments::new(losses);
    Interval { low: moments.reach(low, -critical).min(0.0), high: moments.reach(high, critical).max(0.0) }
}

#[cfg(test)]
mod tests {
    use howsure_core::Seed;
    use howsure_core::numeric::{normal_quantile, quantile, sorted};

    use super::*;

    #[test]
    fn three_moments_give_the_bayesian_bootstraps_quantiles() {
        let mut stream = Seed::new(1).stream();
        let mut exponential = || -stream.uniform().ln();
        let losses: Vec<f64> = (0..60).map(|_| exponential().powi(2)).collect();
        for (extra, probability) in [(0.0, 0.025), (40.0, 0.975), (150.0, 0.995), (20.0, 0.9)] {
            let mut draw = || {
                let weighted = losses.iter().chain([&extra]).map(|loss| (exponential(), loss));
                let (total, weight) = weighted.fold((0.0, 0.0), |(t, s), (w, loss)| (t + w * loss, s + w));
                total / weight - mean(&losses)
            };
            let resampled = quantile(&sorted((0..40_000).map(|_| draw()).collect()), probability);
            let closed = Moments::new(&losses).reach(extra, normal_quantile(probability));
            assert!((closed / resampled - 1.0).abs() < 0.06, "{closed} against {resampled}");
        }
    }
}
