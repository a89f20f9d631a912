//! The rows that one fit learns from.

use howsure_core::{Dataset, Error, Folds, Result, Split};

use crate::block::BLOCK;

/// Distinct rows, and how many copies there are of each.
#[derive(Default)]
pub(crate) struct Training {
    pub(crate) rows: Vec<usize>,
    pub(crate) counts: Vec<f64>,
}

impl Training {
    /// Takes `count(row)` copies of each row.
    pub(crate) fn select(&mut self, data: &Dataset, count: impl Fn(usize) -> u32) -> Result<()> {
        self.rows.resize(data.rows(), 0);
        self.counts.resize(data.rows(), 0.0);
        let (rows, counts) = (&mut self.rows[..], &mut self.counts[..]);
        let mut len = 0;
        for row in 0..data.rows() {
            // Arithmetic, because a branch on a random half cannot be predicted.
            let count = count(row);
            (rows[len], counts[len]) = (row, f64::from(count));
            len += usize::from(count > 0);
        }
        self.rows.truncate(len);
        self.counts.truncate(len);
        if len == 0 { Err(no_rows()) } else { Ok(()) }
    }

    /// The rows and their counts, a block at a time.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (&[usize], &[f64])> {
        self.rows.chunks(BLOCK).zip(self.counts.chunks(BLOCK))
    }
}

pub(crate) fn no_rows() -> Error {
    Error::setting("learner", "there are no rows to train on")
}

/// Each row's count in a split.
pub(crate) fn in_split(split: &Split) -> impl Fn(usize) -> u32 + Copy {
    |row| split.train().get(row).copied().unwrap_or(0)
}

/// Each row's count when `fold` is held out.
pub(crate) fn outside(folds: &Folds, fold: usize) -> impl Fn(usize) -> u32 + Copy {
    move |row| u32::from(folds.of_row(row).unwrap_or(fold) != fold)
}

/// Each fold that has rows, and its part of the predictions.
pub(crate) fn fold_outputs<'a>(
    data: &Dataset,
    folds: &Folds,
    mut out: &'a mut [f64],
) -> impl Iterator<Item = (usize, &'a mut [f64])> {
    (0..folds.len()).filter(|&fold| !folds.fold(fold).is_empty()).map(move |fold| {
        let (this, rest) = std::mem::take(&mut out).split_at_mut(folds.fold(fold).len() * data.outputs());
        out = rest;
        (fold, this)
    })
}

/// A weighted mean of targets, or of their classes' indicators, gathered in one row's prediction.
pub(crate) struct Vote<'a> {
    data: &'a Dataset,
    out: &'a mut [f64],
    /// The first target seen. Sums are taken from it, so that an offset costs no digits.
    origin: Option<f64>,
    weight: f64,
}

impl<'a> Vote<'a> {
    pub(crate) fn new(data: &'a Dataset, out: &'a mut [f64]) -> Self {
        out.fill(0.0);
        Self { data, out, origin: None, weight: 0.0 }
    }

    #[inline]
    pub(crate) fn add(&mut self, row: usize, weight: f64) {
        let target = self.data.target()[row];
        self.weight += weight;
        match &mut *self.out {
            [sum] => *sum += weight * (target - *self.origin.get_or_insert(target)),
            classes => classes[target as usize] += weight,
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        for value in self.out {
            *value = self.origin.unwrap_or(0.0) + *value / self.weight;
        }
        if self.weight > 0.0 { Ok(()) } else { Err(no_rows()) }
    }
}
