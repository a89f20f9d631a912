//! One division of the rows into a training and a test set.

use crate::{Folds, Resample, Seed, Units};

/// How often a test set is drawn at one size before a smaller one is tried.
const ATTEMPTS: usize = 1000;

/// The rows that one fit trains on, as counts, and those that it is tested on. Each way of making
/// one reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct Split {
    train: Vec<u32>,
    test: Vec<usize>,
    train_units: Vec<u32>,
    test_units: Vec<u32>,
    seed: Seed,
}

impl Split {
    /// Trains on `train[i]` copies of row `i`, and tests on the rows `test`, in ascending order.
    pub fn new(train: Vec<u32>, mut test: Vec<usize>) -> Self {
        test.sort_unstable();
        Self { train, test, ..Self::default() }
    }

    /// How many copies of each row to train on. Most methods give only 0 and 1.
    pub fn train(&self) -> &[u32] {
        &self.train
    }

    /// The rows to predict, ascending.
    pub fn test(&self) -> &[usize] {
        &self.test
    }

    /// A seed for a learner that needs random numbers.
    pub fn seed(&self) -> Seed {
        self.seed
    }

    /// How often each unit was drawn for testing; empty after [`fold`](Self::fold).
    pub fn test_draws(&self) -> &[u32] {
        &self.test_units
    }

    /// Tests on one fold and trains on the others.
    pub fn fold(&mut self, folds: &Folds, fold: usize) {
        let trains = |row| u32::from(folds.of_row(row).is_some_and(|other| other != fold));
        self.train.clear();
        self.train.extend((0..folds.row_count()).map(trains));
        self.test.clear();
        self.test.extend_from_slice(folds.fold(fold));
        self.test_units.clear();
        self.seed = folds.seed(fold);
    }

    /// Trains on `counts` of the units, and tests on the units that `tests` accepts. `seed` is the
    /// learner's.
    pub fn weighted(&mut self, units: &Units, counts: &[u32], tests: impl Fn(usize) -> bool, seed: Seed) {
        self.train_units.clear();
        self.train_units.extend_from_slice(counts);
        self.test_units.clear();
        self.test_units.extend((0..units.len()).map(|unit| u32::from(tests(unit))));
        self.finish(units, seed);
    }

    /// The out-of-bag split of Vahdat and Shashaani's Algorithm 1: draws `draws` test units from
    /// `resample` first, then trains on the resample without any copy of them.
    ///
    /// A draw that would leave nothing to train on is made again, and after every thousand failures
    /// with half as many units. A resample of one distinct unit is tested on it and trained on the
    /// other units.
    pub fn test_first(&mut self, units: &Units, resample: &mut Resample, draws: usize, seed: Seed) {
        let mut stream = seed.stream();
        let pool = resample.rows();
        let single = pool.first() == pool.last();
        for attempt in 0.. {
            self.train_units.clear();
            if single {
                self.train_units.resize(units.len(), 1);
            } else {
                self.train_units.extend_from_slice(resample.counts());
            }
            self.test_units.clear();
            self.test_units.resize(units.len(), 0);
            let pool = resample.rows();
            for _ in 0..draws.div_ceil(1 << (attempt / ATTEMPTS)) {
                let unit = pool[stream.index(pool.len())] as usize;
                self.test_units[unit] += 1;
                self.train_units[unit] = 0;
            }
            if single || self.train_units.iter().any(|&count| count > 0) {
                break;
            }
        }
        self.finish(units, seed.child(0));
    }

    fn finish(&mut self, units: &Units, seed: Seed) {
        units.spread(&self.train_units, &mut self.train);
        self.test.resize(units.row_count(), 0);
        let mut tested = 0;
        for row in 0..units.row_count() {
            self.test[tested] = row;
            tested += usize::from(self.test_units[units.of_row(row)] > 0);
        }
        self.test.truncate(tested);
        self.seed = seed;
    }
}
