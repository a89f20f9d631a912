//! The nearest rows found so far.

use multiversion::multiversion;

use crate::block::{BLOCK, Block};
use crate::vector::{LANES, add_terms};

/// Squared distances within this factor are tied, so that rounding does not choose a neighbour.
const TIED: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy)]
struct Candidate {
    distance: f64,
    weight: f64,
    row: usize,
}

/// The points that may yet be among the nearest.
#[derive(Default)]
pub(super) struct Shortlist {
    candidates: Vec<Candidate>,
    k: f64,
    /// The squared distance of the kth row so far.
    last: f64,
    /// The length at which to prune next.
    full: usize,
}

impl Shortlist {
    pub(super) fn reset(&mut self, k: usize) {
        self.candidates.clear();
        (self.k, self.last, self.full) = (k as f64, f64::INFINITY, k.max(LANES));
    }

    /// The squared distance beyond which no row can be a neighbour.
    #[inline]
    pub(super) fn bound(&self) -> f64 {
        self.last * TIED
    }

    /// Sorts the candidates, and drops those that are farther than the kth row.
    pub(super) fn prune(&mut self) {
        self.candidates.sort_unstable_by_key(|candidate| candidate.distance.to_bits());
        let mut weight = 0.0;
        let kth = self.candidates.iter().find(|candidate| {
            weight += candidate.weight;
            weight >= self.k
        });
        self.last = kth.map_or(f64::INFINITY, |candidate| candidate.distance);
        let kept = self.candidates.partition_point(|candidate| candidate.distance <= self.bound());
        self.candidates.truncate(kept);
        self.full = 2 * kept;
    }

    /// Each neighbour's row, and the share of a vote that each copy of it has.
    pub(super) fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let clear = self.candidates.partition_point(|candidate| candidate.distance * TIED < self.last);
        let weight = |some: &[Candidate]| some.iter().map(|candidate| candidate.weight).sum::<f64>();
        let (nearer, tied) = self.candidates.split_at(clear);
        let share = (self.k - weight(nearer)) / weight(tied);
        nearer.iter().map(|it| (it.row, 1.0)).chain(tied.iter().map(move |it| (it.row, share)))
    }
}

/// Adds the block's rows that are near enough to `query` to the shortlist.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(super) fn scan(shortlist: &mut Shortlist, block: &Block, rows: &[usize], query: &[f64]) {
    let distances = &mut [0.0; BLOCK][..block.height];
    add_terms(distances, query, &block.values[block.height..], block.height, |a, b| (a - b) * (a - b));
    for (vector, distances) in distances.as_chunks::<LANES>().0.iter().enumerate() {
        let bound = shortlist.bound();
        if !distances.iter().fold(false, |any, &distance| any | (distance <= bound)) {
            continue;
        }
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
