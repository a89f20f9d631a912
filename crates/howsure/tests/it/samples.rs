//! Statistics on data as they come: ties, groups, strata, series, and several samples.

use howsure::BuiltinStatistic::{Correlation, Mean, Median, Ratio, Variance};
use howsure::{Bounds, Goal, InputKind, Interval, Method, Report, Sample, Side, Statistic, Statistics};
use howsure::{WarningCode as Code, Within, plan};
use howsure_core::numeric::{mean, variance};
use howsure_core::proportion::{independent_difference, one_share, paired_difference};
use proptest::prelude::*;

use crate::*;

const Z: f64 = 1.959_963_984_540_054;

fn quick(statistic: &dyn Statistic, sample: Input, seed: u64) -> Report {
    howsure::bootstrap(statistic, &[sample], &seeded(seed).budget(500)).unwrap()
}

/// `ones` ones, and then zeros.
fn marks(name: &str, ones: usize, size: usize) -> Input {
    Input::new(name, (0..size).map(|row| f64::from(row < ones)).collect::<Vec<_>>()).unwrap()
}

fn autoregression(rho: f64, len: usize, stream: &mut Stream) -> Vec<f64> {
    std::iter::successors(Some(0.0), |last| Some(rho * last + normal(stream))).skip(100).take(len).collect()
}

#[track_caller]
fn assert_close(found: Interval, expected: Interval, tolerance: f64) {
    let gap = (found.low - expected.low).abs().max((found.high - expected.high).abs());
    assert!(gap <= tolerance * expected.width(), "{found:?} against {expected:?}");
}

#[test]
fn zeros_and_ones_are_covered_exactly_as_often_as_they_should_be() {
    use statrs::distribution::Discrete;
    let own = |samples: &[Sample]| samples[0].values().sum::<f64>() / samples[0].size() as f64;
    for statistic in [&Mean as &dyn Statistic, &own] {
        for (size, chance) in [(50, 0.02), (30, 0.97), (30, 0.99), (40, 0.1)] {
            let law = Binomial::new(chance, size as u64).unwrap();
            let covers = |&ones: &usize| {
                quick(statistic, marks("x", ones, size), 1).result().interval.contains(chance)
            };
            let coverage: f64 = (0..=size).filter(covers).map(|ones| law.pmf(ones as u64)).sum();
            assert!(coverage >= 0.93, "{coverage} at {chance} of {size}");
        }
    }
}

#[test]
fn a_heavy_tailed_mean_is_covered() {
    assert_rate("lognormal", 1000, (0.92, 0.97), |seed| {
        let sample = input("x", 40, &mut stream(seed), |stream| (2.0 * normal(stream)).exp());
        quick(&Mean, sample, seed).result().interval.contains(2f64.exp())
    });
}

#[test]
fn a_range_allows_for_values_that_the_sample_lacks() {
    let (stars, fives) = (Bounds::new(1.0, 5.0).unwrap(), || Input::new("x", [4.5; 30]).unwrap());
    // The greatest chance of another value under which thirty in a row still come up 5% of the time.
    let chance = 1.0 - 0.05f64.powf(1.0 / 30.0);
    let expected = Interval { low: 4.5 - 3.5 * chance, high: 4.5 + 0.5 * chance };
    assert_close(quick(&Within::new(Mean, stars), fives(), 1).result().interval, expected, 1e-9);
    let error =
        howsure::bootstrap(&Within::new(Mean, Bounds::PROBABILITY), &[fives()], &seeded(1)).unwrap_err();
    assert!(error.to_string().starts_with("x, row 1: 4.5 is outside the range"), "{error}");
}

#[test]
fn many_observations_get_percentiles_at_any_budget() {
    let sample = [input("x", 2000, &mut stream(1), exponential)];
    let [built_in, doubled] =
        [&Mean as &dyn Statistic, &|x: &[Sample]| 2.0 * x[0].mean(0)].map(|statistic| {
            howsure::bootstrap(statistic, &sample, &seeded(1).budget(500)).unwrap().result().interval
        });
    assert_close(built_in, Interval { low: doubled.low / 2.0, high: doubled.high / 2.0 }, 1e-6);
}

#[test]
fn a_draw_for_each_distinct_row_agrees_with_a_draw_for_each_row() {
    let stream = &mut stream(1);
    let row = |_| [poisson(1.0)(stream).min(3.0), 1.0 + f64::from(stream.uniform() < 0.3)];
    let rows: Vec<[f64; 2]> = (0..1000).map(row).collect();
    let firsts: Vec<f64> = rows.iter().map(|row| row[0]).collect();
    for statistic in [Mean, Variance, Correlation, Ratio] {
        let values = if statistic.columns() == 1 { &firsts } else { rows.as_flattened() };
        let sample = [Input::from_rows("x", values, statistic.columns()).unwrap()];
        let own = |samples: &[Sample]| statistic.value(samples);
        for settings in [Method::Bca, Method::Auto].map(|method| seeded(1).method(method)) {
            let plan = plan::bootstrap(&statistic, &sample, &settings).unwrap();
            assert_eq!(plan.sampler().samples(99)[0].counted().count(), 4 * statistic.columns());
            let by_class = howsure::bootstrap(&statistic, &sample, &settings).unwrap();
            let by_row = howsure::bootstrap(&own, &sample, &settings).unwrap();
            assert!((by_class.result().estimate - by_row.result().estimate).abs() < 1e-12);
            assert_close(by_class.result().interval, by_row.result().interval, 0.06);
            assert_eq!(by_class, howsure::bootstrap(&statistic, &sample, &settings.threads(3)).unwrap());
        }
    }

    let seconds: Vec<f64> = rows.iter().map(|row| (row[0] + row[1]).min(3.0)).collect();
    let gaps: Vec<f64> = firsts.iter().zip(&seconds).map(|(a, b)| a - b).collect();
    let paired =
        [("a", firsts), ("b", seconds)].map(|(name, values)| Input::new(name, values).unwrap().paired());
    let report = howsure::compare_samples(&Mean, &paired, &seeded(1)).unwrap();
    let textbook = Interval::around(mean(&gaps), Z * (variance(&gaps) / 1000.0).sqrt());
    assert_close(report.differences[0].interval, textbook, 0.06);
}

#[test]
fn ten_groups_are_covered() {
    assert_rate("groups", 1000, (0.93, 0.975), |seed| {
        let (stream, mut values, mut labels) = (&mut stream(seed), Vec::new(), Vec::new());
        for group in 0..10 {
            let effect = normal(stream);
            for _ in 0..2 + stream.index(10) {
                values.push(effect + normal(stream));
                labels.push(group);
            }
        }
        quick(&Mean, Input::new("x", values).unwrap().grouped(labels).unwrap(), seed)
            .result()
            .interval
            .contains(0.0)
    });
}

#[test]
fn symmetric_groups_of_one_size_get_students_interval_for_their_means() {
    let means = [-3.0, -1.0, 0.0, 1.0, 3.0];
    let values: Vec<f64> = means.iter().flat_map(|mean| [mean - 7.0, mean + 7.0]).collect();
    let sample = [Input::new("x", values).unwrap().grouped((0..10).map(|row| row / 2)).unwrap()];
    let report = howsure::bootstrap(&Mean, &sample, &seeded(1)).unwrap();
    assert_close(report.result().interval, Interval::around(0.0, 2.776), 0.01);
    assert_eq!((report.inputs[0].kind, report.inputs[0].observations), (InputKind::Groups, 5));
}

#[test]
fn a_series_is_covered() {
    assert_rate("series", 1000, (0.92, 0.97), |seed| {
        let series = Input::new("x", autoregression(0.8, 100, &mut stream(seed))).unwrap().series().unwrap();
        quick(&Mean, series, seed).result().interval.contains(0.0)
    });
}

#[test]
fn strata_take_out_the_spread_between_them() {
    let stream = &mut stream(1);
    let strata = [(700, 0.0), (301, 1e3), (50, -1e3)]
        .map(|(size, level)| (0..size).map(|_| level + normal(stream)).collect::<Vec<_>>());
    let labels = strata.iter().enumerate().flat_map(|(at, values)| vec![at; values.len()]);
    let sample = [Input::new("x", strata.concat()).unwrap().stratified(labels).unwrap()];
    let error =
        strata.iter().map(|values| values.len() as f64 * variance(values)).sum::<f64>().sqrt() / 1051.0;
    for method in [Method::Auto, Method::Bca] {
        let report = howsure::bootstrap(&Mean, &sample, &seeded(1).method(method)).unwrap();
        assert_close(report.result().interval, Interval::around(mean(&strata.concat()), Z * error), 0.06);
        assert_eq!(report.warnings, []);
    }
}

#[test]
fn small_resamples_are_scaled_back() {
    let sample = [input("x", 1000, &mut stream(1), normal)];
    let textbook =
        Interval::around(mean(sample[0].sorted()), Z * (variance(sample[0].sorted()) / 1000.0).sqrt());
    for method in [Method::Auto, Method::Percentile, Method::Bca, Method::BiasCorrected] {
        let settings = seeded(1).method(method).resample_size(50);
        let plan = plan::bootstrap(&Mean, &sample, &settings).unwrap();
        assert_eq!(plan.sampler().samples(plan.runs() - 1)[0].rows().count(), 50);
        assert_close(plan.analyse("mean", &Mean).unwrap().result().interval, textbook, 0.15);
    }
    let error = howsure::bootstrap(&Mean, &sample, &seeded(1).resample_size(1001)).unwrap_err();
    assert!(error.to_string().starts_with("resample-size: 1001 is not from 2 to 1000"), "{error}");
}

#[test]
fn shares_are_compared_by_tangos_and_newcombes_intervals() {
    let apart = [marks("a", 93, 100), marks("b", 90, 100)];
    let share = |share: f64| (share, one_share(share, 100.0, Z));
    let report = howsure::compare_samples(&Mean, &apart, &seeded(1).budget(200)).unwrap();
    assert_close(report.differences[0].interval, independent_difference(share(0.93), share(0.9)), 1e-9);
    let report = howsure::compare_samples(&Mean, &apart.map(Input::paired), &seeded(1).budget(200)).unwrap();
    assert_close(report.differences[0].interval, paired_difference(0.03, 0.0, 100.0, Z), 1e-9);
    assert_eq!(report.best.unwrap(), ["b", "a"]);
}

#[test]
fn the_differences_of_several_arms_hold_together() {
    assert_rate("arms", 1000, (0.94, 0.99), |seed| {
        let stream = &mut stream(seed);
        let arms = ["a", "b", "c", "d"].map(|name| input(name, 25, stream, normal));
        let report = howsure::compare_samples(&Median, &arms, &seeded(seed).budget(50)).unwrap();
        report.differences.iter().all(|difference| difference.interval.contains(0.0))
    });
}

#[test]
fn a_comparison_heeds_its_goal_baseline_and_side() {
    let stream = &mut stream(1);
    let arms = [("a", 0.0), ("b", 2.0), ("c", 5.0)]
        .map(|(name, level)| input(name, 30, stream, |s| level + normal(s)));
    let settings = seeded(1).budget(500).goal(Goal::Highest).baseline("b").one_sided(Side::Lower);
    let report = howsure::compare_samples(&Mean, &arms, &settings).unwrap();
    let [a, c] = &report.differences[..] else { panic!("{report}") };
    assert!(a.first == "a" && c.second == "b" && (2.0..3.0).contains(&c.interval.low), "{report}");
    assert!(a.interval.high.is_infinite() && report.best.unwrap() == ["c"]);
}

#[test]
fn several_numbers_get_what_each_would_alone() {
    let (sample, settings) = ([input("x", 40, &mut stream(1), exponential)], seeded(1).budget(500));
    let parts: [fn(&[Sample]) -> f64; 2] = [|x| x[0].mean(0), |x| x[0].quantile(0.3)];
    let both = Statistics::new(["mean", "low"], |samples: &[Sample], outputs: &mut [f64]| {
        outputs.copy_from_slice(&parts.map(|part| part(samples)));
    });
    let report = howsure::bootstrap(&both, &sample, &settings).unwrap();
    for ((result, part), name) in report.results.iter().zip(parts).zip(["mean", "low"]) {
        assert_eq!(result.interval, howsure::bootstrap(&part, &sample, &settings).unwrap().result().interval);
        assert_eq!(result.output.as_deref(), Some(name));
    }
}

fn largest_fall(samples: &[Sample]) -> f64 {
    let step = |(level, fall): (f64, f64), change: f64| (0f64.min(level + change), fall.max(-level - change));
    samples[0].values().fold((0.0, 0.0), step).1
}

#[test]
fn a_function_of_the_order_is_flagged_unless_it_is_given_a_series() {
    let changes = || Input::new("x", [1.0, -2.0, 4.0, -1.0, -2.0, 3.0, -2.5, 5.0, 1.5, -0.5]).unwrap();
    let warning = &quick(&largest_fall, changes(), 1).warnings[0];
    assert!(
        warning.code == Code::OrderDependent && warning.message.contains("3.0 on the data as given, and 8.0"),
        "{warning}"
    );
    let report = quick(&largest_fall, changes().series().unwrap(), 1);
    assert!(report.result().estimate == 3.0 && !report.warns(Code::OrderDependent), "{report}");

    let insists = |samples: &[Sample]| {
        assert!(samples[0].values().is_sorted());
        samples[0].mean(0)
    };
    assert!(!quick(&insists, changes(), 1).warns(Code::OrderDependent));
}

#[test]
fn a_large_bias_is_flagged_and_a_median_of_ties_is_not() {
    let binned = |samples: &[Sample]| {
        let mut sums = [0.0; 20];
        samples[0].rows().for_each(|row| sums[row[0] as usize] += row[1]);
        sums.iter().map(|sum: &f64| sum.abs()).sum::<f64>() / samples[0].size() as f64
    };
    assert_rate("binned", 50, (0.95, 1.0), |seed| {
        let stream = &mut stream(seed);
        let rows: Vec<f64> = (0..200).flat_map(|_| [stream.index(20) as f64, normal(stream)]).collect();
        quick(&binned, Input::from_rows("x", rows, 2).unwrap(), seed).warns(Code::LargeBias)
    });
    let median = |samples: &[Sample]| samples[0].quantile(0.5);
    for draw in [|s: &mut Stream| poisson(2.7)(s), |s: &mut Stream| (exponential(s) - 0.75).max(0.0)] {
        assert_rate("ties", 200, (0.0, 0.01), |seed| {
            quick(&median, input("x", 101, &mut stream(seed), draw), seed).warns(Code::LargeBias)
        });
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(60) })]

    #[test]
    fn every_sample_keeps_its_rows_whole(rows in prop::collection::vec((0..6u8, 0..4u8), 12..40), form in 0..3) {
        let column = |name, values: Vec<u8>| {
            let input = Input::new(name, values.into_iter().map(f64::from).collect::<Vec<_>>()).unwrap();
            match form {
                0 => input.paired(),
                1 => input.series().unwrap(),
                _ => input.grouped((0..rows.len()).map(|row| row % 4)).unwrap(),
            }
        };
        let (firsts, seconds) = rows.iter().copied().unzip();
        let inputs = [column("a", firsts), column("b", seconds)];
        let plan = plan::bootstrap(&|_: &[Sample]| 0.0, &inputs, &seeded(1).budget(50)).unwrap();
        let mut sampler = plan.sampler();
        for run in 0..plan.runs() {
            let samples = sampler.samples(run);
            let [mut a, mut b] = [0, 1].map(|at| samples[at].origins().collect::<Vec<_>>());
            prop_assert!(a.iter().map(|&row| f64::from(rows[row].0)).eq(samples[0].values()));
            prop_assert_eq!(a.len(), samples[0].size());
            if form == 2 {
                a.sort_unstable();
                b.sort_unstable();
                let copies = |row: usize| a.iter().filter(|&&other| other == row).count();
                prop_assert!((0..rows.len()).all(|row| copies(row) == copies(row % 4)));
            }
            prop_assert_eq!(a, b);
        }
    }
}
