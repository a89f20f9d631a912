//! A linear fit in which a feature with many categories costs no more than one number a row.
//!
//! Its indicators' inner products form a diagonal matrix, so they are eliminated first, each on its
//! own. For least squares this is the within estimator of a fixed-effects model (Frisch and Waugh 1933).

use super::Line;
use super::indicators::Indicators;
use super::normal::{NormalEquations, SMALLEST_PIVOT};
use crate::training::Training;
use crate::vector::{Buffer, add_scaled, dot};

#[derive(Default)]
pub(super) struct Absorbed {
    training: Training,
    /// Of the other features.
    normal: NormalEquations,
    line: Line,
    /// For each category, and last for the rows in none, the sums of the columns of `normal`.
    sums: Buffer,
    /// The diagonal of `normal` before the indicators were eliminated.
    diagonal: Buffer,
    /// Each indicator's coefficient, and last a 0.
    effects: Buffer,
}

impl Absorbed {
    /// Fits `count(row)` copies of each row, and gives the rank. Nothing if the other features are
    /// ill-conditioned within the categories, which takes the general path.
    pub(super) fn fit(
        &mut self,
        indicators: &Indicators,
        penalty: f64,
        count: impl Fn(usize) -> u32,
    ) -> Option<usize> {
        let (data, size) = (&indicators.others, indicators.others.width() + 1);
        self.training.select(data, count).ok()?;
        self.sum_by_category(indicators);
        let Self { training, normal, line, sums, diagonal, effects } = self;
        normal.gather(data, training);
        let weight = *normal.system.at(0, 0);
        let flat = normal.penalise(penalty, size)?;
        diagonal.reshape(size).iter_mut().enumerate().for_each(|(at, it)| *it = *normal.system.at(at, at));

        let (sums, outside) = sums.split_at(indicators.count * (size + 1));
        let seen = || sums.chunks_exact(size + 1).enumerate().filter(|(_, sums)| sums[0] > 0.0);
        let variance = |sums: &[f64]| sums[0] / weight * (1.0 - sums[0] / weight);
        let pivot = |sums: &[f64]| sums[0] + penalty * variance(sums);
        for (_, sums) in seen() {
            for (at, row) in normal.system.matrix.chunks_exact_mut(normal.system.stride).enumerate() {
                add_scaled(&mut row[at..=size], -sums[at] / pivot(sums), &sums[at..]);
            }
        }
        // If every row is in a category, the indicators add up to the column of ones.
        let free_intercept = penalty == 0.0 && outside[0] == 0.0;
        if free_intercept {
            normal.system.matrix[..=size].fill(0.0);
        }
        let skipped = normal.system.factor(SMALLEST_PIVOT);
        let kept = (0..size).filter(|&at| *normal.system.at(at, at) > SMALLEST_PIVOT * diagonal[at]).count();
        let redundant = flat + usize::from(free_intercept);
        let variances: f64 = seen().map(|(_, sums)| variance(sums)).sum();
        if skipped != redundant
            || kept + redundant != size
            || variances == 0.0
            || !normal.confirm(data, training)
        {
            return None;
        }

        line.origin.set(data.centres());
        let (terms, effects) = (line.terms.reshape(size), effects.zeros(indicators.count + 1));
        normal.system.express(size, terms);
        seen().for_each(|(at, sums)| effects[at] = (sums[size] - dot(&sums[..size], terms)) / pivot(sums));
        if free_intercept {
            // The intercept that leaves the smallest coefficients on standardised indicators.
            terms[0] = seen().map(|(at, sums)| variance(sums) * effects[at]).sum::<f64>() / variances;
            seen().for_each(|(at, _)| effects[at] -= terms[0]);
        }
        Some(size - 1 + seen().count() - redundant)
    }

    fn sum_by_category(&mut self, Indicators { count, of_row, others: data }: &Indicators) {
        let (width, centres) = (data.width(), data.centres());
        let sums = self.sums.zeros((count + 1) * (width + 2));
        for (&row, &copies) in self.training.rows.iter().zip(&self.training.counts) {
            let sums = &mut sums[of_row[row] as usize * (width + 2)..][..width + 2];
            sums[0] += copies;
            for ((sum, value), centre) in sums[1..].iter_mut().zip(data.row(row)).zip(centres) {
                *sum += copies * (value - centre);
            }
            sums[width + 1] += copies * (data.target()[row] - centres[width]);
        }
    }

    pub(super) fn predict(&self, indicators: &Indicators, rows: &[usize], out: &mut [f64]) {
        self.line.predict(&indicators.others, rows, out);
        for (out, &row) in out.iter_mut().zip(rows) {
            *out += self.effects[indicators.of_row[row] as usize];
        }
    }
}
