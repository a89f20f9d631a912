use howsure_resample::{Folds, Seed, Units};
use proptest::prelude::*;

use crate::{any_units, assert_distribution, assert_mean, seeded};

fn dealt(units: &Units, count: usize, seed: u64) -> Folds {
    let mut folds = Folds::default();
    folds.deal(units, count, Seed::new(seed));
    folds
}

/// Each unit's fold, having checked that groups are whole and that the views of `folds` agree.
fn by_unit(folds: &Folds, units: &Units) -> Vec<Option<usize>> {
    let rows = || 0..units.row_count();
    let mut labels = vec![None; units.len()];
    rows().for_each(|row| labels[units.of_row(row)] = folds.of_row(row));
    assert!(rows().all(|row| folds.of_row(row) == labels[units.of_row(row)]));
    let members = |fold| rows().filter(move |&row| folds.of_row(row) == Some(fold));
    assert!((0..folds.len()).all(|fold| members(fold).eq(folds.fold(fold).iter().copied())));
    assert!((0..folds.len()).flat_map(members).eq(folds.rows().iter().copied()));
    assert!(labels.iter().flatten().all(|&fold| fold < folds.len()));
    labels
}

fn is_even(labels: impl IntoIterator<Item = Option<usize>>, count: usize) -> bool {
    let mut sizes = vec![0; count];
    labels.into_iter().flatten().for_each(|fold| sizes[fold] += 1);
    sizes.iter().max().unwrap() - sizes.iter().min().unwrap() <= 1
}

#[test]
fn a_deal_is_uniformly_random() {
    let deals: Vec<Folds> = (0..4000).map(|seed| dealt(&Units::from_rows(12), 4, seed)).collect();
    for row in 0..12 {
        let mut tally = [0; 4];
        deals.iter().for_each(|folds| tally[folds.of_row(row).unwrap()] += 1);
        assert_distribution(&tally, |_| 0.25);
        let together = |folds: &Folds| f64::from(folds.of_row(row) == folds.of_row((row + 4) % 12));
        assert_mean(deals.iter().map(together), 2.0 / 11.0);
    }
}

#[test]
fn a_group_goes_by_its_commonest_class() {
    // Groups 0 to 3 are mostly of class 0, and 4 to 7 mostly of class 1.
    let classes: Vec<usize> = (0..24).map(|row| usize::from((row % 8 >= 4) != (row < 8))).collect();
    let units = Units::from_groups((0..24).map(|row| row % 8)).stratified(&classes);
    for seed in 0..50 {
        assert!(by_unit(&dealt(&units, 4, seed), &units).chunks(4).all(|class| is_even(class.to_vec(), 4)));
    }
}

#[test]
fn no_fold_of_the_most_is_taken_for_one_left_out() {
    for rows in 1000..1009 {
        let (units, mut outer, mut inner) = (Units::from_rows(rows), Folds::default(), Folds::default());
        outer.deal_some(&units, |row| row % 7 != 3, 254, Seed::new(1));
        inner.without(&outer, 253, &units);
        assert_eq!(outer.rows().len(), (0..rows).filter(|row| row % 7 != 3).count());
        for fold in 0..253 {
            let own: Vec<usize> = (0..rows).filter(|&row| outer.of_row(row) == Some(fold)).collect();
            assert_eq!((outer.fold(fold), inner.fold(fold)), (&own[..], &own[..]));
        }
    }
}

#[test]
fn the_most_folds_can_be_dealt() {
    let units = Units::from_rows(600);
    assert!(is_even(by_unit(&dealt(&units, 254, 0), &units), 254));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn folds_are_even_and_keep_groups_whole(units in any_units(), count in 1..12usize, seed: u64) {
        let folds = dealt(&units, count, seed);
        prop_assert_eq!((folds.len(), folds.rows().len()), (count, units.row_count()));
        prop_assert!(is_even(by_unit(&folds, &units), count));
    }

    #[test]
    fn the_kept_rows_of_each_class_are_dealt_evenly(
        rows in prop::collection::vec((0..5usize, prop::bool::weighted(0.7)), 1..120),
        count in 1..12usize,
        seed: u64,
    ) {
        let (classes, kept): (Vec<usize>, Vec<bool>) = rows.into_iter().unzip();
        let units = Units::from_rows(classes.len()).stratified(&classes);
        let mut folds = dealt(&Units::from_rows(60), 7, 0);
        folds.deal_some(&units, |unit| kept[unit], count, Seed::new(seed));
        let labels = by_unit(&folds, &units);
        prop_assert!(labels.iter().map(Option::is_some).eq(kept));
        for class in 0..5 {
            let members = labels.iter().zip(&classes).filter(|&(_, &other)| other == class);
            prop_assert!(is_even(members.map(|(&label, _)| label), count));
        }
        prop_assert!(is_even(labels, count));
    }

    #[test]
    fn without_drops_one_fold_and_keeps_the_rest(units in any_units(), fold in 0..5usize, seed: u64) {
        let (mut outer, mut inner) = (Folds::default(), Folds::default());
        outer.deal_some(&units, |unit| unit % 4 != 1, 5, Seed::new(seed));
        inner.without(&outer, fold, &units);
        let kept = by_unit(&outer, &units).into_iter().map(|label| label.is_some_and(|label| label != fold));
        prop_assert!(by_unit(&inner, &units).iter().map(Option::is_some).eq(kept));
        let others = (0..5).filter(|&other| other != fold).map(|other| outer.fold(other));
        prop_assert!((0..inner.len()).map(|fold| inner.fold(fold)).eq(others));
    }
}
