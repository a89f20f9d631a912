//! Training rows, standardised.

use howsure_core::Dataset;
use multiversion::multiversion;

use crate::block::{BLOCK, Block, project};
use crate::training::Training;
use crate::vector::{Buffer, at_least, dot, larger, max_abs};

/// A table of more values than this is not kept, but read again block by block on each pass.
const KEPT_VALUES: usize = 1 << 21;
/// A column that varies by less than this cannot be scaled up, and counts as constant.
const SMALLEST_SPREAD: f64 = 1e-300;
/// A test row's standardised values are held within this, so that their squares are finite.
const FARTHEST: f64 = 1e150;

/// The map `(value - origin - mean) * factor` for each feature and, last, the target.
#[derive(Default)]
pub(crate) struct Scaling {
    /// The first training row. Subtracting it is exact for a constant column, and spares the mean
    /// from rounding at a large offset.
    pub(crate) origin: Buffer,
    pub(crate) means: Buffer,
    /// One over the standard deviation; 0 for a constant feature, and 1 for the target.
    pub(crate) factors: Buffer,
}

impl Scaling {
    /// Writes 1, and then the standardised `features`.
    #[inline]
    pub(crate) fn apply(&self, features: &[f64], out: &mut [f64]) {
        out[0] = 1.0;
        let maps = self.origin.iter().zip(self.means.iter()).zip(self.factors.iter());
        for ((out, value), ((origin, mean), factor)) in out[1..].iter_mut().zip(features).zip(maps) {
            *out = ((value - origin - mean) * factor).clamp(-FARTHEST, FARTHEST);
        }
    }
}

/// The training rows, with each feature at mean 0 and variance 1, and the target at mean 0.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) training: Training,
    pub(crate) scaling: Scaling,
    /// The sum of the counts.
    pub(crate) weight: f64,
    blocks: Vec<Block>,
    kept: bool,
    sums: Buffer,
}

impl Table {
    /// Standardises the rows in `self.training`. With `keep`, they are kept however many they are.
    pub(crate) fn standardise(&mut self, data: &Dataset, keep: bool) {
        let Self { training, scaling, blocks, sums, .. } = self;
        let (width, len, first) = (data.width(), training.rows.len(), training.rows[0]);
        let kept = keep || len <= BLOCK || len * (width + 2) <= KEPT_VALUES;
        let blocks = at_least(blocks, if kept { len.div_ceil(BLOCK) } else { 1 });
        let origin = scaling.origin.reshape(width + 1);
        origin[..width].copy_from_slice(data.row(first));
        origin[width] = data.target()[first];

        let (factors, totals) = (scaling.factors.zeros(width + 1), sums.zeros(width + 2));
        for (at, (rows, counts)) in training.blocks().enumerate() {
            let block = &mut blocks[if kept { at } else { 0 }];
            block.load(data, rows, Some(counts), origin);
            project(totals, block, &block.weights);
            widen(&mut factors[..width], block);
        }
        let weight = totals[0];
        let means = scaling.means.set(&totals[1..]);
        means.iter_mut().for_each(|mean| *mean /= weight);
        // Dividing by the range first keeps the squares from underflowing.
        factors.iter_mut().for_each(|it| *it = if *it > SMALLEST_SPREAD { 1.0 / *it } else { 0.0 });

        let squares = sums.zeros(width);
        for (at, (rows, counts)) in training.blocks().enumerate() {
            let block = &mut blocks[if kept { at } else { 0 }];
            if !kept {
                block.load(data, rows, Some(counts), origin);
            }
            add_squares(squares, block, means, factors);
        }
        for (factor, &square) in factors.iter_mut().zip(&*squares) {
            *factor = if square > 0.0 { *factor * (weight / square).sqrt() } else { 0.0 };
        }
        factors[width] = 1.0;
        if kept {
            blocks.iter_mut().for_each(|block| rescale(block, means, factors));
        }
        (self.weight, self.kept) = (weight, kept);
    }

    /// The `at`th block of a table that is kept, and its rows.
    pub(crate) fn block(&self, at: usize) -> (&Block, &[usize]) {
        let rows = &self.training.rows[at * BLOCK..];
        (&self.blocks[at], &rows[..rows.len().min(BLOCK)])
    }

    /// Visits each block, with the position of its first row in `self.training`, and its rows.
    pub(crate) fn each(&mut self, data: &Dataset, mut visit: impl FnMut(&Block, usize, &[usize])) {
        for (at, (rows, counts)) in self.training.blocks().enumerate() {
            let block = &mut self.blocks[if self.kept { at } else { 0 }];
            if !self.kept {
                block.load(data, rows, Some(counts), &self.scaling.origin);
                rescale(block, &self.scaling.means, &self.scaling.factors);
            }
            visit(block, at * BLOCK, rows);
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn widen(ranges: &mut [f64], block: &Block) {
    for (feature, range) in ranges.iter_mut().enumerate() {
        *range = larger(*range, max_abs(block.column(feature + 1)));
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_squares(sums: &mut [f64], block: &Block, means: &[f64], factors: &[f64]) {
    let squares = &mut [0.0; BLOCK][..block.height];
    for (feature, sum) in sums.iter_mut().enumerate() {
        let (mean, factor) = (means[feature], factors[feature]);
        for (square, value) in squares.iter_mut().zip(block.column(feature + 1)) {
            let scaled = (value - mean) * factor;
            *square = scaled * scaled;
        }
        *sum += dot(squares, &block.weights);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn rescale(block: &mut Block, means: &[f64], factors: &[f64]) {
    let (ones, columns) = block.values.split_at_mut(block.height);
    for ((column, &mean), &factor) in columns.chunks_exact_mut(block.height).zip(means).zip(factors) {
        for (value, one) in column.iter_mut().zip(&*ones) {
            *value = (*value - mean * one) * factor;
        }
    }
}
