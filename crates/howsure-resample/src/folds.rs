//! Cross-validation folds.

use crate::{Seed, Units};

const LEFT_OUT: u8 = u8::MAX;

/// Some or all of the rows, dealt into folds. Dealing again reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct Folds {
    by_unit: Vec<u8>,
    by_row: Vec<u8>,
    deck: Vec<u8>,
    /// Room for the rows that are in a fold, ascending.
    dealt: Vec<u32>,
    /// Those rows in order of fold, and ascending within one.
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
            self.deck.extend((next + 1..count).chain(0..=next).map(|label| label as u8));
            while self.deck.len() < kept {
                self.deck.extend_from_within(..);
            }
            self.deck.truncate(kept);
            next = (next + kept) % count;
            stream.shuffle(&mut self.deck);
            self.deck.push(LEFT_OUT);
            let (deck, by_unit, mut top) = (&self.deck[..], &mut self.by_unit[..], 0);
            for &unit in stratum {
                // Arithmetic, because a branch on a random half cannot be predicted.
                let kept = keep(unit as usize);
                by_unit[unit as usize] = deck[top] | u8::from(kept).wrapping_sub(1);
                top += usize::from(kept);
            }
        }
        self.index(units, count, seed);
    }

    /// Becomes `other` without its fold `fold`, for a cross-validation within that fold's training
    /// rows. `units` are those that `other` was dealt from.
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
        // Counting the rows left out would make each wait for the last, so they are passed over first.
        self.dealt.resize(self.by_row.len(), 0);
        let (by_row, dealt, mut len) = (&self.by_row[..], &mut self.dealt[..], 0);
        for (row, &label) in (0..).zip(by_row) {
            dealt[len] = row;
            len += usize::from(label != LEFT_OUT);
        }
        let labelled = || dealt[..len].iter().map(|&row| (row as usize, usize::from(by_row[row as usize])));
        let mut next = [0u32; 256];
        labelled().for_each(|(_, label)| next[label] += 1);
        self.starts.clear();
        let mut start = 0;
        for next in &mut next[..=count] {
            self.starts.push(start as usize);
            start += std::mem::replace(next, start);
        }
        self.order.resize(len, 0);
        let order = &mut self.order[..];
        for (row, label) in labelled() {
            order[next[label] as usize] = row;
            next[label] += 1;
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
    ///
    /// # Panics
    /// If there is no such fold.
    #[inline]
    pub fn fold(&self, fold: usize) -> &[usize] {
        &self.order[self.starts[fold]..self.starts[fold + 1]]
    }

    /// The rows of every fold, one fold after another.
    pub fn rows(&self) -> &[usize] {
        &self.order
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
