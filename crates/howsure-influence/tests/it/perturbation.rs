use howsure_core::numeric::{mean, t_critical, variance};
use howsure_core::plan::{Design, Output, SimulationPlan};
use howsure_core::{Bounds, Estimate, Input, Options, Run, Seed};
use howsure_influence::{Formulas, RandomPerturbation};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::assert_all_near;

/// A plan on two inputs whose values are their row numbers.
fn plan(design: RandomPerturbation, observations: [usize; 2], seed: u64) -> SimulationPlan {
    let rows = |count: usize| (0..count).map(|row| row as f64).collect::<Vec<_>>();
    let inputs =
        [Input::new("a", rows(observations[0])).unwrap(), Input::new("b", rows(observations[1])).unwrap()];
    SimulationPlan::new(Box::new(design), &inputs, &Options::new().seed(seed).threads(1)).unwrap()
}

fn estimate(plan: &SimulationPlan, outputs: &[f64]) -> Estimate {
    plan.estimate(&[Output::new("y", Bounds::NONE)], outputs).unwrap().results.remove(0)
}

fn sum_of_means(run: &mut Run) -> f64 {
    (0..2).map(|input| mean(&run.rows(input).map(|row| row[0]).collect::<Vec<_>>())).sum()
}

fn outputs(plan: &SimulationPlan, mut model: impl FnMut(&mut Run) -> f64) -> Vec<f64> {
    let mut runner = plan.runner();
    (0..plan.runs()).map(|index| model(runner.run(index))).collect()
}

/// Algorithm 1's σ²/n as Lam and Qian write it, a sum over every pair of the resamples that start at `runs`.
fn double_sum(plan: &SimulationPlan, input: usize, n: usize, runs: &[usize], means: &[f64]) -> f64 {
    let scores = |&run: &usize| {
        let rows: Vec<usize> = plan.runner().run(run).rows(input).map(|row| row[0] as usize).collect();
        let count = |row| rows.iter().filter(|&&drawn| drawn == row).count();
        (0..n).map(|row| (n * count(row)) as f64 - rows.len() as f64).collect()
    };
    let scores: Vec<Vec<f64>> = runs.iter().map(scores).collect();
    let (centre, mut total) = (mean(means), 0.0);
    for b in 0..runs.len() {
        for other in (0..runs.len()).filter(|&other| other != b) {
            let inner: f64 = scores[b].iter().zip(&scores[other]).map(|(x, y)| x * y).sum();
            total += (means[b] - centre) * (means[other] - centre) * inner / n as f64;
        }
    }
    total / (runs.len() * (runs.len() - 1) * n) as f64
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(128)
    })]

    #[test]
    fn the_u_statistic_is_the_double_sum(
        observations in [3..60usize, 3..12usize],
        sizes in [1..15usize, 1..15usize],
        (resamples, runs_each) in (4..25usize, 1..4usize),
        (in_turn, offset) in (any::<bool>(), prop::sample::select(vec![0.0, 1e7])),
        seed in any::<u64>(),
    ) {
        let design = RandomPerturbation::new(&observations, 100).unwrap().with_resample_sizes(&sizes).unwrap();
        let design = design.allocation(5, resamples, runs_each).unwrap();
        let plan = plan(if in_turn { design.one_at_a_time() } else { design }, observations, seed);
        let values = outputs(&plan, |run| sum_of_means(run) + run.rng().uniform());
        let raw = [0, 1].map(|input| {
            let own = (0..resamples).filter(|b| !in_turn || b % 2 == input);
            let runs: Vec<usize> = own.map(|b| 5 + b * runs_each).collect();
            let means: Vec<f64> = runs.iter().map(|&run| mean(&values[run..run + runs_each])).collect();
            double_sum(&plan, input, observations[input], &runs, &means)
        });

        let found = estimate(&plan, &values.iter().map(|value| value + offset).collect::<Vec<_>>());
        let parts = raw.map(|part| part.max(0.0));
        assert_all_near(found.variance.unwrap().by_input.unwrap().values(), &parts, 1e-5);
        let half_width = 1.959964 * (parts[0] + parts[1] + variance(&values[..5]) / 5.0).sqrt();
        let answer = [found.estimate - offset, found.interval.width() / 2.0];
        assert_all_near(&answer, &[mean(&values[..5]), half_width], 1e-4);
        if raw.iter().all(|part| part.abs() > 1e-6) {
            let negative = raw.iter().filter(|&&part| part < 0.0).count();
            prop_assert_eq!(found.diagnostics.negative_variances, Some(negative));
        }
    }
}

#[test]
fn one_at_a_time_leaves_the_other_input_whole() {
    let design =
        RandomPerturbation::new(&[9, 7], 24).unwrap().with_resample_sizes(&[2, 3]).unwrap().one_at_a_time();
    let plan = plan(design, [9, 7], 1);
    let lengths = outputs(&plan, |run| (10 * run.rows(0).len() + run.rows(1).len()) as f64);
    assert_eq!(lengths[..8], [97.0, 97.0, 97.0, 97.0, 27.0, 93.0, 27.0, 93.0]);
}

#[test]
fn each_input_gets_the_variance_of_its_mean() {
    // The variance of 0 to n − 1 is (n² − 1)/12.
    let expected = [30.0, 12.0].map(|n: f64| (n * n - 1.0) / 12.0 / n);
    let design = RandomPerturbation::new(&[30, 12], 120_000).unwrap();
    for design in [design.clone(), design.one_at_a_time()] {
        let plan = plan(design, [30, 12], 2);
        let parts = estimate(&plan, &outputs(&plan, sum_of_means)).variance.unwrap().by_input.unwrap();
        assert_all_near(&[parts[0] / expected[0], parts[1] / expected[1]], &[1.0, 1.0], 0.04);
    }
}

#[test]
fn the_resample_sizes_follow_theorem_5() {
    // min(√1000 · n^−¼, √n), which is √n up to n = 100.
    let design = RandomPerturbation::new(&[30, 100, 600, 2000], 1200).unwrap();
    assert_eq!((design.resample_sizes(), design.runs()), (&[5, 10, 6, 5][..], 1200));
}

#[test]
fn squaring_equation_17_finds_input_variance_in_pure_noise() {
    let design = RandomPerturbation::new(&[50, 50], 1000).unwrap().with_resample_sizes(&[50, 50]).unwrap();
    let design = design.allocation(0, 100, 1).unwrap();
    let inputs_part = |seed: u64| {
        let mut stream = Seed::new(seed).stream();
        let plan = plan(design.clone().formulas(Formulas::Printed), [50, 50], seed);
        let values = outputs(&plan, |_| stream.uniform());
        let half_width = estimate(&plan, &values).interval.width() / 2.0;
        (half_width / t_critical(0.95, 99.0)).powi(2) * 99.0 / variance(&values) - 1.0
    };
    // The terms that the U-statistic leaves out add about n/B of the outputs' variance for each input.
    assert_all_near(&[mean(&(0..100).map(inputs_part).collect::<Vec<_>>())], &[1.0], 0.1);
}

#[test]
fn unusable_settings_are_refused() {
    let design = || RandomPerturbation::new(&[10, 10], 100).unwrap();
    assert!(RandomPerturbation::new(&[10], 11).is_err());
    assert!(design().with_resample_sizes(&[3]).is_err() && design().with_resample_sizes(&[3, 0]).is_err());
    for (on_data, resamples, runs_each) in [(1, 10, 1), (2, 3, 1), (2, 10, 0), (2, usize::MAX, 2)] {
        assert!(design().allocation(on_data, resamples, runs_each).is_err());
    }
}
