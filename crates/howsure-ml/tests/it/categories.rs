//! A feature with many categories, against the naive fit on all its indicators.

use howsure_core::{Dataset, Seed};
use howsure_ml::by_name;

use crate::naive;
use crate::support::*;

const INDICATORS: usize = 18;

/// One other feature, the indicators, and then `last`. With 18 `categories` every row has a 1 among them.
fn table(rows: usize, categories: usize, seed: u64, last: fn(usize, &[f64]) -> f64) -> Dataset {
    refeatured(&random(rows, 3, 0, 1.0, seed), INDICATORS + 2, |_, old, at| {
        // Squaring makes the later categories rare.
        let category = (old[1] * old[1] * categories as f64) as usize;
        match at {
            0 => 1000.0 + old[0],
            1..=INDICATORS => f64::from(category == categories - at),
            _ => last(category, old),
        }
    })
}

#[test]
fn indicators_give_the_fit_that_plain_columns_would() {
    let lasts: [fn(usize, &[f64]) -> f64; 4] =
        [|_, old| old[2], |_, old| f64::from(old[2] < 0.1), |_, _| 2.5, |category, _| (category % 5) as f64];
    for seed in 0..48 {
        let (rows, categories) = ([25, 60, 150][seed % 3], INDICATORS + seed / 3 % 2);
        let data = table(rows, categories, seed as u64, lasts[seed / 6 % 4]);
        let mut stream = Seed::new(seed as u64).child(1).stream();
        let counts: Vec<u32> = (0..rows).map(|_| stream.index(3) as u32).collect();
        for (spec, penalty) in [("ols", 0.0), ("ridge:2", 2.0)] {
            assert_close(&predict(spec, &data, &counts), &naive::ridge(&data, &counts, penalty), 1e-7, spec);
            assert_folds_match_single_fits(spec, &data, &deal(&data, 5, 1));
        }
    }
}

#[test]
fn the_rank_counts_the_categories() {
    let warnings = |categories| by_name("ols").unwrap().check(&table(900, categories, 1, |_, old| old[2]));
    assert_eq!(warnings(INDICATORS + 1).unwrap(), []);
    assert!(warnings(INDICATORS).unwrap()[0].message.contains("rank 19 of 20"));
}
