use howsure_resample::{Folds, Resample, Seed, Split, Units};
use proptest::prelude::*;

use crate::{any_units, assert_distribution, seeded};

fn resample(population: usize, size: usize, seed: u64) -> Resample {
    let mut resample = Resample::default();
    resample.draw(population, size, &mut Seed::new(seed).child(9).stream());
    resample
}

#[test]
fn test_rows_are_drawn_in_proportion_to_their_counts() {
    let (units, mut resample, mut split) = (Units::from_rows(10), resample(10, 30, 0), Split::default());
    let mut tally = [0; 10];
    for seed in 0..5000 {
        split.test_first(&units, &mut resample, 3, Seed::new(seed));
        tally.iter_mut().zip(split.test_draws()).for_each(|(total, draws)| *total += draws);
    }
    let counts = resample.counts();
    assert_distribution(&tally, |row| f64::from(counts[row]) / 30.0);
}

#[test]
fn far_too_many_test_draws_still_leave_a_row_to_train_on() {
    let mut split = Split::default();
    split.test_first(&Units::from_rows(2), &mut resample(2, 100, 0), 500, Seed::new(0));
    assert_eq!(split.test().len(), 1);
    assert!(split.train()[1 - split.test()[0]] > 0);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn test_first_keeps_the_sides_apart_and_neither_empty(
        units in any_units(),
        size in prop_oneof![1..5usize, 1..100usize],
        share in 0.01..=1f64,
        seed: u64,
    ) {
        let (mut resample, mut split) = (resample(units.len(), size, seed), Split::new(vec![4; 9], vec![1]));
        let draws = (share * size.min(units.len()) as f64).ceil() as usize;
        split.test_first(&units, &mut resample, draws, Seed::new(seed));
        prop_assert!(!split.test().is_empty() && split.train().iter().any(|&count| count > 0));
        prop_assert_eq!(split.test_draws().iter().sum::<u32>() as usize, draws);

        let single = resample.distinct().count() == 1;
        for row in 0..units.row_count() {
            let (count, tested) = (resample.counts()[units.of_row(row)], split.test().contains(&row));
            prop_assert_eq!(tested, split.test_draws()[units.of_row(row)] > 0);
            prop_assert!(!tested || count > 0);
            prop_assert_eq!(split.train()[row], if tested { 0 } else if single { 1 } else { count });
        }
    }

    #[test]
    fn a_fold_is_tested_and_the_other_folds_train(units in any_units(), fold in 0..4usize, seed: u64) {
        let (mut folds, mut split) = (Folds::default(), Split::default());
        folds.deal_some(&units, |unit| unit % 5 != 0, 4, Seed::new(seed));
        split.fold(&folds, fold);
        prop_assert_eq!(split.test(), folds.fold(fold));
        let trains = |row| u32::from(!units.of_row(row).is_multiple_of(5) && !split.test().contains(&row));
        prop_assert!((0..units.row_count()).map(trains).eq(split.train().iter().copied()));
    }

    #[test]
    fn weights_spread_from_units_to_rows(units in any_units(), seed: u64) {
        let (counts, mut split) = (resample(units.len(), units.len(), seed).counts().to_vec(), Split::default());
        split.weighted(&units, &counts, |unit| counts[unit] == 0, Seed::new(seed));
        let by_row: Vec<u32> = (0..units.row_count()).map(|row| counts[units.of_row(row)]).collect();
        prop_assert!((0..by_row.len()).filter(|&row| by_row[row] == 0).eq(split.test().iter().copied()));
        prop_assert_eq!(split.train(), by_row);
    }
}
