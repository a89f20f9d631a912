//! Training points in blocks of near ones, so that a search can skip the far blocks.

use howsure_core::{Dataset, Result};
use multiversion::multiversion;

use super::shortlist::{Shortlist, scan};
use crate::block::BLOCK;
use crate::table::Table;
use crate::training::no_rows;
use crate::vector::{Buffer, add_terms, larger, padded};

/// How many points judge which feature to split on.
const SAMPLE: usize = 32;
/// A block's distance is summed in another order than its points', so it is shrunk by this factor.
const MARGIN: f64 = 1.0 - 1e-9;

#[derive(Clone, Copy)]
struct Point {
    row: usize,
    weight: f64,
    key: f64,
}

#[derive(Default)]
pub(super) struct Index {
    points: Vec<Point>,
    table: Table,
    /// For each standardised feature, its least value in each block.
    lows: Buffer,
    highs: Buffer,
    /// Each block's least possible squared distance from the query.
    gaps: Buffer,
    query: Buffer,
}

impl Index {
    pub(super) fn clear(&mut self) {
        self.points.clear();
    }

    pub(super) fn push(&mut self, row: usize, weight: f64) {
        self.points.push(Point { row, weight, key: 0.0 });
    }

    /// Makes the points that were pushed ready to search.
    pub(super) fn build(&mut self, data: &Dataset) -> Result<()> {
        if self.points.is_empty() {
            return Err(no_rows());
        }
        self.tabulate(data);
        let blocks = self.points.len().div_ceil(BLOCK);
        if blocks > 1 {
            arrange(&mut self.points, data, &self.table.scaling.factors);
            self.tabulate(data);
        }
        let stride = padded(blocks);
        let (lows, highs) = (self.lows.zeros(data.width() * stride), self.highs.zeros(data.width() * stride));
        for at in 0..blocks {
            let (block, rows) = self.table.block(at);
            for feature in 0..data.width() {
                let widen =
                    |(low, high): (f64, f64), &value: &f64| (-larger(-low, -value), larger(high, value));
                let range = block.column(feature + 1)[..rows.len()].iter().fold((f64::MAX, f64::MIN), widen);
                (lows[feature * stride + at], highs[feature * stride + at]) = range;
            }
        }
        self.query.reshape(data.width() + 1);
        Ok(())
    }

    fn tabulate(&mut self, data: &Dataset) {
        let training = &mut self.table.training;
        training.rows.clear();
        training.rows.extend(self.points.iter().map(|point| point.row));
        training.counts.clear();
        training.counts.extend(self.points.iter().map(|point| point.weight));
        self.table.standardise(data, true);
    }

    /// Leaves in `shortlist` the points nearest to `features`.
    pub(super) fn search(&mut self, features: &[f64], shortlist: &mut Shortlist) {
        self.table.scaling.apply(features, &mut self.query);
        let (query, blocks) = (&self.query[1..], self.points.len().div_ceil(BLOCK));
        let gaps = self.gaps.zeros(padded(blocks));
        add_gaps(gaps, query, &self.lows, &self.highs);
        let nearest = (0..blocks).min_by_key(|&at| gaps[at].to_bits()).unwrap_or(0);
        for at in [nearest].into_iter().chain((0..blocks).filter(|&at| at != nearest)) {
            if gaps[at] * MARGIN <= shortlist.bound() {
                let (block, rows) = self.table.block(at);
                scan(shortlist, block, rows, query);
            }
        }
        shortlist.prune();
    }
}

/// Orders the points as the leaves of a k-d tree (Bentley 1975), each leaf a block.
fn arrange(points: &mut [Point], data: &Dataset, factors: &[f64]) {
    if points.len() <= BLOCK {
        return;
    }
    let spread = |feature: usize| {
        let sample = points.iter().step_by(points.len() / SAMPLE).map(|point| data.row(point.row)[feature]);
        let steps = sample.clone().zip(sample.skip(1)).map(|(a, b)| (a - b).abs());
        (steps.sum::<f64>() * factors[feature]).to_bits()
    };
    let Some(feature) = (0..data.width()).max_by_key(|&feature| spread(feature)) else { return };
    points.iter_mut().for_each(|point| point.key = data.row(point.row)[feature]);
    let middle = points.len().div_ceil(BLOCK) / 2 * BLOCK;
    points.select_nth_unstable_by(middle, |a, b| a.key.total_cmp(&b.key));
    let (low, high) = points.split_at_mut(middle);
    arrange(low, data, factors);
    arrange(high, data, factors);
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_gaps(gaps: &mut [f64], query: &[f64], lows: &[f64], highs: &[f64]) {
    if !query.is_empty() {
        let (stride, square) = (gaps.len(), |gap: f64| larger(gap, 0.0) * gap);
        add_terms(gaps, query, lows, stride, |value, low| square(low - value));
        add_terms(gaps, query, highs, stride, |value, high| square(value - high));
    }
}
