//! Data of the kinds that trip other tools.

use howsure::{Interval, Method, WarningCode};

use crate::*;

#[test]
fn constant_data_give_a_point_with_any_method() {
    let folder = Folder::with("x", [5; 5]);
    let statistic = Method::FOR_STATISTIC.iter().map(|method| {
        let name = if *method == Method::OrderStatistics { "median" } else { "mean" };
        format!("stat x.csv --statistic {name} --method {method}")
    });
    // Five units are left at the end of the one period, and each costs 1 to hold.
    let inventory = "sim inventory --demand x.csv --policy 0,10 --periods 1 --method";
    for arguments in
        statistic.chain(Method::FOR_SIMULATION.iter().map(|method| format!("{inventory} {method}")))
    {
        let report = folder.report(&arguments);
        assert_eq!(report.result().interval, Interval { low: 5.0, high: 5.0 }, "{arguments}");
        assert_warns(&report, WarningCode::ConstantOutput);
    }
    let shown =
        folder.howsure("stat x.csv --statistic mean --report x.html").success() + &folder.load("x.html");
    assert!(shown.contains("5 (95% interval 5 to 5)") && !shown.contains("NaN") && !shown.contains("inf%"));
}

#[test]
fn bca_copes_with_a_median_among_ties() {
    let report = Folder::with("x", [1, 2, 2, 2, 3]).report("stat x.csv --statistic median --method bca");
    let Interval { low, high } = report.result().interval;
    assert!(1.0 <= low && low <= high && high <= 3.0, "{report}");
}

#[test]
fn intervals_at_the_edge_of_their_range_keep_a_width() {
    let pairs = ["1,1.3", "2,1.7", "3,3.4", "4,3.6", "5,5.3", "6,5.7", "7,7.4", "8,7.8"];
    let correlation = Folder::with("a,b", pairs).report("stat x.csv --statistic correlation");
    let never = Folder::new().report(&format!("{QUEUE} --metric wait-exceeds:1000"));
    let mut draw = uniform();
    let apart = (0..60)
        .map(|row| format!("{},{}", draw() + f64::from(row % 2 * 50), ["no", "yes"][row as usize % 2]));
    let flawless = Folder::with("x,y", apart).report("ml x.csv --target y");
    for (report, least, near) in
        [(correlation, -1.0, 0.98..1.0), (never, 0.0, 0.0..0.01), (flawless, 0.0, 0.0..0.01)]
    {
        assert_near(&report, near);
        assert!(least <= report.result().interval.low && report.result().interval.high <= 1.0, "{report}");
    }
}

#[test]
fn bca_works_with_fewer_resamples_than_rows() {
    let folder = Folder::with("x", std::iter::repeat_with(uniform()).take(5000));
    assert_near(&folder.report("stat x.csv --statistic mean --method bca --budget 500"), 0.48..0.52);
}

/// The report of an analysis that may allocate 400 MB.
fn in_little_memory(folder: &Folder, arguments: &str) -> Report {
    folder
        .shell(&format!("ulimit -d 400000; howsure {arguments} --seed 1 --threads 2 --format json"))
        .report()
}

#[test]
fn bca_on_a_million_rows_needs_no_table_of_resamples() {
    let folder = Folder::with("x", std::iter::repeat_with(uniform()).take(1_000_000));
    let report = in_little_memory(&folder, "stat x.csv --statistic mean --method bca --budget 200");
    assert_near(&report, 0.498..0.502);
}

#[test]
fn the_632_rule_needs_no_table_of_pairs() {
    let arguments = "ml data/randhie.csv --target mdvis --method 632-plus --budget 50";
    assert_near(&in_little_memory(&Folder::new(), arguments), 18.0..20.0);
}

#[test]
fn the_short_input_is_the_one_to_collect() {
    let folder = Folder::with("gap", std::iter::repeat_with(uniform()).take(3000));
    folder.save("short.csv", "time", [0.3, 0.9, 0.1, 0.5, 0.2, 0.7, 0.4, 0.15, 0.8, 0.35, 0.6, 0.25]);
    let text = folder.howsure("sim queue --interarrival x.csv --service short.csv --seed 1").success();
    assert!(text.contains("Collect more of service"), "{text}");
}

#[test]
fn noise_that_hides_the_data_is_reported() {
    let mut draw = uniform();
    let folder = Folder::with("x", (0..3000).map(|_| (50.0 * draw()).round()));
    let reports = (1..=8).map(|seed| {
        let flags = "--policy 20,45 --periods 1 --method nested --budget 200 --format json";
        folder.howsure(&format!("sim inventory --demand x.csv {flags} --seed {seed}")).report()
    });
    let negative: Vec<Report> =
        reports.filter(|r| r.result().diagnostics.negative_variances > Some(0)).collect();
    assert!(!negative.is_empty());
    for report in &negative {
        assert_near(report, 10.0..30.0);
        assert_warns(report, WarningCode::SimulationNoise);
    }
}

#[test]
fn four_groups_serve_every_method() {
    let mut draw = uniform();
    let folder = Folder::with("x,y,site", (0..40).map(|row| format!("{},{},s{}", draw(), draw(), row % 4)));
    for method in Method::FOR_PREDICTION {
        let report = folder.report(&format!("ml x.csv --target y --group site --method {method}"));
        assert_eq!(report.inputs[0].observations, 4);
        assert!((0.02..0.3).contains(&report.result().estimate), "{report}");
        assert_warns(&report, WarningCode::FewObservations);
    }
}

#[test]
fn a_rare_class_may_be_missing_from_a_split() {
    for rare in [5, 1] {
        let mut draw = uniform();
        let classes = [(0.0, "a"); 40].into_iter().chain([(0.8, "b"); 40]).chain(vec![(1.6, "c"); rare]);
        let folder = Folder::with("x,y", classes.map(|(shift, class)| format!("{},{class}", shift + draw())));
        for loss in ["zero-one", "log"] {
            let report = folder.report(&format!("ml x.csv --target y --loss {loss} --budget 200"));
            assert_near(&report, 0.02..1.5);
            assert_warns(&report, WarningCode::RareClass);
        }
    }
}

#[test]
fn too_many_or_collinear_features_give_a_result_and_a_warning() {
    let mut draw = uniform();
    let header: Vec<String> = (0..21).map(|column| format!("c{column}")).collect();
    let wide = (0..12).map(|_| header.iter().map(|_| draw().to_string()).collect::<Vec<_>>().join(","));
    let wide = Folder::with(&header.join(","), wide);
    let twins = (0..50).map(|_| (draw(), draw())).map(|(y, x)| format!("{y},{x},{}", 2.0 * x));
    for folder in [wide, Folder::with("c0,c1,c2", twins)] {
        let report = folder.report("ml x.csv --target c0");
        assert_near(&report, 0.01..5.0);
        assert_warns(&report, WarningCode::RankDeficient);
    }
}

#[test]
fn a_trend_or_a_slow_wave_is_reported() {
    for shape in [|at: f64| at / 20.0, |at: f64| 10.0 * (at / 4.0).sin()] {
        let mut draw = uniform();
        let folder = Folder::with("x", (0..200).map(|at| 20.0 + shape(f64::from(at)) + 10.0 * draw()));
        let report = folder.report("sim inventory --demand x.csv --policy 20,45");
        assert_warns(&report, WarningCode::SerialCorrelation);
    }
}

#[test]
fn a_negative_demand_or_service_time_names_its_line() {
    let folder = Folder::with("good,bad", ["3,4", "1,NA", "5,6", "2,-7", "4,1"]);
    let place = ["x.csv, line 5, column bad: -7 is negative"];
    folder.howsure("sim inventory --demand x.csv:bad --policy 20,45").is_refused(&place);
    folder.howsure("sim queue --interarrival x.csv:good --service x.csv:bad").is_refused(&place);
    folder.howsure("sim inventory --demand x.csv:bad --policy 20,45 --fit gamma").is_refused(&["line 5"]);
}
