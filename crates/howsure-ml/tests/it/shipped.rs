//! On the shipped data.

use howsure_core::{Dataset, Split};
use serde_json::{Value, from_value};

use crate::support::*;

const TABLES: [&str; 3] = ["diabetes", "breast_cancer", "penguins"];

#[test]
fn predictions_agree_with_scikit_learn() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../fixtures/scikit_learn.json")).unwrap();
    assert_eq!(cases.len(), 9);
    for case in cases {
        let data = shipped(case["data"].as_str().unwrap());
        let counts = case["counts"].as_str().unwrap().chars().map(|digit| digit.to_digit(10).unwrap());
        let split = Split::new(counts.collect(), from_value(case["test"].clone()).unwrap());
        for (spec, expected) in case["predictions"].as_object().unwrap() {
            let expected: Vec<f64> = from_value(expected.clone()).unwrap();
            let what = format!("{spec} on {}", case["data"]);
            assert_close(&predict_split(spec, &data, &split), &expected, tolerance(spec), &what);
        }
    }
}

#[test]
fn folds_agree_with_single_fits() {
    for data in ["diabetes", "breast_cancer", "penguins", "longley", "randhie"].map(shipped) {
        for (folds, spec) in [deal(&data, 10, 1), deal(&data, 5, 2)]
            .iter()
            .flat_map(|folds| learners(&data).iter().map(move |spec| (folds, spec)))
        {
            assert_folds_match_single_fits(spec, &data, folds);
        }
    }
}

#[test]
fn the_features_units_and_offsets_do_not_matter() {
    for data in TABLES.map(shipped) {
        // Whole numbers, so that an offset does not round them.
        let data = refeatured(&data, data.width(), |_, old, at| (old[at] * 1e4).round());
        let folds = deal(&data, 5, 1);
        for (scale, offset) in [(1e-190, 0.0), (1e-90, 0.0), (-1e60, 0.0), (1.0, 1e15), (0.5, -1e12)] {
            let change =
                |_, old: &[f64], at: usize| if at % 3 == 1 { old[at] } else { old[at] * scale + offset };
            let moved = refeatured(&data, data.width(), change);
            for spec in learners(&data) {
                let (found, expected) =
                    (predict_folds(spec, &moved, &folds), predict_folds(spec, &data, &folds));
                assert_close(
                    &found,
                    &expected,
                    tolerance(spec),
                    &format!("{spec}, times {scale:e} plus {offset:e}"),
                );
            }
        }
    }
}

#[test]
fn predictions_follow_the_targets_units_and_offset() {
    let data = shipped("diabetes");
    let folds = deal(&data, 5, 1);
    for (scale, offset) in [(1e-100, 0.0), (-1e60, 0.0), (1.0, 1e9)] {
        let target: Vec<f64> = data.target().iter().map(|value| value * scale + offset).collect();
        let moved = Dataset::regression(data.features().to_owned(), target).unwrap();
        for spec in FOR_NUMBERS {
            let back: Vec<f64> =
                predict_folds(spec, &moved, &folds).iter().map(|it| (it - offset) / scale).collect();
            assert_close(&back, &predict_folds(spec, &data, &folds), 1e-8, spec);
        }
    }
}

#[test]
fn what_a_thread_did_before_changes_no_bit() {
    let tables = TABLES.map(shipped);
    for data in tables.iter().chain(tables.iter().rev()).chain([&random(12, 40, 0, 1.0, 1)]) {
        for spec in learners(data) {
            let run = || {
                (predict_folds(spec, data, &deal(data, 10, 2)), predict(spec, data, &vec![2; data.rows()]))
            };
            assert_eq!(run(), std::thread::scope(|scope| scope.spawn(run).join().unwrap()), "{spec}");
        }
    }
}
