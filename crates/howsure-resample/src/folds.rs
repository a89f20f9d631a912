//! Cross-validation folds.

use crate::{Seed, Units};

const LEFT_OUT: u8 = u8::MAX;

/// Some or all of the rows, dealt into folds. Dealing again reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct Folds {
    by_unit: Vec<u8>,
    by_row: Vec<u8>,
    deck: Vec<u8>,
    /// Rows in order of fold, and ascending within one; the rows left out come last.
    order: Vec<usize>,
    starts: Vec<usize>,
    seed: Seed,
}

impl Folds {
    /// Deals every unit into `count` folds, each stratum evenly.
    ///
    /// # Panics
    /// Unless `count` is from 1 to 254.
    pub fn deal(&mut self, units: &Units, count: usize, seed: Seed) {
        self.deal_some(units, |_| true, count, seed);
    }

    /// Deals the units that `keep` accepts; the rest are neither trained nor tested on.
    ///
    /// # Panics
    /// Unless `count` is from 1 to 254.
    pub fn deal_some(&mut self, units: &Units, keep: impl Fn(usize) -> bool, count: usize, seed: Seed) {
        assert!((1..usize::from(LEFT_OUT)).contains(&count), "from 1 to 254 folds");
        let mut stream = seed.stream();
        let mut next = 0;
        self.by_unit.resize(units.len(), LEFT_OUT);
        for stratum in units.strata() {
            let kept = stratum.iter().filter(|&&unit| keep(unit as usize)).count();
            self.deck.clear();
            self.deck.extend((0..kept).map(|_| {
                next = if next + 1 == count { 0 } else { next + 1 };
                next as u8
            }));
            stream.shuffle(&mut self.deck);
            self.deck.push(LEFT_OUT);
            let mut top = 0;
            for &unit in stratum {
                // Arithmetic, because a branch on a random half cannot be predicted.
                let kept = keep(unit as usize);
                self.by_unit[unit as usize] = self.deck[top] | u8::from(kept).wrapping_sub(1);
                top += usize::from(kept);
            }
        }
        self.index(units, count, seed);
    }

    /// Becomes `other` without its fold `fold`.
    pub fn without(&mut self, other: &Self, fold: usize, units: &Units) {
        self.by_unit.clear();
        self.by_unit.extend(other.by_unit.iter().map(|&label| match usize::from(label) {
            same if same == fold => LEFT_OUT,
            later if later > fold && label != LEFT_OUT => label - 1,
            _ => label,
        }));
        self.index(units, other.len() - 1, other.seed.child((other.len() + fold) as u64));
    }

    fn index(&mut self, units: &Units, count: usize, seed: Seed) {
        self.seed = seed;
        units.spread(&self.by_unit, &mut self.by_row);
        let mut next = [0; 256];
        for &label in &self.by_row {
            next[usize::from(label)] += 1;
        }
        self.starts.clear();
        let mut start = 0;
        for label in (0..count).chain([usize::from(LEFT_OUT)]) {
            self.starts.push(start);
            start += std::mem::replace(&mut next[label], start);
        }
        self.order.resize(self.by_row.len(), 0);
        for (row, &label) in self.by_row.iter().enumerate() {
            self.order[next[usize::from(label)]] = row;
            next[usize::from(label)] += 1;
        }
    }

    /// The number of folds.
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// Whether nothing has been dealt.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The rows of one fold, ascending.
    #[inline]
    pub fn fold(&self, fold: usize) -> &[usize] {
        &self.order[self.starts[fold]..self.starts[fold + 1]]
    }

    /// The rows of every fold, one fold after another.
    pub fn rows(&self) -> &[usize] {
        &self.order[..self.starts.last().copied().unwrap_or(0)]
    }

    /// The fold that `row` is in, unless it was left out.
    #[inline]
    pub fn of_row(&self, row: usize) -> Option<usize> {
        let label = self.by_row[row];
        (label != LEFT_OUT).then_some(usize::from(label))
    }

    pub(crate) fn row_count(&self) -> usize {
        self.by_row.len()
    }

    pub(crate) fn seed(&self, fold: usize) -> Seed {
        self.seed.child(fold as u64)
    }
}
