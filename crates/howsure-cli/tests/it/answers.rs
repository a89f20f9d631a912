//! Sensible answers on real data, and on data whose truth is known.

use howsure::WarningCode;

use crate::*;

#[test]
fn diabetes_has_an_error_near_3000() {
    let report = Folder::new().report(DIABETES);
    assert_near(&report, 2850.0..3150.0);
    let result = report.result();
    for side in [result.estimate - result.interval.low, result.interval.high - result.estimate] {
        assert!((200.0..900.0).contains(&side), "{report}");
    }
    assert_eq!((result.name.as_str(), report.inputs[0].observations), ("ols", 442));
    assert!(report.warnings.is_empty() && report.runs <= 1000, "{report}");
}

#[test]
fn a_text_target_is_classified() {
    let report = Folder::new().report("ml data/breast_cancer.csv --target diagnosis --budget 200");
    assert_near(&report, 0.01..0.04);
    assert!(report.result().name == "logistic" && report.result().interval.high < 0.07, "{report}");
}

#[test]
fn penguins_lose_their_incomplete_rows() {
    let report = Folder::new()
        .report("ml data/penguins.csv --target species --learner logistic --learner baseline --budget 200");
    assert_near(&report, 0.0..0.03);
    assert_warns(&report, WarningCode::RowsDropped);
    assert_eq!(report.inputs[0].observations, 333);
    // Guessing the commonest species is right for 146 of them.
    assert!(report.results[1].interval.contains(187.0 / 333.0), "{report}");
    assert_eq!(report.best.unwrap(), ["logistic"]);
}

#[test]
fn randhie_has_an_error_a_little_below_its_variance() {
    let report = Folder::new().report("ml data/randhie.csv --target mdvis --budget 200");
    assert_near(&report, 18.0..20.0);
    assert_warns(&report, WarningCode::DuplicateRows);
}

#[test]
fn the_learner_or_the_loss_can_make_numbers_classes() {
    let folder = Folder::new();
    for (flag, name) in [("--learner logistic", "logistic"), ("--loss zero-one", "logistic")] {
        let report = folder.report(&format!("ml data/diabetes.csv --target sex --budget 100 {flag}"));
        assert_near(&report, 0.25..0.4);
        assert_eq!(report.result().name, name);
    }
    assert_eq!(folder.report("ml data/diabetes.csv --target sex --budget 100").result().name, "ols");
}

#[test]
fn policies_are_compared_on_shared_luck() {
    let report = Folder::new().report(&format!("{INVENTORY} --policy 20,40 --policy 20.0,50"));
    let difference = &report.differences[0];
    assert_eq!([&difference.first, &difference.second, &report.inputs[0].name], ["20,40", "20,50", "demand"]);
    // The true difference for Poisson demand with mean 25 is 6.944.
    assert!((difference.estimate - 6.944).abs() < 4.0, "{report}");
    assert!(difference.interval.width() < report.results.iter().map(|r| r.interval.width()).sum());
}

#[test]
fn each_cost_flag_reaches_the_model() {
    // With a demand of 10, the stock ends two periods at 5 and -5, and the third orders 20 and ends at 5.
    let folder = Folder::with("demand", [10; 5]);
    let costs = "--order-cost 3000 --unit-cost 30 --holding-cost 3 --shortage-cost 0.3";
    let cost = |periods: &str| {
        folder
            .report(&format!("sim inventory --demand x.csv --policy -1,15 {costs} {periods}"))
            .result()
            .estimate
    };
    assert!((cost("--periods 3") - (1000.0 + 200.0 + 10.0 + 0.5)).abs() < 1e-9);
    assert!((cost("--periods 1 --warm-up 1") - 1.5).abs() < 1e-9);
}

#[test]
fn each_option_term_reaches_the_model() {
    let terms = "--spot 50 --strike 40 --rate -1e-2 --volatility 0 --horizon 2 --maturity 3";
    let report = Folder::with("gross", ["110%"; 5]).report(&format!("sim option --returns x.csv {terms}"));
    let exact = 0.03f64.exp() * (50.0 * (-0.02f64).exp() * 1.1 - 40.0);
    assert!((report.result().estimate - exact).abs() < 1e-9, "{report}");
    assert_eq!(report.inputs[0].name, "returns");
}

#[test]
fn a_queue_takes_both_inputs_from_standard_input() {
    // Each customer waits one longer than the one before, unless there is a second server.
    let flags = "--interarrival -:gap --service -:time --customers 5 --servers 1 --servers 2";
    let outcome =
        Folder::with("gap,time", ["2,3"; 6]).howsure(&format!("sim queue {flags} --format json < x.csv"));
    let report = outcome.report();
    let waits: Vec<_> = report.results.iter().map(|result| (result.name.as_str(), result.estimate)).collect();
    assert_eq!(waits, [("1 server", 2.0), ("2 servers", 0.0)]);
    assert_eq!([&report.inputs[0].name, &report.inputs[1].name], ["interarrival", "service"]);
}

#[test]
fn a_family_that_does_not_fit_is_doubted() {
    let warns = |family| {
        Folder::new()
            .report(&format!("{INVENTORY} --policy 20,45 --fit {family}"))
            .warns(WarningCode::PoorFit)
    };
    assert_eq!([warns("poisson"), warns("exponential")], [false, true]);
}

#[test]
fn a_ratio_is_of_the_first_column_to_the_second() {
    let report = Folder::new().report("stat data/city.csv --statistic ratio --columns x,u --method bca");
    assert!((report.result().estimate - 973.0 / 640.0).abs() < 1e-12, "{report}");
}

#[test]
fn one_end_at_95_percent_is_that_end_of_a_90_percent_interval() {
    let folder = Folder::new();
    for command in [&format!("{MEAN} --method percentile"), &format!("{QUEUE} --method crude")] {
        let both = folder.report(&format!("{command} --confidence-level 0.9")).result().interval;
        let upper = folder.report(&format!("{command} --one-sided upper")).result().interval;
        let lower = folder.report(&format!("{command} --one-sided lower")).result().interval;
        assert!((upper.high - both.high).abs() < 1e-9 && upper.low == f64::NEG_INFINITY, "{upper:?}");
        assert!((lower.low - both.low).abs() < 1e-9 && lower.high == f64::INFINITY, "{lower:?}");
    }
    assert!(folder.howsure(&format!("{DIABETES} --one-sided upper")).success().contains("at most"));
    let compared = format!("{QUEUE} --servers 2 --servers 3 --one-sided lower --report p.html --format csv");
    let shown = folder.howsure(&compared).success() + &folder.load("p.html");
    assert!(shown.contains("(at least ") && !shown.contains("inf") && !shown.contains("NaN"), "{shown}");
    folder.howsure(&format!("{MEAN} --group x --series")).is_refused(&["--group", "--series"]);
}

#[test]
fn a_queue_takes_a_warm_up_a_baseline_and_a_target_width() {
    let folder = Folder::new();
    let cold = folder.report(&format!("{QUEUE} --servers 2"));
    let warm = folder.report(&format!("{QUEUE} --servers 2 --warm-up 200"));
    assert!(warm.result().plug_in.unwrap() > 1.3 * cold.result().plug_in.unwrap(), "{warm}");

    let report = folder
        .report(&format!("{QUEUE} --servers 2 --servers 3 --servers 4 --baseline 3 --target-width 0.5"));
    assert!(report.differences.len() == 2 && report.differences.iter().all(|one| one.second == "3 servers"));
    assert_warns(&report, WarningCode::TargetMissed);
    assert!(report.target.unwrap().observations_needed.unwrap()["service"] > 80);
    folder
        .howsure(&format!("{QUEUE} --servers 2 --servers 3 --baseline 5"))
        .is_refused(&["--baseline", "3 servers"]);
}
