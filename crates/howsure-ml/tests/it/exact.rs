//! Values that are known exactly.

use howsure_core::Dataset;
use howsure_ml::{LeastSquares, SOLVER, Synthetic};
use ndarray::{Array1, Array2, Axis, array};

use crate::support::*;

#[test]
fn longley_has_its_certified_coefficients_to_ten_digits() {
    let certified = [
        -3482258.634596,
        15.06187227137,
        -0.03581917929259,
        -2.020229803817,
        -1.033226867174,
        -0.05110410565358,
        1829.151464614,
    ];
    let data = shipped("longley");
    let fit = LeastSquares::new().fit(&data).unwrap();
    assert_eq!(fit.rank(), 6);
    for (found, certified) in [&[fit.intercept()], fit.coefficients()].concat().iter().zip(certified) {
        assert!((found / certified - 1.0).abs() < 1e-10, "{SOLVER} gives {found} for {certified}");
    }
    let fitted = data.features().dot(&Array1::from(fit.coefficients().to_vec())) + fit.intercept();
    assert_close(&predict("ols", &data, &[1; 16]), &fitted.to_vec(), 1e-11, "the normal equations");
}

#[test]
fn the_build_heeds_the_choice_of_solver() {
    let allowed: &[&str] = match option_env!("HOWSURE_LAPACK") {
        choice if cfg!(feature = "embedded") || choice == Some("0") => &["embedded nalgebra"],
        Some("1") => &["system LAPACK"],
        _ => &["embedded nalgebra", "system LAPACK"],
    };
    assert!(allowed.contains(&SOLVER));
}

#[test]
fn copies_of_a_feature_share_its_coefficient() {
    let features = Array2::from_shape_fn((1500, 3), |(row, at)| [row as f64, 10.0 * row as f64, 0.1][at]);
    let data = Dataset::regression(features.clone(), (&features.column(0) * 4.0 + 3.0).to_vec()).unwrap();
    let fit = LeastSquares::new().fit(&data).unwrap();
    assert_eq!(fit.rank(), 1);
    assert_close(&[&[fit.intercept()], fit.coefficients()].concat(), &[3.0, 2.0, 0.2, 0.0], 1e-10, "fit");
}

#[test]
fn an_ill_conditioned_polynomial_is_recovered() {
    // The ninth power has about 1e-14 of its sum of squares to itself.
    let x = |row: usize| 1.0 + row as f64 / 1200.0;
    let features = Array2::from_shape_fn((1200, 9), |(row, at)| x(row).powi(at as i32 + 1));
    let target: Vec<f64> = (0..1200).map(|row| (2.0 * x(row) - 3.0).powi(9)).collect();
    let data = Dataset::regression(features, target.clone()).unwrap();
    let folds = deal(&data, 5, 1);
    let expected: Vec<f64> = folds.rows().iter().map(|&row| target[row]).collect();
    assert_close(&predict_folds("ols", &data, &folds), &expected, 1e-6, "held-out values");
}

#[test]
fn tied_neighbours_share_the_last_place() {
    let data = Dataset::regression(array![[0.2], [0.1], [0.3], [0.3], [0.9]], [1.0, 10.0, 20.0, 60.0, 99.0])
        .unwrap();
    assert_close(&predict("knn:2", &data, &[1; 5])[..1], &[(1.0 + 30.0) / 2.0], 1e-12, "one each");
    assert_close(&predict("knn:2", &data, &[0, 2, 1, 1, 1])[..1], &[25.0], 1e-12, "with counts");
}

/// The mean squared error of least squares on `test`.
fn error(train: &Dataset, test: &Dataset) -> f64 {
    let fit = LeastSquares::new().fit(train).unwrap();
    let predicted = test.features().dot(&Array1::from(fit.coefficients().to_vec())) + fit.intercept();
    (predicted - Array1::from(test.target().to_vec())).pow2().mean().unwrap()
}

#[test]
fn the_generators_have_their_known_errors() {
    // The complex shape's squared error has no variance, so its mean settles slowly.
    let known = [
        (Synthetic::Linear, 3.0, 9.383, 9.0, 0.01),
        (Synthetic::Linear, 6.0, 37.53, 36.0, 0.01),
        (Synthetic::Polynomial, 3.0, 53.136, 47.5, 0.04),
        (Synthetic::Polynomial, 6.0, 81.286, 74.5, 0.04),
        (Synthetic::Complex, 3.0, 12.648, 12.0773, 0.03),
        (Synthetic::Complex, 6.0, 40.796, 39.0773, 0.02),
    ];
    for (shape, noise, from_100_rows, from_unlimited_rows, tolerance) in known {
        let sample = |rows, seed| shape.sample(rows, noise, seed).unwrap();
        let errors = (0..1000).map(|seed| error(&sample(100, 2 * seed), &sample(500, 2 * seed + 1)));
        let large = sample(500_000, 5000);
        let found = [errors.sum::<f64>() / 1000.0, error(&large, &large)];
        assert_close(&found, &[from_100_rows, from_unlimited_rows], tolerance, &format!("{shape:?}"));
        let means = large.features().mean_axis(Axis(0)).unwrap().to_vec();
        assert_close(&means, &[2.0, 2.5, 3.0], 0.005, "the features' means");
    }
}

#[test]
fn a_sample_depends_on_its_seed_alone() {
    let target = |seed| Synthetic::Complex.sample(5, 3.0, seed).unwrap().target().to_vec();
    assert_eq!(target(1), target(1));
    assert_ne!(target(1), target(2));
}

#[test]
fn folds_match_single_fits_at_every_width() {
    for width in 0..50 {
        let data = random(130, width, 0, 1.0, 1);
        assert_folds_match_single_fits("ols", &data, &deal(&data, 3 + width % 8, 1));
    }
}
