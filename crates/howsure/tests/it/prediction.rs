//! What the prediction-error methods show a learner, and what they make of known losses.

use std::sync::atomic::{AtomicUsize, Ordering};

use howsure::ml::{Baseline, LeastSquares, NearestNeighbours};
use howsure::{Error, Failure, Learner, Loss, Method, Split};

use crate::*;

#[test]
fn no_method_tests_on_a_group_that_it_trained_on_and_runs_are_counted() {
    let data = regression(60, 1, &mut stream(1), normal).grouped((0..60).map(|row| row % 12)).unwrap();
    for &method in Method::FOR_PREDICTION {
        let (fits, leaks) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let spy = |_: &Dataset, split: &Split, out: &mut [f64]| {
            let trained = |group: usize| (group..60).step_by(12).any(|row| split.train()[row] > 0);
            assert!(!split.test().is_empty() && (0..12).any(trained));
            fits.fetch_add(1, Ordering::Relaxed);
            leaks.fetch_add(usize::from(split.test().iter().any(|row| trained(row % 12))), Ordering::Relaxed);
            out.fill(0.0);
        };
        let report =
            howsure::prediction_error(&spy, &data, Loss::Squared, &seeded(1).method(method)).unwrap();
        // .632+ needs the apparent error, from one fit that is tested on its own rows.
        assert_eq!(leaks.into_inner(), usize::from(method == Method::Boot632Plus), "{method}");
        // A resample that holds every group has none to be tested on, and is not fitted.
        assert!(report.runs - fits.into_inner() <= 1, "{method}");
        assert!(report.runs <= 1000 || method == Method::BiasCorrected, "{method}");
        assert_eq!((report.inputs[0].name.as_str(), report.inputs[0].observations), ("groups", 12));
    }
}

#[test]
fn a_learner_that_ignores_its_training_gets_the_plain_mean_and_its_standard_error() {
    let data = regression(400, 1, &mut stream(2), normal);
    let losses: Vec<f64> = data.target().iter().map(|y| y.abs()).collect();
    let mean = losses.iter().sum::<f64>() / 400.0;
    let error = (losses.iter().map(|loss| (loss - mean).powi(2)).sum::<f64>() / 399.0 / 400.0).sqrt();
    let zero = |_: &Dataset, _: &Split, out: &mut [f64]| out.fill(0.0);
    for &method in Method::FOR_PREDICTION.iter().filter(|&&method| method != Method::RepeatedCv) {
        let settings = seeded(1).method(method).budget(8000);
        let report = howsure::prediction_error(&zero, &data, Loss::Absolute, &settings).unwrap();
        let rough = matches!(method, Method::CorrectedT | Method::ConservativeZ | Method::KFold);
        let ratio = report.result().standard_error.unwrap() / error;
        assert!((report.result().estimate - mean).abs() < if rough { 2.0 } else { 0.5 } * error, "{report}");
        assert!(if rough { 0.7..2.5 } else { 0.85..1.25 }.contains(&ratio), "{method}: {ratio}");
    }
}

#[test]
fn the_default_estimates_the_error_at_the_full_number_of_rows() {
    let estimates = (0..400).map(|seed| {
        let data = regression(40, 15, &mut stream(seed), normal);
        let report =
            howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, &seeded(seed).budget(200));
        let result = report.unwrap().results.remove(0);
        (result.estimate / 400.0, result.plug_in.unwrap() / 400.0)
    });
    let (estimate, plain) = estimates.fold((0.0, 0.0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
    let exact = (1.0 + 1.0 / 40.0) * 38.0 / 23.0;
    assert!((estimate - exact).abs() < 0.07 && plain > exact + 0.1, "{estimate} and {plain} against {exact}");
}

#[test]
fn the_632_plus_rule_is_not_fooled_by_a_learner_that_memorises() {
    let data = classes(&[150, 150], 0.0, &mut stream(3));
    let nearest = NearestNeighbours::new(1).unwrap();
    let settings = seeded(1).method(Method::Boot632Plus).budget(200);
    let estimate =
        howsure::prediction_error(&nearest, &data, Loss::ZeroOne, &settings).unwrap().result().estimate;
    // The plain .632 rule gives 0.316 here (Efron and Tibshirani 1997).
    assert!((estimate - 0.5).abs() < 0.08, "{estimate}");
}

#[test]
fn a_failing_learner_ends_the_analysis_with_its_own_message() {
    struct Broken;
    impl Learner for Broken {
        fn predict(&self, _: &Dataset, _: &Split, _: &mut [f64]) -> Result<(), Failure> {
            Err("out of ideas".into())
        }
    }
    let data = regression(30, 1, &mut stream(4), normal);
    let silent = |_: &Dataset, _: &Split, _: &mut [f64]| {};
    for (learner, cause) in [(&Broken as &dyn Learner, "out of ideas"), (&silent, "not a finite number")] {
        let error =
            howsure::prediction_error(learner, &data, Loss::Squared, &Settings::new().seed(1)).unwrap_err();
        assert!(matches!(error, Error::Run { run: 0, .. }) && error.to_string().contains(cause), "{error}");
    }
    let error = howsure::prediction_error(&Baseline::new(), &data, Loss::Log, &seeded(1)).unwrap_err();
    assert!(matches!(error, Error::Setting { name: "loss", .. }));
}

#[test]
fn losses_have_their_textbook_values() {
    assert_eq!(Loss::Squared.of(&[1.0], 4.0), 9.0);
    assert_eq!(Loss::Absolute.of(&[1.0], 4.0), 3.0);
    assert_eq!([0.0, 1.0, 2.0].map(|class| Loss::ZeroOne.of(&[0.25, 0.5, 0.25], class)), [1.0, 0.0, 1.0]);
    assert_eq!(Loss::Log.of(&[0.5, 0.5], 1.0), std::f64::consts::LN_2);
    assert!(Loss::Log.of(&[1.0, 0.0], 1.0).is_finite());
    assert_eq!(Loss::Brier.of(&[0.75, 0.25], 1.0), 0.5625);
    assert_eq!(Loss::Brier.of(&[0.25, 0.5, 0.25], 0.0), 0.875);
}

#[test]
fn a_stored_result_serves_every_budget_that_has_its_task() {
    let (data, learner) = (regression(40, 2, &mut stream(5), normal), LeastSquares::new());
    for &method in Method::FOR_PREDICTION {
        let plan = |budget| {
            howsure::plan::prediction_error(&data, Loss::Squared, &seeded(1).method(method).budget(budget))
                .unwrap()
        };
        let (small, large) = (plan(405), plan(800));
        let stored: std::collections::HashMap<u64, Vec<f64>> = (0..small.tasks())
            .map(|task| (small.task_key(task), small.evaluate(task, &[&learner]).unwrap()))
            .collect();
        assert_eq!(stored.len(), small.tasks(), "{method}");

        let (mut tally, mut reused) = (large.tally(&[("ols", &learner)]).unwrap(), 0);
        for task in 0..large.tasks() {
            let found = stored.get(&large.task_key(task)).inspect(|_| reused += 1).cloned();
            tally.add(&found.unwrap_or_else(|| large.evaluate(task, &[&learner]).unwrap())).unwrap();
        }
        assert_eq!(tally.finish().unwrap(), large.analyse(&[("ols", &learner)]).unwrap(), "{method}");
        assert!(method != Method::Auto || reused == small.tasks());
    }
}

#[test]
fn k_fold_is_the_t_interval_of_its_ten_folds() {
    let (data, folds) = (regression(53, 1, &mut stream(6), normal), std::sync::Mutex::new(Vec::new()));
    let zero = |data: &Dataset, split: &Split, out: &mut [f64]| {
        let total: f64 = split.test().iter().map(|&row| data.target()[row].abs()).sum();
        folds.lock().unwrap().push(total / split.test().len() as f64);
        out.fill(0.0);
    };
    let report = howsure::prediction_error(&zero, &data, Loss::Absolute, &seeded(1).method(Method::KFold));
    let (interval, folds) = (report.unwrap().result().interval, folds.into_inner().unwrap());
    let mean = folds.iter().sum::<f64>() / 10.0;
    let error = (folds.iter().map(|fold| (fold - mean).powi(2)).sum::<f64>() / 90.0).sqrt();
    assert_eq!(folds.len(), 10);
    assert!((interval.low - (mean - 2.262_157 * error)).abs() < 1e-6);
    assert!((interval.high - (mean + 2.262_157 * error)).abs() < 1e-6);
}
