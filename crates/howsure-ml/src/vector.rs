//! Arithmetic on slices, written for the compiler to vectorise.
//!
//! Sums run in eight lanes whatever the processor offers, and nothing is fused, so the bits are the
//! same everywhere. The functions are inlined into callers that choose their instructions at run time.

use std::array::from_fn;
use std::hint::black_box;
use std::ops::{Deref, DerefMut};

pub(crate) const LANES: usize = 8;

pub(crate) type Lanes = [f64; LANES];

/// `len`, rounded up to whole vectors.
pub(crate) fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

/// Reusable memory that starts on a cache line.
#[derive(Default)]
pub(crate) struct Buffer {
    values: Vec<f64>,
    start: usize,
    len: usize,
}

impl Buffer {
    /// Sets the length, and leaves the contents to be overwritten.
    #[inline]
    pub(crate) fn reshape(&mut self, len: usize) -> &mut [f64] {
        if self.values.len() < len + LANES {
            self.values = vec![0.0; len + LANES];
            self.start = self.values.as_ptr().align_offset(size_of::<Lanes>()).min(LANES);
        }
        self.len = len;
        self
    }

    /// Becomes `len` zeros.
    #[inline]
    pub(crate) fn zeros(&mut self, len: usize) -> &mut [f64] {
        self.reshape(len).fill(0.0);
        self
    }

    /// Becomes a copy of `values`.
    #[inline]
    pub(crate) fn set(&mut self, values: &[f64]) -> &mut [f64] {
        self.reshape(values.len()).copy_from_slice(values);
        self
    }
}

impl Deref for Buffer {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.values[self.start..self.start + self.len]
    }
}

impl DerefMut for Buffer {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.start..self.start + self.len]
    }
}

/// The first `len` of `items`, which grows if need be and never frees what it holds.
pub(crate) fn at_least<T: Default>(items: &mut Vec<T>, len: usize) -> &mut [T] {
    items.resize_with(len.max(items.len()), T::default);
    &mut items[..len]
}

#[inline(always)]
fn add_products(sums: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        sums[lane] += a[lane] * b[lane];
    }
}

#[inline(always)]
fn total(sums: &Lanes) -> f64 {
    ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

/// The inner product of two slices of one length.
#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks(), b.as_chunks());
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |sum, (a, b)| sum + a * b);
    if a.is_empty() {
        return rest;
    }
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        add_products(&mut sums, a, b);
    }
    // Seeing the total, the compiler would narrow the loop's vectors to suit it.
    total(&black_box(sums)) + rest
}

/// Adds `factor` times `values` to `out`.
#[inline(always)]
pub(crate) fn add_scaled(out: &mut [f64], factor: f64, values: &[f64]) {
    for (out, value) in out.iter_mut().zip(values) {
        *out += factor * value;
    }
}

/// Adds to `out[j]` the inner product of `values` and the `j`th of `columns`, each as long as
/// `values`, which is whole vectors.
#[inline(always)]
pub(crate) fn add_dots(out: &mut [f64], values: &[f64], mut columns: &[f64]) {
    let (fours, rest) = out.as_chunks_mut::<4>();
    let vectors = values.as_chunks::<LANES>().0;
    for four in fours {
        let mut next = || {
            let (column, later) = columns.split_at(values.len());
            columns = later;
            &column.as_chunks::<LANES>().0[..vectors.len()]
        };
        let (a, b, c, d) = (next(), next(), next(), next());
        let mut sums = [[0.0; LANES]; 4];
        for at in 0..vectors.len() {
            add_products(&mut sums[0], &vectors[at], &a[at]);
            add_products(&mut sums[1], &vectors[at], &b[at]);
            add_products(&mut sums[2], &vectors[at], &c[at]);
            add_products(&mut sums[3], &vectors[at], &d[at]);
        }
        let sums = black_box(sums);
        for at in 0..4 {
            four[at] += total(&sums[at]);
        }
    }
    for (at, out) in rest.iter_mut().enumerate() {
        *out += dot(values, &columns[at * values.len()..][..values.len()]);
    }
}

/// Adds `term(factors[j], columns[j * stride + i])` to `out[i]` for every `j`. `out` is whole vectors.
#[inline(always)]
pub(crate) fn add_terms(
    out: &mut [f64],
    factors: &[f64],
    columns: &[f64],
    stride: usize,
    term: impl Fn(f64, f64) -> f64 + Copy,
) {
    const WIDE: usize = 4 * LANES;
    let (wide, rest) = out.as_chunks_mut::<WIDE>();
    let mut start = 0;
    for tile in wide {
        add_tile(tile, factors, &columns[start..], stride, term);
        start += WIDE;
    }
    for tile in rest.as_chunks_mut::<LANES>().0 {
        add_tile(tile, factors, &columns[start..], stride, term);
        start += LANES;
    }
}

#[inline(always)]
fn add_tile<const N: usize>(
    out: &mut [f64; N],
    factors: &[f64],
    columns: &[f64],
    stride: usize,
    term: impl Fn(f64, f64) -> f64,
) {
    let mut sums = *out;
    for (column, &factor) in factors.iter().enumerate() {
        let values = &columns[column * stride..][..N];
        for at in 0..N {
            sums[at] += term(factor, values[at]);
        }
    }
    *out = sums;
}

/// The largest absolute value in whole vectors.
#[inline(always)]
pub(crate) fn max_abs(values: &[f64]) -> f64 {
    let mut most = [0.0; LANES];
    for vector in values.as_chunks::<LANES>().0 {
        most = from_fn(|lane| larger(vector[lane].abs(), most[lane]));
    }
    black_box(most).into_iter().fold(0.0, larger)
}

/// `f64::max` without its care for NaN, which costs instructions.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
