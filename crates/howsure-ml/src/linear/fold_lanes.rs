//! The quickest way to cross-validate a linear fit: every fold in its own lane of a vector.
//!
//! It takes only well-conditioned problems, and leaves the rest to the general path.

use std::array::from_fn;
use std::hint::black_box;

use howsure_core::{Dataset, Folds};
use multiversion::multiversion;

use super::normal::{SMALLEST_PIVOT, is_measurable};
use crate::block::flat;
use crate::training::fold_outputs;
use crate::vector::at_least;

/// More vectors than this would not stay in cache, and the general path is then quicker.
const MOST_HELD: usize = 4096;
/// The rows of each fold that are multiplied at once.
const STEPS: usize = 12;
/// Columns are multiplied by this many others at once.
const TILE: usize = 4;
/// A training sum is the total less one fold's. It must keep this share, or digits are lost.
const LEAST_SHARE: f64 = 1.0 / 16.0;

/// One number for each of eight folds, and for each of two more.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct PerFold([f64; 8], [f64; 2]);

const FOLDS: usize = 10;

impl PerFold {
    #[inline(always)]
    fn new(of: impl Fn(usize) -> f64) -> Self {
        Self(from_fn(&of), from_fn(|lane| of(8 + lane)))
    }

    #[inline(always)]
    fn at(&self, fold: usize) -> f64 {
        if fold < 8 { self.0[fold] } else { self.1[fold - 8] }
    }

    #[inline(always)]
    fn plus_product(&self, a: &Self, b: &Self) -> Self {
        Self::new(|fold| self.at(fold) + a.at(fold) * b.at(fold))
    }
}

#[inline(always)]
fn in_every_fold(holds: impl Fn(usize) -> bool) -> bool {
    (0..FOLDS).fold(true, |all, fold| all & holds(fold))
}

/// Columns are ones, the features and the target, each less the data set's centre, and then padding.
#[derive(Default)]
pub(super) struct FoldLanes {
    /// For each step, the columns of one row of each fold; zeros where a fold has run out.
    block: Vec<PerFold>,
    /// The upper triangle of the columns' inner products, and then its factor.
    gram: Vec<PerFold>,
    /// The intercept and the slopes.
    terms: Vec<PerFold>,
}

impl FoldLanes {
    /// Predicts each fold from the others, or says that it cannot.
    pub(super) fn predict(&mut self, data: &Dataset, penalty: f64, folds: &Folds, out: &mut [f64]) -> bool {
        let rows: [&[usize]; FOLDS] = from_fn(|fold| if fold < folds.len() { folds.fold(fold) } else { &[] });
        let longest = rows.iter().map(|rows| rows.len()).max().unwrap_or(0);
        let stride = (data.width() + 2).next_multiple_of(TILE);
        if folds.len() > FOLDS || (longest + stride) * stride > MOST_HELD {
            return false;
        }
        let block = at_least(&mut self.block, longest * stride);
        let (gram, terms) =
            (at_least(&mut self.gram, stride * stride), at_least(&mut self.terms, data.width() + 1));

        gram.fill(PerFold::default());
        for (at, piece) in block.chunks_mut(STEPS * stride).enumerate() {
            load(piece, stride, data, &rows, at * STEPS);
            add_gram(gram, piece, stride, data.width() + 2);
        }
        if !solve(gram, stride, penalty, terms) {
            return false;
        }
        combine(block, stride, terms);
        let level = data.centres()[data.width()];
        for (fold, out) in fold_outputs(data, folds, out) {
            for (out, columns) in out.iter_mut().zip(block.chunks_exact(stride)) {
                *out = level + columns[0].at(fold);
            }
        }
        true
    }
}

/// Fills `block` with each fold's rows from its `start`th on.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn load(block: &mut [PerFold], stride: usize, data: &Dataset, rows: &[&[usize]; FOLDS], start: usize) {
    let (width, features, target) = (data.width(), flat(data), data.target());
    let (origin, level) = (&data.centres()[..width], data.centres()[width]);
    for (step, columns) in (start..).zip(block.chunks_exact_mut(stride)) {
        let (mut sources, mut ones, mut targets) = ([origin; FOLDS], [0.0; FOLDS], [level; FOLDS]);
        for fold in 0..FOLDS {
            if let Some(&row) = rows[fold].get(step) {
                (sources[fold], ones[fold], targets[fold]) =
                    (&features[row * width..][..width], 1.0, target[row]);
            }
        }
        columns[0] = PerFold::new(|fold| ones[fold]);
        for (feature, column) in columns[1..][..width].iter_mut().enumerate() {
            *column = PerFold::new(|fold| sources[fold][feature] - origin[feature]);
            // Without this the compiler vectorises across the features, with slow scattered writes.
            black_box(());
        }
        columns[width + 1] = PerFold::new(|fold| targets[fold] - level);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn add_gram(gram: &mut [PerFold], block: &[PerFold], stride: usize, columns: usize) {
    for (i, row) in gram.chunks_exact_mut(stride).take(columns).enumerate() {
        for (tile, out) in row.as_chunks_mut::<TILE>().0.iter_mut().enumerate().skip(i / TILE) {
            let mut sums = *out;
            for step in block.chunks_exact(stride) {
                let others = &step.as_chunks::<TILE>().0[tile];
                sums = from_fn(|at| sums[at].plus_product(&step[i], &others[at]));
            }
            *out = sums;
        }
    }
}

/// Turns each fold's `gram` into that of the other folds, and solves it, if it is safe in every fold.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve(gram: &mut [PerFold], stride: usize, penalty: f64, terms: &mut [PerFold]) -> bool {
    let (size, mut safe) = (terms.len(), true);
    for (i, row) in gram.chunks_exact_mut(stride).take(size + 1).enumerate() {
        for (j, sum) in row[i..=size].iter_mut().enumerate() {
            let total: f64 = (0..FOLDS).map(|fold| sum.at(fold)).sum();
            *sum = PerFold::new(|fold| total - sum.at(fold));
            safe &= j > 0 || in_every_fold(|fold| sum.at(fold) >= LEAST_SHARE * total);
        }
    }
    let per_row = PerFold::new(|fold| 1.0 / gram[0].at(fold));
    for i in 1..size {
        let (sum, squares) = (gram[i], gram[i * stride + i]);
        let spread = PerFold::new(|fold| squares.at(fold) - sum.at(fold) * per_row.at(fold) * sum.at(fold));
        safe &= in_every_fold(|fold| is_measurable(squares.at(fold), spread.at(fold)));
        gram[i * stride + i] =
            PerFold::new(|fold| squares.at(fold) + penalty * per_row.at(fold) * spread.at(fold));
    }

    // Cholesky's elimination. Each pivot gives way to its inverse, and `terms` holds the diagonal until then.
    (0..size).for_each(|i| terms[i] = gram[i * stride + i]);
    for i in 0..size {
        let (row, below) = gram[i * stride..].split_at_mut(stride);
        safe &= in_every_fold(|fold| row[i].at(fold) > SMALLEST_PIVOT * terms[i].at(fold));
        row[i] = PerFold::new(|fold| 1.0 / row[i].at(fold));
        for (k, other) in (i + 1..size).zip(below.chunks_exact_mut(stride)) {
            let factor = PerFold::new(|fold| -row[k].at(fold) * row[i].at(fold));
            for (out, value) in other[k..=size].iter_mut().zip(&row[k..]) {
                *out = out.plus_product(&factor, value);
            }
        }
    }
    for i in (0..size).rev() {
        let row = &gram[i * stride..][..=size];
        let later = row[i + 1..size].iter().zip(&terms[i + 1..]).rev();
        let known = later.fold(PerFold::default(), |sum, (a, b)| sum.plus_product(a, b));
        terms[i] = PerFold::new(|fold| (row[size].at(fold) - known.at(fold)) * row[i].at(fold));
    }
    safe
}

/// Overwrites each step's first column with its prediction.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn combine(block: &mut [PerFold], stride: usize, terms: &[PerFold]) {
    for columns in block.chunks_exact_mut(stride) {
        columns[0] =
            terms.iter().zip(&*columns).fold(PerFold::default(), |sum, (a, b)| sum.plus_product(a, b));
    }
}
