//! A few rows, laid out for vector arithmetic.

use std::array::from_fn;

use howsure_core::Dataset;
use multiversion::multiversion;

use crate::vector::{Buffer, LANES, add_dots, add_terms, padded};

/// The most rows in a block: few enough to stay in cache, and not a power of two, which would put
/// every column in the same cache set.
pub(crate) const BLOCK: usize = 224;

/// Rows stored by column: ones, then the features, then the target. Zeros pad each column to whole
/// vectors.
#[derive(Default)]
pub(crate) struct Block {
    pub(crate) values: Buffer,
    /// Each row's count.
    pub(crate) weights: Buffer,
    /// The padded length of a column.
    pub(crate) height: usize,
}

impl Block {
    /// Takes `rows` less `origin`, which has a value for each feature and the target. `counts` is
    /// `None` when each row counts once.
    pub(crate) fn load(&mut self, data: &Dataset, rows: &[usize], counts: Option<&[f64]>, origin: &[f64]) {
        self.height = padded(rows.len());
        let values = self.values.reshape((data.width() + 2) * self.height);
        transpose(values, data, rows, origin);
        let weights = self.weights.set(&values[..self.height]);
        if let Some(counts) = counts {
            weights[..counts.len()].copy_from_slice(counts);
        }
    }

    #[inline(always)]
    pub(crate) fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.height..][..self.height]
    }
}

/// The features, one row after another.
#[inline]
pub(crate) fn flat(data: &Dataset) -> &[f64] {
    data.features().to_slice().expect("a data set's rows are contiguous")
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn transpose(out: &mut [f64], data: &Dataset, rows: &[usize], origin: &[f64]) {
    let (width, target) = (data.width(), data.target());
    let features = flat(data);
    let (origin, level) = (&origin[..width], origin[width]);
    let vectors = rows.len().div_ceil(LANES);
    let out = out.as_chunks_mut::<LANES>().0;
    for (at, rows) in rows.chunks(LANES).enumerate() {
        let mut sources = [origin; LANES];
        let (mut ones, mut targets) = ([0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            if let Some(&row) = rows.get(lane) {
                sources[lane] = &features[row * width..][..width];
                (ones[lane], targets[lane]) = (1.0, target[row] - level);
            }
        }
        for column in 0..width {
            out[(column + 1) * vectors + at] = from_fn(|lane| sources[lane][column] - origin[column]);
        }
        (out[at], out[(width + 1) * vectors + at]) = (ones, targets);
    }
}

/// Adds to `out[j]` the inner product of `values` and column `j`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn project(out: &mut [f64], block: &Block, values: &[f64]) {
    add_dots(out, values, &block.values);
}

/// Adds `factors[j]` times column `j` to `out`, for every `j`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn combine(out: &mut [f64], block: &Block, factors: &[f64]) {
    add_terms(out, factors, &block.values, block.height, |factor, value| factor * value);
}

/// Adds the weighted inner product of columns `i` and `j` to `out[i * stride + j]`, for `i` below
/// `shape.0` and `j` from `i` to below `shape.1`. With no `weights`, each is 1.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
pub(crate) fn add_gram(
    out: &mut [f64],
    stride: usize,
    shape: (usize, usize),
    block: &Block,
    weights: Option<&[f64]>,
) {
    let mut weighted = [0.0; BLOCK];
    for i in 0..shape.0 {
        let mut column = block.column(i);
        if let Some(weights) = weights {
            for ((out, value), weight) in weighted.iter_mut().zip(column).zip(weights) {
                *out = value * weight;
            }
            column = &weighted[..block.height];
        }
        add_dots(&mut out[i * stride..][i..shape.1], column, &block.values[i * block.height..]);
    }
}
