//! The intervals' coverage, and what they must never do.

use howsure_core::numeric::{normal_cdf, normal_quantile};
use howsure_core::{Method, Seed, Settings, Stream};
use howsure_metrics::{Column, Metric, Predictions, ScorePlan};

use crate::score;

const GAP: f64 = 1.5;

fn normal(stream: &mut Stream) -> f64 {
    normal_quantile(stream.uniform())
}

/// Equal classes whose scores lie [`GAP`] apart about the threshold. Each `size` rows in turn share
/// a third of the noise.
fn binormal(rows: usize, size: usize, stream: &mut Stream) -> (Vec<f64>, Vec<f64>) {
    let mut shared = 0.0;
    let mut draw = |row: usize| {
        if row.is_multiple_of(size) {
            shared = normal(stream);
        }
        let margin = GAP / 2.0 + (shared + 2f64.sqrt() * normal(stream)) / 3f64.sqrt();
        if stream.uniform() < 0.5 { (1.0, 0.5 + margin) } else { (0.0, 0.5 - margin) }
    };
    (0..rows).map(&mut draw).unzip()
}

/// Each metric covers in at least 92% of 600 sets, which a true rate of 90% would hardly do.
fn assert_covers(truths: &[(Metric, f64)], draw: impl Fn(&mut Stream) -> Predictions) {
    let (metrics, mut held): (Vec<Metric>, Vec<u32>) = truths.iter().map(|truth| (truth.0, 0)).unzip();
    for seed in 0..600 {
        let report = score(&draw(&mut Seed::new(seed).child(1).stream()), &metrics, seed);
        for (at, (_, truth)) in truths.iter().enumerate() {
            let interval = report.differences.get(at).map_or(report.results[at].interval, |one| one.interval);
            held[at] += u32::from(interval.contains(*truth));
        }
    }
    assert!(held.iter().all(|held| (552..600).contains(held)), "{metrics:?}: {held:?}");
}

fn exact() -> [(Metric, f64); 4] {
    let (right, auc) = (normal_cdf(GAP / 2.0), normal_cdf(GAP / 2f64.sqrt()));
    [(Metric::Auc, auc), (Metric::F1, right), (Metric::MacroF1, right), (Metric::Mcc, 2.0 * right - 1.0)]
}

#[test]
fn thirty_rows_are_covered() {
    assert_covers(&exact(), |stream| {
        let (truth, scores) = binormal(30, 1, stream);
        Predictions::new(truth).threshold(0.5).with("a", scores)
    });
    assert_covers(&[(Metric::Rmse, 0.5), (Metric::R2, 0.75)], |stream| {
        let truth: Vec<f64> = (0..30).map(|_| normal(stream)).collect();
        let predicted: Vec<f64> = truth.iter().map(|truth| truth + 0.5 * normal(stream)).collect();
        Predictions::new(truth).with("a", predicted)
    });
}

#[test]
fn ten_groups_are_covered() {
    assert_covers(&exact(), |stream| {
        let (truth, scores) = binormal(200, 20, stream);
        Predictions::new(truth).threshold(0.5).with("a", scores).grouped((0..200).map(|row| row / 20))
    });
}

#[test]
fn a_difference_from_guessing_is_covered() {
    let by_chance = |metric| if metric == Metric::Mcc { 0.0 } else { 0.5 };
    assert_covers(&exact().map(|(metric, truth)| (metric, truth - by_chance(metric))), |stream| {
        let (truth, scores) = binormal(60, 1, stream);
        let guesses: Vec<f64> = (0..60).map(|_| stream.uniform()).collect();
        Predictions::new(truth).threshold(0.5).with("a", scores).with("b", guesses)
    });
}

#[test]
fn a_perfect_score_has_width_and_so_has_a_tie_between_two() {
    let truth: Vec<f64> = (0..40).map(|row| f64::from(row % 2)).collect();
    let perfect = Predictions::new(&truth[..]).with("a", &truth[..]).with("b", &truth[..]);
    for predictions in
        [perfect.clone().grouped((0..40).map(|row| row / 4)), perfect.clone().series(), perfect]
    {
        let report = score(&predictions, Metric::ALL, 1);
        for result in &report.results {
            assert!(
                result.interval.width() > 0.02 && result.interval.contains(result.estimate),
                "{result:?}"
            );
        }
        report
            .differences
            .iter()
            .for_each(|one| assert!(one.interval.low < 0.0 && one.interval.high > 0.0, "{one:?}"));
        assert_eq!(report.best.unwrap().len(), 2);
    }
}

#[test]
fn three_wins_to_none_name_no_winner_and_many_do() {
    let truth: Vec<f64> = (0..200).map(|row| f64::from(row % 2)).collect();
    let wrong_on = |is_wrong: &dyn Fn(usize) -> bool| -> Vec<f64> {
        (0..200)
            .map(|row| 0.1 + 0.8 * f64::from((truth[row] == 1.0) != (row >= 170 || is_wrong(row))))
            .collect()
    };
    let contenders = |metric, is_wrong: &dyn Fn(usize) -> bool| {
        let both = Predictions::new(&truth[..]).with("a", wrong_on(&|_| false)).with("b", wrong_on(is_wrong));
        score(&both, &[metric], 1).best.unwrap()
    };
    for &metric in Metric::ALL {
        for lost in [[0, 1, 2], [0, 2, 4], [1, 3, 5]] {
            assert_eq!(contenders(metric, &|row| lost.contains(&row)).len(), 2, "{metric} {lost:?}");
        }
        assert_eq!(contenders(metric, &|row| row < 24), ["a"], "{metric}");
    }
}

#[test]
fn the_methods_agree_on_many_rows_and_the_threads_change_nothing() {
    let (truth, scores) = binormal(2000, 1, &mut Seed::new(1).stream());
    let chances = |blur: f64| -> Vec<f64> {
        scores
            .iter()
            .zip(0..)
            .map(|(score, row)| normal_cdf(score - 0.5 + blur * f64::from(row).sin()))
            .collect()
    };
    let both = Predictions::new(truth).with("a", chances(0.0)).with("b", chances(1.0));
    let widths = |metrics, method, threads| {
        let settings = Settings::new().method(method).budget(1000).threads(threads).seed(1);
        let report = ScorePlan::new(&both, metrics).unwrap().analyse(&settings).unwrap();
        let intervals = report
            .results
            .iter()
            .map(|one| one.interval)
            .chain(report.differences.iter().map(|one| one.interval));
        intervals.map(|interval| interval.width()).collect::<Vec<_>>()
    };
    for (metrics, method) in [(Metric::ALL, Method::Percentile), (&[Metric::Auc], Method::DeLong)] {
        let ours = widths(metrics, Method::Auto, 1);
        assert_eq!(ours, widths(metrics, Method::Auto, 3));
        for (at, (ours, usual)) in ours.iter().zip(widths(metrics, method, 2)).enumerate() {
            assert!(
                (0.85..1.25).contains(&(ours / usual)),
                "{}: {ours} and {usual}",
                metrics[at % metrics.len()]
            );
        }
    }
}

#[test]
fn any_small_table_gives_finite_intervals_around_the_estimates_or_an_error() {
    let mut stream = Seed::new(1).stream();
    for _ in 0..300 {
        let (rows, classes) = (4 + stream.index(12), 2 + stream.index(3));
        let mut column = |kinds: usize| {
            let kind = stream.index(kinds);
            let mut draws =
                |count: usize, top: usize| (0..count).map(|_| stream.index(top) as f64).collect::<Vec<_>>();
            match kind {
                0 => Column::from(draws(rows, classes)),
                1 => draws(rows, 5).iter().map(|quarters| quarters / 4.0).collect::<Vec<_>>().into(),
                _ => {
                    let sure = |class: &f64| {
                        (0..classes).map(|at| f64::from(at as f64 == *class)).collect::<Vec<_>>()
                    };
                    Column::Probabilities {
                        values: draws(rows, classes).iter().flat_map(sure).collect(),
                        classes,
                    }
                }
            }
        };
        let plain = Predictions::new(column(1)).with("a", column(3)).with("b", column(3));
        let variants = [
            plain.clone().grouped((0..rows).map(|row| row % 4)),
            plain.clone().series(),
            plain.clone().positive("0"),
            plain,
        ];
        for (predictions, &metric) in
            variants.iter().flat_map(|one| Metric::ALL.iter().map(move |metric| (one, metric)))
        {
            let Ok(plan) = ScorePlan::new(predictions, &[metric]) else { continue };
            match plan.analyse(&Settings::new().budget(20).seed(1)) {
                Err(error) => {
                    assert!(error.to_string().contains(" needs "), "{error}: {metric} of {predictions:?}")
                }
                Ok(report) => {
                    assert!(
                        report.results.iter().all(|one| one.interval.contains(one.estimate)),
                        "{report:?}"
                    );
                    assert!(
                        report.differences[0].interval.contains(report.differences[0].estimate),
                        "{report:?}"
                    );
                }
            }
            assert!(plan.roc_curves().len() <= 2 && plan.confusion_matrices().len() <= 2);
        }
    }
}
