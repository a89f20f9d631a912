//! Intervals hold the truth as often as they say. The usual ones do not.

use howsure::ml::{LeastSquares, Synthetic};
use howsure::sim::{CallOption, Inventory, Metric, Queue};
use howsure::{BuiltinStatistic, Loss, Method, Sample};

use crate::*;

#[test]
fn inventory_intervals_hold_the_true_cost() {
    let model = Inventory::new(20.0, 45.0).unwrap();
    for &method in &Method::FOR_SIMULATION[1..] {
        let rates = match method {
            Method::Crude => (0.0, 0.3),
            Method::PairedBootstrap | Method::BiasCorrected => (0.93, 0.97),
            _ => (0.9, 0.97),
        };
        assert_rate(method.name(), 1000, rates, |seed| {
            let demand = input("demand", 50, &mut stream(seed), poisson(30.0));
            let report = howsure::simulation(&model, &[demand], &seeded(seed).method(method)).unwrap();
            report.result().interval.contains(131.379)
        });
    }
}

#[test]
fn a_probability_is_covered_by_a_short_interval_when_data_are_plenty() {
    let model = Queue::new(1).unwrap().metric(Metric::WaitExceeds(2.0)).unwrap();
    let widths = std::cell::RefCell::new(Vec::new());
    assert_rate("queue", 1000, (0.93, 0.97), |seed| {
        let stream = &mut stream(seed);
        let inputs =
            [input("a", 2000, stream, |s| 2.0 * exponential(s)), input("s", 1000, stream, exponential)];
        let interval = howsure::simulation(&model, &inputs, &seeded(seed)).unwrap().result().interval;
        widths.borrow_mut().push(interval.width());
        interval.contains(0.1817)
    });
    let mut widths = widths.into_inner();
    widths.sort_by(f64::total_cmp);
    assert!(widths[500] <= 0.11, "{}", widths[500]);
}

#[test]
fn a_skewed_wait_is_covered_from_few_observations() {
    let model = Queue::new(1).unwrap().customers(50).unwrap();
    assert_rate("mean wait", 1000, (0.93, 0.97), |seed| {
        let stream = &mut stream(seed);
        let inputs = [input("a", 30, stream, |s| exponential(s) / 0.8), input("s", 30, stream, exponential)];
        howsure::simulation(&model, &inputs, &seeded(seed)).unwrap().result().interval.contains(2.540)
    });
}

#[test]
fn the_level_is_heeded() {
    assert_rate("option at 80%", 2000, (0.78, 0.83), |seed| {
        let returns =
            input("x", 60, &mut stream(seed), |s| (0.15 - 0.15 * 0.15 / 2.0 + 0.15 * normal(s)).exp());
        let settings = seeded(seed).confidence_level(0.8).budget(500);
        howsure::simulation(&CallOption::new(), &[returns], &settings)
            .unwrap()
            .result()
            .interval
            .contains(29.98275)
    });
}

fn covers_table_2(problem: Synthetic, truth: f64, method: Method, seed: u64) -> bool {
    let data = problem.sample(100, 3.0, seed).unwrap();
    let settings =
        seeded(seed + 10_000).method(method).budget(if method == Method::Auto { 1000 } else { 400 });
    let report = howsure::prediction_error(&LeastSquares::new(), &data, Loss::Squared, &settings).unwrap();
    report.result().interval.contains(truth)
}

#[test]
fn prediction_intervals_hold_the_true_error() {
    let covers = |method, seed| covers_table_2(Synthetic::Linear, 9.383, method, seed);
    assert_rate("repeated-cv", 100, (0.0, 0.15), |seed| covers(Method::RepeatedCv, seed));
    for &method in Method::FOR_PREDICTION.iter().filter(|&&method| method != Method::RepeatedCv) {
        let rates = match method {
            Method::Auto | Method::CalibratedCv | Method::ConservativeZ => (0.95, 0.99),
            Method::BiasCorrected | Method::NestedCv => (0.93, 0.98),
            _ => (0.9, 0.98),
        };
        assert_coverage(method.name(), rates, |seed| covers(method, seed));
    }
}

#[test]
fn the_default_holds_on_heavy_tailed_errors() {
    assert_coverage("polynomial", (0.92, 0.97), |seed| {
        covers_table_2(Synthetic::Polynomial, 53.136, Method::Auto, seed)
    });
}

#[test]
fn the_mean_of_twenty_exponential_values_is_covered() {
    let own = |samples: &[Sample]| samples[0].values().sum::<f64>() / samples[0].size() as f64;
    for statistic in [&BuiltinStatistic::Mean as &dyn howsure::Statistic, &own] {
        assert_rate("mean", 1000, (0.935, 0.96), |seed| {
            let sample = input("x", 20, &mut stream(seed), exponential);
            let report = howsure::bootstrap(statistic, &[sample], &seeded(seed).budget(2000)).unwrap();
            report.result().interval.contains(1.0)
        });
    }
}

#[test]
fn quantiles_are_covered() {
    for (size, probability) in [(15, 0.5), (40, 0.9), (3000, 0.25)] {
        assert_rate("quantile", 1000, (0.94, 0.96), |seed| {
            let sample = input("x", size, &mut stream(seed), exponential);
            let report = howsure::bootstrap(
                &BuiltinStatistic::Quantile(probability),
                &[sample],
                &seeded(seed).budget(30),
            );
            report.unwrap().result().interval.contains(-(1.0 - probability).ln())
        });
    }
}
