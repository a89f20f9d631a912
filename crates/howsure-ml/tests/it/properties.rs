//! Small tables full of ties, constants, copies and rare values, against the naive learners.

use howsure_core::{Dataset, Seed};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::naive;
use crate::support::*;

/// A table, and counts of its rows.
fn problem(classes: impl Strategy<Value = usize>) -> impl Strategy<Value = (Dataset, Vec<u32>)> {
    (4..40usize, vec(0..7u8, 0..14), classes, any::<u64>()).prop_map(|(rows, kinds, classes, seed)| {
        let level = |value: f64| (3.0 * value).floor();
        let feature = |_, old: &[f64], at: usize| match kinds[at] {
            0 => 0.1,
            1 => f64::from(old[at] < 0.1),
            2 => level(old[0]),
            3 => f64::from(level(old[0]) == (at % 3) as f64),
            4 => level(old[at]) - 2.0 * level(old[at / 2]),
            _ => (16.0 * old[at]).floor(),
        };
        let data = refeatured(&random(rows, kinds.len(), classes, 1.0, seed), kinds.len(), feature);
        let mut stream = Seed::new(seed).child(1).stream();
        let mut counts: Vec<u32> = (0..rows).map(|_| stream.index(5).saturating_sub(1) as u32).collect();
        counts[stream.index(rows)] += 1;
        (data, counts)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn linear_fits_are_the_smallest_solutions((data, counts) in problem(Just(0))) {
        for penalty in [0.0, 1e-9, 0.5] {
            let spec = format!("ridge:{penalty}");
            assert_close(&predict(&spec, &data, &counts), &naive::ridge(&data, &counts, penalty), 1e-6, &spec);
        }
    }

    #[test]
    fn logistic_fits_are_optimal((data, counts) in problem(2..5usize)) {
        let gap = naive::logistic_gap(&data, &counts, 0.5, &predict("logistic:0.5", &data, &counts));
        prop_assert!(gap < 2e-4, "{gap}");
    }

    #[test]
    fn neighbours_are_the_nearest((data, counts) in problem(prop_oneof![Just(0), 2..5usize]), k in 1..30usize) {
        let spec = format!("knn:{k}");
        assert_close(&predict(&spec, &data, &counts), &naive::neighbours(&data, &counts, k), 1e-12, &spec);
    }

    #[test]
    fn folds_agree_with_single_fits((data, _) in problem(prop_oneof![Just(0), 2..5usize]), count in 2..12usize, step in 1..3usize) {
        for spec in learners(&data) {
            assert_folds_match_single_fits(spec, &data, &deal(&data, count, step));
        }
    }
}
