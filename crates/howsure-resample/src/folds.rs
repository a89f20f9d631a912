//! Cross-validation folds.

use crate::{Seed, Units};

const LEFT_OUT: u8 = u8::MAX;
/// Places are worked out this many at a time, and then written to, so that a row need not wait for the
/// last one's store. It halves the time to order the rows of `diabetes.csv` on Zen 3.
const BATCH: usize = 8;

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
        self.deal_marked(units, (0..units.len()).map(keep), count, seed);
    }

    /// As [`deal_some`](Self::deal_some), with a mark for each unit that says whether to keep it.
    #[doc(hidden)]
    pub fn deal_marked(
        &mut self,
        units: &Units,
        marks: impl Iterator<Item = bool>,
        count: usize,
        seed: Seed,
    ) {
        assert!((1..usize::from(LEFT_OUT)).contains(&count), "from 1 to 254 folds");
        let mut stream = seed.stream();
        let mut next = 0;
        self.dealt.resize(units.row_count(), 0);
        self.by_unit.clear();
        self.by_unit.extend(marks.map(|keep| if keep { 0 } else { LEFT_OUT }));
        let is_plain = !units.is_grouped() && units.strata().len() == 1;
        for stratum in units.strata() {
            let kept = if stratum.len() == units.len() {
                select(&mut self.dealt, &self.by_unit)
            } else {
                select_among(&mut self.dealt, &self.by_unit, stratum.iter().copied())
            };
            self.deck.clear();
            self.deck.extend((next + 1..count).chain(0..=next).map(|label| label as u8));
            while self.deck.len() < kept.len() {
                self.deck.extend_from_within(..);
            }
            self.deck.truncate(kept.len());
            next = (next + kept.len()) % count;
            stream.shuffle(&mut self.deck);
            let by_unit = &mut self.by_unit[..];
            scatter(by_unit, kept, &self.deck, |unit| unit, |label| label);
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
        let dealt = select(&mut self.dealt, by_row);
        self.deck.clear();
        self.deck.extend(dealt.iter().map(|&row| by_row[row as usize]));
        let mut sizes = [0; 256];
        self.deck.iter().for_each(|&label| sizes[usize::from(label)] += 1);
        self.sort(sizes, count);
    }

    /// Orders the rows in `dealt` by their folds in `deck`, of which there are `count` with these `sizes`.
    fn sort(&mut self, sizes: [u32; 256], count: usize) {
        let (mut places, mut start) = (sizes, 0);
        self.starts.clear();
        for place in &mut places[..=count] {
            self.starts.push(start as usize);
            start += std::mem::replace(place, start);
        }
        self.order.resize(self.deck.len(), 0);
        let take_place = |label: u8| {
            places[usize::from(label)] += 1;
            places[usize::from(label)] - 1
        };
        scatter(&mut self.order, &self.deck, &self.dealt, take_place, |row| row as usize);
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

/// Writes what each of `values` is `made` into at the `place` of its key.
#[inline(always)]
fn scatter<K: Copy, V: Copy, T>(
    out: &mut [T],
    keys: &[K],
    values: &[V],
    mut place: impl FnMut(K) -> u32,
    made: impl Fn(V) -> T,
) {
    let ((keys, last_keys), (values, last_values)) =
        (keys.as_chunks::<BATCH>(), values[..keys.len()].as_chunks::<BATCH>());
    for (&keys, values) in keys.iter().zip(values) {
        let places: [u32; BATCH] = std::array::from_fn(|at| place(keys[at]));
        (0..BATCH).for_each(|at| out[places[at] as usize] = made(values[at]));
    }
    last_keys.iter().zip(last_values).for_each(|(&key, &value)| out[place(key) as usize] = made(value));
}

/// The positions of each byte's ones, from the lowest.
static ONES: [[u32; 8]; 256] = {
    let (mut ones, mut at) = ([[0; 8]; 256], 0usize);
    while at < 8 * 256 {
        let (byte, bit) = (at / 8, at % 8);
        ones[byte][(byte % (1 << bit)).count_ones() as usize] = bit as u32;
        at += 1;
    }
    ones
};

/// The positions of the `labels` that are not [`LEFT_OUT`], at the start of `room`. A branch on a random
/// half cannot be predicted, so this takes none.
fn select<'a>(room: &'a mut [u32], labels: &[u8]) -> &'a [u32] {
    const EACH_BYTE: u64 = u64::MAX / 0xff;
    let (eights, mut len) = (labels.as_chunks::<8>().0, 0);
    for (at, &eight) in eights.iter().enumerate() {
        // A 1 in each byte that lacks any bit of `LEFT_OUT`.
        let lacking = !u64::from_le_bytes(eight);
        let marks = (((lacking & (0x7f * EACH_BYTE)) + 0x7f * EACH_BYTE) | lacking) >> 7 & EACH_BYTE;
        // This product gathers the eight marks in its top byte, and the next adds them up there.
        let ones = &ONES[(marks.wrapping_mul(0x0102_0408_1020_4080) >> 56) as usize];
        room[len..][..8].iter_mut().zip(ones).for_each(|(place, one)| *place = 8 * at as u32 + one);
        len += (marks.wrapping_mul(EACH_BYTE) >> 56) as usize;
    }
    len += select_among(&mut room[len..], labels, 8 * eights.len() as u32..labels.len() as u32).len();
    &room[..len]
}

/// As [`select`], for the labels at some `positions`.
fn select_among<'a>(room: &'a mut [u32], labels: &[u8], positions: impl Iterator<Item = u32>) -> &'a [u32] {
    let mut len = 0;
    for at in positions {
        room[len] = at;
        len += usize::from(labels[at as usize] != LEFT_OUT);
    }
    &room[..len]
}
