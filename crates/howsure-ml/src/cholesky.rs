//! Cholesky's factorisation, in the form without square roots.

use multiversion::multiversion;

use crate::vector::{Buffer, LANES, add_scaled, add_terms, dot, padded};

/// The upper triangle of a symmetric matrix, and then its factor. Columns past the square are
/// right-hand sides, and are eliminated along with it.
#[derive(Default)]
pub(crate) struct Cholesky {
    pub(crate) matrix: Buffer,
    pub(crate) stride: usize,
    /// One over each pivot; 0 for a column that was skipped.
    inverses: Buffer,
    factors: Buffer,
}

impl Cholesky {
    /// Becomes a matrix of zeros.
    pub(crate) fn reset(&mut self, size: usize, right_hand_sides: usize) {
        self.stride = padded(size + right_hand_sides);
        self.matrix.zeros(size * self.stride);
        self.inverses.reshape(size);
        self.factors.reshape(size);
    }

    #[inline]
    pub(crate) fn at(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.matrix[row * self.stride + column]
    }

    /// Factors in place, skipping each column whose pivot falls to `tolerance` times its diagonal
    /// entry. Returns how many were skipped.
    pub(crate) fn factor(&mut self, tolerance: f64) -> usize {
        eliminate(&mut self.matrix, self.stride, &mut self.inverses, &mut self.factors, tolerance)
    }

    pub(crate) fn skipped(&self, column: usize) -> bool {
        self.inverses[column] == 0.0
    }

    /// The combination of the first `out.len()` columns that comes closest to `column`.
    pub(crate) fn express(&self, column: usize, out: &mut [f64]) {
        for (out, row) in out.iter_mut().zip(self.matrix.chunks_exact(self.stride)) {
            *out = row[column];
        }
        substitute_back(&self.matrix, self.stride, &self.inverses, out);
    }

    /// Multiplies `values` by the inverse.
    pub(crate) fn solve(&self, values: &mut [f64]) {
        substitute_forward(&self.matrix, self.stride, &self.inverses, values);
        substitute_back(&self.matrix, self.stride, &self.inverses, values);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn eliminate(
    matrix: &mut [f64],
    stride: usize,
    inverses: &mut [f64],
    factors: &mut [f64],
    tolerance: f64,
) -> usize {
    let mut skipped = 0;
    for i in 0..inverses.len() {
        let (above, rest) = matrix.split_at_mut(i * stride);
        let least = tolerance * rest[i];
        if i > 0 {
            for k in 0..i {
                factors[k] = -above[k * stride + i] * inverses[k];
            }
            // Starting on a whole vector spills into the lower triangle, which is never read.
            let start = i / LANES * LANES;
            add_terms(&mut rest[start..stride], &factors[..i], &above[start..], stride, |a, b| a * b);
        }
        let usable = rest[i] > least && rest[i] >= f64::MIN_POSITIVE;
        inverses[i] = if usable { 1.0 / rest[i] } else { 0.0 };
        skipped += usize::from(!usable);
    }
    skipped
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn substitute_forward(matrix: &[f64], stride: usize, inverses: &[f64], values: &mut [f64]) {
    for i in 0..values.len() {
        let factor = -values[i] * inverses[i];
        add_scaled(&mut values[i + 1..], factor, &matrix[i * stride + i + 1..]);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn substitute_back(matrix: &[f64], stride: usize, inverses: &[f64], values: &mut [f64]) {
    for i in (0..values.len()).rev() {
        let known = dot(&matrix[i * stride..][i + 1..values.len()], &values[i + 1..]);
        values[i] = (values[i] - known) * inverses[i];
    }
}
