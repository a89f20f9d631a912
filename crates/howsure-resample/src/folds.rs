//! Cross-validation folds.

use crate::{Seed, Units};

const LEFT_OUT: u8 = u8::MAX;

/// Some or all of the rows, dealt into folds. Dealing again reuses the memory.
#[derive(Clone, Debug, Default)]
pub struct Folds {
    by_unit: Vec<u8>,
    by_row: Vec<u8>,
    /// The fold of each of `dealt`.
    deck: Vec<u8>,
    /// Room for the units or rows that are in a fold, ascending.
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
        self.dealt.resize(units.row_count(), 0);
        self.by_unit.clear();
        self.by_unit.resize(units.len(), LEFT_OUT);
        let is_plain = !units.is_grouped() && units.strata().len() == 1;
        for stratum in units.strata() {
            let kept = select(&mut self.dealt, stratum.iter().copied(), |unit| keep(unit as usize));
            self.deck.clear();
            self.deck.extend((next + 1..count).chain(0..=next).map(|label| label as u8));
            while self.deck.len() < kept.len() {
                self.deck.extend_from_within(..);
            }
            self.deck.truncate(kept.len());
            next = (next + kept.len()) % count;
            stream.shuffle(&mut self.deck);
            let by_unit = &mut self.by_unit[..];
            kept.iter().zip(&self.deck).for_each(|(&unit, &label)| by_unit[unit as usize] = label);
        }
        if !is_plain {
            return self.index(units, count, seed);
        }
        // The rows that were dealt are already in order, and the deck started at the second fold.
        let mut sizes = [0; 256];
        let (each, more) = (self.deck.len() / count, self.deck.len() % count);
        (0..count).for_each(|fold| sizes[fold] = (each + usize::from((1..=more).contains(&fold))) as u32);
        self.seed = seed;
        units.spread(&self.by_unit, &mut self.by_row);
        self.sort(sizes, count);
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
        let by_row = &self.by_row[..];
        let dealt = select(&mut self.dealt, 0..by_row.len() as u32, |row| by_row[row as usize] != LEFT_OUT);
        self.deck.clear();
        self.deck.extend(dealt.iter().map(|&row| by_row[row as usize]));
        let mut sizes = [0; 256];
        self.deck.iter().for_each(|&label| sizes[usize::from(label)] += 1);
        self.sort(sizes, count);
    }

    /// Orders the rows in `dealt` by their folds in `deck`, of which there are `count` with these `sizes`.
    fn sort(&mut self, sizes: [u32; 256], count: usize) {
        let (mut firsts, mut ends, mut start) = (sizes, sizes, 0);
        self.starts.clear();
        for fold in 0..=count {
            self.starts.push(start as usize);
            (firsts[fold], ends[fold]) = (start, start + sizes[fold]);
            start = ends[fold];
        }
        let len = self.deck.len();
        self.order.resize(len, 0);
        let (order, mut rows) = (&mut self.order[..], self.dealt[..len].iter().zip(&self.deck));
        // Filling each fold from both ends halves the wait for its last position to be stored.
        while let Some((&row, &label)) = rows.next() {
            order[firsts[usize::from(label)] as usize] = row as usize;
            firsts[usize::from(label)] += 1;
            if let Some((&row, &label)) = rows.next_back() {
                ends[usize::from(label)] -= 1;
                order[ends[usize::from(label)] as usize] = row as usize;
            }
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

/// The `items` that `keep` accepts, at the start of `room`. Inlined, it would read what `keep` has
/// captured again after every write.
#[inline(never)]
fn select(room: &mut [u32], items: impl Iterator<Item = u32>, keep: impl Fn(u32) -> bool) -> &[u32] {
    let mut len = 0;
    for item in items {
        // Arithmetic, because a branch on a random half cannot be predicted.
        room[len] = item;
        len += usize::from(keep(item));
    }
    &room[..len]
}
