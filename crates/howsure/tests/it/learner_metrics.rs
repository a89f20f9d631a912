//! A learner's AUC, F1, R² and the like.

use howsure::ml::{Baseline, LeastSquares, Logistic, NearestNeighbours};
use howsure::{Error, Learner, Loss, Method, Metric, Report, Scoring, Split, WarningCode as Code};

use crate::*;

fn score(learner: &dyn Learner, data: &Dataset, scoring: impl Into<Scoring>, seed: u64) -> Report {
    howsure::score_learners(&[("learner", learner)], data, scoring, &seeded(seed).budget(200)).unwrap()
}

/// Ignores its training, and gives the later class the logistic function of the first feature.
fn by_first_feature(data: &Dataset, split: &Split, out: &mut [f64]) {
    for (&row, chances) in split.test().iter().zip(out.chunks_mut(2)) {
        let later = 1.0 / (1.0 + (-data.row(row)[0]).exp());
        chances.copy_from_slice(&[1.0 - later, later]);
    }
}

/// Rows whose class is the later with the chance `share`, and then `gap` further along the first feature.
fn drawn(rows: usize, share: f64, gap: f64, seed: u64) -> Dataset {
    let stream = &mut stream(seed);
    let later = (0..rows).filter(|_| stream.uniform() < share).count();
    classes(&[rows - later, later], gap, stream)
}

#[test]
fn a_fixed_rule_gets_the_metrics_of_its_counts() {
    let data = classes(&[200, 100], 1.0, &mut stream(1));
    let above = |rows: std::ops::Range<usize>| rows.filter(|&row| data.row(row)[0] > 0.0).count() as f64;
    let (hits, false_alarms) = (above(200..300), above(0..200));
    let ordered = (0..200)
        .flat_map(|a| (200..300).map(move |b| (a, b)))
        .filter(|&(a, b)| data.row(a)[0] < data.row(b)[0]);
    let of_earlier = Scoring::Metric(Metric::Recall, Some("0".into()));
    for (scoring, expected, tolerance) in [
        (Metric::Recall.into(), hits / 100.0, 1e-12),
        (of_earlier, 1.0 - false_alarms / 200.0, 1e-12),
        (Metric::F1.into(), 2.0 * hits / (100.0 + hits + false_alarms), 1e-12),
        (Metric::Accuracy.into(), (hits + 200.0 - false_alarms) / 300.0, 1e-12),
        (Metric::Auc.into(), ordered.count() as f64 / 20_000.0, 0.02),
    ] {
        let report = score(&by_first_feature, &data, scoring, 1);
        assert!((report.result().estimate - expected).abs() < tolerance, "{report} against {expected}");
    }
    let report = score(&by_first_feature, &data, Metric::F1, 1);
    assert_eq!((report.positive.as_deref(), report.result().output.as_deref()), (Some("1"), Some("f1")));
}

#[test]
fn accuracy_and_rmse_are_the_ends_of_their_losses() {
    let data = classes(&[40, 40], 1.0, &mut stream(2));
    let [accuracy, errors] = [Metric::Accuracy.into(), Scoring::Loss(Loss::ZeroOne)]
        .map(|scoring| score(&Logistic::default(), &data, scoring, 1).result().interval);
    assert_eq!((accuracy.low, accuracy.high), (1.0 - errors.high, 1.0 - errors.low));
    let data = regression(80, 2, &mut stream(2), normal);
    let [root, square] = [Metric::Rmse, Metric::Mse]
        .map(|metric| score(&LeastSquares::new(), &data, metric, 1).result().interval);
    assert_eq!((root.low, root.high), (square.low.sqrt(), square.high.sqrt()));
}

#[test]
fn the_better_learner_is_best_by_every_metric_and_a_perfect_one_is_still_unsure() {
    let (labels, numbers) =
        (classes(&[60, 40], 12.0, &mut stream(3)), regression(100, 1, &mut stream(3), normal));
    let (logistic, line) = (Logistic::default(), LeastSquares::new());
    // The baseline predicts no positive row, so its specificity is perfect too.
    for &metric in Metric::ALL.iter().filter(|&&metric| metric != Metric::Specificity) {
        let (data, good): (_, &dyn Learner) =
            if metric.is_for_classes() { (&labels, &logistic) } else { (&numbers, &line) };
        let learners = [("baseline", &Baseline::new() as &dyn Learner), ("good", good)];
        for method in [Method::Auto, Method::KFold] {
            let report =
                howsure::score_learners(&learners, data, metric, &seeded(1).budget(100).method(method))
                    .unwrap();
            let (difference, interval) = (&report.differences[0], report.results[1].interval);
            assert_eq!(report.best.as_ref().unwrap()[0], "good", "{metric}: {report}");
            assert!(difference.interval.contains(difference.estimate), "{metric}: {report}");
            assert!(method == Method::KFold || interval.width() > 0.02, "{metric}: {report}");
        }
    }
}

#[test]
fn folds_that_lack_a_class_do_not_end_the_analysis() {
    for sizes in [[57, 3], [39, 1], [4, 4]] {
        let data = classes(&sizes, 2.0, &mut stream(4));
        for &metric in Metric::ALL.iter().filter(|metric| metric.is_for_classes()) {
            let report = score(&Logistic::default(), &data, metric, 1);
            assert!(
                report.warns(Code::RareClass) && report.result().interval.width() > 0.0,
                "{metric}: {report}"
            );
        }
    }
}

#[test]
fn auc_f1_and_r2_are_covered_with_and_without_signal() {
    let nearest = NearestNeighbours::new(3).unwrap();
    let covers = |report: Report, truth| report.result().interval.contains(truth);
    assert_coverage("AUC, no signal", (0.9, 0.99), |seed| {
        covers(score(&nearest, &drawn(40, 0.5, 0.0, seed), Metric::Auc, seed), 0.5)
    });
    // A gap of 1 gives Φ(1/√2), and a threshold at the earlier mean a recall of Φ(1).
    assert_coverage("AUC", (0.94, 0.99), |seed| {
        covers(score(&by_first_feature, &drawn(60, 0.3, 1.0, seed), Metric::Auc, seed), 0.760_25)
    });
    let f1 = 2.0 * 0.3 * 0.841_34 / (0.3 + 0.3 * 0.841_34 + 0.7 * 0.5);
    assert_coverage("F1", (0.94, 0.99), |seed| {
        covers(score(&by_first_feature, &drawn(60, 0.3, 1.0, seed), Metric::F1, seed), f1)
    });
    let error = (1.0 + 1.0 / 50.0) * 48.0 / 45.0;
    for (noise, rates) in [(1.0, (0.93, 0.99)), (1e4, (0.9, 1.0))] {
        assert_coverage("R²", rates, |seed| {
            let data = regression(50, 3, &mut stream(seed), |stream| noise * normal(stream));
            let truth = 1.0 - error * noise * noise / (1.0 + noise * noise);
            covers(score(&LeastSquares::new(), &data, Metric::R2, seed), truth)
        });
    }
}

#[test]
fn a_score_of_whole_folds_is_covered_and_may_be_missing_on_some() {
    let mean_target = |data: &Dataset, split: &Split, out: &mut [f64]| {
        let total: f64 = split.test().iter().map(|&row| data.target()[row]).sum();
        out.fill(if split.test()[0] == 0 { f64::NAN } else { total / split.test().len() as f64 });
    };
    let own = || Scoring::ByFold("mean".into());
    assert_coverage("a mean", (0.95, 1.0), |seed| {
        score(&mean_target, &regression(60, 1, &mut stream(seed), normal), own(), seed)
            .result()
            .interval
            .contains(0.0)
    });
    let data = regression(400, 1, &mut stream(1), normal);
    // The halves' variance is twice that of the mean of 400 values, each of which has a variance of 2.
    let error = score(&mean_target, &data, own(), 1).result().standard_error.unwrap();
    assert!((0.06..0.16).contains(&error), "{error}");
    let never = |_: &Dataset, _: &Split, out: &mut [f64]| out.fill(f64::NAN);
    let error = howsure::score_learners(&[("a", &never)], &data, own(), &seeded(1)).unwrap_err();
    assert!(error.to_string().contains("no value on the folds"), "{error}");
}

#[test]
fn what_does_not_suit_is_refused_by_its_flag() {
    let (two, three) = (classes(&[20, 20], 1.0, &mut stream(5)), classes(&[20, 20, 20], 1.0, &mut stream(5)));
    let positive = |metric, label: &str| Scoring::Metric(metric, Some(label.into()));
    for (data, scoring, method, flag) in [
        (&two, Metric::R2.into(), Method::Auto, "metric"),
        (&three, Metric::F1.into(), Method::Auto, "metric"),
        (&two, positive(Metric::F1, "yes"), Method::Auto, "positive"),
        (&two, positive(Metric::Accuracy, "1"), Method::Auto, "positive"),
        (&two, Metric::Auc.into(), Method::LooBoot, "method"),
    ] {
        let error =
            howsure::score_learners(&[("a", &Baseline::new())], data, scoring, &seeded(1).method(method));
        assert!(matches!(error, Err(Error::Setting { name, .. }) if name == flag), "{error:?}");
    }
}
