//! Runs that are made elsewhere, and the checks on a model's use of its seed.

use howsure::plan::{self, Collector, Refusal, Value};
use howsure::{Bounds, Input, Method, Report, Run, Seed, Settings, Stream, WarningCode};

fn inputs(seed: u64, observations: usize) -> [Input; 1] {
    let mut stream = Seed::new(seed).child(99).stream();
    [Input::new("x", (0..observations).map(|_| -stream.uniform().ln()).collect::<Vec<_>>()).unwrap()]
}

/// The mean of `draws` values of the input, by `stream`.
fn mean(run: &Run, draws: usize, mut stream: Stream) -> f64 {
    let values: Vec<f64> = run.rows(0).map(|row| row[0]).collect();
    (0..draws).map(|_| values[stream.index(values.len())]).sum::<f64>() / draws as f64
}

fn own_stream(run: &Run) -> Stream {
    Seed::new(run.seed().into()).stream()
}

fn analyse<const N: usize>(
    (seed, settings): (u64, Settings),
    compare: bool,
    mut model: impl FnMut(&Run) -> [(&'static str, f64); N],
) -> Report {
    let schedule = plan::schedule(&inputs(seed, 40), &settings.seed(seed)).unwrap();
    let (mut runner, mut collector) = (schedule.plan().runner(), Collector::new(&schedule).compare(compare));
    for id in schedule.tasks().flatten() {
        collector.insert(id, &model(runner.run(schedule.planned_run(id)))).unwrap();
    }
    collector.report(&schedule).unwrap()
}

#[test]
fn the_least_budget_that_is_named_works_and_caps_the_runs() {
    for &method in Method::FOR_SIMULATION.iter().filter(|&&method| method != Method::BiasCorrected) {
        let schedule = |budget| plan::schedule(&inputs(1, 3), &Settings::new().method(method).budget(budget));
        let least = (0..).find(|&budget| schedule(budget).is_ok()).unwrap();
        for budget in 0..least {
            let message = schedule(budget).err().unwrap().to_string();
            assert!(message.contains(&format!(": {budget} is too small")), "{message}");
            assert!(message.contains(&format!("at least {least} ")), "{message}");
        }
        assert!((least..400).all(|budget| schedule(budget).unwrap().runs() <= budget));
    }
}

#[test]
fn outputs_in_any_order_give_the_report_of_a_model_in_process() {
    let (data, model) = (inputs(1, 30), |run: &mut Run| run.draw(0) + run.draw(0));
    let schedule = plan::schedule(&data, &Settings::new().seed(2).budget(202)).unwrap();
    let (mut runner, mut collector) = (schedule.plan().runner(), Collector::new(&schedule));
    for id in (0..schedule.runs()).rev() {
        assert!(collector.report(&schedule).is_err());
        let mut outputs =
            [("sum", model(runner.run(schedule.planned_run(id))).into()), ("never", Value::Event(false))];
        outputs.rotate_left(id % 2);
        collector.insert(id, &outputs).unwrap();
    }
    let report = collector.report(&schedule).unwrap();
    let direct = howsure::simulation(&model, &data, &Settings::new().seed(2).budget(200)).unwrap();
    assert_eq!((report.results[0].interval, report.runs), (direct.result().interval, direct.runs + 2));
    assert!(report.results[1].name == "never" && report.results[1].interval.high > 0.0);
}

#[test]
fn a_refused_run_is_not_taken() {
    let schedule = plan::schedule(&inputs(1, 3), &Settings::new()).unwrap();
    let mut collector = Collector::new(&schedule).range(Some("a"), Bounds::NON_NEGATIVE);
    assert!(matches!(collector.insert(0, &[("b", 1.0)]), Err(Refusal::UnknownRange { .. })));
    collector.insert(1, &[("a", 1.0), ("b", -1.0)]).unwrap();
    for names in [&["a"][..], &["a", "a"], &["a", "c"], &["a", "b", "b"]] {
        let outputs: Vec<_> = names.iter().map(|name| (name, 1.0)).collect();
        assert!(matches!(collector.insert(0, &outputs), Err(Refusal::OtherNames { .. })));
    }
    for outputs in [[("b", 1.0), ("a", -1.0)], [("a", 1.0), ("b", f64::INFINITY)]] {
        assert!(matches!(collector.insert(0, &outputs), Err(Refusal::Impossible { .. })));
    }
    assert!(collector.has(1) && !collector.has(0));
}

#[test]
fn a_model_with_a_stream_of_its_own_ignores_its_seed() {
    let mut stream = Seed::new(1).stream();
    let report = analyse((1, Settings::new()), false, |_| [("y", stream.uniform())]);
    assert!(report.warns(WarningCode::IgnoresSeed) && !report.warns(WarningCode::FixedSeed));
}

#[test]
fn a_model_that_seeds_itself_is_seen_by_every_method_that_resamples() {
    for &method in Method::FOR_SIMULATION.iter().filter(|&&method| method != Method::Crude) {
        for (seed, budget) in (0..5).flat_map(|seed| [(seed, 40), (seed, 400)]) {
            let settings = Settings::new().method(method).budget(budget);
            let report =
                analyse((seed, settings), false, |run| [("y", mean(run, 20, Seed::new(7).stream()))]);
            assert!(report.warns(WarningCode::FixedSeed), "{method} at {budget}");
            assert!(!report.warns(WarningCode::IgnoresSeed));
        }
    }
}

#[test]
fn an_alternative_is_named_but_one_output_without_randomness_is_not() {
    let model =
        |run: &Run| [("good", mean(run, 5, own_stream(run))), ("bad", mean(run, 5, Seed::new(7).stream()))];
    let compared = analyse((1, Settings::new()), true, model);
    let warning = compared.warnings.iter().find(|warning| warning.code == WarningCode::FixedSeed).unwrap();
    assert!(warning.message.starts_with("bad: "));
    assert!(!analyse((1, Settings::new()), false, model).warns(WarningCode::FixedSeed));
}

#[test]
fn rare_events_and_constants_are_no_fixed_seed() {
    // The thresholds take the event from one run in two to none at all.
    for (seed, threshold) in
        (0..60).flat_map(|seed| [1.0, 1.6, 2.2, 3.0, 99.0].map(|threshold| (seed, threshold)))
    {
        let settings = Settings::new().budget([20, 60, 300][seed as usize % 3]);
        let event = |run: &Run| [("y", f64::from(mean(run, 5, own_stream(run)) > threshold))];
        assert!(
            !analyse((seed, settings), false, event).warns(WarningCode::FixedSeed),
            "{seed}, {threshold}"
        );
    }
}
