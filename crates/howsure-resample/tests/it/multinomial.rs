use howsure_resample::{Seed, multinomial};
use proptest::prelude::*;
use statrs::distribution::{Binomial, Discrete};

use crate::{assert_distribution, assert_mean, seeded};

/// Rows and draws: three on the scalar path, then the vector path with whole, odd and short last blocks.
const SHAPES: [(usize, usize); 7] =
    [(7, 7), (5, 12), (301, 40), (1024, 1024), (1025, 1025), (1553, 1100), (4095, 1024)];
const SAMPLES: u64 = 3000;

fn samples(rows: usize, draws: usize) -> impl Iterator<Item = Vec<u32>> {
    (0..SAMPLES).map(move |sample| {
        let mut counts = vec![9; rows];
        multinomial(&mut counts, draws, &mut Seed::new(rows as u64).child(sample).stream());
        counts
    })
}

#[test]
fn every_position_is_binomial() {
    for (rows, draws) in SHAPES {
        let binomial = Binomial::new(1.0 / rows as f64, draws as u64).unwrap();
        let chances: [f64; 16] = std::array::from_fn(|count| binomial.pmf(count as u64));
        let (mut by_row, mut pooled) = (vec![[0; 16]; rows], [0; 16]);
        for counts in samples(rows, draws) {
            for (tally, count) in by_row.iter_mut().zip(counts) {
                tally[count as usize] += 1;
                pooled[count as usize] += 1;
            }
        }
        for tally in by_row.iter().chain([&pooled]) {
            assert_distribution(tally, |count| chances[count]);
        }
    }
}

#[test]
fn counts_have_the_multinomial_covariance() {
    for (rows, draws) in SHAPES {
        let mean = draws as f64 / rows as f64;
        let all: Vec<Vec<u32>> = samples(rows, draws).collect();
        // Neighbours, one lane's next word, the two halves of a word, and the next block.
        for lag in [1, 8, 256, 512].into_iter().filter(|&lag| lag < rows) {
            let product = |counts: &Vec<u32>| {
                let pairs = counts.iter().zip(&counts[lag..]);
                pairs.map(|(&a, &b)| (f64::from(a) - mean) * (f64::from(b) - mean)).sum::<f64>()
            };
            assert_mean(all.iter().map(product), -mean / rows as f64 * (rows - lag) as f64);
        }
        // The sum over a half would have twice this variance if the counts were independent.
        let share = (rows / 2) as f64 / rows as f64;
        let half =
            |counts: &Vec<u32>| f64::from(counts[..rows / 2].iter().sum::<u32>()) - draws as f64 * share;
        assert_mean(all.iter().map(|counts| half(counts).powi(2)), draws as f64 * share * (1.0 - share));
    }
}

#[test]
fn pairs_of_draws_coincide_as_often_as_they_should() {
    for (rows, draws) in SHAPES {
        let pairs = |counts: Vec<u32>| counts.iter().map(|&n| f64::from(n * n - n) / 2.0).sum();
        assert_mean(samples(rows, draws).map(pairs), (draws * (draws - 1)) as f64 / (2 * rows) as f64);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn counts_total_the_draws_whatever_was_there(rows in 1..6000usize, draws in 0..4000usize, seed: u64) {
        let [clean, dirty] = [0, 7].map(|stale| {
            let mut counts = vec![stale; rows];
            multinomial(&mut counts, draws, &mut Seed::new(seed).stream());
            counts
        });
        prop_assert_eq!(clean.iter().sum::<u32>() as usize, draws);
        prop_assert_eq!(clean, dirty);
    }
}
