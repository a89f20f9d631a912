//! The pure-Rust solver, for machines without LAPACK.

use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use super::standardised::Svd;

pub(super) const NAME: &str = "embedded nalgebra";

/// The limit on QR steps for each singular value; two or three are usual.
const QR_STEPS_EACH: usize = 100;
const MOST_SWEEPS: usize = 60;

/// This solver has no shorter way than [`decompose`].
pub(super) fn full_rank(_: ArrayView2<f64>, _: ArrayView1<f64>, _: f64) -> Option<Array1<f64>> {
    None
}

pub(super) fn decompose(matrix: ArrayView2<f64>) -> Option<Svd> {
    let (rows, columns) = matrix.dim();
    if rows < columns {
        let Svd { left, values, right } = decompose(matrix.t())?;
        return Some(Svd { left: right.reversed_axes(), values, right: left.reversed_axes() });
    }
    let matrix = DMatrix::from_fn(rows, columns, |row, column| matrix[[row, column]]);
    let found = matrix.clone().try_svd_unordered(false, true, 5.0 * f64::EPSILON, QR_STEPS_EACH * columns);
    let found = found.and_then(|svd| svd.v_t).filter(|right| right.iter().all(|value| value.is_finite()));
    let mut right = found.map_or_else(|| DMatrix::identity(columns, columns), |right| right.transpose());
    let mut left = DMatrix::zeros(rows, columns);
    for column in 0..columns {
        left.column_mut(column).gemv(1.0, &matrix, &right.column(column), 0.0);
    }
    polish(&mut left, &mut right)?;
    let values: Array1<f64> = left.column_iter().map(|column| column.norm()).collect();
    Some(Svd {
        left: Array2::from_shape_fn((rows, columns), |at| left[at] / values[at.1].max(f64::MIN_POSITIVE)),
        right: Array2::from_shape_fn((columns, columns), |(row, column)| right[(column, row)]),
        values,
    })
}

/// Rotates pairs of columns of both matrices until those of `left` are orthogonal (Hestenes 1958).
/// On a nearly singular matrix, nalgebra's singular vectors can be wrong in the second digit.
fn polish(left: &mut DMatrix<f64>, right: &mut DMatrix<f64>) -> Option<()> {
    let tolerance = 4.0 * f64::EPSILON * (left.nrows() as f64).sqrt();
    let rounding = f64::EPSILON * f64::EPSILON * left.norm_squared();
    for _ in 0..MOST_SWEEPS {
        let mut settled = true;
        for (i, j) in (0..right.ncols()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let inner = |i, j| left.column(i).dot(&left.column(j));
            let (first, second, shared) = (inner(i, i), inner(j, j), inner(i, j));
            if first.min(second) <= rounding || shared.abs() <= tolerance * (first * second).sqrt() {
                continue;
            }
            settled = false;
            let ratio = (second - first) / (2.0 * shared);
            let tan = ratio.signum() / (ratio.abs() + (1.0 + ratio * ratio).sqrt());
            let cos = 1.0 / (1.0 + tan * tan).sqrt();
            for matrix in [&mut *left, &mut *right] {
                let (mut a, mut b) = matrix.columns_range_pair_mut(i, j);
                for (a, b) in a.as_mut_slice().iter_mut().zip(b.as_mut_slice()) {
                    (*a, *b) = (cos * (*a - tan * *b), cos * (tan * *a + *b));
                }
            }
        }
        if settled {
            return Some(());
        }
    }
    None
}
