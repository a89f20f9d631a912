//! Data at the edges, and wrong settings.

use howsure_core::{Dataset, Error, Split, WarningCode};
use howsure_ml::{LeastSquares, Synthetic, by_name};
use ndarray::Array2;

use crate::naive;
use crate::support::*;

#[test]
fn one_training_row_predicts_its_own_target() {
    for data in [random(6, 3, 0, 1.0, 1), random(6, 3, 3, 1.0, 1), random(6, 0, 0, 1.0, 1)] {
        let target = data.target()[2];
        let indicator = (0..3).map(|class| f64::from(f64::from(class) == target)).collect();
        let expected: Vec<f64> = if data.classes().is_empty() { vec![target] } else { indicator };
        for spec in learners(&data) {
            assert_close(&predict(spec, &data, &[0, 0, 3, 0, 0, 0]), &expected.repeat(6), 1e-14, spec);
        }
    }
}

#[test]
fn without_a_feature_that_varies_every_learner_is_the_baseline() {
    let counts: Vec<u32> = (0..30).map(|row| row % 3).collect();
    for (classes, width) in [(0, 0), (0, 2), (2, 0), (3, 0), (3, 2)] {
        // Only the rows that are not trained on differ.
        let feature = |row: usize, _: &[f64], _| if counts[row] > 0 { 0.1 } else { row as f64 };
        let data = refeatured(&random(30, 1, classes, 1.0, 2), width, feature);
        for spec in learners(&data) {
            assert_close(&predict(spec, &data, &counts), &predict("baseline", &data, &counts), 1e-12, spec);
        }
    }
}

#[test]
fn a_class_that_is_not_trained_on_has_no_chance() {
    let data = shipped("penguins");
    let counts: Vec<u32> = data.target().iter().map(|&class| u32::from(class != 1.0)).collect();
    for spec in FOR_CLASSES {
        assert!(predict(spec, &data, &counts).chunks(3).all(|chances| chances[1] == 0.0), "{spec}");
    }
    assert!(naive::logistic_gap(&data, &counts, 1.0, &predict("logistic", &data, &counts)) < 1e-4);
}

#[test]
fn a_wild_held_out_row_does_not_touch_its_folds_fit() {
    for data in ["diabetes", "breast_cancer"].map(shipped) {
        let folds = deal(&data, 5, 1);
        let (wild, start) = (folds.fold(2)[0], folds.fold(0).len() + folds.fold(1).len());
        let spoilt = refeatured(&data, data.width(), |row, old, at| if row == wild { 1e70 } else { old[at] });
        let others = (start + 1) * data.outputs()..(start + folds.fold(2).len()) * data.outputs();
        for spec in learners(&data) {
            let (found, clean) = (predict_folds(spec, &spoilt, &folds), predict_folds(spec, &data, &folds));
            assert!(found.iter().all(|value| value.is_finite()), "{spec}");
            assert_close(&found[others.clone()], &clean[others.clone()], tolerance(spec), spec);
        }
    }
}

#[test]
fn logistic_converges_on_separable_wide_and_many_classed_data() {
    let shapes = [
        (200, 3, 2, 0.0),
        (200, 3, 4, 0.0),
        (60, 600, 2, 1.0),
        (500, 250, 2, 1.0),
        (600, 20, 30, 0.2),
        (40, 90, 5, 0.2),
    ];
    for (rows, width, classes, noise) in shapes {
        let (data, counts) = (random(rows, width, classes, noise, 4), vec![1; rows]);
        for (penalty, most) in [(1e3, 1e-4), (1.0, 1e-3), (1e-2, 2e-2)] {
            let gap = naive::logistic_gap(
                &data,
                &counts,
                penalty,
                &predict(&format!("logistic:{penalty}"), &data, &counts),
            );
            assert!(gap < most, "{rows} by {width}, {classes} classes, penalty {penalty}: {gap}");
        }
        assert_folds_match_single_fits("logistic", &data, &deal(&data, 3, 1));
    }
}

#[test]
fn a_vanishing_penalty_separates_what_can_be_separated() {
    for data in [shipped("breast_cancer"), random(200, 3, 4, 0.0, 4), random(30, 300, 3, 1.0, 4)] {
        for spec in ["logistic:1e-13", "logistic:1e-300"] {
            let chances = predict(spec, &data, &vec![1; data.rows()]);
            let own =
                chances.chunks(data.outputs()).zip(data.target()).map(|(row, &class)| row[class as usize]);
            assert!(own.clone().all(|chance| chance > 0.999), "{spec}: {}", own.fold(1.0, f64::min));
        }
    }
}

#[test]
fn a_huge_penalty_gives_the_baseline() {
    for (name, learner) in [("diabetes", "ridge"), ("breast_cancer", "logistic"), ("penguins", "logistic")] {
        let data = shipped(name);
        let folds = deal(&data, 5, 1);
        for spec in [format!("{learner}:1e20"), format!("{learner}:1e308")] {
            assert_close(
                &predict_folds(&spec, &data, &folds),
                &predict_folds("baseline", &data, &folds),
                1e-7,
                &spec,
            );
        }
    }
}

#[test]
fn a_table_too_long_to_keep_gives_the_same_fit_as_counts() {
    for (classes, spec) in [(0, "ols"), (2, "logistic")] {
        let (short, copies) = (random(100, 20, classes, 1.0, 5), 1000);
        let features =
            Array2::from_shape_fn((100 * copies, 20), |(row, at)| short.row(row % 100)[at] * 1e-150);
        let target = short.target().repeat(copies);
        let long = match classes {
            0 => Dataset::regression(features, target),
            _ => Dataset::classification(features, &target.iter().map(|&it| it > 0.0).collect::<Vec<_>>()),
        };
        let found =
            predict_split(spec, &long.unwrap(), &Split::new(vec![1; 100 * copies], (0..100).collect()));
        assert_close(&found, &predict(spec, &short, &[copies as u32; 100]), tolerance(spec), spec);
    }
}

#[test]
fn skipping_far_blocks_loses_no_neighbour() {
    let counts: Vec<u32> = (0..1500).map(|row| row % 4).collect();
    for (width, levels, k) in [(1, 1e9, 1), (2, 60.0, 5), (3, 1e9, 700), (6, 4.0, 9)] {
        let data =
            refeatured(&random(1500, width, 0, 1.0, 7), width, |_, old, at| (old[at] * levels).floor());
        let spec = format!("knn:{k}");
        assert_close(&predict(&spec, &data, &counts), &naive::neighbours(&data, &counts, k), 1e-12, &spec);
    }
}

#[test]
fn hundreds_of_rows_are_interpolated_by_more_features() {
    let data = random(300, 400, 0, 1.0, 6);
    assert_close(&predict("ols", &data, &[1; 300]), data.target(), 1e-9, "ols");
}

#[test]
fn least_squares_warns_when_the_features_do_not_determine_it() {
    let data = shipped("diabetes");
    let with = |extra: fn(&[f64]) -> f64| {
        refeatured(&data, 11, |_, old, at| old.get(at).copied().unwrap_or(extra(old)))
    };
    let warnings = |spec, data: &Dataset| by_name(spec).unwrap().check(data).unwrap();
    for deficient in [with(|_| 0.1), with(|old| 0.3 * old[2] - old[8] + 1e3), random(5, 5, 0, 1.0, 1)] {
        assert_eq!(warnings("ols", &deficient)[0].code, WarningCode::RankDeficient);
        assert!(LeastSquares::new().fit(&deficient).unwrap().rank() < deficient.width());
        assert_eq!(warnings("ridge", &deficient), []);
    }
    for sound in [with(|old| old[2] + 1e-7 * old[0] * old[0]), shipped("longley"), random(5, 4, 0, 1.0, 1)] {
        assert_eq!(warnings("ols", &sound), []);
    }
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &str) {
    let Err(error @ Error::Setting { name: "learner", .. }) = result else { panic!("not refused: {words}") };
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn unsuitable_data_are_refused() {
    let (numbers, classes) = (random(9, 2, 0, 1.0, 1), random(9, 2, 2, 1.0, 1));
    let check = |spec, data: &Dataset| by_name(spec).unwrap().check(data);
    assert_refused(check("ols", &classes), "the target has classes");
    assert_refused(check("ridge", &classes), "the target has classes");
    assert_refused(LeastSquares::new().fit(&classes), "the target has classes");
    assert_refused(check("logistic", &numbers), "the target is numeric");
    assert_refused(check("logistic", &random(600, 2000, 600, 1.0, 1)), "too much memory");
    let huge = Dataset::regression(Array2::zeros((4097, 4097)), vec![0.0; 4097]).unwrap();
    assert_refused(check("ridge", &huge), "too much memory");
}

#[test]
fn no_training_rows_is_an_error() {
    for data in [random(9, 2, 0, 1.0, 1), random(9, 2, 2, 1.0, 1)] {
        for learner in learners(&data).iter().map(|spec| by_name(spec).unwrap()) {
            let out = &mut vec![0.0; 9 * data.outputs()];
            let errors = [
                learner.predict(&data, &Split::new(vec![0; 9], (0..9).collect()), out),
                learner.predict_folds(&data, &deal(&data, 1, 1), out),
            ];
            assert!(errors.into_iter().all(|it| it.unwrap_err().to_string().contains("no rows to train on")));
        }
    }
}

#[test]
fn names_have_defaults_and_clear_errors() {
    let (numbers, classes) = (random(20, 2, 0, 1.0, 1), random(20, 2, 2, 1.0, 1));
    for (short, long, data) in [
        ("ridge", "ridge:1", &numbers),
        (" KNN ", "knn: 5", &numbers),
        ("ols", "ridge:0", &numbers),
        ("logistic", "logistic:1", &classes),
    ] {
        assert_eq!(predict(short, data, &[1; 20]), predict(long, data, &[1; 20]));
    }
    let wrong = [
        ("forest", "is not one of ols, ridge"),
        ("", "is not one of"),
        ("ols:1", "takes no setting"),
        ("ridge:", "needs a number"),
        ("ridge:-1", "0 or more"),
        ("ridge:nan", "finite"),
        ("logistic:0", "logistic:1e-6"),
        ("logistic:inf", "finite"),
        ("knn:0", "at least 1"),
        ("knn:2.5", "whole number"),
    ];
    for (spec, words) in wrong {
        assert_refused(by_name(spec), words);
    }
    assert!([f64::NAN, -1.0].iter().all(|&noise| Synthetic::Linear.sample(9, noise, 1).is_err()));
    assert!(Synthetic::Linear.sample(3, 1.0, 1).is_err());
}
