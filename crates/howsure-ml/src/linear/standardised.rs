//! Linear fits for problems that are wide or ill-conditioned.

use howsure_core::{Dataset, Error, Result};
use nalgebra::DMatrix;
use ndarray::{Array1, Array2, s};

use super::{Line, NEGLIGIBLE, solver};
use crate::block::{BLOCK, combine, project};
use crate::cholesky::Cholesky;
use crate::table::Table;
use crate::vector::{Buffer, padded};

/// Stricter than for the normal equations: nearly dependent rows get huge weights, which cancel.
const SMALLEST_PIVOT: f64 = 1e-5;

/// A thin singular value decomposition.
pub(super) struct Svd {
    pub(super) left: Array2<f64>,
    pub(super) values: Array1<f64>,
    /// The right singular vectors, as rows.
    pub(super) right: Array2<f64>,
}

#[derive(Default)]
pub(super) struct Standardised {
    pub(super) table: Table,
    kernel: Cholesky,
    duals: Buffer,
}

impl Standardised {
    /// Fits the rows in `self.table.training`, and returns the rank.
    pub(super) fn fit(&mut self, data: &Dataset, penalty: f64, line: &mut Line) -> Result<usize> {
        self.table.standardise(data, false);
        let (len, terms) = (self.table.training.rows.len(), line.terms.zeros(data.width() + 1));
        let rank = if len <= data.width() && self.solve_dual(data, penalty, terms) {
            len - 1
        } else {
            self.solve_svd(data, penalty, &mut terms[1..])?
        };
        self.unscale(line);
        Ok(rank)
    }

    pub(super) fn fit_by_svd(&mut self, data: &Dataset, line: &mut Line) -> Result<usize> {
        self.table.standardise(data, false);
        let rank = self.solve_svd(data, 0.0, &mut line.terms.zeros(data.width() + 1)[1..])?;
        self.unscale(line);
        Ok(rank)
    }

    fn unscale(&self, line: &mut Line) {
        let (scaling, width) = (&self.table.scaling, line.terms.len() - 1);
        line.origin.set(&scaling.origin);
        line.terms[0] = scaling.means[width];
        for feature in 0..width {
            line.terms[feature + 1] *= scaling.factors[feature];
            line.terms[0] -= line.terms[feature + 1] * scaling.means[feature];
        }
    }

    /// Solves for a weight on each row, which is the smaller system when features outnumber rows.
    /// Returns whether it was well-conditioned.
    fn solve_dual(&mut self, data: &Dataset, penalty: f64, terms: &mut [f64]) -> bool {
        let Self { table, kernel, duals } = self;
        let (len, size) = (table.training.rows.len(), terms.len());
        kernel.reset(len, 0);
        for i in 0..len {
            // The column of ones stands in for the direction that centring took away.
            table.scaling.apply(data.row(table.training.rows[i]), terms);
            let row = &mut kernel.matrix[i * kernel.stride..];
            row[i] = penalty / table.training.counts[i];
            table.each(data, |block, start, _| {
                if start + block.height > i {
                    combine(&mut row[start..][..block.height], block, terms);
                }
            });
        }
        terms.fill(0.0);
        if kernel.factor(SMALLEST_PIVOT) > 0 {
            return false;
        }
        let duals = duals.zeros(padded(len));
        table
            .each(data, |block, start, _| duals[start..][..block.height].copy_from_slice(block.column(size)));
        kernel.solve(&mut duals[..len]);
        table.each(data, |block, start, _| project(terms, block, &duals[start..][..block.height]));
        true
    }

    fn solve_svd(&mut self, data: &Dataset, penalty: f64, slopes: &mut [f64]) -> Result<usize> {
        let width = data.width();
        if self.table.scaling.factors[..width].iter().all(|&factor| factor == 0.0) {
            return Ok(0);
        }
        let system = self.reduce(data);
        let failed =
            || Error::setting("learner", "least squares did not converge; use ridge, or fewer features");
        // Reference LAPACK ends the process, with status 0, on a value that is not finite.
        if !system.iter().all(|value| value.is_finite()) {
            return Err(failed());
        }
        let (features, target) = (system.slice(s![.., ..width]), system.column(width));
        let tolerance = NEGLIGIBLE.max(self.table.training.rows.len().max(width) as f64 * f64::EPSILON);
        let direct = (penalty == 0.0 && system.nrows() > width)
            .then(|| solver::full_rank(features, target, tolerance));
        let (solution, rank) = match direct.flatten() {
            Some(solution) => (solution, width),
            None => {
                let Svd { left, values, right } = solver::decompose(features).ok_or_else(failed)?;
                let least = tolerance * values.fold(0.0, |most, &value| value.max(most));
                let gains =
                    values.mapv(|value| if value > least { 1.0 / (value + penalty / value) } else { 0.0 });
                // Summed here, because ndarray's matrix products may vary with the processor.
                let mut solution = Array1::zeros(width);
                for (at, gain) in gains.iter().enumerate() {
                    solution.scaled_add(gain * (&left.column(at) * &target).sum(), &right.row(at));
                }
                (solution, values.iter().filter(|&&value| value > least).count())
            }
        };
        slopes.iter_mut().zip(solution).for_each(|(slope, value)| *slope = value);
        Ok(rank)
    }

    /// The weighted features and target. Whenever many rows have piled up, the triangle of their QR
    /// factorisation replaces them: it has the same solution, and the table is never copied whole.
    fn reduce(&mut self, data: &Dataset) -> Array2<f64> {
        let columns = data.width() + 1;
        let mut pile: Vec<f64> = Vec::new();
        self.table.each(data, |block, _, rows| {
            if pile.len() / columns >= (2 * BLOCK).max(2 * columns) {
                let triangle = DMatrix::from_row_slice(pile.len() / columns, columns, &pile).qr().unpack_r();
                pile.clear();
                pile.extend(triangle.transpose().iter());
            }
            for row in 0..rows.len() {
                let root = block.weights[row].sqrt();
                pile.extend((1..=columns).map(|column| root * block.column(column)[row]));
            }
        });
        Array2::from_shape_vec((pile.len() / columns, columns), pile).expect("the pile holds whole rows")
    }
}
