//! The quick way to a linear fit: the normal equations.

use howsure_core::Dataset;

use super::NEGLIGIBLE;
use crate::block::{BLOCK, Block, add_gram, combine};
use crate::cholesky::Cholesky;
use crate::training::Training;
use crate::vector::{Buffer, add_scaled, dot};

/// A column with less than this share of its sum of squares to itself leaves too few digits.
pub(super) const SMALLEST_PIVOT: f64 = 1e-8;
/// A sum of squares below this may have lost terms to underflow.
const SMALLEST_SQUARES: f64 = 1e-200;
/// A spread of this share of the sum of squares has lost four digits to the subtraction of the mean.
const LEAST_SPREAD: f64 = 1e-4;

/// Whether a column's sum of `squares` leaves enough digits for the `spread` about its mean.
#[inline(always)]
pub(super) fn is_measurable(squares: f64, spread: f64) -> bool {
    (squares >= SMALLEST_SQUARES) & (spread >= LEAST_SPREAD * squares)
}

/// What solving found.
pub(super) enum Outcome {
    /// The fit is done, and the features have this rank.
    Solved(usize),
    /// Some columns seem to be constant or to depend on others, and only the rows can tell.
    NearlySingular,
    /// The equations are too ill-conditioned.
    Failed,
}

/// The inner products of ones, the features and the target, each less the data set's centre.
#[derive(Default)]
pub(super) struct NormalEquations {
    pub(super) system: Cholesky,
    /// Each column's sum of squares about its mean.
    spreads: Buffer,
    /// Combinations of the columns that seem to vanish, one after another.
    null_space: Buffer,
    /// The features that seem to equal their centres throughout.
    flat: Vec<usize>,
    scratch: Buffer,
    pub(super) block: Block,
}

impl NormalEquations {
    pub(super) fn reset(&mut self, data: &Dataset) {
        self.system.reset(data.width() + 1, 1);
    }

    pub(super) fn gather(&mut self, data: &Dataset, training: &Training) {
        self.reset(data);
        let shape = (data.width() + 1, data.width() + 2);
        for (rows, counts) in training.blocks() {
            self.block.load(data, rows, Some(counts), data.centres());
            add_gram(
                &mut self.system.matrix,
                self.system.stride,
                shape,
                &self.block,
                Some(&self.block.weights),
            );
        }
    }

    /// Adds the penalty to a system of this `size`, and counts the features that seem flat. Nothing if
    /// a feature has too few digits left.
    pub(super) fn penalise(&mut self, penalty: f64, size: usize) -> Option<usize> {
        let stride = self.system.stride;
        let (matrix, spreads) = (&mut *self.system.matrix, self.spreads.reshape(size));
        let per_row = 1.0 / matrix[0];
        spreads[0] = 0.0;
        self.flat.clear();
        self.null_space.reshape(0);
        for column in 1..size {
            let (sum, squares) = (matrix[column], matrix[column * stride + column]);
            spreads[column] = squares - sum * per_row * sum;
            if squares == 0.0 {
                self.flat.push(column - 1);
            } else if !is_measurable(squares, spreads[column]) {
                return None;
            }
            // Penalising a standardised coefficient is penalising the raw one by its feature's variance.
            matrix[column * stride + column] += penalty * per_row * spreads[column];
        }
        Some(self.flat.len())
    }

    /// Writes the intercept and the slopes.
    pub(super) fn solve(&mut self, penalty: f64, terms: &mut [f64]) -> Outcome {
        let size = terms.len();
        let Some(flat) = self.penalise(penalty, size) else { return Outcome::Failed };
        let skipped = self.system.factor(SMALLEST_PIVOT);
        self.system.express(size, terms);
        if skipped == 0 {
            return Outcome::Solved(size - 1);
        }
        if penalty > 0.0 && skipped > flat {
            return Outcome::Failed;
        }
        let vectors = self.null_space.zeros((skipped - flat) * size).chunks_exact_mut(size);
        let dependent = (1..size).filter(|&column| self.system.skipped(column) && self.spreads[column] > 0.0);
        for (vector, column) in vectors.zip(dependent) {
            self.system.express(column, &mut vector[..column]);
            vector[column] = -1.0;
        }
        Outcome::NearlySingular
    }

    /// The rank, if the columns that were skipped are indeed redundant.
    pub(super) fn rank(&self) -> usize {
        let size = self.spreads.len();
        size - 1 - self.flat.len() - self.null_space.len() / size
    }

    /// Whether the columns that were skipped are redundant on these rows, to within rounding.
    pub(super) fn confirm(&mut self, data: &Dataset, training: &Training) -> bool {
        let (size, centres) = (self.spreads.len(), data.centres());
        let is_flat =
            |&feature: &usize| training.rows.iter().all(|&row| data.row(row)[feature] == centres[feature]);
        if self.null_space.is_empty() {
            return self.flat.iter().all(is_flat);
        }
        let leftovers = self.scratch.zeros(self.null_space.len() / size);
        for (rows, counts) in training.blocks() {
            self.block.load(data, rows, Some(counts), centres);
            for (vector, leftover) in self.null_space.chunks_exact(size).zip(&mut *leftovers) {
                let values = &mut [0.0; BLOCK][..self.block.height];
                combine(values, &self.block, vector);
                values.iter_mut().for_each(|value| *value *= *value);
                *leftover += dot(values, &self.block.weights);
            }
        }
        let vanishes = |(vector, &leftover): (&[f64], &f64)| {
            leftover <= NEGLIGIBLE * NEGLIGIBLE * inner(vector, vector, &self.spreads)
        };
        self.flat.iter().all(is_flat) && self.null_space.chunks_exact(size).zip(&*leftovers).all(vanishes)
    }

    /// Moves a solution along the null space to the one that is smallest on standardised features.
    pub(super) fn shorten(&mut self, terms: &mut [f64]) {
        let size = terms.len();
        for start in (0..self.null_space.len()).step_by(size) {
            let (vector, later) = self.null_space[start..].split_at_mut(size);
            let length = inner(vector, vector, &self.spreads);
            for other in later.chunks_exact_mut(size).chain([&mut *terms]) {
                add_scaled(other, -inner(other, vector, &self.spreads) / length, vector);
            }
        }
    }
}

/// The inner product of two sets of coefficients, as if the features were standardised.
fn inner(a: &[f64], b: &[f64], spreads: &[f64]) -> f64 {
    a.iter().zip(b).zip(spreads).map(|((a, b), spread)| a * spread * b).sum()
}
