use std::collections::HashSet;

use howsure_resample::{Folds, Lineage, Resampler, Seed, Units};
use proptest::prelude::*;
use rand::RngCore;

use crate::{assert_distribution, seeded};

/// These pin today's values: a change here changes every seeded result that a user has recorded.
#[test]
fn a_seed_keeps_its_values() {
    let seed = Seed::new(7);
    let digest = |population, size, lineage| {
        let fold = |hash: u64, &row: &u32| hash.wrapping_mul(1_000_003).wrapping_add(u64::from(row));
        Resampler::new(population, size, seed).get(lineage).rows().iter().fold(0, fold)
    };
    let first = Lineage::DATA.resample(0);
    let mut folds = Folds::default();
    folds.deal(&Units::from_rows(6), 3, seed);
    let found = (
        [seed.child(1).value(), seed.stream().next_u64(), u64::from(seed.portable())],
        [digest(20, 20, first), digest(900, 10, first.resample(1).resample(2)), digest(2001, 2001, first)],
        folds.rows(),
    );
    let seeds = [8458937671082192852, 1021219803524665661, 156702737];
    let digests = [8114892918801283146, 2324503640768609153, 1525310095801488798];
    assert_eq!(found, (seeds, digests, &[3, 4, 1, 5, 0, 2][..]));
}

#[test]
fn the_seeds_of_a_tree_are_distinct_and_their_streams_unrelated() {
    let children = |seed: Seed| (0..40).map(move |index| seed.child(index));
    let roots = || (0..40).map(Seed::new);
    let tree: Vec<Seed> =
        roots().flat_map(children).flat_map(children).chain(roots().flat_map(children)).collect();
    assert_eq!(tree.iter().collect::<HashSet<_>>().len(), tree.len());
    assert!(tree.iter().all(|seed| seed.portable() < 1 << 31));

    let mut tally = [0; 64];
    tree.chunks(2).for_each(|pair| tally[8 * pair[0].stream().index(8) + pair[1].stream().index(8)] += 1);
    assert_distribution(&tally, |_| 1.0 / 64.0);
}

#[test]
fn every_order_of_a_shuffle_is_as_likely() {
    let (mut stream, mut tally) = (Seed::new(4).stream(), std::collections::BTreeMap::new());
    for _ in 0..24_000 {
        let mut items = [0, 1, 2, 3];
        stream.shuffle(&mut items);
        *tally.entry(items).or_insert(0) += 1;
    }
    assert_eq!(tally.len(), 24);
    assert_distribution(&tally.into_values().collect::<Vec<_>>(), |_| 1.0 / 24.0);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_index_is_the_uniform_scaled_and_rounded_down(lens in prop::collection::vec(1..100_000usize, 50), seed: u64) {
        let [mut uniforms, mut indices] = [Seed::new(seed); 2].map(Seed::stream);
        for len in lens {
            let uniform = uniforms.uniform();
            prop_assert!(0.0 < uniform && uniform < 1.0);
            prop_assert_eq!(indices.index(len), (uniform * len as f64) as usize);
        }
    }
}
