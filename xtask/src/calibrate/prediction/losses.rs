//! The problems of prediction error.

use howsure::Loss::{Absolute, Brier, Log, Squared, ZeroOne};

use super::Prediction;
use super::sources::*;
use crate::calibrate::problem::{exponential, normal};
use crate::reproduce::problems::{PROBLEMS, ROWS};

const VISITS: &[&str] =
    &["lncoins", "idp", "lpi", "fmde", "physlm", "disea", "hlthg", "hlthf", "hlthp", "mdvis"];
const BIRDS: &[&str] = &["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g", "species"];
const MASS: &[&str] = &["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"];
const SEX: &[&str] = &["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g", "sex"];

/// Those on which the method's constants were chosen.
pub(super) fn tuning() -> Vec<Prediction> {
    let of = Prediction::new;
    let table_2 = PROBLEMS.iter().map(|paper| Prediction {
        name: format!("Table 2 {}", paper.name),
        known: Some(paper.truth),
        ..of("", ROWS, "ols", Squared, synthetic(paper.generator, paper.noise))
    });
    let others = [
        of("normal noise, 1 feature", 10, "ols", Squared, linear(1, 1.0)),
        of("normal noise", 30, "ols", Squared, linear(3, 1.0)),
        of("normal noise", 1000, "ols", Squared, linear(3, 1.0)),
        of("normal noise", 10_000, "ols", Squared, linear(3, 1.0)),
        of("normal noise", 50, "ols", Absolute, linear(3, 1.0)),
        of("t(5) noise", 100, "ols", Squared, student(5.0)),
        of("t(3) noise", 100, "ols", Squared, student(3.0)),
        of("t(3) noise", 100, "ols", Absolute, student(3.0)),
        of("exponential noise", 50, "ols", Squared, gaussian(3, |x, stream| x + exponential(stream))),
        of("lognormal noise", 200, "ols", Squared, gaussian(3, |x, stream| x + normal(stream).exp())),
        of("Poisson counts", 100, "ols", Squared, counts(3, 0.5)),
        of("90% zeros, else exponential", 200, "ols", Squared, mostly_zero(0.1, exponential)),
        of("90% zeros, else exponential", 100, "baseline", Absolute, mostly_zero(0.1, exponential)),
        of("95% zeros, else lognormal", 100, "ols", Squared, mostly_zero(0.05, |s| (0.75 * normal(s)).exp())),
        of("96% zeros, else 8 to 12", 100, "ols", Squared, mostly_zero(0.04, |s| 8.0 + 4.0 * s.uniform())),
        of("20 features", 40, "ols", Squared, linear(20, 1.0)),
        of("20 features", 100, "ols", Squared, linear(20, 1.0)),
        of("50 features", 30, "ridge:10", Squared, linear(50, 2.0)),
        of("a curve", 100, "knn:5", Squared, curve(2)),
        of("two classes", 100, "logistic", ZeroOne, two_classes(5, 2.0, 0.0)),
        of("two classes", 100, "logistic", Log, two_classes(5, 2.0, 0.0)),
        of("two classes", 30, "logistic", Brier, two_classes(5, 2.0, 0.0)),
        of("two classes", 100, "knn:1", ZeroOne, two_classes(3, 2.0, 0.0)),
        of("two classes, no signal", 50, "logistic", ZeroOne, two_classes(5, 0.0, 0.0)),
        of("a class of 5%", 200, "logistic", ZeroOne, two_classes(3, 1.0, -3.4)),
        of("a class of 5%", 100, "logistic", Log, two_classes(3, 1.0, -3.4)),
        of("three classes", 60, "logistic", ZeroOne, bands(4, 3.0, 0.5)),
        of("groups of 20", 6, "ols", Squared, groups(20..=20, |y| y)),
        of("groups of 8", 15, "ols", Squared, groups(8..=8, |y| y)),
        of("groups of 2 to 10", 40, "logistic", ZeroOne, groups(2..=10, |y| f64::from(y > 0.0))),
        of("diabetes.csv", 100, "ols", Squared, population("diabetes.csv", &[])),
        of("randhie.csv", 200, "ols", Squared, population("randhie.csv", VISITS)),
        of("randhie.csv", 2000, "ols", Squared, population("randhie.csv", VISITS)),
        of("breast_cancer.csv", 100, "logistic", ZeroOne, population("breast_cancer.csv", &[])),
        of("breast_cancer.csv", 100, "logistic", Log, population("breast_cancer.csv", &[])),
        of("penguins.csv", 60, "knn:5", ZeroOne, population("penguins.csv", BIRDS)),
        of("10 features", 50, "ols - ridge:10", Squared, linear(10, 1.0)),
        of("a weak signal", 100, "ols - baseline", Squared, linear(3, 0.2)),
        of("Poisson counts", 200, "ols - baseline", Squared, counts(3, 0.5)),
        of("two classes", 100, "logistic - knn:5", ZeroOne, two_classes(5, 2.0, 0.0)),
        of("two classes", 100, "logistic - logistic:3", ZeroOne, two_classes(5, 2.0, 0.0)),
        of("diabetes.csv", 100, "ols - knn:10", Squared, population("diabetes.csv", &[])),
        of("5 features", 200, "ols - ridge:5", Squared, linear(5, 1.0)),
        of("5 features", 60, "ridge:1 - ridge:30", Squared, linear(5, 0.5)),
        of("a line", 80, "knn:5 - knn:7", Squared, linear(2, 1.0)),
        of("two classes", 100, "logistic - logistic:5", Log, two_classes(5, 2.0, 0.0)),
        of("t(5) noise", 100, "ols - ridge:10", Absolute, student(5.0)),
        of("uniform noise", 60, "ols", Squared, gaussian(2, |x, stream| x + 3.0 * stream.uniform())),
        of(
            "noise that grows with x",
            150,
            "ols",
            Squared,
            gaussian(2, |x, s| x + (0.5 * x).exp() * normal(s)),
        ),
        of("5% outliers", 120, "ridge:1", Squared, gaussian(4, |x, s| x + normal(s) * spike(0.05, 5.0, s))),
        of("a missed square", 40, "ols", Squared, gaussian(2, |x, stream| x * x + normal(stream))),
        of(
            "80% zeros, else gamma",
            60,
            "ols",
            Squared,
            mostly_zero(0.2, |s| exponential(s) + exponential(s)),
        ),
        of("98% zeros, else exponential", 300, "ridge:1", Squared, mostly_zero(0.02, exponential)),
        of("97% zeros, else lognormal", 150, "ols", Absolute, mostly_zero(0.03, |s| normal(s).exp())),
        of("a line", 50, "knn:1", Squared, linear(2, 2.0)),
        of("nearly separable", 80, "logistic", Log, two_classes(2, 8.0, 0.0)),
        of("two classes", 20, "knn:3", ZeroOne, two_classes(2, 3.0, 0.0)),
        of("coal_intervals.csv", 80, "baseline", Squared, population("coal_intervals.csv", &[])),
        of("t(5) noise", 60, "ols - knn:5", Absolute, student(5.0)),
        of("diabetes.csv", 100, "ols", Squared, population("diabetes.csv", &[])).budget(100),
        of("20 features", 40, "ols", Squared, linear(20, 1.0)).budget(60),
        of("a curve", 100, "knn:5", Squared, curve(2)).budget(60),
        of("two classes", 100, "knn:1", ZeroOne, two_classes(3, 2.0, 0.0)).budget(100),
        of("two classes, no signal", 50, "logistic", ZeroOne, two_classes(5, 0.0, 0.0)).budget(60),
        of("a weak signal", 100, "ols - baseline", Squared, linear(3, 0.2)).budget(100),
        of("5 features", 60, "ridge:1 - ridge:30", Squared, linear(5, 0.5)).budget(60),
    ];
    table_2.chain(others).collect()
}

/// Those that played no part in the choice.
pub(super) fn held_out() -> Vec<Prediction> {
    let of = Prediction::new;
    let laplace = || gaussian(4, |x, stream| x + exponential(stream) - exponential(stream));
    let skewed = || gaussian(2, |x, stream| x + (0.5 * normal(stream)).exp());
    vec![
        of("normal noise, 6 features", 70, "ols", Squared, linear(6, 2.0)),
        of("normal noise, 2 features", 20, "ridge:1", Squared, linear(2, 1.0)),
        of("normal noise, 8 features", 400, "ridge:1", Squared, linear(8, 1.0)),
        of("normal noise, 8 features", 150, "ridge:1", Absolute, linear(8, 1.0)),
        of("15 features", 50, "ols", Absolute, linear(15, 1.0)),
        of("40 features", 60, "ridge:30", Squared, linear(40, 1.0)),
        of("Laplace noise", 120, "ols", Squared, laplace()),
        of("Laplace noise", 40, "ols", Absolute, laplace()),
        of("t(8) noise", 250, "ols", Squared, student(8.0)),
        of("mildly lognormal noise", 90, "ols", Squared, skewed()),
        of("mildly lognormal noise", 90, "knn:10", Absolute, skewed()),
        of("larger Poisson counts", 80, "ridge:1", Squared, counts(2, 2.0)),
        of("a curve in 4 features", 150, "knn:3", Squared, curve(4)),
        of("a curve in 4 features", 60, "ols", Squared, curve(4)),
        of("penguins.csv's mass", 80, "ols", Squared, population("penguins.csv", MASS)),
        of("penguins.csv's sex", 70, "logistic", ZeroOne, population("penguins.csv", SEX)),
        of("penguins.csv's sex", 120, "knn:7", Brier, population("penguins.csv", SEX)),
        of("diabetes.csv", 60, "ridge:10", Absolute, population("diabetes.csv", &[])),
        of("randhie.csv", 150, "ridge:10", Absolute, population("randhie.csv", VISITS)),
        of("two classes, a weak signal", 80, "logistic", ZeroOne, two_classes(4, 0.7, 0.0)),
        of("two classes, a weak signal", 80, "logistic", Log, two_classes(4, 0.7, 0.0)),
        of("two classes, no signal", 100, "knn:5", ZeroOne, two_classes(3, 0.0, 0.0)),
        of("a class of 20%", 150, "logistic", Brier, two_classes(3, 1.5, -1.9)),
        of("a class of 20%", 150, "baseline", ZeroOne, two_classes(3, 1.5, -1.9)),
        of("four classes", 100, "knn:5", ZeroOne, bands(3, 4.0, 0.4)),
        of("four classes", 100, "logistic", Log, bands(3, 4.0, 0.4)),
        of("groups of 3 to 12", 25, "ridge:1", Absolute, groups(3..=12, |y| y)),
        of("groups of 5", 12, "knn:5", ZeroOne, groups(5..=5, |y| f64::from(y > 0.0))),
        of("a curve", 120, "ols - knn:10", Squared, curve(2)),
        of("no signal", 70, "ols - baseline", Squared, linear(5, 0.0)),
        of("8 features", 120, "ridge:1 - ridge:20", Squared, linear(8, 1.0)),
        of("penguins.csv's mass", 80, "ols - ridge:10", Absolute, population("penguins.csv", MASS)),
        of("two classes", 120, "logistic - logistic:10", Brier, two_classes(3, 1.5, 0.0)),
        of("two classes", 80, "knn:3 - knn:9", ZeroOne, two_classes(3, 1.5, 0.0)),
        of("normal noise, 6 features", 70, "ols", Squared, linear(6, 2.0)).budget(60),
        of("Laplace noise", 120, "ols", Squared, laplace()).budget(100),
        of("a line", 50, "knn:1", Squared, linear(2, 2.0)).budget(100),
        of("two classes, a weak signal", 80, "logistic", ZeroOne, two_classes(4, 0.7, 0.0)).budget(60),
        of("groups of 3 to 12", 25, "ridge:1", Absolute, groups(3..=12, |y| y)).budget(100),
        of("a curve", 120, "ols - knn:10", Squared, curve(2)).budget(60),
        of("8 features", 120, "ridge:1 - ridge:20", Squared, linear(8, 1.0)).budget(100),
        of("AR(1) 0.5", 100, "ols", Squared, drifting(100, 0.5, |y| y)).series(),
        of("AR(1) 0.8", 100, "ols", Squared, drifting(100, 0.8, |y| y)).series(),
        of("AR(1) 0.8", 500, "ols", Absolute, drifting(500, 0.8, |y| y)).series().budget(200),
        of("AR(1) 0.95", 500, "knn:1", ZeroOne, drifting(500, 0.95, |y| f64::from(y > 0.0)))
            .series()
            .budget(60),
        of("a curve", 100, "tree", Squared, curve(2)).budget(100).sets(200),
        of("two classes", 100, "tree", ZeroOne, two_classes(5, 2.0, 0.0)).budget(100).sets(200),
        of("diabetes.csv", 100, "forest", Squared, population("diabetes.csv", &[])).budget(60).sets(100),
        of("two classes", 100, "boosting", Brier, two_classes(5, 2.0, 0.0)).budget(60).sets(100),
    ]
}
