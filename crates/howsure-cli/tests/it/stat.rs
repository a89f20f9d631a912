//! `howsure stat` on groups, strata, series and several samples.

use howsure::{Bounds, BuiltinStatistic, Goal, Input, Settings, Side, Within};

use crate::*;

const MEAN_OF: &str = "stat x.csv --statistic mean --budget 300";

/// A folder with a table of 48 rows, and its columns `a` and `b`.
fn trial() -> (Folder, Vec<f64>, Vec<f64>) {
    let mut draw = uniform();
    let (a, b): (Vec<f64>, Vec<f64>) = (0..48).map(|_| (draw(), 1.0 + draw())).unzip();
    let row = |row: usize| format!("{},{},d{},{}", a[row], b[row], row / 4, ["new", "old"][row % 2]);
    (Folder::with("a,b,day,arm", (0..48).map(row)), a, b)
}

#[test]
fn each_flag_gives_what_the_library_does() {
    let ((folder, a, b), mean) = (trial(), BuiltinStatistic::Mean);
    let (settings, input) =
        (|| Settings::new().seed(1).budget(300), |name, values: &[f64]| Input::new(name, values).unwrap());
    let (days, arms) = ((0..48).map(|row| format!("d{}", row / 4)), (0..48).map(|row| row % 2));
    let alone = |input: Input, settings: Settings| howsure::bootstrap(&mean, &[input], &settings);
    let arm = |name, first: usize| input(name, &a[first..].iter().step_by(2).copied().collect::<Vec<_>>());
    let paired = [input("a", &a).paired(), input("b", &b).paired()];
    let in_days = [arm("new", 0), arm("old", 1)].map(|arm| arm.grouped(days.clone().step_by(2)).unwrap());
    let bounded = Within::new(mean, Bounds::new(0.0, 3.0).unwrap());
    let cases = [
        ("--columns a --group day", alone(input("a", &a).grouped(days.clone()).unwrap(), settings())),
        ("--columns a --strata arm", alone(input("a", &a).stratified(arms).unwrap(), settings())),
        (
            "--columns a --series --one-sided upper",
            alone(input("a", &a).series().unwrap(), settings().one_sided(Side::Upper)),
        ),
        ("--columns a --resample-size 12", alone(input("a", &a), settings().resample_size(12))),
        ("--columns a --range 0,3", howsure::bootstrap(&bounded, &[input("a", &a)], &settings())),
        ("--compare --baseline a", howsure::compare_samples(&mean, &paired, &settings().baseline("a"))),
        ("--maximise", howsure::compare_samples(&mean, &paired, &settings().goal(Goal::Highest))),
        (
            "--columns a --by arm",
            howsure::compare_samples(&mean, &[arm("new", 0), arm("old", 1)], &settings()),
        ),
        ("--columns a --by arm --group day", howsure::compare_samples(&mean, &in_days, &settings())),
    ];
    for (flags, expected) in cases {
        assert_eq!(folder.report(&format!("{MEAN_OF} {flags}")), expected.unwrap(), "{flags}");
    }
}

#[test]
fn flags_that_do_not_suit_the_table_are_refused() {
    let (folder, ..) = trial();
    for (flags, parts) in [
        ("--columns a,b", ["--columns", "--compare"]),
        ("--columns a --compare", ["--compare", "1 column"]),
        ("--columns a --by arm --baseline none", ["--baseline", "\"new\" and \"old\""]),
        ("--columns a --baseline a", ["--baseline", "comparison"]),
        ("--columns b --range 0,1", ["line 2", "outside the range"]),
        ("--columns a --range 1,0", ["--range", "LO below HI"]),
        ("--columns a --resample-size 49", ["--resample-size", "48"]),
        ("--columns a --group arm", ["x.csv", "too few groups"]),
        ("--columns a --strata b", ["--strata", "only one row"]),
        ("--compare --method bias-corrected", ["--method", "resampled together"]),
    ] {
        folder.howsure(&format!("{MEAN_OF} {flags}")).is_refused(&parts);
    }
    folder.howsure("stat x.csv --statistic ratio --compare").is_refused(&["--compare", "--by"]);
}

#[test]
fn a_group_is_the_same_with_and_without_a_point_zero_in_every_command() {
    let row = |row: usize| format!("{}{},{},{}", row / 4, ["", ".0"][row % 2], row % 4, row * row % 17);
    let folder = Folder::with("g,t,y", (0..80).map(row));
    for words in ["stat x.csv:y --statistic mean", "ml x.csv --target y"] {
        assert_eq!(folder.report(&format!("{words} --group g")).inputs[0].observations, 20);
    }
    assert_eq!(folder.report("stat x.csv:t.. --statistic mean --group g").result().estimate, 1.0);
}

#[test]
fn a_resample_size_that_would_change_nothing_is_refused() {
    let words = "stat data/coal_intervals.csv --statistic median --resample-size 5";
    Folder::new().howsure(words).is_refused(&["--resample-size", "calibrated-bootstrap"]);
}
