//! The nested, shrinkage and non-nested bootstraps against their definitions.

use howsure_bootstrap::{Nested, NestedInterval, NonNested, NonNestedVariance};
use howsure_core::numeric::{mean, t_critical};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_near, bell, conclude, mean_of_draws, plan, simulate, values};

/// Two runs on each of five resamples. Their means are 1, 3, 5, 7 and 9, so the variance between
/// them is 10, of which 1 is noise.
const OUTPUTS: [f64; 10] = [0.0, 2.0, 2.0, 4.0, 4.0, 6.0, 6.0, 8.0, 8.0, 10.0];

fn nested(interval: NestedInterval, outputs: &[f64]) -> howsure_core::Estimate {
    conclude(Nested::from_allocation(&[10], outputs.len() / 2, 2).unwrap().interval(interval), 10, outputs)
}

#[test]
fn the_nested_interval_is_an_analysis_of_variance() {
    let found = nested(NestedInterval::Variance, &OUTPUTS);
    let variance = found.variance.unwrap();
    assert_near(variance.input, 10.0 / 9.0 * (10.0 - 1.0), 1e-12);
    assert_near(variance.simulation, 10.0 / 5.0, 1e-12);
    let noise = (100f64 / 9.0).powi(2) / 4.0 + (10f64 / 9.0).powi(2) / 5.0 + 100.0 / 9.0 + 4.0 / 4.0;
    assert_near(found.interval.high, 5.0 + t_critical(0.95, 144.0 / noise) * 12f64.sqrt(), 1e-9);

    assert_near(
        nested(NestedInterval::Uncorrected, &OUTPUTS).interval.high,
        5.0 + 1.959964 * 10f64.sqrt(),
        1e-5,
    );
    // The outputs' variance is 10, so (8) is 10/2 + 9.
    let printed = nested(NestedInterval::Printed, &OUTPUTS).interval.high;
    assert_near(printed, 5.0 + 2.262157 * (14f64 / 9.0).sqrt(), 1e-5);
}

#[test]
fn shrinkage_takes_percentiles_of_the_shrunken_means() {
    // The 2.5% point of the means is 1.2, which is 3.8 below their centre.
    let interval = nested(NestedInterval::Shrinkage, &OUTPUTS).interval;
    assert_near(interval.low, 5.0 - 3.8 * 0.9f64.sqrt(), 1e-12);
    assert_near(interval.high, 5.0 + 3.8 * 0.9f64.sqrt(), 1e-12);
}

#[test]
fn shrinkage_recovers_the_spread_that_noise_hides() {
    let design = Nested::from_allocation(&[50], 20_000, 5).unwrap().interval(NestedInterval::Shrinkage);
    // Without shrinkage the half-width would be 0.39.
    assert_near(
        simulate(design, mean_of_draws, &bell(50), 1).interval.width() / 2.0,
        1.96 * 7.0 / 50.0,
        0.012,
    );
}

#[test]
fn pure_noise_gives_no_input_variance_but_still_an_interval() {
    for interval in [NestedInterval::Variance, NestedInterval::Shrinkage] {
        let found = nested(interval, &[0.0, 9.0, 10.0, 0.0, 1.0, 10.0]);
        assert_eq!((found.variance.unwrap().input, found.diagnostics.negative_variances), (0.0, Some(1)));
        assert!(found.interval.width() > 1.0);
    }
}

#[test]
fn non_nested_runs_pair_up_on_a_resample_with_streams_of_their_own() {
    let plan = plan(NonNested::new(&[30], 12).unwrap(), &bell(30), 1);
    let [first, second, third] =
        [0, 1, 2].map(|at| (values(plan.runner().run(at)), plan.runner().run(at).seed()));
    assert!(first.0.len() == 30 && first.0 == second.0 && first.0 != third.0 && first.1 != second.1);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: RngSeed::Fixed(2), ..Default::default() })]

    #[test]
    fn v1_to_v3_are_as_zhang_et_al_define_them(draws in prop::collection::vec(prop::array::uniform3(-5.0..5.0f64), 6..40)) {
        let first: Vec<f64> = draws.iter().map(|[shared, own, _]| 2.0 + shared + own).collect();
        let second: Vec<f64> = draws.iter().map(|[shared, _, own]| 2.0 + shared + own).collect();
        let outputs: Vec<f64> = first.iter().zip(&second).flat_map(|(&a, &b)| [a, b]).collect();
        let product = mean(&outputs.chunks(2).map(|pair| pair[0] * pair[1]).collect::<Vec<_>>());
        let (a, b) = (mean(&first), mean(&second));
        let definitions = [
            (NonNestedVariance::V1, product - a * a),
            (NonNestedVariance::V2, product - (a + b) * (a + b) / 4.0),
            (NonNestedVariance::V3, product - a * b),
        ];
        for (estimator, expected) in definitions {
            let found = conclude(NonNested::new(&[10], outputs.len()).unwrap().variance(estimator), 10, &outputs);
            let variance = found.variance.unwrap();
            assert_near(variance.input, expected.max(0.0), 1e-10);
            assert_near(found.interval.high, (a + b) / 2.0 + 1.959964 * expected.max(variance.simulation).sqrt(), 1e-6);
            prop_assert_eq!(found.diagnostics.negative_variances, Some(usize::from(expected < 0.0)));
        }
    }
}
