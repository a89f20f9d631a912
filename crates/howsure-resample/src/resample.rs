//! One resample, as counts or as sorted row numbers.

use crate::{Stream, multinomial};

/// `size` rows drawn with replacement. Drawing again reuses the memory.
///
/// It has two views: [`counts`](Self::counts) and sorted [`rows`](Self::rows). Only the one that
/// is asked for is built, so a small resample of many rows costs time in its own size alone.
#[derive(Clone, Debug, Default)]
pub struct Resample {
    population: usize,
    size: usize,
    counts: Vec<u32>,
    rows: Vec<u32>,
    has_counts: bool,
    has_rows: bool,
}

impl Resample {
    /// Draws `size` out of `population` rows.
    ///
    /// # Panics
    /// If there are draws to make and no rows.
    pub fn draw(&mut self, population: usize, size: usize, stream: &mut Stream) {
        if self.start(population, size) {
            multinomial(&mut self.counts, size, stream);
        } else {
            self.rows.extend((0..size).map(|_| stream.index(population) as u32));
            self.rows.sort_unstable();
        }
    }

    /// Draws about `size` out of `population` rows, from each of the `strata` in proportion.
    pub(crate) fn draw_within(
        &mut self,
        strata: &[Vec<u32>],
        population: usize,
        size: usize,
        stream: &mut Stream,
    ) {
        let share = |stratum: &Vec<u32>| ((stratum.len() * size + population / 2) / population).max(1);
        self.start(population, population);
        self.size = strata.iter().map(share).sum();
        self.counts.fill(0);
        for stratum in strata {
            (0..share(stratum)).for_each(|_| self.counts[stratum[stream.index(stratum.len())] as usize] += 1);
        }
    }

    /// Draws `size` rows from those of `parent`: the next level of an iterated bootstrap.
    pub fn draw_from(&mut self, parent: &mut Self, size: usize, stream: &mut Stream) {
        let dense = self.start(parent.population, size);
        let pool = parent.rows();
        let draws = (0..size).map(|_| pool[stream.index(pool.len())]);
        if dense {
            self.counts.fill(0);
            draws.for_each(|row| self.counts[row as usize] += 1);
        } else {
            self.rows.extend(draws);
            self.rows.sort_unstable();
        }
    }

    /// Becomes the data themselves: each of `population` rows once.
    pub(crate) fn keep_all(&mut self, population: usize) {
        self.start(population, population);
        self.counts.fill(1);
    }

    /// Forgets the last draw, and says whether the next goes to the counts or to the rows.
    fn start(&mut self, population: usize, size: usize) -> bool {
        let dense = population <= 8 * size;
        (self.population, self.size) = (population, size);
        (self.has_counts, self.has_rows) = (dense, !dense);
        if dense {
            self.counts.resize(population, 0);
        } else {
            self.rows.clear();
        }
        dense
    }

    /// How often each row was drawn.
    pub fn counts(&mut self) -> &[u32] {
        if !self.has_counts {
            self.counts.clear();
            self.counts.resize(self.population, 0);
            for &row in &self.rows[..self.size] {
                self.counts[row as usize] += 1;
            }
            self.has_counts = true;
        }
        &self.counts
    }

    /// The rows drawn, in ascending order and with repeats: the resample's inverse CDF as a table.
    #[inline]
    pub fn rows(&mut self) -> &[u32] {
        if !self.has_rows {
            self.expand();
        }
        &self.rows[..self.size]
    }

    fn expand(&mut self) {
        // Writing a fixed run and stepping by the count avoids a branch that cannot be predicted.
        const RUN: usize = 8;
        self.rows.resize(self.size + RUN, 0);
        let mut at = 0;
        for (row, &count) in (0u32..).zip(&self.counts) {
            let count = count as usize;
            self.rows[at..at + RUN].fill(row);
            if count > RUN {
                self.rows[at..at + count].fill(row);
            }
            at += count;
        }
        self.has_rows = true;
    }

    /// Each distinct row drawn, with its count, in ascending order.
    pub fn distinct(&mut self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.rows().chunk_by(|a, b| a == b).map(|same| (same[0] as usize, same.len()))
    }
}
