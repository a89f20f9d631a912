//! Nearest neighbours.

use std::cell::RefCell;

use howsure_core::{Dataset, Error, Failure, Folds, Learner, Result, Split};
use multiversion::multiversion;

use crate::block::{BLOCK, Block};
use crate::table::Table;
use crate::training::{Vote, fold_outputs, in_split, no_rows, outside};
use crate::vector::{Buffer, LANES, add_terms};

/// Squared distances within this factor are tied, so that rounding does not choose a neighbour.
const TIED: f64 = 1.0 + 1e-9;

/// Predicts the mean target, or the class frequencies, of the k nearest training rows, by Euclidean
/// distance between standardised features. The default k is 5.
///
/// Rows that tie for the last place share it equally, so the order of the rows does not matter. With
/// fewer than k training rows, all are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NearestNeighbours {
    k: usize,
}

impl NearestNeighbours {
    /// A learner that uses `k` neighbours.
    ///
    /// # Errors
    /// If `k` is 0.
    pub fn new(k: usize) -> Result<Self> {
        if k == 0 {
            return Err(Error::setting("learner", "knn needs at least 1 neighbour, as in knn:5"));
        }
        Ok(Self { k })
    }
}

impl Default for NearestNeighbours {
    fn default() -> Self {
        Self { k: 5 }
    }
}

impl Learner for NearestNeighbours {
    fn predict(&self, data: &Dataset, split: &Split, out: &mut [f64]) -> Result<(), Failure> {
        SEARCH.with_borrow_mut(|search| {
            search.points.group(data, 0..data.rows());
            Ok(search.predict(data, self.k, in_split(split), split.test(), out)?)
        })
    }

    fn predict_folds(&self, data: &Dataset, folds: &Folds, out: &mut [f64]) -> Result<(), Failure> {
        SEARCH.with_borrow_mut(|search| {
            search.points.group(data, folds.rows().iter().copied());
            for (fold, out) in fold_outputs(data, folds, out) {
                search.predict(data, self.k, outside(folds, fold), folds.fold(fold), out)?;
            }
            Ok(())
        })
    }
}

thread_local! {
    static SEARCH: RefCell<Search> = RefCell::default();
}

/// Rows gathered by equal features, so that each point is measured to, and searched from, once.
#[derive(Default)]
struct Points {
    /// Each row after its features' hash, in order of hash.
    hashed: Vec<(u64, usize)>,
    /// Where each point's rows start in `hashed`, and where the last one's end.
    starts: Vec<usize>,
    of_row: Vec<usize>,
}

impl Points {
    fn group(&mut self, data: &Dataset, rows: impl Iterator<Item = usize>) {
        let mix = |hash: u64, value: &f64| {
            (hash ^ value.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
        };
        self.hashed.clear();
        self.hashed.extend(rows.map(|row| (data.row(row).iter().fold(0, mix), row)));
        self.hashed.sort_unstable();
        self.starts.clear();
        self.of_row.resize(data.rows(), 0);
        let mut start = 0;
        for equal in self.hashed.chunk_by(|a, b| a.0 == b.0 && data.row(a.1) == data.row(b.1)) {
            equal.iter().for_each(|&(_, row)| self.of_row[row] = self.starts.len());
            self.starts.push(start);
            start += equal.len();
        }
        self.starts.push(start);
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn rows(&self, point: usize) -> impl Iterator<Item = usize> {
        self.hashed[self.starts[point]..self.starts[point + 1]].iter().map(|&(_, row)| row)
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    distance: f64,
    weight: f64,
    row: usize,
}

/// The points that may yet be among the nearest.
#[derive(Default)]
struct Shortlist {
    candidates: Vec<Candidate>,
    k: f64,
    /// The squared distance of the kth row so far.
    last: f64,
    /// The length at which to prune next.
    full: usize,
}

impl Shortlist {
    fn reset(&mut self, k: usize) {
        self.candidates.clear();
        (self.k, self.last, self.full) = (k as f64, f64::INFINITY, k.max(LANES));
    }

    /// Sorts the candidates, and drops those that are farther than the kth row.
    fn prune(&mut self) {
        self.candidates.sort_unstable_by_key(|candidate| candidate.distance.to_bits());
        let mut weight = 0.0;
        let kth = self.candidates.iter().find(|candidate| {
            weight += candidate.weight;
            weight >= self.k
        });
        self.last = kth.map_or(f64::INFINITY, |candidate| candidate.distance);
        let kept = self.candidates.partition_point(|candidate| candidate.distance <= self.last * TIED);
        self.candidates.truncate(kept);
        self.full = 2 * kept;
    }

    /// Each neighbour's row, and the share of a vote that each copy of it has.
    fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let clear = self.candidates.partition_point(|candidate| candidate.distance * TIED < self.last);
        let weight = |some: &[Candidate]| some.iter().map(|candidate| candidate.weight).sum::<f64>();
        let (nearer, tied) = self.candidates.split_at(clear);
        let share = (self.k - weight(nearer)) / weight(tied);
        nearer.iter().map(|it| (it.row, 1.0)).chain(tied.iter().map(move |it| (it.row, share)))
    }
}

#[derive(Default)]
struct Search {
    points: Points,
    table: Table,
    shortlist: Shortlist,
    query: Buffer,
    /// Where in the output each point's prediction is, once it has been made.
    answers: Vec<Option<usize>>,
}

impl Search {
    fn predict(
        &mut self,
        data: &Dataset,
        k: usize,
        count: impl Fn(usize) -> u32,
        test: &[usize],
        out: &mut [f64],
    ) -> Result<()> {
        let Self { points, table, shortlist, query, answers } = self;
        table.training.rows.clear();
        table.training.counts.clear();
        for point in 0..points.len() {
            let weight: u64 = points.rows(point).map(|row| u64::from(count(row))).sum();
            if weight > 0 {
                table.training.rows.extend(points.rows(point).next());
                table.training.counts.push(weight as f64);
            }
        }
        if table.training.rows.is_empty() {
            return Err(no_rows());
        }
        table.standardise(data, true);

        answers.clear();
        answers.resize(points.len(), None);
        let (outputs, query) = (data.outputs(), query.reshape(data.width() + 1));
        for (at, &row) in (0..).step_by(outputs).zip(test) {
            let first = *answers[points.of_row[row]].get_or_insert(at);
            if first != at {
                out.copy_within(first..first + outputs, at);
                continue;
            }
            table.scaling.apply(data.row(row), query);
            shortlist.reset(k);
            table.each(data, |block, _, rows| scan(shortlist, block, rows, &query[1..]));
            shortlist.prune();
            let mut vote = Vote::new(data, &mut out[at..at + outputs]);
            for (neighbour, share) in shortlist.shares() {
                let trained = points.rows(points.of_row[neighbour]).filter(|&row| count(row) > 0);
                trained.for_each(|row| vote.add(row, share * f64::from(count(row))));
            }
            vote.finish()?;
        }
        Ok(())
    }
}

/// Adds the block's rows that are near enough to `query` to the shortlist.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn scan(shortlist: &mut Shortlist, block: &Block, rows: &[usize], query: &[f64]) {
    let distances = &mut [0.0; BLOCK][..block.height];
    add_terms(distances, query, &block.values[block.height..], block.height, |a, b| (a - b) * (a - b));
    for (vector, distances) in distances.as_chunks::<LANES>().0.iter().enumerate() {
        let bound = shortlist.last * TIED;
        let mut near = 0u8;
        for (lane, &distance) in distances.iter().enumerate() {
            near |= u8::from(distance <= bound) << lane;
        }
        while near != 0 {
            let lane = near.trailing_zeros() as usize;
            near &= near - 1;
            let at = vector * LANES + lane;
            if let Some(&row) = rows.get(at) {
                shortlist.candidates.push(Candidate {
                    distance: distances[lane],
                    weight: block.weights[at],
                    row,
                });
            }
            if near == 0 && shortlist.candidates.len() >= shortlist.full {
                shortlist.prune();
            }
        }
    }
}
