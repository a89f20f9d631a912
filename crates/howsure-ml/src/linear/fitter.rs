//! Chooses the way to each linear fit, and shares work between folds.

use std::cell::RefCell;
use std::hint::black_box;
use std::ops::Range;

use howsure_core::{Dataset, Folds, Result};

use super::Line;
use super::absorbed::Absorbed;
use super::fold_lanes::FoldLanes;
use super::indicators::Indicators;
use super::normal::{NormalEquations, Outcome};
use super::standardised::Standardised;
use crate::block::{BLOCK, add_gram, flat};
use crate::training::{fold_outputs, outside};
use crate::vector::{Buffer, LANES, add_scaled, at_least};

/// The most values that the folds' Gram matrices may hold between them.
const SHARED_VALUES: usize = 1 << 23;
/// Every fold visits about this many values of the table while they are in cache.
const WINDOW_VALUES: usize = 1 << 15;
/// A table of up to this many windows stays in cache anyway.
const CACHED_WINDOWS: usize = 8;

/// Runs `work` with this thread's memory.
pub(super) fn with_fitter<T>(work: impl FnOnce(&mut Fitter) -> T) -> T {
    thread_local! {
        static FITTER: RefCell<Fitter> = RefCell::default();
    }
    FITTER.with_borrow_mut(work)
}

#[derive(Default)]
pub(super) struct Fitter {
    absorbed: Absorbed,
    fold_lanes: FoldLanes,
    normal: NormalEquations,
    standardised: Standardised,
    lines: Vec<Line>,
    /// Each fold's Gram matrix.
    grams: Buffer,
    /// For each fold, the sum of the Gram matrices from it on; then zeros.
    later: Buffer,
    earlier: Buffer,
}

impl Fitter {
    /// Fits `count(row)` copies of each row, and predicts `rows`. Gives the rank, which holds if there
    /// is no penalty.
    pub(super) fn predict(
        &mut self,
        data: &Dataset,
        penalty: f64,
        count: impl Fn(usize) -> u32 + Copy,
        rows: &[usize],
        out: &mut [f64],
    ) -> Result<usize> {
        if let Some(indicators) = Indicators::of(data)
            && let Some(rank) = self.absorbed.fit(indicators, penalty, count)
        {
            self.absorbed.predict(indicators, rows, out);
            return Ok(rank);
        }
        let (line, rank) = self.fit(data, penalty, count)?;
        line.predict(data, rows, out);
        Ok(rank)
    }

    fn fit(&mut self, data: &Dataset, penalty: f64, count: impl Fn(usize) -> u32) -> Result<(&Line, usize)> {
        let Self { normal, standardised, lines, .. } = self;
        let (line, training) = (&mut at_least(lines, 1)[0], &mut standardised.table.training);
        training.select(data, count)?;
        if training.rows.len() > data.width() {
            normal.gather(data, training);
            match solve(normal, data, penalty, line) {
                Outcome::Solved(rank) => return Ok((line, rank)),
                Outcome::NearlySingular if normal.confirm(data, training) => {
                    normal.shorten(&mut line.terms);
                    return Ok((line, normal.rank()));
                }
                Outcome::NearlySingular | Outcome::Failed => {}
            }
        }
        let rank = standardised.fit(data, penalty, line)?;
        Ok((line, rank))
    }

    /// Fits every row without a penalty, and returns the rank.
    pub(super) fn fit_by_svd(&mut self, data: &Dataset, line: &mut Line) -> Result<usize> {
        self.standardised.table.training.select(data, |_| 1)?;
        self.standardised.fit_by_svd(data, line)
    }

    pub(super) fn predict_folds(
        &mut self,
        data: &Dataset,
        penalty: f64,
        folds: &Folds,
        out: &mut [f64],
    ) -> Result<()> {
        if let Some(indicators) = Indicators::of(data) {
            let absorbs = |(fold, out)| {
                let fitted = self.absorbed.fit(indicators, penalty, outside(folds, fold));
                fitted.map(|_| self.absorbed.predict(indicators, folds.fold(fold), out)).is_some()
            };
            if fold_outputs(data, folds, out).all(absorbs) {
                return Ok(());
            }
        }
        let largest = (0..folds.len()).map(|fold| folds.fold(fold).len()).max().unwrap_or(0);
        let tall = folds.rows().len() - largest > data.width();
        if tall && self.fold_lanes.predict(data, penalty, folds, out) {
            return Ok(());
        }
        if !tall || 2 * folds.len() * (data.width() + 2).pow(2) > SHARED_VALUES {
            for (fold, out) in fold_outputs(data, folds, out) {
                self.predict(data, penalty, outside(folds, fold), folds.fold(fold), out)?;
            }
            return Ok(());
        }
        self.gather_folds(data, folds);
        self.fit_folds(data, penalty, folds)?;
        in_windows(data, folds, |fold, span| {
            self.lines[fold].predict(data, &folds.rows()[span.clone()], &mut out[span]);
        });
        Ok(())
    }

    fn gather_folds(&mut self, data: &Dataset, folds: &Folds) {
        self.normal.reset(data);
        let NormalEquations { system, block, .. } = &mut self.normal;
        let (len, shape) = (system.matrix.len(), (data.width() + 1, data.width() + 2));
        let grams = self.grams.zeros(folds.len() * len);
        in_windows(data, folds, |fold, span| {
            for rows in folds.rows()[span].chunks(BLOCK) {
                block.load(data, rows, None, data.centres());
                add_gram(&mut grams[fold * len..], system.stride, shape, block, None);
            }
        });
        let later = self.later.zeros((folds.len() + 1) * len);
        for fold in (0..folds.len()).rev() {
            let (this, next) = later[fold * len..].split_at_mut(len);
            add(this, next, &grams[fold * len..]);
        }
    }

    /// Each training Gram matrix is a sum of the other folds'. Subtracting a fold's from the total
    /// would let one wild held-out row wipe out the digits of the rest.
    fn fit_folds(&mut self, data: &Dataset, penalty: f64, folds: &Folds) -> Result<()> {
        let Self { normal, standardised, lines, grams, later, earlier, .. } = self;
        let len = normal.system.matrix.len();
        let earlier = earlier.zeros(len);
        // A dependence that holds on all the folds' rows holds on each training set, so it is
        // confirmed once. This is their rank, if it has been sought and found.
        let mut overall: Option<Option<usize>> = None;
        for (fold, line) in at_least(lines, folds.len()).iter_mut().enumerate() {
            let training = &mut standardised.table.training;
            let mut attempt = |normal: &mut NormalEquations, a: &[f64], b: &[f64]| {
                add(&mut normal.system.matrix, a, b);
                solve(normal, data, penalty, line)
            };
            let mut outcome = attempt(normal, earlier, &later[(fold + 1) * len..]);
            if matches!(outcome, Outcome::NearlySingular) && overall.is_none() {
                let singular =
                    matches!(attempt(normal, later, &later[folds.len() * len..]), Outcome::NearlySingular);
                training.select(data, |row| u32::from(folds.of_row(row).is_some()))?;
                overall = Some((singular && normal.confirm(data, training)).then(|| normal.rank()));
                outcome = attempt(normal, earlier, &later[(fold + 1) * len..]);
            }
            add_scaled(earlier, 1.0, &grams[fold * len..]);
            match outcome {
                Outcome::Solved(_) => {}
                Outcome::NearlySingular if overall == Some(Some(normal.rank())) => {
                    normal.shorten(&mut line.terms)
                }
                Outcome::NearlySingular | Outcome::Failed => {
                    training.select(data, outside(folds, fold))?;
                    if matches!(outcome, Outcome::NearlySingular) && normal.confirm(data, training) {
                        normal.shorten(&mut line.terms);
                    } else {
                        standardised.fit(data, penalty, line)?;
                    }
                }
            }
        }
        Ok(())
    }
}

fn solve(normal: &mut NormalEquations, data: &Dataset, penalty: f64, line: &mut Line) -> Outcome {
    line.origin.set(data.centres());
    normal.solve(penalty, line.terms.reshape(data.width() + 1))
}

fn add(out: &mut [f64], a: &[f64], b: &[f64]) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = a + b;
    }
}

/// Visits each fold's spans of `folds.rows()`, in an order that reads the table from memory once.
fn in_windows(data: &Dataset, folds: &Folds, mut visit: impl FnMut(usize, Range<usize>)) {
    let window = (WINDOW_VALUES / (data.width() + 1)).max(BLOCK / 2 * folds.len()).max(1);
    let mut done = [0; u8::MAX as usize];
    for start in (0..data.rows()).step_by(window) {
        if data.rows() > CACHED_WINDOWS * window {
            fetch(data, start..data.rows().min(start + window));
        }
        let mut offset = 0;
        for (fold, done) in done[..folds.len()].iter_mut().enumerate() {
            let left = &folds.fold(fold)[*done..];
            let len = if start + window >= data.rows() {
                left.len()
            } else {
                left.iter().take_while(|&&row| row < start + window).count()
            };
            visit(fold, offset + *done..offset + *done + len);
            *done += len;
            offset += folds.fold(fold).len();
        }
    }
}

/// Brings rows into cache in order, which is several times as fast as in the folds' scattered order.
fn fetch(data: &Dataset, rows: Range<usize>) {
    let features = &flat(data)[rows.start * data.width()..rows.end * data.width()];
    for values in [features, &data.target()[rows]] {
        black_box(values.iter().step_by(LANES).fold(0, |bits, value| bits ^ value.to_bits()));
    }
}
