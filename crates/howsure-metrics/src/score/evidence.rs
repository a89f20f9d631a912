//! What the rows say about one metric, and how much less they say if they come in groups.

use howsure_core::Units;
use howsure_core::numeric::{mean, ratio_or, t_critical, variance_of_mean, z_critical};

use crate::value::mixed;
use crate::{Metric, Rows};

/// With more groups than this, leaving each out is as good as its linear approximation.
const MOST_LEFT_OUT: usize = 50;

/// One metric of one set of predictions, or the difference of two.
pub(super) struct Evidence {
    pub(super) value: f64,
    /// By how much the value is too high on average, where that is known to matter.
    pub(super) bias: f64,
    /// One for each row.
    pub(super) influences: Vec<f64>,
    /// For groups, the jackknife's pseudo-value of each, less the value.
    pub(super) by_group: Option<Vec<f64>>,
}

impl Evidence {
    pub(super) fn new(metric: Metric, rows: &Rows) -> Self {
        let value = metric.value(rows, None);
        if metric != Metric::AveragePrecision {
            return Self { value, bias: 0.0, influences: metric.influences(rows, None), by_group: None };
        }
        // Among the top scores one row is no small change, so the jackknife takes the derivative's place.
        let mut drops = vec![0.0; rows.len()];
        mixed(rows, None).for_each(|ranking| ranking.add_precision_drops(&mut drops));
        let (scale, centre) = ((rows.len() - 1) as f64 / mixed(rows, None).count() as f64, mean(&drops));
        let influences = drops.into_iter().map(|drop| scale * (drop - centre)).collect();
        Self { value, bias: -scale * centre, influences, by_group: None }
    }

    /// Adds what leaving out each of the `groups` does.
    pub(super) fn leave_out(&mut self, metric: Metric, rows: &Rows, groups: &Units) {
        let (others, all) = (groups.len() as f64 - 1.0, rows.len() as f64);
        let (sizes, sums) = (totals(groups, |_| 1.0), totals(groups, |row| self.influences[row]));
        let pseudo_value = |group: usize| {
            let exact = (groups.len() <= MOST_LEFT_OUT).then(|| {
                let kept: Vec<f64> =
                    (0..rows.len()).map(|row| f64::from(groups.of_row(row) != group)).collect();
                self.value - metric.value(rows, Some(&kept))
            });
            others * exact.filter(|change| change.is_finite()).unwrap_or(sums[group] / (all - sizes[group]))
        };
        self.by_group = Some((0..groups.len()).map(pseudo_value).collect());
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let minus = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        Self {
            value: self.value - other.value,
            bias: self.bias - other.bias,
            influences: minus(&self.influences, &other.influences),
            by_group: self.by_group.as_ref().zip(other.by_group.as_ref()).map(|(a, b)| minus(a, b)),
        }
    }

    /// The variance of the value, to first order.
    pub(super) fn variance(&self) -> f64 {
        variance_of_mean(self.by_group.as_ref().unwrap_or(&self.influences))
    }

    /// How far out to go at this `level`.
    pub(super) fn reach(&self, rows: &Rows, units: &Units, level: f64) -> Reach {
        let (z, freedom) = (z_critical(level), self.effective_units(rows, units) - 1.0);
        let t = t_critical(level, freedom);
        let inflation =
            if units.is_grouped() { self.design_effect(units) * ratio_or(t, z, 1.0).powi(2) } else { 1.0 };
        Reach { z, t, freedom, inflation: inflation.max(1.0) }
    }

    /// The variance over what it would be for independent rows. When few rows carry the variance,
    /// as when there are hardly any mistakes, the groups cannot show whether mistakes come together.
    /// It is then drawn towards a group's size, as if they did.
    fn design_effect(&self, groups: &Units) -> f64 {
        let sizes = totals(groups, |_| 1.0);
        let size = self.influences.len() as f64 / effective_count(sizes.iter().copied());
        let measured = ratio_or(self.variance(), variance_of_mean(&self.influences), size);
        let carriers = effective_count(self.influences.iter().map(|influence| influence * influence));
        measured + (size - measured).max(0.0) / (1.0 + carriers).powi(2)
    }

    /// How many equal groups would tell as much about the variance. A row counts as much as those of
    /// its class do on average, so a class that is found in few groups makes them few.
    fn effective_units(&self, rows: &Rows, units: &Units) -> f64 {
        if !units.is_grouped() {
            return rows.len() as f64;
        }
        let class = |row| if rows.form.classes() > 0 { rows.class(row) } else { 0 };
        let mut classes = vec![(0.0, 0.0); rows.form.classes().max(1)];
        for (row, influence) in self.influences.iter().enumerate() {
            let (squares, count) = &mut classes[class(row)];
            (*squares, *count) = (*squares + influence * influence, *count + 1.0);
        }
        let is_varied = classes.iter().any(|&(squares, _)| squares > 0.0);
        let share = |row| if is_varied { classes[class(row)].0 / classes[class(row)].1 } else { 1.0 };
        effective_count(totals(units, share).into_iter()).max(FEWEST_EFFECTIVE)
    }
}

/// Fewer effective groups would leave t under two degrees of freedom.
const FEWEST_EFFECTIVE: f64 = 3.0;

/// How far an interval goes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reach {
    /// The normal critical value.
    pub(super) z: f64,
    /// Student's, on the units' degrees of `freedom`.
    pub(super) t: f64,
    pub(super) freedom: f64,
    /// So many rows count as one independent row at `z` (Korn and Graubard 1998).
    pub(super) inflation: f64,
}

/// The sum over each group of its rows' `term`.
fn totals(groups: &Units, term: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut totals = vec![0.0; groups.len()];
    (0..groups.row_count()).for_each(|row| totals[groups.of_row(row)] += term(row));
    totals
}

/// Kish's (Σw)² / Σw²: how many equal weights would be as evenly spread.
fn effective_count(weights: impl Iterator<Item = f64> + Clone) -> f64 {
    let total: f64 = weights.clone().sum();
    if total > 0.0 { 1.0 / weights.map(|weight| (weight / total).powi(2)).sum::<f64>() } else { 0.0 }
}
