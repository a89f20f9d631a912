//! The pure-Rust solver, for machines without LAPACK.

use nalgebra::DMatrix;
use ndarray::{Array1, Array2, ArrayView1, ArrayView2};

use super::standardised::Svd;

pub(super) const NAME: &str = "embedded nalgebra";

/// This solver has no shorter way than [`decompose`].
pub(super) fn full_rank(_: ArrayView2<f64>, _: ArrayView1<f64>, _: f64) -> Option<Array1<f64>> {
    None
}

pub(super) fn decompose(matrix: ArrayView2<f64>) -> Option<Svd> {
    let (rows, columns) = matrix.dim();
    let matrix = DMatrix::from_fn(rows, columns, |row, column| matrix[[row, column]]);
    let svd = matrix.try_svd_unordered(true, true, 5.0 * f64::EPSILON, 1000 * rows.min(columns))?;
    let convert = |matrix: DMatrix<f64>| Array2::from_shape_fn(matrix.shape(), |at| matrix[at]);
    let values = svd.singular_values.iter().copied().collect();
    Some(Svd { left: convert(svd.u?), values, right: convert(svd.v_t?) })
}
