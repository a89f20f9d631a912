//! Slow, plain versions of the learners.

use howsure_core::Dataset;
use nalgebra::{DMatrix, DVector};

/// Each training row as often as it is counted.
fn repeated(counts: &[u32]) -> Vec<usize> {
    counts.iter().enumerate().flat_map(|(row, &count)| vec![row; count as usize]).collect()
}

/// Every row, standardised by the training rows.
fn standardised(data: &Dataset, train: &[usize]) -> DMatrix<f64> {
    let mut table = DMatrix::from_fn(data.rows(), data.width(), |row, at| data.row(row)[at]);
    for mut column in table.column_iter_mut() {
        let values = column.select_rows(train);
        let centred = values.add_scalar(-values.mean());
        let deviation = (centred.norm_squared() / train.len() as f64).sqrt();
        column.add_scalar_mut(-values.mean());
        column *= if values.min() == values.max() { 0.0 } else { 1.0 / deviation };
    }
    table
}

/// Ridge by the eigenvectors of the Gram matrix, which suits data that are either well-conditioned
/// or exactly collinear.
pub(crate) fn ridge(data: &Dataset, counts: &[u32], penalty: f64) -> Vec<f64> {
    let train = repeated(counts);
    let table = standardised(data, &train);
    let (x, y) = (table.select_rows(&train), DVector::from_row_slice(data.target()).select_rows(&train));
    let mut slopes = DVector::zeros(data.width());
    if data.width() > 0 {
        let (values, vectors) = eigen(x.tr_mul(&x));
        for (value, vector) in values.iter().zip(vectors.column_iter()) {
            if *value > 1e-12 * train.len() as f64 {
                slopes += vector * (x.tr_mul(&y.add_scalar(-y.mean())).dot(&vector) / (value + penalty));
            }
        }
    }
    (table * slopes).iter().map(|value| value + y.mean()).collect()
}

/// Jacobi's method, which shares nothing with either solver.
fn eigen(mut matrix: DMatrix<f64>) -> (DVector<f64>, DMatrix<f64>) {
    let size = matrix.nrows();
    let mut vectors = DMatrix::identity(size, size);
    for (i, j) in (0..12).flat_map(|_| (0..size).flat_map(|i| (0..i).map(move |j| (i, j)))) {
        if matrix[(i, j)] != 0.0 {
            let (sin, cos) =
                (0.5 * (2.0 * matrix[(i, j)] / (matrix[(i, i)] - matrix[(j, j)])).atan()).sin_cos();
            let turn = |matrix: &mut DMatrix<f64>| {
                let (a, b) = (matrix.column(i).into_owned(), matrix.column(j).into_owned());
                matrix.set_column(i, &(&a * cos + &b * sin));
                matrix.set_column(j, &(b * cos - a * sin));
            };
            turn(&mut matrix);
            matrix.transpose_mut();
            turn(&mut matrix);
            turn(&mut vectors);
        }
    }
    (matrix.diagonal(), vectors)
}

pub(crate) fn neighbours(data: &Dataset, counts: &[u32], k: usize) -> Vec<f64> {
    let train = repeated(counts);
    let (table, k) = (standardised(data, &train), k.min(train.len()));
    let mut out = vec![0.0; data.rows() * data.outputs()];
    for (row, out) in out.chunks_mut(data.outputs()).enumerate() {
        let distance = |other: &usize| ((table.row(row) - table.row(*other)).norm_squared(), *other);
        let mut found: Vec<_> = train.iter().map(distance).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = found[k - 1].0;
        let nearer = found.partition_point(|it| it.0 < last * (1.0 - 1e-9));
        let within = found.partition_point(|it| it.0 <= last * (1.0 + 1e-9));
        for (place, &(_, other)) in found[..within].iter().enumerate() {
            let vote = if place < nearer { 1.0 } else { (k - nearer) as f64 / (within - nearer) as f64 };
            let target = data.target()[other];
            let (at, value) = if data.classes().is_empty() { (0, target) } else { (target as usize, 1.0) };
            out[at] += vote * value / k as f64;
        }
    }
    out
}

/// How far `chances` for every row are from the logistic optimum, in log odds. There each class's
/// residuals sum to zero, and its slopes are the residuals' projection on the features over the penalty.
pub(crate) fn logistic_gap(data: &Dataset, counts: &[u32], penalty: f64, chances: &[f64]) -> f64 {
    let train = repeated(counts);
    let table = standardised(data, &train);
    let chances = DMatrix::from_row_slice(data.rows(), data.outputs(), chances);
    let is = |row: usize, class: usize| f64::from(data.target()[row] == class as f64);
    let residuals = (DMatrix::from_fn(data.rows(), data.outputs(), is) - &chances).select_rows(&train);
    let present: Vec<_> =
        (0..data.outputs()).filter(|&class| train.iter().any(|&row| is(row, class) > 0.0)).collect();
    let mut scores = &table * table.select_rows(&train).tr_mul(&residuals) / penalty;
    if present.len() == 2 {
        scores /= 2.0;
    }
    let mut gap = residuals.row_sum().amax();
    for &class in &present[1..] {
        let pair = [class, present[0]];
        let intercept = |row| {
            let [this, first] = pair.map(|class| chances[(row, class)].ln() - scores[(row, class)]);
            this - first
        };
        // Probabilities stop at e⁻³⁰⁰.
        let seen = (0..data.rows()).filter(|&row| pair.iter().all(|&class| chances[(row, class)] > 1e-120));
        let intercepts: Vec<f64> = seen.map(intercept).collect();
        gap = intercepts.iter().fold(gap, |gap, it| gap.max((it - intercepts[0]).abs()));
    }
    assert!(chances.row_iter().all(|row| (row.sum() - 1.0).abs() < 1e-12), "probabilities sum to 1");
    gap
}
