//! The system's LAPACK. Callers pass only finite, non-empty matrices.

use std::sync::{Mutex, PoisonError};

use ndarray::{Array1, ArrayView1, ArrayView2};
use ndarray_linalg::{JobSvd, LeastSquaresSvd, SVDDC};

use super::standardised::Svd;

pub(super) const NAME: &str = "system LAPACK";

/// Debian's serial OpenBLAS is not thread-safe, and a threaded one would start its threads for each
/// of ours, so calls take turns.
fn alone<T>(call: impl FnOnce() -> T) -> T {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    call()
}

/// The least-squares solution, unless a singular value is within `tolerance` of 0 beside the largest.
pub(super) fn full_rank(
    features: ArrayView2<f64>,
    target: ArrayView1<f64>,
    tolerance: f64,
) -> Option<Array1<f64>> {
    let (features, target) = (features.to_owned(), target.to_owned());
    let found = alone(|| features.least_squares(&target)).ok()?;
    // The rank that `gelsd` reports counts singular values that are only rounding.
    let values = &found.singular_values;
    (*values.last()? > tolerance * values.first()?).then_some(found.solution)
}

pub(super) fn decompose(matrix: ArrayView2<f64>) -> Option<Svd> {
    let matrix = matrix.to_owned();
    let (left, values, right) = alone(|| matrix.svddc(JobSvd::Some)).ok()?;
    Some(Svd { left: left?, values, right: right? })
}
