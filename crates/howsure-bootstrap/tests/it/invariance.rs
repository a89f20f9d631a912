//! Changing the data's units changes every interval in the same way.

use howsure_bootstrap::{
    Allocation, BiasCorrected, Crude, Formulas, Nested, NestedInterval, NonNested, NonNestedVariance,
    PairedBootstrap,
};
use howsure_core::plan::Design;
use howsure_influence::RandomPerturbation;

use crate::{assert_near, bell, mean_of_draws, simulate};

#[track_caller]
fn check(design: impl Design + Clone + 'static) {
    let skewed: Vec<f64> = bell(30).iter().map(|value| value.exp()).collect();
    for seed in 0..5 {
        let plain = simulate(design.clone(), mean_of_draws, &skewed, seed);
        for (scale, offset) in [(1e-70, 0.0), (1e70, 0.0), (1.0, 1e9), (1e-6, -1e3)] {
            let data: Vec<f64> = skewed.iter().map(|value| scale * value + offset).collect();
            let moved = simulate(design.clone(), mean_of_draws, &data, seed);
            assert_near((moved.estimate - offset) / scale, plain.estimate, 1e-5);
            assert_near((moved.interval.low - offset) / scale, plain.interval.low, 1e-5);
            assert_near((moved.interval.high - offset) / scale, plain.interval.high, 1e-5);
        }
    }
}

#[test]
fn vahdat_and_shashaanis_intervals_follow_the_units() {
    for formulas in [Formulas::Corrected, Formulas::Printed] {
        check(BiasCorrected::new(&[30], Allocation::optimal(30, 300).unwrap()).formulas(formulas));
        check(Crude::new(&[30], 300).unwrap().formulas(formulas));
    }
}

#[test]
fn the_other_intervals_follow_the_units() {
    use NestedInterval::{Printed, Shrinkage, Uncorrected, Variance};
    for interval in [Variance, Shrinkage, Uncorrected, Printed] {
        check(Nested::new(&[30], 300).unwrap().interval(interval));
    }
    // V1 depends on the offset by its definition.
    for variance in [NonNestedVariance::V2, NonNestedVariance::V3] {
        check(NonNested::new(&[30], 300).unwrap().variance(variance));
    }
    check(RandomPerturbation::new(&[30], 300).unwrap());
    check(PairedBootstrap::new(&[30], 300).unwrap());
}
