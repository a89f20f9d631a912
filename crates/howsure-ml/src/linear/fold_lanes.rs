//! The quickest way to cross-validate a linear fit: every fold is solved in its own lane of a vector.
//!
//! It takes only well-conditioned problems, and leaves the rest to the general path.

use std::array::from_fn;
use std::hint::black_box;

use howsure_core::{Dataset, Folds};
use multiversion::multiversion;

use super::normal::{SMALLEST_PIVOT, is_measurable};
use crate::training::fold_outputs;
use crate::vector::at_least;

/// A table with more values or columns than these would not stay in cache, and takes the general path.
const MOST_VALUES: usize = 40_000;
const MOST_COLUMNS: usize = 48;
/// The columns in one [`Tile`].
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

/// Adjacent columns of one row.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Tile([f64; TILE]);

impl Tile {
    #[inline(always)]
    fn plus(self, term: impl Fn(usize) -> f64) -> Self {
        Self(from_fn(|at| self.0[at] + term(at)))
    }
}

/// The inner product of each column of one tile with the columns of another.
type Products = [Tile; TILE];

/// Each row as whole tiles: 1, the features and the target, each less the data set's centre, and zeros.
struct Centred(Vec<Tile>);

impl Centred {
    fn new(data: &Dataset) -> Self {
        let mut tiles = Vec::new();
        for row in 0..data.rows() {
            let values = data.row(row).iter().chain([&data.target()[row]]).zip(data.centres());
            let mut columns = [1.0].into_iter().chain(values.map(|(value, centre)| value - centre));
            tiles.extend((0..tiles_in_row(data)).map(|_| Tile(from_fn(|_| columns.next().unwrap_or(0.0)))));
        }
        Self(tiles)
    }
}

fn tiles_in_row(data: &Dataset) -> usize {
    (data.width() + 2).div_ceil(TILE)
}

#[derive(Default)]
pub(super) struct FoldLanes {
    /// For each pair of tiles, the [`Products`] over each fold.
    products: Vec<[Products; FOLDS]>,
    /// The upper triangle of the inner products over the other folds, and then its factor.
    gram: Vec<PerFold>,
    /// The intercept and the slopes.
    terms: Vec<PerFold>,
    /// The same, as a row of tiles for each fold.
    lines: Vec<Tile>,
}

impl FoldLanes {
    /// Predicts each fold from the others, or says that it cannot.
    pub(super) fn predict(&mut self, data: &Dataset, penalty: f64, folds: &Folds, out: &mut [f64]) -> bool {
        let (tiles, stride) = (tiles_in_row(data), TILE * tiles_in_row(data));
        if folds.len() > FOLDS || stride > MOST_COLUMNS || data.rows() * stride > MOST_VALUES {
            return false;
        }
        let Centred(table) = data.derived(Centred::new);
        let (gram, terms) =
            (at_least(&mut self.gram, stride * stride), at_least(&mut self.terms, data.width() + 1));
        let products = at_least(&mut self.products, tiles * tiles);
        multiply(products, table, tiles, folds);
        if !(leave_out(gram, products, tiles, data.width() + 2) && solve(gram, stride, penalty, terms)) {
            return false;
        }
        let lines = at_least(&mut self.lines, FOLDS * tiles);
        lines.fill(Tile::default());
        for (at, term) in terms.iter().enumerate() {
            (0..FOLDS).for_each(|fold| lines[fold * tiles + at / TILE].0[at % TILE] = term.at(fold));
        }
        let level = data.centres()[data.width()];
        for (fold, out) in fold_outputs(data, folds, out) {
            combine(out, table, folds.fold(fold), &lines[fold * tiles..][..tiles], level);
        }
        true
    }
}

/// How many tiles, from the `i`th on and round the end of the row, that one is multiplied by. Each pair
/// then comes once.
#[inline(always)]
fn partners(i: usize, tiles: usize) -> usize {
    tiles.div_ceil(2) + usize::from(tiles.is_multiple_of(2) && i < tiles / 2)
}

/// Puts at `i * tiles + d` the products of tile `i` and the `d`th of its [`partners`].
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn multiply(products: &mut [[Products; FOLDS]], table: &[Tile], tiles: usize, folds: &Folds) {
    for fold in 0..FOLDS {
        let rows = if fold < folds.len() { folds.fold(fold) } else { &[] };
        for (i, products) in products.chunks_exact_mut(tiles).enumerate() {
            let partner = |d: usize| if i + d < tiles { i + d } else { i + d - tiles };
            // The sums of two tiles fill half the registers of AVX2, and those of three would spill.
            let (twos, odd) = products[..partners(i, tiles)].as_chunks_mut();
            for (at, [first, second]) in twos.iter_mut().enumerate() {
                [first[fold], second[fold]] =
                    sums(table, tiles, rows, i, [partner(2 * at), partner(2 * at + 1)]);
            }
            if let [only] = odd {
                [only[fold]] = sums(table, tiles, rows, i, [partner(2 * twos.len())]);
            }
        }
    }
}

/// The products over `rows` of the `i`th tile and each of the `others`.
#[inline(always)]
fn sums<const N: usize>(
    table: &[Tile],
    tiles: usize,
    rows: &[usize],
    i: usize,
    others: [usize; N],
) -> [Products; N] {
    let mut sums = [Products::default(); N];
    // With slices of one length, a row takes one check of bounds.
    let len = table.len() + 1 - tiles;
    let (factors, others): (_, [&[Tile]; N]) = (&table[i..][..len], from_fn(|n| &table[others[n]..][..len]));
    for &row in rows {
        for n in 0..N {
            let (factors, others) = (&factors[row * tiles].0, &others[n][row * tiles].0);
            sums[n] = from_fn(|column| sums[n][column].plus(|at| factors[column] * others[at]));
        }
    }
    sums
}

/// Fills each fold's lane of `gram` from the other folds, and says whether that left enough digits.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn leave_out(gram: &mut [PerFold], products: &[[Products; FOLDS]], tiles: usize, columns: usize) -> bool {
    let mut safe = true;
    for (i, d) in (0..tiles).flat_map(|i| (0..partners(i, tiles)).map(move |d| (i, d))) {
        let (each, j) = (&products[i * tiles + d], (i + d) % tiles);
        for a in 0..TILE {
            let totals = each.iter().fold(Tile::default(), |total, own| total.plus(|b| own[a].0[b]));
            for (b, total) in black_box(totals).0.into_iter().enumerate().skip(if d == 0 { a } else { 0 }) {
                let (first, second) = (TILE * i + a, TILE * j + b);
                let sum = &mut gram[first.min(second) * TILE * tiles + first.max(second)];
                *sum = PerFold::new(|fold| total - each[fold][a].0[b]);
                if first == second && first < columns {
                    safe &= in_every_fold(|fold| sum.at(fold) >= LEAST_SHARE * total);
                }
            }
        }
    }
    safe
}

/// Solves each fold's `gram`, if it is safe in every fold.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn solve(gram: &mut [PerFold], stride: usize, penalty: f64, terms: &mut [PerFold]) -> bool {
    let (size, mut safe) = (terms.len(), true);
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
        let (above, row) = gram.split_at_mut(i * stride);
        let factor = |k: usize| {
            let earlier = &above[k * stride..][..=size];
            (PerFold::new(|fold| -earlier[i].at(fold) * earlier[k].at(fold)), &earlier[i..])
        };
        let row = &mut row[i..=size];
        // Two rows at a time halve the stores.
        for k in (0..i - i % 2).step_by(2) {
            let ((a, first), (b, second)) = (factor(k), factor(k + 1));
            for (out, (first, second)) in row.iter_mut().zip(first.iter().zip(second)) {
                *out = out.plus_product(&a, first).plus_product(&b, second);
            }
        }
        if i % 2 == 1 {
            let (a, last) = factor(i - 1);
            row.iter_mut().zip(last).for_each(|(out, value)| *out = out.plus_product(&a, value));
        }
        safe &= in_every_fold(|fold| row[0].at(fold) > SMALLEST_PIVOT * terms[i].at(fold));
        row[0] = PerFold::new(|fold| 1.0 / row[0].at(fold));
    }
    for i in (0..size).rev() {
        let row = &gram[i * stride..][..=size];
        let later = row[i + 1..size].iter().zip(&terms[i + 1..]).rev();
        let known = later.fold(PerFold::default(), |sum, (a, b)| sum.plus_product(a, b));
        terms[i] = PerFold::new(|fold| (row[size].at(fold) - known.at(fold)) * row[i].at(fold));
    }
    safe
}

/// Predicts `rows` as `level` plus their inner products with `line`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn combine(out: &mut [f64], table: &[Tile], rows: &[usize], line: &[Tile], level: f64) {
    #[inline(always)]
    fn with(out: &mut [f64], table: &[Tile], rows: &[usize], line: &[Tile], level: f64) {
        let across = |row: usize| {
            let pairs = table[row * line.len()..][..line.len()].iter().zip(line);
            pairs.fold(Tile([-0.0; TILE]), |sum, (a, b)| sum.plus(|at| a.0[at] * b.0[at])).0
        };
        let total = |sum: [f64; TILE]| level + ((sum[0] + sum[2]) + (sum[1] + sum[3]));
        out.iter_mut().zip(rows).for_each(|(out, &row)| *out = total(across(row)));
    }
    // A length that is known lets the line stay in registers.
    match line.len() {
        1 => with(out, table, rows, &[line[0]], level),
        2 => with(out, table, rows, &[line[0], line[1]], level),
        3 => with(out, table, rows, &[line[0], line[1], line[2]], level),
        _ => with(out, table, rows, line, level),
    }
}
