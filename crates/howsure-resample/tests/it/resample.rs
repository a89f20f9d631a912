use howsure_resample::{Lineage, Resample, Resampler, Seed};
use proptest::prelude::*;

use crate::{assert_mean, seeded};

fn lineage(path: &[usize]) -> Lineage {
    path.iter().fold(Lineage::DATA, |parent, &index| parent.resample(index))
}

#[test]
fn three_levels_nest_and_each_adds_its_variance() {
    // Built as counts, as rows, and on the vector path.
    for (population, size) in [(12, 12), (30, 5), (500, 8), (1500, 1100)] {
        let mut resampler = Resampler::new(population, size, Seed::new(2));
        let centre = (population - 1) as f64 / 2.0;
        let mut shifts = [const { Vec::new() }; 3];
        for first in 0..4000 {
            let mut parent = resampler.get(Lineage::DATA).counts().to_vec();
            for (level, shifts) in shifts.iter_mut().enumerate() {
                let resample = resampler.get(lineage(&[first, 0, 0][..=level]));
                assert!(resample.rows().iter().all(|&row| parent[row as usize] > 0));
                shifts.push(
                    resample.rows().iter().map(|&row| f64::from(row) - centre).sum::<f64>() / size as f64,
                );
                parent = resample.counts().to_vec();
            }
        }
        // Each level keeps 1 − 1/m of the variance within it; the rest moves its mean.
        let variance = (population * population - 1) as f64 / 12.0;
        for (depth, shifts) in (1..).zip(shifts) {
            let moved = 1.0 - (1.0 - 1.0 / size as f64).powi(depth);
            assert_mean(shifts.iter().map(|shift| shift * shift), variance * moved);
            assert_mean(shifts, 0.0);
        }
    }
}

#[test]
fn different_addresses_give_different_resamples() {
    let mut resampler = Resampler::new(100, 100, Seed::new(3));
    let paths: [&[usize]; 8] = [&[], &[0], &[1], &[0, 0], &[0, 1], &[1, 0], &[0, 0, 0], &[0, 0, 1]];
    let seen = paths.map(|path| resampler.get(lineage(path)).rows().to_vec());
    assert!(seen[0].iter().copied().eq(0..100));
    assert_eq!(std::collections::HashSet::from(seen).len(), paths.len());
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_views_agree_as_the_memory_is_reused(
        draws in prop::collection::vec((prop_oneof![1..10usize, 1..3000usize], 0..1500usize, any::<bool>()), 1..6),
        seed: u64,
    ) {
        let (mut resample, mut stream) = (Resample::default(), Seed::new(seed).stream());
        for (population, size, rows_first) in draws {
            resample.draw(population, size, &mut stream);
            if rows_first {
                prop_assert_eq!(resample.rows().len(), size);
            }
            let counts: Vec<usize> = resample.counts().iter().map(|&count| count as usize).collect();
            let rows: Vec<u32> = (0..).zip(&counts).flat_map(|(row, &count)| vec![row; count]).collect();
            prop_assert_eq!((counts.len(), rows.len()), (population, size));
            prop_assert_eq!(resample.rows(), rows);
            prop_assert!(resample.distinct().eq(counts.into_iter().enumerate().filter(|&(_, count)| count > 0)));
        }
    }

    #[test]
    fn the_order_of_asking_does_not_matter(
        (population, size) in (1..300usize, 1..60usize),
        paths in prop::collection::vec(prop::collection::vec(0..2usize, 0..=3), 1..30),
        seed: u64,
    ) {
        let fresh = || Resampler::new(population, size, Seed::new(seed));
        let mut used = fresh();
        for address in paths.iter().map(|path| lineage(path)) {
            prop_assert_eq!(used.get(address).counts().to_vec(), fresh().get(address).counts().to_vec());
        }
    }
}
