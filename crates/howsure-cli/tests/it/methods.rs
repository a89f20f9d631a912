//! Every method through every command.

use howsure::{Method, WarningCode};

use crate::*;

fn same_on_any_threads(start: &str, methods: &[Method]) {
    let folder = Folder::new();
    for method in methods {
        let on = |threads| {
            folder.howsure(&format!("{start} --method {method} --seed 7 --format json --threads {threads}"))
        };
        let (one, two) = (on(1), on(2));
        assert_eq!(one.out, two.out, "{start} --method {method}");
        let report = one.report();
        assert!(report.method != "auto" && (*method == Method::Auto || report.method == method.name()));
        if matches!(method, Method::Crude | Method::RepeatedCv | Method::KFold) {
            assert_warns(&report, WarningCode::UnderCovers);
        }
    }
}

#[test]
fn ml_gives_the_same_bytes_on_one_thread_and_two() {
    same_on_any_threads(&format!("{DIABETES} --learner ols --learner ridge:10"), Method::FOR_PREDICTION);
    let classes =
        "ml data/penguins.csv --target sex --learner logistic --learner knn:5 --loss brier --budget 200";
    same_on_any_threads(classes, &[Method::Auto]);
}

#[test]
fn sim_gives_the_same_bytes_on_one_thread_and_two() {
    let inventory = format!("{INVENTORY} --policy 20,40 --policy 20,50");
    for start in [&inventory, &format!("{QUEUE} --servers 2 --fit gamma"), OPTION] {
        same_on_any_threads(start, Method::FOR_SIMULATION);
    }
}

#[test]
fn stat_gives_the_same_bytes_on_one_thread_and_two() {
    let mut methods = Method::FOR_STATISTIC.to_vec();
    same_on_any_threads("stat data/coal_intervals.csv --statistic median", &methods);
    methods.retain(|&method| method != Method::OrderStatistics);
    same_on_any_threads(MEAN, &methods);
    same_on_any_threads("stat data/city.csv --statistic correlation", &methods);
}

#[test]
fn a_drawn_seed_is_reported_and_repeats_the_result() {
    let folder = Folder::new();
    let drawn = folder.howsure(&format!("{QUEUE} --format json")).report();
    assert_eq!(folder.howsure(&format!("{QUEUE} --format json --seed {}", drawn.seed)).report(), drawn);
}

#[test]
fn the_bias_corrected_loops_can_be_set_by_hand() {
    let folder = Folder::new();
    for start in [QUEUE, DIABETES] {
        let with = |flags: &str| folder.report(&format!("{start} --method bias-corrected {flags}"));
        let loops = "--resamples 20 --runs-each 3 --inner-resamples 2";
        // Each resample has R(1 + 2·B2) runs, and one more for the control variate.
        assert_eq!(with(loops).runs, 20 * (3 * 5 + 1));
        assert_ne!(with(loops), with(&format!("{loops} --resample-size 60")));
        assert_eq!(with("--allocation optimal"), with(""));
        assert_ne!(with("--allocation earlier").runs, with("").runs);
    }
    let smaller =
        folder.howsure(&format!("{DIABETES} --method bias-corrected --resample-size 200")).success();
    assert!(smaller.contains("after training on 200 of the 442 rows"), "{smaller}");
}

#[test]
fn the_other_papers_options_change_their_methods() {
    let with = |flags: &str| Folder::new().report(&format!("{QUEUE} --method {flags}"));
    assert_ne!(with("random-perturbation --one-at-a-time"), with("random-perturbation"));
    let [v1, v2, v3] = ["v1", "v2", "v3"].map(|name| with(&format!("non-nested --variance {name}")));
    assert!(v1 != v2 && v2 != v3 && v2 == with("non-nested"));
}

#[test]
fn ml_takes_a_metric_a_baseline_and_a_series() {
    let folder = Folder::new();
    let penguins = "ml data/penguins.csv --target sex --budget 100";
    let learners = "--learner baseline --learner logistic --learner knn:1";
    let compared = format!("{penguins} {learners} --metric roc_auc --baseline Baseline");
    let report = folder.report(&compared);
    assert_eq!(report.best.unwrap(), ["logistic"]);
    assert!(report.differences.iter().all(|gap| gap.second == "baseline" && gap.interval.low > 0.2));
    let shown = folder.howsure(&compared).success();
    assert!(
        ["AUC", "The positive class is male", "Higher is better"].iter().all(|words| shown.contains(words)),
        "{shown}"
    );
    same_on_any_threads(&format!("{penguins} --metric f1 --positive female"), &[Method::Auto, Method::KFold]);

    let series = folder.howsure(&format!("{DIABETES} --metric r2 --series")).success();
    assert!(series.starts_with("R² of ols: 0.") && series.contains("stretches"), "{series}");
    folder.howsure(&format!("{penguins} --metric f1 --positive cock")).is_refused(&["--positive", "female"]);
    folder
        .howsure(&format!("{penguins} --metric f1 --learner ols"))
        .is_refused(&["--metric f1", "--learner ols"]);
    folder.howsure(&format!("{penguins} --metric f1 --loss log")).is_refused(&["--metric", "--loss"]);
}
