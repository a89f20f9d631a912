use howsure_core::{Bounds, Input, Model, Run};
use howsure_sim::{Family, Metric, Queue};
use proptest::prelude::*;

use crate::{assert_mean, input, once, refused_row, refused_setting, seeded, stratified};

/// Exponential arrivals at `rate`, and exponential service at rate 1.
fn markovian(rate: f64) -> [Input; 2] {
    [rate, 1.0].map(|rate| input([0.5 / rate, 1.0 / rate, 1.5 / rate]).fitted(Family::Exponential).unwrap())
}

fn queue(servers: usize, customers: usize, metric: Metric) -> Queue {
    Queue::new(servers).unwrap().customers(customers).unwrap().metric(metric).unwrap()
}

#[test]
fn one_server_has_the_known_waits() {
    let observed = |rate: f64| [rate, 1.0].map(|rate| input(stratified(50_000, |p| -p.ln() / rate)));
    let late = Queue::new(1).unwrap().metric(Metric::WaitExceeds(2.0)).unwrap();
    assert_eq!(late.bounds(), Bounds::PROBABILITY);
    for source in [markovian, observed] {
        assert_mean(&late, &source(0.5), 300_000, 0.1817, 0.003);
        assert_mean(&queue(1, 50, Metric::MeanWait), &source(0.8), 200_000, 2.540, 0.025);
    }
}

#[test]
fn several_servers_follow_erlangs_formula() {
    for (servers, load) in [(2, 1.2), (3, 2.1), (8, 6.0), (40, 34.0)] {
        let blocked = (1..=servers).fold(1.0, |lost, count| load * lost / (count as f64 + load * lost));
        let spare = servers as f64 - load;
        let delayed = servers as f64 * blocked / (spare + load * blocked);
        let (inputs, wait) = (markovian(load), delayed / spare);
        assert_mean(&queue(servers, 200_000, Metric::MeanWait), &inputs, 30, wait, 0.08 * wait);
        assert_mean(&queue(servers, 1000, Metric::WaitExceeds(0.0)), &inputs, 4000, delayed, 0.035);
    }
}

#[test]
fn metrics_parse_and_print() {
    for metric in [Metric::MeanWait, Metric::WaitExceeds(2.5), Metric::WaitExceeds(0.0)] {
        assert_eq!(metric.to_string().parse::<Metric>().unwrap(), metric);
    }
    assert_eq!(" Wait_Exceeds: 2".parse::<Metric>().unwrap().to_string(), "wait-exceeds:2");
    for bad in ["", "wait-exceeds", "wait-exceeds:", "wait-exceeds:-1", "wait-exceeds:nan", "mean-wait:2"] {
        assert_eq!(refused_setting(bad.parse::<Metric>()), "metric");
    }
}

#[test]
fn bad_settings_and_inputs_are_refused() {
    let model = || Queue::new(1).unwrap();
    for bad in [0, usize::MAX] {
        assert_eq!(refused_setting(Queue::new(bad)), "servers");
        assert_eq!(refused_setting(model().customers(bad)), "customers");
    }
    assert_eq!(refused_setting(model().metric(Metric::WaitExceeds(f64::NAN))), "metric");
    assert_eq!(refused_setting(model().check(&[input([1.0; 3])])), "inputs");
    assert_eq!(refused_row(model().check(&[input([1.0; 3]), input([1.0, 0.0, -1.0])])), Some(2));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_run_is_the_plain_loop_on_the_same_customers(
        gaps in prop::collection::vec(0.0..2.0, 3..20),
        services in prop::collection::vec(0.0..100.0, 3..20),
        servers in prop_oneof![1..5usize, 5..70usize],
        customers in 1..200usize,
        seed: u64,
    ) {
        let inputs = [input(gaps), input(services)];
        let (mut run, mut free_at, mut clock) = (Run::on_data(&inputs, seed), vec![0f64; servers], 0.0);
        let mut waits = Vec::new();
        for _ in 0..customers {
            clock += run.draw(0);
            free_at.sort_by(f64::total_cmp);
            let start = free_at[0].max(clock);
            free_at[0] = start + run.draw(1);
            waits.push(start - clock);
        }
        let found = |metric| once(&queue(servers, customers, metric), &inputs, seed);
        prop_assert!((found(Metric::MeanWait) - waits.iter().sum::<f64>() / customers as f64).abs() < 1e-8);
        prop_assert_eq!(found(Metric::WaitExceeds(5.0)), f64::from(waits[customers - 1] > 5.0));
    }
}
