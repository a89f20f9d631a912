//! Data that trip other tools.

use howsure::ml::{LeastSquares, Logistic, NearestNeighbours};
use howsure::sim::{Inventory, Metric, Queue};
use howsure::{
    BuiltinStatistic, Error, Interval, Learner, Loss, Method, Report, Run, Sample, WarningCode as Code,
};

use crate::*;

fn is_sound(report: &Report) -> bool {
    let interval = report.result().interval;
    let json = serde_json::to_string(report).unwrap();
    interval.width() >= 0.0
        && interval.width().is_finite()
        && serde_json::from_str::<Report>(&json).unwrap() == *report
}

#[test]
fn constant_data_give_a_point_and_say_so() {
    let check = |report: Report, value: f64| {
        assert_eq!(report.result().interval, Interval { low: value, high: value }, "{report}");
        assert!(report.warns(Code::ConstantOutput) && is_sound(&report), "{report}");
    };
    for value in [5.0, 0.1] {
        let constant = [Input::new("x", [value; 5]).unwrap()];
        for &method in Method::FOR_SIMULATION {
            check(
                howsure::simulation(&|run: &mut Run| run.draw(0), &constant, &seeded(1).method(method))
                    .unwrap(),
                value,
            );
        }
        for &method in Method::FOR_STATISTIC {
            let statistic = if method == Method::OrderStatistics {
                BuiltinStatistic::Median
            } else {
                BuiltinStatistic::Mean
            };
            check(howsure::bootstrap(&statistic, &constant, &seeded(1).method(method)).unwrap(), value);
        }
        let data =
            Dataset::regression(Array2::from_shape_fn((5, 1), |(row, _)| row as f64), [value; 5]).unwrap();
        for &method in Method::FOR_PREDICTION {
            let settings = seeded(1).method(method);
            check(
                howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, &settings).unwrap(),
                0.0,
            );
        }
    }
}

#[test]
fn bca_copes_with_a_tied_median() {
    let tied = [Input::new("x", [1.0, 2.0, 2.0, 2.0, 3.0]).unwrap()];
    let interval = howsure::bootstrap(&BuiltinStatistic::Median, &tied, &seeded(1).method(Method::Bca))
        .unwrap()
        .result()
        .interval;
    assert!(1.0 <= interval.low && interval.low < interval.high && interval.high <= 3.0);
}

#[test]
fn intervals_at_the_edge_of_their_range_stay_inside_and_have_a_width() {
    let check = |report: Report, low: f64| {
        let interval = report.result().interval;
        assert!(low <= interval.low && interval.width() > 0.001 && interval.high <= 1.0, "{report}");
    };
    let stream = &mut stream(1);
    let pairs: Vec<f64> = (0..8).flat_map(|x| [f64::from(x), f64::from(x) + 0.3 * normal(stream)]).collect();
    let pairs = [Input::from_rows("xy", pairs, 2).unwrap()];
    check(howsure::bootstrap(&BuiltinStatistic::Correlation, &pairs, &seeded(1)).unwrap(), -1.0);
    let own = |samples: &[Sample]| howsure::Statistic::value(&BuiltinStatistic::Correlation, samples);
    check(howsure::bootstrap(&own, &pairs, &seeded(1)).unwrap(), -1.0);

    let never = Queue::new(1).unwrap().metric(Metric::WaitExceeds(1e6)).unwrap();
    let times = [input("a", 50, stream, exponential), input("s", 50, stream, exponential)];
    let report = howsure::simulation(&never, &times, &seeded(1)).unwrap();
    assert!(report.warns(Code::RareEvent) && report.result().estimate == 0.0);
    check(report, 0.0);

    let apart = classes(&[40, 40], 100.0, stream);
    for loss in [Loss::ZeroOne, Loss::Brier, Loss::Log] {
        check(
            howsure::prediction_error(&NearestNeighbours::new(1).unwrap(), &apart, loss, &seeded(1)).unwrap(),
            0.0,
        );
    }
}

#[test]
fn large_samples_need_no_quadratic_step() {
    for (size, budget) in [(5000, 500), (1_000_000, 200)] {
        let sample = [input("x", size, &mut stream(1), normal)];
        let report = howsure::bootstrap(
            &BuiltinStatistic::Mean,
            &sample,
            &seeded(1).method(Method::Bca).budget(budget),
        )
        .unwrap();
        assert!(
            (report.result().interval.width() * (size as f64).sqrt() / 3.92 - 1.0).abs() < 0.25,
            "{report}"
        );
        assert_eq!(report.runs, budget);
    }
    let data = regression(20_000, 2, &mut stream(1), normal);
    for (loss, truth) in [(Loss::Squared, 1.0), (Loss::Absolute, 0.798)] {
        let settings = seeded(1).method(Method::Boot632Plus).budget(50);
        let report = howsure::prediction_error(&LeastSquares::new(), &data, loss, &settings).unwrap();
        assert!(
            (report.result().estimate - truth).abs() < 0.03 && report.result().interval.width() < 0.05,
            "{report}"
        );
    }
}

#[test]
fn the_short_input_is_the_one_to_collect() {
    let stream = &mut stream(1);
    let inputs = [
        input("arrivals", 3000, stream, |s| 2.0 * exponential(s)),
        input("service", 12, stream, exponential),
    ];
    let report = howsure::simulation(&Queue::new(1).unwrap(), &inputs, &seeded(1)).unwrap();
    assert!(report.to_string().contains("Collect more of service"), "{report}");
}

#[test]
fn noise_that_hides_the_data_gives_an_interval_and_a_warning() {
    // A generator of the model's own, so that not even twins share their noise.
    let own = std::sync::Mutex::new(stream(7));
    let noisy = |run: &mut Run| run.draw(0) + 1000.0 * normal(&mut own.lock().unwrap());
    let inputs = [input("x", 50, &mut stream(1), normal)];
    for &method in Method::FOR_SIMULATION.iter().filter(|&&method| method != Method::Crude) {
        let (mut negative, mut warned) = (0, 0);
        for seed in 0..20 {
            let report = howsure::simulation(&noisy, &inputs, &seeded(seed).method(method)).unwrap();
            assert!(is_sound(&report) && report.result().interval.width() > 50.0, "{report}");
            let is_negative = report.result().diagnostics.negative_variances.unwrap() > 0;
            assert!(report.warns(Code::SimulationNoise) || !is_negative, "{report}");
            negative += usize::from(is_negative);
            warned += usize::from(report.warns(Code::SimulationNoise));
        }
        // Noise passes for an effect of the data under 1% of the time.
        assert!(negative > 0 && warned >= 18, "{method}: {negative} negative, {warned} warned");
    }
}

#[test]
fn few_groups_rare_classes_and_wide_tables_work_with_every_method() {
    let stream = &mut stream(1);
    let (ols, logistic) = (LeastSquares::new(), Logistic::default());
    let cases: [(Dataset, &dyn Learner, Loss, Code); 5] = [
        (
            regression(40, 2, stream, normal).grouped((0..40).map(|row| row / 10)).unwrap(),
            &ols,
            Loss::Squared,
            Code::FewObservations,
        ),
        (regression(4, 1, stream, normal), &ols, Loss::Absolute, Code::FewObservations),
        (classes(&[40, 40, 5], 2.0, stream), &logistic, Loss::Log, Code::RareClass),
        (classes(&[20, 1], 2.0, stream), &logistic, Loss::ZeroOne, Code::RareClass),
        (regression(12, 20, stream, normal), &ols, Loss::Squared, Code::RankDeficient),
    ];
    for (data, learner, loss, code) in cases {
        for &method in Method::FOR_PREDICTION {
            let report =
                howsure::prediction_error(learner, &data, loss, &seeded(1).method(method).budget(200))
                    .unwrap();
            assert!(is_sound(&report) && report.warns(code), "{report}");
        }
    }
}

#[test]
fn bad_input_is_named() {
    let message = |error: Error| error.to_string();
    assert_eq!(
        message(Input::new("x", [1.0, 2.0]).unwrap_err()),
        "x: too few observations: found 2, and an interval needs at least 3"
    );
    assert!(message(Input::new("x", [1.0, f64::NAN, 3.0]).unwrap_err()).starts_with("x, row 2: NaN"));
    let (model, demand) =
        (Inventory::new(20.0, 45.0).unwrap(), [Input::new("demand", [9.0, 4.0, -2.0, -7.0]).unwrap()]);
    assert!(
        message(howsure::simulation(&model, &demand, &seeded(1)).unwrap_err())
            .starts_with("demand, row 3: -2")
    );

    let first = |run: &mut Run| run.draw(0);
    for (settings, flag) in [
        (seeded(1).confidence_level(f64::NAN), "confidence-level"),
        (seeded(1).confidence_level(1.0), "confidence-level"),
        (seeded(1).confidence_level(1.0 - f64::EPSILON), "confidence-level"),
        (seeded(1).budget(5), "budget"),
        (seeded(1).budget(usize::MAX), "budget"),
        (seeded(1).threads(0), "threads"),
        (seeded(1).method(Method::Bca), "method"),
    ] {
        let error = howsure::simulation(&first, &demand, &settings).unwrap_err();
        assert!(matches!(error, Error::Setting { name, .. } if name == flag), "{error}");
    }
    assert!(howsure::simulation(&first, &[], &seeded(1)).is_err());
    let root = |run: &mut Run| 1.0 / run.draw(0).max(0.0).sqrt();
    let failure =
        |threads| message(howsure::simulation(&root, &demand, &seeded(1).threads(threads)).unwrap_err());
    assert!(failure(1).contains("was inf") && failure(1) == failure(3));
    for (scale, units) in [(1e300, "larger"), (1e155, "larger"), (1e-170, "smaller")] {
        let scaled = |run: &mut Run| run.draw(0) * scale;
        assert!(message(howsure::simulation(&scaled, &demand, &seeded(1)).unwrap_err()).contains(units));
    }
    let empty = seeded(1).design(howsure::designs::Nested::new(&[0], 100).unwrap());
    assert!(message(howsure::simulation(&first, &demand, &empty).unwrap_err()).contains("no rows"));
}

#[test]
fn a_range_that_only_stands_for_large_changes_nothing() {
    use howsure::Bounds;
    use howsure::plan::{self, Output};
    let plan = plan::simulation(&[input("x", 50, &mut stream(1), |s| 10.0 + normal(s))], &seeded(1)).unwrap();
    let mut runner = plan.runner();
    let values: Vec<f64> = (0..plan.runs()).map(|run| runner.run(run).draw(0)).collect();
    let within = |bounds| plan.estimate(&[Output::new("y", bounds)], &values).unwrap().result().interval;
    let free = within(Bounds::NONE);
    for (low, high) in [(-1e18, 1e18), (-1e15, 1e15), (0.0, 1e300)] {
        let found = within(Bounds::new(low, high).unwrap());
        assert!(
            (found.low - free.low).abs().max((found.high - free.high).abs()) < 0.02 * free.width(),
            "{found:?}"
        );
    }
}

#[test]
fn a_tally_refuses_another_plans_results() {
    let (data, learner) = (regression(30, 1, &mut stream(1), normal), LeastSquares::new());
    let plan = |seed| howsure::plan::prediction_error(&data, Loss::Squared, &seeded(seed)).unwrap();
    let (own, other) = (plan(1), plan(2));
    let mut tally = own.tally(&[("ols", &learner)]).unwrap();
    assert!(tally.add(&other.evaluate(0, &[&learner]).unwrap()).is_err() && tally.add(&[0.0; 3]).is_err());
    tally.add(&own.evaluate(0, &[&learner]).unwrap()).unwrap();
}
