//! What holds for any data, method and seed.

use std::ops::ControlFlow;

use howsure::ml::LeastSquares;
use howsure::plan::{self, Output};
use howsure::{Bounds, BuiltinStatistic, Error, Loss, Method, Report, Run};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

fn values() -> impl Strategy<Value = Vec<f64>> {
    let value = prop_oneof![(0..4).prop_map(f64::from), -100.0..100.0f64];
    proptest::collection::vec(value, 4..70)
}

/// The larger of two draws, which moves with the data's scale and offset but is not linear in them.
fn larger(run: &mut Run) -> f64 {
    run.draw(0).max(run.draw(0))
}

fn analyse(kind: usize, values: &[f64], settings: &Settings) -> Report {
    let inputs = [Input::new("x", values).unwrap()];
    let features = Array2::from_shape_fn((values.len(), 1), |(row, _)| (row * row % 7) as f64);
    let data = Dataset::regression(features, values).unwrap();
    match kind {
        0 => howsure::simulation(&larger, &inputs, settings),
        1 => howsure::prediction_error(&LeastSquares::new(), &data, Loss::Absolute, settings),
        _ => howsure::bootstrap(&BuiltinStatistic::Median, &inputs, settings),
    }
    .unwrap()
}

fn kind_and_method() -> impl Strategy<Value = (usize, Method)> {
    let kinds =
        [Method::FOR_SIMULATION, Method::FOR_PREDICTION, Method::FOR_STATISTIC].into_iter().enumerate();
    select(
        kinds
            .flat_map(|(kind, methods)| methods.iter().map(move |&method| (kind, method)))
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 300, ..ProptestConfig::default() })]

    #[test]
    fn one_seed_gives_the_same_bits_on_any_threads((kind, method) in kind_and_method(), values in values(), seed: u64) {
        let settings = Settings::new().seed(seed).method(method).budget(300);
        let one = analyse(kind, &values, &settings.clone().threads(1));
        prop_assert_eq!(&one, &analyse(kind, &values, &settings.clone().threads(3)));
        prop_assert_eq!(&one, &analyse(kind, &values, &settings));
    }

    #[test]
    fn a_higher_level_gives_an_interval_around_the_lower(
        (kind, method) in kind_and_method(), values in values(), level in 0.01..0.98f64, budget in 100..400usize,
    ) {
        let at = |level| analyse(kind, &values, &seeded(1).method(method).budget(budget).confidence_level(level));
        let (inner, outer) = (at(level).result().interval, at(0.9999).result().interval);
        let slack = 1e-9 * (1.0 + outer.width());
        prop_assert!(outer.width().is_finite() && inner.low <= inner.high);
        prop_assert!(outer.low <= inner.low + slack && inner.high <= outer.high + slack, "{inner:?} in {outer:?}");
    }

    #[test]
    fn results_follow_the_scale_and_offset_of_the_data(
        (kind, method) in kind_and_method(), seed in 0..1000u64, scale in select(vec![1e-60, 1e-3, 1.0, 1e50]),
    ) {
        let values = series(seed);
        let moved: Vec<f64> = values.iter().map(|value| scale * (value + 1e7)).collect();
        let settings = seeded(seed).method(method).budget(300);
        let (plain, moved) = (analyse(kind, &values, &settings), analyse(kind, &moved, &settings));
        let back = |end: f64| end / scale - if kind == 1 { 0.0 } else { 1e7 };
        let (plain, moved) = (plain.result().interval, moved.result().interval);
        prop_assert!((back(moved.low) - plain.low).abs() < 1e-4, "{plain:?} and {moved:?}");
        prop_assert!((back(moved.high) - plain.high).abs() < 1e-4, "{plain:?} and {moved:?}");
    }

    #[test]
    fn runs_made_elsewhere_in_any_order_give_the_same_report(method in select(Method::FOR_SIMULATION), values in values()) {
        let settings = seeded(1).method(method).budget(200);
        let plan = plan::simulation(&[Input::new("x", &values).unwrap()], &settings).unwrap();
        let mut order: Vec<usize> = (0..plan.runs()).collect();
        stream(1).shuffle(&mut order);
        let (mut runner, mut outputs) = (plan.runner(), vec![0.0; plan.runs()]);
        order.into_iter().for_each(|run| outputs[run] = larger(runner.run(run)));
        let report = plan.estimate(&[Output::new("output", Bounds::NONE)], &outputs).unwrap();
        prop_assert_eq!(report, analyse(0, &values, &settings));
    }
}

fn series(seed: u64) -> Vec<f64> {
    let mut stream = stream(seed);
    (0..41).map(|_| exponential(&mut stream)).collect()
}

#[test]
fn a_drawn_seed_is_reported_and_reproduces_the_result() {
    let report = analyse(0, &series(1), &Settings::new());
    assert_eq!(report, analyse(0, &series(1), &seeded(report.seed)));
}

#[test]
fn rows_are_resampled_whole() {
    let rows: Vec<f64> = series(1).into_iter().flat_map(|x| [x, 3.0 - x]).collect();
    let model = |run: &mut Run| (run.draw_row(0).iter().sum::<f64>() * 1e6).round();
    let report =
        howsure::simulation(&model, &[Input::from_rows("pairs", rows, 2).unwrap()], &seeded(1)).unwrap();
    assert_eq!((report.result().estimate, report.result().interval.width()), (3e6, 0.0));
}

#[test]
fn progress_can_cancel() {
    let settings = seeded(1).on_progress(|progress| {
        assert!(0 < progress.done && progress.done <= progress.total);
        ControlFlow::Break(())
    });
    let outcome = howsure::simulation(&larger, &[Input::new("x", series(1)).unwrap()], &settings);
    assert!(matches!(outcome, Err(Error::Cancelled)));
}
